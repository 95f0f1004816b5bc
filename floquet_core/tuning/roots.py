"""Majorana points along one parameter."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..checks import KINDS, Array, Kind, ParameterError, interval, one_of
from ..dots.gaps import Gaps, branch_phases, distances, gaps_between
from ..dots.sectors import FINE, MAX_RATIO, sector_phases
from ..model import FIELDS, DoubleDot, energy_bound, interacts, require_point, require_ratio

CLOSED = 1e-8  # a smaller gap counts as a Majorana point
MAX_RADIANS = 5000
SAMPLES_PER_RADIAN = 24
ZOOM = np.linspace(0, 1, 33)
PIECES = 8  # of a cell that is divided
MOST_DIVIDED = 20_000  # cells in one round; with more, a phase is flat there and hides nothing
FLAT = 1e-9  # a turn that is this much smaller than its height is rounding noise

Function: TypeAlias = Callable[[Array], Array]


class Majoranas(NamedTuple):
    """The ascending roots of each gap, and the kinds that are closed `everywhere` (these list no roots)."""

    zero: Array
    pi: Array
    everywhere: tuple[Kind, ...]


def find_majoranas(dots: DoubleDot, parameter: str, span: ArrayLike) -> Majoranas:
    """Every value of the field `parameter` in the closed `span` at which a gap vanishes.

    Close pairs are told apart, and a gap that only touches 0 (below 1e-8) gives one root.
    The span may turn the phases by up to 5000 radians, and energies go up to 10,000 Ω.

    >>> find_majoranas(DoubleDot(), "omega", (1, 6)).pi.round(6).tolist()
    [1.574251, 1.595493, 2.870444]
    """
    grid = sample_span(dots, parameter, span, SAMPLES_PER_RADIAN, MAX_RADIANS)

    def dots_at(values: Array) -> DoubleDot:
        return dots.replace(**{parameter: values})

    def gaps_at(values: Array) -> Gaps:
        moved = dots_at(values)
        return gaps_between(moved, *sector_phases(moved, FINE))

    def roots(kind: Kind) -> Array:
        if kind in everywhere:
            return np.empty(0)
        if interacts(dots_at(grid)):
            return _branch_roots(lambda values: distances(branch_phases(dots_at(values), FINE), kind), grid)
        return _roots(
            lambda values: getattr(gaps_at(values), kind),
            lambda values: smooth_gap(gaps_at(values), kind),
            grid,
            smooth_gap(sampled, kind),
        )

    sampled = gaps_at(grid)
    everywhere = tuple(kind for kind in KINDS if abs(getattr(sampled, kind)).max() < CLOSED)
    return Majoranas(roots("zero"), roots("pi"), everywhere)


def sample_span(dots: DoubleDot, parameter: str, span: ArrayLike, per_radian: float, most_radians: float) -> Array:
    """Ascending values over `span`, `per_radian` of them for each radian that a phase can turn."""
    require_point(dots)
    one_of("parameter", parameter, FIELDS)
    low, high = interval("span", span)
    require_ratio(dots.replace(**{parameter: [low, high]}), MAX_RATIO)
    drive = abs(dots.amplitude)
    rates = {"amplitude": 1 + abs(dots.amplitude_ratio), "amplitude_ratio": drive}
    rates["theta"] = drive * abs(dots.amplitude_ratio) + dots.omega / 10
    if parameter == "omega":
        radians = energy_bound(dots) * 2 * np.pi * (1 / low - 1 / high)
    else:
        radians = rates.get(parameter, 1) * dots.period * (high - low)
    if radians > most_radians:
        raise ParameterError(
            f"the span of {parameter} turns the phases by {radians:.3g} radians, and the limit is {most_radians:g}: "
            "narrow the span or raise omega"
        )
    count = math.ceil(per_radian * (16 + radians))
    # The phases are smooth in T rather than in Ω.
    grid = 1 / np.linspace(1 / low, 1 / high, count) if parameter == "omega" else np.linspace(low, high, count)
    grid[[0, -1]] = low, high
    return np.unique(grid.clip(low, high))


def smooth_gap(signed: Gaps, kind: Kind) -> Array:
    """(cos φo ∓ cos φe)/2, up to a sign: the signed gap's roots and sign, without its cusps."""
    own, other = signed if kind == "zero" else signed[::-1]
    return np.asarray(np.sin(own / 2) * np.cos(other / 2))


