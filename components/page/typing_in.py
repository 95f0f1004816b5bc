"""What a number's control shows, and what a text typed into it means."""

from ..state.entries import InputError, read_dial, read_typed, settle_comma
from ..state.parameters import FIELDS, Number, Span
from ..state.state import State
from ..state.units import Dial
from .link import widened, within_limits


def speaks_instrument(state: State, number: Number) -> bool:
    return state.units.lab and state["gates"] == "instrument" and number.key in FIELDS


def dial_of(state: State, number: Number) -> Dial:
    if speaks_instrument(state, number):
        return state.dial(number.key)
    return Dial(number.symbol, state.units(number.quantity))


def read_entry(state: State, number: Number, text: str) -> tuple[float, str]:
    """The stored value, and a note if the text could have been read in another way."""
    dial = dial_of(state, number)

    def read(text: str) -> float:
        if speaks_instrument(state, number):
            return read_dial(text, dial, number.quantity, state.units)
        return read_typed(text, number.quantity, state.units)

    usual = number.span if not dial.zero else None
    value, decided = settle_comma(text, read, usual)
    if not number.limits[0] <= value <= number.limits[1] and dial.symbol != number.symbol:
        low, high = sorted(map(dial.shown, number.limits))
        raise InputError(f"{dial.symbol} must be from {low:.4g} to {high:.4g}{dial.unit.suffix}.")
    note = f"Read as {dial.shown(value):.7g}{dial.unit.suffix}." if decided else ""
    return within_limits(number, value, dial.unit), note


def usual_again(state: State, key: str) -> Span:
    """A field's range, without the room that was made for its present value alone: that may have been a slip."""
    field, span = FIELDS[key], state.span(key)
    assert field.span
    made = widened(field.span, state[key], field)
    low, high = (usual if end == grown else end for end, grown, usual in zip(span, made, field.span, strict=True))
    return (low, high) if low < high else field.span
