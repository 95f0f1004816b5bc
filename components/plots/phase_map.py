"""The orange and blue map of both gaps over a plane, which several views draw."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import CLOSED, Array

from ..drawing.layers import Axis, Curve, Layer, Shade, Stop, Stroke, Text, contours, outline
from ..state.parameters import GAP_SYMBOLS, KINDS, Span
from ..state.state import State
from .crossings import SEPARATED, gap_picture, stretches
from .panels import Data, Detail, Job, Plot, Point, parameter_axis
from .resolution import veil

STROKES: dict[str, Stroke] = {"zero": "solid", "pi": "dash"}  # 0 and π differ by more than colour
FADE = np.linspace(0, 1, 11) ** 1.5
WIDTHS = 5  # of the shading, after which it is gone
CROSSING = 0.62  # the opacity where a gap closes; full colour is kept for separated Majoranas
DIP = 0.05  # radians
PIXELS = 200  # of a map at rest: its lines are interpolated, so more would only cost time
FAST = 2 * np.pi  # above this Ω the period is below 1/Δ, and δ is small for that reason alone


def gap_map(point: Point, x: str, y: str, x_span: Span, y_span: Span, points: int) -> Data:
    """Both gaps over the plane of the fields x and y."""
    xs, ys = np.linspace(*x_span, points), np.linspace(*y_span, points)[:, None]
    zero, pi = fc.gaps(fc.DoubleDot(**point, **{x: xs, y: ys}))
    return {x: xs, y: ys, "gap_zero": zero, "gap_pi": pi}


def plane_axes(x: str, y: str) -> Callable[[State], tuple[Axis, Axis]]:
    """The axes that the settings `x` and `y` choose."""
    return lambda state: (parameter_axis(state, state[x]), parameter_axis(state, state[y]))


def plane_job(recipe: Callable[..., Data], state: State, x: Axis, y: Axis, points: int, **more: Any) -> Job:
    point = state.point(x.sets, y.sets)
    return Job(recipe, point=point, x=x.sets, y=y.sets, x_span=x.ends, y_span=y.ends, points=points, **more)


@lru_cache(maxsize=16)
def _fading(kind: str, most: float) -> list[Stop]:
    return [(float(at), kind, most * float(np.exp(-WIDTHS * at) * (at < 1))) for at in FADE]


def gap_shade(
    kind: str, xs: Array, ys: Array, gap: Array, width: float, hover: dict[str, Array], most: float = CROSSING
) -> Shade:
    """Opacity `most` × exp(−δ/width)."""
    return Shade(xs, ys, gap, (0, WIDTHS * width), _fading(kind, most), GAP_SYMBOLS[kind], "rad", hover)


def crossing_lines(kind: str, data: Data, x: Axis, y: Axis, thin: bool = True) -> list[Layer]:
    """From a `gap_picture`: the lines on which a gap closes, bold where the Majoranas are separated."""
    vertices, ink, label = data[f"_lines_{kind}"], f"{kind}-ink", f"Majorana {KINDS[kind]}"
    layers: list[Layer] = []
    if (area := data.get(f"_area_{kind}")) is not None:
        xs, ys = (np.linspace(*axis.ends, len(area)) for axis in (x, y))
        layers.append(Shade(xs, ys, area, (SEPARATED - 0.02, SEPARATED + 0.02), [(0, kind, 0), (1, kind, 1)]))
    line = vertices[:, 0], vertices[:, 1]
    if thin:
        layers.append(Curve(*line, ink, "", STROKES[kind], 1, 0.6, hover=False))
    else:  # shading that is narrower than a pixel would break into beads
        layers.append(Curve(*line, kind, width=1.2, opacity=0.4, hover=False))
    return [*layers, Curve(*stretches(vertices, data[f"_separated_{kind}"]), ink, label, STROKES[kind], 3, hover=False)]


def _shades(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs, ys, hidden = data[x.sets], data[y.sets], data["_hidden"]
    gaps = {
        kind: np.where(hidden, np.nan, data[f"gap_{kind}"]) if hidden.any() else data[f"gap_{kind}"] for kind in KINDS
    }
    both = {f"{GAP_SYMBOLS[kind]} (rad)": gap for kind, gap in gaps.items()}
    omega = data.get("omega", np.array(state["omega"]))
    layers: list[Layer] = []
    for kind, gap in gaps.items():
        shade = replace(
            gap_shade(kind, xs, ys, gap, state["shading"], both if kind == "pi" else {}), column=f"gap_{kind}"
        )
        if omega.max() > FAST:  # the colour then follows the splitting δ/T
            formula = f"{shade.column} * np.maximum(1, {'omega' if omega.ndim else omega} / {FAST})"
            label = f"{shade.label} max(1, 1/TΔ)"
            shade = replace(shade, z=gap * np.maximum(1, omega / FAST), label=label, unit="", column=formula)
        layers.append(shade)
    return layers + veil(xs, ys, hidden)


def _layers(state: State, x: Axis, y: Axis, data: Data, exact: bool) -> list[Layer]:
    layers = _shades(state, x, y, data)
    for kind in KINDS:
        layers += crossing_lines(kind, data, x, y, thin=exact)
    if exact:
        layers.append(Curve([], [], "muted", "overlapping", width=1))
    else:
        layers += [_names(kind, x, y, data) for kind in KINDS]
    return layers + _approximation(state, x, y)


def _names(kind: str, x: Axis, y: Axis, data: Data) -> Text:
    """“0” or “π” on the three longest lines."""
    vertices, other = data[f"_lines_{kind}"], data["gap_pi" if kind == "zero" else "gap_zero"]
    ends = np.flatnonzero(np.isnan(vertices[:, 0]))
    lines = [vertices[start:end] for start, end in zip(np.r_[0, ends + 1], ends, strict=False)]
    spots = [_clearest(line, x, y, other) for line in sorted(lines, key=len)[-3:] if len(line) > len(other) / 4]
    room = 0.1 * np.ptp([x.ends, y.ends], axis=1)
    spots = [at for i, at in enumerate(spots) if all((abs(at - later) > room).any() for later in spots[i + 1 :])]
    return Text([at[0] for at in spots], [at[1] for at in spots], KINDS[kind], f"{kind}-ink")


def _clearest(line: Array, x: Axis, y: Axis, other_gap: Array) -> Array:
    """The place on `line` for its label: far from the other kind's lines, and from the frame."""
    (left, right), (bottom, top) = x.ends, y.ends
    along = (line - [left, bottom]) / [right - left, top - bottom]
    column, row = (along * (np.array(other_gap.shape[::-1]) - 1)).round().astype(int).T
    return np.asarray(line[(other_gap[row, column] * np.minimum(along, 1 - along).min(axis=1).clip(0, 0.15)).argmax()])


