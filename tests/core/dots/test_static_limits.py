import numpy as np
import pytest

import floquet_core as fc
from floquet_core.model import points

from .. import plain
from ..cases import assert_close, random_dots, reference


@reference("effective")
@pytest.mark.parametrize("method", ["bessel", "published"])
def test_reference_effective_quasienergies(dots, case, method):
    assert_close(fc.effective_quasienergies(dots, method), case[method], 1e-9)


def test_ground_state_agrees_with_diagonalisation():
    operators = plain.annihilators(2)
    for dots in points(random_dots(3, 30).replace(amplitude=0)):
        weights = np.linalg.eigh(plain.many_body(dots, *operators)(0))[1][:, 0] ** 2
        found = fc.ground_state(dots)
        assert_close(found.parity, weights @ [1, -1, -1, 1], 1e-9)
        assert_close(found.charges, [weights @ np.diag(d.T @ d) for d in operators], 1e-9)
