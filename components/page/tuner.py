"""Moving knobs to the nearest exact Majorana point."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

import floquet_core as fc

from ..state.entries import InputError
from ..state.parameters import FIELDS, KINDS, Span
from ..state.state import State

# The knobs to suggest, the easiest to turn first.
KNOBS = ("omega", "amplitude", "theta", "mu1", "mu2", "amplitude_ratio", "hopping")


def tune_one(state: State, kind: str, knob: str) -> dict[str, float]:
    """The value of `knob`, within its slider's range, that is nearest and closes the gap of this kind."""
    found = _nearest_root(state, kind, knob)
    if found is not None:
        return {knob: found}
    message = f"No {KINDS[kind]} mode along {_range_text(state, knob)}."
    for other in KNOBS:
        with suppress(fc.ParameterError):  # a range too long to search is no suggestion
            if other != knob and (found := _nearest_root(state, kind, other)) is not None:
                raise InputError(f"{message} Try the knob {state.symbol(other)}: {state.describe(other, found)}.")
    raise InputError(f"{message} No other knob has one in its range: widen a range, or click a line on the map.")


def tune_both(state: State, first: str, second: str) -> dict[str, float]:
    """The nearest values of two knobs that give a 0 and a π mode together."""
    if found := _nearest_pair(state, first, second):
        return found
    message = f"No point has both modes for {_range_text(state, first)} and {_range_text(state, second)}."
    for pair in (("omega", "amplitude"), ("mu1", "mu2"), ("amplitude", "theta"), ("omega", "mu1")):
        with suppress(fc.ParameterError):
            if _nearest_pair(state, *pair):
                raise InputError(f"{message} Try the knobs {' and '.join(map(state.symbol, pair))}.")
    raise InputError(f"{message} Widen a range, or look for a crossing of orange and blue in Maps.")


def _windows(state: State, knob: str) -> Iterator[Span]:
    """Ever wider parts of the slider's range around the value, so that a vast range does not hide a near root."""
    (low, high), value, usual = state.span(knob), state[knob], FIELDS[knob].span
    assert usual
    for growth in (4**step for step in range(20)):
        reach = growth * (usual[1] - usual[0])
        least = min(usual[0], value / 2) / growth if knob == "omega" else -np.inf  # the cost goes with the period
        window = max(low, value - reach, least), min(high, value + reach)
        yield window
        if window == (low, high):
            return


def _nearest_root(state: State, kind: str, knob: str) -> float | None:
    for window in _windows(state, knob):
        found = fc.find_majoranas(state.dots, knob, window)
        roots = [state[knob]] if kind in found.everywhere else getattr(found, kind)
        if len(roots):
            return float(min(roots, key=lambda root: abs(root - state[knob])))
    return None


def _nearest_pair(state: State, *knobs: str) -> dict[str, float]:
    near, whole = tuple(next(_windows(state, knob)) for knob in knobs), tuple(map(state.span, knobs))
    for spans in dict.fromkeys([near, whole]):
        rows = fc.find_both(state.dots, **dict(zip(knobs, spans, strict=True)))
        if len(rows):
            distances = (rows - [state[knob] for knob in knobs]) / np.ptp(spans, axis=1)
            return dict(zip(knobs, rows[np.hypot(*distances.T).argmin()].tolist(), strict=True))
    return {}


def _range_text(state: State, knob: str) -> str:
    low, high = map(state.units(FIELDS[knob].quantity).text, state.span(knob))
    return f"{state.symbol(knob)} from {low} to {high}"
