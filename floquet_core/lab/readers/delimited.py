"""CSV, TSV and other delimited text, our own exports among them."""

import re

import numpy as np
import xarray as xr

from ..columns import Column
from ..gridding import add_note, grid
from ..roles import grid_table
from ..source import Source
from ..tables.body import Table
from ..tables.layout import as_dataset
from ..tables.text import read_table
from ..tables.titles import titled_settings


def read(source: Source) -> xr.Dataset:
    table = read_table(source)
    comments = (",".join(map(str, cells)).rstrip(",") for _, cells in table.header.above)
    record = {match[1]: match[2] for text in comments if (match := re.fullmatch(r"# ([\w ]+): (.*)", text))}
    if not {"plot", "format_version", "link"} <= record.keys():
        dataset = as_dataset(table, source.axes)
        is_long = "repeat" in dataset.dims and {*dataset.data_vars} <= {column.name for column in table.columns()}
        if is_long and (titled := titled_settings(source, table)):
            axes = source.axes and [*(column.name for column in titled), *source.axes]
            return add_note(grid_table([*titled, *table.columns()], axes), *table.notes)
        return dataset
    return _own_export(table, record)


def _own_export(table: Table, record: dict[str, str]) -> xr.Dataset:
    """The record lists the columns' units with the axes first, even if a spreadsheet has moved or retyped them."""
    units = {key.removeprefix("unit of "): record.pop(key) for key in list(record) if key.startswith("unit of ")}
    names = {name.lower(): name for name in units}
    found = {
        c.name if c.name in units else names.get(c.name.lower().replace(" ", "_"), c.name): c.values
        for c in table.columns()
    }
    order = [name for name in dict.fromkeys([*units, *found]) if name in found]
    columns = [Column(name, found[name], units.get(name, "").split(" (")[0]) for name in order]
    first = columns[0].values
    count = 2 if len(np.unique(first)) < len(first) and len(columns) > 2 else 1  # a map or a curve
    dataset = grid(columns[:count], columns[count:])
    attrs = {key: _number_or_text(text) for key, text in record.items() if key not in dataset.variables}
    return add_note(dataset.assign_attrs(attrs), *table.notes)


def _number_or_text(text: str) -> float | str:
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return text
