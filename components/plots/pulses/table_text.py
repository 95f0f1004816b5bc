"""A pulse as the text of a link: “time amplitude; 0 0; 50 1.5”, in units of Δ and radians."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from ...state.entries import InputError, quoted, read_stored, read_typed, settle_comma
from ...state.parameters import ENERGIES, FIELDS, SHARED, Number
from ...state.state import State

Columns: TypeAlias = dict[str, list[float]]  # the keywords of `fc.Pulse`

MOST_ROWS = 100
SHORTEST, LONGEST = 1e-3, 1e5  # ħ/Δ
FINEST = 1e-9  # of a time: a smaller step would not outlast the rounding of a stretched table
TIME = Number("time", "t", "time", "duration", 0.0, (0, LONGEST))
PROBE = {
    "energy": Number("energy", "E", "level of the probe", "energy", 0.0, ENERGIES),
    **{one.key: one for one in SHARED if isinstance(one, Number) and one.key in ("coupling1", "coupling2")},
}
PULSED = FIELDS | PROBE
HEADS = {"time": TIME} | PULSED


def write_table(pulse: Columns) -> str:
    rows = (" ".join(f"{value + 0.0:.12g}" for value in row) for row in zip(*pulse.values(), strict=True))
    return "; ".join([" ".join(["time", *list(pulse)[1:]]), *rows]).replace("e+", "e")


@lru_cache(maxsize=8)  # each axis and layer of a frame asks, and none changes the result
def read_table(text: str) -> Columns:
    names, *rows = (line.split() for line in text.strip("; ").split(";"))
    _check_shape(names, rows)
    return _checked(names, [[read_stored(cell) for cell in row] for row in rows])


def tidy_table(text: str) -> str:
    """Rounding may make two times equal, so the result is read once more."""
    return write_table(read_table(write_table(read_table(text))))


def edited_table(state: State, names: Sequence[Any], rows: Sequence[Any]) -> dict[str, str]:
    """The settings for a table from the page, where a cell is a stored number or a text as it was typed."""
    _check_shape(names, rows)
    values = [
        [_typed(state, name, cell, i) for name, cell in zip(names, row, strict=True)] for i, row in enumerate(rows)
    ]
    return {"protocol": "table", "pulse_table": write_table(_checked(names, values, state))}


def _typed(state: State, name: str, cell: Any, row: int) -> float:
    number = HEADS[name]
    try:
        if not isinstance(cell, str):
            return read_stored(repr(cell))
        return settle_comma(cell, lambda text: read_typed(text, number.quantity, state.units), number.span)[0]
    except InputError as error:
        raise InputError(f"Row {row + 1}, {state.words(number.symbol)}: {error}") from None


def _check_shape(names: Sequence[Any], rows: Sequence[Any]) -> None:
    for name in names:
        if not isinstance(name, str) or name not in HEADS:
            raise InputError(f"{quoted(name)} is not one of {', '.join(HEADS)}.")
    if len(names) < 2 or names[0] != "time" or len(set(names)) < len(names):
        raise InputError("A pulse has the column “time”, and then one column for each field that it sets.")
    if "energy" not in names and PROBE.keys() & set(names):
        raise InputError("The couplings v₁ and v₂ belong to the probe, so they need its level E.")
    if not 2 <= len(rows) <= MOST_ROWS:
        raise InputError(f"A pulse has from 2 to {MOST_ROWS} rows.")
    for i, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(names):
            raise InputError(f"Row {i + 1} needs {len(names)} numbers, one for each column.")


def _checked(names: Sequence[str], rows: list[list[float]], state: State | None = None) -> Columns:
    """A message is in the units of `state`, or else in those of a link."""
    for i, row in enumerate(rows):
        for name, value in zip(names, row, strict=True):
            number = HEADS[name]
            if not number.limits[0] <= value <= number.limits[1]:
                low, high = (state.units(number.quantity).text(end) if state else f"{end:g}" for end in number.limits)
                symbol = state.words(number.symbol) if state else name
                raise InputError(f"Row {i + 1}: {symbol} must be from {low} to {high}.")
        if i and row[0] < rows[i - 1][0] + FINEST * max(row[0], 1e-3):
            raise InputError(f"Times must ascend, and row {i + 1} is not later than row {i}.")
    if rows[0][0]:
        raise InputError("A pulse starts at the time 0.")
    if rows[-1][0] < SHORTEST:
        raise InputError(f"A pulse lasts at least {state.units('duration').text(SHORTEST) if state else SHORTEST}.")
    return {name: [row[i] for row in rows] for i, name in enumerate(["times", *names[1:]])}
