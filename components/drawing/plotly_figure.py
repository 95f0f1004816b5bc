"""Layers as a Plotly figure. Plain dicts are several times as fast as `go.Figure`."""

import base64
from html import escape
from typing import Any, TypeAlias

import numpy as np

from ..state.state import State
from .layers import Axis, Band, Curve, Guide, Layer, Mark, Points, Shade, Text, framed, worded
from .theme import css_color, css_gradient

Json: TypeAlias = dict[str, Any]

FONT = "Inter, system-ui, 'Segoe UI', Roboto, sans-serif"
GUIDE_REACH = 100  # spans, in a draft
DASHES = {"solid": "solid", "dash": "6px,4px", "dot": "2px,3px"}


def figure(state: State, x: Axis, y: Axis, layers: list[Layer]) -> Json:
    theme, size = state["theme"], _font_size(state)
    x, y, marks = _prepared(state, x, y, layers)
    layout = {
        "xaxis": _axis(state, x),
        "yaxis": _axis(state, y),
        "font": {"family": FONT, "size": size, "color": css_color(theme, "ink")},
        "margin": {"l": 4.6 * size, "r": size, "t": size / 2, "b": 3.3 * size},
        "paper_bgcolor": css_color(theme, "panel"),
        "plot_bgcolor": css_color(theme, "panel"),
        "showlegend": False,
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": css_color(theme, "panel"),
            "bordercolor": css_color(theme, "faint"),
            "font": {"family": FONT, "size": size, "color": css_color(theme, "ink")},
        },
    }
    return {"data": _traces(state, x, y, marks, draft=False) + cursor(state, x, y), "layout": layout}


def traces(state: State, x: Axis, y: Axis, layers: list[Layer], draft: bool = False) -> list[Json]:
    """A `draft` is only painted, never hovered, so one byte a pixel is enough."""
    return _traces(state, *_prepared(state, x, y, layers, GUIDE_REACH * draft), draft)


def _prepared(state: State, x: Axis, y: Axis, layers: list[Layer], reach: float = 0) -> tuple[Axis, Axis, list[Mark]]:
    """Empty marks are there for the key alone, and Plotly would spend time on each."""
    x, y, marks = framed(*(worded(x, y, layers, state.words) if state.units.lab else (x, y, layers)), reach)
    return x, y, [mark for mark in marks if np.size(mark.x)]


def _traces(state: State, x: Axis, y: Axis, marks: list[Mark], draft: bool) -> list[Json]:
    where = f"{_plain(x.title)} = %{{x:.5~g}}<br>{_plain(y.title)} = %{{y:.5~g}}"
    return [
        _heatmap(state, x, y, mark, marks, where, draft)
        if isinstance(mark, Shade)
        else _scatter(state, x, y, mark, "" if draft else where)
        for mark in marks
    ]


def fitted_ranges(x: Axis, y: Axis, layers: list[Layer]) -> dict[str, list[float]]:
    """The range of each axis, so that a draft can make room for a growing peak or a longer pulse."""
    return {name: _range(axis) for name, axis in zip("xy", framed(x, y, layers)[:2], strict=True)}


def cursor(state: State, x: Axis, y: Axis) -> list[Json]:
    """The current point: a ring on a map, a vertical line on a curve. The page finds it by its uid.

    On an axis that follows its data the line has no "y": the page knows how tall the plot is.
    """
    if x.at is None:
        return []
    ink, panel = css_color(state["theme"], "ink"), css_color(state["theme"], "panel")
    trace: Json = {
        "type": "scatter",
        "uid": "cursor",
        "name": "current point",
        "hoverinfo": "skip",
        "cliponaxis": False,
    }
    if y.at is None:
        line = {"color": ink, "width": 1, "dash": DASHES["dot"]}
        ends = y.span and [float(end * y.scale) for end in y.span]
        return [trace | {"x": [x.at * x.scale] * 2, "y": ends, "mode": "lines", "line": line}]
    marker = {"symbol": "circle", "size": 11, "color": panel, "line": {"color": ink, "width": 2.5}}
    return [trace | {"x": [x.at * x.scale], "y": [y.at * y.scale], "mode": "markers", "marker": marker}]


