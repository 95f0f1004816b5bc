"""The page when its server is slow, busy or still compiling."""

import math

import pytest
from playwright.sync_api import expect

import floquet_core as fc

SLOWLY = {"timeout": 60_000}


def hold(page, pattern):
    """The requests that match, none of which is answered yet."""
    held = []
    page.route(pattern, lambda route: held.append(route))
    return held


def release(page, pattern, held):
    while held:
        held.pop(0).continue_()
    page.unroute(pattern)


def enter(page, key, text):
    page.fill(f"#box-{key}", text)
    page.press(f"#box-{key}", "Enter")


def test_a_busy_server_is_named_and_the_change_is_kept(at):
    visitor = at("focus=bands", faults=True)
    page = visitor.page
    page.route("**/api/**", lambda route: route.fulfill(status=503, headers={"Retry-After": "1"}))
    visitor.grab("theta")(0.5)
    page.mouse.up()
    expect(page.locator("#message-server [role=status]")).to_contain_text("busy", **SLOWLY)
    expect(page.locator("#plot-bands")).to_have_css("opacity", "0.4", **SLOWLY)
    page.unroute("**/api/**")
    assert float(visitor.wait_for_link("theta").link["theta"]) == pytest.approx(math.pi, abs=0.05)
    expect(page.locator("#message-server")).to_be_empty(**SLOWLY)
    expect(page.locator("#plot-bands")).to_have_css("opacity", "1")


def test_whatever_waits_for_the_compiler_says_so(at):
    visitor = at("focus=bands", faults=True)
    page, flag = visitor.page, {"X-Compiling": "1"}

    def flagged(route):
        route.fulfill(response=route.fetch(), headers=flag)

    page.route("**/healthz", flagged)
    page.route("**/api/state", flagged)
    for omega, pattern, slot in (("3", "**/api/panel/**", "panel-bands"), ("4", "**/api/sta*", "server")):
        held = hold(page, pattern)
        enter(page, "omega", omega)
        expect(page.locator(f"#message-{slot} [role=status]")).to_contain_text("Compiling", **SLOWLY)
        while held:
            flagged(held.pop(0))
        page.unroute(pattern)
        expect(visitor.wait_for_link(f"omega={omega}").page.locator(f"#message-{slot}")).to_be_empty()
    page.unroute_all(behavior="ignoreErrors")


def test_what_missed_a_frame_catches_up_when_the_hand_pauses(at):
    visitor = at("mu1=0.3")
    page = visitor.page

    def hurried(route):
        frame = route.fetch().json()
        for name in route.request.post_data_json["optional"]:
            frame.pop(name, None)
            frame["plots"].pop(name, None)
        route.fulfill(json=frame)

    page.route("**/api/frame", hurried)
    held = hold(page, "**/api/state")  # so only drafts are shown
    move = visitor.grab("theta")
    for fraction in (0.2, 0.4):  # each curve is optional once
        move(fraction)
        gap = fc.gaps(fc.DoubleDot(mu1=0.3, theta=float(page.input_value("#box-theta")))).zero
        expect(page.locator("#readout-gap-zero")).to_have_text(f"{gap:.4f}", **SLOWLY)
        expect(page.locator("[data-draft=full]")).to_have_count(3, **SLOWLY)
    release(page, "**/api/state", held)
    visitor.let_go()
