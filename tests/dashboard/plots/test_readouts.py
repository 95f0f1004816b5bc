import numpy as np
import pytest

from components.plots.readouts import notices, readouts

from ..states import state_of
from .drawn import INTERACTING_SWEET_SPOT, SEPARATED_PI, WARM


def test_gaps_have_four_decimals():
    texts = readouts(state_of())["texts"]
    assert (texts["readout-gap-zero"], texts["readout-gap-pi"]) == ("1.4324", "0.2132")


@pytest.mark.parametrize(
    ("query", "kind", "verdict"),
    [
        ("", "zero", "No 0 mode"),
        ("omega=3.72933", "zero", "Majorana 0 mode present"),
        ("omega=2.870444", "pi", "π crossing whose Majoranas overlap"),
        (SEPARATED_PI, "pi", "Majorana π mode present"),
        (WARM, "zero", "Majorana 0 mode present"),
        ("hopping=0.68&omega=1.056", "zero", "0 crossing whose Majoranas overlap"),  # P = 0.90, but S = 0.26
        ("amplitude=0&hopping=0.68&omega=1.68", "zero", "Ordinary level, folded onto zero"),
        ("amplitude=0&hopping=0.68&omega=3.36&units=lab", "pi", "Ordinary level at hf/2"),
        ("amplitude=0&hopping=1&omega=2", "zero", "Majorana 0 mode present"),  # each sector folds onto itself
        ("amplitude=0&hopping=1&mu1=2&omega=20", "zero", "0 crossing whose Majoranas overlap on dot 2"),
        ("amplitude=0&mu1=0.6&mu2=-0.6", "zero", "Majorana 0 mode present"),  # S = λ/Δ = 0.8 exactly
        ("omega=3.9&amplitude=1.53", "zero", "Close to a 0 mode"),
        ("omega=10000", "zero", "No 0 mode"),  # δ0 is 1e-4 here, for no better reason than a large Ω
        ("hopping=0&pairing=0&mu2=0.7&amplitude=0", "zero", "Ordinary level at zero energy"),
    ],
)
def test_verdicts(query, kind, verdict):
    assert readouts(state_of(query))["texts"][f"readout-verdict-{kind}"] == verdict


def test_the_separation_is_shown_and_fills_the_rings():
    shown = readouts(state_of(WARM))
    assert shown["texts"]["readout-separation-zero"] == "0.87, 0.87"
    assert shown["modes"]["zero"] == {"present": True, "rings": pytest.approx([0.87, 0.87], abs=0.005)}
    assert not readouts(state_of("omega=2.870444"))["modes"]["pi"]["present"]


def test_a_separation_below_the_bound_is_not_shown_as_the_bound():
    level = np.sqrt(1 - 0.798**2)  # closes the gap, with S = λ/Δ
    texts = readouts(state_of(f"amplitude=0&hopping=0.798&mu1={level}&mu2={-level}"))["texts"]
    assert texts["readout-verdict-zero"] == "0 crossing whose Majoranas overlap"
    assert texts["readout-separation-zero"] == "0.79, 0.79"


def test_the_verdict_says_how_often_the_pair_is_occupied():
    """Gibbs: the other even and odd states lie 2Δ and 2λ above the pair."""
    share = 2 / (2 + np.exp(-2) + np.exp(-1))
    verdict = readouts(state_of(f"{INTERACTING_SWEET_SPOT}&temperature=1"))["texts"]["readout-verdict-zero"]
    assert verdict == f"Majorana 0 mode present; its pair is occupied {share:.0%} of the time"
    closed = readouts(state_of(f"{INTERACTING_SWEET_SPOT}&gamma1=0&gamma2=0"))["texts"]["readout-verdict-zero"]
    assert "the baths leave open" in closed


def test_only_some_of_the_papers_modes_are_separated():
    points = ("omega=3.72933", "zero"), ("omega=2.870444", "pi"), ("omega=2.15&mu1=3.842558&mu2=1.042446", "zero")
    shown = [readouts(state_of(query))["texts"][f"readout-separation-{kind}"] for query, kind in points]
    assert shown == ["0.94, 0.94", "0.00, 0.00", "0.00, 0.00"]


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("units=lab&omega=8", "hf = 160 µeV nears the parent gap"),
        ("units=lab&amplitude=6&amplitude_ratio=2", "A₀ = 240 µeV passes the parent gap"),
        ("temperature=1", "passes the level spacing"),
    ],
)
def test_notices_give_their_reason(query, reason):
    (notice,) = notices(state_of(query))
    assert reason in notice


@pytest.mark.parametrize(
    "query",
    [
        "units=lab&temperature=0.05",
        WARM,
        "amplitude=0&hopping=1&temperature=0.103",  # only the folding brings these levels close
        "amplitude=0&units=lab&omega=20",
    ],
)
def test_an_ordinary_point_has_no_notice(query):
    assert notices(state_of(query)) == []
