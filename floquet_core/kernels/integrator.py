"""A sixth-order splitting rule, and with it the propagator of two or four driven levels.

One step alternates two exactly solvable parts, A for OUTER[0], B for INNER[0], …, A for OUTER[10].
The weights are the method S10 of Blanes and Moan, J. Comput. Appl. Math. 142, 313 (2002).
"""

import math

import numpy as np

from ..checks import Array
from .compiler import kernel, routine
from .lanes import WIDTH, Four, Lanes, load4, spread, store, times

_OUTER = [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569, 0.541960678450780]
_INNER = [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175]
_INNER.append(0.5 - sum(_INNER))
OUTER = np.array([*_OUTER, 1 - 2 * sum(_OUTER), *_OUTER[::-1]])
INNER = np.array(_INNER + _INNER[::-1])


def steps_needed(ratio: float) -> int:
    """Steps per period for errors near 1e-10, where `ratio` bounds the energies in units of Ω."""
    return math.ceil(12 * (1.5 + ratio))


def propagators(levels: Array, drives: Array, couplings: Array, steps: int) -> Array:
    """U over a period, with shape (batch, d, d).

    H(τ) = diag(levels + Re(drives e^{iτ})) + couplings, in units of Ω. `levels` is (batch, d) and may be
    complex; `couplings` is real and symmetric, (d, d) or (batch, d, d).
    """
    batch, size = levels.shape
    step, blocks = 2 * np.pi / steps, math.ceil(batch / WIDTH)
    energies, vectors = np.linalg.eigh(couplings)
    turns = np.exp(-1j * step * np.append(INNER, 0)[:, None] * energies[..., None, :])
    hops = (vectors[..., None, :, :] * turns[..., None, :]) @ vectors.mT[..., None, :, :]
    factors = np.zeros((blocks * WIDTH, len(OUTER), 4, 4), complex)  # a stage without its drive, padded to 4×4
    factors[:batch, :, :size, :size] = hops * np.exp(-1j * step * OUTER[:, None, None] * levels[:, None, None, :])

    ends = step * (np.arange(steps)[:, None] + OUTER.cumsum())
    kicks = np.zeros((ends.size, 2, 4))  # e^{−i ∫ drive} over each stage
    angles = (np.diff(np.exp(1j * ends.ravel()), prepend=1)[:, None] * drives).imag
    kicks[:, 0, :size], kicks[:, 1, :size] = np.cos(angles), -np.sin(angles)

    lanes = np.ascontiguousarray(factors.view(float).reshape(blocks, WIDTH, -1).mT)
    found = np.zeros((blocks, size, 4, 2, WIDTH))  # [block, column, row, part, lane]
    found[:, np.arange(size), np.arange(size), 0] = 1
    _propagate(lanes, kicks, len(OUTER), found)
    result = (found[:, :, :size, 0] + 1j * found[:, :, :size, 1]).transpose(0, 3, 2, 1)
    return np.asarray(result.reshape(-1, size, size)[:batch])


@kernel
def _propagate(factors: Array, kicks: Array, stages: int, found: Array) -> None:
    """Each lane is one system. A column of U has 8 × WIDTH floats, and a row of a stage's factor too."""
    blocks, size = found.shape[0], found.shape[1]
    length = 8 * WIDTH
    for column in range(blocks * size):
        block, start = column // size, column * length
        for k in range(len(kicks)):
            re, im = load4(found, start, 2 * WIDTH), load4(found, start + WIDTH, 2 * WIDTH)
            a = times((re[0], im[0]), (spread(kicks[k, 0, 0]), spread(kicks[k, 1, 0])))
            b = times((re[1], im[1]), (spread(kicks[k, 0, 1]), spread(kicks[k, 1, 1])))
            c = times((re[2], im[2]), (spread(kicks[k, 0, 2]), spread(kicks[k, 1, 2])))
            d = times((re[3], im[3]), (spread(kicks[k, 0, 3]), spread(kicks[k, 1, 3])))
            for i in range(size):
                row = ((block * stages + k % stages) * 4 + i) * length
                x, y = load4(factors, row, 2 * WIDTH), load4(factors, row + WIDTH, 2 * WIDTH)
                real, imag = (a[0], b[0], c[0], d[0]), (a[1], b[1], c[1], d[1])
                store(found, start + 2 * i * WIDTH, _dot(x, real) - _dot(y, imag))
                store(found, start + (2 * i + 1) * WIDTH, _dot(x, imag) + _dot(y, real))


@routine
def _dot(a: Four, b: Four) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
