"""The ranked best points, and what the drive gains over the undriven device."""

import math
from typing import Any, NamedTuple

import numpy as np
from dash import html

from floquet_core._support import Array, level_spacing

from ...drawing.widgets import action, attributes, button, remark, table
from ...state.parameters import FIELDS, KINDS
from ...state.state import State
from ..crossings import SEPARATED, is_separated
from ..panel_kinds import Task
from ..panels import Column
from ..parity.signals import contrast
from ..readouts import separation_at
from .pages import on_best_page
from .quality import Peak, drift_is_small, lifetimes, limiting_drift, occupation, peak, unfolded, why_no_peak
from .search import Candidate, Findings, findings, search_job
from .source import band, channel, reach
from .wording import WHY_ROUGH, figure, sooner_ends, span_of_time

EVEN = 1.1  # a smaller gain is within what the round numbers of the noise decide
MOVED = ("omega", "amplitude", "theta", "mu1", "mu2")


class Row(NamedTuple):
    name: str
    point: Candidate
    separation: Array
    spacing: float
    peak: Peak
    contrast: float
    limit: str
    trusted: bool


def _row(state: State, name: str, point: Candidate) -> Row:
    dots, kind, _ = point
    return Row(
        name,
        point,
        separation_at(dots, kind),
        float(level_spacing(dots)),
        peak(state, dots, kind),
        float(contrast(state, unfolded(dots, kind))),
        limiting_drift(state, dots, kind),
        drift_is_small(state, dots, kind),
    )


def _rows(state: State, found: Findings) -> list[Row]:
    named = [("driven", point) for point in found.driven] + [("undriven", found.undriven), ("ideal", found.ideal)]
    return [_row(state, name, point) for name, point in named if point]


def _against(time: float, other: float) -> str:
    return f"{time / other:.2g} times" if time / other < 10 else f"{time / other:.0f} times"


def _is_separated(point: Candidate | None) -> bool:
    """Within the accuracy of S: the paper's λ = 0.8 Δ lies exactly on the bound."""
    return point is not None and bool(is_separated(separation_at(point.dots, point.kind)).all())


def gain(state: State, found: Findings) -> tuple[str, str]:
    """A few words on what the drive gains, and the sentences behind them."""
    still = found.undriven
    separation = float(np.fmax(separation_at(still.dots, "zero").min(), 0)) if still else 0.0
    works = _is_separated(still)
    lacking = f"Undriven, S reaches only {math.floor(100 * separation + 1e-6) / 100:.2f}."
    if not found.driven:
        held = state["source_phase"] == "fixed" or state["search_levels"] == "held"
        advice = f"Try a wider band{', a free phase and levels,' * held} or more power."
        if works:
            return "The drive gains nothing.", "It has no separated mode within these limits: leave it off."
        return "No separated mode within these limits.", f"{lacking} {advice}"
    best = found.driven[0].time
    if math.isinf(best):
        rest = "The undriven device has separated Majoranas too." if works else lacking
        return "These drifts do not dephase the best point.", f"{rest} Give the device’s noise to rank by T₂*."
    ideal = f"{_against(best, found.ideal.time)} the ideal static sweet spot’s"
    if not math.isfinite(found.ideal.time):
        ideal = "finite, where the ideal static sweet spot has none to compare"
    if still is None or not works:
        return "Only the drive separates the Majoranas.", f"{lacking} The best T₂* is {ideal}."
    if best <= EVEN * still.time:
        times = f"{span_of_time(state, still.time)} undriven, and {span_of_time(state, best)} at best with it"
        return "The drive gains nothing.", f"T₂* is {times}: leave it off."
    return "The drive gains.", f"The best T₂* is {_against(best, still.time)} the undriven device’s, and {ideal}."


def _searched(state: State) -> str:
    spans, held, bounds = reach(state)

    def upto(key: str) -> str:
        if key in held:
            return state.describe(key, held[key], 3)
        unit, (low, high) = state.unit(key), spans[key]
        return f"{state.symbol(key)} {unit.number(low, 3)} to {unit.text(high, 3)} ({bounds[key]})"

    parts = [upto("omega"), upto("amplitude"), "any θ" if "theta" in spans else upto("theta")]
    if "mu2" in spans:
        half = (spans["mu2"][1] - spans["mu2"][0]) / 2
        parts.append(f"levels within {state.units('energy').text(half, 3)}")
    else:
        parts += [upto("mu1"), upto("mu2")]
    parts += [upto("amplitude_ratio")] * (held["amplitude_ratio"] != 1)
    if spans.get("omega", (0,))[0] > band(state)[0]:
        parts[-1] += "; slower drives are left out"
    known = channel(state, 1).at_source and channel(state, 2).at_source
    return f"{', '.join(parts)}.{'' if known else ' Without a calibration, the power limit holds at the gate.'}"


def _idle(state: State) -> list[Any]:
    aim = (
        f"Finds the 0 and π modes with separated Majoranas (S ≥ {SEPARATED}) that keep their phase longest under "
        "this device’s drifts, and holds them against the same device without a drive. It takes some seconds."
    )
    return [html.P(aim, className="answer"), remark(f"It searches {_searched(state)}")]


