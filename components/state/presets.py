"""The paper's figures, example devices and the guided tour, as data."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple


class Preset(NamedTuple):
    """Settings that differ from the defaults. Where the paper rounds a Majorana point, `solve` finds the exact one."""

    title: str
    values: Mapping[str, Any]
    solve: Literal["zero", "pi", "both"] | None = None
    note: str = ""


class Stop(NamedTuple):
    preset: Preset
    text: str


_SWEET_SPOT = {"hopping": 1.0, "amplitude": 0.0, "omega": 5.0}
_ZERO_MODE, _PI_MODE = {"omega": 3.72}, {"omega": 2.87}
_SEPARATED_PI = {"mu1": 1.7591, "mu2": 1.7478, "amplitude": 3.7474, "omega": 3.9962, "theta": 2.6146}
_BOTH = {"omega": 2.15, "mu1": 3.85, "mu2": 1.05}
_OVERLAP = (
    "The crossing and its probe signature are as published. Its two Majoranas overlap on both dots (S = 0); "
    "the preset “A separated π mode” keeps them apart."
)
_CHAIN = {"view": "chain", "chain_x": "mu1", "chain_y": "mu2"}
_PI_CHAIN = {**_CHAIN, "amplitude": 3.5, "mode": "pi"}

PRESETS = {
    "fig2a": Preset("Fig. 2a · bands, weak drive", {"amplitude": 0.1, "effective": "published"}),
    "fig2b": Preset("Fig. 2b · bands, stronger drive", {"amplitude": 0.75, "effective": "published"}),
    "fig3": Preset("Fig. 3 · four planes", {"view": "maps"}),
    "fig4": Preset("Fig. 4 · reduced probe", {"view": "probe", "probe_model": "reduced"}),
    "figS1a": Preset("Fig. S1a · robustness of the 0 mode", {"view": "robustness", **_ZERO_MODE}, "zero"),
    "figS1b": Preset("Fig. S1b · robustness of the π crossing", {"view": "robustness", **_PI_MODE}, "pi", _OVERLAP),
    "figS2": Preset(
        "Fig. S2 · both crossings",
        {"view": "robustness", **_BOTH},
        "both",
        "Both gaps close, as published. The Majoranas of the 0 crossing overlap (S = 0).",
    ),
    "figS3a": Preset("Fig. S3a · probe at the 0 mode", {"view": "probe", **_ZERO_MODE}, "zero"),
    "figS3b": Preset("Fig. S3b · probe at the π crossing", {"view": "probe", **_PI_MODE}, "pi", _OVERLAP),
    "separated_pi": Preset("A separated π mode", _SEPARATED_PI, "pi"),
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
        Preset("A crossing that needs the drive", _PI_MODE, "pi"),
        "On a blue line the bands touch the zone edge, ±Ω/2. This is the paper's π mode, with no static counterpart.",
    ),
    Stop(
        Preset("The signature of a π crossing", {"view": "probe", **_PI_MODE}, "pi"),
        "The switches merge at E = (k + ½)Ω, as published. But here both Majoranas visit both dots equally: S = 0.",
    ),
    Stop(
        Preset("A separated π mode", {"view": "probe", **_SEPARATED_PI}, "pi"),
        "Finite levels and a phase difference keep the Majoranas apart (S = 0.83), and the signature is the same.",
    ),
)
