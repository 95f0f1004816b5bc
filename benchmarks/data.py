"""The Data view's server: what a frame costs, and what the largest run does to a worker's memory."""

import io
import secrets
import time
from collections.abc import Iterator

import numpy as np
import psutil

from tests.servers import waitress

from .heavy_work import open_upload, reply_to
from .measure import Row, peak_of_process

SIDE = 2236  # five million points
FRAMES = 100
PLOTS = ["data", "data_model", "data_residual", "data_cut"]


def _opened(port: int, source: dict) -> dict:
    about = reply_to(port, "data/open", source)["about"]
    scan = {"source": source} | {key: about[key] for key in ("roles", "held", "units") if key in about}
    work = {"analysis": {"scans": [scan]}, "query": ""}
    assert list(reply_to(port, "data/draw", work)["plots"]) == PLOTS
    return work


def _frame(port: int, process: psutil.Process, work: dict) -> float:
    """Milliseconds of the server's CPU time."""
    before = sum(process.cpu_times()[:2])
    for hopping in np.linspace(10, 30, FRAMES):
        drafts = reply_to(port, "data/draw", work | {"moved": {"hopping": hopping}, "plots": PLOTS})["drafts"]
        assert list(drafts) == PLOTS
    return 1e3 * (sum(process.cpu_times()[:2]) - before) / FRAMES


def _largest(port: int) -> dict:
    file = io.BytesIO()
    signal = np.random.default_rng(0).random((SIDE, SIDE - 1))
    np.savez(file, gate_mV=np.linspace(-1, 1, SIDE), bias_uV=np.linspace(-100, 100, SIDE - 1), G=signal)
    source = open_upload(port, "map.npz", file.getvalue())
    roles, units = {"gate1": "gate_mV", "bias": "bias_uV", "G11": "G"}, {"gate_mV": "mV", "bias_uV": "uV", "G": "e2/h"}
    work = {"analysis": {"scans": [{"source": source, "roles": roles, "units": units}]}, "query": ""}
    assert list(reply_to(port, "data/draw", work)["plots"]) == PLOTS
    return work


def rows() -> Iterator[Row]:
    with waitress() as server:
        process, port = psutil.Process(server.process.pid), server.port
        example = _opened(port, {"kind": "example", "token": secrets.token_hex(16), "run": 1})
        small = _frame(port, process, example)
        start = time.perf_counter()
        largest = _largest(port)
        yield Row("Five million points, from upload to plots", time.perf_counter() - start, "s")
        large = _frame(port, process, largest)
        detail = f"{large:.0f} ms against {small:.0f}"
        yield Row("A frame over them, against one over the example", large / small, "×", most=2, detail=detail)
        yield Row("The server's peak memory", peak_of_process(process.pid), "MB", most=500)
