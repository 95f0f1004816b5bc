"""The sum over poles at each bias. A temperature changes only the shape of each term."""

import math

import numpy as np

from ...checks import Array
from ...kernels.compiler import inlined, kernel

COLD = 1e-17  # a temperature that is far below the least width
NEGLIGIBLE = 1e-10  # of the highest peak of the same element
MANY = 12  # biases
VISIBLE = 1e-4
ROUNDING = 1e-15  # of the highest peak of any element
PEAK_TOP = (-1.0, -0.3, 0.0, 0.3, 1.0)  # the centre alone may be a zero: of an odd peak, or between two modes
SERIES = (1414477 / 5591040, -2555 / 33792, 127 / 3840, -31 / 1344, 7 / 240, -1 / 12, 1.0)  # B_2k(½)


@inlined
def _reciprocal(x: float, y: float) -> complex:
    norm = 1 / (x * x + y * y)
    return complex(x * norm, -y * norm)


@kernel
def _line_shapes(x: Array, y: Array, count: int, kt: float) -> None:
    """Replace each x + iy = V − z with its reciprocal, convolved with −∂f/∂V: −i ψ'(½ − i (V − z)/2πkT)/2πkT.

    ψ' comes, to 1e-9, from four steps of the recurrence and then the asymptotic series. It has no branch, so that it
    vectorises, and so that its error cancels between poles that nearly merge.
    """
    if kt <= COLD:
        for k in range(count):
            shape = _reciprocal(x[k], y[k])
            x[k], y[k] = shape.real, shape.imag
        return
    step = 2 * math.pi * kt
    for k in range(count):
        far = _reciprocal(x[k], y[k] + 4 * step)
        scaled = complex(-step * far.imag, step * far.real)
        square = scaled * scaled
        re, im = SERIES[0], 0.0
        for term in SERIES[1:]:
            re, im = re * square.real - im * square.imag + term, re * square.imag + im * square.real
        a, b = _reciprocal(x[k], y[k] + 0.5 * step), _reciprocal(x[k], y[k] + 1.5 * step)
        c, d = _reciprocal(x[k], y[k] + 2.5 * step), _reciprocal(x[k], y[k] + 3.5 * step)
        near, tail = a * a + b * b + c * c + d * d, far * complex(re, im)
        x[k], y[k] = tail.real - step * near.imag, tail.imag + step * near.real


@kernel
def strong_poles(
    poles: Array, residues: Array, point: int, count: int, kt: float, low: float, high: float, share: float, work: Array
) -> int:
    """Of the first `count` poles of a `point`, count those near `low` to `high` with a peak that shows.

    That is one of at least `share` of the highest there, in any element. Row 0 of `work` gets their indices.
    """
    tallest = 0.0
    for p in range(count):
        width = kt - poles[point, p].imag
        work[0, p] = 1 / width if low - width <= poles[point, p].real <= high + width else 0.0
    for element in range(4):
        top = 0.0
        for p in range(count):
            residue = residues[point, element, p]
            work[1 + element, p] = (abs(residue.real) + abs(residue.imag)) * work[0, p]
            top = max(top, work[1 + element, p])
        work[1 + element, count] = min(top, 2.0)  # merging poles have vast residues, which cancel
        tallest = max(tallest, min(top, 2.0))
    for element in range(4):
        work[1 + element, count] = max(share * work[1 + element, count], ROUNDING * tallest)
    kept = 0
    for p in range(count):
        work[0, kept] = p
        kept += (
            (work[1, p] > work[1, count])
            | (work[2, p] > work[2, count])
            | (work[3, p] > work[3, count])
            | (work[4, p] > work[4, count])
        )
    return kept


