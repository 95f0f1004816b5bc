"""Which cores gunicorn's workers, and their long work, may use."""

import os
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from components.server import cores
from components.server.data.processes import Process
from components.server.workload import Slots, SlowJob

from ..servers import get, gunicorn, wait_until

pytestmark = pytest.mark.skipif(not cores.CORES, reason="NOT TESTED: this system cannot bind a thread to a core")


@pytest.mark.parametrize(
    ("taken", "workers", "core"),
    [([], 3, 2), ([2, 7], 3, 5), ([2, 5, 7, 2], 6, 5), ([], 2, None), ([None] * 3, 4, None)],
)
def test_workers_are_bound_only_if_they_fill_the_cores_evenly(monkeypatch, taken, workers, core):
    monkeypatch.setattr(cores, "CORES", {2, 5, 7})
    assert cores.next_core(taken, workers) == core


def test_each_worker_has_a_core_and_its_successor_inherits_it():
    two = sorted(cores.CORES)[:2]
    server = gunicorn(FLOQUET_WORKERS=str(len(two)))
    server.command = ["taskset", "-c", ",".join(map(str, two)), *server.command]
    with server:
        workers = psutil.Process(server.process.pid).children

        def homes():
            return sorted(worker.cpu_affinity() for worker in workers()) == [[core] for core in two]

        wait_until(homes)
        first = min(workers(), key=lambda worker: worker.cpu_affinity())
        first.kill()
        wait_until(lambda: not first.is_running() and homes())
        assert get(f"{server.url}api/panel/map")
        for worker in workers():  # the kernels' pool
            assert set(two) in [os.sched_getaffinity(thread.id) for thread in worker.threads()]


def test_long_work_of_a_bound_worker_has_every_core():
    def work():
        cores.settle(min(cores.CORES))
        job, process = SlowJob(Slots(1, 0), lambda: os.sched_getaffinity(0), 1), Process()
        try:
            return job.outcome.result(), os.sched_getaffinity(process._process.pid), os.sched_getaffinity(0)
        finally:
            process.end()

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(work).result() == (cores.CORES, cores.CORES, {min(cores.CORES)})
