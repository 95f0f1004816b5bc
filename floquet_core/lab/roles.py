"""Which columns of a table are the swept settings, told from their values."""

import itertools
import math
import re
from collections.abc import Sequence

import numpy as np
import xarray as xr

from .columns import Column
from .errors import MeasurementError, require_size
from .gridding import MAX_CELLS_A_POINT, grid
from .levels import Levels, cells_of, groupings, is_even, is_monotonic, visits
from .passes import find_passes

MAX_AXES = 4
MAX_CANDIDATES = 10
SHORT = 40  # points
_COUNTER = re.compile(r"column 1|unnamed: 0|#|(row|point|line)?[ _]?(index|idx|id|i|n|no\.?|nr\.?|number|#)?", re.I)
_INDEX = re.compile(r"[ijkmn][xyz\d]?|(.*[ _])?(index|idx|step|row|col(umn)?)([ _]?\w)?|[ijn]_.*", re.I)
_CLOCK = re.compile(r"(elapsed|unix)?[ _]?time(stamp)?|elapsed|date([ _]?time)?|x_value(_\d+)?|(?-i:t)", re.I)
_UNNAMED = re.compile(r"column \d+")

Candidates = dict[Column, Levels]


def grid_table(
    columns: Sequence[Column], axes: Sequence[str] | None = None, hint: Sequence[str] = (), keep_constant: bool = False
) -> xr.Dataset:
    """`axes` names the settings. Without it the values decide, and where they cannot, the header's `hint`.

    A constant column is a setting that was held still, or with `keep_constant` a signal.
    """
    size = len(columns[0].values)
    require_size(size, size * len(columns), len(columns))
    held = [column for column in columns if size > 1 and (column.values == column.values[0]).all()]
    has_names = not all(_UNNAMED.fullmatch(column.name) for column in columns)
    counters = [column for column in columns if _is_row_number(column, has_names)][: len(columns) > 2]
    varying = [column for column in columns if column not in held and column not in counters]
    settings = named(columns, axes) if axes else _settings(varying, hint, counters)
    held = [column for column in held if not keep_constant or column.name in hint]
    signals = [column for column in columns if all(column not in other for other in (settings, held, counters))]
    if not signals:  # one that never changed, or the only column
        signals = [held.pop()] if held and held[-1] not in settings else [settings.pop()]
    signals.sort(key=_is_clock)  # the first signal is the one shown
    return grid([column for column in columns if column in settings or column in held], signals)


def named(columns: Sequence[Column], names: Sequence[str]) -> list[Column]:
    known = {column.name: column for column in columns}
    for name in names:
        if name not in known:
            raise MeasurementError(f"axes names {name!r}, but the file has only {', '.join(list(known)[:20])}")
    return [known[name] for name in names]


def _is_row_number(column: Column, has_names: bool) -> bool:
    values = column.values
    is_named_so = _COUNTER.fullmatch(column.name) or (has_names and _UNNAMED.fullmatch(column.name))
    if column.units or not is_named_so or np.iscomplexobj(values) or len(values) < 2:
        return False
    return bool(values.min() >= 0 and values.min() % 1 == 0 and (np.diff(np.sort(values)) == 1).all())


def _settings(columns: Sequence[Column], hint: Sequence[str], counters: Sequence[Column]) -> list[Column]:
    if len(columns) < 2:
        return list(counters or columns)
    usable = [c for c in columns if not np.iscomplexobj(c.values) and np.isfinite(c.values).mean() > 0.9]
    rows = np.all([np.isfinite(column.values) for column in usable], axis=0)
    if not usable or rows.sum() < 2:
        return list(counters)
    size = int(rows.sum())
    usable.sort(key=lambda column: column.name not in hint)
    options = {column: groupings(column.values if rows.all() else column.values[rows]) for column in usable}
    most = min(MAX_AXES, len(columns) - 1)

    finest = {column: found[-1] for column, found in options.items()}
    coarsest = {column: found[0] for column, found in options.items()}
    if passes := find_passes(finest):
        swept = [each.column for each in passes]
        options = {
            column: options[column]
            for column, found in coarsest.items()
            if column in swept or any(each.hold(found) or each.carry(found) for each in passes)
        }
    is_trace = any(len(f) == size and _is_stepped(f) and not _is_clock(c) for c, f in finest.items())

    def is_no_accident(axes: Sequence[Column]) -> bool:
        """The coarse signals of a short trace can span a grid by chance."""
        if not is_trace:
            return True
        counts = visits(found := [levels[column] for column in axes], size)
        is_full = len(counts) >= 0.8 * math.prod(map(len, found)) or (size >= 12 and all(map(_is_swept, found)))
        return bool(is_full and np.bincount(counts).max() >= (0.8 if size > SHORT else 1) * len(counts))

    # Fine windows far apart look like jitter, so each grouping gets its turn.
    outer: list[Column] = []
    complete: dict[int, list[Column]] = {}  # by the number of cells
    for depth in range(max(map(len, options.values())))[::-1]:
        levels = {column: found[min(depth, len(found) - 1)] for column, found in options.items()}
        axes, is_complete = _best_grid(levels, size, most)
        if is_complete and is_no_accident(axes):
            complete.setdefault(math.prod(len(levels[column]) for column in axes), axes)
            if min(complete) <= 1.25 * size:
                break
        outer = axes
    if complete:
        return complete[min(complete)]
    for each in passes:
        waiting = {column: coarsest[column] for column in options if each.hold(coarsest[column])}
        if slow := _best_grid(waiting, size, most - 1)[0]:
            return [*slow, each.column]
    hinted = [column for column in usable if column.name in hint]
    fast = _shifting_axis(levels, outer, size) if 0 < len(outer) < most else None
    if fast and (not is_trace or len(visits([levels[column] for column in (*outer, fast)], size)) == size):
        return [*outer, fast]
    if len(outer) > 1 and is_no_accident(outer):
        return outer
    if 0 < len(hinted) < len(columns):
        return hinted
    return _single_axis(finest, counters, len(columns))


