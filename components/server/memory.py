"""Keeps a server's memory flat. Left alone, glibc holds on to hundreds of megabytes of freed arrays."""

import ctypes
import platform
import time

from flask import Flask

TRIM_THRESHOLD, MMAP_THRESHOLD, ARENA_MAX = -1, -3, -8  # from malloc.h
TRIM_EVERY = 1.0  # seconds


def give_memory_back(server: Flask) -> None:
    if platform.libc_ver()[0] != "glibc":
        return
    libc = ctypes.CDLL(None)
    # One heap for all threads, which keeps the arrays of a plot at hand and never holds those of an export.
    for option, value in ((ARENA_MAX, 1), (TRIM_THRESHOLD, 2**25), (MMAP_THRESHOLD, 3 * 2**20)):
        libc.mallopt(option, value)
    due = 0.0

    @server.teardown_request
    def release_free_pages(_: BaseException | None) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + TRIM_EVERY
            libc.malloc_trim(0)
