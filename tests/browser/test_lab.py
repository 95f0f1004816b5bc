import pandas as pd
import pytest
from playwright.sync_api import expect

from components.state.presets import TOUR


def test_tune_and_undo(at):
    visitor = at("omega=3.5").click("#tune-zero")
    assert float(visitor.link["omega"]) == pytest.approx(3.729330, abs=1e-6)
    assert visitor.click("#tune-pi").text("#readout-gap-pi") == "0.0000"
    assert visitor.click("#tune-both").text("#readout-gap-zero") == "0.0000"
    assert visitor.click("#undo").click("#undo").click("#undo").link == {"view": "explore", "omega": "3.5"}


def test_a_listed_point_leads_to_its_tolerances(at):
    visitor = at("view=tune").click("#card-majoranas button:text('3.72933')")
    expect(visitor.page.locator("#card-tolerances")).to_contain_text("0 mode holds for")
    expect(visitor.page.locator("#card-generator")).to_contain_text("18.035 GHz")


def test_lab_units(at):
    visitor = at().click("#toggle-units").type("omega", "18,035 GHz").type("mu1", "2ueV")
    assert [float(visitor.link[key]) for key in ("omega", "mu1")] == pytest.approx([3.7293, 0.1], abs=1e-4)
    expect(visitor.page.locator("#plot-map .xtitle")).to_have_text("f (GHz)")
    visitor.grab("theta")(0.5)
    assert float(visitor.let_go().link["theta"]) == pytest.approx(3.14, abs=0.05)
    assert "parent gap" in visitor.type("omega", "40").text("#notices")


def test_an_example_device(at):
    visitor = at().click("#device-menu summary", "#device-niobium")
    assert (visitor.link["delta_uev"], visitor.page.input_value("#box-hopping")) == ("40", "32")


def test_export_menu(at):
    visitor = at("theta=1").type("hopping", "0.5").click("#export-map summary")
    with visitor.page.expect_download() as download:
        visitor.page.click("[data-export='map.csv']")
    assert download.value.suggested_filename == "floquet_map.csv"
    assert "# hopping: 0.5\n" in download.value.path().read_text()
    assert len(pd.read_csv(download.value.path(), comment="#")) == 240**2


def test_copy_link(at):
    visitor = at("theta=1", permissions=["clipboard-read", "clipboard-write"]).click("#copy-link")
    expect(visitor.page.locator("#copy-link")).to_have_text("Copied")
    assert visitor.page.evaluate("navigator.clipboard.readText()") == visitor.page.url


@pytest.mark.parametrize(("view", "key", "plot"), [("explore", "theta", "map"), ("chain", "time", "chain_modes")])
def test_play(at, view, key, plot):
    visitor = at(f"view={view}")
    visitor.page.click(f"#play-{key}")
    visitor.page.wait_for_selector(f"#panel-{plot}[data-draft=full]")
    visitor.page.wait_for_function(f"document.getElementById('box-{key}').value > 0.1")
    visitor.click(f"#play-{key}")
    assert visitor.link.get(key, "0") == visitor.page.input_value(f"#box-{key}")


def test_the_tour_runs_on_the_keyboard(at):
    visitor = at().click("#start-tour")
    for stop in TOUR:
        expect(visitor.page.locator("#tour")).to_contain_text(stop.text)
        expect(visitor.page.locator("#tour-next")).to_be_focused()
        visitor.press("Enter")
    expect(visitor.page.locator("#tour")).to_be_empty()
    assert visitor.text("#readout-verdict-pi") == "Majorana π mode present"


def test_presentation_keys(at):
    visitor = at().click("#toggle-present").press("ArrowRight").press("t")
    assert visitor.link == {"view": "explore", "present": "on", "focus": "map", "theme": "dark"}
    expect(visitor.page.locator(".plot:visible")).to_have_count(1)
    assert visitor.press("2").press("Escape").link == {"view": "maps", "theme": "dark"}
