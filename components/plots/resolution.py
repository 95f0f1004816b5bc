"""Where the phases turn so fast that a grid would draw false lines, and the grey that marks such a place."""

import math
from collections.abc import Mapping

import numpy as np

import floquet_core as fc
from floquet_core._support import Array, phase_steps

from ..drawing.layers import Axis, Band, Curve, Layer, Shade
from ..state.parameters import Span

MOST_RADIANS = 2.0  # in one cell; lines lie about π apart
MOST_STRETCH, MOST_POINTS = 1.8, 400  # of an axis that needs more points than were asked for
FEW = np.linspace(0, 1, 9)
OPACITY = 0.45
KEY = Curve([], [], "faint", "unresolved", width=8, opacity=OPACITY)


def unresolved(dots: fc.DoubleDot, axes: Mapping[str, Array], most: float = MOST_RADIANS) -> Array:
    """Where the even grid of one or two fields is too coarse. `dots` gives the other fields, and `axes` broadcast."""
    cells = {field: float(values.flat[1] - values.flat[0]) for field, values in axes.items()}
    return phase_steps(dots, cells, **axes) > most


def resolving_grid(dots: fc.DoubleDot, spans: Mapping[str, Span], points: int) -> tuple[Array, Array, Array]:
    """x, y and what they leave `unresolved`. An axis has `points`, or more if its lines lie close together."""
    (x, (left, right)), (y, (bottom, top)) = spans.items()
    few = {x: left + (right - left) * FEW, y: bottom + (top - bottom) * FEW[:, None]}
    steps = [
        phase_steps(dots, {field: (high - low) / (points - 1)}, **few).max() for field, (low, high) in spans.items()
    ]
    needs = [step / (0.9 * MOST_RADIANS) for step in steps]
    xs, ys = (
        np.linspace(*span, max(points, min(math.ceil(points * min(need, MOST_STRETCH)), MOST_POINTS)))
        for span, need in zip(spans.values(), needs, strict=True)
    )
    if all(points * need <= len(axis) for need, axis in zip(needs, (xs, ys), strict=True)):
        return xs, ys, np.zeros((len(ys), len(xs)), bool)
    return xs, ys, unresolved(dots, {x: xs, y: ys[:, None]})


def veil(xs: Array, ys: Array, hidden: Array) -> list[Layer]:
    """Grey over the `hidden` part of a map."""
    return [Shade(xs, ys, hidden, (0, 1), [(0, "faint", 0), (1, "faint", OPACITY)]), KEY] if hidden.any() else []


def veiled(xs: Array, hidden: Array, y: Axis) -> list[Layer]:
    """Grey over the `hidden` stretches of a curve's plot."""
    if not hidden.any():
        return []
    edges = np.flatnonzero(np.diff(hidden, prepend=False, append=False)).reshape(-1, 2).clip(max=len(xs) - 1)
    low, high = (np.full(2, end) for end in y.ends)
    return [*(Band(xs[pair], low, high, "faint", OPACITY) for pair in edges), KEY]
