"""The method in use, whether its conditions hold, and the current that the drive pumps."""

from typing import Any

import numpy as np
from dash import html

import floquet_core as fc
from floquet_core._support import Array, level_spacing

from ...drawing.widgets import button
from ...state.state import State
from ..panels import Card, Column
from .solver import DEGENERATE, WEAK, leads, method, why_cold_fails

EXAMPLE_TEMPERATURE = 0.1
ROUNDING = 1e-9  # of γ


def pumped(state: State) -> Array:
    """Electrons per unit time from each lead into the driven dots."""
    given: dict[str, Any] = leads(state) | {"method": method(state)}
    currents = fc.pumped_current(state.dots, **given)
    return np.where(abs(currents) <= ROUNDING * (state["gamma1"] + state["gamma2"]), 0.0, currents)


def _map_axes(state: State) -> tuple[str, ...]:
    return state["plane_x"], state["plane_y"], state["bias_x"]


def conditions(state: State) -> tuple[str, str]:
    """The method's name, and how far it can be trusted."""
    if method(state, *_map_axes(state)) == "scattering":
        return "S matrix", "Exact for U = 0 and wide-band leads."
    if state["interaction"]:
        name = "Rates, since U ≠ 0"
    else:
        name = "Rates, but for the sum rule" if method(state) == "rates" else "S matrix, but rates for a map over U"
    if not state["temperature"]:
        return name, "Rates need a temperature."
    width, energy = max(state["gamma1"], state["gamma2"]), state.units("energy")
    error, spacing = width / (3 * state["temperature"]), float(level_spacing(state.dots))
    size = "as much as a peak" if error >= 1 else f"about {float(f'{100 * error:.2g}'):g}% of a peak"
    failed = ["γ ≪ kTₑ"] * (width > WEAK * state["temperature"])
    failed += [f"γ ≪ the level spacing ({energy.text(round(spacing, 7), 2)})"] * (width > WEAK * spacing)
    if failed:
        fails = "fails" if len(failed) == 1 else "fail"
        return name, f"Rough here: {' and '.join(failed)} {fails}. Expect an error of {size} (γ/3kTₑ), or more."
    return name, f"γ ≪ kTₑ and γ ≪ the level spacing hold here; the error is {size} (γ/3kTₑ)."


def _pumping(state: State) -> list[Any]:
    if not state["amplitude"]:
        return ["Without a drive, no current is pumped."]
    currents, unit = pumped(state), state.units("current")
    if np.isnan(currents).any():
        return [DEGENERATE]
    heading = html.B("Pumped at zero bias: " if state["compare"] == "none" else "Pumped at zero bias, as driven: ")
    if not currents.any():
        symmetric = state["mu1"] == state["mu2"] == -state["interaction"] / 2
        return [heading, "nothing, since electrons and holes balance at these levels." if symmetric else "nothing."]
    values = ", ".join(f"I{lead} = {unit.text(current, 3)}" for lead, current in zip("₁₂", currents, strict=True))
    return [heading, values, " (electrons from each lead into the dots)."]


def _content(state: State) -> list[Any]:
    name, trust = conditions(state)
    first: list[Any] = [html.B(f"{name}. "), trust]
    if state["relaxation"] or state["poisoning"]:
        first.append(" Relaxation and poisoning are left out.")
    if why_cold_fails(state, *_map_axes(state)):
        text = f"Set {state.symbol('temperature')} = {state.units('temperature').text(EXAMPLE_TEMPERATURE, 3)}"
        first += [" ", button(text, "set", {"id": "warm-leads"}, values={"temperature": EXAMPLE_TEMPERATURE})]
    return [html.P(first, id="transport-method"), html.P(_pumping(state), id="transport-pumped")]


def _table(state: State) -> list[Column]:
    currents = Column("current_pumped", pumped(state), state.units("current"))
    return [Column("lead", ["1", "2"]), currents, Column("method", [method(state)] * 2)]


METHOD = Card(name="pumping", title="Method", controls=("method",), content=_content, table=_table)
