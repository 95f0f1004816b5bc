"""Kernels for the Fourier series of one driven spin's Floquet state, in units of Ω and with τ = Ωt.

For H = c σx + (b + a cos τ) σz / 2, a state e^{−iqτ} Σ x_n e^{inτ} has real spinors x_n, which obey

    (c σx + b σz/2 + n − q) x_n + (a/4) σz (x_{n−1} + x_{n+1}) = 0

Continued fractions solve this from both ends, so a sideband of 1e-100 is as accurate as the largest.
"""

import math

import numpy as np

from ..checks import Array
from .compiler import kernel, routine

UNDRIVEN = 1e-14  # a drive below this is the rounding error of 1 ± e^{iθ}


@routine
def _reach(c: float, b: float, a: float, tail: float) -> int:
    """The harmonics on each side: the largest energy, and then until the amplitudes are below `tail`."""
    if a < UNDRIVEN:
        return 0
    margin, size = 0, 1.0
    while size > tail:
        margin += 1
        size *= a / (a + 4 * margin)
    return int(math.sqrt(c * c + (abs(b) + a) ** 2 / 4)) + margin + 1


@routine
def _fold_in(block: tuple[float, float, float], h2: float, ends: Array, source: int, target: int) -> None:
    """G = (block − h² σz G' σz)⁻¹, as (G11, G22, G12, det G). Carrying det G keeps a near-singular step accurate."""
    up, down, c = block
    g11, g22, g12 = h2 * ends[source, 0], h2 * ends[source, 1], h2 * ends[source, 2]
    determinant = up * down - c * c - (down * g11 + up * g22 + 2 * c * g12) + h2 * h2 * ends[source, 3]
    inverse = 1 / (determinant if determinant else 1e-30)
    ends[target, 0], ends[target, 1] = (down - g22) * inverse, (up - g11) * inverse
    ends[target, 2], ends[target, 3] = -(c + g12) * inverse, inverse


@routine
def _solve(c: float, up: float, down: float, h: float, width: int, ends: Array, x: Array) -> None:
    """Fill in `width` rows of x, not normalised. Row n has the block [[up + n, c], [c, down + n]]."""
    h2, top = h * h, width + 1  # ends[n] stands for the rows below n, and ends[top + n] for those above
    for k in range(4):
        ends[0, k] = ends[top + width - 1, k] = 0.0
    for n in range(width - 1):
        m = width - 1 - n
        _fold_in((up + n, down + n, c), h2, ends, n, n + 1)
        _fold_in((up + m, down + m, c), h2, ends, top + m, top + m - 1)

    # The two fractions meet where the state is largest, which is where the whole block is nearest to singular.
    best, centre, first, second = math.inf, 0, 1.0, 0.0
    for n in range(width):
        m11, m22 = up + n - h2 * (ends[n, 0] + ends[top + n, 0]), down + n - h2 * (ends[n, 1] + ends[top + n, 1])
        m12 = c + h2 * (ends[n, 2] + ends[top + n, 2])
        smallest = (abs(m11 * m22 - m12 * m12) + 1e-15 * m12 * m12) / abs(m11 + m22)
        if smallest < best:
            best, centre = smallest, n
            first, second = (m22, -m12) if abs(m22) > abs(m11) else (-m12, m11)
    size = abs(first) + abs(second)
    x[centre, 0], x[centre, 1] = first / size, second / size
    for step, count, offset in ((1, width - 1 - centre, top), (-1, centre, 0)):
        n, p, q = centre, first / size, second / size
        for _ in range(count):
            row = offset + n
            p, q = h * (ends[row, 2] * q - ends[row, 0] * p), h * (ends[row, 1] * q - ends[row, 2] * p)
            n += step
            x[n, 0], x[n, 1] = p, q


