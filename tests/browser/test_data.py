import sqlite3
from contextlib import closing

import pytest
import xarray as xr
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from ..core.lab.reading.writers import Sweep, add_run
from ..dashboard.data.tab import example_file

COLUMNS = "graph.data.find(({ z }) => z).x.length"


def drop(visitor, **files):
    payloads = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content} for name, content in files.items()]
    visitor.page.set_input_files("#upload input", payloads)
    return visitor.settle()


def fit(visitor):
    visitor.page.click("#fit")
    expect(visitor.page.locator("#fit-apply")).to_be_enabled(timeout=300_000)
    return visitor.settle()


def value(visitor, key):
    return float(visitor.page.input_value(f"#data-box-{key}"))


def test_from_the_example_to_a_device_and_back(at, tmp_path):
    visitor = at("view=data").click("#example")
    assert visitor.text("#title-data") == "Simulated data"
    visitor.page.fill("#data-box-pairing", "-5")
    expect(visitor.press("Enter").page.locator("#step-adjust [role=alert]")).to_contain_text("Δ must be")
    visitor.page.click("#fit")
    visitor.page.click("#fit-stop")
    expect(visitor.page.locator("#step-fit")).to_contain_text("stopped")

    fitted = value(fit(visitor), "hopping")
    assert (fitted, visitor.link) == (pytest.approx(17, rel=0.01), {"view": "data"})
    expect(visitor.page.locator("[role=alert]")).to_have_count(0)
    link = visitor.click("#fit-apply").link
    calibration = [float(link[key]) for key in ("delta_uev", "offset1", "pickup2", "phase_offset")]
    assert (link["units"], calibration) == ("lab", pytest.approx([25, 305.4, 0.9, -25], rel=0.02))
    assert value(visitor, "hopping") == fitted

    visitor.page.fill("#data-box-interaction", "10")  # the fit was made without one
    visitor.press("Enter").wait_for_link("interaction=")
    assert value(visitor.click("#data-showing"), "interaction") == 0
    assert visitor.click("#fit-apply").link == link
    assert visitor.click("#undo").click("#undo").link == link
    found = Axe().run(visitor.page).response["violations"]
    assert [fault["id"] for fault in found if fault["impact"] in ("serious", "critical")] == []

    visitor.click("#export-data summary")
    with visitor.page.expect_download() as download:
        visitor.page.click("[data-save=nc]")
    download.value.save_as(tmp_path / "analysis.nc")
    assert xr.load_dataset(tmp_path / "analysis.nc").link == visitor.page.url
    assert visitor.click("#undo").link == {"view": "data"}
    assert float(visitor.click("#redo").click("#tab-explore").page.input_value("#box-hopping")) == pytest.approx(
        17, 0.01
    )
    assert visitor.open(visitor.page.url.partition("?")[0]).link["delta_uev"] == link["delta_uev"]  # remembered

    colleague = at("view=data")
    colleague.page.set_input_files("#upload input", tmp_path / "analysis.nc")
    colleague.wait_for_link("delta_uev")
    expect(colleague.page.locator("#data-scans li")).to_have_count(4)
    expect(colleague.page.locator("#data-error-hopping")).to_contain_text("±")
    assert (colleague.link, value(colleague, "hopping")) == (link, fitted)


def test_the_model_follows_a_slider(at):
    visitor = drop(at("view=data"), spectrum=example_file("spectrum"))
    before, sheet = visitor.traces("data"), "document.querySelector('#plot-data_model .sheet').toDataURL()"
    move = visitor.grab("data-hopping")
    move(0.5)
    visitor.page.wait_for_selector("#panel-data[data-draft=cursor]")
    first = visitor.page.evaluate(sheet)
    move(0.7)
    visitor.page.wait_for_function(f"first => {sheet} !== first", arg=first)
    assert value(visitor.let_go(), "hopping") == pytest.approx(42, abs=2)
    assert visitor.traces("data") != before
    assert value(visitor.click("#undo"), "hopping") == 16


def test_the_example_waits_for_its_script(at):
    visitor, waiting = at(), []
    visitor.page.route("**/assets/data.mjs", lambda route: waiting.append(route))
    with visitor.page.expect_request("**/assets/data.mjs"):
        visitor.page.click("#tab-data")
    expect(visitor.page.locator("#example")).to_be_disabled()
    waiting[0].continue_()
    expect(visitor.click("#example").page.locator("#data-scans li")).to_have_count(4)


