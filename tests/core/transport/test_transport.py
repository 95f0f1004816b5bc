import numpy as np
import pytest

import floquet_core as fc

from .. import plain
from ..cases import BOTH_MODES, PI_MODE, SWEET_SPOT, ZERO_MODE, assert_close, random_dots, reference


@reference("conductance")
def test_reference_conductance(dots, case):
    temperature = case.get("temperature", 0)
    found = fc.conductance(dots, case["bias"], case["gamma1"], case["gamma2"], temperature)
    assert_close(found, case["conductance"], 1e-4 if temperature else 1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_a_dense_solve_agrees_on_and_off_the_peaks(seed):
    dots = random_dots(seed)
    gamma1, gamma2 = np.random.default_rng(seed).choice([0, 1e-3, 0.05, 2], 2, replace=False)
    bias = [0, 0.31, *fc.quasienergies(dots)[1:] + dots.omega]
    expected = [plain.conductance(dots, value, gamma1, gamma2) for value in bias]
    assert_close(fc.conductance(dots, bias, gamma1, gamma2), expected, 1e-6)


@pytest.mark.parametrize("gamma1", [3.2, 3.2001, 3.1999999])
def test_an_exceptional_point_is_no_special_case(gamma1):
    dots = fc.DoubleDot(pairing=0, amplitude=0)  # two poles merge at γ1 = 4λ
    expected = [plain.conductance(dots, bias, gamma1, 0, sidebands=0) for bias in (0.1, 0.7)]
    assert_close(fc.conductance(dots, [0.1, 0.7], gamma1), expected, 1e-6)


def test_no_leads_carry_no_current():
    assert_close(fc.conductance(ZERO_MODE, [0, 1], 0, 0), 0, 0)


@pytest.mark.parametrize("seed", range(5))
def test_the_scattering_matrix_is_unitary(seed):
    amplitudes = fc.scattering(random_dots(seed), [0, 0.4, -2.2], 0.3, 0.1).amplitudes
    assert abs(amplitudes[:, :, 2:, :2]).max() > 1e-3  # some Andreev reflection
    assert_close(np.einsum("vnij,vnik->vjk", amplitudes.conj(), amplitudes), [np.eye(4)] * 3, 1e-8)


def test_a_temperature_convolves_with_the_slope_of_the_fermi_function():
    dots, temperature = random_dots(3), 0.04
    shifts, step = np.linspace(-1, 1, 20_001, retstep=True)
    weights = step / (4 * temperature * np.cosh(shifts / (2 * temperature)) ** 2)
    bias = fc.quasienergies(dots)[2]
    expected = np.tensordot(weights, fc.conductance(dots, bias + shifts, 0.2, 0.1), 1)
    assert_close(fc.conductance(dots, [bias], 0.2, 0.1, temperature)[0], expected, 1e-6)


@pytest.mark.parametrize(
    ("dots", "kind", "equal_leads", "one_lead"),
    [
        (SWEET_SPOT, "zero", 2, 2),
        (ZERO_MODE, "zero", 2, 4),
        (PI_MODE, "pi", 2, 4),
        (BOTH_MODES, "zero", 0.546, 0.099),
        (BOTH_MODES, "pi", 0.546, 3.920),
        (ZERO_MODE, "pi", 0, 0),
        (fc.DoubleDot(), "zero", 0, 0),
    ],
)
def test_sum_rule(dots, kind, equal_leads, one_lead):
    totals = [fc.sum_rule(dots, kind, 1e-3, gamma2).total for gamma2 in (1e-3, 0)]
    assert_close(totals, [equal_leads, one_lead], 1e-3)


def test_peaks_narrower_than_the_grid_reach_their_height():
    bias, values = fc.conductance_curve(SWEET_SPOT, (-1, 1.1), gamma1=1e-6, points=10)
    assert values[:, 0, 0].max() == pytest.approx(2, abs=1e-6)
    assert (abs(bias) < 1e-6).sum() >= 5

    found = fc.conductance_map(SWEET_SPOT.replace(mu2=[0, 0.1]), np.linspace(-1, 1.1, 10), gamma1=1e-6)
    assert found.conductance.max() < 1e-6
    assert found.peaks[0, 4, 0, 0] == pytest.approx(2, abs=1e-6)
    assert found.peaks[1, 4, 0, 0] > 1.7  # here the second Majorana cuts a notch into the very centre
