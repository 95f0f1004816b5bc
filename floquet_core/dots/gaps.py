"""The double dot's distance from a 0 mode and from a π mode, with its sign."""

from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..model import DoubleDot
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


def with_partners(energies: Array) -> Array:
    """Ascending energies ε ≥ 0, with their particle-hole partners −ε before them."""
    return np.concatenate([-energies[..., ::-1], energies], axis=-1)
