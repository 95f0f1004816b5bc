"""quantify's netCDF: settings `x0` (fast), `x1`, … and signals `y0`, …, with their real names in attributes."""

import re
from dataclasses import replace

import xarray as xr

from ..gridding import grid_each
from . import netcdf


def recognises(dataset: xr.Dataset) -> bool:
    if "x0" not in dataset.variables or "y0" not in dataset.variables:
        return False
    return "tuid" in dataset.attrs or "name" in dataset["x0"].attrs


def read(dataset: xr.Dataset) -> xr.Dataset:
    def numbered(letter: str) -> list[str]:
        names = (str(name) for name in dataset.variables if re.fullmatch(rf"{letter}\d+", str(name)))
        return sorted(names, key=lambda name: int(name[1:]))

    sweeps = []
    for signal in numbered("y"):
        settings = [name for name in numbered("x")[::-1] if set(dataset[name].dims) <= set(dataset[signal].dims)]
        columns = [
            replace(netcdf.column(dataset, name, dataset[signal]), name=str(dataset[name].attrs.get("name") or name))
            for name in (*settings, signal)
        ]
        sweeps.append((columns[:-1], columns[-1]))
    return grid_each(sweeps).assign_attrs({key: value for key, value in dataset.attrs.items() if key != "notes"})
