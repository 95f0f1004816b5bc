"""One line of modes, followed from a point while a field is swept."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import KINDS, Array, Kind, ParameterError, interval, one_of, real_vector
from ..dots.gaps import branch_gaps
from ..model import FIELDS, DoubleDot, require_point
from .roots import CLOSED, sample_span

SAMPLES_PER_RADIAN = 3
MAX_RADIANS = 1000
MOST_ROUNDS = 40
MOST_CELLS = 2_000_000  # held at once


def follow_mode(dots: DoubleDot, kind: Kind, parameter: str, values: ArrayLike, knob: str, span: ArrayLike) -> Array:
    """The field `knob` that keeps a gap closed at each of the ascending `values` of the field `parameter`.

    It follows the line that passes nearest to `dots`, and is NaN from where that leaves the `span` of the knob or
    turns back. The values must lie close enough to tell neighbouring lines apart. The span may turn the phases by
    up to 1000 radians.

    >>> follow_mode(DoubleDot(omega=3.7), "zero", "amplitude", [1.4, 1.5, 1.6], "omega", (1, 6)).round(3).tolist()
    [3.544, 3.729, 3.917]
    """
    require_point(dots)
    one_of("kind", kind, KINDS)
    one_of("parameter", parameter, FIELDS)
    one_of("knob", knob, tuple(name for name in FIELDS if name != parameter))
    values, (low, high) = real_vector("values", values), interval("span", span)
    if not len(values) or (np.diff(values) <= 0).any():
        raise ParameterError("values must hold one or more ascending values")
    x0, y0 = float(np.clip(getattr(dots, parameter), values[0], values[-1])), getattr(dots, knob)
    xs = np.union1d(values, [x0])
    ends = (dots.replace(**{parameter: end}) for end in xs[[0, -1]])
    ys = max((sample_span(end, knob, span, SAMPLES_PER_RADIAN, MAX_RADIANS) for end in ends), key=len)
    if len(xs) * len(ys) > MOST_CELLS:
        raise ParameterError(f"the span of {knob} allows at most {MOST_CELLS // len(ys)} values, not {len(values)}")

    def signed(x: Array, y: Array) -> Array:
        return np.asarray(getattr(branch_gaps(dots.replace(**{parameter: x, knob: y})), kind))

    if low <= y0 <= high and abs(signed(xs, np.array(y0))).min(axis=0).max() < CLOSED:
        return np.full(len(values), y0)
    gaps = signed(xs[:, None], ys)
    # Where a gap is closed all along the knob, its sign is rounding noise.
    positive = (gaps > 0) & (abs(gaps).max(axis=-1, keepdims=True) > CLOSED)
    branches, columns, cells = np.nonzero(positive[..., 1:] != positive[..., :-1])
    found = np.full(len(xs), np.nan)
    if len(cells):
        before, after = gaps[branches, columns, cells], gaps[branches, columns, cells + 1]
        rough = ys[cells] + np.diff(ys)[cells] * before / (before - after)
        across = (xs[columns] - x0) / (np.ptp(xs) or 1)
        nearest = np.hypot(across, (rough - y0) / (high - low)).argmin()
        branch = branches[nearest]
        columns, cells = _walk(positive[branch], columns[nearest], cells[nearest])
        sides = np.array([cells, cells + 1])
        bracket, misses = ys[sides], gaps[branch, columns, sides]
        for _ in range(MOST_ROUNDS):  # the Illinois rule, on all brackets at once
            if abs(misses[1]).max() < CLOSED / 10:
                break
            trial = bracket[1] - misses[1] * (bracket[1] - bracket[0]) / (misses[1] - misses[0] + 1e-300)
            miss = signed(xs[columns], trial)[branch]
            crossed = (miss > 0) != (misses[1] > 0)
            bracket = np.array([np.where(crossed, bracket[1], bracket[0]), trial])
            misses = np.array([np.where(crossed, misses[1], misses[0] / 2), miss])
        found[columns] = bracket[1]
    return found[np.searchsorted(xs, values)]


def _walk(positive: Array, start: int, first: int) -> tuple[Array, Array]:
    """The columns that one sign change runs through, and its cell in each."""
    changes = [np.flatnonzero(flips) for flips in positive[:, 1:] != positive[:, :-1]]
    path = {start: first}
    for step, stop in ((1, len(positive)), (-1, -1)):
        for column in range(start + step, stop, step):
            last, cell = column - step, path[column - step]
            upwards = positive[column, cell] == positive[last, cell]
            ahead = (
                changes[column][changes[column] >= cell] if upwards else changes[column][changes[column] < cell][::-1]
            )
            # Another sign change on the way is the same line, coming back.
            if not len(ahead) or ((changes[last] - cell) * (changes[last] - ahead[0]) < 0).any():
                break
            path[column] = ahead[0]
    return np.array(list(path)), np.array(list(path.values()))
