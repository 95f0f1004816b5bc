import sys

import pytest
from playwright.sync_api import expect

from ..servers import Dashboard, free_port


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    port, gate = free_port(), tmp_path_factory.mktemp("sample") / "gate"
    command = [sys.executable, "-m", "tests.browser.sample_view", "--no-browser", "--port", port]
    with Dashboard(command, port, SAMPLE_GATE=str(gate)) as server:
        server.gate = gate
        yield server
        assert "ERROR" not in server.log()


@pytest.fixture
def visitor(sample, visit):
    sample.gate.unlink(missing_ok=True)
    return visit(f"{sample.url}?view=sample")


def enter(visitor, key, text):
    """Without waiting for the panels."""
    visitor.page.fill(f"#box-{key}", text)
    visitor.page.press(f"#box-{key}", "Enter")
    visitor.page.wait_for_url(f"**{key}={text}**")


def test_a_task_runs_on_its_button_and_lasts_while_what_it_depends_on_does(sample, visitor):
    page, card = visitor.page, visitor.page.locator("#card-search")

    def start():
        page.click("#run-search")
        page.wait_for_selector("#panel-search[data-state=computing]")

    start()
    expect(visitor.click("#stop-search").page.locator("#message-panel-search")).to_have_text("Stopped.")
    start()
    enter(visitor, "omega", "3")
    expect(visitor.settle().page.locator("#stop-search")).to_be_hidden()
    expect(card).to_have_text("Not yet.")
    start()
    enter(visitor, "theta", "1")
    sample.gate.touch()
    expect(card).to_contain_text("6.0 at θ = 1.0")

    sample.gate.unlink()  # so what follows comes from the cache
    assert visitor.click("#card-search td").link.items() >= {"mu1": "6", "mu2": "-6"}.items()
    assert not visitor.click("#undo").link.keys() & {"mu1", "mu2"}
    expect(card).to_contain_text("6.0 at θ = 1.0")

    assert visitor.type("notes", "7 up").text("#control-notes [role=alert]") == "Words only."
    page.fill("#box-notes", " <b>cold</b> ")
    with page.expect_download() as download:
        page.click("a.file")
    assert download.value.path().read_text() == f"<b>cold</b> {page.url}"
    expect(visitor.type("omega", "4").page.locator("#card-search")).to_have_text("Not yet.")


def test_a_plot_grows_with_its_peak_sharpens_in_passes_and_may_decline(sample, visitor):
    page = visitor.page
    at_rest = visitor.graph("peak", "graph.layout.yaxis.range")
    # The state never catches up, so only drafts are shown.
    held = []
    page.route("**/api/state", lambda route: held.append(route))
    move = visitor.grab("theta")
    move(1)
    expect(page.locator("#key-peak")).to_have_text("up to 7.3")
    assert visitor.graph("peak", "graph._fullLayout.yaxis.range[1]") > 7.28
    move(0)
    expect(page.locator("#key-peak")).to_have_text("up to 1.0")
    for route in held:
        route.continue_()
    page.unroute("**/api/state")
    assert visitor.let_go().graph("peak", "graph.layout.yaxis.range") == at_rest

    page.select_option("#choice-pace", "slow")
    expect(page.locator("#panel-peak[data-state=refining] .caption")).to_have_text("21 points.")
    expect(page.locator("#control-notes")).to_be_hidden()
    sample.gate.touch()
    assert visitor.settle().text("#caption-peak") == "101 points."

    page.select_option("#choice-pace", "never")
    assert visitor.settle().text("#panel-peak .instead") == "There is no peak at this Ω."
    expect(page.locator("#plot-peak, [role=alert]").locator("visible=true")).to_have_count(0)
    expect(visitor.click("#undo").page.locator("#plot-peak .main-svg").first).to_be_visible()
