import numpy as np
import pytest
from scipy.linalg import expm

import floquet_core as fc
from floquet_core.model import fold

from .. import plain
from ..cases import SWEET_SPOT, ZERO_MODE, assert_close, random_dots, reference


@reference("probe")
def test_reference_probe(dots, case):
    found = fc.probe(dots, case["energies"], case["coupling1"], case["coupling2"])
    assert_close(found.quasienergies, case["quasienergies"], 1e-6)
    assert_close(found.charges, case["charges"], 1e-6)


@reference("reduced_probe")
def test_reference_reduced_probe(dots, case):
    assert_close(
        np.sort(fc.reduced_probe(case["kind"], case["energies"], case["omega"]).charges), case["charges"], 1e-6
    )


@pytest.mark.parametrize("seed", range(8))
def test_plain_integration_of_three_dots_agrees(seed):
    dots, energy = random_dots(seed), 3.1 * seed - 11
    found = fc.probe(dots, [energy], 0.2, -0.3)
    assert_close([found.quasienergies[0], found.charges[0]], plain.probe(dots, energy, 0.2, -0.3), 1e-6)


def test_the_charge_is_the_slope_of_the_quasienergy():
    dots, step = random_dots(20), 1e-4
    above, below = (plain.probe(dots, 0.37 + shift, 0.1, 0.05)[0] for shift in (step, -step))
    assert_close(fc.probe(dots, [0.37], 0.1, 0.05).charges[0], (above - below) / (2 * step), 1e-6)


def test_an_uncoupled_probe_is_empty_or_full_even_where_levels_cross():
    charges = fc.probe(SWEET_SPOT, [-2, 0, 2], 0, 0).charges
    assert_close(np.sort(charges), np.broadcast_to([0, 0, 1, 1], charges.shape), 1e-6)


def test_followed_curves_are_smooth_and_hold_the_same_values():
    found = fc.probe(ZERO_MODE, np.linspace(-2.5, 2.5, 4001))
    followed = found.followed()
    assert abs(np.diff(found.charges, axis=0)).max() > 0.9
    assert abs(np.diff(followed.charges, axis=0)).max() < 0.05
    assert abs(fold(np.diff(followed.quasienergies, axis=0), ZERO_MODE.omega)).max() < 0.002
    assert_close(np.sort(followed.charges), np.sort(found.charges), 0)


def test_switches_far_narrower_than_the_grid_are_resolved():
    span = 2.6 * ZERO_MODE.omega * np.array([-1, 1])
    switches, curves = fc.probe_switches(ZERO_MODE, span, 0.01), fc.probe_curves(ZERO_MODE, span, 0.01)
    assert switches.widths.min() < np.ptp(span) / 200 / 100
    assert abs(np.diff(curves.charges, axis=0)).max() < 0.1
    for energy, width in zip(*switches, strict=True):
        assert (abs(curves.energies - energy) < width).sum() >= 5


def test_a_switch_sits_at_the_minimum_of_a_gap_of_its_width():
    dots = fc.DoubleDot(theta=0.7, mu1=0.3)

    def distances(energy):
        levels = plain.probe(dots, energy, 0.1, 0)[0, 0]
        return np.diff(levels, append=levels[0] + dots.omega)

    switches = fc.probe_switches(dots, (-dots.omega / 2, dots.omega / 2))
    assert_close(switches.energies, fc.quasienergies(dots), 0.02)
    for energy, width in zip(*switches, strict=True):
        before, here, after = (distances(energy + shift * width) for shift in (-0.02, 0, 0.02))
        pair = abs(here - width).argmin()
        assert here[pair] == pytest.approx(width, abs=1e-7)
        assert here[pair] < min(before[pair], after[pair])


@pytest.mark.parametrize("hopping", [0, 1e-4, 0.002])
def test_a_switch_is_found_where_three_levels_meet(hopping):
    """The two odd states lie within the coupling v, and each even one meets their bright mixture with a gap of √2 v."""
    switches = fc.probe_switches(fc.DoubleDot(hopping=hopping, amplitude=0, omega=10), (-2, 2), 0.02)
    assert_close(switches.energies, [-1, 1], 1e-3)
    assert_close(switches.widths, [np.sqrt(2) * 0.02] * 2, 5e-4)


def test_an_uncoupled_dot_has_the_switch_of_a_plain_level():
    switches = fc.probe_switches(fc.DoubleDot(hopping=0, pairing=0, amplitude=0), (-0.7, 0.9), 0.02)
    assert_close(switches, [[0], [0.04]], 1e-6)


def test_the_ramp_rate_misses_a_switch_as_often_as_promised():
    switches = fc.probe_switches(SWEET_SPOT, (-1, 1), 0.01)
    width, rate = switches.widths[0], switches.ramp_rates(miss=0.2)[0]
    energies, step = np.linspace(-40 * width, 40 * width, 20_000, retstep=True)
    hamiltonians = np.array([[[0, width / 2], [width / 2, energy]] for energy in energies])
    state = np.linalg.eigh(hamiltonians[0])[1][:, 0]
    for turn in expm(-1j * hamiltonians * step / rate):
        state = turn @ state
    assert abs(np.linalg.eigh(hamiltonians[-1])[1][:, 1] @ state) ** 2 == pytest.approx(0.2, abs=1e-3)


def test_the_reduced_pi_curves_are_the_zero_curves_moved_by_half_a_zone():
    energies = np.linspace(-3, 3, 40)
    zero, pi = fc.reduced_probe("zero", energies, 2.0), fc.reduced_probe("pi", energies + 1, 2.0)
    assert_close([pi.charges, pi.quasienergies], [zero.charges, zero.quasienergies], 1e-6)
