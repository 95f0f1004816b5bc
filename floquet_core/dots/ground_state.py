"""The ground state of the undriven double dot."""

from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..model import DoubleDot, require_dots


class GroundState(NamedTuple):
    """`parity` is +1 (even), −1 (odd) or 0 (degenerate); `splitting` is E_odd − E_even; `charges` is (..., 2)."""

    parity: Array
    splitting: Array
    charges: Array


def ground_state(dots: DoubleDot) -> GroundState:
    """Parity and charges (⟨n1⟩, ⟨n2⟩) with the drive off: the charge-stability diagram. In closed form.

    Where the ground state is degenerate, the charges are the mean over it.

    >>> state = ground_state(DoubleDot(mu1=-3, mu2=3))
    >>> int(state.parity), state.charges.round(3).tolist()
    (-1, [0.983, 0.017])
    """
    require_dots(dots)
    biases = dots.mu1 + dots.mu2 + dots.interaction, dots.mu1 - dots.mu2
    total, detuning = (np.broadcast_to(bias, dots.shape) / 2 for bias in biases)
    even, odd = np.hypot(total, dots.pairing), np.hypot(detuning, dots.hopping)
    splitting = even - odd - dots.interaction / 2
    # Δ = λ + U/2 seldom holds to the last bit, as Δ = λ does.
    rounding = 4 * np.finfo(float).eps * (even + odd) * (dots.interaction != 0)
    parity = np.sign(splitting) * (abs(splitting) > rounding) + 0.0
    # Each sector's ground state is a spin against its field: ⟨σz⟩ = −bias/energy.
    paired = -(1 + parity) / 2 * total / np.where(even > 0, even, 1)
    shifted = -(1 - parity) / 2 * detuning / np.where(odd > 0, odd, 1)
    return GroundState(parity, splitting, np.stack([1 + paired + shifted, 1 + paired - shifted], axis=-1) / 2)
