"""The two pages of the Tune view."""

from ...state.state import State

PAGES = {"knob": "Along a knob", "best": "Best points and sheet"}


def on_knob_page(state: State) -> bool:
    return bool(state["tune_page"] == "knob")


def on_best_page(state: State) -> bool:
    return not on_knob_page(state)
