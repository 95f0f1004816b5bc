"""The infinite chain: its invariants, and the gaps that give them meaning.

With two dots to a cell, the Bloch matrix on (electron 1, electron 2, hole 1, hole 2) is

    H(k, t) = diag(μ1, μ2, −μ1, −μ2) + 2λ cos k τz σx + 2Δ sin k τx σx,        0 ≤ k ≤ π/2.
"""

import math
from typing import NamedTuple

import numpy as np

from ..checks import Array, positive_number
from ..dots.gaps import Gaps, signed_gaps
from ..dots.sectors import MAX_RATIO as MAX_SECTOR_RATIO
from ..kernels import integrator, threads
from ..kernels.compiler import kernel
from ..model import DoubleDot, drives, energy_bound, flat, require_no_interaction, require_ratio
from .propagator import MAX_RATIO

LANES = 16  # momenta that step together


class Invariants(NamedTuple):
    """Whether a long chain has an odd number of 0 modes, and of π modes, at each end."""

    zero: Array
    pi: Array


def chain_invariants(dots: DoubleDot) -> Invariants:
    """The two Z2 invariants of the infinite chain. They hold where `bulk_gaps` is not 0.

    Each is the sign of the product of the signed gaps at k = 0 and k = π/2, where the chain is a double
    dot with (λ, Δ) → (2λ, 0) and (0, 2Δ). At θ = 0 time reversal can also keep a pair of modes at each
    end, which the invariants do not see. Levels and drives go up to 10,000 Ω, and λ and Δ to half that.

    >>> [bool(odd) for odd in chain_invariants(DoubleDot())]
    [True, False]
    """
    require_no_interaction(dots, "a chain")
    require_ratio(dots, MAX_SECTOR_RATIO)
    centre = signed_gaps(dots.replace(hopping=2 * dots.hopping, pairing=0))
    edge = signed_gaps(dots.replace(hopping=0, pairing=2 * dots.pairing))
    return Invariants(zero=centre.zero * edge.zero < 0, pi=centre.pi * edge.pi < 0)


def bulk_gaps(dots: DoubleDot, tolerance: float = 1e-6) -> Gaps:
    """δ0 and δπ of the infinite chain, in radians: the smallest over all momenta.

    A `tolerance` of 1e-2 is enough for a picture and much quicker; the finest is 1e-6. Energies go up to 200 Ω.

    >>> round(float(bulk_gaps(DoubleDot(hopping=1, amplitude=0, omega=4 * np.pi)).zero), 6)  # 2Δ T
    1.0
    """
    tolerance = min(max(positive_number("tolerance", tolerance), 1e-6), 1e-2)
    require_no_interaction(dots, "a chain")
    require_ratio(dots, MAX_RATIO)
    omega = dots.omega
    rows = flat(dots.shape, *(term / omega for term in (dots.mu1, dots.mu2, *drives(dots), dots.hopping, dots.pairing)))
    terms = np.stack(rows, axis=-1)
    # A band's phase changes with k by at most `slope`; the grid takes a sample every 0.3 rad of that, or more.
    steps, slope = flat(
        dots.shape,
        np.ceil(0.7 * tolerance ** (-1 / 6) * (1.5 + energy_bound(dots, neighbours=2) / omega)).astype(int),
        4 * np.pi * np.maximum(abs(dots.hopping), abs(dots.pairing)) / omega,
    )
    zooms = 1 + math.ceil(math.log(1e-2 / tolerance, 7))
    blocks = np.ceil((2 + slope * np.pi / 2 / 0.3) / LANES).astype(int) * min(zooms, 4)
    gaps = np.empty((len(terms), 2))

    def solve(part: slice) -> None:
        _smallest_gaps(terms[part], steps[part], blocks[part], zooms, integrator.OUTER, integrator.INNER, gaps[part])

    threads.run(solve, len(terms), float((steps * blocks).sum()) * (2 + zooms) * 1e-6)
    return Gaps(*(gap.reshape(dots.shape)[()] for gap in gaps.T))


