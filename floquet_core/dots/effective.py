"""The high-frequency approximation: a static double dot with renormalised couplings."""

from typing import NamedTuple

import numpy as np

from ..checks import Array, one_of
from ..model import DoubleDot, fold, require_no_interaction, require_ratio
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
    Energies go up to 1e8 Ω. It takes no interaction, with which abs(λ̃) = abs(Δ̃) no longer marks a mode.

    >>> round(float(effective_couplings(DoubleDot(amplitude=40, omega=80)).pairing), 5)
    0.7652
    """
    require_no_interaction(dots, "effective_couplings", "effective_quasienergies takes one")
    return _couplings(dots, method)


def _couplings(dots: DoubleDot, method: str) -> Couplings:
    from scipy.special import j0, j1  # slow to import, and the first view does not need it

    one_of("method", method, METHODS)
    require_ratio(dots, MAX_RATIO)

    def factor(x: Array) -> Array:
        return np.asarray(j0(x) - (x * j1(x) if method == "published" else 0) + np.zeros(dots.shape))

    even, odd = sectors(dots)
    return Couplings(hopping=dots.hopping * factor(odd.drive), pairing=dots.pairing * factor(even.drive))


def effective_quasienergies(dots: DoubleDot, method: str = "bessel") -> Array:
    """The energies of the static dots with `effective_couplings`, folded into the zone: (..., 4), ascending.

    An interaction commutes with the drive, and enters as it does without one.

    >>> effective_quasienergies(DoubleDot(amplitude=0, omega=10)).round(6).tolist()
    [-1.8, -0.2, 0.2, 1.8]
    """
    hopping, pairing = _couplings(dots, method)
    even = np.hypot((dots.mu1 + dots.mu2 + dots.interaction) / 2, pairing)
    odd = np.hypot((dots.mu1 - dots.mu2) / 2, hopping)
    energies = (dots.interaction / 2 + energy for energy in (even - odd, odd - even, even + odd, -even - odd))
    return np.sort(np.stack([fold(energy, dots.omega) for energy in energies], axis=-1))
