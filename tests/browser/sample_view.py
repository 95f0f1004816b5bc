"""The dashboard with one more view, whose slow work ends when a file named in SAMPLE_GATE appears."""

import os
import time
from pathlib import Path

import numpy as np
from dash import html

from components import cli, views
from components.drawing.layers import Axis, Curve
from components.drawing.widgets import action
from components.plots.panel_kinds import Download, Refined, Task, cached, file_link
from components.plots.panels import Detail, Job, UnavailableError, View
from components.state.entries import InputError
from components.state.parameters import Choice, FreeText
from floquet_core.kernels.threads import current_watcher

PEAK = Detail(101, 11, 101)


def wait_for_the_gate():
    watcher = current_watcher()
    watcher.expect(5)
    while not Path(os.environ["SAMPLE_GATE"]).exists():
        watcher.advance(0.5)
        time.sleep(0.02)


def search(omega):
    wait_for_the_gate()
    return {"best": np.array(2 * omega)}


def found(state):
    best = float(cached(Job(search, omega=state["omega"]))["best"])
    row = html.Tr(html.Td(f"{best} at θ = {state['theta']}"), **action("go", values={"mu1": best, "mu2": -best}))
    return [html.Table(html.Tbody(row)), file_link("Notes", "notes.txt")]


def peak(height, points, slow):
    if slow and points == PEAK.rest:
        wait_for_the_gate()
    x = np.linspace(-1, 1, points)
    return {"x": x, "y": height * np.exp(-9 * x**2)}


def peak_job(state, x, y, points):
    if state["pace"] == "never":
        raise UnavailableError("There is no peak at this Ω.")
    return Job(peak, height=1 + state["theta"], points=points, slow=state["pace"] == "slow")


def words(text):
    if any(letter.isdigit() for letter in text):
        raise InputError("Words only.")
    return text.strip()


PANELS = (
    Refined(
        name="peak",
        title="Peak",
        caption=lambda state, data: f"{len(data['x'])} points.",
        detail=PEAK,
        passes=lambda state: [21],
        axes=lambda state: (Axis("x", (-1, 1)), Axis("y")),
        job=peak_job,
        layers=lambda state, x, y, data: [Curve(data["x"], data["y"], label=f"up to {data['y'].max():.1f}")],
    ),
    Task(
        name="search",
        title="Search",
        start="Find",
        idle=lambda state: "Not yet.",
        depends=lambda state: state["omega"],
        content=found,
        files=(Download("notes.txt", "text/plain", lambda state, link: f"{state['notes']} {link}"),),
    ),
)
SETTINGS = (
    Choice("pace", "pace", {pace: pace for pace in ("quick", "slow", "never")}, "quick"),
    FreeText("notes", "notes", "", words, needs=("pace", "quick")),
)

if __name__ == "__main__":
    controls = ("pace", "notes")
    views.VIEWS["sample"] = View(name="sample", title="Sample", panels=PANELS, controls=controls, settings=SETTINGS)
    views.PANELS |= {panel.name: panel for panel in PANELS}
    views.HOMES |= {panel.name: "sample" for panel in PANELS}
    views.PLOTS["peak"] = PANELS[0]
    cli.main()
