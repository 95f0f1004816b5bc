"""How the time and memory of reading grow with the points, and what the refusal of a vast file costs."""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import floquet_core as fc
from tests.core.lab.reading.vast import VAST
from tests.core.lab.reading.writers import WRITERS, Sweep

from .measure import Row, peak_of_code

LONG_TEXT = ("CSV", "CSV with decimal commas", "qtlab")
OTHERS = ("CSV matrix", "xlsx", "QCoDeS database", "netCDF flat", "Labber", "plottr", "npz", "mat")


def _least_seconds(*works: Callable[[], object], rounds: int = 3) -> list[float]:
    """Of this process's CPU time, taking turns. That leaves out HDF5's child process, which only copies the arrays."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds):
        for work, taken in zip(works, times, strict=True):
            start = time.process_time()
            work()
            taken.append(time.process_time() - start)
    return [min(taken) for taken in times]


def _megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _written(path: Path, kind: str, rows: int, columns: int) -> Path:
    path.write_bytes(WRITERS[kind](Sweep.of(rows, columns)))
    return path


def _growth(kind: str, folder: Path) -> Iterator[Row]:
    rows, columns = (100, 500) if kind == "xlsx" else (800, 1250)
    reads = [partial(fc.read_measurement, _written(folder / f"{n}", kind, n, columns)) for n in (rows // 10, rows)]
    ten_small, large = _least_seconds(lambda: [reads[0]() for _ in range(10)], reads[1])  # so both meet as much noise
    what = f"{kind}, {rows * columns:,} points"
    if kind in LONG_TEXT:
        yield Row(what, large, "s", most=5)
    yield Row(f"{what} against a tenth: time", 10 * large / ten_small, "×", most=12, detail=f"{large:.2f} s")
    small, large = map(_megabytes, reads)
    yield Row(f"{what} against a tenth: memory", large / small, "×", most=12, detail=f"{large:.0f} MB")


def _refusals(folder: Path) -> Iterator[Row]:
    def refuse(path: Path) -> None:
        try:
            fc.read_measurement(path)
        except fc.MeasurementError:
            return
        sys.exit(f"{path.name} was not refused")

    seconds, megabytes = {}, {}
    for kind, write in VAST.items():
        (path := folder / kind).write_bytes(write())
        (seconds[kind],) = _least_seconds(partial(refuse, path), rounds=1)
        megabytes[kind] = _megabytes(partial(refuse, path))
    for what, costs, unit, most in (("time", seconds, "s", 5), ("memory", megabytes, "MB", 100)):
        worst = max(costs, key=costs.__getitem__)
        yield Row(f"dearest refusal of {len(VAST)} vast files: {what}", costs[worst], unit, most=most, detail=worst)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for kind in (*LONG_TEXT, *OTHERS):
            yield from _growth(kind, folder)
        yield from _refusals(folder)
        path = _written(folder / "limit", "netCDF flat", 2000, 2500)
        yield Row("a process that reads 5 million points", peak_of_code(f"fc.read_measurement({str(path)!r})"), "MB")
