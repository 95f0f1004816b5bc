"""What the columns of a run mean: a guess from their names and units, and the Scan that a visitor's choice makes."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

import floquet_core as fc
from floquet_core._support import CONDUCTANCES, SETTINGS, knows, to_lab

from ..state.entries import InputError, quoted, settle_comma, split_entry
from .record import Entry

SIGNALS = (*CONDUCTANCES, "lines")
# The words by which labs name each setting, in the order in which they are tried.
NAMES = {
    "frequency": r"freq|\bf\b|\bf(rf|mw)\b",
    "phase": r"phase|\b(theta|phi|θ|φ)\b",
    "drive": r"drive|power|\bamp|\bv?(rf|mw|ac|pp)\b",
    "bias": r"bias|\bv?(sd|ds)\b|\bv ?b\b",
    "gate1": r"\b(v|g|p|vg|vp)?(l|ld|lp|left|1)\b",
    "gate2": r"\b(v|g|p|vg|vp)?(r|rd|rp|right|2)\b",
}
COUNTERS = r"repeat|repetition|index|\bpoint|time|direction"
TELLING_UNITS = {"frequency": "Hz", "phase": "deg|rad|°", "drive": "dBm|pp|rms", "bias": "[uµμ]V"}


def guess(data: xr.Dataset) -> dict[str, Any]:
    """The `roles` of the columns, `units` for those that have theirs in the name only, and a `parity` for lines."""
    roles: dict[str, str] = {}
    units: dict[str, str] = {}

    def take(role: str, name: str) -> bool:
        unit = _unit(data[name]) or _unit_in_name(role, data[name])
        if role in roles or name in roles.values() or (unit and not knows(role, unit)):
            return False
        roles[role] = name
        units.update({name: unit} if unit != _unit(data[name]) else {})
        return True

    axes = [str(name) for name, column in data.coords.items() if column.size > 1]
    still = [str(name) for name, column in data.variables.items() if _is_constant(column)]
    for role, pattern in NAMES.items():
        for name in axes + still:
            is_setting = name in axes or _unit(data[name]) or _unit_in_name(role, data[name])  # and no mere count
            if is_setting and re.search(pattern, _words(data[name])):
                take(role, name)
    for name in axes:
        for role, pattern in TELLING_UNITS.items():
            if re.search(pattern, _unit(data[name])):
                take(role, name)
        if _unit(data[name]) or not re.search(COUNTERS, _words(data[name])):
            _ = take("gate1", name) or take("gate2", name)

    signals = [str(name) for name in data.data_vars if name not in still and name not in roles.values()]
    for name in signals:
        if _is_conductance(data[name]):
            any(take(role, name) for role in _elements(_words(data[name])))
    swept = {role for role, name in roles.items() if name in axes}
    has_lines = swept & {"bias", "frequency"} or swept >= {"gate1", "gate2"}
    if signals and has_lines and not any(role in roles for role in CONDUCTANCES):
        roles["lines"] = signals[0]
    # A line against frequency is most often a charge that moves between the dots.
    parity = "odd" if "lines" in roles and roles.get("frequency") in axes and roles.get("bias") not in axes else None
    return {"roles": roles, "units": units, "parity": parity}


def _unit(column: xr.DataArray) -> str:
    return str(column.attrs.get("units", ""))


def _words(column: xr.DataArray) -> str:
    """“V_LD2” as “v ld 2”."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", f"{column.name} {column.attrs.get('long_name', '')}")).lower()


def _unit_in_name(role: str, column: xr.DataArray) -> str:
    """As in “bias_uV”. A frequency of millions can only be in Hz."""
    *before, last = re.split(r"[_ \[\]]+", str(column.name).rstrip("]"))
    if before and len(last) > 1 and knows(role, last):
        return last
    return "Hz" if role == "frequency" and (abs(column.values) > 1e7).any() else ""


def _is_constant(column: xr.Variable) -> bool:
    values = column.values[np.isfinite(column.values)]
    return len(values) > 0 and bool(values.min() == values.max())


def _is_conductance(column: xr.DataArray) -> bool:
    named = re.search(r"^g([lr]{2})?\b|conduct|di ?dv", _words(column))
    return knows("G11", _unit(column)) and (bool(named) or bool(re.search("S$|/h|G_?[0₀]", _unit(column))))


def _elements(words: str) -> Iterator[str]:
    """The element that the name spells, as in G_RL or G21; or else a local one."""
    leads = words.replace("left", "l").replace("right", "r")
    if found := re.search(r"\bg? ?([lr12]) ?([lr12])?\b", leads):
        first, second = ("1" if lead in "l1" else "2" for lead in (found[1], found[2] or found[1]))
        yield f"G{first}{second}"
    elif "bwd" not in words:
        yield "G11"


def scan_arguments(entry: Entry) -> dict[str, Any]:
    """The keywords of `fc.Scan`."""
    if unknown := {*entry.roles} - {*SETTINGS, *SIGNALS} | {*entry.held} - {*SETTINGS}:
        raise InputError(f"{quoted(min(unknown))} is not a role.")
    if not any(role in entry.roles for role in SIGNALS):
        raise InputError("Say which column is the signal: a conductance, or one of which only the lines count.")
    held = {role: _held(role, text) for role, text in entry.held.items() if text.strip() and role not in entry.roles}
    units = {name: unit for name, unit in entry.units.items() if unit and name in entry.roles.values()}
    parity = {"parity": entry.parity} if entry.parity and "lines" in entry.roles else {}
    return {**entry.roles, **held, **parity, **({"units": units} if units else {}), "name": entry.title}


def make_scan(data: xr.Dataset, entry: Entry) -> fc.Scan:
    """What is missing most often is said in the page's words, before the core says it in a programmer's."""
    arguments = scan_arguments(entry)
    for role, name in entry.roles.items():
        if role != "lines" and name in data.variables:
            unit = entry.units.get(name) or _unit(data[name])
            if not knows(role, unit):
                wrong = f": {quoted(unit)} does not fit its role" if unit else ""
                raise InputError(f"Choose the unit of {quoted(name)}{wrong}.")
    if "drive" in entry.roles and "frequency" not in arguments:
        raise InputError("Type the frequency of the drive.")
    if "phase" in entry.roles and not {"drive", "frequency"} <= arguments.keys():
        raise InputError("Type the amplitude and the frequency of the drive whose phase is swept.")
    try:
        return fc.Scan(data, **arguments)
    except fc.ParameterError as error:
        raise InputError(
            re.sub(r"name it as a setting, or pick.*", "give it one, or take one slice", str(error))
        ) from None


def sentence(error: Exception) -> str:
    """The core's messages start small and end without a stop. A name such as gate1 keeps its spelling."""
    text = str(error).rstrip(".")
    return f"{text[:1].upper()}{text[1:]}." if text.split(" ")[0].isalpha() else f"{text}."


def _held(role: str, text: str) -> float:
    def read(text: str) -> float:
        value, unit = split_entry(text)
        return float(to_lab(role, np.array(value), unit)) if unit else value

    return settle_comma(text, read, None)[0]
