"""Model: one typeset page."""

from pathlib import Path

from dash import dcc

from ..plots.panels import Card, View

TEXT = Path(__file__).with_suffix(".md").read_text(encoding="utf-8")

VIEW = View(
    name="model",
    title="Model",
    panels=(
        Card(name="model", title="The model", content=lambda _: dcc.Markdown(TEXT, mathjax=True, className="prose")),
    ),
)
