"""Quasienergies, and their distance from a 0 mode and a π mode."""

from typing import NamedTuple

import numpy as np

from .chains import as_double_dot, chain_phases
from .checks import Array
from .model import Chain, DoubleDot
from .sectors import from_phases


class Gaps(NamedTuple):
    """A value at quasienergy 0 and one at Ω/2, in radians."""

    zero: Array
    pi: Array


def signed_gaps(dots: DoubleDot) -> Gaps:
    """s0 = φe − φo and sπ = π − φe − φo, whose zeros are the Majorana points.

    e^{±iφe} and e^{±iφo} are the eigenvalues of the two parity sectors over a period.
    Accurate to 1e-8, for energies up to 10,000 Ω.

    >>> round(float(signed_gaps(DoubleDot()).zero), 4)
    -1.4324
    """
    return Gaps(*from_phases(dots, gaps_between))


def gaps_between(even: Array, odd: Array) -> Gaps:
    return Gaps(zero=even - odd, pi=np.pi - even - odd)


def gaps(dots: DoubleDot | Chain) -> Gaps:
    """Distance, in radians, of the spectrum from a 0 mode and from a π mode.

    δ0 = ε1 T and δπ = π − εN T, where 0 ≤ ε1 ≤ … ≤ εN are the quasienergies. A double dot is
    accurate to 1e-8 for energies up to 10,000 Ω, and a longer chain to 1e-6 up to 200 Ω.

    >>> round(float(gaps(DoubleDot()).pi), 4)
    0.2132
    """
    if isinstance(dots, Chain) and dots.sites > 2:
        phases = chain_phases(dots)
        return Gaps(zero=phases[..., 0][()], pi=np.pi - phases[..., -1])
    pair = as_double_dot(dots) if isinstance(dots, Chain) else dots
    return Gaps(*from_phases(pair, lambda even, odd: Gaps(*map(abs, gaps_between(even, odd)))))


def quasienergies(dots: DoubleDot | Chain) -> Array:
    """The quasienergies ±ε in [−Ω/2, Ω/2], ascending: shape (..., 4), or (..., 2N) for a chain.

    They are in the unit of the fields, which is Δ for the defaults. Limits are those of `gaps`.

    >>> quasienergies(DoubleDot(amplitude=0, omega=10)).round(6).tolist()
    [-1.8, -0.2, 0.2, 1.8]
    """
    chain = dots if isinstance(dots, Chain) else Chain(dots, 2)
    return with_partners(chain_phases(chain) / np.expand_dims(chain.dots.period, -1))


def with_partners(energies: Array) -> Array:
    """Ascending energies ε ≥ 0, with their particle-hole partners −ε before them."""
    return np.concatenate([-energies[..., ::-1], energies], axis=-1)
