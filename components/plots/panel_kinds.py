"""Panels that do more than show: cards with files or a long job, and plots that sharpen in passes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from dash import html

from ..drawing.widgets import attributes
from ..state.state import State
from .panels import Card, Plot, View


class Download(NamedTuple):
    """A file at /export/<name>. `content` takes the state and the link that reopens it."""

    name: str
    media_type: str
    content: Callable[[State, str], str | bytes]


def file_link(label: str, name: str) -> html.A:
    """A link to an export, which the page completes with its state."""
    return html.A(label, href="#", className="file", **attributes(data_export=name))


@dataclass(frozen=True, kw_only=True)
class Handout(Card):
    files: tuple[Download, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Task(Handout):
    """Shows `idle` until its button `start` is pressed, then `content` until what it `depends` on changes."""

    start: str
    idle: Callable[[State], Any]
    depends: Callable[[State], object]


@dataclass(frozen=True, kw_only=True)
class Refined(Plot):
    """`passes` are the coarser numbers of points that are shown while the plot is still computed."""

    passes: Callable[[State], Sequence[int]]


@dataclass(frozen=True, kw_only=True)
class OwnView(View):
    """A view whose `body` is brought to life by its own browser module, assets/<name>.mjs."""

    body: Callable[[State], Any]
