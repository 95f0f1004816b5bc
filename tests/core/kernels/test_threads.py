import math
import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import floquet_core as fc
from floquet_core.kernels import threads

from ...servers import ROOT


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000\n"}, 1.5),
        ({"cpu.max": "max 100000\n"}, math.inf),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 0.5),
        ({"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, math.inf),
        ({}, math.inf),
    ],
)
def test_the_containers_cpu_limit_is_read(tmp_path, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert threads.cpu_quota(tmp_path) == cores


def test_a_limit_of_half_a_core_leaves_one_thread(monkeypatch):
    monkeypatch.setattr(threads, "cpu_quota", lambda: 0.5)
    assert threads.available_cores.__wrapped__() == 1


def test_nested_work_covers_every_item_once_and_stays_on_its_thread():
    visits, strayed = np.zeros((7, 1000), int), []

    def outer(rows):
        owner = threading.get_ident()

        def inner(columns):
            visits[rows, columns] += 1
            strayed.append(threading.get_ident() != owner)

        threads.run(inner, 1000, seconds=1)

    threads.run(outer, 7, seconds=1)
    assert (visits == 1).all()
    assert not any(strayed)


@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "NUMBA_NUM_THREADS"])
@pytest.mark.parametrize(("value", "allowed"), [("1", 1), ("3,1", 3), ("64", 8), ("0", 8), ("many", 8)])
def test_a_clusters_limit_on_threads_is_kept(monkeypatch, name, value, allowed):
    monkeypatch.setattr(threads, "available_cores", lambda: 8)
    monkeypatch.setattr(os, "environ", {name: value})
    assert threads.allowed_threads() == allowed
    used = set()
    threads.run(lambda part: time.sleep(1e-3) or used.add(threading.get_ident()), 20, seconds=1)
    assert len(used) <= allowed


def test_a_thread_may_outlive_the_main_one():
    script = """
import threading, numpy as np, floquet_core as fc
dots = fc.DoubleDot(omega=np.linspace(1, 6, 200_000))
def late():
    threading.main_thread().join()
    print(fc.gaps(dots).zero.sum())
threading.Thread(target=late).start()
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stderr == ""
    assert float(done.stdout) == fc.gaps(fc.DoubleDot(omega=np.linspace(1, 6, 200_000))).zero.sum()
