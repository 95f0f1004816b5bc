"""What the order of the rows tells: while one setting is swept, the others wait."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from .columns import Column
from .levels import Levels, is_even, is_monotonic, visits


@dataclass(frozen=True, eq=False)
class Passes:
    """A column that is swept again and again in even steps. `inside` marks the steps away from a pass's ends."""

    column: Column
    levels: Levels
    inside: Array

    def hold(self, other: Levels) -> bool:
        """Whether `other` changes only between passes."""
        changes = np.diff(other.values if len(other) == len(other.distinct) else other.index) != 0
        return bool(np.count_nonzero(changes & self.inside) <= 0.1 * np.count_nonzero(changes))

    def carry(self, other: Levels) -> bool:
        """Whether `other` goes along with each pass, as a setting does with the index of its loop."""
        if len(other) > len(self.levels):
            return False
        is_alias = len(other) == len(self.levels) == len(visits([other, self.levels], len(other.values)))
        return is_alias or bool((np.abs(np.diff(other.index))[self.inside] == 1).mean() > 0.9)


def find_passes(columns: dict[Column, Levels]) -> list[Passes]:
    """Those with the fewest values first."""
    found = []
    for column, levels in columns.items():
        if len(levels) > 2 and is_even(np.abs(steps := np.diff(levels.values))) and not is_monotonic(levels.values):
            is_alike = np.abs(np.diff(steps)) < 0.05 * np.abs(steps[1:])
            if (inside := np.r_[True, is_alike] & np.r_[is_alike, True]).mean() > 0.25:
                found.append(Passes(column, levels, inside))
    return sorted(found, key=lambda passes: len(passes.levels))
