"""Equal leads damp every state alike, so that the two parity sectors survive. The unit is Ω.

The Nambu space is then the even spin times the odd one, with (e1, e2, h2, h1) = (↑↑, ↑↓, ↓↑, ↓↓), and the charges
on the dots are Q = (σz_even ± σz_odd)/2. With g = (V − K + iγ/2)⁻¹ and the periodic Y_i of γY − i[K, Y] = γQ_i,

    G_ij = −2γ Im ⟨e_j| (δij − Y_i) g |e_j⟩

That is linear in g, so that each residue is a product of two Fourier components. Y acts on one spin at a time.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...checks import Array
from ...dots.harmonics import series
from ...kernels.compiler import inlined, kernel

TAIL = 1e-7  # the smallest harmonic kept; a residue holds it times another small one
BLOCK = 6000  # poles that stay in the processor's cache
FAINT = 1e-10  # the lowest peak kept, in e²/h


def equal_lead_resonances(terms: Array) -> Iterator[tuple[slice, Array, Array, Array]]:
    """For each part of `terms` (9, points): poles (points, n), residues (points, 2, 2, n), and where they hold.

    They do not where a sector is degenerate. Rows end in unused poles and residues, which are 0. Each part
    overwrites the last, since fresh memory costs as much as the arithmetic.
    """
    mu1, mu2, hopping, pairing, gamma, _, first = terms[:7]
    drives = first + np.outer([1, -1], terms[7] + 1j * terms[8])
    fields = np.array([[pairing, hopping], [mu1 + mu2, mu1 - mu2], abs(drives)])
    energies, starts, spinors, tilts, degenerate = series(fields, TAIL)
    energies, starts, states = _damped(fields.reshape(3, -1), np.r_[gamma, gamma], energies, starts, spinors, tilts)
    size = 4 * int(np.diff(starts).reshape(2, -1).sum(axis=0).max())
    gamma, twists = gamma.copy(), np.angle(drives[0]) - np.angle(drives[1])
    trusted, step = ~(degenerate[: len(gamma)] | degenerate[len(gamma) :]), min(len(gamma), 1 + BLOCK // size)
    poles, residues = np.empty((step, size), complex), np.empty((step, 4, size), complex)
    for start in range(0, len(gamma), step):
        count = min(step, len(gamma) - start)
        _residues(start, gamma, twists, energies, starts, states, poles[:count], residues[:count])
        part = slice(start, start + count)
        yield part, poles[:count], residues[:count].reshape(-1, 2, 2, size), trusted[part]


@inlined
def _size(z: complex) -> float:
    return abs(z.real) + abs(z.imag)


@inlined
def _times(x: float, z: complex) -> complex:
    return complex(x * z.real, x * z.imag)


@kernel
def _damped(
    fields: Array, gammas: Array, energies: Array, starts: Array, spinors: Array, tilts: Array
) -> tuple[Array, Array, Array]:
    """New `energies` and `starts`, and `states` (harmonic, 6): φ↑, Re and Im (Yφ)↑, and the same for ↓.

    Yφ solves (K − q + iγ) Yφ = iγ σz φ, which is tridiagonal in the harmonics. Its part along φ itself is ⟨⟨σz⟩⟩ φ,
    and is kept out, or a small γ would magnify the error of q. It may reach wherever φ or its partner does.
    """
    count = len(energies)
    margins, shifted, ends = np.empty((count, 2), np.int64), np.empty(count), np.empty(count + 1, np.int64)
    total = widest = 0
    for i in range(count):
        length = starts[i + 1] - starts[i]
        lean = round(2 * energies[i]) - (length - 1) if length > 1 else 0
        margins[i, 0], margins[i, 1] = max(0, -lean), length + abs(lean)
        total, widest = total + margins[i, 1], max(widest, margins[i, 1])
    states, work = np.empty((total, 6)), np.empty((widest, 5), np.complex128)
    ends[0] = 0
    for i in range(count):
        c, half, h, gamma = fields[0, i], fields[1, i] / 2, fields[2, i] / 4, gammas[i]
        below, width, rows = margins[i, 0], margins[i, 1], states[ends[i] :]
        g11 = g22 = g12 = up = down = 0j
        for n in range(width):
            source = starts[i] + n - below
            inside = starts[i] <= source < starts[i + 1]
            rows[n, 0], rows[n, 3] = (spinors[source, 0], spinors[source, 1]) if inside else (0.0, 0.0)
            level = complex(n - below - energies[i], gamma)
            m11, m22 = level + half - _times(h * h, g11), level - half - _times(h * h, g22)
            m12 = c + _times(h * h, g12)
            determinant = m11 * m22 - m12 * m12
            inverse = _times(1 / (determinant.real**2 + determinant.imag**2), determinant.conjugate())
            g11, g22, g12 = m22 * inverse, m11 * inverse, -m12 * inverse
            first = complex(0, gamma * (1 - tilts[i]) * rows[n, 0]) - _times(h, up)
            second = complex(0, -gamma * (1 + tilts[i]) * rows[n, 3]) + _times(h, down)
            up, down = g11 * first + g12 * second, g12 * first + g22 * second
            work[n, 0], work[n, 1], work[n, 2], work[n, 3], work[n, 4] = g11, g22, g12, up, down
        up = down = 0j
        low, high = width, 0
        for n in range(width - 1, -1, -1):
            first, second = _times(h, up), _times(-h, down)
            up = work[n, 3] - work[n, 0] * first - work[n, 2] * second
            down = work[n, 4] - work[n, 2] * first - work[n, 1] * second
            rows[n, 1], rows[n, 2] = up.real + tilts[i] * rows[n, 0], up.imag
            rows[n, 4], rows[n, 5] = down.real + tilts[i] * rows[n, 3], down.imag
            if rows[n, 0] != 0 or rows[n, 3] != 0 or _size(up) + _size(down) > TAIL:
                low, high = n, max(high, n + 1)
        for n in range((high - low) * (low > 0)):
            for k in range(6):
                rows[n, k] = rows[low + n, k]
        shifted[i], ends[i + 1] = energies[i] + below - low, ends[i] + max(0, high - low)
    return shifted, ends, states


@kernel
def _convolve(even: Array, odd: Array, twist: float, factors: Array, sums: Array) -> None:
    """sums[even spin, part, 4 n + 2 (odd state) + odd spin], for the lower even state. Its drive leads by `twist`.

    The parts are Re and Im of the product state, of the same with Y on the even spin, and with Y on the odd one.
    """
    lanes = 4 * len(odd)
    for n in range(len(odd)):
        for part in range(3):  # the partner of (up, down) e^{inτ} is (−down*, up*) e^{−inτ}
            sign, mirrored = -1.0 if part == 2 else 1.0, lanes - 4 - 4 * n
            factors[part, 4 * n], factors[part, 4 * n + 1] = odd[n, part], odd[n, 3 + part]
            flip = sign if part == 0 else -sign  # and Y, like σz, changes its sign under that map
            factors[part, mirrored + 2], factors[part, mirrored + 3] = -flip * odd[n, 3 + part], flip * odd[n, part]
    for spin in range(2):
        for part in range(6):
            for k in range(lanes + 4 * len(even) - 4):
                sums[spin, part, k] = 0.0
        turn, wave = complex(math.cos(twist), math.sin(twist)), 1 + 0j
        for m in range(len(even)):
            plain = _times(even[m, 3 * spin], wave)
            damped = complex(even[m, 3 * spin + 1], even[m, 3 * spin + 2]) * wave
            wave *= turn
            for k in range(lanes):
                at, x, y_re, y_im = np.uint64(4 * m + k), factors[0, k], factors[1, k], factors[2, k]
                sums[spin, 0, at] += plain.real * x
                sums[spin, 1, at] += plain.imag * x
                sums[spin, 2, at] += damped.real * x
                sums[spin, 3, at] += damped.imag * x
                sums[spin, 4, at] += plain.real * y_re - plain.imag * y_im
                sums[spin, 5, at] += plain.real * y_im + plain.imag * y_re


@inlined
def _overlaps(sums: Array, spin: int, at: int) -> tuple[float, complex, complex]:
    """With u one Fourier component of a product state: u* u, u* Y_1 u and u* Y_2 u."""
    plain = complex(sums[spin, 0, at], -sums[spin, 1, at])
    even, odd = complex(sums[spin, 2, at], sums[spin, 3, at]), complex(sums[spin, 4, at], sums[spin, 5, at])
    return plain.real**2 + plain.imag**2, _times(0.5, plain * (even + odd)), _times(0.5, plain * (even - odd))


@kernel
def _residues(
    start: int,
    gammas: Array,
    twists: Array,
    energies: Array,
    starts: Array,
    states: Array,
    poles: Array,
    residues: Array,
) -> None:
    """Fill `poles` and `residues`, for as many points as they hold from `start` on."""
    count, size = len(gammas), poles.shape[1]
    factors, sums = np.empty((3, size)), np.empty((2, 6, size))
    for row in range(len(poles)):
        i = start + row
        even, odd = states[starts[i] : starts[i + 1]], states[starts[count + i] : starts[count + i + 1]]
        _convolve(even, odd, twists[i], factors, sums)
        gamma, kept = gammas[i], 0
        for state in range(2):
            energy = energies[i] + (len(odd) - 1 - energies[count + i] if state else energies[count + i])
            for n in range(len(even) + len(odd) - 1):
                # The holes of a state are the electrons of its partner, whose pole is the mirror image.
                for spin in range(2):
                    first, y11, y21 = _overlaps(sums, spin, 4 * n + 2 * state + spin)
                    second, y12, y22 = _overlaps(sums, spin, 4 * n + 2 * state + 1 - spin)
                    if 4 * (first + second + _size(y11) + _size(y21) + _size(y12) + _size(y22)) < FAINT:
                        continue
                    sign = 1 - 2 * spin
                    poles[row, kept] = complex(sign * (energy - n), -gamma / 2)
                    for element, weight, y in ((0, first, y11), (1, 0.0, y12), (2, 0.0, y21), (3, second, y22)):
                        residues[row, element, kept] = complex(2 * gamma * y.imag, 2 * gamma * (weight - sign * y.real))
                    kept += 1
        for p in range(kept, size):
            poles[row, p] = 0
            for element in range(4):
                residues[row, element, p] = 0
