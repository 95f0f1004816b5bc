"""One table describes each parameter. Sliders, axes, links and exports all read it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from .units import Quantity

Span: TypeAlias = tuple[float, float]

ENERGIES: Span = (-1e6, 1e6)


@dataclass(frozen=True)
class Number:
    """A numeric setting. One with a `span` has a slider."""

    key: str
    symbol: str
    label: str
    quantity: Quantity
    default: float
    limits: Span
    span: Span | None = None
    whole: bool = False


@dataclass(frozen=True)
class Choice:
    """One of `options` (value: label). It must differ from its `partner`, and a change clears the zooms it `resets`."""

    key: str
    label: str
    options: Mapping[str, str]
    default: str
    partner: str = ""
    resets: tuple[str, ...] = ()


@dataclass(frozen=True)
class Window:
    """A slider's range or a plot's zoom: `low..high` in a link. A zoom's default is None."""

    key: str
    default: Span | None
    limits: Span = (-1e9, 1e9)


Setting: TypeAlias = Number | Choice | Window

FIELDS = {
    number.key: number
    for number in (
        Number("amplitude", "A₀", "drive amplitude", "gate1", 1.5, ENERGIES, (0, 5)),
        Number("omega", "Ω", "drive frequency", "frequency", 2.1, (1e-6, 1e6), (0.8, 6)),
        Number("theta", "θ", "phase difference", "angle", 0.0, (-1000, 1000), (0, 2 * math.pi)),
        Number("hopping", "λ", "hopping", "energy", 0.8, ENERGIES, (0, 2)),
        Number("mu1", "μ₁", "level of dot 1", "gate1", 0.0, ENERGIES, (-5, 5)),
        Number("mu2", "μ₂", "level of dot 2", "gate2", 0.0, ENERGIES, (-5, 5)),
        Number("amplitude_ratio", "r", "amplitude ratio", "plain", 1.0, (-1000, 1000), (0, 2)),
        Number("pairing", "Δ′", "pairing, if not Δ", "energy", 1.0, ENERGIES, (0, 2)),
    )
}
MORE = ("amplitude_ratio", "pairing")
PERIOD = Number("period", "T", "drive period", "time", 2 * math.pi / 2.1, (1e-6, 1e6), (0.05, 8))
SYMBOLS = {key: number.symbol for key, number in FIELDS.items()}
KINDS = {"zero": "0", "pi": "π"}
GAP_SYMBOLS = {"zero": "δ₀", "pi": "δπ"}
OFF_ON = {"off": "off", "on": "on"}

DEVICE = (
    Number("delta_uev", "Δ", "pairing between the dots", "micro_ev", 20.0, (0.01, 1e5)),
    Number("lever1", "α₁", "lever arm of gate 1", "plain", 0.1, (1e-4, 1)),
    Number("lever2", "α₂", "lever arm of gate 2", "plain", 0.1, (1e-4, 1)),
    Number("parent_gap_uev", "parent gap", "of the superconductor", "micro_ev", 200.0, (0.01, 1e6)),
    Number("temperature", "kT", "temperature", "temperature", 0.0, (0, 1e4)),
)
# What a visitor chose for their device and their screen. Presets and Reset leave it alone.
PREFERENCES: tuple[Number | Choice, ...] = (
    *DEVICE,
    Choice("units", "units", {"delta": "units of Δ", "lab": "lab units"}, "delta"),
    Choice("gates", "in lab units, set A₀ and μ in", {"energy": "µeV", "volts": "gate mV"}, "energy"),
    Choice("theme", "theme", {"light": "light", "dark": "dark"}, "light"),
    Choice("present", "presentation", OFF_ON, "off"),
)


def axis_choices(x: str, y: str, defaults: tuple[str, str], *plots: str) -> tuple[Choice, Choice]:
    """The two settings that pick the axes of the named plots."""
    zooms = tuple(f"{plot}_{axis}range" for plot in plots for axis in "xy")
    return Choice(x, "x", SYMBOLS, defaults[0], y, zooms), Choice(y, "y", SYMBOLS, defaults[1], x, zooms)


# Settings that several views read. The others stand in their view's file.
SHARED: tuple[Setting, ...] = (
    *FIELDS.values(),
    *(Window(f"{key}_range", number.span, number.limits) for key, number in FIELDS.items()),
    *PREFERENCES,
    *axis_choices("x", "y", ("omega", "amplitude"), "map"),
    Choice("effective", "approximation", {"none": "none", "published": "published", "bessel": "J₀"}, "none"),
    Choice("knob", "knob", SYMBOLS, "omega", "knob2", ("gaps_xrange",)),
    Choice("knob2", "with", SYMBOLS, "amplitude", "knob", ("gaps_xrange",)),
    Number("shading", "shading", "width", "phase", 0.12, (0.01, 1), (0.01, 1)),
    Number("coupling1", "v₁", "probe to dot 1", "energy", 0.1, ENERGIES),
    Number("coupling2", "v₂", "probe to dot 2", "energy", 0.0, ENERGIES),
)

# The quantity of each exported column that is not a plain number, by the start of its name.
_COLUMNS: dict[str, Quantity] = {
    "gap": "phase",
    "bulk_gap": "phase",
    "period": "time",
    "quasienergy": "energy",
    "effective": "energy",
    "energy": "energy",
    "splitting": "energy",
    "disorder": "energy",
    "delta_mu1": "gate1",
    "delta_mu2": "gate2",
    "bias": "bias",
    "conductance": "conductance",
}


def column_quantity(name: str) -> Quantity:
    if name in FIELDS:
        return FIELDS[name].quantity
    return next((quantity for start, quantity in _COLUMNS.items() if name.startswith(start)), "plain")
