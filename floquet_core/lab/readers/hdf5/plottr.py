"""plottr's .ddh5: a group with a dataset for each field, of which the signals name their `axes`."""

import numpy as np
import xarray as xr

from ....checks import Array
from ...columns import Column, described
from ...containers.hdf5 import Node, require_sizes
from ...gridding import grid_each
from ...source import Run, Source, chosen_run

MAX_GROUPS = 200


def _groups(root: Node) -> list[Node]:
    groups = [node for node in root.members.values() if node.kind == "group"][:MAX_GROUPS]
    return [group for group in groups if any(node.names("axes") for node in group.members.values())]


def recognises(root: Node) -> bool:
    return bool(_groups(root))


def runs(root: Node) -> list[Run]:
    return [Run(number, group.path[1:]) for number, group in enumerate(_groups(root), 1)]


def read(root: Node, source: Source) -> xr.Dataset:
    groups = _groups(root)
    group = groups[chosen_run(source.run, range(1, len(groups) + 1)) - 1]
    nodes = {
        name: node for name, node in group.members.items() if node.kind in ("numbers", "link") or node.names("axes")
    }
    require_sizes(nodes.values())
    fields = {
        name: described(name, np.atleast_1d(node.array()), node.text("label"), node.text("unit"))
        for name, node in nodes.items()
        if node.kind == "numbers"
    }
    sweeps: list[tuple[list[Column], Column]] = []
    for name, signal in fields.items():
        if axes := [fields[axis] for axis in nodes[name].names("axes") if group[axis].kind == "numbers"]:
            count = min(len(column.values) for column in (*axes, signal))  # the writer appends field by field
            settings = [axis.holding(_spread(axis.values[:count], signal.values.ndim)) for axis in axes]
            sweeps.append((settings, signal.holding(signal.values[:count])))
    return grid_each(sweeps).assign_attrs(name=group.text("__dataset.name__"))


def _spread(values: Array, ndim: int) -> Array:
    """One value a record holds for the record's whole array."""
    return values.reshape(values.shape + (1,) * (ndim - values.ndim))
