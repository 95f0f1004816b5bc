"""What a visitor can do. Each action takes a state and gives the next, or raises InputError."""

import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar, get_origin

from ..state.entries import InputError, quoted, read_typed
from ..state.parameters import DEVICE, KINDS, PREFERENCES, Number, Window
from ..state.presets import DEVICES, PRESETS, TOUR, Preset
from ..state.state import State
from ..views import PLOTS
from .link import DEFAULT, changed, checked_window, find_setting, read_value, within_limits
from .tuner import tune_both, tune_one

Item = TypeVar("Item")


class Outcome(NamedTuple):
    """The next state; after tuning, also a `note` on what moved and the values that `undo` it."""

    state: State
    note: str = ""
    undo: Mapping[str, float] | None = None


def set_values(state: State, values: dict[str, Any]) -> Outcome:
    """Values as a link would give them."""
    return Outcome(changed(state, {key: read_value(key, str(value)) for key, value in values.items()}))


def type_in(state: State, key: str, text: str) -> Outcome:
    number = find_setting(key)
    if not isinstance(number, Number):
        raise InputError(f"{key} has no text box.")
    value = within_limits(number, read_typed(text, number.quantity, state.units), state.units(number.quantity))
    changes = {key: value}
    if key == "delta_uev":  # kT is stored in units of Δ, and the fridge does not change with the device
        changes["temperature"] = read_value("temperature", repr(state["temperature"] * state[key] / value))
    return Outcome(changed(state, changes))


def click(state: State, plot: str, x: float, y: float) -> Outcome:
    """Move the sliders to a point on a plot, given in the units shown."""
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
    return Outcome(changed(state, values), note, {key: state[key] for key in values})


def go_to(state: State, values: dict[str, Any]) -> Outcome:
    """`set_values`, as a step of tuning that can be undone."""
    return set_values(state, values)._replace(undo={key: state[key] for key in values})


def reset(state: State) -> Outcome:
    return Outcome(_opened(state, Preset("", {"view": state["view"]})))


def open_preset(state: State, name: str) -> Outcome:
    return Outcome(_opened(state, _named(PRESETS, name)))


def choose_device(state: State, name: str) -> Outcome:
    return Outcome(changed(state, {**_named(DEVICES, name).values, "units": "lab"}))


def tour(state: State, step: float) -> Outcome:
    """Go to a step, counted from 1; 0 ends the tour and keeps the state."""
    number = read_value("tour", repr(step))
    return Outcome(changed(_opened(state, TOUR[number - 1].preset) if number else state, {"tour": number}))


ACTIONS: dict[str, Callable[..., Outcome]] = {
    "set": set_values,
    "type": type_in,
    "click": click,
    "zoom": zoom,
    "tune": tune,
    "go": go_to,
    "reset": reset,
    "preset": open_preset,
    "device": choose_device,
    "tour": tour,
}


def perform(state: State, action: Mapping[str, Any]) -> Outcome:
    """Run {"do": name, **arguments}, after checking the arguments against the action's signature."""
    function = _named(ACTIONS, action.get("do"))
    arguments = {}
    for name, parameter in list(inspect.signature(function).parameters.items())[1:]:
        value = arguments[name] = action.get(name)
        wanted = get_origin(parameter.annotation) or parameter.annotation
        if not (_is_number(value) if wanted is float else isinstance(value, wanted)):
            raise InputError(f"The action needs a valid {name}.")
    return function(state, **arguments)


def _opened(state: State, preset: Preset) -> State:
    kept = [*(key for key in DEVICE if key not in ("hopping", "interaction")), *(choice.key for choice in PREFERENCES)]
    state = changed(DEFAULT, {**{key: state[key] for key in kept}, **preset.values})
    if preset.solve == "both":
        return changed(state, tune_both(state, "mu1", "mu2"))
    return changed(state, tune_one(state, preset.solve, "omega")) if preset.solve else state


def _named(table: Mapping[str, Item], name: object) -> Item:
    if not isinstance(name, str) or name not in table:
        raise InputError(f"{quoted(name)} is not one of {', '.join(table)}.")
    return table[name]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e30
