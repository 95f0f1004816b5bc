"""Timing, peak memory, and a row of the report."""

import math
import re
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Row:
    what: str
    value: float
    unit: str = ""
    least: float = -math.inf
    most: float = math.inf
    detail: str = ""

    @property
    def met(self) -> bool:
        return self.least <= self.value <= self.most

    def __str__(self) -> str:
        def text(value: float) -> str:
            return f"{float(f'{value:.3g}'):,g}{'' if self.unit in ('', '×', '%') else ' '}{self.unit}"

        bounds = [
            f"{sign} {text(bound)}" for sign, bound in (("≥", self.least), ("≤", self.most)) if math.isfinite(bound)
        ]
        measured = text(self.value) + (f" ({self.detail})" if self.detail else "")
        return f"| {self.what} | {measured} | {' '.join(bounds)}{'' if self.met else ' **missed**'} |"


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_times(*works: Callable[[], object], rounds: int = 5, each: float = 0.3) -> list[float]:
    """The shortest time of each. They take turns, for `each` seconds or one call, so that all meet the same noise."""
    best = [math.inf] * len(works)
    for _ in range(rounds):
        for i, work in enumerate(works):
            end = time.perf_counter() + each
            while time.perf_counter() < end:
                best[i] = min(best[i], seconds(work))
    return best


def _peak_megabytes(status: str) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


def peak_of_process(process_id: int) -> float:
    return _peak_megabytes(Path(f"/proc/{process_id}/status").read_text())


def peak_of_code(code: str) -> float:
    """Megabytes of a new interpreter that runs `code`, its imports included."""
    script = f"import numpy as np, floquet_core as fc; {code}; print(open('/proc/self/status').read())"
    return _peak_megabytes(subprocess.check_output([sys.executable, "-c", script], text=True))
