import numpy as np
import pytest

from components.drawing.layers import Curve, Guide
from components.views import PANELS

from ..states import state_of
from .drawn import WARM, drawn


@pytest.mark.parametrize("query", [WARM, f"{WARM}&interaction=0.4", "probe_model=reduced"])
def test_one_curve_stands_out_and_starts_with_an_empty_probe(query):
    picture = drawn("charges_zero" if "reduced" in query else "charges", query)
    *others, bold = (layer for layer in picture.layers if isinstance(layer, Curve))
    assert all(other.width < bold.width / 2 and other.opacity < 0.5 for other in others)
    assert sum(isinstance(layer, Guide) for layer in picture.layers) == 2
    assert picture.vertices("slow ramp")[-1, 1] < 0.1


def test_without_a_drive_the_bold_curve_is_the_ground_state():
    """From the even ground state the probe fills once, where E meets −(Δ − λ)."""
    energy, charge = (
        drawn("charges", "amplitude=0&omega=10&coupling1=0.01&charges_xrange=-0.1..0.1").vertices("slow ramp").T
    )
    assert np.interp(0.5, charge[::-1], 10 * energy[::-1]) == pytest.approx(-0.2, abs=1e-3)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("", "would merge"),
        ("omega=3.72933", "together at E = kΩ."),
        ("omega=2.870444", "together at E = (k + ½)Ω."),
        ("amplitude=0", "Without a drive"),
        ("coupling1=0", "not coupled"),
    ],
)
def test_captions(query, words):
    assert words in drawn("probe", query).caption


def test_an_interaction_gives_each_parity_its_own_switches():
    assert len(drawn("charges", "interaction=0.4").vertices("odd"))
    parities, energies, *_ = (
        np.array(column.values) for column in PANELS["switches"].table(state_of("interaction=0.4"))
    )
    assert abs(energies[parities == "even", None] - energies[parities == "odd"]).min(axis=1).max() > 0.01
