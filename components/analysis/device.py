"""The page's device as the parameters of a fit, in lab units, and their sliders."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import floquet_core as fc
from floquet_core._support import PARAMETERS

from ..state.entries import InputError
from ..state.parameters import DEVICE, Span
from ..state.state import State
from ..state.units import MICRO_EV_PER_KELVIN, Unit
from .derived import derived
from .record import Analysis, Entry
from .roles import make_scan, sentence
from .runs import load_entry, strided

Values = dict[str, float]

ENERGIES = ("hopping", "pairing", "gamma1", "gamma2", "temperature", "interaction")
USUAL_REACH = {"hopping": 60, "pairing": 60, "interaction": 60, "gamma1": 10, "gamma2": 10, "temperature": 12}
FARTHEST_LEVEL = 2000  # µeV from the scans, beyond which an offset belongs to other data
USUAL_TEMPERATURE = 0.03 * MICRO_EV_PER_KELVIN
ROUGH_DRIVE = 60  # µeV at a scan's strongest drive: enough to show a sideband


def device_values(state: State) -> Values:
    return {name: state[name] * (state["delta_uev"] if name in ENERGIES else 1) for name in PARAMETERS}


def stored_values(values: Values) -> Values:
    """The inverse of `device_values`. The pairing is the page's unit of energy."""
    delta = values["pairing"]
    stored = {name: value / (delta if name in ENERGIES else 1) for name, value in values.items()}
    return {name: float(f"{value:.10g}") for name, value in (stored | {"delta_uev": delta}).items()}


def form_key(name: str) -> str:
    return "delta_uev" if name == "pairing" else name


def named(name: str) -> tuple[str, Unit]:
    """A parameter's symbol and unit, as in the device form."""
    if name == "temperature":
        return "Tₑ", Unit("mK", 1e3 / MICRO_EV_PER_KELVIN)
    return DEVICE[form_key(name)].symbol, Unit(PARAMETERS[name].unit)


@dataclass(frozen=True)
class Survey:
    """What follows from the scans alone: why each is unusable, if it is, and what the others say of the device."""

    problems: list[str]
    parameters: list[str]
    gates: dict[str, Span]
    rough_pickup: float

    def stand_ins(self, values: Values) -> Values:
        """Rough values, where the device has none for these scans and its model would miss them."""
        rough = {}
        if values["pickup1"] == values["pickup2"] == 0:
            rough = dict.fromkeys(("pickup1", "pickup2"), self.rough_pickup)
        for name, (low, high) in self.gates.items():
            beyond = max(low - values[name], values[name] - high)
            if beyond > 0 and (values[name] == 0 or 1e3 * values[f"lever{name[-1]}"] * beyond > FARTHEST_LEVEL):
                rough[name] = (low + high) / 2
        if rough.keys() & self.gates.keys() and values["temperature"] == 0:
            rough["temperature"] = USUAL_TEMPERATURE
        return {name: value for name, value in rough.items() if name in self.parameters}

    def slider(self, name: str, value: float) -> dict[str, Any]:
        """Its ends are in the unit shown, which is that of the fit times `scale`."""
        if name in self.gates:
            low, high = self.gates[name]
            margin = 0.3 * (low == high)
            low, high = min(low - margin, value), max(high + margin, value)
        elif name == "phase_offset":
            low, high = -180, 180
        elif name == "bias_offset":
            high = _reach(20, value)
            low = -high
        elif name.startswith("lever"):
            low, high = 0.002, min(1, _reach(0.5, value))
        else:
            low, high = 0.5 * (name == "pairing"), _reach(USUAL_REACH.get(name) or 3 * self.rough_pickup, value)
        symbol, unit = named(name)
        low, high = low * unit.scale, high * unit.scale
        step = 10.0 ** math.floor(math.log10((high - low) / 200))
        ends = {"min": math.ceil(low / step - 1e-6) * step, "max": math.floor(high / step + 1e-6) * step, "step": step}
        label = DEVICE[form_key(name)].label
        return {"key": name, "symbol": symbol, "label": label, "unit": unit.name, "scale": unit.scale, **ends}


def _reach(usual: float, value: float) -> float:
    return usual if abs(value) <= usual else 2 * abs(value)


@derived
def survey(store: Path, entries: tuple[Entry, ...]) -> Survey:
    scans, problems = [], []
    for entry in entries:
        try:
            scans.append(make_scan(_sketch(load_entry(store, entry), entry), entry))
            problems.append("")
        except (InputError, fc.ParameterError) as error:
            problems.append(sentence(error))
    bearing = {name for scan in scans for name in scan.parameters}
    bearing |= {"interaction"} if "pairing" in bearing else set()  # the odd sector alone does not feel it
    gates = {f"offset{dot}": span for dot in "12" if (span := _span(scans, f"gate{dot}"))}
    strongest = max(map(abs, _span(scans, "drive") or [0])) or ROUGH_DRIVE
    return Survey(problems, [name for name in PARAMETERS if name in bearing], gates, ROUGH_DRIVE / strongest)


def _sketch(data: xr.Dataset, entry: Entry) -> xr.Dataset:
    """Some thousands of points of the columns in use."""
    used = dict.fromkeys(name for name in entry.roles.values() if name in data.variables)
    return strided(data[list(used)], 20_000)


def _span(scans: Sequence[fc.Scan], role: str) -> Span | None:
    values = [scan.settings[role][scan.measured] for scan in scans if role in scan.settings]
    return (float(min(map(np.min, values))), float(max(map(np.max, values)))) if values else None


def shown_values(analysis: Analysis, found: Survey, device: Values) -> tuple[Values, list[str]]:
    """The values of the model on the screen, and the names of those that only stand in."""
    fitted = analysis.fit.values if analysis.fit and analysis.showing == "fit" else {}
    if "pairing" in fitted:  # a fit that names no interaction was made without one
        fitted = {"interaction": 0.0} | fitted
    values = device | {name: value for name, value in fitted.items() if name in device}
    stand_ins = {name: value for name, value in found.stand_ins(values).items() if name not in fitted}
    return values | stand_ins, list(stand_ins)
