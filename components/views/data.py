"""Data: from measured files to a calibrated device, in four steps. assets/data.mjs fills this frame."""

from typing import Any

from dash import html

from ..drawing.widgets import attributes, menu, remark
from ..plots.panel_kinds import OwnView
from ..state.state import State

PLOTS = {"data": "Data", "data_model": "Model", "data_residual": "Residual", "data_cut": "Cut"}
FILTERS = {
    "none": "as measured",
    "x": "d/dx",
    "y": "d/dy",
    "rows": "less row medians",
    "columns": "less column medians",
    "both": "less both medians",
}
COLORS = {"robust": "without spikes", "tight": "high contrast", "full": "full range"}
EXPORTS = {
    "nc": "Whole analysis (netCDF), to open again",
    "pdf": "Overlay (PDF)",
    "svg": "Overlay (SVG)",
    "png": "Overlay (PNG)",
    "csv": "Fit as a table (CSV)",
    "py": "Script that repeats the fit (Python)",
}
FORMATS = (
    "QCoDeS, Labber, quantify, plottr, qtlab, Nanonis, netCDF, HDF5, CSV, Excel, NumPy or MATLAB, "
    "or an analysis that was saved here."
)


def body(state: State) -> html.Div:
    before = html.Div([_open(), _columns()], className="steps before")
    after = html.Div([_adjust(), _fit()], className="steps after")
    plots = html.Div([_plot(name, title) for name, title in PLOTS.items()], id="data-plots")
    return html.Div([before, html.Div([_looks(), plots], className="pictures"), after, _folder()], id="data")


def _step(number: int, name: str, title: str, parts: list[Any], *tools: Any) -> html.Section:
    head = html.Div([html.H2([html.Span(number), title]), html.Div(list(tools), className="tools")], className="head")
    return html.Section([head, *parts], id=f"step-{name}", className="step")


def _hint(text: str) -> html.P:
    """What a step is for, until there is a scan."""
    return html.P(text, className="remark hint")


def _message(name: str) -> html.Div:
    return html.Div(id=f"message-data-{name}", className="message")


def _open() -> html.Section:
    sources = [
        html.Button("Load example", id="example", disabled=True, title="Four simulated scans of one device"),
        html.Button("Data folder…", id="data-browse", hidden=True),
    ]
    parts = [
        html.Label("Drop files here, or choose…", id="upload"),
        html.Div(sources, className="buttons"),
        _message("open"),
        html.Div(id="data-choices", className="buttons"),
        html.Ul(id="data-scans", **attributes(aria_label="Scans")),
        html.Div(id="data-run"),
    ]
    return _step(1, "open", "Open", parts, html.Button("Close all", id="data-clear", hidden=True))


def _columns() -> html.Section:
    parts = [_message("roles"), html.Div(id="data-columns"), html.Div(id="data-held"), html.P(id="data-notes")]
    hint = _hint("Gates, bias, drive and signals are guessed from their names and units. You correct them here.")
    return _step(2, "roles", "Say what the columns mean", [hint, *parts])


def _adjust() -> html.Section:
    parts = [html.Div(id="data-sliders"), html.P(id="data-adjusting", className="remark"), _message("adjust")]
    hint = _hint("The model lies over the data, and follows a slider for each parameter.")
    return _step(3, "adjust", "Adjust by hand", [hint, *parts], html.Button(id="data-showing", hidden=True))


def _fit() -> html.Section:
    buttons = [
        html.Button("Fit", id="fit", className="primary", disabled=True),
        html.Button("Stop", id="fit-stop", hidden=True),
        html.Button("Use as my device", id="fit-apply", disabled=True),
    ]
    progress = html.Progress(id="fit-progress", hidden=True, **attributes(aria_label="Progress of the fit"))
    parts = [html.Div(buttons, className="buttons"), progress, _message("fit"), html.Div(id="fit-report", tabIndex=0)]
    return _step(4, "fit", "Fit", [*parts, _hint("The result, with its errors, can become the device of every view.")])


def _choice(look: str, label: str, options: dict[str, str]) -> html.Label:
    entries = [html.Option(text, value=value) for value, text in options.items()]
    return html.Label([label, html.Select(entries, id=f"data-{look}", **attributes(data_look=look))])


def _looks() -> html.Div:
    files = [html.Button(text, **attributes(data_save=suffix)) for suffix, text in EXPORTS.items()]
    parts = [
        _choice("signal", "signal", {}),
        _choice("filter", "show", FILTERS),
        _choice("colors", "scale", COLORS),
        html.Span(id="data-axes"),
        html.Div(menu("Export", files, id="export-data"), className="tools"),
        _message("export"),
    ]
    return html.Div(parts, id="data-looks", className="toolbar", hidden=True)


def _plot(name: str, title: str) -> html.Section:
    head: list[Any] = [html.H2(title, id=f"title-{name}")]
    parts: list[Any] = []
    if name == "data":
        head.append(html.Button("model lines", id="data-lines", className="switch"))
        welcome = [html.H3("See the model over your data, and fit it"), html.P(FORMATS)]
        private = remark(
            "This browser keeps your files. The server has a private copy until 30 minutes after its last use."
        )
        parts = [_message("plot"), html.Div([*welcome, private], id="data-welcome")]
    if name == "data_cut":
        head.append(_choice("along", "along", {"x": "x", "y": "y"}))
    enlarge = attributes(aria_label=f"Enlarge: {title}", aria_pressed="false")
    tools = [html.Button("Unzoom", className="unzoom"), html.Button(className="enlarge", title="Enlarge", **enlarge)]
    parts = [
        html.Div([*head, html.Div(tools, className="tools")], className="head"),
        *parts,
        html.Div(id=f"key-{name}", className="key"),
        html.Div(id=f"plot-{name}", className="plot", role="img", **attributes(aria_label=title)),
        html.P(id=f"caption-{name}", className="caption"),
    ]
    return html.Section(parts, id=f"panel-{name}", className="panel", hidden=name != "data")


def _folder() -> html.Dialog:
    head = [html.H2(id="data-path"), html.Div(html.Button("Close", id="data-folder-close"), className="tools")]
    parts = [html.Div(head, className="head"), _message("folder"), html.Ul(id="data-entries")]
    return html.Dialog(parts, id="data-folder", **attributes(aria_labelledby="data-path"))


VIEW = OwnView(name="data", title="Data", panels=(), body=body)
