"""A cell as a number, however it was typed."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from ..errors import MeasurementError

Cell: TypeAlias = str | float
Row: TypeAlias = tuple[int, list[Cell]]  # with its line number

MAX_CELL = 100
_MISSING = re.compile(
    r"|-+|\?|(?-i:(?!nA))n/?a|n\.a\.|none|null|missing|"
    r"#(n/a|nv|div/0!|num!|value!|ref!|name\?|null!)|-?1\.#(qnan|ind)0*|-nan\(ind\)",
    re.I,
)
_DASHES = str.maketrans("−–—‐‑’", "-----'")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{others} ']\d{{3}})+(\{mark}\d*)?") for mark, others in (".,", ",.")
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or three decimals
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?) ?([^\W\d_][^\s\d]*(?:2/h)?|[%°])")
_PRINTED = re.compile(r"np\.(?:float|int)\d+\((\S+)\)|\[ ?(-?\d+[.e][-+e\d]*|nan)\]")  # how NumPy prints one number
_ORDINARY = re.compile(r"[-+]?\d++([.,]\d*+)?([eE][-+]?\d++)?")
_RULE = re.compile(r"|:?--+:?|==+")
SUMMARY = r"(?i:totals?|sum|mean|average)\b"
_SUMMARY = re.compile(rf"\s*{SUMMARY}")
_COMMENT = re.compile(r"\s*(#|%|//|!|```|;$|; [^\W\d])")


def plain(cell: str) -> str:
    text = (cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_DASHES)).strip(" \t\0")
    if text.endswith((")", "]")) and (printed := _PRINTED.fullmatch(text)):
        return printed[1] or printed[2]
    return text.strip("='\"") if text.startswith(("'", '="')) else text  # what keeps a spreadsheet from converting it


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_MISSING.fullmatch(plain(cell)))


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_rule(cells: list[Cell]) -> bool:
    """Empty, or a line of dashes."""
    return all(isinstance(cell, str) and _RULE.fullmatch(cell.strip()) for cell in cells)


def is_comment(cells: list[Cell]) -> bool:
    first = cells[0]
    return isinstance(first, str) and bool(_COMMENT.match(first)) and not is_missing(first)


def is_summary(cells: list[Cell]) -> bool:
    return bool(cells) and isinstance(cells[0], str) and bool(_SUMMARY.match(cells[0]))


def unit_beside(cell: Cell) -> str:
    """The `mV` of `1.5 mV`."""
    match = isinstance(cell, str) and len(cell) < MAX_CELL and _WITH_UNIT.fullmatch(plain(cell))
    return match[2] if match else ""


def _with_mark(text: str, mark: str) -> float | complex | None:
    if text[:1] == "(" and text[-1:] == ")" and "j" not in text:
        text = "-" + text[1:-1]
    elif text[-1:] == "-":
        text = "-" + text[:-1]
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^-+\d{mark}]", "", text)
    elif "_" in text or {".": ",", ",": "."}[mark] in text:
        return None
    text = text.replace(",", ".")
    try:
        if re.search(r"\d[ij]\)?$", text):
            return complex(text.replace("i", "j").replace(" ", ""))
        return float(re.sub(r"(?<=[\d.])[dD](?=[-+]\d)", "e", text))  # Fortran's exponent
    except ValueError:
        return None


def _is_readable(text: str) -> bool:
    """The patterns for odd ways of writing are slow on long text, so a long number must be an ordinary one."""
    return len(text) < MAX_CELL or bool(_ORDINARY.fullmatch(text))


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    text = plain(cell)
    return _is_readable(text) and any(_with_mark(text, mark) is not None for mark in ".,")


@dataclass(frozen=True)
class Numbers:
    """How a file writes numbers. `is_grouped` says that the other mark is known to part thousands."""

    decimal: str = "."
    is_grouped: bool = False

    @classmethod
    def of(cls, cells: Iterable[Cell], separator: str | None, decimal: str | None) -> "Numbers":
        if decimal:
            return cls(decimal, True)
        marked = [text for cell in cells if isinstance(cell, str) and re.search("[.,]", text := plain(cell)[:MAX_CELL])]
        if not any("," in text or (text.count(".") > 1 and _GROUPED[","].fullmatch(text)) for text in marked):
            return cls("," if separator == ";" and not marked else ".")
        # A program that writes commas may leave the point in 1.5e-9.
        marked = [text for text in marked if not re.search(r"\.\d*[eE]", text)] if separator == ";" else marked
        certain = {
            mark: [t for t in marked if not _EITHER.fullmatch(t) and _with_mark(t, mark) is not None] for mark in ".,"
        }
        if not any(certain.values()):
            return cls("," if separator == ";" else ".")
        mark, other = ".," if len(certain["."]) >= len(certain[","]) else ",."
        return cls(mark, any(other in text for text in certain[mark]) or (other == separator == ","))

    def read(self, cell: Cell, line: int) -> float | complex | None:
        """NaN for a gap, and None for text."""
        if not isinstance(cell, str):
            return cell
        text = plain(cell)
        if _MISSING.fullmatch(text):
            return math.nan
        if not _is_readable(text):
            return None
        if self.decimal not in text and not self.is_grouped and _EITHER.fullmatch(text):
            small, large = text.replace(",", "."), re.sub("[.,]", "", text)
            raise MeasurementError(
                f"line {line}: {text!r} is ambiguous: it can mean {small} or {large}. "
                "Save the file without thousands separators, or pass decimal=',' or decimal='.'",
                "decimal",
                ",.",
            )
        value = _with_mark(text, self.decimal)
        return _with_mark(text, "," if self.decimal == "." else ".") if value is None else value
