"""A block of lines at once: ten times as fast as cell by cell, as long as it holds nothing new."""

import numpy as np

from ...checks import Array
from .body import Table
from .cells import is_comment

_POINTS_FOR_COMMAS = str.maketrans(",.", ".,")  # a point is left to the careful reading, which may find it ambiguous


def add_at_once(table: Table, lines: list[str], separator: str | None) -> bool:
    """Whether they could be added."""
    text = "\n".join(lines)
    if "#" in text:
        text = "\n".join(line for line in lines if line[:1] != "#" or not is_comment([*line.split(separator)]))
    if not text.strip():
        return True
    if table.header.suffixes:
        return False
    text = text.replace("−", "-")
    if table.header.numbers.decimal == "," and separator == ",":
        parts = text.split('"')
        if "." in "".join(parts[::2]):
            return False
        parts[1::2] = '"'.join(parts[1::2]).translate(_POINTS_FOR_COMMAS).split('"') if len(parts) > 1 else []
        text = '"'.join(parts)
    elif table.header.numbers.decimal == ",":
        text = text.translate(_POINTS_FOR_COMMAS)
    block = _parsed(table, text, separator)
    if block is None:
        block = _parsed(table, _gaps_filled(text, separator or " ", {"", *table.gaps}), separator)
    if block is not None:
        table.add_block(block)
    return block is not None


def _parsed(table: Table, text: str, separator: str | None) -> Array | None:
    width = table.header.width
    used = None if len(table.kept) == width else table.kept
    kind = complex if table.blocks and np.iscomplexobj(table.blocks[-1]) else float
    try:
        block = np.loadtxt(text.split("\n"), kind, None, separator, quotechar='"', usecols=used, ndmin=2)
    except ValueError:
        return None
    is_even = not (separator and used) or text.count(separator) == len(block) * (width - 1)
    return block if is_even and block.shape[1] == len(table.kept) else None


def _gaps_filled(text: str, separator: str, gaps: set[str]) -> str:
    text = f"\n{text}\n"
    for gap in gaps if separator != " " else gaps - {""}:
        for before, after in ((separator, separator), (separator, separator), (separator, "\n"), ("\n", separator)):
            text = text.replace(before + gap + after, f"{before}nan{after}")
    return text
