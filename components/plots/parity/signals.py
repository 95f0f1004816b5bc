"""The signal of each parity in a resonator and in a charge sensor, and where the formula for it fails."""

import math

import numpy as np

import floquet_core as fc
from floquet_core._support import Array

from ...state.parameters import Span
from ...state.state import State
from ..panels import Data, Point

PARITIES, LEVELS = ("even", "odd"), ("lower", "higher")
CLEARANCE = 2  # a splitting of this many tones raises its share of the capacitance by a third
MICROSECOND = 1e3  # ns


def parity_signals(point: Point, spans: dict[str, Span], levers: Span, sensor: int, points: int) -> Data:
    """Quantum capacitance and mean charge of one dot, in the lower Floquet state of each parity.

    The capacitance holds for a tone well below the `splitting`, the least energy that flips that parity's state.
    """
    grids = np.meshgrid(*(np.linspace(*span, points) for span in spans.values()), sparse=True)
    axes = dict(zip(spans, (grids[0].ravel(), *grids[1:]), strict=True))
    dots = fc.DoubleDot(**point, **axes)
    states = fc.floquet_states(dots)
    even, odd = np.moveaxis(np.tensordot(states.capacitance[..., 0, :, :], np.outer(levers, levers)), -1, 0)
    data = axes | {"capacitance_even": even, "capacitance_odd": odd, "capacitance_contrast": even - odd}
    turn = dots.amplitude_ratio * np.exp(1j * dots.theta)
    sectors = {
        "even": (dots.pairing, dots.mu1 + dots.mu2 + dots.interaction, 1 + turn),
        "odd": (dots.hopping, dots.mu1 - dots.mu2, 1 - turn),
    }
    for i, (parity, (coupling, bias, drive)) in enumerate(sectors.items()):
        data[f"charge_{parity}"] = states.charges[..., i, 0, sensor - 1]
        # Folding brings two levels close only if their sector is driven, and so can take photons.
        step = abs(states.quasienergies[..., i, 1] - states.quasienergies[..., i, 0])
        driven = abs(dots.amplitude * drive) > 1e-9 * dots.omega
        folded = np.minimum(step, dots.omega - step)
        data[f"splitting_{parity}"] = np.where(driven, folded, np.hypot(2 * coupling, bias))
    return data


def levers(state: State) -> Span:
    """How far the resonator moves each level, in units of e times its voltage."""
    both = state["resonator_lever"], state["resonator_lever"]
    return {"gate1": (state["lever1"], 0.0), "gate2": (0.0, state["lever2"])}.get(state["resonator"], both)


def capacitances(state: State, dots: fc.DoubleDot) -> Array:
    """Σ α_i α_j C_ij for the chosen resonator, as (..., parity, state), in the stored unit of "capacitance"."""
    return np.tensordot(fc.floquet_states(dots).capacitance, np.outer(levers(state), levers(state)))


def contrast(state: State, dots: fc.DoubleDot) -> Array:
    """How far apart the resonator sees the lower states of the two parities. NaN where a sector is degenerate."""
    lower = capacitances(state, dots)[..., 0]
    return abs(lower[..., 0] - lower[..., 1])


def reading_time(state: State, difference: float) -> float:
    """In ħ/Δ: how long white noise must be averaged until it is half the `difference` of two capacitances."""
    femtofarads = abs(difference) * state.units.in_lab("capacitance").scale
    if femtofarads < 1e-12:
        return math.inf
    return (2 * state["resonator_noise"] / femtofarads) ** 2 * MICROSECOND / state.units.in_lab("duration").scale


def tone(state: State) -> float:
    """The resonator's frequency as an energy."""
    return state["resonator_tone"] / state.units.in_lab("frequency").scale


def clearances(state: State, signals: Data) -> Data:
    """Of each parity and of their contrast, from `parity_signals`: below 1 the tone is too fast for the formula."""
    first, second = levers(state)
    least = CLEARANCE * tone(state)
    clear = {  # a sector that the resonator does not move is always clear
        parity: np.clip(signals[f"splitting_{parity}"] / least, 0 if moved else 2, 2)
        for parity, moved in zip(PARITIES, (first + second, first - second), strict=True)
    }
    return clear | {"contrast": np.minimum(*clear.values())}


def charge_symbol(state: State) -> str:
    return f"⟨n{'₁' if state['sensor'] == '1' else '₂'}⟩"
