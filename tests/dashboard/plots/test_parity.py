import numpy as np
import pytest
from scipy import constants

import floquet_core as fc
from components.drawing.layers import Curve
from components.plots.occupation import pair_occupation
from components.plots.panels import UnavailableError
from components.plots.parity import answer
from components.plots.parity.signal_plots import CAPACITANCE, MAP, broken
from components.plots.parity.survival import LIFETIMES, POPULATIONS
from components.views.readout import VIEW

from ..states import state_of
from .drawn import WARM, assert_all_drawable, drawn

SWEET = "units=lab&delta_uev=25&amplitude=0&hopping=1&temperature=0.103"
CLOSED = f"{SWEET}&readout_leads=closed"
MILLISECOND = 1e-3 * 25e-6 * constants.e / constants.hbar  # in ħ/Δ


def said(query):
    state = state_of(query)
    return " ".join(" ".join(answer.verdict(state, answer.reading(state))).split())


@pytest.mark.parametrize(
    ("resonator", "even", "odd"),
    [("resonator_lever=0.3", 0.3**2, 0), ("resonator=gate2&lever2=0.2&hopping=0.5", 0.2**2 / 4, 0.2**2 / 2)],
)
def test_the_capacitance_in_femtofarads(resonator, even, odd):
    """A two-level system of coupling c whose bias moves by eα for each volt has e²α²/4c."""
    state = state_of(f"units=lab&delta_uev=25&amplitude=0&{resonator}")
    found = answer.reading(state).capacitances[:, 0] * state.units("capacitance").scale
    assert found == pytest.approx(1e15 * constants.e / 25e-6 * np.array([even, odd]))


@pytest.mark.parametrize(
    ("query", "sentence"),
    [
        (f"{CLOSED}&poisoning={0.5 / MILLISECOND}", "Yes A reading takes 3 µs, and the parity lasts 1 ms."),
        (f"{CLOSED}&poisoning={50 / MILLISECOND}", "Barely A reading takes 3 µs, and the parity lasts 10 µs."),
        (SWEET, "No A reading takes 3 µs, and the parity lasts 2.6 ns."),
        (CLOSED, "Yes A reading takes 3 µs, and with p = 0 the parity never flips."),
        (f"{CLOSED}&resonator=gate1", "No Both parities look alike"),
        (f"{CLOSED}&resonator_tone=7", "Unknown The even states are 12 GHz apart"),
        (f"{CLOSED}&omega=2", "Yes"),  # only the folding joins the even states
        (f"{SWEET}&mu1=2&mu2=2", "the odd parity lasts"),
        ("pairing=0&amplitude=0", "Unknown A parity sector is degenerate"),
    ],
)
def test_the_answer(query, sentence):
    assert sentence in said(query)


def test_fast_relaxation_blurs_the_contrast_by_the_thermal_polarization():
    hot = "amplitude=0&hopping=1&temperature=2&readout_leads=closed&poisoning=1e-9"
    pure, mixed = (answer.reading(state_of(f"{hot}&relaxation={eta}")) for eta in (0, 0.01))
    assert mixed.contrast == pytest.approx(pure.contrast * np.tanh(1 / 2), rel=1e-5)
    assert mixed.stays == pytest.approx([0.5e9] * 2)  # relaxation keeps the parity


@pytest.mark.parametrize(
    "query",
    [
        "",
        WARM,
        CLOSED,
        f"{WARM}&interaction=0.6&readout_x=interaction&resonator=gate1&readout_show=odd",
        "amplitude=0&gamma2=0&readout_show=sensor&sensor=2",
        "hopping=0&pairing=0&readout_x=omega",
        "pairing=0&amplitude=0&readout_x=theta&readout_y=omega&relaxation=1",
        "omega=0.05&readout_leads=closed&relaxation=0.01&poisoning=1e-300",
    ],
)
def test_every_panel_draws_or_says_why_not(query):
    assert "nan" not in str(answer.ANSWER.content(state_of(query)))
    assert_all_drawable(VIEW, query)


@pytest.mark.parametrize(
    ("plot", "query", "cause"),
    [
        (POPULATIONS, f"{CLOSED}&relaxation=0.01", "Relaxation alone keeps the parity"),
        (POPULATIONS, CLOSED, "No bath acts"),
        (POPULATIONS, "hopping=0&pairing=0&gamma2=0&temperature=0.1", "do not join all the states"),
        (LIFETIMES, CLOSED, "Nothing ends any state"),
    ],
)
def test_what_the_baths_leave_undecided_has_its_cause(plot, query, cause):
    with pytest.raises(UnavailableError, match=cause):
        drawn(plot.name, query, draft=True)


def test_captions_warn_of_the_tone_only_where_it_matters():
    assert "fails" not in drawn(MAP.name, SWEET, draft=True).caption
    assert "fails" in drawn(MAP.name, WARM, draft=True).caption
    assert "dotted" not in drawn(CAPACITANCE.name, SWEET, draft=True).caption
    assert "dotted" in drawn(CAPACITANCE.name, f"{SWEET}&resonator_tone=7", draft=True).caption
    assert "odd states do not answer" in drawn(MAP.name, "readout_show=odd", draft=True).caption


def test_a_curve_breaks_at_a_jump_and_not_at_a_peak():
    xs = np.linspace(-1, 1, 100)
    peak = 1 / (1 + (20 * xs) ** 2)
    assert not np.isnan(broken(Curve(xs, peak)).y).any()
    assert np.flatnonzero(np.isnan(broken(Curve(xs, peak * np.sign(xs))).y)).tolist() == [50]


def test_the_degenerate_pair_is_occupied_as_gibbs_says():
    dots = fc.DoubleDot(amplitude=0, omega=50, interaction=0.4, mu1=-0.2, mu2=-0.2)
    weights = np.exp(-np.array([0, 0, 1.6, 2]))
    assert pair_occupation(dots, "zero", temperature=1) == pytest.approx(2 / weights.sum())
