"""Kernels that carry a state through a pulse.

A `table` has the rows below and a column for each of `times`. Between two columns every field is linear, and time
is counted by s from 0 to 1. `states` has a row (|11⟩, |00⟩, |10⟩, |01⟩) for each time; a kernel is given row `first`
and fills in those up to `last`.
"""

import math
from typing import TypeAlias

import numpy as np

from ..checks import Array
from ..kernels.compiler import inlined, kernel, routine

Vector: TypeAlias = tuple[float, float, float]
Line: TypeAlias = tuple[float, float]  # a value at s = 0, and its change up to s = 1

MU1, MU2, HOPPING, PAIRING, AMPLITUDE, RATIO, OMEGA, THETA, INTERACTION, ENERGY, COUPLING1, COUPLING2, PHASE = range(13)

LANES = 256  # steps whose rotations are found together, so that the loop fills the vector unit
STEPS_PER_RADIAN = 4.0
GAUSS = math.sqrt(0.15)
COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(8, -1, -1))
SINC = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(5, -1, -1))
ORDER = 18
REMAINDER = 1e-8  # the last terms of a step's Taylor series


@routine
def _largest(table: Array, row: int, i: int) -> float:
    return max(abs(table[row, i]), abs(table[row, i + 1]))


@routine
def _line(table: Array, row: int, i: int, scale: float) -> Line:
    return scale * table[row, i], scale * (table[row, i + 1] - table[row, i])


@kernel
def turning(times: Array, table: Array, probed: bool) -> Array:
    """For each interval, a bound in radians on how far the state turns, and the drive while it is on."""
    angles = np.empty(len(times) - 1)
    for i in range(len(angles)):
        drive = _largest(table, AMPLITUDE, i) * (1 + _largest(table, RATIO, i))
        rate = (_largest(table, MU1, i) + _largest(table, MU2, i) + _largest(table, INTERACTION, i) + drive) / 2
        rate += max(_largest(table, HOPPING, i), _largest(table, PAIRING, i))
        if probed:
            rate += _largest(table, ENERGY, i) / 2 + _largest(table, COUPLING1, i) + _largest(table, COUPLING2, i)
        length = times[i + 1] - times[i]
        angles[i] = rate * length
        if drive:
            angles[i] += 1.5 * (_largest(table, OMEGA, i) * length + abs(table[THETA, i + 1] - table[THETA, i]))
    return angles


@routine
def _cos(angle: float) -> float:
    """By the series of the half angle: library calls do not vectorise."""
    turns = angle * (0.5 / math.pi)
    square = (math.pi * (turns - np.floor(turns + 0.5))) ** 2
    half = 0.0
    for k in range(len(COSINE)):
        half = half * square + COSINE[k]
    return 2 * half * half - 1


@routine
def _field(s: float, bias: Line, amplitude: Line, ratio: Line, theta: Line, phase: Vector) -> float:
    angle = phase[0] + s * (phase[1] + s * phase[2])
    waves = _cos(angle) + (ratio[0] + s * ratio[1]) * _cos(angle + theta[0] + s * theta[1])
    return bias[0] + s * bias[1] + (amplitude[0] + s * amplitude[1]) * waves


@routine
def _magnus(c: float, slope: float, before: float, middle: float, after: float) -> Vector:
    """The sixth-order Magnus vector of a step of c σx + f σz, from f at three Gauss points. All are times the step.

    With moments a1, a2, a3 it is a1 + a3/12 + [C1 − 20 a1 − a3, a2 + C2]/240, where C1 = [a1, a2] and
    C2 = −[a1, 2 a3 + C1]/60 (Blanes, Casas and Ros, BIT 40, 434 (2000)). A commutator is twice the cross product.
    """
    tilt, bend = (after - before) * (0.5 / GAUSS), (after - 2 * middle + before) * (10 / 3)
    twist = 2 * (middle * slope - c * tilt)
    left = -20 * c, twist, -20 * middle - bend
    right = slope + middle * twist * (1 / 30), c * bend * (1 / 15), tilt - c * twist * (1 / 30)
    return (
        c + (left[1] * right[2] - left[2] * right[1]) * (1 / 120),
        (left[2] * right[0] - left[0] * right[2]) * (1 / 120),
        middle + bend * (1 / 12) + (left[0] * right[1] - left[1] * right[0]) * (1 / 120),
    )


