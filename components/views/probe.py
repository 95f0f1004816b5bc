"""Probe: quasienergies beside charges, and the switches between them (the paper's Figs. 4 and S3)."""

from collections.abc import Callable
from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import KINDS

from ..drawing.widgets import remark, table
from ..plots.panels import Card, Column, Data, Plot, View
from ..plots.probe import energy_span, probe_plot
from ..state.parameters import Choice
from ..state.state import State

MOST_ROWS = 6  # of one table; the card under two plots is wide and low
PREFIXES = {"dots": "", "even": "even: ", "odd": "odd: ", "zero": "0: ", "pi": "π: "}


def _pair(model: str, suffix: str, title: str, **charges: Any) -> tuple[Plot, Plot]:
    def when(state: State) -> bool:
        return (state["probe_model"] == "dots") == (model == "dots")

    return (
        probe_plot("levels", model, name=f"levels{suffix}", title=f"Quasienergies, {title}", when=when),
        probe_plot("charges", model, name=f"charges{suffix}", title=f"Charge, {title}", when=when, **charges),
    )


def _reduced(caption: str) -> Callable[[State, Data], str]:
    without = "This model holds the mode alone, so U cannot enter it: three dots show what U does."
    return lambda state, _: without if state["interaction"] else caption


PLOTS = (
    *_pair("dots", "", "three dots"),
    *_pair("zero", "_zero", "0 mode", caption=_reduced("The charge switches near E = kΩ; only Ω matters here.")),
    *_pair("pi", "_pi", "π mode", caption=_reduced("The curves of the 0 mode, moved by Ω/2.")),
)


def _switches(state: State) -> list[Column]:
    charges = PLOTS[1] if state["probe_model"] == "dots" else PLOTS[3]
    span = energy_span(state, charges.visible_axes(state)[0])
    if state["probe_model"] == "dots":
        parities = {"even": "even", "odd": "odd"} if state["interaction"] else {"dots": "both"}
        couplings = state["coupling1"], state["coupling2"]
        found = {name: fc.probe_switches(state.dots, span, *couplings, parity) for name, parity in parities.items()}
    else:
        found = {kind: fc.reduced_probe_switches(kind, span, state["omega"]) for kind in KINDS}
    return [
        Column("model", [model for model, switches in found.items() for _ in switches.energies]),
        Column("energy", np.concatenate([one.energies for one in found.values()]), state.units("energy")),
        Column("width", np.concatenate([one.widths for one in found.values()]), state.units("energy")),
        Column("ramp_rate", np.concatenate([one.ramp_rates() for one in found.values()]), state.units("rate")),
    ]


def _switch_table(state: State) -> list[Any]:
    energy, rate = state.units("energy"), state.units("rate")
    rows = [
        [
            f"{PREFIXES[model]}{at / state['omega']:z.3f}",
            energy.number(round(at, 6), 4),
            energy.number(width, 3),
            rate.number(ramp, 2),
        ]
        for model, at, width, ramp in zip(*(column.values for column in _switches(state)), strict=True)
    ]
    if not rows:
        coupled = state["probe_model"] != "dots" or state["coupling1"] or state["coupling2"]
        return [
            remark("No switch in this range of E." if coupled else "No switch: the probe needs a coupling, v₁ or v₂.")
        ]
    headings = [state.words("E/Ω"), energy.title("E"), energy.title("width"), rate.title("ramp")]
    note = remark("A ramp dE/dt up to this rate follows the switch 99 times in 100.")
    if state["probe_model"] != "dots" or len(rows) <= MOST_ROWS:
        return [table(headings, rows), note]
    half = sum(row[0].startswith("even") for row in rows) or (len(rows) + 1) // 2
    return [table(headings, rows[:half]), table(headings, rows[half:]), note]


VIEW = View(
    name="probe",
    title="Probe",
    panels=(*PLOTS, Card(name="switches", title="Switches", content=_switch_table, table=_switches)),
    controls=("probe_model", "coupling1", "coupling2"),
    settings=(Choice("probe_model", "model", {"dots": "three dots", "reduced": "reduced (Fig. 4)"}, "dots"),),
    remark="Fig. 4 assumes a mode, and ignores v.",
)
