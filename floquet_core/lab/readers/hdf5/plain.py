"""Any other HDF5 file, MATLAB's -v7.3 among them: arrays whose axes are matched by length, and compound tables."""

import numpy as np
import xarray as xr

from ...columns import Column, described, labelled
from ...containers.hdf5 import MAX_DEPTH, Node, require_sizes
from ...matching import grid_arrays, short_names
from ...source import Source


def read(root: Node, source: Source) -> xr.Dataset:
    groups = [group for group in root.groups() if "MATLAB_sparse" not in group.attrs]
    members = [node for group in groups for name, node in group.members.items() if name[0] != "#"]
    members = [node for node in members if "MATLAB_empty" not in node.attrs and node.size]
    nodes = [node for node in members if _is_data(node)]
    require_sizes(nodes)
    found = [(_path(node) + f".{c.name}" * bool(node.fields), c) for node in nodes for c in _columns(node)]
    names = short_names([path for path, _ in found])
    columns = [Column(name, c.values, **c.attrs) for name, (_, c) in zip(names, found, strict=True)]
    return grid_arrays(columns, source.axes, [name for node in members for name in _left_out(node)])


def _path(node: Node) -> str:
    return node.path[1:].replace("/", ".")


def _is_data(node: Node) -> bool:
    matlab = node.text("MATLAB_class")
    if matlab and not matlab.startswith(("double", "single", "int", "uint")):
        return False
    return node.kind in ("numbers", "link") or any(node.fields.values())


def _columns(node: Node) -> list[Column]:
    if node.fields:
        fields = node.numeric_fields()
        return labelled(list(fields), list(fields.values()))
    values = np.transpose(node.array()) if node.text("MATLAB_class") else node.array()  # MATLAB's order is Fortran's
    return [described("", values, node.text("long_name", "label"), node.text("units", "unit"))]


def _left_out(node: Node) -> list[str]:
    """What may hold data, and is not read."""
    if _is_data(node):
        return [f"{_path(node)}.{name}" for name, is_number in node.fields.items() if not is_number]
    matlab = node.text("MATLAB_class")
    if node.kind == "group":
        is_unread = "MATLAB_sparse" in node.attrs or node.path.count("/") > MAX_DEPTH
    else:
        is_unread = node.kind != "text" and matlab != "char"
    return [_path(node) + f" ({matlab})" * bool(matlab)] if is_unread else []
