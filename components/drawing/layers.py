"""What a plot is drawn from, for the page and for print alike. Coordinates are in stored units."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from floquet_core._support import Array

from ..state.parameters import Span

Stop: TypeAlias = tuple[float, str, float]  # position from 0 to 1, colour name, opacity
Stroke: TypeAlias = Literal["solid", "dash", "dot"]
Symbol: TypeAlias = Literal["circle", "diamond"]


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

    @property
    def ends(self) -> Span:
        """The span of an axis that has one."""
        assert self.span is not None
        return float(self.span[0]), float(self.span[1])


@dataclass(frozen=True)
class Curve:
    """A line, broken at each NaN. One with a `label` is in the key."""

    x: Any
    y: Any
    color: str = "ink"
    label: str = ""
    stroke: Stroke = "solid"
    width: float = 1.5
    opacity: float = 1.0
    hover: bool = True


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


@dataclass(frozen=True)
class Text:
    x: Any
    y: Any
    text: str
    color: str = "ink"


@dataclass(frozen=True)
class Shade:
    """Values `z` on an even grid, coloured by `stops` over `span`. `hover` names the values to show."""

    x: Array
    y: Array
    z: Array
    span: Span
    stops: list[Stop]
    label: str = ""
    unit: str = ""
    hover: Mapping[str, Array] = field(default_factory=dict)


Layer: TypeAlias = Curve | Band | Points | Text | Shade


def joined(pieces: Iterable[Any]) -> Array:
    """The pieces in one array, with NaN between them."""
    return np.concatenate([np.empty(0), *(np.append(piece, np.nan) for piece in pieces)])


def rules(at: Iterable[float], across: Span) -> tuple[Array, Array]:
    """The coordinates of straight lines: first the one that they hold, then the one that they run along."""
    at = list(at)
    return joined([value, value] for value in at), joined([across] * len(at))


def contours(x: Array, y: Array, z: Array, level: float = 0.0) -> list[Array]:
    """The lines z = level, each as (points, 2). NaN leaves a hole."""
    import contourpy

    return list(contourpy.contour_generator(x.ravel(), y.ravel(), z, line_type="Separate").lines(level))  # type: ignore[arg-type]


def outline(lines: list[Array]) -> tuple[Array, Array]:
    return joined(line[:, 0] for line in lines), joined(line[:, 1] for line in lines)
