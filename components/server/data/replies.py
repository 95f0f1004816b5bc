"""What the Data view is sent: its plots at rest and in a drag, and the settings that make some values the device."""

from pathlib import Path

import floquet_core as fc
from floquet_core._support import CONDUCTANCES, KNOWN_UNITS, PARAMETERS

from ...analysis.device import ENERGIES, Values, device_values, form_key, shown_values, stored_values, survey
from ...analysis.overlay import COARSE, FINE, FINENESS, Drawing, overlay
from ...analysis.record import Analysis
from ...analysis.roles import sentence
from ...drawing import plotly_figure
from ...drawing.layers import Shade
from ...drawing.plotly_figure import Json
from ...page.device import rescaled
from ...page.link import changed, read_value
from ...page.typing_in import read_entry
from ...state.entries import InputError, quoted
from ...state.parameters import DEVICE
from ...state.state import State
from ..replies import draft_reply, figure_reply
from ..workload import ACTION_SECONDS, FRAME_SECONDS, QUICK_SECONDS, Budget, OverBudgetError

UNITS = {role: KNOWN_UNITS.get(role, KNOWN_UNITS["conductance"]) for role in (*KNOWN_UNITS, *CONDUCTANCES)}


def rest_reply(store: Path, analysis: Analysis, state: State) -> Json:
    found, device = survey(store, tuple(analysis.scans)), device_values(state)
    values, stand_ins = shown_values(analysis, found, device)
    reply: Json = {"problems": found.problems, "device": device, "values": values, "standIns": stand_ins}
    reply |= {"units": UNITS, "sliders": [found.slider(name, values[name]) for name in found.parameters]}
    shown = overlay(store, analysis.entry, analysis.look, FINE)
    drawings = None
    for points in FINENESS * (not found.problems[analysis.shown]):
        try:
            drawings = _drawings(store, analysis, values, points, QUICK_SECONDS if points > COARSE else ACTION_SECONDS)
            reply["trouble"] = ""
            break
        except OverBudgetError:
            reply["trouble"] = "The model would take too long at these values. Lower the pickups or the lever arms."
        except fc.ParameterError as error:
            reply["trouble"] = f"The model cannot be drawn at these values. {sentence(error)}"
    reply |= {"look": shown.look.model_dump(), "slices": shown.slices}
    reply["plots"] = {
        name: figure_reply(state, x, y, layers) | {"caption": caption}
        for name, (x, y, layers, caption) in (drawings or shown.drawings(None, marked=True)).items()
    }
    return reply


def drag_reply(store: Path, analysis: Analysis, state: State, moved: Values, plots: list[str]) -> Json:
    found = survey(store, tuple(analysis.scans))
    values, _ = shown_values(analysis, found, device_values(state))
    shown = None if found.problems[analysis.shown] else values | _known(moved)
    try:
        drawings = _drawings(store, analysis, shown, COARSE, FRAME_SECONDS)
    except (OverBudgetError, fc.ParameterError):
        return {"drafts": {}}
    return {"drafts": {name: _draft(state, name, drawing) for name, drawing in drawings.items() if name in plots}}


def _draft(state: State, name: str, drawing: Drawing) -> Json:
    """A measured map stays as it is, and only the lines move over it, as a cursor would."""
    x, y, layers, _ = drawing
    if name == "data" and isinstance(layers[0], Shade):
        return {"cursor": plotly_figure.traces(state, x, y, layers[1:], draft=True)}
    return draft_reply(state, x, y, layers)


def settings_reply(state: State, values: Values) -> Json:
    """The rest of the device stays as it reads in lab units, although Δ, its unit, may change."""
    values = device_values(state) | _known(values)
    delta = read_value("delta_uev", f"{values['pairing']:.10g}")  # as it is stored
    return {"settings": rescaled(changed(state, {"units": "lab"}), delta) | stored_values(values) | {"units": "lab"}}


def number_reply(state: State, name: str, text: str) -> Json:
    """What was typed beside a slider, read as the device form reads it in lab units."""
    _known({name: 0})
    key, state = form_key(name), changed(state, {"units": "lab"})
    value, _ = read_entry(state, DEVICE[key], text)
    return {"value": value * (state["delta_uev"] if key in ENERGIES else 1)}


def _known(values: Values) -> Values:
    if unknown := values.keys() - PARAMETERS.keys():
        raise InputError(f"{quoted(min(unknown))} is not a parameter.")
    return values


def _drawings(
    store: Path, analysis: Analysis, values: Values | None, points: int, seconds: float
) -> dict[str, Drawing]:
    shown = overlay(store, analysis.entry, analysis.look, points)
    return Budget(seconds).run(lambda: shown.drawings(values, marked=True))
