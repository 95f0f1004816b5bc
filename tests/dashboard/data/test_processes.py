"""Reading and fitting happen in processes that can fail, or be stopped, without harm to the server."""

import subprocess
import sys

import psutil
import pytest

from components.analysis import worker
from components.analysis.record import Source
from components.analysis.tasks import Opening
from components.server.data import processes
from components.server.workload import BusyError

from ...servers import ROOT
from .tab import example_file


def workers():
    found = psutil.Process().children()
    return {child for child in found if child.status() != "zombie" and worker.__name__ in child.cmdline()}


@pytest.fixture
def opening(tmp_path):
    return Opening(path=tmp_path, source=Source(kind="example", token="a" * 32), target=tmp_path / "run")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"\x89HDF\r\n\x1a\n" + bytes(99), "damaged"), (b"Dear all,\nno numbers today\n", "number")],
)
def test_a_bad_file_is_explained_and_spoils_nothing(fitted, content, message):
    drawn = fitted.work("draw")
    assert message in fitted.send("open", fitted.upload("bad.dat", content))["error"]
    assert fitted.work("draw") == drawn


def test_a_fit_that_cannot_start_says_why(tab):
    tab.drop("power.csv", example_file("power"))
    assert tab.work("draw")["problems"] == ["Type the frequency of the drive."]
    assert "No scan is ready" in tab.work("fit")["error"]


def test_a_fit_gives_way_is_bounded_and_ends_when_the_page_hangs_up(fitted):
    body = {"analysis": fitted.analysis, "query": ""}
    fitted.send("hello", {})
    with fitted.client.post("/api/data/fit", json=body, buffered=False) as response:
        assert any(b'"stage":"F' in line for line in response.response)
        assert "drafts" in fitted.work("draw", moved={"hopping": 10})
        before = workers()
        limits = {child: (child.nice(), child.rlimit(psutil.RLIMIT_DATA)[1]) for child in before}
    (ended,) = before - workers()
    assert limits[ended] == (min(19, psutil.Process().nice() + 5), 2 * 2**30)


def test_a_process_that_dies_is_an_error_and_frees_its_turn(opening):
    pool = processes.Processes()
    for _ in range(processes.MOST_TASKS + 1):
        before, answers = workers(), pool.run(opening)
        next(answers)
        (started,) = workers() - before
        started.kill()
        assert "ended" in list(answers)[-1]["error"]


def test_a_task_is_stopped_at_its_time_limit(opening, monkeypatch):
    monkeypatch.setitem(processes.MOST_SECONDS, "Opening", -1)
    before = workers()
    assert "stopped at the limit" in list(processes.Processes().run(opening))[-1]["error"]
    assert workers() <= before


def test_only_a_few_tasks_run_at_once(opening):
    pool = processes.Processes()
    running = [pool.run(opening) for _ in range(processes.MOST_TASKS)]
    for answers in running:
        next(answers)
    with pytest.raises(BusyError):
        next(pool.run(opening))
    for answers in running:
        answers.close()


def test_a_process_has_grown_by_its_own_memory_and_not_by_the_server_s():
    check = "w.KEPT_MEMORY = {} * 2**20; print(w._has_grown())"
    code = f"import {worker.__name__} as w; {check.format(60)}; {check.format(1)}"
    assert psutil.Process().memory_info().rss > 60 * 2**20
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split() == ["False", "True"]
