"""Results go through Flask-Caching: bounded memory by default, or a Redis that replicas share.

A cache can only make an answer quicker. Whatever is wrong with it or with an entry, the result is computed again.
"""

import hashlib
import json
import logging
import math
import time
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
from flask import Flask
from flask_caching import Cache

import floquet_core as fc

from ..plots.panels import Data, Job

MOST_ENTRIES = 64
LARGEST_ENTRY = 1_500_000  # bytes; Flask-Caching counts entries only, so this is what bounds memory
PATIENCE = 0.15  # seconds to wait for Redis, the name lookup included
PAUSE = 3.0  # seconds to leave Redis alone after it has failed

log = logging.getLogger("floquet.cache")


def _code_version() -> str:
    """Changes with the code that computes results, so that replicas of different versions can share a Redis."""
    folders = Path(fc.__file__).parent, Path(__file__).parents[1]
    files = [file for folder in folders for file in folder.rglob("*.py")]
    return hashlib.sha256(b"".join(sorted(file.read_bytes() for file in files))).hexdigest()[:12]


CODE_VERSION = _code_version()


def cache_key(job: Job) -> str:
    return f"{CODE_VERSION}:{hashlib.sha256(repr(job).encode()).hexdigest()[:32]}"


class ResultCache:
    def __init__(self, server: Flask, url: str = "") -> None:
        config: dict[str, Any] = {"CACHE_TYPE": "SimpleCache", "CACHE_THRESHOLD": MOST_ENTRIES}
        if url:
            timeouts = {"socket_timeout": PATIENCE, "socket_connect_timeout": PATIENCE}
            config = {"CACHE_TYPE": "RedisCache", "CACHE_REDIS_URL": url, "CACHE_OPTIONS": timeouts}
        config |= {"CACHE_DEFAULT_TIMEOUT": 7 * 86400, "CACHE_KEY_PREFIX": "floquet:"}
        with server.app_context():
            self._backend = Cache(server, config=config).cache
        self._remote = ThreadPoolExecutor(4, "cache") if url else None  # its threads start on first use, after a fork
        self._memory = Lock()
        self._paused_until = 0.0

    def result(self, job: Job) -> Data:
        key = cache_key(job)
        data = _unpack(key, self._ask(self._backend.get, key))
        if data is None:
            data = job()
            if sum(array.nbytes for array in data.values()) <= LARGEST_ENTRY:
                self._ask(self._backend.set, key, _pack(key, data))
        return data

    def _ask(self, method: Callable[..., Any], *arguments: Any) -> Any:
        if self._remote is None:
            with self._memory:
                return method(*arguments)
        if time.monotonic() < self._paused_until:
            return None
        from redis import RedisError

        call = self._remote.submit(method, *arguments)
        try:
            return call.result(PATIENCE)
        except (RedisError, OSError) as error:  # a timeout is an OSError too
            call.cancel()
            self._paused_until = time.monotonic() + PAUSE
            log.warning("Redis does not answer (%s); computing without it for %g s", type(error).__name__, PAUSE)
        except Exception as error:  # unpickling a damaged entry can raise anything
            log.warning("A cache entry is damaged (%s); computing it again", type(error).__name__)
        return None


def _checksum(key: str, body: bytes) -> bytes:
    return zlib.crc32(body, zlib.crc32(key.encode())).to_bytes(4, "big")


def _pack(key: str, data: Data) -> bytes:
    """A line that describes the arrays, then their bytes. np.save would take longer than many a result."""
    header = json.dumps([(name, array.dtype.str, array.shape) for name, array in data.items()])
    body = b"".join([header.encode(), b"\n", *(array.tobytes() for array in data.values())])
    return _checksum(key, body) + body


def _unpack(key: str, entry: object) -> Data | None:
    if not isinstance(entry, bytes) or entry[:4] != _checksum(key, entry[4:]):
        return None
    data, offset = {}, entry.index(b"\n", 4) + 1
    for name, kind, shape in json.loads(entry[4:offset]):
        data[name] = np.frombuffer(entry, kind, math.prod(shape), offset).reshape(shape).copy()
        offset += data[name].nbytes
    return data
