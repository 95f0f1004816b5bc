"""Can the parity be read at this point, and for how long?"""

import math
from typing import Any, NamedTuple

import numpy as np
from dash import html

import floquet_core as fc
from floquet_core._support import Array

from ...drawing.widgets import button, remark, table
from ...state.state import State
from ..conductance.solver import WEAK
from ..panels import Card, Column, Data
from .signals import LEVELS, PARITIES, capacitances, charge_symbol, clearances, levers, parity_signals, reading_time
from .survival import DEGENERATE, baths, survival, why_undecided

COMFORTABLE = 10  # readings in a parity's life
LONGEST_READING = 1e9  # ns
PREFIXES = (("s", 1e9), ("ms", 1e6), ("µs", 1e3), ("ns", 1.0), ("ps", 1e-3))
EXAMPLE_RELAXATION, EXAMPLE_POISONING = 1e-3, 1e-3  # the second in 1/µs


class Reading(NamedTuple):
    """The point as the resonator finds it. Arrays start with (parity, state); times are in ħ/Δ."""

    quasienergies: Array
    charges: Array
    capacitances: Array
    populations: Array
    lifetimes: Array
    stays: Array  # in each parity
    averaged: bool  # whether a reading sees each parity's mixture, and not its likelier state
    contrast: float
    charge_step: float
    time: float
    signals: Data
    baths: Data


def reading(state: State) -> Reading:
    point, here, sensor = state.point("mu1"), (state["mu1"], state["mu1"]), int(state["sensor"])
    found = survival(point, "mu1", here, baths(state), 1)
    populations, lifetimes = (
        np.array([[found[f"{start}_{parity}_{level}"][0] for level in LEVELS] for parity in PARITIES])
        for start in ("population", "lifetime")
    )
    stays = np.array([found[f"lifetime_{parity}"][0] for parity in PARITIES])
    states, seen = fc.floquet_states(state.dots), capacitances(state, state.dots)

    # Without a flip of the parity, its two states share in proportion to their lifetimes.
    decided = populations.sum(axis=1, keepdims=True) > 0
    mixture = np.where(decided, populations, np.nan_to_num(lifetimes, nan=1, posinf=1e300))
    likelier = np.eye(2, dtype=bool)[(mixture[:, 1] > (1 + 1e-9) * mixture[:, 0]).astype(int)]
    # States that are left during a reading blur into their mean, and a parity's two have opposite signals.
    pure = reading_time(state, float(np.subtract(*seen[likelier])))
    averaged = bool(lifetimes[likelier].min() < min(pure, stays.min() / COMFORTABLE))
    weights = mixture / mixture.sum(axis=1, keepdims=True) if averaged else likelier
    contrast, step = (float(np.subtract(*(x * weights).sum(axis=1))) for x in (seen, states.charges[..., sensor - 1]))
    return Reading(
        quasienergies=states.quasienergies,
        charges=states.charges,
        capacitances=seen,
        populations=populations,
        lifetimes=lifetimes,
        stays=stays,
        averaged=averaged,
        contrast=contrast,
        charge_step=step,
        time=reading_time(state, contrast),
        signals=parity_signals(point, {"mu1": here}, levers(state), sensor, 1),
        baths=found,
    )


def clock(state: State, time: float) -> str:
    """A time in ħ/Δ, as an instrument shows it."""
    if not math.isfinite(time):
        return "–" if math.isnan(time) else "∞"
    nanoseconds = float(f"{time * state.units.in_lab('duration').scale:.2g}")
    name, size = next((prefix for prefix in PREFIXES if nanoseconds >= prefix[1]), PREFIXES[-1])
    return f"{nanoseconds / size:.3g}\N{NO-BREAK SPACE}{name}"


def verdict(state: State, found: Reading) -> tuple[str, str]:
    """A word, and the sentence behind it."""
    if math.isnan(found.contrast):
        return "Unknown", DEGENERATE
    stay = float(found.stays.min())
    which = "the" if found.stays.max() < 2 * stay else f"the {PARITIES[found.stays.argmin()]}"
    lasts = f"{which} parity lasts {clock(state, stay)}" if math.isfinite(stay) else "with p = 0 the parity never flips"
    clear = clearances(state, found.signals)
    if slow := [parity for parity in PARITIES if clear[parity][0] < 1]:
        splitting = state.units.in_lab("frequency").text(found.signals[f"splitting_{slow[0]}"][0], 2)
        cause = f"The {slow[0]} states are {splitting} apart, so C does not hold at {state['resonator_tone']:g} GHz"
        return "Unknown", f"{cause}; {lasts}."
    if found.time * state.units.in_lab("duration").scale > LONGEST_READING:
        return "No", f"Both parities look alike to this resonator; {lasts}."
    word = "Yes" if COMFORTABLE * found.time <= stay else "Barely" if found.time <= stay else "No"
    return word, f"A reading takes {clock(state, found.time)}, and {lasts}."


