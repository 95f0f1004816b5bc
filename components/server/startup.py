"""What a server process does once, before its first visitor."""

import gc
import logging
import mmap
import os
import signal
import subprocess
import sys
import threading
import traceback
from pathlib import Path

import floquet_core as fc
from floquet_core._support import uncompiled_kernels

log = logging.getLogger("floquet")
_compiling = mmap.mmap(-1, 1)  # a flag that forked workers share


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


def compiling() -> bool:
    """Whether kernels are still being compiled, so that a view may have to wait."""
    return bool(_compiling[0])


def prepare_kernels() -> None:
    """Make the map's kernels ready. If the others are not on disk, a second process compiles them meanwhile.

    Compiling holds the GIL, so a thread would slow the sliders. A view that comes too early compiles its own.
    """
    if uncompiled_kernels():
        print("Compiling the Floquet kernels for this machine, once. Some views may wait up to a minute.", flush=True)
        _compile_elsewhere()
    dots = fc.DoubleDot()
    fc.gaps(dots)
    fc.separation(dots, "zero")


def warm_up() -> None:
    """Compile every kernel, or load it from disk, in the order in which a visitor meets them."""
    dots = fc.DoubleDot()
    fc.separation(dots, "zero")
    fc.probe_curves(dots, (-1, 1))
    fc.gaps(dots)
    fc.floquet_states(dots)
    fc.steady_state(dots)
    fc.polarization(dots, "zero")
    fc.conductance_curve(dots, (-1, 1), 0.02, 0.02)
    fc.conductance(dots.replace(amplitude=0), [0.0], 0.02, 0.02)
    fc.conductance(dots, [0.0], 0.02, 0.01)
    fc.gaps(fc.Chain(dots, 3))
    fc.gaps(fc.Chain(dots, 3), 1e-2)
    fc.bulk_gaps(dots, 1e-2)
    fc.evolve(dots, fc.Pulse([0, 1]), [1.0])
    fc.evolve(dots, fc.Pulse([0, 1], energy=0), [1.0])


def _compile_elsewhere() -> None:
    child = subprocess.Popen([sys.executable, "-m", __name__], stdin=subprocess.PIPE, cwd=Path(__file__).parents[2])
    _compiling[0] = True

    def wait() -> None:
        child.wait()
        _compiling[0] = False
        assert child.stdin
        child.stdin.close()

    threading.Thread(target=wait, daemon=True).start()


def _end_with_the_server() -> None:
    os.read(0, 1)  # returns when the other end of the pipe closes
    os._exit(0)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the whole process group
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    gc.disable()
    if hasattr(os, "nice"):
        os.nice(19)
    warm_up()
