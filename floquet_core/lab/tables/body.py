"""The rows of a table as arrays, cell by cell, with the line of whatever is wrong."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...checks import Array
from ..columns import Column, is_unit, labelled, split_label
from ..errors import MeasurementError, require_size
from .cells import Cell, Row, is_blank, is_comment, is_number, is_rule, is_summary, plain, unit_beside
from .header import Header, is_row_of_names, too_many_cells

MAX_SKIPPED = 200_000
_REMARK = re.compile(r"(?<!\S)# .*")


@dataclass
class Table:
    header: Header
    blocks: list[Array] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    count: int = 0
    skipped: int = 0
    is_clean: bool = True  # every block so far held plain numbers alone
    gaps: set[str] = field(default_factory=set)  # the words met for a missing value
    footer: MeasurementError | None = None  # words, which are a fault only if numbers follow

    def __post_init__(self) -> None:
        header = self.header
        named = [i for i in header.empty if i < len(header.labels) and header.labels[i]]
        is_matrix = header.top_axis is not None or not header.labels
        inner = [i for i in header.empty if is_matrix and header.numeric[0] < i]
        self.repeated = {tuple(cells) for _, cells in header.above if not any(map(is_number, cells))}
        self.empty = set(header.empty)
        self.kept = sorted({*header.numeric, *named, *inner})
        self.worded: set[int] = set(range(header.width)) - {*header.numeric, *header.empty}

    def add_block(self, block: Array) -> None:
        if (is_empty := np.isnan(block).all(axis=1)).any():
            block = block[~is_empty]
        if len(block):
            if self.footer:
                raise self.footer
            self.blocks.append(block)
            self.count += len(block)
            require_size(self.count, self.count * len(self.kept))

    def add_rows(self, rows: Iterable[Row]) -> None:
        header, kept = self.header, self.kept
        is_plain = header.numbers.decimal == "."
        parsed: list[list[float | complex]] = []
        for line, cells in rows:
            try:
                if len(cells) != header.width or not is_plain or self.footer or (kept[0] and is_summary(cells)):
                    raise ValueError
                parsed.append([float(cells[i] or "nan") if cells[i] != 0 else 0.0 for i in kept])
            except ValueError:
                if values := self._careful(line, cells):
                    parsed.append(values)
                elif (skipped := self.skipped + 1) > MAX_SKIPPED:
                    raise self.footer or MeasurementError(f"line {line}: too many lines hold no numbers") from None
                else:
                    self.skipped = skipped
        block = np.array(parsed).reshape(len(parsed), len(kept))
        footer, self.footer = self.footer, None
        self.add_block(block)
        self.footer = footer

    def _careful(self, line: int, cells: list[Cell]) -> list[float | complex]:
        header = self.header
        if is_rule(cells) or is_comment(cells) or tuple(cells) in self.repeated:
            return []
        if isinstance(cells[-1], str):
            cells = [*cells[:-1], _REMARK.sub("", cells[-1])]
        if self._is_remark(line, cells):
            second = MeasurementError(f"line {line} starts a second table. Save each in a file or sheet of its own")
            is_second = is_row_of_names(cells, header.numeric)
            self.footer = self.footer or (second if is_second else not_a_number(line, cells[0], 0))
            return []
        if is_summary(cells) and not header.has_summary_labels:
            self.notes.append(f"Line {line} is a summary, and was left out.")
            return []
        if self.footer:
            raise self.footer
        if any(map(is_number, cells[header.width :])):
            raise too_many_cells(line, len(cells), header.width)
        if len(cells) <= header.numeric[-1]:
            self.footer = MeasurementError(
                f"line {line} has {len(cells)} cells, but the table has {header.numeric[-1] + 1} columns. "
                "Complete or remove it"
            )
            if not header.is_matrix:  # whose last sweep may have been stopped
                raise self.footer
        values = []
        for i in self.kept:
            cell = cells[i] if i < len(cells) else ""
            if i in header.suffixes and isinstance(cell, str):
                cell = plain(cell).removesuffix(header.suffixes[i])
            value = header.numbers.read(cell, line)
            if value != value and isinstance(cell, str) and len(self.gaps) < 5:
                self.gaps.add(cell)
            if value is None:
                if i not in self.empty:
                    raise not_a_number(line, cells[i], i)
                self.worded.add(i)
            values.append(math.nan if value is None else value)
        return values

    def _is_remark(self, line: int, cells: list[Cell]) -> bool:
        """Words alone, or words and numbers that do not line up with the columns, as in `Elapsed time, 12`."""
        header, first = self.header, cells[0]
        if header.numbers.read(first, line) is not None:
            return False
        if not any(is_number(cell) or is_unit(unit_beside(cell)) for cell in cells):
            return True
        filled = sum(not is_blank(cell) for cell in cells)
        is_ragged = len(cells) != header.width or filled == 2 < len(header.numeric)
        if header.numeric[0] or not is_ragged or re.search(r"\d", str(first)) or is_summary(cells):
            return False
        if not self.footer:
            self.notes.append(f"Line {line} is a remark, and was left out.")
        return True

    def array(self) -> Array:
        """Indexed (column, row). It takes the blocks' place."""
        if not self.count:
            raise self.footer or MeasurementError("the table has no rows of numbers")
        if len(self.blocks) > 1:
            self.blocks = [np.concatenate(self.blocks)]
        return self.blocks[0].T

    def columns(self) -> list[Column]:
        header = self.header
        labels = [header.labels[i] if i < len(header.labels) else "" for i in range(header.width)]
        if self.worded and not header.labels and self.count == 1:
            raise MeasurementError(f"the file is in no known format: only line {header.start} holds numbers")
        if self.worded:
            names = ", ".join(labels[i][:40] or f"column {i + 1}" for i in sorted(self.worded)[:10])
            self.notes.append(f"Columns of text were left out: {names}.")
        numeric = set(header.numeric)
        used = [
            (i, values)
            for i, values in zip(self.kept, self.array(), strict=True)
            if i in numeric or not np.isnan(values).all() or (labels[i] and i not in self.worded)
        ]
        require_size(0, columns=len(used))
        for number, (i, _) in enumerate(used, 1):
            labels[i] = labels[i] or f"column {number}"
            if i in header.suffixes:
                labels[i] = f"{split_label(labels[i])[0]} ({header.suffixes[i]})"
        arrays = [values if np.iscomplexobj(values) and values.imag.any() else values.real for _, values in used]
        return labelled([labels[i] for i, _ in used], arrays)


def not_a_number(line: int, cell: Cell, column: int) -> MeasurementError:
    return MeasurementError(
        f"line {line}, column {column + 1}: {str(cell)[:40]!r} is not a number. Correct it, or leave the cell empty"
    )