@kernel
def _band_edges(terms: Array, steps: int, first: float, spacing: float, outer: Array, inner: Array, out: Array) -> None:
    """Fill `out`, of shape (2, LANES), with δ0 and δπ at the momenta first + i × spacing."""
    mu1, mu2, drive1, drive2 = terms[0].real, terms[1].real, terms[2], terms[3]
    step = 2 * math.pi / steps
    # Two columns of U fix the other two, so a row holds both for every momentum.
    n = 2 * LANES
    turn = np.zeros((len(outer), 3 * n))  # the hopping and pairing anticommute: each stage is one rotation
    u = np.zeros(8 * n)
    for i in range(LANES):
        k = first + i * spacing
        hopping, pairing = 2 * terms[4].real * math.cos(k), 2 * terms[5].real * math.sin(k)
        size = math.hypot(hopping, pairing) + 1e-300
        for stage in range(len(inner) // 2):
            cos, sinc = math.cos(size * step * inner[stage]), math.sin(size * step * inner[stage]) / size
            for row in (stage, len(inner) - 1 - stage):
                for j in (i, LANES + i):
                    turn[row, j], turn[row, n + j], turn[row, 2 * n + j] = cos, sinc * hopping, sinc * pairing
        turn[-1, i] = turn[-1, LANES + i] = u[i] = u[2 * n + LANES + i] = 1

    time, wave = 0.0, 1 + 0j
    for _ in range(steps):
        for stage in range(len(outer)):
            span, before = step * outer[stage], wave
            time += span
            wave = complex(math.cos(time), math.sin(time))
            phase1 = mu1 * span + (drive1 * (wave - before)).imag
            phase2 = mu2 * span + (drive2 * (wave - before)).imag
            z1, z2 = complex(math.cos(phase1), -math.sin(phase1)), complex(math.cos(phase2), -math.sin(phase2))
            for i in range(n):
                e1, e2 = z1 * complex(u[i], u[n + i]), z2 * complex(u[2 * n + i], u[3 * n + i])
                h1 = z1.conjugate() * complex(u[4 * n + i], u[5 * n + i])
                h2 = z2.conjugate() * complex(u[6 * n + i], u[7 * n + i])
                c, t, p = turn[stage, i], turn[stage, n + i], turn[stage, 2 * n + i]
                u[i] = c * e1.real + t * e2.imag + p * h2.imag
                u[n + i] = c * e1.imag - t * e2.real - p * h2.real
                u[2 * n + i] = c * e2.real + t * e1.imag + p * h1.imag
                u[3 * n + i] = c * e2.imag - t * e1.real - p * h1.real
                u[4 * n + i] = c * h1.real - t * h2.imag + p * e2.imag
                u[5 * n + i] = c * h1.imag + t * h2.real - p * e2.real
                u[6 * n + i] = c * h2.real - t * h1.imag + p * e1.imag
                u[7 * n + i] = c * h2.imag + t * h1.real - p * e1.real

    for i in range(LANES):
        # (U + U†)/2 has the eigenvalues cos εT = mean ± radius, each twice.
        j = LANES + i
        squares = (u[i] - u[2 * n + j]) ** 2 + (u[j] + u[2 * n + i]) ** 2 + (u[n + j] - u[3 * n + i]) ** 2
        squares += (u[4 * n + j] - u[6 * n + i]) ** 2 + (u[5 * n + j] - u[7 * n + i]) ** 2
        norm = 0.0
        for row in range(8):
            norm += u[row * n + i] ** 2 + u[row * n + j] ** 2
        mean, radius, scale = u[i] + u[2 * n + j], math.sqrt(squares), math.sqrt(2 * norm)
        out[0, i] = math.acos(min(1.0, max(-1.0, (radius + mean) / scale)))
        out[1, i] = math.acos(min(1.0, max(-1.0, (radius - mean) / scale)))


@kernel
def _smallest_gaps(
    terms: Array, steps: Array, blocks: Array, zooms: int, outer: Array, inner: Array, out: Array
) -> None:
    edges = np.empty((2, LANES))
    for point in range(len(terms)):
        count = blocks[point] * LANES
        spacing = math.pi / 2 / (count - 1)
        grid = np.empty((2, count))
        for start in range(0, count, LANES):
            _band_edges(terms[point], steps[point], start * spacing, spacing, outer, inner, edges)
            for i in range(LANES):
                grid[0, start + i], grid[1, start + i] = edges[0, i], edges[1, i]
        for kind in range(2):
            smallest = math.pi
            for i in range(count):
                # The bands are even about both ends of the grid.
                left, right = grid[kind, abs(i - 1)], grid[kind, count - 1 - abs(count - 2 - i)]
                middle, centre, width = grid[kind, i], i * spacing, spacing
                if middle > min(left, right):
                    continue
                for _ in range(zooms):
                    width /= 7
                    _band_edges(terms[point], steps[point], centre - 8 * width, width, outer, inner, edges)
                    best = 8
                    for j in range(1, LANES - 1):
                        if edges[kind, j] < edges[kind, best]:
                            best = j
                    left, middle, right = edges[kind, best - 1], edges[kind, best], edges[kind, best + 1]
                    centre += (best - 8) * width
                # δ² is a parabola in k both at a smooth minimum and where two bands cross.
                bend = left**2 + right**2 - 2 * middle**2
                drop = (right**2 - left**2) ** 2 / (8 * bend) if middle <= min(left, right) and bend > 0 else 0.0
                smallest = min(smallest, math.sqrt(max(0.0, middle**2 - drop)))
            out[point, kind] = smallest
