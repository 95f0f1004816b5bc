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
from ..kernels.compiler import kernel, routine
from ..kernels.lanes import WIDTH, load, load4, spread, store4, times
from ..model import DoubleDot, drives, energy_bound, flat, fold, require_no_interaction, require_ratio
from .propagator import MAX_RATIO

GAP_ERROR = 1e-8  # of `signed_gaps`, and less in proportion where the period is short
LANES = 16  # momenta that step together


class Invariants(NamedTuple):
    """Whether a long chain has an odd number of 0 modes, and of π modes, at each end."""

    zero: Array
    pi: Array


def chain_invariants(dots: DoubleDot) -> Invariants:
    """The two Z2 invariants of the infinite chain. They hold where `bulk_gaps` is not 0.

    Each is the sign of the product of the signed gaps at k = 0 and k = π/2, where the chain is a double
    dot with (λ, Δ) → (2λ, 0) and (0, 2Δ). The result is False where one of those gaps is closed, and where an
    odd sign can only mean a band through the gap: for λ = 0 or Δ = 0, which conserve a charge, and at π without a
    drive. At θ = 0 time reversal can also keep a pair of modes at each end, which the invariants do not see.
    Levels and drives go up to 10,000 Ω, and λ and Δ to half that.

    >>> [bool(odd) for odd in chain_invariants(DoubleDot())]
    [True, False]
    """
    return Invariants(*((centre * edge < 0) & ~void for centre, edge, void in zone_gaps(dots)))


def zone_gaps(dots: DoubleDot) -> list[tuple[Array, Array, Array]]:
    """For 0 and for π: the signed gaps at k = 0 and at k = π/2, and where their signs make no invariant."""
    require_no_interaction(dots, "a chain")
    require_ratio(dots, MAX_SECTOR_RATIO)
    centres = signed_gaps(dots.replace(hopping=2 * dots.hopping, pairing=0))
    edges = signed_gaps(dots.replace(hopping=0, pairing=2 * dots.pairing))
    error = GAP_ERROR * np.minimum(1, energy_bound(dots, neighbours=2) / dots.omega)
    conserving = (dots.hopping == 0) | (dots.pairing == 0)
    return [
        (a, b, (np.minimum(abs(a), abs(b)) <= error) | no_modes)
        for a, b, no_modes in zip(centres, edges, (conserving, conserving | (dots.amplitude == 0)), strict=True)
    ]


def bulk_gaps(dots: DoubleDot, tolerance: float = 1e-6) -> Gaps:
    """δ0 and δπ of the infinite chain, in radians: the smallest over all momenta.

    A `tolerance` of 1e-2 is enough for a picture and much quicker; the finest is 1e-6. Energies go up to 200 Ω.

    >>> round(float(bulk_gaps(DoubleDot(hopping=1, amplitude=0, omega=4 * np.pi)).zero), 6)  # 2Δ T
    1.0
    """
    tolerance = min(max(positive_number("tolerance", tolerance), 1e-6), 1e-2)
    require_no_interaction(dots, "a chain")
    require_ratio(dots, MAX_RATIO)
    if not np.any(dots.amplitude):
        return _undriven_gaps(dots)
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

    threads.run(solve, len(terms), float((steps * blocks).sum()) * (2 + zooms) * 6e-7)
    return Gaps(*(gap.reshape(dots.shape)[()] for gap in gaps.T))


def _undriven_gaps(dots: DoubleDot) -> Gaps:
    """The distance of the two static bands from the multiples of Ω, and from the odd multiples of Ω/2.

    With x = cos²k their E² is a + b x ± √(c + d x), which is extreme at x = 0, at x = 1, or where 2b √(c + d x) = ∓d.
    """
    fields = flat(dots.shape, dots.mu1, dots.mu2, 2 * dots.hopping, 2 * dots.pairing, dots.period)
    mu1, mu2, hopping, pairing = (field * fields[-1] for field in fields[:-1])  # in radians
    b, d = hopping**2 - pairing**2, (hopping * (mu1 + mu2)) ** 2 - (pairing * (mu1 - mu2)) ** 2
    detuning = (mu1**2 - mu2**2) / 2
    with np.errstate(all="ignore"):
        turning = np.nan_to_num(d / (4 * b**2) - (detuning**2 + (pairing * (mu1 - mu2)) ** 2) / d).clip(0, 1)
    x = np.stack([0 * b, 0 * b + 1, turning])
    t2, p2 = hopping**2 * x, pairing**2 * (1 - x)
    root = np.sqrt(detuning**2 + t2 * (mu1 + mu2) ** 2 + p2 * (mu1 - mu2) ** 2)
    upper = np.sqrt((mu1**2 + mu2**2) / 2 + t2 + p2 + root)
    lower = np.sqrt((mu1 * mu2 - t2 + p2) ** 2 + 4 * t2 * p2) / np.maximum(upper, 1e-300)  # by the determinant
    bands = np.stack([lower, upper])
    bottom, top = bands.min(axis=1), bands.max(axis=1)
    gaps = (abs(fold((top + bottom) / 2 - target, 2 * np.pi)) - (top - bottom) / 2 for target in (0, np.pi))
    return Gaps(*(gap.min(axis=0).clip(0).reshape(dots.shape)[()] for gap in gaps))


