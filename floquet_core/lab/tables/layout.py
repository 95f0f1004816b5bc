"""Whether a table is in long form, or a matrix whose first row and column are its axes."""

import re
from collections.abc import Sequence

import numpy as np
import xarray as xr

from ...checks import Array
from ..columns import MAX_LABEL, Column, is_unit, labelled
from ..errors import MeasurementError
from ..gridding import add_note, grid
from ..levels import is_even, is_monotonic
from ..matching import MAX_TABLE_WIDTH, grid_arrays
from ..roles import grid_table
from .body import Table, not_a_number
from .cells import plain

_SETTING = re.compile(r"(?:([^=]+?) ?= ?)?([-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?) ?(\S*)")


def as_dataset(table: Table, axes: Sequence[str] | None, hint: Sequence[str] = ()) -> xr.Dataset:
    header = table.header
    if header.top_axis is not None:
        line, cells = header.top_axis
        corner, array = str(cells[table.kept[0]]), table.array()
        top = {i: header.numbers.read(cells[i] if i < len(cells) else "", line) for i in table.kept[1:]}
        for i in (i for i, value in top.items() if not isinstance(value, float)):
            raise not_a_number(line, cells[i], i)
        if _repeats(array[0]) and re.search(r"\d\s*$", corner):  # a first row of the long form
            raise not_a_number(line, corner, table.kept[0])
        dataset = _matrix(corner, np.array(list(top.values()), float), array)
    elif len(header.side_names) == table.count:
        dataset = grid_table(labelled(header.side_names, list(table.array().T)), axes)
    elif not axes and (matrix := _matrix_of_traces(table)) is not None:
        dataset = matrix
    elif not header.labels and not axes and _lies_on_its_side(array := table.array()):
        dataset = add_note(grid_table(labelled([""] * table.count, list(array.T))), "Each line was read as a column.")
    elif not header.labels and not axes and _has_axes(array := table.array()):
        dataset = _matrix("", array[1:, 0], array[:, 1:])
    elif not header.labels and not axes and _is_picture(array := table.array()):
        dataset = add_note(grid_arrays([Column("signal", array.T)], None), "The matrix has no axes: they count from 0.")
    else:
        columns = table.columns()
        for i, column in enumerate(columns[:-2]):
            if (filled := _filled_down(column.values)) is None:
                break
            columns[i] = column.holding(filled)
            table.notes.append(f"'{column.name}' is given once for each sweep, and was filled down.")
        dataset = grid_table(columns, axes, hint)
    return add_note(dataset, *table.notes)


def _matrix(corner: str, top: Array, array: Array) -> xr.Dataset:
    """The corner may name both axes, as `rows \\ columns`, or the rows alone."""
    names = re.split(r"\s*\\\s*|\s+/\s+|/(?![^(\[]*[)\]])", corner[: 2 * MAX_LABEL].strip(), maxsplit=1)
    labels = [names[0] or "y", names[-1] if len(names) > 1 else "x", "signal"]
    rows, columns, signal = labelled(labels, [array[0][:, None].real, top.real, array[1:].T])
    return grid([rows, columns], [signal])


def _matrix_of_traces(table: Table) -> xr.Dataset | None:
    """A matrix whose columns are named by their setting, as `B = 0.1 T` or `0.1 T`."""
    labels = table.header.labels
    if not 2 < len(table.kept) == table.kept[-1] + 1 <= len(labels):
        return None
    matches = [match for i in table.kept[1:] if (match := _SETTING.fullmatch(plain(labels[i])))]
    if len(matches) < len(table.kept) - 1 or len({match.group(1, 3) for match in matches}) > 1:
        return None
    name, unit = matches[0].group(1, 3)
    if not (name or is_unit(unit)):
        return None
    top = np.array([table.header.numbers.read(match[2], table.header.start - 1) for match in matches], float)
    return _matrix(f"{labels[0]} \\ {name or 'x'}" + (f" ({unit})" if unit else ""), top, table.array())


def _lies_on_its_side(array: Array) -> bool:
    """Whether each of a few long lines is a quantity and the first a setting, as from numpy.savetxt(file, (x, y))."""
    width, lines = array.shape
    if not 1 < lines <= MAX_TABLE_WIDTH < width or width < 3 * lines or np.iscomplexobj(array):
        return False
    first = array[:, 0]
    if not np.isfinite(first).all() or _has_even_steps(array[0, 1:]):
        return False
    steps = np.abs(np.diff(first))
    is_swept = is_even(steps) and np.isclose(steps[0], steps[1], rtol=0.05, atol=0)  # unlike a matrix's corner
    return bool(is_swept or (_repeats(first) and np.count_nonzero(first == first[0]) > 1))


def _is_picture(array: Array) -> bool:
    """Whether numbers without a header are too wide for the long form, and start with no setting."""
    if min(array.shape) <= MAX_TABLE_WIDTH or np.iscomplexobj(array):
        return False
    distinct = [np.unique(values) for values in array[:3]]
    return not any(_has_even_steps(values) or 1 < len(values) < array.shape[1] / 2 for values in distinct)


def _has_axes(array: Array) -> bool:
    """Whether numbers without a header, indexed (column, row), are a matrix with some number in its corner."""
    array = array[~np.isnan(array).all(axis=1) | (np.arange(len(array)) == 0)]
    if len(array) < 3 or array.shape[1] < 3 or np.iscomplexobj(array):
        return False
    corner, top, side = array[0, 0], array[1:, 0], array[0, 1:]
    if np.isnan(corner):
        is_long = _repeats(side) or (_repeats(array[1, 1:]) and top[0] in array[1, 1:])
        return not is_long or (len(top) > 3 and _has_even_steps(top))
    if not (np.isfinite(top).all() and np.isfinite(side).all()) or len(np.unique(top)) <= len(top) / 2 - 1:
        return False
    if len(np.unique(side)) < len(side) or not (is_monotonic(top) or _has_even_steps(top)):
        return False
    if _has_even_steps(side) or is_monotonic(side):
        steps = np.diff(np.sort(array[0]))
        is_side_even = _has_even_steps(side)
        continues = np.ptp(steps) <= 0.1 * steps.max() if is_side_even else is_monotonic(array[0])
        if not continues:
            return is_side_even or _has_even_steps(top)
    if not _has_even_steps(top) and len(top) < 8:
        return False
    if not (_has_even_steps(array[1:, 1]) if _has_even_steps(top) else is_monotonic(array[1:, 1])) and len(top) > 3:
        return True
    raise MeasurementError(
        "the table is ambiguous: its first line can be a matrix's axis or a row of data. "
        "For a matrix, empty the corner cell; otherwise add a line of names, or pass axes=['column 1']",
        "axes",
        [("column 1",)],
    )


def _repeats(values: Array) -> bool:
    """More than a sweep out and back would."""
    return 2 * len(np.unique(values)) < len(values)


def _has_even_steps(values: Array) -> bool:
    return is_even(np.diff(np.sort(values)))


def _filled_down(values: Array) -> Array | None:
    """A slow setting that stands only at the start of each sweep, as in merged cells."""
    given = np.flatnonzero(~np.isnan(values))
    if len(given) < 2 or given[0] or given[1] < 2 or not np.array_equal(given, np.arange(0, len(values), given[1])):
        return None
    return np.repeat(values[given], given[1])[: len(values)]
