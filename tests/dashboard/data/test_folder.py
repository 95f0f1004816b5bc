import os
import secrets
import sqlite3
from contextlib import closing

import pytest

from components.server.application import SettingError, build_server

from ...core.lab.reading.writers import Sweep, add_run
from .tab import Tab

TABLE = "V (mV),I (nA)\n0,5\n1,7\n2,6\n"
ROWS = Sweep.of(3, 4).points().T.tolist()


def source(name, **more):
    return {"kind": "folder", "token": secrets.token_hex(16), "file": name, **more}


@pytest.fixture(scope="module")
def outside(folder, tmp_path_factory):
    outside = tmp_path_factory.mktemp("outside")
    (folder / "day").mkdir()
    for path in (outside / "secret.csv", folder / "day" / "trace.csv", folder / "day" / ".hidden.csv"):
        path.write_text(TABLE)
    (folder / "day" / "out.csv").symlink_to(outside / "secret.csv")
    (folder / "day" / "away").symlink_to(outside)
    (folder / "day" / "circle").symlink_to("circle")
    (folder / "day" / "latest.csv").symlink_to("trace.csv")
    os.mkfifo(folder / "day" / "pipe")
    return outside


def test_it_is_off_by_default(client):
    tab = Tab(client)
    assert "no data folder" in tab.send("folder", {})["error"]
    assert "no data folder" in tab.send("open", source("README.md"))["error"]


def test_it_must_be_a_folder(tmp_path):
    with pytest.raises(SettingError, match="must name a folder"):
        build_server(data=str(tmp_path / "absent"))


def test_it_lists_and_opens_what_lies_inside(tab, outside):
    assert {entry["name"] for entry in tab.send("folder", {"name": "day"})["entries"]} == {"trace.csv", "latest.csv"}
    assert [column["ends"] for column in tab.open(source("day/latest.csv"))["columns"]] == ["0 to 2", "5 to 7"]


def test_no_name_or_link_leads_outside(tab, outside):
    up = f"../{outside.name}"
    files = [f"{up}/secret.csv", f"day/../{up}/secret.csv", str(outside / "secret.csv"), "day/out.csv"]
    files += ["day/away/secret.csv", "day/.hidden.csv", "day/circle", "day/pipe", "day/\0", "absent", "x" * 999]
    answers = [tab.send("open", source(name)) for name in files]
    answers += [tab.send("folder", {"name": name}) for name in ("..", up, str(outside), "day/away")]
    assert {answer.get("error") for answer in answers} == {"The data folder has no such file."}


def test_a_database_opens_while_it_is_written_and_at_any_size(tab, folder):
    with closing(sqlite3.connect(folder / "lab.db")) as writer:
        writer.execute("PRAGMA journal_mode = WAL")
        add_run(writer, ROWS)
        writer.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        os.truncate(folder / "lab.db", 3 * 2**30)  # sparse
        assert tab.open(source("lab.db"))["run"] == 1
        add_run(writer, ROWS[:8])
        before = {path: path.stat().st_mtime_ns for path in folder.iterdir()}
        assert [run["run"] for run in tab.open(source("lab.db"))["runs"]] == [1, 2]

        first = tab.analysis["scans"][0]["source"]
        tab.send("forget", {"sources": [first]})
        assert tab.send("open", first)["about"]["columns"][-1]["sizes"] == {"gate": 3, "bias": 4}  # still run 1
        assert {path: path.stat().st_mtime_ns for path in folder.iterdir()} == before
    (folder / "lab.db").unlink()
