"""Layers as the matplotlib code of an exported script, which draws them from the columns that it computes.

A layer is drawn if it names its `column`, or if its values are those of one. Other layers are left out.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from floquet_core._support import Array

from ..state.state import State
from .layers import Axis, Curve, Guide, Layer, Points, Shade, worded
from .theme import rgba

STROKES = {"solid": "-", "dash": "--", "dot": ":"}
MARKERS = {"circle": "o", "diamond": "D"}
START = '''def draw(figure):
    """The plot, on a matplotlib figure."""
    from matplotlib.colors import LinearSegmentedColormap

    axes = figure.add_subplot()'''


def drawing_code(state: State, x: Axis, y: Axis, layers: list[Layer], data: Mapping[str, Array]) -> str:
    """The source of `draw(figure)`, which reads the script's `result`."""
    x, y, layers = worded(x, y, layers, state.words)
    columns = {name: values for name, values in data.items() if not name.startswith("_")}
    drawn = [line for layer in layers for line in _layer(x, y, layer, columns)]
    guides = [line for layer in layers if isinstance(layer, Guide) for line in _guide(x, y, layer)]
    lines = [*guides, *drawn, *_operating_point(x, y), _frame("x", x), _frame("y", y)]
    if any(line.startswith("axes.plot") and ", label=" in line for line in lines):
        lines.append('figure.legend(loc="outside lower center", ncols=4, frameon=False)')
    return "\n    ".join([START, *lines, "return figure\n"])


def _color(name: str, alpha: float = 1.0) -> str:
    *channels, alpha = rgba("light", name, alpha)
    return "#" + bytes([*channels, round(255 * alpha)]).hex()


def _holding(values: Any, columns: Mapping[str, Array]) -> list[str]:
    """The code for the column, or the row of one, that holds these values; empty if there is none."""
    found = [f'result["{name}"]' for name, column in columns.items() if column is values]
    for name, column in columns.items():
        if np.array_equal(np.ravel(column), np.ravel(values), equal_nan=True):
            found.append(f'result["{name}"]')
        elif column.ndim == 2 and column.shape[1:] == np.shape(values):
            found += [f'result["{name}"][{row}]' for row in np.flatnonzero((column == values).all(axis=1))]
    return found[:1]


def _starting(start: str, columns: Mapping[str, Array]) -> list[str]:
    """The code for the column of this name, or else for all whose names start so. “±” adds their negatives."""
    signs, start = ("", "-") if start.startswith("±") else ("",), start.lstrip("±")
    names = [start] if start in columns else [name for name in columns if name.startswith(start)]
    return [f'{sign}result["{name}"]' for name in names for sign in signs]


def _shown(code: str, axis: Axis) -> str:
    scale = "" if axis.scale == 1 else f" * {float(axis.scale)!r}"
    return code + ' / result["_omega"]' * axis.per_omega + scale


def _layer(x: Axis, y: Axis, layer: Layer, columns: Mapping[str, Array]) -> Iterator[str]:
    first, second, *_ = [f'result["{name}"]' for name in (*columns, "")]
    grid = f"{_shown(first + '.ravel()', x)}, {_shown(second + '.ravel()', y)}"
    if isinstance(layer, Shade):
        formula = re.sub(r"\w+", lambda word: f'result["{word[0]}"]' if word[0] in columns else word[0], layer.column)
        for values in [formula] if formula else _holding(layer.z, columns):
            yield from _shade(layer, f"{grid}, {values}")
    elif isinstance(layer, Curve) and np.ndim(columns.get(layer.column, 0)) == 2:
        lines = f'axes.contour({grid}, result["{layer.column}"], {list(layer.levels)}, colors="{_color(layer.color)}")'
        yield lines if layer.levels == (0,) else f"axes.clabel({lines})"
    elif isinstance(layer, Curve | Points):
        along = np.size(next(iter(columns.values()))) == np.size(layer.y)
        found = _starting(layer.column, columns) if layer.column else _holding(layer.y, columns) if along else []
        for i, values in enumerate(values for values in found if values != first):
            label = f", label={layer.label!r}" if layer.label and not i else ""
            yield f"axes.plot({_shown(first, x)}, {_shown(values, y)}, {_style(layer, y)}{label})"


def _style(layer: Curve | Points, y: Axis) -> str:
    if isinstance(layer, Points):
        return f'"{MARKERS[layer.symbol]}", ms={layer.size / 2:g}, color="{_color(layer.color)}"'
    color = f'color="{_color(layer.color, layer.opacity)}"'
    # A line would run across the zone wherever a quasienergy is folded.
    dots = f'".", ms={layer.width:g}, {color}'
    return dots if y.per_omega else f'"{STROKES[layer.stroke]}", lw={layer.width:g}, {color}'


def _shade(shade: Shade, grid: str) -> Iterator[str]:
    stops = [(round(float(at), 4), _color(color, alpha)) for at, color, alpha in shade.stops]
    low, high = map(float, shade.span)
    yield f"stops = {stops}"
    yield 'colors = LinearSegmentedColormap.from_list("", stops)'
    yield f"mesh = axes.pcolormesh({grid}, cmap=colors, vmin={low!r}, vmax={high!r})"
    if shade.label:
        yield f"figure.colorbar(mesh, label={shade.title!r})"


def _guide(x: Axis, y: Axis, guide: Guide) -> Iterator[str]:
    axis, line = (x, "axvline") if guide.axis == "x" else (y, "axhline")
    yield f"for at in {[float(at * axis.scale) for at in guide.at]}:"
    yield f'    axes.{line}(at, color="{_color(guide.color, 0.7)}", lw=0.7, ls="{STROKES[guide.stroke]}", zorder=1)'


def _operating_point(x: Axis, y: Axis) -> Iterator[str]:
    if x.at is not None and y.at is not None:
        yield f'axes.plot({float(x.at * x.scale)!r}, {float(y.at * y.scale)!r}, "o", color="black", mfc="white")'
    elif x.at is not None:
        yield f'axes.axvline({float(x.at * x.scale)!r}, color="black", lw=0.7, ls=":")'


def _frame(name: str, axis: Axis) -> str:
    limits = f", {name}lim={tuple(end * float(axis.scale) for end in axis.ends)}" if axis.span else ""
    scale = f', {name}scale="log"' if axis.log else ""
    return f"axes.set({name}label={axis.title!r}{limits}{scale})"
