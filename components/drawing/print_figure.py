"""Layers as a figure for a journal or a slide: one column wide, 8-point type, fonts embedded."""

import io
import math
import textwrap
import threading
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from PIL import Image

from floquet_core._support import Array

from .layers import Axis, Band, Curve, Layer, Mark, Points, Shade, framed, worded
from .theme import rgba

COLUMN_INCHES = 3.375
NOTE_POINTS, NOTE_LETTERS = 6, 66  # the size of the parameters under a figure, and how many letters fit a line
STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "pdf.fonttype": 42,
    "svg.hashsalt": "floquet",
}
STROKES: dict[str, Any] = {"solid": "-", "dash": (0, (4, 2.5)), "dot": ":"}

_drawing = threading.Lock()  # matplotlib's settings and font cache are global


def print_figure(
    x: Axis,
    y: Axis,
    layers: list[Layer],
    suffix: str,
    title: str,
    description: str,
    note: Sequence[str] = (),
    words: Callable[[str], str] = str,
) -> bytes:
    """The entries of `note` stand under the plot, after its title. `words` rewrites every label."""
    x, y, marks = framed(*worded(x, y, layers, words))
    shades = [mark for mark in marks if isinstance(mark, Shade)]
    entries = ", ".join(entry.replace(" ", "\N{NO-BREAK SPACE}") for entry in note)
    lines = textwrap.wrap(f"{title}: {entries}" if note else title, NOTE_LETTERS, break_on_hyphens=False)
    footer = (1.25 * len(lines) + 0.6) * NOTE_POINTS / 72
    height = (3.6 if shades else 2.7) + footer
    # "default" sets the user's matplotlibrc aside.
    with _drawing, matplotlib.style.context(["default", STYLE]):
        figure = Figure(figsize=(COLUMN_INCHES, height), layout="constrained")
        upper, lower = figure.subfigures(2, 1, squeeze=False, height_ratios=[height - footer, footer], hspace=0).flat
        lower.text(0.5, 0.5, _literal("\n".join(lines)), size=NOTE_POINTS, ha="center", va="center", color="0.25")
        axes = upper.add_subplot()
        for mark in marks:
            _draw(axes, x, y, mark)
        _operating_point(axes, x, y)
        _frame(axes, x, y)
        _color_bars(axes, [shade for shade in shades if shade.label])
        if labels := axes.get_legend_handles_labels()[1]:
            columns = 3 if max(map(len, labels)) <= 14 else 2
            upper.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=7, columnspacing=1.2)
        file = io.BytesIO()
        metadata = {"Title": title, "Subject" if suffix == "pdf" else "Description": description}
        figure.savefig(file, format=suffix, dpi=600, metadata=metadata)
    return file.getvalue()


def _literal(text: str) -> str:
    """matplotlib would read $…$ as a formula."""
    return text.replace("$", r"\$")


def _frame(axes: Axes, x: Axis, y: Axis) -> None:
    """Each tick carries its whole value: an offset at the end of an axis is easily missed, or hidden."""
    for name, axis, ruler in (("x", x, axes.xaxis), ("y", y, axes.yaxis)):
        low, high = (end * axis.scale for end in axis.ends)
        axes.set(**{f"{name}scale": "log" if axis.log else "linear"})
        axes.set(**{f"{name}label": _literal(axis.title), f"{name}lim": (low, high)})
        ruler.set_minor_formatter(NullFormatter())
        decades = abs(math.log10(high / low)) if axis.log else 0
        if decades < 2:  # more have enough powers of ten
            ruler.set_ticks(*_ticks(low, high, decades >= 1, room=38 if name == "x" else math.inf))


def _ticks(low: float, high: float, log: bool, room: float) -> tuple[Array, list[str]]:
    """As many round values as fit a `room` of so many letters, and their labels."""
    digits = 4 + math.ceil(math.log10(max(abs(low), abs(high)) / abs(high - low)))
    even = [MaxNLocator(most, steps=[1, 2, 5, 10]) for most in (7, 5, 3, 2)]
    for locator in [LogLocator(subs=subs, numticks=9) for subs in ((1, 2, 5), (1, 3))] if log else even:
        ticks = np.array(locator.tick_values(low, high))
        ticks = np.where(abs(ticks) < 1e-9 * abs(high - low), 0, ticks)
        ticks = ticks[abs(ticks - (low + high) / 2) <= 0.500001 * abs(high - low)]
        labels = [f"{tick:.{digits}g}".replace("-", "−") for tick in ticks]
        if sum(len(label) + 2 for label in labels) <= room:
            break
    return ticks, labels


