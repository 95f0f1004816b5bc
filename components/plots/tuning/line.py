"""T2* along one line of modes."""

import numpy as np

import floquet_core as fc
from floquet_core._support import Kind

from ...drawing.layers import Axis, Curve, Layer, Points
from ...state.entries import InputError
from ...state.parameters import KINDS, Span
from ...state.state import State
from ..crossings import SEPARATED, is_separated
from ..panel_kinds import Following, cached
from ..panels import Data, Detail, Job, Point, UnavailableError, parameter_axis
from ..phase_map import STROKES
from .pages import on_best_page
from .quality import dephasing_time, is_majorana, nearest_kind, noise
from .search import sweet_spot
from .settings import holds

DETAIL = Detail(300, 48, 2000)
TALLEST = 20  # times the median: where the drifts cancel, T2* has no bound
SPECK = 0.03  # of the line's width or height


def dephasing_along(point: Point, kind: Kind, spans: dict[str, Span], noise: Point, points: int) -> Data:
    """T2* and the separation along the line of modes that passes nearest to the point."""
    line = fc.mode_line(fc.DoubleDot(**point), kind, points, **spans)
    first, second = fc.separation(line, kind).T
    fields = {name: getattr(line, name) for name in spans}
    return fields | {
        "dephasing_time": fc.dephasing(line, kind, **noise).time,
        "separation_1": first,
        "separation_2": second,
    }


def _kind(state: State) -> Kind:
    return nearest_kind(state) if state["line_mode"] == "nearest" else state["line_mode"]


def _job(state: State, x: Axis, y: Axis, points: int) -> Job:
    if not any(noise(state).values()):
        raise UnavailableError("Nothing drifts, so nothing dephases. Give the device’s noise above.")
    spans = {x.sets: x.ends, state["line_knob"]: state.span(state["line_knob"])}
    return Job(dephasing_along, point=state.point(), kind=_kind(state), spans=spans, noise=noise(state), points=points)


def _separated(data: Data) -> np.ndarray:
    return is_separated(np.minimum(data["separation_1"], data["separation_2"]))


def _is_bold(state: State, data: Data) -> bool:
    """Whether enough of the line is separated to be seen. A best point often lies on a mere speck of that."""
    shown = _separated(data) & np.isfinite(data["dephasing_time"])
    xs, times = data[state["line_x"]], data["dephasing_time"][shown]
    return bool(shown.any() and max(np.ptp(xs[shown]) / np.ptp(xs), np.ptp(times) / times.max()) > SPECK)


def _layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    kind, knob, xs, times = _kind(state), state["line_knob"], data[x.sets], data["dephasing_time"]
    if not len(xs):
        plane = f"{state.symbol(x.sets)} and {state.symbol(knob)}"
        raise UnavailableError(f"No {KINDS[kind]} line runs through the ranges of {plane}: choose other knobs.")
    if not np.isfinite(times).any():
        cause = "a parity sector is degenerate" if np.isnan(times).all() else "these drifts do not move the splitting"
        raise UnavailableError(f"All along this line {cause}, so it has no T₂*.")
    if np.ptp(xs) < 1e-6 * np.ptp(x.ends):
        raise UnavailableError(
            f"The nearest line stays at {state.describe(x.sets, round(xs[0], 6))}: choose other knobs."
        )
    times = np.where(times <= TALLEST * np.median(times[np.isfinite(times)]), times, np.nan)
    ink, ideal = f"{kind}-ink", sweet_spot(state).time
    layers: list[Layer] = [
        Curve(x.ends, [0, 0], "faint", width=0.5, hover=False),
        Curve(xs, times, ink, "any crossing", STROKES[kind], 1, 0.6, column="dephasing_time"),
    ]
    if _is_bold(state, data):
        bold = np.where(_separated(data), times, np.nan)
        layers.append(Curve(xs, bold, ink, f"Majorana {KINDS[kind]}", STROKES[kind], 3, hover=False))
    if np.isfinite(ideal):  # a curve, so that the axis makes room for it
        layers.insert(0, Curve(x.ends, [ideal, ideal], "muted", "ideal static sweet spot", "dot", 1, hover=False))
    if holds(state, kind) and np.isfinite(here := dephasing_time(state, state.dots, kind)):
        layers.append(Points([x.at], [here], "ink", hollow=True))
    return layers


def _caption(state: State, data: Data) -> str:
    line = f"{state.symbol(state['line_knob'])} follows the nearest {KINDS[_kind(state)]} line"
    if _is_bold(state, data):
        return f"{line}; its Majoranas are separated where it is bold. Click to go there."
    if is_majorana(state.dots, _kind(state)):
        return f"{line}, whose Majoranas are separated only very close to this point."
    if _separated(data).any():
        return f"{line}, whose Majoranas overlap almost throughout (S < {SEPARATED})."
    return f"{line}, whose Majoranas overlap throughout (S < {SEPARATED})."


def _lands(state: State, x: float, time: float) -> Point:
    """The drawn point that is nearest to a click, with every digit. Where the line turns back, T2* decides."""
    across, up = LINE.visible_axes(state)
    data = cached(_job(state, across, up, DETAIL.rest))
    drawn = np.flatnonzero(np.isfinite(data["dephasing_time"]))
    if not len(drawn):
        raise InputError("There is no line here to go to.")
    offsets = abs(data[across.sets][drawn] - x)
    beside = drawn[offsets <= offsets.min() + 2 * np.ptp(across.ends) / DETAIL.rest]
    nearest = beside[abs(data["dephasing_time"][beside] - time).argmin()]
    return {key: float(data[key][nearest]) for key in (across.sets, state["line_knob"])}


def _axes(state: State) -> tuple[Axis, Axis]:
    unit = state.units("duration")
    return parameter_axis(state, state["line_x"]), Axis(unit.title("T₂*"), None, unit.scale)


LINE = Following(
    name="coherence",
    title="T₂* on a line",
    when=on_best_page,
    controls=("line_mode", "line_x", "line_knob"),
    caption=_caption,
    detail=DETAIL,
    axes=_axes,
    job=_job,
    layers=_layers,
    lands=_lands,
)
