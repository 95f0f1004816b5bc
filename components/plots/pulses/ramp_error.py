"""The error that a pulse leaves, against its length."""

import math
from typing import NamedTuple

import numpy as np

import floquet_core as fc
from floquet_core._support import Array, Kind, energy_bound

from ...drawing.layers import Axis, Curve, Guide, Layer, Points
from ...state.parameters import FIELDS, Span
from ...state.state import State
from ..panels import Data, Detail, Job, Plot, Point
from ..tuning.quality import dephasing_time, nearest_kind
from .protocols import LENGTH_KEYS, PARITIES, dots_at, held, length_of, shape_of, start_of
from .table_text import LONGEST
from .traces import FLOOR, LOOKS, STATES

SHORTEST = 1e-3  # ħ/Δ
USUAL = {False: (0.3, 1000.0), True: (3.0, 3000.0)}  # lengths, without and with a probe
AFFORDABLE = 1e5  # radians in the longest of the usual lengths
DETAIL = Detail(141, 9, 2000)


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
    ends = [dots_at(state, shape, row) for row in (0, -1)]
    rate = max(energy_bound(dots) + (dots.omega if dots.amplitude else 0) for dots in ends)
    if rate * high > AFFORDABLE:
        low, high = (end / 10 ** math.ceil(math.log10(rate * high / AFFORDABLE)) for end in (low, high))
    low, high = (
        min(low, 10.0 ** math.floor(math.log10(length))),
        max(high, 10.0 ** math.ceil(math.log10(length)) * (length > high)),
    )
    return low, min(high, LONGEST)


def coherence(state: State) -> Coherence:
    dots = dots_at(state, shape_of(state), -1)
    kind = nearest_kind(State({**state.values, **{name: getattr(dots, name) for name in FIELDS}}))
    return Coherence(dots, kind, dephasing_time(state, dots, kind))


def worst_beyond(errors: Array) -> Array:
    """The largest error of this length and all longer ones."""
    return np.maximum.accumulate(errors[::-1])[::-1]


def _axes(state: State) -> tuple[Axis, Axis]:
    unit, sets = state.units("duration"), LENGTH_KEYS.get(state["protocol"], "")
    title = "length × Δ" if unit.name == "ħ/Δ" else unit.title("length")
    x = Axis(title, lengths_tried(state), unit.scale, length_of(state), sets, (SHORTEST, LONGEST), log=True)
    return x, Axis("error", (min(1e-7, state["error_goal"] / 10), 2.0), log=True)


def _layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    lengths, errors, final = data["ramp_time"], np.maximum(data["error"], FLOOR / 10), data["final_state"]
    layers: list[Layer] = [Guide("y", [state["error_goal"]], "muted", "goal", "dash")]
    if x.ends[0] <= (time := coherence(state).time) <= x.ends[1]:
        layers.append(Curve([time, time], y.ends, "green", "T₂*", width=2.0, hover=False))
    reached = np.unique(final[errors < 0.4])
    for index in (
        reached if len(reached) > 1 else ()
    ):  # the pulse leads to one state when fast, and to another when slow
        chosen = (final == index) & (errors < 0.4)
        layers.append(
            Points(lengths[chosen], errors[chosen], LOOKS[index][0], "to {}, {}".format(*STATES[index]), size=6)
        )
    if len(lengths) == DETAIL.drag:  # too few to find the worst
        return [*layers, Curve(lengths, errors, "ink", "error", column="error")]
    worst = Curve(lengths, worst_beyond(errors), "ink", "worst from here on", width=2.2)
    return [*layers, Curve(lengths, errors, "muted", "error", width=1.0, opacity=0.7, column="error"), worst]


def _caption(state: State, data: Data) -> str:
    if np.isnan(data["error"]).all():
        return "The pulse ends where a sector is degenerate, so there is no final state to miss."
    if state["protocol"] == "probe":
        return "The weight outside the likelier state of flipped parity; click for a length."
    last = "with the table stretched" if state["protocol"] == "table" else "click for a length"
    return f"The weight outside the likeliest final state; {last}."


ERROR = Plot(
    name="ramp_error",
    title="Final error",
    caption=_caption,
    detail=DETAIL,
    axes=_axes,
    job=lambda state, x, y, points: error_job(state, x.ends, points),
    layers=_layers,
    looks=(*FIELDS,),
)
