"""Pulse: what a ramp does to the dots, how slow it must be, and its samples for a generator."""

from dataclasses import replace

from ..plots.panels import View
from ..plots.pulses.answer import ANSWER
from ..plots.pulses.editor import EDITOR
from ..plots.pulses.protocols import MOVED, PROTOCOLS
from ..plots.pulses.ramp_error import ERROR
from ..plots.pulses.table_text import LONGEST, SHORTEST, tidy_table
from ..plots.pulses.traces import CHARGES, POPULATIONS, PULSE
from ..state.parameters import ENERGIES, FIELDS, SYMBOLS, Choice, FreeText, Number

PLOTS = (PULSE, POPULATIONS, CHARGES, ERROR)
ZOOMS = tuple(f"{plot.name}_{axis}range" for plot in PLOTS for axis in "xy")
LENGTHS = SHORTEST, LONGEST
TURN_ON, PROBE, MOVE = (("protocol", name) for name in ("turn_on", "probe", "move"))
ORIGIN = {"amplitude": 1.5, "omega": 3.72933, "theta": 0.0, "mu1": 0.0, "mu2": 0.0}  # the 0 mode of Fig. S1

SLIDERS = (
    Number("ramp_time", "tᵣ", "length", "duration", 50.0, LENGTHS, (0.5, 300), needs=(*TURN_ON, "move")),
    replace(FIELDS["amplitude"], key="ramp_from", symbol="from A₀", default=0.0, needs=TURN_ON),
    Number("sweep_time", "tᵣ", "length", "duration", 500.0, LENGTHS, (10, 3000), needs=PROBE),
    Number("sweep_near", "E₀", "near a switch", "energy", 0.0, ENERGIES, (-4, 4), needs=PROBE),
    Number("sweep_reach", "δE", "each way", "energy", 0.4, ENERGIES, (0.02, 1.5), needs=PROBE),
    *(
        replace(FIELDS[key], key=f"from_{key}", symbol=f"from {SYMBOLS[key]}", default=ORIGIN[key], needs=MOVE)
        for key in MOVED
    ),
)

VIEW = View(
    name="pulse",
    title="Pulse",
    panels=(*PLOTS, ANSWER, EDITOR),
    controls=(
        *("protocol", *(slider.key for slider in SLIDERS)),
        *("coupling1", "coupling2", "pulse_start", "probe_start"),
    ),
    settings=(
        Choice("protocol", "protocol", PROTOCOLS, "turn_on", resets=ZOOMS),
        *SLIDERS,
        FreeText("pulse_table", "the pulse", "time amplitude; 0 0; 20 1.5; 40 1.5; 60 0", tidy_table),
        Choice("pulse_start", "start", {"even": "even", "odd": "odd"}, "even"),
        Choice("probe_start", "probe", {"empty": "empty", "occupied": "occupied"}, "empty", needs=(*PROBE, "table")),
        Choice("pulse_scale", "scale", {"linear": "linear", "log": "log"}, "linear", resets=ZOOMS[3:4]),
        Number("hold_time", "tₕ", "hold", "duration", 10.0, (0, LONGEST)),
        Number("error_goal", "goal", "", "plain", 0.01, (1e-8, 0.4)),
        Number("sample_rate", "rate (GS/s)", "", "plain", 64.0, (1e-3, 1e4)),
    ),
)
