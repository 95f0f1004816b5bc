"""A QCoDeS database: a row of `runs` and a table of results for each run. Each signal has its own rows."""

import io
import json
import math
import sqlite3
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np
import xarray as xr

from ...checks import Array
from ..columns import Column, numeric
from ..containers import npy, sqlite
from ..containers.sqlite import quoted, stored_columns
from ..errors import MAX_POINTS, MeasurementError, require_size
from ..gridding import add_note, grid_each
from ..roles import grid_table
from ..source import Run, Source, chosen_run

POINTS_AT_ONCE = 20_000
Specs = dict[str, dict[str, Any]]  # by name: paramtype, label, unit and depends_on


def runs(source: Source) -> list[Run]:
    with sqlite.opened(source) as (connection, _):
        return [run for run, _, _ in _runs(connection)]


def read(source: Source) -> xr.Dataset:
    with sqlite.opened(source) as (connection, note):
        _require_qcodes(connection)
        ids = [number for (number,) in connection.execute("SELECT run_id FROM runs ORDER BY run_id")]
        run, table, specs = next(_runs(connection, chosen_run(source.run, ids, note)))
        stored = stored_columns(connection, table)
        signals = [name for name in run.signals if name in stored and specs[name].get("paramtype") != "text"]
        _check_size(connection, table, signals, specs)
        labels: dict[str, dict[str, int]] = {}
        sweeps = [_sweep(connection, table, name, specs, labels) for name in signals]
        sweeps = [sweep for sweep in sweeps if sweep[1].values.size]
        if not sweeps:
            raise MeasurementError(f"run {run.id} holds no points: pick another from list_runs. {note}".strip())
        if not any(settings for settings, _ in sweeps) and len({signal.values.size for _, signal in sweeps}) == 1:
            dataset = grid_table([signal for _, signal in sweeps], source.axes)  # no dependencies were declared
        else:
            dataset = grid_each(sweeps)
    notes = [f"'{name}' is text, and numbered from 0: {', '.join(list(seen)[:20])}." for name, seen in labels.items()]
    attrs = {"run": run.id, "name": run.name, "experiment": run.experiment, "sample": run.sample}
    return add_note(dataset.assign_attrs(attrs, started=run.started), *notes, *filter(None, [note]))


def _require_qcodes(connection: sqlite3.Connection) -> None:
    if "result_table_name" not in stored_columns(connection, "runs"):
        raise MeasurementError(
            "the SQLite file has no QCoDeS table of runs. If it is in use, its -wal file may hold it"
        )


def _runs(connection: sqlite3.Connection, only: int | None = None) -> Iterator[tuple[Run, str, Specs]]:
    _require_qcodes(connection)
    experiments = {}
    if stored_columns(connection, "experiments"):
        experiments = {
            key: rest for key, *rest in connection.execute("SELECT exp_id, name, sample_name FROM experiments")
        }
    description = "run_description" if "run_description" in stored_columns(connection, "runs") else "NULL"
    query = f"SELECT run_id, exp_id, name, run_timestamp, result_table_name, {description} FROM runs"
    rows = connection.execute(f"{query} ORDER BY run_id" if only is None else f"{query} WHERE run_id = {only:d}")
    for number, experiment, name, stamp, table, text in rows:
        specs = _with_inferred(_described(text)) or _laid_out(connection, number)
        settings = dict.fromkeys(axis for spec in specs.values() for axis in spec["depends_on"])
        signals = [key for key, spec in specs.items() if spec["depends_on"] or key not in settings]
        is_time = isinstance(stamp, int | float) and 0 < stamp < 1e11
        started = datetime.fromtimestamp(stamp, UTC).isoformat(timespec="seconds") if is_time else ""
        names = [str(text or "") for text in (name, *experiments.get(experiment, ("", "")))]
        yield Run(number, names[0], names[1], names[2], started, tuple(signals), tuple(settings)), str(table), specs


def _described(text: str | None) -> Specs:
    try:
        description = json.loads(text or "")
        graph = description.get("interdependencies_") or description["interdependencies"]
        if "paramspecs" in graph:  # versions 0, 2 and 3
            return {spec["name"]: {"depends_on": []} | spec for spec in graph["paramspecs"]}
        dependencies, inferences = graph["dependencies"], graph.get("inferences", {})
        return {
            name: spec | {"depends_on": dependencies.get(name, []), "inferred_from": inferences.get(name, [])}
            for name, spec in graph["parameters"].items()
        }
    except (ValueError, KeyError, TypeError, AttributeError):
        return {}


