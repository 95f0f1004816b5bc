"""Numbers as people type them: 0,5  1e-2  −0.3  3pi/2  12 GHz  90°."""

import math
import re
import unicodedata
from collections.abc import Callable

from .parameters import Span
from .units import ENERGY_LIKE, MICRO_EV_PER_GHZ, Dial, Quantity, Units

LONGEST = 60

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_ENTRY = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<factor>{_NUMBER})? ?(?:[*×·]? ?(?P<pi>pi|π))? ?(?:/ ?(?P<divisor>{_NUMBER}))?"
    r" ?(?P<unit>[^\W\d]*|°|%)",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_HERTZ = {"GHz": 1.0, "MHz": 1e-3, "kHz": 1e-6, "Hz": 1e-9}
_VOLTS = {"mV": 1.0, "µV": 1e-3, "V": 1e3}
_DASHES = str.maketrans({"−": "-", "–": "-", "‐": "-", ",": ".", "μ": "u"})


class InputError(ValueError):
    """Something that a visitor sent cannot be used. The message is a sentence for them."""


def quoted(text: object) -> str:
    """A visitor's text for a message: short, and on one line."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in str(text)[:25])
    return f"“{shown}…”" if len(str(text)) > 25 else f"“{shown}”"


def split_entry(text: str) -> tuple[float, str]:
    """The finite number in `text`, and the unit written after it."""
    if not text.strip():
        raise InputError("The number is missing. Try 0.5, 1e-2 or pi/2.")
    # NFKC would read 10² as 102.
    plain = len(text) <= LONGEST and not any(unicodedata.category(letter) == "No" for letter in text)
    tidy = " ".join(unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_DASHES).split()) if plain else ""
    match = _ENTRY.fullmatch(tidy)
    if not match or not (match["factor"] or match["pi"]):
        raise InputError(f"{quoted(text)} is not a number. Try 0.5, 1e-2 or pi/2.")
    if re.search(r"[1-9]0*,000(?![0-9])", text):
        raise InputError(f"{quoted(text)} is ambiguous: a comma is read as the decimal point. Leave it out.")
    divisor = float(match["divisor"] or 1)
    value = float(match["factor"] or 1) * (math.pi if match["pi"] else 1) / divisor if divisor else math.inf
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is not a finite number.")
    return (-value if match["sign"] == "-" else value) + 0.0, match["unit"]


def read_stored(text: str) -> float:
    """A number from a link, where units are always Δ and radians."""
    value, unit = split_entry(text)
    if unit:
        raise InputError(f"{quoted(text)} is not a plain number; links are in units of Δ and radians.")
    return value


def read_typed(text: str, quantity: Quantity, units: Units) -> float:
    """The stored value for a text box. A bare number is in the unit shown, and a multiple of π in radians."""
    value, unit = split_entry(text)
    if not unit:
        return value if quantity == "angle" and _has_pi(text) else value / units(quantity).scale
    accepted = _accepted_units(quantity, units)
    spelled = {_spelled(name): size for name, size in accepted.items()}
    if unit.lower() not in spelled or unit in ("mHz", "MeV", "MV"):
        hint = f"use {', '.join(accepted)}" if accepted.keys() - {"%"} else "this is a plain number"
        raise InputError(f"The unit {quoted(unit)} does not fit here: {hint}.")
    return value * spelled[unit.lower()]


def read_dial(text: str, dial: Dial, quantity: Quantity, units: Units) -> float:
    """The stored value for an instrument's setting. An energy, such as 3 µeV, is still the field itself."""
    value, unit = split_entry(text)
    if quantity == "angle":
        return dial.stored(math.degrees(read_typed(text, quantity, units)))
    if not unit:
        return dial.stored(value)
    volts = {_spelled(name): size for name, size in _VOLTS.items()}
    if dial.unit.name == "mV" and unit.lower() in volts and unit != "MV":
        return dial.stored(value * volts[unit.lower()])
    return read_typed(text, quantity, units)


def settle_comma(text: str, read: Callable[[str], float], usual: Span | None) -> tuple[float, bool]:
    """What `read` makes of `text`, and whether a comma as in 12,500 needed the `usual` range to decide.

    The two readings are 1000 times apart, so at most one lies in the range and is more than a hundredth of it.
    """
    if not _THOUSANDS.search(text):
        return read(text), False
    decimal, whole = text.replace(",", "."), text.replace(",", "")
    if "." in text:  # 12,500.5
        return read(whole), False
    if usual:
        low, high = usual
        values = [value for value in (read(text), read(whole)) if low <= value <= high]
        values = [value for value in values if abs(value) >= 0.01 * max(-low, high)]
        if len(values) == 1:
            return values[0], True
    raise InputError(f"{quoted(text)} is ambiguous: write {quoted(decimal)} or {quoted(whole)}.")


def _has_pi(text: str) -> bool:
    return bool(re.search("pi|π", text, re.IGNORECASE))


def _spelled(unit: str) -> str:
    return unit.replace("µ", "u").lower()


def _accepted_units(quantity: Quantity, units: Units) -> dict[str, float]:
    """Each unit that fits `quantity`, with the stored value of one of it."""
    if quantity == "plain":
        return {"%": 0.01}
    if quantity in ("angle", "phase"):
        return {"rad": 1, "°": math.pi / 180, "deg": math.pi / 180}
    if quantity == "degrees":
        return {"°": 1, "deg": 1, "rad": 180 / math.pi}
    micro_ev = {"µeV": 1, "meV": 1e3, "neV": 1e-3} | {name: size * MICRO_EV_PER_GHZ for name, size in _HERTZ.items()}
    if quantity == "micro_ev":
        return micro_ev
    if quantity == "gigahertz":
        return _HERTZ
    if quantity in ("dbm", "decibel"):
        return {units(quantity).name: 1}
    own = 1 / units.in_lab(quantity).scale
    if quantity in ("millivolt", "microvolt"):
        return {name: size * (1e3 if quantity == "microvolt" else 1) for name, size in _VOLTS.items()}
    if quantity in ("time", "duration", "lifetime"):
        nanosecond = 1 / units.in_lab("duration").scale
        return {"ps": 1e-3 * nanosecond, "ns": nanosecond, "µs": 1e3 * nanosecond, "ms": 1e6 * nanosecond}
    if quantity == "decay":  # events a second, with no 2π
        return {"Hz": 1e-6 * own, "kHz": 1e-3 * own, "MHz": own, "GHz": 1e3 * own}
    if quantity not in ENERGY_LIKE:
        return {}
    accepted = {name: size / units.delta for name, size in micro_ev.items()} | {"Δ": 1}
    if quantity == "temperature":
        accepted |= {"mK": own, "K": 1e3 * own}
    if quantity in ("gate1", "gate2"):
        accepted |= {name: size * own for name, size in _VOLTS.items()}
    if quantity == "bias":
        accepted |= {name: 1e3 * size * own for name, size in _VOLTS.items()}
    return accepted
