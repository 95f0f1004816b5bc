"""A plot as data, a figure or a script, each with the parameters and the link that reopens it."""

import gc
import inspect
import pprint
from collections.abc import Iterable, Iterator

import numpy as np

import floquet_core as fc

from ..plots.panels import Data, Job, Plot
from ..state.parameters import DEVICE, FIELDS, column_quantity
from ..state.state import State
from ..state.units import Unit
from .cache import ResultCache

FORMAT_VERSION = 1
ROWS_AT_ONCE = 2000

SCRIPT = """{comments}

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

if __name__ == "__main__":
    np.set_printoptions(precision=17)
    for name, values in data.items():
        print(name, values, sep="\\n")
"""


def export(plot: Plot, suffix: str, state: State, points: int, link: str, cache: ResultCache) -> Iterable[bytes]:
    """The file, in pieces. Only validated numbers and names from our own tables get into it."""
    if suffix not in ("csv", "py"):
        gc.collect()  # the last figure or dataset holds its arrays in reference cycles
    x, y = plot.visible_axes(state)
    job = plot.job(state, x, y, points)
    data = cache.result(job)
    units = {name: state.units(column_quantity(name)) for name in data if not name.startswith("_")}
    record = _record(plot, state, job, link)
    lines = [f"{key}: {value}" for key, value in record.items()]
    lines += [f"unit of {name}: {_unit_text(name, unit)}" for name, unit in units.items()]
    if suffix == "py":
        return [_script(job, lines, units).encode()]
    if suffix in ("csv", "nc"):
        columns = {name: data[name] * unit.scale for name, unit in units.items()}
        return _csv(columns, lines) if suffix == "csv" else [_netcdf(columns, units, record)]

    from ..drawing.print_figure import print_figure  # matplotlib is slow to import

    return [print_figure(x, y, plot.layers(state, x, y, data), suffix, plot.title, "\n".join(lines))]


def _record(plot: Plot, state: State, job: Job, link: str) -> dict[str, str | float]:
    record: dict[str, str | float] = {"plot": plot.name, "version": fc.__version__, "format_version": FORMAT_VERSION}
    record |= {"link": link, "parameter_units": "Delta and radians; the _uev ones in ueV"}
    record |= {key: state[key] for key in (*FIELDS, *(number.key for number in DEVICE))}
    plain = {key: value for key, value in job.arguments.items() if isinstance(value, str | int | float)}
    return record | {key: int(value) if isinstance(value, bool) else value for key, value in plain.items()}


def _unit_text(name: str, unit: Unit) -> str:
    return "GHz (f = Omega/2pi)" if name == "omega" and unit.name == "GHz" else unit.ascii


def _csv(columns: Data, lines: list[str]) -> Iterator[bytes]:
    # The names come first, because numpy.genfromtxt takes them from the first line even if it is a comment.
    yield "".join([",".join(columns), "\n", *(f"# {line}\n" for line in lines)]).encode()
    arrays = np.broadcast_arrays(*columns.values())
    for start in range(0, arrays[0].size, ROWS_AT_ONCE):
        rows = zip(*(map(repr, array.flat[start : start + ROWS_AT_ONCE].tolist()) for array in arrays), strict=True)
        yield "".join(",".join(row) + "\n" for row in rows).encode()


def _netcdf(columns: Data, units: dict[str, Unit], record: dict[str, str | float]) -> bytes:
    import xarray  # slow to import

    shape = np.broadcast_shapes(*(array.shape for array in columns.values()))
    dimensions = list(columns)[: len(shape)][::-1]  # a grid is (y, x)
    variables = {
        name: ([name], array.ravel()) if name in dimensions else (dimensions, np.broadcast_to(array, shape))
        for name, array in columns.items()
    }
    dataset = xarray.Dataset(variables, attrs={key: value for key, value in record.items() if key not in columns})
    for name, unit in units.items():
        dataset[name].attrs["units"] = unit.ascii
    if "omega" in units and units["omega"].name == "GHz":
        dataset["omega"].attrs["long_name"] = "f = Omega/2pi"
    return bytes(dataset.to_netcdf(engine="h5netcdf"))


def _script(job: Job, lines: list[str], units: dict[str, Unit]) -> str:
    scales = {name: unit.scale for name, unit in units.items()}
    return SCRIPT.format(
        comments="\n".join(f"# {line}" for line in lines),
        recipe=inspect.getsource(job.recipe),
        name=job.recipe.__name__,
        arguments="\n".join(f"    {key}={value!r}," for key, value in job.arguments.items()),
        scales=pprint.pformat(scales, indent=4, width=100, sort_dicts=False),
    )
