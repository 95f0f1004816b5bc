"""The two gaps of many chains, without the rest of their spectra."""

import math

import numpy as np

from ..checks import Array
from ..dots.gaps import Gaps
from ..kernels import banded, threads
from ..kernels.lanes import WIDTH
from ..model import Chain
from .propagator import FINEST, Terms, chain_terms, evolve, stepping_seconds

COARSEST = 1e-2  # radians
MIRROR_FROM = 1e-5  # radians; a mirrored propagator resolves no gap far below its tolerance
MIRROR_SITES = 40  # beyond, its dense product saves little, and BLAS would start threads of its own
MOST_ELEMENTS = 200_000  # of the propagators in hand, which then stay in the processor's cache


def chain_gaps(chain: Chain, tolerance: float) -> Gaps:
    """δ0 and δπ by bisection on the banded propagator, at a cost in proportion to the length."""
    tolerance = min(max(tolerance, FINEST), COARSEST)
    terms, sites = chain_terms(chain, tolerance), chain.sites
    tail = 1e-6 * (tolerance / COARSEST) ** 2.5  # a gap near 0 feels the square root of what is dropped
    halvings = math.ceil(math.log2(4.6 / tolerance))
    order = terms.steps.argsort(kind="stable")  # like points go together
    gaps = np.empty((2, len(order)))

    def shortened(some: Terms) -> Terms:
        """A chain without offsets repeats itself out of the reach of its ends, so a short one has all its rows."""
        kept = 2 * some.reach(tail) + 4 + sites % 2
        return some.take(slice(None), kept) if chain.offsets is None and kept < sites else some

    def solve(part: slice) -> None:
        some = shortened(terms.take(order[part]))
        propagators = _propagators(some, tail, mirror=tolerance >= MIRROR_FROM and sites <= MIRROR_SITES)
        gaps[:, order[part]] = banded.least_phases(propagators, sites, some.reach(tail), tail, halvings)

    every = max(1, len(order) // 64)
    sample = shortened(terms.take(order[every // 2 :: every]))
    band = min(sample.reach(tail), 0.6 * sites)
    seconds = every * stepping_seconds(sample, tail) + len(order) * halvings * sites * (4e-8 + 3e-10 * band**2)
    most = WIDTH * max(1, MOST_ELEMENTS // (WIDTH * (2 * sample.levels.shape[1]) ** 2))
    threads.run(solve, len(order), seconds, least=WIDTH, most=most)
    return Gaps(*(gap.reshape(chain.shape)[()] for gap in gaps))


def _propagators(terms: Terms, tail: float, mirror: bool) -> Array:
    """Over a period. With `mirror`, those of drives in phase start at T/2, which leaves their eigenphases alone.

    Such a drive is even in time, and R: b → −b reverses time. With V over half a period, U = V R Vᵀ R, and
    V R Vᵀ = 2 W Wᵀ − 1 needs only the columns W of V that start on a: a quarter of the work.
    """
    count, sites = terms.levels.shape
    identity, even = np.eye(2 * sites), np.asarray(mirror & ~terms.drives.imag.any(axis=1))
    if not even.any():
        return evolve(terms, identity, tail=tail)[:, 0]
    if not even.all():
        propagators = np.empty((count, *identity.shape))
        for chosen in (even, ~even):
            propagators[chosen] = _propagators(terms.take(chosen), tail, mirror)
        return propagators
    half = evolve(terms, identity[:, :sites], tail=tail, parts=2)[:, 0]
    signs = np.repeat([1.0, -1.0], sites)
    propagators = half @ (2 * signs * half.mT)
    propagators -= identity * signs
    return propagators
