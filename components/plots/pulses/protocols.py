"""From the view's settings to a pulse. A ready protocol ends at the point that the sidebar sets."""

import math
from typing import Any

import numpy as np

import floquet_core as fc

from ...state.parameters import FIELDS
from ...state.state import State
from ..panels import Point
from .table_text import Columns, read_table, write_table

PROTOCOLS = {"turn_on": "turn the drive on", "probe": "ramp the probe", "move": "move to here", "table": "own table"}
LENGTH_KEYS = {"turn_on": "ramp_time", "probe": "sweep_time", "move": "ramp_time"}
MOVED = ("amplitude", "omega", "theta", "mu1", "mu2")
PARITIES, LEVELS = ("even", "odd"), ("lower", "higher")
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


def start_of(state: State, pulse: Columns) -> dict[str, Any]:
    """The keywords of `fc.evolve` that choose the first state."""
    return {"start": state["pulse_start"], "occupied": "energy" in pulse and state["probe_start"] == "occupied"}


def held(state: State, pulse: Columns) -> Point:
    """The fields that the pulse leaves alone."""
    return state.point(*pulse)


def dots_at(state: State, pulse: Columns, row: int) -> fc.DoubleDot:
    return state.dots.replace(**{name: values[row] for name, values in pulse.items() if name in FIELDS})


def switch_of(state: State) -> float:
    """The level nearest to `sweep_near` at which the probe can flip the parity of the dots' first state."""
    parity, omega = PARITIES.index(state["pulse_start"]), state["omega"]
    if state["amplitude"]:
        energies = fc.floquet_states(state.dots).quasienergies
    else:  # an Ω that folds nothing, since there are no photons to take
        omega = 8 * sum(abs(value) for value in state.point("omega").values()) + 4 * abs(state["sweep_near"])
        energies = fc.floquet_states(state.dots.replace(omega=omega or 1.0)).quasienergies
    levels = (energies[parity, 0] - energies[1 - parity]) * (-1 if state["probe_start"] == "occupied" else 1)
    levels += (omega or 1.0) * np.round((state["sweep_near"] - levels) / (omega or 1.0))
    return round(float(levels[abs(levels - state["sweep_near"]).round(9).argmin()]), 6) + 0.0


def _sweep(state: State) -> Columns:
    centre, times = switch_of(state), [0.0, EDGE, 1 - EDGE, 1.0]
    pulse = {"times": times, "energy": [round(centre + state["sweep_reach"] * (2 * time - 1), 12) for time in times]}
    couplings = [key for key in ("coupling1", "coupling2") if state[key] or key == "coupling1"]
    return pulse | {key: [0.0, state[key], state[key], 0.0] for key in couplings}


def _move(state: State) -> Columns:
    ends = {name: [state[f"from_{name}"], state[name]] for name in MOVED}
    ends["theta"][0] -= math.tau * round((ends["theta"][0] - ends["theta"][1]) / math.tau)  # the short way round
    moving = {name: values for name, values in ends.items() if values[0] != values[1]}
    return {"times": [0.0, 1.0]} | (moving or {"amplitude": ends["amplitude"]})
