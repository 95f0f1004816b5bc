"""A scan as rows of neighbouring points, whatever its grid, and cheaper copies of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...checks import Array
from .scan import Scan

SHORTEST_TRACE = 4
SMOOTHING = 0.8  # the blur's standard deviation, in steps between the points that are kept


@dataclass(frozen=True)
class Traces:
    """`signals` are (signal, trace, point), NaN where not measured. `settings` broadcast with one signal.

    `index` is each point's place in the flattened scan, or −1. `blur` is the spread, in µV, of biases averaged over.
    """

    settings: dict[str, Array]
    signals: Array
    index: Array
    blur: float = 0.0

    @property
    def shape(self) -> tuple[int, int]:
        return self.signals.shape[1], self.signals.shape[2]

    @property
    def one_state_each(self) -> bool:
        """Whether only the bias changes along a trace, so that one solution of the dots serves all its points."""
        return all(values.shape[1] == 1 for role, values in self.settings.items() if role != "bias")

    def picked(self, chosen: Array, axis: int) -> "Traces":
        """These traces (axis 0), or these points of each (axis 1)."""
        settings = {role: v.take(chosen, axis) if v.shape[axis] > 1 else v for role, v in self.settings.items()}
        return Traces(settings, self.signals.take(chosen, axis + 1), self.index.take(chosen, axis), self.blur)

    def at(self, places: Array) -> "Traces":
        """These points of the flattened traces, each as a trace of its own."""
        row, point = np.divmod(places[:, None], self.shape[1])
        settings = {role: _compact(np.broadcast_to(v, self.shape)[row, point]) for role, v in self.settings.items()}
        return Traces(settings, self.signals[:, row, point], self.index[row, point], self.blur)

    def sampled(self, most: int, axis: int) -> "Traces":
        return self if self.shape[axis] <= most else self.picked(spread_over(np.ones(self.shape[axis]), most), axis)

    def binned(self, most: int, axis: int) -> "Traces":
        """Means of neighbours, which keep a narrow line that sampling would miss."""
        size = math.ceil(self.shape[axis] / most)
        if size == 1:
            return self
        starts = np.arange(0, self.shape[axis], size)
        settings = {role: _means(v, starts, axis) if v.shape[axis] > 1 else v for role, v in self.settings.items()}
        bias = self.settings.get("bias", np.zeros((1, 1)))
        step = np.median(abs(np.diff(bias, axis=axis))) if bias.shape[axis] > 1 else 0.0
        blur = math.hypot(self.blur, step * math.sqrt((size**2 - 1) / 12))
        return Traces(settings, _means(self.signals, starts, axis + 1), self.index.take(starts, axis), blur)

    def smoothed(self, most: int) -> "Traces":
        """At most so many points a trace, blurred over the bias until no line can hide between two of them."""
        from scipy.ndimage import gaussian_filter1d

        fine = self.binned(4 * most, 1)
        width, known = SMOOTHING * fine.shape[1] / most, np.isfinite(fine.signals)
        if fine.shape[1] <= most:
            return fine
        sums, counts = (gaussian_filter1d(x, width) for x in (np.where(known, fine.signals, 0), 1.0 * known))
        blur = math.hypot(fine.blur, width * np.median(abs(np.diff(fine.settings["bias"]))))
        smooth = replace(fine, signals=sums / np.where(counts > 0.5, counts, np.nan), blur=blur)
        return smooth.picked(((np.arange(most) + 0.5) * fine.shape[1] / most).astype(int), 1)

    def weakly_driven(self, share: float) -> "Traces | None":
        """The part with the weakest drive, as if it had none, if that is at most this `share` of the strongest."""
        drive = abs(self.settings["drive"])
        if drive.min() > share * drive.max():
            return None
        weakest = drive == drive.min()
        if drive.shape[1] == 1:
            part = self.picked(np.flatnonzero(weakest), 0)
        else:
            part = self.at(np.flatnonzero(np.broadcast_to(weakest, self.shape)))
        settings = {role: values for role, values in part.settings.items() if role != "drive"}
        return replace(part, settings=settings) if np.isfinite(part.signals).any(axis=(1, 2)).all() else None


def spread_over(weights: Array, count: int, seed: int = 0) -> Array:
    """An index from each of `count` stretches of equal weight, at random: a stride could beat against an axis."""
    total = np.cumsum(weights)
    marks = (np.arange(count) + np.random.default_rng(seed).random(count)) * total[-1] / count
    return np.unique(np.searchsorted(total, marks).clip(max=len(total) - 1))


def _means(values: Array, starts: Array, axis: int) -> Array:
    known = np.isfinite(values)
    counts = np.add.reduceat(known, starts, axis, dtype=float)
    return np.add.reduceat(np.where(known, values, 0), starts, axis) / np.where(counts, counts, np.nan)


def arranged(scan: Scan, roles: Sequence[str], along: str | None = None) -> Traces:
    """The signals of these `roles`, in traces along one setting: by default the bias, if that is swept."""
    along = along or ("bias" if "bias" in scan.swept else scan.swept[-1])
    index = _trace_index(scan, along)
    present = (index >= 0) & scan.measured.ravel()[index]
    rows = present.any(axis=1)
    index, present = index[rows], present[rows]
    signals = np.stack([scan.signals[role].ravel()[index] for role in roles])
    # A point without settings borrows them from the one before it, so that the model stays finite.
    known = (index >= 0) & np.logical_and.reduce([np.isfinite(v).ravel()[index] for v in scan.settings.values()])
    source = np.maximum.accumulate(np.where(known, np.arange(index.shape[1]), known.argmax(axis=1)[:, None]), axis=1)
    places = np.take_along_axis(index, source, axis=1)
    settings = {role: _compact(values.ravel()[places]) for role, values in scan.settings.items()}
    return Traces(settings, np.where(present & np.isfinite(signals), signals, np.nan), np.where(known, index, -1))


def _compact(values: Array) -> Array:
    for axis in (1, 0):
        first = values.take([0], axis)
        if (values == first).all():
            values = first
    return values


def _trace_index(scan: Scan, along: str) -> Array:
    places = np.arange(math.prod(scan.shape)).reshape(scan.shape)
    if sum(size > 1 for size in scan.shape) > 1:
        spans = {role: _spans(scan.settings[role]) for role in scan.swept}
        axis = int(np.argmax(spans.pop(along) - sum(spans.values()) / 2))
        return np.moveaxis(places, axis, -1).reshape(-1, scan.shape[axis])

    # A list of points: those that share all other settings make a trace.
    places = places[scan.measured]
    others = [scan.settings[role].ravel()[places] for role in scan.swept if role != along]
    order = np.lexsort([scan.settings[along].ravel()[places], *others])
    fresh = np.arange(len(places)) == 0
    for values in others:
        fresh[1:] |= np.diff(values[order]) != 0
    starts, trace = np.flatnonzero(fresh), np.cumsum(fresh) - 1
    point = np.arange(len(places)) - starts[trace]
    if len(places) < SHORTEST_TRACE * len(starts) or len(starts) * point.max() > 4 * len(places):
        return places[None]  # scattered: the order of measurement is all that makes neighbours
    index = np.full((len(starts), point.max() + 1), -1)
    index[trace, point] = places[order]
    return index


def _spans(setting: Array) -> Array:
    """The share of its whole range that a setting covers along each axis."""
    low, high = np.fmin.reduce, np.fmax.reduce
    spans = [high(high(setting, axis) - low(setting, axis), None) for axis in range(setting.ndim)]
    return np.array(spans) / (high(setting, None) - low(setting, None))
