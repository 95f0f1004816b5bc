"""Where a table starts, and what its columns hold, from its first rows."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..columns import is_unit, split_label
from ..errors import MeasurementError
from .cells import (
    Cell,
    Numbers,
    Row,
    is_blank,
    is_comment,
    is_missing,
    is_number,
    is_rule,
    is_summary,
    plain,
    unit_beside,
)

SAMPLE_CELLS = 2000
MAX_LONG_WIDTH = 100  # columns; a wider table is sized as a matrix
MAX_WIDTH = 50_000  # cells of a line
MAX_NUMBERS_ABOVE = 2  # rows of them above the names, as a preamble has
MAX_SUMMARIES = 3  # rows of totals and means below a table
_DATE_OR_TIME = re.compile(r"\d+[-/.:]\w+[-/.: ]\d+|\d+:\d\d|\d+ [^\W\d]{3,} \d{4}")


@dataclass
class Header:
    start: int  # the line of the first data row
    width: int
    numeric: list[int]  # the columns of numbers
    empty: list[int]  # those that hold nothing in the first rows
    suffixes: dict[int, str]  # units typed beside each number
    numbers: Numbers
    above: list[Row]
    labels: list[str] = field(default_factory=list)
    top_axis: Row | None = None  # the first row of a matrix, if its corner is no number
    is_matrix: bool = False  # plainly so: its corner is a word or empty
    side_names: list[str] = field(default_factory=list)  # of a table that has a row for each quantity
    has_summary_labels: bool = False  # its first column is text, and calls ordinary rows "mean" or the like


def find_header(rows: Sequence[Row], separator: str | None, decimal: str | None) -> Header:
    for line, cells in rows:
        if len(cells) > MAX_WIDTH:
            raise MeasurementError(f"the table is too large: line {line} has over {MAX_WIDTH:,} cells. Transpose it")
    rows = [row for row in rows if not is_rule(row[1])]
    content = [row for row in rows if not is_comment(row[1])]
    sample = _sample(content)
    if not sample:
        where = f" (line {content[0][0]} starts with {str(content[0][1][0])[:30]!r})" if content else ""
        raise MeasurementError(f"the file is in no known format, and holds no rows of numbers{where}")
    width = Counter(map(len, sample)).most_common(1)[0][0]
    sample = [cells for cells in sample if len(cells) == width]
    numeric, empty, suffixes = _kinds(sample)

    def is_data(cells: list[Cell]) -> bool:
        if len(cells) <= numeric[-1]:
            return False
        filled = [i for i in numeric if not is_missing(cells[i])]
        return bool(filled) and all(is_number(cells[i]) or unit_beside(cells[i]) == suffixes.get(i) for i in filled)

    starts = list(itertools.islice((line for line, cells in content if is_data(cells)), 2 * MAX_NUMBERS_ABOVE + 1))
    start = _below_preamble(content, starts, numeric) if starts else next(n for n, c in content if c is sample[-1])
    first = [cells for line, cells in content if line >= start][: len(sample)]
    written = (row[i] for row in (*first, *sample) for i in numeric if i < len(row))
    numbers = Numbers.of(written, separator, decimal)
    header = Header(start, width, numeric, empty, suffixes, numbers, [row for row in rows if row[0] < start])
    _name_columns(header, separator, first[0])
    header.is_matrix = bool(header.top_axis) or (not header.labels and len(numeric) > 3 and is_blank(first[0][0]))
    body = [cells for line, cells in content if line >= start]
    if len(header.labels) > width and any(not all(map(is_blank, cells[width:])) for cells in body):
        header.width = len(header.labels)  # most rows end before the last names
        empty += range(width, header.width)
    if not header.labels and numeric[0] == 1 and len(body) < len(numeric):
        side = [_text(cells[0]) for cells in body]
        is_named = all(name[:1].isalpha() for name in side[not side[0] :]) and len(set(side)) == len(side)
        header.side_names = side if is_named and any(side) else []
    labels = body if header.side_names else body[:-MAX_SUMMARIES]
    header.has_summary_labels = numeric[0] > 0 and any(map(is_summary, [body[0], *labels] if body else []))
    if separator == "," and not header.labels and not any("." in str(cell) for row in sample for cell in row):
        names = header.above[-1][1] if header.above else []
        is_several = len(names) > 1 or any(is_unit(split_label(_text(name))[1]) for name in names)
        if is_several and len(names) < width and not is_comment(names) and not any(map(is_number, names)):
            raise too_many_cells(header.start, width, len(names))
    return header


def _below_preamble(content: Sequence[Row], starts: list[int], numeric: list[int]) -> int:
    """The first of these lines of numbers that belongs to the table."""
    for count, (above, below) in enumerate(itertools.pairwise(starts[: MAX_NUMBERS_ABOVE + 1]), 1):
        earlier = {tuple(cells) for line, cells in content if line < above}
        for cells in (cells for line, cells in content if above < line < below and tuple(cells) not in earlier):
            if len(starts) > 2 * count and is_row_of_names(cells, numeric):
                return below
    return starts[0]


def is_row_of_names(cells: list[Cell], numeric: list[int]) -> bool:
    words = {cells[i] for i in numeric if i < len(cells) and not is_number(cells[i]) and not is_missing(cells[i])}
    return len(words) == len(numeric) > 1 and not any(map(unit_beside, words))


def _sample(content: Sequence[Row]) -> list[list[Cell]]:
    """The last rows with numbers: a preamble may be long, and may have numbers too."""
    sample: list[list[Cell]] = []
    count = 0
    for _, cells in reversed(content):
        if any(is_number(cell) or unit_beside(cell) for cell in cells):
            sample.append(cells)
            count += len(cells)
        elif len(sample) > 1:
            break
        if count > SAMPLE_CELLS and len(sample) > 2:
            break
    return sample


def _kinds(sample: list[list[Cell]]) -> tuple[list[int], list[int], dict[int, str]]:
    numeric, empty, suffixes = [], [], {}
    for i, column in enumerate(zip(*sample, strict=True)):
        filled = [cell for cell in column if not is_missing(cell)]
        texts = [plain(str(cell)) for cell in filled if not is_number(cell)]
        units = Counter(unit_beside(text) for text in texts)
        garbled = [text for text in texts if re.match(r"[-+]?\.?\d", text) and not _DATE_OR_TIME.match(text)]
        if not filled:
            empty.append(i)
        elif len(texts) - len(garbled) <= len(filled) / 2:
            numeric.append(i)
            if len(texts) > len(filled) / 2 and is_unit(unit := units.most_common(1)[0][0]):
                suffixes[i] = unit
    if not numeric:
        raise MeasurementError("the file is in no known format, and holds no column of numbers")
    return numeric, empty, suffixes


def _name_columns(header: Header, separator: str | None, first: list[Cell]) -> None:
    numeric, width = header.numeric, header.width

    def count(cells: list[Cell]) -> tuple[int, int]:
        """How many numbers and how many words stand above the columns of numbers."""
        filled = [cells[i] for i in numeric if i < len(cells) and not is_blank(cells[i])]
        numbers = sum(map(is_number, filled))
        return numbers, len(filled) - numbers

    def is_names(cells: list[Cell]) -> bool:
        numbers, words = count(cells)
        return words > numbers and words >= len(numeric) - 1 and (words > 1 or len(numeric) == 1 or is_blank(cells[0]))

    rows = [(line, cells) for line, cells in header.above if not is_comment(cells)][-20:]
    rows = [(line, _aligned(cells, header) if separator else _rejoined(cells)) for line, cells in rows]
    if len(rows) > 1 and len(numeric) > 2 and all(map(is_blank, rows[-1][1][1:])):
        (line, cells), (_, (side, *_)) = rows[-2:]
        if not is_number(side) and count(cells) == (len(numeric) - 1, 1):  # pandas names the rows on a line of its own
            rows[-2:] = [(line, [f"{side} \\ {cells[0]}", *cells[1:]])]
    named = [index for index, (_, cells) in enumerate(rows) if is_names(cells)]
    if rows and count(rows[-1][1])[0] >= max(1, len(numeric) - 1 - len(numeric) // 4, count(rows[-1][1])[1]):
        line, cells = rows[-1]
        is_under_names = bool(named) and named[-1] == len(rows) - 2 and len(numeric) <= count(rows[-2][1])[1]
        has_corner = len(cells) < width or not is_number(cells[numeric[0]])
        if len(numeric) > 2 and has_corner and not is_under_names:
            header.top_axis = line, cells if len(cells) >= width else ["", *cells]
            return
        if is_under_names or len(numeric) > 2:  # a faulty first row, which the body reports
            header.start = line
            rows.pop()
    if not named:
        header.labels = _loose_names(header, separator)
        return

    index = named[-1]
    for earlier in named[-3:-1]:  # names, units and perhaps remarks
        if earlier >= index - 2 and _is_units(rows[earlier + 1][1]):
            index = earlier
    labels = [_text(cell) for cell in rows[index][1]]
    is_numbered = bool(separator) or not is_number(first[0]) or str(first[0]).isdecimal()
    if len(labels) == numeric[-1] and is_numbered and not (separator == "," and numeric[0]):  # R leaves them unnamed
        labels.insert(0, "")
    if separator is None and len(labels) != width:
        labels = _loose_names(header, separator)  # a title, or names that cannot be told apart
    if index + 1 < len(rows) and _is_units(rows[index + 1][1]):
        for i, cell in enumerate(rows[index + 1][1][: len(labels)]):
            if (unit := _bare_unit(cell)) and not split_label(labels[i])[1]:
                labels[i] += f" ({unit})"
    header.labels = labels


def _aligned(cells: list[Cell], header: Header) -> list[Cell]:
    """Names over their columns, where doubled separators have lined up either of them for the eye."""
    words = [cell for cell in cells if not is_blank(cell)]
    filled = [i for i in range(header.width) if i not in header.empty]
    if len(cells) == header.width or len(words) != len(filled) or any(map(is_number, words)):
        return cells
    if len(words) < 2 or (is_blank(cells[0]) and not filled[0]):  # a title, or an index without a name
        return cells
    if all(i < len(cells) and not is_blank(cells[i]) for i in filled):
        return cells
    placed = dict(zip(filled, words, strict=True))
    return [placed.get(i, "") for i in range(header.width)]


def too_many_cells(line: int, cells: int, expected: int) -> MeasurementError:
    return MeasurementError(
        f"line {line} has {cells} cells, but the table has {expected} columns. "
        "If commas are also the decimal mark, save it with semicolons or tabs between the cells"
    )


def _text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:g}"


def _bare_unit(cell: Cell) -> str:
    return "" if is_missing(cell) else re.sub(r"^[\[(](.*)[\])]$", r"\1", _text(cell))


def _is_units(cells: list[Cell]) -> bool:
    filled = [_text(cell) for cell in cells if not is_missing(cell)]
    units = sum(is_unit(text) or bool(re.fullmatch(r"[\[(].*[\])]", text)) for text in filled)
    return 2 * units >= len(filled)


def _rejoined(words: Sequence[Cell]) -> list[Cell]:
    """Words that spaces have parted, with `V (mV)` as one again."""
    text = " ".join(map(str, words))
    if all(str(word)[0] in "([" for word in words):
        return list(words)
    if len(parts := re.findall(r"[^\s()\[\]][^()\[\]]{0,80}[(\[][^()\[\]]{0,40}[)\]]", text)) > 1 and (
        " ".join(parts) == text and not re.search(r"_\S* [^(\[]", text)
    ):
        return parts
    return re.findall(r'(?:"[^"]*"|\S+)(?: [(\[][^()\[\]]{0,40}[)\]])?', text)


def _loose_names(header: Header, separator: str | None) -> list[str]:
    """In a comment, as numpy.savetxt writes them, or just above the data and with another separator than theirs."""
    for cells in (c for line, c in header.above[::-1][:3] if is_comment(c) or line == header.start - 1):
        text = (separator or " ").join(map(str, cells)).lstrip(" #%/!;")
        ways: list[Sequence[Cell]] = [text.split(mark) for mark in (separator or ",", "\t", ",", ";")]
        for names in (*ways, _rejoined(text.split())):
            labels = [str(name).strip().strip('"') for name in names]
            is_remark = any(is_number(label) or re.search(r"[:=]( |$)", label) for label in labels)
            if header.numeric[-1] < len(labels) <= header.width and not is_remark and any(labels[1:] or labels):
                return labels
    return []
