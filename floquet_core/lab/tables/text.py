"""Delimited text in any usual encoding, read in blocks."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from typing import cast

import numpy as np

from ..columns import is_unit
from ..errors import MAX_POINTS, MAX_VALUES, MeasurementError, require_size
from ..source import Source
from .body import Table
from .bulk import add_at_once
from .cells import Cell, Row, is_blank, is_comment, is_number, unit_beside
from .header import MAX_LONG_WIDTH, Header, find_header

BLOCK = 2**18  # characters
MAX_LINE = 2**22
MAX_LINES = 3 * MAX_POINTS  # with the empty ones and the comments
SEPARATORS = ("\t", ";", "|", ",", None)  # None is any white space
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp932", "gbk", "cp949", "cp1253", "cp1251")
_RUSSIAN = re.compile(r"[А-ЯЁ]?[а-яё]{3,}|(мк|[пнмкМГ])(В|А|К|Гц|См|Ом|Тл|эВ)")  # a word, or a unit
_WRAPPED = re.compile(r'^"((?:[^"\n]|"")*+)"[,;]*$', re.M)
DATA_LINE = re.compile(r"^[^\n#\d]*\d", re.M)


def _encoding(head: bytes) -> str:
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4 > 10 * head[1 - offset :: 2].count(0):
            return name
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return max(_CODE_PAGES, key=lambda name: _telling_words(head[:4096].decode(name, "replace")))
    return "utf-8"


def _special_words(text: str) -> list[str]:
    return [word for word in re.split(r'[\s,;|_"()\[\]]', text) if not word.isascii()]


def _telling_words(text: str) -> int:
    """How often µV, °C, Russian words and the like occur, which only the right code page gives."""
    return sum(is_unit(word) or bool(_RUSSIAN.fullmatch(word)) for word in _special_words(text))


def blocks(source: Source) -> Iterator[str]:
    """Whole lines, ended by \\n, up to the size that the file had when it was opened."""
    codec = codecs.getincrementaldecoder(_encoding(source.head(BLOCK)))("replace")
    decoder = io.IncrementalNewlineDecoder(codec, translate=True)
    rest, line = "", 1
    for offset in range(0, source.size, BLOCK):
        source.file.seek(offset)
        is_last = offset + BLOCK >= source.size
        rest += decoder.decode(source.file.read(min(BLOCK, source.size - offset)), is_last)
        end = len(rest) if is_last else rest.rfind("\n") + 1
        if not is_last and '"' in rest and rest.count('"', 0, end) % 2 and len(rest) < 2 * BLOCK:
            continue  # a line break within quotes
        if end:
            yield rest[:end].rstrip("\0\x1a") if is_last else rest[:end]
            rest, line = rest[end:], line + rest.count("\n", 0, end)
        if len(rest) > MAX_LINE:
            raise MeasurementError(f"the file is in no known format: line {line} is over {MAX_LINE:,} characters long")


def first_lines(source: Source) -> list[str]:
    """Enough of them to show the header and some data."""
    text = ""
    for block in blocks(source):
        text += block
        if text.count("\n") > 3 or len(text) > MAX_LINE:
            break
    if len(re.findall(r"[\0-\x08\x0e-\x1a]", text[:4096])) > 4 + len(text[:4096]) / 50:
        raise MeasurementError("the file is in no known format: it is not text, and its first bytes match no other")
    return text.split("\n")


def _rows(lines: Sequence[str], first: int, separator: str | None) -> Iterator[Row]:
    if separator is None:
        for number, line in enumerate(lines, first):
            words = [word.strip('"') for word in re.findall(r'"[^"]+"|\S+', line)] if '"' in line else line.split()
            if words:
                words[-1] = words[-1].rstrip(",;") or words[-1]
            yield number, cast(list[Cell], words)
        return
    # A quote in a comment must not swallow the lines below it.
    ended = (line.replace('"', "") + "\n" if line[:1] == "#" and line.count('"') % 2 else line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            yield number, cast(list[Cell], cells)
            number = first + reader.line_num
    except csv.Error:
        raise MeasurementError(f"line {number} has an unclosed quote or an overlong cell") from None


def _separator(lines: Sequence[str]) -> str | None:
    """The one that turns the most of the last lines into numbers."""
    last = [line[:2000] for line in lines[-300:] if re.search(r"\d", line) and not is_comment([line])][-20:]

    def share(separator: str | None) -> float:
        total = 0.0
        for cells in (cells for line in last for _, cells in _rows([line], 1, separator) if len(cells) > 1):
            filled = [cell for cell in cells if not is_blank(cell)]
            numbers = sum(is_number(cell) or 0.9 * bool(unit_beside(cell)) for cell in filled)
            total += numbers / (len(filled) if len(filled) > 1 else 100)
        return total

    best = max(SEPARATORS, key=share)
    # Spaces also find the number in a name such as "Demod 1 X", which is less than a line's worth.
    return "\t" if best is None and share("\t") > max(1, share(None) - 1) else best


def read_table(
    source: Source, skip: int = 0, labels: Sequence[str] | None = None, cleaned: Callable[[str], str] = str
) -> Table:
    """The table below the first `skip` lines. `labels` replaces the names that stand above it.

    `cleaned` rewrites a block of text before it is read, line for line.
    """
    lines = first_lines(source)
    if _is_wrapped(lines):
        cleaned = _unwrapped
    lines = cleaned("\n".join(lines)).split("\n")
    separator = _separator(lines[skip:])
    sample = list(_rows(lines[skip:], skip + 1, separator))
    if len(sample) > 2 and lines[-1] and len(sample[-1][1]) < len(sample[-2][1]):
        sample.pop()
    header = find_header(sample, separator, source.decimal)
    if labels is not None:
        header.start = header.top_axis[0] if header.top_axis else header.start  # a faulty first row
        header.labels, header.top_axis, header.is_matrix = list(labels), None, False
    _count_rows(source, header)
    table = Table(header)
    encoding = _encoding(source.head(BLOCK))
    if encoding in _CODE_PAGES and not all(map(is_unit, _special_words(" ".join(header.labels)))):
        table.notes.append(
            f"The names are not Unicode, and were read as {encoding}. If they look wrong, save as UTF-8."
        )
    repeated = {lines[line - 1] for line, cells in header.above if tuple(cells) in table.repeated}
    number = 1
    for block in blocks(source):
        *lines, unfinished = cleaned(block).split("\n")
        above = min(max(header.start - number, 0), len(lines))
        if not add_at_once(table, lines[above:], separator, repeated):
            table.add_rows(_rows(lines[above:], number + above, separator))
        number += len(lines)
        if unfinished and number >= header.start:
            _add_last_line(table, next(_rows([unfinished], number, separator)))
    return table


def _is_wrapped(lines: Sequence[str]) -> bool:
    """Whether a spreadsheet took each line for one cell, and saved it in quotes."""
    last = [_WRAPPED.match(line) for line in lines[-6:] if line.strip()]
    return all(last) and any(match and not is_number(match[1]) for match in last)


def _unwrapped(text: str) -> str:
    return _WRAPPED.sub(lambda match: match[1].replace('""', '"'), text)


def _count_rows(source: Source, header: Header) -> None:
    """Refuses a vast file before any of it is held."""
    if source.size < 2 * MAX_POINTS:
        return
    is_matrix = header.top_axis is not None or (not header.labels and header.width > MAX_LONG_WIDTH)
    each = len(header.numeric) - 1 if is_matrix else 1
    if (most := _line_ends(source) + 1) * each <= MAX_POINTS and most * len(header.numeric) <= MAX_VALUES:
        return
    count, lines = 1 - header.start - is_matrix, 0
    for block in blocks(source):
        lines += (ends := block.count("\n"))
        if lines > MAX_LINES:
            raise MeasurementError(f"the file is too large: it has over {MAX_LINES:,} lines. Save a part of it")
        count += ends if "#" not in block and "\n\n" not in block else len(DATA_LINE.findall(block))
        require_size(count * each, count * len(header.numeric))


def _line_ends(source: Source) -> int:
    """About how many there are in any encoding, without decoding. It stops once they are too many."""
    source.file.seek(0)
    count = 0
    for _ in range(0, source.size, BLOCK):
        codes = np.frombuffer(source.file.read(BLOCK), np.uint8)
        count += max(int(np.count_nonzero(codes == ord(end))) for end in "\n\r")
        if count > MAX_POINTS:
            break
    return count


def _add_last_line(table: Table, row: Row) -> None:
    """One with no line end, which may be half written."""
    line, cells = row
    width = table.header.width
    is_cut = len(cells) < width or (
        len(cells) == width and bool(re.fullmatch(r"[-+]|[-+\d.,]+[eE][-+]?", str(cells[-1])))
    )
    if is_cut and table.header.is_matrix and len(cells) > 2:
        table.add_rows([(line, cells[:-1])])
        table.notes.append(f"Line {line}, the last, is incomplete, and its last number was left out.")
    elif is_cut and table.count and any(map(is_number, cells)):
        table.notes.append(f"Line {line}, the last, is incomplete and was left out.")
    else:
        table.add_rows([row])
