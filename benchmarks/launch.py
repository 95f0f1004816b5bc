"""From the command to the first map, in a Chromium that is open but has cached nothing."""

import statistics
import tempfile
import time
from collections.abc import Iterator

from playwright.sync_api import Browser, sync_playwright

from tests.servers import DIRECT, wait_until, waitress
from tests.visitor import Visitor, launch_chromium

from .measure import Row, seconds
from .server import open_view


def _compiling(url: str) -> bool:
    with DIRECT.open(f"{url}healthz") as response:
        return "X-Compiling" in response.headers


def _launch(browser: Browser, kernels: str, finish: bool = False) -> list[float]:
    """Seconds to the first map. To `finish` adds those of a change during and after the compiling, and of that."""
    visitor, start = Visitor(browser), time.perf_counter()
    with waitress(NUMBA_CACHE_DIR=kernels) as server:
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
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = launch_chromium(playwright)
        first, compiled, during, after = _launch(browser, f"{folder}/kept", finish=True)
        firsts = [first, *(_launch(browser, f"{folder}/{i}")[0] for i in range(2))]
        first, later = map(statistics.median, (firsts, [_launch(browser, f"{folder}/kept")[0] for _ in range(3)]))
    yield Row("A later launch", later, "s", most=4.5)
    yield Row("The first launch, against a later one", first / later, "×", most=2.5, detail=f"{first:.1f} s")
    yield Row("Until every kernel is compiled", compiled, "s")
    yield Row("A change meanwhile, against one afterwards", during / after, "×", detail=f"{1e3 * during:.0f} ms")
