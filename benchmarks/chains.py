"""The Chain view against that of the release, which comes from the repository's history."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import floquet_core as fc
from tests.servers import ROOT, waitress

from .measure import Row, best_times, peak_of_process, seconds
from .release import RELEASE, released_checkout
from .server import open_view


def _longest_chain(folder: Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of all panels at 200 dots, on a server that has compiled their kernels."""
    with waitress(folder, PYTHONPATH="") as server:
        open_view(server.url, "view=chain&sites=25")
        times = [seconds(partial(open_view, server.url, f"view=chain&sites=200&theta={i / 100}")) for i in range(2)]
        return min(times), peak_of_process(server.process.pid)


def _bisection(sites: int, points: int) -> Iterator[Row]:
    plane = fc.DoubleDot(omega=np.linspace(0.8, 6, points), mu1=np.linspace(-5, 5, points)[:, None])
    whole, banded = (partial(fc.gaps, fc.Chain(plane, sites), tolerance) for tolerance in (None, 1e-6))
    yield Row(f"Error of bisection, {sites} dots", abs(np.subtract(whole(), banded())).max(), most=1e-6)
    slow, fast = best_times(whole, banded, rounds=2)
    detail = f"{1e6 * fast / points**2:,.0f} µs a point"
    yield Row(f"Bisection against the whole spectrum, {sites} dots", slow / fast, "×", detail=detail)


def rows() -> Iterator[Row]:
    yield from _bisection(10, 40)
    yield from _bisection(200, 4)
    now, megabytes = _longest_chain(ROOT)
    yield Row("Peak memory, Chain with 200 dots", megabytes, "MB", most=500)
    with released_checkout() as folder:
        before, _ = _longest_chain(folder)
    detail = f"{now:.1f} s against {before:.1f} s"
    yield Row(f"Chain with 200 dots, against release {RELEASE}", before / now, "×", 3, detail=detail)
