"""One element of the conductance over two fields, and over a field and the bias."""

from dataclasses import replace

import numpy as np

import floquet_core as fc
from floquet_core._support import Array

from ...drawing import scales
from ...drawing.layers import Axis, Curve, Layer, Shade, joined
from ...state.parameters import Span
from ...state.state import State
from ..panel_kinds import Refined
from ..panels import Data, Detail, Job, Plot, Point, parameter_axis
from ..phase_map import STROKES
from ..resolution import unresolved, veil
from .solver import (
    ELEMENTS,
    NOTHING,
    THERMAL_WIDTH,
    Solver,
    bias_axis,
    blur,
    compared,
    is_driven,
    largest,
    method,
    solver,
    why_nothing,
)

SHARP, BROAD = 0.02, 0.15  # half widths of a peak, in Δ
FINE = 100  # points along an axis; a draft is coarse everywhere, and is not veiled for that
PLANE, CUT = Detail(221, 33, 1000), Detail(200, 48, 800)
# Other grids for the picture of a plane, where a point costs a tenth as much, or eight times.
UNDRIVEN, UNEQUAL_LEADS = {PLANE.drag: 81, PLANE.rest: 401}, {PLANE.drag: 19, PLANE.rest: 141}
DRAFT_BY_RATES = {"points": 24, "biases": 121}  # fine enough in bias that a warm device needs no search for peaks


def plane_map(
    point: Point, spans: dict[str, Span], bias: float, drive: int, leads: Solver, element: str, points: int
) -> Data:
    """One element of G over two fields, at one bias."""
    (x, x_span), (y, y_span) = spans.items()
    grid = {x: np.linspace(*x_span, points), y: np.linspace(*y_span, points)[:, None]}
    dots = fc.DoubleDot(**point, **grid)
    found = fc.conductance_at(dots.replace(amplitude=drive * dots.amplitude), bias, **leads)
    return grid | {"conductance": found[..., int(element[0]) - 1, int(element[1]) - 1].copy()}


