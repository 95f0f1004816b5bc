"""CSV, TSV and other delimited text, our own exports among them."""

import re

import numpy as np
import xarray as xr

from ..columns import Column
from ..gridding import add_note, grid
from ..roles import grid_table
from ..source import Source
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

    units = {key.removeprefix("unit of "): record.pop(key) for key in list(record) if key.startswith("unit of ")}
    columns = [Column(c.name, c.values, units.get(c.name, "").split(" (")[0]) for c in table.columns()]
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
