"""Whether the two Majoranas of a mode keep to different dots."""

import math

import numpy as np

from ..checks import KINDS, Array, Kind, one_of
from ..kernels import magnus, threads
from ..model import DoubleDot, drives, fold, require_ratio
from .gaps import EVEN_SIGNS, ODD_SIGNS, TARGETS, centre_phase, nearest_branch
from .sectors import DEGENERATE, FINE, MAX_RATIO, SECONDS_PER_STEP

NEARLY_DEGENERATE = 5e-3  # a state's error is that of the propagator over sin φ, so below this it takes finer steps
NO_WEIGHT = 1e-24


def separation(dots: DoubleDot, kind: Kind) -> Array:
    """S_j = abs(⟨2 u_j v_j⟩) / ⟨abs(u_j)² + abs(v_j)²⟩ on each dot, with shape (..., 2).

    It says how much more of one Majorana than of the other a lead on dot j sees: 1 at the static sweet
    spot, and 0 for an ordinary level that is folded onto the mode's quasienergy. u and v are those of
    `polarization`, less the turning that the mode's splitting causes. It is not in the paper. It is NaN
    where a parity sector is itself degenerate. Accurate to 1e-5, for energies up to 10,000 Ω.

    >>> separation(DoubleDot(omega=3.72933), "zero").round(3).tolist()
    [0.939, 0.939]
    """
    one_of("kind", kind, KINDS)
    require_ratio(dots, MAX_RATIO)
    shape = dots.shape
    drive1, drive2 = drives(dots)
    even = dots.pairing, dots.mu1 + dots.mu2 + dots.interaction, drive1 + drive2
    odd = dots.hopping, dots.mu1 - dots.mu2, drive1 - drive2
    fields, centres = np.empty((4, 2, *shape)), np.empty(shape)
    for spin, (coupling, bias, drive) in enumerate((even, odd)):
        for row, energy in enumerate((coupling, bias, drive.real, drive.imag)):
            fields[row, spin] = energy / dots.omega
    centres[...] = centre_phase(dots)
    count = math.prod(shape)
    fields, centres = fields.reshape(4, 2, count), centres.reshape(count)
    # Each step is a sample of the mean, and u v turns at U besides what the spins do.
    steps = 2 * magnus.steps_needed(fields[0], fields[1], np.hypot(fields[2], fields[3])).max(axis=0)
    steps += abs(centres) / np.pi
    result = np.empty((count, 2))

    def solve(part: slice) -> None:
        result[part] = _separations(fields[..., part], centres[part], steps[part], kind)

    threads.run(solve, count, 6 * SECONDS_PER_STEP * steps.sum() + 4e-7 * count, most=8192)
    return result.reshape(*shape, 2)


def _separations(fields: Array, centres: Array, steps: Array, kind: Kind, refine: bool = True) -> Array:
    """One period finds the Floquet states, and a second one averages over them."""
    rungs = np.ceil(2 ** (np.ceil(4 * np.log2(steps)) / 4)).astype(np.int64)  # so that many points step together
    order = rungs.argsort()
    fields, centres, rungs = fields.take(order, axis=-1), centres[order], rungs[order]
    spins = np.zeros_like(fields)
    spins[0] = 1
    spins, _ = magnus.propagate_pairs(fields, rungs, np.zeros(len(order)), spins)

    sines = np.sqrt((spins[1:] ** 2).sum(axis=0))
    even, odd = np.arctan2(sines, spins[0])
    phases = centres + EVEN_SIGNS[:, None] * even - ODD_SIGNS[:, None] * odd
    branch = nearest_branch(phases, kind)
    splitting = fold(np.choose(branch, phases) - TARGETS[kind], 2 * np.pi)
    states = _along(spins[1:] * np.stack([EVEN_SIGNS[branch], ODD_SIGNS[branch]]), sines)
    _, means = magnus.propagate_pairs(fields, rungs, (splitting - centres) / np.pi, states)

    found = 2 * np.hypot(means[0], means[1]) / np.where(means[2:] > NO_WEIGHT, means[2:], np.inf)
    least = sines.min(axis=0)
    found = np.where(least < DEGENERATE, np.nan, np.minimum(found, 1)).T
    if refine and (again := least < NEARLY_DEGENERATE).any():
        found[again] = _separations(fields[..., again], centres[again], FINE * rungs[again], kind, refine=False)
    result = np.empty(found.shape)
    result[order] = found
    return result


def _along(axis: Array, length: Array) -> Array:
    """A quaternion whose first column is the spinor along `axis`, in whichever of two forms does not cancel."""
    x, y, z = axis
    long, nothing = length + abs(z), np.zeros_like(z)
    quaternion = np.where(z > 0, [long, -y, x, nothing], [x, nothing, long, y])
    return np.asarray(quaternion / np.sqrt(np.maximum(2 * length * long, 1e-300)))
