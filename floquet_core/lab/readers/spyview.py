"""Spyview's .mtx: `Units, signal, x name, x0, x1, y name, …`, then `nx ny nz bytes`, then floats in C order."""

import math
import re

import numpy as np
import xarray as xr

from ..columns import labelled
from ..errors import MeasurementError, require_size
from ..gridding import add_note, grid
from ..source import Source

_START = re.compile(rb"(?:Units,([^\n]*)\n)? *(\d+) +(\d+) +(\d+)(?: +([48]))?[ \r]*\n")
_NUMBER = r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*"
_AXIS = re.compile(rf",(.*?),{_NUMBER},{_NUMBER}(?=,|$)")


def recognises(source: Source) -> bool:
    """Without the line of units, the file's size tells it from a table."""
    match = _START.match(source.head(4096))
    if match is None or match[1] is not None:
        return match is not None
    return source.size - match.end() == math.prod(int(number or 8) for number in match.groups()[1:])


def read(source: Source) -> xr.Dataset:
    match = _START.match(source.head(4096))
    assert match
    shape, width = [int(number) for number in match.groups()[1:4]], int(match[5] or 8)
    size = math.prod(shape)
    require_size(size)
    source.file.seek(match.end())
    raw = source.file.read(size * width)
    if len(raw) < size * width or not size:
        raise MeasurementError(f"the .mtx file is cut short: line 2 promises {size:,} values, of {len(raw) // width:,}")
    try:
        text = (match[1] or b"").decode()
    except UnicodeDecodeError:
        text = match[1].decode("cp1252", "replace")
    signal, comma, rest = text.strip().partition(",")
    spans = _AXIS.findall(comma + rest)[:3]
    notes = (
        ["The file gives no ranges for some axes, which count from 0."] if math.prod(shape[len(spans) :]) > 1 else []
    )
    spans += [("xyz"[dim], 0, shape[dim] - 1) for dim in range(len(spans), 3)]
    axes = np.ix_(*(np.linspace(float(a), float(b), n) for (_, a, b), n in zip(spans, shape, strict=True)))
    values = np.frombuffer(raw, f"<f{width}").reshape(shape)
    *settings, column = labelled([*(span[0] for span in spans), signal or "signal"], [*axes, values])
    kept = [s for s in settings if s.values.size > 1 or s.name.lower() not in ("nothing", "none", "x", "y", "z")]
    return add_note(grid(kept, [column]), *notes)
