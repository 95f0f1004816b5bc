"""The gaps over a plane, for a picture: from a few points where that is exact enough, and with a test for aliasing.

cos φe and cos φo are entire functions of T and of every other field, so a Chebyshev series converges to them quickly.
"""

import copy
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from ..checks import Array
from ..model import DoubleDot, interacts
from .gaps import Gaps, branch_gaps, branches_between, centre_phase, distances, gaps_between
from .sectors import sector_phases, sectors

LAST_TERM = 1e-9  # arccos turns this into 5e-5 at its worst, where a sector is degenerate
SHALLOW = 0.05  # radians; a picture of smaller gaps would show that error
MOST_NODES = 104
SURVEY = np.linspace(-1, 1, 9)
SERIAL_PRODUCT = 200_000  # multiplications; for more, BLAS wakes threads, which then spin


def turning(dots: DoubleDot) -> tuple[Any, ...]:
    """Bounds on the radians that each sector turns in a period, from its r.m.s. energy, and UT/2."""
    turns = (2 * np.pi * np.sqrt(coupling**2 + bias**2 / 4 + drive**2 / 8) for coupling, bias, drive in sectors(dots))
    return *turns, centre_phase(dots)


def phase_steps(dots: DoubleDot, steps: Mapping[str, float], **at: Any) -> Array:
    """About how many radians a gap can move while any one field rises by its step. `at` replaces fields of `dots`."""
    dots = _unchecked(dots, at)
    before, most = turning(dots), np.zeros(dots.shape)
    for field, step in steps.items():
        after = turning(_unchecked(dots, {field: getattr(dots, field) + step}))
        most = np.maximum(most, sum(abs(end - start) for start, end in zip(before, after, strict=True)))
    return most


def _unchecked(dots: DoubleDot, fields: Mapping[str, Any]) -> DoubleDot:
    """`dots.replace`, whose checks would cost more than the estimates here."""
    moved = copy.copy(dots)
    vars(moved).update(fields)
    return moved


def plane_gaps(dots: DoubleDot, x: str, xs: Array, y: str, ys: Array) -> Gaps:
    """`branch_gaps` to 5e-5, on the grid of the ascending values `xs` and `ys` of two fields: (branches, y, x)."""
    grid = dots.replace(**{x: xs, y: ys[:, None]})
    phases = _interpolated(dots, x, xs, y, ys)
    if phases is None:
        return branch_gaps(grid)
    if interacts(grid):
        branches = branches_between(grid, *phases)
        gaps = Gaps(distances(branches, "zero"), distances(branches, "pi"))
    else:
        gaps = Gaps(*(gap[None] for gap in gaps_between(grid, *phases)))
    deep = all(abs(gap[:, ::8, ::8]).min(axis=0).max() > SHALLOW for gap in gaps)
    return gaps if deep else branch_gaps(grid)


def _interpolated(dots: DoubleDot, x: str, xs: Array, y: str, ys: Array) -> list[Array] | None:
    """φe and φo on the grid; None where the series would save nothing or has not converged."""
    survey = np.empty((2, len(SURVEY), len(SURVEY)))
    survey[0], survey[1], _ = turning(_unchecked(dots, {x: _at(x, xs, SURVEY), y: _at(y, ys, SURVEY)[:, None]}))
    travel = [abs(np.diff(survey, axis=axis)).max() * (len(SURVEY) - 1) for axis in (2, 1)]
    # A series needs half a term for each radian, and θ is itself an angle.
    columns, rows = (
        8 * int(np.ceil((0.6 * radians + 19 + 3 * (field == "theta") * (values[-1] - values[0])) / 8))
        for radians, field, values in zip(travel, (x, y), (xs, ys), strict=True)
    )
    if max(columns, rows) > MOST_NODES or 5 * columns * rows > len(xs) * len(ys):
        return None
    nodes = {x: _at(x, xs, chebyshev.chebpts1(columns)), y: _at(y, ys, chebyshev.chebpts1(rows))[:, None]}
    across, down = _basis(x, xs, columns).T, _basis(y, ys, rows)
    phases = []
    for phase in sector_phases(_unchecked(dots, nodes), 1.5):
        at_nodes = np.cos(np.broadcast_to(phase, (rows, columns)))
        series = _product(_product(_to_series(rows), at_nodes), _to_series(columns).T)
        if max(abs(series[-2:]).max(), abs(series[:, -2:]).max()) > LAST_TERM:
            return None
        cosine = _product(down, _product(series, across))
        phases.append(np.arccos(cosine.clip(-1, 1, out=cosine), out=cosine))
    return phases


def _smooth(field: str, values: Array) -> Array:
    """Between a field and the coordinate in which the phases are smooth, either way."""
    return 1 / values if field == "omega" else values


def _at(field: str, values: Array, positions: Array) -> Array:
    """The field at positions from −1, its first value, to 1, its last."""
    first, last = _smooth(field, values[[0, -1]])
    return _smooth(field, first + (last - first) * (1 + positions) / 2)


def _basis(field: str, values: Array, count: int) -> Array:
    """T_n at each of the values."""
    along = _smooth(field, values)
    angles = np.arccos((2 * (along - along[0]) / (along[-1] - along[0]) - 1).clip(-1, 1))
    turns = np.repeat(np.exp(1j * angles)[:, None], count, axis=1)
    turns[:, 0] = 1
    return np.ascontiguousarray(turns.cumprod(axis=1).real)


@lru_cache(maxsize=MOST_NODES)
def _to_series(count: int) -> Array:
    """From values at the nodes to coefficients, by the discrete orthogonality of the T_n."""
    weights = np.r_[1, np.full(count - 1, 2)] / count
    return np.asarray(chebyshev.chebvander(chebyshev.chebpts1(count), count - 1).T * weights[:, None])


def _product(left: Array, right: Array) -> Array:
    result, rows = np.empty((len(left), right.shape[1])), max(1, SERIAL_PRODUCT // right.size)
    for start in range(0, len(left), rows):
        np.matmul(left[start : start + rows], right, out=result[start : start + rows])
    return result
