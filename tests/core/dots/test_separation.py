import numpy as np
import pytest

import floquet_core as fc
from floquet_core.checks import KINDS
from floquet_core.model import points

from .. import plain
from ..cases import SWEET_SPOT, assert_close, interacting_dots, random_dots, reference


@reference("device separation")
def test_reference_separation(dots, case):
    assert_close(fc.separation(dots, case["kind"]), case["separation"], 1e-5)


@pytest.mark.parametrize(
    "dots",
    [
        random_dots(0),
        *map(interacting_dots, range(3)),
        fc.DoubleDot(omega=0.2, amplitude=4, theta=1, mu1=0.3),
        fc.DoubleDot(interaction=40, mu1=-20, mu2=-20.1, theta=1),
        fc.DoubleDot(amplitude=1e-3, hopping=0.7, omega=2 + 1e-5, theta=1, mu1=2e-3),
    ],
    ids=["free", "U0", "U1", "U2", "slow", "large U", "nearly degenerate"],
)
def test_a_solver_on_fock_space_agrees(dots):
    for kind in KINDS:
        assert_close(fc.separation(dots, kind), plain.separation(dots, kind), 1e-5)


def test_separation_broadcasts_and_no_point_depends_on_its_neighbours():
    dots = interacting_dots(4, 40).replace(theta=[[0.0], [2.0]])
    found = fc.separation(dots, "pi")
    assert found.shape == (2, 40, 2)
    assert_close(found.reshape(-1, 2), [fc.separation(point, "pi") for point in points(dots)], 1e-12)
    assert fc.separation(fc.DoubleDot(omega=[]), "pi").shape == (0, 2)


@pytest.mark.parametrize("kind", KINDS)
def test_separation_never_exceeds_polarization(kind):
    dots = interacting_dots(5, 300)
    assert (fc.separation(dots, kind) <= fc.polarization(dots, kind) + 1e-4).all()


def test_a_folded_level_is_polarized_but_not_separated():
    folded = fc.DoubleDot(amplitude=0, hopping=0.68, omega=1.68)
    assert_close(fc.polarization(folded, "zero"), 1, 1e-6)
    assert_close(fc.separation(folded, "zero"), 0, 1e-9)


def test_a_detuned_dot_leaks_its_majorana_to_the_other():
    assert_close(fc.separation(SWEET_SPOT.replace(mu1=1), "zero"), [1, 4 / (4 + 2 * 1**2)], 1e-8)


def test_a_degenerate_sector_has_no_separation():
    assert np.isnan(fc.separation(fc.DoubleDot(amplitude=0, omega=2), "zero")).all()
    assert np.isnan(fc.separation(fc.DoubleDot(amplitude=0, hopping=0), "zero")).all()
