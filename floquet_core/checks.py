"""Validation of arguments: every refusal names the argument and what it accepts."""

import reprlib
from collections.abc import Sequence
from numbers import Integral
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Kind: TypeAlias = Literal["zero", "pi"]
KINDS: tuple[Kind, Kind] = ("zero", "pi")


class ParameterError(ValueError):
    """An argument is not usable. The message names it and says what it accepts."""


def real_array(name: str, value: ArrayLike) -> Array:
    """A read-only float copy of `value`."""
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
