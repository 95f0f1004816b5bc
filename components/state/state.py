"""Everything that a page shows follows from one validated, frozen state."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import floquet_core as fc

from .parameters import FIELDS, Span
from .units import Unit, Units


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

    def symbol(self, field: str) -> str:
        return "f" if field == "omega" and self.units.lab else FIELDS[field].symbol

    @cached_property
    def dots(self) -> fc.DoubleDot:
        return fc.DoubleDot(**self.point())

    @cached_property
    def units(self) -> Units:
        levers = self["lever1"], self["lever2"]
        return Units(self["units"] == "lab", self["gates"] == "volts", self["delta_uev"], levers)
