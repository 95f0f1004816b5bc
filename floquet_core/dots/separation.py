"""Whether the two Majoranas of a mode keep to different dots."""

import math

import numpy as np

from ..checks import KINDS, Array, Kind, one_of
from ..kernels import magnus, threads
from ..kernels.compiler import kernel
from ..kernels.lanes import WIDTH
from ..model import DoubleDot, drives, require_ratio
from .gaps import EVEN_SIGNS, ODD_SIGNS, TARGETS, centre_phase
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
            fields[row, spin] = energy
    fields /= dots.omega
    centres[...] = centre_phase(dots)
    count = math.prod(shape)
    fields, centres = fields.reshape(8, count), centres.reshape(count)
    # Each step is a sample of the mean, and u v turns at U besides what the spins do.
    steps = 2 * magnus.steps_needed(fields[:2], fields[2:4], np.hypot(fields[4:6], fields[6:])).max(axis=0)
    steps += abs(centres) / np.pi
    result = np.empty((count, 2))

    def solve(part: slice) -> None:
        result[part] = _separations(fields[:, part], centres[part], steps[part], kind)

    threads.run(solve, count, 6 * SECONDS_PER_STEP * steps.sum() + 4e-7 * count, most=8192)
    return result.reshape(*shape, 2)


def _separations(fields: Array, centres: Array, steps: Array, kind: Kind, refine: bool = True) -> Array:
    """One period finds the Floquet states, and a second one averages over them."""
    count = len(steps)
    rungs = np.ceil(np.exp2(np.ceil(4 * np.log2(steps)) / 4)).astype(np.int64)  # so that many points step together
    order = rungs.argsort()
    ordered, sines, result = rungs[order], np.empty(count), np.empty((count, 2))
    given, found = np.zeros((18, count + WIDTH)), np.empty((12, count + WIDTH))
    given[:2], given[8:16, :count] = 1, fields.take(order, axis=-1)
    magnus.propagate_pairs(given, ordered, found)
    _start_in_mode(found, centres[order], ordered, TARGETS[kind], given, sines)
    magnus.propagate_pairs(given, ordered, found)
    _divide_means(found, sines, order, result)
    if refine and len(again := order[sines < NEARLY_DEGENERATE]):
        result[again] = _separations(fields[:, again], centres[again], FINE * rungs[again], kind, refine=False)
    return result


@kernel
def _start_in_mode(found: Array, centres: Array, steps: Array, target: float, given: Array, sines: Array) -> None:
    """Give the two Floquet states of the branch nearest the `target`, and its turning. Note the lesser sin φ."""
    for i in range(len(steps)):
        even_sine = math.sqrt(found[2, i] * found[2, i] + found[4, i] * found[4, i] + found[6, i] * found[6, i])
        odd_sine = math.sqrt(found[3, i] * found[3, i] + found[5, i] * found[5, i] + found[7, i] * found[7, i])
        even, odd = math.atan2(even_sine, found[0, i]), math.atan2(odd_sine, found[1, i])
        nearest, splitting = 0, math.inf
        for branch in range(4):
            turns = (centres[i] + EVEN_SIGNS[branch] * even - ODD_SIGNS[branch] * odd - target) / (2 * math.pi)
            distance = 2 * math.pi * (turns - np.rint(turns))
            if abs(distance) < abs(splitting):
                nearest, splitting = branch, distance
        for spin in range(2):
            sign, sine = (ODD_SIGNS[nearest], odd_sine) if spin else (EVEN_SIGNS[nearest], even_sine)
            x, y, z = sign * found[2 + spin, i], sign * found[4 + spin, i], sign * found[6 + spin, i]
            # The spinor along the rotation's axis, in whichever of two forms does not cancel.
            long = sine + abs(z)
            quaternion, norm = (long, -y, x, 0.0) if z > 0 else (x, 0.0, long, y), math.sqrt(2 * sine * long + 1e-300)
            for part in range(4):
                given[2 * part + spin, i] = quaternion[part] / norm
        turn = 2 * (splitting - centres[i]) / steps[i]
        given[16, i], given[17, i] = math.cos(turn), math.sin(turn)
        sines[i] = even_sine if even_sine < odd_sine else odd_sine


@kernel
def _divide_means(found: Array, sines: Array, order: Array, result: Array) -> None:
    for i in range(len(order)):
        product = 2 * math.sqrt(found[8, i] * found[8, i] + found[9, i] * found[9, i])
        for dot in range(2):
            weight = found[10 + dot, i]
            share = 0.0 if weight <= NO_WEIGHT else product / weight if product < weight else 1.0
            result[order[i], dot] = math.nan if sines[i] < DEGENERATE else share
