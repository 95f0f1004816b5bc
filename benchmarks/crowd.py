"""Visitors who each change a parameter once a second, and ask for all that the page then would."""

import gzip
import http.client
import json
import random
import time
import zlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from components.page.link import DEFAULT, changed, write_link
from components.state.parameters import FIELDS, MORE
from components.views import VIEWS

KNOBS = [key for key in FIELDS if key not in MORE]


class Change(NamedTuple):
    body: bytes
    query: str
    paths: list[str]


@dataclass
class Record:
    """A time is that of a whole change: the new state, then its panels. A "busy" answer is an error."""

    times: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    replies: list[tuple[str, int]] = field(default_factory=list)
    seconds: float = 0.0
    own_cores: float = 0.0  # what the visitors themselves used

    @property
    def slow(self) -> float:
        return float(np.quantile(self.times, 0.95))

    @property
    def rate(self) -> float:
        return len(self.times) / self.seconds


def ask(
    connection: http.client.HTTPConnection, path: str, body: bytes | None = None, headers: dict | None = None
) -> bytes:
    reused = connection.sock is not None
    try:
        connection.request("POST" if body else "GET", path, body, {"Accept-Encoding": "gzip"} | (headers or {}))
        response = connection.getresponse()
    except ConnectionError:
        if not reused:
            raise
        connection.close()  # the server closes an idle connection, and a browser then opens another
        return ask(connection, path, body, headers)
    reply = response.read()
    if response.status != 200:
        raise http.client.HTTPException(f"status {response.status}")
    return gzip.decompress(reply) if response.getheader("Content-Encoding") else reply


def _script(seed: str, view: str, count: int) -> list[Change]:
    """Made beforehand, so that it takes nothing from the server's cores."""
    chance, state, script = random.Random(seed), changed(DEFAULT, {"view": view}), []
    for _ in range(count):
        key = chance.choice(KNOBS)
        values = {key: chance.uniform(*state.span(key))}
        panels = [panel.name for panel in VIEWS[view].shown(state)]
        body = {"query": write_link(state), "action": {"do": "set", "values": values}, "signature": " ".join(panels)}
        state = changed(state, values)
        query = write_link(state)
        script.append(Change(json.dumps(body).encode(), query, [f"/api/panel/{name}?{query}" for name in panels]))
    return script


def _ask_at_once(pool: ThreadPoolExecutor, connections: list, paths: list[str]) -> list[bytes]:
    """A failure is raised only when every connection is free again."""
    asked = [pool.submit(ask, connection, path) for connection, path in zip(connections, paths, strict=False)]
    wait(asked)
    return [one.result() for one in asked]


def _visit(port: int, script: list[Change], start: float, patient: bool, record: Record) -> None:
    count = max(1, len(script[0].paths))
    connections = [http.client.HTTPConnection("127.0.0.1", port, timeout=30) for _ in range(count)]
    with ThreadPoolExecutor(count) as pool:
        for second, change in enumerate(script):
            due = max(start + second, time.perf_counter()) if patient else start + second
            time.sleep(max(0, due - time.perf_counter()))
            try:
                if json.loads(ask(connections[0], "/api/state", change.body))["query"] != change.query:
                    record.errors.append("another's state")
                replies = _ask_at_once(pool, connections, change.paths)
            except (OSError, http.client.HTTPException) as error:
                record.errors.append(repr(error))
                if error.args != ("status 503",):  # after which a browser keeps its connections too
                    connections = [http.client.HTTPConnection("127.0.0.1", port, timeout=30) for _ in range(count)]
                continue
            record.times.append(time.perf_counter() - due)  # from when it was due, so a backlog counts
            record.replies += zip(change.paths, map(zlib.crc32, replies), strict=True)


def crowd(
    port: int, visitors: int, seconds: int, views: Sequence[str] = ("explore",), seed: str = "", patient: bool = False
) -> Record:
    """A `patient` visitor lets a change finish before the next is due, since a view may take over a second."""
    seeds = [f"{seed}{visitors} {seconds} {i}" for i in range(visitors)]
    scripts = [_script(seed, views[i % len(views)], seconds) for i, seed in enumerate(seeds)]
    record, start, used = Record(), time.perf_counter(), time.process_time()
    starts = [start + random.Random(seed).random() for seed in seeds]
    with ThreadPoolExecutor(visitors) as pool:
        list(pool.map(lambda script, start: _visit(port, script, start, patient, record), scripts, starts))
    record.seconds = max(seconds, time.perf_counter() - start)
    record.own_cores = (time.process_time() - used) / record.seconds
    return record
