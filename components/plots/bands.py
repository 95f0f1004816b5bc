"""Quasienergy bands against one parameter (the paper's Fig. 2)."""

from collections.abc import Callable
from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import (
    CLOSED,
    KINDS,
    Array,
    Kind,
    branch_gaps,
    branch_phases,
    distances,
    energy_bound,
    interacts,
    phase_steps,
)

from ..drawing.layers import Axis, Curve, Guide, Layer, Points, Symbol, joined
from ..state.parameters import KINDS as KIND_SYMBOLS
from ..state.parameters import Span
from ..state.state import State
from .crossings import SEPARATED, is_separated, least_separation
from .panels import Data, Detail, Job, Plot, Point, parameter_axis, zone_axis
from .phase_map import STROKES
from .resolution import veiled

DETAIL = Detail(600, 300, 100_000)
MARKERS: dict[str, Symbol] = {"zero": "circle", "pi": "diamond"}
MOST_MARKED_RADIANS = 400  # beyond it the marks would hide the bands
MOST_MARKS = 150
SMOOTH_STEP, DRAWN_STEP = 0.15, 0.8  # radians from one point to the next, and at most across one of 600 cells
CLOSER = np.linspace(-1, 1, 65)
TOUCHING = 1e-4  # radians, which two closer looks resolve


def bands(point: Point, x: str, span: Span, points: int, method: str, majoranas: bool) -> Data:
    """The four quasienergies against a field, or against the period T."""
    field = "omega" if x == "period" else x

    def convert(values: np.ndarray) -> np.ndarray:  # between x and the field, either way
        return 2 * np.pi / values if x == "period" else values

    xs = np.linspace(*span, points)
    if majoranas:
        found = fc.find_majoranas(fc.DoubleDot(**point), field, np.sort(convert(np.array(span))))
        xs = np.unique(np.r_[xs, convert(found.zero), convert(found.pi)])  # so that the bands touch exactly
    dots = fc.DoubleDot(**point, **{field: convert(xs)})
    data = {x: xs} | {f"quasienergy_{i + 1}": band for i, band in enumerate(fc.quasienergies(dots).T)}
    if method != "none":
        data |= {f"effective_{i + 1}": band for i, band in enumerate(fc.effective_quasienergies(dots, method).T)}
    return data | {"_omega": np.asarray(dots.omega)}


def band_picture(point: Point, x: str, span: Span, points: int, method: str) -> Data:
    """The bands in units of Ω and unfolded, their crossings with S, and the stretches that are too fast to draw."""

    def along(values: Array) -> fc.DoubleDot:
        return fc.DoubleDot(**point, **({"omega": 2 * np.pi / values} if x == "period" else {x: values}))

    cells = np.linspace(*span, DETAIL.rest)
    cell = cells[1] - cells[0]
    if x == "period":  # the phases grow in proportion to T, as they do from T = 1 to 2
        steps = np.full(len(cells), cell * phase_steps(fc.DoubleDot(**point), {"omega": -np.pi}, omega=2 * np.pi))
    else:
        steps = phase_steps(fc.DoubleDot(**point), {x: cell}, **{x: cells})
    hidden = steps > DRAWN_STEP
    finer = int(np.ceil(steps[~hidden].max(initial=0) / SMOOTH_STEP)) or 1
    xs = np.linspace(*span, min(points * finer, max(points, 6000)))
    shown = np.interp(xs, cells, hidden) < 0.5
    data = {"_cells": cells, "_hidden": hidden, "_xs": xs}
    dots = along(xs)
    phases = np.where(shown, branch_phases(dots), np.nan)
    data["_exact"] = phases / (2 * np.pi)
    if method != "none":
        data["_effective"] = np.where(shown, _unfolded(dots, fc.effective_quasienergies(dots, method)), np.nan)
    return data | _crossings(along, xs, phases, interacts(dots))


def _unfolded(dots: fc.DoubleDot, quasienergies: Array) -> Array:
    """Four continuous curves ε/Ω: there is one way to unfold the levels within one Ω so that they add up to 2U."""
    turns = quasienergies / np.expand_dims(dots.omega, -1)
    shift = np.round(2 * dots.interaction / dots.omega - turns.sum(axis=-1)).astype(int)
    zone, column = np.divmod(np.arange(4) + shift[:, None], 4)
    return np.asarray((np.take_along_axis(turns, column, -1) + zone).T)


def _crossings(along: Callable[[Array], fc.DoubleDot], xs: Array, phases: Array, interacting: bool) -> Data:
    data = {}
    for kind, own in zip(KINDS, (0, 2), strict=True):
        gaps = distances(phases if interacting else phases[[own]], kind)  # as in `branch_gaps`
        least = abs(gaps).min(axis=0)
        if closed := (least < CLOSED).any() and not (least >= CLOSED).any():
            gaps[:] = np.nan
        found = np.sort(np.concatenate([_sign_changes(xs, gaps), _touches(along, kind, xs, gaps)]))
        found = data[f"_{kind}"] = found[np.diff(found, prepend=-np.inf) > (xs[1] - xs[0]) / 4]
        data[f"_separation_{kind}"] = least_separation(along(found), kind) if len(found) else found
        data[f"_closed_{kind}"] = np.array(closed)
    return data


def _sign_changes(xs: Array, gaps: Array) -> Array:
    """The zeros of sampled gaps, (branches, xs), that lie between two signs or on a sample."""
    branch, cut = np.nonzero(gaps[:, :-1] * gaps[:, 1:] < 0)
    before, after = gaps[branch, cut], gaps[branch, cut + 1]
    return np.concatenate([xs[cut] + (xs[1] - xs[0]) * before / (before - after), xs[(abs(gaps) < CLOSED).any(axis=0)]])


