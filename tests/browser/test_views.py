import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from components.state.presets import PRESETS
from components.views import VIEWS

MODES = {"zero": ["zero"], "pi": ["pi"], "both": ["zero", "pi"], None: []}


@pytest.mark.parametrize("name", PRESETS)
def test_preset(at, name):
    visitor, preset = at("view=model&theta=1").click("#presets summary", f"#preset-{name}"), PRESETS[name]
    assert visitor.link["view"] == preset.values.get("view", "explore")
    assert "theta" not in visitor.link
    assert all(visitor.text(f"#readout-gap-{kind}") == "0.0000" for kind in MODES[preset.solve])
    expect(visitor.page.locator("[role=alert]")).to_have_count(0)
    assert visitor.page.locator(".plot .js-plotly-plot").count() == visitor.page.locator(".plot").count() > 0


@pytest.mark.parametrize("look", ["theme=light", "theme=dark&units=lab&omega=3.72933&tour=3"])
def test_axe_finds_nothing_serious(at, look):
    visitor = at(look)
    for view in VIEWS:
        found = Axe().run(visitor.click(f"#tab-{view}").page).response["violations"]
        serious = [violation for violation in found if violation["impact"] in ("serious", "critical")]
        assert [(view, violation["id"], violation["nodes"][0]) for violation in serious] == []


def test_only_the_visible_view_computes_and_mathjax_waits_for_the_model(at):
    visitor = at("view=maps&focus=map_b")
    loaded = visitor.page.evaluate("performance.getEntriesByType('resource').map(({name}) => name)")
    assert [name.split("/")[-1].split("?")[0] for name in loaded if "api/panel" in name] == ["map_b"]
    assert not [name for name in loaded if "mathjax" in name]
    expect(visitor.click("#tab-model").page.locator("mjx-container").first).to_be_visible(timeout=30_000)


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_explore_needs_no_scrolling(at, size):
    visitor = at(viewport=dict(zip(("width", "height"), size, strict=True)))
    for selector in ("html", "aside", "main"):
        assert visitor.page.eval_on_selector(
            selector, "e => e.scrollHeight <= e.clientHeight && e.scrollWidth <= e.clientWidth"
        )


def test_a_phone_stacks_the_plots(at):
    page = at(viewport={"width": 390, "height": 800}).page
    upper, lower = (page.locator(f"#plot-{plot}").bounding_box() for plot in ("map", "bands"))
    assert lower["y"] > upper["y"] + upper["height"]
    assert page.evaluate("document.documentElement.scrollWidth") == 390
