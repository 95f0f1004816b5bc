"""Visitors who each change a parameter once a second, on gunicorn with Redis. All of it shares the same cores."""

import gzip
import http.client
import json
import random
import time
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import psutil

from components.page.link import DEFAULT, changed, write_link
from components.server.application import build_server
from components.state.parameters import FIELDS, MORE
from tests.servers import gunicorn, redis_server

from .measure import Row, peak_of_process

PANELS = ("map", "bands", "probe")
KNOBS = [key for key in FIELDS if key not in MORE]
CHECKED = 300  # replies that are computed again afterwards and compared byte for byte


@dataclass
class Record:
    """A time is that of a whole change: the new state, then its three plots."""

    times: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    replies: list[tuple[str, int]] = field(default_factory=list)

    @property
    def slow(self) -> float:
        return float(np.quantile(self.times, 0.95))


def _ask(connection: http.client.HTTPConnection, path: str, body: dict | None = None) -> bytes:
    connection.request("POST" if body else "GET", path, body and json.dumps(body), {"Accept-Encoding": "gzip"})
    response = connection.getresponse()
    reply = response.read()
    if response.status != 200:
        raise http.client.HTTPException(f"status {response.status}")
    return gzip.decompress(reply) if response.getheader("Content-Encoding") else reply


def _visit(port: int, seed: str, seconds: int, record: Record) -> None:
    chance, state = random.Random(seed), DEFAULT
    connections = [http.client.HTTPConnection("127.0.0.1", port, timeout=30) for _ in PANELS]
    start = time.perf_counter() + chance.random()
    with ThreadPoolExecutor(len(PANELS)) as pool:
        for second in range(seconds):
            key = chance.choice(KNOBS)
            values = {key: chance.uniform(*state.span(key))}
            body = {
                "query": write_link(state),
                "action": {"do": "set", "values": values},
                "signature": " ".join(PANELS),
            }
            state = changed(state, values)
            paths = [f"/api/panel/{panel}?{write_link(state)}" for panel in PANELS]
            time.sleep(max(0, start + second - time.perf_counter()))
            try:
                if json.loads(_ask(connections[0], "/api/state", body))["query"] != write_link(state):
                    record.errors.append("another's state")
                replies = list(pool.map(_ask, connections, paths))
            except (OSError, http.client.HTTPException) as error:
                record.errors.append(repr(error))
                connections = [http.client.HTTPConnection("127.0.0.1", port, timeout=30) for _ in PANELS]
                continue
            record.times.append(time.perf_counter() - start - second)  # from when it was due, so a backlog counts
            record.replies += zip(paths, map(zlib.crc32, replies), strict=True)


def _crowd(port: int, visitors: int, seconds: int) -> Record:
    record = Record()
    with ThreadPoolExecutor(visitors) as pool:
        list(pool.map(lambda i: _visit(port, f"{visitors} {seconds} {i}", seconds, record), range(visitors)))
    return record


def rows() -> Iterator[Row]:
    with redis_server() as cache, gunicorn(FLOQUET_CACHE_URL=cache.url) as server:
        workers = psutil.Process(server.process.pid).children

        def peak() -> float:
            return max(peak_of_process(worker.pid) for worker in workers())

        _crowd(server.port, 4, 3)  # warms every worker
        lone = _crowd(server.port, 1, 60).slow
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(_crowd, server.port, 20, 300)
            time.sleep(150)
            halfway, record = peak(), running.result()
        detail = f"{1e3 * record.slow:.0f} ms against {1e3 * lone:.0f} ms"
        yield Row(
            "20 visitors for 5 minutes: 95th percentile, against one alone",
            record.slow / lone,
            "×",
            most=5,
            detail=detail,
        )
        yield Row(
            "Errors",
            len(record.errors),
            most=0,
            detail=f"of {20 * 300:,} changes {' '.join(set(record.errors))}".strip(),
        )
        client = build_server().test_client()
        sample = random.Random(0).sample(record.replies, CHECKED)
        wrong = sum(zlib.crc32(client.get(path).data) != checksum for path, checksum in sample)
        yield Row("Wrong plots", wrong, most=0, detail=f"of {CHECKED} computed again")
        yield Row("Peak memory of a worker", peak(), "MB", most=500, detail=f"{halfway:.0f} MB halfway")

        for visitors in range(25, 205, 5):
            record = _crowd(server.port, visitors, 30)
            if record.errors or record.slow > 5 * lone:
                detail = f"{record.slow / lone:.1f}×, {len(record.errors)} errors; steps of 5, 30 s each"
                yield Row("Visitors at which that stops holding", visitors, detail=detail)
                break