@routine
def _kicks(terms: Array, steps: int, outer: Array, out: Array) -> None:
    """e^{−i ∫ μj} over each stage of a period, which all momenta share."""
    step, time, wave = 2 * math.pi / steps, 0.0, 1 + 0j
    for k in range(steps * len(outer)):
        span, before = step * outer[k % len(outer)], wave
        time += span
        wave = complex(math.cos(time), math.sin(time))
        for j in range(2):
            phase = terms[j].real * span + (terms[2 + j] * (wave - before)).imag
            out[k, j, 0], out[k, j, 1] = math.cos(phase), -math.sin(phase)


@kernel
def _band_edges(terms: Array, kicks: Array, first: float, spacing: float, inner: Array, out: Array) -> None:
    """Fill `out`, of shape (2, LANES), with δ0 and δπ at the momenta first + i × spacing."""
    stages = len(inner) + 1
    step = 2 * math.pi * stages / len(kicks)
    # Two columns of U fix the other two, so a row holds both for every momentum.
    n = 2 * LANES
    turn = np.zeros((stages, 3, LANES))  # the hopping and pairing anticommute: each stage is one rotation
    u = np.zeros(8 * n)
    for i in range(LANES):
        k = first + i * spacing
        hopping, pairing = 2 * terms[4].real * math.cos(k), 2 * terms[5].real * math.sin(k)
        size = math.hypot(hopping, pairing) + 1e-300
        for stage in range(len(inner) // 2):
            cos, sinc = math.cos(size * step * inner[stage]), math.sin(size * step * inner[stage]) / size
            for row in (stage, len(inner) - 1 - stage):
                turn[row, 0, i], turn[row, 1, i], turn[row, 2, i] = cos, sinc * hopping, sinc * pairing
        turn[-1, 0, i] = u[i] = u[2 * n + LANES + i] = 1

    for kick in range(len(kicks)):
        z1 = spread(kicks[kick, 0, 0]), spread(kicks[kick, 0, 1])
        z2 = spread(kicks[kick, 1, 0]), spread(kicks[kick, 1, 1])
        for i in range(0, n, WIDTH):
            at = kick % stages * 3 * LANES + i % LANES
            c, t, p = load(turn, at), load(turn, at + LANES), load(turn, at + 2 * LANES)
            electrons, holes = load4(u, i, n), load4(u, 4 * n + i, n)
            (a, b), (d, e) = times(z1, (electrons[0], electrons[1])), times(z2, (electrons[2], electrons[3]))
            # A hole turns the other way, which swapping its two parts achieves.
            (g, f), (m, h) = times(z1, (holes[1], holes[0])), times(z2, (holes[3], holes[2]))
            store4(
                u, i, n, (c * a + t * e + p * m, c * b - t * d - p * h, c * d + t * b + p * g, c * e - t * a - p * f)
            )
            holes = c * f - t * m + p * e, c * g + t * h - p * d, c * h - t * g + p * b, c * m + t * f - p * a
            store4(u, 4 * n + i, n, holes)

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
        slope = 4 * math.pi * max(abs(terms[point, 4].real), abs(terms[point, 5].real))
        grid, kicks = np.empty((2, count)), np.empty((steps[point] * len(outer), 2, 2))
        _kicks(terms[point], steps[point], outer, kicks)
        for start in range(0, count, LANES):
            _band_edges(terms[point], kicks, start * spacing, spacing, inner, edges)
            for i in range(LANES):
                grid[0, start + i], grid[1, start + i] = edges[0, i], edges[1, i]
        for kind in range(2):
            smallest = math.pi
            for i in range(count):
                smallest = min(smallest, grid[kind, i])
            for i in range(count):
                # The bands are even about both ends of the grid.
                left, right = grid[kind, abs(i - 1)], grid[kind, count - 1 - abs(count - 2 - i)]
                middle, centre, width = grid[kind, i], i * spacing, spacing
                if middle > min(left, right) or middle > smallest + slope * spacing / 2:
                    continue
                for _ in range(zooms):
                    width /= 7
                    _band_edges(terms[point], kicks, centre - 8 * width, width, inner, edges)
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
