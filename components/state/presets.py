"""The paper's figures, example devices and the guided tour, as data."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple


class Preset(NamedTuple):
    """Settings that differ from the defaults. Where the paper rounds a Majorana point, `solve` finds the exact one."""

    title: str
    values: Mapping[str, Any]
    solve: Literal["zero", "pi", "both"] | None = None


class Stop(NamedTuple):
    preset: Preset
    text: str


_SWEET_SPOT = {"hopping": 1.0, "amplitude": 0.0, "omega": 5.0}
_ZERO_MODE, _PI_MODE = {"omega": 3.72}, {"omega": 2.87}
_CHAIN = {"view": "chain", "chain_x": "mu1", "chain_y": "mu2"}
_PI_CHAIN = {**_CHAIN, "amplitude": 3.5, "mode": "pi"}

PRESETS = {
    "fig2a": Preset("Fig. 2a · bands, weak drive", {"amplitude": 0.1, "effective": "published"}),
    "fig2b": Preset("Fig. 2b · bands, stronger drive", {"amplitude": 0.75, "effective": "published"}),
    "fig3": Preset("Fig. 3 · four planes", {"view": "maps"}),
    "fig4": Preset("Fig. 4 · reduced probe", {"view": "probe", "probe_model": "reduced"}),
    "figS1a": Preset("Fig. S1a · robustness of the 0 mode", {"view": "robustness", **_ZERO_MODE}, "zero"),
    "figS1b": Preset("Fig. S1b · robustness of the π mode", {"view": "robustness", **_PI_MODE}, "pi"),
    "figS2": Preset("Fig. S2 · both modes", {"view": "robustness", "omega": 2.15, "mu1": 3.85, "mu2": 1.05}, "both"),
    "figS3a": Preset("Fig. S3a · probe at the 0 mode", {"view": "probe", **_ZERO_MODE}, "zero"),
    "figS3b": Preset("Fig. S3b · probe at the π mode", {"view": "probe", **_PI_MODE}, "pi"),
    "sweet_spot": Preset("Undriven sweet spot", {**_SWEET_SPOT, "x": "mu1", "y": "mu2"}),
    "chain_zero": Preset("Chain in a 0 phase", {**_CHAIN, "mu1": 0.5, "mu2": 0.5, "omega": 5.5}),
    "chain_pi": Preset("Chain in a π phase", {**_PI_CHAIN, "mu1": 2.6, "mu2": 2.6, "omega": 5.25}),
    "chain_both": Preset("Chain with both", {**_PI_CHAIN, "mu1": 2.4, "mu2": 2.4, "omega": 3.25}),
}

# Round numbers of the right size, not measurements.
DEVICES = {
    "aluminium": Preset(
        "Aluminium, Δ = 20 µeV, 20 mK",
        {"delta_uev": 20.0, "lever1": 0.1, "lever2": 0.1, "parent_gap_uev": 200.0, "temperature": 0.086173},
    ),
    "niobium": Preset(
        "Niobium, Δ = 40 µeV, 50 mK",
        {"delta_uev": 40.0, "lever1": 0.3, "lever2": 0.25, "parent_gap_uev": 1000.0, "temperature": 0.107717},
    ),
}

TOUR = (
    Stop(
        Preset("The undriven sweet spot", {**_SWEET_SPOT, "x": "mu1", "y": "mu2"}),
        "With no drive, λ = Δ puts one Majorana on each dot. The orange cross shows that either level may drift alone.",
    ),
    Stop(
        Preset("A real device misses it", {"amplitude": 0.0, "omega": 3.72}),
        "At λ = 0.8 Δ the gap δ₀ opens and the Majoranas are gone. λ is hard to change, but a drive is easy.",
    ),
    Stop(
        Preset("The drive brings them back", _ZERO_MODE, "zero"),
        "The drive weakens the pairing until it matches λ: the marker is on an orange line. Move A₀ to leave it.",
    ),
    Stop(
        Preset("The probe sees a 0 mode", {"view": "probe", **_ZERO_MODE}, "zero"),
        "A third dot changes its charge wherever its level meets one of the pair. Two switches merge at each E = kΩ.",
    ),
    Stop(
        Preset("A mode that needs the drive", _PI_MODE, "pi"),
        "On a blue line the bands touch the zone edge, ±Ω/2. This π mode has no static counterpart.",
    ),
    Stop(
        Preset("The signature of a π mode", {"view": "probe", **_PI_MODE}, "pi"),
        "Now the switches merge at E = (k + ½)Ω, and they follow Ω: a static level cannot do that.",
    ),
)
