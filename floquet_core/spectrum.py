"""Quasienergies, and their distance from a 0 mode and a π mode."""

import numpy as np

from .chains.edges import chain_gaps
from .chains.propagator import as_double_dot, chain_phases
from .checks import Array, positive_number
from .dots.gaps import Gaps, branch_phases, gaps_between, with_partners
from .dots.sectors import from_phases
from .model import Chain, DoubleDot, fold, interacts


def gaps(dots: DoubleDot | Chain, tolerance: float | None = None) -> Gaps:
    """Distance, in radians, of the spectrum from a 0 mode and from a π mode.

    δ0 = ε1 T and δπ = π − εN T, where 0 ≤ ε1 ≤ … ≤ εN are the quasienergies. With an interaction they
    are the least distance of any εT from 0 and from π. A double dot is accurate to 1e-8 for energies up to
    10,000 Ω, and a longer chain, which takes no interaction, to 1e-6 up to 200 Ω.

    With a `tolerance`, from 1e-6 to the 1e-2 that is enough for a picture, many chains are solved several times
    as fast, and long ones many times. Gaps below 1e-7 are then not resolved.

    >>> round(float(gaps(DoubleDot()).pi), 4)
    0.2132
    """
    tolerance = None if tolerance is None else positive_number("tolerance", tolerance)
    if isinstance(dots, Chain) and dots.sites > 2:
        if tolerance:
            return chain_gaps(dots, tolerance)
        phases = chain_phases(dots)
        return Gaps(zero=phases[..., 0][()], pi=np.pi - phases[..., -1])
    pair = as_double_dot(dots) if isinstance(dots, Chain) else dots
    return Gaps(*from_phases(pair, lambda *phases: Gaps(*map(abs, gaps_between(*phases)))))


def quasienergies(dots: DoubleDot | Chain) -> Array:
    """The quasienergies ±ε in [−Ω/2, Ω/2], ascending: shape (..., 4), or (..., 2N) for a chain.

    With an interaction they are the four differences even − odd, U/2 + (±φe ± φo)/T, which do not come
    in pairs ±ε. They are in the unit of the fields, which is Δ for the defaults. Limits are those of `gaps`.

    >>> quasienergies(DoubleDot(amplitude=0, omega=10)).round(6).tolist()
    [-1.8, -0.2, 0.2, 1.8]
    """
    chain = dots if isinstance(dots, Chain) else Chain(dots, 2)
    if chain.sites == 2 and interacts(chain.dots):
        pair = as_double_dot(chain)
        return np.sort(np.moveaxis(fold(branch_phases(pair), 2 * np.pi) / pair.period, 0, -1))
    return with_partners(chain_phases(chain) / np.expand_dims(chain.dots.period, -1))
