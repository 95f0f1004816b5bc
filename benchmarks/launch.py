"""From the command to the first map, in a Chromium that is open but has cached nothing."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from tests.servers import DIRECT, ROOT, wait_until, waitress
from tests.visitor import Visitor, launch_chromium

from .measure import Row, seconds
from .release import RELEASE, released_checkout
from .server import open_view


def _compiling(url: str) -> bool:
    with DIRECT.open(f"{url}healthz") as response:
        return "X-Compiling" in response.headers


def _launch(browser: Browser, kernels: str, finish: bool = False, code: Path = ROOT) -> list[float]:
    """Seconds to the first map. To `finish` adds those of a change during and after the compiling, and of that."""
    visitor, start = Visitor(browser), time.perf_counter()
    with waitress(code, NUMBA_CACHE_DIR=kernels, PYTHONPATH="", PYTHONDONTWRITEBYTECODE="") as server:
        visitor.page.goto(server.url)
        visitor.page.wait_for_selector("#plot-map .main-svg")
        times = [time.perf_counter() - start]

        def change(offset: float) -> float:
            return statistics.median(
                seconds(lambda i=i: open_view(server.url, f"mu1={offset + i / 50}")) for i in range(21)
            )

        visitor.page.close()
        if finish:
            during = change(0.1)
            wait_until(lambda: time.sleep(0.3) or not _compiling(server.url), 600)
            times += [time.perf_counter() - start, during, change(-0.5)]
    return times


def rows() -> Iterator[Row]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder, released_checkout() as release:
        browser, kept = launch_chromium(playwright), f"{folder}/kept"
        _launch(browser, kept, code=release)
        first, compiled, during, after = _launch(browser, kept, finish=True)
        first = statistics.median([first, *(_launch(browser, f"{folder}/{i}")[0] for i in range(2))])
        rounds = [[_launch(browser, kept, code=code)[0] for code in (ROOT, release)] for _ in range(9)]
    later, released = map(statistics.median, zip(*rounds, strict=True))
    detail = f"{later:.2f} s against {released:.2f} s"
    yield Row(f"A later launch, against release {RELEASE}", later / released, "×", most=1, detail=detail)
    yield Row("The first launch, against a later one", first / later, "×", most=2.5, detail=f"{first:.1f} s")
    yield Row("Until every kernel is compiled", compiled, "s")
    yield Row("A change meanwhile, against one afterwards", during / after, "×", detail=f"{1e3 * during:.0f} ms")
