"""The orange and blue map of both gaps over a plane, which several views draw."""

from collections.abc import Callable
from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import CLOSED, Array

from ..drawing.layers import Axis, Curve, Layer, Shade, Stroke, Text, contours, outline
from ..state.parameters import GAP_SYMBOLS, KINDS, Span
from ..state.state import State
from .panels import Data, Detail, Job, Plot, Point, parameter_axis

STROKES: dict[str, Stroke] = {"zero": "solid", "pi": "dash"}  # 0 and π differ by more than colour
FADE = np.linspace(0, 1, 11) ** 1.5
WIDTHS = 5  # of the shading, after which it is gone


def gap_map(point: Point, x: str, y: str, x_span: Span, y_span: Span, points: int) -> Data:
    """Both gaps over the plane of the fields x and y."""
    xs, ys = np.linspace(*x_span, points), np.linspace(*y_span, points)[:, None]
    zero, pi = fc.signed_gaps(fc.DoubleDot(**point, **{x: xs, y: ys}))
    return {x: xs, y: ys, "gap_zero": abs(zero), "gap_pi": abs(pi), "_below_zero": zero < 0, "_below_pi": pi < 0}


def plane_axes(x: str, y: str) -> Callable[[State], tuple[Axis, Axis]]:
    """The axes that the settings `x` and `y` choose."""
    return lambda state: (parameter_axis(state, state[x]), parameter_axis(state, state[y]))


def plane_job(recipe: Callable[..., Data], state: State, x: Axis, y: Axis, points: int, **more: Any) -> Job:
    point = state.point(x.sets, y.sets)
    return Job(recipe, point=point, x=x.sets, y=y.sets, x_span=x.ends, y_span=y.ends, points=points, **more)


def gap_shade(
    kind: str, xs: Array, ys: Array, gap: Array, width: float, hover: dict[str, Array], most: float = 1.0
) -> Shade:
    """Opacity exp(−δ/width)."""
    stops = [(float(at), kind, most * float(np.exp(-WIDTHS * at)) * (at < 1)) for at in FADE]
    return Shade(xs, ys, gap, (0, WIDTHS * width), stops, GAP_SYMBOLS[kind], "rad", hover)


def zero_lines(xs: Array, ys: Array, signed: Array) -> list[Array]:
    """Where a signed gap vanishes; none if it does everywhere, since its sign is then rounding noise."""
    return contours(xs, ys, signed) if abs(signed).max() > CLOSED else []


def _layers(state: State, x: Axis, y: Axis, data: Data, exact: bool) -> list[Layer]:
    xs, ys = data[x.sets], data[y.sets]
    both = {f"{GAP_SYMBOLS[kind]} (rad)": data[f"gap_{kind}"] for kind in KINDS}
    layers: list[Layer] = [
        gap_shade(kind, xs, ys, data[f"gap_{kind}"], state["shading"], both if kind == "pi" else {}) for kind in KINDS
    ]
    for kind, symbol in KINDS.items():
        lines = zero_lines(xs, ys, np.where(data[f"_below_{kind}"], -1, 1) * data[f"gap_{kind}"])
        if exact:
            layers.append(Curve(*outline(lines), f"{kind}-ink", f"{symbol} mode", STROKES[kind], 1.1, hover=False))
        else:
            other = data["gap_pi" if kind == "zero" else "gap_zero"]
            longest = [line for line in sorted(lines, key=len)[-3:] if len(line) > len(xs) / 4]
            spots = [_clearest(line, x, y, other) for line in longest]
            room = 0.1 * np.ptp([x.ends, y.ends], axis=1)
            spots = [
                at for i, at in enumerate(spots) if all((abs(at - later) > room).any() for later in spots[i + 1 :])
            ]
            layers.append(Text([at[0] for at in spots], [at[1] for at in spots], symbol, f"{kind}-ink"))
    return layers + _approximation(state, x, y)


def _clearest(line: Array, x: Axis, y: Axis, other_gap: Array) -> Array:
    """The place on `line` for its label: far from the other kind's lines, and from the frame."""
    along = (line - [x.ends[0], y.ends[0]]) / [np.ptp(x.ends), np.ptp(y.ends)]
    column, row = (along * (len(other_gap) - 1)).round().astype(int).T
    return np.asarray(line[(other_gap[row, column] * np.minimum(along, 1 - along).min(axis=1).clip(0, 0.15)).argmax()])


def _approximation(state: State, x: Axis, y: Axis) -> list[Layer]:
    """abs(λ̃) = abs(Δ̃) marks a 0 mode only if one level is 0, and holds for A0 ≲ Ω."""
    point = state.point(x.sets, y.sets)
    if state["effective"] == "none":
        return []
    if 0 not in (point.get("mu1"), point.get("mu2")):
        return [Curve([], [], "faint", "|λ̃| = |Δ̃| needs μ₁ or μ₂ = 0", "dot")]
    xs, ys = np.linspace(*x.ends, 121), np.linspace(*y.ends, 121)[:, None]
    dots = fc.DoubleDot(**point, **{x.sets: xs, y.sets: ys})
    hopping, pairing = fc.effective_couplings(dots, state["effective"])
    applies = abs(dots.amplitude) * np.maximum(1, abs(dots.amplitude_ratio)) <= dots.omega
    mismatch = abs(hopping) - abs(pairing)
    lines = contours(xs, ys, np.where(applies, mismatch, np.nan)) if abs(mismatch).max() > CLOSED else []
    return [Curve(*outline(lines), "ink", "|λ̃| = |Δ̃|, A₀ ≤ Ω", "dot", 1.8, hover=False)]


def phase_map(
    name: str, title: str, caption: str, axes: tuple[str, str], detail: Detail, exact: Callable[[State], bool]
) -> Plot:
    """A map whose axes the two settings `axes` choose. `exact` says whether to draw the Majorana lines."""
    return Plot(
        name=name,
        title=title,
        caption=caption,
        controls=axes,
        detail=detail,
        axes=plane_axes(*axes),
        job=lambda state, x, y, points: plane_job(gap_map, state, x, y, points),
        layers=lambda state, x, y, data: _layers(state, x, y, data, exact(state)),
        looks=("shading",),
    )
