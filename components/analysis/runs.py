"""A run that has been read, as a file that opens at once: a line of JSON, then its arrays as they lie in memory.

The arrays are mapped and not loaded, so a server that draws every tenth row of a large run holds no more than those.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..state.entries import InputError
from .record import Entry, Source

FORMAT_VERSION = 1  # of a saved analysis, and of the table of a fit
LARGEST_RUN = 280 * 2**20
MOST_COLUMNS = 300
ALIGNMENT = 64


def run_path(store: Path, source: Source) -> Path:
    return store / f"{source.key}.run"


def numbers_only(data: xr.Dataset) -> xr.Dataset:
    """Without columns of text or dates, and with a count along each dimension that nothing else marks."""
    data = data.drop_vars([name for name, column in data.variables.items() if column.dtype.kind not in "biufc"])
    if not data.data_vars:
        raise InputError("This run has no column of numbers to show.")
    if data.nbytes > LARGEST_RUN or len(data.variables) > MOST_COLUMNS:
        raise InputError(
            f"This run has {len(data.variables)} columns with {data.nbytes / 2**20:.0f} MB of numbers, and the page "
            f"holds {MOST_COLUMNS} with {LARGEST_RUN // 2**20} MB. Save the signals that you need by themselves."
        )
    marked = {dim for coordinate in data.coords.values() for dim in coordinate.dims}
    return data.assign_coords({dim: np.arange(size) for dim, size in data.sizes.items() if dim not in marked})


def with_parts(data: xr.Dataset) -> xr.Dataset:
    """Each complex signal as four real ones."""
    for name, signal in list(data.data_vars.items()):
        if signal.dtype.kind == "c":
            data = data.drop_vars([name])
            z = signal.values
            for part, values in {
                "magnitude": abs(z),
                "phase": np.angle(z),
                "real": z.real,
                "imaginary": z.imag,
            }.items():
                unit = "rad" if part == "phase" else signal.attrs.get("units", "")
                data[f"{name}, {part}"] = (signal.dims, values, {"units": unit})
    return data


def write_run(path: Path, data: xr.Dataset, about: dict[str, Any]) -> None:
    """`about` is what the page is told of the run."""
    columns, offset = [], 0
    for name, column in data.variables.items():
        attrs = {key: str(column.attrs[key]) for key in ("units", "long_name") if key in column.attrs}
        place = {"dims": column.dims, "shape": column.shape, "dtype": column.dtype.str, "offset": offset}
        columns.append({"name": name, "axis": name in data.coords, "attrs": attrs, **place})
        offset += _padded(column.nbytes)
    attrs = {key: value for key, value in data.attrs.items() if isinstance(value, str) and len(value) < 1000}
    header = json.dumps({"about": about, "attrs": attrs, "columns": columns}).encode()
    with path.open("wb") as file:
        file.write(header.ljust(_padded(len(header) + 1) - 1) + b"\n")
        for column in data.variables.values():
            file.write(np.ascontiguousarray(column.values).data)
            file.write(bytes(_padded(column.nbytes) - column.nbytes))


def read_about(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        return json.loads(file.readline())["about"]


def load_run(path: Path) -> xr.Dataset:
    with path.open("rb") as file:
        header, start = json.loads(file.readline()), file.tell()
        memory = np.memmap(file, mode="r")
    coords: dict[str, Any] = {}
    signals: dict[str, Any] = {}
    for column in header["columns"]:
        values = np.ndarray(column["shape"], column["dtype"], memory, start + column["offset"])
        (coords if column["axis"] else signals)[column["name"]] = (column["dims"], values, column["attrs"])
    return xr.Dataset(signals, xr.Coordinates(coords, indexes={}), header["attrs"])


def load_entry(store: Path, entry: Entry) -> xr.Dataset:
    data = load_run(run_path(store, entry.source))
    return data.isel({dim: index % data.sizes[dim] for dim, index in entry.only.items() if dim in data.sizes})


def strided(data: xr.Dataset, most: int, through: Mapping[Any, int] | None = None) -> xr.Dataset:
    """Every n-th point, the longest dimension first, until at most `most` are left. The indices `through` stay."""
    steps = dict.fromkeys(data.sizes, 1)

    def length(dim: Any) -> int:
        return -(-data.sizes[dim] // steps[dim])

    while np.prod([length(dim) for dim in steps], dtype=float) > most:
        longest = max(steps, key=length)
        steps[longest] += 1 + steps[longest] // 16
    return data.isel({dim: slice((through or {}).get(dim, 0) % step, None, step) for dim, step in steps.items()})


def _padded(size: int) -> int:
    return -(-size // ALIGNMENT) * ALIGNMENT
