"""One table describes each parameter. Sliders, axes, links and exports all read it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from .units import Quantity

Span: TypeAlias = tuple[float, float]

ENERGIES: Span = (-1e6, 1e6)


@dataclass(frozen=True)
class _Controlled:
    """`needs` is a choice's key and some of its options: the control shows only while one of them is chosen."""

    needs: tuple[str, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class Number(_Controlled):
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
class Choice(_Controlled):
    """One of `options` (value: label). It must differ from its `partner`, and a change clears the zooms it `resets`."""

    key: str
    label: str
    options: Mapping[str, str]
    default: str
    partner: str = ""
    resets: tuple[str, ...] = ()


@dataclass(frozen=True)
class FreeText(_Controlled):
    """`check` returns the tidy form of a text, which it must accept in turn, or raises InputError."""

    key: str
    label: str
    default: str
    check: Callable[[str], str]
    rows: int = 1


@dataclass(frozen=True)
class Window:
    """A slider's range or a plot's zoom: `low..high` in a link. A zoom's default is None."""

    key: str
    default: Span | None
    limits: Span = (-1e9, 1e9)


Setting: TypeAlias = Number | Choice | FreeText | Window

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
        Number("interaction", "U", "interaction", "energy", 0.0, ENERGIES, (0, 2)),
    )
}
MORE = ("amplitude_ratio", "pairing", "interaction")
PERIOD = Number("period", "T", "drive period", "time", 2 * math.pi / 2.1, (1e-6, 1e6), (0.05, 8))
SYMBOLS = {key: number.symbol for key, number in FIELDS.items()}
KINDS = {"zero": "0", "pi": "π"}
GAP_SYMBOLS = {"zero": "δ₀", "pi": "δπ"}
OFF_ON = {"off": "off", "on": "on"}

DEVICE = {
    number.key: number
    for number in (
        Number("delta_uev", "Δ", "pairing between the dots", "micro_ev", 20.0, (0.01, 1e5)),
        FIELDS["hopping"],
        Number("lever1", "α₁", "lever arm of gate 1", "plain", 0.1, (1e-4, 1)),
        Number("lever2", "α₂", "lever arm of gate 2", "plain", 0.1, (1e-4, 1)),
        Number("gamma1", "γ₁", "lead 1", "energy", 0.02, (0, 1000)),
        Number("gamma2", "γ₂", "lead 2", "energy", 0.02, (0, 1000)),
        Number("temperature", "kTₑ", "temperature", "temperature", 0.0, (0, 1e4)),
        Number("parent_gap_uev", "parent gap", "superconductor", "micro_ev", 200.0, (0.01, 1e6)),
        FIELDS["interaction"],
        Number("relaxation", "η", "relaxation", "plain", 0.0, (0, 1000)),
        Number("poisoning", "p", "poisoning", "decay", 0.0, (0, 1000)),
        Number("noise_levels", "σ(μ)", "drift of the levels", "energy", 0.04, (0, 1000)),
        Number("noise_couplings", "σ(λ, Δ)", "drift of the couplings", "energy", 0.01, (0, 1000)),
        Number("noise_drive", "σ(A₀)", "drift of the drive", "energy", 0.005, (0, 1000)),
        Number("noise_phase", "σ(θ)", "drift of the phase", "angle", 0.0, (0, 10)),
        Number("offset1", "offset 1", "gate 1 where μ₁ = 0", "millivolt", 0.0, (-1e6, 1e6)),
        Number("offset2", "offset 2", "gate 2 where μ₂ = 0", "millivolt", 0.0, (-1e6, 1e6)),
        Number("bias_offset", "bias offset", "", "microvolt", 0.0, (-1e6, 1e6)),
        Number("pickup1", "pickup 1", "0 if unknown", "pickup", 0.0, (0, 1e6)),
        Number("pickup2", "pickup 2", "0 if unknown", "pickup", 0.0, (0, 1e6)),
        Number("phase_offset", "phase offset", "", "degrees", 0.0, (-360, 360)),
        Number("source_low", "lowest f", "", "gigahertz", 2.0, (1e-3, 1e4)),
        Number("source_high", "highest f", "", "gigahertz", 20.0, (1e-3, 1e4)),
        Number("source_power", "most power", "", "dbm", 10.0, (-150, 60)),
        Number("attenuation1", "loss 1", "to gate 1, without a pickup", "decibel", 0.0, (0, 200)),
        Number("attenuation2", "loss 2", "to gate 2, without a pickup", "decibel", 0.0, (0, 200)),
    )
}
SOURCE_PHASE = Choice("source_phase", "phase", {"free": "can be set", "fixed": "fixed"}, "free")
DEVICE_KEYS = (*DEVICE, SOURCE_PHASE.key)
# The device form shows the rest at once, and these behind “more”.
DEVICE_MORE = {
    "Baths": ("relaxation", "poisoning"),
    "Slow noise, one standard deviation": ("noise_levels", "noise_couplings", "noise_drive", "noise_phase"),
    "Calibration": ("offset1", "offset2", "bias_offset", "pickup1", "pickup2", "phase_offset"),
    "Source": ("source_low", "source_high", "source_power", "source_phase", "attenuation1", "attenuation2"),
}
GATES = {"energy": "µeV", "volts": "gate mV", "instrument": "instrument settings"}
# How the page speaks. Presets and Reset leave it alone.
PREFERENCES = (
    Choice("units", "units", {"delta": "units of Δ", "lab": "lab units"}, "delta"),
    Choice("gates", "A₀ and μ in lab units", GATES, "energy"),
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
    *DEVICE.values(),
    SOURCE_PHASE,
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
    "coupling": "energy",
    "bias": "bias",
    "conductance": "conductance",
    "capacitance": "capacitance",
    "current": "current",
    "lifetime": "lifetime",
    "time": "duration",
    "duration": "duration",
    "ramp_time": "duration",
    "dephasing_time": "duration",
}


def column_quantity(name: str) -> Quantity:
    if name in FIELDS:
        return FIELDS[name].quantity
    return next((quantity for start, quantity in _COLUMNS.items() if name.startswith(start)), "plain")
