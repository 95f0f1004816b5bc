"""Points on the lines of any signal, be they peaks, dips or steps. No model is needed to find them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....checks import Array
from ..noise import despiked, spread, white_noise
from ..scan import Scan
from ..traces import Traces, arranged

THRESHOLD = 4.5  # standard deviations of the filtered noise
FAINTEST = 0.04  # of the strongest lines
CLEAR = 15.0  # standard deviations; a wider filter would gain nothing and merge neighbours
ONE_SIDED = 0.85  # if this share of the lines are peaks, a dip is only the valley between two
STEADY, LEAST_FOR_A_LINE = 0.35, 20
MOST_TRACES, LONGEST_TRACE = 300, 2000


class Ridges(NamedTuple):
    """Each point's `trace`, its fractional `place` along that, and its `strength` in units of the noise."""

    traces: Traces
    trace: Array
    place: Array
    strength: Array
    width: float  # of the filter, in points
    breadth: float  # of the lines, in points
    noise: float  # from point to point
    flicker: float = 0.0  # how unevenly the log of the signal's variance goes from trace to trace

    def settings(self) -> dict[str, Array]:
        left = self.place.astype(int).clip(max=max(self.traces.shape[1] - 2, 0))
        found = {}
        for role, values in self.traces.settings.items():
            full = np.broadcast_to(values, self.traces.shape)
            before, after = full[self.trace, left], full[self.trace, np.minimum(left + 1, full.shape[1] - 1)]
            found[role] = before + (self.place - left) * (after - before)
        return found


def find_ridges(scan: Scan) -> list[Ridges]:
    """Along the bias if that is swept. A map of two gates has lines along both, and gives a set for each."""
    gates = [role for role in scan.swept if role.startswith("gate")]
    if "bias" in scan.swept or not gates:
        return [_along(arranged(scan, ["lines"], "frequency" if _by_frequency(scan) else None), crossed=False)]
    if not _by_frequency(scan):
        found = [_along(arranged(scan, ["lines"], gate), crossed=False) for gate in gates]
        return found[:1] if np.array_equal(found[0].traces.index, found[-1].traces.index) else found
    # What is the same at every frequency is a charge step, and what is the same at every gate a mode of the wiring.
    found = [_along(arranged(scan, ["lines"], axis), crossed=True) for axis in (*gates, "frequency")]
    if len(found[0].trace) > LEAST_FOR_A_LINE and found[0].flicker > STEADY:
        found.pop()  # the power that arrives jumps from one frequency to the next, which fakes lines along that axis
    found = [ridges for ridges in found if len(ridges.trace)] or found
    quiet = [ridges for ridges in found if ridges.noise <= 1.3 * min(other.noise for other in found)]  # free of drift
    return [max(quiet, key=lambda ridges: np.log(ridges.strength / THRESHOLD).sum())]


def _by_frequency(scan: Scan) -> bool:
    return scan.lines_against == "frequency" and "frequency" in scan.swept


def _along(traces: Traces, crossed: bool) -> Ridges:
    traces = traces.sampled(MOST_TRACES, 0)
    traces = replace(traces, signals=despiked(_real(traces.signals[0]))[None]).binned(LONGEST_TRACE, 1)
    known = np.isfinite(traces.signals[0])
    if traces.shape[1] < 7 or not known.any():
        return Ridges(traces, np.empty(0, int), np.empty(0), np.empty(0), 1.0, 1.0, np.inf)
    signal = _filled(traces.signals[0])
    signal -= np.median(signal, axis=1, keepdims=True)
    if crossed and len(signal) > 8:
        signal -= np.median(signal, axis=0)
    widths = 0.8 * 1.4 ** np.arange(max(1, int(np.log(signal.shape[1] / 20) / np.log(1.4))))
    if not crossed and _has_steps(signal, widths):
        signal = np.gradient(signal, axis=1)
        signal -= np.median(signal, axis=1, keepdims=True)

    clarity = [_top(_response(signal, width)) for width in widths]
    width = next(w for w, clear in zip(widths, clarity, strict=True) if clear >= min(CLEAR, 0.85 * max(clarity)))
    response = _response(signal, width) * known
    trace, point = _summits(response, signal, width)
    before, at, after = (response[trace, point + shift] for shift in (-1, 0, 1))
    place = point + (before - after) / (2 * (before + after - 2 * at))
    flicker = np.quantile(abs(np.diff(np.log(signal.var(axis=1) + 1e-300), 2)), 0.75) if len(signal) > 8 else 0.0
    return Ridges(traces, trace, place, abs(at), width, widths[np.argmax(clarity)], white_noise(signal), float(flicker))


