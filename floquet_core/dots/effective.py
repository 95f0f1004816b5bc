"""The high-frequency approximation: a static double dot with renormalised couplings."""

from typing import NamedTuple

import numpy as np

from ..checks import Array, one_of
from ..model import DoubleDot, fold, require_ratio
from .gaps import with_partners
from .sectors import sectors

METHODS = ("bessel", "published")
MAX_RATIO = 1e8  # folding a larger energy into the zone leaves too few digits


class Couplings(NamedTuple):
    """The renormalised hopping λ̃ and pairing Δ̃."""

    hopping: Array
    pairing: Array


def effective_couplings(dots: DoubleDot, method: str = "bessel") -> Couplings:
    """λ̃ = λ f(A0 abs(1 − r e^{iθ})/Ω) and Δ̃ = Δ f(A0 abs(1 + r e^{iθ})/Ω).

    "bessel" takes f = J0, the true limit of large Ω. "published" takes the paper's f(x) = J0(x) − x J1(x).
    Energies go up to 1e8 Ω.

    >>> round(float(effective_couplings(DoubleDot(amplitude=40, omega=80)).pairing), 5)
    0.7652
    """
    from scipy.special import j0, j1  # slow to import, and the first view does not need it

    one_of("method", method, METHODS)
    require_ratio(dots, MAX_RATIO)

    def factor(x: Array) -> Array:
        return np.asarray(j0(x) - (x * j1(x) if method == "published" else 0) + np.zeros(dots.shape))

    even, odd = sectors(dots)
    return Couplings(hopping=dots.hopping * factor(odd.drive), pairing=dots.pairing * factor(even.drive))


def effective_quasienergies(dots: DoubleDot, method: str = "bessel") -> Array:
    """The energies of the static dots with `effective_couplings`, folded into the zone: (..., 4), ascending.

    >>> effective_quasienergies(DoubleDot(amplitude=0, omega=10)).round(6).tolist()
    [-1.8, -0.2, 0.2, 1.8]
    """
    hopping, pairing = effective_couplings(dots, method)
    even, odd = np.hypot((dots.mu1 + dots.mu2) / 2, pairing), np.hypot((dots.mu1 - dots.mu2) / 2, hopping)
    folded = [abs(fold(energy, dots.omega)) for energy in (even - odd, even + odd)]
    return with_partners(np.sort(np.stack(folded, axis=-1)))
