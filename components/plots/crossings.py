"""Where the gaps close on a plane, and on which stretches the Majoranas are separated."""

import numpy as np
from numpy.typing import ArrayLike

import floquet_core as fc
from floquet_core._support import CLOSED, KINDS, Array, Kind, plane_gaps

from ..drawing.layers import contours
from ..state.parameters import Span
from .panels import Data, Point
from .resolution import resolving_grid

SEPARATED = 0.8  # the least S, on both dots, of a Majorana
ACCURACY = 1e-5  # of S; the default device at its undriven best has S = 0.8 exactly, and rounding must not decide
STRIDE, MOST_SAMPLES = 4, 1500  # S is computed at every few vertices of a line
AREA_POINTS = 49


def is_separated(separation: ArrayLike) -> Array:
    return np.asarray(np.greater_equal(separation, SEPARATED - ACCURACY))


def least_separation(dots: fc.DoubleDot, kind: Kind) -> Array:
    """S on the worse dot, and 0 where it is undefined."""
    return np.asarray(np.fmax(fc.separation(dots, kind).min(axis=-1), 0))


def gap_picture(point: Point, x: str, y: str, x_span: Span, y_span: Span, points: int) -> Data:
    """Both gaps, their `_lines` with NaN between them, and which vertices are `_separated`.

    A gap that is closed everywhere has no lines, and its `_area` holds S on a coarse grid instead.
    """
    dots = fc.DoubleDot(**point)
    xs, ys, hidden = resolving_grid(dots, {x: x_span, y: y_span}, points)
    signed = plane_gaps(dots, x, xs, y, ys)
    data = {x: xs, y: ys[:, None], "_hidden": hidden}
    for kind, branches in zip(KINDS, signed, strict=True):
        gap = data[f"gap_{kind}"] = abs(branches.astype(np.float32)).min(axis=0)
        closed = gap.max() < CLOSED  # its sign is then rounding noise
        visible = np.where(hidden, np.nan, branches) if hidden.any() else branches
        lines = [] if closed else [line for branch in visible for line in contours(xs, ys, branch)]
        data[f"_lines_{kind}"], data[f"_separated_{kind}"] = _graded(dots, (x, y), lines, kind)
        if closed:
            across, down = (np.linspace(*span, AREA_POINTS) for span in (x_span, y_span))
            data[f"_area_{kind}"] = least_separation(dots.replace(**{x: across, y: down[:, None]}), kind)
    return data


def _graded(dots: fc.DoubleDot, fields: tuple[str, str], lines: list[Array], kind: Kind) -> tuple[Array, Array]:
    if not lines:
        return np.empty((0, 2)), np.empty(0, bool)
    gap = np.full((1, 2), np.nan)
    vertices = np.concatenate([piece for line in lines for piece in (line, gap)])
    breaks = np.isnan(vertices[:, 0])
    sampled = np.zeros(len(vertices), bool)
    sampled[1:] = breaks[:-1]  # both ends of each line
    sampled[:-1] |= breaks[1:]
    sampled[:: max(STRIDE, len(vertices) // MOST_SAMPLES)] = True
    at = np.flatnonzero(sampled & ~breaks)
    separation = least_separation(dots.replace(**dict(zip(fields, vertices[at].T, strict=True))), kind)
    return vertices, is_separated(np.interp(np.arange(len(vertices)), at, separation)) & ~breaks


def stretches(vertices: Array, kept: Array) -> tuple[Array, Array]:
    """The x and y of the `kept` vertices, with one NaN in each break."""
    x, y = np.where(kept[:, None], vertices, np.nan)[kept | np.roll(kept, 1)].T
    return x, y
