"""A sixth-order splitting rule, and with it the propagator of two or four driven levels.

One step alternates two exactly solvable parts, A for OUTER[0], B for INNER[0], …, A for OUTER[10].
The weights are the method S10 of Blanes and Moan, J. Comput. Appl. Math. 142, 313 (2002).
"""

import cmath
import math

import numpy as np

from ..checks import Array
from .compiler import kernel

_OUTER = [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569, 0.541960678450780]
_INNER = [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175]
_INNER.append(0.5 - sum(_INNER))
OUTER = np.array([*_OUTER, 1 - 2 * sum(_OUTER), *_OUTER[::-1]])
INNER = np.array(_INNER + _INNER[::-1])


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
    stages = len(outer)
    step = 2 * math.pi / (stride * samples)
    # Padded to 4×4, with the batch and the columns of U along the last axis, so that the inner loop vectorises.
    lanes = batch * size
    factors = np.zeros((stages, 4, 4, 2, lanes))  # a stage without its drive; axis 3 is real, imaginary
    u, after = np.zeros((4, 2, lanes)), np.zeros((4, 2, lanes))
    for item in range(batch):
        for j in range(size):
            u[j, 0, item * size + j] = 1
            for stage in range(stages):
                static = cmath.exp(-1j * step * outer[stage] * levels[item, j])
                for i in range(size):
                    factor = static * (hops[item, stage, i, j] if stage < stages - 1 else 1.0 * (i == j))
                    for lane in range(item * size, (item + 1) * size):
                        factors[stage, i, j, 0, lane], factors[stage, i, j, 1, lane] = factor.real, factor.imag

    wave = 1 + 0j
    for sample in range(samples):
        for k in range(sample * stride, (sample + 1) * stride):
            time = k * step
            for stage in range(stages):
                time += step * outer[stage]
                before, wave = wave, complex(math.cos(time), math.sin(time))
                for j in range(size):
                    phase = (drives[j] * (wave - before)).imag  # the drive's integral over the stage
                    cos, sin = math.cos(phase), math.sin(phase)
                    for lane in range(lanes):
                        real, imag = u[j, 0, lane], u[j, 1, lane]
                        u[j, 0, lane], u[j, 1, lane] = cos * real + sin * imag, cos * imag - sin * real
                for i in range(size):
                    for lane in range(lanes):
                        real = imag = 0.0
                        for j in range(4):
                            a, b = factors[stage, i, j, 0, lane], factors[stage, i, j, 1, lane]
                            real += a * u[j, 0, lane] - b * u[j, 1, lane]
                            imag += a * u[j, 1, lane] + b * u[j, 0, lane]
                        after[i, 0, lane], after[i, 1, lane] = real, imag
                u, after = after, u
        for item in range(batch):
            for i in range(size):
                for j in range(size):
                    result[item, sample, i, j] = complex(u[i, 0, item * size + j], u[i, 1, item * size + j])
