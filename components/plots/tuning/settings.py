"""The present point in the instrument's own settings, and how well each must be held."""

import math
from typing import NamedTuple

import floquet_core as fc
from floquet_core._support import Kind

from ...state.state import State
from ...state.units import Unit
from .quality import unfolded
from .source import channel, dbm

ROUNDING = 0.05  # of the tolerated splitting: the most that a printed value's last digit moves an energy
MOST_GAP = 0.5  # radians; a slow drive folds every level close to 0
DECIBEL = 20 / math.log(10)  # dB for each relative change of an amplitude
WIDEST_DRIFT = 4  # in units of the larger coupling; a knob that may drift further is free


class Setting(NamedTuple):
    """`below` and `above` are how far it may drift alone: infinite if it is free, and NaN if that has no meaning."""

    name: str
    label: str
    value: float
    unit: str
    decimals: int
    where: str
    below: float = math.nan
    above: float = math.nan

    @property
    def text(self) -> str:
        peak = " peak" * self.name.startswith("channel")
        return f"{self.value:z.{self.decimals}f}{Unit(self.unit).suffix}{peak}".replace("-", "−")

    @property
    def as_power(self) -> str:
        """An amplitude in the other two units that generators take."""
        if not self.name.startswith("channel") or not self.value:
            return ""
        power = f"{dbm(self.value):z.{max(1, self.decimals + round(math.log10(self.value / DECIBEL)))}f} dBm"
        volts = f"{self.value / 500:.{self.decimals + 3}f} Vpp"
        return f"{volts} · {power.replace('-', '−')}"

    @property
    def tolerance(self) -> str:
        if math.isnan(self.below):
            return ""
        below, above = ("any" if math.isinf(far) else f"{float(f'{far:.2g}'):g}" for far in (self.below, self.above))
        return "any" if below == above == "any" else f"±{below}" if below == above else f"−{below} +{above}"


def _decimals(state: State, energy_per_unit: float) -> int:
    step = 2 * ROUNDING * min(state["splitting"], 0.01) / max(energy_per_unit, 1e-12)
    return min(9, max(0, math.ceil(-math.log10(step))))


def _drift(state: State, dots: fc.DoubleDot, kind: Kind, field: str, far: float) -> tuple[float, float]:
    here = getattr(dots, field)
    below, above = fc.tolerance(dots, kind, field, state["splitting"], (here - far, here + far))
    return below, above


def _channel_drift(state: State, dots: fc.DoubleDot, kind: Kind, number: int) -> tuple[float, float]:
    """Of one dot's amplitude alone. The ratio r moves only dot 2's, so for dot 1 the dots change places."""
    own, other = abs(dots.amplitude), abs(dots.amplitude * dots.amplitude_ratio)
    theta = dots.theta + math.pi * (dots.amplitude_ratio < 0)
    if number == 1 and not other:
        return _drift(state, dots.replace(amplitude=own), kind, "amplitude", own)
    if number == 1:
        dots = dots.replace(mu1=dots.mu2, mu2=dots.mu1, theta=-theta)
    else:
        dots, own, other = dots.replace(theta=theta), other, own
    moved = dots.replace(amplitude=other, amplitude_ratio=own / other)
    below, above = _drift(state, moved, kind, "amplitude_ratio", (own or other) / other)
    return below * other, above * other


def holds(state: State, kind: Kind) -> bool:
    """Whether the splitting is within the tolerated level to begin with."""
    dots = unfolded(state.dots, kind)
    gap = getattr(fc.gaps(dots), kind)
    return bool(gap / dots.period <= state["splitting"] and gap < MOST_GAP)


def settings(state: State, kind: Kind | None = None) -> list[Setting]:
    """In GHz, mV peak, degrees and mV. With a `kind`, each has its tolerance for that mode."""
    dots, found = state.dots, []
    held = kind if kind and holds(state, kind) else None

    def add(setting: Setting, scale: float, drift: tuple[float, float] | None) -> None:
        below, above = (far * abs(scale) for far in drift[:: 1 if scale > 0 else -1]) if drift else (math.nan,) * 2
        found.append(setting._replace(below=below, above=above))

    if dots.amplitude:
        scale = state.units.in_lab("frequency").scale
        strongest = abs(dots.amplitude) * max(1, abs(dots.amplitude_ratio))
        decimals = _decimals(state, max(1, strongest / dots.omega) / scale)
        frequency = Setting("frequency", "frequency", dots.omega * scale, "GHz", decimals, "source")
        add(frequency, scale, held and _drift(state, dots, held, "omega", dots.omega / 2))
        for number, share in ((1, 1), (2, dots.amplitude_ratio)):
            gain, at_source, _ = channel(state, number)
            volts, where = abs(dots.amplitude * share) / gain, "source" if at_source else "gate"
            amplitude = Setting(f"channel{number}", f"channel {number}", volts, "mV", _decimals(state, gain), where)
            add(amplitude, 1 / gain, held and _channel_drift(state, dots, held, number))
        if dots.amplitude_ratio:
            degrees = state.dial("theta").shown(dots.theta) + 180 * (dots.amplitude_ratio < 0)
            known = state["phase_offset"] or (state["pickup1"] and state["pickup2"])
            decimals = _decimals(state, math.radians(strongest))
            turned = round(degrees, 9) % 360
            phase = Setting("phase", "phase lead of 2", turned, "°", decimals, "source" if known else "gate")
            add(phase, 180 / math.pi, held and _drift(state, dots, held, "theta", math.pi))
    far = WIDEST_DRIFT * max(abs(dots.hopping), abs(dots.pairing), 0.25)
    for number in (1, 2):
        field = f"mu{number}"
        dial = state.dial(field)
        decimals = _decimals(state, 1 / abs(dial.unit.scale))
        gate = Setting(f"gate{number}", f"gate {number}, DC", dial.shown(state[field]), "mV", decimals, "gate")
        add(gate, dial.unit.scale, held and _drift(state, unfolded(dots, held), held, field, far))
    return found


def calibration(state: State) -> list[str]:
    """What the numbers rest on, and which of them are not those of the source."""
    notes, channels = [], {number: channel(state, number) for number in (1, 2)}
    if state["amplitude"]:
        unknown = [str(number) for number, one in channels.items() if not one.at_source]
        if known := [one.basis for one in channels.values() if one.at_source]:
            notes.append(f"The lines’ calibration ({', '.join(known)}) holds at the frequency of its measurement.")
        phase = any(setting.name == "phase" and setting.where == "gate" for setting in settings(state))
        subjects = [f"channel {number}" for number in unknown]
        if subjects := subjects + ["the phase"] * phase:
            way = "fit a driven scan" + (" or state the loss under Device" if unknown else "")
            notes.append(f"At the gate and not at the source: {', '.join(subjects)}. To calibrate, {way}.")
    if bare := [str(number) for number in (1, 2) if not state[f"offset{number}"]]:
        gates = "The DC voltages count" if len(bare) == 2 else f"Gate {bare[0]} counts"
        levers = " and ".join(dict.fromkeys(f"{state[f'lever{number}']:.4g}" for number in bare))
        notes.append(f"{gates} from where the level is 0, for α\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{levers}.")
    if not state.units.lab:
        notes.append(f"For Δ = {state['delta_uev']:g} µeV.")
    return notes
