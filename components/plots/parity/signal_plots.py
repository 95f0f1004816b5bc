"""The resonator's signal over a plane and along a knob, and the charge sensor's."""

from dataclasses import replace

import numpy as np

from floquet_core._support import Array

from ...drawing import scales
from ...drawing.layers import Axis, Curve, Layer, Shade, Stop, Stroke, contours, joined, outline
from ...state.state import State
from ..panels import Data, Detail, Job, Plot, parameter_axis
from .signals import PARITIES, charge_symbol, clearances, levers, parity_signals

SHOWN = {"contrast": "contrast", "even": "even", "odd": "odd", "sensor": "sensor"}
LOOKS: dict[str, tuple[str, Stroke]] = {"even": ("ink", "solid"), "odd": ("green", "dash")}
CURVES = Detail(601, 121, 100_000)
FAILS = "tone too fast"
VEIL: list[Stop] = [(0.0, "faint", 0.45), (0.5, "faint", 0.45), (0.51, "faint", 0.0), (1.0, "faint", 0.0)]
NOTHING = 1e-12
JUMP = 4  # times the steps on either side


def knob_axis(state: State) -> Axis:
    return parameter_axis(state, state["readout_x"])


def broken(curve: Curve, log: bool = False) -> Curve:
    """The curve without a line across its jumps, as where a parity's two states trade their order."""
    values = np.log(curve.y) if log else curve.y
    steps = np.pad(np.nan_to_num(abs(np.diff(values))), 1)
    jumps = np.flatnonzero(steps[1:-1] > JUMP * np.maximum(steps[:-2], steps[2:]) + NOTHING) + 1
    return replace(curve, x=np.insert(curve.x, jumps, np.nan), y=np.insert(curve.y, jumps, np.nan))


def higher(lower: Curve, values: Array, column: str = "") -> Curve:
    """A parity's higher state, which recedes behind its `lower`."""
    return replace(lower, y=values, label="", width=1.0, opacity=0.45, column=column)


def _job(state: State, points: int, *axes: Axis) -> Job:
    spans = {axis.sets: axis.ends for axis in axes}
    point, sensor = state.point(*spans), int(state["sensor"])
    return Job(parity_signals, point=point, spans=spans, levers=levers(state), sensor=sensor, points=points)


def _reach(values: Array, trusted: Array) -> float:
    """The largest size that is trusted. The formula diverges at a resonance, which would flatten all else."""
    sizes = abs(values[trusted if trusted.any() else ...])
    return max(float(np.nanmax(sizes, initial=0.0)), NOTHING)


def _map_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs, ys, shown, unit = data[x.sets], data[y.sets], state["readout_show"], state.units("capacitance")
    if shown == "sensor":
        symbol = charge_symbol(state)
        hover = {f"{symbol} {parity}": data[f"charge_{parity}"] for parity in PARITIES}
        difference = data["charge_even"] - data["charge_odd"]
        shade = Shade(xs, ys, difference, (-1, 1), scales.signed(), f"{symbol} even − odd", "", hover)
        return [replace(shade, column="charge_even - charge_odd")]

    values, clear = data[f"capacitance_{shown}"], clearances(state, data)[shown]
    most = _reach(values, clear >= 1) * unit.scale
    hover = {f"C {parity} ({unit.name})": data[f"capacitance_{parity}"] * unit.scale for parity in PARITIES}
    label = "even − odd" if shown == "contrast" else f"C {shown}"
    span = (-most, most) if most > 2 * NOTHING * unit.scale else (-1, 1)
    shade = Shade(xs, ys, values * unit.scale, span, scales.signed(0.7), label, unit.name, hover)
    layers: list[Layer] = [replace(shade, column=f"capacitance_{shown} * {unit.scale}")]
    if (clear < 1).any():
        edges = Curve(*outline(contours(xs, ys, clear, 1)), "muted", FAILS, "dot", 0.8, hover=False)
        layers = [Shade(xs, ys, clear, (0, 2), VEIL), *layers, edges]
    return layers


