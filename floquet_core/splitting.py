"""A sixth-order splitting rule, and with it the propagator of a few driven levels.

One step alternates two exactly solvable parts, A for OUTER[0], B for INNER[0], …, A for OUTER[10].
The weights are the method S10 of Blanes and Moan, J. Comput. Appl. Math. 142, 313 (2002).
"""

import cmath
import math

import numpy as np

from .checks import Array
from .compiler import kernel

_OUTER = [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569, 0.541960678450780]
_INNER = [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175]
_INNER.append(0.5 - sum(_INNER))
OUTER = np.array([*_OUTER, 1 - 2 * sum(_OUTER), *_OUTER[::-1]])
INNER = np.array(_INNER + _INNER[::-1])

SECONDS_PER_STEP = 1.5e-6


def steps_needed(ratio: float) -> int:
    """Steps per period for errors near 1e-10, where `ratio` bounds the energies in units of Ω."""
    return math.ceil(12 * (1.5 + ratio))


def propagators(levels: Array, drives: Array, couplings: Array, steps: int, samples: int = 1) -> Array:
    """U(τ) at the ends of `samples` equal parts of a period, with shape (batch, samples, d, d).

    H(τ) = diag(levels + Re(drives e^{iτ})) + couplings, in units of Ω. `levels` is (batch, d) and may be
    complex; `couplings` is real and symmetric, (d, d) or (batch, d, d).
    """
    batch, size = levels.shape
    stride = math.ceil(steps / samples)
    energies, vectors = np.linalg.eigh(couplings)
    turns = np.exp(-2j * np.pi / (stride * samples) * INNER[:, None] * energies[..., None, :])
    hops = np.empty((batch, len(INNER), size, size), complex)
    hops[...] = (vectors[..., None, :, :] * turns[..., None, :]) @ vectors.mT[..., None, :, :]
    result = np.empty((batch, samples, size, size), complex)
    _propagate(levels.astype(complex), drives.astype(complex), hops, OUTER, stride, result)
    return result


@kernel
def _propagate(levels: Array, drives: Array, hops: Array, outer: Array, stride: int, result: Array) -> None:
    batch, samples, size, _ = result.shape
    step = 2 * math.pi / (stride * samples)
    static = np.empty((batch, len(outer), size), np.complex128)
    u = np.zeros((batch, size, size), np.complex128)
    for item in range(batch):
        for row in range(size):
            u[item, row, row] = 1
            for stage in range(len(outer)):
                static[item, stage, row] = cmath.exp(-1j * step * outer[stage] * levels[item, row])
    driven, column = np.empty(size, np.complex128), np.empty(size, np.complex128)

    for k in range(stride * samples):
        time = k * step
        for stage in range(len(outer)):
            # ∫ e^{iτ} dτ over the stage: the diagonal part is exact.
            half = step * outer[stage] / 2
            integral = 2 * math.sin(half) * cmath.exp(1j * (time + half))
            time += 2 * half
            for row in range(size):
                driven[row] = cmath.exp(-1j * (drives[row] * integral).real)
            for item in range(batch):
                for j in range(size):
                    for row in range(size):
                        column[row] = static[item, stage, row] * driven[row] * u[item, row, j]
                    for row in range(size):
                        total = column[row]
                        if stage < len(outer) - 1:
                            total = 0j
                            for i in range(size):
                                total += hops[item, stage, row, i] * column[i]
                        u[item, row, j] = result[item, k // stride, row, j] = total
