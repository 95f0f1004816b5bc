import numpy as np
import pytest

import floquet_core as fc
from floquet_core.checks import KINDS

from .. import plain
from ..cases import BOTH_MODES, assert_close, random_dots, reference


@reference("expansion")
def test_reference_expansion(dots, case):
    for name, found in fc.gap_expansion(dots, case["kind"])._asdict().items():
        assert found == pytest.approx(np.array(case[name]), rel=1e-3, abs=1e-3)


@reference("polarization")
def test_reference_polarization(dots, case):
    assert_close(fc.polarization(dots, case["kind"]), case["polarization"], 1e-4)


@pytest.mark.parametrize("dots", [BOTH_MODES, *map(random_dots, range(5))])
@pytest.mark.parametrize("kind", KINDS)
def test_polarization_agrees_with_many_body_states(dots, kind):
    assert_close(fc.polarization(dots, kind), plain.polarization(dots, kind), 1e-4)


def test_an_ordinary_level_has_no_polarization():
    level = fc.DoubleDot(hopping=0, pairing=0, mu2=0.7)
    assert_close(fc.gaps(level).zero, 0, 1e-8)
    assert_close(fc.polarization(level, "zero"), [0, 0], 1e-12)


def test_a_degenerate_sector_gives_nan():
    degenerate = fc.DoubleDot(amplitude=0, hopping=1, omega=2)
    assert np.isnan(fc.polarization(degenerate, "zero")).all()
    assert np.isnan(fc.gap_expansion(degenerate, "zero").hessian).all()
