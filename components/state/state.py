"""Everything that a page shows follows from one validated, frozen state."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import floquet_core as fc

from .parameters import DEVICE, FIELDS, PERIOD, Span
from .units import Dial, Unit, Units, lab_words


@dataclass(frozen=True)
class State:
    """A value for every setting. Only `link.py` makes one, so each is valid."""

    values: Mapping[str, Any]

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def point(self, *without: str) -> dict[str, float]:
        """The fields of the double dot. Leaving out those on a plot's axes keeps its cache key still."""
        return {key: self[key] for key in FIELDS if key not in without}

    def span(self, field: str) -> Span:
        low, high = self[f"{field}_range"]
        return low, high

    def unit(self, field: str) -> Unit:
        return self.units(FIELDS[field].quantity)

    def describe(self, field: str, value: float, digits: int = 5) -> str:
        """Such as “Ω = 2.1 Δ” or “f = 10.156 GHz”."""
        return f"{self.symbol(field)} = {self.unit(field).text(value, digits)}"

    def symbol(self, key: str) -> str:
        """The one symbol, in these units, of a field, a setting of the device or the period."""
        number = FIELDS.get(key) or DEVICE.get(key) or {"period": PERIOD}[key]
        return self.units(number.quantity).symbol(number.symbol)

    def words(self, text: str) -> str:
        """A text written with Ω, in the symbols of these units."""
        return lab_words(text) if self.units.lab else text

    def dial(self, field: str) -> Dial:
        """The setting of the instrument that sets a field. Without pickups, the drive is that at the gates."""
        lab, (first, second) = self.units.in_lab, (self["pickup1"], self["pickup2"])
        if field in ("mu1", "mu2"):  # μ = −eα (V − offset)
            volts = lab(FIELDS[field].quantity).scale
            return Dial("V₁" if field == "mu1" else "V₂", Unit("mV", -volts), self[f"offset{field[-1]}"])
        if field == "theta":
            return Dial("phase", Unit("°", 180 / math.pi), -self["phase_offset"])
        if field == "amplitude":
            return Dial("source", Unit("mV", self["delta_uev"] / first)) if first else Dial("at gate 1", lab("gate1"))
        if field == "amplitude_ratio" and first and second:
            return Dial("source ratio", Unit("", first / second))
        return Dial(FIELDS[field].symbol, lab(FIELDS[field].quantity))

    @cached_property
    def dots(self) -> fc.DoubleDot:
        return fc.DoubleDot(**self.point())

    @cached_property
    def units(self) -> Units:
        levers = self["lever1"], self["lever2"]
        return Units(self["units"] == "lab", self["gates"] == "volts", self["delta_uev"], levers)
