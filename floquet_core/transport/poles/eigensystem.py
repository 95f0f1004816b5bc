"""Eigenvalues and both sets of eigenvectors of many real 4×4 matrices, by the QR algorithm.

LAPACK takes several times as long at this size, and returns nearly parallel vectors for a double eigenvalue.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...kernels.compiler import inlined, kernel


class Eigensystem(NamedTuple):
    """`right` holds unit vectors and `left` their duals, both as (point, α, component).

    `conditions` are the lengths of the duals: 1 for a normal matrix, and vast where two states merge.
    """

    values: Array
    right: Array
    left: Array
    conditions: Array


def eigensystem(matrices: Array) -> Eigensystem:
    """Of `matrices` (points, 4, 4)."""
    count = len(matrices)
    right, left = np.empty((2, count, 4, 4), complex)
    found = Eigensystem(np.empty((count, 4), complex), right, left, np.empty((count, 4)))
    _diagonalise(matrices, *found, np.empty((12, 4), complex))
    return found


@inlined
def _norm(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@kernel
def _rotate(work: Array, k: int, first: complex, second: complex) -> None:
    """Change the basis in the plane (k, k + 1), so that the vector (first, second) lies along k."""
    length2 = _norm(first) + _norm(second)
    if length2 < 1e-300:
        return
    scale = 1 / math.sqrt(length2)
    c, s = complex(first.real * scale, first.imag * scale), complex(second.real * scale, second.imag * scale)
    for j in range(4):
        upper, lower = work[k, j], work[k + 1, j]
        work[k, j], work[k + 1, j] = c.conjugate() * upper + s.conjugate() * lower, c * lower - s * upper
    for i in range(8):
        left, right = work[i, k], work[i, k + 1]
        work[i, k], work[i, k + 1] = left * c + right * s, right * c.conjugate() - left * s.conjugate()


@inlined
def _triangulate(work: Array, size2: float) -> bool:
    """Schur's form M = Q T Q†, with T in rows 0 to 3 of `work` and Q in rows 4 to 7."""
    for k, column in ((2, 0), (1, 0), (2, 1)):
        _rotate(work, k, work[k, column], work[k + 1, column])
    last = 3
    for attempt in range(1, 200):
        while last > 0 and _norm(work[last, last - 1]) <= 1e-32 * size2:
            last -= 1
        if last == 0:
            return True
        first = last - 1
        while first > 0 and _norm(work[first, first - 1]) > 1e-32 * size2:
            first -= 1
        # Wilkinson's shift, and now and then another one, which breaks a cycle.
        half, product = (work[last - 1, last - 1] - work[last, last]) * 0.5, work[last, last - 1] * work[last - 1, last]
        root = cmath.sqrt(half * half + product)
        shift = work[last, last] + (half - root if (half.conjugate() * root).real > 0 else half + root)
        if attempt % 16 == 0:
            shift += (0.6 + 0.5j) * abs(work[last, last - 1])
        _rotate(work, first, work[first, first] - shift, work[first + 1, first])
        for k in range(first + 1, last):
            _rotate(work, k, work[k, k - 1], work[k + 1, k - 1])
            work[k + 1, k - 1] = 0
    return False


@kernel
def _diagonalise(matrices: Array, values: Array, right: Array, left: Array, conditions: Array, work: Array) -> None:
    for point in range(len(matrices)):
        size2 = 1e-200
        for i in range(4):
            for j in range(4):
                work[i, j], work[4 + i, j] = matrices[point, i, j], 1.0 if i == j else 0.0
                size2 += matrices[point, i, j] ** 2
        converged = _triangulate(work, size2)

        # The eigenvectors of T are the columns of a triangular X, in rows 8 to 11. Its inverse replaces T.
        least = 1e-14 * math.sqrt(size2)  # a double eigenvalue divides rounding errors by this, and not by 0
        for state in range(4):
            values[point, state] = work[state, state]
            work[8 + state, state] = 1
            for i in range(state - 1, -1, -1):
                total, distance = 0j, work[state, state] - work[i, i]
                for j in range(i + 1, state + 1):
                    total += work[i, j] * work[8 + j, state]
                distance = distance if _norm(distance) > least * least else complex(least)
                work[8 + i, state] = total * distance.conjugate() * (1 / _norm(distance))
        for state in range(4):
            work[state, state] = 1
            for j in range(state + 1, 4):
                total = 0j
                for i in range(state, j):
                    total -= work[state, i] * work[8 + i, j]
                work[state, j] = total

            length2 = dual2 = 0.0
            for j in range(state + 1):
                length2 += _norm(work[8 + j, state])
            length = math.sqrt(length2)
            for i in range(4):
                vector = dual = 0j
                for j in range(state + 1):
                    vector += work[4 + i, j] * work[8 + j, state]
                for j in range(state, 4):
                    dual += work[state, j] * work[4 + i, j].conjugate()
                right[point, state, i], left[point, state, i] = vector * (1 / length), dual * length
                dual2 += _norm(dual)
            conditions[point, state] = math.sqrt(dual2) * length if converged else math.inf
