"""The double dot's distance from a 0 mode and from a π mode, with its sign.

An even and an odd Floquet state differ by εT = UT/2 ± φe ± φo: the four branches. A mode is a branch at 0 or π.
"""

from typing import Any, NamedTuple

import numpy as np

from ..checks import Array, Kind
from ..model import DoubleDot, fold, interacts
from .sectors import from_phases, sector_phases

# Each branch joins the even state at EVEN_SIGNS × φe to the odd state at ODD_SIGNS × φo.
EVEN_SIGNS = np.array([1.0, -1.0, 1.0, -1.0])
ODD_SIGNS = np.array([1.0, -1.0, -1.0, 1.0])
TARGETS: dict[Kind, float] = {"zero": 0.0, "pi": np.pi}


class Gaps(NamedTuple):
    """A value at quasienergy 0 and one at Ω/2, in radians."""

    zero: Array
    pi: Array


def signed_gaps(dots: DoubleDot) -> Gaps:
    """s0 = φe − φo and sπ = π − φe − φo, whose zeros are the Majorana points.

    e^{±iφe} and e^{±iφo} are the eigenvalues of the two parity sectors over a period. An interaction
    splits each line of zeros in two. Where it is not 0, the result is therefore the gap, taken as negative
    between the two lines of a pair. Accurate to 1e-8, for energies up to 10,000 Ω.

    >>> round(float(signed_gaps(DoubleDot()).zero), 4)
    -1.4324
    """
    return Gaps(*from_phases(dots, gaps_between))


def gaps_between(dots: DoubleDot, even: Array, odd: Array) -> Gaps:
    """The signed gaps, from φe and φo."""
    free = Gaps(zero=even - odd, pi=np.pi - even - odd)
    if not interacts(dots):
        return free
    inner, outer, shift = abs(free.zero), np.pi - abs(free.pi), abs(fold(centre_phase(dots), 2 * np.pi))
    split = (np.maximum(inner - at, at - outer) for at in (shift, np.pi - shift))
    return Gaps(*(np.where(dots.interaction == 0, *both)[()] for both in zip(free, split, strict=True)))


def centre_phase(dots: DoubleDot) -> Any:
    """UT/2, by which the even sector's centre lies above the odd one's."""
    return np.pi * dots.interaction / dots.omega


def branches_between(dots: DoubleDot, even: Array, odd: Array) -> Array:
    """The four εT, not folded, from φe and φo: shape (4, ...)."""
    centre, difference, total = centre_phase(dots), even - odd, even + odd
    return np.stack([centre + difference, centre - difference, centre + total, centre - total])


def branch_phases(dots: DoubleDot, fineness: float = 1.0) -> Array:
    """The four εT, not folded, so that each is continuous in every field: shape (4, ...)."""
    return branches_between(dots, *sector_phases(dots, fineness))


def distances(phases: Array, kind: Kind) -> Array:
    """How far each of `phases` lies from a mode. The sign changes at every mode, and nowhere else."""
    turns = (phases - TARGETS[kind]) / (2 * np.pi)
    nearest = np.round(turns)
    return np.asarray((turns - nearest) * (2 * np.pi - 8 * np.pi * (nearest / 2 - np.floor(nearest / 2))))


def branch_gaps(dots: DoubleDot) -> Gaps:
    """Continuous functions whose zero contours are the Majorana lines, however close: shape (branches, ...).

    There are four with an interaction, and without one just the signed gap. The least magnitude is the gap.
    """
    if not interacts(dots):
        return Gaps(*(np.asarray(gap)[None] for gap in signed_gaps(dots)))
    phases = branch_phases(dots)
    return Gaps(zero=distances(phases, "zero"), pi=distances(phases, "pi"))


def nearest_branch(phases: Array, kind: Kind) -> Array:
    """The index of the branch that is nearest to a mode."""
    return np.asarray(abs(distances(phases, kind)).argmin(axis=0))


def with_partners(energies: Array) -> Array:
    """Ascending energies ε ≥ 0, with their particle-hole partners −ε before them."""
    return np.concatenate([-energies[..., ::-1], energies], axis=-1)
