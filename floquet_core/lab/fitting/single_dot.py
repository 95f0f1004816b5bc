"""Signs that the scans show only one dot. The model can mimic one, with values that mean nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...checks import Array
from . import forward
from .misfits.conductance import ConductanceMisfit
from .misfits.misfit import Misfit, Quality
from .parameters import Values, named
from .scan import Scan

STRAIGHT = 0.2  # the bend of a line that strays from a straight one by about 1% of its map
AS_WELL = 0.03  # of the signal
LEAST_POINTS, MOST_POINTS = 200, 20_000


def single_dot(misfits: Sequence[Misfit], qualities: Sequence[Quality], row: Array, described: bool) -> str:
    """The sign that was found, or nothing. The fitted `row` is asked only where it has `described` the scans."""
    seen = [(misfit, quality) for misfit, quality in zip(misfits, qualities, strict=True) if quality.signal]
    parallel = [_parallel_share(misfit) > max(quality.explained - AS_WELL, 0.9) for misfit, quality in seen]
    of_gates = any(found and "bias" not in misfit.scan.swept for found, (misfit, _) in zip(parallel, seen, strict=True))
    if all(parallel) or (of_gates and min(quality.explained for _, quality in seen) < 1 - AS_WELL):
        return "its lines all run one way"
    scans = [misfit.scan for misfit, _ in seen if "bias_offset" in misfit.names]
    if not described or not scans:
        return ""
    v = named(row)
    couplings, points = v["hopping"] + v["pairing"], [_measured(scan) for scan in scans]
    width = v["temperature"] + (v["gamma1"] + v["gamma2"]) / 4
    reaches = [np.max(abs(forward.lead_energy(v, settings))) + 3 * (couplings + width) for settings in points]
    for index, dot in enumerate("12"):
        levels = [np.atleast_1d(forward.levels(v, settings)[index]) for settings in points]
        swept = [level for level, scan in zip(levels, scans, strict=True) if f"gate{dot}" in scan.swept]
        if swept and max(map(np.ptp, swept)) < min(width, couplings / 10):
            return f"gate {dot} moves nothing"
        if all(abs(level).min() > reach + abs(v["interaction"]) for level, reach in zip(levels, reaches, strict=True)):
            return f"dot {dot} is nowhere near resonance"
    if couplings < width / 2 and any("temperature" in misfit.names for misfit in misfits):
        return "no lines avoid each other"
    bends = [bend for scan in scans for bend in _bends(scan, v)]
    return "its lines are all straight" if bends and max(bends) < STRAIGHT else ""


def dots_off_resonance(scans: Sequence[Scan], values: Values) -> Iterator[str]:
    """Those whose gate is swept, but stays on one side of both resonances, at μ = 0 and μ = −U."""
    resonances = 0.0, -values["interaction"]
    for index, dot in enumerate("12"):
        if any(f"gate{dot}" in scan.swept for scan in scans):
            levels = np.hstack([forward.levels(values, _measured(scan))[index] for scan in scans])
            if levels.min() > max(resonances) or levels.max() < min(resonances):
                yield dot


def _measured(scan: Scan) -> dict[str, Array]:
    stride = int(scan.measured.sum()) // MOST_POINTS + 1
    return {role: values[scan.measured][::stride] for role, values in scan.settings.items()}


def _parallel_share(misfit: Misfit) -> float:
    """The share of an undriven map's conductance that depends on a single combination of its two settings."""
    if not isinstance(misfit, ConductanceMisfit) or misfit.driven or len(misfit.scan.swept) != 2:
        return 0.0
    traces = misfit.traces.sampled(80, 0).sampled(120, 1)
    signals = traces.signals / misfit.noise[:, None, None]
    known = np.isfinite(signals).all(axis=0)
    if min(traces.shape) < 8 or known.sum() < LEAST_POINTS:
        return 0.0
    x, y = (np.broadcast_to(traces.settings[role], traces.shape)[known] for role in misfit.scan.swept)
    x, y, signals = (x - x.min()) / (np.ptp(x) or 1), (y - y.min()) / (np.ptp(y) or 1), signals[:, known]

    strips = min(2 * max(traces.shape), len(x) // 6)

    def scatter(angle: float) -> float:
        """The variance within narrow strips at this angle. That of the noise is 1."""
        across = np.cos(angle) * x + np.sin(angle) * y
        strip = np.rint((across - across.min()) / (np.ptp(across) or 1) * strips).astype(int)
        counts = np.bincount(strip)
        left = [signal - (np.bincount(strip, signal) / counts.clip(min=1))[strip] for signal in signals]
        return float(np.mean(np.square(left))) * len(x) / (len(x) - np.count_nonzero(counts))

    best = min(np.radians(np.arange(0.0, 180.0, 2.0)), key=scatter)
    least = min(map(scatter, best + np.radians(np.arange(-1.5, 1.6, 0.25))))
    whole = float(signals.var(axis=1).mean())
    return (whole - least) / (whole - 1) if whole > 2 else 0.0


def _bends(scan: Scan, values: Values) -> Iterator[float]:
    """For each undriven line in a map: the share of the distance from it, nearby, that is not linear."""
    settings = _measured(scan)
    swept = [settings[role] for role in scan.swept if role in ("gate1", "gate2", "bias")]
    if len(swept) < 2 or len(swept[0]) < LEAST_POINTS:
        return
    plane = np.stack([np.ones(len(swept[0])), *(points - points.mean() for points in swept)], axis=1)
    for distances in forward.lines(values, settings | {"drive": np.zeros(1)}, "bias", None).distances:
        if min(np.mean(distances < 0), np.mean(distances > 0)) > 0.02:
            near = abs(distances) <= np.quantile(abs(distances), 0.1)
            linear = plane[near] @ np.linalg.lstsq(plane[near], distances[near], rcond=None)[0]
            yield float(np.var(distances[near] - linear) / (np.var(distances[near]) + 1e-300))
