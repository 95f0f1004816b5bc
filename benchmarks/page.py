"""The page in Chromium, without a GPU, on the same cores as its server."""

import statistics
import time
from collections.abc import Iterator

import psutil
from playwright.sync_api import sync_playwright

from components.views import VIEWS
from tests.servers import waitress
from tests.visitor import Visitor, launch_chromium

from . import drag_rate
from .measure import Row, seconds

LEAST = {"explore": 4.5}
COUNT_FRAMES = """() => {
    window.frames_ = 0;
    const isFrame = ({ name }) => name.endsWith("api/frame");
    const count = (list) => (frames_ += list.getEntries().filter(isFrame).length);
    new PerformanceObserver(count).observe({ type: "resource" });
}"""


def _frame_rate(visitor: Visitor, playing: bool) -> float:
    visitor.page.evaluate("frames_ = 0")
    move = visitor.page.click("#play-theta") if playing else visitor.grab("theta")
    start = time.perf_counter()
    while (elapsed := time.perf_counter() - start) < 3:
        visitor.page.wait_for_timeout(100) if playing else move(0.1 + elapsed / 4)
    frames = visitor.page.evaluate("frames_")
    visitor.click("#play-theta") if playing else visitor.let_go()
    return frames / elapsed


def _settling(visitor: Visitor, to: float) -> float:
    visitor.grab("theta")(to, steps=10)
    return seconds(visitor.let_go)


def _memory(visitor: Visitor, process_id: int) -> Iterator[Row]:
    tools = visitor.page.context.new_cdp_session(visitor.page)
    tools.send("Performance.enable")

    def after_moves(count: int, offset: float) -> tuple[float, float, float]:
        for drag in range(count // 10):
            visitor.grab("theta")((offset + 0.618 * drag) % 1, steps=10)
            visitor.let_go()
        tools.send("HeapProfiler.collectGarbage")
        metrics = {metric["name"]: metric["value"] for metric in tools.send("Performance.getMetrics")["metrics"]}
        heap = tools.send("Runtime.getHeapUsage")
        script = (heap["usedSize"] + heap["backingStorageSize"]) / 1e6
        return script, metrics["Nodes"], psutil.Process(process_id).memory_info().rss / 1e6

    before, after = after_moves(400, 0), after_moves(1000, 0.3)  # the first moves fill the cache
    for name, old, new in zip(
        ("the tab's heap (MB)", "the tab's nodes", "the server (MB)"), before, after, strict=True
    ):
        yield Row(f"A thousand moves: {name}", new / old, "×", most=1.1, detail=f"{old:.0f} to {new:.0f}")


def rows() -> Iterator[Row]:
    with waitress() as server:
        rates = drag_rate.compare(server.url)
        plain = rates.pop("plain")
        for name, rate in rates.items():
            what, detail = f"Drag in {VIEWS[name].title}", f"{rate:.1f} pictures/s against {plain:.1f}"
            yield Row(f"{what}, against a plain page", rate / plain, "×", LEAST.get(name, 3), detail=detail)
        with sync_playwright() as playwright:
            browser = launch_chromium(playwright)
            visitor = Visitor(browser).open(server.url)
            visitor.page.evaluate(COUNT_FRAMES)
            drag, play = _frame_rate(visitor, playing=False), _frame_rate(visitor, playing=True)
            yield Row("Play, against a drag", play / drag, "×", detail=f"{play:.0f} frames/s against {drag:.0f}")
            times = [_settling(visitor, 0.05 + 0.1 * i) for i in range(9)]
            yield Row(
                "From letting go to full plots",
                statistics.median(times),
                "s",
                most=0.5,
                detail=f"slowest {max(times):.2f} s",
            )
            yield from _memory(visitor, server.process.pid)
            assert not visitor.problems, visitor.problems
