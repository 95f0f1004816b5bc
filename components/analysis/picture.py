"""The part of a run that is on the screen: one signal over one or two axes, within the zoom, down to pixels."""

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from floquet_core._support import Array

from ..state.parameters import Span
from .record import Entry, Look
from .roles import SIGNALS
from .runs import strided

MOST_PIXELS = 250_000
LONGEST_SIDE = 2000
MOST_SCATTERED = 100_000
WIDEST_REACH = 0.04  # of a point that fits no grid, as a share of the picture
THINNED = "Not every point is drawn: zoom in for all."
SCATTERED = "The points fit no grid, so each pixel shows the nearest."
# A unit, the one shown instead with its size, and the largest values for which that is done.
RESCALED = (("Hz", "GHz", 1e9, 1e9, np.inf), ("Hz", "MHz", 1e6, 1e6, 1e9), ("V", "µV", 1e-6, 0, 2e-3))


def axes_of(data: xr.Dataset, signal: str) -> list[str]:
    return [str(name) for name, column in data[signal].coords.items() if column.size > 1]


def readable(data: xr.Dataset, entry: Entry) -> tuple[xr.Dataset, Entry]:
    """An axis of 4×10¹⁰ Hz as 40 GHz, and one of 10⁻⁴ V as 100 µV."""
    axes, units = {}, dict(entry.units)
    for name, axis in data.coords.items():
        unit = units.get(str(name)) or axis.attrs.get("units")
        if unit in ("Hz", "V") and axis.size <= MOST_SCATTERED:
            largest = np.fmax.reduce(abs(axis.values), None)
            for given, shown, size, low, high in RESCALED:
                if given == unit and low <= largest < high:
                    axes[name], units[str(name)] = axis.variable.copy(data=axis.values / size), shown
    return data.assign_coords(xr.Coordinates(axes, indexes={})), entry.model_copy(update={"units": units})


def settled(data: xr.Dataset, entry: Entry, look: Look) -> Look:
    """`look`, with a signal and axes that the run has. Bias or frequency points up."""
    signals = [look.signal, *(entry.roles.get(role, "") for role in SIGNALS)]
    signal = next(
        (name for name in signals if name in data.data_vars),
        str(max(data.data_vars, key=lambda name: data[name].size)),
    )
    axes = axes_of(data, signal)
    x, y = look.x, look.y
    if x not in axes or y not in (*axes, "") or x == y:
        chosen = sorted(axes, key=lambda name: name not in entry.roles.values())[:2]
        upright = [entry.roles.get(role) for role in ("gate2", "frequency", "bias")]
        x, y, *_ = *sorted(chosen, key=lambda name: upright.index(name) if name in upright else -1), "", ""
    spanned = {dim for name in (x, y) if name for dim in data[name].dims}
    sizes = {str(dim): size for dim, size in data[signal].sizes.items() if dim not in spanned}
    at = {dim: min(max(look.at.get(dim, 0), 0), size - 1) for dim, size in sizes.items()}
    return look.model_copy(update={"signal": signal, "x": x, "y": y, "at": at})


