"""Sharing the processor between visitors.

The core announces the cost of each stage before it starts. Quick work runs at once; slow work takes one
of a few slots, reports progress and stops when its visitor moves on; anything beyond a limit is refused.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from floquet_core._support import watched_by

from .cores import anywhere

# Estimated seconds of one core.
FRAME_SECONDS = 0.12
QUICK_SECONDS = 0.6
ACTION_SECONDS = 3.0
MOST_SECONDS = 30.0

SERVER_THREADS = 48  # more than all slots together, so that there is always one to say "busy"
LONGEST_QUEUE = 27  # plots
CROWD_LINGERS = 2.0  # seconds
REPORT_EVERY = 0.15

Result = TypeVar("Result")


class BusyError(Exception):
    """Every slot of this kind is taken."""


class OverBudgetError(Exception):
    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.seconds = seconds


class AbandonedError(Exception):
    """Nobody waits for this result any more."""


@dataclass
class Budget:
    """A watcher of the core that stops it before a stage that would pass `seconds` in all."""

    seconds: float
    spent: float = 0.0
    done: float = 0.0
    stage: tuple[float, float] = (0.0, 0.0)
    abandoned: bool = False

    def expect(self, seconds: float) -> None:
        self.stage = self.spent, seconds
        self.spent += seconds
        if self.spent > self.seconds:
            raise OverBudgetError(self.spent)
        self.advance(0.0)

    def advance(self, fraction: float) -> None:
        if self.abandoned:
            raise AbandonedError
        before, length = self.stage
        self.done = before + fraction * length

    def run(self, work: Callable[[], Result]) -> Result:
        with watched_by(self):
            return work()


class Slots:
    def __init__(self, count: int, patience: float) -> None:
        self._free, self._patience = threading.BoundedSemaphore(count), patience
        self.waiting, self._counting = 0, threading.Lock()

    def take(self) -> None:
        with self._counting:
            self.waiting += 1
        taken = self._free.acquire(timeout=self._patience)
        with self._counting:
            self.waiting -= 1
        if not taken:
            raise BusyError

    def release(self) -> None:
        self._free.release()

    @contextmanager
    def one(self) -> Iterator[None]:
        self.take()
        try:
            yield
        finally:
            self.release()


class Workload:
    """The slots of one server process."""

    def __init__(self) -> None:
        self.sliders, self.quick = Slots(8, 0.4), Slots(3, 2.0)
        self.slow, self.exports = Slots(2, 0.05), Slots(2, 0.7)
        self._crowded_until = 0.0

    def is_crowded(self) -> bool:
        """Whether plots have lately had to wait for their turn."""
        if self.quick.waiting:
            self._crowded_until = time.monotonic() + CROWD_LINGERS
        return time.monotonic() < self._crowded_until

    def is_full(self) -> bool:
        """A new change is then refused: that is cheap at its start, and wasteful once half of it is drawn."""
        return self.quick.waiting >= LONGEST_QUEUE


class SlowJob:
    """Work on a thread of its own, in a slot that it gives back when it ends."""

    def __init__(self, slots: Slots, work: Callable[[], Result], expected: float) -> None:
        slots.take()
        self._budget, self._expected = Budget(MOST_SECONDS), expected
        self.outcome: Future[object] = Future()

        def run() -> None:
            try:
                self.outcome.set_result(self._budget.run(work))
            except Exception as error:
                self.outcome.set_exception(error)
            finally:
                slots.release()

        with anywhere():
            threading.Thread(target=run, daemon=True).start()

    def progress(self) -> Iterator[float]:
        """The fraction done, at intervals, until `outcome` is there."""
        while not self.outcome.done():
            yield self._budget.done / max(self._expected, self._budget.spent)
            wait([self.outcome], REPORT_EVERY)

    def abandon(self) -> None:
        self._budget.abandoned = True
