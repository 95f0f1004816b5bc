"""The widget of each setting, and the values that the widgets show.

A button carries its action in `data-action`, and a control its key in `data-key`; assets/controls.mjs does the rest.
"""

import math
from typing import Any

from dash import html

from ..drawing.widgets import attributes
from ..state.parameters import FIELDS, Choice, Number, Span
from ..state.state import State
from .link import SETTINGS


def control(key: str, place: str = "") -> html.Div:
    """A second text box for the same setting needs a `place`, which goes into its ids."""
    setting = SETTINGS[key]
    if isinstance(setting, Choice):
        options = [html.Option(label, value=value) for value, label in setting.options.items()]
        parts: list[Any] = [
            html.Label(setting.label, htmlFor=f"choice-{key}"),
            html.Select(options, id=f"choice-{key}"),
        ]
        return html.Div(parts, id=f"control-{key}", className="control choice", **attributes(data_key=key))

    assert isinstance(setting, Number)
    name = place + key
    parts = [
        html.Label([html.B(), " ", html.Span()], htmlFor=f"box-{name}"),
        html.Div(className="box"),
    ]
    if setting.span:
        play = attributes(data_play=key, aria_label=f"Sweep the {setting.label}", aria_pressed="false")
        parts += [
            html.Div(className="track"),
            html.Button(id=f"play-{key}", className="play", title="Sweep back and forth", **play),
        ]
    parts.append(html.Div(id=f"message-{name}", className="message"))
    shape = "slider" if setting.span else "entry"
    return html.Div(parts, id=f"control-{name}", className=f"control {shape}", **attributes(data_key=key))


def control_values(state: State) -> dict[str, Any]:
    """For each setting with a widget: the chosen option, or a number's text, labels and slider."""
    return {
        key: state[key] if isinstance(setting, Choice) else _number_values(state, setting)
        for key, setting in SETTINGS.items()
        if isinstance(setting, Choice | Number)
    }


def _number_values(state: State, number: Number) -> dict[str, Any]:
    unit, value = state.units(number.quantity), state[number.key]
    hint = number.label
    if state.units.lab and number.quantity in ("gate1", "gate2"):
        hint = f"= {state.units.in_lab('energy' if state.units.gate_volts else number.quantity).text(value)}"
    symbol = unit.title(number.symbol)
    values: dict[str, Any] = {"text": unit.number(value), "symbol": symbol, "hint": hint, "scale": unit.scale}
    if number.span:
        low, high = (end * unit.scale for end in _slider_span(state, number, number.span))
        digits = 0 if number.whole else -math.floor(math.log10((high - low) / 150))
        # Round ends just inside the range give round values along it.
        step, shown = 10.0**-digits, value * unit.scale
        low, high = (
            round(math.ceil(low / step - 1e-6) * step, digits),
            round(math.floor(high / step + 1e-6) * step, digits),
        )
        values["slider"] = {"min": low, "max": high, "step": step, "value": min(max(shown, low), high)}
        values["slider"] |= {"name": f"{symbol}, {number.label}", "suffix": unit.suffix}
    return values


def _slider_span(state: State, number: Number, usual: Span) -> Span:
    """A field's range is part of the state. Any other slider opens up to its limit for a value beyond its end."""
    if number.key in FIELDS:
        return state.span(number.key)
    return usual if state[number.key] <= usual[1] else (usual[0], number.limits[1])
