"""Numbers and sentences that the ranking and the settings sheet share."""

import math

from ...state.state import State
from ...state.units import Unit

WHY_ROUGH = "the drift is not small beside a parity sector’s own splitting"
_BATHS = {"leads": "the open leads", "poisoning": "poisoning", "relaxation": "relaxation"}


def figure(value: float, unit: Unit, digits: int = 3) -> str:
    """Rounded, and with no exponent at the sizes of a table."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞"
    return f"{float(unit.number(value, digits)):.6g}".replace("-", "−")


def span_of_time(state: State, time: float, unit: Unit | None = None) -> str:
    unit = unit or state.units("duration")
    return f"{figure(time, unit)}\N{NO-BREAK SPACE}{unit.name}"


def sooner_ends(state: State, lifetimes: dict[str, float], time: float, unit: Unit | None = None) -> str:
    """A sentence on the baths that end the coherence before the drifts do, if any."""
    sooner = sorted((life, cause) for cause, life in lifetimes.items() if life < time)
    if not sooner:
        return ""
    ends = " and by ".join(f"{_BATHS[cause]} after {span_of_time(state, life, unit)}" for life, cause in sooner)
    advice = " Pinch the leads off to use T₂*." if [cause for _, cause in sooner] == ["leads"] else ""
    return f"But the coherence is ended sooner, by {ends}.{advice}"
