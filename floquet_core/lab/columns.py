"""A named array, and the name and unit in a label such as `P3 (mV)`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array

_UNIT = re.compile(
    r"[fpnuµμmckMGT]?(V|A|Hz|s|S|T|K|W|m|F|H|eV|Ohm|ohm|Ω|rad|Vpp|Vrms)|dBm?|deg(rees?)?|°C?|%|a\.? ?u\.?"
    r"|arb\.?( ?u(nits?|\.)?)?|2? ?e(\^?2|²)/h|G_?0|counts?"
)
_BRACKETED = re.compile(r"(.*?\S)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\])")
_AT_THE_END = re.compile(r"\w(?:_|/|,? )([fpnuµμm](?:e?V|[ASTKs])|[kMG]?Hz|dBm?|deg)$")
_TAGS = re.compile(r"(\s*\[(bwd|filt|AVG|\d{5})\])+$")  # Nanonis puts these after the unit
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1b\x7f\u200b\ufeff]")  # a terminal's colours, and controls
_COMMENTED = re.compile(r'^# "(.*)"$')  # the first label of a legacy QCoDeS file, once a spreadsheet has moved it
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
MAX_LABEL = 300


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: Array
    units: str = ""
    long_name: str = ""

    @property
    def attrs(self) -> dict[str, str]:
        return {key: text for key, text in (("units", self.units), ("long_name", self.long_name)) if text}

    def holding(self, values: Array) -> "Column":
        return replace(self, values=values)


def numeric(values: Array) -> Array:
    """As float64 or complex128."""
    return np.asarray(values, complex if values.dtype.kind == "c" else float)


def padded(values: Array, size: int) -> Array:
    """Flat and `size` long, with NaN for what a stopped sweep did not reach."""
    flat = numeric(values).ravel()[:size]
    return flat if len(flat) == size else np.concatenate([flat, np.full(size - len(flat), np.nan)])


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text))


def split_label(label: str) -> tuple[str, str]:
    """The name and the unit.

    >>> split_label("P3 (mV)"), split_label("I [nA]"), split_label("f / GHz"), split_label("dI/dV")
    (('P3', 'mV'), ('I', 'nA'), ('f', 'GHz'), ('dI/dV', ''))
    """
    label = " ".join(unicodedata.normalize("NFC", label[:MAX_LABEL]).translate(_FULL_WIDTH).split())
    bare = _TAGS.sub("", label)
    if match := _BRACKETED.fullmatch(bare):
        name, unit = match[1], (match[2] or match[3] or "").strip()
        is_function = bare[len(name)] == "(" and name.lower() in ("re", "im", "real", "imag", "abs", "arg", "log")
        if not is_function:
            return (label if bare != label else name), unit
    name, slash, unit = label.partition(" / ")
    if slash and is_unit(unit):
        return name, unit
    match = _AT_THE_END.search(label)  # as in gate_mV, which stays the name; but not the mV of nA/mV
    is_ratio = any(word == "per" or (is_unit(word) and len(word) > 1) for word in re.split("[_ /]", label)[:-1])
    return label, match[1] if match and not is_ratio else ""


def labelled(labels: Sequence[str], arrays: Sequence[Array]) -> list[Column]:
    """Columns with distinct names. One that only its unit tells from another keeps the unit in its name."""
    labels = [_COMMENTED.sub(r"\1", _INVISIBLE.sub("", label)) for label in labels]
    labels = [" ".join(label.split()) or f"column {i}" for i, label in enumerate(labels, 1)]
    parts = [split_label(label) for label in labels]
    shared = Counter(split_label(_TAGS.sub("", label))[0] for label in set(labels) if split_label(label)[1])
    columns: dict[str, Column] = {}
    for label, (name, unit), values in zip(labels, parts, arrays, strict=True):
        unique = unused(label if shared[name] > 1 else name, columns)
        columns[unique] = Column(unique, values, unit, "" if unique == name else name)
    return list(columns.values())


def described(name: str, values: Array, label: str, units: str = "") -> Column:
    """A column with a name of its own, whose label may hold the unit."""
    text, unit = split_label(label)
    return Column(name, values, units or unit, label if units and unit != units else text)


def unused(name: str, taken: Container[object]) -> str:
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}_{number}"
    return candidate
