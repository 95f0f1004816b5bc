"""What a plot is drawn from, for the page and for print alike. Coordinates are in stored units."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from floquet_core._support import Array

from ..state.parameters import Span

Stop: TypeAlias = tuple[float, str, float]  # position from 0 to 1, colour name, opacity
Stroke: TypeAlias = Literal["solid", "dash", "dot"]
Symbol: TypeAlias = Literal["circle", "diamond"]


class Verbatim(str):
    """A label from a user's file, whose symbols are not ours to rewrite."""


@dataclass(frozen=True)
class Axis:
    """A shown coordinate is the stored one times `scale`. A `span` of None fits the data."""

    title: str
    span: Span | None = None
    scale: float = 1.0
    at: float | None = None  # where the current point is
    sets: str = ""  # the parameter that a click sets
    limits: Span = (-1e9, 1e9)  # of a zoom
    log: bool = False
    per_omega: bool = False  # a stored coordinate is an exported column over the data's "_omega"

    @property
    def ends(self) -> Span:
        """The span of an axis that has one."""
        assert self.span is not None
        return float(self.span[0]), float(self.span[1])


@dataclass(frozen=True)
class Curve:
    """A line, broken at each NaN. One with a `label` is in the key.

    Where `y` is not simply a column of the data, `column` tells an exported script how the names of its columns start.
    If it names a map, the script draws that map's contours at `levels`.
    """

    x: Any
    y: Any
    color: str = "ink"
    label: str = ""
    stroke: Stroke = "solid"
    width: float = 1.5
    opacity: float = 1.0
    hover: bool = True
    column: str = ""
    levels: tuple[float, ...] = (0.0,)

    def emphasised(self) -> "Curve":
        """The line to follow. List it after the others, so that it lies on top."""
        return replace(self, width=2.2, opacity=1.0)

    def receding(self) -> "Curve":
        """A line that is there for context."""
        return replace(self, color="muted" if self.color == "ink" else self.color, width=1.0, opacity=0.45)


@dataclass(frozen=True)
class Guide:
    """Thin lines right across the plot, behind every curve, where the `axis` has the values `at`."""

    axis: Literal["x", "y"]
    at: Any
    color: str = "muted"
    label: str = ""
    stroke: Stroke = "solid"


@dataclass(frozen=True)
class Band:
    """The area between two curves."""

    x: Array
    low: Array
    high: Array
    color: str
    opacity: float = 0.16


@dataclass(frozen=True)
class Points:
    x: Any
    y: Any
    color: str
    label: str = ""
    symbol: Symbol = "circle"
    size: float = 8
    hollow: bool = False
    column: str = ""  # as for a curve


@dataclass(frozen=True)
class Text:
    x: Any
    y: Any
    text: str
    color: str = "ink"


@dataclass(frozen=True)
class Shade:
    """Values `z` on an even grid, coloured by `stops` over `span`. `hover` names the values to show.

    NaN stays clear. A shade that is not `smooth` shows its pixels, as measured data should.
    Where `z` is not simply a column of the data, `column` is its formula for an exported script, such as “a + b”.
    """

    x: Array
    y: Array
    z: Array
    span: Span
    stops: list[Stop]
    label: str = ""
    unit: str = ""
    hover: Mapping[str, Array] = field(default_factory=dict)
    smooth: bool = True
    column: str = ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def ends(self) -> list[str]:
        """The ends of the span, with two digits, or as many as tell them apart."""
        low, high = self.span
        digits = 2 + max(0, int(np.log10(max(abs(low), abs(high)) / (high - low)))) if high > low else 2
        return [f"{float(f'{end:z.{digits}g}'):.{max(digits, 5)}g}".replace("-", "−") for end in self.span]


Mark: TypeAlias = Curve | Band | Points | Text | Shade
Layer: TypeAlias = Mark | Guide

MARGIN = 0.05  # of a fitted span, on each side


