import numpy as np
import pint
import pytest
import xarray as xr
from scipy.special import jn_zeros, jv, softmax

import floquet_core as fc
from floquet_core.model import ENERGIES
from floquet_core.transport.steady_state import rate_conductance

from .. import plain
from ..cases import SWEET_SPOT, ZERO_MODE, assert_close, interacting_dots
from . import plain_rates
from .plain_rates import OPERATORS, assert_near, reference

BATHS = {"gamma1": 0.02, "gamma2": 0.01, "temperature": 0.15, "relaxation": 0.004, "poisoning": 1e-4}
BIASES = {"bias1": 0.7, "bias2": -1.9}


@reference("steady_state")
def test_reference(dots, case):
    for name, values in fc.steady_state(dots, **case["baths"])._asdict().items():
        assert_near(values, case[name], 1e-5)


@reference("rate_conductance")
def test_reference_conductance(dots, case):
    assert_near(rate_conductance(dots, case["bias"], **case["baths"]), case["conductance"], 1e-5)


@pytest.mark.parametrize(
    "fields", [{}, {"amplitude": 60}, {"omega": 0.08}, {"interaction": 70}, {"omega": 300}, {"pairing": 0}], ids=str
)
def test_strong_and_slow_drives_against_a_plain_solver(fields):
    dots = interacting_dots(5).replace(**fields)
    expected = plain_rates.steady_state(dots, **BIASES, **BATHS)
    for found, values in zip(fc.steady_state(dots, **BIASES, **BATHS), expected, strict=True):
        assert_near(found, values, 1e-7)


@pytest.mark.parametrize("temperature", [3, 0.1, 0.02])
@pytest.mark.parametrize(
    "baths", [{}, {"gamma2": 5e-30}, {"gamma1": 0, "gamma2": 0.1}, {"gamma1": 1e-25, "relaxation": 10}], ids=str
)
def test_without_a_drive_every_population_is_gibbs_to_its_last_digits(temperature, baths):
    for seed in range(6):
        dots = interacting_dots(seed).replace(amplitude=0)
        hamiltonian = plain.many_body(dots, *OPERATORS)(0)
        energies = np.array([np.linalg.eigvalsh(hamiltonian[np.ix_(kept, kept)]) for kept in ([0, 3], [1, 2])])
        found = fc.steady_state(dots, temperature=temperature, **baths)
        np.testing.assert_allclose(found.populations, softmax(-energies / temperature), rtol=1e-9)
        assert_close(found.currents, 0, 1e-16)


def test_without_pairing_the_pumped_charge_is_conserved():
    currents = fc.steady_state(interacting_dots(1, 50).replace(pairing=0), gamma2=0.03).currents
    assert abs(currents).max() > 1e-3
    assert_close(currents.sum(axis=1), 0, 1e-14)


def test_a_closed_lead_carries_nothing_whatever_its_bias():
    found = fc.steady_state(interacting_dots(2), bias1=1, bias2=[-3, 0, 3])
    assert (found.currents[:, 1] == 0).all()
    assert (found.populations == found.populations[0]).all()


def test_poisoning_alone_evens_out_the_states():
    found = fc.steady_state(interacting_dots(2, 5), gamma1=0, poisoning=1e-12)
    assert_close(found.populations, 0.25, 1e-14)
    np.testing.assert_allclose(found.lifetimes, 1 / 2e-12)


def test_zero_temperature_is_the_limit_of_a_low_one():
    zero, low = (fc.steady_state(interacting_dots(4, 50), **BIASES, **BATHS | {"temperature": t}) for t in (0, 1e-9))
    for found, expected in zip(zero, low, strict=True):
        assert_near(found, expected, 1e-7)


def test_at_zero_temperature_a_degenerate_pair_shares_and_a_ground_state_stays():
    found = fc.steady_state(SWEET_SPOT.replace(hopping=[1, 0.8]), temperature=0)
    assert_close(found.populations, [[[0.5, 0], [0.5, 0]], [[1, 0], [0, 0]]], 1e-14)
    np.testing.assert_allclose(found.lifetimes[:, 0, 0], [4 / 0.02, np.inf])


def test_a_state_that_only_a_far_sideband_empties_has_that_lifetime():
    """A level 9.5 Ω above its lead fills by taking 10 photons or more."""
    dots = fc.DoubleDot(mu1=9.5, mu2=30, hopping=0, pairing=0, amplitude=0.1, amplitude_ratio=0, omega=1)
    lifetime = fc.steady_state(dots, gamma2=0.02, temperature=0).lifetimes[0, 0]
    assert lifetime == pytest.approx(1 / (0.02 * (jv(np.arange(10, 30), 0.1) ** 2).sum()), rel=1e-6)


