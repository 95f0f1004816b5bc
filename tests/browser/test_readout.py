import pandas as pd
import pytest
from playwright.sync_api import expect

SWEET = "view=readout&units=lab&delta_uev=25&amplitude=0&hopping=1&temperature=0.103"


def test_from_no_to_yes_and_the_table_that_says_so(at):
    visitor = at(SWEET)
    answer = visitor.page.locator("#readout-answer")
    expect(answer).to_contain_text("No. A reading takes 3 µs")
    expect(visitor.page.locator("#plot-capacitance .ytitle")).to_have_text("C (fF)")
    for selector in ("main", "#card-readout_answer"):
        assert visitor.page.eval_on_selector(selector, "e => e.scrollHeight <= e.clientHeight")

    expect(visitor.click("#close-leads").page.locator("#panel-populations")).to_contain_text("No bath acts")
    visitor.click("#example-baths")
    expect(answer).to_have_text("Yes. A reading takes 3 µs, and the parity lasts 500 µs.")
    assert visitor.link["readout_leads"] == "closed"

    visitor.click("#export-readout_answer summary")
    with visitor.page.expect_download() as download:
        visitor.page.click("[data-export='readout_answer.csv']")
    states = pd.read_csv(download.value.path(), comment="#")
    assert states.capacitance.tolist() == pytest.approx([0.5768, -0.5768, 0, 0], abs=1e-4)
    assert states.lifetime_of_parity.tolist() == pytest.approx([5e5] * 4)
