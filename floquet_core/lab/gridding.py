"""Points onto the grid of their settings. None is lost or moved: what fits no grid stays a list."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ..checks import Array
from .columns import Column, numeric, padded, unused
from .errors import MAX_VALUES, MeasurementError, require_size
from .levels import Levels, cells_of, groupings, is_even, is_monotonic, visits

MAX_CELLS_A_POINT = 4


def add_note(dataset: xr.Dataset, *notes: str) -> xr.Dataset:
    """Sentences for the user, one a line in the attribute `notes`."""
    lines = dict.fromkeys([*str(dataset.attrs.get("notes", "")).splitlines(), *notes])
    if lines:
        dataset.attrs["notes"] = "\n".join(lines)
    return dataset


def grid(settings: Sequence[Column], signals: Sequence[Column]) -> xr.Dataset:
    """The columns broadcast against each other, and each element is a point.

    Axes ascend, the slowest first. A setting that was held still is a scalar coordinate, and one that
    follows the others an auxiliary one. Points measured again lie along a first dimension, `repeat`.
    """
    if not signals:
        raise MeasurementError("the file holds no measured signal")
    columns = [*settings, *signals]
    shape = np.broadcast_shapes(*(column.values.shape for column in columns))
    require_size(math.prod(shape), math.prod(shape) * len(columns), len(columns))
    flat: dict[str, Column] = {}
    for column in columns:
        name = unused(column.name, flat)
        flat[name] = Column(name, np.broadcast_to(numeric(column.values), shape).ravel(), **column.attrs)
    columns = list(flat.values())

    placed = np.ones(math.prod(shape), bool)
    for column in columns[: len(settings)]:
        placed &= np.isfinite(column.values)
    if not placed.all():  # rows that a stopped sweep never reached
        kept = placed | np.any([~np.isnan(column.values) for column in columns[len(settings) :]], axis=0)
        columns, placed = [column.holding(column.values[kept]) for column in columns], placed[kept]
    if not len(placed):
        raise MeasurementError("the measurement holds no points")
    settings, signals = columns[: len(settings)], columns[len(settings) :]
    if not placed.all():
        return add_note(_point_list(settings, signals), "Some points lack a setting, so all are kept as a list.")
    if not settings or any(np.iscomplexobj(column.values) for column in settings):
        return _point_list(settings, signals)

    levels = dict(zip(settings, _without_jitter(settings), strict=True))
    held = {column.name: ((), column.values[0], column.attrs) for column in settings if len(levels[column]) == 1}
    swept = {column: found for column, found in levels.items() if len(found) > 1}
    if not swept and len(placed) == 1:
        return _point_list(settings, signals)
    dataset = _on_grid(swept, signals)
    if dataset is None:
        dataset = add_note(_point_list(list(swept), signals), "The points fit no grid, so they are kept as a list.")
    return dataset.assign_coords(held)


def _point_list(settings: Sequence[Column], signals: Sequence[Column]) -> xr.Dataset:
    point = unused("point", [column.name for column in (*settings, *signals)])
    variables, coords = (
        {column.name: (point, np.array(column.values), column.attrs) for column in columns}
        for columns in (signals, settings)
    )
    return xr.Dataset(variables, coords)


def _without_jitter(settings: Sequence[Column]) -> Sequence[Levels]:
    """The coarsest levels that still keep apart all the points that the file keeps apart."""
    size = len(settings[0].values)
    options = [groupings(column.values) for column in settings]
    finest = [option[-1] for option in options]
    if all(len(option) == 1 for option in options):
        return finest
    distinct = len(visits(finest, size))
    trials = sorted(itertools.islice(itertools.product(*options), 256), key=lambda axes: math.prod(map(len, axes)))
    return next((axes for axes in trials[:12] if len(visits(axes, size)) == distinct), finest)


def _independent(swept: dict[Column, Levels], size: int) -> list[Column]:
    """The settings that the others follow, the slowest first."""
    axes = list(swept)
    distinct = len(visits(list(swept.values()), size))
    for column in sorted(axes, key=lambda column: len(swept[column]))[::-1]:
        rest = [swept[other] for other in axes if other is not column]
        if math.prod(map(len, rest)) >= distinct and len(visits(rest, size)) == distinct:
            leader = _leader(swept[column], rest, size)
            if leader is None or not _interleaves(swept[column], leader):
                axes.remove(column)

    def pace(column: Column) -> float:
        changes = int(np.count_nonzero(np.diff(swept[column].index)))
        is_slow = changes <= size / 2 and changes < 0.75 * size * (1 - 1 / len(swept[column]))  # unlike shuffled rows
        return changes if is_slow else math.inf

    return sorted(axes, key=pace)


def _leader(follower: Levels, axes: Iterable[Levels], size: int) -> Levels | None:
    """The axis that alone fixes the follower's value."""
    return next((axis for axis in axes if len(visits([axis, follower], size)) == len(axis)), None)


def _interleaves(slow: Levels, fast: Levels) -> bool:
    """Whether these are rows whose windows overlap, and only happen to share no value of the fast setting."""
    along = _placed(slow.index.astype(float), fast.index, len(fast))
    return 3 * len(slow) <= len(fast) and bool(np.count_nonzero(np.diff(along)) >= 2 * len(slow))


