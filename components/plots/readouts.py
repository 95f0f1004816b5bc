"""The gaps and separations of the current point, in numbers and in words."""

from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import KINDS, Array, Kind, energy_bound, level_spacing

from ..state.parameters import KINDS as KIND_SYMBOLS
from ..state.state import State
from .crossings import SEPARATED, is_separated
from .occupation import pair_occupation

# δ also shrinks with a large Ω, and δ/T with a small one: a mode needs both to be small.
MODE_SPLITTING = 0.01  # in units of Δ
MODE_GAP = 0.1  # radians
ORDINARY = 0.3  # below this polarization, a level is an electron or a hole at every moment
BATHS = ("gamma1", "gamma2", "temperature", "relaxation", "poisoning")


def has_mode(gap: float, period: float, slack: float = 1.0) -> bool:
    return gap / period < slack * MODE_SPLITTING and gap < slack * MODE_GAP


def separation_text(separation: Array) -> str:
    """Two decimals, but a value below the bound is never rounded up to it."""
    if np.isnan(separation).any():
        return "undefined"
    return ", ".join(f"{one if is_separated(one) else min(one, SEPARATED - 0.01):.2f}" for one in separation)


def _unfolded(dots: fc.DoubleDot) -> fc.DoubleDot:
    """Undriven dots, in a zone that holds all their levels."""
    return dots.replace(omega=max(dots.omega, 4 * energy_bound(dots)))


def _is_folded(dots: fc.DoubleDot, kind: Kind) -> bool:
    """Whether a level of undriven dots lies at a mode only because the zone folds it there."""
    static = _unfolded(dots)
    return kind == "pi" or fc.gaps(static).zero / static.period >= MODE_SPLITTING


def separation_at(dots: fc.DoubleDot, kind: Kind) -> Array:
    """S on both dots. Without a drive, a sector that only the folding makes degenerate does not leave it undefined."""
    separation = fc.separation(dots, kind)
    if dots.amplitude == 0 and np.isnan(separation).any() and not _is_folded(dots, kind):
        return fc.separation(_unfolded(dots), kind)
    return separation


def verdict(dots: fc.DoubleDot, kind: Kind, gap: float, separation: Array) -> str:
    """What is there. Only separated Majoranas are said to be present."""
    symbol, level = KIND_SYMBOLS[kind], "zero energy" if kind == "zero" else "Ω/2"
    separated = is_separated(separation)
    if not has_mode(gap, dots.period, slack=4):
        return f"No {symbol} mode"
    if not has_mode(gap, dots.period):
        return f"Close to a {symbol} {'mode' if separated.all() else 'crossing'}"
    if separated.all():
        return f"Majorana {symbol} mode present"
    if dots.amplitude == 0 and _is_folded(dots, kind):
        return "Ordinary level, folded onto zero" if kind == "zero" else "Ordinary level at Ω/2"
    if dots.hopping == dots.pairing == 0:
        return f"Ordinary level at {level}"
    if np.isnan(separation).any():
        return f"Level at {level}, but a parity sector is degenerate"
    if separated.any():
        return f"{symbol} crossing whose Majoranas overlap on dot {separation.argmin() + 1}"
    if separation.max() < ORDINARY and fc.polarization(dots, kind).max() < ORDINARY:
        return f"Ordinary level at {level}"
    return f"{symbol} crossing whose Majoranas overlap"


def _occupation(state: State, kind: Kind) -> str:
    """With an interaction only one pair of states is degenerate, and the mode matters as far as it is occupied."""
    try:
        share = float(pair_occupation(state.dots, kind, **{key: state[key] for key in BATHS}))
    except fc.ParameterError:
        return "the drive is too slow to tell how often its pair is occupied"
    if np.isnan(share):
        return "the baths leave open how often its pair is occupied"
    return f"its pair is occupied {share:.0%} of the time"


def readouts(state: State) -> dict[str, Any]:
    """Text by element id, and for each kind whether Majoranas are present and how full the rings on the device are."""
    texts, modes, dots = {}, {}, state.dots
    for kind, gap in zip(KINDS, map(float, fc.gaps(dots)), strict=True):
        separation, closed = separation_at(dots, kind), has_mode(gap, dots.period)
        words = verdict(dots, kind, gap, separation)
        if closed and dots.interaction:
            words += f"; {_occupation(state, kind)}"
        texts[f"readout-gap-{kind}"] = f"{gap:.4f}"
        texts[f"readout-verdict-{kind}"] = state.words(words)
        texts[f"readout-splitting-{kind}"] = state.units("energy").text(round(gap / dots.period, 7), 3)
        texts[f"readout-separation-{kind}"] = separation_text(separation)
        present = closed and bool(is_separated(separation).all())
        modes[kind] = {"present": present, "rings": np.fmax(separation, 0).round(3).tolist()}
    return {"texts": texts, "modes": modes}


def notices(state: State) -> list[str]:
    """Where the model stops describing the device."""
    found = []
    delta, parent = state["delta_uev"], state["parent_gap_uev"]
    drive = abs(state["amplitude"]) * max(1, abs(state["amplitude_ratio"]))
    for name, energy in (("hf", state["omega"] * delta), ("A₀", drive * delta)):
        if state.units.lab and drive and energy >= 0.6 * parent:
            verb = "nears" if energy < parent else "passes"
            found.append(
                f"{name} = {energy:.4g} µeV {verb} the parent gap of {parent:g} µeV: "
                "the drive can excite quasiparticles in the superconductor, which the model leaves out."
            )
    spacing = float(level_spacing(state.dots)) if state["temperature"] else np.inf
    if state["temperature"] > spacing:
        energy_unit = state.units("energy")
        found.append(
            f"kTₑ = {energy_unit.text(state['temperature'], 3)} passes the level spacing of "
            f"{energy_unit.text(round(spacing, 7), 3)}: a measurement mixes the two levels."
        )
    return found
