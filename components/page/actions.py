"""What a visitor can do. Each action takes a state and gives the next, or raises InputError."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar, get_origin

from ..plots.panel_kinds import Following
from ..plots.pulses.table_text import edited_table
from ..state.entries import InputError, quoted
from ..state.parameters import FIELDS, KINDS, PREFERENCES, FreeText, Number, Window
from ..state.presets import DEVICES, PRESETS, TOUR, Preset
from ..state.state import State
from ..views import PLOTS
from .device import Offer, kept_by_preset, kept_by_reset, rescaled, way_back
from .link import DEFAULT, changed, checked_window, find_setting, read_link, read_value
from .tuner import tune_both, tune_one
from .typing_in import read_entry, usual_again

Item = TypeVar("Item")


class Outcome(NamedTuple):
    """The next state, a `note` on what happened, and the `offer` to bring back a device that was replaced."""

    state: State
    note: str = ""
    offer: Offer | None = None


def set_values(state: State, values: dict[str, Any]) -> Outcome:
    """Values as a link would give them."""
    return Outcome(changed(state, {key: read_value(key, str(value)) for key, value in values.items()}))


def visit(state: State, query: str) -> Outcome:
    """Open a whole link."""
    opened, problems = read_link(query)
    return Outcome(opened, " ".join(problems))


def type_in(state: State, key: str, text: str) -> Outcome:
    setting = find_setting(key)
    if isinstance(setting, FreeText):
        return set_values(state, {key: text})
    if not isinstance(setting, Number):
        raise InputError(f"{key} has no text box.")
    value, note = read_entry(state, setting, text)
    changes: dict[str, Any] = {key: value}
    if key == "delta_uev":
        changes |= rescaled(state, value)
    if key in FIELDS:
        changes[f"{key}_range"] = usual_again(state, key)
    return Outcome(changed(state, changes), note)


def set_range(state: State, key: str, ends: list[Any]) -> Outcome:
    """A slider's range from two typed ends, or its usual one from none. The value moves into a typed range."""
    field = _named(FIELDS, key)
    if not ends:
        return Outcome(changed(state, {f"{key}_range": field.span}))
    if len(ends) != 2:
        raise InputError("A range is two numbers.")
    low, high = sorted(read_entry(state, field, str(text))[0] for text in ends)
    span = checked_window(Window(key, None, field.limits), (low, high))
    return Outcome(changed(state, {f"{key}_range": span, key: min(max(state[key], low), high)}))


def click(state: State, plot: str, x: float, y: float) -> Outcome:
    """Move the sliders to a point on a plot, given in the units shown."""
    if isinstance(line := _named(PLOTS, plot), Following):
        across, up = line.visible_axes(state)
        return set_values(state, line.lands(state, x / across.scale, y / up.scale))
    values: dict[str, float] = {}
    for axis, shown in zip(_named(PLOTS, plot).visible_axes(state), (x, y), strict=True):
        if axis.sets and axis.span:
            digits = 3 - math.floor(math.log10((axis.span[1] - axis.span[0]) * axis.scale))  # about a pixel
            value = min(max(round(shown, digits) / axis.scale, axis.span[0]), axis.span[1])
            values |= {"omega": 2 * math.pi / value} if axis.sets == "period" else {axis.sets: value}
    return set_values(state, values)


def zoom(state: State, plot: str, ranges: dict[str, Any]) -> Outcome:
    """Set the range of axes "x" and "y", in the units shown; None undoes the zoom."""
    changes: dict[str, Any] = {}
    for name, axis in zip("xy", _named(PLOTS, plot).axes(state), strict=True):
        key, ends = f"{plot}_{name}range", ranges.get(name)
        if ends is None:
            changes |= {key: None} if name in ranges else {}
        elif isinstance(ends, list) and len(ends) == 2 and all(map(_is_number, ends)):
            low, high = sorted(float(f"{end / axis.scale:.12g}") for end in ends)
            changes[key] = checked_window(Window(key, None), (low, high))
        else:
            raise InputError("A range is two numbers.")
    return Outcome(changed(state, changes))


def tune(state: State, kind: str) -> Outcome:
    _named({**KINDS, "both": ""}, kind)
    knob = state["knob"]
    values = tune_both(state, knob, state["knob2"]) if kind == "both" else tune_one(state, kind, knob)
    note = f"Tuned to {', '.join(state.describe(key, value, 6) for key, value in values.items())}."
    return Outcome(changed(state, values), note)


def edit_pulse(state: State, columns: list[Any], rows: list[Any]) -> Outcome:
    return set_values(state, edited_table(state, columns, rows))


def reset(state: State) -> Outcome:
    after = _opened(state, Preset("", {"view": state["view"]}), kept_by_reset(state))
    return Outcome(after, offer=way_back(state, after, "Reset"))


def open_preset(state: State, name: str) -> Outcome:
    preset = _named(PRESETS, name)
    after = _opened(state, preset, kept_by_preset())
    return Outcome(after, preset.note, way_back(state, after, "This preset"))


def choose_device(state: State, name: str) -> Outcome:
    return Outcome(changed(state, {**_named(DEVICES, name).values, "units": "lab"}))


def tour(state: State, step: float) -> Outcome:
    """Go to a step, counted from 1; 0 ends the tour and keeps the state."""
    number = read_value("tour", repr(step))
    after = changed(_opened(state, TOUR[number - 1].preset, kept_by_preset()) if number else state, {"tour": number})
    return Outcome(after, offer=way_back(state, after, "The tour"))


ACTIONS: dict[str, Callable[..., Outcome]] = {
    "set": set_values,
    "type": type_in,
    "click": click,
    "zoom": zoom,
    "tune": tune,
    "go": set_values,
    "visit": visit,
    "range": set_range,
    "pulse": edit_pulse,
    "reset": reset,
    "preset": open_preset,
    "device": choose_device,
    "tour": tour,
}


def perform(state: State, action: Mapping[str, Any]) -> Outcome:
    """Run {"do": name, **arguments}, after checking the arguments against the action's signature."""
    function = _named(ACTIONS, action.get("do"))
    arguments = {}
    for name, annotation in function.__annotations__.items():
        if name in ("state", "return"):
            continue
        value = arguments[name] = action.get(name)
        wanted: Any = get_origin(annotation) or annotation
        if not (_is_number(value) if wanted is float else isinstance(value, wanted)):
            raise InputError(f"The action needs a valid {name}.")
    return function(state, **arguments)


def _opened(state: State, preset: Preset, device: list[str]) -> State:
    kept = {key: state[key] for key in (*device, *(choice.key for choice in PREFERENCES))}
    state = changed(DEFAULT, {**kept, **preset.values})
    if preset.solve == "both":
        return changed(state, tune_both(state, "mu1", "mu2"))
    return changed(state, tune_one(state, preset.solve, "omega")) if preset.solve else state


def _named(table: Mapping[str, Item], name: object) -> Item:
    if not isinstance(name, str) or name not in table:
        raise InputError(f"{quoted(name)} is not one of {', '.join(table)}.")
    return table[name]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e30
