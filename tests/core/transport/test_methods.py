"""The two methods beside each other, photon-assisted tunnelling, and the pumped current."""

import numpy as np
import pytest
from scipy.special import expit, jv

import floquet_core as fc
from floquet_core.model import ENERGIES, points

from .. import plain
from ..cases import SWEET_SPOT, assert_close, interacting_dots, random_dots
from . import plain_rates
from .plain_rates import assert_near, reference

LEADS = {"gamma1": 0.05, "gamma2": 0.02, "temperature": 0.15}
BOTH = pytest.mark.parametrize(("method", "some_dots"), [("scattering", random_dots), ("rates", interacting_dots)])


@reference("rate_conductance")
def test_every_call_meets_the_reference_by_rates(dots, case):
    bias, leads = case["bias"], case["baths"] | {"method": "rates"}
    assert_near(fc.conductance(dots, bias, **leads), case["conductance"], 1e-5)
    order = np.argsort(bias)
    found = fc.conductance_map(dots.replace(theta=[dots.theta] * 2), np.sort(bias), **leads).conductance[1]
    assert_near(found, np.array(case["conductance"])[order], 1e-5)
    curve = fc.conductance_curve(dots, (min(bias), max(bias)), **leads, points=2)
    assert_near(curve.conductance[[0, -1]], np.array(case["conductance"])[order[[0, -1]]], 1e-5)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("gamma", [1e-3, 0.3])
@pytest.mark.parametrize("fields", [{}, {"amplitude": 0}, {"theta": 0, "amplitude_ratio": 1}], ids=str)
def test_equal_leads_and_no_drive_have_their_own_solvers_and_agree_with_a_dense_one(seed, gamma, fields):
    dots = random_dots(seed).replace(**fields)
    bias = fc.quasienergies(dots)[seed % 4] + gamma / 3
    assert_close(fc.conductance(dots, [bias], gamma, gamma)[0], plain.conductance(dots, bias, gamma, gamma, 24), 1e-6)


@pytest.mark.parametrize("fields", [{"pairing": 0}, {"hopping": 0}, {"hopping": 0, "pairing": 0}, {"hopping": 1.05}])
@pytest.mark.parametrize("amplitude", [0, 1.5])
def test_a_degenerate_sector_is_no_special_case_for_the_s_matrix(fields, amplitude):
    dots = fc.DoubleDot(**fields, amplitude=amplitude)
    assert_close(fc.conductance(dots, [0.02], 0.1, 0.1)[0], plain.conductance(dots, 0.02, 0.1, 0.1, 16), 1e-6)


@BOTH
def test_a_bias_broadcasts_with_the_dots(method, some_dots):
    dots, leads = some_dots(1, (3, 1)).replace(amplitude=[[1], [0], [2]]), LEADS | {"method": method}
    for bias in (0.3, [0.3, -1], np.arange(6).reshape(3, 2), np.arange(4).reshape(2, 1, 2), np.empty(0)):
        found = fc.conductance_at(dots, bias, **leads)
        rows = np.broadcast_to(bias, found.shape[:-2])
        for i, point in enumerate(points(dots)):
            expected = fc.conductance(point, rows[..., i, :].ravel(), **leads)
            assert_close(found[..., i, :, :, :].reshape(-1, 2, 2), expected, 1e-7)


@BOTH
def test_electrons_and_holes_trade_places(method, some_dots):
    dots, leads = some_dots(2, 20), LEADS | {"method": method}
    mirror = dots.replace(mu1=-dots.mu1 - dots.interaction, mu2=-dots.mu2 - dots.interaction)
    assert_close(fc.conductance_at(mirror, -0.4, **leads), fc.conductance_at(dots, 0.4, **leads), 1e-7)
    assert_close(fc.pumped_current(mirror, **leads), -fc.pumped_current(dots, **leads), 1e-8)


@BOTH
@pytest.mark.parametrize("unit", [1e-24, 1e10])
def test_any_energy_unit_will_do(method, some_dots, unit):
    dots = some_dots(3, 4).replace(amplitude=[0, 1, 2, 3])
    scaled = dots.replace(**{name: getattr(dots, name) * unit for name in (*ENERGIES, "omega")})
    leads = {name: value * unit for name, value in LEADS.items()} | {"method": method}
    expected = fc.conductance_at(dots, 0.4, **LEADS, method=method)
    assert_close(fc.conductance_at(scaled, 0.4 * unit, **leads), expected, 1e-7)
    assert_close(fc.pumped_current(scaled, **leads) / unit, fc.pumped_current(dots, **LEADS, method=method), 1e-8)


@BOTH
def test_photon_assisted_tunnelling_copies_the_undriven_peaks(method, some_dots):
    dots, leads, photons = some_dots(4), LEADS | {"method": method}, np.arange(-30, 31)
    weights = jv(photons[:, None], dots.amplitude * np.array([1, dots.amplitude_ratio]) / dots.omega) ** 2
    for bias in (0, 0.7, -2):
        undriven = fc.conductance(dots.replace(amplitude=0), bias + photons * dots.omega, **leads)
        found = fc.conductance_at(dots, bias, **leads, photon_assisted=True)
        assert_close(found, np.einsum("nj,nij->ij", weights, undriven), 1e-7)


