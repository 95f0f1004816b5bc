"""The frame of the page: header, sidebar and tour."""

import json
from typing import Any

from dash import html

from ..drawing.widgets import attributes, button, menu
from ..state.parameters import FIELDS, GAP_SYMBOLS, KINDS, MORE
from ..state.presets import PRESETS, TOUR
from ..state.state import State
from ..views import VIEWS
from .controls import control
from .device import device_form

TITLE = "Floquet Majoranas"
KEYS = "← → plots", "A all", "↑ ↓ or 1–9 views", "P play", "T theme", "Esc leave"
# A view that is in no group stands at the end.
GROUPS = {
    "find modes": ("explore", "maps", "robustness", "chain"),
    "see signals": ("probe", "transport", "readout"),
    "run a device": ("data", "tune", "pulse"),
}


def page() -> html.Div:
    messages = [
        html.Div(id=f"message-{name}", className="message banner") for name in ("server", "link", "page", "view")
    ]
    content = [*messages, html.Div(id="offer"), html.Div(id="notices", role="status"), html.Div(id="tour")]
    return html.Div([_header(), _sidebar(), html.Main([*content, html.Div(id="view")])], id="app")


def _toggle(text: str, key: str, off: str, on: str, **options: Any) -> html.Button:
    marks = attributes(data_toggle=json.dumps([key, off, on]), aria_pressed="false")
    return html.Button(text, id=f"toggle-{key}", **marks, **options)


def _tabs() -> html.Nav:
    grouped = {name for names in GROUPS.values() for name in names}
    groups = []
    for title, names in {**GROUPS, "": tuple(name for name in VIEWS if name not in grouped)}.items():
        tabs = [
            button(VIEWS[name].title, "set", {"id": f"tab-{name}"}, values={"view": name})
            for name in names
            if name in VIEWS
        ]
        groups.append(html.Div([html.Small(title), html.Div(tabs)], className="group"))
    return html.Nav(groups, **attributes(aria_label="Views"))


def _header() -> html.Header:
    presets = [button(preset.title, "preset", {"id": f"preset-{name}"}, name=name) for name, preset in PRESETS.items()]
    tools = [
        menu("Presets", presets, id="presets"),
        menu("Device", device_form(), id="device-menu"),
        _toggle("Lab units", "units", "delta", "lab"),
        _toggle("", "theme", "light", "dark", title="Dark theme", **attributes(aria_label="Dark theme")),
        _toggle("Present", "present", "off", "on"),
        button("Tour", "tour", {"id": "start-tour"}, step=1),
        html.Button("Copy link", id="copy-link", **attributes(aria_live="polite")),
    ]
    return html.Header([html.H1(TITLE), _tabs(), html.Div(tools, id="tools")])


def _sidebar() -> html.Aside:
    more = html.Details([html.Summary(["more", html.Span(id="more-values")]), *map(control, MORE)], id="more")
    tuning = [
        control("knob"),
        control("knob2"),
        button("Both", "tune", {"id": "tune-both", "title": "Tune both knobs to a 0 and a π mode"}, kind="both"),
    ]
    footer = [
        html.Button("Undo", id="undo", title="Ctrl+Z, or the browser's Back"),
        html.Button("Redo", id="redo", title="Ctrl+Shift+Z"),
        button("Reset", "reset", {"id": "reset"}),
    ]
    return html.Aside(
        [
            html.Div(id="device"),
            *(control(key) for key in FIELDS if key not in MORE),
            more,
            *map(_readout, KINDS),
            html.Div(tuning, className="row", id="tuning"),
            html.Div(id="message-tune", className="message"),
            html.Div(footer, className="row", id="history"),
            html.P(" · ".join(hint.replace(" ", "\N{NO-BREAK SPACE}") for hint in KEYS), id="keys", className="remark"),
        ],
        **attributes(aria_label="Parameters"),
    )


def _readout(kind: str) -> html.Div:
    def live(name: str) -> html.Span:
        return html.Span(id=f"readout-{name}-{kind}", className=name)

    name = attributes(aria_label=f"Tune to the nearest {KINDS[kind]} mode")
    return html.Div(
        [
            html.Div([html.B(GAP_SYMBOLS[kind]), live("gap"), html.Small("rad")], className="value"),
            button("Tune", "tune", {"id": f"tune-{kind}", **name}, kind=kind),
            live("verdict"),
            html.Small(["splitting ", live("splitting"), " · S₁, S₂ ", live("separation")], className="detail"),
        ],
        id=f"readout-{kind}",
        className=f"readout {kind}",
    )


def tour_card(state: State) -> list[Any]:
    step = state["tour"]
    if not step:
        return []
    stop, last = TOUR[step - 1], step == len(TOUR)
    return [
        html.P([html.B(f"{step} of {len(TOUR)}: {stop.preset.title}. "), state.words(stop.text)], role="status"),
        button("Back", "tour", {"id": "tour-back", "disabled": step == 1}, step=step - 1),
        button("Finish" if last else "Next", "tour", {"id": "tour-next"}, step=0 if last else step + 1),
        button("Close", "tour", {"id": "tour-close"}, step=0),
    ]