@kernel
def lower_states(
    coupling: Array, bias: Array, drive: Array, phases: Array, tail: float
) -> tuple[Array, Array, Array, Array]:
    """Each spin's Floquet state of lower mean energy, given its φ: `energies`, `starts`, `spinors` and ⟨⟨σz⟩⟩.

    State i is e^{−i energies[i] τ} Σ_m spinors[starts[i] + m] e^{imτ}, without the harmonics below `tail`
    at either end. Its partner has −energies[i], and (−down, up) e^{−imτ} for each (up, down) e^{imτ}.
    """
    count = len(coupling)
    reaches = np.empty(count, np.int64)
    total = widest = 0
    for i in range(count):
        reaches[i] = _reach(coupling[i], bias[i], drive[i], tail)
        total, widest = total + 2 * reaches[i] + 1, max(widest, 2 * reaches[i] + 1)
    energies, tilts, spinors = np.empty(count), np.empty(count), np.empty((total, 2))
    starts = np.empty(count + 1, np.int64)
    ends, x = np.empty((2 * widest + 1, 4)), np.empty((widest, 2))
    starts[0] = 0
    for i in range(count):
        c, half, reach = coupling[i], bias[i] / 2, reaches[i]
        width = 2 * reach + 1
        if reach == 0:
            q = -math.hypot(c, half)
            size = abs(half) - q
            small = -c / size if size else 0.0
            x[0, 0], x[0, 1] = (small, 1.0) if half > 0 else (1.0, small)
        else:
            # Without a coupling the state is |up⟩ even where φ is 0 or π, so |down⟩ is moved out of its way.
            q = phases[i] / (2 * math.pi) if c else half
            _solve(c, half - q - reach, -half - q - reach if c else drive[i] + 1, drive[i] / 4, width, ends, x)

        norm = tilt = moment = 0.0
        for n in range(width):
            up, down = x[n, 0] * x[n, 0], x[n, 1] * x[n, 1]
            norm, tilt, moment = norm + (up + down), tilt + (up - down), moment + (n - reach) * (up + down)
        scale = 1 / math.sqrt(norm)
        low, high = 0, width - 1
        while low < high and (abs(x[low, 0]) + abs(x[low, 1])) * scale < tail:
            low += 1
        while low < high and (abs(x[high, 0]) + abs(x[high, 1])) * scale < tail:
            high -= 1
        start = starts[i]
        starts[i + 1] = start + high - low + 1
        if q * norm <= moment:  # ⟨⟨H⟩⟩ = q − ⟨n⟩ is negative
            energies[i], tilts[i] = q - (low - reach), tilt / norm
            for m in range(high - low + 1):
                spinors[start + m, 0], spinors[start + m, 1] = scale * x[low + m, 0], scale * x[low + m, 1]
        else:
            energies[i], tilts[i] = (high - reach) - q, -tilt / norm
            for m in range(high - low + 1):
                spinors[start + m, 0], spinors[start + m, 1] = -scale * x[high - m, 1], scale * x[high - m, 0]
    return energies, starts, spinors, tilts


@kernel
def flip_weights(energies: Array, starts: Array, spinors: Array) -> tuple[Array, Array]:
    """|⟨partner|σz/2|state⟩_k|² from index 2 starts[i] on, where the flip takes k − 2 energies[i]; and −∂²q/∂b².

    The latter is second-order perturbation theory: 2 Σ_k weight_k / (k − 2 energies[i]).
    """
    weights, curvatures = np.zeros(2 * starts[-1]), np.zeros(len(energies))
    for i in range(len(energies)):
        start, length = starts[i], starts[i + 1] - starts[i]
        for k in range(2 * length - 1):
            element = 0.0
            for m in range(max(0, k - length + 1), min(k + 1, length)):
                element += spinors[np.uint64(start + m), 0] * spinors[np.uint64(start + k - m), 1]
            weights[2 * start + k] = element * element
            if element:
                curvatures[i] += 2 * element * element / (k - 2 * energies[i])
    return weights, curvatures