def key(state: State, layers: list[Layer]) -> list[Json]:
    """The legend and colour bars, in HTML, where they wrap and cost Plotly no time."""
    theme = state["theme"]
    entries = []
    for layer in worded(Axis(""), Axis(""), layers, state.words)[2]:
        if isinstance(layer, Shade) and layer.label:
            low, high = layer.ends
            bar = _element("I", className="bar", style={"background": css_gradient(theme, layer.stops)})
            entries.append(_element("Span", [_element("B", layer.label), low, bar, f"{high} {layer.unit}"]))
        elif isinstance(layer, Curve | Guide | Points) and layer.label:
            shape = layer.symbol + " hollow" * layer.hollow if isinstance(layer, Points) else layer.stroke
            opacity = max(layer.opacity, 0.5) if isinstance(layer, Curve) else 1
            style = {"color": css_color(theme, layer.color, opacity)}
            if not isinstance(layer, Points):
                style["borderTopWidth"] = f"{round(layer.width) if isinstance(layer, Curve) else 1}px"
            entries.append(_element("Span", [_element("I", className=shape, style=style), layer.label]))
    return entries


def _element(tag: str, children: Any = None, **props: Any) -> Json:
    """What a `dash.html` component becomes in a reply. Making and encoding a real one takes far longer."""
    return {"type": tag, "namespace": "dash_html_components", "props": {"children": children, **props}}


def _plain(text: str) -> str:
    """Plotly reads tags, $…$ and %{…} in a label, and a label can come from a user's file."""
    return escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def _range(axis: Axis) -> list[float]:
    ends = np.array(axis.ends) * axis.scale
    return [float(end) for end in (np.log10(ends) if axis.log else ends)]


def _font_size(state: State) -> int:
    return 12 if state["present"] == "off" else 16 if state["focus"] == "all" else 22


def _axis(state: State, axis: Axis) -> Json:
    line = css_color(state["theme"], "faint")
    result = {"title": {"text": _plain(axis.title), "standoff": 6}, "showgrid": False, "zeroline": False}
    result |= {"showline": True, "mirror": True, "linecolor": line, "ticks": "outside", "ticklen": 4, "tickcolor": line}
    result |= {
        "type": "log" if axis.log else "linear",
        "exponentformat": "power",
        "minorloglabels": "complete",
        "automargin": True,
        "autorange": False,
    }
    low, high = result["range"] = _range(axis)
    if axis.log and high - low > 2.2:
        result["dtick"] = int(np.ceil((high - low) / 6))
    elif axis.log:  # the span may hold just one power of ten, or none
        result |= {"dtick": "D2"} if high - low > 0.7 else {}
        result |= {"tickformat": "~g"} if low > -4 and high < 6 else {}
    return result


def _packed(values: Any, dtype: str = "f8") -> Json:
    array = np.ascontiguousarray(values, dtype=f"<{dtype}")
    return {"dtype": dtype, "bdata": base64.b64encode(array.data).decode(), "shape": ",".join(map(str, array.shape))}


def _coordinates(values: Any, axis: Axis) -> Json:
    """Single precision, unless the zoom is deep enough to show its steps."""
    deep = axis.span is not None and abs(axis.span[1] - axis.span[0]) < 1e-3 * max(map(abs, axis.span))
    return _packed(np.atleast_1d(values) * axis.scale, "f8" if deep else "f4")


def _shade_values(shade: Shade) -> Json:
    """Hovers show four decimals. Where those also draw smoothly and fit two bytes, the reply is half the size."""
    if shade.span[1] - shade.span[0] >= 0.05 and shade.z.min() >= 0 and shade.z.max() < 6.5:
        return _packed(shade.z * 1e4 + 0.5, "u2") | {"divisor": 1e4}
    return _packed(shade.z, "f4")