def refined(phases_at: Function, grid: Array, rounds: int) -> tuple[Array, Array]:
    """A grid of `sample_span`, finer wherever one of the phases (rows, values) could reach 0 in a cell; and the phases.

    A cusp can hide between two samples, but no phase outruns the bound by which they were spaced.
    """
    phases, reach = phases_at(grid), np.full(len(grid), 1.5 / SAMPLES_PER_RADIAN)
    for _ in range(rounds):
        cells = np.flatnonzero((abs(phases[:, :-1]) + abs(phases[:, 1:])).min(axis=0) < reach[:-1])
        if not 0 < len(cells) <= MOST_DIVIDED:
            break
        added = (grid[cells, None] + np.diff(grid)[cells, None] * np.arange(1, PIECES) / PIECES).ravel()
        reach[cells] /= PIECES
        before = np.repeat(cells, PIECES - 1)
        grid, reach = np.insert(grid, before + 1, added), np.insert(reach, before + 1, reach[before])
        phases = np.insert(phases, before + 1, phases_at(added), axis=1)
    return grid, phases


def _branch_roots(branches_at: Function, grid: Array) -> Array:
    """The roots of each branch apart, since those of two branches are as close as U is small."""
    widest = np.diff(grid).max()
    grid, heights = refined(branches_at, grid, 2)
    found = []
    for index, branch_heights in enumerate(heights):

        def branch(values: Array, index: int = index) -> Array:
            return np.asarray(branches_at(values)[index])

        found.append(_roots(branch, branch, grid, branch_heights))
    roots = np.sort(np.concatenate(found))
    # Two branches that meet at the mode are one root.
    same = (abs(branches_at((roots[:-1] + roots[1:]) / 2)).min(axis=0) < CLOSED) & (np.diff(roots) < widest / PIECES)
    return np.delete(roots, np.flatnonzero(same) + 1)


def _roots(gap: Function, smooth: Function, grid: Array, heights: Array) -> Array:
    """Cut the span at every extremum of `smooth`, so that each piece holds at most one root.

    It has the roots and the sign of `gap`, and these `heights` on the grid.
    """
    changes = np.diff(heights)
    rising = changes > 0
    turns = np.flatnonzero((rising[1:] != rising[:-1]) & (abs(np.diff(changes)) > FLAT * abs(heights[1:-1]))) + 1
    # An extremum inside the first or last cell shows no turn on the grid.
    low, high = grid[np.r_[0, turns - 1, -2]], grid[np.r_[1, turns + 1, -1]]
    signs = np.r_[np.sign(heights[0]), np.where(rising[turns], 1, -1), np.sign(heights[-1])]
    near = abs(heights[np.r_[0, turns, -1]]) < 0.01  # the others cannot reach 0 within a cell
    nodes = np.r_[grid[[0, -1]], grid[turns[~near[1:-1]]], _minima(smooth, low[near], high[near], signs[near])]
    nodes = np.unique(nodes)

    gaps = gap(nodes)
    closed = abs(gaps) < CLOSED
    crossing = (gaps[:-1] * gaps[1:] < 0) & ~closed[:-1] & ~closed[1:]
    crossings = first_crossings(smooth, nodes[:-1][crossing], nodes[1:][crossing])
    # Neighbouring closed nodes are one root, seen through rounding noise.
    runs = np.split(np.flatnonzero(closed), np.flatnonzero(np.diff(np.flatnonzero(closed)) > 1) + 1)
    touches = [nodes[run[abs(gaps[run]).argmin()]] for run in runs if len(run)]
    return np.sort(np.r_[crossings, touches])


def _zoom(low: Array, high: Array) -> Array:
    grid = low[:, None] + (high - low)[:, None] * ZOOM
    grid[:, -1] = high
    return np.asarray(grid)


def _minima(function: Function, low: Array, high: Array, signs: Array) -> Array:
    """Where signs × function is least in each bracket."""
    rows = np.arange(len(low))
    for _ in range(9 if len(low) else 0):
        grid = _zoom(low, high)
        best = (signs[:, None] * function(grid)).argmin(axis=1)
        low, high = grid[rows, np.maximum(best - 1, 0)], grid[rows, np.minimum(best + 1, len(ZOOM) - 1)]
    return (low + high) / 2


def first_crossings(function: Function, start: Array, end: Array) -> Array:
    """The sign change of `function` nearest to `start` in each bracket. All brackets narrow in one call a round."""
    if not len(start):
        return start
    rows = np.arange(len(start))
    for _ in range(10):
        grid = _zoom(start, end)
        values = function(grid)
        after = np.maximum(((values > 0) != (values[:, :1] > 0)).argmax(axis=1), 1)
        start, end = grid[rows, after - 1], grid[rows, after]
        first, second = abs(values[rows, after - 1]), abs(values[rows, after])
        # The secant then has an error of about the square of this.
        if (first + second < 1e-6).all() and (abs(end - start) < 1e-6 * abs(end)).all():
            break
    return np.asarray(start + (end - start) * first / np.maximum(first + second, 1e-300))
