"""Transport: the conductance over two knobs and against the bias, the Floquet sum rule, and the pumped current."""

from ..plots.conductance.curves import LOCAL, NONLOCAL, SUM_RULE
from ..plots.conductance.maps import BIAS_MAP, PLANE_MAP
from ..plots.conductance.method import METHOD
from ..plots.conductance.solver import COMPARISONS, ELEMENTS, METHODS
from ..plots.panels import View
from ..state.parameters import ENERGIES, SYMBOLS, Choice, Number, axis_choices

VIEW = View(
    name="transport",
    title="Transport",
    panels=(PLANE_MAP, BIAS_MAP, LOCAL, NONLOCAL, SUM_RULE, METHOD),
    controls=("gamma1", "gamma2", "temperature", "element", "compare"),
    settings=(
        *axis_choices("plane_x", "plane_y", ("mu1", "mu2"), PLANE_MAP.name),
        Number("bias", "bias", "", "bias", 0.0, ENERGIES),
        Choice("bias_x", "x", SYMBOLS, "omega", resets=("bias_map_xrange",)),
        Choice("element", "maps show", ELEMENTS, "11"),
        Choice("compare", "compare", COMPARISONS, "none"),
        Choice("method", "choice", METHODS, "auto"),
    ),
)
