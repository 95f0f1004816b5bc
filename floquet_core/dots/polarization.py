"""How much of a Majorana a mode is on each dot."""

import numpy as np

from ..checks import KINDS, Array, Kind, one_of
from ..kernels import magnus, threads
from ..model import DoubleDot, drives, flat, require_ratio
from .gaps import EVEN_SIGNS, ODD_SIGNS, branch_phases, nearest_branch
from .sectors import DEGENERATE, MAX_RATIO, sectors

FEWEST_SAMPLES = 1024  # abs(uv) has kinks, so its mean converges only as 1/samples²


def polarization(dots: DoubleDot, kind: Kind) -> Array:
    """P_j = ⟨abs(2 u_j v_j)⟩ / ⟨abs(u_j)² + abs(v_j)²⟩ on each dot, with shape (..., 2).

    u_j = ⟨o|d_j†|e⟩ and v_j = ⟨o|d_j|e⟩ join the even and odd Floquet states nearest to a mode of this
    `kind`, and ⟨…⟩ is the mean over a period. 1 is a pure Majorana and 0 an ordinary level. This extends
    the static Majorana polarization and is not in the paper. It is NaN where a parity sector is itself
    degenerate, since it then depends on a choice of basis. Accurate to 1e-4, for energies up to 10,000 Ω.

    >>> polarization(DoubleDot(omega=3.72933), "zero").round(3).tolist()
    [0.941, 0.941]
    """
    one_of("kind", kind, KINDS)
    require_ratio(dots, MAX_RATIO)
    even, odd = sectors(dots)
    drive1, drive2 = (drive / dots.omega for drive in drives(dots))
    even_rows = flat(dots.shape, even.coupling, even.bias, drive1 + drive2)
    odd_rows = flat(dots.shape, odd.coupling, odd.bias, drive1 - drive2)
    steps = 8 * np.maximum(magnus.steps_needed(*even_rows), magnus.steps_needed(*odd_rows))
    samples = np.maximum(FEWEST_SAMPLES, steps).astype(int)
    (opposite,) = flat(dots.shape, (EVEN_SIGNS != ODD_SIGNS)[nearest_branch(branch_phases(dots), kind)])
    result = np.full((len(samples), 2), np.nan)

    def solve(part: slice) -> None:
        for i in range(part.start, part.stop):
            full, empty, left, right = np.empty((4, samples[i]))
            sin_even = magnus.floquet_populations(even_rows[0][i], even_rows[1][i], even_rows[2][i], full, empty)
            sin_odd = magnus.floquet_populations(odd_rows[0][i], odd_rows[1][i], odd_rows[2][i], left, right)
            if min(sin_even, sin_odd) < DEGENERATE:
                continue
            if opposite[i]:  # the other odd state, which has the opposite spin
                left, right = right, left
            overlap = 2 * np.sqrt(full * empty * left * right).sum()
            weights = np.array([left @ empty + right @ full, right @ empty + left @ full])
            result[i] = overlap / np.where(weights > 1e-24 * samples[i], weights, np.inf)

    threads.run(solve, len(samples), 8e-8 * samples.sum())
    return result.reshape(*dots.shape, 2)