def _scatter(state: State, x: Axis, y: Axis, layer: Curve | Band | Points | Text, where: str) -> Json:
    theme = state["theme"]
    zoom = 1 if state["present"] == "off" else 1.5
    color = css_color(theme, layer.color, layer.opacity if isinstance(layer, Curve | Band) else 1)
    style: Json
    if isinstance(layer, Band):
        xs, ys = np.r_[layer.x, layer.x[::-1]], np.r_[layer.low, layer.high[::-1]]
        style = {"mode": "none", "fill": "toself", "fillcolor": color}
    else:
        xs, ys = layer.x, layer.y
        if isinstance(layer, Curve):
            style = {
                "mode": "lines",
                "line": {"color": color, "width": zoom * layer.width, "dash": DASHES[layer.stroke]},
            }
            style["line"]["simplify"] = False  # Plotly would cut the corners of a smooth curve
        elif isinstance(layer, Points):
            panel = css_color(theme, "panel")
            fill, ring = (
                (panel, {"color": color, "width": 1.5}) if layer.hollow else (color, {"color": panel, "width": 1})
            )
            marker = {"color": fill, "size": zoom * layer.size, "symbol": layer.symbol, "line": ring}
            style = {"mode": "markers", "marker": marker}
        else:
            font = {"color": color, "size": _font_size(state) + 2, "weight": 700, "shadow": _halo(theme)}
            style = {"mode": "text", "text": _plain(layer.text), "textfont": font}
    if where and (isinstance(layer, Points) or (isinstance(layer, Curve) and layer.hover)):
        style |= {"name": _plain(layer.label), "hovertemplate": f"{where}<extra></extra>"}
    else:
        style["hoverinfo"] = "skip"
    return {"type": "scatter", "x": _coordinates(xs, x), "y": _coordinates(ys, y), **style}


def _halo(theme: str) -> str:
    return ", ".join([f"0 0 3px {css_color(theme, 'panel')}"] * 3)


def _heatmap(state: State, x: Axis, y: Axis, shade: Shade, layers: list[Mark], where: str, draft: bool) -> Json:
    low, high = shade.span
    trace: Json = {
        "type": "heatmap",
        "name": _plain(shade.label),
        "zsmooth": shade.smooth and "fast",
        "showscale": False,
    }
    trace |= {"x": _packed(shade.x.ravel() * x.scale), "y": _packed(shade.y.ravel() * y.scale)}
    trace["colorscale"] = [[at, css_color(state["theme"], color, alpha)] for at, color, alpha in shade.stops]
    if draft:
        levels = ((shade.z - low) * (255 / (high - low)) + 0.5).clip(0, 255)
        levels[np.isnan(levels)] = 255 * min(shade.stops, key=lambda stop: stop[2])[0] + 0.5  # the clearest
        return trace | {"z": _packed(levels, "u1")}
    trace |= {"z": _shade_values(shade), "zmin": low, "zmax": high}
    if not shade.hover:
        return trace | {"hoverinfo": "skip"}

    others = [values for values in shade.hover.values() if values is not shade.z]
    # Values that another shade has sent already are not sent twice.
    sent = [i for i, layer in enumerate(layers) if isinstance(layer, Shade) and others and layer.z is others[0]]
    shared = len(others) == 1 and bool(sent)
    if others:
        trace["customdata"] = {"trace": sent[0]} if shared else _packed(np.stack(others, axis=-1), "f4")
    columns = iter(["customdata"] if shared else [f"customdata[{i}]" for i in range(len(others))])
    digits = ".4f" if "divisor" in trace["z"] else ".5~g"
    lines = [
        f"{_plain(name)} = %{{{'z' if values is shade.z else next(columns)}:{digits}}}"
        for name, values in shade.hover.items()
    ]
    return trace | {"hovertemplate": "<br>".join([where, *lines]) + "<extra></extra>"}
