"""The Floquet states of both parity sectors as Fourier series, for a block of points at a time."""

from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..kernels import harmonics, magnus
from ..model import DoubleDot, drives, require_dots, require_ratio
from .sectors import DEGENERATE, FINE, sectors

BLOCK = 1024  # points whose series stay in the processor's cache


class Series(NamedTuple):
    """The lower state of each spin, as in `harmonics.lower_states`: the even spins of all points, then the odd.

    A spin that is `degenerate` has no definite states, and its series means nothing.
    """

    energies: Array
    starts: Array
    spinors: Array
    tilts: Array
    degenerate: Array


def spin_fields(dots: DoubleDot, shape: tuple[int, ...], max_ratio: float) -> Array:
    """The coupling, bias, drive and drive's phase of both spins in units of Ω, as (4, 2, points of `shape`).

    Energies may be up to `max_ratio` times Ω. Without a drive Ω only sets the unit, and there is no such limit.
    """
    require_dots(dots)
    require_ratio(dots, max_ratio if np.any(dots.amplitude) else 1e100)
    first, second = drives(dots)
    fields = np.empty((4, 2, *shape))
    for parity, (sector, drive) in enumerate(zip(sectors(dots), (first + second, first - second), strict=True)):
        for row, value in enumerate((sector.coupling, sector.bias, abs(sector.drive), np.angle(drive))):
            fields[row, parity] = value
    return fields.reshape(4, 2, -1)


def series(fields: Array, tail: float) -> Series:
    """The states for these `spin_fields`, down to harmonics of the size `tail`."""
    coupling, bias, drive = np.ascontiguousarray(fields[:3]).reshape(3, -1)
    phases = np.full(len(drive), np.pi / 2)
    # The other spins have closed forms, which hold where the folding makes two levels coincide too.
    driven = np.flatnonzero((drive >= harmonics.UNDRIVEN) & (coupling != 0))
    if len(driven):
        found = np.empty(len(driven))
        magnus.floquet_phases(coupling[driven], bias[driven], drive[driven], FINE, found)
        phases[driven] = found
    degenerate = np.minimum(phases, np.pi - phases) < DEGENERATE
    return Series(*harmonics.lower_states(coupling, bias, drive, phases, tail), degenerate)


def is_flat(fields: Array) -> Array:
    """Whether a spin has neither coupling nor bias, so that any two states are its Floquet states."""
    return np.asarray((fields[0] == 0) & (fields[1] == 0)).ravel()


def lengths(fields: Array) -> Array:
    """Roughly how many harmonics each spin has, for a sample of the points: (2, sample). It sets the cost."""
    coupling, bias, drive, _ = abs(fields[..., :: max(1, fields.shape[-1] // 251) | 1])
    return np.where(drive < harmonics.UNDRIVEN, 1, 16 + 2 * coupling + bias + drive + 4 * np.sqrt(drive))
