"""Starting on a lab's computers."""

import mimetypes
import os
import re
import shutil
import subprocess
import sys

import pytest

from components.server.application import build_server
from components.server.startup import warm_up
from floquet_core._support import uncompiled_kernels

from ..servers import ROOT, Dashboard, free_port, get, wait_until


def test_types_do_not_depend_on_the_systems_registry(monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".mjs", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    client, served = build_server().test_client(), {}
    for url in re.findall(r'(?:src|href)="(/[^"]+)"', client.get("/").text):
        with client.get(url) as response:
            served.setdefault(url.split("?")[0].rsplit(".")[-1], set()).add(response.mimetype)
    script = {"text/javascript"}
    assert served == {"js": script, "mjs": script, "css": {"text/css"}, "svg": {"image/svg+xml"}}


def test_waitress_answers_beside_a_browser_that_never_returns_and_records_https(tmp_path):
    browser = tmp_path / "browser"
    browser.write_text(f"#!/bin/sh\necho $1 > {tmp_path}/opened\nexec sleep 600\n")
    browser.chmod(0o755)
    port = free_port()
    with Dashboard([sys.executable, "app.py", "--port", port], port, BROWSER=str(browser)) as server:
        wait_until((tmp_path / "opened").exists)
        table = get(f"{server.url}export/bands.csv?points=2", **{"X-Forwarded-Proto": "https"})
        assert f"# link: https://127.0.0.1:{port}/?".encode() in table


def test_plain_gunicorn_gets_threads_and_loads_before_its_timeout_runs():
    command = [sys.executable, "-m", "gunicorn", "--print-config", "app:server"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    settings = dict(re.findall(r"^(\w+) += (.*)$", printed, re.MULTILINE))
    assert (settings["worker_class"], settings["preload_app"]) == ("gthread", "True")
    assert int(settings["threads"]) > 8


def test_warming_up_reaches_every_kernel():
    warm_up()
    assert uncompiled_kernels() == []


@pytest.fixture
def make_environment(need, tmp_path):
    """Runs make's rule for .venv with a given Python, and nothing to install."""
    need("make")
    for name in ("Makefile", "check_python.py"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "requirements.txt").touch()
    environment = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    return lambda python: subprocess.run(
        ["make", ".venv/.run", f"PYTHON={python}"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )


def test_an_old_python_gets_a_sentence_and_spoils_no_later_run(make_environment, tmp_path):
    old = tmp_path / "old"
    pretend = "import runpy, sys; sys.version_info = 3, 9; runpy.run_path(sys.argv[1], run_name='__main__')"
    old.write_text(f'#!/bin/sh\nexec {sys.executable} -c "{pretend}" "$@"\n')
    old.chmod(0o755)
    assert "needs Python 3.11 to 3.14, and this is 3.9" in make_environment(old).stderr
    assert not (tmp_path / ".venv").exists()

    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    (tmp_path / ".venv" / "bin" / "python").symlink_to(old)
    assert make_environment(sys.executable).returncode == 0
    assert subprocess.run([tmp_path / ".venv" / "bin" / "python", "check_python.py"], cwd=tmp_path).returncode == 0
