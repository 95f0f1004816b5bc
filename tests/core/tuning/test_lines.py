import numpy as np
import pytest

import floquet_core as fc

PLANE = {"amplitude": (0, 5), "omega": (0.8, 6)}


def test_the_undriven_line_is_a_hyperbola_on_the_side_of_the_point():
    dots = fc.DoubleDot(amplitude=0, omega=40, mu1=0.5, mu2=-0.5)
    line = fc.mode_line(dots, "zero", 50, mu1=(-3, 3), mu2=(-3, 3))
    assert line.shape == (50,)
    assert line.mu1 * line.mu2 == pytest.approx(np.full(50, 0.8**2 - 1), abs=1e-5)
    assert (line.mu1.min(), line.mu1.max()) == pytest.approx((0.12, 3), abs=1e-3)
    assert len(set(np.sign(np.diff(line.mu1)))) == 1


@pytest.mark.parametrize(("kind", "interaction"), [("zero", 0), ("pi", 0), ("zero", 0.02), ("pi", 0.1)])
def test_it_passes_through_each_root_that_it_starts_from(kind, interaction):
    dots = fc.DoubleDot(theta=0.4, mu1=0.3, interaction=interaction)
    roots = getattr(fc.find_majoranas(dots, "omega", (1, 6)), kind)
    assert len(roots) >= 2
    for root in roots:
        line = fc.mode_line(dots.replace(omega=root), kind, 3000, **PLANE)
        assert getattr(fc.gaps(line), kind).max() < 1e-6
        assert np.hypot(line.amplitude - 1.5, line.omega - root).min() < 5e-3
        assert np.hypot(np.diff(line.amplitude), np.diff(line.omega)).max() < 0.1  # it never jumps to another line


def test_a_line_that_turns_back_is_followed_round_the_bend():
    dots = fc.DoubleDot(hopping=0.68, amplitude=4.79, omega=2.756, theta=0.987, mu1=1.4, mu2=1.4)
    line = fc.mode_line(dots, "pi", **PLANE)
    assert line.amplitude[[0, -1]] == pytest.approx([5, 5])
    assert line.amplitude.min() < 4.7


def test_no_line_and_a_whole_plane_of_modes():
    assert fc.mode_line(fc.DoubleDot(), "pi", amplitude=(0, 1), omega=(8, 9)).shape == (0,)
    line = fc.mode_line(fc.DoubleDot(hopping=1, theta=np.pi / 2), "zero", 6, **PLANE)
    assert line.amplitude.tolist() == pytest.approx([0, 1, 2, 3, 4, 5])
    assert line.omega == pytest.approx(np.full(6, 2.1))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"omega": (1, 2)}, "2 fields"),
        ({"omega": (1, 2), "phase": (0, 1)}, "phase"),
        ({"omega": (2, 1), "theta": (0, 1)}, "omega"),
        (PLANE | {"points": 1}, "points"),
        ({"omega": (0.01, 2), "amplitude": (0, 5)}, "narrow the span"),
    ],
)
def test_bad_lines_name_their_cause(arguments, cause):
    with pytest.raises(fc.ParameterError, match=cause):
        fc.mode_line(fc.DoubleDot(), "zero", **arguments)
