"""Maps: four planes side by side (the paper's Fig. 3)."""

from ..plots.panels import Detail, View
from ..plots.phase_map import phase_map
from ..state.parameters import Choice, axis_choices

PLANES = {
    "a": (("omega", "amplitude"), "Majoranas live on the bold lines, and forgive drift where the shading is wide."),
    "b": (("theta", "amplitude"), "A mode whose line runs along an axis does not mind that knob."),
    "c": (("hopping", "amplitude"), "Click a bold line to move the sliders to its Majoranas."),
    "d": (("mu1", "mu2"), "Where orange crosses blue both gaps close; bold lines are separated Majoranas."),
}

VIEW = View(
    name="maps",
    title="Maps",
    panels=tuple(
        phase_map(
            f"map_{letter}",
            f"Plane ({letter})",
            caption,
            (f"x_{letter}", f"y_{letter}"),
            Detail(240, 90, 1000),
            exact=lambda state: state["lines"] == "on",
        )
        for letter, (_, caption) in PLANES.items()
    ),
    controls=("shading", "lines", "effective"),
    settings=(
        Choice("lines", "exact lines", {"off": "hide", "on": "show"}, "off"),
        *(
            choice
            for letter, (axes, _) in PLANES.items()
            for choice in axis_choices(f"x_{letter}", f"y_{letter}", axes, f"map_{letter}")
        ),
    ),
    remark="The paper names only plane (d); (a) to (c) are our choice.",
)