def _touches(along: Callable[[Array], fc.DoubleDot], kind: Kind, xs: Array, gaps: Array) -> Array:
    """Where a gap turns back so near to 0 that only a closer look tells whether it closes."""
    before, here, after = (gap * np.sign(gaps[:, 1:-1]) for gap in (gaps[:, :-2], gaps[:, 1:-1], gaps[:, 2:]))
    branch, turn = np.nonzero((here < before) & (here <= after) & (2 * here < np.maximum(before, after)))
    at, reach, rows = xs[turn + 1], xs[1] - xs[0], np.arange(len(turn))
    for _ in range(2 if len(at) else 0):
        near = (at[:, None] + reach * CLOSER).clip(xs[0], xs[-1])
        found = abs(getattr(branch_gaps(along(near)), kind)[branch, rows])
        at, reach = near[rows, found.argmin(axis=1)], reach * np.diff(CLOSER)[0]
    return at[found.min(axis=1) < TOUCHING] if len(at) else at


def zone_lines(xs: Array, curves: Any) -> tuple[Array, Array]:
    """Continuous curves ε/Ω as one line within the zone: each runs off one edge and enters at the other."""
    across, turns = joined([xs] * len(curves)), joined(curves)
    zones = np.round(turns)
    cut = np.flatnonzero(abs(np.diff(zones)) > 0)
    side = np.sign(zones[cut + 1] - zones[cut]) / 2
    edge = across[cut] + np.diff(across)[cut] * (zones[cut] + side - turns[cut]) / np.diff(turns)[cut]
    where, gap = np.repeat(cut + 1, 3), np.full(len(cut), np.nan)
    return (
        np.insert(across, where, np.column_stack([edge, gap, edge]).ravel()),
        np.insert(turns - zones, where, np.column_stack([side, gap, -side]).ravel()),
    )


def zone_marks(x: Axis, labelled: bool = True) -> list[Layer]:
    """Lines at 0 and ±Ω/2."""
    marks = ("zero", [0.0], "0"), ("pi", [-0.5, 0.5], "±Ω/2")
    return [Guide("y", at, kind, label if labelled else "", STROKES[kind]) for kind, at, label in marks]


def columns(data: Data, start: str) -> list[Array]:
    return [values for name, values in data.items() if name.startswith(start)]


def _arguments(state: State, x: Axis) -> dict[str, Any]:
    point = state.point("omega" if x.sets == "period" else x.sets)
    return {"point": point, "x": x.sets, "span": x.ends, "method": state["effective"]}


def _exact(state: State, x: Axis, y: Axis, points: int) -> Job:
    low, high = x.ends
    period = {"period": high - low, "omega": 2 * np.pi * (1 / low - 1 / high) if low else 0}.get(x.sets)
    radians = float(energy_bound(state.dots) * period if period else state.dots.period * (high - low))
    if points == DETAIL.rest:
        points = int(np.clip(5 * radians, points, 6000))  # fast wiggles need more points
    return Job(bands, **_arguments(state, x), points=points, majoranas=radians < MOST_MARKED_RADIANS)


def _layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    layers = [*zone_marks(x, labelled=False), *veiled(data["_cells"], data["_hidden"], y)]
    approximated = "_effective" in data
    layers.append(Curve(*zone_lines(data["_xs"], data["_exact"]), label="exact" * approximated, column="quasienergy"))
    if approximated:
        name = "published" if state["effective"] == "published" else "J₀"
        layers.append(
            Curve(*zone_lines(data["_xs"], data["_effective"]), "green", name, "dash", 1.3, column="effective")
        )
    crowded = sum(len(data[f"_{kind}"]) for kind in KINDS) > MOST_MARKS
    for separated in (False, True):
        for kind, heights in (("zero", [0.0]), ("pi", [-0.5, 0.5])):
            at = data[f"_{kind}"][is_separated(data[f"_separation_{kind}"]) == separated]
            at = at[:0] if crowded and not separated else at
            xs, ys = np.tile(at, len(heights)), np.repeat(heights, len(at))
            label = f"Majorana {KIND_SYMBOLS[kind]}" * separated
            layers.append(Points(xs, ys, kind, label, MARKERS[kind], 11 if separated else 7, hollow=not separated))
    return [*layers, Points([], [], "muted", "overlapping", hollow=True)]


def _caption(state: State, data: Data) -> str:
    if data["_hidden"].any():
        return "In the grey part the bands turn too fast to draw: zoom in there."
    for kind, level in zip(KINDS, ("0", "Ω/2"), strict=True):
        if data[f"_closed_{kind}"]:
            return f"A band lies at {level} all along this axis: the readout gives its separation."
    if not any(len(data[f"_{kind}"]) for kind in KINDS):
        return "No band reaches 0 or ±Ω/2 in this range."
    if not any(is_separated(data[f"_separation_{kind}"]).any() for kind in KINDS):
        return f"Bands reach 0 or ±Ω/2, but no crossing has separated Majoranas (S ≥ {SEPARATED})."
    return "Where a band reaches 0 or ±Ω/2, a filled mark means separated Majoranas."


BANDS = Plot(
    name="bands",
    title="Quasienergy bands",
    caption=_caption,
    controls=("bands_x", "effective"),
    detail=DETAIL,
    axes=lambda state: (parameter_axis(state, state["bands_x"]), zone_axis(state)),
    job=lambda state, x, y, points: Job(band_picture, **_arguments(state, x), points=points),
    exact=_exact,
    layers=_layers,
)
