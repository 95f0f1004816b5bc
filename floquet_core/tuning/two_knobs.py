"""Tuning two knobs to both modes at once."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, ParameterError, interval
from ..dots.gaps import centre_phase, gaps_between
from ..dots.sectors import FINE, sector_phases
from ..model import DoubleDot, interacts, require_point
from .roots import CLOSED, sample_span


def find_both(dots: DoubleDot, **spans: ArrayLike) -> Array:
    """The points with a 0 and a π mode together, as rows of the two fields whose spans are given.

    There cos φe cos φo cos u = 0 and cos²φe + cos²φo = sin²u, with u = UT/2. Newton's method starts from
    each cell of a grid in which two conditions change sign; where the solutions form a line, the rows
    sample it. Each span may turn the phases by 200 radians.

    >>> find_both(DoubleDot(omega=2.15), mu1=(3.5, 4), mu2=(0.5, 1.5)).round(6).tolist()
    [[3.842558, 1.042446]]
    """
    if len(spans) != 2:
        raise ParameterError(f"find_both takes the spans of two fields, such as omega=(1, 6), not of {len(spans)}")
    require_point(dots)
    # The phases turn fastest with one field where the other is at an end of its span.
    (x, x_span), (y, y_span) = ((name, interval(name, span)) for name, span in spans.items())
    xs = max((sample_span(dots.replace(**{y: end}), x, x_span, 4, 200) for end in y_span), key=len)
    ys = max((sample_span(dots.replace(**{x: end}), y, y_span, 4, 200) for end in x_span), key=len)
    grid = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1)

    def dots_at(points: Array) -> DoubleDot:
        return dots.replace(**{x: points[..., 0], y: points[..., 1]})

    def conditions(family: int, points: Array) -> Array:
        moved = dots_at(points)
        return _conditions(family, moved, *sector_phases(moved, FINE))

    plane = dots_at(grid)
    phases = sector_phases(plane)
    families = range(5 if interacts(plane) else 1)
    found = np.concatenate([_newton(partial(conditions, i), grid, _conditions(i, plane, *phases)) for i in families])
    there = dots_at(found)
    found = found[np.abs(gaps_between(there, *sector_phases(there, FINE))).max(axis=0) < CLOSED / 2]
    low, high = grid[0, 0], grid[-1, -1]
    _, distinct = np.unique(((found - low) / (high - low)).round(6), axis=0, return_index=True)
    return np.asarray(found[distinct])


def _conditions(family: int, dots: DoubleDot, even: Array, odd: Array) -> Array:
    """Two smooth functions, on the last axis, that vanish on one family of solutions. At U = 0 the first holds all."""
    even, odd, centre = np.cos(even), np.cos(odd), centre_phase(dots)
    if family == 4:
        pair = np.cos(centre), even**2 + odd**2 - 1
    else:
        shift = (-1) ** family * np.sin(centre)
        pair = (even, odd - shift) if family < 2 else (even - shift, odd)
    return np.stack([np.broadcast_to(values, dots.shape) for values in pair], axis=-1)


def _newton(conditions: Callable[[Array], Array], grid: Array, values: Array) -> Array:
    """Where Newton's method ends from each cell in which both conditions, with these `values`, change sign."""
    corners = np.stack([values[:-1, :-1], values[1:, :-1], values[:-1, 1:], values[1:, 1:]])
    cells = ((corners.min(axis=0) < CLOSED) & (corners.max(axis=0) > -CLOSED)).all(axis=-1)
    found = ((grid[:-1, :-1] + grid[1:, 1:]) / 2)[cells]
    cell = (grid[1:, 1:] - grid[:-1, :-1])[cells]
    low, high = grid[0, 0], grid[-1, -1]
    for _ in range(12 if len(found) else 0):
        # Differences are taken towards the middle, so that no point leaves the spans.
        step = 1e-5 * cell * np.where(found < (low + high) / 2, 1, -1)
        here, along_x, along_y = conditions(np.stack([found, found + step * [1, 0], found + step * [0, 1]]))
        jacobian = np.stack([along_x - here, along_y - here], axis=-1)
        move = (np.linalg.pinv(jacobian, rcond=1e-6) @ here[..., None])[..., 0] * step
        found = (found - move.clip(-cell, cell)).clip(low, high)
    return np.asarray(found)
