"""Nanonis .dat: keys and values, `[DATA]`, then columns of which the first is swept."""

import xarray as xr

from ..gridding import add_note
from ..roles import grid_table
from ..source import Source
from ..tables.text import first_lines, read_table


def _data_line(lines: list[str]) -> int:
    return next((number for number, line in enumerate(lines, 1) if line.strip(' \t",;') == "[DATA]"), 0)


def recognises(lines: list[str]) -> bool:
    return _data_line(lines) > 0


def read(source: Source) -> xr.Dataset:
    lines = first_lines(source)
    skip = _data_line(lines)
    table = read_table(source, skip)
    columns = table.columns()
    dataset = grid_table(columns, source.axes, [columns[0].name], keep_constant=True)
    entries = (line.split("\t") for line in lines[: skip - 1])
    header = {key.strip().replace("/", " "): rest[0].strip() for key, *rest in entries if key.strip() and rest}
    return add_note(dataset.assign_attrs(header), *table.notes)