def _next_step(state: State, found: Reading) -> list[Any]:
    given, stay = baths(state), found.stays.min()
    if given["gamma1"] or given["gamma2"]:
        by_leads = math.isfinite(stay) and 2 * given["poisoning"] * stay < 0.5  # poisoning flips at the rate 2p
        if by_leads and stay < COMFORTABLE * found.time:
            return [" ", button("Close the leads", "set", {"id": "close-leads"}, values={"readout_leads": "closed"})]
    elif not given["poisoning"]:
        values = {
            "relaxation": given["relaxation"] or EXAMPLE_RELAXATION,
            "poisoning": EXAMPLE_POISONING / state.units.in_lab("decay").scale,
        }
        options = {
            "id": "example-baths",
            "title": "Round numbers, not measured: p = 1/ms, and η = 0.001 if it is 0",
        }
        return [" ", button("Add example baths", "set", options, values=values)]
    return []


def _notes(state: State, found: Reading) -> str:
    given, notes = baths(state), []
    if math.isfinite(found.contrast):
        contrast = state.units("capacitance").text(abs(round(found.contrast, 12)), 3)
        seen = "relaxed mixture" if found.averaged else "longer-lived state" if given["relaxation"] else "lower state"
        seen = seen if found.averaged or np.isnan(found.populations).any() else "likelier state"
        notes.append(f"Contrast {contrast} and charge step {abs(found.charge_step):.2f} e, in each parity’s {seen}.")
    width = max(given["gamma1"], given["gamma2"])
    if width and np.isnan(found.populations).any() and not np.isnan(found.lifetimes).any():
        notes.append(why_undecided(state, found.baths))
    if width > WEAK * given["temperature"]:
        notes.append("The lifetimes are rough: rates need γ ≪ kTₑ.")
    elif width > WEAK * min(found.signals[f"splitting_{parity}"][0] for parity in PARITIES):
        notes.append("The lifetimes are rough: rates need γ ≪ each parity’s own splitting.")
    if not state.units.lab:
        notes.append(f"Times are for Δ = {state['delta_uev']:g} µeV.")
    return " ".join(notes)


def _rows(state: State, found: Reading) -> list[list[str]]:
    def text(value: float, form: str, scale: float = 1.0) -> str:
        return "–" if math.isnan(value) else format(round(value, 12) * scale, form)

    return [
        [
            f"{PARITIES[parity]}, {LEVELS[level]}",
            text(found.capacitances[parity, level], "z.3g", state.units("capacitance").scale),
            text(found.charges[parity, level, int(state["sensor"]) - 1], ".3f"),
            text(found.populations[parity, level], ".1%"),
            clock(state, found.lifetimes[parity, level]),
        ]
        for parity in range(2)
        for level in range(2)
    ]


def _content(state: State) -> list[Any]:
    found = reading(state)
    word, sentence = verdict(state, found)
    headings = ["state", state.units("capacitance").title("C"), charge_symbol(state), "share", "lasts"]
    return [
        html.P([html.B(f"{word}. "), sentence, *_next_step(state, found)], id="readout-answer"),
        table(headings, _rows(state, found)),
        remark(_notes(state, found)),
    ]


def _table(state: State) -> list[Column]:
    found = reading(state)
    charges, lifetime = found.charges.reshape(4, 2), state.units("lifetime")
    return [
        Column("parity", [parity for parity in PARITIES for _ in LEVELS]),
        Column("state", LEVELS * 2),
        Column("quasienergy", found.quasienergies.ravel(), state.units("energy")),
        Column("capacitance", found.capacitances.ravel(), state.units("capacitance")),
        Column("charge_1", charges[:, 0]),
        Column("charge_2", charges[:, 1]),
        Column("population", found.populations.ravel()),
        Column("lifetime", found.lifetimes.ravel(), lifetime),
        Column("lifetime_of_parity", found.stays.repeat(2), lifetime),
        Column("reading_time", [found.time] * 4, lifetime),
    ]


ANSWER = Card(name="readout_answer", title="Can I read the parity here?", content=_content, table=_table)
