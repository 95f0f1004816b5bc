"""Chain: the thin lines of two dots widen into protected phases."""

from floquet_core._support import MAX_SITES

from ..plots.chain_map import CHAIN_MAP
from ..plots.chain_splittings import CHAIN_DISORDER, CHAIN_LENGTH
from ..plots.chain_states import CHAIN_MODES, CHAIN_SPECTRUM
from ..plots.panels import View
from ..state.parameters import KINDS, SYMBOLS, Choice, Number, axis_choices

VIEW = View(
    name="chain",
    title="Chain",
    panels=(CHAIN_MAP, CHAIN_SPECTRUM, CHAIN_MODES, CHAIN_LENGTH, CHAIN_DISORDER),
    controls=("sites", "mode", "time", "seed"),
    remark="The sidebar’s gaps are for two dots.",
    settings=(
        Number("sites", "N", "dots", "plain", 10, (2, MAX_SITES), (2, 40), whole=True),
        Choice("mode", "mode", KINDS, "zero"),
        Number("time", "t/T", "time", "plain", 0.0, (0, 1), (0, 1)),
        Number("seed", "seed", "", "plain", 1, (0, 2**31), whole=True),
        Choice("spectrum_x", "x", SYMBOLS, "mu1", resets=("chain_spectrum_xrange",)),
        *axis_choices("chain_x", "chain_y", ("omega", "mu1"), "chain_map"),
    ),
)
