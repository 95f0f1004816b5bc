import pytest

from components.plots.readouts import notices, readouts

from ..states import state_of


def test_gaps_have_four_decimals():
    texts = readouts(state_of())["texts"]
    assert (texts["readout-gap-zero"], texts["readout-gap-pi"]) == ("1.4324", "0.2132")


@pytest.mark.parametrize(
    ("query", "kind", "verdict"),
    [
        ("", "zero", "No 0 mode"),
        ("omega=3.72933", "zero", "Majorana 0 mode present"),
        ("omega=2.870444", "pi", "π crossing whose Majoranas overlap"),
        ("omega=10000", "zero", "No 0 mode"),  # δ0 is 1e-4 here, for no better reason than a large Ω
        ("hopping=0&pairing=0&mu2=0.7&amplitude=0", "zero", "Ordinary level at zero energy"),
    ],
)
def test_verdicts(query, kind, verdict):
    assert readouts(state_of(query))["texts"][f"readout-verdict-{kind}"] == verdict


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


def test_an_ordinary_point_has_no_notice():
    assert notices(state_of("units=lab&temperature=0.05")) == []
