"""Parity is conserved, and each parity sector of the double dot is one driven spin."""

import math
from typing import Any, NamedTuple

import numpy as np

from . import magnus, threads
from .checks import Array
from .model import DoubleDot, require_ratio

MAX_RATIO = 10_000
FINE = 4.0  # times the usual steps, for roots and derivatives: errors near 1e-13
DEGENERATE = 1e-7  # a sector with sin φ below this has no definite Floquet states
SECONDS_PER_STEP = 2.5e-9


class Sector(NamedTuple):
    """H = coupling σx + (bias + drive cos(Ωt + phase)) σz / 2, in units of Ω."""

    coupling: Any
    bias: Any
    drive: Any


def sectors(dots: DoubleDot) -> tuple[Sector, Sector]:
    """The even sector, on (|11⟩, |00⟩), and the odd one, on (|10⟩, |01⟩)."""
    omega, ratio = dots.omega, dots.amplitude_ratio
    cos, sin = np.cos(dots.theta / 2), np.sin(dots.theta / 2)
    amplitude, mu1, mu2 = dots.amplitude / omega, dots.mu1 / omega, dots.mu2 / omega
    # abs(1 ± r e^{iθ}), in a form that does not cancel
    even = Sector(dots.pairing / omega, mu1 + mu2, amplitude * _length((1 + ratio) * cos, (1 - ratio) * sin))
    odd = Sector(dots.hopping / omega, mu1 - mu2, amplitude * _length((1 - ratio) * cos, (1 + ratio) * sin))
    return even, odd


def _length(x: Any, y: Any) -> Any:
    return np.abs(x + 1j * y)  # several times as fast as np.hypot


def sector_phases(dots: DoubleDot, fineness: float = 1.0) -> tuple[Array, Array]:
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
