"""Explore: the phase map, the bands and the probe charge at a glance."""

from ..panels import Detail, View
from ..parameters import SYMBOLS, Choice
from .bands import BANDS
from .phase_map import phase_map
from .probe_plots import probe_plot

VIEW = View(
    name="explore",
    title="Explore",
    panels=(
        phase_map(
            "map",
            "Phase map",
            "Majorana modes live on the lines: click to go there, or drag a box to zoom.",
            ("x", "y"),
            Detail(240, 120, 1000),
            exact=lambda _: True,
        ),
        BANDS,
        probe_plot(
            "charges",
            "dots",
            name="probe",
            title="Probe charge",
            caption="Two switches merge at kΩ for a 0 mode, and at (k + ½)Ω for a π mode.",
        ),
    ),
    settings=(Choice("bands_x", "x", {"period": "T", **SYMBOLS}, "period", resets=("bands_xrange",)),),
)
