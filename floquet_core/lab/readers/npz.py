"""NumPy's .npz and .npy. Arrays of objects are pickles, and are left out."""

import zipfile
from collections.abc import Sequence

import xarray as xr

from ...checks import Array
from ..columns import labelled
from ..containers import npy
from ..errors import MeasurementError, require_size
from ..matching import grid_arrays, points_in
from ..source import Source


def read(archive: zipfile.ZipFile, source: Source) -> xr.Dataset:
    layouts = {}
    for name in (name for name in archive.namelist() if name.endswith(".npy")):
        with archive.open(name) as file:
            layouts[name.removesuffix(".npy")] = npy.read_layout(file)
    if not layouts:
        raise MeasurementError("the zip file is neither .npz nor .xlsx: unpack it, or save the table as .xlsx or CSV")
    _check(list(layouts.values()))
    arrays, left_out = {}, []
    for name, layout in layouts.items():
        if layout.is_numeric:
            with archive.open(f"{name}.npy") as file:
                arrays[name] = npy.read_values(file, npy.read_layout(file))
        elif layout.dtype.hasobject or layout.size > 1:  # and no mere remark
            left_out.append(f"{name} (pickled objects)" if layout.dtype.hasobject else name)
    return _gridded(arrays, source, left_out)


def read_single(source: Source) -> xr.Dataset:
    layout = npy.read_layout(source.file)
    _check([layout])
    return _gridded({"signal": npy.read_values(source.file, layout)}, source)


def _check(layouts: list[npy.Layout]) -> None:
    kept = [layout for layout in layouts if layout.is_numeric]
    if not any(layout.size > 1 for layout in kept):
        raise MeasurementError("the file holds no array of numbers, and pickled objects are never loaded")
    values = sum(layout.size * max(1, len(layout.dtype.names or ())) for layout in kept)
    require_size(max(points_in(layout.shape) for layout in kept), values, len(kept))


def _gridded(arrays: dict[str, Array], source: Source, left_out: Sequence[str] = ()) -> xr.Dataset:
    fields: dict[str, Array] = {}
    for name, values in arrays.items():
        fields |= {field: values[field] for field in values.dtype.names or ()} or {name: values}
    return grid_arrays(labelled(list(fields), list(fields.values())), source.axes, left_out)
