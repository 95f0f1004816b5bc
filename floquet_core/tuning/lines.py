"""One line of modes in the plane of two fields."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, Kind, ParameterError, whole_number
from ..dots.planes import phase_steps, plane_gaps
from ..model import DoubleDot
from .roots import CLOSED
from .surface import Modes, Surface, checked_surface

LEAST_CELLS, MOST_CELLS = 48, 500  # along each field
CELL_RADIANS = 1.0  # lines lie about π apart
SURVEY = np.linspace(0, 1, 9)


def mode_line(dots: DoubleDot, kind: Kind, points: int = 300, **spans: ArrayLike) -> DoubleDot:
    """Up to `points` modes in order along the line that passes nearest to `dots`, within the spans of two fields.

    The result has shape (n,), and n = 0 if no line crosses the plane. Where a gap is closed all over the plane, the
    line runs along the first field. Each gap is below 1e-6. The spans may turn the phases by up to 500 radians.

    >>> line = mode_line(DoubleDot(omega=3.7), "zero", 3, amplitude=(1.4, 1.6), omega=(1, 6))
    >>> sorted(line.omega.round(2).tolist())
    [3.54, 3.73, 3.92]
    """
    if len(spans) != 2:
        raise ParameterError(f"a line takes the spans of 2 fields, such as omega=(1, 4), not of {len(spans)}")
    surface, points = checked_surface(dots, kind, spans), whole_number("points", points, 2, 1_000_000)
    across, down = (np.linspace(0, 1, cells + 1) for cells in _cells(surface, min(points, MOST_CELLS) // 2))
    x, y = surface.spans
    xs, ys = (getattr(surface.at(np.column_stack([at, at])), name) for name, at in ((x, across), (y, down)))
    gaps, here = getattr(plane_gaps(dots, x, xs, y, ys), kind), surface.place(dots)
    if abs(gaps).min(axis=0).max() < CLOSED:
        places = np.tile(here, (points, 1))
        places[:, list(surface.spans).index(next(iter(spans)))] = np.linspace(0, 1, points)
        return surface.at(places)
    lines = [line for gap in gaps for line in _contours(across, down, gap)]
    if not lines:
        return surface.at(np.empty((0, 2)))
    places = _evenly(min(lines, key=lambda line: _distance(line, here)), points)
    modes, arrived = surface.project(Modes(places, abs(surface.misses(places)).argmin(axis=0)))
    return surface.at(modes.places[arrived])


def _cells(surface: Surface, wanted: int) -> list[int]:
    """How many cells along each field keep neighbouring lines apart."""
    places, counts = np.stack(np.meshgrid(SURVEY, SURVEY), axis=-1), []
    survey = surface.at(places)
    for name, (low, high) in surface.spans.items():
        per_span = survey.omega * math.log(high / low) if name == "omega" else high - low
        radians = MOST_CELLS * float(phase_steps(survey, {name: per_span / MOST_CELLS}).max())
        if radians > MOST_CELLS * CELL_RADIANS:
            raise ParameterError(
                f"the span of {name} turns the phases by {radians:.3g} radians, and the limit is "
                f"{MOST_CELLS * CELL_RADIANS:g}: narrow the span or raise omega"
            )
        counts.append(max(LEAST_CELLS, wanted, math.ceil(radians / CELL_RADIANS)))
    return counts


def _contours(across: Array, down: Array, gap: Array) -> list[Array]:
    from contourpy import contour_generator

    lines = contour_generator(across, down, gap, line_type="Separate").lines(0)
    return [np.asarray(line) for line in lines if np.ptp(np.asarray(line), axis=0).any()]


def _distance(line: Array, place: Array) -> float:
    """From the nearest segment, since the two lines of an interacting pair can lie closer than two vertices."""
    starts, steps = line[:-1], np.diff(line, axis=0)
    along = (((place - starts) * steps).sum(axis=1) / ((steps**2).sum(axis=1) + 1e-300)).clip(0, 1)
    return float(np.hypot(*(starts + along[:, None] * steps - place).T).min())


def _evenly(line: Array, points: int) -> Array:
    lengths = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
    return np.column_stack([np.interp(np.linspace(0, lengths[-1], points), lengths, side) for side in line.T])
