"""The propagator of an open chain, and its eigenphases.

In the Majorana basis the motion is real and banded: a' = M b and b' = −Mᵀ a, where M has the levels
on its diagonal, λ − Δ above it and λ + Δ below. The splitting rule updates a and b in turn.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..checks import Array, ParameterError
from ..dots.sectors import sector_phases
from ..kernels import integrator, threads
from ..kernels.compiler import kernel
from ..model import Chain, DoubleDot, drives, energy_bound, flat, require_no_interaction, require_ratio, site_offsets

MAX_RATIO = 200
COLUMNS = 16  # vectors that step together: few enough to stay in the processor's cache


class Terms(NamedTuple):
    """A batch of chains, in units of Ω. Each array has one row for each point."""

    levels: Array
    drives: Array
    above: Array
    below: Array
    steps: Array


def chain_terms(chain: Chain) -> Terms:
    if not isinstance(chain, Chain):
        raise ParameterError(f"chain must be a Chain, not a {type(chain).__name__}")
    dots, offsets = chain.dots, site_offsets(chain)
    require_no_interaction(dots, "a chain")
    largest_offset = abs(offsets).max(axis=-1)
    require_ratio(dots, MAX_RATIO, offsets=largest_offset)
    # The error of a step adds up over the period, hence the power 7/6.
    steps = np.ceil(6 * (1.5 + (energy_bound(dots, neighbours=2) + largest_offset) / dots.omega) ** (7 / 6))
    omega, steps = flat(chain.shape, dots.omega, steps.astype(int))
    energies = dots.mu1, dots.mu2, *drives(dots), dots.hopping - dots.pairing, dots.hopping + dots.pairing
    mu1, mu2, drive1, drive2, above, below = (value / omega for value in flat(chain.shape, *energies))
    first = np.arange(chain.sites) % 2 == 0
    offsets = np.broadcast_to(offsets, (*chain.shape, chain.sites)).reshape(-1, chain.sites)
    levels = np.where(first, mu1[:, None], mu2[:, None]) + offsets / omega[:, None]
    return Terms(levels, np.where(first, drive1[:, None], drive2[:, None]), above, below, steps)


def evolve(terms: Terms, part: slice, vectors: Array, samples: int = 1) -> Array:
    """The columns of `vectors` (a above b) after each of `samples` parts of a period: (points, samples, 2N, n)."""
    rows = [np.ascontiguousarray(term[part]) for term in terms]
    result = np.empty((len(rows[0]), samples, *vectors.shape))
    levels, waves, above, below, steps = rows
    _evolve(
        levels, waves, above, below, steps, np.ascontiguousarray(vectors), integrator.OUTER, integrator.INNER, result
    )
    return result


def for_propagators(terms: Terms, use: Callable[[slice, Array], None]) -> None:
    """Hand `use` the 2N × 2N propagators over a period, a few points at a time, on all cores."""
    count, sites = terms.levels.shape
    size = 2 * sites
    stepping = float(terms.steps.sum()) * (4e-7 + 2e-9 * size * max(size, COLUMNS))
    diagonalising = count * (5e-6 + 7e-8 * size**2 + 2e-10 * size**3)

    def solve(part: slice) -> None:
        use(part, evolve(terms, part, np.eye(size))[:, 0])

    # NumPy keeps the GIL in a call with up to 500 results, which would stall a server's other threads.
    least = 500 // (2 * size) + 1
    threads.run(solve, count, stepping + diagonalising, least=least, most=max(1, 500_000 // size**2))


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


@kernel
def _shear(target: Array, source: Array, site: Array, time: float, step: float, above: float, below: float) -> None:
    """target += step M(time) source. Both are flat (site, column) arrays with a site of zeros at each end."""
    size = site.shape[1]
    changed, before, here, after = target[COLUMNS:], source, source[COLUMNS:], source[2 * COLUMNS :]
    level, in_phase, quadrature = site[0], site[1], site[2]
    cos, sin = math.cos(time), math.sin(time)
    for i in range(size):
        diagonal = level[i] + cos * in_phase[i] - sin * quadrature[i]
        changed[i] += step * (diagonal * here[i] + above * after[i] + below * before[i])


@kernel
def _evolve(
    levels: Array,
    waves: Array,
    above: Array,
    below: Array,
    steps: Array,
    vectors: Array,
    outer: Array,
    inner: Array,
    result: Array,
) -> None:
    count, samples, _, columns = result.shape
    sites = levels.shape[1]
    site = np.empty((3, sites * COLUMNS))
    for point in range(count):
        for i in range(sites * COLUMNS):
            wave = waves[point, i // COLUMNS]
            site[0, i], site[1, i], site[2, i] = levels[point, i // COLUMNS], wave.real, wave.imag
        stride = math.ceil(steps[point] / samples)
        step = 2 * math.pi / (stride * samples)
        for first in range(0, columns, COLUMNS):
            used = min(COLUMNS, columns - first)
            a, b = np.zeros((sites + 2) * COLUMNS), np.zeros((sites + 2) * COLUMNS)
            for j in range(sites):
                for i in range(used):
                    a[(j + 1) * COLUMNS + i] = vectors[j, first + i]
                    b[(j + 1) * COLUMNS + i] = vectors[sites + j, first + i]
            for sample in range(samples):
                for k in range(sample * stride, (sample + 1) * stride):
                    # Each half is updated at the time that the other half has reached.
                    time_a = time_b = k * step
                    for stage in range(len(outer)):
                        _shear(a, b, site, time_b, step * outer[stage], above[point], below[point])
                        time_a += step * outer[stage]
                        if stage < len(inner):
                            _shear(b, a, site, time_a, -step * inner[stage], below[point], above[point])
                            time_b += step * inner[stage]
                for j in range(sites):
                    for i in range(used):
                        result[point, sample, j, first + i] = a[(j + 1) * COLUMNS + i]
                        result[point, sample, sites + j, first + i] = b[(j + 1) * COLUMNS + i]
