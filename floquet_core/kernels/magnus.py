"""Kernels for one driven spin, H = c σx + (b + a cos τ) σz / 2, in units of Ω and with τ = Ωt.

A propagator w − i(x σx + y σy + z σz) is held as the quaternion (w, x, y, z). A step is the
Magnus series to eighth order, written out for this Hamiltonian in the Legendre moments of its field.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from ..checks import Array
from .compiler import inlined, kernel

Quaternion: TypeAlias = tuple[float, float, float, float]
Moments: TypeAlias = tuple[float, float, float, float]

LANES = 64  # points that step together, so that the innermost loop fills the vector unit
COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(6, -1, -1))
SINC = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(6, -1, -1))
ARCTANGENT = tuple((-1) ** k / (2 * k + 1) for k in range(10, -1, -1))
RUNG_BITS = 20  # dropping these bits of a float32 leaves 8 step counts per octave


def steps_needed(coupling: Any, bias: Any, drive: Any) -> Any:
    """Steps per half period that keep the error of φ below 4e-9. The weights are fitted to the worst cases."""
    return 3 + 6.8 * abs(coupling) + 2.6 * abs(bias) + 3.2 * abs(drive)


_steps_needed = inlined(steps_needed)


@inlined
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


@inlined
def _advance(u: Quaternion, c: float, moments: Moments) -> Quaternion:
    """One step after `u`. The coupling and the moments of the σz field are times the step."""
    f, p, q, r = moments
    c2, f2, p2, fq = c * c, f * f, p * p, f * q
    n = c2 + f2
    even = 1 / 15 + 2 / 315 * n
    x = c * (1 + fq * even - p2 * (even + 2 / 945 * c2) + 1 / 105 * (p * r - q * q))
    y = c * (p * (1 / 3 + n * (1 / 45 + 2 / 945 * n) + 2 / 105 * fq - 1 / 105 * p2) - 1 / 105 * n * r)
    z = f - c2 * (q * even + 2 / 945 * f * p2)
    # The cosine and sinc of the angle by their series: it is below 0.61, and library calls do not vectorise.
    s = x * x + y * y + z * z
    w, sinc = COSINE[0], SINC[0]
    for k in range(1, len(COSINE)):
        w, sinc = w * s + COSINE[k], sinc * s + SINC[k]
    x, y, z = x * sinc, y * sinc, z * sinc
    return (
        w * u[0] - x * u[1] - y * u[2] - z * u[3],
        w * u[1] + x * u[0] + y * u[3] - z * u[2],
        w * u[2] + y * u[0] + z * u[1] - x * u[3],
        w * u[3] + z * u[0] + x * u[2] - y * u[1],
    )


@inlined
def _half_period(lanes: Array, steps: int) -> None:
    """Propagate all lanes. One flat buffer of rows w, x, y, z, c, b/2, a/2 shows LLVM that none overlap."""
    step = math.pi / steps
    weights = _moment_weights(step)
    cos = sin = 0.0
    turn_cos, turn_sin = math.cos(step), math.sin(step)
    for i in range(4 * LANES):
        lanes[i] = i < LANES
    for k in range(steps):
        if k % 64 == 0:  # turning (cos, sin) by one step is cheap, but its rounding adds up
            cos, sin = math.cos((k + 0.5) * step), math.sin((k + 0.5) * step)
        m0, m1, m2, m3 = weights[0] * cos, weights[1] * sin, weights[2] * cos, weights[3] * sin
        for i in range(LANES):
            u = lanes[i], lanes[LANES + i], lanes[2 * LANES + i], lanes[3 * LANES + i]
            c, b, a = lanes[4 * LANES + i], lanes[5 * LANES + i], lanes[6 * LANES + i]
            u = _advance(u, c, (b + a * m0, a * m1, a * m2, a * m3))
            lanes[i], lanes[LANES + i], lanes[2 * LANES + i], lanes[3 * LANES + i] = u
        cos, sin = cos * turn_cos - sin * turn_sin, sin * turn_cos + cos * turn_sin


@inlined
def _phase(u: Quaternion) -> float:
    """φ = 2 atan2(√(x² + z²), √(w² + y²)) from U(T/2); arccos of the trace would lose half the digits at 0 and π."""
    sin2, cos2 = u[1] * u[1] + u[3] * u[3], u[0] * u[0] + u[2] * u[2]
    sin, cos = math.sqrt(sin2), math.sqrt(cos2)
    for _ in range(3):  # halve the angle until a short series will do
        cos += math.sqrt(sin2 + cos * cos)
    tangent = sin / cos
    series = 0.0
    for k in range(len(ARCTANGENT)):
        series = series * (tangent * tangent) + ARCTANGENT[k]
    return min(math.pi, 16 * tangent * series)


@inlined
def _norm(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inlined
def _counting_sort(keys: Array) -> Array:
    starts = np.zeros(2048, np.uint32)
    for key in keys:
        starts[key + 1] += 1
    for rung in range(1, len(starts)):
        starts[rung] += starts[rung - 1]
    order = np.empty(len(keys), np.uint32)
    for i in range(len(keys)):
        order[starts[keys[i]]] = i
        starts[keys[i]] += 1
    return order


@kernel
def floquet_phases(coupling: Array, bias: Array, drive: Array, fineness: float, phases: Array) -> None:
    """Fill in φ in [0, π], where e^{±iφ} are the eigenvalues of the propagator over a period.

    Points are grouped by step count, rounded up to a ladder. A result therefore does not depend on
    the other points of the call, and scattered points cost no more than a grid.
    """
    count = len(coupling)
    ladder = np.empty(count, np.float32)
    rungs = ladder.view(np.uint32)
    for i in range(count):
        ladder[i] = fineness * _steps_needed(coupling[i], bias[i], drive[i])
    keys = np.empty(count, np.uint32)
    for i in range(count):
        keys[i] = (rungs[i] >> RUNG_BITS) + 1
        rungs[i] = keys[i] << RUNG_BITS
    order = _counting_sort(keys)

    lanes = np.zeros(7 * LANES)
    start = 0
    while start < count:
        first = order[start]
        steps = math.ceil(ladder[first])
        step = math.pi / steps
        used = 0
        while used < LANES and start + used < count and keys[order[start + used]] == keys[first]:
            point = order[start + used]
            lanes[4 * LANES + used] = step * coupling[point]
            lanes[5 * LANES + used] = step * bias[point] / 2
            lanes[6 * LANES + used] = step * drive[point] / 2
            used += 1
        _half_period(lanes, steps)
        for i in range(LANES):
            lanes[i] = _phase((lanes[i], lanes[LANES + i], lanes[2 * LANES + i], lanes[3 * LANES + i]))
        for i in range(used):
            phases[order[start + i]] = lanes[i]
        start += used


@kernel
def propagate_pairs(fields: Array, steps: Array, rates: Array, spins: Array, means: Array) -> None:
    """Carry the quaternions `spins`, (4, 2, points), of an even and an odd spin over a period, in place.

    `fields` is (4, 2, points): the coupling, the bias, and the two parts of the drive Re((re + i im) e^{iτ}).
    With (p, q) and (r, s) the first columns of the two quaternions and ν the `rates`, `means` gets four rows:
    both parts of ⟨p q r* s* e^{iντ}⟩, then ⟨|q r|² + |p s|²⟩ and ⟨|q s|² + |p r|²⟩.
    Neighbours with equal `steps` go together.
    """
    half = LANES // 2
    lanes = np.zeros(10 * LANES)  # rows w, x, y, z, c, b/2, re/2, im/2, and the cosine and sine of ν step
    sums = np.zeros(6 * half)  # the rows of `means`, and both parts of e^{iντ}
    start = 0
    while start < len(steps):
        used = 1
        while used < half and start + used < len(steps) and steps[start + used] == steps[start]:
            used += 1
        step = 2 * math.pi / steps[start]
        for i in range(used):
            for row in range(4):
                for spin in range(2):
                    lane = row * LANES + spin * half + i
                    lanes[lane] = spins[row, spin, start + i]
                    lanes[4 * LANES + lane] = fields[row, spin, start + i] * (step / 2 if row else step)
            turn = rates[start + i] * step
            lanes[8 * LANES + i], lanes[9 * LANES + i] = math.cos(turn), math.sin(turn)
        for i in range(6 * half):
            sums[i] = i // half == 4
        weights = _moment_weights(step)
        for k in range(steps[start]):
            for i in range(half):
                j = half + i
                p, q = complex(lanes[i], -lanes[3 * LANES + i]), complex(lanes[2 * LANES + i], -lanes[LANES + i])
                r, s = complex(lanes[j], lanes[3 * LANES + j]), complex(lanes[2 * LANES + j], lanes[LANES + j])
                wave = complex(sums[4 * half + i], sums[5 * half + i])
                product = (p * q) * (r * s) * wave
                wave *= complex(lanes[8 * LANES + i], lanes[9 * LANES + i])
                p2, q2, r2, s2 = _norm(p), _norm(q), _norm(r), _norm(s)
                sums[i] += product.real
                sums[half + i] += product.imag
                sums[2 * half + i] += q2 * r2 + p2 * s2
                sums[3 * half + i] += q2 * s2 + p2 * r2
                sums[4 * half + i], sums[5 * half + i] = wave.real, wave.imag
            cos, sin = math.cos((k + 0.5) * step), math.sin((k + 0.5) * step)
            for i in range(LANES):
                u = lanes[i], lanes[LANES + i], lanes[2 * LANES + i], lanes[3 * LANES + i]
                c, b, re, im = lanes[4 * LANES + i], lanes[5 * LANES + i], lanes[6 * LANES + i], lanes[7 * LANES + i]
                even, odd = re * cos - im * sin, re * sin + im * cos
                u = _advance(u, c, (b + weights[0] * even, weights[1] * odd, weights[2] * even, weights[3] * odd))
                lanes[i], lanes[LANES + i], lanes[2 * LANES + i], lanes[3 * LANES + i] = u
        for i in range(used):
            for row in range(4):
                means[row, start + i] = sums[row * half + i] / steps[start]
                for spin in range(2):
                    spins[row, spin, start + i] = lanes[row * LANES + spin * half + i]
        start += used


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
