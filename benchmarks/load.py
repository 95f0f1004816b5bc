"""Crowds on gunicorn with Redis. The server, Redis and the visitors all share the same cores."""

import random
import statistics
import time
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil

from components.server.application import build_server
from components.views import VIEWS
from tests.servers import Service, get, gunicorn, redis_server

from .crowd import Record, crowd
from .heavy_work import fit, search, upload
from .measure import Row, peak_of_process, seconds

VISITORS = 50
CHECKED = 300  # replies that are computed again afterwards and compared byte for byte


def _peak(server: Service) -> float:
    return max(peak_of_process(worker.pid) for worker in psutil.Process(server.process.pid).children())


def _beside(main: Callable[[], Record], *others: Callable[[], object]) -> tuple[Record, list[list[float]]]:
    """Repeat and time each of the `others` for as long as `main` runs."""

    def repeat(work: Callable[[], object]) -> list[float]:
        times = []
        while not running.done():
            times.append(seconds(work))
            time.sleep(0.3)
        return times

    with ThreadPoolExecutor(1 + len(others)) as pool:
        running = pool.submit(main)
        times = list(pool.map(repeat, others))
        return running.result(), times


def _steady(server: Service, lone: float) -> Iterator[Row]:
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(crowd, server.port, VISITORS, 120)
        time.sleep(60)
        halfway, record = _peak(server), running.result()
    what = f"{VISITORS} visitors for 2 minutes: 95th percentile, against one alone"
    yield Row(what, record.slow / lone, "×", most=5, detail=f"{1e3 * record.slow:.0f} ms against {1e3 * lone:.0f} ms")
    causes = " ".join(set(record.errors))
    yield Row("Errors", len(record.errors), most=0, detail=f"of {VISITORS * 120:,} changes {causes}".strip())
    yield Row("Cores that the visitors themselves use", record.own_cores)
    client = build_server().test_client()
    sample = random.Random(0).sample(record.replies, CHECKED)
    wrong = sum(zlib.crc32(client.get(path).data) != checksum for path, checksum in sample)
    yield Row("Wrong plots", wrong, most=0, detail=f"of {CHECKED} computed again")
    yield Row("Peak memory of a worker", _peak(server), "MB", most=500, detail=f"{halfway:.0f} MB halfway")


def _overload(server: Service, lone: float) -> Iterator[Row]:
    best, holds = 0.0, 0
    for visitors in range(40, 400, 10):
        record = crowd(server.port, visitors, 15)
        best = max(best, record.rate)
        if record.errors:
            break
        holds = visitors if record.slow <= 5 * lone else holds
    yield Row("The most visitors with whom that holds", holds, detail="steps of 10, 15 s each")
    visitors = 4 * max(holds, VISITORS)
    record, (health,) = _beside(lambda: crowd(server.port, visitors, 30), lambda: get(f"{server.url}healthz"))
    detail = f"{record.rate:.0f} against {best:.0f}; the visitors use {record.own_cores:.2f} cores"
    yield Row(
        f"{visitors} visitors: changes a second, against the best", 100 * record.rate / best, "%", 80, detail=detail
    )
    yield Row("Failures other than “busy”", sum("503" not in error for error in record.errors), most=0)
    yield Row("Slowest /healthz meanwhile", max(health), "s", most=2)
    yield Row("Peak memory of a worker", _peak(server), "MB", most=500)
    after = crowd(server.port, 10, 3, seed="after")
    detail = f"{len(after.errors)} errors"
    yield Row("10 visitors in the next 3 s, against one alone", after.slow / lone, "×", most=5, detail=detail)


def _mixed(server: Service) -> Iterator[Row]:
    views = [name for name, view in VIEWS.items() if view.panels]
    works = {"An upload of a million rows": upload, "A fit of the example": fit, "A search": search}
    everywhere = partial(crowd, server.port, len(views), views=views, patient=True)
    everywhere(3, seed="warm")
    alone = [min(seconds(partial(work, server.port)) for _ in range(2)) for work in works.values()]
    quiet = everywhere(10)
    record, times = _beside(lambda: everywhere(20), *(partial(work, server.port) for work in works.values()))
    what = "A visitor in each view, beside uploads, fits and searches: 95th percentile, against without them"
    yield Row(what, record.slow / quiet.slow, "×", detail=f"{record.slow:.2f} s against {quiet.slow:.2f} s")
    detail = f"of {len(views) * 20} changes {' '.join(set(record.errors))}".strip()
    yield Row("Failures other than “busy”", sum("503" not in error for error in record.errors), most=0, detail=detail)
    yield Row("Changes that are told “busy”", sum("503" in error for error in record.errors))
    for name, beside, usual in zip(works, times, alone, strict=True):
        yield Row(
            f"{name} meanwhile, against alone", statistics.median(beside) / usual, "×", detail=f"{usual:.1f} s alone"
        )
    yield Row("Peak memory of a worker", _peak(server), "MB", most=500)


def rows() -> Iterator[Row]:
    with redis_server() as cache, gunicorn(FLOQUET_CACHE_URL=cache.url) as server:
        crowd(server.port, 4, 3)  # warms every worker
        lone = crowd(server.port, 1, 40).slow
        yield from _steady(server, lone)
        yield from _overload(server, lone)
        yield from _mixed(server)
