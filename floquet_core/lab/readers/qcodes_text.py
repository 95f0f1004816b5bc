"""Legacy QCoDeS .dat: three `#` lines of ids, labels and planned sizes. Each size belongs to a setting."""

import csv
import re

import xarray as xr

from ..columns import described
from ..gridding import add_note, grid
from ..roles import grid_table
from ..source import Source
from ..tables.text import first_lines, read_table


def _header(lines: list[str]) -> list[str]:
    header = [line.strip() for line in lines[:8] if line.strip()][:3]
    return [_requoted(line) if line.startswith('"#') else line for line in header]


def _requoted(line: str) -> str:
    """The line of labels as it was before a spreadsheet saved it."""
    cells = next(csv.reader([line], delimiter="\t" if "\t" in line else ";" if '";' in line else ","))
    return "# " + "\t".join('"' + cell.lstrip("# ").strip('"') + '"' for cell in cells)


def recognises(lines: list[str]) -> bool:
    header = _header(lines)
    if len(header) < 3 or not all(line[0] == "#" for line in header):
        return False
    return '"' in header[1] and bool(re.fullmatch(r"#[\s\d,;]*\d[\s,;]*", header[2]))


def read(source: Source) -> xr.Dataset:
    first, second, third = _header(first_lines(source))
    ids = re.findall(r"[^\t,;]+" if "\t" in first else r"[^\s,;]+", first.lstrip("# "))
    ids = [name.strip('"') for name in ids]
    labels = [label.replace('\\"', '"') for label in re.findall(r'"((?:[^"\\]|\\.)*)"', second)]
    table = read_table(source, labels=ids)
    columns = table.columns()
    if len(labels) >= len(columns) and table.kept[len(columns) - 1] == len(columns) - 1:
        columns = [described(c.name, c.values, label, c.units) for c, label in zip(columns, labels, strict=False)]
    count = len(re.findall(r"\d+", third))
    if source.axes or count >= len(columns):
        return add_note(grid_table(columns, source.axes), *table.notes)
    return add_note(grid(columns[:count], columns[count:]), *table.notes)
