"""The frame of the page, and the empty panels of a view."""

import json
from typing import Any

from dash import html

from ..drawing.widgets import attributes, button, menu, remark
from ..plots.formats import FORMATS
from ..plots.panels import Panel, Plot, View
from ..state.parameters import DEVICE, FIELDS, GAP_SYMBOLS, KINDS, MORE
from ..state.presets import DEVICES, PRESETS, TOUR
from ..state.state import State
from ..views import VIEWS
from .controls import control

TITLE = "Floquet Majoranas"
KEYS = "← → plots", "A all", "1–8 views", "P play", "T theme", "Esc leave"


def page() -> html.Div:
    messages = [html.Div(id=f"message-{name}", className="message banner") for name in ("server", "link", "page")]
    content = [*messages, html.Div(id="notices", role="status"), html.Div(id="tour"), html.Div(id="view")]
    return html.Div([_header(), _sidebar(), html.Main(content)], id="app")


def _toggle(text: str, key: str, off: str, on: str) -> html.Button:
    return html.Button(
        text, id=f"toggle-{key}", **attributes(data_toggle=json.dumps([key, off, on]), aria_pressed="false")
    )


def _header() -> html.Header:
    tabs = [button(view.title, "set", {"id": f"tab-{name}"}, values={"view": name}) for name, view in VIEWS.items()]
    presets = [button(preset.title, "preset", {"id": f"preset-{name}"}, name=name) for name, preset in PRESETS.items()]
    device = [
        *(control(key, "device-") for key in DEVICE),
        control("gates"),
        remark("Example devices, illustrative only:"),
        *(button(example.title, "device", {"id": f"device-{name}"}, name=name) for name, example in DEVICES.items()),
    ]
    tools = [
        menu("Presets", presets, id="presets"),
        menu("Device", device, id="device-menu"),
        _toggle("Lab units", "units", "delta", "lab"),
        _toggle("Dark", "theme", "light", "dark"),
        _toggle("Present", "present", "off", "on"),
        button("Tour", "tour", {"id": "start-tour"}, step=1),
        html.Button("Copy link", id="copy-link", **attributes(aria_live="polite")),
    ]
    return html.Header([html.H1(TITLE), html.Nav(tabs, **attributes(aria_label="Views")), html.Div(tools, id="tools")])


def _sidebar() -> html.Aside:
    more = html.Details([html.Summary("more"), *map(control, MORE)], id="more")
    tuning = [
        control("knob"),
        control("knob2"),
        button("Both", "tune", {"id": "tune-both", "title": "Tune both knobs to a 0 and a π mode"}, kind="both"),
    ]
    footer = [html.Button("Undo tuning", id="undo"), button("Reset", "reset", {"id": "reset"})]
    return html.Aside(
        [
            html.Div(id="device"),
            *(control(key) for key in FIELDS if key not in MORE),
            more,
            *map(_readout, KINDS),
            html.Div(tuning, className="row", id="tuning"),
            html.Div(id="message-tune", className="message"),
            html.Div(footer, className="row"),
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
            html.Small(["splitting ", live("splitting"), " · P₁, P₂ ", live("polarization")], className="detail"),
        ],
        id=f"readout-{kind}",
        className=f"readout {kind}",
    )


def view_signature(state: State) -> str:
    """Changes whenever the view needs other panels."""
    return " ".join(panel.name for panel in VIEWS[state["view"]].shown(state))


def view_body(state: State) -> html.Div:
    view: View = VIEWS[state["view"]]
    bar = [*map(control, view.controls), *([remark(view.remark)] if view.remark else [])]
    signature = view_signature(state)
    return html.Div(
        [html.Div(bar, className="toolbar"), html.Div(list(map(_panel, view.shown(state))), className="panels")],
        id=f"view-{signature.replace(' ', '-')}",
        className=f"view {view.name}",
        **attributes(data_signature=signature),
    )


def _panel(panel: Panel) -> html.Section:
    name = panel.name
    tools: list[Any] = []
    if isinstance(panel, Plot):
        links = [
            html.A(label, href="#", **attributes(data_export=f"{name}.{end}")) for end, (label, _) in FORMATS.items()
        ]
        tools = [button("Unzoom", "zoom", {"className": "unzoom"}, plot=name, ranges={"x": None, "y": None})]
        tools.append(menu("Export", links, id=f"export-{name}"))
        body = [
            html.Div(id=f"key-{name}", className="key"),
            html.Div(
                id=f"plot-{name}",
                className="plot",
                role="img",
                **attributes(aria_label=f"{panel.title}. {panel.caption}"),
            ),
            html.P(panel.caption, className="caption"),
        ]
    else:
        body = [
            html.Div(
                id=f"card-{name}", className="card", tabIndex=0, role="group", **attributes(aria_label=panel.title)
            )
        ]
    enlarge = attributes(data_toggle=json.dumps(["focus", "all", name]), aria_label=f"Enlarge: {panel.title}")
    tools.append(html.Button(className="enlarge", title="Enlarge", **enlarge))
    head = [html.H2(panel.title), *map(control, panel.controls), html.Div(tools, className="tools")]
    return html.Section(
        [html.Div(head, className="head"), html.Div(id=f"message-panel-{name}", className="message"), *body],
        id=f"panel-{name}",
        className="panel",
        **attributes(data_panel=name),
    )


def tour_card(state: State) -> list[Any]:
    step = state["tour"]
    if not step:
        return []
    stop, last = TOUR[step - 1], step == len(TOUR)
    return [
        html.P([html.B(f"{step} of {len(TOUR)}: {stop.preset.title}. "), stop.text], role="status"),
        button("Back", "tour", {"id": "tour-back", "disabled": step == 1}, step=step - 1),
        button("Finish" if last else "Next", "tour", {"id": "tour-next"}, step=0 if last else step + 1),
        button("Close", "tour", {"id": "tour-close"}, step=0),
    ]
