"""Robustness: how each gap opens when the levels drift (the paper's Figs. S1 and S2)."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from dash import html

import floquet_core as fc
from floquet_core._support import KINDS, Array, Kind

from ..drawing.layers import Axis, Curve, Layer, Text, contours, outline
from ..drawing.widgets import remark, table
from ..plots.crossings import gap_picture
from ..plots.panels import Card, Column, Data, Detail, Job, Plot, Point, UnavailableError, View
from ..plots.phase_map import STROKES, crossing_lines, gap_shade
from ..plots.readouts import MODE_GAP, MODE_SPLITTING, has_mode
from ..plots.resolution import veil
from ..state.parameters import FIELDS, GAP_SYMBOLS, Span
from ..state.parameters import KINDS as KIND_SYMBOLS
from ..state.presets import PRESETS
from ..state.state import State
from ..state.units import Unit

REACH = 0.3
TERMS = ("constant", "δμ₁", "δμ₂", "δμ₁δμ₂", "δμ₁²", "δμ₂²")
TERM_NAMES = ("constant", "mu1", "mu2", "mu1*mu2", "mu1^2", "mu2^2")
POWERS = np.array([0, 1, 1, 2, 2, 2.0])
DIRECTIONS = {"μ₁ alone": (1, 0), "μ₂ alone": (0, 1), "together": (1, 1), "opposite": (1, -1)}
NEGLIGIBLE = 1e-5


class Fit(NamedTuple):
    """A fit from a caption of the paper, with one coefficient for each of TERMS."""

    preset: str
    kind: Kind
    terms: tuple[float, ...]


FITS = (
    Fit("figS1a", "zero", (1e-4, 0, 0, 0.96, -0.012, -0.012)),
    Fit("figS1b", "pi", (0, 0, 0, 0.095, -0.64, -0.64)),
    Fit("figS2", "zero", (1e-4, 2.44, 0, -0.093, 0.62, 0.12)),
    Fit("figS2", "pi", (0, 0, -2.43, -0.068, 0, -0.5)),
)


def drift_map(point: Point, x_span: Span, y_span: Span, points: int) -> Data:
    """Both gaps when the two levels drift from the point."""
    xs, ys = np.linspace(*x_span, points), np.linspace(*y_span, points)[:, None]
    dots = fc.DoubleDot(**point)
    zero, pi = fc.gaps(dots.replace(mu1=dots.mu1 + xs, mu2=dots.mu2 + ys))
    return {"delta_mu1": xs, "delta_mu2": ys, "gap_zero": zero, "gap_pi": pi}


def _axes(state: State) -> tuple[Axis, Axis]:
    x, y = (
        Axis(state.unit(key).title(f"δ{FIELDS[key].symbol}"), (-REACH, REACH), state.unit(key).scale, at=0.0)
        for key in ("mu1", "mu2")
    )
    return x, y


def _picture(state: State, x: Axis, y: Axis, points: int) -> Job:
    x_span, y_span = (tuple(end + state[key] for end in axis.ends) for key, axis in (("mu1", x), ("mu2", y)))
    return Job(gap_picture, point=state.point(), x="mu1", y="mu2", x_span=x_span, y_span=y_span, points=points)


def _levels(xs: Array, ys: Array, gap: Array, column: str) -> list[Layer]:
    """Labelled lines of equal gap, which show its shape where there is no colour."""
    low, high = float(gap.min()), float(gap.max())
    if high - low < 1e-4:
        return []
    decade = 10 ** math.floor(math.log10((high - low) / 4))
    step = decade * next(factor for factor in (1, 2, 5, 10) if (high - low) / (factor * decade) <= 5)
    lines: list[Array] = []
    labels: list[Layer] = []
    levels = tuple(round(step * count, 9) for count in range(math.floor(low / step) + 1, math.ceil(high / step)))
    for level in levels:
        if found := contours(xs, ys, gap, level):
            lines += found
            longest = max(found, key=len)
            inside = np.minimum(
                *(np.minimum(at - v.min(), v.max() - at) / np.ptp(v) for at, v in zip(longest.T, (xs, ys), strict=True))
            )
            if inside.max() > 0.04:
                at_x, at_y = longest[abs(inside - 0.2).argmin()]
                labels.append(Text(at_x, at_y, f"{level:.6g}", "muted"))
    curve = Curve(*outline(lines), "muted", "equal gap (rad)", width=1, opacity=0.5, hover=False)
    return [replace(curve, column=column, levels=levels), *labels]


def _map(kind: Kind) -> Plot:
    def layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
        xs, ys = data["mu1"] - state["mu1"], data["mu2"] - state["mu2"]
        gap, hidden = data[f"gap_{kind}"], data["_hidden"]
        hover = {f"{GAP_SYMBOLS[other]} (rad)": data[f"gap_{other}"] for other in KINDS}
        # The colour fades over twice the gap that counts as a mode, and is never stretched to fit.
        width = 2 * min(MODE_GAP, MODE_SPLITTING * state.dots.period)
        shade = gap_shade(kind, xs, ys, np.where(hidden, np.nan, gap) if hidden.any() else gap, width, hover)
        centred = data | {f"_lines_{kind}": data[f"_lines_{kind}"] - [state["mu1"], state["mu2"]]}
        return [
            replace(shade, column=f"gap_{kind}"),
            *(veil(xs, ys, hidden) or _levels(xs, ys, gap, f"gap_{kind}")),
            *crossing_lines(kind, centred, x, y),
            Curve([], [], f"{kind}-ink", "overlapping", STROKES[kind], 1),
        ]

    def caption(state: State, data: Data) -> str:
        symbol, gap = GAP_SYMBOLS[kind], float(getattr(fc.gaps(state.dots), kind))
        if data["_hidden"].any():
            return "In the grey part the lines lie too close together to draw: zoom in there."
        if f"_area_{kind}" in data:
            return f"{symbol} stays closed however the levels drift; full colour marks separated Majoranas."
        if has_mode(gap, state.dots.period):
            return "One line through the point means linear splitting; a cross or a spot, quadratic."
        if len(data[f"_lines_{kind}"]):
            return f"{symbol} is open at this point, and closes if the levels drift onto a coloured line."
        return f"{symbol} is open at this point; its least in this range is {data[f'gap_{kind}'].min():.3g} rad."

    return Plot(
        name=f"drift_{kind}",
        title=f"{GAP_SYMBOLS[kind]} as the levels drift",
        caption=caption,
        detail=Detail(121, 61, 1000),
        axes=_axes,
        job=_picture,
        exact=lambda state, x, y, points: Job(
            drift_map, point=state.point(), x_span=x.ends, y_span=y.ends, points=points
        ),
        layers=layers,
    )


def _paper_fit(state: State, kind: Kind) -> Fit | None:
    for fit in FITS:
        values = PRESETS[fit.preset].values
        if fit.kind == kind and all(
            abs(state[key] - values.get(key, field.default)) < 0.02 for key, field in FIELDS.items()
        ):
            return fit
    return None


def verdict(slope: float, bend: float, scale: float) -> str:
    """From the first and second derivative along a direction; `scale` turns Δ into the unit shown."""
    if abs(slope) > NEGLIGIBLE:
        return f"linear, slope {abs(slope) / scale:.3g}"
    return f"quadratic, {abs(bend) / 2 / scale**2:.3g} δμ²" if abs(bend) > NEGLIGIBLE else "flat to second order"


def _terms(state: State, kind: Kind) -> tuple[Array, Array, list[Column]]:
    """The gradient, the Hessian, and the coefficients for δμ in the unit shown."""
    value, gradient, hessian = fc.gap_expansion(state.dots, kind)
    if np.isnan(gradient).any():
        raise UnavailableError(
            "A parity sector is degenerate here, so the gap has a cusp and no expansion: nudge a slider."
        )
    scales = state.units("energy").scale ** -POWERS
    exact = np.array([value, *gradient, hessian[0, 1], *np.diag(hessian) / 2])
    fit = _paper_fit(state, kind)
    sign = -1 if (exact @ fit.terms if fit else value) < 0 else 1  # the overall sign is free
    unit = Unit(f"rad per ({state.units('energy').name})^power")
    columns = [Column("term", TERM_NAMES), Column("power", POWERS), Column("exact", sign * exact * scales, unit)]
    return gradient, hessian, columns + ([Column("paper", fit.terms * scales, unit)] if fit else [])


def _expansion(kind: Kind) -> Card:
    def content(state: State) -> list[Any]:
        gradient, hessian, (_, _, *columns) = _terms(state, kind)
        scale = state.units("energy").scale
        rows = [
            [
                term,
                *(
                    f"{column.values[i] * (abs(column.values[i]) * scale ** POWERS[i] > 5e-7):z.3g}"
                    for column in columns
                ),
            ]
            for i, term in enumerate(TERMS)
        ]
        verdicts = [
            [name, verdict(gradient @ way, way @ hessian @ way, scale)]
            for name, way in ((name, np.array(way)) for name, way in DIRECTIONS.items())
        ]
        tables = [
            table(["term", "exact", "paper’s fit"][: 1 + len(columns)], rows),
            table(["drift", "splitting"], verdicts),
        ]
        notes = f"In rad, with δμ in {'µeV' if state.units.lab else 'units of Δ'}."
        if not has_mode(abs(columns[0].values[0]), state.dots.period):
            notes += f" There is no {KIND_SYMBOLS[kind]} mode here: Tune looks for one."
        if len(columns) == 1:
            notes += " The presets of Figs. S1 and S2 show the paper’s fits."
        return [html.Div(tables, className="side-by-side"), remark(notes)]

    title = f"Expansion of the signed {GAP_SYMBOLS[kind]}"
    return Card(name=f"expansion_{kind}", title=title, content=content, table=lambda state: _terms(state, kind)[2])


VIEW = View(name="robustness", title="Robustness", panels=(*map(_map, KINDS), *map(_expansion, KINDS)))
