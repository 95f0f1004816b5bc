"""An Excel workbook. Each sheet with a table is a run, and the first is the default."""

import itertools
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import xarray as xr

from ..errors import MAX_VALUES, MeasurementError, require_size
from ..gridding import add_note
from ..source import Run, Source, chosen_run
from ..tables.body import Table
from ..tables.cells import Cell, Row, is_number
from ..tables.header import MAX_LONG_WIDTH, find_header
from ..tables.layout import as_dataset

MAX_UNPACKED_BYTES = 400_000_000
MAX_PART_BYTES = 30_000_000  # of what is not a sheet, and is held whole
MAX_RATIO = 60  # a sheet of numbers packs 4 to 15 times
MAX_ROWS = 2**20  # Excel's
MAX_ROW_BYTES = 4_000_000
CELLS_AT_ONCE = 50_000


def recognises(archive: zipfile.ZipFile) -> bool:
    return "[Content_Types].xml" in archive.namelist()


def _workbook(archive: zipfile.ZipFile, source: Source) -> Any:
    import openpyxl

    parts = [part for part in archive.infolist() if "/media/" not in part.filename]
    total = sum(part.file_size for part in parts)
    held = sum(part.file_size for part in parts if not part.filename.startswith(("xl/worksheets/", "xl/calcChain")))
    is_bomb = any(part.file_size > 2_000_000 + MAX_RATIO * part.compress_size for part in parts)
    if total > min(MAX_UNPACKED_BYTES, 2_000_000 + MAX_RATIO * source.size) or held > MAX_PART_BYTES or is_bomb:
        raise MeasurementError(f"the workbook is too large: it unpacks to {total / 1e6:,.0f} MB. Save the table as CSV")
    for part in (part for part in parts if part.filename.startswith("xl/worksheets/")):
        _check_sheet(archive, part)
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        return openpyxl.load_workbook(source.file, read_only=True, data_only=True, keep_links=False)


def _check_sheet(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
    """Counts tags, which is far faster than parsing them. A sheet too wide for the long form is a matrix."""
    rows = values = unbroken = 0
    with archive.open(part) as file:
        while piece := file.read(2**20):
            ends = piece.count(b"row>")
            rows, values, unbroken = rows + ends, values + piece.count(b"v>") // 2, 0 if ends else unbroken + len(piece)
            if unbroken > MAX_ROW_BYTES:
                raise MeasurementError("the sheet is too large: a row is longer than a spreadsheet allows")
            require_size(int(0.99 * values) if values > MAX_LONG_WIDTH * (rows + 1) else 0, values)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # which may be wrong
    count = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        count += len(values)
        require_size(0, count if count > MAX_VALUES else 0)
        if number > MAX_ROWS:
            raise MeasurementError(f"the sheet is too large: it claims over {MAX_ROWS:,} rows")
        if values.count(None) < len(values):
            cells = [_cell(value) for value in values]
            while cells and cells[-1] == "":
                cells.pop()
            yield number, cells


def _cell(value: Any) -> Cell:
    return float(value) if isinstance(value, int | float) else "" if value is None else str(value)


def _next_rows(rows: Iterator[Row]) -> list[Row]:
    block: list[Row] = []
    count = 0
    while (count < CELLS_AT_ONCE or len(block) < 4) and (row := next(rows, None)):
        block.append(row)
        count += len(row[1]) + 1
    return block


def _tables(workbook: Any) -> list[Run]:
    """The sheets that have two rows with several numbers, or failing that with any."""
    counts = {}
    for number, sheet in enumerate(workbook.worksheets[:200], 1):
        rows = itertools.islice(_rows(sheet), 300)
        counts[Run(number, sheet.title)] = [sum(map(is_number, cells[:30])) for _, cells in rows]
    for rows_needed, cells_needed in ((3, 2), (1, 1)):
        if found := [run for run, row in counts.items() if sum(n >= cells_needed for n in row) >= rows_needed]:
            return found
    raise MeasurementError(
        "no sheet holds rows of numbers. Formulas count only once a spreadsheet has saved them, "
        "and lines that stand whole in one cell need its Text to Columns"
    )


def runs(archive: zipfile.ZipFile, source: Source) -> list[Run]:
    with closing(_workbook(archive, source)) as workbook:
        return _tables(workbook)


def read(archive: zipfile.ZipFile, source: Source) -> xr.Dataset:
    with closing(_workbook(archive, source)) as workbook:
        tables = _tables(workbook)
        number = tables[0].id if source.run is None else chosen_run(source.run, [run.id for run in tables])
        sheet = workbook.worksheets[number - 1]
        rows = _rows(sheet)
        block = _next_rows(rows)
        width = max(len(cells) for _, cells in block)

        def filled(block: list[Row]) -> list[Row]:
            return [(line, cells + [""] * (width - len(cells))) for line, cells in block]

        table = Table(find_header(filled(block), "\t", source.decimal))
        while block:
            table.add_rows(row for row in filled(block) if row[0] >= table.header.start)
            block = _next_rows(rows)
    dataset = as_dataset(table, source.axes).assign_attrs(name=sheet.title)
    is_one_of_many = len(tables) > 1 and source.run is None
    return add_note(dataset, f"This is the first of {len(tables)} sheets with tables.") if is_one_of_many else dataset
