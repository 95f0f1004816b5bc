"""The toolbar and the empty panels of a view."""

import json
from pathlib import Path
from typing import Any

from dash import html

from ..drawing.widgets import attributes, button, menu, remark
from ..plots.formats import FORMATS
from ..plots.panel_kinds import OwnView, Task
from ..plots.panels import Panel, Plot
from ..state.state import State
from ..views import VIEWS
from .controls import control

_PACKAGE = Path(__file__).parents[1]
_ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"  # or a clone


def view_signature(state: State) -> str:
    """Changes whenever the view needs other panels or other words."""
    panels = [panel.name for panel in VIEWS[state["view"]].shown(state)]
    return " ".join([*panels, "lab"] if panels and state.units.lab else panels) or state["view"]


def view_body(state: State) -> html.Div:
    view, signature = VIEWS[state["view"]], view_signature(state)
    bar = [*map(control, view.controls), *([remark(state.words(view.remark))] if view.remark else [])]
    parts: list[Any] = [html.Div(bar, className="toolbar")]
    if isinstance(view, OwnView):
        body = view.body(state)
        parts += body if isinstance(body, list) else [body]
    if panels := view.shown(state):
        parts.append(html.Div([_panel(panel, state) for panel in panels], className="panels"))
    module = attributes(data_module=view.name) if (_ASSETS / f"{view.name}.mjs").is_file() else {}
    marks = attributes(data_signature=signature) | module
    return html.Div(parts, id=f"view-{signature.replace(' ', '-')}", className=f"view {view.name}", **marks)


def _panel(panel: Panel, state: State) -> html.Section:
    name, title = panel.name, state.words(panel.title)
    tools: list[Any] = []
    body: list[Any]
    if isinstance(panel, Plot):
        tools.append(button("Unzoom", "zoom", {"className": "unzoom"}, plot=name, ranges={"x": None, "y": None}))
        caption = state.words(panel.caption) if isinstance(panel.caption, str) else ""
        body = [
            html.Div(id=f"key-{name}", className="key"),
            html.Div(id=f"plot-{name}", className="plot", role="img", **attributes(aria_label=f"{title}. {caption}")),
            html.P(caption, id=f"caption-{name}", className="caption" if caption else "caption live"),
        ]
    else:
        body = [html.Div(id=f"card-{name}", className="card", tabIndex=0, role="group", **attributes(aria_label=title))]
    if isinstance(panel, Task):
        tools.append(html.Button(panel.start, id=f"run-{name}", className="run"))
        tools.append(html.Button("Stop", id=f"stop-{name}", className="stop"))
    if panel.formats:
        links = [html.A(FORMATS[end][0], href="#", **attributes(data_export=f"{name}.{end}")) for end in panel.formats]
        tools.append(menu("Export", links, id=f"export-{name}"))
    enlarge = attributes(data_toggle=json.dumps(["focus", "all", name]), aria_label=f"Enlarge: {title}")
    tools.append(html.Button(className="enlarge", title="Enlarge", **enlarge))
    head = [html.H2(title), *map(control, panel.controls), html.Div(tools, className="tools")]
    messages = html.Div(id=f"message-panel-{name}", className="message"), html.P(className="instead")
    return html.Section(
        [html.Div(head, className="head"), *messages, *body],
        id=f"panel-{name}",
        className="panel",
        **attributes(data_panel=name),
    )
