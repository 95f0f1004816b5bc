import math

import pytest
from playwright.sync_api import expect

import floquet_core as fc

from ..core import plain

PLOTS = ("map", "bands", "probe")


def picture(visitor, plot):
    return visitor.page.eval_on_selector(f"#plot-{plot} canvas.sheet", "canvas => canvas.toDataURL()")


def test_plots_follow_a_drag_and_end_at_its_final_value(at):
    visitor = at()
    move = visitor.grab("theta")
    for fraction in (0.2, 0.4):
        before = [picture(visitor, plot) for plot in PLOTS]
        move(fraction)
        visitor.page.wait_for_function(
            """([plots, before]) =>
                plots.every((plot, i) => document.querySelector(`#plot-${plot} .sheet`).toDataURL() != before[i])""",
            arg=[PLOTS, before],
        )
    for fraction in (0.9, 0.1, 0.8, 0.3):
        move(fraction, steps=8)
    theta = float(visitor.let_go().link["theta"])
    assert theta == pytest.approx(0.3 * 2 * math.pi, abs=0.05)
    assert visitor.text("#readout-gap-pi") == f"{plain.gaps(fc.DoubleDot(theta=theta))[1]:.4f}"
    expect(visitor.page.locator("canvas:visible")).to_have_count(0)
    reopened = at(f"theta={theta}")
    assert all(visitor.traces(plot) == reopened.traces(plot) for plot in PLOTS)


def test_typing(at):
    visitor = at().type("theta", "pi/2").type("mu1", "−0,3").type("omega", "12")
    assert visitor.link == {"view": "explore", "omega": "12", "theta": repr(math.pi / 2), "mu1": "-0.3"} | {
        "omega_range": "0.8..15"
    }
    expect(visitor.page.locator("#control-omega [role=slider]")).to_have_attribute("aria-valuemax", "15")
    assert visitor.click("#reset").link == {"view": "explore"}


@pytest.mark.parametrize("text", ["0", "90°", "<b>two</b>"])
def test_a_bad_entry_gets_a_message_and_the_plots_stay(at, text):
    visitor = at("theta=1")
    before = visitor.traces("probe")
    visitor.type("omega", text)
    expect(visitor.page.locator("#control-omega [role=alert]")).to_be_visible()
    expect(visitor.page.locator("#control-omega [role=alert] *")).to_have_count(0)
    assert (visitor.link, visitor.traces("probe")) == ({"view": "explore", "theta": "1"}, before)
    expect(visitor.type("omega", "3").page.locator("[role=alert]")).to_have_count(0)


def test_hover_shows_both_gaps_and_a_click_moves_the_sliders(at):
    visitor = at()
    visitor.page.mouse.move(*visitor.pixel("map", 4, 3), steps=2)
    for symbol in ("δ₀", "δπ"):
        expect(visitor.page.locator("#plot-map .hovertext")).to_contain_text(symbol)
    visitor.page.mouse.click(*visitor.pixel("map", 4, 3))
    visitor.wait_for_link("omega")
    values = [float(visitor.page.input_value(f"#box-{key}")) for key in ("omega", "amplitude")]
    assert values == pytest.approx([4, 3], abs=0.03)


def test_a_zoom_is_recomputed_and_survives_a_slider_and_a_reload(at):
    visitor = at()
    columns = visitor.graph("map", "graph.data[0].x.length")
    mouse = visitor.page.mouse
    mouse.move(*visitor.pixel("map", 2, 3))
    mouse.down()
    mouse.move(*visitor.pixel("map", 4, 1), steps=5)
    mouse.up()
    visitor.wait_for_link("map_xrange").grab("theta")(0.2)
    link = visitor.let_go().link
    visitor.page.reload()
    xs = visitor.settle().graph("map", "[...graph.data[0].x]")
    assert (visitor.link, len(xs)) == (link, columns)
    assert [xs[0], xs[-1]] == pytest.approx([2, 4], abs=0.03)
    assert "map_xrange" not in visitor.click("#panel-map .unzoom").link


def test_a_damaged_link_opens_with_the_rest(at):
    visitor = at("omega=3.7293&theta=<img src=x>&x=mu1&colour=red")
    assert visitor.link == {"view": "explore", "omega": "3.7293", "x": "mu1"}
    assert visitor.text("#readout-verdict-zero") == "Majorana 0 mode present"
    for named in ("theta: “<img src=x>”", "colour"):
        assert named in visitor.text("#message-link [role=alert]")


def test_sliders_take_keys(at):
    visitor = at()
    visitor.page.focus("#control-omega [role=slider]")
    assert visitor.press("ArrowRight").press("PageUp").link["omega"] == "2.21"


def test_slow_work_shows_progress_and_is_overtaken(at):
    visitor = at("view=chain&focus=chain_spectrum")
    visitor.page.fill("#box-omega", "0.1")
    visitor.page.fill("#box-sites", "200")
    visitor.page.press("#box-sites", "Enter")
    visitor.page.wait_for_selector("#panel-chain_spectrum[data-state=computing]")
    visitor.type("sites", "4")
    assert visitor.traces("chain_spectrum") == at("view=chain&omega=0.1&sites=4&focus=chain_spectrum").traces(
        "chain_spectrum"
    )


def test_a_refused_plot_keeps_its_last_picture(at):
    visitor = at()
    before = visitor.traces("probe")
    assert "omega" in visitor.type("mu1", "5000").text("#message-panel-probe [role=alert]")
    assert visitor.traces("probe") == before
