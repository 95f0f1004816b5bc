"""The model of a scan for given values, on the scan's own grid."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...checks import Array
from ...model import fold
from . import forward
from .noise import ANY_GAIN, UNIT_GAIN, background_and_gain, despiked
from .parameters import TYPICAL, Values, checked_values
from .scan import CONDUCTANCES, Scan
from .traces import arranged
from .units import energy_per_gigahertz, from_lab

if TYPE_CHECKING:
    import xarray

LINE_WIDTH = 0.01  # in a picture of lines, as a share of the energies that it spans


def predict(scan: Scan, values: Values, rates: bool = False) -> "xarray.Dataset":
    """Each signal under its column's name and in that column's unit, with the background and gain that fit best.

    A `lines` signal becomes a picture that is 1 on the model's lines and 0 away from them. With an
    interaction, or with `rates`, the conductance comes from rate equations.
    """
    import xarray

    values = TYPICAL | checked_values("values", values)
    signals: dict[str, Any] = {}
    if roles := [role for role in scan.signals if role in CONDUCTANCES]:
        traces = arranged(scan, roles)
        model = forward.conductances(values, traces.settings, rates or values["interaction"] != 0, roles)
        placed = traces.index >= 0
        for role, measured, element in zip(roles, traces.signals, model.reshape(len(roles), -1), strict=True):
            data, limits = despiked(measured).ravel(), np.array(ANY_GAIN if scan.has_free_gain(role) else UNIT_GAIN)
            background, gain = background_and_gain(element, np.nan_to_num(data), 1.0 * np.isfinite(data), limits)
            signal = np.full(scan.shape, np.nan)
            signal.flat[traces.index[placed]] = (background + gain * element)[placed.ravel()]
            signals[scan.roles[role]] = scan.dims, from_lab(role, signal, scan.unit(role)), {"units": scan.unit(role)}
    if "lines" in scan.signals:
        signals[scan.roles["lines"]] = scan.dims, _picture(scan, values)
    coordinates = {name: axis for name, axis in scan.data.coords.items() if set(axis.dims) <= set(scan.dims)}
    return xarray.Dataset(signals, {name: axis.variable for name, axis in coordinates.items() if name not in signals})


def _lines(scan: Scan, values: Values) -> forward.Lines:
    settings, known = {}, np.ones(scan.shape, bool)
    for role, setting in scan.settings.items():
        known &= np.isfinite(setting)
        setting = setting[tuple(slice(None if stride else 1) for stride in setting.strides)]  # solve each state once
        settings[role] = np.where(np.isfinite(setting), setting, scan.settings[role][scan.measured][0])
    against = scan.lines_against if "lines" in scan.signals else "bias"
    distances, period = forward.lines(values, settings, against, scan.parity)
    return forward.Lines(np.stack([np.where(known, branch, np.nan) for branch in distances]), period)


def _picture(scan: Scan, values: Values) -> Array:
    distances, period = _lines(scan, values)
    if scan.lines_against in scan.swept:
        span = np.ptp(scan.settings[scan.lines_against][scan.measured])
        span *= energy_per_gigahertz() if scan.lines_against == "frequency" else 1
    else:
        span = np.ptp(distances[0][scan.measured]) or 1.0
    nearest = abs(distances if period is None else fold(distances, period)).min(axis=0)
    return 1 / (1 + (nearest / (LINE_WIDTH * span)) ** 2) ** 2


def line_positions(scan: Scan, values: Values) -> list[Array]:
    """The model's lines as arrays (point, axis) of coordinates along `scan.dims`, for a grid of one or two axes."""
    if len(scan.shape) > 2 or min(scan.shape) < 2:
        return []
    distances, period = _lines(scan, TYPICAL | checked_values("values", values))
    fields = distances if period is None else np.sin(np.pi * distances / period)
    axes = [scan.data[dim].values for dim in scan.dims]
    axes = [axis.astype(float) if axis.dtype.kind in "iuf" else np.arange(len(axis), dtype=float) for axis in axes]
    if len(axes) == 1:
        branch, left = np.nonzero(fields[:, :-1] * fields[:, 1:] < 0)
        before, after = fields[branch, left], fields[branch, left + 1]
        return [np.interp(left + before / (before - after), np.arange(len(axes[0])), axes[0])[:, None]]

    from contourpy import contour_generator

    contours = (contour_generator(axes[0], axes[1], field.T, line_type="Separate").lines(0.0) for field in fields)
    return [np.asarray(line) for branch in contours for line in branch]
