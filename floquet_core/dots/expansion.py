"""How a gap opens when the levels drift."""

from typing import NamedTuple

import numpy as np

from ..checks import KINDS, Array, Kind, one_of
from ..model import DoubleDot, interacts, require_point, require_ratio
from .gaps import EVEN_SIGNS, ODD_SIGNS, TARGETS, branches_between, gaps_between, nearest_branch
from .sectors import DEGENERATE, FINE, sector_phases

MAX_RATIO = 1000


class Expansion(NamedTuple):
    """s(μ + δμ) ≈ value + gradient · δμ + δμ · hessian · δμ / 2."""

    value: float
    gradient: Array
    hessian: Array


def gap_expansion(dots: DoubleDot, kind: Kind) -> Expansion:
    """The signed gap to second order in (μ1, μ2), at one point with energies up to 1000 Ω.

    With an interaction it is that of the pair of states nearest to the mode, with the sign of `signed_gaps`.
    Where a parity sector is itself degenerate the gap has a cusp, and `gradient` and `hessian` are NaN.

    >>> gap_expansion(DoubleDot(omega=3.72933), "zero").hessian.round(3).tolist()
    [[-0.063, 0.99], [0.99, -0.063]]
    """
    one_of("kind", kind, KINDS)
    require_point(dots)
    require_ratio(dots, MAX_RATIO)
    # φe depends on μ1 + μ2 alone and φo on μ1 − μ2, so moving μ1 gives the derivatives of both.
    step = 0.004 * dots.omega
    even, odd = sector_phases(dots.replace(mu1=dots.mu1 + step * np.arange(-3, 4)), FINE)
    value = getattr(gaps_between(dots, even[3], odd[3]), kind)
    by_even, by_odd = _slopes(dots, kind, even[3], odd[3])
    if min(np.sin(even[3]), np.sin(odd[3])) < DEGENERATE:
        return Expansion(float(value), np.full(2, np.nan), np.full((2, 2), np.nan))
    (even1, even2), (odd1, odd2) = _derivatives(even, step), _derivatives(odd, step)
    together, apart = np.array([1, 1]), np.array([1, -1])
    gradient = by_even * even1 * together + by_odd * odd1 * apart
    hessian = by_even * even2 * np.outer(together, together) + by_odd * odd2 * np.outer(apart, apart)
    return Expansion(float(value), gradient, hessian)


def _slopes(dots: DoubleDot, kind: Kind, even: Array, odd: Array) -> tuple[float, float]:
    """The derivatives of the signed gap by φe and by φo: each is ±1."""
    if not interacts(dots):
        return (1, -1) if kind == "zero" else (-1, -1)
    phases = branches_between(dots, even, odd)
    branch = nearest_branch(phases, kind)
    # The signed gap has the sign of the product of sin((εT − target)/2) over the four branches.
    halves = (phases - TARGETS[kind]) / 2
    sign = np.copysign(1, np.cos(halves[branch]) * np.sin(np.delete(halves, branch)).prod())
    return sign * EVEN_SIGNS[branch], -sign * ODD_SIGNS[branch]


def _derivatives(phases: Array, step: float) -> tuple[float, float]:
    """φ' and φ'' at the middle of seven points, by way of cos φ, which stays smooth beside a cusp."""
    phi = phases[3]
    change = -2 * np.sin((phases + phi) / 2) * np.sin((phases - phi) / 2)  # of cos φ, without cancellation
    slope = change @ np.array([-1, 9, -45, 0, 45, -9, 1]) / (60 * step)
    bend = change @ np.array([2, -27, 270, -490, 270, -27, 2]) / (180 * step**2)
    first = -slope / np.sin(phi)
    return first, -(bend + np.cos(phi) * first**2) / np.sin(phi)
