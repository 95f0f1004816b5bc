"""What a server process does once, before its first visitor."""

import logging
import traceback

from numba.core import event

import floquet_core as fc

log = logging.getLogger("floquet")


class SingleLine(logging.Formatter):
    """One line for each event: an exception is its type, its message and where it was raised."""

    def format(self, record: logging.LogRecord) -> str:
        line = f"{self.formatTime(record)} {record.levelname} {record.name}: {record.getMessage()}"
        if record.exc_info and record.exc_info[1]:
            frames = traceback.extract_tb(record.exc_info[2])[-3:]
            line += f" | {record.exc_info[1]!r} | " + " > ".join(f"{frame.filename}:{frame.lineno}" for frame in frames)
        return " ".join(line.split())


def log_in_single_lines() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(SingleLine())
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    log.setLevel(logging.INFO)


class _SayCompiling(event.Listener):
    said = False

    def on_start(self, _: object) -> None:
        if not self.said:
            print("Compiling the Floquet kernels for this machine. This takes up to a minute, once.", flush=True)
        self.said = True

    def on_end(self, _: object) -> None:
        pass


def warm_up() -> None:
    """Compile every kernel, or load it from disk."""
    dots = fc.DoubleDot()
    with event.install_listener("numba:compile", _SayCompiling()):
        fc.gaps(dots)
        fc.polarization(dots, "zero")
        fc.probe(dots, [0.0])
        fc.conductance(dots, [0.0])
        fc.gaps(fc.Chain(dots, 3))
        fc.bulk_gaps(dots, 1e-2)
