"""What `worker.py` can be asked to do. A task that makes a file writes it to `target`."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..state.entries import InputError
from . import fitting
from .archive import write_archive
from .device import Values, shown_values, survey
from .opening import open_run
from .overlay import FINE, overlay
from .record import Analysis, Export, Record, Source

Progress = Callable[[float, str], None]


class Opening(Record):
    path: Path
    source: Source
    target: Path

    def run(self, progress: Progress) -> Any:
        tempfile.tempdir = str(self.target.parent)  # what a stopped reader leaves behind then expires too
        return open_run(self.path, self.source, self.target)


class Fitting(Record):
    store: Path
    analysis: Analysis
    device: Values

    def run(self, progress: Progress) -> Any:
        return fitting.fit(self.store, self.analysis, self.device, progress).model_dump()


class Exporting(Record):
    store: Path
    analysis: Analysis
    device: Values
    suffix: Export
    link: str
    target: Path

    def run(self, progress: Progress) -> Any:
        report = self.analysis.fit
        if self.suffix == "nc":
            write_archive(self.target, self.store, self.analysis, self.link)
        elif self.suffix not in ("csv", "py"):
            self.target.write_bytes(self._figure())
        elif report is None:
            raise InputError("There is no fit to export yet.")
        elif self.suffix == "csv":
            self.target.write_bytes(fitting.table(report, self.link).encode())
        else:
            self.target.write_bytes(fitting.script(self.store, report, self.link).encode())

    def _figure(self) -> bytes:
        from ..drawing.print_figure import print_figure  # matplotlib is slow to import

        analysis = self.analysis
        found = survey(self.store, tuple(analysis.scans))
        values, _ = shown_values(analysis, found, self.device)
        entry = analysis.entry
        modelled = not found.problems[analysis.shown]
        x, y, layers, _ = overlay(self.store, entry, analysis.look, FINE).drawings(values if modelled else None)["data"]
        lines = [f"link: {self.link}", *(f"{name}: {values[name]}" for name in found.parameters if modelled)]
        report = analysis.fit if analysis.showing == "fit" else None
        title = entry.title + (", model as fitted" if report else ", model set by hand") * modelled
        note = [fitting.stated(name, values[name]) for name in found.parameters if modelled and values[name]]
        return print_figure(x, y, layers, self.suffix, title, "\n".join(lines), note=note)


TASKS: dict[str, type[Opening | Fitting | Exporting]] = {task.__name__: task for task in (Opening, Fitting, Exporting)}
