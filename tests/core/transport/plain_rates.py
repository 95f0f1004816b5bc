"""Floquet states and golden-rule rates from their definitions, on the whole Fock space. And the reference cases."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.special import expit, exprel

import floquet_core as fc

from .. import plain

CASES = json.loads(Path(__file__).with_name("baths.json").read_text())
OPERATORS = plain.annihilators(2)


def reference(key):
    return pytest.mark.parametrize(("dots", "case"), [(fc.DoubleDot(**case["dots"]), case) for case in CASES[key]])


def assert_near(actual, expected, fraction):
    """Within this fraction of the largest."""
    np.testing.assert_allclose(actual, expected, rtol=0, atol=fraction * np.abs(expected).max() + 1e-12)


def modes(dots, samples=512):
    """Quasienergies, and periodic modes as (time, component, state), in the order of `floquet_states`."""
    hamiltonian, times = plain.many_body(dots, *OPERATORS), np.arange(samples) * dots.period / samples
    matrices, energies, found = np.array([hamiltonian(t) for t in times]), [], []
    for parity in (0, 1):
        multipliers, states = plain.floquet_states(hamiltonian, dots.period, parity, samples)
        order = np.einsum("tia,tij,tja->a", states.conj(), matrices, states).real.argsort()
        energies.append(-np.angle(multipliers[order]) / dots.period)
        found.append(states[..., order] * np.exp(1j * times[:, None, None] * energies[-1]))
    return np.concatenate(energies), np.concatenate(found, axis=-1)


def steady_state(dots, bias1, bias2, gamma1, gamma2, temperature, relaxation, poisoning):
    energies, states = modes(dots)
    sidebands = np.fft.fftfreq(len(states), 1 / len(states))[:, None, None]
    taken = energies - energies[:, None] + sidebands * dots.omega  # [k, from, to]

    def rates(operator, bath):
        elements = np.einsum("tib,ij,tja->tab", states.conj(), operator, states)
        return (abs(np.fft.fft(elements, axis=0) / len(states)) ** 2 * bath).sum(axis=0) * (1 - np.eye(4))

    total, flows = np.zeros((4, 4)), []
    for d, gamma, bias in zip(OPERATORS, (gamma1, gamma2), (bias1, bias2), strict=True):
        adding = gamma * rates(d.T, expit((bias - taken) / temperature))
        removing = gamma * rates(d, expit((-taken - bias) / temperature))
        total += adding + removing + poisoning * (rates(d, 1) + rates(d.T, 1))
        total += relaxation * rates(d.T @ d, temperature / exprel(taken / temperature))
        flows.append((adding - removing).sum(axis=1))
    balance = np.vstack([(total.T - np.diag(total.sum(axis=1)))[1:], np.ones(4)])
    populations = np.linalg.solve(balance, [0, 0, 0, 1])
    return populations.reshape(2, 2), flows @ populations, 1 / total.sum(axis=1).reshape(2, 2)
