"""Small pieces of HTML that the layout and the views share."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

from dash import html


def attributes(**named: str) -> dict[str, Any]:
    """data_key="x" as data-key="x", for a Dash component."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def action(do: str, **arguments: Any) -> dict[str, Any]:
    """Attributes with which a click on any element performs an action of actions.py, which can be undone."""
    return attributes(data_action=json.dumps({"do": do, **arguments}))


def button(text: str, do: str, options: dict[str, Any] | None = None, **arguments: Any) -> html.Button:
    """A button that performs an `action`. `options` go to the element."""
    return html.Button(text, **action(do, **arguments), **(options or {}))


def menu(title: str, items: list[Any], **options: Any) -> html.Details:
    return html.Details([html.Summary(title), html.Div(items, className="popup")], className="menu", **options)


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> html.Table:
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    return html.Table([head, html.Tbody([html.Tr([html.Td(_typeset(cell)) for cell in row]) for row in rows])])


def _typeset(cell: Any) -> Any:
    return re.sub(r"(?<![^\W\d]{2})-(?=\d|inf)", "−", cell) if isinstance(cell, str) else cell


def remark(text: str) -> html.P:
    return html.P(text, className="remark")
