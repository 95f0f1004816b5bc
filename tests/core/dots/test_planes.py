import numpy as np
import pytest

import floquet_core as fc
from floquet_core.dots import planes
from floquet_core.dots.gaps import branch_gaps
from floquet_core.dots.levels import level_spacing, lowest_even_level

SPANS = {"omega": (0.8, 6), "amplitude": (0, 5), "theta": (0, 6.28), "mu1": (-5, 5), "interaction": (0, 2)}


@pytest.mark.parametrize("interaction", [0, 0.4])
@pytest.mark.parametrize(
    ("x", "y"), [("omega", "amplitude"), ("theta", "amplitude"), ("mu1", "omega"), ("interaction", "theta")]
)
def test_the_series_gives_the_gaps(x, y, interaction):
    dots = fc.DoubleDot(theta=0.7, mu2=0.3, interaction=interaction)
    xs, ys = np.linspace(*SPANS[x], 200), np.linspace(*SPANS[y], 190)
    assert planes._interpolated(dots, x, xs, y, ys) is not None
    exact = branch_gaps(dots.replace(**{x: xs, y: ys[:, None]}))
    np.testing.assert_allclose(planes.plane_gaps(dots, x, xs, y, ys), exact, rtol=0, atol=5e-5)


def test_a_deep_zoom_is_solved_exactly():
    xs, ys = np.linspace(3.72932, 3.72934, 200), np.linspace(1.49999, 1.50001, 200)
    exact = branch_gaps(fc.DoubleDot(omega=xs, amplitude=ys[:, None]))
    np.testing.assert_array_equal(planes.plane_gaps(fc.DoubleDot(), "omega", xs, "amplitude", ys), exact)


def test_without_a_drive_the_steps_are_those_of_the_phases():
    steps = planes.phase_steps(fc.DoubleDot(amplitude=0), {"omega": -0.5}, omega=1.0)
    assert steps == pytest.approx(2 * np.pi * 1.8)


@pytest.mark.parametrize("omega", [0.37, 1.9, 2.1, 50])
def test_without_a_drive_folding_hides_nothing(omega):
    dots = fc.DoubleDot(amplitude=0, omega=omega, mu1=0.3, interaction=0.5)
    even, odd = np.hypot(1, 0.4), np.hypot(0.8, 0.15)
    assert level_spacing(dots) == pytest.approx(2 * min(even, odd))
    turns = (lowest_even_level(dots) - (0.4 - even)) / omega
    assert turns == pytest.approx(round(turns), abs=1e-9)


def test_a_strong_drive_brings_a_sideband_close():
    dots = fc.DoubleDot(omega=1.7)  # the odd sector is undriven at θ = 0, and its levels lie 1.6 apart
    assert level_spacing(dots) == pytest.approx(0.1)
