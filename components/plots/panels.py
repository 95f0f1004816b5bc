"""A view is a set of panels, and every panel is a pure function of the state."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from floquet_core._support import Array

from ..drawing.layers import Axis, Layer
from ..state.entries import InputError
from ..state.parameters import FIELDS, PERIOD, Setting, column_quantity
from ..state.state import State
from ..state.units import Unit
from .formats import FORMATS

Data: TypeAlias = dict[str, Array]
Point: TypeAlias = dict[str, float]


class UnavailableError(InputError):
    """A panel has no meaning in this state. The message is the sentence that stands in its place.

    A plot's `job` or `layers` may raise it, and so may a card's `content` or `table`.
    """


class Job:
    """A recipe and its arguments: the cache key of a result, and the body of its exported script.

    A recipe that is exported uses only `np`, `fc` and its arguments, which are literals. It returns arrays that
    broadcast together, coordinates first; names that start with "_" help to draw and are not exported.
    """

    def __init__(self, recipe: Callable[..., Data], **arguments: Any) -> None:
        self.recipe, self.arguments = recipe, arguments

    def __call__(self) -> Data:
        return self.recipe(**self.arguments)

    def __repr__(self) -> str:
        return f"{self.recipe.__name__}({self.arguments!r})"


class Detail(NamedTuple):
    """Points along each axis: at rest, during a drag, and at most in an export."""

    rest: int
    drag: int
    most: int


class Column(NamedTuple):
    """A column of an exported table: an ASCII name, and words or stored numbers, which `unit` scales."""

    name: str
    values: Sequence[Any] | Array
    unit: Unit = Unit("")


def _always(state: State) -> bool:
    return True


@dataclass(frozen=True, kw_only=True)
class Panel:
    name: str
    title: str
    controls: tuple[str, ...] = ()
    when: Callable[[State], bool] = _always

    @property
    def formats(self) -> tuple[str, ...]:
        """The suffixes of the files that it exports."""
        return ()


@dataclass(frozen=True, kw_only=True)
class Card(Panel):
    """Text or a table, as Dash components. One with a `table` exports it, with every digit."""

    content: Callable[[State], Any]
    table: Callable[[State], list[Column]] | None = None

    @property
    def formats(self) -> tuple[str, ...]:
        return ("csv",) if self.table else ()


@dataclass(frozen=True, kw_only=True)
class Plot(Panel):
    """`axes` → `job` → cached data → `layers`. `looks` lists the sliders that change the layers alone.

    The `caption` is one sentence, or a function that finds the one which is true of this state and data.
    Where `job` takes shortcuts that only a picture allows, `exact` is the job behind the exported data and script.
    """

    caption: str | Callable[[State, Data], str]
    detail: Detail
    axes: Callable[[State], tuple[Axis, Axis]]
    job: Callable[[State, Axis, Axis, int], Job]
    layers: Callable[[State, Axis, Axis, Data], list[Layer]]
    looks: tuple[str, ...] = ()
    exact: Callable[[State, Axis, Axis, int], Job] | None = None
    unitless: tuple[str, ...] = ()

    @property
    def formats(self) -> tuple[str, ...]:
        return tuple(FORMATS)

    def column_units(self, state: State, data: Data) -> dict[str, Unit]:
        """The exported columns. A name tells the quantity, unless it is listed as `unitless`."""
        names = (name for name in data if not name.startswith("_"))
        return {name: state.units("plain" if name in self.unitless else column_quantity(name)) for name in names}

    def caption_for(self, state: State, data: Data) -> str:
        return self.caption if isinstance(self.caption, str) else self.caption(state, data)

    def visible_axes(self, state: State) -> tuple[Axis, Axis]:
        """The axes with the visitor's zoom, as far as it lies within their limits."""
        x, y = self.axes(state)
        return _zoomed(x, state[f"{self.name}_xrange"]), _zoomed(y, state[f"{self.name}_yrange"])


def _zoomed(axis: Axis, zoom: tuple[float, float] | None) -> Axis:
    if zoom is None:
        return axis
    low, high = max(zoom[0], axis.limits[0]), min(zoom[1], axis.limits[1])
    return dataclasses.replace(axis, span=(low, high)) if low < high else axis


@dataclass(frozen=True, kw_only=True)
class View:
    """`controls` stand in a bar above the panels. `settings` are the ones that no other view reads."""

    name: str
    title: str
    panels: tuple[Panel, ...]
    controls: tuple[str, ...] = ()
    settings: tuple[Setting, ...] = ()
    remark: str = ""

    def shown(self, state: State) -> list[Panel]:
        return [panel for panel in self.panels if panel.when(state)]


def parameter_axis(state: State, key: str) -> Axis:
    """An axis over a field's slider range, or over the period T."""
    if key == "period":
        assert PERIOD.span
        number, value = PERIOD, state.dots.period
        span = min(PERIOD.span[0], value / 2), PERIOD.span[1] if value <= PERIOD.span[1] else 1.25 * value
    else:
        number, value, span = FIELDS[key], state[key], state.span(key)
    unit = state.units(number.quantity)
    # A pan past Ω = 0 stops at a frequency that can still be computed.
    limits = (span[0] / 20, number.limits[1]) if key in ("omega", "period") else number.limits
    return Axis(unit.title(number.symbol), span, unit.scale, value, key, limits)


def zone_axis(state: State) -> Axis:
    """Quasienergy as a fraction of the zone."""
    return Axis(state.words("ε/Ω"), (-0.54, 0.54), per_omega=True)
