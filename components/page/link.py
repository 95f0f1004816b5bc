"""The state as a link, and the checks that every state passes.

A link lists the settings that differ from their defaults. Users store links, so a key, its unit and
its default never change once released; tests/dashboard/released_settings.json holds them.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import Any
from urllib.parse import parse_qsl, quote_plus, urlencode

from floquet_core._support import MAX_RATIO

from ..state.entries import InputError, quoted, read_stored
from ..state.parameters import FIELDS, SHARED, Choice, FreeText, Number, Setting, Span, Window
from ..state.presets import TOUR
from ..state.state import State
from ..state.units import Unit
from ..views import PANELS, PLOTS, VIEWS

LONGEST_LINK = 4000
LONGEST_TEXT = 1500
MOST_PROBLEMS = 8

SETTINGS: dict[str, Setting] = {
    setting.key: setting
    for setting in (
        Choice("view", "view", {name: view.title for name, view in VIEWS.items()}, "explore"),
        *SHARED,
        *(setting for view in VIEWS.values() for setting in view.settings),
        *(Window(f"{plot}_{axis}range", None) for plot in PLOTS for axis in "xy"),
        Choice("focus", "enlarged panel", {name: name for name in ("all", *PANELS)}, "all"),
        Number("tour", "tour", "step", "plain", 0, (0, len(TOUR)), whole=True),
    )
}
_ENERGIES = [
    *((key,) for key in ("mu1", "mu2", "hopping", "pairing", "interaction", "amplitude")),
    ("amplitude_ratio", "amplitude"),
]
DEFAULT = State(MappingProxyType({key: setting.default for key, setting in SETTINGS.items()}))


def write_link(state: State) -> str:
    """The query string, with every digit."""
    defaults = DEFAULT.values
    differing = [(key, value) for key, value in state.values.items() if value != defaults[key] or key == "view"]
    return urlencode([(key, _as_text(value)) for key, value in differing])


def read_link(query: str) -> tuple[State, list[str]]:
    """The state made of what is usable in `query`, and a sentence on each part that is not."""
    state, problems = _read_link(query[: LONGEST_LINK + 1])
    return state, list(problems)


@lru_cache(maxsize=256)  # each panel of a page, and then its next action, sends the same link
def _read_link(query: str) -> tuple[State, list[str]]:
    problems = []
    if len(query) > LONGEST_LINK:
        query = query[:LONGEST_LINK].rpartition("&")[0]
        problems.append(f"The link is longer than {LONGEST_LINK} characters; the rest is left out.")
    values: dict[str, Any] = {}
    query = query.encode(errors="replace").decode().removeprefix("?")
    for key, text in parse_qsl(query, keep_blank_values=True):
        try:
            value = read_value(key, text)
            if values.setdefault(key, value) != value:
                raise InputError("it is given twice.")
        except InputError as error:
            problems.append(f"{key}: {error}" if key in SETTINGS else str(error))

    for key in list(values):
        setting = SETTINGS[key]
        if isinstance(setting, Choice) and values.get(setting.partner) == values[key]:
            problems.append(f"{setting.partner}: it must differ from {key}.")
            values[setting.partner] = next(option for option in setting.options if option != values[key])
    while True:
        try:
            return changed(DEFAULT, values), _fewer(problems)
        except RatioError as error:
            # Drop the least ordinary of the values in conflict.
            culprit = max((key for key in error.keys if key in values), key=lambda key: _oddness(values[key]))
            problems.append(f"{culprit}: {error}")
            del values[culprit]


def read_value(key: str, text: str) -> Any:
    """The value of one setting, from its text in a link."""
    setting = find_setting(key)
    if isinstance(setting, Choice):
        if text not in setting.options:
            raise InputError(f"{quoted(text)} is not one of {', '.join(list(setting.options)[:12])}.")
        return text
    if isinstance(setting, Number):
        return within_limits(setting, read_stored(text))
    if isinstance(setting, FreeText):
        return _checked_text(setting, text)
    if text.count("..") != 1:
        raise InputError(f"{quoted(text)} is not a range such as 1..6.")
    low, high = map(read_stored, text.split(".."))
    return checked_window(setting, (low, high))


def _checked_text(setting: FreeText, text: str) -> str:
    if len(text) <= LONGEST_TEXT:
        text = text if text == setting.default else setting.check(text)
    if len(text) > LONGEST_TEXT or len(quote_plus(text)) > 2 * LONGEST_TEXT:
        raise InputError(f"The text is too long for a link: the limit is {LONGEST_TEXT} characters.")
    return text


def find_setting(key: str) -> Setting:
    if key not in SETTINGS:
        raise InputError(f"{quoted(key)} is not a setting.")
    return SETTINGS[key]


def within_limits(number: Number, value: float, unit: Unit = Unit("")) -> float:  # noqa: B008 (a tuple)
    low, high = number.limits
    if not low <= value <= high or (number.whole and value != round(value)):
        kind = "a whole number " if number.whole else ""
        raise InputError(f"{unit.symbol(number.symbol)} must be {kind}from {unit.text(low)} to {unit.text(high)}.")
    return round(value) if number.whole else float(value)


def checked_window(window: Window, span: Span) -> Span:
    (low, high), (least, most) = span, window.limits
    if not least <= low < high <= most:
        raise InputError(f"A range must ascend, and lie between {least:g} and {most:g}.")
    if high - low < 1e-9 * max(abs(low), abs(high), 1e-3):
        raise InputError("That range is too narrow to draw.")
    return low, high


class RatioError(InputError):
    """An energy is too large for the drive frequency. `keys` are the fields involved."""

    def __init__(self, keys: tuple[str, ...], ratio: float) -> None:
        self.keys = ("omega", *keys)
        energy = " ".join(FIELDS[key].symbol for key in keys)
        super().__init__(f"{energy} would be {ratio:.3g} times ħΩ, and the limit is {MAX_RATIO:,}.")


def changed(state: State, changes: Mapping[str, Any]) -> State:
    """`state` with values that are valid one by one, made consistent with each other."""
    values = {**state.values, **changes}
    for keys in _ENERGIES:
        ratio = abs(math.prod(values[key] for key in keys)) / values["omega"]
        if ratio > MAX_RATIO:
            raise RatioError(keys, ratio)
    for key, value in changes.items():
        setting = SETTINGS[key]
        if isinstance(setting, Choice) and value != state[key]:
            if setting.partner and values[setting.partner] == value:
                values[setting.partner] = state[key]
            values |= {zoom: None for zoom in setting.resets if zoom not in changes}
    for key, field in FIELDS.items():
        values[f"{key}_range"] = widened(values[f"{key}_range"], values[key], field)
    if values["focus"] not in (panel.name for panel in VIEWS[values["view"]].shown(State(values))):
        values["focus"] = "all"
    return State(MappingProxyType(values))


def widened(span: Span, value: float, field: Number) -> Span:
    """`span`, grown to a round number beyond `value` if that lies outside."""
    low, high = span
    if low <= value <= high:
        return span
    grain = 10 ** math.floor(math.log10(max(abs(value), 1e-9))) / 2
    if value > high:
        return low, min(field.limits[1], float(f"{(math.floor(value / grain) + 1) * grain:.3g}"))
    return max(field.limits[0], float(f"{(math.ceil(value / grain) - 1) * grain:.3g}")), high


def _oddness(value: float) -> float:
    return abs(math.log(abs(value)))


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return "..".join(map(_as_text, value))
    # No + in an exponent: some mail programs turn it into a space.
    return value if isinstance(value, str) else repr(value).removesuffix(".0").replace("e+", "e")


def _fewer(problems: list[str]) -> list[str]:
    extra = len(problems) - MOST_PROBLEMS
    return problems if extra <= 0 else [*problems[:MOST_PROBLEMS], f"And {extra} more."]
