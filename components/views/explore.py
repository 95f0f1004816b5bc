"""Explore: the phase map, the bands and the probe charge at a glance."""

from ..plots.bands import BANDS
from ..plots.panels import Detail, View
from ..plots.phase_map import phase_map
from ..plots.probe import probe_plot
from ..state.parameters import SYMBOLS, Choice

VIEW = View(
    name="explore",
    title="Explore",
    panels=(
        phase_map(
            "map",
            "Phase map",
            "Majoranas live on the bold lines: click to go there, or drag a box to zoom.",
            ("x", "y"),
            Detail(240, 120, 1000),
            exact=lambda _: True,
        ),
        BANDS,
        probe_plot("charges", "dots", name="probe", title="Probe charge"),
    ),
    settings=(Choice("bands_x", "x", {"period": "T", **SYMBOLS}, "period", resets=("bands_xrange",)),),
)
