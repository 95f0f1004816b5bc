import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

import floquet_core as fc

from .writers import Sweep, add_run, database, saved

ROWS = Sweep.of(3, 4).points().T.tolist()


@pytest.fixture
def live(tmp_path):
    """Run 1 is in the database proper, and run 2 only in its -wal file."""
    with closing(sqlite3.connect(tmp_path / "lab.db")) as writer:
        writer.execute("PRAGMA journal_mode = WAL")
        add_run(writer, ROWS)
        writer.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        add_run(writer, ROWS[:6])
        yield tmp_path / "lab.db", writer


def test_a_database_being_written_shows_what_is_committed(live):
    path, writer = live
    writer.execute('INSERT INTO "results-1-2" VALUES (NULL, ?, ?, ?)', ROWS[6])
    data = fc.read_measurement(path)
    assert (data.run, data["current"].count(), data.attrs.get("notes")) == (2, 6, None)
    writer.commit()
    assert fc.read_measurement(path)["current"].count() == 7


def test_a_writer_in_the_same_process_keeps_its_locks(live):
    """Without them, the next program to close the database would delete the -wal file under it."""
    path, _ = live
    fc.read_measurement(path)
    visit = (
        "import sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.execute('SELECT * FROM runs').fetchall(); c.close()"
    )
    subprocess.run([sys.executable, "-c", visit, path], check=True)
    assert path.with_name("lab.db-wal").exists()


@pytest.mark.parametrize("suffixes", [["", "-wal"], ["", "-wal", "-shm"]])
def test_a_copy_with_its_wal_file_is_whole_and_stays_untouched(live, tmp_path_factory, suffixes):
    folder = tmp_path_factory.mktemp("copy")
    for suffix in suffixes:
        shutil.copy(f"{live[0]}{suffix}", folder)
    before = {file: file.read_bytes() for file in folder.iterdir()}
    assert fc.read_measurement(folder / "lab.db").run == 2
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


def test_a_copy_without_its_wal_file_says_so(live, tmp_path):
    copy = shutil.copy(live[0], tmp_path / "copy.db")
    for given in (copy, copy.read_bytes()):
        assert "-wal" in fc.read_measurement(given).notes
        with pytest.raises(fc.MeasurementError, match=r"no run 2: the file holds run 1.*-wal"):
            fc.read_measurement(given, 2)


def test_only_the_run_asked_for_is_read(live):
    path, writer = live
    add_run(writer, [(0, 0, b"no array")])
    assert [run.id for run in fc.list_runs(path)] == [1, 2, 3]
    assert fc.read_measurement(path, 1)["current"].count() == 12
    with pytest.raises(fc.MeasurementError, match="damaged"):
        fc.read_measurement(path)


def test_a_run_is_described():
    (run,) = fc.list_runs(database(ROWS))
    assert (run.name, run.started) == ("map", "2020-09-13T12:26:40+00:00")
    assert (run.signals, run.settings) == (("current",), ("gate", "bias"))
    assert fc.read_measurement(database(ROWS), run)["gate"].attrs == {"units": "mV", "long_name": "Gate"}


def test_each_signal_has_its_own_rows_and_axes():
    rows = [(gate, bias, gate + bias or "nan", None) for gate in (0, 1) for bias in (0, 10, 20)]
    rows += [(gate, None, None, saved(np.save, np.array([gate + 2j]))) for gate in (0, 1)]
    roles = {"current": ["gate", "bias"], "rf": ["gate"]}
    data = fc.read_measurement(database(rows, depends_on=roles, names=["gate", "bias", *roles]))
    np.testing.assert_array_equal(data["current"], [[np.nan, 10, 20], [1, 11, 21]])
    np.testing.assert_array_equal(data["rf"], [2j, 1 + 2j])


def test_a_database_from_before_run_descriptions():
    script = """
        ALTER TABLE runs DROP COLUMN run_description;
        CREATE TABLE layouts (layout_id, run_id, parameter, label, unit);
        INSERT INTO layouts VALUES (1, 1, 'gate', '', 'V'), (2, 1, 'bias', '', ''), (3, 1, 'current', '', 'A');
        CREATE TABLE dependencies (dependent, independent, axis_num);
        INSERT INTO dependencies VALUES (3, 1, 0), (3, 2, 1)"""
    current = fc.read_measurement(database(ROWS, script))["current"]
    assert (current.sizes, current.units) == ({"gate": 3, "bias": 4}, "A")


@pytest.mark.parametrize(
    ("rows", "script", "run", "message"),
    [
        ([], "", None, "run 1 holds no points"),
        (ROWS, "", 7, "no run 7"),
        (ROWS, "", "last", "whole number"),
        (ROWS, "DROP TABLE runs", None, "no QCoDeS table"),
        (ROWS, "ALTER TABLE runs RENAME TO old; CREATE VIEW runs AS SELECT * FROM old", None, "no QCoDeS table"),
    ],
)
def test_the_message_names_the_cause(rows, script, run, message):
    with pytest.raises(fc.MeasurementError, match=message):
        fc.read_measurement(database(rows, script), run)


def test_what_a_setting_was_inferred_from_shares_the_grid():
    sweep = Sweep.of(3, 4)
    rows = [[*row, 2 * row[0]] for row in sweep.points().T.tolist()]
    script = """UPDATE runs SET run_description =
        json_set(run_description, '$.interdependencies.paramspecs[0].inferred_from', json('["dac"]'))"""
    data = fc.read_measurement(database(rows, script, names=("gate", "bias", "current", "dac")))
    assert data["dac"].dims == ("gate", "bias")
    assert (data["dac"] == 2 * data["gate"]).all()
