"""Where the phases turn so fast that a grid would draw false lines, and the grey that marks such a place."""

from collections.abc import Mapping

import numpy as np

import floquet_core as fc
from floquet_core._support import Array, phase_steps

from ..drawing.layers import Axis, Band, Curve, Layer, Shade

MOST_RADIANS = 2.0  # in one cell; lines lie about π apart
FEW = np.linspace(0, 1, 9)
OPACITY = 0.45
KEY = Curve([], [], "faint", "unresolved", width=8, opacity=OPACITY)


def unresolved(dots: fc.DoubleDot, axes: Mapping[str, Array], most: float = MOST_RADIANS) -> Array:
    """Where the even grid of one or two fields is too coarse. `dots` gives the other fields, and `axes` broadcast."""
    cells = {field: float(values.flat[1] - values.flat[0]) for field, values in axes.items()}
    # Most planes are resolved everywhere, which a few points show.
    few = {field: v.flat[0] + (v.flat[-1] - v.flat[0]) * FEW.reshape(-1, *v.shape[1:]) for field, v in axes.items()}
    if phase_steps(dots, cells, **few).max() < 0.95 * most:
        return np.zeros(np.broadcast(*axes.values()).shape, bool)
    return phase_steps(dots, cells, **axes) > most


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
