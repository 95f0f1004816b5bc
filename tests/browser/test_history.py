"""Nothing that a visitor does is lost: not by a slip, a preset or a closed tab."""

import math

import pytest
from playwright.sync_api import expect

DEVICE = {"delta_uev": "25", "device-hopping": "17", "device-gamma1": "3", "device-temperature": "30"}


def test_every_finished_action_is_one_step_back_and_forth(at):
    visitor = at("focus=map")
    page, links = visitor.page, [visitor.link]
    expect(page.locator("#undo")).to_be_disabled()

    move = visitor.grab("theta")
    move(0.2)
    visitor.wait_for_link("theta")  # a rest within the drag
    move(0.4)
    links.append(visitor.let_go().link)
    page.mouse.click(*visitor.pixel("map", 4, 3))
    links.append(visitor.wait_for_link("omega").link)
    for selectors in (["#presets summary", "#preset-fig2a"], ["#reset"], ["#start-tour"]):
        links.append(visitor.click(*selectors).link)
    assert "Ω must be" in visitor.type("omega", "0").text("#control-omega")  # no step

    for undo in (lambda: visitor.click("#undo"), lambda: visitor.press("Control+z"), visitor.go_back):
        links.pop()
        assert undo().link == links[-1]
    assert page.input_value("#box-omega") == links[-1]["omega"]
    page.reload()
    assert visitor.settle().click("#redo").link["amplitude"] == "0.1"
    for _ in range(5):  # more than there are, and without waiting
        page.keyboard.press("Control+z")
    assert visitor.settle().link == links[0]
    assert visitor.press("Control+Shift+z").link == links[1]
    expect(visitor.type("mu1", "1").page.locator("#redo")).to_be_disabled()


def test_the_device_is_remembered_and_a_link_opens_the_same_for_everyone(dashboard, at):
    visitor = at("units=lab&focus=bands").click("#device-menu summary")

    def form():
        return {name: visitor.page.input_value(f"#box-{name}") for name in DEVICE}

    for name in reversed(DEVICE):  # Δ last: what was typed in µeV stays
        visitor.type(name, DEVICE[name])
    assert visitor.type("omega", "14").click("#reset").link.keys().isdisjoint({"omega"})
    assert form() == DEVICE

    visitor.click("#presets summary", "#preset-sweet_spot").click("#presets summary", "#preset-fig2a")
    assert "your device's λ = 17 µeV." in visitor.text("#offer")
    assert form() == DEVICE | {"device-hopping": "20"}
    expect(visitor.click("#offer-back").page.locator("#offer")).to_be_empty()
    assert form() == DEVICE

    link = {"view": "explore", "delta_uev": "40", "focus": "bands"}
    assert visitor.open(f"{dashboard.url}?view=explore&delta_uev=40&focus=bands").link == link
    visitor.type("hopping", "0.3").click("#device-menu summary").type("lever1", "0.5")
    assert "another device" in visitor.text("#device-memory")

    assert visitor.open(dashboard.url).link["units"] == "lab"
    assert (form(), visitor.page.input_value("#box-lever1")) == (DEVICE, "0.1")
    visitor.type("hopping", "1").click("#undo").click("#device-menu summary")
    assert visitor.text("#device-memory") == "Remembered in this browser."


def test_to_undo_a_chosen_device_brings_back_what_the_browser_remembered(at):
    visitor = at("focus=bands")

    def memory_after(*clicks):
        visitor.click(*clicks)
        return visitor.page.evaluate("new URLSearchParams(localStorage['floquet.device']).get('delta_uev')")

    assert memory_after("#device-menu summary", "#device-niobium") == "40"
    assert memory_after("#device-aluminium") == "20"
    visitor.page.reload()
    visitor.settle()
    assert [memory_after(step) for step in ("#undo", "#undo", "#redo")] == ["40", None, "40"]
    for jump, memory in ((-1, None), (2, "20"), (-2, None)):  # by the browser's list of pages
        visitor.go_back(-jump)
        assert memory_after() == memory


def test_a_click_counts_anywhere_and_a_double_click_only_zooms_out(at):
    visitor = at("focus=bands&bands_xrange=1..5")
    mouse, spot = visitor.page.mouse, visitor.pixel("bands", 1.7, 0.25)  # far from every curve
    zoomed, whole = visitor.link, {"view": "explore", "focus": "bands"}
    visitor.page.clock.install()
    mouse.dblclick(*spot)
    visitor.page.clock.run_for(1000)
    assert visitor.settle().link == whole
    assert visitor.click("#undo").link == zoomed

    mouse.click(*spot)
    assert float(visitor.wait_for_link("omega").link["omega"]) == pytest.approx(2 * math.pi / 1.7, rel=0.01)


def test_a_slip_leaves_no_trace_and_a_range_can_be_set_and_put_back(at):
    visitor = at("units=lab&focus=bands").type("omega", "0.0125").type("omega", "12,500 MHz")
    assert visitor.text("#message-omega") == "Read as 12.5 GHz."
    assert float(visitor.click("#tune-zero").link["omega"]) == pytest.approx(3.729330, abs=1e-6)
    assert "omega_range" not in visitor.link

    page, thumb = visitor.click("#range-omega").page, visitor.page.locator("#control-omega [role=slider]")
    page.fill("#range-low-omega", "40")  # above the old end
    page.fill("#range-high-omega", "50000 MHz")
    visitor.press("Enter")
    assert [thumb.get_attribute(f"aria-value{end}") for end in ("min", "now", "max")] == ["40", "40", "50"]
    assert "omega_range" not in visitor.click("#undo").link
    assert visitor.click("#redo").click("#range-usual-omega").link["omega_range"] == "0.8..8.5"
