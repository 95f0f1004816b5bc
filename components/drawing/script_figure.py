"""Layers as the matplotlib code of an exported script, which draws them from the columns that it computes.

A layer is drawn if it names its `column`, or if its values are those of one. Other layers are left out.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from floquet_core._support import Array

from ..state.state import State
from .layers import Axis, Curve, Guide, Layer, Points, Shade, worded
from .theme import rgba

STROKES = {"solid": "-", "dash": "--", "dot": ":"}
START = '''def draw(figure):
    """The plot, on a matplotlib figure."""
    from matplotlib.colors import LinearSegmentedColormap

    axes = figure.add_subplot()'''


def drawing_code(state: State, x: Axis, y: Axis, layers: list[Layer], data: Mapping[str, Array]) -> str:
    """The source of `draw(figure)`, which reads the script's `result`."""
    x, y, layers = worded(x, y, layers, state.words)
    columns = {name: values for name, values in data.items() if not name.startswith("_")}
    drawn = [line for layer in layers for line in _layer(x, y, layer, columns)]
    if not drawn:
        return "\n    ".join([START, *_every_column(columns), "return figure\n"])
    guides = [line for layer in layers if isinstance(layer, Guide) for line in _guide(x, y, layer)]
    lines = [*guides, *drawn, *_operating_point(x, y), _frame("x", x), _frame("y", y)]
    if any(line.startswith("axes.plot") and ", label=" in line for line in lines):
        lines.append('figure.legend(loc="outside lower center", ncols=4, frameon=False)')
    return "\n    ".join([START, *lines, "return figure\n"])


def _color(name: str, alpha: float = 1.0) -> str:
    *channels, alpha = rgba("light", name, alpha)
    return "#" + bytes([*channels, round(255 * alpha)]).hex()


def _named(values: Any, columns: Mapping[str, Array]) -> str:
    """The column that holds these values, or ""."""
    same = [name for name, column in columns.items() if column is values]
    equal = (name for name, column in columns.items() if np.array_equal(np.ravel(column), np.ravel(values), True))
    return same[0] if same else next(equal, "")


def _shown(name: str, axis: Axis, flat: bool = False) -> str:
    scale = "" if axis.scale == 1 else f" * {float(axis.scale)!r}"
    per = ' / result["_omega"]' if axis.per_omega else ""
    return f'result["{name}"]{".ravel()" * flat}{per}{scale}'


def _layer(x: Axis, y: Axis, layer: Layer, columns: Mapping[str, Array]) -> Iterator[str]:
    first, second, *_ = [*columns, ""]
    grid = f"{_shown(first, x, flat=True)}, {_shown(second, y, flat=True)}"
    if isinstance(layer, Shade):
        names = (layer.column or _named(layer.z, columns)).split(" + ")
        if all(np.ndim(columns.get(name, 0)) == 2 for name in names):
            yield from _shade(layer, f"{grid}, " + " + ".join(f'result["{name}"]' for name in names))
    elif isinstance(layer, Curve) and np.ndim(columns.get(layer.column, 0)) == 2:
        contour = (
            f'axes.contour({grid}, result["{layer.column}"], {list(layer.levels)}, colors="{_color(layer.color)}")'
        )
        yield contour if layer.levels == (0,) else f"axes.clabel({contour})"
    elif isinstance(layer, Curve | Points):
        start = layer.column if isinstance(layer, Curve) else ""
        names = [name for name in columns if name.startswith(start)] if start else [_named(layer.y, columns)]
        for i, name in enumerate(name for name in names if name and columns[name].ndim == 1 and name != first):
            label = f", label={layer.label!r}" if layer.label and not i else ""
            yield f"axes.plot({_shown(first, x)}, {_shown(name, y)}, {_style(layer, y)}{label})"


def _style(layer: Curve | Points, y: Axis) -> str:
    if isinstance(layer, Points):
        return f'"o", color="{_color(layer.color)}"'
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


def _every_column(columns: Mapping[str, Array]) -> Iterator[str]:
    """For a plot whose layers are all derived from its columns."""
    first, second, *rest = columns
    if any(values.ndim == 2 for values in columns.values()):
        grid = f'data["{first}"].ravel(), data["{second}"].ravel(), data["{rest[0]}"]'
        yield f'mesh = axes.pcolormesh({grid}, cmap="RdPu")'
        yield f'figure.colorbar(mesh, label="{rest[0]}")'
        yield f'axes.set(xlabel="{first}", ylabel="{second}")'
    else:
        yield from (f'axes.plot(data["{first}"], data["{name}"], label="{name}")' for name in (second, *rest))
        yield f'axes.set(xlabel="{first}")'
        yield "axes.legend()"
