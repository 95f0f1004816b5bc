"""Robustness: how each gap opens when the levels drift (the paper's Figs. S1 and S2)."""

from typing import Any, NamedTuple

import numpy as np
from dash import html

import floquet_core as fc
from floquet_core._support import KINDS, Kind

from ..drawing.layers import Axis, Curve, Layer, Shade, Stop, outline
from ..drawing.widgets import remark, table
from ..plots.panels import Card, Data, Detail, Job, Plot, Point, View
from ..plots.phase_map import STROKES, zero_lines
from ..plots.readouts import has_mode
from ..state.parameters import FIELDS, GAP_SYMBOLS, Span
from ..state.parameters import KINDS as KIND_SYMBOLS
from ..state.presets import PRESETS
from ..state.state import State

REACH = 0.3
TERMS = ("constant", "δμ₁", "δμ₂", "δμ₁δμ₂", "δμ₁²", "δμ₂²")
DIRECTIONS = {"μ₁ alone": (1, 0), "μ₂ alone": (0, 1), "both together": (1, 1), "opposite": (1, -1)}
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
    zero, pi = fc.signed_gaps(dots.replace(mu1=dots.mu1 + xs, mu2=dots.mu2 + ys))
    return {"delta_mu1": xs, "delta_mu2": ys, "gap_zero": abs(zero), "gap_pi": abs(pi), "_zero": zero, "_pi": pi}


def _axes(state: State) -> tuple[Axis, Axis]:
    x, y = (
        Axis(state.unit(key).title(f"δ{FIELDS[key].symbol}"), (-REACH, REACH), state.unit(key).scale, at=0.0)
        for key in ("mu1", "mu2")
    )
    return x, y


def _map(kind: Kind) -> Plot:
    def layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
        xs, ys, gap = data["delta_mu1"], data["delta_mu2"], data[f"gap_{kind}"]
        low, high = float(gap.min()), max(float(gap.max()), float(gap.min()) + 1e-6)
        hover = {f"{GAP_SYMBOLS[other]} (rad)": data[f"gap_{other}"] for other in KINDS}
        stops: list[Stop] = [(float(at), kind, 0.9 * float(1 - at) ** 2) for at in np.linspace(0, 1, 9)]
        span = (low if low > 0.02 * high else 0.0), high
        lines = outline(zero_lines(xs, ys, data[f"_{kind}"]))
        return [
            Shade(xs, ys, gap, span, stops, GAP_SYMBOLS[kind], "rad", hover),
            Curve(*lines, f"{kind}-ink", f"{KIND_SYMBOLS[kind]} mode", STROKES[kind], 1.3, hover=False),
        ]

    return Plot(
        name=f"drift_{kind}",
        title=f"{GAP_SYMBOLS[kind]} as the levels drift",
        caption="One line through the centre means linear splitting; a cross or a spot, quadratic.",
        detail=Detail(121, 61, 1000),
        axes=_axes,
        job=lambda state, x, y, points: Job(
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


def _expansion(kind: Kind) -> Card:
    def content(state: State) -> list[Any]:
        value, gradient, hessian = fc.gap_expansion(state.dots, kind)
        if np.isnan(gradient).any():
            return [
                remark("A parity sector is degenerate here, so the gap has a cusp and no expansion. Nudge a slider.")
            ]
        unit = state.units("energy")
        scales = unit.scale ** -np.array([0, 1, 1, 2, 2, 2.0])
        exact = np.array([value, *gradient, hessian[0, 1], *np.diag(hessian) / 2])
        fit = _paper_fit(state, kind)
        sign = -1 if (exact @ fit.terms if fit else value) < 0 else 1  # the overall sign is free
        columns = [sign * exact.round(6), *([np.array(fit.terms)] if fit else [])]
        rows = [[term, *(f"{column[i] * scales[i]:z.3g}" for column in columns)] for i, term in enumerate(TERMS)]
        verdicts = [
            [name, verdict(gradient @ way, way @ hessian @ way, unit.scale)]
            for name, way in ((name, np.array(way)) for name, way in DIRECTIONS.items())
        ]
        tables = [
            table(["term", "exact", "paper’s fit"][: 1 + len(columns)], rows),
            table(["drift", "splitting"], verdicts),
        ]
        notes = f"In rad, with δμ in {'µeV' if state.units.lab else 'units of Δ'}."
        if not has_mode(abs(value), state.dots.period):
            notes += f" There is no {KIND_SYMBOLS[kind]} mode here: Tune finds one."
        if not fit:
            notes += " The presets of Figs. S1 and S2 show the paper’s fits."
        return [html.Div(tables, className="side-by-side"), remark(notes)]

    return Card(name=f"expansion_{kind}", title=f"Expansion of the signed {GAP_SYMBOLS[kind]}", content=content)


VIEW = View(name="robustness", title="Robustness", panels=(*map(_map, KINDS), *map(_expansion, KINDS)))
