"""A pulse: fields that change linearly between given times."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, ParameterError, one_of, real_array, real_vector, require_aligned
from ..model import FIELDS, DoubleDot, require_point

PROBE = {"energy": 0.0, "coupling1": 0.1, "coupling2": 0.0}
PULSED = (*FIELDS, *PROBE)


class Pulse:
    """Any fields at `times`, which start at 0 and ascend. They change linearly in between, and then hold.

    A field is one value for each time, or a number that holds throughout. The drive's phase is ∫Ω dt. Naming `energy`
    adds the probe dot, E n0 + (d0† (v1 d1 + v2 d2) + h.c.), with `coupling1` = 0.1 and `coupling2` = 0 unless given.

    >>> Pulse(times=[0, 50], amplitude=[0, 1.5]).at(DoubleDot(), [10, 60])["amplitude"].tolist()
    [0.3, 1.5]
    """

    def __init__(self, times: ArrayLike, **fields: ArrayLike) -> None:
        self._times = real_vector("times", times)
        if not len(self._times) or self._times[0] != 0:
            raise ParameterError(f"times must start at 0, not {self._times[:1].tolist()}")
        require_ascending(self._times, strictly=True)
        self._fields = {name: self._checked(name, values) for name, values in fields.items()}
        require_aligned({"times": times, **fields})
        if "omega" in fields and (slowest := self._fields["omega"].min()) <= 0:
            raise ParameterError(f"omega must be greater than 0, not {slowest:g}")
        if "energy" not in fields and (couplings := [name for name in fields if name in PROBE]):
            raise ParameterError(f"{couplings[0]} belongs to the probe dot: give its energy too")

    def _checked(self, name: str, values: ArrayLike) -> Array:
        one_of("a pulsed field", name, PULSED)
        array = real_array(name, values)
        if not array.ndim:
            return np.broadcast_to(array, self._times.shape)
        if array.shape != self._times.shape:
            count = len(self._times)
            raise ParameterError(f"{name} must have one value for each of the {count} times, not shape {array.shape}")
        return array

    @property
    def times(self) -> Array:
        return self._times

    @property
    def fields(self) -> Mapping[str, Array]:
        """The values of each pulsed field at `times`."""
        return MappingProxyType(self._fields)

    def at(self, dots: DoubleDot, times: ArrayLike) -> dict[str, Array]:
        """Every field at `times`, from `dots` where the pulse names none, and the drive's `phase` ∫Ω dt."""
        require_point(dots)
        names = [name for name in PULSED if name in FIELDS or "energy" in self._fields]
        rows = dict(zip((*PULSED, "phase"), tabulate(dots, self, from_zero(times)), strict=True))
        return {name: rows[name] for name in (*names, "phase")}

    def _key(self) -> tuple[object, ...]:
        return tuple(self._times), frozenset((name, tuple(values)) for name, values in self._fields.items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pulse) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        columns = {"times": self._times, **self._fields}
        return f"Pulse({', '.join(f'{name}={values.tolist()}' for name, values in columns.items())})"


def from_zero(times: ArrayLike) -> Array:
    times = real_vector("times", times)
    if len(times) and times.min() < 0:
        raise ParameterError(f"times must be at least 0, where the pulse starts, not {times.min():g}")
    return times


def require_ascending(times: Array, strictly: bool) -> None:
    wrong = times[1:] <= times[:-1] if strictly else times[1:] < times[:-1]
    if wrong.any():
        first = wrong.argmax()
        raise ParameterError(f"times must ascend, and {times[first]:g} is followed by {times[first + 1]:g}")


def tabulate(dots: DoubleDot, pulse: Pulse, times: Array) -> Array:
    """A row for each of PULSED and one for the phase, with a column for each time."""
    table = np.empty((len(PULSED) + 1, len(times)))
    table[:-1].T[:] = [*(getattr(dots, name) for name in FIELDS), *PROBE.values()]
    knots, fields = pulse.times, pulse.fields
    for name, values in fields.items():
        table[PULSED.index(name)] = np.interp(times, knots, values)
    with np.errstate(over="ignore"):  # `evolve` refuses such a length
        if "omega" in fields:  # the trapezoid rule is exact
            omega, before = fields["omega"], knots.searchsorted(times, "right") - 1
            passed = np.append(0, np.cumsum(np.diff(knots) * (omega[1:] + omega[:-1]) / 2))
            table[-1] = passed[before] + (times - knots[before]) * (omega[before] + table[PULSED.index("omega")]) / 2
        else:
            table[-1] = dots.omega * times
    return table
