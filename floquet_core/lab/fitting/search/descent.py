"""Levenberg–Marquardt descents from many starts in step, so that one call of the solver serves them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....checks import Array, ParameterError
from ..misfits.misfit import Misfit
from ..parameters import COLUMN, POSITIVE, columns, natural_scales

DIFFERENCE = 1e-4  # of a natural scale; the solver is smooth to 1e-6
LONGEST_STEP = 0.7  # natural scales
BATCH = 300_000  # residuals in one call, which bounds the memory and the time between two reports
RETRIES = 4


@dataclass(frozen=True)
class Landscape:
    """The sum of squares of `misfits` over the `free` parameters. `bounded` brings rows back to what can be."""

    misfits: Sequence[Misfit]
    free: frozenset[str]
    bounded: Callable[[Array], Array]
    tick: Callable[[], None]

    @cached_property
    def moving(self) -> list[int]:
        return columns(name for name in self.free if any(name in misfit.names for misfit in self.misfits))

    def costs(self, table: Array) -> Array:
        total = np.zeros(len(table))
        for misfit in self.misfits:
            total += np.concatenate([np.einsum("rn,rn->r", part, part) for part in self._batches(misfit, table)])
        return np.nan_to_num(total, nan=np.inf, posinf=np.inf)

    def slopes(self, misfit: Misfit, table: Array, central: bool = False) -> tuple[Array, Array]:
        """The residuals (row, n), and their derivatives (row, moving, n) for a step of one natural scale."""
        moving, own = self.moving, columns(misfit.names & self.free)
        shifts = DIFFERENCE * natural_scales(table)[:, None] * np.eye(len(COLUMN))[own]
        before = table[:, None] - shifts if central else table[:, None][:, :0]
        trials = np.concatenate([table[:, None], table[:, None] + shifts, np.where(POSITIVE, abs(before), before)], 1)
        found = np.concatenate(self._batches(misfit, trials.reshape(-1, len(COLUMN))))
        found = np.nan_to_num(found, copy=False).reshape(len(table), trials.shape[1], -1)
        here, after, behind = found[:, :1], found[:, 1 : 1 + len(own)], found[:, 1 + len(own) :]
        slopes = np.zeros((len(table), len(moving), found.shape[-1]))
        slopes[:, np.isin(moving, own)] = ((after - behind) / 2 if central else after - here) / DIFFERENCE
        return here[:, 0], slopes

    def descend(self, table: Array, steps: int, tolerance: float) -> tuple[Array, Array]:
        """The rows and their costs, best first. A row rests once it gains less than `tolerance` mean squares."""
        table = self.bounded(table)
        costs, damping = self.costs(table), np.full(len(table), 1e-3)
        active = np.flatnonzero(np.isfinite(costs))
        size = sum(misfit.size for misfit in self.misfits)
        for _ in range(steps if self.moving and size else 0):
            if not len(active):
                break
            before = costs[active]
            curvature, gradient = self._quadratic(table[active])
            trying = np.arange(len(active))
            for _ in range(RETRIES):
                rows = active[trying]
                trial = self._stepped(table[rows], curvature[trying], gradient[trying], damping[rows])
                found = self.costs(trial)
                better = found < costs[rows]
                table[rows[better]], costs[rows[better]] = trial[better], found[better]
                damping[rows] = np.maximum(damping[rows] * np.where(better, 0.1, 20), 1e-10)
                if not len(trying := trying[~better]):
                    break
            active = active[before - costs[active] > tolerance * before / size]
        order = np.argsort(costs, kind="stable")
        return table[order], costs[order]

    def _quadratic(self, table: Array) -> tuple[Array, Array]:
        count = len(self.moving)
        curvature, gradient = np.zeros((len(table), count, count)), np.zeros((len(table), count))
        for misfit in self.misfits:
            residuals, slopes = self.slopes(misfit, table)
            curvature += np.einsum("rpn,rqn->rpq", slopes, slopes)
            gradient += np.einsum("rpn,rn->rp", slopes, residuals)
        return curvature, gradient

    def _stepped(self, table: Array, curvature: Array, gradient: Array, damping: Array) -> Array:
        moving = self.moving
        stiffness = damping * np.einsum("rpp->r", curvature) / len(moving) + 1e-200
        step = -np.linalg.solve(curvature + stiffness[:, None, None] * np.eye(len(moving)), gradient[..., None])[..., 0]
        step /= np.maximum(abs(step).max(axis=1, keepdims=True) / LONGEST_STEP, 1)
        moved = table.copy()
        moved[:, moving] += step * natural_scales(table)[:, moving]
        return self.bounded(np.where(POSITIVE, np.maximum(moved, table / 4), moved))

    def _batches(self, misfit: Misfit, table: Array) -> list[Array]:
        rows = max(1, BATCH // max(misfit.size, 1000))
        return [self._residuals(misfit, table[start : start + rows]) for start in range(0, len(table), rows)]

    def _residuals(self, misfit: Misfit, table: Array) -> Array:
        """NaN for a row that the solver declines, as for energies too far above the drive's."""
        self.tick()
        try:
            return misfit.residuals(table)
        except ParameterError:
            if len(table) == 1:
                return np.full((1, misfit.size), np.nan)
        return np.concatenate([self._residuals(misfit, half) for half in np.array_split(table, 2)])
