import numpy as np
import pytest

import floquet_core as fc
from components.plots.panels import UnavailableError

from ...states import after
from ..drawn import SEPARATED_PI, WARM, drawn


@pytest.mark.parametrize("draft", [False, True])
def test_the_line_passes_through_the_point_and_its_known_time(draft):
    plot = drawn("coherence", "omega=3.72933", draft)
    order = plot.data["amplitude"].argsort()
    amplitudes, omegas, times = (plot.data[name][order] for name in ("amplitude", "omega", "dephasing_time"))
    assert np.interp(1.5, amplitudes, omegas) == pytest.approx(3.72933, abs=2e-3)
    assert np.interp(1.5, amplitudes, times) == pytest.approx(115.40, rel=2e-3)  # from a separate solver
    assert plot.vertices("ideal static sweet spot")[:, 1] == pytest.approx([99.84] * 2, rel=1e-3)
    least = np.minimum(plot.data["separation_1"], plot.data["separation_2"])
    assert 0 < len(plot.vertices("Majorana 0")) == (least >= 0.8).sum() < len(least)


def test_the_papers_pi_line_is_thin_and_a_separated_one_is_not():
    paper = drawn("coherence", "omega=2.87044")
    assert "overlap throughout" in paper.caption
    assert "Majorana π" not in [layer.label for layer in paper.layers]
    assert len(drawn("coherence", SEPARATED_PI).vertices("Majorana π")) > 0


def test_the_caption_promises_no_bold_line_that_is_too_short_to_see():
    best = drawn(
        "coherence", "hopping=0.680316&amplitude=3.70922&omega=2.565198&theta=1.430526&mu1=3.673456&mu2=3.673456"
    )
    assert "bold" not in best.caption
    assert "Majorana π" not in [layer.label for layer in best.layers]


@pytest.mark.parametrize(
    ("knob", "words"), [("omega", "only folds"), ("theta", "changes nothing"), ("mu1", "crossing")]
)
def test_the_gaps_say_when_a_knob_needs_the_drive(knob, words):
    assert words in drawn("gaps", f"amplitude=0&knob={knob}", draft=True).caption


def test_a_click_retunes_the_other_knob():
    state = after(f"{WARM}&interaction=0.2&line_mode=zero", "click", plot="coherence", x=50.0, y=4.0)
    assert state["amplitude"] == pytest.approx(2, abs=0.05)
    assert fc.gaps(state.dots).zero < 1e-6


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("noise_levels=0&noise_couplings=0&noise_drive=0", "Nothing drifts"),
        ("omega=8&omega_range=8..9&amplitude=0.5&amplitude_range=0..1&line_mode=pi", "No π line"),
        ("hopping=1&amplitude=0", "stays at A₀ = 0"),
        ("hopping=0&pairing=0", "degenerate"),
    ],
)
def test_no_line_says_why(query, cause):
    with pytest.raises(UnavailableError, match=cause):
        drawn("coherence", query)
