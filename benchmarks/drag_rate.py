"""How smoothly a dashboard follows a slider, beside a plain Dash page, in one run.

From the project's root, with the dashboard running:

    python benchmarks/drag_rate.py http://127.0.0.1:8050/ [view ...]

It drags a slider for three seconds and counts the different pictures of a view's plot that Chromium
painted. The plain page draws a 200×200 map and two line plots with `go.Figure`, one request at a time.
Needs playwright, pillow, and Chromium on PATH.
"""

from __future__ import annotations

import base64
import io
import itertools
import shutil
import statistics
import sys
import threading
import time
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go
from dash import Dash, Input, Output, dcc, html
from PIL import Image
from playwright.sync_api import Browser, sync_playwright
from waitress import create_server

SECONDS = 3
ROUNDS = 3
ON_MOVE = """theta => {
    window.wanted = theta;
    if (window.busy) return dash_clientside.no_update;
    window.busy = true;
    return theta;
}"""
ON_ANSWER = """theta => {
    window.busy = theta !== window.wanted;
    if (window.busy) dash_clientside.set_props("asked", {data: window.wanted});
}"""


class Drag(NamedTuple):
    """The plot to watch, the slider to drag, and a button to press first."""

    plot: str
    slider: str = "#control-theta"
    button: str = ""


DRAGS = {
    "explore": Drag("map"),
    "maps": Drag("map_a"),
    "robustness": Drag("drift_pi"),
    "chain": Drag("chain_map"),
    "probe": Drag("charges"),
    "transport": Drag("bias_map"),
    "readout": Drag("readout_map"),
    "data": Drag("data_model", "#control-data-hopping .track", "#example"),
    "tune": Drag("gaps"),
    "pulse": Drag("pulse_charges"),
}


def plain_page() -> Dash:
    sys.path.insert(0, "")
    import floquet_core as fc

    app = Dash(__name__, include_assets_files=False)
    graphs = [dcc.Graph(id=f"plot-{name}", style={"width": 440, "height": 560}) for name in ("map", "bands", "probe")]
    slider = dcc.Slider(0, 6.28, 0.01, value=0, marks=None, id="theta", updatemode="drag")
    app.layout = html.Div(
        [
            html.Div(slider, id="control-theta", style={"width": 300}),
            html.Div(graphs, style={"display": "flex"}),
            dcc.Store(id="asked"),
            dcc.Store(id="answered"),
        ]
    )
    app.clientside_callback(ON_MOVE, Output("asked", "data"), Input("theta", "value"))
    app.clientside_callback(ON_ANSWER, Input("answered", "data"), prevent_initial_call=True)

    @app.callback([Output(g, "figure") for g in graphs], Output("answered", "data"), Input("asked", "data"))
    def draw(theta: float) -> tuple[go.Figure, go.Figure, go.Figure, float]:
        omega, amplitude, period = np.linspace(1, 6, 200), np.linspace(0, 5, 200), np.linspace(0.1, 8, 400)
        gaps = fc.gaps(fc.DoubleDot(theta=theta, omega=omega, amplitude=amplitude[:, None]))
        bands = fc.quasienergies(fc.DoubleDot(theta=theta, omega=2 * np.pi / period))
        shades = np.exp(-gaps.zero / 0.2) - np.exp(-gaps.pi / 0.2)
        lines = go.Figure([go.Scatter(x=period, y=band) for band in bands.T])
        return go.Figure(go.Heatmap(x=omega, y=amplitude, z=shades, zmin=-1, zmax=1)), lines, lines, theta

    return app


def pictures_per_second(browser: Browser, url: str, drag: Drag) -> float:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    if drag.button:
        page.click(drag.button)
    page.wait_for_selector(f"#plot-{drag.plot} .main-svg", timeout=60_000)
    page.locator(drag.slider).scroll_into_view_if_needed()
    page.wait_for_timeout(3000)
    plot, control, thumb = (
        page.locator(selector).first.bounding_box()
        for selector in (f"#plot-{drag.plot}", drag.slider, f"{drag.slider} [role=slider]")
    )
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    reach = 0.45 * control["width"] * (1 if x < control["x"] + control["width"] / 2 else -1)

    frames = []
    screen = page.context.new_cdp_session(page)

    def keep(frame: dict) -> None:
        frames.append(frame)
        screen.send("Page.screencastFrameAck", {"sessionId": frame["sessionId"]})

    screen.on("Page.screencastFrame", keep)
    screen.send("Page.startScreencast", {"format": "jpeg", "quality": 60, "maxWidth": 683})
    page.mouse.move(x, y)
    page.mouse.down()
    start = time.time()
    while (elapsed := time.time() - start) < SECONDS:
        page.mouse.move(x + reach * elapsed / SECONDS, y)
    page.mouse.up()
    page.wait_for_timeout(500)
    screen.send("Page.stopScreencast")
    page.wait_for_timeout(200)
    page.close()

    box = [v / 2 for v in (plot["x"], plot["y"], plot["x"] + plot["width"], plot["y"] + plot["height"])]
    pictures = [
        np.asarray(Image.open(io.BytesIO(base64.b64decode(f["data"]))).crop(box), int)
        for f in frames
        if f["metadata"]["timestamp"] < start + elapsed
    ]
    # A moving marker or spinner changes under 2% of the pixels; a new map changes more.
    return sum((a != b).any(-1).mean() > 0.02 for a, b in itertools.pairwise(pictures)) / elapsed


def compare(url: str, drags: dict[str, Drag] = DRAGS) -> dict[str, float]:
    """Median pictures per second in each view of the dashboard at `url`, and of the plain page as "plain"."""
    server = create_server(plain_page().server, host="127.0.0.1", port=0)
    threading.Thread(target=server.run, daemon=True).start()
    pages = {view: (f"{url.rstrip('/')}/?view={view}", drag) for view, drag in drags.items()}
    pages["plain"] = f"http://127.0.0.1:{server.effective_port}/", Drag("map")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        rounds = [{name: pictures_per_second(browser, *page) for name, page in pages.items()} for _ in range(ROUNDS)]
    return {name: statistics.median(rates[name] for rates in rounds) for name in pages}


if __name__ == "__main__":
    rates = compare(sys.argv[1], {view: DRAGS[view] for view in sys.argv[2:] or DRAGS})
    for view, rate in rates.items():
        print(f"{view}: {rate:.1f} pictures/s, {rate / rates['plain']:.1f} times the plain page")
