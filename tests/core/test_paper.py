"""The figures and claims of the paper. docs/paper.md lists each with its test."""

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.special import j0, jn_zeros

import floquet_core as fc
from floquet_core.model import fold

from . import plain
from .cases import BOTH_MODES, PI_MODE, SWEET_SPOT, ZERO_MODE, assert_close


@pytest.mark.parametrize(("amplitude", "zero", "pi"), [(0.1, 1.813110, 3.597766), (0.75, 2.430224, 3.466405)])
def test_fig2_first_modes(amplitude, zero, pi):
    found = fc.find_majoranas(fc.DoubleDot(amplitude=amplitude), "omega", (1, 12))
    assert_close([found.zero[-1], found.pi[-1]], [zero, pi], 1e-6)


def test_fig2_approximation_holds_for_a_weak_drive():
    for amplitude, error in ((0.1, 0.002), (0.75, 0.09)):
        dots = fc.DoubleDot(amplitude=amplitude, omega=np.linspace(3, 12, 200))
        assert_close(fc.effective_quasienergies(dots, "published"), fc.quasienergies(dots), error)


def test_high_frequency_factor_is_j0():
    dots = fc.DoubleDot(amplitude=40, omega=80)
    exact = fc.quasienergies(dots)[3] - dots.hopping
    factors = [exact, *(fc.effective_couplings(dots, method).pairing for method in ("bessel", "published"))]
    assert_close(factors, [0.76509, 0.76520, 0.32515], 1e-5)


def test_pairing_collapses_at_the_first_zero_of_j0():
    def pairing(drive):  # with λ = 0, both quasienergies are the renormalised Δ
        return fc.quasienergies(fc.DoubleDot(hopping=0, amplitude=drive * 200 / 2, omega=200))[3]

    collapse = minimize_scalar(pairing, bounds=(2, 3), options={"xatol": 1e-9})
    assert collapse.x == pytest.approx(jn_zeros(0, 1)[0], abs=1e-4)
    assert collapse.fun < 1e-6


def test_bloch_siegert_shift_of_one_sector():
    # The even sector is a spin of splitting 2Δ under a transverse drive 2A0: the shift is (2A0)²/16Ω.
    def rabi_gap(pairing):
        return fc.gaps(fc.DoubleDot(hopping=0, pairing=pairing, amplitude=0.05, omega=2)).pi

    resonance = minimize_scalar(rabi_gap, bounds=(0.99, 1.01), options={"xatol": 1e-10}).x
    assert 2 - 2 * resonance == pytest.approx(0.1**2 / 32, rel=2e-3)


def test_fig3_every_plane_has_both_kinds_of_mode():
    spans = {"omega": (0.8, 6), "amplitude": (0, 5), "theta": (0, 6.28), "hopping": (0, 2)}
    spans |= {"mu1": (-5, 5), "mu2": (-5, 5)}
    for plane in (("omega", "amplitude"), ("theta", "amplitude"), ("hopping", "amplitude"), ("mu1", "mu2")):
        assert len(fc.find_both(fc.DoubleDot(), **{name: spans[name] for name in plane}))


def test_theta_tunes_the_couplings_into_balance():
    dots = fc.DoubleDot(amplitude=40, omega=40)
    balance = brentq(lambda theta: 0.8 * j0(2 * np.sin(theta / 2)) - j0(2 * np.cos(theta / 2)), 0, np.pi)
    assert fc.find_majoranas(dots, "theta", (0, np.pi)).zero.tolist() == pytest.approx([balance], abs=1e-3)


@pytest.mark.parametrize(
    ("ratio", "kind", "omega"), [(0.8, "zero", 3.7136), (0.8, "pi", 2.8520), (2, "zero", 3.5849), (2, "pi", 2.6296)]
)
def test_unequal_amplitudes_only_move_the_modes(ratio, kind, omega):
    dots = fc.DoubleDot(amplitude=3 / (1 + ratio), amplitude_ratio=ratio)  # the mean amplitude stays 1.5
    tuned = dots.replace(omega=getattr(fc.find_majoranas(dots, "omega", (1, 6)), kind)[-1])
    assert plain.gaps(tuned)[kind == "pi"] < 1e-8
    assert tuned.omega == pytest.approx(omega, abs=1e-4)
    assert fc.polarization(tuned, kind).max() > 0.8
    assert_close(fc.gap_expansion(tuned, kind).gradient, 0, 1e-6)


def test_static_splitting_is_quadratic():
    splittings = fc.quasienergies(SWEET_SPOT.replace(mu1=0.02, mu2=np.array([0, 0.01, 0.03])))[:, 2]
    assert splittings.tolist() == pytest.approx([0, 0.02 * 0.01 / 2, 0.02 * 0.03 / 2], rel=1e-3, abs=1e-12)


@pytest.mark.parametrize(
    ("kind", "omega", "mixed", "square"), [("zero", 3.729330, 0.990, -0.031), ("pi", 2.870444, 0.089, -0.639)]
)
def test_figs1_quadratic_splitting(kind, omega, mixed, square):
    root = getattr(fc.find_majoranas(fc.DoubleDot(), "omega", (1, 12)), kind)[-1]
    assert root == pytest.approx(omega, abs=1e-6)
    _, gradient, hessian = fc.gap_expansion(fc.DoubleDot(omega=root), kind)
    assert_close(gradient, 0, 1e-6)
    assert_close(np.sign(hessian[0, 1]) * hessian, [[2 * square, mixed], [mixed, 2 * square]], 1e-3)


def test_figs2_linear_splitting():
    assert_close(fc.gaps(BOTH_MODES.replace(mu1=3.85, mu2=1.05)), 0.018, 1e-3)
    zero, pi = (fc.gap_expansion(BOTH_MODES, kind) for kind in ("zero", "pi"))
    assert_close(np.abs([zero.gradient, pi.gradient]), [[2.49, 0.046], [0.046, 2.49]], 5e-3)
    assert_close(abs(np.diag(zero.hessian)) / 2, 0.157, 1e-3)


@pytest.mark.parametrize(("kind", "shift"), [("zero", 0), ("pi", 0.5)])
def test_fig4_switches(kind, shift):
    switches = fc.reduced_probe_switches(kind, (shift - 1.5, shift + 1.5))
    assert_close(switches.energies - shift, [-0.994, 0, 0.994], 1e-3)


@pytest.mark.parametrize(("dots", "shift"), [(ZERO_MODE, 0), (PI_MODE, 0.5)])
def test_figs3_switches_merge(dots, shift):
    def merged(dots):
        at = fc.probe_switches(dots, (-0.75 * dots.omega, 1.25 * dots.omega)).energies / dots.omega
        return (abs(fold(at - shift, 1)) < 0.002).sum()

    assert merged(dots) == 4  # two switches in each of two zones
    assert merged(dots.replace(amplitude=1)) == 0
