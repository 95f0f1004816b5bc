"""The two gaps of many chains, without the rest of their spectra."""

import math

import numpy as np

from ..dots.gaps import Gaps
from ..kernels import banded, threads
from ..kernels.lanes import WIDTH
from ..model import Chain
from .propagator import FINEST, Terms, chain_terms, evolve, stepping_seconds

COARSEST = 1e-2  # radians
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
        propagators = evolve(some, np.eye(2 * some.levels.shape[1]), tail=tail)[:, 0]
        gaps[:, order[part]] = banded.least_phases(propagators, sites, some.reach(tail), tail, halvings)

    every = max(1, len(order) // 64)
    sample = shortened(terms.take(order[every // 2 :: every]))
    band = min(sample.reach(tail), 0.6 * sites)
    seconds = every * stepping_seconds(sample, tail) + len(order) * halvings * sites * (4e-8 + 3e-10 * band**2)
    most = WIDTH * max(1, MOST_ELEMENTS // (WIDTH * (2 * sample.levels.shape[1]) ** 2))
    threads.run(solve, len(order), seconds, least=WIDTH, most=most)
    return Gaps(*(gap.reshape(chain.shape)[()] for gap in gaps))
