"""Panels that do more than show: cards with files or a long job, and plots that sharpen in passes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, NamedTuple

from dash import html

from ..drawing.widgets import attributes
from ..state.state import State
from .panels import Card, Data, Job, Plot, View

_results: ContextVar[Callable[[Job], Data]] = ContextVar("results", default=Job.__call__)


def cached(job: Job) -> Data:
    """The result of a job, for a card or a file: from the server's cache, as a plot's is."""
    return _results.get()(job)


@contextmanager
def results_from(source: Callable[[Job], Data]) -> Iterator[None]:
    token = _results.set(source)
    try:
        yield
    finally:
        _results.reset(token)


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
    """Shows `idle` until its button `start` is pressed, then `content` until what it `depends` on changes.

    `content` is called again for every other change, so it gets its slow part through `cached`.
    """

    start: str
    idle: Callable[[State], Any]
    depends: Callable[[State], object]


@dataclass(frozen=True, kw_only=True)
class Refined(Plot):
    """`passes` are the coarser numbers of points that are shown while the plot is still computed."""

    passes: Callable[[State], Sequence[int]]


@dataclass(frozen=True, kw_only=True)
class Following(Plot):
    """A plot along a line. `lands` takes the state and a click in stored units, and gives the values to go to."""

    lands: Callable[[State, float, float], dict[str, float]]


@dataclass(frozen=True, kw_only=True)
class OwnView(View):
    """A view whose `body` is brought to life by its own browser module, assets/<name>.mjs."""

    body: Callable[[State], Any]
