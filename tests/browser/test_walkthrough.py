"""The path of docs/walkthrough.md, from the example's files to the signal to expect."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import floquet_core as fc
from floquet_core.lab.fitting.examples import EXAMPLE_DEVICE
from floquet_core.lab.fitting.forward import double_dot

PATIENCE = 300_000  # ms, for a fit or a search on a slow machine
COUNT_CLICKS = "window.clicks = 0; addEventListener('click', (event) => window.clicks += event.isTrusted, true)"
LINES = {"frequency": "frequency", "drive": "channel 1", "second": "channel 2", "phase": "phase lead"}
LINES |= {"gate1": "gate 1", "gate2": "gate 2"}


def true_device(sheet):
    """What the sheet's settings do to the device behind the example, which the page knows only by its fit."""
    text = sheet.replace("−", "-")
    dials = {role: np.array(float(re.search(rf"  {start}.*?  +(-?[\d.]+)", text)[1])) for role, start in LINES.items()}
    pickup = EXAMPLE_DEVICE["pickup2"] * dials.pop("second") / dials["drive"]
    return double_dot(EXAMPLE_DEVICE | {"pickup2": pickup, "interaction": 0}, dials)


def test_from_the_example_to_the_signal_in_ten_clicks(at):
    visitor = at()
    page = visitor.page
    page.set_default_timeout(PATIENCE)
    page.evaluate(COUNT_CLICKS)
    visitor.click("#tab-data").click("#example").click("#fit").click("#fit-apply").wait_for_link("pickup1=")

    visitor.click("#tab-tune").click("#find-best").click("#best-1")
    expect(page.locator("#best-answer")).to_contain_text("Only the drive separates the Majoranas")
    expect(page.locator("#readout-verdict-pi")).to_have_text("Majorana π mode present")
    expect(page.locator("#card-sheet")).to_contain_text("at source")
    for selector in ("main", "#card-best", "#card-sheet"):
        assert page.eval_on_selector(selector, "e => e.scrollHeight <= e.clientHeight"), selector
    sheet = page.request.get(page.url.replace("/?", "/export/sheet.txt?")).text()
    promised = re.search(r"G(.). = (\S+) e²/h at a bias of (\S+) µV", visitor.text("#sheet-signal").replace("−", "-"))
    lead, peak, bias = "₁₂".index(promised[1]), float(promised[2]), float(promised[3])

    dots = true_device(sheet)
    assert fc.gaps(dots).pi / dots.period < 0.25  # µeV, the level of the tolerances
    leads = {name: EXAMPLE_DEVICE[name] for name in ("gamma1", "gamma2", "temperature")}
    measured = fc.conductance(dots, [EXAMPLE_DEVICE["bias_offset"] - bias], **leads)[0, lead, lead]
    assert measured == pytest.approx(peak, abs=0.01)

    visitor.click("#sheet-ramp")
    expect(page.locator("#pulse-answer")).to_contain_text(re.compile(r"(Yes|Barely)\. Ramp for at least .* T₂\*"))

    visitor.click("#tab-tune").click("#sheet-transport")
    expect(page.locator("#plot-local .js-plotly-plot")).to_be_visible()
    assert visitor.link["view"] == "transport"
    assert page.evaluate("window.clicks") <= 10
