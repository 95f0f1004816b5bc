"""What an export says about itself: every setting and argument that its numbers depend on."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias
from urllib.parse import quote

import floquet_core as fc

from ..page.link import SETTINGS
from ..state.parameters import FIELDS, MORE, PREFERENCES, Choice, Number
from ..state.state import State

Record: TypeAlias = dict[str, str | float]

FORMAT_VERSION = 1
ALWAYS = (*FIELDS, "delta_uev", "lever1", "lever2", "parent_gap_uev", "temperature")


class Reading(Mapping[str, Any]):
    """The values of a state, and a note of the keys that were `read`."""

    def __init__(self, state: State) -> None:
        self._values = state.values
        self.read: dict[str, None] = {}
        self.state = dataclasses.replace(state, values=self)

    def __getitem__(self, key: str) -> Any:
        value = self._values[key]
        self.read[key] = None
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


def record(name: str, state: State, read: Iterable[str], arguments: Mapping[str, Any], link: str) -> Record:
    """The settings that were `read` and the `arguments` of the recipe, under flat names."""
    found: Record = {"plot": name, "version": fc.__version__, "format_version": FORMAT_VERSION, "link": link}
    found["parameter_units"] = "Delta and radians; the _uev ones in ueV"
    found |= {key: _entry(state[key]) for key in (*ALWAYS, *read) if state[key] is not None}
    found |= {key: _entry(value) for key, value in arguments.items() if not isinstance(value, Mapping | None)}
    for group, values in arguments.items():
        for key, value in values.items() if isinstance(values, Mapping) else ():
            # The group's name tells apart what differs from the page, as with the drive off.
            if found.setdefault(key, _entry(value)) != _entry(value):
                found[f"{group}_{key}"] = _entry(value)
    return found


def _entry(value: Any) -> str | float:
    """A number, or one line of ASCII that starts no formula: no comma, which would open a new cell."""
    if isinstance(value, int | float):
        return int(value) if isinstance(value, bool) else value
    if isinstance(value, tuple | list):
        return (".." if isinstance(value, tuple) and len(value) == 2 else " ").join(str(_entry(one)) for one in value)
    return quote(str(value), safe=" :/()")


def parameter_note(state: State, read: Iterable[str]) -> list[str]:
    """The operating point and the other settings that were `read`, as a figure shows them."""
    usual = [key for key in FIELDS if key not in (*MORE, "interaction") or state[key] != FIELDS[key].default]
    unit_keys = ("delta_uev", "lever1", "lever2")
    in_use = unit_keys[: state.units.lab * (3 if state.units.gate_volts else 1)]
    others = [key for key in read if key not in FIELDS and key not in unit_keys]
    entries = []
    for key in (*usual, *in_use, *others):
        if isinstance(setting := SETTINGS[key], Number):
            unit = state.units(setting.quantity)
            entries.append(f"{unit.symbol(setting.symbol)} = {unit.text(state[key], 6)}")
        elif isinstance(setting, Choice) and state[key] != setting.default and not _shows_on_an_axis(setting):
            entries.append(f"{setting.label}: {setting.options[state[key]]}")
    return list(map(state.words, entries))


def _shows_on_an_axis(choice: Choice) -> bool:
    return choice in PREFERENCES or FIELDS.keys() <= choice.options.keys()
