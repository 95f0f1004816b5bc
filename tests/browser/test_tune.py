import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

NARROW = "view=tune&units=lab&delta_uev=25&hopping=0.68&search_levels=held&source_phase=fixed"


def test_the_list_outlasts_a_visit_to_a_point_but_not_new_limits(at):
    visitor = at(NARROW).click("#find-best").click("#best-1")
    page = visitor.page
    expect(page.locator("#card-best tr[aria-current=true]")).to_contain_text("0 mode")
    expect(page.locator("#sheet-answer")).to_contain_text("Majorana 0 mode present")
    found = Axe().run(page).response["violations"]
    assert [violation["id"] for violation in found if violation["impact"] in ("serious", "critical")] == []

    with page.expect_download() as download:
        page.click("[data-export='sheet.txt']")
    assert visitor.text("#card-sheet td b") in download.value.path().read_text(encoding="utf-8")

    assert visitor.click("#control-experiment-1").text("#readout-verdict-zero") == "No 0 mode"
    assert visitor.click("#undo").text("#readout-gap-zero") == "0.0000"
    expect(page.locator("#best-answer")).to_be_visible()

    visitor.type("source_high", "15000 MHz")
    expect(page.locator("#card-best")).to_contain_text("to 15 GHz (source)")
    expect(page.locator("#best-answer")).to_have_count(0)


def test_a_click_on_the_line_stays_on_it(at):
    visitor = at("view=tune&tune_page=best&omega=3.72933")
    visitor.page.mouse.click(*visitor.pixel("coherence", 2, 120))
    visitor.wait_for_link("amplitude=")
    assert float(visitor.link["amplitude"]) == pytest.approx(2, abs=0.06)
    assert visitor.text("#readout-gap-zero") == "0.0000"
