import pytest
from playwright.sync_api import expect


def test_from_an_interaction_to_its_stability_diagram_and_its_comparisons(at):
    visitor = at("view=transport&interaction=0.5&units=lab")
    page = visitor.page
    expect(page.locator("#panel-plane_map")).to_contain_text("need a temperature")
    visitor.click("#warm-leads")
    expect(page.locator("#transport-method")).to_contain_text("Rates, since U ≠ 0")
    expect(page.locator("#transport-pumped")).to_contain_text("pA")
    expect(page.locator("#panel-sum_rule")).to_contain_text("does not hold with an interaction")
    assert page.eval_on_selector("main", "e => e.scrollHeight <= e.clientHeight")

    pictures = {visitor.traces("plane_map")}
    for comparison, words in (("undriven", "drive off"), ("photon_assisted", "Photon-assisted")):
        page.select_option("#control-compare select", comparison)
        expect(page.locator("#caption-plane_map")).to_contain_text(words)
        pictures.add(visitor.settle().traces("plane_map"))
    assert len(pictures) == 3

    page.mouse.click(*visitor.pixel("plane_map", 40, -20))
    link = visitor.wait_for_link("mu2=").link
    assert [float(link["mu1"]), float(link["mu2"])] == pytest.approx([2, -1], abs=0.1)
