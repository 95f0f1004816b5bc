"""qtlab's .dat: a `# Column n:` block for each column, any of whose entries may be missing or wrong."""

import re

import xarray as xr

from ..columns import split_label
from ..gridding import add_note
from ..roles import grid_table
from ..source import Source
from ..tables.text import first_lines, read_table

_COLUMN = re.compile(r"#\s*Column\s+(\d{1,3})\b:?\s*(.*)", re.I)
_ENTRY = re.compile(r"#\s*(name|type|units?)\s*:\s*(.*)", re.I)


def recognises(lines: list[str]) -> bool:
    return any(_COLUMN.match(line) for line in lines if line[:1] == "#")


def read(source: Source) -> xr.Dataset:
    blocks: dict[int, dict[str, str]] = {}
    block: dict[str, str] = {}
    for line in first_lines(source):
        if match := _COLUMN.match(line):
            block = blocks[int(match[1])] = {"name": match[2].strip(" \t,;")}
        elif match := _ENTRY.match(line):
            block[match[1].lower().rstrip("s")] = match[2].strip(" \t,;")
    entries = [blocks.get(number, {}) for number in range(1, max(blocks) + 1)]
    labels = [_label(entry, number) for number, entry in enumerate(entries, 1)]
    table = read_table(source, labels=labels)
    hint = [split_label(label)[0] for label, e in zip(labels, entries, strict=True) if e.get("type") == "coordinate"]
    return add_note(grid_table(table.columns(), source.axes, hint), *table.notes)


def _label(entry: dict[str, str], number: int) -> str:
    label = entry.get("name") or f"column {number}"
    return f"{label} ({entry['unit']})" if entry.get("unit") and not split_label(label)[1] else label
