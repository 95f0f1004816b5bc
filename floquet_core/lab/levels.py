"""The distinct values that a setting took, with and without its jitter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array

ROUNDING = 16 * np.finfo(float).eps  # of the largest value
JITTER = 0.01  # of a step
LAST_DIGIT_JITTER = 0.3  # of a step, where the readings differ in their last digit alone


@dataclass(frozen=True, eq=False)
class Levels:
    """Finite values in groups. Group i holds `distinct[starts[i]:starts[i + 1]]`, each `occurrences` times."""

    values: Array
    distinct: Array
    occurrences: Array
    starts: Array

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def index(self) -> Array:
        """The group of each value."""
        if len(self) > 2**16:  # sorting is faster than so many searches at random
            order, index = np.argsort(self.values), np.empty(len(self.values), np.intp)
            index[order] = np.searchsorted(self.distinct[self.starts], self.values[order], side="right") - 1
            return index
        return np.searchsorted(self.distinct[self.starts], self.values, side="right") - 1

    @cached_property
    def counts(self) -> Array:
        """How many values each group holds."""
        return np.add.reduceat(self.occurrences, self.starts)

    @cached_property
    def centres(self) -> Array:
        """The median reading of each group."""
        if len(self) == len(self.distinct):
            return self.distinct
        middles = np.cumsum(self.counts) - self.counts // 2 - 1
        return self.distinct[np.searchsorted(np.cumsum(self.occurrences), middles, side="right")]


def groupings(values: Array) -> list[Levels]:
    """The ways to group the values, coarsest first. The last joins only what rounding has parted."""
    distinct, occurrences = np.unique(values, return_counts=True)
    gaps = np.diff(distinct)

    def parted_above(gap: Array | float) -> Levels:
        return Levels(values, distinct, occurrences, np.flatnonzero(np.r_[True, gaps > gap]))

    if not len(gaps):
        return [parted_above(0.0)]
    # The finest steps of a logarithmic sweep are not rounding, so that must also be small beside the usual step.
    ordered = np.sort(gaps)
    rounding = min(ROUNDING * np.abs(distinct[[0, -1]]).max(), 1e-6 * ordered[len(ordered) * 9 // 10])
    ordered = ordered[ordered > rounding]
    found = []
    for jump in np.flatnonzero(ordered[1:] > 3 * ordered[:-1])[::-1][:3]:
        levels, step = parted_above(ordered[jump]), ordered[jump + 1]
        width = (distinct[np.r_[levels.starts[1:], len(distinct)] - 1] - distinct[levels.starts]).max()
        if width <= JITTER * step or (width <= LAST_DIGIT_JITTER * step and _is_last_digit(distinct, width)):
            found.append(levels)
    return [*found, parted_above(rounding)]


def _is_last_digit(distinct: Array, width: float) -> bool:
    """Whether `width` is at most two units of the last decimal place that the values have."""
    scaled = distinct / 10.0 ** math.ceil(math.log10(width / 2.001))
    return bool(np.abs(scaled - np.round(scaled)).max() < 1e-4)


def cells_of(axes: Sequence[Levels], size: int) -> Array:
    """For each point a number that only points in the same cell share: its flat index, on a grid of sane size."""
    cells, count = np.zeros(size, np.int64), 1
    for axis in axes:
        if count * len(axis) >= 2**62:
            cells, count = np.unique(cells, return_inverse=True)[1], size
        cells, count = cells * len(axis) + axis.index, count * len(axis)
    return cells


def visits(axes: Sequence[Levels], size: int) -> Array:
    """How many points lie in each cell that has any."""
    if len(axes) == 1:
        return axes[0].counts
    cells = cells_of(axes, size)
    if math.prod(map(len, axes)) > 4 * size:
        return np.unique(cells, return_counts=True)[1]
    counts = np.bincount(cells)
    return counts[counts > 0]


def is_even(steps: Array) -> bool:
    """Whether nearly all of two or more steps are alike."""
    if len(steps) < 2:
        return False
    usual = np.median(steps)
    return bool(usual != 0 and np.mean(np.abs(steps - usual) <= 0.05 * abs(usual)) >= 0.8)


def is_monotonic(values: Array) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())