def _are_scattered(settings: Sequence[Levels], size: int) -> bool:
    """Whether they wander over a plane, as an adaptive sampler's do, and follow no line."""
    if len(settings) < 2 or any(len(levels) < size or is_even(np.diff(levels.centres)) for levels in settings):
        return False
    order = np.argsort(settings[0].index)
    return not all(is_monotonic(levels.index[order]) for levels in settings)


def _earlier_visits(cells: Array) -> Array:
    order = np.argsort(cells, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(cells)) - np.searchsorted(cells[order], cells[order])
    return ranks


def _on_grid(swept: dict[Column, Levels], signals: Sequence[Column]) -> xr.Dataset | None:
    size = len(signals[0].values)
    axes = _independent(swept, size)
    dims, shape = [column.name for column in axes], [len(swept[column]) for column in axes]
    count = math.prod(shape)
    most = min(MAX_CELLS_A_POINT * size, max(size, MAX_VALUES // len(signals)))
    if count > most or (len(axes) == 1 and _are_scattered(list(swept.values()), size)):
        return None
    cells = cells_of([swept[column] for column in axes], size)
    is_revisited = np.bincount(cells).max() > 1
    filled = []
    for signal in signals:
        values, places = signal.values, cells
        if is_revisited:
            measured = ~np.isnan(values)
            values, places = values[measured], cells[measured] + count * _earlier_visits(cells[measured])
        length = count * (int(places.max(initial=0)) // count + 1)
        if length > most:
            return None
        filled.append(_placed(values, places, length))

    coords: dict[str, Any] = {column.name: (column.name, swept[column].centres, column.attrs) for column in axes}
    names = {swept[column]: column.name for column in axes}
    for column in (column for column in swept if column not in axes):
        leader = _leader(swept[column], names, size)
        if leader is None:
            coords[column.name] = (dims, _placed(column.values, cells, count).reshape(shape), column.attrs)
        else:
            along = _placed(column.values, leader.index, len(leader))
            coords[column.name] = (names[leader], along, column.attrs)
    notes = [note for column in axes if (note := _jitter_note(column, swept[column]))]
    if (repeats := max(map(len, filled)) // count) > 1:
        repeat = unused("repeat", [column.name for column in (*swept, *signals)])
        dims, shape, coords[repeat] = [repeat, *dims], [repeats, *shape], np.arange(repeats)
        notes.append(f"Points were measured more than once; '{repeat}' counts the visits.")
    variables = {
        signal.name: (dims, padded(values, count * repeats).reshape(shape), signal.attrs)
        for signal, values in zip(signals, filled, strict=True)
    }
    return add_note(xr.Dataset(variables, coords), *notes)


def _placed(values: Array, places: Array, length: int) -> Array:
    """`values` at these `places` of an array of NaN."""
    result = np.full(length, np.nan, values.dtype)
    result[places] = values
    return result


def _jitter_note(column: Column, levels: Levels) -> str:
    if len(levels) == len(levels.distinct):
        return ""
    jitter = np.abs(levels.centres[levels.index] - column.values).max()
    is_visible = jitter > 1e-4 * np.diff(levels.centres).min()
    return f"'{column.name}' jitters by up to {jitter:.2g}; its axis holds the median readings." if is_visible else ""


def grid_each(sweeps: Iterable[tuple[Sequence[Column], Column]]) -> xr.Dataset:
    """Signals that each bring their own settings, as (settings, signal). They share the axes that they can."""
    groups: list[tuple[Sequence[Column], list[Column]]] = []
    for settings, signal in sweeps:
        if not signal.values.size:
            continue
        for shared, signals in groups:
            if signal.values.shape == signals[0].values.shape and _are_same(settings, shared):
                signals.append(signal)
                break
        else:
            groups.append((settings, [signal]))
        require_size(0, sum(s[0].values.size * (len(shared) + len(s)) for shared, s in groups), len(groups))
    if not groups:
        raise MeasurementError("the measurement holds no points")
    dataset = grid(*groups[0])
    for group in groups[1:]:
        dataset = join(dataset, grid(*group))
    return dataset


def _are_same(first: Sequence[Column], second: Sequence[Column]) -> bool:
    return [column.name for column in first] == [column.name for column in second] and all(
        a.values is b.values or np.array_equal(a.values, b.values, equal_nan=True)
        for a, b in zip(first, second, strict=True)
    )


def join(first: xr.Dataset, second: xr.Dataset) -> xr.Dataset:
    """Both in one. Where a name means different things, that of `second` gets a number."""
    taken = {*first.variables, *first.dims}
    names: dict[str, str] = {}
    for name in map(str, dict.fromkeys([*second.dims, *second.variables])):
        if name not in taken:
            continue
        if name in first.indexes and name in second.indexes:
            ours, theirs = first.indexes[name], second.indexes[name]
            is_shared = ours.is_unique and len(ours.union(theirs)) <= 2 * min(len(ours), len(theirs))
        else:
            is_shared = (
                name in first.coords and name in second.coords and first[name].variable.equals(second[name].variable)
            )
            is_shared = is_shared and not names.keys() & set(second[name].dims)
        if not is_shared:
            names[name] = unused(name, {*taken, *second.variables, *names.values()})
    joined = xr.merge([first, second.rename(names)], join="outer", compat="no_conflicts", combine_attrs="override")
    return add_note(joined, *second.attrs.get("notes", "").splitlines())
