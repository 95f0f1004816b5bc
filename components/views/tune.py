"""Tune: where the modes are, what to set for them, and how well each knob must be held."""

from typing import Any

from dash import html

from ..drawing.widgets import attributes, button, remark
from ..plots.panel_kinds import OwnView
from ..plots.tuning.knob import GAPS, MAJORANAS, TOLERANCES
from ..plots.tuning.line import LINE
from ..plots.tuning.pages import PAGES, on_knob_page
from ..plots.tuning.ranking import BEST
from ..plots.tuning.sheet import GENERATOR, SHEET
from ..plots.tuning.stability import STABILITY
from ..state.parameters import KINDS, SYMBOLS, Choice, Number
from ..state.state import State

LINE_ZOOMS = (f"{LINE.name}_xrange", f"{LINE.name}_yrange")


def _pages(state: State) -> html.Div:
    """assets/tune.mjs lets the first page's button open the second page and start its search."""
    tabs: list[Any] = [
        button(
            title,
            "set",
            {"id": f"tune-page-{page}", **attributes(aria_pressed=str(page == state["tune_page"]).lower())},
            values={"tune_page": page},
        )
        for page, title in PAGES.items()
    ]
    if on_knob_page(state):
        aim = remark("Which mode keeps its phase longest, and what do I type into the generator?")
        tabs += [aim, html.Button(BEST.start, id="find-best")]
    return html.Div(tabs, id="tune-pages")


VIEW = OwnView(
    name="tune",
    title="Tune",
    body=_pages,
    panels=(GAPS, STABILITY, MAJORANAS, TOLERANCES, GENERATOR, BEST, LINE, SHEET),
    controls=(
        *("noise_levels", "noise_couplings", "noise_drive", "noise_phase"),
        *("source_low", "source_high", "source_power", "source_phase", "search_levels"),
    ),
    settings=(
        Number("splitting", "splitting", "", "energy", 0.01, (1e-7, 100)),
        Choice("tune_page", "page", PAGES, "knob"),
        Choice("search_levels", "levels", {"free": "searched", "held": "as they are"}, "free"),
        Choice("line_mode", "mode", {"nearest": "nearest", **KINDS}, "nearest", resets=LINE_ZOOMS),
        Choice("line_x", "along", SYMBOLS, "amplitude", "line_knob", LINE_ZOOMS),
        Choice("line_knob", "retuning", SYMBOLS, "omega", "line_x", LINE_ZOOMS),
    ),
)