@pytest.mark.parametrize("photon_assisted", [False, True])
@pytest.mark.parametrize("span", [(-3, 3), (0.2, 0.9), (50, 60)])
def test_peaks_by_rates_reach_their_height_between_two_biases(photon_assisted, span):
    dots = fc.DoubleDot(mu1=0.3, theta=0.7, interaction=0.4)
    leads = {"gamma1": 1e-4, "gamma2": 2e-4, "temperature": 2e-3, "method": "rates", "photon_assisted": photon_assisted}
    highest = fc.conductance_at(dots, np.linspace(*span, 12_000), **leads)[:, 0, 0].max()
    peaks = fc.conductance_map(dots, np.linspace(*span, 5), **leads).peaks
    curve = fc.conductance_curve(dots, span, **leads, points=5).conductance
    assert [peaks[:, 0, 0].max(), curve[:, 0, 0].max()] == pytest.approx([highest] * 2, rel=0.01, abs=1e-12)


@pytest.mark.parametrize("gamma2", [0.3, 0.1, 0])
def test_the_pumped_current_is_the_flow_out_less_the_flow_in(gamma2):
    """From the S matrix itself, with a Fermi sea in both leads. Far from the levels every wave is simply reflected."""
    dots, temperature = fc.DoubleDot(mu1=0.5, mu2=-0.2, theta=1), 0.2
    energies, step = np.linspace(-14, 14, 1401, retstep=True)
    sidebands, amplitudes = fc.scattering(dots, energies, 0.3, gamma2)
    excess = expit(-energies / temperature)[:, None] - expit(
        -(energies[:, None] + sidebands * dots.omega) / temperature
    )
    leaving = np.einsum("vn,vnoi->o", excess, abs(amplitudes) ** 2) * step / (2 * np.pi)
    assert abs(leaving).max() > 1e-3
    assert_close(fc.pumped_current(dots, 0.3, gamma2, temperature), -leaving[:2], 1e-6)


def test_both_methods_pump_alike_through_weak_leads_and_nothing_without_a_drive():
    dots = fc.DoubleDot(mu1=0.5, theta=1)
    expected = plain_rates.steady_state(dots, 0, 0, 1e-4, 2e-4, 0.2, 0, 0)[1]
    for method in ("scattering", "rates"):
        assert_near(fc.pumped_current(dots, 1e-4, 2e-4, 0.2, method), expected, 1e-3)
        assert_close(fc.pumped_current(dots.replace(amplitude=0), 0.1, 0.2, 0.2, method), 0, 1e-15)
    assert_close(fc.pumped_current(dots, 0.1, 0.2, 0), fc.pumped_current(dots, 0.1, 0.2, 1e-7), 1e-9)


def test_the_sum_rule_reaches_as_far_as_the_heat_does():
    assert fc.sum_rule(fc.DoubleDot(omega=3.72933), "zero", 0.02, 0.02, 18.1).total == pytest.approx(0.033691, abs=1e-6)


@pytest.mark.parametrize(("dots", "gamma"), [(fc.DoubleDot(), 40), (SWEET_SPOT.replace(omega=0.01, mu1=3), 0.5)])
@pytest.mark.parametrize(("kind", "offset"), [("zero", 0), ("pi", 0.5)])
def test_the_sum_rule_reaches_as_far_as_wide_leads_and_a_slow_drive_do(dots, gamma, kind, offset):
    terms = fc.conductance(dots, (np.arange(-40_000, 40_000) + offset) * dots.omega, gamma, gamma)[:, 0, 0]
    assert fc.sum_rule(dots, kind, gamma, gamma).total == pytest.approx(terms.sum(), abs=1e-6)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda dots: fc.conductance(dots, [0]), 'interaction.*method="rates"'),
        (lambda dots: fc.conductance_at(dots, 0, photon_assisted=True), "interaction"),
        (lambda dots: fc.pumped_current(dots), "interaction"),
        (lambda dots: fc.conductance(dots, [0], method="rates"), "temperature"),
        (lambda dots: fc.conductance_curve(dots, (0, 1), method="rates"), "temperature"),
        (lambda dots: fc.conductance_map(dots.replace(mu1=[]), [0, 1], method="rates"), "temperature"),
        (lambda dots: fc.conductance_curve(dots.replace(omega=1e-9), (0, 1), **LEADS, method="rates"), "omega"),
        (lambda dots: fc.conductance(dots, [0], method="exact"), "method"),
        (lambda dots: fc.conductance_at(dots.replace(mu1=[1, 2]), [1, 2, 3]), "broadcast"),
    ],
)
def test_refusals_name_their_cause(call, cause):
    with pytest.raises(fc.ParameterError, match=cause):
        call(fc.DoubleDot(interaction=0.3))