def picture(data: xr.Dataset, entry: Entry, look: Look) -> xr.Dataset:
    """The signal and the settings on a grid (x, y) that ascends, or along x alone in the order measured.

    Its attribute `note` says where that is not simply the data.
    """
    settings = [name for role, name in entry.roles.items() if role not in SIGNALS]
    wanted = {look.signal, look.x, look.y, *settings}
    data = data.drop_vars([name for name in data.variables if name not in wanted]).isel(look.at, missing_dims="ignore")
    x = data[look.x]
    if not look.y:
        columns = _flattened(_zoomed(data, {look.x: look.x_window}), look.signal)
        kept = np.flatnonzero(_inside(columns[look.x], look.x_window))
        step = -(-len(kept) // LONGEST_SIDE) or 1
        trace = {name: ([look.x], values[kept[::step]]) for name, values in columns.items()}
        return _dataset(data, trace, THINNED * (step > 1))
    y = data[look.y]
    if x.ndim > 1 or y.ndim > 1 or x.dims == y.dims:
        return _from_points(_zoomed(data, {look.x: look.x_window, look.y: look.y_window}), look)
    order = {x.dims[0]: _ascending(x.values, look.x_window), y.dims[0]: _ascending(y.values, look.y_window)}
    while np.prod([len(kept) for kept in order.values()]) > MOST_PIXELS:
        longest = max(order, key=lambda dim: len(order[dim]))
        order[longest] = order[longest][::2]
    part = data.isel(order).transpose(*order, ...)
    names = {x.dims[0]: look.x, y.dims[0]: look.y}
    columns_on_grid = {
        str(name): ([names[dim] for dim in column.dims], column.values.astype(float))
        for name, column in part.variables.items()
        if set(column.dims) <= set(names)
    }
    within = _inside(x.values, look.x_window).sum() * _inside(y.values, look.y_window).sum()
    return _dataset(data, columns_on_grid, THINNED if part[look.signal].size < within else "")


def _dataset(like: xr.Dataset, columns: dict[str, tuple[list[str], Array]], note: str) -> xr.Dataset:
    return xr.Dataset({name: (*column, like[name].attrs) for name, column in columns.items()}, attrs={"note": note})


def _zoomed(data: xr.Dataset, windows: dict[str, Span | None]) -> xr.Dataset:
    """A long list is cut to the zoom before it is thinned, so that a zoom brings out more of its points."""
    dims = {data[name].dims for name in windows}
    if len(dims) > 1 or len(along := dims.pop()) > 1:
        return data
    kept = np.flatnonzero(np.logical_and.reduce([_inside(data[name].values, span) for name, span in windows.items()]))
    return data.isel({along[0]: kept[:: len(kept) // MOST_SCATTERED + 1]}) if len(kept) > 1 else data


def _flattened(data: xr.Dataset, signal: str) -> dict[str, Array]:
    data = strided(data, MOST_SCATTERED)
    over = data[signal].variable
    return {
        str(name): column.set_dims(over.sizes).values.astype(float).ravel()
        for name, column in data.variables.items()
        if set(column.dims) <= set(over.dims)
    }


def _inside(values: Array, window: Span | None) -> Array:
    """A window that holds fewer than two points is no window."""
    inside = (values >= min(window)) & (values <= max(window)) if window else np.zeros(1, bool)
    return inside if inside.any() and np.ptp(values[inside]) > 0 else np.isfinite(values)


def _ascending(values: Array, window: Span | None) -> Array:
    kept = np.flatnonzero(_inside(values, window))
    kept = kept[:: len(kept) // MOST_SCATTERED + 1]
    kept = kept[np.unique(values[kept], return_index=True)[1]]
    return kept[:: -(-len(kept) // LONGEST_SIDE) or 1]


def _from_points(data: xr.Dataset, look: Look) -> xr.Dataset:
    """Points that fit no grid: each pixel shows the nearest one, and stays clear if that is far."""
    columns = _flattened(data, look.signal)
    kept = _inside(columns[look.x], look.x_window) & _inside(columns[look.y], look.y_window)
    kept = kept if kept.sum() > 1 else np.isfinite(columns[look.x] + columns[look.y])
    points = np.column_stack([columns[look.x][kept], columns[look.y][kept]])
    low, size = points.min(axis=0), np.ptp(points, axis=0)
    size[size == 0] = 1
    even = np.linspace(0, 1, int(np.clip(2 * np.sqrt(len(points)), 40, 200)))
    distance, nearest = KDTree((points - low) / size).query(np.stack(np.meshgrid(even, even, indexing="ij"), axis=-1))
    pixels = {name: ([look.x, look.y], values[kept][nearest]) for name, values in columns.items()}
    pixels[look.signal][1][distance > min(3 * np.median(distance), WIDEST_REACH) + even[1]] = np.nan
    axes = {name: ([name], low[i] + size[i] * even) for i, name in enumerate((look.x, look.y))}
    return _dataset(data, pixels | axes, SCATTERED)


def evenly(values: Array, axes: list[Array]) -> tuple[Array, Array, Array]:
    """x, y and z[y, x] on an even grid, which is what a Shade takes. No value is interpolated."""
    (xs, columns), (ys, rows) = map(_even_axis, axes)
    return xs, ys, values[np.ix_(columns, rows)].T


def _even_axis(values: Array) -> tuple[Array, Array]:
    if len(values) == 1:
        return values[0] + max(abs(values[0]), 1) * np.array([-1e-3, 1e-3]), np.zeros(2, int)
    steps = np.diff(values)
    count = len(values) if np.ptp(steps) < 0.2 * steps.mean() else max(len(values), min(4 * len(values), 500))
    even = np.linspace(values[0], values[-1], count)
    return even, np.searchsorted(values[:-1] + steps / 2, even)


def filtered(values: Array, axes: list[Array], kind: str) -> Array:
    """The derivative along an axis, or each row or column less its median, which takes out a drift."""
    if kind == "none":
        return values
    if kind == "both":
        return filtered(filtered(values, axes, "columns"), axes, "rows")
    axis = min(int(kind in ("y", "columns")), values.ndim - 1)
    if kind in ("rows", "columns"):
        measured = np.isfinite(values).any(axis, keepdims=True)
        return values - np.nanmedian(np.where(measured, values, 0), axis, keepdims=True)
    if values.shape[axis] < 2:
        return values * np.nan
    with np.errstate(all="ignore"):  # a sweep that turns round repeats a setting
        slope = np.gradient(values, axes[axis], axis=axis)
    return np.where(np.isfinite(slope), slope, np.nan)


def color_span(values: Array, colors: str) -> Span:
    """Leaves out the highest and lowest few values, so that spikes do not set the scale."""
    values = values[np.isfinite(values)]
    share = {"full": 0, "robust": 0.005, "tight": 0.05}[colors]
    for ends in ([share, 1 - share], [0, 1]):
        low, high = np.quantile(values, ends) if len(values) else (0, 1)
        if low < high:
            return float(low), float(high)
    return float(low), float(low + (abs(low) or 1))
