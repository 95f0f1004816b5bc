"""The distance of each point found on a line from the model's nearest line. Far points hardly count."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....checks import Array
from ....model import fold
from .. import forward
from ..noise import correlation_length, spread
from ..parameters import DRIVE, named
from ..scan import Scan
from ..traces import Traces, spread_over
from ..units import energy_per_gigahertz
from .misfit import Quality
from .ridges import Ridges, find_ridges

# Distances are shares of what a scan spans.
ROUGH_REACH = (0.03, 0.015, 0.05)  # by attempt
NEAR = 0.01
OUTLIER = 3.0  # standard deviations, at which a distance counts half
INDEPENDENT = 40  # points at most; more cannot average away that a line is skewed, or pulled by its neighbour
INDEPENDENT_IF_MERGED = 5
MERGING = 2.0  # breadths of a line
PULL = 0.05  # breadths; in simulations, about so far the tails of neighbouring lines move λ and Δ
NUDGE = 1e-3
LEAST_POINTS = 2


@dataclass(frozen=True)
class LineMisfit:
    """`points` are the settings of the `chosen` ridges. One further than `reach` from every line is a stray."""

    scan: Scan
    ridges: Ridges
    chosen: Array
    points: dict[str, Array]
    weights: Array
    reach: float = NEAR

    @classmethod
    def of(cls, scan: Scan) -> "list[LineMisfit]":
        return [
            cls(scan, found, np.arange(len(found.trace)), found.settings(), _trust(found))
            for found in find_ridges(scan)
        ]

    @property
    def driven(self) -> bool:
        return self.scan.lines_against == "bias" and forward.is_driven(self.points)

    @property
    def names(self) -> frozenset[str]:
        names = self.scan.bearing_on("lines") - set(() if self.driven else DRIVE)
        return frozenset(names if self.scan.parity == "odd" else names | {"interaction"})

    @property
    def pull(self) -> float:
        """The error of an energy, in µeV, that no number of points averages away. Only a sweep of the bias gives it."""
        if "bias" not in self.scan.swept or self.size < LEAST_POINTS:
            return 0.0
        return PULL * self._breadth * float(np.ptp(self.ridges.traces.settings["bias"]))

    @property
    def size(self) -> int:
        return len(self.chosen)

    def residuals(self, table: Array) -> Array:
        distances = self._distances(table, self.points) / self.reach
        return self.weights * distances / np.sqrt(1 + distances**2)

    def brightness(self) -> Traces:
        from scipy.ndimage import gaussian_filter1d

        light = np.zeros((1, *self.ridges.traces.shape))
        light[0, self.ridges.trace, np.rint(self.ridges.place).astype(int)] = np.log(self.ridges.strength)
        return replace(self.ridges.traces, signals=gaussian_filter1d(light, self.ridges.width))

    def undriven(self, share: float) -> "LineMisfit | None":
        if not self.driven:
            return self
        drive = abs(self.points["drive"])
        if drive.min() > share * drive.max():
            return None
        part = self._part(np.flatnonzero(drive == drive.min()))
        return replace(part, points={role: values for role, values in part.points.items() if role != "drive"})

    def rough(self, attempt: int) -> "LineMisfit":
        part = self._sampled(100, attempt)
        reach = ROUGH_REACH[attempt % len(ROUGH_REACH)] / (2 if self.driven else 1)
        return replace(part, weights=part.weights / (np.linalg.norm(part.weights) or 1), reach=reach)

    def medium(self) -> "LineMisfit":
        return self._sampled(300)

    def reweighted(self, row: Array) -> "LineMisfit":
        distances = self._distances(row[None], self.points)[0]
        near = np.where(abs(distances) < 2 * self._near, distances, np.nan)
        scatter = max(spread(near), 0.02 / self.ridges.traces.shape[1]) if np.isfinite(near).sum() > 20 else self._near
        merged, breadth = self._on_lines(row, self.points)[1], self._breadth
        if self.scan.lines_against == "bias" and "bias" not in self.scan.swept:  # ±ε, near zero bias
            merged[:], scatter = True, max(scatter, self._near)
        alike = np.full(self.size, max(self._correlated(near), self.size / INDEPENDENT))
        alike[merged] = max(1, merged.sum() / INDEPENDENT_IF_MERGED) * max(1, 0.5 * breadth / scatter) ** 2
        weights = _trust(self.ridges)[self.chosen] / np.sqrt(alike)
        return replace(self, weights=weights, reach=OUTLIER * scatter)

    def quality(self, row: Array) -> Quality:
        if self.size < LEAST_POINTS:
            return Quality(False, 0.0, True)
        on_line, chance = self._on_lines(row, self.points)[0], self._on_lines(row, self._probes(2000))[0].mean()
        share = np.average(on_line, weights=np.log(self.ridges.strength[self.chosen]) - 1)
        explained = float(max(share - chance, 0) / max(1 - chance, 1e-9))
        return Quality(True, explained, explained > 0.95)

    @property
    def _near(self) -> float:
        return max(NEAR, 0.7 * self.ridges.width / self.ridges.traces.shape[1])

    @property
    def _breadth(self) -> float:
        return self.ridges.breadth / self.ridges.traces.shape[1]

    def _on_lines(self, row: Array, points: dict[str, Array]) -> tuple[Array, Array]:
        """Which points lie on a line, and which on two that merge. The brighter of those pulls a point its way."""
        distances = abs(self._to_each_line(row[None], points)[:, 0])
        merged = (distances < MERGING * self._breadth).sum(axis=0) > 1
        return distances.min(axis=0) < np.where(merged, max(self._breadth, self._near), self._near), merged

    def _part(self, kept: Array) -> "LineMisfit":
        points = {role: values[kept] for role, values in self.points.items()}
        return replace(self, chosen=self.chosen[kept], points=points, weights=self.weights[kept])

    def _sampled(self, most: int, seed: int = 0) -> "LineMisfit":
        return self if self.size <= most else self._part(spread_over(self.weights**2, most, seed))

    def _probes(self, count: int) -> dict[str, Array]:
        """Settings from all over the scan."""
        traces = self.ridges.traces
        probes = traces.at(spread_over(np.ones(math.prod(traces.shape)), count))
        return {role: np.broadcast_to(probes.settings[role], probes.shape)[:, 0] for role in self.points}

    def _distances(self, table: Array, points: dict[str, Array]) -> Array:
        distances = self._to_each_line(table, points)
        return np.take_along_axis(distances, abs(distances).argmin(axis=0)[None], axis=0)[0]

    def _to_each_line(self, table: Array, points: dict[str, Array]) -> Array:
        """As (line, row, point)."""
        if not self.size:
            return np.empty((1, len(table), 0))
        values, against = named(table, 1), self.scan.lines_against
        spans = {role: np.ptp(self.ridges.traces.settings[role]) for role in self.scan.swept if role in points}
        distances, period = forward.lines(values, points, against, self.scan.parity)
        if spans.get(against):
            unit = spans[against] * (1 if against == "bias" else energy_per_gigahertz())
        else:  # no axis of energy: to first order, the distance across the picture
            nudged = (points | {role: points[role] + NUDGE * span} for role, span in spans.items())
            moved = (forward.lines(values, near, against, self.scan.parity).distances - distances for near in nudged)
            unit = np.sqrt(sum(change**2 for change in moved)) / NUDGE + 1e-12
        return (distances if period is None else fold(distances, period)) / unit

    def _correlated(self, distances: Array) -> float:
        """From each point and the nearest one in the next trace: a line that is a little off is so all along."""
        trace, place = self.ridges.trace[self.chosen], self.ridges.place[self.chosen]
        if len(trace) < 2:
            return 1.0
        keys, pitch = trace * 3.0 * self.ridges.traces.shape[1] + place, 3.0 * self.ridges.traces.shape[1]
        following = np.searchsorted((keys[1:] + keys[:-1]) / 2, keys + pitch)
        return correlation_length(distances, np.where(trace[following] == trace + 1, distances[following], np.nan))


def _trust(ridges: Ridges) -> Array:
    """A faint point lies less surely where it was found."""
    typical = np.median(ridges.strength) if len(ridges.strength) else 1.0
    return OUTLIER * np.sqrt(np.minimum(ridges.strength / typical, 1))
