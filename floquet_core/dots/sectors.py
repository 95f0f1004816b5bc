"""Parity is conserved, and each parity sector of the double dot is one driven spin."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..checks import Array
from ..kernels import magnus, threads
from ..model import DoubleDot, cut, require_ratio

MAX_RATIO = 10_000
FINE = 4.0  # times the usual steps, for roots and derivatives: errors near 1e-13
DEGENERATE = 1e-7  # a sector with sin φ below this has no definite Floquet states
SECONDS_PER_STEP = 2.5e-9
BLOCK = 2**15  # points

Pair: TypeAlias = tuple[Array, Array]


class Sector(NamedTuple):
    """H = coupling σx + (bias + drive cos(Ωt + phase)) σz / 2, in units of Ω."""

    coupling: Any
    bias: Any
    drive: Any


def sectors(dots: DoubleDot) -> tuple[Sector, Sector]:
    """The even sector, on (|11⟩, |00⟩), and the odd one, on (|10⟩, |01⟩)."""
    omega, ratio = dots.omega, dots.amplitude_ratio
    amplitude, mu1, mu2 = dots.amplitude / omega, dots.mu1 / omega, dots.mu2 / omega
    # abs(1 ± r e^{iθ}), in a form that neither cancels nor overflows. NumPy vectorises tan, but not cos and sin.
    tangent2, scale = np.tan(dots.theta / 2) ** 2, 1 + abs(ratio)
    plus2, minus2, secant2 = ((1 + ratio) / scale) ** 2, ((1 - ratio) / scale) ** 2, 1 + tangent2
    paired = (dots.mu1 + dots.interaction) / omega + mu2
    even = Sector(dots.pairing / omega, paired, amplitude * (scale * np.sqrt((plus2 + minus2 * tangent2) / secant2)))
    odd = Sector(dots.hopping / omega, mu1 - mu2, amplitude * (scale * np.sqrt((minus2 + plus2 * tangent2) / secant2)))
    return even, odd


def sector_phases(dots: DoubleDot, fineness: float = 1.0) -> Pair:
    """φe and φo in [0, π]. Each has the shape of the fields that its sector depends on."""
    require_ratio(dots, MAX_RATIO)
    even, odd = sectors(dots)
    shapes = np.broadcast(*even).shape, np.broadcast(*odd).shape
    split = math.prod(shapes[0])
    count = split + math.prod(shapes[1])
    rows = np.empty((3, count))
    for row, even_value, odd_value in zip(rows, even, odd, strict=True):
        row[:split].reshape(shapes[0])[...] = even_value
        row[split:].reshape(shapes[1])[...] = odd_value
    phases = np.empty(count)

    def solve(part: slice) -> None:
        magnus.floquet_phases(rows[0, part], rows[1, part], rows[2, part], fineness, phases[part])

    sample = magnus.steps_needed(*rows[:, :: max(1, count // 251) | 1])
    steps = fineness * sample.sum() / max(1, len(sample))
    threads.run(solve, count, count * steps * SECONDS_PER_STEP)
    return phases[:split].reshape(shapes[0]), phases[split:].reshape(shapes[1])


def from_phases(dots: DoubleDot, formula: Callable[[DoubleDot, Array, Array], Pair]) -> Pair:
    """`formula(dots, φe, φo)`. Many points go in blocks: fresh memory for temporaries costs as much as solving."""
    require_ratio(dots, MAX_RATIO)
    shape = dots.shape
    count = math.prod(shape)
    if count <= 2 * BLOCK:
        return formula(dots, *sector_phases(dots))
    axis = int(np.argmax(shape))
    results = np.empty(shape), np.empty(shape)

    def solve(part: slice) -> None:
        block = cut(dots, axis, part)
        for result, values in zip(results, formula(block, *sector_phases(block)), strict=True):
            result.swapaxes(0, axis)[part] = values.swapaxes(0, axis)

    sample = cut(dots, axis, slice(None, None, max(1, shape[axis] // 16) | 1))
    steps = sum(np.sum(magnus.steps_needed(*sector)) for sector in sectors(sample)) / math.prod(sample.shape)
    threads.run(solve, shape[axis], count * steps * SECONDS_PER_STEP, most=max(1, BLOCK * shape[axis] // count))
    return results
