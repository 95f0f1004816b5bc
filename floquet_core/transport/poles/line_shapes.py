"""The sum over poles at each bias. A temperature changes only the shape of each term."""

import math

import numpy as np

from ...checks import Array
from ...kernels.compiler import inlined, kernel

COLD = 1e-17  # a temperature that is far below the least width
NEGLIGIBLE = 1e-10  # of the highest peak of the same element
VISIBLE = 1e-4
ROUNDING = 1e-15  # of the highest peak of any element
PEAK_TOP = (-1.0, -0.3, 0.0, 0.3, 1.0)  # the centre alone may be a zero: of an odd peak, or between two modes
SERIES = (1414477 / 5591040, -2555 / 33792, 127 / 3840, -31 / 1344, 7 / 240, -1 / 12, 1.0)  # B_2k(½)


@inlined
def _reciprocal(x: complex) -> complex:
    norm = 1 / (x.real * x.real + x.imag * x.imag)
    return complex(x.real * norm, -x.imag * norm)


@inlined
def _trigamma(x: complex) -> complex:
    """ψ'(½ + x) for Re x ≥ 0, to 1e-9: four steps of the recurrence, then the asymptotic series.

    It has no branch, so that it vectorises, and so that its error cancels between poles that nearly merge.
    """
    y = _reciprocal(x + 4)
    y2, series = y * y, complex(SERIES[0])
    for k in range(1, len(SERIES)):
        series = series * y2 + SERIES[k]
    a, b, c, d = _reciprocal(x + 0.5), _reciprocal(x + 1.5), _reciprocal(x + 2.5), _reciprocal(x + 3.5)
    return a * a + b * b + c * c + d * d + y * series


@kernel
def strong_poles(poles: Array, residues: Array, kt: float, low: float, high: float, share: float, work: Array) -> int:
    """Count the poles near `low` to `high` whose peak is at least `share` of the highest there, in any element.

    Row 0 of `work`, (5, poles), gets their indices.
    """
    count = len(poles)
    tallest = 0.0
    for p in range(count):
        width = kt - poles[p].imag
        work[0, p] = 1 / width if low - width <= poles[p].real <= high + width else 0.0
    for element in range(4):
        top = 0.0
        for p in range(count):
            work[1 + element, p] = (abs(residues[element, p].real) + abs(residues[element, p].imag)) * work[0, p]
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


@kernel
def sum_poles(
    units: Array, poles: Array, residues: Array, bias: Array, kt: float, rows: Array, values: Array, peaks: Array
) -> None:
    """Fill `rows` of `values`, (points, bias, 4), with G. Convolved with −∂f/∂V, a pole is a trigamma function.

    `bias` has a row for each row of `values`, or one for all. Unless `peaks` is empty, it gets the value furthest
    from 0 that is nearest to each bias.
    """
    size, biases = poles.shape[1], bias.shape[1]
    work, kept, shapes = np.empty((5, size + 1)), np.empty((5, size), np.complex128), np.empty(size, np.complex128)
    for point in range(len(poles)):
        row, unit = rows[point], units[point]
        here, warmth = bias[min(row, len(bias) - 1)], kt / unit
        count = size
        if size > 4 and biases > 3:
            count = strong_poles(poles[point], residues[point], warmth, -math.inf, math.inf, NEGLIGIBLE, work)
        for p in range(count):
            source = int(work[0, p]) if count < size else p
            kept[4, p] = poles[point, source]
            for element in range(4):
                kept[element, p] = residues[point, element, source]
        tops = 0
        if len(peaks):
            low, high = here[0] / unit, here[-1] / unit
            tops = len(PEAK_TOP) * strong_poles(poles[point], residues[point], warmth, low, high, VISIBLE, work)

        for n in range(biases + tops):
            if n < biases:
                at = min(max(here[n] / unit, -1e150), 1e150)
            else:
                pole = poles[point, int(work[0, (n - biases) // len(PEAK_TOP)])]
                at = pole.real + (warmth - pole.imag) * PEAK_TOP[(n - biases) % len(PEAK_TOP)]
                if not here[0] < at * unit < here[-1]:
                    continue
            if warmth > COLD:
                scale = 1 / (2 * math.pi * warmth)
                for p in range(count):
                    shape = _trigamma(complex(-scale * kept[4, p].imag, scale * (kept[4, p].real - at)))
                    shapes[p] = complex(scale * shape.imag, -scale * shape.real)
            else:
                for p in range(count):
                    shapes[p] = _reciprocal(at - kept[4, p])
            g11 = g12 = g21 = g22 = 0.0
            for p in range(count):
                g11 += (kept[0, p] * shapes[p]).real
                g12 += (kept[1, p] * shapes[p]).real
                g21 += (kept[2, p] * shapes[p]).real
                g22 += (kept[3, p] * shapes[p]).real

            cell = n if n < biases else _nearest(here, at * unit)
            for element, value in enumerate((g11, g12, g21, g22)):
                if n < biases:
                    values[row, n, element] = value
                if len(peaks) and (n < biases or abs(value) > abs(peaks[row, cell, element])):
                    peaks[row, cell, element] = value


@inlined
def _nearest(ascending: Array, value: float) -> int:
    low, high = 0, len(ascending) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if ascending[middle] < value else (low, middle)
    return low if 2 * value <= ascending[low] + ascending[high] else high
