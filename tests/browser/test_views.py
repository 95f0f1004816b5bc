import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from components.state.presets import PRESETS
from components.views import VIEWS

WARM = "units=lab&delta_uev=25&hopping=0.68&gamma1=0.12&gamma2=0.12&temperature=0.103&omega=3.043"
MODES = {"zero": ["zero"], "pi": ["pi"], "both": ["zero", "pi"], None: []}


def test_presets(at):
    visitor = at("view=tune&theta=1")
    for name, preset in PRESETS.items():
        link = visitor.click("#presets summary", f"#preset-{name}").link
        assert link["view"] == preset.values.get("view", "explore")
        assert float(link.get("theta", 0)) == preset.values.get("theta", 0)
        assert all(visitor.text(f"#readout-gap-{kind}") == "0.0000" for kind in MODES[preset.solve]), name
        expect(visitor.page.locator("[role=alert]")).to_have_count(0)
        assert visitor.page.locator(".plot .js-plotly-plot").count() == visitor.page.locator(".plot").count() > 0


def serious_violations(visitor):
    found = Axe().run(visitor.page).response["violations"]
    return [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")]


def overflowing(visitor, selector, sides=("Width", "Height")):
    more = " || ".join(f"e.scroll{side} > e.client{side}" for side in sides)
    return visitor.page.eval_on_selector_all(selector, f"all => all.filter(e => {more}).map(e => e.id || e.tagName)")


def faults_by_view(visitor, faults, views=VIEWS):
    return {view: found for view in views if (found := faults(visitor.click(f"#tab-{view}")))}


@pytest.mark.parametrize(
    ("look", "width", "height"), [("theme=light", 1366, 768), (f"{WARM}&interaction=0.3&theme=dark", 1920, 1080)]
)
def test_every_view_fits_the_screen_and_axe_finds_nothing_serious(at, look, width, height):
    visitor = at(look, viewport={"width": width, "height": height})
    nav, tools = (visitor.page.locator(part).bounding_box() for part in ("header nav", "#tools"))
    assert tools["x"] >= nav["x"] + nav["width"]  # in one row
    assert not faults_by_view(
        visitor, lambda v: overflowing(v, "html, nav, #app > aside, main, #card-switches") + serious_violations(v)
    )


def test_axe_finds_nothing_serious_in_the_forms_and_banners(at):
    visitor = at(f"{WARM}&theme=dark&focus=bands").click("#start-tour", "#more summary", "#range-omega")
    assert not serious_violations(visitor.type("omega", "x").click("#device-menu summary", "#device-more summary"))
    assert not overflowing(visitor, "#device-menu :is(.popup, label)", ["Width"])


def test_in_present_tables_are_large_and_whole(at):
    def faults(visitor):
        sizes = visitor.page.eval_on_selector_all(".card td", "all => all.map(e => getComputedStyle(e).fontSize)")
        return overflowing(visitor, ".card", ["Width"]) + [size for size in set(sizes) if float(size[:-2]) < 17]

    assert not faults_by_view(at(f"{WARM}&present=on&view=probe"), faults, ["probe", "robustness", "readout", "tune"])


def test_only_the_visible_view_computes_and_mathjax_waits_for_the_model(at):
    visitor = at("view=maps&focus=map_b")
    loaded = visitor.page.evaluate("performance.getEntriesByType('resource').map(({name}) => name)")
    assert [name.split("/")[-1].split("?")[0] for name in loaded if "api/panel" in name] == ["map_b"]
    assert not [name for name in loaded if "mathjax" in name]
    expect(visitor.click("#tab-model").page.locator("mjx-container").first).to_be_visible(timeout=30_000)


def test_a_phone_stacks_the_plots_and_has_one_on_its_first_screen(at):
    visitor = at(WARM, viewport={"width": 390, "height": 844})
    upper, lower = (visitor.page.locator(f"#plot-{plot}").bounding_box() for plot in ("map", "bands"))
    assert lower["y"] > upper["y"] + upper["height"]

    def faults(visitor):
        main, plot = (visitor.page.locator(part).first.bounding_box() for part in ("main", ".plot:visible"))
        hidden = plot["y"] + plot["height"] > main["y"] + main["height"]
        return overflowing(visitor, "html, main", ["Width"]) + ["the plot"] * hidden

    assert not faults_by_view(visitor, faults, [name for name in VIEWS if name not in ("data", "model")])
    visitor.click("#tab-model").page.wait_for_selector("mjx-container")
    assert not overflowing(visitor, "#card-model", ["Width"])
