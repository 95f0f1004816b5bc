"""The process that reads, fits and exports, so that none of them can slow, fill or crash a server.

Each line on its input is a task. It answers with lines of {"progress", "stage"}, and then one of {"result"}, {"error"}
for the visitor, or {"failure"} for the log. It ends with its input.
"""

import json
import os
import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

MOST_MEMORY = 2 * 2**30  # bytes
KEPT_MEMORY = 450 * 2**20  # a process that has grown beyond this is not used again
REPORT_EVERY = 0.1  # seconds


def where_it_failed(error: BaseException) -> str:
    """For a log. The error's own text may quote a visitor's file."""
    frames = traceback.extract_tb(error.__traceback__)
    return f"{type(error).__name__} at {' < '.join(f'{Path(f.filename).name}:{f.lineno}' for f in frames[:-9:-1])}"


def _give_way() -> None:
    """The server comes first, for the processor and for memory."""
    if sys.platform == "win32":
        return  # its priority is set when it is started
    import resource

    os.nice(5)
    with suppress(ValueError, OSError):  # a lower limit is set already, or macOS declines
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a dump would hold the data
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def _has_grown() -> bool:
    if sys.platform == "win32":
        return False
    if sys.platform == "linux":  # where ru_maxrss starts at the peak of the server
        peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2]
        return int(peak.split()[0]) * 1024 > KEPT_MEMORY
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) > KEPT_MEMORY


def main() -> None:
    _give_way()
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # what a library prints must not pass for an answer

    import floquet_core as fc

    from ..state.entries import InputError
    from .roles import sentence
    from .tasks import TASKS

    due = 0.0

    def progress(fraction: float, stage: str) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + REPORT_EVERY
            print(json.dumps({"progress": round(float(fraction), 3), "stage": stage}), file=answers)

    for line in sys.stdin.buffer:
        name, _, arguments = line.partition(b" ")
        answer: dict[str, Any]
        try:
            answer = {"result": TASKS[name.decode()].model_validate_json(arguments).run(progress)}
        except fc.MeasurementError as error:
            answer = {"error": sentence(error), "argument": error.argument, "choices": error.choices[:12]}
        except (InputError, fc.ParameterError) as error:
            answer = {"error": sentence(error)}
        except MemoryError:
            answer = {"error": f"This needs more than {MOST_MEMORY // 2**30} GB of memory. Use a part of the data."}
        except Exception as error:
            answer = {"failure": where_it_failed(error)}
        print(json.dumps(answer | {"grown": _has_grown()}), file=answers)


if __name__ == "__main__":
    main()
