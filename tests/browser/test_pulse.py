import pandas as pd
import pytest
from playwright.sync_api import expect

MODE = "view=pulse&omega=3.72933"


def type_cell(visitor, cell, text, key="Enter"):
    visitor.page.fill(f"#cell-{cell}", text)
    visitor.page.press(f"#cell-{cell}", key)
    return visitor.settle()


def test_from_the_answer_to_the_generator(at):
    visitor = at(f"{MODE}&units=lab&delta_uev=25")
    page = visitor.page
    expect(page.locator("#pulse-answer")).to_contain_text("Yes. Ramp for at least 0.07")
    expect(page.locator("#plot-pulse_charges .xtitle")).to_have_text("t (ns)")
    visitor.click("#use-ramp")
    expect(page.locator("#cell-time-2")).to_have_value(page.input_value("#box-ramp_time"))
    assert float(visitor.link["ramp_time"]) < 3

    visitor.type("sample_rate", "100")
    with page.expect_download() as download:
        page.click("#waveform a")
    samples = pd.read_csv(download.value.path(), comment="#")
    assert samples.time_ns[1] == 0.01
    assert abs(samples.i1_mV).iloc[[0, -1]].tolist() == pytest.approx([0, 0.375])

    for protocol in ("turn_on", "probe", "move", "table"):
        page.select_option("#choice-protocol", protocol)
        visitor.settle()
        expect(page.locator("[role=alert]")).to_have_count(0)
        for selector in ("main", "#card-pulse_answer"):
            assert page.eval_on_selector(selector, "e => e.scrollHeight <= e.clientHeight"), (protocol, selector)

    visitor.open(page.url.replace("protocol=table", "protocol=move&from_amplitude=0&from_theta=1&from_mu1=1"))
    expect(page.locator("#pulse-sheet th")).to_have_count(4)
    page.select_option("#add-field", "mu2")
    expect(visitor.settle().page.locator("#pulse-sheet th")).to_have_count(5)
    assert page.eval_on_selector("#pulse-sheet", "e => e.scrollWidth <= e.clientWidth")


def test_the_table_edits_any_pulse_and_loses_nothing(at):
    visitor = at(MODE)
    page = visitor.page
    type_cell(visitor, "time-2", "5", "Tab")
    assert (visitor.link["protocol"], visitor.link["pulse_table"]) == ("table", "time amplitude; 0 0; 5 1.5")
    expect(page.locator("#cell-amplitude-2")).to_be_focused()
    expect(page.locator("#card-pulse_answer table")).to_contain_text("0.78%")

    visitor.click("#add-row-1")
    expect(page.locator("#cell-amplitude-2")).to_have_value("0.75")
    page.select_option("#add-field", "theta")
    type_cell(visitor.settle(), "theta-3", "pi")
    expect(page.locator("#cell-theta-3")).to_have_value("3.14159")

    # A time out of order is refused and stays in its cell, until the next row makes room for it.
    type_cell(visitor, "time-2", "8")
    expect(page.locator("#message-pulse-sheet [role=alert]")).to_contain_text("row 3 is not later than row 2")
    expect(page.locator("#cell-time-2")).to_have_attribute("aria-invalid", "true")
    type_cell(visitor, "time-3", "9")
    edited = "time amplitude theta; 0 0 0; 8 0.75 0; 9 1.5 3.14159265359"
    assert visitor.link["pulse_table"] == edited
    expect(page.locator("[role=alert], [aria-invalid=true]")).to_have_count(0)

    visitor.click("#drop-theta")
    expect(page.locator("#cell-theta-1")).to_have_count(0)
    assert visitor.click("#drop-row-2").link["pulse_table"] == "time amplitude; 0 0; 9 1.5"
    assert visitor.click("#undo", "#undo").open(page.url).link["pulse_table"] == edited
    expect(page.locator("#cell-time-2")).to_have_value("8")

    paste = """(cell, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", text);
        cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }"""
    page.eval_on_selector("#cell-time-3", paste, "10\t1,5\t0\r\n20\t0\t1\r\n")
    assert visitor.settle().link["pulse_table"].endswith("8 0.75 0; 10 1.5 0; 20 0 1")


def test_a_move_starts_where_the_sidebar_was_and_follows_a_drag(at):
    visitor = at("view=pulse&protocol=move&omega=3.5").click("#start-here")
    assert visitor.link["from_omega"] == "3.5"
    visitor.grab("omega")(0.7, steps=4)
    visitor.let_go()
    expect(visitor.page.locator("#cell-omega-1")).to_have_value("3.5")
    expect(visitor.page.locator("#cell-omega-2")).to_have_value(visitor.link["omega"])
