"""Quasienergy bands against one parameter (the paper's Fig. 2)."""

import numpy as np

import floquet_core as fc
from floquet_core._support import Array, energy_bound

from ..drawing.layers import Axis, Curve, Layer, Points, Symbol, joined, rules
from ..state.parameters import KINDS, Span
from ..state.state import State
from .panels import Data, Detail, Job, Plot, Point, parameter_axis, zone_axis
from .phase_map import STROKES

DETAIL = Detail(600, 200, 100_000)
MARKERS: dict[str, Symbol] = {"zero": "circle", "pi": "diamond"}
MOST_MARKED_RADIANS = 400  # beyond it the marks would hide the bands


def bands(point: Point, x: str, span: Span, points: int, method: str, majoranas: bool) -> Data:
    """The four quasienergies against a field, or against the period T."""
    field = "omega" if x == "period" else x

    def convert(values: np.ndarray) -> np.ndarray:  # between x and the field, either way
        return 2 * np.pi / values if x == "period" else values

    xs, roots = np.linspace(*span, points), {}
    if majoranas:
        found = fc.find_majoranas(fc.DoubleDot(**point), field, np.sort(convert(np.array(span))))
        roots = {"_zero": convert(found.zero), "_pi": convert(found.pi)}
        xs = np.unique(np.concatenate([xs, *roots.values()]))  # so that the bands touch exactly
    dots = fc.DoubleDot(**point, **{field: convert(xs)})
    data = {x: xs} | {f"quasienergy_{i + 1}": band for i, band in enumerate(fc.quasienergies(dots).T)}
    if method != "none":
        data |= {f"effective_{i + 1}": band for i, band in enumerate(fc.effective_quasienergies(dots, method).T)}
    return data | roots | {"_omega": np.asarray(dots.omega)}


def zone_marks(x: Axis, labelled: bool = True) -> list[Layer]:
    """Lines at 0 and ±Ω/2."""
    layers: list[Layer] = []
    for kind, heights, label in (("zero", [0.0], "0"), ("pi", [-0.5, 0.5], "±Ω/2")):
        ys, xs = rules(heights, x.ends)
        layers.append(Curve(xs, ys, kind, label if labelled else "", STROKES[kind], 1.3, hover=False))
    return layers


def columns(data: Data, start: str) -> list[Array]:
    return [values for name, values in data.items() if name.startswith(start)]


def _job(state: State, x: Axis, y: Axis, points: int) -> Job:
    low, high = x.ends
    period = {"period": high - low, "omega": 2 * np.pi * (1 / low - 1 / high) if low else 0}.get(x.sets)
    radians = float(energy_bound(state.dots) * period if period else state.dots.period * (high - low))
    if points == DETAIL.rest:
        points = int(np.clip(5 * radians, points, 6000))  # fast wiggles need more points
    return Job(
        bands,
        point=state.point("omega" if x.sets == "period" else x.sets),
        x=x.sets,
        span=x.ends,
        points=points,
        method=state["effective"],
        majoranas=points != DETAIL.drag and radians < MOST_MARKED_RADIANS,
    )


def _layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    # Sorted bands bounce off the zone edge, so no line ever runs across the zone.
    def curves(start: str) -> tuple[Array, Array]:
        return joined([data[x.sets]] * 4), joined(band / data["_omega"] for band in columns(data, start))

    layers = [*zone_marks(x), Curve(*curves("quasienergy"), label="exact")]
    if "effective_1" in data:
        name = "published" if state["effective"] == "published" else "J₀"
        layers.append(Curve(*curves("effective"), "green", name, "dash", 1.3))
    for kind, heights in (("zero", [0.0]), ("pi", [-0.5, 0.5])):
        if f"_{kind}" in data:
            xs, ys = (grid.ravel() for grid in np.meshgrid(data[f"_{kind}"], heights))
            layers.append(Points(xs, ys, kind, f"{KINDS[kind]} mode", MARKERS[kind], 9))
    return layers


BANDS = Plot(
    name="bands",
    title="Quasienergy bands",
    caption="A Majorana mode appears where the bands touch 0 or ±Ω/2.",
    controls=("bands_x", "effective"),
    detail=DETAIL,
    axes=lambda state: (parameter_axis(state, state["bands_x"]), zone_axis(state)),
    job=_job,
    layers=_layers,
)
