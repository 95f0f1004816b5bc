"""Reads one run of a file, and describes it for the page."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import floquet_core as fc
from floquet_core._support import Run

from .archive import from_archive, is_archive
from .record import Source
from .roles import guess, sentence
from .runs import numbers_only, with_parts, write_run

MOST_RUNS = 5000  # in the menu: the newest

_examples = cache(fc.example_scans)


def open_run(path: Path, source: Source, target: Path) -> dict[str, Any]:
    with _beside_its_wal(path, source) as whole:
        return _read(whole, source, target)


@contextmanager
def _beside_its_wal(path: Path, source: Source) -> Iterator[Path]:
    """A database and its -wal file travel as one upload."""
    if source.kind != "upload" or not source.wal:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder, path.open("rb") as pair:
        Path(folder, "run.db").write_bytes(pair.read(max(source.size - source.wal, 0)))
        Path(folder, "run.db-wal").write_bytes(pair.read())
        yield Path(folder, "run.db")


def _read(path: Path, source: Source, target: Path) -> dict[str, Any]:
    about: dict[str, Any] = {}
    if source.kind == "example":
        scan = _examples()[(source.run or 0) % len(_examples())]
        data = scan.data
        about["examples"] = len(_examples())
        about["title"] = f"Simulated: {scan.name}"
        about["roles"] = {role: name for role, name in scan.roles.items() if isinstance(name, str)}
        about["held"] = {role: f"{value:.10g}" for role, value in scan.roles.items() if not isinstance(value, str)}
    else:
        runs = fc.list_runs(path)
        # The last run of today is named, since a database in use has another tomorrow.
        if len(runs) > 1 or any(run.started for run in runs):
            about["run"] = runs[-1].id if source.run is None else source.run
            about["runs"] = [{"run": run.id, "label": _label(run)} for run in runs[-MOST_RUNS:]]
        try:
            data = fc.read_measurement(path, about.get("run"), axes=source.axes, decimal=source.decimal)
        except fc.MeasurementError as error:
            if "runs" not in about or error.argument:
                raise
            return {"unreadable": sentence(error), "runs": about["runs"]}  # another run may do
        if is_archive(data):
            data, about = from_archive(data, source)
    data = numbers_only(with_parts(data))
    notes = {"simulated": "simulated" in data.attrs, "notes": str(data.attrs.get("notes", ""))[:2000]}
    about = guess(data) | notes | {"columns": _columns(data)} | about
    about["filter"] = "both" if about["parity"] else "none"  # a charge step and a drift would hide a microwave line
    write_run(target, data, about)
    return about


def _label(run: Run) -> str:
    return " · ".join(filter(None, (f"{run.id}: {run.name}"[:60], ", ".join(run.signals)[:40], str(run.started or ""))))


def _columns(data: xr.Dataset) -> list[dict[str, Any]]:
    columns = []
    for name in (*data.coords, *data.data_vars):
        column = data[name]
        values = column.values[np.isfinite(column.values)]
        ends = f"{values.min():.6g} to {values.max():.6g}".replace("-", "−") if len(values) else "not measured"
        unit = str(column.attrs.get("units", ""))
        columns.append(
            {"name": name, "unit": unit, "axis": name in data.coords, "sizes": dict(column.sizes), "ends": ends}
        )
    return columns