def plane_picture(
    point: Point, spans: dict[str, Span], bias: float, drive: int, leads: Solver, element: str, points: int, near: float
) -> Data:
    """`plane_map`, and the peaks that are within `near` of the bias."""
    (x, x_span), (y, y_span) = spans.items()
    xs, ys = np.linspace(*x_span, points), np.linspace(*y_span, points)[:, None]
    # Trading electrons for holes reverses the bias and takes μ to −μ − U, so half of a centred plane will do.
    mirrored = set(spans) == {"mu1", "mu2"} and not bias and sum(x_span) == sum(y_span) == -point["interaction"]
    fields = point | {x: xs, y: ys[: (points + 1) // 2] if mirrored else ys}
    dots = fc.DoubleDot(**fields | {"amplitude": drive * fields["amplitude"]})
    chosen = ..., int(element[0]) - 1, int(element[1]) - 1
    if near:
        values, peaks = (each[chosen] for each in fc.conductance_map(dots, [bias - near, bias, bias + near], **leads))
        peaks = np.take_along_axis(peaks, abs(peaks).argmax(axis=-1, keepdims=True), axis=-1)
        found = {"conductance": values[..., 1], "_peak": peaks[..., 0]}
    else:
        found = {"conductance": fc.conductance_at(dots, bias, **leads)[chosen]}
    rest = points - dots.shape[0]
    return {x: xs, y: ys} | {name: np.vstack([rows, rows[:rest][::-1, ::-1]]) for name, rows in found.items()}


def bias_map(
    point: Point, x: str, spans: dict[str, Span], drive: int, leads: Solver, element: str, points: int, biases: int
) -> Data:
    """One element of G over a field and the bias; conductance_peak is its extreme nearest to each bias."""
    xs, bias = np.linspace(*spans[x], points), np.linspace(*spans["bias"], biases)
    dots = fc.DoubleDot(**point, **{x: xs})
    found = fc.conductance_map(dots.replace(amplitude=drive * dots.amplitude), bias, **leads)
    values, peaks = (each[..., int(element[0]) - 1, int(element[1]) - 1].T.copy() for each in found)
    return {x: xs, "bias": bias[:, None], "conductance": values, "conductance_peak": peaks}


def _exact_plane_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    spans = {x.sets: x.ends, y.sets: y.ends}
    chosen = {"bias": state["bias"], **solver(state, *spans), "element": state["element"]}
    return Job(plane_map, point=state.point(*spans), spans=spans, **chosen, points=points)


def _plane_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    """A line that is thinner than a pixel would break into beads. A level moves about half as fast as a field."""
    if method(state, x.sets, y.sets) == "scattering":
        if not is_driven(state, x.sets, y.sets):
            points = UNDRIVEN.get(points, points)
        elif state["gamma1"] != state["gamma2"] and state["compare"] == "none":
            points = UNEQUAL_LEADS.get(points, points)

    def step(axis: Axis) -> float:
        scaled = axis.sets in ("theta", "amplitude_ratio") and "amplitude" not in (x.sets, y.sets)
        return (axis.ends[1] - axis.ends[0]) / (points - 1) * (abs(state["amplitude"]) / 2 if scaled else 1)

    thinnest = min(state["gamma1"], state["gamma2"]) / 2 + THERMAL_WIDTH * state["temperature"]
    near = 0.35 * max(step(x), step(y))
    near = near if near > thinnest / 2 + 1e-9 * abs(state["bias"]) else 0.0
    return Job(plane_picture, **_exact_plane_job(state, x, y, points).arguments, near=near)


def _exact_bias_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    chosen = {"spans": {x.sets: x.ends, "bias": y.ends}, **solver(state, x.sets), "element": state["element"]}
    return Job(bias_map, point=state.point(x.sets), x=x.sets, **chosen, points=points, biases=points * 3 // 2 | 1)


def _bias_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    grid = DRAFT_BY_RATES if points == CUT.drag and method(state, x.sets) == "rates" else {}
    return Job(bias_map, **_exact_bias_job(state, x, y, points).arguments | grid)


def _thickened(peaks: Array) -> Array:
    """A line of one row fades or vanishes in a panel with fewer pixels than rows, so its neighbours get a share."""
    padded = np.pad(peaks, ((1, 1), (0, 0)))
    for beside in (0.5 * padded[:-2], 0.5 * padded[2:]):
        peaks = np.where(abs(beside) > abs(peaks), beside, peaks)
    return peaks


def _shade(state: State, axes: tuple[str, ...], xs: Array, ys: Array, values: Array, peaks: Array) -> Shade:
    """Sharp lines are coloured by their square root, so that faint sidebands show. Broad ones would then merge."""
    most, least, symbol = largest(peaks), float(np.nanmin(peaks)), ELEMENTS[state["element"]]
    power = float(np.interp(blur(state), (SHARP, BROAD), (0.5, 1.0)))
    most = most if most > NOTHING else 1.0
    if state["element"] in ("12", "21") or least < -0.02 * most:
        span, stops = (-most, most), scales.signed(power)
    else:
        span, stops = (least if 0.3 * most < least < (1 - 1e-6) * most else 0.0, most), scales.rising(power)
    hover = {f"{symbol} (e²/h)": values} | ({} if peaks is values else {"peak in this pixel": peaks})
    label = ", ".join([symbol, *compared(state), *["by rates"] * (method(state, *axes) == "rates")])
    return Shade(xs, ys, peaks, span, stops, label, "e²/h", hover, column="conductance")


def _veil(state: State, xs: Array, ys: Array, axes: dict[str, Array]) -> list[Layer]:
    if len(xs) < FINE or state["compare"] != "none" or not is_driven(state, *axes):
        return []
    lines_show = axes.get("omega", state["omega"]) > 2 * state["temperature"]
    return veil(xs, ys, np.broadcast_to(unresolved(state.dots, axes) & lines_show, (len(ys), len(xs))))


def _plane_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs, ys, values = data[x.sets], data[y.sets], data["conductance"]
    shade = _shade(state, (x.sets, y.sets), xs, ys, values, data.get("_peak", values))
    return [shade, *_veil(state, xs, ys, {x.sets: xs, y.sets: ys})]


def _bias_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs, bias = data[x.sets], data["bias"]
    shade = _shade(state, (x.sets,), xs, bias, data["conductance"], data["conductance_peak"])
    shade = replace(shade, z=shade.z if len(xs) < FINE else _thickened(shade.z), column="conductance_peak")
    layers = [shade, *_veil(state, xs, bias, {x.sets: xs})]
    if is_driven(state, x.sets):
        ends = xs[[0, -1]]
        edge = (ends if x.sets == "omega" else np.full(2, state["omega"])) / 2
        layers.append(Curve(joined([ends] * 2), joined([edge, -edge]), "pi", "±Ω/2", STROKES["pi"], 1, 0.7, False))
    return layers


def _caption(state: State, peaks: Array, axes: tuple[str, ...], driven: str, undriven: str) -> str:
    if largest(peaks) <= NOTHING:
        return why_nothing(state, state["element"])
    idle = [state.symbol(axis) for axis in axes if axis in ("omega", "theta", "amplitude_ratio", "amplitude")]
    if not is_driven(state, *axes):
        sentence = "With the drive off, " + (f"{idle[0]} changes nothing: choose another axis" if idle else undriven)
    elif state["compare"] == "photon_assisted":
        sentence = "Photon-assisted tunnelling only copies undriven lines, ħΩ apart in bias"
    else:
        sentence = driven
    return f"{sentence}."


def _plane_caption(state: State, data: Data) -> str:
    axes = state["plane_x"], state["plane_y"]
    start = "The stability diagram: lines" if set(axes) == {"mu1", "mu2"} else "Lines"
    driven, undriven = f"{start} mark where a level or its sideband meets the bias", "lines mark a level at the bias"
    return _caption(state, data.get("_peak", data["conductance"]), axes, driven, undriven)


def _bias_caption(state: State, data: Data) -> str:
    driven = "A 0 mode needs lines that cross at zero bias, and a π mode on the dashed lines"
    undriven = "a 0 mode needs lines that cross at zero bias"
    return _caption(state, data["conductance_peak"], (state["bias_x"],), driven, undriven)


PLANE_MAP = Refined(
    name="plane_map",
    title="Plane",
    caption=_plane_caption,
    controls=("plane_x", "plane_y", "bias"),
    detail=PLANE,
    passes=lambda _: (51,),
    axes=lambda state: (parameter_axis(state, state["plane_x"]), parameter_axis(state, state["plane_y"])),
    job=_plane_job,
    exact=_exact_plane_job,
    layers=_plane_layers,
)
BIAS_MAP = Plot(
    name="bias_map",
    title="Bias map",
    caption=_bias_caption,
    controls=("bias_x",),
    detail=CUT,
    axes=lambda state: (parameter_axis(state, state["bias_x"]), bias_axis(state)),
    job=_bias_job,
    exact=_exact_bias_job,
    layers=_bias_layers,
)
