"""The gaps and polarizations of the current point, in numbers and in words."""

from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import KINDS, Array

from ..state.parameters import KINDS as KIND_SYMBOLS
from ..state.state import State

# δ also shrinks with a large Ω, and δ/T with a small one: a mode needs both to be small.
MODE_SPLITTING = 0.01  # in units of Δ
MODE_GAP = 0.1  # radians
MAJORANA, ORDINARY = 0.8, 0.3  # polarizations


def has_mode(gap: float, period: float, slack: float = 1.0) -> bool:
    return gap / period < slack * MODE_SPLITTING and gap < slack * MODE_GAP


def polarization_text(polarization: Array) -> str:
    return "undefined" if np.isnan(polarization).any() else "{:.2f}, {:.2f}".format(*polarization)


def verdict(kind: str, gap: float, period: float, polarization: Array) -> str:
    mode = f"{KIND_SYMBOLS[kind]} mode"
    if not has_mode(gap, period):
        return f"Close to a {mode}" if has_mode(gap, period, slack=4) else f"No {mode}"
    if np.isnan(polarization).any():
        return f"Level at {'0' if kind == 'zero' else 'Ω/2'}, but a parity sector is degenerate"
    if polarization.min() >= MAJORANA:
        return f"Majorana {mode} present"
    if polarization.max() >= MAJORANA:
        return f"{mode} present, Majorana on dot {polarization.argmax() + 1} only"
    if polarization.max() < ORDINARY:
        return f"Ordinary level at {'zero energy' if kind == 'zero' else 'Ω/2'}"
    return f"{mode} present, only partly polarized"


def readouts(state: State) -> dict[str, Any]:
    """Text by element id, and for each kind whether a mode is present and how full the rings on the device are."""
    texts, modes = {}, {}
    for kind, gap in zip(KINDS, map(float, fc.gaps(state.dots)), strict=True):
        polarization, period = fc.polarization(state.dots, kind), state.dots.period
        texts[f"readout-gap-{kind}"] = f"{gap:.4f}"
        texts[f"readout-verdict-{kind}"] = verdict(kind, gap, period, polarization)
        texts[f"readout-splitting-{kind}"] = state.units("energy").text(round(gap / period, 7), 3)
        texts[f"readout-polarization-{kind}"] = polarization_text(polarization)
        modes[kind] = {"present": has_mode(gap, period), "rings": np.nan_to_num(polarization).round(3).tolist()}
    return {"texts": texts, "modes": modes}


def notices(state: State) -> list[str]:
    """Where the model stops describing the device."""
    found = []
    delta, parent = state["delta_uev"], state["parent_gap_uev"]
    drive = abs(state["amplitude"]) * max(1, abs(state["amplitude_ratio"]))
    for name, energy in (("ħΩ", state["omega"] * delta), ("A₀", drive * delta)):
        if state.units.lab and energy >= 0.6 * parent:
            verb = "nears" if energy < parent else "passes"
            found.append(
                f"{name} = {energy:.4g} µeV {verb} the parent gap of {parent:g} µeV: "
                "the drive can excite quasiparticles in the superconductor, which the model leaves out."
            )
    spacing = float(np.diff(fc.quasienergies(state.dots)[2:])[0]) if state["temperature"] else np.inf
    if state["temperature"] > spacing:
        energy_unit = state.units("energy")
        found.append(
            f"kT = {energy_unit.text(state['temperature'], 3)} passes the level spacing of "
            f"{energy_unit.text(spacing, 3)}: a measurement mixes the two levels."
        )
    return found
