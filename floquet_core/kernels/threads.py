"""One thread pool for all kernels. numba's own is not safe under a threaded server."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from threading import Barrier
from typing import Protocol

SMALLEST_JOB = 2e-3  # seconds; waking a thread for less is a loss
LARGEST_SHARE = 2e-2  # seconds; a watcher hears of progress about this often


class Watcher(Protocol):
    """Follows the work of one caller. Either method may raise to stop it."""

    def expect(self, seconds: float) -> None:
        """A stage is about to start, estimated at this many seconds of one core."""

    def advance(self, fraction: float) -> None:
        """This much of the stage is done."""


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_sharing: ContextVar[bool] = ContextVar("sharing", default=False)  # inside a task that already has every core


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def current_watcher() -> Watcher | None:
    """For a long call that reports as one stage, and hides the stages of the calls that it makes."""
    return _watcher.get()


class Stage:
    """Many calls that a watcher sees as one stage. It can still stop each of them."""

    def __init__(self, seconds: float) -> None:
        self._watcher, self._done = _watcher.get(), 0.0
        if self._watcher is not None:
            self._watcher.expect(seconds)

    def reach(self, fraction: float) -> None:
        self._done = fraction
        self.advance(0.0)

    def advance(self, fraction: float) -> None:
        if self._watcher is not None:
            self._watcher.advance(self._done)

    def expect(self, seconds: float) -> None:
        self.advance(0.0)


def cpu_quota(cgroup: Path = Path("/sys/fs/cgroup")) -> float:
    """The container's CPU limit in cores, from cgroup v2 or v1; infinite without one."""
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((cgroup / name).read_text() for name in files).split())
        except (OSError, ValueError):  # no such file, or the quota is "max"
            continue
        if quota > 0:
            return quota / period
    return math.inf


@cache
def available_cores() -> int:
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(visible, cpu_quota()))


def allowed_threads() -> int:
    """One for each core, or fewer where a cluster or Dask says so in OMP_NUM_THREADS or NUMBA_NUM_THREADS."""
    limits = (os.environ.get(name, "").split(",")[0].strip() for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"))
    return min([available_cores(), *(int(limit) for limit in limits if limit.isdecimal() and int(limit))])


def _pool_size() -> int:
    """The caller takes the last core."""
    return max(1, available_cores() - 1)


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """Keyed by process, because threads do not survive a fork."""
    return ThreadPoolExecutor(_pool_size(), thread_name_prefix=f"floquet-{process_id}")


def start_pool() -> None:
    """Start all its threads now, so that they do not take after a caller who is later bound to one core."""
    together = Barrier(_pool_size())
    wait([_pool(os.getpid()).submit(together.wait) for _ in range(together.parties)])


def run(task: Callable[[slice], None], count: int, seconds: float, least: int = 1, most: int = 32768) -> None:
    """Call `task` on slices of `least` to `most` items that cover range(count), on all cores.

    `seconds` estimates the whole on one core. The caller takes slices too, so it never waits
    for a pool that is busy with somebody else's work.
    """
    watcher = _watcher.get()
    if watcher:
        watcher.expect(seconds)
    if not count:
        return
    cores = 1 if _sharing.get() or seconds <= SMALLEST_JOB else allowed_threads()
    shares = max(2 * cores if cores > 1 else 1, seconds / LARGEST_SHARE, count / most)
    size = max(least, math.ceil(count / math.ceil(shares)))
    waiting = deque(slice(start, min(start + size, count)) for start in range(0, count, size))
    workers = min(cores, len(waiting))

    def work(reports_to: Watcher | None = None) -> None:
        token = _sharing.set(workers > 1 or _sharing.get())
        try:
            while part := _take(waiting):
                task(part)
                if reports_to:
                    reports_to.advance(part.stop / count)
        finally:
            waiting.clear()
            _sharing.reset(token)

    helpers = []
    with suppress(RuntimeError):  # once the main thread has ended, pools take no work, and the caller does it all
        for _ in range(workers - 1):
            helpers.append(_pool(os.getpid()).submit(work))
    try:
        with watched_by(None):  # what a task runs in turn is part of this stage
            work(watcher)
    finally:
        for helper in helpers:
            if not helper.cancel():
                helper.result()


def _take(waiting: deque[slice]) -> slice | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None