def worded(x: Axis, y: Axis, layers: list[Layer], words: Callable[[str], str]) -> tuple[Axis, Axis, list[Layer]]:
    """The same plot, with every label rewritten by `words`."""

    def rewritten(text: str) -> str:
        return text if isinstance(text, Verbatim) else words(text)

    def relabelled(part: Any) -> Any:
        name = "title" if isinstance(part, Axis) else "text" if isinstance(part, Text) else "label"
        text = getattr(part, name, "")
        return part if rewritten(text) == text else replace(part, **{name: rewritten(text)})

    return relabelled(x), relabelled(y), list(map(relabelled, layers))


def framed(x: Axis, y: Axis, layers: list[Layer], reach: float = 0.0) -> tuple[Axis, Axis, list[Mark]]:
    """What a renderer draws: axes that all have a span, and the guides as curves below the other lines.

    Guides `reach` so many spans past the ends of a fitted y, which the browser may keep wider during a drag.
    """
    marks = [layer for layer in layers if not isinstance(layer, Guide)]
    x = x if x.span else _fitted(x, [mark.x for mark in marks])
    reach = 0 if y.span else reach
    if not y.span:
        y = _fitted(y, [np.r_[mark.low, mark.high] if isinstance(mark, Band) else mark.y for mark in marks])
    guides: list[Mark] = [_ruled(layer, x, y, reach) for layer in layers if isinstance(layer, Guide)]
    return x, y, guides + marks


def _fitted(axis: Axis, pieces: list[Any]) -> Axis:
    values = joined(pieces)
    values = np.log10(values[values > 0]) if axis.log else values
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    flat = high - low <= 1e-9 * abs(high)
    margin = (MARGIN * abs(high) or 1.0) if flat else MARGIN * (high - low)
    low, high = low - margin, high + margin
    return replace(axis, span=(10**low, 10**high) if axis.log else (low, high))


def _ruled(guide: Guide, x: Axis, y: Axis, reach: float) -> Curve:
    low, high = y.ends
    factor, more = (high / low) ** min(reach, 3) if y.log else 1, 0 if y.log else reach * (high - low)
    height = low / factor - more, high * factor + more
    xs, ys = rules(guide.at, height) if guide.axis == "x" else rules(guide.at, x.ends)[::-1]
    return Curve(xs, ys, guide.color, guide.label, guide.stroke, 1.0, 0.7, hover=False)


def joined(pieces: Iterable[Any]) -> Array:
    """The pieces in one array, with NaN between them."""
    return np.concatenate([(), *(part for piece in pieces for part in (piece, (np.nan,)))], axis=None)


def rules(at: Iterable[float], across: Span) -> tuple[Array, Array]:
    """The coordinates of straight lines: first the one that they hold, then the one that they run along."""
    held = np.array(list(at), float)[:, None]
    return (held * [1, 1, np.nan]).ravel(), np.full((len(held), 3), [*across, np.nan]).ravel()


def contours(x: Array, y: Array, z: Array, level: float = 0.0) -> list[Array]:
    """The lines z = level, each as (points, 2). NaN leaves a hole."""
    from contourpy import FillType, LineType, SerialContourGenerator, ZInterp

    low, high = z.min(), z.max()
    if low > level or high <= level:
        return []
    xs, ys = np.empty(z.shape), np.empty(z.shape)
    xs[:], ys[:] = x.ravel(), y.reshape(-1, 1)
    holes: Any = None if np.isfinite([low, high]).all() else ~np.isfinite(z)
    # contourpy's own front door takes longer to check a map than its generator takes to trace it.
    tracer = SerialContourGenerator(
        xs, ys, z, holes, corner_mask=True, quad_as_tri=False, z_interp=ZInterp.Linear,
        line_type=LineType.Separate, fill_type=FillType.OuterOffset,
    )  # fmt: skip
    return list(tracer.lines(level))  # type: ignore[arg-type]


def outline(lines: list[Array]) -> tuple[Array, Array]:
    return joined(line[:, 0] for line in lines), joined(line[:, 1] for line in lines)
