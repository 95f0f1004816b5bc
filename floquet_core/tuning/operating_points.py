"""The separated modes that keep their phase longest.

Sample the surface of modes, link neighbours into branches, and climb from every local best.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, Kind, ParameterError, real_number
from ..dots.noise import checked_noise, dephasing
from ..dots.sectors import sectors
from ..dots.separation import separation
from ..kernels import magnus, threads
from ..model import DoubleDot
from .branches import branch_labels, neighbours
from .climbing import Effort, Rating, climb
from .surface import Modes, Surface, checked_surface

EFFORTS = {
    1: Effort(20_000, 1000, 100, 6, 12, 0.1),
    2: Effort(60_000, 150, 100, 8, 40, 0.4),
    3: Effort(200_000, 30, 100, 14, 70, 0.8),
    4: Effort(500_000, 15, 130, 18, 110, 2.2),
    5: Effort(1_000_000, 11, 150, 20, 150, 3.2),
}
REACH = 0.1  # a mode this far short of the separation may still climb to it
MARGIN = 1e-5  # the accuracy of the separation, so that no result falls short of it


@dataclass(frozen=True)
class OperatingPoint:
    """A mode, with its T2* and the separation on both dots."""

    dots: DoubleDot
    time: float
    separation: Array


def operating_points(
    dots: DoubleDot, kind: Kind, noise: Mapping[str, float], min_separation: float = 0.8, **spans: ArrayLike
) -> list[OperatingPoint]:
    """The best mode of each branch within the spans of one to five fields, longest T2* first.

    A mode has a gap below 1e-6 and a `separation` of at least `min_separation` on both dots. A branch is a
    connected stretch of them. `noise` is that of `dephasing`, and fields without a span keep their value.
    The search samples, so it can miss a very small branch, but it gives the same answer every time.
    It lists at most 100 points, for energies up to 1000 Ω.

    >>> best = operating_points(DoubleDot(), "zero", {"mu1": 0.04, "hopping": 0.01}, omega=(1, 4))[0]
    >>> round(best.dots.omega, 5), round(best.time)
    (3.72933, 141)
    """
    if len(spans) not in EFFORTS:
        raise ParameterError(f"the search takes the spans of 1 to 5 fields, such as omega=(1, 4), not of {len(spans)}")
    surface = checked_surface(dots, kind, spans)
    sigmas, least = checked_noise(noise), real_number("min_separation", min_separation, 0)
    if least > 1:
        raise ParameterError(f"min_separation must be at most 1, not {least:g}")
    effort = EFFORTS[len(spans)]

    def rate(modes: Modes) -> Rating:
        separated = surface.separation(modes.places)
        shortfall = (min(least + MARGIN * (least > 0), 1 - 1e-12) - separated).clip(0)
        value, near = np.full(len(separated), -np.inf), shortfall < REACH
        times = dephasing(surface.at(modes.places[near]), kind, **sigmas).time
        value[near] = np.log(np.nan_to_num(times, nan=1e-300, posinf=1e300)) + 1e-7 * separated[near]  # breaks ties
        return Rating(value, shortfall)

    seconds = effort.seconds * _relative_cost(surface)
    stage = threads.Stage(seconds)
    with threads.watched_by(stage):
        blocks: dict[int, Modes] = {}

        def draw(part: slice) -> None:
            blocks[part.start] = surface.sample(np.arange(part.start, part.stop), least - REACH - 0.05)

        threads.run(draw, effort.starts, seconds / 4, least=4000, most=20_000)
        sample = Modes.join(*(blocks[start] for start in sorted(blocks)))
        stage.reach(0.2)
        sample, rating = _thinned(sample, rate(sample), effort.cells)
        stage.reach(0.35)
        starts = _local_bests(surface, sample, rating, least, effort)
        stage.reach(0.4)
        peaks, values = climb(surface, sample.take(starts), rate, effort, lambda done: stage.reach(0.4 + 0.55 * done))
        order = np.argsort(-values, kind="stable")[: np.isfinite(values).sum()]
        peaks = peaks.take(order)
        branches = branch_labels(surface, peaks.join(sample.take(rating.shortfall == 0)), least, effort.cells)
        firsts = np.sort(np.unique(branches[: len(order)], return_index=True)[1])[:100]
        points = [_described(surface.at(place), kind, sigmas) for place in peaks.places[firsts]]
        stage.reach(1.0)
    return sorted(points, key=lambda point: -point.time)


def _described(dots: DoubleDot, kind: Kind, sigmas: dict[str, float]) -> OperatingPoint:
    return OperatingPoint(dots, float(dephasing(dots, kind, **sigmas).time), separation(dots, kind))


def _relative_cost(surface: Surface) -> float:
    """How much longer a point takes than where the energies are near Ω."""
    places = np.random.default_rng(0).random((200, len(surface.spans)))
    return 0.5 + float(sum(np.mean(magnus.steps_needed(*sector)) for sector in sectors(surface.at(places)))) / 50


def _thinned(modes: Modes, rating: Rating, cells: int) -> tuple[Modes, Rating]:
    """The best of each cell and pair, with the separated modes first."""
    order = np.lexsort([-rating.merit(), rating.shortfall > 0])
    order = order[np.isfinite(rating.value[order])]
    indices = (modes.places[order] * cells).astype(np.int64).clip(max=cells - 1)
    keys = 4 * (indices @ cells ** np.arange(indices.shape[1])) + modes.pairs[order]
    kept = order[np.sort(np.unique(keys, return_index=True)[1])]
    return modes.take(kept), Rating(rating.value[kept], rating.shortfall[kept])


def _local_bests(surface: Surface, modes: Modes, rating: Rating, least: float, effort: Effort) -> Array:
    """Where to climb from: the best mode of each branch, and the modes that beat all their neighbours."""
    if not len(modes.pairs):
        return np.zeros(0, int)
    merit, separated = rating.merit(), np.flatnonzero(rating.shortfall == 0)
    labels = branch_labels(surface, modes.take(separated), least, effort.cells)
    leaders = separated[np.sort(np.unique(labels, return_index=True)[1])][: effort.climbers * 3 // 4]
    ones, others = neighbours(modes, effort.cells)
    unbeaten = np.setdiff1d(np.arange(len(merit)), np.concatenate([leaders, ones[merit[others] > merit[ones]]]))
    return np.concatenate([leaders, unbeaten[np.argsort(-merit[unbeaten], kind="stable")]])[: effort.climbers]
