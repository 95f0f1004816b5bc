"""Validation of arguments: every refusal names the argument and what it accepts."""

import reprlib
from collections.abc import Mapping, Sequence
from itertools import combinations, product
from numbers import Integral
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Kind: TypeAlias = Literal["zero", "pi"]
KINDS: tuple[Kind, Kind] = ("zero", "pi")
PLAIN = frozenset({float, int, np.float64, np.int64, np.ndarray})
DEEPEST = 64  # NumPy's own limit on nesting


class ParameterError(ValueError):
    """An argument is not usable. The message names it and says what it accepts."""


class LabelledAxis(NamedTuple):
    """An axis of an xarray or pandas object. `position` counts from the last axis, as broadcasting does."""

    position: int
    size: int
    dimension: object
    labels: Array | None


def labelled_axes(value: Any) -> tuple[LabelledAxis, ...]:
    """The axes by whose names or labels `value` expects to be paired. A `DoubleDot` has those of its fields."""
    if hasattr(type(value), "dims"):  # xarray
        indexes = getattr(value, "indexes", {})
        axes = [(dim, np.asarray(indexes[dim]) if dim in indexes else None) for dim in value.dims]
    elif hasattr(type(value), "iloc"):  # pandas
        axes = [(None, np.asarray(index)) for index in value.axes]
    else:
        return tuple(axis for axes in getattr(value, "_labelled", {}).values() for axis in axes)
    return tuple(LabelledAxis(len(axes) - i, value.shape[i], *axis) for i, axis in enumerate(axes))


def require_aligned(values: Mapping[str, object]) -> None:
    """Refuse arguments that broadcasting, which goes by position, would pair against their labels."""
    require_same_axes({name: labelled_axes(value) for name, value in values.items()})


def require_same_axes(axes: Mapping[str, Sequence[LabelledAxis]]) -> None:
    for one, other in combinations(axes, 2):
        for a, b in product(axes[one], axes[other]):
            named, paired = a.dimension is not None and b.dimension is not None, a.position == b.position
            if named and (a.dimension == b.dimension) != paired and min(a.size, b.size) > 1:
                raise ParameterError(
                    f"{one} and {other} must have the same dimensions in the same order, since arrays are paired by "
                    "position: pass them through xarray.broadcast first"
                )
            shared = a.dimension == b.dimension if named else paired
            if shared and a.labels is not None and b.labels is not None and not np.array_equal(a.labels, b.labels):
                raise ParameterError(
                    f"{one} and {other} must have the same labels in the same order, since arrays are paired by "
                    "position: align them first, or pass their .values"
                )


def _bare(name: str, value: Any, depth: int = 0) -> Any:
    """`value` without a unit or a mask, which `np.asarray` would drop in silence. No package is imported for this."""
    if type(value) in PLAIN or depth > DEEPEST:
        return value
    if isinstance(value, list | tuple):
        return value if PLAIN.issuperset(map(type, value)) else [_bare(name, item, depth + 1) for item in value]
    if hasattr(type(value), "dims") or hasattr(type(value), "iloc"):
        # Only a scan's phase is in degrees.
        if name != "phase" and str(value.attrs.get("units", "")).lower().startswith(("deg", "°")):
            raise ParameterError(f"{name} must be in radians, and its units attribute says degrees: convert it first")
        if hasattr(type(value), "columns"):
            return np.transpose([real_array(name, column) for _, column in value.items()])
        inner = value.array if hasattr(type(value), "iloc") else getattr(value, "data", None)
        return _bare(name, getattr(inner, "quantity", inner), depth + 1)
    mask = getattr(value, "mask", None)
    if isinstance(mask, np.ndarray | np.bool_) and mask.dtype == bool and mask.any():
        raise ParameterError(f"{name} must have no masked values: pass .compressed() or .filled(a value)")
    unit = getattr(value, "units", getattr(value, "unit", None))
    if unit is None or isinstance(unit, str):  # a word, as on a netCDF variable, is only a note
        return value
    # An angle or a ratio is one plain number, whatever the energy unit.
    if hasattr(value, "m_as") and value.dimensionless:  # pint
        return _bare(name, value.m_as("dimensionless"), depth + 1)
    if hasattr(value, "decompose") and unit.physical_type in ("angle", "dimensionless"):  # astropy
        return value.decompose().value
    raise ParameterError(
        f"{name} must be plain numbers, not a quantity in {unit}: give every energy in one unit (ħ = 1), "
        "such as its ratio to the pairing, and angles in radians"
    )


def real_array(name: str, value: ArrayLike) -> Array:
    """A read-only float copy of `value`."""
    value = _bare(name, value)
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        array = np.asarray(None)
    if array.dtype.kind not in "iuf":
        raise ParameterError(f"{name} must be a real number or an array of them, not {reprlib.repr(value)}")
    array = array.astype(float)
    if not np.isfinite(array).all():
        raise ParameterError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    array.flags.writeable = False
    return array


def real_number(name: str, value: ArrayLike, minimum: float = -np.inf) -> float:
    array = real_array(name, value)
    if array.ndim:
        raise ParameterError(f"{name} must be one number, not an array of shape {array.shape}")
    if array < minimum:
        raise ParameterError(f"{name} must be at least {minimum:g}, not {array:g}")
    return float(array)


def positive_number(name: str, value: ArrayLike) -> float:
    number = real_number(name, value)
    if number <= 0:
        raise ParameterError(f"{name} must be greater than 0, not {number:g}")
    return number


def real_vector(name: str, value: ArrayLike) -> Array:
    array = np.atleast_1d(real_array(name, value))
    if array.ndim > 1:
        raise ParameterError(f"{name} must be a number or a one-dimensional array, not of shape {array.shape}")
    return array


def interval(name: str, value: ArrayLike) -> tuple[float, float]:
    ends = real_array(name, value)
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise ParameterError(f"{name} must be two numbers (low, high) with low < high, not {reprlib.repr(value)}")
    return float(ends[0]), float(ends[1])


def whole_number(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise ParameterError(f"{name} must be a whole number from {low} to {high}, not {reprlib.repr(value)}")
    return int(value)


def one_of(name: str, value: object, options: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in options:
        raise ParameterError(f"{name} must be one of {', '.join(map(repr, options))}, not {reprlib.repr(value)}")
