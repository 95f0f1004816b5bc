"""Loose arrays, as in .npz and .mat: which vectors are the axes of which matrix."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import xarray as xr

from ..checks import Array
from .columns import Column, numeric, unused
from .errors import MeasurementError
from .gridding import add_note, grid_each, join
from .levels import is_even, is_monotonic
from .roles import grid_table, named

MAX_TABLE_WIDTH = 12
MAX_SHAPES = 100


def short_names(paths: Sequence[str]) -> list[str]:
    """`x` for `scan.x`, unless another has an `x` too."""
    counts = Counter(path.rpartition(".")[2] for path in paths)
    return [last if counts[last := path.rpartition(".")[2]] == 1 else path for path in paths]


def grid_arrays(arrays: Sequence[Column], axes: Sequence[str] | None, left_out: Sequence[str] = ()) -> xr.Dataset:
    """`axes` names the vectors along the largest matrix's dimensions, in their order. Single numbers are attributes.

    `left_out` names what the reader passed over, for a note.
    """
    notes = [f"Left out, since only plain arrays of numbers are read: {', '.join(left_out)[:300]}."] if left_out else []
    columns = [column.holding(numeric(np.squeeze(column.values))) for column in arrays if column.values.size]
    attrs = {column.name: column.values.item() for column in columns if column.values.size == 1}
    vectors = [column for column in columns if column.values.ndim == 1]
    matrices = sorted((column for column in columns if column.values.ndim > 1), key=lambda column: -column.values.size)
    if not vectors and not matrices:
        raise MeasurementError(". ".join(["the file holds no array of numbers", *notes]))
    if len({column.values.shape for column in (*vectors, *matrices)}) > MAX_SHAPES:
        raise MeasurementError(f"the file holds arrays of over {MAX_SHAPES} shapes. Save one measurement in a file")
    if len(matrices) == 1 and (table := _as_table(matrices[0], vectors)):
        matrices, vectors = [], [*table, *vectors]
    chosen = named([*vectors, *matrices, Column("", np.empty(0))], axes or ())

    sweeps: list[tuple[Sequence[Column], Column]] = []
    along: dict[int, list[Column]] = {}  # the axes found, by length
    for shape in dict.fromkeys(column.values.shape for column in matrices):
        alike = [column for column in matrices if column.values.shape == shape]
        settings = _axes(alike, vectors, chosen, [column.name for column in columns])
        signals = [column for column in alike if column.name not in {setting.name for setting in settings}]
        sweeps += [(settings, signal) for signal in signals]
        for setting in (setting for setting in settings if setting.values.size in shape):
            along.setdefault(setting.values.size, []).append(setting.holding(setting.values.ravel()))
    used = {setting.name for settings, _ in sweeps for setting in settings}
    tables: dict[int, list[Column]] = {}
    for vector in (vector for vector in vectors if vector.name not in used):
        if len({axis.name for axis in along.get(len(vector.values), [])}) == 1:
            sweeps.append((along[len(vector.values)][:1], vector))
        else:
            tables.setdefault(len(vector.values), []).append(vector)

    parts = [grid_each(sweeps)] if sweeps else []
    for _, table in sorted(tables.items(), reverse=True):
        parts.append(grid_table(table, [column.name for column in chosen if column in table]))
    dataset = parts[0]
    for part in parts[1:]:
        dataset = join(dataset, part)
    return add_note(dataset.assign_attrs({name: value for name, value in attrs.items() if name != "notes"}), *notes)


def _is_narrow(shape: Sequence[int]) -> bool:
    return len(shape) == 2 and min(shape) <= MAX_TABLE_WIDTH and max(shape) > 2 * min(shape)


def points_in(shape: Sequence[int]) -> int:
    """The fewest that an array of this shape can stand for."""
    return max(shape) if _is_narrow(shape) else math.prod(shape)


def _as_table(matrix: Column, vectors: Sequence[Column]) -> list[Column]:
    """A narrow matrix without axes is a table in long form."""
    shape = matrix.values.shape
    if not _is_narrow(shape) or any(len(vector.values) in shape for vector in vectors):
        return []
    return [
        Column(f"column {i}", v) for i, v in enumerate(matrix.values.T if shape[0] > shape[1] else matrix.values, 1)
    ]


def _axes(
    alike: Sequence[Column], vectors: Sequence[Column], chosen: Sequence[Column], taken: list[str]
) -> list[Column]:
    """A setting for each dimension of these matrices, shaped to broadcast against them."""
    shape = alike[0].values.shape
    lengths = tuple(len(column.values) or length for column, length in zip(chosen, shape, strict=False))
    if chosen and all(column in alike for column in chosen):
        return list(chosen)
    if len(chosen) == len(shape) and lengths == shape:
        found: Sequence[Column | None] = [column if column.name else None for column in chosen]
    else:
        found = _matched(alike, [column for column in vectors if not np.iscomplexobj(column.values)], chosen)
    settings = []
    for dim, column in enumerate(found):
        column = column or Column(unused(f"index {dim + 1}", taken), np.arange(shape[dim]))
        spread = [-1 if other == dim else 1 for other in range(len(shape))]
        settings.append(column.holding(column.values.reshape(spread)) if column.values.ndim == 1 else column)
    return settings


def _matched(alike: Sequence[Column], vectors: Sequence[Column], chosen: Sequence[Column]) -> Sequence[Column | None]:
    shape = alike[0].values.shape
    spare = list(alike)
    options: list[list[Column | None]] = []
    for dim, length in enumerate(shape):
        fitting = [vector for vector in vectors if len(vector.values) == length]
        fitting = [v for v in fitting if v in chosen] or [v for v in fitting if is_monotonic(v.values)] or fitting
        mesh = next((column for column in spare if _is_mesh(column.values, dim, not fitting)), None)
        if mesh and len(spare) > 1 and (not fitting or any(_repeats(mesh.values, v.values, dim) for v in fitting)):
            spare.remove(mesh)
            options.append([mesh])
        else:
            options.append([*fitting[:6], *[None] * (len(fitting) < shape.count(length))])
    ways = [
        way
        for way in itertools.islice(itertools.product(*options), 500)
        if len({*filter(None, way)}) == len([*filter(None, way)])
    ]
    most = max(len([*filter(None, way)]) for way in ways)
    ways = [way for way in ways if len([*filter(None, way)]) == most]
    if len(ways) == 1:
        return ways[0]
    choices = [tuple(column.name if column else "" for column in way) for way in ways[:12]]
    raise MeasurementError(
        f"the axes of '{spare[0].name}' ({' × '.join(map(str, shape))}) are ambiguous, since lengths coincide. "
        f"Name them, the one along the rows' index first: {' or '.join(f'axes={list(c)}' for c in choices[:4])}",
        "axes",
        choices,
    )


def _repeats(mesh: Array, vector: Array, dim: int) -> bool:
    return bool((np.moveaxis(mesh, dim, -1) == vector).all())


def _is_mesh(values: Array, dim: int, may_shift: bool) -> bool:
    """Whether this is a setting that is swept along `dim`, as from meshgrid or with a window that shifts."""
    rows = np.moveaxis(values, dim, -1).reshape(-1, values.shape[dim])
    if np.iscomplexobj(values) or not np.ptp(rows[0]) > 0:
        return False
    if (rows == rows[0]).all():
        return True
    return may_shift and all(is_even(np.diff(row)) for row in rows[[0, len(rows) // 2, -1]])
