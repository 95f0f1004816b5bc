"""What a reader is given, and what it lists."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from .errors import MeasurementError


@dataclass(frozen=True)
class Source:
    """An open file at its first byte, its path if it has one, and what the caller asked for."""

    file: BinaryIO
    size: int
    path: Path | None = None
    run: int | None = None
    axes: Sequence[str] | None = None
    decimal: str | None = None

    def head(self, count: int) -> bytes:
        self.file.seek(0)
        start = self.file.read(count)
        self.file.seek(0)
        return start


@dataclass(frozen=True)
class Run:
    """An entry of `list_runs`. `id` is what `read_measurement` takes as `run`; `started` is in ISO form, UTC."""

    id: int
    name: str = ""
    experiment: str = ""
    sample: str = ""
    started: str = ""
    signals: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()


def chosen_run(run: int | None, ids: Sequence[int], advice: str = "") -> int:
    """The one asked for, or the last."""
    if not ids:
        raise MeasurementError(f"the file holds no runs. {advice}".strip())
    if run is not None and run not in ids:
        held = f"run {ids[0]}" if len(ids) == 1 else f"runs {ids[0]} to {ids[-1]}"
        raise MeasurementError(f"there is no run {run}: the file holds {held}. {advice}".strip())
    return ids[-1] if run is None else run
