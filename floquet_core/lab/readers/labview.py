"""LabVIEW's .lvm: a header for the file, one for each segment or only the first, and rows that may lack their X."""

import csv
import re
from dataclasses import replace

import numpy as np
import xarray as xr

from ..columns import Column
from ..gridding import add_note
from ..roles import grid_table
from ..source import Source
from ..tables.text import first_lines, read_table

X = "X_Value"
_HEADER_LINE = re.compile(r'^"?(?!NaN|Inf)[A-Za-z*].*', re.M)


def recognises(lines: list[str]) -> bool:
    return all(any(line.lstrip('"').startswith(key) for line in lines) for key in ("***End_of_Header", X))


def read(source: Source) -> xr.Dataset:
    lines = first_lines(source)
    skip = next(number for number, line in enumerate(lines, 1) if line.lstrip('"').startswith(X))
    separator = next((mark for mark in "\t;" if mark in lines[skip - 1]), ",")
    *above, names = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines[:skip])
    header = {cells[0].strip(): cells[1].strip() for cells in above if len(cells) > 1}
    if header.get("Decimal_Separator") in (".", ",") and separator == "\t":
        source = replace(source, decimal=source.decimal or header["Decimal_Separator"])

    def cleaned(text: str) -> str:
        return re.sub(rf"(?m)^(?={separator}[-+\d])", "NaN", _HEADER_LINE.sub("", text))

    table = read_table(source, skip, names, cleaned)
    columns = [column for column in table.columns() if not np.isnan(column.values).all()]
    entries = [table.header.numbers.read(header.get(key, ""), skip) for key in ("X0", "Delta_X", "Samples")]
    start, step, size = np.array(entries, float)
    if columns[0].name != X and np.isfinite(start + step) and size == table.count:  # further segments have their own X0
        columns.insert(0, Column(X, np.arange(table.count) * step + start, long_name=header.get("X_Dimension", "")))
    return add_note(grid_table(columns, source.axes), *table.notes)
