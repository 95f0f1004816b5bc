"""The widget of each setting, and the values that the widgets show.

A button carries its action in `data-action`, and a control its key in `data-key`; assets/widgets/controls.mjs does
the rest.
"""

import json
import math
from typing import Any

from dash import html

from ..drawing.widgets import attributes
from ..state.parameters import FIELDS, MORE, SHARED, Choice, FreeText, Number, Span, Window
from ..state.state import State
from ..state.units import Dial, lab_words
from ..views import VIEWS
from .link import DEFAULT, SETTINGS, widened
from .typing_in import dial_of, speaks_instrument

_FORM_FIRST = ("delta_uev", "lever1", "lever2", "parent_gap_uev")
_IN_VIEWS = {key for view in VIEWS.values() for holder in (view, *view.panels) for key in holder.controls}
_EVERYWHERE = ["view", "focus", "tour", *(setting.key for setting in SHARED)]
# The settings whose values each view needs.
_SHOWN = {
    name: [
        SETTINGS[key]
        for key in dict.fromkeys(
            [*_EVERYWHERE, *(setting.key for setting in view.settings)]
            + [key for holder in (view, *view.panels) for key in holder.controls]
        )
        if not isinstance(SETTINGS[key], Window)
    ]
    for name, view in VIEWS.items()
}


def in_both_units(text: str) -> dict[str, Any]:
    """Attributes with which the browser swaps an element's text when the units change."""
    return attributes(data_delta=text, data_lab=lab_words(text)) if lab_words(text) != text else {}


def _name(key: str, in_form: bool) -> str:
    """A setting with two controls has its plain id on one: that in the device form only if it is its first place."""
    if key in _FORM_FIRST:
        return key if in_form else f"view-{key}"
    return f"device-{key}" if in_form and (key in FIELDS or key in _IN_VIEWS) else key


def control(key: str, in_form: bool = False) -> html.Div:
    setting, name = SETTINGS[key], _name(key, in_form)
    assert not isinstance(setting, Window)
    marks = attributes(data_key=key, **({"data_needs": json.dumps(setting.needs)} if setting.needs else {}))
    message = html.Div(id=f"message-{name}", className="message")
    parts: list[Any]
    if isinstance(setting, Choice):
        options = [html.Option(text, value=value, **in_both_units(text)) for value, text in setting.options.items()]
        label = html.Label(setting.label, htmlFor=f"choice-{name}", **in_both_units(setting.label))
        shape, parts = "choice", [label, html.Select(options, id=f"choice-{name}")]
    elif isinstance(setting, FreeText):
        box = html.Div(className="box", **attributes(data_rows=str(setting.rows)))
        shape, parts = "text", [html.Label([html.B(), html.Span()], htmlFor=f"box-{name}"), box, message]
    else:
        sliding = _sliding(setting) if setting.span and not in_form else []
        label = html.Label([html.B(), " ", html.Span()], htmlFor=f"box-{name}")
        shape, parts = "slider" if sliding else "entry", [label, html.Div(className="box"), *sliding, message]
    return html.Div(parts, id=f"control-{name}", className=f"control {shape}", **marks)


def _sliding(number: Number) -> list[Any]:
    key = number.key
    play = attributes(data_play=key, aria_label=f"Sweep the {number.label}", aria_pressed="false")
    parts = [
        html.Div(className="track"),
        html.Button(id=f"play-{key}", className="play", title="Sweep back and forth", **play),
    ]
    if key in FIELDS:
        name = attributes(aria_label=f"Range of the {number.label}", aria_expanded="false")
        parts.append(html.Button("↔", id=f"range-{key}", className="range", title="Set the range", **name))
    return parts


def control_values(state: State) -> dict[str, Any]:
    """For each setting that the view can show: the chosen option, or a box's text, labels and slider."""
    values: dict[str, Any] = {}
    for setting in _SHOWN[state["view"]]:
        if isinstance(setting, Number):
            values[setting.key] = _number_values(state, setting)
        elif isinstance(setting, FreeText):
            values[setting.key] = {"text": state[setting.key], "symbol": "", "hint": state.words(setting.label)}
        else:
            values[setting.key] = state[setting.key]
    return values


def hidden_values(state: State) -> str:
    """The fields behind “more” that are not at their defaults."""
    return "".join(f" · {state.describe(key, state[key], 3)}" for key in MORE if state[key] != DEFAULT[key])


def _number_values(state: State, number: Number) -> dict[str, Any]:
    dial, value = dial_of(state, number), state[number.key]
    symbol = state.words(dial.unit.title(dial.symbol))
    values: dict[str, Any] = {"text": _shown(dial, value), "symbol": symbol, "hint": _hint(state, number, dial)}
    if number.span:
        span = _slider_span(state, number, number.span)
        low, high = sorted(map(dial.shown, span))
        digits = 0 if number.whole else -math.floor(math.log10((high - low) / 150))
        # Round ends just inside the range give round values along it.
        step = 10.0**-digits
        low, high = (
            round(math.ceil(low / step - 1e-6) * step, digits),
            round(math.floor(high / step + 1e-6) * step, digits),
        )
        ends = [_shown(dial, end) for end in sorted(span, key=dial.shown)]
        values["slider"] = {
            "min": low,
            "max": high,
            "step": step,
            "value": min(max(float(f"{dial.shown(value):.12g}"), low), high),
            "name": f"{symbol}, {number.label}",
            "suffix": dial.unit.suffix,
            "scale": dial.unit.scale,
            "zero": dial.zero,
            "ends": ends,
            "usual": span == number.span,
        }
    return values


def _shown(dial: Dial, value: float) -> str:
    return f"{dial.shown(value) + 0.0:.{9 if dial.zero else 7}g}"


def _hint(state: State, number: Number, dial: Dial) -> str:
    """The label; beside a gate's setting, what it amounts to."""
    value = state[number.key]
    if speaks_instrument(state, number) and dial.symbol != number.symbol:
        return state.describe(number.key, value, 4)
    if state.units.lab and number.quantity in ("gate1", "gate2"):
        return f"= {state.units.in_lab('energy' if state.units.gate_volts else number.quantity).text(value)}"
    return state.words(number.label)


def _slider_span(state: State, number: Number, usual: Span) -> Span:
    """A field's range is part of the state. Any other slider makes room for its value; a count, up to its limit."""
    if number.key in FIELDS:
        return state.span(number.key)
    value = state[number.key]
    low, high = widened(usual, value, number)
    return (low, number.limits[1]) if number.whole and high > usual[1] else (low, high)
