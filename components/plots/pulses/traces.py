"""Against time: the pulse, the populations of the Floquet states, and the charges."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import Array

from ...drawing.layers import Axis, Band, Curve, Guide, Layer, Stroke
from ...state.parameters import Span
from ...state.state import State
from ...state.units import Unit
from ..panels import Data, Detail, Job, Plot, Point
from ..parity.signals import LEVELS, PARITIES
from .protocols import fastest_swing, held, is_still, length_of, pulse_of, start_of
from .table_text import LONGEST, PULSED, Columns

LOOKS: tuple[tuple[str, Stroke], ...] = (
    *(("ink", "solid"), ("purple", "solid"), ("green", "dash"), ("orchid", "dash")),
    *(("muted", "dot"), ("green", "solid"), ("ink", "dash"), ("purple", "dot")),
)
STATES = [(parity, level) for parity in PARITIES for level in LEVELS]
FLOOR = 1e-10  # of populations on a logarithmic axis
PER_PERIOD = 12  # samples of the charges
RESOLVED = 50  # periods that a plot can show one by one
BINS = 150


def fields_in_time(point: Point, pulse: dict[str, list[float]], span: Span, points: int) -> Data:
    """The pulsed fields, at even times and at each corner."""
    corners = [time for time in pulse["times"] if span[0] < time < span[1]]
    times = np.union1d(np.linspace(*span, points), corners)
    fields = fc.Pulse(**pulse).at(fc.DoubleDot(**point), times)
    return {"time": times} | {name: fields[name] for name in pulse if name != "times"}


def populations_in_time(
    point: Point, pulse: dict[str, list[float]], span: Span, start: str, occupied: bool, points: int
) -> Data:
    """The weight on each Floquet state. A state keeps the name, lower or higher, that it has at the time 0."""
    times, corners = np.linspace(*span, points), pulse["times"]
    # Following needs every stretch of the pulse resolved, whatever is shown.
    steps = np.linspace(0, len(corners) - 1, max(60, 12 * len(corners)))
    every = np.union1d(times, np.interp(steps, np.arange(len(corners)), corners).clip(max=span[1]))
    found = fc.evolve(fc.DoubleDot(**point), fc.Pulse(**pulse), every, start, occupied)
    followed = found.followed().populations
    weights = followed[every.searchsorted(times)].reshape(-1, 4)
    names = [f"population_{parity}_{level}" for parity in ("even", "odd") for level in ("lower", "higher")]
    swapped = abs(followed - found.populations)[..., 0] > 0
    swaps = {"_swaps": every[1:][np.diff(swapped, axis=0).any(axis=1)], "_swapped": swapped[-1]}
    return {"time": times, **dict(zip(names, weights.T, strict=True)), **swaps}


def charges_in_time(
    point: Point, pulse: dict[str, list[float]], span: Span, start: str, occupied: bool, points: int, scatter: bool
) -> Data:
    """The charges of both dots, and of the probe if there is one. Times that `scatter` cannot beat with the drive."""
    times = np.linspace(*span, points)
    if scatter:
        times[1:-1] += np.random.default_rng(0).uniform(-0.5, 0.5, points - 2) * (times[1] - times[0])
    found = fc.evolve(fc.DoubleDot(**point), fc.Pulse(**pulse), times, start, occupied)
    data = {"time": times, "charge_1": found.charges[:, 0], "charge_2": found.charges[:, 1]}
    return data if found.probe is None else data | {"charge_probe": found.probe}


def _time_axis(state: State) -> Axis:
    unit = state.units("duration")
    return Axis(unit.title("t"), (0.0, length_of(state) + state["hold_time"]), unit.scale, limits=(0, 2 * LONGEST))


def _end(state: State, label: str = "") -> Guide:
    return Guide("x", [length_of(state)], label=label, stroke="dash")


def _arguments(state: State, x: Axis) -> dict[str, Any]:
    pulse = pulse_of(state)
    return {"point": held(state, pulse), "pulse": pulse, "span": x.ends}


def _shared_unit(state: State) -> Unit | None:
    units = {state.units(PULSED[name].quantity) for name in list(pulse_of(state))[1:]}
    return units.pop() if len(units) == 1 else None


def _field_axis(state: State) -> Axis:
    unit, names = _shared_unit(state), list(pulse_of(state))[1:]
    if unit is None:
        return Axis("relative value")
    symbols = ", ".join(PULSED[name].symbol for name in names) if len(names) <= 3 else "field"
    return Axis(unit.title(f"({symbols})" if "," in symbols and unit.name == "Δ" else symbols), None, unit.scale)


def _field_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    layers: list[Layer] = [_end(state, "end")]
    shared = _shared_unit(state)
    for i, (name, values) in enumerate(list(pulse_of(state).items())[1:]):
        color, stroke = LOOKS[i % len(LOOKS)]
        curve = Curve(data["time"], data[name], color, PULSED[name].symbol, stroke, 2.0)
        if shared is None:
            unit, largest = state.units(PULSED[name].quantity), max(map(abs, values))
            label = f"{unit.symbol(curve.label)} / {unit.text(largest, 3)}"
            # Fields that fall to 0 together share a line, so each is thinner than the last.
            curve = replace(curve, y=curve.y / (largest or 1), label=label, width=max(1.2, 3.6 - 0.8 * i))
        layers.append(curve)
    return layers


def _field_caption(state: State, data: Data) -> str:
    if state["protocol"] == "probe":
        centre = state.units("energy").text(round(sum(pulse_of(state)["energy"]) / 4, 9), 3)
        return f"The probe crosses the switch at E = {centre}."
    if is_still(pulse_of(state)):
        return "No field changes during this pulse."
    if state["protocol"] == "table":
        return "These fields replace those of the sidebar."
    return "The ramp ends at the sidebar’s point, and holds."


def _population_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    return Job(populations_in_time, **_arguments(state, x), **start_of(state, pulse_of(state)), points=points)


def _population_axis(state: State) -> Axis:
    if state["pulse_scale"] == "log":
        return Axis("population", (FLOOR, 2.0), log=True)
    return Axis("population", (-0.04, 1.04))


def _population_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    layers: list[Layer] = [_end(state), Guide("x", data["_swaps"], "orchid", stroke="dot")]
    for i, ((parity, level), (color, stroke)) in enumerate(zip(STATES, LOOKS, strict=False)):
        if parity == state["pulse_start"] or "energy" in pulse_of(state):
            column = f"population_{parity}_{level}"
            values = np.maximum(data[column], FLOOR / 10) if y.log else data[column]
            label = f"{parity} {level}" + f" → {LEVELS[1 - i % 2]}" * bool(data["_swapped"][i // 2])
            layers.append(Curve(data["time"], values, color, label, stroke, column=column))
    return layers


def _population_caption(state: State, data: Data) -> str:
    if any(np.isnan(values).any() for values in data.values()):
        return "Nothing is drawn while a sector is degenerate."
    if len(data["_swaps"]):
        return "Dotted: the names swap, with no transition."
    return "The weight on each moment’s Floquet states."


def _periods(state: State, pulse: Columns, span: Span) -> float:
    return fastest_swing(state, pulse) * (span[1] - span[0]) / math.tau


def _charge_job(state: State, x: Axis, y: Axis, points: int, exact: bool = False) -> Job:
    """A picture takes up to eight times the `points`, for the range of swings that are too many to draw."""
    arguments = _arguments(state, x)
    wanted = 0 if exact else math.ceil(PER_PERIOD * _periods(state, arguments["pulse"], x.ends))
    sampling = {"points": min(max(points, wanted), 8 * points), "scatter": wanted > 8 * points}
    return Job(charges_in_time, **arguments, **start_of(state, arguments["pulse"]), **sampling)


def _bins(state: State, times: Array) -> int:
    """Into how many stretches, each with a few periods and many samples, the charges are gathered; or 0."""
    periods = _periods(state, pulse_of(state), (times[0], times[-1]))
    return max(3, min(BINS, int(periods / 1.5), len(times) // 18)) if periods > RESOLVED and len(times) > 48 else 0


def _gathered(curve: Curve, bins: int) -> list[Layer]:
    """The range of the swings in each stretch, and their mean over three: a smooth weight leaves no ripple."""
    size = len(curve.x) // bins
    starts = np.linspace(0, len(curve.x) - size, bins).astype(int)
    middles, stretches = curve.x[starts + size // 2], curve.y[starts[:, None] + np.arange(size)]
    wide, weights = np.clip(starts - size, 0, len(curve.x) - 3 * size), np.blackman(3 * size)
    mean = curve.y[wide[:, None] + np.arange(3 * size)] @ weights / weights.sum()
    times = np.r_[curve.x[0], middles, curve.x[-1]]
    low, high, mean = (np.pad(values, 1, "edge") for values in (stretches.min(axis=1), stretches.max(axis=1), mean))
    return [Band(times, low, high, curve.color, 0.14), replace(curve, x=times, y=mean)]


def _charge_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    times, bins = data["time"], _bins(state, data["time"])
    alike = abs(data["charge_1"] - data["charge_2"]).max() < 1e-6
    curves = [Curve(times, data["charge_1"], "ink", "dots 1 and 2" if alike else "dot 1", column="charge_1")]
    if not alike:
        curves.append(Curve(times, data["charge_2"], "green", "dot 2", "dash" if bins else "solid", column="charge_2"))
    if "charge_probe" in data:
        curves.append(Curve(times, data["charge_probe"], "purple", "probe", width=2.2, column="charge_probe"))
    return [_end(state), *(layer for curve in curves for layer in (_gathered(curve, bins) if bins else [curve]))]


def _charge_caption(state: State, data: Data) -> str:
    if _bins(state, data["time"]):
        return "Mean and range of the swings; zoom in for each."
    return "The expected charge at each moment."


PULSE = Plot(
    name="pulse",
    title="Pulse",
    caption=_field_caption,
    detail=Detail(201, 2, 100_000),
    axes=lambda state: (_time_axis(state), _field_axis(state)),
    controls=("hold_time",),
    job=lambda state, x, y, points: Job(fields_in_time, **_arguments(state, x), points=points),
    layers=_field_layers,
)
POPULATIONS = Plot(
    name="pulse_populations",
    title="Floquet states",
    controls=("pulse_scale",),
    caption=_population_caption,
    detail=Detail(601, 81, 100_000),
    axes=lambda state: (_time_axis(state), _population_axis(state)),
    job=_population_job,
    layers=_population_layers,
)
CHARGES = Plot(
    name="pulse_charges",
    title="Charges",
    caption=_charge_caption,
    detail=Detail(1201, 201, 100_000),
    axes=lambda state: (_time_axis(state), Axis("⟨n⟩", (-0.04, 1.04))),
    job=_charge_job,
    exact=lambda state, x, y, points: _charge_job(state, x, y, points, exact=True),
    layers=_charge_layers,
)
