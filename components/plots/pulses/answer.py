"""How slowly must I ramp, and is that within T2*?"""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from dash import html

import floquet_core as fc

from ...drawing.widgets import button, remark, table
from ...state.parameters import Span
from ...state.state import State
from ..panel_kinds import cached
from ..panels import Card, Column
from ..parity.signals import PARITIES
from ..tuning.quality import drift_is_small, is_majorana, lifetimes
from ..tuning.source import OF_PARENT_GAP
from ..tuning.wording import WHY_ROUGH, sooner_ends, span_of_time
from .protocols import MOVED, is_still, length_of, pulse_of, rows_of, with_length
from .ramp_error import DETAIL, OCTAVE, Coherence, coherence, envelope, error_job, lengths_tried, rounded
from .traces import FLOOR, STATES

COMFORTABLE = 3  # ramps in T2*: Gaussian noise then takes a tenth of the coherence
CLOSER = 80  # lengths in the octave where the error first meets the goal
SETTLED = 1.2  # the factor of lengths that must meet the goal before the longest tried
NARROW = 0.1  # of Ω: a sector's splitting below this is worth a word
STILL = {
    "turn_on": "The pulse starts at the sidebar’s A₀: change either.",
    "move": "The pulse starts at the sidebar’s point: move the sidebar to the goal.",
    "table": "All rows of the table have the same fields.",
}


class Ramp(NamedTuple):
    """The present pulse, and the lengths that meet the goal: NaN if none do, and up to ∞ if the longest tried does."""

    length: float
    error: float
    final: int
    good: Span
    tried: Span
    coherence: Coherence


def ramp(state: State) -> Ramp:
    length, tried = length_of(state), lengths_tried(state)
    now = cached(error_job(state, (length, length), 1))
    return Ramp(length, now["error"][0], now["final_state"][0], _good_lengths(state, tried), tried, coherence(state))


def _good_lengths(state: State, tried: Span) -> Span:
    """The first stretch that meets the goal. One that begins with a pulse too short to act is the last choice."""
    found, goal = cached(error_job(state, tried, DETAIL.rest)), state["error_goal"]
    lengths, errors = found["ramp_time"], found["error"]
    good = (envelope(lengths, errors) <= goal) & (SETTLED * lengths <= tried[1])
    starts = np.flatnonzero(good & ~np.r_[False, good[:-1]])
    if not len(starts):
        return math.nan, math.nan
    start = starts[1] if starts[0] == 0 and len(starts) > 1 else starts[0]
    misses = np.flatnonzero(~(errors[start:] <= goal))
    first, last = float(lengths[start]), float(lengths[start + misses[0] - 1]) if len(misses) else math.inf

    # The plot's lengths can step over a peak of the error.
    found = cached(error_job(state, (first, min(OCTAVE * first, last, tried[1])), CLOSER))
    peaks = np.flatnonzero(found["error"] > goal)
    return float(found["ramp_time"][min(peaks[-1] + 1, CLOSER - 1)]) if len(peaks) else first, last


def _percent(fraction: float) -> str:
    return f"{float(f'{100 * fraction:.2g}'):g}%" if fraction >= 1e-5 else f"{fraction:.1e}".replace("e-0", "e−")


def verdict(state: State, found: Ramp) -> tuple[str, str]:
    """A word on whether a slow enough ramp is within T2*, and the sentence behind it."""
    goal, limit, (first, last) = _percent(state["error_goal"]), found.coherence.time, found.good
    if math.isnan(found.error):
        return "Unknown", "The pulse ends where a sector is degenerate, and has no definite states. Nudge a slider."
    if is_still(pulse_of(state)):
        return "Nothing to ramp", STILL[state["protocol"]]
    against = f"T₂*\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{span_of_time(state, limit)}"
    if math.isnan(first):
        sentence = f"Ramps up to {span_of_time(state, found.tried[1])} do not settle below an error of {goal}"
        word = "No" if limit <= found.tried[1] else "Unknown"
        return word, f"{sentence}; {against}." if math.isfinite(limit) else f"{sentence}."
    needed = rounded(state, first, up=True)
    sentence = f"Ramp for at least {span_of_time(state, needed)} to keep the error below {goal}"
    if first == found.tried[0]:
        sentence = f"Even {span_of_time(state, needed)}, the shortest tried, keeps the error below {goal}"
    if math.isnan(limit):
        word, sentence = "Unknown", f"{sentence}. T₂* cannot be found where the pulse ends."
    elif math.isinf(limit):
        word, sentence = "Yes", f"{sentence}. The device’s noise sets no limit on T₂*."
    else:
        word = "Yes" if COMFORTABLE * needed <= limit else "Barely" if needed <= limit else "No"
        share = f"{_percent(needed / limit)} of" if needed <= limit else f"{float(f'{needed / limit:.2g}'):g} times"
        sentence = f"{sentence}: that is {share} {against}."
    return word, sentence + f" Past {span_of_time(state, last)} the error rises again." * math.isfinite(last)


