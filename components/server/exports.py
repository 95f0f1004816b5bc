"""A panel as data, a figure or a script, each with the parameters and the link that reopens it."""

import csv
import gc
import inspect
import io
import pprint
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..drawing.layers import Axis, Layer
from ..drawing.script_figure import drawing_code
from ..plots.panels import Card, Column, Data, Job, Panel, Plot
from ..state.state import State
from ..state.units import Unit
from .cache import ResultCache
from .provenance import Reading, Record, parameter_note, record

ROWS_AT_ONCE = 2000

SCRIPT = """{comments}

from __future__ import annotations

import numpy as np

import floquet_core as fc

Data = dict[str, np.ndarray]
Point = dict[str, float]
Span = tuple[float, float]


{recipe}

# The arguments are in units of Delta and radians.
result = {name}(
{arguments}
)
# Each column, in the unit named above.
scales = {scales}
data = {{name: result[name] * scale for name, scale in scales.items()}}


{drawing}

if __name__ == "__main__":
    import matplotlib.pyplot as plt

    np.set_printoptions(precision=17)
    for name, values in data.items():
        print(name, values, sep="\\n")
    draw(plt.figure(layout="constrained")).savefig("floquet_{plot}_redrawn.png", dpi=200)
    plt.show()
"""


def export(panel: Panel, suffix: str, state: State, points: int, link: str, cache: ResultCache) -> Iterable[bytes]:
    """The file, in pieces."""
    reading = Reading(state)
    if isinstance(panel, Card):
        assert panel.table
        table = panel.table(reading.state)
        header = _header(record(panel.name, state, reading.read, {}, link), {name: unit for name, _, unit in table})
        return [_table(table, header)]
    assert isinstance(panel, Plot)
    if suffix not in ("csv", "py"):
        gc.collect()  # the last figure or dataset holds its arrays in reference cycles
    x, y = panel.visible_axes(reading.state)
    exact = panel.exact if suffix in ("csv", "nc", "py") else None
    job = (exact or panel.job)(reading.state, x, y, points)
    data = cache.result(job)
    units = panel.column_units(state, data)
    layers = []
    if suffix not in ("csv", "nc"):  # what only the layers read belongs in the record too
        picture = cache.result(panel.job(state, x, y, panel.detail.rest)) if exact else data
        layers = panel.layers(reading.state, x, y, picture)
    about = record(panel.name, state, reading.read, job.arguments, link)
    if suffix in ("csv", "nc"):
        columns = {name: data[name] * unit.scale for name, unit in units.items()}
        return _csv(columns, _header(about, units)) if suffix == "csv" else [_netcdf(columns, units, about)]
    if suffix == "py":
        return [_script(panel, job, _header(about, units), units, drawing_code(state, x, y, layers, data)).encode()]
    return [_figure(panel, state, x, y, layers, suffix, about, parameter_note(state, list(reading.read)))]


def _figure(
    plot: Plot, state: State, x: Axis, y: Axis, layers: list[Layer], suffix: str, about: Record, note: list[str]
) -> bytes:
    from ..drawing.print_figure import print_figure  # matplotlib is slow to import

    description = "\n".join(_header(about, {}))
    return print_figure(x, y, layers, suffix, state.words(plot.title), description, note, state.words)


def _header(about: Record, units: dict[str, Unit]) -> list[str]:
    lines = [f"{key}: {value}" for key, value in about.items()]
    return lines + [f"unit of {name}: {_unit_text(name, unit)}" for name, unit in units.items()]


def _unit_text(name: str, unit: Unit) -> str:
    return "GHz (f = Omega/2pi)" if name == "omega" and unit.name == "GHz" else unit.ascii


def _heading(names: Iterable[str], header: list[str]) -> str:
    # The names come first, because numpy.genfromtxt takes them from the first line even if it is a comment.
    return "".join([",".join(names), "\n", *(f"# {line}\n" for line in header)])


def _csv(columns: Data, header: list[str]) -> Iterator[bytes]:
    yield _heading(columns, header).encode()
    arrays = np.broadcast_arrays(*columns.values())
    for start in range(0, arrays[0].size, ROWS_AT_ONCE):
        rows = zip(*(map(repr, array.flat[start : start + ROWS_AT_ONCE].tolist()) for array in arrays), strict=True)
        yield "".join(",".join(row) + "\n" for row in rows).encode()


def _table(table: list[Column], header: list[str]) -> bytes:
    def cell(value: Any, unit: Unit) -> str:
        if isinstance(value, str):  # a spreadsheet would run what looks like a formula
            return f"'{value}" if value.lstrip().startswith(tuple("=+-@")) else value
        return "" if value is None else repr(float(value) * unit.scale)

    file = io.StringIO()
    columns = ([cell(value, unit) for value in values] for _, values, unit in table)
    csv.writer(file, lineterminator="\n").writerows(zip(*columns, strict=True))
    return (_heading((column.name for column in table), header) + file.getvalue()).encode()


def _netcdf(columns: Data, units: dict[str, Unit], about: Record) -> bytes:
    import xarray  # slow to import

    shape = np.broadcast_shapes(*(array.shape for array in columns.values()))
    dimensions = list(columns)[: len(shape)][::-1]  # a grid is (y, x)
    variables = {
        name: ([name], array.ravel()) if name in dimensions else (dimensions, np.broadcast_to(array, shape))
        for name, array in columns.items()
    }
    dataset = xarray.Dataset(variables, attrs={key: value for key, value in about.items() if key not in columns})
    for name, unit in units.items():
        dataset[name].attrs["units"] = unit.ascii
    if "omega" in units and units["omega"].name == "GHz":
        dataset["omega"].attrs["long_name"] = "f = Omega/2pi"
    return bytes(dataset.to_netcdf(engine="h5netcdf"))


def _script(plot: Plot, job: Job, header: list[str], units: dict[str, Unit], drawing: str) -> str:
    scales = {name: unit.scale for name, unit in units.items()}
    return SCRIPT.format(
        comments="\n".join(f"# {line}" for line in header),
        recipe=inspect.getsource(job.recipe),
        name=job.recipe.__name__,
        arguments="\n".join(f"    {key}={value!r}," for key, value in job.arguments.items()),
        scales=pprint.pformat(scales, indent=4, width=100, sort_dicts=False),
        drawing=drawing,
        plot=plot.name,
    )
