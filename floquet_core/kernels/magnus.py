"""Kernels for one driven spin, H = c σx + (b + a cos τ) σz / 2, in units of Ω and with τ = Ωt.

A propagator w − i(x σx + y σy + z σz) is held as the quaternion (w, x, y, z). A step is the
Magnus series to eighth order, written out for this Hamiltonian in the Legendre moments of its field.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from ..checks import Array
from .compiler import kernel, routine
from .lanes import WIDTH, Four, Lanes, Pair, load, load4, spread, sqrt, store, store4, times

Quaternion: TypeAlias = Four
Moments: TypeAlias = Four

BLOCK = 64  # points that share the sines and cosines of their steps
COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(6, -1, -1))
SINC = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(6, -1, -1))
RUNG_BITS = 20  # dropping these bits of a float32 leaves 8 step counts per octave
RUNGS = 2 ** (31 - RUNG_BITS)


def steps_needed(coupling: Any, bias: Any, drive: Any) -> Any:
    """Steps per half period that keep the error of φ below 4e-9. The weights are fitted to the worst cases."""
    return 3 + 6.8 * abs(coupling) + 2.6 * abs(bias) + 3.2 * abs(drive)


_steps_needed = routine(steps_needed)


@routine
def _moment_weights(step: float) -> Moments:
    """(2n + 1) j_n(step/2), signed: times cos τ, sin τ, cos τ, sin τ at mid-step, they are the moments of cos τ."""
    x = step / 2
    s = x * x
    return (
        math.sin(x) / x,
        -x * (1 - s / 10 * (1 - s / 28 * (1 - s / 54 * (1 - s / 88)))),
        -s / 3 * (1 - s / 14 * (1 - s / 36 * (1 - s / 66))),
        x * s / 15 * (1 - s / 18 * (1 - s / 44)),
    )


@routine
def _advance(u: Quaternion, c: Lanes, moments: Moments) -> Quaternion:
    """One step after `u`. The coupling and the moments of the σz field are times the step."""
    f, p, q, r = moments
    c2, f2, p2, fq = c * c, f * f, p * p, f * q
    n = c2 + f2
    even = 1 / 15 + 2 / 315 * n
    x = c * (1.0 + fq * even - p2 * (even + 2 / 945 * c2) + 1 / 105 * (p * r - q * q))
    y = c * (p * (1 / 3 + n * (1 / 45 + 2 / 945 * n) + 2 / 105 * fq - 1 / 105 * p2) - 1 / 105 * n * r)
    z = f - c2 * (q * even + 2 / 945 * f * p2)
    # The cosine and sinc of the angle by their series: it is below 0.61, and library calls do not vectorise.
    s = x * x + y * y + z * z
    w, sinc = s * COSINE[0] + COSINE[1], s * SINC[0] + SINC[1]
    for k in range(2, len(COSINE)):
        w, sinc = w * s + COSINE[k], sinc * s + SINC[k]
    x, y, z = x * sinc, y * sinc, z * sinc
    return (
        w * u[0] - x * u[1] - y * u[2] - z * u[3],
        w * u[1] + x * u[0] + y * u[3] - z * u[2],
        w * u[2] + y * u[0] + z * u[1] - x * u[3],
        w * u[3] + z * u[0] + x * u[2] - y * u[1],
    )


def floquet_phases(coupling: Array, bias: Array, drive: Array, fineness: float, phases: Array) -> None:
    """Fill in φ in [0, π], where e^{±iφ} are the eigenvalues of the propagator over a period.

    Points are grouped by step count, rounded up to a ladder. A result therefore does not depend on
    the other points of the call, and scattered points cost no more than a grid.
    """
    # Kernels that allocate nothing compile much faster, and the first map waits for this one.
    ladder, order = np.empty(len(phases), np.float32), np.empty(len(phases), np.uint32)
    rungs, starts = ladder.view(np.uint32), np.zeros(RUNGS + 1, np.uint32)
    _phases(coupling, bias, drive, fineness, phases, ladder, rungs, starts, order, np.zeros(8 * BLOCK))


@kernel
def _phases(
    coupling: Array,
    bias: Array,
    drive: Array,
    fineness: float,
    phases: Array,
    ladder: Array,
    rungs: Array,
    starts: Array,
    order: Array,
    table: Array,
) -> None:
    """`ladder` and `rungs` are the same memory. The `table` has the rows w, x, y, z, c, b/2, a/2."""
    count = len(phases)
    for i in range(count):
        ladder[i] = fineness * _steps_needed(coupling[i], bias[i], drive[i])
    for i in range(count):  # a counting sort
        rung = (rungs[i] >> RUNG_BITS) + 1
        rungs[i] = rung << RUNG_BITS
        starts[rung + 1] += 1
    for rung in range(RUNGS):
        starts[rung + 1] += starts[rung]
    for i in range(count):
        rung = rungs[i] >> RUNG_BITS
        order[starts[rung]] = i
        starts[rung] += 1

    start = 0
    while start < count:
        used = starts[rungs[order[start]] >> RUNG_BITS] - start
        used = used if used < BLOCK else BLOCK
        steps = math.ceil(ladder[order[start]])
        step = math.pi / steps
        for i in range(used):
            point = order[start + i]
            table[4 * BLOCK + i] = step * coupling[point]
            table[5 * BLOCK + i] = step * bias[point] / 2
            table[6 * BLOCK + i] = step * drive[point] / 2
        for i in range(0, used, WIDTH):
            store4(table, i, BLOCK, (spread(1.0), spread(0.0), spread(0.0), spread(0.0)))
        w0, w1, w2, w3 = _moment_weights(step)
        cos = sin = 0.0
        turn_cos, turn_sin = math.cos(step), math.sin(step)
        for k in range(steps):
            if k & 63 == 0:  # turning (cos, sin) by one step is cheap, but its rounding adds up
                cos, sin = math.cos((k + 0.5) * step), math.sin((k + 0.5) * step)
            m0, m1, m2, m3 = w0 * cos, w1 * sin, w2 * cos, w3 * sin
            # LLVM chooses this loop's width: without AVX-512, eight lanes would not fit the registers.
            for i in range(-(-used // WIDTH) * WIDTH):
                u = table[i], table[BLOCK + i], table[2 * BLOCK + i], table[3 * BLOCK + i]
                c, b, a = table[4 * BLOCK + i], table[5 * BLOCK + i], table[6 * BLOCK + i]
                u = _advance(u, c, (b + a * m0, a * m1, a * m2, a * m3))
                table[i], table[BLOCK + i], table[2 * BLOCK + i], table[3 * BLOCK + i] = u
            cos, sin = cos * turn_cos - sin * turn_sin, sin * turn_cos + cos * turn_sin
        for i in range(0, used, WIDTH):
            store(table, i, _phase(load4(table, i, BLOCK)))
        for i in range(used):
            phases[order[start + i]] = table[i] if table[i] < math.pi else math.pi
        start += used


@routine
def _phase(u: Quaternion) -> Lanes:
    """φ = 2 atan2(√(x² + z²), √(w² + y²)) from U(T/2); arccos of the trace would lose half the digits at 0 and π."""
    w, x, y, z = u
    sin2, cos = x * x + z * z, sqrt(w * w + y * y)
    for _ in range(3):  # halve the angle until a short series will do
        cos += sqrt(sin2 + cos * cos)
    tangent = sqrt(sin2) / cos
    series = spread(0.0)
    for k in range(11):
        series = 1 / (21 - 2 * k) - tangent * tangent * series
    return 16.0 * tangent * series


@kernel
def propagate_pairs(given: Array, steps: Array, found: Array) -> None:
    """Fill in the quaternions of an even and an odd spin after a period, and four means over it.

    A column is a point, and both tables have WIDTH spare ones. The first eight rows of each are w, x, y and z, for
    the even and then the odd spin. In the same way `given` goes on with the coupling, the bias and the two parts of
    the drive Re((re + i im) e^{iτ}), and it ends with both parts of e^{iντ} after one step.

    With (p, q) and (r, s) the first columns of the two quaternions, `found` ends with both parts of
    ⟨p q r* s* e^{iντ}⟩, then ⟨|q r|² + |p s|²⟩ and ⟨|q s|² + |p r|²⟩.
    Neighbours with equal `steps` go together; a lane that needs another count is overwritten by the next round.
    """
    row, start = given.shape[1], 0
    while start < len(steps):
        count = steps[start]
        step = 2 * math.pi / count
        w0, w1, w2, w3 = _moment_weights(step)
        for spin in range(start, start + 2 * row, row):
            store4(found, spin, 2 * row, load4(given, spin, 2 * row))
        real = imag = first = second = spread(0.0)
        wave, turn = (spread(1.0), real), (load(given, 16 * row + start), load(given, 17 * row + start))
        time, tick = (math.cos(step / 2), math.sin(step / 2)), (math.cos(step), math.sin(step))
        for _ in range(count):
            pq, p2, q2 = _column(load4(found, start, 2 * row))
            rs, r2, s2 = _column(load4(found, start + row, 2 * row))
            product = times(times(pq, (rs[0], 0.0 - rs[1])), wave)
            real, imag = real + product[0], imag + product[1]
            first, second = first + q2 * r2 + p2 * s2, second + q2 * s2 + p2 * r2
            for spin in range(start, start + 2 * row, row):
                c, b, re, im = load4(given, 8 * row + spin, 2 * row)
                even, odd = times((re, im), (spread(time[0] * step / 2), spread(time[1] * step / 2)))
                moments = b * (step / 2) + w0 * even, w1 * odd, w2 * even, w3 * odd
                store4(found, spin, 2 * row, _advance(load4(found, spin, 2 * row), c * step, moments))
            wave = times(wave, turn)
            time = time[0] * tick[0] - time[1] * tick[1], time[1] * tick[0] + time[0] * tick[1]
        share = 1 / count
        store4(found, 8 * row + start, row, (share * real, share * imag, share * first, share * second))
        end = start + WIDTH
        while start < end and start < len(steps) and steps[start] == count:
            start += 1


@routine
def _column(u: Quaternion) -> tuple[Pair, Lanes, Lanes]:
    """p q, |p|² and |q|² of the first column, p = w − iz and q = y − ix."""
    w, x, y, z = u
    return (w * y - z * x, 0.0 - w * x - z * y), w * w + z * z, x * x + y * y


@kernel
def floquet_populations(coupling: float, bias: float, drive: complex, up: Array, down: Array) -> float:
    """Fill in the populations, at even times over a period, of the state with eigenvalue e^{−iφ}; return sin φ.

    The drive is Re(drive e^{iτ}). There is one step for each sample.
    """
    steps = len(up)
    step = 2 * math.pi / steps
    weights = _moment_weights(step)
    history = np.empty((steps, 4))
    u = (1.0, 0.0, 0.0, 0.0)
    for k in range(steps):
        history[k, 0], history[k, 1], history[k, 2], history[k, 3] = u
        wave = step / 2 * drive * complex(math.cos((k + 0.5) * step), math.sin((k + 0.5) * step))
        cos, sin = wave.real, wave.imag
        moments = step * bias / 2 + weights[0] * cos, weights[1] * sin, weights[2] * cos, weights[3] * sin
        u = _advance(u, step * coupling, moments)

    # The spinor along the axis of the whole rotation, in whichever of its two forms does not cancel.
    _, x, y, z = u
    sin_phi = math.sqrt(x * x + y * y + z * z)
    top, bottom = (complex(sin_phi + z), complex(x, y)) if z > 0 else (complex(x, -y), complex(sin_phi - z))
    norm = abs(top) ** 2 + abs(bottom) ** 2
    for k in range(steps):
        w, x, y, z = history[k, 0], history[k, 1], history[k, 2], history[k, 3]
        upper = complex(w, -z) * top + complex(-y, -x) * bottom
        lower = complex(y, -x) * top + complex(w, z) * bottom
        up[k], down[k] = (upper.real**2 + upper.imag**2) / norm, (lower.real**2 + lower.imag**2) / norm
    return sin_phi
