"""The Floquet states that the dots would have if the fields of one moment held for ever."""

import math

import numpy as np

from ..checks import Array, ParameterError
from ..dots.harmonics import BLOCK, is_flat, series
from ..dots.sectors import MAX_RATIO
from ..dots.states import TAIL
from ..kernels import threads
from ..kernels.compiler import kernel
from ..model import ENERGIES
from .stepping import AMPLITUDE, HOPPING, INTERACTION, MU1, MU2, OMEGA, PAIRING, RATIO, THETA

SECONDS_PER_MODE = 1e-6  # and as much again for each 10 Ω of the energies


def require_ratios(table: Array) -> float:
    """The largest energy of any driven moment in units of Ω, which sets the cost of its states."""
    energies = abs(table[[MU1, MU2, HOPPING, PAIRING, AMPLITUDE, INTERACTION, AMPLITUDE]])
    energies[-1] *= abs(table[RATIO])
    ratios = np.where(table[AMPLITUDE], energies, 0) / table[OMEGA]
    largest = float(ratios.max(initial=0))
    if largest > MAX_RATIO * (1 + 1e-12):
        name = (*ENERGIES, "amplitude × amplitude_ratio")[ratios.max(axis=1).argmax()]
        raise ParameterError(
            f"{name} reaches {largest:.6g} times omega, and the limit is {MAX_RATIO:,}: raise omega or lower {name}"
        )
    return largest


def lower_modes(table: Array, phases: Array, odd: bool, ratio: float) -> Array:
    """State 0 of `floquet_states` for each column of `table`, at these `phases` of the drive: (columns, 2).

    Its partner is (−down*, up*). It is NaN where the sector is degenerate. `ratio` comes from `require_ratios`.
    """
    fields, modes = _spin_fields(np.ascontiguousarray(table), odd), np.empty((len(phases), 2), complex)

    def solve(part: slice) -> None:
        states = series(fields[:, part], TAIL)
        _sum_series(states.starts, states.spinors, fields[3, part] + phases[part], modes[part])
        modes[part][states.degenerate | is_flat(fields[:, part])] = np.nan

    threads.run(solve, len(modes), len(modes) * SECONDS_PER_MODE * (1 + ratio / 10), most=BLOCK)
    return modes


@kernel
def _spin_fields(table: Array, odd: bool) -> Array:
    """The rows of `harmonics.spin_fields` for one spin. NumPy would take longer over these than a pulse takes."""
    fields, sign = np.empty((4, table.shape[1])), -1.0 if odd else 1.0
    for i in range(table.shape[1]):
        omega, ratio, theta = table[OMEGA, i], sign * table[RATIO, i], table[THETA, i]
        real, imag = table[AMPLITUDE, i] * (1 + ratio * math.cos(theta)), table[AMPLITUDE, i] * ratio * math.sin(theta)
        fields[0, i] = table[HOPPING if odd else PAIRING, i] / omega
        fields[1, i] = (table[MU1, i] + (0.0 if odd else table[INTERACTION, i]) + sign * table[MU2, i]) / omega
        fields[2, i], fields[3, i] = math.hypot(real, imag) / omega, math.atan2(imag, real)
    return fields


@kernel
def _sum_series(starts: Array, spinors: Array, angles: Array, modes: Array) -> None:
    for i in range(len(angles)):
        wave, up, down = complex(math.cos(angles[i]), math.sin(angles[i])), 0j, 0j
        for m in range(starts[i + 1] - 1, starts[i] - 1, -1):
            up, down = up * wave + spinors[m, 0], down * wave + spinors[m, 1]
        modes[i, 0], modes[i, 1] = up, down