@inlined
def _add_up(kept: Array, count: int, at: Array, biases: int, kt: float, x: Array, y: Array, sums: Array) -> None:
    """sums[element, n] = G(at[n]). The rows of `kept` are Re and Im of the four residues, and then of the pole.

    The inner loop vectorises, so it runs over the biases where they are many, and otherwise over all pairs.
    """
    if biases >= MANY:
        for element in range(4):
            for n in range(biases):
                sums[element, n] = 0.0
        for p in range(count):
            centre, width = kept[8, p], -kept[9, p]
            for n in range(biases):
                x[n], y[n] = at[n] - centre, width
            _line_shapes(x, y, biases, kt)
            for element in range(4):
                re, im = kept[2 * element, p], kept[2 * element + 1, p]
                for n in range(biases):
                    sums[element, n] += re * x[n] - im * y[n]
        return
    for n in range(biases):
        for p in range(count):
            x[np.uint64(n * count + p)], y[np.uint64(n * count + p)] = at[n] - kept[8, p], -kept[9, p]
    _line_shapes(x, y, biases * count, kt)
    for n in range(biases):
        g11 = g12 = g21 = g22 = 0.0
        for p in range(count):
            re, im = x[np.uint64(n * count + p)], y[np.uint64(n * count + p)]
            g11, g12 = g11 + (kept[0, p] * re - kept[1, p] * im), g12 + (kept[2, p] * re - kept[3, p] * im)
            g21, g22 = g21 + (kept[4, p] * re - kept[5, p] * im), g22 + (kept[6, p] * re - kept[7, p] * im)
        sums[0, n], sums[1, n], sums[2, n], sums[3, n] = g11, g12, g21, g22


@kernel
def sum_poles(
    units: Array, poles: Array, residues: Array, bias: Array, kt: float, rows: Array, values: Array, peaks: Array
) -> None:
    """Fill `rows` of `values`, (points, bias, 4), with G. A row of `poles` may end in unused ones, at 0.

    `bias` has a row for each row of `values`, or one for all. Unless `peaks` is empty, it gets the value furthest
    from 0 that is nearest to each bias.
    """
    size, biases = poles.shape[1], bias.shape[1]
    most = biases + len(PEAK_TOP) * size * (len(peaks) > 0)
    work, kept, at, sums = np.empty((5, size + 1)), np.empty((10, size)), np.empty(most), np.empty((4, most))
    x, y = np.empty(max(most, MANY * size)), np.empty(max(most, MANY * size))
    for point in range(len(poles)):
        row, scale = rows[point], 1 / units[point]
        source, warmth = min(row, len(bias) - 1), kt * scale
        used = size
        while used and poles[point, used - 1] == 0:
            used -= 1
        count = used
        if used > 4 and biases >= MANY:
            count = strong_poles(poles, residues, point, used, warmth, -math.inf, math.inf, NEGLIGIBLE, work)
        for k in range(count):
            p = np.uint64(work[0, k] if count < used else k)
            kept[8, k], kept[9, k] = poles[point, p].real, poles[point, p].imag
            for element in range(4):
                residue = residues[point, element, p]
                kept[2 * element, k], kept[2 * element + 1, k] = residue.real, residue.imag

        for n in range(biases):
            at[n] = min(max(bias[source, n] * scale, -1e150), 1e150)
        total = biases
        if len(peaks):
            low, high = at[0], at[biases - 1]
            for k in range(strong_poles(poles, residues, point, used, warmth, low, high, VISIBLE, work)):
                pole = poles[point, int(work[0, k])]
                for offset in PEAK_TOP:
                    at[total] = pole.real + (warmth - pole.imag) * offset
                    total += low < at[total] < high
        _add_up(kept, count, at, total, warmth, x, y, sums)

        for n in range(biases):
            for element in range(4):
                values[row, n, element] = sums[element, n]
        for n in range(total if len(peaks) else 0):
            cell = n if n < biases else _nearest(at, biases, at[n])
            for element in range(4):
                if n < biases or abs(sums[element, n]) > abs(peaks[row, cell, element]):
                    peaks[row, cell, element] = sums[element, n]


@inlined
def _nearest(ascending: Array, count: int, value: float) -> int:
    low, high = 0, count - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if ascending[middle] < value else (low, middle)
    return low if 2 * value <= ascending[low] + ascending[high] else high


def visible_poles(poles: Array, residues: Array, kt: float, low: float, high: float) -> Array:
    """Those `poles` of one point that make a peak which shows between `low` and `high`."""
    work, used = np.empty((5, len(poles) + 1)), int(np.count_nonzero(poles))
    count = strong_poles(poles[None], residues.reshape(1, 4, -1), 0, used, kt, low, high, VISIBLE, work)
    return poles[work[0, :count].astype(int)]
