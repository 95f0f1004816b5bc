"""A Labber log: `Data/Data` is (inner, channel, outer), and vector channels are in `Traces`."""

import re
from collections.abc import Iterator

import numpy as np
import xarray as xr

from ....checks import Array
from ...columns import Column, numeric, padded
from ...containers.hdf5 import Node
from ...errors import MeasurementError, require_size
from ...gridding import grid_each
from ...levels import is_monotonic
from ...source import Run, Source, chosen_run

PLACEHOLDER = "Step index API"  # the one step of a log that has only traces


def recognises(root: Node) -> bool:
    return "Log list" in root.members or ("Data" in root.members and "Channel names" in root["Data"].members)


def _logs(root: Node) -> dict[int, Node]:
    """A measurement that was run again into the same file adds `Log_2`, `Log_3`, …."""
    later = {int(name[4:]): node for name, node in root.members.items() if re.fullmatch(r"Log_\d+", name)}
    return dict(sorted(({1: root} | later).items()))


def runs(root: Node) -> list[Run]:
    return [Run(number, log.text("log_name") or root.text("log_name")) for number, log in _logs(root).items()]


def read(root: Node, source: Source) -> xr.Dataset:
    log = _logs(root)[chosen_run(source.run, list(_logs(root)))]
    if "Data" not in log.members:
        raise MeasurementError("the Labber file holds a configuration, but no measured points")

    def listed(name: str) -> list[dict[str, str]]:
        return next((group[name].records() for group in (log, root) if name in group.members), [])

    units = {row["name"]: row.get("unitPhys") or row.get("unitInstr") or "" for row in listed("Channels")}
    channels = {name: Column(name, values, units.get(name, "")) for name, values in _channels(log["Data"]).items()}
    steps = [row["channel_name"] for row in sorted(listed("Step list"), key=lambda row: bool(row.get("use_relations")))]
    settings = [channels[name] for name in steps if name in channels and name != PLACEHOLDER]
    sweeps = [(settings, column) for name, column in channels.items() if name not in steps]
    if "Traces" in log.members:
        sweeps += _traces(log["Traces"], settings, units)
    return grid_each(sweeps).assign_attrs(name=root.text("log_name"), comment=root.text("comment"))


def _channels(group: Node) -> dict[str, Array]:
    """Each flat, in the order measured."""
    stored = group["Data"]
    stored.refuse_link()
    require_size(stored.shape[0] * stored.shape[2], stored.size)
    data = stored.array().transpose(1, 2, 0).reshape(stored.shape[1], -1)
    unreached = stored.shape[0] - int(np.ravel(group.attrs.get("Entries, last trace", stored.shape[0]))[0])
    if 0 < unreached <= stored.shape[0] and not np.nan_to_num(data[-1, -unreached:]).any():
        data = data[:, :-unreached]
    channels: dict[str, Array] = {}
    for row, values in zip(group["Channel names"].records(), data, strict=True):
        name = row["name"]
        channels[name] = channels[name] + 1j * numeric(values) if row.get("info") == "Imaginary" else numeric(values)
    return channels


def _traces(group: Node, settings: list[Column], units: dict[str, str]) -> Iterator[tuple[list[Column], Column]]:
    """A trace is (point, part, step). Its parts are the real one, perhaps the imaginary one, and perhaps its axis."""
    for node in group.members.values():
        node.refuse_link()
    traces = {name: node for name, node in group.members.items() if len(node.shape) == 3 and node.size}
    require_size(
        max((n.shape[0] * n.shape[2] for n in traces.values()), default=0), sum(n.size for n in traces.values())
    )
    for name, node in traces.items():
        parts = list(numeric(node.array()).transpose(1, 2, 0))
        count, length = parts[0].shape
        is_complex = bool(node.attrs.get("complex", len(parts) > 1))
        if len(parts) > 1 + is_complex:
            is_first = not is_complex and is_monotonic(parts[0][0]) and not is_monotonic(parts[1][0])
            axis = parts.pop(0 if is_first else -1)
        else:
            start, step = _per_step(group, f"{name}_t0dt", np.array([0.0, 1.0]), count).T
            axis = start[:, None] + step[:, None] * np.arange(length)
        measured = np.arange(length) < _per_step(group, f"{name}_N", np.array([length]), count)
        values = parts[0] + 1j * parts[1] if is_complex else parts[0]
        outer = [column.holding(np.repeat(padded(column.values, count), measured.sum(axis=1))) for column in settings]
        inner = Column(node.text("x, name") or "Index", axis[measured], node.text("x, unit"))
        yield [*outer, inner], Column(name, values[measured], units.get(name, ""))


def _per_step(group: Node, name: str, default: Array, count: int) -> Array:
    """A row for each step. Labber stores a single one if all are alike."""
    rows = (group[name].array() if name in group.members else default).reshape(-1, len(default))
    return rows[np.minimum(np.arange(count), len(rows) - 1)]
