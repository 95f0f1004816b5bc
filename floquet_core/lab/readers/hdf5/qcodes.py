"""Legacy QCoDeS HDF5: flat arrays in `Data Arrays`, each with its planned `shape` and its `set_arrays`."""

import math

import numpy as np
import xarray as xr

from ...columns import Column, described, padded
from ...containers.hdf5 import Node, require_sizes
from ...gridding import grid_each


def recognises(root: Node) -> bool:
    return "Data Arrays" in root.members


def read(root: Node) -> xr.Dataset:
    group = root["Data Arrays"]
    require_sizes(group.members.values())
    columns = {name: _column(name, node) for name, node in group.members.items() if node.kind == "numbers"}
    sweeps = []
    for name, signal in columns.items():
        if group[name].text("is_setpoint") == "True" or not signal.values.size:
            continue
        settings = []
        for axis in group[name].names("set_arrays"):
            outer, planned = (group[key].attrs.get("shape") for key in (axis, name))
            values = columns[axis].values
            # An outer setting is stored once for each inner sweep.
            inner = math.prod(planned[len(outer) :]) if outer and planned else signal.values.size // max(len(values), 1)
            places = np.arange(signal.values.size) // max(inner, 1)
            settings.append(columns[axis].holding(padded(values, places[-1] + 1)[places]))
        sweeps.append((settings, signal))
    return grid_each(sweeps)


def _column(name: str, node: Node) -> Column:
    units = node.text("unit", "units").strip("[]'\"")  # early versions wrote a list's repr
    return described(name, node.array().ravel(), node.text("label"), "" if units == "None" else units)
