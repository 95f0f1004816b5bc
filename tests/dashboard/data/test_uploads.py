"""The server's copies: private, bounded, and gone after their time."""

import logging
import os
import stat
import tempfile
import time

import pytest

from components.server.data import replies, uploads
from components.server.data.uploads import Uploads

from .tab import PIECE, Tab

SECRET = b"unpublished (mV),result (nA)\n0,5\n1,7\n2,6\n"
A, B, C = ("a" * 32, "b" * 32, "c" * 32)


@pytest.fixture
def copies(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return Uploads()


def age(path, seconds):
    os.utime(path, (time.time() - seconds,) * 2)


def test_only_the_token_reaches_a_copy(tab):
    tab.drop("secret.csv", SECRET)
    other = Tab(tab.client)
    guessed = tab.analysis["scans"][0]["source"] | {"token": A}
    other.analysis["scans"] = [tab.analysis["scans"][0] | {"source": guessed}]
    assert other.send("open", guessed)["have"] == 0
    assert "unread" in other.work("draw")
    assert "unread" in other.work("export")
    assert "secret" not in str(other.send("folder", {}))
    assert "plots" in tab.work("draw")


def test_nothing_is_fetched_by_an_address_or_cached(tab, served):
    rules = [rule for rule in served[0].url_map.iter_rules() if "/api/data/" in rule.rule]
    assert {(*sorted(rule.methods), *rule.arguments) for rule in rules} == {("OPTIONS", "POST")}
    assert tab.client.post("/api/data/folder", json={}).headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("token", ["", "../" + "a" * 29, A + "a", A.upper()])
def test_a_token_is_no_path(tab, token):
    assert tab.client.post("/api/data/piece", data=b"1", headers={"X-Token": token, "X-Offset": 0}).status_code == 400
    assert tab.client.post("/api/data/file", json={"name": token}).status_code == 400


def test_no_name_or_value_enters_the_log(tab, caplog, monkeypatch):
    caplog.set_level(logging.DEBUG)
    assert "error" in tab.send("open", tab.upload("unpublished.db", b"SQLite format 3\0unpublished"))
    tab.drop("unpublished.csv", SECRET)
    monkeypatch.setattr(replies, "rest_reply", lambda store, analysis, state: int(analysis.entry.title))
    assert "Nothing is lost" in tab.work("draw")["error"]
    assert "ValueError" in caplog.text
    assert "unpublished" not in caplog.text
    assert tab.analysis["scans"][0]["source"]["token"] not in caplog.text


def test_closing_a_scan_deletes_its_copies(tab, store):
    before = set(store.glob("*.run")) | set(store.glob("*.upload"))
    tab.drop("secret.csv", SECRET)
    tab.export("nc")
    assert sorted(path.suffix for path in set(store.iterdir()) - before) == [".name", ".run", ".upload"]
    tab.send("forget", {"sources": [tab.analysis["scans"][0]["source"]]})
    assert [path.suffix for path in set(store.iterdir()) - before] == [".name"]


def test_a_copy_that_is_gone_is_asked_for_again(tab):
    tab.drop("secret.csv", SECRET)
    drawn, source = tab.work("draw"), tab.analysis["scans"][0]["source"]
    tab.send("forget", {"sources": [source]})
    assert tab.work("draw")["unread"]["token"] == source["token"]
    tab.send("open", tab.upload("secret.csv", SECRET, source["token"]))
    assert tab.work("draw") == drawn


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(tab):
    assert "200 MB" in tab.send("open", {"kind": "upload", "token": A, "size": 300 * 10**6})["error"]
    assert "200 MB" in tab.send("piece", b"1", **{"X-Token": A, "X-Offset": 300 * 10**6})["error"]
    headers = {"X-Token": A, "X-Offset": 0}
    assert tab.client.post("/api/data/piece", data=bytes(PIECE + 1), headers=headers).status_code == 413


def test_a_repeated_or_early_piece_does_no_harm(copies):
    sizes = [copies.append(A, offset, piece) for offset, piece in ((0, b"ab"), (0, b"ab"), (4, b"ef"), (2, b"cd"))]
    assert (sizes, copies.path(A, "upload").read_bytes()) == ([2, 2, 2, 4], b"abcd")


def test_only_the_server_s_user_can_read_the_copies(copies):
    copies.append(A, 0, SECRET)
    assert stat.S_IMODE(copies.folder.stat().st_mode) == 0o700
    copies.folder.chmod(0o755)
    assert Uploads().folder != copies.folder


def test_a_copy_expires_half_an_hour_after_its_last_use(copies):
    for token, minutes in ((A, 31), (B, 29)):
        copies.append(token, 0, SECRET)
        age(copies.path(token, "upload"), 60 * minutes)
    (copies.folder / "left by a reader" / "copy").mkdir(parents=True)
    age(copies.folder / "left by a reader", 3600)
    copies.sweep()
    assert [path.stem for path in copies.folder.iterdir()] == [B]


def test_it_expires_without_a_further_request(copies, monkeypatch):
    copies.append(A, 0, SECRET)
    age(copies.path(A, "upload"), 3600)
    pauses = iter([None])
    monkeypatch.setattr(uploads.time, "sleep", lambda _: next(pauses))
    with pytest.raises(StopIteration):
        copies._keep_sweeping()
    assert not copies.path(A, "upload").exists()


def test_the_least_recently_used_copy_makes_room(copies, monkeypatch):
    monkeypatch.setattr(uploads, "MOST_BYTES", 2 * PIECE)
    for token, seconds in ((A, 20), (B, 10)):
        copies.append(token, 0, bytes(PIECE))
        age(copies.path(token, "upload"), seconds)
    copies.size(copies.path(A, "upload"))
    copies.append(C, 0, bytes(PIECE))
    assert sorted(path.stem for path in copies.folder.iterdir()) == [A, C]


def test_the_workers_of_one_machine_share_their_copies(copies):
    other = Uploads()
    copies.append(A, 0, b"ab")
    assert (other.name, other.append(A, 2, b"cd")) == (copies.name, 4)
