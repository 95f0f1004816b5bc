"""Which reader a file needs, by its first bytes."""

import xarray as xr

from .readers import delimited, nanonis, qcodes_text, qtlab
from .source import Run, Source
from .tables.text import first_lines


def read(source: Source) -> xr.Dataset:
    lines = first_lines(source)
    return next((r for r in (nanonis, qcodes_text, qtlab) if r.recognises(lines)), delimited).read(source)


def runs(source: Source) -> list[Run]:
    return [Run(1)]
