"""The settings sheet, on the page and as a file to take to the fridge."""

import math
import textwrap
from typing import Any, NamedTuple

from dash import html

import floquet_core as fc
from floquet_core._support import Kind, level_spacing

from ...drawing.widgets import button, remark, table
from ...state.parameters import DEVICE
from ...state.state import State
from ...state.units import Unit, lab_words
from ..panel_kinds import Download, Handout, file_link
from ..panels import Card, Column
from ..parity.signals import contrast
from ..readouts import notices, separation_at, separation_text, verdict
from . import quality
from .experiments import Experiment, control_experiments
from .pages import on_best_page, on_knob_page
from .settings import Setting, calibration, holds, settings
from .source import beyond_source, dbm
from .wording import WHY_ROUGH, figure, sooner_ends, span_of_time

FAINT = 1e-4  # e²/h: no peak to take away
FILE = "sheet.txt"
RAMP = {"view": "pulse", "protocol": "turn_on"}
SIGNAL = {"view": "transport", "compare": "none"}
RESONATORS = {"superconductor": "the superconductor", "gate1": "gate 1", "gate2": "gate 2"}


class Sheet(NamedTuple):
    """Everything on the sheet, always in lab units."""

    kind: Kind
    verdict: str
    summary: str
    settings: list[Setting]
    holding: str
    signal: str
    controls: list[tuple[Experiment, str]]
    notes: list[str]


def _energy(state: State, value: float) -> str:
    return f"{figure(round(value, 7), state.units.in_lab('energy'), 2)}\N{NO-BREAK SPACE}µeV"


def _summary(state: State, kind: Kind) -> str:
    dots, nanoseconds = state.dots, state.units.in_lab("duration")
    parts = [f"S = {separation_text(separation_at(dots, kind))}", f"next level {_energy(state, level_spacing(dots))}"]
    time = quality.dephasing_time(state, dots, kind)
    if math.isfinite(time):
        limit = quality.limiting_drift(state, dots, kind).replace(",", " and")
        parts.append(f"T₂* = {span_of_time(state, time, nanoseconds)}, limited by the drift of {limit}")
    elif math.isinf(time):
        parts.append("the drifts do not limit T₂*")
    if state["interaction"] and not math.isnan(share := quality.occupation(state, dots, kind)):
        parts.append(f"the pair is occupied {share:.0%} of the time")
    rough = math.isfinite(time) and not quality.drift_is_small(state, dots, kind)
    sentences = [
        f"{'; '.join(parts)}.",
        f"T₂* is rough: {WHY_ROUGH}." * rough,
        sooner_ends(state, quality.lifetimes(state, dots, kind), time, nanoseconds),
    ]
    return " ".join(filter(None, sentences))


def _reading(state: State, peak: quality.Peak) -> str:
    energy = peak.energy * state["delta_uev"]
    text = f"{peak.element} = {peak.conductance:z.2f} e²/h at a bias of {state['bias_offset'] - energy:z.1f} µV"
    # Transport's axis is the lead's energy, which a positive voltage lowers.
    return (f"{text} ({energy:+.1f} µV in Transport)" if energy else text).replace("-", "−")


def _signal(state: State, kind: Kind, peak: quality.Peak) -> str:
    method = " (by rates, which need γ ≪ kTₑ)" if state["interaction"] else ""
    sentences = [quality.why_no_peak(state)]
    if math.isfinite(peak.conductance):
        off = quality.local_conductances(state, state.dots.replace(amplitude=0), [peak.energy])[0, peak.lead - 1]
        against = f", against {off:z.2f} undriven" if state["amplitude"] and math.isfinite(off) else ""
        sentences.append(f"{_reading(state, peak)}{against}{method}.")
        if state["amplitude"] and holds(state, kind):
            sideband = quality.strongest_sideband(state, state.dots, peak)
            if sideband.conductance > max(FAINT, 2 * peak.conductance):
                sentences.append(f"A sideband is stronger: {_reading(state, sideband)}.")
    seen = float(contrast(state, quality.unfolded(state.dots, kind)))
    if math.isfinite(seen):
        femtofarads = figure(round(seen, 9), state.units.in_lab("capacitance"), 2)
        sentences.append(f"The parities differ by {femtofarads} fF on {RESONATORS[state['resonator']]}.")
    return " ".join(filter(None, sentences))


def _outcome(state: State, peak: quality.Peak, experiment: Experiment) -> str:
    opened = f"splitting {_energy(state, experiment.splitting)}"
    if math.isnan(experiment.conductance):
        return opened
    return f"{peak.element} = {experiment.conductance:z.2f} e²/h, {opened}".replace("-", "−")


def sheet(state: State) -> Sheet:
    dots, kind = state.dots, quality.nearest_kind(state)
    words = lab_words(verdict(dots, kind, float(getattr(fc.gaps(dots), kind)), separation_at(dots, kind)))
    peak, controls = quality.peak(state, dots, kind), []
    summary = "These are the present settings. Go to a best point, or press Tune, for tolerances and controls."
    holding = ""
    if holds(state, kind) or quality.is_majorana(dots, kind):
        summary = _summary(state, kind)
        if not peak.conductance < FAINT:  # without a conductance, the splitting is what they change
            controls = [(one, _outcome(state, peak, one)) for one in control_experiments(state, kind, peak)]
        level = _energy(state, state["splitting"])
        holding = f"The splitting is above {level} already, so there are no tolerances."
    if holds(state, kind):
        holding = f"A tolerance is the drift of that setting alone that opens a splitting of {level}."
    notes = list(filter(None, [beyond_source(state), *calibration(state)]))
    return Sheet(kind, words, summary, settings(state, kind), holding, _signal(state, kind, peak), controls, notes)


