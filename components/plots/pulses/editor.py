"""The pulse as a table, which assets/pulse.mjs makes editable, and the file for a generator."""

import json
from typing import Any

from dash import html

from ...drawing.widgets import attributes
from ...state.state import State
from ..panel_kinds import Handout, file_link
from ..panels import Column
from .protocols import pulse_of
from .table_text import HEADS, PROBE, PULSED
from .waveform import WAVEFORM, description, refusal


def _table(state: State) -> list[Column]:
    named = {"time" if name == "times" else name: values for name, values in pulse_of(state).items()}
    return [Column(name, values, state.units(HEADS[name].quantity)) for name, values in named.items()]


def _content(state: State) -> list[Any]:
    columns = _table(state)
    taken = [column.name for column in columns]
    spare = [name for name in PULSED if name not in taken and (name not in PROBE or "energy" in (name, *taken))]
    sheet = {
        "columns": [
            {"name": name, "title": state.words(unit.title(HEADS[name].symbol)), "values": values}
            | {"texts": [unit.number(value, 6) for value in values]}
            for name, values, unit in columns
        ],
        "spare": [
            {"name": name, "title": state.words(f"{PULSED[name].symbol}, {PULSED[name].label}")}
            | {"value": state.values.get(name, 0.0)}
            for name in spare
        ],
    }
    reason = refusal(state)
    words: list[Any] = (
        [reason] if reason else [file_link("Save the waveform", WAVEFORM.name), f": {description(state)}"]
    )
    return [
        html.Div(id="pulse-sheet", **attributes(data_sheet=json.dumps(sheet))),
        html.Div(html.Div(id="message-pulse-sheet", className="message"), className="control"),
        html.P(words, id="waveform", className="remark"),
    ]


EDITOR = Handout(
    name="pulse_table", title="Table", controls=("sample_rate",), content=_content, table=_table, files=(WAVEFORM,)
)