@pytest.mark.parametrize(
    ("dots", "baths"),
    [
        (ZERO_MODE, {"gamma1": 0, "relaxation": 0.01}),
        (ZERO_MODE, {"gamma1": 0}),
        (fc.DoubleDot(hopping=0, pairing=0, mu1=0.3, mu2=0.5), {}),
    ],
    ids=["relaxation keeps the parity", "no bath", "nothing reaches dot 2"],
)
def test_undecided_populations_are_nan(dots, baths):
    found = fc.steady_state(dots, **baths)
    assert np.isnan(found.populations).all()
    assert (found.currents == 0).all()
    assert (found.lifetimes > 0).all()


def test_a_driven_sector_that_is_degenerate_has_no_answer_and_its_neighbours_do():
    amplitudes = jn_zeros(0, 1) * 1000 / 2 * np.array([1, 0.9])  # where the drive undoes the pairing
    for values in fc.steady_state(fc.DoubleDot(omega=1000, amplitude=amplitudes), **BATHS):
        assert np.isnan(values[0]).all()
        assert np.isfinite(values[1]).all()


def test_any_energy_unit_will_do():
    dots, unit = interacting_dots(6), 1e-24
    scaled = dots.replace(**{name: unit * getattr(dots, name) for name in (*ENERGIES, "omega")})
    baths = {name: value * unit for name, value in (BATHS | BIASES).items()} | {"relaxation": BATHS["relaxation"]}
    found, expected = fc.steady_state(scaled, **baths), fc.steady_state(dots, **BIASES, **BATHS)
    for values, scale, same in zip(found, (1, unit, 1 / unit), expected, strict=True):
        np.testing.assert_allclose(values / scale, same, rtol=1e-10)


def test_the_conductance_is_the_slope_of_the_current():
    dots, step = interacting_dots(7, 40), 1e-5
    found = rate_conductance(dots, [0.4], **BATHS)[:, 0]
    for lead, name in enumerate(BIASES):
        below, above = (fc.steady_state(dots, **{name: 0.4 + x}, **BATHS).currents for x in (-step, step))
        assert_near(found[..., lead], np.pi * (above - below) / step, 1e-7)


def test_rates_approach_the_s_matrix_as_the_leads_weaken():
    dots, biases, errors = ZERO_MODE.replace(mu1=0.3, theta=0.7), np.linspace(-2, 2, 9), []
    for gamma in (0.03, 0.003):
        exact = fc.conductance(dots, biases, gamma, gamma, temperature=0.3)
        errors.append(abs(rate_conductance(dots, biases, gamma, gamma, 0.3) - exact).max() / abs(exact).max())
        assert errors[-1] < gamma / 0.3
    assert errors[1] < errors[0] / 7


def test_biases_broadcast_with_the_dots():
    dots, first, second = interacting_dots(8, 3), np.array([[0.1], [0.9]]), np.array([0.2, -1, 2])
    found = fc.steady_state(dots, first, second, **BATHS)
    alone = fc.steady_state(dots, 0.9, 2, **BATHS)
    assert [part.shape for part in found] == [(2, 3, 2, 2), (2, 3, 2), (2, 3, 2, 2)]
    assert_close(found.currents[1, 2], alone.currents[2], 1e-16)
    assert fc.steady_state(ZERO_MODE, []).currents.shape == (0, 2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"gamma2": -1}, "gamma2 must be at least 0"),
        ({"temperature": np.nan}, "temperature must be finite"),
        ({"poisoning": [1, 2]}, "poisoning must be one number"),
        ({"bias1": [1, 2, 3]}, "bias1 .* must broadcast"),
        ({"bias2": np.ma.array([1, 2], mask=[0, 1])}, "bias2 must have no masked"),
        ({"bias1": xr.DataArray([1, 2], dims="bias")}, "dots and bias1 must have the same dimensions"),
    ],
)
def test_bad_baths_are_named(arguments, cause):
    with pytest.raises(fc.ParameterError, match=cause):
        fc.steady_state(fc.DoubleDot(mu1=xr.DataArray([1, 2], dims="gate")), **arguments)


def test_other_refusals():
    with pytest.raises(fc.ParameterError, match="temperature must be plain numbers"):
        fc.steady_state(ZERO_MODE, temperature=pint.Quantity(30, "mK"))
    with pytest.raises(fc.ParameterError, match="temperature must be greater than 0"):
        rate_conductance(ZERO_MODE, [0], 0.02, 0.02, 0)
    with pytest.raises(fc.ParameterError, match="times omega"):
        fc.steady_state(fc.DoubleDot(omega=1e-4))
