"""From a column's unit to the lab units of a fit (mV, µV, mV peak, GHz, degrees, e²/h), and back."""

import math
import re
import unicodedata
from functools import cache
from typing import Any

import numpy as np

from ...checks import ParameterError

ARBITRARY = "a.u."
MILLIVOLTS_AT_0_DBM = 1000 * math.sqrt(2 * 50 * 1e-3)  # peak, into 50 Ω
KNOWN_UNITS = {
    "gate1": ("mV", "V", "µV"),
    "gate2": ("mV", "V", "µV"),
    "bias": ("µV", "mV", "V"),
    "drive": ("mV", "V", "mVpp", "Vpp", "mVrms", "Vrms", "dBm"),
    "frequency": ("GHz", "MHz", "kHz", "Hz"),
    "phase": ("deg", "rad"),
    "conductance": ("e²/h", "2e²/h", "S", "mS", "µS", "nS", ARBITRARY),
}
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_WORDS = {"milli": "m", "micro": "u", "nano": "n", "volts?": "V", "siemens": "S", "hertz": "Hz", "peak|pk": "p"}
_ARBITRARY_SPELLINGS = re.compile(r"au|arb(itrary)?(u|units?)?", re.IGNORECASE)


def _plain(unit: str) -> str:
    """One spelling for "µV" and "uV", or for "e²/h", "$e^2/h$" and "e**2 / h"."""
    text = unicodedata.normalize("NFKC", unit).replace("μ", "u").replace("\\mu", "u")
    text = re.sub(r"[\s$^*{}()\[\]_.·-]", "", text)
    for word, short in _WORDS.items():
        text = re.sub(word, short, text, flags=re.IGNORECASE)
    return text


def _prefixed(base: str, factor: float) -> dict[str, float]:
    return {prefix + base.lower(): size * factor for prefix, size in _PREFIXES.items()}


@cache
def _factors(quantity: str) -> dict[str, float]:
    from scipy import constants

    if quantity == "drive":
        forms = {"V": 1e3, "Vp": 1e3, "Vpp": 500.0, "Vrms": 1e3 * math.sqrt(2)}
        return {unit: size for form, factor in forms.items() for unit, size in _prefixed(form, factor).items()}
    return {
        "gate": _prefixed("V", 1e3),
        "bias": _prefixed("V", 1e6),
        "frequency": {"hz": 1e-9, "khz": 1e-6, "mhz": 1e-3, "ghz": 1.0, "thz": 1e3},
        "phase": dict.fromkeys(("deg", "degs", "degree", "degrees", "°", "o"), 1.0)
        | dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi),
        "conductance": {"e2/h": 1.0, "2e2/h": 2.0, "g0": 2.0} | _prefixed("S", constants.h / constants.e**2),
    }[quantity]


def _quantity(role: str) -> str:
    return "conductance" if role.startswith("G") else role.rstrip("12")


def is_arbitrary(unit: str) -> bool:
    return bool(_ARBITRARY_SPELLINGS.fullmatch(_plain(unit)))


def _in_decibels(role: str, unit: str) -> bool:
    return role == "drive" and _plain(unit).lower() == "dbm"


def _factor(role: str, unit: str) -> float | None:
    quantity, text = _quantity(role), _plain(unit)
    if quantity == "conductance":
        if is_arbitrary(unit):
            return 1.0
        if text.endswith("s"):  # seconds
            return None
    return None if text == "mHz" else _factors(quantity).get(text.lower())


def knows(role: str, unit: str) -> bool:
    """Whether a column in `unit` can play `role`."""
    return _in_decibels(role, unit) or _factor(role, unit) is not None


def choices(role: str) -> str:
    return ", ".join(KNOWN_UNITS.get(role, KNOWN_UNITS["conductance"]))


def _known_factor(role: str, unit: str) -> float:
    factor = _factor(role, unit)
    if factor is None:
        raise ParameterError(f"the unit of {role} must be one of {choices(role)}, not {unit!r}")
    return factor


def to_lab(role: str, values: Any, unit: str) -> Any:
    """`values` of a setting or a conductance, given in `unit`, in the fit's own unit.

    >>> round(to_lab("drive", -10, "dBm"), 6), to_lab("G11", 0.5, "2e^2/h")
    (100.0, 1.0)
    """
    if _in_decibels(role, unit):
        return MILLIVOLTS_AT_0_DBM * 10 ** (values / 20)
    return values * _known_factor(role, unit)


def from_lab(role: str, values: Any, unit: str) -> Any:
    """The inverse of `to_lab`."""
    if _in_decibels(role, unit):
        with np.errstate(divide="ignore"):
            return 20 * np.log10(np.abs(values) / MILLIVOLTS_AT_0_DBM)
    return values / _known_factor(role, unit)


@cache
def energy_per_gigahertz() -> float:
    """h, in µeV/GHz."""
    from scipy import constants

    return float(constants.h / constants.e * 1e15)
