"""The propagator of an open chain, and its eigenphases.

In the Majorana basis the motion is real and banded: a' = M b and b' = −Mᵀ a, where M has the levels
on its diagonal, λ − Δ above it and λ + Δ below. The splitting rule updates a and b in turn.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..checks import Array, ParameterError
from ..dots.sectors import sector_phases
from ..kernels import banded, threads
from ..model import Chain, DoubleDot, drives, energy_bound, flat, require_no_interaction, require_ratio, site_offsets

MAX_RATIO = 200
FINEST = 1e-6  # radians
NEGLIGIBLE = 1e-16  # of an element of the propagator


class Terms(NamedTuple):
    """A batch of chains, in units of Ω. Each array has one row for each point."""

    levels: Array
    drives: Array
    above: Array
    below: Array
    steps: Array

    def take(self, points: slice | Array, sites: int | None = None) -> "Terms":
        """Some of the points, cut to their first `sites`."""
        per_site = (np.ascontiguousarray(term[points, :sites]) for term in (self.levels, self.drives))
        return Terms(*per_site, *(term[points] for term in self[2:]))

    def reach(self, tail: float) -> int:
        """The sites beyond which the propagator is below `tail`: n hops have an amplitude of at most (vT/2)ⁿ/n!."""
        half = np.pi * float((abs(self.above) + abs(self.below)).max(initial=0))
        hops, size = 0, 1.0
        while size > tail and hops < self.levels.shape[1]:
            hops += 1
            size *= half / hops
        return hops


def chain_terms(chain: Chain, tolerance: float = FINEST) -> Terms:
    if not isinstance(chain, Chain):
        raise ParameterError(f"chain must be a Chain, not a {type(chain).__name__}")
    dots, offsets = chain.dots, site_offsets(chain)
    require_no_interaction(dots, "a chain")
    largest_offset = abs(offsets).max(axis=-1)
    require_ratio(dots, MAX_RATIO, offsets=largest_offset)
    # The error of a step adds up over the period, hence the power 7/6. At worst it is a quarter of the tolerance.
    ratio = (energy_bound(dots, neighbours=2) + largest_offset) / dots.omega
    steps = np.ceil(8 * (0.7 + ratio) ** (7 / 6) * (FINEST / tolerance) ** (1 / 6))
    energies = dots.mu1, dots.mu2, *drives(dots), dots.hopping - dots.pairing, dots.hopping + dots.pairing
    shape = chain.shape
    steps, mu1, mu2, drive1, drive2, above, below = flat(shape, steps.astype(int), *(e / dots.omega for e in energies))
    first = np.arange(chain.sites) % 2 == 0
    offsets = np.full((*shape, chain.sites), offsets / np.asarray(dots.omega)[..., None]).reshape(-1, chain.sites)
    levels = np.where(first, mu1[:, None], mu2[:, None]) + offsets
    return Terms(levels, np.where(first, drive1[:, None], drive2[:, None]), above, below, steps)


def evolve(terms: Terms, vectors: Array, samples: int = 1, tail: float = NEGLIGIBLE, parts: int = 0) -> Array:
    """The columns of `vectors` (a above b) after each of `samples` parts of a period: (points, samples, 2N, n).

    The samples fill the period, unless it is cut into more `parts`.
    """
    sites = np.stack([terms.levels, terms.drives.real, terms.drives.imag], axis=1)
    return banded.evolve(
        sites, terms.above, terms.below, terms.steps, vectors, samples, parts or samples, terms.reach(tail)
    )


def stepping_seconds(terms: Terms, tail: float = NEGLIGIBLE) -> float:
    """What the propagators cost on one core."""
    sites = terms.levels.shape[1]
    return float(terms.steps.sum()) * (3e-7 + 8e-9 * sites * min(sites, 2 * terms.reach(tail) + 8))


def for_propagators(terms: Terms, use: Callable[[slice, Array], None]) -> None:
    """Hand `use` the 2N × 2N propagators over a period, a few points at a time, on all cores."""
    count, sites = terms.levels.shape
    size = 2 * sites
    seconds = stepping_seconds(terms) + count * (5e-6 + 7e-8 * size**2 + 2e-10 * size**3)

    def solve(part: slice) -> None:
        use(part, evolve(terms.take(part), np.eye(size))[:, 0])

    # NumPy keeps the GIL in a call with up to 500 results, which would stall a server's other threads.
    least = 500 // (2 * size) + 1
    threads.run(solve, count, seconds, least=least, most=max(1, 500_000 // size**2))


def eigenphases(propagators: Array) -> Array:
    """The N phases εT in [0, π], ascending.

    U ∓ 1 has the singular values 2 sin(εT/2) and 2 cos(εT/2), each twice. Unlike the eigenvalues of
    U + Uᵀ, they keep their digits at 0 and π, where the Majoranas are.
    """
    identity = np.eye(propagators.shape[-1])
    sines, cosines = np.linalg.svd([propagators - identity, propagators + identity], compute_uv=False)
    doubled = np.arctan2(sines[..., ::-1], cosines)
    return np.asarray(doubled[..., ::2] + doubled[..., 1::2])


def as_double_dot(chain: Chain) -> DoubleDot:
    """A chain of two sites, with its offsets in the levels."""
    dots, offsets = chain.dots, site_offsets(chain)
    return dots.replace(mu1=dots.mu1 + offsets[..., 0], mu2=dots.mu2 + offsets[..., 1])


def chain_phases(chain: Chain) -> Array:
    """The N phases εT in [0, π], ascending: shape (..., N)."""
    if chain.sites == 2:
        even, odd = sector_phases(as_double_dot(chain))
        return np.sort(np.stack([abs(even - odd), np.pi - abs(np.pi - even - odd)], axis=-1))
    terms = chain_terms(chain)
    phases = np.empty(terms.levels.shape)

    def keep(part: slice, propagators: Array) -> None:
        phases[part] = eigenphases(propagators)

    for_propagators(terms, keep)
    return phases.reshape(*chain.shape, chain.sites)