def _obstacle(state: State) -> str:
    """What makes a pulse slow: the probe's coupling, or the place where the two states come closest."""
    pulse = pulse_of(state)
    if "energy" in pulse:
        return "A stronger coupling of the probe allows a faster ramp."
    rows = rows_of(state, pulse)
    steps = np.linspace(0, len(pulse["times"]) - 1, 401)
    path = {name: np.interp(steps, np.arange(len(values)), values) for name, values in rows.items()}
    if not rows["amplitude"].any():
        return ""
    energies = fc.floquet_states(fc.DoubleDot(**path)).quasienergies[:, PARITIES.index(state["pulse_start"])]
    apart = abs(energies[:, 0] - energies[:, 1])
    apart = np.minimum(apart, path["omega"] - apart) / path["omega"]
    if apart.min() > NARROW:
        return ""
    where = ", ".join(state.describe(name, path[name][apart.argmin()], 2) for name in list(pulse)[1:3])
    return f"The {state['pulse_start']} states are near a resonance at {where}."


def _nears_parent_gap(state: State) -> bool:
    """Whether the pulse does, where the sidebar's point, which has its own warning, does not."""

    def largest(fields: Mapping[str, Any]) -> float:
        drive = abs(fields["amplitude"]) * np.maximum(1, abs(fields["amplitude_ratio"]))
        return float(np.max([drive, fields["omega"] * np.any(drive), abs(fields["mu1"]), abs(fields["mu2"])]))

    limit = OF_PARENT_GAP * state["parent_gap_uev"] / state["delta_uev"]
    return largest(rows_of(state, pulse_of(state))) > limit >= largest(state.point())


def _notes(state: State, found: Ramp, word: str) -> str:
    if is_still(pulse_of(state)):
        return ""
    dots, kind, limit = found.coherence
    if math.isnan(limit):
        notes = [state.words("T₂* needs sectors that are not degenerate, and energies within 1000 Ω.")]
    else:
        notes = [sooner_ends(state, lifetimes(state, dots, kind), limit)]
    if math.isfinite(limit) and not is_majorana(dots, kind):
        notes.append("The pulse ends at no Majorana mode: T₂* is that of the nearest pair.")
    elif math.isfinite(limit) and not drift_is_small(state, dots, kind):
        notes.append(f"T₂* is rough: {WHY_ROUGH}.")
    if word in ("No", "Barely") or not math.isinf(found.good[1]):
        notes.append(_obstacle(state))
    if state.units.lab and _nears_parent_gap(state):
        notes.append("The pulse nears the parent gap, where the model fails.")
    return " ".join(filter(None, [*notes, "The error leaves out noise and baths."]))


def _unbroken(sentence: str) -> list[Any]:
    """A browser would break the line within ħ/Δ."""
    return [html.Span(part) if "ħ/Δ" in part else part for part in re.split("([^ ]*ħ/Δ)", sentence)]


def _content(state: State) -> list[Any]:
    found = ramp(state)
    word, sentence = verdict(state, found)
    steps: list[Any] = []
    if math.isfinite(found.good[0]) and not is_still(pulse_of(state)):
        options = {"id": "use-ramp", "title": "Give the pulse the shortest of these lengths"}
        steps += [" ", button("Use it", "set", options, values=with_length(state, rounded(state, found.good[0], True)))]
    if state["protocol"] == "move":
        options = {"id": "start-here", "title": "Start at the sidebar’s point; then move the sidebar to the goal"}
        steps += [" ", button("Start from here", "set", options, values={f"from_{key}": state[key] for key in MOVED})]
    known = not math.isnan(found.error)
    error = "–" if not known else _percent(found.error) if found.error >= FLOOR else "< 1e−10"
    row = [span_of_time(state, found.length), error, " ".join(STATES[found.final]) if known else "–"]
    return [
        html.P([html.B(f"{word}. "), *_unbroken(sentence), *steps], id="pulse-answer"),
        table(["this pulse", "error", "ends in" if found.error < 0.5 else "aims at"], [row]),
        remark(_notes(state, found, word)),
    ]


def _table(state: State) -> list[Column]:
    found, unit = ramp(state), state.units("duration")
    return [
        Column("ramp_time", [found.length], unit),
        Column("error", [found.error]),
        Column("final_state", [" ".join(STATES[found.final]) if not math.isnan(found.error) else ""]),
        Column("error_goal", [state["error_goal"]]),
        Column("shortest_ramp_time", [found.good[0]], unit),
        Column("longest_ramp_time", [found.good[1]], unit),
        Column("dephasing_time", [found.coherence.time], unit),
    ]


ANSWER = Card(name="pulse_answer", title="Is a slow ramp within T₂*?", content=_content, table=_table)
