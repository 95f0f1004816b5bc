"""netCDF from xarray, QCoDeS, core_tools or ourselves: a grid, or flat over `multi_index` or `index`."""

import io
import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ..columns import Column, described
from ..containers.hdf5 import Node, require_sizes
from ..errors import MAX_VALUES, MeasurementError, require_size
from ..gridding import add_note, grid_each, join
from ..roles import grid_table
from ..source import Source

CLASSIC_MAGIC = (b"CDF\1", b"CDF\2")
UNWRITTEN = 9.969209968386869e36  # netCDF's default fill
_INTERNAL = (
    "CLASS",
    "NAME",
    "DIMENSION_LABELS",
    "_Netcdf4Dimid",
    "_Netcdf4Coordinates",
    "_NCProperties",
    "_nc3_strict",
)


def recognises(root: Node) -> bool:
    return any(node.dims or node.text("CLASS") == "DIMENSION_SCALE" for node in root.members.values())


def load(root: Node) -> xr.Dataset:
    """A netCDF-4 group as xarray would open it."""
    nodes = {
        name: node
        for name, node in root.members.items()
        if node.kind in ("numbers", "text", "link") and not node.text("NAME").startswith("This is a netCDF dimension")
    }
    require_sizes(nodes.values())
    variables: dict[str, xr.Variable] = {}
    for name, node in nodes.items():
        dims = tuple(node.dims) or ((name,) if node.text("CLASS") == "DIMENSION_SCALE" else ())
        if len(dims) != len(node.shape):
            dims = tuple(f"{name}_{i}" for i in range(len(node.shape)))
        variables[name.removeprefix("_nc4_non_coord_")] = xr.Variable(dims, node.array(), _attrs(node.attrs))
    return _decoded(_filled_up(variables), _attrs(root.attrs))


def _filled_up(variables: dict[str, xr.Variable]) -> dict[str, xr.Variable]:
    """Along an unlimited dimension, each variable is stored only as far as it was written."""
    sizes: dict[Hashable, int] = {}
    for variable in variables.values():
        sizes |= {dim: max(size, sizes.get(dim, 0)) for dim, size in variable.sizes.items()}
    counts = [math.prod(sizes[dim] for dim in variable.dims) for variable in variables.values()]
    require_size(max(counts, default=0), sum(counts))
    for name, variable in variables.items():
        missing = {dim: (0, sizes[dim] - size) for dim, size in variable.sizes.items() if size < sizes[dim]}
        if missing:
            variables[name] = variable.pad(missing, keep_attrs=True)
    return variables


