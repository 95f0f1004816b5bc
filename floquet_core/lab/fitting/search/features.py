"""What the scans show before any model: where their patterns are centred, how far they reach, how wide a line is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....checks import Array
from ..forward import is_driven
from ..misfits.misfit import Misfit
from ..traces import Traces
from ..units import energy_per_gigahertz

WIDTH_PER_TEMPERATURE = 3.6  # half width of a line's overlap with itself, in kT, where γ1 = γ2 = kT


@dataclass(frozen=True)
class Features:
    """By setting: the likely `centres`, the `extents` of the lines from those, and the values at which it was `held`.

    `energy` is how far the lines reach and `width` a guess of kT and γ, in µeV, where a scan has an axis of energy.
    `pickup` makes the strongest drive's A0 equal to its Ω, and `phases` are those of the driven scans.
    """

    centres: dict[str, list[float]]
    extents: dict[str, float]
    held: dict[str, list[float]]
    energy: float | None
    width: float | None
    pickup: float
    phases: list[float]


def find_features(misfits: Sequence[Misfit]) -> Features:
    centres: dict[str, list[float]] = {}
    extents: dict[str, list[float]] = {}
    held: dict[str, list[float]] = {}
    energies, widths, pickups, phases = [], [], [], []
    for misfit in misfits:
        traces = misfit.brightness().binned(256, 0).binned(512, 1)
        light = np.nan_to_num(traces.signals[0]) + 1e-9
        grid = {role: np.broadcast_to(values, traces.shape) for role, values in traces.settings.items()}
        for role in ("gate1", "gate2", "bias"):
            if role in misfit.scan.swept and np.ptp(grid[role]):
                own = _centres(light, grid[role])
                centres.setdefault(role, []).extend(own)
                extents.setdefault(role, []).append(_reach(grid[role] - own[0], light) or np.ptp(grid[role]))
            elif role in grid:
                held.setdefault(role, []).append(float(grid[role][0, 0]))
        if "bias_offset" not in misfit.names:  # against frequency, a line begins at twice a coupling
            energies.append(0.6 * energy_per_gigahertz() * _reach(grid["frequency"], light))
        elif "bias" in misfit.scan.swept:
            energies.append(max(extents.get("bias", [0])[-1], _reach(grid["bias"], light)))
            if "temperature" in misfit.names and traces.one_state_each and traces.shape[1] > 4:
                widths.append(_line_width(traces, light))
        if "pickup1" in misfit.names and is_driven(grid):
            pickups.append(energy_per_gigahertz() / np.max(abs(grid["drive"]) / grid["frequency"]))
            phases.append(float(np.median(grid.get("phase", 0.0))))
    return Features(
        centres=centres,
        extents={role: float(max(found)) for role, found in extents.items()},
        held=held,
        energy=float(max(energies, default=0)) or None,
        width=min(widths, default=0) / WIDTH_PER_TEMPERATURE or None,
        pickup=float(min(pickups, default=1.0)),
        phases=phases,
    )


def _centres(light: Array, setting: Array) -> list[float]:
    """Particle-hole symmetry turns a pattern into itself, by a mirror along the setting or by half a turn."""
    from scipy.signal import fftconvolve

    axis = int(np.ptp(setting, axis=1).max() >= np.ptp(setting, axis=0).max())
    mirrored = fftconvolve(light, light, axes=axis).sum(axis=1 - axis).argmax()
    turned = np.unravel_index(fftconvolve(light, light).argmax(), 2 * np.array(light.shape) - 1)[axis]
    values = np.median(setting, axis=1 - axis)
    return np.interp([mirrored / 2, turned / 2], np.arange(len(values)), values).tolist()


def _reach(distances: Array, light: Array) -> float:
    return float(np.quantile(abs(distances), 0.95, weights=light, method="inverted_cdf"))


def _line_width(traces: Traces, light: Array) -> float:
    """The shift in bias at which the lines overlap half with themselves."""
    from scipy.signal import fftconvolve

    overlap = fftconvolve(light, light[:, ::-1], axes=1).sum(axis=0)[light.shape[1] - 1 :]
    shift = np.interp(-overlap[0] / 2, -np.minimum.accumulate(overlap), np.arange(len(overlap)))
    return float(shift * np.median(abs(np.diff(traces.settings["bias"]))))
