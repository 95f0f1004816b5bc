"""The conductance as a sum of poles, found once for all biases.

The leads add −iΓ/2 to the Nambu matrix. Its four Floquet states u_α(t), with complex quasienergies z_α,
diagonalise the Floquet Hamiltonian in Sambe space, and so G(V) = Re Σ_p R_p / (V − z_p) over the
sidebands z_p = z_α + mΩ. A temperature changes only the shape of each term. Energies are in units of Ω.
"""

import math
from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..kernels import integrator
from ..kernels.compiler import inlined, kernel
from ..model import DoubleDot, drives, energy_bound

DARK = 1e-14  # the least width: a state that is cut off from both leads would give 0/0
NEGLIGIBLE = 1e-13  # peak height, in e²/h


class LeakyStates(NamedTuple):
    """`emitted` is √Γ u_α(t) and `absorbed` is √Γ times its dual, both as (time, channel, α)."""

    poles: Array
    emitted: Array
    absorbed: Array
    condition: float


class Resonances(NamedTuple):
    """`poles` z_p, and their `residues` with shape (poles, 2, 2)."""

    poles: Array
    residues: Array


def time_samples(dots: DoubleDot) -> Array:
    """Enough for the product of two states, whose sidebands die out beyond the largest energy."""
    drive = np.maximum(*(abs(drive) for drive in drives(dots)))
    sidebands = energy_bound(dots) / dots.omega + 5 + 4.5 * np.cbrt(drive / dots.omega)
    return np.asarray(8 * np.ceil(sidebands / 2), int)


def leaky_states(dots: DoubleDot, gamma1: float, gamma2: float) -> LeakyStates:
    omega, hopping, pairing = dots.omega, dots.hopping, dots.pairing
    widths = np.array([gamma1, gamma2, gamma1, gamma2]) / omega
    # A width that all states share only shifts the poles, and would underflow in the propagator.
    levels = np.array([dots.mu1, dots.mu2, -dots.mu1, -dots.mu2]) / omega - 0.5j * (widths - widths.min())
    waves = np.outer([1, -1], drives(dots)).ravel() / omega
    upper = np.array([[0, hopping, 0, pairing], [0, 0, -pairing, 0], [0, 0, 0, -hopping], [0, 0, 0, 0]]) / omega
    samples = int(time_samples(dots))
    steps = integrator.steps_needed(1.5 * energy_bound(dots) / omega + np.ptp(widths))
    history = integrator.propagators(levels[None], waves, upper + upper.T, steps, samples)[0]

    multipliers, start = np.linalg.eig(history[-1])
    exponents = 1j * np.log(multipliers) / (2 * np.pi)
    times = 2 * np.pi * np.arange(samples) / samples
    states = np.concatenate([start[None], history[:-1] @ start]) * np.exp(1j * np.outer(times, exponents))[:, None]
    duals = np.linalg.inv(states).mT
    # The width is ⟨⟨Γ⟩⟩, which keeps its digits however narrow the state is.
    weights = (abs(states) ** 2).sum(axis=0)
    poles = exponents.real - 1j * (widths @ weights / weights.sum(axis=0) / 2 + DARK)
    root = np.sqrt(widths)[:, None]
    return LeakyStates(poles, root * states, root * duals, float(abs(duals[0]).max()))


def resonances(dots: DoubleDot, gamma1: float, gamma2: float) -> Resonances:
    states = leaky_states(dots, gamma1, gamma2)
    if states.condition < 300:
        return _resonances(states)
    # Two states merge at an exceptional point. G is smooth there, so take the mean of its two sides.
    first, second = (_resonances(leaky_states(dots, gamma1 * side, gamma2 * side)) for side in (0.9998, 1.0002))
    return Resonances(np.r_[first.poles, second.poles], np.r_[first.residues, second.residues] / 2)


def _resonances(states: LeakyStates) -> Resonances:
    """Partial fractions of G_ij = −2 δij Im⟨f_i⟩ − ⟨abs(f_i)² − abs(f_{hole i})²⟩.

    An electron that comes from lead j leaves in channel c with the amplitude δ_cj − i f_c(t), where
    f_c = Σ_αm emitted_cα(t) e^{imτ} absorbed_jαm / (V − z_α − m).
    """
    z, emitted, absorbed, _ = states
    samples = len(emitted)
    harmonics = np.fft.fftfreq(samples, 1 / samples)
    absorbed = absorbed[:, :2]
    products = emitted[..., :, None] * emitted[..., None, :].conj()
    current = np.fft.ifft(products[:, :2] - products[:, 2:], axis=0)  # (m − m', i, α, β)
    current /= (z[:, None] - z.conj() + harmonics[:, None, None])[:, None]
    # The sum over the conjugate poles (β, m') is a convolution, which is a product in time.
    crossed = np.fft.ifft(np.einsum("tiab,tjb->tija", np.fft.fft(current, axis=0), absorbed.conj()), axis=0)
    direct = np.eye(2)[:, :, None] * np.fft.ifft(emitted[:, :2], axis=0)[:, :, None]
    residues = 2 * (np.fft.fft(absorbed, axis=0) / samples)[:, None] * (1j * direct - crossed)
    poles, residues = (z + harmonics[:, None]).ravel(), residues.transpose(0, 3, 1, 2).reshape(-1, 2, 2)
    kept = abs(residues).max(axis=(1, 2)) > NEGLIGIBLE * -poles.imag
    return Resonances(poles[kept], residues[kept])


@inlined
def _reciprocal(x: complex) -> complex:
    norm = 1 / (x.real * x.real + x.imag * x.imag)
    return complex(x.real * norm, -x.imag * norm)


@inlined
def _trigamma(x: complex) -> complex:
    """ψ'(x) for Re x > 0, to 1e-11: the recurrence up to abs(x) = 8, then the asymptotic series."""
    total = 0j
    while x.real * x.real + x.imag * x.imag < 64:
        total += _reciprocal(x * x)
        x += 1
    y = _reciprocal(x)
    y2 = y * y
    return total + y + y2 * (0.5 + y * (1 / 6 + y2 * (-1 / 30 + y2 * (1 / 42 + y2 * (-1 / 30 + y2 * (5 / 66))))))


@kernel
def sum_poles(poles: Array, residues: Array, bias: Array, temperature: float) -> Array:
    """G at each bias, with shape (n, 2, 2). Convolved with −∂f/∂V, a pole becomes a trigamma function."""
    result = np.zeros((len(bias), 2, 2))
    scale = -1j / (2 * math.pi * temperature) if temperature > DARK else 0j
    for n in range(len(bias)):
        for p in range(len(poles)):
            distance = bias[n] - poles[p]
            shape = scale * _trigamma(0.5 + scale * distance) if temperature > DARK else _reciprocal(distance)
            for i in range(2):
                for j in range(2):
                    result[n, i, j] += (residues[p, i, j] * shape).real
    return result
