"""Tells the user's function how far a fit is, and lets it stop the fit."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from ....checks import ParameterError

QUIET = 0.1  # seconds without a report, after which the solver's own steps make one


@dataclass
class Progress:
    """How many steps a stage takes is not known, so it nears its end ever slower. It is a `Watcher` of the solver."""

    report: Callable[[float, str], None] | None
    stage: str = ""
    done: float = 0.0
    end: float = 0.0
    reported: float = 0.0
    stop: ParameterError | None = None  # a descent takes this one for the solver's, so it is raised again

    def begin(self, stage: str, end: float) -> None:
        self.stage, self.done, self.end = stage, self.end, end
        self.tick()

    def tick(self) -> None:
        if self.stop:
            raise self.stop
        self.done += (self.end - self.done) / 400
        self.reported = time.monotonic()
        try:
            if self.report:
                self.report(self.done, self.stage)
        except ParameterError as error:
            self.stop = error
            raise

    def advance(self, fraction: float) -> None:
        if time.monotonic() > self.reported + QUIET:
            self.tick()

    def expect(self, seconds: float) -> None:
        self.advance(0.0)