def _operating_point(axes: Axes, x: Axis, y: Axis) -> None:
    if x.at is None or not x.ends[0] <= x.at <= x.ends[1]:
        return
    style: dict[str, Any] = {"color": _color("ink"), "label": "this point", "zorder": 4}
    if y.at is None:
        axes.axvline(x.at * x.scale, lw=0.6, ls=":", **style)
    elif y.ends[0] <= y.at <= y.ends[1]:
        axes.plot(x.at * x.scale, y.at * y.scale, "o", ms=4.5, mfc="white", mew=1, clip_on=False, **style)


def _color(name: str, alpha: float = 1.0) -> tuple[float, float, float, float]:
    red, green, blue, alpha = rgba("light", name, alpha)
    return red / 255, green / 255, blue / 255, alpha


def _colors(shade: Shade) -> ScalarMappable:
    stops = [(position, _color(color, alpha)) for position, color, alpha in shade.stops]
    return ScalarMappable(Normalize(*shade.span), LinearSegmentedColormap.from_list("", stops))


class _Picture(Artist):
    """Pixels on an even grid. `imshow` needs over 100 MB to bring them to 600 dpi, and Pillow a tenth of that."""

    def __init__(self, xs: Array, ys: Array, pixels: Array, smooth: bool) -> None:
        super().__init__()
        self._corners = np.transpose([v[[0, -1]] + (v[1] - v[0]) * np.array([-0.5, 0.5]) for v in (xs, ys)])
        self._image = Image.fromarray(pixels)
        self._resampling = Image.Resampling.BILINEAR if smooth else Image.Resampling.NEAREST

    def draw(self, renderer: RendererBase) -> None:
        """Only the part inside the axes is enlarged, which a zoom can make a small one."""
        first, last = self.get_transform().transform(self._corners)
        frame = self.get_clip_box()
        assert frame is not None
        low, high = np.maximum(np.minimum(first, last), frame.min), np.minimum(np.maximum(first, last), frame.max)
        if (low >= high).any():
            return
        source = (np.array([low, high]) - first) / (last - first) * self._image.size
        left, bottom, right, top = np.sort(source, axis=0).clip(0, self._image.size).ravel()
        width, height = np.ceil((high - low) * renderer.get_image_magnification()).astype(int)
        pixels = np.array(self._image.resize((width, height), self._resampling, (left, bottom, right, top)))
        context = renderer.new_gc()
        context.set_clip_rectangle(frame)
        renderer.draw_image(context, low[0], low[1], np.flip(pixels, tuple(np.flatnonzero((last < first)[::-1]))))
        context.restore()


def _draw(axes: Axes, x: Axis, y: Axis, layer: Mark) -> None:
    xs = np.atleast_1d(layer.x) * x.scale
    if isinstance(layer, Band):
        axes.fill_between(xs, layer.low * y.scale, layer.high * y.scale, color=_color(layer.color, layer.opacity), lw=0)
        return
    ys = np.atleast_1d(layer.y) * y.scale
    if isinstance(layer, Shade):
        axes.add_artist(_Picture(xs.ravel(), ys.ravel(), _colors(layer).to_rgba(layer.z, bytes=True), layer.smooth))
    elif isinstance(layer, Curve):
        color = _color(layer.color, layer.opacity)
        axes.plot(xs, ys, color=color, lw=0.55 * layer.width, ls=STROKES[layer.stroke], label=_literal(layer.label))
    elif isinstance(layer, Points):
        fill: dict[str, Any] = {"mfc": "white", "mew": 0.6} if layer.hollow else {"mew": 0}
        marker, label = "o" if layer.symbol == "circle" else "D", _literal(layer.label)
        axes.plot(xs, ys, marker, color=_color(layer.color), ms=0.45 * layer.size, label=label, **fill)
    else:
        style: dict[str, Any] = {"color": _color(layer.color), "ha": "center", "va": "center", "clip_on": True}
        for at_x, at_y in zip(xs, ys, strict=True):
            axes.text(
                at_x, at_y, _literal(layer.text), path_effects=[withStroke(linewidth=1.5, foreground="w")], **style
            )


def _color_bars(axes: Axes, shades: list[Shade]) -> None:
    for i, shade in enumerate(shades):
        slot = axes.inset_axes(((i + 0.08) / len(shades), 1.03, 0.84 / len(shades), 0.03))
        bar = axes.figure.colorbar(_colors(shade), cax=slot, location="top")
        bar.set_ticks(shade.span, labels=shade.ends)
        bar.set_label(_literal(shade.title), labelpad=1)