def _approximation(state: State, x: Axis, y: Axis) -> list[Layer]:
    """abs(λ̃) = abs(Δ̃) marks a 0 mode only if one level and U are 0, and holds for A0 ≲ Ω."""
    if state["effective"] == "none":
        return []
    point = state.point(x.sets, y.sets)
    if 0 not in (point.get("mu1"), point.get("mu2")):
        return [Curve([], [], "faint", "|λ̃| = |Δ̃| needs μ₁ or μ₂ = 0", "dot")]
    if point.get("interaction") != 0:
        return [Curve([], [], "faint", "|λ̃| = |Δ̃| needs U = 0", "dot")]
    xs, ys = np.linspace(*x.ends, 121), np.linspace(*y.ends, 121)[:, None]
    dots = fc.DoubleDot(**point, **{x.sets: xs, y.sets: ys})
    hopping, pairing = fc.effective_couplings(dots, state["effective"])
    applies = abs(dots.amplitude) * np.maximum(1, abs(dots.amplitude_ratio)) <= dots.omega
    mismatch = abs(hopping) - abs(pairing)
    lines = contours(xs, ys, np.where(applies, mismatch, np.nan)) if abs(mismatch).max() > CLOSED else []
    return [Curve(*outline(lines), "ink", "|λ̃| = |Δ̃|, A₀ ≤ Ω", "dot", 1.8, hover=False)]


def _caption(usual: str, state: State, data: Data) -> str:
    if data["_hidden"].any():
        return "In the grey part the lines lie too close together to draw: zoom in there."
    for kind in KINDS:
        if f"_area_{kind}" in data:
            return f"{GAP_SYMBOLS[kind]} is closed all over this plane; full colour marks separated Majoranas."
    if not any(len(data[f"_lines_{kind}"]) for kind in KINDS):
        if min(data[f"gap_{kind}"].min() for kind in KINDS) < DIP:  # as where a sector is itself degenerate
            return "A gap dips towards 0 where the colour is deep, but no band passes through."
        return "No line of crossings runs through this plane: try other axes, or a wider range."
    if not any(data[f"_separated_{kind}"].any() for kind in KINDS):
        return f"Gaps close on the lines, but no stretch has separated Majoranas (S ≥ {SEPARATED})."
    return usual


def phase_map(
    name: str, title: str, caption: str, axes: tuple[str, str], detail: Detail, exact: Callable[[State], bool]
) -> Plot:
    """A map whose axes the two settings `axes` choose. `exact` says whether to draw every line on which a gap closes.

    The `caption` is for a plane with separated Majoranas.
    """
    return Plot(
        name=name,
        title=title,
        caption=partial(_caption, caption),
        controls=axes,
        detail=detail,
        axes=plane_axes(*axes),
        job=lambda state, x, y, points: plane_job(
            gap_picture, state, x, y, PIXELS if points == detail.rest else points
        ),
        exact=partial(plane_job, gap_map),
        layers=lambda state, x, y, data: _layers(state, x, y, data, exact(state)),
        looks=("shading",),
    )
