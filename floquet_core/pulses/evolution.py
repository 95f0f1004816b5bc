"""The state of the dots during a pulse: their charges, and the weight on each Floquet state."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, ParameterError, one_of
from ..dots.states import floquet_modes
from ..kernels import threads
from ..model import FIELDS, DoubleDot, require_point
from . import stepping
from .pulse import Pulse, from_zero, require_ascending, tabulate

PARITIES = ("even", "odd")
MAX_PERIODS = 1_000_000
SECONDS_PER_RADIAN = {False: 8e-8, True: 5e-7}  # without and with a probe
OCCUPATIONS = np.array([[1.0, 1.0], [0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])


@dataclass(frozen=True, eq=False)
class Evolution:
    """At each of `times`: the `charges` (n, dot), the `probe`'s (n) or None, and `populations` (n, parity, state)."""

    times: Array
    charges: Array
    probe: Array | None
    populations: Array
    _table: Array = field(repr=False)

    def followed(self) -> "Evolution":
        """The same values, with each Floquet state kept in the column that it has at the first time, by overlap.

        Where two mean energies cross, the columns of `populations` swap without any transition; here they do not.
        A state goes straight through a resonance that the times do not resolve.
        """
        populations = self.populations.copy()
        for parity in np.flatnonzero(np.nan_to_num(populations).any(axis=(0, 2))):
            definite = np.flatnonzero(np.isfinite(populations[:, parity, 0]))
            table = self._table[:, definite]
            # Neighbours are compared at one phase of the drive, so that their motion within a period drops out.
            before, after = (_modes(part, table[-1, :-1])[:, parity, 0] for part in (table[:, :-1], table[:, 1:]))
            swaps = abs((before.conj() * after).sum(axis=-1)) ** 2 < 0.5
            swapped = definite[1:][swaps.cumsum() % 2 == 1]
            populations[swapped, parity] = populations[swapped, parity, ::-1]
        return replace(self, populations=populations)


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
    read = nodes.searchsorted(np.append(0.0, times))
    moments = table[:, read]
    modes = _modes(moments, moments[-1])
    if np.isnan(modes[0, parity, 0, 0]):
        raise ParameterError(f"the {start} sector is degenerate at t = 0, so it has no definite state to start in")
    states = np.zeros((len(nodes), 4), complex)
    states[0, 2 * parity : 2 * parity + 2] = modes[0, parity, 0]
    _carry(nodes, table, angles, probed, odd, states)

    states = states[read[1:]]
    weights = abs(states) ** 2
    norms = weights.sum(axis=1, keepdims=True)
    weights /= norms
    populations = abs(np.einsum("tpsc,tpc->tps", modes[1:], states.conj().reshape(-1, 2, 2))) ** 2 / norms[..., None]
    sectors = weights[:, ::2] + weights[:, 1::2]
    populations[sectors == 0] = 0
    return Evolution(
        times, weights @ OCCUPATIONS, sectors[:, int(not odd)] if probed else None, populations, moments[:, 1:]
    )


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


def _modes(table: Array, phases: Array) -> Array:
    return floquet_modes(DoubleDot(**dict(zip(FIELDS, table, strict=False))), phases)
