"""How slowly must I ramp, and is that within T2*?"""

import math
from typing import Any, NamedTuple

import numpy as np
from dash import html

from ...drawing.widgets import button, remark, table
from ...state.state import State
from ..panel_kinds import cached
from ..panels import Card, Column
from ..tuning.quality import drift_is_small, is_majorana, lifetimes
from .protocols import MOVED, length_of, with_length
from .ramp_error import DETAIL, Coherence, coherence, error_job, lengths_tried, worst_beyond
from .table_text import LONGEST
from .traces import FLOOR, STATES

COMFORTABLE = 3  # ramps in T2*: Gaussian noise then takes a tenth of the coherence
CLOSER = 2.0, 80  # the factor by which, and the lengths at which, the search looks past the plot's last failure
SETTLED = 1.5  # the factor of lengths that must meet the goal before the longest tried


class Ramp(NamedTuple):
    """The present pulse, and the `shortest` length from which on none tried misses the goal: NaN if there is none."""

    length: float
    error: float
    final: int
    shortest: float
    tried: tuple[float, float]
    coherence: Coherence


def ramp(state: State) -> Ramp:
    length, tried = length_of(state), lengths_tried(state)
    now = cached(error_job(state, (length, length), 1))
    return Ramp(length, now["error"][0], now["final_state"][0], _shortest(state, tried), tried, coherence(state))


def _shortest(state: State, tried: tuple[float, float]) -> float:
    """The error swings with the length, as the pulse's corners interfere, so the plot's lengths can miss a peak."""
    span, points = tried, DETAIL.rest
    for _ in range(2):
        found = cached(error_job(state, span, points))
        good = worst_beyond(found["error"]) <= state["error_goal"]
        if not good.any():
            return math.nan
        first = float(found["ramp_time"][good.argmax()])
        if SETTLED * first > tried[1]:
            return math.nan
        if good.all():
            return first
        span, points = (first, min(CLOSER[0] * first, tried[1])), CLOSER[1]
    return first


def _rounded_up(state: State, length: float) -> float:
    """To two digits in the unit shown."""
    scale = state.units("duration").scale
    grain = 10.0 ** (math.floor(math.log10(length * scale)) - 1)
    return min(LONGEST, float(f"{math.ceil(length * scale / grain - 1e-9) * grain / scale:.12g}"))


def _time(state: State, time: float) -> str:
    if not math.isfinite(time):
        return "–" if math.isnan(time) else "∞"
    unit = state.units("duration")
    return f"{float(unit.number(time, 3)):g}\N{NO-BREAK SPACE}{unit.name}"


def _percent(fraction: float) -> str:
    return f"{float(f'{100 * fraction:.2g}'):g}%" if fraction >= 1e-5 else f"{fraction:.1e}".replace("e-0", "e−")


def verdict(state: State, found: Ramp) -> tuple[str, str]:
    """A word on whether a slow enough ramp is within T2*, and the sentence behind it."""
    goal, limit = _percent(state["error_goal"]), found.coherence.time
    if math.isnan(found.error):
        return "Unknown", "The pulse ends where a sector is degenerate, and has no definite states. Nudge a slider."
    against = f"T₂*\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{_time(state, limit)}"
    if math.isnan(found.shortest):
        sentence = f"Ramps up to {_time(state, found.tried[1])} do not settle below an error of {goal}"
        word = "No" if limit <= found.tried[1] else "Unknown"
        return word, f"{sentence}; {against}." if math.isfinite(limit) else f"{sentence}."
    needed = _rounded_up(state, found.shortest)
    if found.shortest == found.tried[0]:
        sentence = f"Even {_time(state, needed)}, the shortest tried, keeps the error below {goal}"
    else:
        sentence = f"Ramp for at least {_time(state, needed)} to keep the error below {goal}"
    if math.isnan(limit):
        return "Unknown", f"{sentence}. There is no T₂* at the end, where a sector is degenerate."
    if math.isinf(limit):
        return "Yes", f"{sentence}. The device’s noise sets no limit on T₂*."
    word = "Yes" if COMFORTABLE * needed <= limit else "Barely" if needed <= limit else "No"
    share = f"{_percent(needed / limit)} of" if needed <= limit else f"{float(f'{needed / limit:.2g}'):g} times"
    return word, f"{sentence}: that is {share} {against}."


def _notes(state: State, found: Ramp) -> str:
    dots, kind, limit = found.coherence
    notes = []
    if math.isnan(found.shortest) and not math.isnan(found.error):
        probed = state["protocol"] == "probe"
        notes.append("Raise v₁, or pick another switch." if probed else "The pulse may meet a resonance of the dots.")
    if math.isfinite(limit):
        if not is_majorana(dots, kind):
            notes.append("The pulse ends at no Majorana mode; T₂* is that of the nearest pair of states.")
        elif not drift_is_small(state, dots, kind):
            notes.append("T₂* is rough: the drift is not small beside a sector’s own splitting.")
    if not math.isnan(limit):
        cause, sooner = min(lifetimes(state, dots, kind).items(), key=lambda item: np.nan_to_num(item[1], nan=np.inf))
        if sooner < limit:
            who = "Open leads end" if cause == "leads" else f"{cause.capitalize()} ends"
            notes.append(f"{who} the coherence sooner, after {_time(state, sooner)}.")
    return " ".join([*notes, "The error itself leaves out noise and baths."])


def _content(state: State) -> list[Any]:
    found = ramp(state)
    word, sentence = verdict(state, found)
    steps: list[Any] = []
    if math.isfinite(found.shortest):
        values = with_length(state, _rounded_up(state, found.shortest))
        steps += [
            " ",
            button("Use it", "set", {"id": "use-ramp", "title": "Give the pulse this length"}, values=values),
        ]
    if state["protocol"] == "move":
        options = {"id": "start-here", "title": "Start at the sidebar’s point; then move the sidebar to the goal"}
        steps += [" ", button("Start from here", "set", options, values={f"from_{key}": state[key] for key in MOVED})]
    known = not math.isnan(found.error)
    error = "–" if not known else _percent(found.error) if found.error >= FLOOR else "< 1e−10"
    row = [_time(state, found.length), error, "{}, {}".format(*STATES[found.final]) if known else "–"]
    return [
        html.P([html.B(f"{word}. "), sentence, *steps], id="pulse-answer"),
        table(["this pulse", "error", "ends in" if found.error < 0.5 else "aims at"], [row]),
        remark(_notes(state, found)),
    ]


def _table(state: State) -> list[Column]:
    found, unit = ramp(state), state.units("duration")
    return [
        Column("ramp_time", [found.length], unit),
        Column("error", [found.error]),
        Column("final_state", [" ".join(STATES[found.final]) if not math.isnan(found.error) else ""]),
        Column("error_goal", [state["error_goal"]]),
        Column("shortest_ramp_time", [found.shortest], unit),
        Column("dephasing_time", [found.coherence.time], unit),
    ]


ANSWER = Card(name="pulse_answer", title="Is a slow ramp within T₂*?", content=_content, table=_table)
