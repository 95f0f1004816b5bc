"""The error that a pulse leaves, against its length."""

import math
from typing import NamedTuple

import numpy as np

import floquet_core as fc
from floquet_core._support import Array, Kind

from ...drawing.layers import Axis, Curve, Guide, Layer, Points
from ...state.parameters import Span
from ...state.state import State
from ..panel_kinds import Following
from ..panels import Data, Detail, Job, Point
from ..parity.signals import PARITIES
from ..tuning.quality import dephasing_time, nearest_kind
from .protocols import LENGTH_KEYS, fastest_swing, held, length_of, rows_of, shape_of, start_of, with_length
from .table_text import LONGEST, SHORTEST
from .traces import FLOOR, LOOKS, STATES

USUAL = {False: (0.3, 2000.0), True: (3.0, 3000.0)}  # lengths, without and with a probe
AFFORDABLE = 1e5  # radians in the longest of the usual lengths
OCTAVE = 2.0  # the factor of lengths over which the envelope takes the worst
CLEAR = 0.2  # an error below which the final state deserves a name
DETAIL = Detail(141, 8, 2000)


class Coherence(NamedTuple):
    """T2* of the pair of states nearest to a mode, where the pulse ends."""

    dots: fc.DoubleDot
    kind: Kind
    time: float


def final_errors(
    point: Point, shape: dict[str, list[float]], span: Span, start: str, occupied: bool, ends_in: str, points: int
) -> Data:
    """The weight outside the likeliest Floquet state of the parities `ends_in`, after the pulse at each length.

    `final_state` is that state: 0 and 1 are the even ones and 2 and 3 the odd, by ascending mean energy at the end.
    """
    dots, lengths = fc.DoubleDot(**point), np.geomspace(*span, points)
    weights = np.empty((points, 4))
    for i, length in enumerate(lengths):
        pulse = fc.Pulse(**shape | {"times": np.multiply(shape["times"], length)})
        weights[i] = fc.evolve(dots, pulse, length, start, occupied).populations.ravel()
    final = np.where([parity in ends_in for parity in ("even", "even", "odd", "odd")], weights, -1).argmax(axis=1)
    errors = np.where(np.arange(4) == final[:, None], 0, weights).sum(axis=1)
    return {"ramp_time": lengths, "error": errors, "final_state": final}


def error_job(state: State, span: Span, points: int) -> Job:
    """The probe's ramp is meant to flip the parity. Any other pulse may end in any one state."""
    shape, kept = shape_of(state), state["pulse_start"]
    flipped = PARITIES[1 - PARITIES.index(kept)]
    ends_in = flipped if state["protocol"] == "probe" else "even or odd" if "energy" in shape else kept
    start = start_of(state, shape)
    return Job(final_errors, point=held(state, shape), shape=shape, span=span, **start, ends_in=ends_in, points=points)


def lengths_tried(state: State) -> Span:
    """The usual lengths, fewer where large energies make them dear, and whole decades more to hold the present one."""
    shape, length = shape_of(state), length_of(state)
    low, high = USUAL["energy" in shape]
    rate = fastest_swing(state, shape) + sum(max(map(abs, shape.get(name, [0]))) for name in ("amplitude", "energy"))
    if rate * high > AFFORDABLE:
        low, high = (end / 10 ** math.ceil(math.log10(rate * high / AFFORDABLE)) for end in (low, high))
    low = low if length >= low else 10.0 ** math.floor(math.log10(length))
    high = high if length <= high else 10.0 ** math.ceil(math.log10(length))
    return max(low, SHORTEST), min(max(high, 10 * SHORTEST), LONGEST)


def coherence(state: State) -> Coherence:
    last = {name: float(values[-1]) for name, values in rows_of(state, shape_of(state)).items()}
    there = State(last)
    kind = nearest_kind(there)
    try:
        return Coherence(there.dots, kind, dephasing_time(state, there.dots, kind))
    except fc.ParameterError:  # a pulse reaches ten times the energies that T2* does
        return Coherence(there.dots, kind, math.nan)


def envelope(lengths: Array, errors: Array) -> Array:
    """The worst error from each length to twice that. The error swings, as the pulse's corners interfere."""
    ends = lengths.searchsorted(OCTAVE * lengths, "right")
    return np.array([errors[first:last].max() for first, last in enumerate(ends)])


def rounded(state: State, length: float, up: bool = False) -> float:
    """To two digits in the unit shown."""
    scale = state.units("duration").scale
    grain = 10.0 ** (math.floor(math.log10(length * scale)) - 1) / scale
    grains = math.ceil(length / grain - 1e-9) if up else round(length / grain)
    return min(max(float(f"{grains * grain:.12g}"), SHORTEST), LONGEST)


def _least_error(state: State) -> float:
    return min(1e-7, state["error_goal"] / 10)


def _axes(state: State) -> tuple[Axis, Axis]:
    unit, sets = state.units("duration"), LENGTH_KEYS.get(state["protocol"], "pulse_table")
    title, limits = f"length {unit.title('tᵣ')}", (SHORTEST, LONGEST)
    x = Axis(title, lengths_tried(state), unit.scale, length_of(state), sets, limits, log=True)
    return x, Axis("error", (_least_error(state), 2.0), log=True)


def _job(state: State, x: Axis, y: Axis, points: int) -> Job:
    """A draft leaves out the longest length, which costs as much as all the others."""
    low, high = x.ends
    return error_job(state, (low, high * (low / high) ** (1 / points) if points == DETAIL.drag else high), points)


def _destinations(data: Data, errors: Array) -> list[Layer]:
    """A mark for each final state, if the pulse leads to one when it is fast and to another when it is slow."""
    final = np.where(errors < CLEAR, data["final_state"], -1)
    reached = np.unique(final[final >= 0])
    return [
        Points(data["ramp_time"][final == i], errors[final == i], LOOKS[i][0], "to {} {}".format(*STATES[i]), size=5)
        for i in reached
        if len(reached) > 1
    ]


def _layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    lengths, errors = data["ramp_time"], np.maximum(data["error"], FLOOR / 10)
    layers: list[Layer] = [Guide("y", [state["error_goal"]], "muted", "goal", "dash")]
    if x.ends[0] <= (time := coherence(state).time) <= x.ends[1]:
        layers.append(Curve([time, time], y.ends, "green", "T₂*", width=2.0, hover=False))
    layers.append(Curve(lengths, errors, "muted", "error", width=1.0, column="error"))
    if len(lengths) > DETAIL.drag:  # a draft has too few lengths to find the worst
        layers.append(Curve(lengths, envelope(lengths, errors), "ink", "envelope", width=2.2))
    return layers + _destinations(data, errors)


def _caption(state: State, data: Data) -> str:
    if np.isnan(data["error"]).all():
        return "The pulse ends where a sector is degenerate."
    if (data["error"] < _least_error(state)).all():
        return "The error lies below this plot throughout."
    if state["protocol"] == "probe":
        return "The weight that misses the flipped state."
    return "The weight outside the likeliest final state."


ERROR = Following(
    name="ramp_error",
    title="Final error",
    controls=("error_goal",),
    caption=_caption,
    detail=DETAIL,
    axes=_axes,
    job=_job,
    exact=lambda state, x, y, points: error_job(state, x.ends, points),
    layers=_layers,
    lands=lambda state, x, y: with_length(state, rounded(state, max(x, SHORTEST))),
)