def _map_caption(state: State, data: Data) -> str:
    shown = state["readout_show"]
    if shown == "sensor":
        return "A charge sensor tells the parities apart where the map has colour."
    if not (abs(data[f"capacitance_{shown}"]) > NOTHING).any():
        blind = shown == "odd" and state["resonator"] == "superconductor"
        return "This resonator moves both levels alike, so odd states do not answer." if blind else "No signal here."
    what = "The contrast of the two lower states" if shown == "contrast" else f"The lower {shown} state’s capacitance"
    return what + ("; the formula fails in the grey." if (clearances(state, data)[shown] < 1).any() else ".")


def _capacitance_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs, clear = data[x.sets], clearances(state, data)
    most = 1.2 * max(_reach(data[f"capacitance_{name}"], clear[name] >= 1) for name in clear)

    def trusted(name: str, color: str, stroke: Stroke, label: str) -> Curve:
        column = f"capacitance_{name}"
        return broken(Curve(xs, np.where(clear[name] >= 1, data[column], np.nan), color, label, stroke, column=column))

    # With the resonator on the superconductor the contrast is the even curve, so it lies beneath as a wide stroke.
    layers: list[Layer] = [replace(trusted("contrast", "orchid", "solid", "even − odd"), width=4.5, opacity=0.4)]
    doubtful = []
    for name, look in LOOKS.items():
        lower = trusted(name, *look, name)
        layers += [higher(lower, -lower.y), lower]
        values = data[f"capacitance_{name}"]
        near = np.convolve(clear[name] < 1, [1, 1, 1], "full")[1:-1] > 0  # one point more, to meet the trusted line
        if near.any():
            doubtful.append(broken(Curve(xs, np.where(near & (abs(values) <= most), values, np.nan))))
    if doubtful:
        lines = joined(curve.x for curve in doubtful), joined(curve.y for curve in doubtful)
        layers.append(Curve(*lines, "muted", FAILS, "dot", 1, hover=False))
    return layers


def _capacitance_caption(state: State, data: Data) -> str:
    if (clearances(state, data)["contrast"] < 1).any():
        return "Higher states are faint; dotted where a splitting nears the tone."
    return "What the resonator sees; each parity’s higher state is faint."


def _sensor_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    curves = [
        broken(Curve(data[x.sets], data[f"charge_{name}"], color, name, stroke, column=f"charge_{name}"))
        for name, (color, stroke) in LOOKS.items()
    ]
    return [*(higher(lower, 1 - lower.y) for lower in curves), *curves]


def _capacitance_axis(state: State) -> Axis:
    unit = state.units("capacitance")
    return Axis(unit.title("C"), None, unit.scale)


MAP = Plot(
    name="readout_map",
    title="Readout map",
    caption=_map_caption,
    controls=("readout_show", "readout_y"),
    detail=Detail(201, 35, 800),
    axes=lambda state: (knob_axis(state), parameter_axis(state, state["readout_y"])),
    job=lambda state, x, y, points: _job(state, points, x, y),
    layers=_map_layers,
)
CAPACITANCE = Plot(
    name="capacitance",
    title="Quantum capacitance",
    caption=_capacitance_caption,
    detail=CURVES,
    axes=lambda state: (knob_axis(state), _capacitance_axis(state)),
    job=lambda state, x, y, points: _job(state, points, x),
    layers=_capacitance_layers,
)
SENSOR = Plot(
    name="charge_sensor",
    title="Sensor",
    caption="It is blind where even meets odd; higher states are faint.",
    controls=("sensor",),
    detail=CURVES,
    axes=lambda state: (knob_axis(state), Axis(charge_symbol(state), (-0.04, 1.04))),
    job=lambda state, x, y, points: _job(state, points, x),
    layers=_sensor_layers,
)
