"""A visitor in Chromium, for the tests and the benchmarks."""

import shutil
from urllib.parse import parse_qsl, urlsplit

SETTLED = """() => document.querySelector(".view") && !document.body.hasAttribute("data-working") &&
    !document.querySelector("[data-busy]") &&
    [...document.querySelectorAll("[data-panel]:not([hidden])")].every((p) => /ready|refused/.test(p.dataset.state))"""


def launch_chromium(playwright):
    return playwright.chromium.launch(executable_path=shutil.which("chromium"))


class Visitor:
    """`problems` collects what should never happen. With `faults`, failed requests are expected."""

    def __init__(self, browser, faults=False, **context):
        self.page = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | context).new_page()
        self.page.set_default_timeout(60_000)
        self.problems, self.origin = [], "127.0.0.1"
        self.page.on("pageerror", self.problems.append)
        self.page.on("request", lambda sent: self.origin in sent.url or self.problems.append(sent.url))
        if not faults:
            self.page.on("console", self._note)

    def _note(self, message):
        """On a slow machine the server may well say that it is busy, and the page then asks again."""
        if message.type == "error" and "status of 503" not in message.text:
            self.problems.append(message.text)

    def open(self, url):
        self.origin = urlsplit(url).netloc
        self.page.goto(url)
        return self.settle()

    def settle(self):
        self.page.wait_for_function(SETTLED)
        return self

    @property
    def link(self):
        return dict(parse_qsl(self.page.evaluate("location.search")[1:]))

    def text(self, selector):
        return self.page.inner_text(selector)

    def click(self, *selectors):
        for selector in selectors:
            self.page.click(selector)
        return self.settle()

    def type(self, key, text):
        self.page.fill(f"#box-{key}", text)
        self.page.press(f"#box-{key}", "Enter")
        return self.settle()

    def press(self, key):
        self.page.keyboard.press(key)
        return self.settle()

    def grab(self, key):
        """Take a slider's thumb. Returns a function that moves it to a fraction of its track."""
        track = self.page.locator(f"#control-{key} .track").bounding_box()
        self.page.hover(f"#control-{key} [role=slider]")
        self.page.mouse.down()
        middle = track["y"] + track["height"] / 2
        return lambda to, steps=1: self.page.mouse.move(track["x"] + to * track["width"], middle, steps=steps)

    def let_go(self):
        self.page.mouse.up()
        return self.settle()

    def graph(self, plot, expression):
        """Evaluate JavaScript on Plotly's element `graph`."""
        return self.page.eval_on_selector(f"#plot-{plot} > div", f"graph => {expression}")

    def traces(self, plot):
        return self.graph(plot, "JSON.stringify(graph.data.map(({x, y, z}) => [x, y, z]))")

    def pixel(self, plot, x, y):
        """Where a point of a plot is on the screen."""
        box = self.page.locator(f"#plot-{plot}").bounding_box()
        left, top = (
            self.graph(plot, f"graph._fullLayout.{name}._offset + graph._fullLayout.{name}.c2p({value})")
            for name, value in (("xaxis", x), ("yaxis", y))
        )
        return box["x"] + left, box["y"] + top

    def wait_for_link(self, part):
        self.page.wait_for_function("part => location.search.includes(part)", arg=part)
        return self.settle()

    def go_back(self, steps=1):
        """The browser's own Back."""
        self.page.evaluate(f"new Promise((done) => (addEventListener('popstate', done), history.go({-steps})))")
        return self.settle()
