import numpy as np
import pytest

import floquet_core as fc
from floquet_core.checks import KINDS

from .. import plain
from ..cases import PI_MODE, RANGES, SWEET_SPOT, ZERO_MODE, assert_close, random_dots, reference


@reference("majoranas")
def test_reference_roots(dots, case):
    found = fc.find_majoranas(dots, case["parameter"], case["span"])
    assert found.everywhere == ()
    for kind in KINDS:
        assert getattr(found, kind).tolist() == pytest.approx(case[kind], abs=1e-6)


@pytest.mark.parametrize(("seed", "parameter"), list(enumerate(3 * list(RANGES))))
def test_roots_are_the_sign_changes_of_a_dense_scan(seed, parameter):
    dots, grid = random_dots(seed), np.linspace(*RANGES[parameter], 200_001)
    found = fc.find_majoranas(dots, parameter, RANGES[parameter])
    for roots, signed in zip(found[:2], fc.signed_gaps(dots.replace(**{parameter: grid})), strict=True):
        assert roots.tolist() == pytest.approx(grid[np.flatnonzero(np.diff(signed > 0))], abs=1e-4)


def test_a_gap_that_only_touches_gives_one_root():
    assert fc.find_majoranas(PI_MODE, "mu1", (-0.3, 0.41)).pi.tolist() == pytest.approx([0], abs=1e-6)


def test_a_pair_far_closer_than_the_grid_is_told_apart():
    dots = PI_MODE.replace(omega=PI_MODE.omega + 1e-6)
    expansion = fc.gap_expansion(dots, "pi")
    reach = np.sqrt(-2 * expansion.value / expansion.hessian[0, 0])
    assert fc.find_majoranas(dots, "mu1", (-0.3, 0.41)).pi.tolist() == pytest.approx([-reach, reach], rel=1e-3)


def test_a_root_on_either_end_of_the_span_counts():
    for span in ((1, 2), (0, 1)):
        assert fc.find_majoranas(SWEET_SPOT, "hopping", span).zero.tolist() == pytest.approx([1], abs=1e-9)


def test_a_gap_closed_along_the_whole_span_is_named():
    found = fc.find_majoranas(fc.DoubleDot(hopping=1, theta=np.pi / 2), "omega", (1, 6))
    assert found.everywhere == ("zero",)
    assert not len(found.zero)


def test_both_modes_are_found_together():
    rows = fc.find_both(fc.DoubleDot(), omega=(1, 6), amplitude=(0, 5))
    assert len(rows) >= 3
    for omega, amplitude in rows:
        assert_close(plain.gaps(fc.DoubleDot(omega=omega, amplitude=amplitude)), 0, 1e-8)
    assert fc.find_both(fc.DoubleDot(), omega=(20, 30), amplitude=(0, 1)).shape == (0, 2)


@pytest.mark.parametrize("parameter", ["omega", "amplitude", "theta", "mu1"])
def test_the_splitting_reaches_the_level_at_the_tolerance(parameter):
    here = getattr(ZERO_MODE, parameter)
    below, above = fc.tolerance(ZERO_MODE, "zero", parameter, 0.002, (here - 2, here + 2))
    for value in (here - below, here + above):
        moved = ZERO_MODE.replace(**{parameter: value})
        assert plain.gaps(moved)[0] / moved.period == pytest.approx(0.002, abs=1e-8)


def test_tolerances_at_their_extremes():
    assert fc.tolerance(SWEET_SPOT, "zero", "mu1", 1e-6, (-1, 1)) == (np.inf, np.inf)
    assert fc.tolerance(fc.DoubleDot(), "zero", "mu1", 0.01, (-1, 1)) == (0, 0)