def _place(setting: Setting) -> str:
    """Where a setting holds, if the cables lie in between."""
    return f"at {setting.where}" if setting.name.startswith(("channel", "phase")) else ""


def _settings_table(state: State, found: list[Setting], tolerances: bool) -> html.Table:
    rows: list[list[Any]] = [] if state["amplitude"] else [["drive", html.B("off"), ""]]
    for one in found:
        name, value = [one.label, html.Small(_place(one))], [html.B(one.text), html.Small(one.as_power)]
        rows.append([name, value, one.tolerance])
    columns = 3 if tolerances else 2
    return table(["setting", "value", "tolerance"][:columns], [row[:columns] for row in rows])


def _content(state: State) -> list[Any]:
    found = sheet(state)
    parts: list[Any] = [
        html.P([html.B(f"{found.verdict}. "), found.summary], id="sheet-answer"),
        _settings_table(state, found.settings, holds(state, found.kind)),
        html.P([html.B("Expect: "), found.signal], id="sheet-signal"),
    ]
    if found.controls:
        items = [
            html.Li(
                [
                    html.Span(f"{i}. {one.instruction}: {outcome}."),
                    button("Try", "go", {"id": f"control-experiment-{i}"}, values=one.values),
                ]
            )
            for i, (one, outcome) in enumerate(found.controls, 1)
        ]
        parts += [html.P(html.B("Controls that should take the peak away:")), html.Ul(items, id="sheet-controls")]
    onward = [
        file_link("Download the sheet", FILE),
        *([button("Ramp to it", "set", {"id": "sheet-ramp"}, values=RAMP)] if state["amplitude"] else []),
        button("See the signal", "set", {"id": "sheet-transport"}, values=SIGNAL),
    ]
    return [*parts, remark(" ".join([found.holding, *found.notes]).strip()), html.Div(onward, className="onward")]


def _device_lines(state: State) -> str:
    def entry(key: str) -> str:
        unit = state.units.in_lab(DEVICE[key].quantity)
        return f"{unit.symbol(DEVICE[key].symbol)} = {unit.text(state[key], 7)}".replace(" ", "\N{NO-BREAK SPACE}")

    return ", ".join(
        entry(key) for key in DEVICE if state[key] or key in ("interaction", "temperature", "source_power")
    )


def _text(state: State, link: str) -> str:
    lab = State({**state.values, "units": "lab"})
    found = sheet(lab)

    def wrapped(text: str, first: str = "  ") -> str:
        lines = textwrap.fill(text, 96, initial_indent=first, subsequent_indent=" " * len(first))
        return lines.replace("\N{NO-BREAK SPACE}", " ")

    rows = [] if state["amplitude"] else ["  drive off"]
    for one in found.settings:
        within = one.tolerance and f"{one.tolerance} {one.unit * (one.tolerance != 'any')}"
        name = ", ".join(filter(None, [one.label, _place(one)]))
        rows.append(f"  {name:<31}{one.text:<18}{within:<21}{one.as_power}".rstrip())
    controls = [wrapped(f"{one.instruction}: {end}.", f"  {i}. ") for i, (one, end) in enumerate(found.controls, 1)]
    sections = {
        "Floquet Majoranas: settings sheet": [wrapped(f"{found.verdict}. {found.summary}")],
        "Settings and tolerances": [*rows, *([wrapped(found.holding)] if found.holding else [])],
        "Signal to expect": [wrapped(found.signal)],
        "Control experiments that should take the peak away": controls,
        "Notes": [wrapped(note, "  - ") for note in (*found.notes, *notices(lab))],
        "Device": [wrapped(_device_lines(lab))],
        f"Made by version {fc.__version__}; this link opens it again": [f"  {link}"],
    }
    return "\n\n".join("\n".join([title, *lines]) for title, lines in sections.items() if lines) + "\n"


def _table(state: State) -> list[Column]:
    kind = quality.nearest_kind(state)
    rows: list[tuple[Any, ...]] = []
    for one in settings(state, kind):
        rows.append((one.name, one.value, Unit(one.unit).ascii, one.below, one.above, one.where))
        if one.name.startswith("channel"):
            rows.append((one.name, one.value / 500, "Vpp", one.below / 500, one.above / 500, one.where))
        if one.name.startswith("channel") and one.value:
            power, least, most = (dbm(max(0, one.value + far)) for far in (0, -one.below, one.above))
            drifts = (math.nan,) * 2 if math.isnan(one.below) else (power - least, most - power)
            rows.append((one.name, power, "dBm", *drifts, one.where))
    names = "setting", "value", "unit", "tolerance_below", "tolerance_above", "at"
    return [Column("mode", [kind] * len(rows)), *map(Column, names, zip(*rows, strict=True))]


def _generator(state: State) -> list[Any]:
    notes = " ".join([beyond_source(state), *calibration(state)]).strip()
    return [_settings_table(state, settings(state), tolerances=False), remark(notes)]


SHEET = Handout(
    name="sheet",
    title="Settings sheet",
    when=on_best_page,
    controls=("splitting",),
    content=_content,
    table=_table,
    files=(Download(FILE, "text/plain", _text),),
)
GENERATOR = Card(name="generator", title="Generator", when=on_knob_page, content=_generator)
