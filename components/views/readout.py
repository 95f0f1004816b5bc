"""Readout: can a resonator or a charge sensor tell the parity here, and how long does it last?"""

from ..plots.panels import View
from ..plots.parity.answer import ANSWER
from ..plots.parity.signal_plots import CAPACITANCE, MAP, SENSOR, SHOWN
from ..plots.parity.survival import LIFETIMES, POPULATIONS
from ..state.parameters import SYMBOLS, Choice, Number

RESONATORS = {"superconductor": "superconductor", "gate1": "gate 1", "gate2": "gate 2"}
CURVES = (CAPACITANCE, SENSOR, POPULATIONS, LIFETIMES)
MAP_ZOOMS = (f"{MAP.name}_xrange", f"{MAP.name}_yrange")
ZOOMS = (*MAP_ZOOMS, *(f"{plot.name}_{axis}range" for plot in CURVES for axis in "xy"))

VIEW = View(
    name="readout",
    title="Readout",
    panels=(MAP, ANSWER, *CURVES),
    controls=(
        *("resonator", "resonator_lever", "resonator_tone", "resonator_noise", "readout_x"),
        *("readout_leads", "temperature", "relaxation", "poisoning"),
    ),
    settings=(
        Choice("resonator", "resonator on", RESONATORS, "superconductor", resets=("capacitance_yrange",)),
        Number("resonator_lever", "α", "lever arm", "plain", 0.3, (1e-4, 1), needs=("resonator", "superconductor")),
        Number("resonator_tone", "tone (GHz)", "", "plain", 0.6, (1e-6, 1000)),
        Number("resonator_noise", "noise (fF)", "in 1 µs", "plain", 0.5, (1e-6, 1e6)),
        Choice("readout_leads", "leads", {"open": "open", "closed": "closed"}, "open", resets=("lifetimes_yrange",)),
        Choice("readout_x", "along", SYMBOLS, "mu1", "readout_y", ZOOMS),
        Choice("readout_y", "y", SYMBOLS, "mu2", "readout_x", ZOOMS),
        Choice("readout_show", "show", SHOWN, "contrast"),
        Choice("sensor", "on", {"1": "dot 1", "2": "dot 2"}, "1"),
    ),
)
