"""What folding into the zone hides: which Floquet state lies lower, and how far the next level really is."""

from typing import Any

import numpy as np

from ..checks import Array
from ..model import DoubleDot, fold
from .sectors import FINE, MAX_RATIO, sector_phases

STEP = 1e-6  # of Ω, for the slope of φ
FAINT = 0.15  # a sideband with a smaller amplitude carries some 2% of its level's weight
ORDERS = np.arange(1, 2 * MAX_RATIO)
# J_n(x) ≈ (x/2)^n / n! while it is small, so sideband n shows from this A/Ω on.
SHOWS_FROM = 2 * np.exp((np.log(FAINT) + np.cumsum(np.log(ORDERS))) / ORDERS)


def _lower_levels(dots: DoubleDot) -> list[tuple[Array, Array]]:
    """For each sector, from its centre: the quasienergy and the mean energy ∂(εT)/∂T of its lower state."""
    omegas = np.multiply.outer([1, 1 + STEP], np.broadcast_to(dots.omega, dots.shape))
    found = []
    for here, beside in sector_phases(dots.replace(omega=omegas), FINE):
        slope = (here - beside) / (dots.period * STEP / (1 + STEP))
        found.append((np.where(slope > 0, -here, here) / dots.period, -abs(slope)))
    return found


def lowest_even_level(dots: DoubleDot) -> Any:
    """The quasienergy of the even Floquet state with the lower mean energy, for H as written."""
    return fold((dots.mu1 + dots.mu2 + dots.interaction) / 2 + _lower_levels(dots)[0][0], dots.omega)


def level_spacing(dots: DoubleDot) -> Any:
    """The least distance between two states of one parity, among the sidebands that the drive makes visible.

    Without a drive it is the static spacing, whatever Ω is.

    >>> round(float(level_spacing(DoubleDot(hopping=1, amplitude=0))), 6)
    2.0
    """
    reach = np.searchsorted(SHOWS_FROM, abs(dots.amplitude) * np.maximum(1, abs(dots.amplitude_ratio)) / dots.omega)
    spacings = []
    for quasienergy, mean in _lower_levels(dots):
        main = abs(2 * quasienergy + dots.omega * np.round(2 * (mean - quasienergy) / dots.omega))
        spacings.append(abs(main - dots.omega * np.minimum(reach, np.round(main / dots.omega))))
    return np.minimum(*spacings)
