"""What the page is sent: after an action, for a panel at rest, and for a frame of a drag."""

import hashlib
from collections.abc import Mapping
from typing import Any

import floquet_core as fc

from ..drawing import plotly_figure
from ..drawing.plotly_figure import Json
from ..page.actions import Outcome, perform
from ..page.controls import control_values
from ..page.layout import tour_card, view_body, view_signature
from ..page.link import read_link, write_link
from ..plots.panels import Card, Panel, Plot
from ..plots.readouts import notices, readouts
from ..state.entries import InputError
from ..state.parameters import FIELDS
from ..state.state import State
from ..views import VIEWS
from .cache import ResultCache
from .workload import ACTION_SECONDS, FRAME_SECONDS, MOST_SECONDS, Budget, OverBudgetError

REFUSALS = (InputError, fc.ParameterError, OverBudgetError)


def state_reply(query: str, action: Mapping[str, Any] | None, signature: str) -> Json:
    """The state after `action`. An action that is refused leaves the state as it was."""
    state, problems = read_link(query)
    outcome, error = Outcome(state), ""
    try:
        if action is not None:
            outcome = Budget(ACTION_SECONDS).run(lambda: perform(state, action))
    except REFUSALS as refusal:
        error = explain(refusal, state)
    state = outcome.state
    return {
        "query": write_link(state),
        "problems": problems,
        "error": error,
        "note": outcome.note,
        "undo": outcome.undo,
        "controls": control_values(state),
        "readouts": readouts(state),
        "notices": notices(state),
        "tour": tour_card(state),
        "signature": view_signature(state),
        "view": None if signature == view_signature(state) else view_body(state),
    }


def panel_reply(panel: Panel, state: State, cache: ResultCache) -> Json:
    if isinstance(panel, Card):
        return {"content": panel.content(state)}
    assert isinstance(panel, Plot)
    x, y = panel.visible_axes(state)
    layers = panel.layers(state, x, y, cache.result(panel.job(state, x, y, panel.detail.rest)))
    return {
        "figure": plotly_figure.figure(state, x, y, layers),
        "key": plotly_figure.key(state, layers),
        "stamp": _stamp(panel, state),
        "clickable": bool(x.sets),
    }


def frame_reply(state: State, stamps: Mapping[str, Any]) -> Json:
    """Coarse traces for the plots that the page names, with the stamps of the figures that it holds."""
    plots = {}
    for plot in VIEWS[state["view"]].shown(state):
        if isinstance(plot, Plot) and plot.name in stamps:
            plots[plot.name] = _draft(plot, state, stamps[plot.name])
    return {"plots": plots, "readouts": readouts(state)}


def _draft(plot: Plot, state: State, stamp: object) -> Json:
    """Without "traces", the figure at rest is still right. Drafts stay out of the cache, which they would flush."""
    x, y = plot.visible_axes(state)
    draft: Json = {"cursor": plotly_figure.cursor(state, x, y)}
    if stamp == _stamp(plot, state):
        return draft
    try:
        data = Budget(FRAME_SECONDS).run(plot.job(state, x, y, plot.detail.drag))
    except REFUSALS:
        return draft | {"stale": True}
    return draft | {"traces": plotly_figure.traces(state, x, y, plot.layers(state, x, y, data), draft=True)}


def _stamp(plot: Plot, state: State) -> str:
    """Changes with everything that a slider can change in a plot, but for its cursor."""
    job = plot.job(state, *plot.visible_axes(state), plot.detail.rest)
    return hashlib.sha256(repr((job, [state[key] for key in plot.looks])).encode()).hexdigest()[:12]


def explain(refusal: Exception, state: State) -> str:
    """A sentence that names the setting to change."""
    if isinstance(refusal, OverBudgetError):
        energies = [key for key, field in FIELDS.items() if field.quantity in ("energy", "gate1", "gate2")]
        largest = max(energies, key=lambda key: max(map(abs, state.span(key))))
        fewer = ", use fewer dots (sites)" if state["view"] == "chain" else ""
        limit = MOST_SECONDS if refusal.seconds > MOST_SECONDS else ACTION_SECONDS
        return (
            f"This would take about {refusal.seconds:.0f} s, and the limit is {limit:.0f} s. "
            f"Raise {state.symbol('omega')} (omega), lower {state.symbol(largest)} ({largest}){fewer}, "
            "or zoom in; Reset narrows widened ranges."
        )
    return str(refusal) if isinstance(refusal, InputError) else f"Out of reach: {refusal}."
