"""A slow setting that stands in a comment above each sweep, as in `# B = 0.1 T`."""

import re
from collections import defaultdict

import numpy as np

from ..columns import Column, split_label
from ..source import Source
from .body import Table
from .text import DATA_LINE, blocks

_TITLE = re.compile(
    r"^#[ \t]*([^\W\d][^=:\n]{0,60}?) ?[=:][ \t]{0,9}([-+]?\d[\d.,]{0,30}(?:[eE][-+]?\d+)?) ?([^\W\d]\S{0,9})?[ \t]*$",
    re.M,
)


def titled_settings(source: Source, table: Table) -> list[Column]:
    """A column for each name that heads the first sweep and others too, and whose value changes."""
    titles: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)  # the value from each row on
    rows, number = 0, 1
    for block in blocks(source):
        end = 0
        for match in (*_TITLE.finditer(block), None):
            lines = block[end : match.start() if match else None]
            body = lines.split("\n", max(table.header.start - number, 0))
            if len(body) > table.header.start - number:
                rows += len(DATA_LINE.findall(body[-1]))
            number += lines.count("\n")
            if match:
                titles[match[1], match[3] or ""][rows], end = match[2], match.end()
    if rows != table.count:  # some lines were left out, and the titles could head the wrong rows
        return []
    columns = []
    for (label, unit), texts in titles.items():
        if 0 in texts and len(set(texts.values())) > 1:
            values = np.array([table.header.numbers.read(text, table.header.start) for text in texts.values()], float)
            name, units = split_label(label)
            columns.append(Column(name, np.repeat(values, np.diff([*texts, rows])), unit or units))
    return columns