def _real(signal: Array) -> Array:
    """A complex signal, along the direction in which it changes most from point to point."""
    if signal.dtype.kind != "c":
        return signal
    steps = np.diff(signal)
    return np.asarray((signal * np.exp(-0.5j * np.angle(np.nansum(steps**2)))).real)


def _filled(signal: Array) -> Array:
    places, filled = np.arange(signal.shape[1]), np.zeros(signal.shape)
    for trace, values in zip(filled, signal, strict=True):
        if (known := np.isfinite(values)).any():
            trace[:] = np.interp(places, places[known], values[known])
    return filled


def _matched(signal: Array, width: float, step: bool = False) -> Array:
    """The overlap with a bump or a step of this width, which has the norm 1 and is blind to a slope."""
    from scipy.ndimage import correlate1d

    reach = int(np.ceil(3.5 * width))
    x = np.arange(-reach, reach + 1) / width
    shape = np.tanh(x) if step else np.exp(-(x**2) / 2)
    shape = shape - shape.mean() - x * (shape @ x) / (x @ x)
    padded = np.pad(signal, [(0, 0), (reach, reach)], mode="reflect", reflect_type="odd")
    return correlate1d(padded, shape / np.linalg.norm(shape))[:, reach:-reach]


def _has_steps(signal: Array, widths: Array) -> bool:
    """A current steps at a line. Then its slope keeps one sign, where that of a peak has both."""
    from scipy.ndimage import gaussian_filter1d

    slope = gaussian_filter1d(signal, widths[len(widths) // 3], order=1, mode="nearest")
    slope -= np.median(slope, axis=1, keepdims=True)
    return bool(abs((slope**3).sum(axis=1)).sum() > 0.6 * (abs(slope) ** 3).sum())


def _response(signal: Array, width: float) -> Array:
    """In units of the noise. Where lines crowd a scan, the noise shows in how neighbouring traces differ."""
    response = _matched(signal, width)
    noise = spread(response)
    if len(signal) > 8:
        noise = min(noise, spread(np.diff(response, axis=0)) / np.sqrt(2) or noise)
    return response / max(noise, 1e-3 * abs(response).max(), 1e-300)


def _top(response: Array) -> float:
    """The height of a typical trace's strongest line."""
    return float(np.quantile(abs(response).max(axis=1), 0.7))


def _summits(response: Array, signal: Array, width: float) -> tuple[Array, Array]:
    from scipy.ndimage import maximum_filter1d, median_filter

    least, near = max(THRESHOLD, FAINTEST * _top(response)), 2 * int(np.ceil(3.5 * width)) + 1
    weight = (response * signal * abs(response)).clip(min=0) * (abs(response) > least)
    found = np.zeros(response.shape, bool)
    for sign in (1, -1):
        share = weight[sign * response > 0].sum() / (weight.sum() or 1)
        if share < 1 - ONE_SIDED:
            continue
        height = sign * response
        summit = (height > least) & (height > np.roll(height, 1, 1)) & (height >= np.roll(height, -1, 1))
        if share < ONE_SIDED:  # the filter gives each line two weaker flanks of the other sign
            summit &= height > maximum_filter1d(-height, near)
            summit &= (
                sign * (signal - median_filter(signal, (1, 3 * near), mode="nearest")) > white_noise(signal) / width
            )
        found |= summit
    edge = max(2, round(2 * width))
    trace, point = np.nonzero(found[:, edge:-edge])
    return trace, point + edge
