"""Probe: quasienergies beside charges, and the switches between them (the paper's Figs. 4 and S3)."""

from typing import Any

import floquet_core as fc
from floquet_core._support import KINDS

from ..drawing.widgets import remark, table
from ..plots.panels import Card, Plot, View
from ..plots.probe import energy_span, probe_plot
from ..state.parameters import KINDS as KIND_SYMBOLS
from ..state.parameters import Choice
from ..state.state import State


def _pair(model: str, suffix: str, title: str, merging: str) -> tuple[Plot, Plot]:
    def when(state: State) -> bool:
        return (state["probe_model"] == "dots") == (model == "dots")

    levels = "Each avoided crossing moves an electron on or off the probe."
    return (
        probe_plot("levels", model, name=f"levels{suffix}", title=f"Quasienergies, {title}", caption=levels, when=when),
        probe_plot("charges", model, name=f"charges{suffix}", title=f"Charge, {title}", caption=merging, when=when),
    )


PLOTS = (
    *_pair("dots", "", "three dots", "Two switches merge at kΩ for a 0 mode, and at (k + ½)Ω for a π mode."),
    *_pair("zero", "_zero", "0 mode", "The charge switches near E = kΩ."),
    *_pair("pi", "_pi", "π mode", "The same curves, moved by Ω/2."),
)


def _switch_table(state: State) -> list[Any]:
    charges = PLOTS[1] if state["probe_model"] == "dots" else PLOTS[3]
    span = energy_span(state, charges.visible_axes(state)[0])
    if state["probe_model"] == "dots":
        found = {"": fc.probe_switches(state.dots, span, state["coupling1"], state["coupling2"])}
    else:
        found = {f"{KIND_SYMBOLS[kind]}: ": fc.reduced_probe_switches(kind, span, state["omega"]) for kind in KINDS}
    energy, rate = state.units("energy"), state.units("rate")
    rows = [
        [
            f"{mode}{at / state['omega']:z.3f}",
            energy.number(round(at, 6), 4),
            energy.number(width, 3),
            rate.number(ramp, 2),
        ]
        for mode, switches in found.items()
        for at, width, ramp in zip(*switches, switches.ramp_rates(), strict=True)
    ]
    if not rows:
        return [remark("No switch in this range: the probe needs a coupling, v₁ or v₂.")]
    headings = ["E/hf" if state.units.lab else "E/Ω", energy.title("E"), energy.title("width"), rate.title("ramp")]
    return [table(headings, rows), remark("A ramp dE/dt up to this rate follows the switch 99 times in 100.")]


VIEW = View(
    name="probe",
    title="Probe",
    panels=(*PLOTS, Card(name="switches", title="Switches", content=_switch_table)),
    controls=("probe_model", "coupling1", "coupling2"),
    settings=(Choice("probe_model", "model", {"dots": "three dots", "reduced": "reduced (Fig. 4)"}, "dots"),),
    remark="The reduced model assumes a mode and depends on Ω alone.",
)