def _is_stepped(levels: Levels) -> bool:
    """In equal steps or in equal ratios."""
    centres = levels.centres
    return is_even(np.diff(centres)) or bool(centres[0] > 0 and is_even(np.diff(np.log(centres))))


def _is_swept(levels: Levels) -> bool:
    return len(levels) == 2 or _is_stepped(levels)


def _is_clock(column: Column) -> bool:
    return bool(_CLOCK.fullmatch(column.name))


def _is_loop_index(column: Column, levels: Levels) -> bool:
    first, last = levels.distinct[[0, -1]]
    return bool(_INDEX.fullmatch(column.name) and first in (0, 1) and last - first == len(levels) - 1)


def _best_grid(levels: Candidates, size: int, most: int) -> tuple[list[Column], bool]:
    """The columns that span a grid best, and whether each point has a cell to itself."""
    repeating = [column for column, found in levels.items() if 1 < len(found) < size]
    fewest = sorted(repeating, key=lambda column: len(levels[column]))[:MAX_CANDIDATES]
    candidates = [column for column in repeating if column in fewest or column in repeating[:MAX_AXES]]
    merits = {
        c: 4 * _is_swept(levels[c]) + 2 * bool(c.units) - (_is_loop_index(c, levels[c]) or _is_clock(c))
        for c in candidates
    }
    best: tuple[bool, float, int, int] = (False, 0.0, 0, 0)
    chosen: list[Column] = []
    for count in range(1, most + 1):
        for subset in itertools.combinations(candidates, count):
            axes = [levels[column] for column in subset]
            cells = math.prod(map(len, axes))
            if cells > MAX_CELLS_A_POINT * size or (best[0] and not size <= cells <= round(size / best[1])):
                continue
            counts = visits(axes, size)
            filling = len(counts) / cells
            if len(counts) == size:
                score = (filling > 0.5 or size >= 12, filling)
            else:  # a sweep visits its cells equally often, and a signal with few values does not
                is_regular = np.bincount(counts).max() >= 0.5 * len(counts) and filling > 0.5
                score = (False, is_regular * len(counts) * filling**2)
            # A signal without noise tells the cells apart as well as its settings do, but they are more, and stepped.
            ranked = (*score, count, sum(merits[column] for column in subset))
            if score[1] and ranked > best:
                best, chosen = ranked, list(subset)
    return chosen, best[0]


def _shifting_axis(levels: Candidates, outer: Sequence[Column], size: int) -> Column | None:
    """The column that is swept at each value of the outer axes, over a window that moves."""
    count = len(visits([levels[column] for column in outer], size))
    if size < 3 * count:
        return None
    rows = cells_of([levels[column] for column in outer], size)
    is_in_order = np.count_nonzero(np.diff(rows)) == count - 1
    found = []
    for column in (column for column in levels if column not in outer):
        values = levels[column].values
        order = np.lexsort((values, rows))
        steps, is_inside = np.diff(values[order]), np.diff(rows[order]) == 0
        overlaps = steps[is_inside].sum() > np.ptp(values)
        steps = np.where(is_inside, steps, np.nan)[steps != 0]
        ratios = steps[1:] / steps[:-1]  # each row may have a step of its own
        is_swept = is_even(np.r_[1, 1, ratios[~np.isnan(ratios)]]) and len(ratios) > 2 * count - 2
        is_trace = is_even(np.diff(levels[column].centres)) and not (is_in_order and overlaps)
        if is_swept and not is_trace:
            found.append((not overlaps, column))
    return min(found, key=lambda item: item[0])[1] if found else None


def _single_axis(levels: Candidates, counters: Sequence[Column], width: int) -> list[Column]:
    def rank(column: Column) -> int:
        found = levels[column]
        values = found.values
        directions = np.sign(np.diff(values))
        turns = np.count_nonzero(np.diff(directions[directions != 0]))
        is_stepped = _is_stepped(found)
        if is_stepped and (len(found) == len(values) or is_even(np.abs(np.diff(values)))):
            return 3
        if is_stepped and is_even(found.counts):
            return 2
        is_first = column is next(iter(levels))
        return int(is_monotonic(values) or (is_first and turns <= len(values) // 8))

    ranks = {column: rank(column) for column in levels}
    # A clock ticks beside the sweep, and is the axis only if nothing else was stepped.
    best = max(ranks, key=lambda column: ranks[column] - 0.5 * bool(ranks[column] and _is_clock(column)))
    if counters and ranks[best] < (2 if counters[0].name == "column 1" else 1):
        return list(counters)
    return [best] if ranks[best] or width == 2 else []
