"""How a gap opens when the levels drift."""

from typing import NamedTuple

import numpy as np

from ..checks import KINDS, Array, Kind, one_of
from ..model import DoubleDot, require_point, require_ratio
from .sectors import DEGENERATE, FINE, sector_phases

MAX_RATIO = 1000


class Expansion(NamedTuple):
    """s(μ + δμ) ≈ value + gradient · δμ + δμ · hessian · δμ / 2."""

    value: float
    gradient: Array
    hessian: Array


def gap_expansion(dots: DoubleDot, kind: Kind) -> Expansion:
    """The signed gap to second order in (μ1, μ2), at one point with energies up to 1000 Ω.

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
    offset, odd_sign = (0.0, -1) if kind == "zero" else (np.pi, 1)
    sign = -odd_sign
    value = offset + sign * (even[3] + odd_sign * odd[3])
    if min(np.sin(even[3]), np.sin(odd[3])) < DEGENERATE:
        return Expansion(float(value), np.full(2, np.nan), np.full((2, 2), np.nan))
    (even1, even2), (odd1, odd2) = _derivatives(even, step), _derivatives(odd, step)
    together, apart = np.array([1, 1]), np.array([1, -1])
    gradient = even1 * together + odd_sign * odd1 * apart
    hessian = even2 * np.outer(together, together) + odd_sign * odd2 * np.outer(apart, apart)
    return Expansion(float(value), sign * gradient, sign * hessian)


def _derivatives(phases: Array, step: float) -> tuple[float, float]:
    """φ' and φ'' at the middle of seven points, by way of cos φ, which stays smooth beside a cusp."""
    phi = phases[3]
    change = -2 * np.sin((phases + phi) / 2) * np.sin((phases - phi) / 2)  # of cos φ, without cancellation
    slope = change @ np.array([-1, 9, -45, 0, 45, -9, 1]) / (60 * step)
    bend = change @ np.array([2, -27, 270, -490, 270, -27, 2]) / (180 * step**2)
    first = -slope / np.sin(phi)
    return first, -(bend + np.cos(phi) * first**2) / np.sin(phi)
