"""Kernels for an open chain, whose motion a' = M b, b' = −Mᵀ a is real and banded. M is tridiagonal."""

import math

import numpy as np

from ..checks import Array
from .compiler import kernel, routine
from .integrator import INNER, OUTER
from .lanes import WIDTH, Lanes, if_positive, load, load4, spread, store, store4

# The splitting rule moves a and b in turn, each at the time that the other has reached.
WEIGHTS = np.insert(OUTER, np.arange(1, len(OUTER)), -INNER)
TIMES = np.insert(np.r_[0, INNER.cumsum()], np.arange(1, len(OUTER)), OUTER.cumsum()[:-1])


def evolve(
    sites: Array, above: Array, below: Array, steps: Array, vectors: Array, samples: int, parts: int, reach: int
) -> Array:
    """The columns of `vectors` (a above b) after the first `samples` of a period's `parts`: (points, samples, 2N, n).

    `sites` is (points, 3, N): the diagonal of M is sites[0] + sites[1] cos τ − sites[2] sin τ.
    A column is followed only within `reach` sites of where it starts.
    """
    count, _, length = sites.shape
    columns = vectors.shape[1]
    padded = np.zeros((2, length, WIDTH * math.ceil(columns / WIDTH)))
    padded[..., :columns] = vectors.reshape(2, length, columns)
    used = np.asarray(padded.reshape(2, length, -1, WIDTH).any(axis=(0, 3)))
    windows = np.stack([used.argmax(axis=0) - reach, length - used[::-1].argmax(axis=0) + reach]).clip(0, length)
    strides = -(-steps // parts)
    waves = np.empty((samples * strides.max(initial=0), len(WEIGHTS), 3))
    result = np.zeros((count, samples, 2 * length, padded.shape[-1]))
    sites = np.append(sites, np.zeros(WIDTH))
    state, diagonal = np.empty((2, length + 2, WIDTH)), np.empty(length + WIDTH)
    _evolve(sites, above, below, strides, parts, padded, windows, WEIGHTS, TIMES, waves, state, diagonal, result)
    return result[..., :columns]


@kernel
def _evolve(
    sites: Array,
    above: Array,
    below: Array,
    strides: Array,
    parts: int,
    vectors: Array,
    windows: Array,
    weights: Array,
    times: Array,
    waves: Array,
    state: Array,
    diagonal: Array,
    result: Array,
) -> None:
    """Each lane is one column. `state` holds a and b, each with a site of zeros at both ends of the window."""
    count, samples, _, columns = result.shape
    length = vectors.shape[1]
    half = (length + 2) * WIDTH
    for point in range(count):
        stride = strides[point]
        if point == 0 or stride != strides[point - 1]:
            step = 2 * math.pi / (stride * parts)
            for k in range(stride * samples):
                for stage in range(len(weights)):
                    span, time = step * weights[stage], step * (k + times[stage])
                    waves[k, stage, 0] = span
                    waves[k, stage, 1], waves[k, stage, 2] = span * math.cos(time), -span * math.sin(time)
        for first in range(0, columns, WIDTH):
            low = windows[0, first // WIDTH]
            size = windows[1, first // WIDTH] - low
            for side in range(2):
                for j in range(-1, size + 1):
                    start = load(vectors, (side * length + low + j) * columns + first) if 0 <= j < size else spread(0.0)
                    store(state, side * half + (j + 1) * WIDTH, start)
            for sample in range(samples):
                for k in range(sample * stride, (sample + 1) * stride):
                    for stage in range(len(weights)):
                        span, cos, sin = waves[k, stage, 0], waves[k, stage, 1], waves[k, stage, 2]
                        for j in range(0, size, WIDTH):
                            at = 3 * point * length + low + j
                            drive = cos * load(sites, at + length) + sin * load(sites, at + 2 * length)
                            store(diagonal, j, span * load(sites, at) + drive)
                        up, down = span * above[point], span * below[point]
                        if stage & 1:
                            _shear(state, half, 0, size, diagonal, down, up)
                        else:
                            _shear(state, 0, half, size, diagonal, up, down)
                for side in range(2):
                    row = ((point * samples + sample) * 2 + side) * length + low
                    for j in range(size):
                        store(result, (row + j) * columns + first, load(state, side * half + (j + 1) * WIDTH))


@routine
def _shear(state: Array, target: int, source: int, size: int, diagonal: Array, above: float, below: float) -> None:
    before, here = spread(0.0), load(state, source + WIDTH)
    for j in range(size):
        at, after = target + (j + 1) * WIDTH, load(state, source + (j + 2) * WIDTH)
        store(state, at, load(state, at) + below * before + diagonal[np.uint64(j)] * here + above * after)
        before, here = here, after


def least_phases(propagators: Array, sites: int, reach: int, tail: float, halvings: int) -> Array:
    """How near an eigenphase comes to 0 and to π, within 2.3 / 2^halvings: shape (2, points).

    No phase is below δ if U + Uᵀ − cos δ (UᵀU + 1) is negative definite. Unlike 2 cos δ, that form does not turn an
    error ε of U into √ε. For more `sites` than the propagators have, their two middle sites are repeated.
    """
    count, size, _ = propagators.shape
    band = min(2 * reach + 1, size - 1)
    middle, added = size // 4, sites - size // 2
    site = np.r_[:middle, middle + np.arange(added) % 2, middle : size // 2]
    rows = (2 * site[:, None] + [0, 1]).ravel()
    natural = np.arange(size, dtype=np.uint64).reshape(2, -1).T.ravel()  # a1, b1, a2, …, in which order U is banded
    columns, pencil = np.empty((size, 2 * band + 1, WIDTH)), np.zeros((2, size, band + 4, WIDTH))
    factor, scales = np.empty((len(rows), band + 8, WIDTH)), np.empty((len(rows) + band, WIDTH))
    found = np.empty((2, count + WIDTH))
    _bisect(np.ascontiguousarray(propagators), natural, rows, tail, halvings, columns, pencil, factor, scales, found)
    return np.asarray(4 * np.arctan(found[:, :count] ** 2))


@kernel
def _bisect(
    propagators: Array,
    natural: Array,
    rows: Array,
    tail: float,
    halvings: int,
    columns: Array,
    pencil: Array,
    factor: Array,
    scales: Array,
    found: Array,
) -> None:
    """Each lane is one point. The unknown is √tan(δ/4), from 0 to 1, so that small gaps get more digits."""
    for first in range(0, len(propagators), WIDTH):
        band = _pencil(propagators, first, natural, tail, columns, pencil)
        for kind in range(2):
            root, step = spread(0.5), 0.5
            for _ in range(halvings):
                square = root * root * root * root
                cos = 1.0 - 8.0 * square / ((1.0 + square) * (1.0 + square))
                step /= 2
                pivot = _least_pivot(pencil, rows, band, cos, 2.0 * kind - 1, factor, scales)
                root = if_positive(pivot, root + step, root - step)
            store(found, kind * found.shape[1] + first, root)


@routine
def _pencil(propagators: Array, first: int, natural: Array, tail: float, columns: Array, pencil: Array) -> int:
    """Fill in the rows of UᵀU + 1 and of U + Uᵀ from the diagonal on. Returns their band."""
    size, most, band = len(natural), columns.shape[1] // 2, 1
    for lane in range(WIDTH):
        point = min(first + lane, len(propagators) - 1)
        for r in range(size):
            for i in range(max(0, r - most), min(size, r + most + 1)):
                value = propagators[np.uint64(point), natural[np.uint64(r)], natural[np.uint64(i)]]
                columns[np.uint64(i), np.uint64(r - i + most), lane] = value
                if abs(r - i) > band and abs(value) > tail:
                    band = abs(r - i)
    width = pencil.shape[2]
    for i in range(size):
        for k in range(width):
            j, gram, both = i + k, spread(0.0), spread(0.0)
            if k <= band and j < size:
                one, other = (2 * most * i + most) * WIDTH, (2 * most * j + most) * WIDTH  # where row 0 would be
                gram, both = (
                    spread(0.0 if k else 1.0),
                    load(columns, one + j * WIDTH) + load(columns, other + i * WIDTH),
                )
                for r in range(max(0, j - band), min(size, i + band + 1)):
                    gram += load(columns, one + r * WIDTH) * load(columns, other + r * WIDTH)
            store(pencil, (i * width + k) * WIDTH, gram)
            store(pencil, ((size + i) * width + k) * WIDTH, both)
    return band


@routine
def _least_pivot(pencil: Array, rows: Array, band: int, cos: Lanes, sign: float, factor: Array, scales: Array) -> Lanes:
    """Positive if cos (UᵀU + 1) + sign (U + Uᵀ) is positive definite, by its factors L D Lᵀ."""
    size, width, stride = len(rows), pencil.shape[2] * WIDTH, factor.shape[1] * WIDTH
    zero, least = spread(0.0), spread(1.0)
    for i in range(size):
        reach = min(band, i)
        for p in range(1, reach + 1):  # L[i, i − p], kept after the 1/D
            multiplier = load(factor, (i - p) * stride + p * WIDTH) * load(scales, (i - p) * WIDTH)
            store(scales, (size + p - 1) * WIDTH, multiplier)
        for k in range(0, min(band + 1, size - i), 4):
            at = rows[i] * width + k * WIDTH
            gram, both = load4(pencil, at, WIDTH), load4(pencil, at + pencil.shape[1] * width, WIDTH)
            a, b = cos * gram[0] + sign * both[0], cos * gram[1] + sign * both[1]
            c, d = cos * gram[2] + sign * both[2], cos * gram[3] + sign * both[3]
            for p in range(min(reach, band - k), 0, -1):
                multiplier = load(scales, (size + p - 1) * WIDTH)
                row = load4(factor, (i - p) * stride + (p + k) * WIDTH, WIDTH)
                a, b = a - multiplier * row[0], b - multiplier * row[1]
                c, d = c - multiplier * row[2], d - multiplier * row[3]
            store4(factor, i * stride + k * WIDTH, WIDTH, (a, b, c, d))
        store4(factor, i * stride + min(band + 1, size - i) * WIDTH, WIDTH, (zero, zero, zero, zero))
        pivot = load(factor, i * stride)
        least = if_positive(least, pivot, least)
        store(scales, i * WIDTH, if_positive(least, 1.0 / pivot, zero))
    return least
