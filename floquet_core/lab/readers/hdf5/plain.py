"""Any other HDF5 file, MATLAB's -v7.3 among them: arrays whose axes are matched by length."""

import numpy as np
import xarray as xr

from ....checks import Array
from ...columns import described
from ...containers.hdf5 import Node, require_sizes
from ...matching import grid_arrays, short_names
from ...source import Source


def read(root: Node, source: Source) -> xr.Dataset:
    groups = (group for group in root.groups() if "MATLAB_sparse" not in group.attrs)
    nodes = [node for group in groups for node in group.members.values() if _is_data(node)]
    require_sizes(nodes)
    names = short_names([node.path[1:].replace("/", ".") for node in nodes])
    columns = [
        described(name, _values(node), node.text("long_name", "label"), node.text("units", "unit"))
        for name, node in zip(names, nodes, strict=True)
    ]
    return grid_arrays(columns, source.axes)


def _is_data(node: Node) -> bool:
    matlab = node.text("MATLAB_class")
    if matlab and ("MATLAB_empty" in node.attrs or not matlab.startswith(("double", "single", "int", "uint"))):
        return False
    return node.kind in ("numbers", "link")


def _values(node: Node) -> Array:
    return np.transpose(node.array()) if node.text("MATLAB_class") else node.array()  # MATLAB's order is Fortran's
