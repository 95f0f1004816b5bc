"""Units of Δ and lab units. The state is always in the first; a unit only scales what is shown."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from scipy import constants

MICRO_EV_PER_GHZ = constants.h * 1e9 / constants.e * 1e6
MICRO_EV_PER_KELVIN = constants.k / constants.e * 1e6

Quantity: TypeAlias = Literal[
    "energy", "frequency", "temperature", "gate1", "gate2", "bias", "time", "rate", "angle",
    "phase", "conductance", "micro_ev", "plain",
]  # fmt: skip


class Unit(NamedTuple):
    """A shown value is the stored one times `scale`."""

    name: str
    scale: float = 1.0

    def title(self, symbol: str) -> str:
        if self.name == "GHz" and symbol == "Ω":
            symbol = "f"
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
        names = {"": "1", "°": "degree", "ħ/Δ": "hbar/Delta", "e²/h": "e^2/h", "Δ": "Delta"}
        return names.get(self.name, self.name.replace("µ", "u"))


_FIXED = {"phase": Unit("rad"), "conductance": Unit("e²/h"), "micro_ev": Unit("µeV"), "plain": Unit("")}
_NATURAL = {"time": Unit("ħ/Δ"), "rate": Unit("Δ²/ħ"), "angle": Unit("rad")}


@dataclass(frozen=True)
class Units:
    lab: bool
    gate_volts: bool
    delta: float  # µeV
    levers: tuple[float, float]

    def __call__(self, quantity: Quantity) -> Unit:
        """The unit in which the page shows `quantity`."""
        if not self.lab:
            return (_FIXED | _NATURAL).get(quantity, Unit("Δ"))
        return self.in_lab("energy" if quantity.startswith("gate") and not self.gate_volts else quantity)

    def in_lab(self, quantity: Quantity) -> Unit:
        gigahertz = self.delta / MICRO_EV_PER_GHZ  # f = Ω/2π, so ħΩ = hf
        picoseconds = 1e3 / (2 * math.pi * gigahertz)  # ħ/Δ
        return (
            _FIXED
            | {
                "energy": Unit("µeV", self.delta),
                "frequency": Unit("GHz", gigahertz),
                "temperature": Unit("mK", 1e3 * self.delta / MICRO_EV_PER_KELVIN),
                "gate1": Unit("mV", 1e-3 * self.delta / self.levers[0]),
                "gate2": Unit("mV", 1e-3 * self.delta / self.levers[1]),
                "bias": Unit("µV", self.delta),
                "time": Unit("ps", picoseconds),
                "rate": Unit("µeV/ns", 1e3 * self.delta / picoseconds),
                "angle": Unit("°", 180 / math.pi),
            }
        )[quantity]
