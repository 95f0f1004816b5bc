"""Model: one typeset page."""

from pathlib import Path

from dash import dcc

from ..plots.panels import Card, View
from ..state.state import State

TEXT = Path(__file__).with_suffix(".md").read_text(encoding="utf-8")
IN_LAB = {r"\Omega t": r"2\pi f t", r"2\pi/\Omega": "1/f", r"\Omega": "hf"}


def _text(state: State) -> dcc.Markdown:
    text = TEXT
    for symbol, in_lab in IN_LAB.items() if state.units.lab else ():
        text = text.replace(symbol, in_lab)
    return dcc.Markdown(text, mathjax=True, className="prose")


VIEW = View(name="model", title="Model", panels=(Card(name="model", title="The model", content=_text),))
