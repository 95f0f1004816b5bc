"""The parameters that all scans of a fit share. A *table* holds a set of them in each row, in this order."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...checks import Array, ParameterError, one_of, real_number

Values: TypeAlias = Mapping[str, Any]  # numbers, or arrays that broadcast with the settings


class Parameter(NamedTuple):
    symbol: str
    unit: str
    positive: bool


PARAMETERS = {
    "hopping": Parameter("λ", "µeV", True),
    "pairing": Parameter("Δ", "µeV", True),
    "lever1": Parameter("α₁", "", True),
    "lever2": Parameter("α₂", "", True),
    "offset1": Parameter("offset of gate 1", "mV", False),
    "offset2": Parameter("offset of gate 2", "mV", False),
    "gamma1": Parameter("γ₁", "µeV", True),
    "gamma2": Parameter("γ₂", "µeV", True),
    "temperature": Parameter("kT", "µeV", True),
    "bias_offset": Parameter("bias offset", "µV", False),
    "pickup1": Parameter("pickup of dot 1", "µeV/mV", True),
    "pickup2": Parameter("pickup of dot 2", "µeV/mV", True),
    "phase_offset": Parameter("phase offset", "°", False),
    "interaction": Parameter("U", "µeV", False),
}
COLUMN = {name: column for column, name in enumerate(PARAMETERS)}
POSITIVE = np.array([parameter.positive for parameter in PARAMETERS.values()])
COUPLINGS = ("hopping", "pairing")
WIDTHS = ("gamma1", "gamma2", "temperature")
PICKUPS = ("pickup1", "pickup2")
DRIVE = (*PICKUPS, "phase_offset")
# Stand-ins for parameters that do not bear on a scan, and round numbers for those about which nothing is known.
TYPICAL = dict.fromkeys(PARAMETERS, 0.0) | {"hopping": 20.0, "pairing": 20.0, "lever1": 0.2, "lever2": 0.2}
TYPICAL |= dict.fromkeys(WIDTHS, 3.0) | dict.fromkeys(PICKUPS, 1.0)


def checked_values(what: str, values: Values | None) -> dict[str, float]:
    if values is None:
        return {}
    if not isinstance(values, Mapping):
        raise ParameterError(f"{what} must be a dict of parameters, such as {{'pairing': 20}}")
    for name in values:
        one_of(f"a key of {what}", name, tuple(PARAMETERS))
    return {
        name: real_number(f"{name} in {what}", value, minimum=0 if PARAMETERS[name].positive else -np.inf)
        for name, value in values.items()
    }


def columns(names: Iterable[str]) -> list[int]:
    return sorted(COLUMN[name] for name in names)


def as_row(values: Values) -> Array:
    return np.array([values.get(name, TYPICAL[name]) for name in PARAMETERS], float)


def named(table: Array, axes: int = 0) -> dict[str, Any]:
    """Views of the columns of `table`, with `axes` more axes of length 1 to broadcast with settings."""
    return {name: table[..., column][(..., *[None] * axes)] for name, column in COLUMN.items()}


def wrapped(degrees: Any) -> Any:
    """The same angle in (−180°, 180°]."""
    return 180 - (180 - degrees) % 360


def natural_scales(table: Array) -> Array:
    """For each parameter, a change that makes another device of it. A value itself may be 0 and is no such scale."""
    v = named(table)
    leads = v["gamma1"] + v["gamma2"]
    energy = np.maximum((v["hopping"] + v["pairing"]) / 2, v["temperature"] / 10)
    scales = dict.fromkeys((*COUPLINGS, "bias_offset", "interaction"), energy)
    for dot in "12":
        lever = v[f"lever{dot}"]
        scales |= {f"lever{dot}": lever, f"offset{dot}": energy / (1000 * lever), f"gamma{dot}": leads / 2}
    scales |= dict.fromkeys(PICKUPS, (v["pickup1"] + v["pickup2"]) / 2)
    scales |= {"temperature": v["temperature"] + leads / 8, "phase_offset": np.full_like(energy, 60.0)}
    return np.maximum(np.stack([scales[name] for name in PARAMETERS], axis=-1), 1e-12)


def differences(table: Array, row: Array) -> Array:
    """How far each row of `table` lies from `row`, in the natural scales of that."""
    change = table - row
    change[..., COLUMN["phase_offset"]] = wrapped(change[..., COLUMN["phase_offset"]])
    return change / natural_scales(row)
