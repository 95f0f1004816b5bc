"""From the view's settings to a pulse. A ready protocol ends at the point that the sidebar sets."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import Array, DegenerateStartError, energy_bound

from ...state.parameters import FIELDS
from ...state.state import State
from ..panels import Point, UnavailableError
from ..parity.signals import PARITIES
from .table_text import Columns, read_table, write_table

PROTOCOLS = {"turn_on": "turn the drive on", "probe": "ramp the probe", "move": "move to here", "table": "own table"}
LENGTH_KEYS = {"turn_on": "ramp_time", "probe": "sweep_time", "move": "ramp_time"}
MOVED = ("amplitude", "omega", "theta", "mu1", "mu2")
EDGE = 0.1  # of a probe's ramp, in which its coupling opens or closes: a sudden one would leave an error of (v/E)²


def shape_of(state: State) -> Columns:
    """The pulse with its times as fractions of its length."""
    if state["protocol"] == "table":
        pulse = read_table(state["pulse_table"])
        return stretched(pulse, 1 / pulse["times"][-1])
    if state["protocol"] == "turn_on":
        return {"times": [0.0, 1.0], "amplitude": [state["ramp_from"], state["amplitude"]]}
    return _sweep(state) if state["protocol"] == "probe" else _move(state)


def length_of(state: State) -> float:
    return pulse_of(state)["times"][-1] if state["protocol"] == "table" else state[LENGTH_KEYS[state["protocol"]]]


def pulse_of(state: State) -> Columns:
    """The keywords of `fc.Pulse`."""
    if state["protocol"] == "table":
        return read_table(state["pulse_table"])
    return stretched(shape_of(state), length_of(state))


def stretched(pulse: Columns, factor: float) -> Columns:
    return pulse | {"times": [float(f"{time * factor:.14g}") for time in pulse["times"]]}


def with_length(state: State, length: float) -> dict[str, Any]:
    """The settings that give the pulse this length."""
    if state["protocol"] == "table":
        return {"pulse_table": write_table(stretched(shape_of(state), length))}
    return {LENGTH_KEYS[state["protocol"]]: length}


def is_still(pulse: Columns) -> bool:
    """Whether nothing happens. A probe acts even if it holds still."""
    return "energy" not in pulse and all(len(set(values)) == 1 for values in list(pulse.values())[1:])


def start_of(state: State, pulse: Columns) -> dict[str, Any]:
    """The keywords of `fc.evolve` that choose the first state."""
    start, occupied = state["pulse_start"], "energy" in pulse and state["probe_start"] == "occupied"
    if _is_degenerate(fc.DoubleDot(**{name: rows[0] for name, rows in rows_of(state, pulse).items()}), start):
        raise UnavailableError(
            f"The two {start} states are degenerate at the start, so neither is the one to begin in. "
            "Give them a coupling, or move a level."
        )
    return {"start": start, "occupied": occupied}


@lru_cache(maxsize=8)  # each plot of a frame asks
def _is_degenerate(dots: fc.DoubleDot, start: str) -> bool:
    try:
        fc.evolve(dots, fc.Pulse([0]), [], start)
    except DegenerateStartError:
        return True
    return False


def held(state: State, pulse: Columns) -> Point:
    """The fields that the pulse leaves alone."""
    return state.point(*pulse)


def rows_of(state: State, pulse: Columns) -> dict[str, Array]:
    """Every field of the dots, in each row of the pulse."""
    return {name: np.array(pulse.get(name) or [state[name]] * len(pulse["times"])) for name in FIELDS}


def fastest_swing(state: State, pulse: Columns) -> float:
    """A bound on the angular frequency of the drive while it is on, and of the dots' own motion."""
    rows = {name: abs(values) for name, values in rows_of(state, pulse).items()}
    own = np.hypot(rows["mu1"] + rows["mu2"] + rows["interaction"], 2 * np.maximum(rows["pairing"], rows["hopping"]))
    return float(max(own.max(), rows["omega"].max() * rows["amplitude"].any()))


@lru_cache(maxsize=8)  # each axis and layer of a frame asks
def nearest_switch(dots: fc.DoubleDot, start: str, occupied: bool, near: float) -> float:
    """The level closest to `near` at which the probe can flip the parity of the dots' first state."""
    if not dots.amplitude:  # there are no photons to take, so choose an Ω that folds nothing
        dots = dots.replace(omega=1 + 4 * (energy_bound(dots) + abs(near)))
    parity, energies = PARITIES.index(start), fc.floquet_states(dots).quasienergies
    levels = (energies[parity, 0] - energies[1 - parity]) * (-1 if occupied else 1)
    levels += dots.omega * np.round((near - levels) / dots.omega)
    return round(float(levels[abs(levels - near).round(9).argmin()]), 6) + 0.0


def _sweep(state: State) -> Columns:
    centre = nearest_switch(state.dots, state["pulse_start"], state["probe_start"] == "occupied", state["sweep_near"])
    times = [0.0, EDGE, 1 - EDGE, 1.0]
    pulse = {"times": times, "energy": [round(centre + state["sweep_reach"] * (2 * time - 1), 12) for time in times]}
    couplings = [key for key in ("coupling1", "coupling2") if state[key] or key == "coupling1"]
    return pulse | {key: [0.0, state[key], state[key], 0.0] for key in couplings}


def _move(state: State) -> Columns:
    ends = {name: [state[f"from_{name}"], state[name]] for name in MOVED}
    ends["theta"][0] -= math.tau * round((ends["theta"][0] - ends["theta"][1]) / math.tau)  # the short way round
    moving = {name: values for name, values in ends.items() if values[0] != values[1]}
    return {"times": [0.0, 1.0]} | (moving or {"amplitude": ends["amplitude"]})
