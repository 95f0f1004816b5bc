"""How good a point is: its T2* and what limits it, what ends the coherence sooner, and the signal to expect."""

import math
from typing import NamedTuple

import numpy as np

import floquet_core as fc
from floquet_core._support import KINDS, Array, Kind, energy_bound

from ...state.state import State
from ..crossings import is_separated
from ..occupation import mode_pairs, pair_occupation
from ..panels import Point
from ..readouts import BATHS, has_mode, separation_at

# Both levels count as one drift: at a sweet spot only their product moves the splitting.
DRIFTS = {"μ": ("mu1", "mu2"), "λ": ("hopping",), "Δ": ("pairing",), "A₀": ("amplitude",), "θ": ("theta",)}
CAUSES = {"leads": ("gamma1", "gamma2"), "poisoning": ("poisoning",), "relaxation": ("relaxation",)}
TIE = 0.02
SMALL = 0.25  # of a sector's own splitting: a drift up to this keeps T2* to second order


class Peak(NamedTuple):
    """The conductance in e²/h of a `lead`, counted from 1, whose energy is `energy`. NaN if it cannot be had."""

    conductance: float
    lead: int
    energy: float

    @property
    def element(self) -> str:
        return "G₁₁" if self.lead == 1 else "G₂₂"


def noise(state: State) -> Point:
    """The device's drifts, as the keywords of `fc.dephasing`."""
    levels, couplings = state["noise_levels"], state["noise_couplings"]
    drive = {"amplitude": state["noise_drive"], "theta": state["noise_phase"]}
    return {"mu1": levels, "mu2": levels, "hopping": couplings, "pairing": couplings, **drive}


def unfolded(dots: fc.DoubleDot, kind: Kind) -> fc.DoubleDot:
    """A 0 mode of undriven dots does not depend on Ω, so take one that folds no level onto another."""
    static = dots.amplitude == 0 and kind == "zero"
    return dots.replace(omega=max(dots.omega, 4 * energy_bound(dots))) if static else dots


def is_majorana(dots: fc.DoubleDot, kind: Kind) -> bool:
    closed = has_mode(float(getattr(fc.gaps(dots), kind)), dots.period)
    return closed and bool(is_separated(separation_at(dots, kind)).all())


def nearest_kind(state: State) -> Kind:
    """The kind whose gap is smaller. Of two closed gaps, that with the separated Majoranas."""
    dots = state.dots
    gaps = dict(zip(KINDS, map(float, fc.gaps(dots)), strict=True))
    if dots.amplitude == 0:
        return "zero"
    if all(has_mode(gap, dots.period) for gap in gaps.values()):
        return max(KINDS, key=lambda kind: float(np.fmax(fc.separation(dots, kind).min(), 0)))
    return min(KINDS, key=gaps.__getitem__)


def dephasing_time(state: State, dots: fc.DoubleDot, kind: Kind, *fields: str) -> float:
    """T2* under the drifts of these `fields`, or of all. A drive that is off does not drift."""
    drifts = {name: sigma for name, sigma in noise(state).items() if name in fields or not fields}
    if not dots.amplitude:
        drifts["amplitude"] = 0.0
    return float(fc.dephasing(unfolded(dots, kind), kind, **drifts).time)


def limiting_drift(state: State, dots: fc.DoubleDot, kind: Kind) -> str:
    """The symbol of the drift that alone dephases soonest, and of a second one that is about as bad."""
    times = {symbol: dephasing_time(state, dots, kind, *fields) for symbol, fields in DRIFTS.items()}
    worst = sorted((symbol for symbol in times if math.isfinite(times[symbol])), key=lambda s: round(times[s], 3))
    return ", ".join(symbol for symbol in worst[:2] if times[symbol] <= 1.1 * times[worst[0]])


def drift_is_small(state: State, dots: fc.DoubleDot, kind: Kind) -> bool:
    """Whether the expansion behind T2* holds. Two levels drift √2 times as far from each other as one does."""
    dots = unfolded(dots, kind)
    steps = abs(np.diff(fc.floquet_states(dots).quasienergies))
    drift = max(math.sqrt(2) * state["noise_levels"], 2 * state["noise_couplings"])
    if dots.amplitude:
        drift = max(drift, 2 * state["noise_drive"], abs(dots.amplitude * dots.amplitude_ratio) * state["noise_phase"])
    return bool(drift <= SMALL * np.minimum(steps, dots.omega - steps).min())


def lifetimes(state: State, dots: fc.DoubleDot, kind: Kind) -> dict[str, float]:
    """For each bath alone, how long the mode's longest-lived pair stays coherent: 2/(Γ_even + Γ_odd)."""
    dots, found = unfolded(dots, kind), {}
    quiet = dict.fromkeys(BATHS, 0.0) | {"temperature": state["temperature"]}
    for cause, keys in CAUSES.items():
        found[cause] = math.inf
        if any(state[key] for key in keys):
            with np.errstate(divide="ignore", over="ignore"):
                even, odd = 1 / fc.steady_state(dots, **quiet | {key: state[key] for key in keys}).lifetimes
                found[cause] = float((2 / np.add.outer(even, odd))[mode_pairs(dots, kind)].max(initial=0) or np.nan)
    return found


def occupation(state: State, dots: fc.DoubleDot, kind: Kind) -> float:
    """The share of the time that the degenerate pair is occupied. NaN if the baths leave it open."""
    return float(pair_occupation(unfolded(dots, kind), kind, **{key: state[key] for key in BATHS}))


def why_no_peak(state: State) -> str:
    if not state["gamma1"] and not state["gamma2"]:
        return "Both leads are closed, so there is no conductance."
    if state["interaction"] and not state["temperature"]:
        return "With an interaction the conductance needs a temperature: set it under Device."
    return ""


def local_conductances(state: State, dots: fc.DoubleDot, energies: list[float]) -> Array:
    """G11 and G22 as (energy, lead)."""
    if why_no_peak(state):
        return np.full((len(energies), 2), np.nan)
    leads = state["gamma1"], state["gamma2"], state["temperature"]
    found = fc.conductance(dots, energies, *leads, method="rates" if dots.interaction else "scattering")
    return found.diagonal(axis1=1, axis2=2)


def peak(state: State, dots: fc.DoubleDot, kind: Kind) -> Peak:
    """At zero bias, or at ±Ω/2 for a π mode, on the lead that sees more of it."""
    energies = [0.0] if kind == "zero" else [-dots.omega / 2, dots.omega / 2]
    return _highest(local_conductances(state, unfolded(dots, kind), energies), energies)


def strongest_sideband(state: State, dots: fc.DoubleDot, main: Peak) -> Peak:
    """A strong drive moves a mode's weight from its `main` peak to those a few photons away."""
    energies = [main.energy + photons * dots.omega for photons in (-1, 1, -2, 2, -3, 3)]
    return _highest(local_conductances(state, dots, energies), energies)


def _highest(conductances: Array, energies: list[float]) -> Peak:
    """Near ties go to the first."""
    most = conductances.max()
    row, lead = np.unravel_index((conductances >= most - TIE * abs(most)).argmax(), conductances.shape)
    return Peak(float(conductances[row, lead]), int(lead) + 1, energies[row])
