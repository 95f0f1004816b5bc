"""The few processes of analysis/worker.py that one server process may have. A task is stopped by ending its process."""

import json
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Generator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from ...analysis import worker
from ...analysis.record import Record
from ..cores import anywhere
from ..workload import BusyError

MOST_TASKS, MOST_FITS = 3, 2  # so that fits never keep a file from opening
IDLE_SECONDS = 60
MOST_SECONDS = {"Opening": 180, "Fitting": 900, "Exporting": 300}
HEARTBEAT = 0.25  # seconds; only a write tells the server that the page has hung up
FAILED = "The server could not do this with these data. Nothing is lost."

log = logging.getLogger("floquet.data")


class Process:
    def __init__(self) -> None:
        settings = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
        with anywhere():
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", worker.__name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,  # a library's warning may quote the data
                env=os.environ | settings,
                creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
            )
        self.answers: SimpleQueue[dict[str, Any] | None] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._process.stdout
        with suppress(OSError, ValueError), self._process:
            for line in self._process.stdout:
                self.answers.put(json.loads(line))
        self.answers.put(None)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, task: Record) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # it has died, which `answers` will say
            self._process.stdin.write(f"{type(task).__name__} {task.model_dump_json()}\n".encode())
            self._process.stdin.flush()

    def end(self) -> None:
        self._process.kill()
        self._process.wait()


class Processes:
    def __init__(self) -> None:
        self._lock, self._preparing = threading.Lock(), threading.Lock()
        self._running: list[str] = []
        self._idle: tuple[Process, threading.Timer] | None = None

    def run(self, task: Record) -> Generator[dict[str, Any], None, None]:
        """Progress, and then {"result"} or {"error"}. The first step raises BusyError if there is no turn."""
        kind = type(task).__name__
        with self._lock:
            if len(self._running) >= MOST_TASKS or [*self._running, kind].count("Fitting") > MOST_FITS:
                raise BusyError
            self._running.append(kind)
        process, reusable = None, False
        try:
            process = self._swap_idle(None) or Process()
            process.ask(task)
            answer = yield from self._watch(process, MOST_SECONDS[kind])
            reusable = not answer.pop("grown", True)
        finally:
            if spare := (self._swap_idle(process) if reusable else process):
                spare.end()
            with self._lock:
                self._running.remove(kind)
        if "failure" in answer:
            log.error("%s failed: %s", kind, answer["failure"])
            answer = {"error": FAILED}
        yield answer

    def prepare(self) -> None:
        """Start a process for the first task, since its imports take longer than most files do."""
        with self._preparing:
            if not (self._idle or self._running) and (spare := self._swap_idle(Process())):
                spare.end()

    def _watch(self, process: Process, seconds: float) -> Any:
        deadline = time.monotonic() + seconds
        line: dict[str, Any] | None = {"progress": 0, "stage": ""}
        while line and "progress" in line:
            if time.monotonic() > deadline:
                return {"error": f"This was stopped at the limit of {seconds:.0f} s. Use fewer points, or the library."}
            yield line
            with suppress(Empty):
                line = process.answers.get(timeout=HEARTBEAT)
        return line or {"error": "The process that worked on these data ended: they may be damaged, or too large."}

    def _swap_idle(self, process: Process | None) -> Process | None:
        """Let `process` wait for the next task, and return the one that was waiting."""
        with self._lock:
            before, self._idle = self._idle, None
            if process:
                timer = threading.Timer(IDLE_SECONDS, self.close)
                timer.daemon = True
                timer.start()
                self._idle = process, timer
        if before:
            before[1].cancel()
        return before[0] if before and before[0].alive else None

    def close(self) -> None:
        if process := self._swap_idle(None):
            process.end()
