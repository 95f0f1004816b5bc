"""Numbers as people type them: 0,5  1e-2  −0.3  3pi/2  12 GHz  90°."""

import math
import re
import unicodedata

from .units import MICRO_EV_PER_GHZ, Quantity, Units

LONGEST = 60

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_ENTRY = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<factor>{_NUMBER})? ?(?:[*×·]? ?(?P<pi>pi|π))? ?(?:/ ?(?P<divisor>{_NUMBER}))?"
    r" ?(?P<unit>[^\W\d]*|°)",
    re.IGNORECASE,
)
_DASHES = str.maketrans({"−": "-", "–": "-", "‐": "-", ",": ".", "μ": "u"})


class InputError(ValueError):
    """Something that a visitor sent cannot be used. The message is a sentence for them."""


def quoted(text: object) -> str:
    """A visitor's text for a message: short, and on one line."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in str(text)[:25])
    return f"“{shown}…”" if len(str(text)) > 25 else f"“{shown}”"


def split_entry(text: str) -> tuple[float, str]:
    """The finite number in `text`, and the unit written after it."""
    # NFKC would read 10² as 102.
    plain = len(text) <= LONGEST and not any(unicodedata.category(letter) == "No" for letter in text)
    tidy = " ".join(unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_DASHES).split()) if plain else ""
    match = _ENTRY.fullmatch(tidy)
    if not match or not (match["factor"] or match["pi"]):
        raise InputError(f"{quoted(text)} is not a number. Try 0.5, 1e-2 or pi/2.")
    if re.search(r"[1-9]0*,000(?![0-9])", text):
        raise InputError(f"{quoted(text)} could mean two things: a comma is read as the decimal point. Leave it out.")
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
        return (
            value if quantity == "angle" and re.search("pi|π", text, re.IGNORECASE) else value / units(quantity).scale
        )
    accepted = _accepted_units(quantity, units)
    spelled = {name.translate(_DASHES).replace("µ", "u").lower(): size for name, size in accepted.items()}
    if unit.lower() not in spelled or unit in ("mHz", "MeV", "MV"):
        hint = f"use {', '.join(accepted)}" if accepted else "this is a plain number"
        raise InputError(f"The unit {quoted(unit)} does not fit here: {hint}.")
    return value * spelled[unit.lower()]


def _accepted_units(quantity: Quantity, units: Units) -> dict[str, float]:
    """Each unit that fits `quantity`, with the stored value of one of it."""
    if quantity in ("angle", "phase"):
        return {"rad": 1, "°": math.pi / 180, "deg": math.pi / 180}
    micro_ev = {"µeV": 1, "meV": 1e3, "neV": 1e-3, "GHz": MICRO_EV_PER_GHZ, "MHz": 1e-3 * MICRO_EV_PER_GHZ}
    if quantity == "micro_ev":
        return micro_ev
    if quantity == "plain":
        return {}
    accepted = {name: size / units.delta for name, size in micro_ev.items()} | {"Δ": 1}
    own = 1 / units.in_lab(quantity).scale
    if quantity == "temperature":
        accepted |= {"mK": own, "K": 1e3 * own}
    if quantity in ("gate1", "gate2"):
        accepted |= {"mV": own, "µV": 1e-3 * own, "V": 1e3 * own}
    return accepted
