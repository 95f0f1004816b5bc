"""What the page is sent: after an action, for a panel at rest, and for a frame of a drag."""

import hashlib
import re
import time
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import floquet_core as fc

from ..drawing import plotly_figure
from ..drawing.layers import Axis, Layer
from ..drawing.plotly_figure import Json
from ..page.actions import Outcome, perform
from ..page.controls import control_values, hidden_values
from ..page.device import device_values
from ..page.layout import tour_card
from ..page.link import RatioError, read_link, write_link
from ..page.view_body import view_body, view_signature
from ..plots.panel_kinds import Refined, Task, results_from
from ..plots.panels import Card, Data, Panel, Plot, UnavailableError
from ..plots.readouts import notices, readouts
from ..state.entries import InputError
from ..state.parameters import FIELDS
from ..state.state import State
from ..views import VIEWS
from .cache import ResultCache
from .workload import ACTION_SECONDS, FRAME_SECONDS, MOST_SECONDS, Budget, OverBudgetError

REFUSALS = (InputError, fc.ParameterError, OverBudgetError)
UNHURRIED_SECONDS = 0.008
READOUTS = "readouts"  # among the names of plots
START = "now"  # in place of a task's stamp: whatever it depends on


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
    wanted = view_signature(state)
    return {
        "query": write_link(state),
        "problems": problems,
        "error": error,
        "note": outcome.note,
        "offer": outcome.offer and outcome.offer._asdict(),
        "device": device_values(state),
        "controls": control_values(state),
        "more": hidden_values(state),
        "readouts": readouts(state),
        "notices": notices(state),
        "tour": tour_card(state),
        "signature": wanted,
        "view": None if signature == wanted else view_body(state),
    }


def panel_reply(panel: Panel, state: State, cache: ResultCache, started: str = "") -> Json:
    """A task does its work only if the page has `started` it for what it now depends on."""
    try:
        with results_from(cache.result):
            if isinstance(panel, Task):
                depends = _digest(panel.depends(state))
                done = started in (START, depends)
                return {"content": (panel.content if done else panel.idle)(state), "depends": depends, "done": done}
            if isinstance(panel, Card):
                return {"content": panel.content(state)}
            assert isinstance(panel, Plot)
            return _plot_reply(panel, state, cache, panel.detail.rest)
    except UnavailableError as reason:
        return {"instead": state.words(str(reason))}


def passes(panel: Panel, state: State, cache: ResultCache) -> Iterator[Json]:
    """The coarser figures to show while a slow plot is computed."""
    for points in panel.passes(state) if isinstance(panel, Refined) else ():
        assert isinstance(panel, Plot)
        yield _plot_reply(panel, state, cache, points) | {"stamp": "coarse"}


def _plot_reply(plot: Plot, state: State, cache: ResultCache, points: int) -> Json:
    x, y = plot.visible_axes(state)
    data = cache.result(plot.job(state, x, y, points))
    return figure_reply(state, x, y, plot.layers(state, x, y, data)) | {
        "caption": state.words(plot.caption_for(state, data)),
        "stamp": _stamp(plot, state, x, y),
        "clickable": bool(x.sets or y.sets),
    }


def figure_reply(state: State, x: Axis, y: Axis, layers: list[Layer]) -> Json:
    """What the browser's `Figure` draws."""
    return {"figure": plotly_figure.figure(state, x, y, layers), "key": plotly_figure.key(state, layers)}


def draft_reply(state: State, x: Axis, y: Axis, layers: list[Layer]) -> Json:
    """What the browser's `Figure` paints during a drag."""
    return {
        "traces": plotly_figure.traces(state, x, y, layers, draft=True),
        "cursor": plotly_figure.cursor(state, x, y),
        "ranges": plotly_figure.fitted_ranges(x, y, layers),
        "key": plotly_figure.key(state, layers),
    }


def frame_reply(state: State, stamps: Mapping[str, Any], optional: Collection[object] = ()) -> Json:
    """Coarse traces for the plots that the page names, with the stamps of the figures that it holds.

    The `optional` ones, and the readouts if named there, come last, and are left out of a frame that has had its time.
    """
    deadline, results = time.perf_counter() + UNHURRIED_SECONDS, dict[str, Data]()
    shown = {plot.name: plot for plot in VIEWS[state["view"]].shown(state) if isinstance(plot, Plot)}
    plots: dict[str, Json] = {name: {"stale": True} for name in stamps if name not in shown}  # other panels will come

    def is_due(name: str) -> bool:
        return name not in optional or time.perf_counter() < deadline

    for name in sorted(shown, key=lambda name: name in optional):
        if name in stamps and is_due(name):
            plots[name] = _draft(shown[name], state, stamps[name], results)
    return {"plots": plots, "readouts": readouts(state) if is_due(READOUTS) else None}


def _draft(plot: Plot, state: State, stamp: object, results: dict[str, Data]) -> Json:
    """Without "traces", the figure at rest is still right.

    Drafts stay out of the cache, which they would flush, but the plots of one frame share their `results`.
    """
    x, y = plot.visible_axes(state)

    def work() -> Json:
        if stamp == _stamp(plot, state, x, y):
            return {"cursor": plotly_figure.cursor(state, x, y)}
        job = plot.job(state, x, y, plot.detail.drag)
        data = results[repr(job)] = results.get(repr(job)) or job()
        return draft_reply(state, x, y, plot.layers(state, x, y, data))

    try:
        return Budget(FRAME_SECONDS).run(work)
    except REFUSALS:
        return {"cursor": plotly_figure.cursor(state, x, y), "stale": True}


def _stamp(plot: Plot, state: State, x: Axis, y: Axis) -> str:
    """Changes with everything that a slider can change in a plot, but for its cursor."""
    return _digest((plot.job(state, x, y, plot.detail.rest), [state[key] for key in plot.looks]))


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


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
    if isinstance(refusal, RatioError):
        return state.words(str(refusal))
    return str(refusal) if isinstance(refusal, InputError) else f"Out of reach: {_in_symbols(str(refusal), state)}."


def _in_symbols(refusal: str, state: State) -> str:
    """The core's sentence, with its arguments named as the page shows them."""
    names = {key: f"{state.symbol(key)} ({key})" for key in FIELDS}
    names |= {"times omega": state.words("times ħΩ"), "offsets": "the disorder"}
    return re.sub(r"times omega|\w+", lambda word: names.get(word[0], word[0]), refusal)
