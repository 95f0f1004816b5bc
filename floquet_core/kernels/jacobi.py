"""The eigensystems of a small unitary matrix that is a Chebyshev series in one variable, at many of its values."""

import math

import numpy as np

from ..checks import Array
from .compiler import kernel, routine
from .lanes import WIDTH, Lanes, Pair, if_positive, load, spread, sqrt, store, times

ELEMENT = 2 * WIDTH  # floats: the real parts of the lanes, then the imaginary ones


def eigensystems(series: Array, positions: Array) -> Array:
    """At each position in [−1, 1]: the matrix and its slope in the eigenbasis, and that basis as columns: (3, d, d).

    `series` is complex, (terms, 2, d, d): the matrix and its slope. Unlike `eig`, Jacobi's rotations keep degenerate
    states orthogonal.
    """
    count, size = len(positions), series.shape[-1]
    padded = np.zeros(WIDTH * math.ceil(count / WIDTH))
    padded[:count] = positions
    work = np.zeros((len(padded) // WIDTH, 3 * size * size * 2, WIDTH))
    _diagonalise(series.view(float).reshape(len(series), -1), padded, size, work, np.empty(WIDTH))
    return np.ascontiguousarray(work.mT).view(complex).reshape(-1, 3, size, size)[:count]


@kernel
def _diagonalise(series: Array, positions: Array, size: int, work: Array, turned: Array) -> None:
    """Each lane is one position."""
    terms, parts = series.shape
    row, matrix = size * ELEMENT, size * size * ELEMENT
    for block in range(len(work)):
        start, position = 3 * block * matrix, load(positions, block * WIDTH)
        for at in range(start + 2 * matrix, start + 3 * matrix, row + ELEMENT):
            store(work, at, spread(1.0))
        before, chebyshev = position, spread(1.0)
        for term in range(terms):
            for part in range(parts):
                at = start + part * WIDTH
                store(work, at, load(work, at) + series[term, part] * chebyshev)
            before, chebyshev = chebyshev, 2.0 * position * chebyshev - before
        # Where levels cross exactly, a hair's shift picks the states that run smoothly through.
        for at in range(start, start + matrix, WIDTH):
            store(work, at, load(work, at) + 1e-12 * load(work, at + matrix))
        for _ in range(20):
            sines = spread(0.0)
            for p in range(size):
                for q in range(p + 1, size):
                    c, (re, im) = _angle(work, start + p * row, start + q * row, p * ELEMENT, q * ELEMENT)
                    sines += re * re + im * im
                    for at in range(start, start + 3 * matrix, row):  # the columns of all three
                        _rotate(work, at + p * ELEMENT, at + q * ELEMENT, c, (re, im))
                    for i in range(2 * size):  # the rows of the first two
                        at = start + i * ELEMENT + (matrix - row if i >= size else 0)
                        _rotate(work, at + p * row, at + q * row, c, (re, 0.0 - im))
            store(turned, 0, sines)
            total = 0.0
            for lane in range(WIDTH):
                total += turned[lane]
            if total == 0:
                break


@routine
def _element(work: Array, at: int) -> Pair:
    return load(work, at), load(work, at + WIDTH)


@routine
def _angle(work: Array, row1: int, row2: int, column1: int, column2: int) -> tuple[Lanes, Pair]:
    """The 2×2 block is (x, y, z) · σ, complex. This rotation takes the longest of its real parts onto the z axis."""
    a, b = _element(work, row1 + column1), _element(work, row1 + column2)
    c, d = _element(work, row2 + column1), _element(work, row2 + column2)
    x, y, z = (b[0] + c[0], b[1] + c[1]), (c[1] - b[1], b[0] - c[0]), (a[0] - d[0], a[1] - d[1])
    xx, yy, zz = times(x, x), times(y, y), times(z, z)
    real, imag = xx[0] + yy[0] + zz[0], xx[1] + yy[1] + zz[1]
    length, zero, one = sqrt(real * real + imag * imag), spread(0.0), spread(1.0)
    # The phase that makes x² + y² + z² positive, in whichever of two forms does not cancel.
    cos = if_positive(length, if_positive(real, length + real, 0.0 - imag), one)
    sin = if_positive(real, 0.0 - imag, length - real)
    re, im, along = cos * x[0] - sin * x[1], cos * y[0] - sin * y[1], cos * z[0] - sin * z[1]
    across = re * re + im * im
    radius = sqrt(along * along + across)
    long_side = if_positive(0.0 - along, along - radius, along + radius)
    norm, needed = 1.0 / sqrt(long_side * long_side + across), across - 1e-30 * (cos * cos + sin * sin)
    sine = if_positive(needed, re * norm, zero), if_positive(needed, im * norm, zero)
    return if_positive(needed, long_side * norm, one), sine


@routine
def _rotate(work: Array, first: int, second: int, c: Lanes, s: Pair) -> None:
    """(a, b) → (c a + s b, c b − s* a)."""
    a, b = _element(work, first), _element(work, second)
    added, taken = times(s, b), times((s[0], 0.0 - s[1]), a)
    store(work, first, c * a[0] + added[0])
    store(work, first + WIDTH, c * a[1] + added[1])
    store(work, second, c * b[0] - taken[0])
    store(work, second + WIDTH, c * b[1] - taken[1])
