"""Layers as a figure for a journal: one column wide, 8-point type, fonts embedded."""

import io
import threading
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from PIL import Image

from floquet_core._support import Array

from .layers import Axis, Band, Curve, Layer, Mark, Points, Shade, framed
from .theme import rgba

COLUMN_INCHES = 3.375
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


def print_figure(x: Axis, y: Axis, layers: list[Layer], suffix: str, title: str, description: str) -> bytes:
    x, y, marks = framed(x, y, layers)
    shades = [layer for layer in marks if isinstance(layer, Shade)]
    with _drawing, mpl.rc_context(STYLE):
        figure = Figure(figsize=(COLUMN_INCHES, 3.5 if shades else 2.7), layout="constrained")
        axes = figure.add_subplot()
        for layer in marks:
            _draw(axes, x, y, layer)
        axes.set(
            xlabel=x.title, ylabel=y.title, xscale="log" if x.log else "linear", yscale="log" if y.log else "linear"
        )
        for axis, set_limits in ((x, axes.set_xlim), (y, axes.set_ylim)):
            if axis.span:
                set_limits(axis.span[0] * axis.scale, axis.span[1] * axis.scale)
        _color_bars(axes, [shade for shade in shades if shade.label])
        if axes.get_legend_handles_labels()[1]:
            figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=7, columnspacing=1.2)
        file = io.BytesIO()
        metadata = {"Title": title, "Subject" if suffix == "pdf" else "Description": description}
        figure.savefig(file, format=suffix, dpi=600, metadata=metadata)
    return file.getvalue()


def _color(name: str, alpha: float = 1.0) -> tuple[float, float, float, float]:
    red, green, blue, alpha = rgba("light", name, alpha)
    return red / 255, green / 255, blue / 255, alpha


def _colors(shade: Shade) -> ScalarMappable:
    stops = [(position, _color(color, alpha)) for position, color, alpha in shade.stops]
    return ScalarMappable(Normalize(*shade.span), LinearSegmentedColormap.from_list("", stops))


class _Picture(Artist):
    """Pixels on an even grid. `imshow` needs over 100 MB to bring them to 600 dpi, and Pillow a tenth of that."""

    def __init__(self, xs: Array, ys: Array, pixels: Array) -> None:
        super().__init__()
        self._corners = np.transpose([v[[0, -1]] + (v[1] - v[0]) * np.array([-0.5, 0.5]) for v in (xs, ys)])
        self._image = Image.fromarray(pixels)

    def draw(self, renderer: RendererBase) -> None:
        low, high = self.get_transform().transform(self._corners)
        width, height = np.ceil((high - low) * renderer.get_image_magnification()).astype(int)
        context = renderer.new_gc()
        context.set_clip_rectangle(self.get_clip_box())
        renderer.draw_image(
            context, low[0], low[1], np.array(self._image.resize((width, height), Image.Resampling.BILINEAR))
        )
        context.restore()


def _draw(axes: Axes, x: Axis, y: Axis, layer: Mark) -> None:
    xs = np.atleast_1d(layer.x) * x.scale
    if isinstance(layer, Band):
        axes.fill_between(xs, layer.low * y.scale, layer.high * y.scale, color=_color(layer.color, layer.opacity), lw=0)
        return
    ys = np.atleast_1d(layer.y) * y.scale
    if isinstance(layer, Shade):
        axes.add_artist(_Picture(xs.ravel(), ys.ravel(), _colors(layer).to_rgba(layer.z, bytes=True)))
    elif isinstance(layer, Curve):
        color = _color(layer.color, layer.opacity)
        axes.plot(xs, ys, color=color, lw=0.55 * layer.width, ls=STROKES[layer.stroke], label=layer.label)
    elif isinstance(layer, Points):
        marker = "o" if layer.symbol == "circle" else "D"
        axes.plot(xs, ys, marker, color=_color(layer.color), ms=0.4 * layer.size, mew=0, label=layer.label)
    else:
        halo = [withStroke(linewidth=1.5, foreground="white")]
        for at_x, at_y in zip(xs, ys, strict=True):
            axes.text(
                at_x,
                at_y,
                layer.text,
                color=_color(layer.color),
                ha="center",
                va="center",
                path_effects=halo,
                clip_on=True,
            )


def _color_bars(axes: Axes, shades: list[Shade]) -> None:
    for i, shade in enumerate(shades):
        slot = axes.inset_axes(((i + 0.08) / len(shades), 1.03, 0.84 / len(shades), 0.03))
        bar = axes.figure.colorbar(_colors(shade), cax=slot, location="top", ticks=shade.span, format="%.2g")
        bar.set_label(f"{shade.label} ({shade.unit})" if shade.unit else shade.label, labelpad=1)