def _line(state: State, row: Row, rank: int) -> html.Tr:
    (dots, kind, time), driven = row.point, row.name == "driven"
    values = {key: float(getattr(dots, key)) for key in MOVED if driven or key in ("amplitude", "mu1", "mu2")}
    name: Any = f"{KINDS[kind]} mode" if driven else row.name
    marks: dict[str, Any] = {"className": kind if driven else "static"}
    if row.name == "ideal":
        marks["title"] = "Another device: this one with its couplings matched, Δ = λ + U/2"
    else:
        name = button(name, "go", {"id": f"best-{rank if driven else row.name}"}, values=values)
        here = all(math.isclose(state[key], value, abs_tol=1e-9) for key, value in values.items())
        marks |= action("go", values=values) | attributes(aria_current=str(here).lower())
    cells = [
        name,
        figure(dots.omega, state.unit("omega"), 4) if driven else "",
        figure(dots.amplitude, state.unit("amplitude")) if driven else "0",
        html.B(("" if row.trusted else "≈") + figure(time, state.units("duration"))),
        row.limit or "–",
        "–" if np.isnan(row.separation).any() else f"{math.floor(100 * row.separation.min() + 1e-3) / 100:.2f}",
        figure(row.spacing, state.units("energy"), 2),
        "–" if math.isnan(row.peak.conductance) else f"{row.peak.conductance:z.2f}",
        figure(round(row.contrast, 9), state.units("capacitance"), 2),
    ]
    if state["interaction"]:
        share = occupation(state, dots, kind)
        cells.append("–" if math.isnan(share) else f"{share:.0%}")
    return html.Tr([html.Td(cell) for cell in cells], **marks)


def _headings(state: State) -> list[Any]:
    def heading(symbol: str, unit: str, meaning: str) -> html.Span:
        return html.Span([symbol, html.Small(unit or "\N{NO-BREAK SPACE}")], title=meaning)

    units = state.units
    return [
        heading("go to", "", "A click on a row goes there"),
        heading(state.symbol("omega"), state.unit("omega").name, "Drive frequency"),
        heading("A₀", state.unit("amplitude").name, "Drive amplitude"),
        heading("T₂*", units("duration").name, "Dephasing time under the drifts"),
        heading("limited", "by drift of", "The drift that alone dephases soonest"),
        heading("S", "", "Separation on the worse dot"),
        heading("next level", units("energy").name, "Distance to the next level"),
        heading("peak", "e²/h", state.words("Conductance at zero bias, or at ±Ω/2 for a π mode, on the better lead")),
        heading("contrast", units("capacitance").name, "Between the parities, for the resonator of the Readout view"),
        *([heading("pair", "filled", "How often the degenerate pair is occupied")] if state["interaction"] else []),
    ]


def _content(state: State) -> list[Any]:
    found = findings(state)
    rows, (words, reason) = _rows(state, found), gain(state, found)
    lines = [_line(state, row, rank) for rank, row in enumerate(rows, 1)]
    usable = [row.point for row in rows if row.name != "ideal" and _is_separated(row.point)]
    best = max(usable, key=lambda point: point.time, default=None)
    ends = sooner_ends(state, lifetimes(state, best.dots, best.kind), best.time) if best else ""
    notes = [why_no_peak(state), f"Searched {_searched(state)}"]
    if not all(row.trusted for row in rows):
        notes.insert(0, f"≈ marks a rough T₂*: {WHY_ROUGH}.")
    return [
        html.P([html.B(f"{words} "), f"{reason} {ends}".strip()], id="best-answer", className="answer"),
        html.Table([table(_headings(state), []).children[0], html.Tbody(lines)]),
        remark(" ".join(filter(None, notes))),
    ]


def _table(state: State) -> list[Column]:
    rows, time = _rows(state, findings(state)), state.units("duration")
    points = [row.point for row in rows]
    lives = [lifetimes(state, dots, kind) for dots, kind, _ in points]
    symbols = str.maketrans(
        {"μ": "levels", "λ": "hopping", "Δ": "pairing", "A": "amplitude", "θ": "theta", "₀": "", ",": ""}
    )
    return [
        Column("point", [row.name for row in rows]),
        Column("mode", [point.kind for point in points]),
        *(Column(key, [getattr(point.dots, key) for point in points], state.unit(key)) for key in FIELDS),
        Column("dephasing_time", [point.time for point in points], time),
        Column("limited_by", [row.limit.translate(symbols) for row in rows]),
        Column("drift_is_small", ["yes" if row.trusted else "no" for row in rows]),
        *(Column(f"separation_{dot + 1}", [row.separation[dot] for row in rows]) for dot in range(2)),
        Column("next_level", [row.spacing for row in rows], state.units("energy")),
        Column("conductance", [row.peak.conductance for row in rows], state.units("conductance")),
        Column("lead", [row.peak.lead for row in rows]),
        Column("capacitance_contrast", [row.contrast for row in rows], state.units("capacitance")),
        Column("pair_occupation", [occupation(state, dots, kind) for dots, kind, _ in points]),
        *(Column(f"lifetime_{cause}", [life[cause] for life in lives], time) for cause in lives[0]),
    ]


BEST = Task(
    name="best",
    title="Best points",
    when=on_best_page,
    start="Find the best points",
    idle=_idle,
    depends=search_job,
    content=_content,
    table=_table,
)
