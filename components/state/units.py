"""Units of Δ and lab units. The state is always in the first; a unit only scales what is shown."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from scipy import constants

MICRO_EV_PER_GHZ = constants.h * 1e9 / constants.e * 1e6
MICRO_EV_PER_KELVIN = constants.k / constants.e * 1e6

Quantity: TypeAlias = Literal[
    "energy", "frequency", "temperature", "gate1", "gate2", "bias", "time", "rate", "angle",
    "phase", "conductance", "micro_ev", "plain", "capacitance", "decay", "duration", "lifetime", "current",
    "millivolt", "microvolt", "pickup", "degrees", "gigahertz", "dbm", "decibel",
]  # fmt: skip
ENERGY_LIKE = ("energy", "frequency", "temperature", "gate1", "gate2", "bias")  # stored in units of Δ


# An instrument shows a frequency and a temperature, where the theory has energies.
_IN_LAB = {("Ω", "GHz"): "f", ("kTₑ", "mK"): "Tₑ"}
_OMEGA_AS_ENERGY = re.compile(r"ħΩ|(?<=[\w)/±])Ω|Ω(?=/2)|(?<=[≤≲≪] )Ω")


def lab_words(text: str) -> str:
    """A text written with Ω, for lab units: f as a setting, and hf as an energy. Ohms, as in “50 Ω”, stay."""
    if "Ω" not in text:
        return text
    text = _OMEGA_AS_ENERGY.sub("hf", re.sub(r"\b([kn])Ω", r"\1·hf", text))
    return re.sub(r"(?<!50 )Ω", "f", text)


class Unit(NamedTuple):
    """A shown value is the stored one times `scale`."""

    name: str
    scale: float = 1.0

    def symbol(self, symbol: str) -> str:
        return _IN_LAB.get((symbol, self.name), symbol)

    def title(self, symbol: str) -> str:
        symbol = self.symbol(symbol)
        forms = {"": symbol, "Δ": f"{symbol}/Δ", "ħ/Δ": f"{symbol}Δ"}
        return forms.get(self.name, f"{symbol} ({self.name})")

    def number(self, value: float, digits: int = 7) -> str:
        return f"{value * self.scale + 0.0:.{digits}g}"

    def text(self, value: float, digits: int = 4) -> str:
        return f"{self.number(value, digits)}{self.suffix}".replace("-", "−")

    @property
    def suffix(self) -> str:
        return self.name if self.name in ("", "°") else f" {self.name}"

    @property
    def ascii(self) -> str:
        """The name for data files."""
        return self.name.translate(_ASCII) or "1"


class Dial(NamedTuple):
    """What a control or an instrument shows for a stored value: `zero` + value × the unit's scale."""

    symbol: str
    unit: Unit
    zero: float = 0.0

    def shown(self, value: float) -> float:
        return self.zero + value * self.unit.scale

    def stored(self, shown: float) -> float:
        return (shown - self.zero) / self.unit.scale + 0.0


_ASCII = str.maketrans({"°": "degree", "ħ": "hbar", "Δ": "Delta", "²": "^2", "µ": "u", "·": "*"})
_FIXED = {
    "phase": Unit("rad"),
    "conductance": Unit("e²/h"),
    "micro_ev": Unit("µeV"),
    "plain": Unit(""),
    "millivolt": Unit("mV"),
    "microvolt": Unit("µV"),
    "pickup": Unit("µeV/mV"),
    "degrees": Unit("°"),
    "gigahertz": Unit("GHz"),
    "dbm": Unit("dBm"),
    "decibel": Unit("dB"),
}
_NATURAL = _FIXED | {
    "time": Unit("ħ/Δ"),
    "duration": Unit("ħ/Δ"),
    "lifetime": Unit("ħ/Δ"),
    "rate": Unit("Δ²/ħ"),
    "decay": Unit("Δ/ħ"),
    "angle": Unit("rad"),
    "capacitance": Unit("e²/Δ"),
    "current": Unit("e·Δ/ħ"),
}


@dataclass(frozen=True)
class Units:
    lab: bool
    gate_volts: bool
    delta: float  # µeV
    levers: tuple[float, float]

    def __call__(self, quantity: Quantity) -> Unit:
        """The unit in which the page shows `quantity`."""
        if not self.lab:
            return _NATURAL.get(quantity, Unit("Δ"))
        return self.in_lab("energy" if quantity.startswith("gate") and not self.gate_volts else quantity)

    def in_lab(self, quantity: Quantity) -> Unit:
        return self._lab_units[quantity]

    @cached_property
    def _lab_units(self) -> dict[str, Unit]:
        gigahertz = self.delta / MICRO_EV_PER_GHZ  # f = Ω/2π, so ħΩ = hf
        nanoseconds = 1 / (2 * math.pi * gigahertz)  # ħ/Δ
        return _FIXED | {
            "energy": Unit("µeV", self.delta),
            "frequency": Unit("GHz", gigahertz),
            "temperature": Unit("mK", 1e3 * self.delta / MICRO_EV_PER_KELVIN),
            "gate1": Unit("mV", 1e-3 * self.delta / self.levers[0]),
            "gate2": Unit("mV", 1e-3 * self.delta / self.levers[1]),
            "bias": Unit("µV", self.delta),
            "time": Unit("ps", 1e3 * nanoseconds),
            "duration": Unit("ns", nanoseconds),
            "lifetime": Unit("ns", nanoseconds),
            "rate": Unit("µeV/ns", self.delta / nanoseconds),
            "decay": Unit("1/µs", 1e3 / nanoseconds),
            "angle": Unit("°", 180 / math.pi),
            "capacitance": Unit("fF", 1e21 * constants.e / self.delta),
            "current": Unit("pA", 1e21 * constants.e / nanoseconds),
        }
