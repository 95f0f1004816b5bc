import dataclasses
import math

import numpy as np
import pytest

import floquet_core as fc

DOTS = fc.DoubleDot()
SLOW = fc.DoubleDot(omega=1e-9)


def test_dots_are_frozen_keyword_only_values():
    omega = np.array([1.0, 2.0])
    dots = fc.DoubleDot(omega=omega)
    omega[0] = 5
    assert dots == fc.DoubleDot(omega=[1, 2]) != DOTS
    assert len({dots, fc.DoubleDot(omega=[1, 2]), DOTS, fc.DoubleDot(mu1=-0.0)}) == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        dots.omega = 1
    with pytest.raises(ValueError, match="read-only"):
        dots.omega[0] = 1
    with pytest.raises(TypeError):
        fc.DoubleDot(0.1)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: fc.DoubleDot(omega=0), "omega must be greater than 0"),
        (lambda: fc.DoubleDot(omega=[1, -1]), "omega must be greater than 0"),
        (lambda: fc.DoubleDot(mu1=math.nan), "mu1 must be finite"),
        (lambda: fc.DoubleDot(theta=[0, math.inf]), "theta must be finite"),
        (lambda: fc.DoubleDot(hopping=1j), "hopping must be a real"),
        (lambda: fc.DoubleDot(pairing="1"), "pairing must be a real"),
        (lambda: fc.DoubleDot(amplitude=None), "amplitude must be a real"),
        (lambda: fc.DoubleDot(mu1=[1, 2], mu2=[1, 2, 3]), r"mu1 \(2,\), mu2 \(3,\)"),
        (lambda: DOTS.replace(omgea=1), "'omega'.*omgea"),
        (lambda: fc.gaps("dots"), "dots must be a DoubleDot"),
        (lambda: fc.gaps(fc.DoubleDot(mu2=1e308, omega=1e-300)), "mu2"),
        (lambda: fc.polarization(DOTS, "0"), "kind must be one of 'zero', 'pi'"),
        (lambda: fc.effective_quasienergies(DOTS, "exact"), "method"),
        (lambda: fc.find_majoranas(DOTS, "delta", (0, 1)), "parameter"),
        (lambda: fc.find_majoranas(DOTS, "omega", (0, 1)), "omega"),
        (lambda: fc.find_majoranas(DOTS, "mu1", (1, 0)), "span"),
        (lambda: fc.find_majoranas(DOTS, "theta", (0, 1e9)), "narrow the span"),
        (lambda: fc.find_both(DOTS, omega=(1, 2)), "two fields"),
        (lambda: fc.tolerance(DOTS, "zero", "mu1", 0.01, (1, 2)), "span must contain"),
        (lambda: fc.probe(fc.DoubleDot(mu1=[0, 1]), [0]), "one point: mu1"),
        (lambda: fc.probe(DOTS, [math.nan]), "energies"),
        (lambda: fc.probe(DOTS, [1e9]), "energies"),
        (lambda: fc.reduced_probe("zero", [0], omega=0), "omega"),
        (lambda: fc.conductance(DOTS, [0], gamma1=-1), "gamma1"),
        (lambda: fc.conductance(DOTS, [0], temperature=-1), "temperature"),
        (lambda: fc.Chain(DOTS, 1), "sites.*2 to 200"),
        (lambda: fc.Chain(DOTS, 201), "sites.*2 to 200"),
        (lambda: fc.Chain(DOTS, 2.5), "sites"),
        (lambda: fc.Chain(DOTS, 3, [0, 0]), "offsets must hold 3"),
        (lambda: fc.sweep(DOTS), "sweep needs"),
        (lambda: fc.sweep(DOTS, omega=[0, 1], chunks=1), "omega"),
        (lambda: fc.sweep(DOTS, omega=[1, 2], chunks={"mu1": 1}), "chunks"),
        (lambda: fc.sweep(DOTS, **dict.fromkeys(["mu1", "mu2", "theta"], np.zeros(1000))), "chunks='auto'"),
    ],
)
def test_bad_values_are_refused_by_name(call, named):
    with pytest.raises(fc.ParameterError, match=named) as refusal:
        call()
    assert isinstance(refusal.value, ValueError)


@pytest.mark.parametrize(
    "call",
    [
        fc.gaps,
        fc.quasienergies,
        fc.effective_quasienergies,
        fc.chain_invariants,
        fc.bulk_gaps,
        lambda dots: fc.polarization(dots, "pi"),
        lambda dots: fc.gap_expansion(dots, "pi"),
        lambda dots: fc.find_majoranas(dots, "mu1", (0, 1)),
        lambda dots: fc.probe(dots, [0]),
        lambda dots: fc.conductance(dots, [0]),
        lambda dots: fc.gaps(fc.Chain(dots, 3)),
        lambda dots: fc.sweep(dots, mu1=[0, 1]),
    ],
)
def test_a_drive_too_slow_is_refused_and_does_not_hang(call):
    with pytest.raises(fc.ParameterError, match="times omega, and the limit is"):
        call(SLOW)
