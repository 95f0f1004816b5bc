"""What one visitor's requests cost a server that has cached nothing."""

import json
import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from urllib.error import HTTPError

import numpy as np

from components.page.link import read_link
from components.views import VIEWS
from tests.servers import get, redis_server, waitress

from .measure import Row, peak_of_process, seconds


def open_view(url: str, query: str) -> None:
    """Ask for every panel at once, as the page does, and again for one that is told "busy"."""

    def fetch(name: str) -> dict:
        while True:
            try:
                return json.loads(get(f"{url}api/panel/{name}?{query}").splitlines()[-1])
            except HTTPError as error:
                if error.code != 503:
                    raise

    state, _ = read_link(query)
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(fetch, [panel.name for panel in VIEWS[state["view"]].shown(state)]))
    assert not [reply for reply in replies if "error" in reply], replies


def _views() -> Iterator[Row]:
    with waitress() as server:
        for name, view in VIEWS.items():
            yield Row(f"{view.title}, all panels", seconds(partial(open_view, server.url, f"view={name}")), "s", most=1)
        yield Row("Peak memory over all views", peak_of_process(server.process.pid), "MB", most=500)
    with waitress() as server:
        time = seconds(partial(open_view, server.url, "view=chain&sites=200"))
        yield Row(
            "Peak memory, Chain with 200 dots",
            peak_of_process(server.process.pid),
            "MB",
            most=500,
            detail=f"{time:.0f} s",
        )
    with waitress() as server:
        for suffix in ("csv", "nc", "pdf", "svg", "png", "py"):
            get(f"{server.url}export/map.{suffix}?points=1000")
        yield Row("Peak memory, 1000 × 1000 map in every format", peak_of_process(server.process.pid), "MB", most=500)


def _refusal(url: str) -> None:
    with suppress(HTTPError):
        get(f"{url}export/map.csv?points=1000&omega=0.001&omega_range=0.001..0.002")
        raise AssertionError("it was not refused")


def _trouble() -> Iterator[Row]:
    with redis_server() as cache, waitress(FLOQUET_CACHE_URL=cache.url) as server, ThreadPoolExecutor(1) as other:
        thetas = iter(np.linspace(0, 6, 100))

        def slowest_change() -> float:
            return max(seconds(partial(open_view, server.url, f"theta={next(thetas)}")) for _ in range(8))

        slowest_change()
        usual = slowest_change()
        yield Row("Refusing too much work", seconds(partial(_refusal, server.url)), "s", most=1)
        chain = partial(open_view, server.url, "view=chain&sites=200")
        table = partial(get, f"{server.url}export/map.csv?points=1000")
        for name, work in (("200 dots", chain), ("largest CSV export", table)):
            heavy = other.submit(work)
            yield Row(f"Slowest change beside another's {name}", slowest_change(), "s", detail=f"{usual:.2f} s alone")
            heavy.result()
        cache.process.send_signal(signal.SIGSTOP)
        yield Row("Delay from a frozen Redis", slowest_change() - usual, "s", most=0.5)


def rows() -> Iterator[Row]:
    yield from _views()
    yield from _trouble()
