"""The state of the dots during a pulse: their charges, and the weight on each Floquet state."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, ParameterError, one_of
from ..kernels import threads
from ..model import DoubleDot, require_point
from . import stepping
from .modes import lower_modes, require_ratios
from .pulse import Pulse, from_zero, require_ascending, tabulate

PARITIES = ("even", "odd")
MAX_PERIODS = 1_000_000
SECONDS_PER_RADIAN = {False: 8e-8, True: 5e-7}  # without and with a probe
OCCUPATIONS = np.array([[1.0, 1.0], [0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])


class DegenerateStartError(ParameterError):
    """Neither state of the parity asked for is the lower one at t = 0."""


@dataclass(frozen=True, eq=False)
class Evolution:
    """At each of `times`: the `charges` (n, dot), the `probe`'s (n) or None, and `populations` (n, parity, state)."""

    times: Array
    charges: Array
    probe: Array | None
    _states: Array = field(repr=False)  # (n, parity, component)
    _table: Array = field(repr=False)
    _ratio: float = field(repr=False)
    _follows: bool = field(default=False, repr=False)

    @cached_property
    def populations(self) -> Array:
        """Found on first use: a time's Floquet states cost as much as a period of the pulse."""
        populations = np.zeros((len(self.times), 2, 2))
        for parity in (0, 1):
            up, down = self._states[:, parity].T
            if not (present := (up != 0) | (down != 0)).any():
                continue
            modes = lower_modes(self._table, self._table[-1], bool(parity), self._ratio)
            top, bottom = modes.T
            weights = abs(np.transpose([top.conj() * up + bottom.conj() * down, top * down - bottom * up])) ** 2
            if self._follows:
                swapped = self._swapped(modes, bool(parity))
                weights[swapped] = weights[swapped, ::-1]
            np.copyto(populations[:, parity], weights, where=present[:, None])
        return populations

    def followed(self) -> "Evolution":
        """The same values, with each Floquet state kept in the column that it has at the first time, by overlap.

        Where two mean energies cross, the columns of `populations` swap without any transition; here they do not.
        A state goes straight through a resonance that the times do not resolve.
        """
        return replace(self, _follows=True)

    def _swapped(self, modes: Array, odd: bool) -> Array:
        """Neighbours are compared at one phase of the drive, so that their motion within a period drops out."""
        definite = np.flatnonzero(np.isfinite(modes[:, 0]))
        before, after = definite[:-1], definite[1:]
        ahead = lower_modes(self._table[:, after], self._table[-1, before], odd, self._ratio)
        swaps = abs((modes[before].conj() * ahead).sum(axis=1)) ** 2 < 0.5
        return after[swaps.cumsum() % 2 == 1]


def evolve(dots: DoubleDot, pulse: Pulse, times: ArrayLike, start: str = "even", occupied: bool = False) -> Evolution:
    """Solve Schrödinger's equation through `pulse`, at one point, and read the state at the ascending `times`.

    The dots `start` in Floquet state 0 of that parity for the fields at t = 0, and a probe empty or `occupied`.
    `populations` are the weights on the states of `floquet_states` for the fields and the drive's phase of each moment,
    and NaN while an occupied sector is degenerate. The error grows by less than 1e-9 in a period of the drive, or of
    the largest energy where that is shorter, and a million such periods are the limit.

    >>> turn_on = Pulse(times=[0, 5], amplitude=[0, 1.5])
    >>> evolve(DoubleDot(omega=3.72933), turn_on, [5]).populations.round(4).tolist()
    [[[0.9922, 0.0078], [0.0, 0.0]]]
    """
    require_point(dots)
    if not isinstance(pulse, Pulse):
        raise ParameterError(f"pulse must be a Pulse, not a {type(pulse).__name__}")
    times = from_zero(times)
    require_ascending(times, strictly=False)
    one_of("start", start, PARITIES)
    parity, probed = PARITIES.index(start), "energy" in pulse.fields
    if not isinstance(occupied, int | np.bool_ | np.integer) or occupied not in (0, 1):
        raise ParameterError(f"occupied must be True or False, not {occupied!r}")
    if occupied and not probed:
        raise ParameterError("occupied is about the probe dot, and this pulse has none: give it an energy")
    odd = bool(parity) != bool(occupied)

    nodes, table, angles = _plan(dots, pulse, times)
    ratio = require_ratios(table)
    states = np.zeros((len(nodes), 4), complex)
    states[0, 2 * parity : 2 * parity + 2] = lower_modes(table[:, :1], table[-1, :1], bool(parity), ratio)
    if np.isnan(states[0, 2 * parity]):
        raise DegenerateStartError(
            f"the {start} sector is degenerate at t = 0, so it has no definite state to start in"
        )
    _carry(nodes, table, angles, probed, odd, states)

    read = nodes.searchsorted(times)
    states = states[read]
    states /= np.sqrt((abs(states) ** 2).sum(axis=1, keepdims=True))
    weights = abs(states) ** 2
    probe = (weights[:, :2] if odd else weights[:, 2:]).sum(axis=1) if probed else None
    return Evolution(times, weights @ OCCUPATIONS, probe, states.reshape(-1, 2, 2), table[:, read], ratio)


def _plan(dots: DoubleDot, pulse: Pulse, times: Array) -> tuple[Array, Array, Array]:
    """The times at which stepping stops, the fields there, and how far the state turns in between."""
    end, probed = times[-1] if len(times) else 0.0, "energy" in pulse.fields
    nodes = np.sort(np.concatenate([pulse.times[pulse.times <= end], times]))
    table = tabulate(dots, pulse, nodes)
    angles = stepping.turning(nodes, table, probed)
    total = angles.sum()
    periods = total / (3 * math.pi)
    if not periods <= MAX_PERIODS or not math.isfinite(table[-1, -1]):
        raise ParameterError(
            f"times reach {end:g}, which is {periods:.3g} periods of the drive and of the dots' own motion, "
            f"and the limit is {MAX_PERIODS:,}: shorten the pulse, or lower omega and the energies"
        )
    shares = int(total * SECONDS_PER_RADIAN[probed] / threads.LARGEST_SHARE)
    if shares:  # stop now and then, for a watcher or Ctrl+C
        stops = np.interp(np.linspace(0, total, shares + 2)[1:-1], np.append(0, angles.cumsum()), nodes)
        nodes = np.sort(np.append(nodes, stops))
        table = tabulate(dots, pulse, nodes)
        angles = stepping.turning(nodes, table, probed)
    return nodes, table, angles


def _carry(nodes: Array, table: Array, angles: Array, probed: bool, odd: bool, states: Array) -> None:
    carry = stepping.carry_probed if probed else stepping.carry_spin
    spent = (angles + 1).cumsum() * SECONDS_PER_RADIAN[probed]
    stage, first = threads.Stage(spent[-1] if len(spent) else 0.0), 0
    while first < len(angles):
        last = int(spent.searchsorted(spent[first] + threads.LARGEST_SHARE))
        carry(nodes, table, angles, odd, states, first, last)
        stage.reach(spent[last - 1] / spent[-1])
        first = last
