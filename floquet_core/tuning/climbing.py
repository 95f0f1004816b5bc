"""Climbing to the longest T2* on a surface of modes, from many starts at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..checks import Array
from .surface import Modes, Surface

ALL_CLIMB = 20  # generations before the first climber drops out


class Effort(NamedTuple):
    starts: int  # of the sample
    cells: int  # along each field; the best mode of each cell is kept
    climbers: int
    offspring: int  # of a climber in each generation
    generations: int
    seconds: float  # of one core, with energies near Ω


class Rating(NamedTuple):
    """ln T2*, and by how much the separation falls short."""

    value: Array
    shortfall: Array

    def merit(self, strictness: float = 10.0) -> Array:
        return self.value - strictness * self.shortfall


def climb(
    surface: Surface, starts: Modes, rate: Callable[[Modes], Rating], effort: Effort, report: Callable[[float], None]
) -> tuple[Modes, Array]:
    """The best separated mode that each start leads to, and its ln T2*: −∞ if it finds none.

    T2* has ridges, and its peaks lie on bounds, so this is an evolution strategy that learns each climber's covariance.
    """
    (count, size), brood = starts.places.shape, effort.offspring
    random = np.random.default_rng(0)
    rating = rate(starts)
    best, best_value = starts.places.copy(), np.where(rating.shortfall == 0, rating.value, -np.inf)
    leader, leader_rating = starts.places.copy(), np.array(rating)
    covariance = np.tile(np.eye(size) * (0.5 / effort.cells) ** 2, (count, 1, 1))
    weights = np.log(brood // 3 + 1) - np.log(np.arange(1, brood // 3 + 1))
    weights /= weights.sum()
    for generation in range(effort.generations):
        strictness = 10 * 100 ** min(1, 3 * generation / effort.generations)
        # All climb at first. Then the lowest drop out, and leave the time to the few that may win.
        ranking = np.argsort(-Rating(*leader_rating).merit(strictness), kind="stable")
        ranking = ranking[: max(8, round(count * 0.93 ** (generation - ALL_CLIMB)))]
        active = ranking[np.trace(covariance[ranking], axis1=1, axis2=2) > 1e-10]
        if not len(active):
            break
        shapes = np.linalg.cholesky(covariance[active] + 1e-16 * np.eye(size))
        tries = leader[active, None] + random.standard_normal((len(active), brood, size)) @ shapes.mT
        young, arrived = surface.project(Modes(tries.reshape(-1, size), starts.pairs[active].repeat(brood)))
        ratings = np.array(rate(young))
        ratings[0, ~arrived] = -np.inf
        places, ratings = young.places.reshape(tries.shape), ratings.reshape(2, len(active), brood)

        values, rows = np.where(ratings[1] == 0, ratings[0], -np.inf), np.arange(len(active))
        top = values.argmax(axis=1)
        better = values[rows, top] > best_value[active]
        best[active[better]], best_value[active[better]] = places[rows, top][better], values[rows, top][better]

        merits = Rating(*ratings).merit(strictness)
        ranks = np.argsort(-merits, axis=1, kind="stable")[:, : len(weights)]
        moves = places[rows[:, None], ranks] - leader[active, None]
        gained = merits[rows, ranks[:, 0]] > Rating(*leader_rating[:, active]).merit(strictness)
        learnt = 0.6 * covariance[active] + 0.4 * (moves.mT * weights) @ moves
        covariance[active] = learnt * np.where(gained, 1.3, 0.4)[:, None, None]
        leader[active[gained]] += moves[gained, 0]
        leader_rating[:, active[gained]] = ratings[:, rows, ranks[:, 0]][:, gained]
        report(1 - 0.96 ** (generation + 1))
    return Modes(best, starts.pairs), best_value
