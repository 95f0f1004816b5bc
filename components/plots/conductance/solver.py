"""What every conductance plot shares: the leads, the method, the comparison, and the words for them."""

from typing import Any, TypeAlias

import numpy as np

from floquet_core._support import Array

from ...drawing.layers import Axis
from ...state.state import State
from ..panels import Point, UnavailableError

Solver: TypeAlias = dict[str, Any]  # the keywords of `fc.conductance_at`

ELEMENTS = {"11": "G₁₁", "22": "G₂₂", "12": "G₁₂", "21": "G₂₁"}
METHODS = {"auto": "automatic", "rates": "rates"}
COMPARISONS = {"none": "as driven", "undriven": "drive off", "photon_assisted": "photon-assisted"}
BIAS_REACH = 4.0
WEAK = 0.3  # γ is taken to be much smaller than an energy up to this fraction of it
THERMAL_WIDTH = 1.76  # the half width of the Fermi function's slope, in kT
NOTHING = 1e-11  # e²/h: rounding errors
DEGENERATE = "Rates need definite Floquet states, and a parity sector is degenerate here: move any slider a little."


def leads(state: State) -> Point:
    return {key: state[key] for key in ("gamma1", "gamma2", "temperature")}


def interacts(state: State, *axes: str) -> bool:
    """Whether U ≠ 0 anywhere in a plot over these fields."""
    return "interaction" in axes or state["interaction"] != 0


def method(state: State, *axes: str) -> str:
    return "rates" if state["method"] == "rates" or interacts(state, *axes) else "scattering"


def why_cold_fails(state: State, *axes: str) -> str:
    """A sentence if the method needs a temperature and there is none."""
    if method(state, *axes) != "rates" or state["temperature"]:
        return ""
    cause = "With an interaction the conductance comes from rates, which" if interacts(state, *axes) else "Rates"
    return f"{cause} need a temperature: set {state.symbol('temperature')} above 0."


def solver(state: State, *axes: str) -> dict[str, Any]:
    """The arguments `drive`, a factor on A₀, and `leads` of a recipe over these fields."""
    if reason := why_cold_fails(state, *axes):
        raise UnavailableError(reason)
    chosen = {"method": method(state, *axes), "photon_assisted": state["compare"] == "photon_assisted"}
    return {"drive": int(state["compare"] != "undriven"), "leads": leads(state) | chosen}


def is_driven(state: State, *axes: str) -> bool:
    return state["compare"] != "undriven" and ("amplitude" in axes or state["amplitude"] != 0)


def compared(state: State) -> list[str]:
    """The comparison's name, if one is shown. Labels carry it, since a printed figure has no caption."""
    return [] if state["compare"] == "none" else [COMPARISONS[state["compare"]]]


def blur(state: State) -> float:
    """About the half width of a peak."""
    return max(state["gamma1"], state["gamma2"]) / 2 + THERMAL_WIDTH * state["temperature"]


def bias_axis(state: State) -> Axis:
    unit = state.units("bias")
    return Axis(unit.title("V" if state.units.lab else "eV"), (-BIAS_REACH, BIAS_REACH), unit.scale)


def largest(values: Array) -> float:
    """The largest size, or a sentence in place of the plot if the rates decide nothing."""
    if np.isnan(values).all():
        raise UnavailableError(DEGENERATE)
    return float(np.nanmax(abs(values)))


def why_nothing(state: State, *elements: str) -> str:
    """The caption of a plot whose `elements` are 0 throughout."""
    closed = [lead for lead in "12" if not state[f"gamma{lead}"] and any(lead in each for each in elements)]
    names = " and ".join(ELEMENTS[element] for element in elements) + (" are" if len(elements) > 1 else " is")
    if closed and all(set(each) & set(closed) for each in elements):
        return f"{'Both leads are' if len(closed) > 1 else f'Lead {closed[0]} is'} closed, so {names} 0."
    return f"{names} 0 throughout this plot."
