"""A measurement, and what its columns mean."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ...checks import Array, ParameterError, one_of, real_number
from .parameters import COUPLINGS, DRIVE, PARAMETERS, WIDTHS
from .units import KNOWN_UNITS, choices, is_arbitrary, knows, to_lab

if TYPE_CHECKING:
    import xarray

Setting: TypeAlias = str | float | None

SETTINGS = ("gate1", "gate2", "bias", "drive", "frequency", "phase")
CONDUCTANCES = ("G11", "G12", "G21", "G22")
SECTOR_COUPLING = {"even": "pairing", "odd": "hopping"}


class Scan:
    """Says what the columns of `data`, an `xarray.Dataset` such as `read_measurement` returns, mean.

    A setting is a column's name, or a number that was held still:

    | setting | unit | left out | in the model, with energies in µeV |
    |---|---|---|---|
    | `gate1`, `gate2` | mV | at its offset | μi = −1000 `lever`i (gate − `offset`i) |
    | `bias` | µV | 0 | the lead's energy is −(bias − `bias_offset`) |
    | `drive` | mV peak at the source | off | A0 = `pickup1` × drive, r = `pickup2`/`pickup1` |
    | `frequency` | GHz | | Ω = hf |
    | `phase` | degrees | 0 | θ = phase + `phase_offset` |

    `G11` to `G22` name columns of dI_i/dV_j, with `bias` on lead j. `lines` names any signal of which only
    the lines count: against `bias` they lie at the quasienergies and their sidebands, and against
    `frequency` where hf is a sector's undriven splitting (`parity` keeps to the "even" or the "odd" one).

    Columns are converted by their `units` attribute, or by `units={"column": "Hz"}`. A conductance in "a.u."
    gets a free gain. A held number may have a unit too, under its setting's name: `units={"drive": "dBm"}`.
    """

    def __init__(
        self,
        data: "xarray.Dataset",
        *,
        gate1: Setting = None,
        gate2: Setting = None,
        bias: Setting = None,
        drive: Setting = None,
        frequency: Setting = None,
        phase: Setting = None,
        G11: str | None = None,
        G12: str | None = None,
        G21: str | None = None,
        G22: str | None = None,
        lines: str | None = None,
        parity: str | None = None,
        units: Mapping[str, str] | None = None,
        name: str = "",
    ) -> None:
        import xarray

        if isinstance(data, xarray.DataArray) and data.name is not None:
            data = data.to_dataset()
        if not isinstance(data, xarray.Dataset):
            raise ParameterError(f"data must be an xarray.Dataset, as from read_measurement, not {type(data).__name__}")
        given = (gate1, gate2, bias, drive, frequency, phase, G11, G12, G21, G22, lines)
        self.data, self.parity, self.name = data, parity, str(name)
        self.roles: dict[str, Any] = {
            role: value if isinstance(value, str) or role not in SETTINGS else real_number(role, value)
            for role, value in zip((*SETTINGS, *CONDUCTANCES, "lines"), given, strict=True)
            if value is not None
        }
        self.units = self._checked_units(units)
        self._check_columns()

        used = [data[column] for column in self.roles.values() if isinstance(column, str)]
        self.dims = tuple(dict.fromkeys(dim for column in reversed(used) for dim in column.dims))
        self.shape = tuple(data.sizes[dim] for dim in self.dims)
        self.settings = {role: self._in_lab_units(role) for role in self.roles if role in SETTINGS}
        self.signals = {role: self._in_lab_units(role) for role in self.roles if role not in SETTINGS}
        self.measured = self._usable_points()
        self.swept = tuple(role for role, values in self.settings.items() if np.ptp(values[self.measured]) > 0)
        self._check_sweeps()

    def __repr__(self) -> str:
        roles = ", ".join(f"{role}={value!r}" for role, value in self.roles.items())
        return f"Scan({' × '.join(map(str, self.shape))} points, {roles})"

    def unit(self, role: str) -> str:
        """The unit in which `role` was given."""
        value = self.roles[role]
        if not isinstance(value, str):
            return self.units.get(role, KNOWN_UNITS[role][0])
        return self.units.get(value, str(self.data[value].attrs.get("units") or ""))

    def has_free_gain(self, role: str) -> bool:
        return is_arbitrary(self.unit(role))

    @property
    def lines_against(self) -> str:
        """The setting that supplies the energy of the `lines`: "bias" or "frequency"."""
        if "bias" in self.swept or "frequency" not in self.roles:
            return "bias"
        tunnelling = "frequency" not in self.swept and not self.parity and self.roles.keys() & {"bias", "drive"}
        return "bias" if tunnelling else "frequency"

    @property
    def driven(self) -> bool:
        return "drive" in self.settings and bool(self.settings["drive"][self.measured].any())

    def bearing_on(self, role: str) -> set[str]:
        """The parameters on which the model of one signal depends, but for the interaction."""
        names = {f"{kind}{dot}" for dot in "12" if f"gate{dot}" in self.roles for kind in ("lever", "offset")}
        if role == "lines" and self.lines_against == "frequency":
            return names | ({SECTOR_COUPLING[self.parity]} if self.parity else set(COUPLINGS))
        return names | {
            *COUPLINGS,
            "bias_offset",
            *(WIDTHS if role != "lines" else ()),
            *(DRIVE if self.driven else ()),
        }

    @property
    def parameters(self) -> tuple[str, ...]:
        """The parameters that bear on this scan, but for the interaction."""
        return tuple(name for name in PARAMETERS if any(name in self.bearing_on(role) for role in self.signals))

    def thinned(self, most_points: int) -> "Scan":
        """The scan on every n-th row and column, with at most `most_points`. The longest axes are thinned first."""
        strides = dict.fromkeys(self.dims, 1)
        sizes = dict(zip(self.dims, self.shape, strict=True))
        while math.prod(sizes.values()) > max(most_points, 2 ** len(sizes)):
            dim = max(sizes, key=lambda dim: sizes[dim])
            strides[dim] += max(1, strides[dim] // 8)
            sizes[dim] = math.ceil(self.data.sizes[dim] / strides[dim])
        data = self.data.isel({dim: slice(None, None, stride) for dim, stride in strides.items()})
        return Scan(data, **self.roles, parity=self.parity, units=self.units, name=self.name)

    def _checked_units(self, units: Mapping[str, str] | None) -> dict[str, str]:
        if units is not None and not (isinstance(units, Mapping) and all(isinstance(u, str) for u in units.values())):
            raise ParameterError("units must be a dict from columns to their units, such as {'f': 'Hz'}")
        for key in units or {}:
            if key not in self.data.variables and not isinstance(self.roles.get(key), float):
                raise ParameterError(f"units names {key!r}, which is not a column: {self._columns()}")
        return dict(units or {})

    def _columns(self) -> str:
        return "the data has " + ", ".join(map(repr, self.data.variables))

    def _check_columns(self) -> None:
        if not self.roles.keys() - SETTINGS:
            raise ParameterError(f"a scan needs a signal: name a column as {', '.join(CONDUCTANCES)} or lines")
        taken: dict[str, str] = {}
        for role, column in self.roles.items():
            if role in SETTINGS and not isinstance(column, str):
                continue
            if not isinstance(column, str) or column not in self.data.variables:
                raise ParameterError(f"{role} must name a column, not {column!r}: {self._columns()}")
            first = taken.setdefault(column, role)
            if first != role and (first, role) != ("gate1", "gate2"):  # one source may sweep both gates
                raise ParameterError(f"column {column!r} cannot be both {first} and {role}")
            if self.data[column].dtype.kind not in ("iufc" if role == "lines" else "iuf"):
                raise ParameterError(f"column {column!r} must hold real numbers to be {role}")
            if role != "lines" and not knows(role, unit := self.unit(role)):
                found = f"is in {unit!r}, which is no unit of {role}" if unit else "has no unit"
                example = {column: choices(role).split(",")[0]}
                raise ParameterError(f"column {column!r} {found}: give one of {choices(role)}, as in units={example}")

    def _in_lab_units(self, role: str) -> Array:
        value = self.roles[role]
        if isinstance(value, str):
            value = self.data[value].variable.set_dims(self.dims).values
            value = np.asarray(value, complex if value.dtype.kind == "c" else float)
        return np.broadcast_to(value if role == "lines" else to_lab(role, value, self.unit(role)), self.shape)

    def _usable_points(self) -> Array:
        usable = np.logical_or.reduce([np.isfinite(signal) for signal in self.signals.values()])
        for values in self.settings.values():
            usable &= np.isfinite(values)
        for role, signal in self.signals.items():
            if not (usable & np.isfinite(signal)).any():
                raise ParameterError(f"column {self.roles[role]!r} has no measured point")
        return np.asarray(usable)

    def _check_sweeps(self) -> None:
        if not self.swept:
            raise ParameterError(f"no setting is swept: name the column of one of {', '.join(SETTINGS)}")
        for dim, size in zip(self.dims, self.shape, strict=True):
            axis = self.data[dim]  # one that only counts points or repetitions needs no role
            is_setting = axis.dtype.kind == "f" or axis.attrs.get("units")
            follows = any(dim in self.data[self.roles[role]].dims for role in self.swept)
            if size > 1 and is_setting and not follows and dim not in self.roles.values():
                raise ParameterError(
                    f"the axis {dim!r} has no role: name it as a setting, or pick a value by data.isel({{{dim!r}: 0}})"
                )
        by_frequency = "lines" in self.roles and self.lines_against == "frequency"
        if self.parity is not None:
            one_of("parity", self.parity, tuple(SECTOR_COUPLING))
            if not by_frequency:
                raise ParameterError("parity is for lines against frequency: leave it out, or name lines and frequency")
        if self.driven and not (by_frequency and len(self.signals) == 1):
            if "frequency" not in self.roles:
                raise ParameterError("a scan with a drive needs its frequency, as a column or in GHz")
            if (lowest := self.settings["frequency"][self.measured].min()) <= 0:
                raise ParameterError(f"frequency must be greater than 0 under a drive, not {lowest:g} GHz")