@kernel
def carry_spin(times: Array, table: Array, angles: Array, odd: bool, states: Array, first: int, last: int) -> None:
    """Without a probe the parity is kept, and the state is one spin. Its overall phase is left out."""
    top, sign = (2, -1.0) if odd else (0, 1.0)
    up, down = states[first, top], states[first, top + 1]
    lanes = np.empty(4 * LANES)  # rows w, x, y, z of the rotations w − i(x σx + y σy + z σz)
    for i in range(first, last):
        steps = 4 + int(STEPS_PER_RADIAN * angles[i])  # the extra ones are for a sudden edge
        length, width = times[i + 1] - times[i], 1 / steps
        step = length * width
        coupling = _line(table, HOPPING if odd else PAIRING, i, step)
        one, two = _line(table, MU1, i, step / 2), _line(table, MU2, i, sign * step / 2)
        both = _line(table, INTERACTION, i, 0.0 if odd else step / 2)
        bias = one[0] + two[0] + both[0], one[1] + two[1] + both[1]
        amplitude, ratio = _line(table, AMPLITUDE, i, step / 2), _line(table, RATIO, i, sign)
        theta, omega = _line(table, THETA, i, 1.0), _line(table, OMEGA, i, length)
        phase = table[PHASE, i], omega[0], omega[1] / 2
        for done in range(0, steps, LANES):
            count = min(LANES, steps - done)
            for k in range((count + 3) // 4 * 4):
                s = (done + 0.5 + np.int32(k)) * width
                x, y, z = _magnus(
                    coupling[0] + s * coupling[1],
                    coupling[1] * width,
                    _field(s - GAUSS * width, bias, amplitude, ratio, theta, phase),
                    _field(s, bias, amplitude, ratio, theta, phase),
                    _field(s + GAUSS * width, bias, amplitude, ratio, theta, phase),
                )
                square, w, sinc = x * x + y * y + z * z, 0.0, 0.0  # the angle is below 1/4
                for n in range(len(SINC)):
                    w, sinc = w * square + COSINE[n + len(COSINE) - len(SINC)], sinc * square + SINC[n]
                lanes[k], lanes[LANES + k] = w, x * sinc
                lanes[2 * LANES + k], lanes[3 * LANES + k] = y * sinc, z * sinc
            for k in range(count):
                stay, flip = complex(lanes[k], -lanes[3 * LANES + k]), complex(lanes[2 * LANES + k], -lanes[LANES + k])
                up, down = stay * up - flip.conjugate() * down, flip * up + stay.conjugate() * down
        states[i + 1, top], states[i + 1, top + 1] = up, down


@routine
def _local(table: Array, row: int, i: int, s: float, width: float, scale: float) -> Line:
    """A field from s on, with time counted in `width`."""
    value, change = _line(table, row, i, scale)
    return value + s * change, width * change


@routine
def _expand_biases(table: Array, i: int, s: float, width: float, length: float, biases: Array) -> None:
    """Fill in the Taylor series of the σz field of the even and the odd spin."""
    unit = length * width
    omega, theta = _line(table, OMEGA, i, length), _local(table, THETA, i, s, width, 1.0)
    angle = table[PHASE, i] + s * (omega[0] + s * omega[1] / 2)
    speed, chirp = width * (omega[0] + s * omega[1]), width * width * omega[1]
    a, r = _local(table, AMPLITUDE, i, s, width, unit / 2), _local(table, RATIO, i, s, width, 1.0)
    if a[0] == 0 and a[1] == 0:  # Ω may then be too large for the step
        speed, chirp, theta = 0.0, 0.0, (0.0, 0.0)
    # Terms k, k − 1 and k − 2 of each gate's e^{iφ}, from (e^{iφ})′ = iφ′ e^{iφ}.
    one, one1 = complex(math.cos(angle), math.sin(angle)), 0j
    two, two1, two2 = complex(math.cos(angle + theta[0]), math.sin(angle + theta[0])), 0j, 0j
    for k in range(ORDER):
        first = a[0] * one.real + a[1] * one1.real
        second = a[0] * r[0] * two.real + (a[0] * r[1] + a[1] * r[0]) * two1.real + a[1] * r[1] * two2.real
        biases[k, 0], biases[k, 1] = first + second, first - second
        one, one1 = _turned(one, one1, speed, chirp, 1 / (k + 1)), one
        two, two1, two2 = _turned(two, two1, speed + theta[1], chirp, 1 / (k + 1)), two, two1
    mu1, mu2 = _local(table, MU1, i, s, width, unit / 2), _local(table, MU2, i, s, width, unit / 2)
    interaction = _local(table, INTERACTION, i, s, width, unit / 2)
    for k in range(2):
        biases[k, 0] += mu1[k] + mu2[k] + interaction[k]
        biases[k, 1] += mu1[k] - mu2[k]


@routine
def _turned(term: complex, before: complex, speed: float, chirp: float, scale: float) -> complex:
    return complex(
        -scale * (speed * term.imag + chirp * before.imag), scale * (speed * term.real + chirp * before.real)
    )


@inlined
def _plus(total: complex, factor: float, value: complex) -> complex:
    return complex(total.real + factor * value.real, total.imag + factor * value.imag)


@kernel
def carry_probed(times: Array, table: Array, angles: Array, odd: bool, states: Array, first: int, last: int) -> None:
    """With a probe, by Taylor series. The total parity, `odd` or not, fixes n0 in each of the dots' four states."""
    terms, biases = np.empty((ORDER + 1, 4), np.complex128), np.empty((ORDER, 2))
    for n in range(4):
        terms[0, n] = states[first, n]
    for i in range(first, last):
        length, width, s = times[i + 1] - times[i], 1 / (1 + angles[i]), 0.0
        unit = length * width
        while s < 1:
            _expand_biases(table, i, s, width, length, biases)
            pairing, hopping = _local(table, PAIRING, i, s, width, unit), _local(table, HOPPING, i, s, width, unit)
            v1, v2 = _local(table, COUPLING1, i, s, width, unit), _local(table, COUPLING2, i, s, width, unit)
            level = _local(table, ENERGY, i, s, width, unit / 2 if odd else -unit / 2)
            interaction = _local(table, INTERACTION, i, s, width, unit / 4)
            for k in range(ORDER):  # (k + 1) ψ_{k+1} = −i Σ_j H_j ψ_{k−j}
                full = empty = left = right = 0j
                for j in range(k, -1, -1):
                    row = np.uint64(k - j)
                    full, empty = _plus(full, biases[j, 0], terms[row, 0]), _plus(empty, -biases[j, 0], terms[row, 1])
                    left, right = _plus(left, biases[j, 1], terms[row, 2]), _plus(right, -biases[j, 1], terms[row, 3])
                for j in range(min(k + 1, 2)):
                    a, b, c, d = terms[k - j, 0], terms[k - j, 1], terms[k - j, 2], terms[k - j, 3]
                    centre = level[j] + interaction[j]  # of the even spin, and minus that of the odd one
                    full, empty = (
                        _plus(_plus(full, centre, a), pairing[j], b),
                        _plus(_plus(empty, centre, b), pairing[j], a),
                    )
                    left, right = (
                        _plus(_plus(left, -centre, c), hopping[j], d),
                        _plus(_plus(right, -centre, d), hopping[j], c),
                    )
                    if odd:  # |n0 n1 n2⟩ = |100⟩ joins |010⟩ and |001⟩
                        empty = _plus(_plus(empty, v1[j], c), v2[j], d)
                        left, right = _plus(left, v1[j], b), _plus(right, v2[j], b)
                    else:  # |011⟩ joins |110⟩ and |101⟩
                        full = _plus(_plus(full, -v2[j], c), v1[j], d)
                        left, right = _plus(left, -v2[j], a), _plus(right, v1[j], a)
                for n, total in enumerate((full, empty, left, right)):
                    terms[k + 1, n] = complex(total.imag * (1 / (k + 1)), -total.real * (1 / (k + 1)))

            # Go as far as the last two terms allow.
            tail = 1e-30
            for n in range(4):
                for k in range(ORDER - 1, ORDER + 1):
                    tail += abs(terms[k, n].real) + abs(terms[k, n].imag)
            reach = min(3.0, (REMAINDER / tail) ** (1 / ORDER))
            ahead = min(1.0, s + reach * width)
            reach, s = (ahead - s) / width, ahead
            for n in range(4):
                total = terms[ORDER, n]
                for k in range(ORDER - 1, -1, -1):
                    total = _plus(terms[k, n], reach, total)
                terms[0, n] = total
        for n in range(4):
            states[i + 1, n] = terms[0, n]