def _with_inferred(specs: Specs) -> Specs:
    """What a signal or its settings were inferred from is stored in that signal's rows, and so shares its grid."""
    settings = {axis for spec in specs.values() for axis in spec["depends_on"]}
    for name, spec in list(specs.items()):
        for member in (name, *spec["depends_on"]):
            for basis in specs.get(member, {}).get("inferred_from", ()):
                if basis in specs and basis not in settings and not specs[basis]["depends_on"]:
                    specs[basis] = specs[basis] | {"depends_on": spec["depends_on"]}
    return specs


def _laid_out(connection: sqlite3.Connection, run: int) -> Specs:
    """From the tables that came before `run_description`."""
    if not (stored_columns(connection, "layouts") and stored_columns(connection, "dependencies")):
        return {}
    query = "SELECT layout_id, parameter, label, unit FROM layouts WHERE run_id = ?"
    rows = connection.execute(query, (run,)).fetchall()
    names = {key: name for key, name, _, _ in rows}
    query = "SELECT independent FROM dependencies WHERE dependent = ? ORDER BY axis_num"
    return {
        name: {"label": label, "unit": unit, "depends_on": [names[i] for (i,) in connection.execute(query, (key,))]}
        for key, name, label, unit in rows
    }


def _check_size(connection: sqlite3.Connection, table: str, signals: Sequence[str], specs: Specs) -> None:
    """From the lengths of the cells, before any is read. An array's header takes 128 bytes, and a value at most 16."""
    values = 0
    for name in signals:
        cell = quoted(name)
        count = f"CASE typeof({cell}) WHEN 'blob' THEN max(1, (length({cell}) - 128) / 16) ELSE 1 END"
        rows = f"SELECT {count} AS n FROM {quoted(table)} WHERE {cell} IS NOT NULL LIMIT {MAX_POINTS + 1}"
        points = int(connection.execute(f"SELECT total(n) FROM ({rows})").fetchone()[0])
        values += points
        require_size(points, values, len(signals))


def _sweep(
    connection: sqlite3.Connection, table: str, signal: str, specs: Specs, labels: dict[str, dict[str, int]]
) -> tuple[list[Column], Column]:
    names = [*specs[signal]["depends_on"], signal]
    query = f"SELECT {', '.join(map(quoted, names))} FROM {quoted(table)} WHERE {quoted(signal)} IS NOT NULL"
    cursor = connection.execute(query + " ORDER BY rowid")
    blocks, points = [np.empty((len(names), 0))], 0
    batch = 1
    while rows := cursor.fetchmany(batch):
        try:
            block = np.array(rows, float).T  # which also reads NULL and the text "nan"
        except ValueError:
            block = _unpacked(
                [[_cell(cell, name, labels) for cell, name in zip(row, names, strict=True)] for row in rows]
            )
        blocks.append(block)
        points += block.shape[1]
        batch = 1 + POINTS_AT_ONCE * len(rows) // max(block.shape[1], len(rows))
        require_size(points, points * len(names))
    columns = []
    for i, name in enumerate(names):
        values = np.concatenate([block[i] for block in blocks])
        values = values if name == signal or values.imag.any() else values.real
        columns.append(Column(name, values, str(specs[name].get("unit") or ""), str(specs[name].get("label") or "")))
    return columns[:-1], columns[-1]


def _cell(cell: Any, name: str, labels: dict[str, dict[str, int]]) -> Any:
    if isinstance(cell, bytes):
        file = io.BytesIO(cell)
        layout = npy.read_layout(file)
        if not layout.is_numeric:
            raise MeasurementError(f"'{name}' holds arrays of text or of pickled objects, which are never loaded")
        require_size(layout.size)
        values = npy.read_values(file, layout)
        return values.item() if values.size == 1 else numeric(values)
    try:
        return math.nan if cell is None else float(cell)
    except ValueError:
        seen = labels.setdefault(name, {})
        return seen.setdefault(cell[:100], len(seen))


def _unpacked(rows: list[list[Any]]) -> Array:
    """Indexed (column, point). A number beside an array holds for all its elements."""
    if not any(isinstance(cell, np.ndarray) for row in rows for cell in row):
        return numeric(np.array(rows)).T
    blocks = []
    for row in rows:
        if len({cell.size for cell in row if isinstance(cell, np.ndarray)}) == 1:
            row = [np.ravel(cell) for cell in row]
        require_size(math.prod(np.broadcast_shapes(*map(np.shape, row))))
        blocks.append(np.reshape(np.broadcast_arrays(*row), (len(row), -1)))
    return np.concatenate(blocks, axis=1)
