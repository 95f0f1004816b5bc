import math
import threading

import numpy as np
import pytest

from floquet_core.kernels import threads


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
