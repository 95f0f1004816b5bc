"""From many rough starts to a few good minima: first on what is undriven, then on everything."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....checks import Array
from ..misfits.misfit import Misfit
from ..parameters import COLUMN, DRIVE, WIDTHS, as_row, columns, differences, named
from ..uncertainty import covariance
from .descent import Landscape
from .progress import Progress
from .starts import Starts

DRAWS, ROUGH_STARTS, FINE_STARTS = 800, 24, 3
MOST_ATTEMPTS, PATIENCE = 8, 3  # a search ends after so many attempts, or so many without a gain
GAIN = 0.98
HOPELESS = 0.4  # of the signal explained
WEAK_DRIVE = 0.15  # of the strongest
KNOWN = 0.05  # natural scales; a smaller error after the undriven stage spares the search that parameter
SAME = 0.04  # natural scales


@dataclass(frozen=True)
class Search:
    starts: Starts
    progress: Progress
    random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    def landscape(self, misfits: Sequence[Misfit], held: Sequence[str] = ()) -> Landscape:
        return Landscape(misfits, self.starts.free - set(held), self.starts.bounded, self.progress.tick)

    def minima(self, misfits: Sequence[Misfit]) -> Array:
        """Distinct minima, best first."""
        driven = any("pickup1" in misfit.names for misfit in misfits)
        undriven = _undriven(misfits)
        parents, known = np.empty((0, len(COLUMN))), list[str]()
        if undriven:
            self.progress.begin("Searching the undriven scans", 0.35 if driven else 0.8)
            parents = self._attempts(undriven, parents, known)
            if not driven:
                return parents
            parents, known = self._knowledge(undriven, parents)
        self.progress.begin("Searching the driven scans", 0.8)
        return self._attempts(misfits, parents, known)

    def polished(self, misfits: Sequence[Misfit], row: Array) -> tuple[list[Misfit], Array]:
        """The minimum over all the data, and the misfits with the weights that hold there."""
        weighted = list(misfits)
        if all(misfit.quality(row).explained < HOPELESS for misfit in misfits):
            return [misfit.reweighted(row) for misfit in misfits], row
        for tolerance in (1.0, 0.1, 0.01):
            weighted = [misfit.reweighted(row) for misfit in weighted]
            row = self.landscape(weighted).descend(row[None], 12, tolerance)[0][0]
        return weighted, row

    def _knowledge(self, misfits: Sequence[Misfit], minima: Array) -> tuple[Array, list[str]]:
        """The minima that are about as good as the best, and the parameters that they all fix."""
        landscape = self.landscape([misfit.medium() for misfit in misfits])
        costs = landscape.costs(minima)
        errors = np.sqrt(np.diag(covariance(landscape, minima[0])))
        names = [name for name, column in COLUMN.items() if column in landscape.moving and errors[column] < KNOWN]
        return minima[costs <= 1.15 * costs[0] + 25], names

    def _attempts(self, misfits: Sequence[Misfit], parents: Array, known: list[str]) -> Array:
        fine = self.landscape([misfit.medium() for misfit in misfits])
        found, costs, stale = np.empty((0, len(COLUMN))), np.empty(0), 0
        for attempt in range(MOST_ATTEMPTS):
            best = costs.min(initial=np.inf)
            held = known if attempt % 3 < 2 else []  # what the undriven stage knows may be wrong
            rough = self.landscape([misfit.rough(attempt) for misfit in misfits], [*held, *WIDTHS])
            table = self._rough_minima(rough, parents, found[:3], held)
            if self.starts.start and not attempt:
                table = np.vstack([as_row(named(table[0]) | self.starts.start), table])
            found, costs = _merged(fine, held, found, costs, table)
            mirrored = best
            while costs[0] < GAIN * mirrored:
                mirrored = costs[0]
                found, costs = _merged(fine, held, found, costs, self._look_alikes(fine, found[0], costs[0]))
            stale = 0 if costs[0] < GAIN * best else stale + 1
            if stale == PATIENCE or not np.isfinite(costs[0]) or all(m.quality(found[0]).settled for m in misfits):
                break
        return found

    def _look_alikes(self, fine: Landscape, row: Array, cost: float) -> Array:
        """The two likeliest, and any others that are not hopeless."""
        table = _distinct(np.vstack([row, self.starts.look_alikes(row)]), fine.moving)[1:]
        costs = fine.costs(table) if len(table) else np.empty(0)
        return table[np.argsort(costs)[: np.clip(np.sum(costs < 5 * cost), 2, 6)]]

    def _rough_minima(self, rough: Landscape, parents: Array, best: Array, held: list[str]) -> Array:
        """Screens random rows, and descends from the best of each family."""
        starts, random = self.starts, self.random
        open_names = {name for name, column in COLUMN.items() if column in rough.moving}
        count = DRAWS if len(open_names) > len(DRIVE) else DRAWS // 3
        families = [starts.drawn(count, random)]
        if len(parents):
            inherited = starts.varied(parents, open_names - set(held) if held else (), count, random)
            inherited[:, columns(DRIVE)] = families[0][:, columns(DRIVE)]
            families = [inherited] if open_names <= set(DRIVE) or not len(best) else [inherited, families[0]]
        if len(best):
            families.append(starts.varied(best, open_names, count // 2, random))
        chosen = []
        for table in families:
            table[:, columns(WIDTHS)] = (parents[0] if set(WIDTHS) <= set(held) else starts.guess())[columns(WIDTHS)]
            share = (ROUGH_STARTS if count == DRAWS else ROUGH_STARTS // 2) // len(families)
            chosen.append(table[np.argsort(rough.costs(table))[:share]])
        table = rough.descend(np.vstack(chosen), 6, 2.0)[0]
        table = rough.descend(_distinct(table, rough.moving)[: len(table) // 2], 10, 2.0)[0]
        return _distinct(table, rough.moving)[:FINE_STARTS]


def _undriven(misfits: Sequence[Misfit]) -> list[Misfit]:
    """The undriven scans and rows. Where they hold no spectrum, the most weakly driven rows stand in."""
    for share in (0.0, WEAK_DRIVE):
        parts = [part for misfit in misfits if (part := misfit.undriven(share)) and part.size]
        if any("bias" in part.scan.swept for part in parts):
            break
    return parts


def _merged(fine: Landscape, held: list[str], found: Array, costs: Array, table: Array) -> tuple[Array, Array]:
    """The minima `found`, and those below `table`. A row that stays far behind is not followed to its end."""
    if not len(table):
        return found, costs
    table, fresh = replace(fine, free=fine.free - set(held)).descend(table, 4, 0.3)
    kept = _first_of_each(table, fine.moving)
    table, fresh = table[kept], fresh[kept]
    hopeful = fresh <= 2.5 * min(fresh[0], costs.min(initial=np.inf))
    if hopeful.any():
        table[hopeful], fresh[hopeful] = fine.descend(table[hopeful], 20, 0.3)
    table, costs = np.vstack([found, table]), np.r_[costs, fresh]
    order = np.argsort(costs, kind="stable")
    order = order[_first_of_each(table[order], fine.moving)]
    return table[order], costs[order]


def _distinct(table: Array, moving: list[int]) -> Array:
    return table[_first_of_each(table, moving)]


def _first_of_each(table: Array, moving: list[int]) -> list[int]:
    kept: list[int] = []
    for index, row in enumerate(table):
        if not kept or abs(differences(table[kept], row)[:, moving]).max(axis=1, initial=0).min() > SAME:
            kept.append(index)
    return kept