def test_looks_and_cuts(at):
    visitor = drop(at("view=data"), spectrum=example_file("spectrum"))
    count = "graph.data.length"
    assert visitor.graph("data", count) - 1 == visitor.click("#data-lines").graph("data", count)
    visitor.page.mouse.click(*visitor.pixel("data", 305.24, 20))
    expect(visitor.page.locator("#caption-data_cut")).to_contain_text("V_LD = 305.24 mV")
    visitor.page.select_option("#data-filter", "y")
    visitor.page.select_option("#data-signal", "G_RL")
    expect(visitor.page.locator("#key-data")).to_contain_text("d G_RL/d V_bias")


def test_roles_can_be_corrected(at):
    visitor = drop(at("view=data"), power=example_file("power").replace(b"V_rf (mV)", b"knob"))
    message = visitor.page.locator("#message-data-roles")
    expect(message.locator("[role=status]")).to_contain_text("unit of “knob”")
    visitor.page.get_by_label("Role of knob").select_option("drive")
    visitor.settle().page.get_by_label("Unit of knob").select_option("mV")
    for text, expected in (("fast", "fast"), ("14 GHz", "")):
        visitor.page.fill("#data-held-frequency", text)
        visitor.press("Enter")
        assert (expected in message.inner_text(), message.locator("[role=alert]").count()) == (True, bool(expected))
    expect(visitor.page.locator("#control-data-pickup1")).to_be_visible()


def test_a_bad_file_or_a_reload_loses_nothing_and_a_link_carries_nothing(at):
    visitor = drop(at("view=data"), stability=example_file("stability"), spectrum=example_file("spectrum"))
    visitor.page.fill("#data-held-gate2", "-142.7")
    drawn = visitor.press("Enter").traces("data")
    drop(visitor, letter=b"Dear all,\nno numbers today\n")
    expect(visitor.page.locator("#step-open [role=alert]")).to_contain_text("letter.csv")
    assert visitor.traces("data") == drawn
    assert visitor.open(visitor.page.url).traces("data") == drawn
    assert visitor.click("#data-clear").click("#data-back").traces("data") == drawn

    assert visitor.link == {"view": "data"}
    expect(at("view=data").page.locator("#data-welcome")).to_be_visible()


def test_an_ambiguous_file_is_asked_about(at):
    visitor = drop(at("view=data"), commas=b"V (mV)\tI (nA)\n1\t1,234\n2\t2,345\n3\t3,456\n")
    visitor.click("#data-choices button:has-text('“,”')")
    assert visitor.graph("data", "graph.data[0].y[0]") == pytest.approx(1.234)


def test_a_database_dropped_with_its_wal_file_has_its_newest_run(at, tmp_path):
    visitor = at("view=data")
    with closing(sqlite3.connect(tmp_path / "lab.db")) as writer:
        writer.execute("PRAGMA journal_mode = WAL")
        for gates in (3, 5):
            writer.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            add_run(writer, Sweep.of(gates, 4).points().T.tolist())
        visitor.page.set_input_files("#upload input", sorted(tmp_path.iterdir()))
        assert visitor.settle().text("#data-scans li span") == "lab.db, run 2"
    assert visitor.graph("data", COLUMNS) == 5
    visitor.page.select_option("#data-runs", "1")
    assert visitor.settle().graph("data", COLUMNS) == 3
    expect(visitor.page.locator("[role=alert]")).to_have_count(0)


def test_names_and_units_stay_text(at):
    table = "<b>x</b> (<i>V</i>),<img src=/no> ($a$)\n0,5\n1,7\n2,6\n"
    visitor = drop(at("view=data"), **{"<u>file": table.encode()})
    assert visitor.text("#data-scans li span") == "<u>file.csv"
    titles = visitor.page.locator("#plot-data :is(.xtitle, .ytitle)").all_text_contents()
    assert titles == ["<b>x</b> (<i>V</i>)", "<img src=/no> ($a$)"]
    expect(visitor.page.locator("#data :is(img, u)")).to_have_count(0)