def load_classic(source: Source) -> xr.Dataset:
    from scipy.io import netcdf_file

    require_size(0, source.size // 8 if source.size > 8 * MAX_VALUES else 0)
    # From memory, a variable that only claims to be vast takes no more than the file has.
    with netcdf_file(io.BytesIO(source.file.read()), mmap=False) as file:
        variables: dict[str, xr.Variable] = {}
        for name, variable in file.variables.items():
            require_size(variable.data.size, columns=len(variables))
            values = variable.data.astype(variable.data.dtype.newbyteorder("="))
            name = name.encode("latin-1").decode(errors="replace")
            dims = [dim.encode("latin-1").decode(errors="replace") for dim in variable.dimensions]
            variables[name] = xr.Variable(dims, values, _attrs(variable._attributes))
        return _decoded(variables, _attrs(file._attributes))


def _attrs(stored: Mapping[str, Any]) -> dict[str, Any]:
    attrs = {}
    for key, value in stored.items():
        if isinstance(value, bytes):
            value = value.decode(errors="replace")
        elif isinstance(value, list) and len(value) == 1:
            value = value[0]
        elif isinstance(value, list) and all(isinstance(item, int | float) for item in value):
            value = np.array(value)
        if key not in _INTERNAL and value is not None and not isinstance(value, dict):
            attrs[key] = value
    return attrs


def _decoded(variables: dict[str, xr.Variable], attrs: dict[str, Any]) -> xr.Dataset:
    for variable in variables.values():
        if variable.dtype.kind == "f":
            variable.values[variable.values == UNWRITTEN] = np.nan
        elif variable.dtype.kind not in "iu":
            variable.attrs.pop("_FillValue", None)
    dataset = xr.Dataset(variables, attrs=attrs)
    return xr.decode_cf(dataset, decode_times=False, decode_timedelta=False).load().drop_encoding()


def column(dataset: xr.Dataset, name: Hashable, like: xr.DataArray) -> Column:
    """A variable, shaped to broadcast against `like`."""
    variable = dataset.variables[name]
    units, label = (
        next((text for key in keys if isinstance(text := variable.attrs.get(key), str) and text), "")
        for keys in (("units", "unit"), ("long_name", "label"))
    )
    return described(str(name), variable.set_dims(like.dims).values, label, units)


def arranged(dataset: xr.Dataset, source: Source) -> xr.Dataset:
    """Grids stay as they are, but ascending. Flat signals go onto their grid."""
    if not any(_is_numeric(variable) and variable.size for variable in dataset.data_vars.values()):
        raise MeasurementError("the netCDF file holds no measured signal")
    if "format_version" in dataset.attrs:  # our own
        return _ascending(dataset)
    dataset = _uncompressed(dataset)
    numeric = {name: array for name, array in dataset.data_vars.items() if _is_numeric(array) and array.ndim}
    declared = {name: _declared(dataset, array) for name, array in numeric.items()}
    sweeps = {}
    for name, array in numeric.items():
        if not any(name in names for names in declared.values()) and (names := declared[name] or _flat(array)):
            sweeps[name] = names
    if sweeps:
        gridded = grid_each(
            ([column(dataset, axis, numeric[name]) for axis in names], column(dataset, name, numeric[name]))
            for name, names in sweeps.items()
        )
        rest = dataset.drop_vars({*sweeps, *(axis for names in sweeps.values() for axis in names if axis in numeric)})
        rest = rest[list(rest.data_vars)]
        gridded = join(gridded, _ascending(rest)) if rest.data_vars else gridded
    elif len(dataset.dims) == 1 and len(numeric) > 1 and set(dataset.coords) <= {"index"}:
        gridded = grid_table([column(dataset, name, array) for name, array in numeric.items()], source.axes)
    else:
        return _ascending(dataset)
    notes = gridded.attrs.pop("notes", "").splitlines()
    return add_note(gridded.assign_attrs(dataset.attrs), *notes)


def _is_numeric(array: xr.DataArray) -> bool:
    return array.dtype.kind in "biufc"


def _uncompressed(dataset: xr.Dataset) -> xr.Dataset:
    """CF's compression by gathering: a flat index into the grid of the dimensions that `compress` names."""
    for dim in list(dataset.indexes):
        if names := str(dataset[dim].attrs.get("compress", "")).split():
            places = np.unravel_index(dataset[dim].values.astype(int), [dataset.sizes[name] for name in names])
            coords = {n: (dim, dataset[n].values[i], dataset[n].attrs) for n, i in zip(names, places, strict=True)}
            dataset = dataset.drop_vars([dim, *names]).assign_coords(coords)
    return dataset


def _declared(dataset: xr.Dataset, array: xr.DataArray) -> list[Hashable]:
    """QCoDeS's settings of a signal, if they are stored point by point."""
    names = np.atleast_1d(array.attrs.get("depends_on", [])).tolist()
    is_flat = all(name in dataset.variables and dataset[name].dims == array.dims for name in names)
    is_usable = is_flat and array.ndim == 1 and all(_is_numeric(dataset[name]) for name in names)
    return names if is_usable and names != list(array.dims) else []


def _flat(array: xr.DataArray) -> list[Hashable]:
    """The coordinates of a signal that is not yet on a grid of them."""
    coords = [name for name, coord in array.coords.items() if _is_numeric(coord)]
    others = [name for name in coords if array[name].ndim and name not in array.dims]
    if others and array.ndim == 1 and (array.dims[0] not in coords or array.dims[0] in ("index", "point")):
        return [name for name in coords if name not in array.dims]
    is_grid = all(index.is_unique and not index.hasnans for index in array.indexes.values())
    return coords if not is_grid and set(array.dims) <= set(coords) else []


def _ascending(dataset: xr.Dataset) -> xr.Dataset:
    unsorted = [n for n, i in dataset.indexes.items() if _is_numeric(dataset[n]) and not i.is_monotonic_increasing]
    dataset = dataset.sortby(unsorted) if unsorted else dataset
    for variable in dataset.variables.values():
        for key, other in (("units", "unit"), ("long_name", "label")):
            text = variable.attrs.pop(key, None)
            if isinstance(text := text if isinstance(text, str) and text else variable.attrs.get(other), str) and text:
                variable.attrs[key] = text
    return dataset
