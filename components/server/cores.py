"""Gives each of gunicorn's workers a core of its own.

A worker's threads take turns at one GIL. Where workers fill all cores, a thread that holds it is often put aside for
another worker's, and its fellows wait.
"""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from floquet_core._support import start_pool


def _own_cores() -> set[int]:
    return os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()


def _bind(cores: set[int]) -> None:
    if hasattr(os, "sched_setaffinity"):
        with suppress(OSError):  # a sandbox may decline, and a container may lose a core
            os.sched_setaffinity(0, cores)


CORES = _own_cores()


def next_core(taken: Iterable[int | None], workers: int) -> int | None:
    """The least used core, if `workers` share all cores evenly. Otherwise the system places them better."""
    if len(CORES) < 2 or workers % len(CORES):
        return None
    return min(sorted(CORES), key=Counter(taken).__getitem__)


def settle(core: int | None) -> None:
    """Keep this thread on `core`, with all that it starts. The kernels' pool starts first, and so stays free."""
    if core is not None:
        start_pool()
        _bind({core})


@contextmanager
def anywhere() -> Iterator[None]:
    """Threads and processes that start in here may use every core, as long work should."""
    home = _own_cores()
    _bind(CORES)
    try:
        yield
    finally:
        _bind(home)
