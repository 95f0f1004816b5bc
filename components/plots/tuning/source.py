"""From the generator to the dots: each channel's calibration, and how far the source and the parent gap reach."""

import math
from typing import NamedTuple

from ...state.parameters import Span
from ...state.state import State
from ..panels import Point, UnavailableError

OHMS = 50
OF_PARENT_GAP = 0.599  # the page warns from 0.6 on
# The search's own bounds. Further out a mode's weight is spread over many sidebands, and the cost grows.
MOST_PHOTONS = 3  # A₀ over the highest Ω
LEVEL_REACH = 4  # in units of the larger coupling
SLOWEST = 8  # the largest energy over the lowest Ω


class Channel(NamedTuple):
    """`gain` is the amplitude on the dot, in Δ, for each mV peak: at the source, or at the gate if that is unknown."""

    gain: float
    at_source: bool
    basis: str


def channel(state: State, number: int) -> Channel:
    pickup, loss = state[f"pickup{number}"], state[f"attenuation{number}"]
    at_gate = 1e3 * state[f"lever{number}"] / state["delta_uev"]
    if pickup:
        return Channel(pickup / state["delta_uev"], True, f"{pickup:.4g} µeV/mV")
    if loss:
        return Channel(at_gate * 10 ** (-loss / 20), True, f"a loss of {loss:g} dB")
    return Channel(at_gate, False, "")


def dbm(millivolts: float) -> float:
    """The power of a sine of this peak into 50 Ω."""
    return 20 * math.log10(millivolts) - 30 - 10 * math.log10(2 * OHMS) if millivolts else -math.inf


def most_millivolts(state: State) -> float:
    return 10 ** ((state["source_power"] - dbm(1)) / 20)


def band(state: State) -> Span:
    """The source's band as energies."""
    gigahertz = state.units.in_lab("frequency").scale
    return state["source_low"] / gigahertz, state["source_high"] / gigahertz


class Reach(NamedTuple):
    """The `spans` to search, the fields that are `held`, and the name of what bounds Ω and A₀ from above."""

    spans: dict[str, Span]
    held: Point
    bounds: dict[str, str]


def reach(state: State) -> Reach:
    (low, high), ratio, centre = band(state), abs(state["amplitude_ratio"]), -state["interaction"] / 2 + 0.0
    if low > high:
        raise UnavailableError("The source’s lowest frequency lies above its highest: correct either.")
    gap = OF_PARENT_GAP * state["parent_gap_uev"] / state["delta_uev"]
    if low > gap:
        raise UnavailableError("The source’s whole band lies above 60% of the parent gap, where the model fails.")
    high, fastest = min((high, "source"), (gap, "parent gap"))
    gains = [channel(state, 1).gain, *([channel(state, 2).gain / ratio] if ratio else [])]
    most, strongest = min(
        (most_millivolts(state) * min(gains), "source"),
        (gap / max(1, ratio), "parent gap"),
        (MOST_PHOTONS * high / max(1, ratio), f"{MOST_PHOTONS} photons"),
    )
    coupling = max(abs(state["hopping"]), abs(state["pairing"]))
    if coupling > SLOWEST * high or not coupling:
        cause = f"The band ends below 1/{SLOWEST} of the larger coupling" if coupling else "The dots are not coupled"
        raise UnavailableError(f"{cause}, so there is nothing to search.")
    levels = min(LEVEL_REACH * coupling, gap - abs(centre), MOST_PHOTONS * high)
    low = min(high, max(low, max(most * max(1, ratio), levels, coupling) / SLOWEST))

    spans = {"omega": (low, high), "amplitude": (0.0, most)}
    # Reversing time mirrors θ, and exchanging particles and holes mirrors both levels, so half of each will do.
    if state["source_phase"] == "free" and ratio:
        spans["theta"] = 0.0, math.pi
    else:
        spans["theta"] = (math.radians(state["phase_offset"]) % (2 * math.pi),) * 2
    if state["search_levels"] == "free" and levels > 0:
        spans |= {"mu1": (centre, centre + levels), "mu2": (centre - levels, centre + levels)}
    held = {key: value for key, value in state.point().items() if key not in spans}
    held |= {key: first for key, (first, last) in spans.items() if first == last}
    spans = {key: span for key, span in spans.items() if key not in held}
    return Reach(spans, held, {"omega": fastest, "amplitude": strongest})


def beyond_source(state: State) -> str:
    """A sentence if the source cannot make the present drive."""
    if not state["amplitude"]:
        return ""
    (low, high), amplitude, needs = band(state), abs(state["amplitude"]), []
    if not low * (1 - 1e-9) <= state["omega"] <= high * (1 + 1e-9):
        needs.append(f"its band is {state['source_low']:g} to {state['source_high']:g} GHz")
    volts = max(amplitude / channel(state, 1).gain, amplitude * abs(state["amplitude_ratio"]) / channel(state, 2).gain)
    if volts > most_millivolts(state) * (1 + 1e-9):
        needs.append(f"it gives at most {state['source_power']:g} dBm".replace("-", "−"))
    turn = state["theta"] - math.radians(state["phase_offset"])
    if state["source_phase"] == "fixed" and state["amplitude_ratio"] and math.cos(turn) < 1 - 1e-8:
        needs.append("its phase is fixed")
    return f"The source cannot make this drive: {' and '.join(needs)}." if needs else ""
