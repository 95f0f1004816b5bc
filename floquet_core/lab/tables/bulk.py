"""A block of lines at once: ten times as fast as row by row, as long as it holds nothing new."""

import functools
import re
from collections.abc import Callable, Container, Iterator
from typing import Any

import numpy as np

from ...checks import Array
from .body import Table
from .cells import SUMMARY, is_comment, plain
from .header import Header

_POINTS_FOR_COMMAS = str.maketrans(",.", ".,")  # a point is left to the careful reading, which may find it ambiguous
_SUMMARY_LINE = re.compile(rf'\n[ "]*{SUMMARY}')


def add_at_once(table: Table, lines: list[str], separator: str | None, repeated: Container[str]) -> bool:
    """Whether they could be added. `repeated` holds the lines of the header, which may come again."""
    if (block := _as_it_stands(table, lines, separator)) is not None:
        table.add_block(block)
        return True
    text = "\n".join([line for line in lines if line.strip() and line not in repeated])
    if "#" in text:
        kept = (line for line in text.split("\n") if line[0] != "#" or not is_comment([*line.split(separator)]))
        text = "\n".join(kept)
    if not text:
        return True
    if table.kept[0] and not table.header.has_summary_labels and _SUMMARY_LINE.search(f"\n{text}"):
        return False  # loadtxt would not look at that first cell
    block = next((block for block in _attempts(table, text, separator) if block is not None), None)
    if block is not None:
        table.add_block(block)
    return block is not None


def _as_it_stands(table: Table, lines: list[str], separator: str | None) -> Array | None:
    """Lines of plain numbers need no pass over their text."""
    is_plain = table.is_clean and table.header.numbers.decimal == "." and len(table.kept) == table.header.width
    if not is_plain or not any(map(str.strip, lines)):
        return None
    block = _loaded(table, lines, separator)
    table.is_clean = block is not None
    return block


def _attempts(table: Table, text: str, separator: str | None) -> Iterator[Array | None]:
    """The fastest first."""
    header = table.header
    if not header.suffixes and (pointed := _with_points(text.replace("−", "-"), separator, header.numbers.decimal)):
        yield _parsed(table, pointed, separator)
        yield _parsed(table, _gaps_filled(pointed, separator or " ", {"", *table.gaps}), separator)
    yield _parsed(table, text, separator, {i: _converter(header, i) for i in table.kept})


def _with_points(text: str, separator: str | None, decimal: str) -> str | None:
    if decimal == ".":
        return text
    if separator != ",":
        return text.translate(_POINTS_FOR_COMMAS)
    parts = text.split('"')
    if "." in "".join(parts[::2]):
        return None
    parts[1::2] = '"'.join(parts[1::2]).translate(_POINTS_FOR_COMMAS).split('"') if len(parts) > 1 else []
    return '"'.join(parts)


def _converter(header: Header, column: int) -> Callable[[str], Any]:
    """For numbers with a unit beside them, thousands separators and the like."""
    suffix, has_commas = header.suffixes.get(column, ""), header.numbers.decimal == ","

    @functools.cache  # a setting comes again and again
    def convert(cell: str) -> Any:
        text = plain(cell).removesuffix(suffix)
        try:
            return float(text.replace(".", "?").replace(",", ".") if has_commas else text)
        except ValueError:
            if (value := header.numbers.read(text, 0)) is None:
                raise
            return value

    return convert


def _parsed(table: Table, text: str, separator: str | None, converters: Any = None) -> Array | None:
    block, width = _loaded(table, text.split("\n"), separator, converters), table.header.width
    if block is None or not separator or len(table.kept) == width:
        return block
    return block if text.count(separator) == len(block) * (width - 1) else None  # loadtxt passes over further cells


def _loaded(table: Table, lines: list[str], separator: str | None, converters: Any = None) -> Array | None:
    used = None if len(table.kept) == table.header.width else table.kept
    kind = complex if table.blocks and np.iscomplexobj(table.blocks[-1]) else float
    try:
        block = np.loadtxt(lines, kind, None, separator, converters, quotechar='"', usecols=used, ndmin=2)
    except ValueError:
        return None
    return block if block.shape[1] == len(table.kept) else None


def _gaps_filled(text: str, separator: str, gaps: set[str]) -> str:
    text = f"\n{text}\n"
    for gap in gaps if separator != " " else gaps - {""}:
        for before, after in ((separator, separator), (separator, separator), (separator, "\n"), ("\n", separator)):
            text = text.replace(before + gap + after, f"{before}nan{after}")
    return text
