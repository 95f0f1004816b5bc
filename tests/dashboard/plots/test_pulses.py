import io
import math

import numpy as np
import pandas as pd
import pytest
from scipy import constants

import floquet_core as fc
from components.drawing.layers import Band, Points
from components.page.link import read_link, write_link
from components.plots.panels import UnavailableError
from components.plots.pulses import answer, protocols, waveform
from components.state.entries import InputError

from ..states import after, state_of
from .drawn import INTERACTING_SWEET_SPOT, SEPARATED_PI, WARM, drawn

MODE = "omega=3.72933024"
NANOSECOND = 25e-6 * constants.e / constants.hbar * 1e-9  # in ħ/Δ, for Δ = 25 µeV


def error_after(state, length):
    pulse = protocols.stretched(protocols.shape_of(state), length)
    return 1 - fc.evolve(state.dots, fc.Pulse(**pulse), [length], state["pulse_start"]).populations.max()


def verdict(query):
    state = state_of(query)
    return answer.verdict(state, answer.ramp(state))


def waveform_of(query):
    return pd.read_csv(io.StringIO(waveform.WAVEFORM.content(state_of(query), "link")), comment="#")


def test_the_error_of_a_turn_on_is_the_reference_s_in_drafts_too():
    for length, error in ((0.5, 0.15640514), (5, 0.0078446), (50, 2.00875e-5)):
        assert answer.ramp(state_of(f"{MODE}&ramp_time={length}")).error == pytest.approx(error, rel=1e-4)
    data = drawn("ramp_error", MODE, draft=True).data
    expected = [error_after(state_of(MODE), length) for length in data["ramp_time"]]
    assert data["error"] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "query", [MODE, f"{WARM}&error_goal=1e-4", f"{WARM}&protocol=move&pulse_start=odd&error_goal=1e-3&from_theta=1"]
)
def test_the_advised_length_is_the_shortest_that_stays_below_the_goal(query):
    state = state_of(query)
    shortest, longest = answer.ramp(state).good
    assert longest == math.inf
    assert max(error_after(state, shortest * factor) for factor in np.linspace(1, 3, 97)) <= 1.02 * state["error_goal"]
    assert max(error_after(state, shortest * factor) for factor in np.linspace(0.9, 1, 20)) > state["error_goal"]


def test_the_verdict_weighs_the_ramp_against_t2():
    time = fc.dephasing(
        fc.DoubleDot(omega=3.72933024), "zero", mu1=0.04, mu2=0.04, hopping=0.01, pairing=0.01, amplitude=0.005
    ).time
    word, sentence = verdict(MODE)
    assert word == "Yes"
    assert f"T₂*\xa0=\xa0{time:.0f}\xa0ħ/Δ" in sentence
    assert verdict(f"{MODE}&error_goal=3e-5")[0] == "Barely"
    assert verdict(f"{MODE}&error_goal=1e-6")[0] == "No"
    assert "no limit" in verdict(f"{MODE}&noise_levels=0&noise_couplings=0&noise_drive=0")[1]


@pytest.mark.parametrize(
    "query", ["amplitude=0", "protocol=move&omega=3.72933", "protocol=table&pulse_table=time+mu1;0+1;5+1"]
)
def test_a_pulse_that_changes_nothing_gets_no_praise(query):
    assert verdict(query)[0] == "Nothing to ramp"
    assert "No field changes" in drawn("pulse", query).caption
    assert "below this plot" in drawn("ramp_error", query, draft=True).caption


@pytest.mark.parametrize("query", ["pairing=0", "hopping=0&pulse_start=odd", "omega=2&ramp_from=1e-9"])
def test_a_degenerate_start_is_explained_in_place_of_the_plot(query):
    with pytest.raises(UnavailableError, match="degenerate at the start"):
        drawn("pulse_charges", query)


def test_a_resonance_at_the_start_is_named():
    state = state_of("omega=2")
    found = answer.ramp(state)
    assert "do not settle" in answer.verdict(state, found)[1]
    assert "resonance at A₀ = 0" in answer._notes(state, found, "No")


def test_a_narrow_resonance_on_the_way_limits_how_slow_a_ramp_may_be():
    """The even states are three photons apart near Ω = 0.69, and the move crosses that."""
    query = "protocol=move&from_omega=0.76&omega=0.62&from_amplitude=0.15&amplitude=0.15&error_goal=0.001"
    state = state_of(query)
    shortest, longest = answer.ramp(state).good
    assert error_after(state, math.sqrt(shortest * longest)) < 0.001 < error_after(state, 3 * longest)
    assert "rises again" in verdict(query)[1]


def test_both_final_states_are_marked_where_the_length_decides():
    layers = drawn("ramp_error", "protocol=move&from_omega=3&omega=1.5&from_amplitude=0.1&amplitude=0.1").layers
    fast, slow = (layer for layer in layers if isinstance(layer, Points))
    assert (fast.label, slow.label) == ("to even lower", "to even higher")
    assert fast.x.max() < slow.x.min()


@pytest.mark.parametrize("zoom", ["", "&pulse_populations_xrange=290..300"])
@pytest.mark.parametrize("draft", [False, True])
def test_a_swap_of_mean_energies_is_not_drawn_as_a_transition(draft, zoom):
    plot = drawn("pulse_populations", f"omega=12&amplitude=20&ramp_time=300{zoom}", draft)
    assert plot.labelled("even lower → higher").y == pytest.approx(1, abs=1e-4)
    assert plot.data["_swaps"] == pytest.approx([300 * 1.2558 * 6 / 20], abs=3)  # ⟨⟨H⟩⟩ ∝ J0(x) − x J1(x), x = 2A0/Ω
    assert "no transition" in plot.caption


@pytest.mark.parametrize("probe", ["empty", "occupied"])
@pytest.mark.parametrize(
    "query", [WARM, INTERACTING_SWEET_SPOT, f"{SEPARATED_PI}&sweep_near=2", "mu1=0.2&pulse_start=odd&omega=5"]
)
def test_the_probe_s_ramp_finds_a_switch_and_flips_the_parity(query, probe):
    query = f"{query}&protocol=probe&sweep_time=3000&probe_start={probe}"
    charge = drawn("pulse_charges", query, draft=True).data["charge_probe"]
    assert charge[[0, -1]] == pytest.approx([0, 1] if probe == "empty" else [1, 0], abs=0.02)


@pytest.mark.parametrize("draft", [False, True])
@pytest.mark.parametrize("periods", [100, 1607, 9607])  # the last two put every sample of an even grid at one phase
def test_many_swings_are_drawn_as_their_range_and_mean(periods, draft):
    dots = fc.DoubleDot(omega=3, mu1=0.4)
    query = f"omega=3&mu1=0.4&ramp_from=1.5&hold_time=0&ramp_time={periods * dots.period}"
    band, mean = drawn("pulse_charges", query, draft).layers[1:3]
    one = fc.evolve(dots, fc.Pulse([0]), np.arange(200) / 200 * dots.period).charges[:, 0]
    assert isinstance(band, Band)
    assert np.median([band.low, band.high, mean.y], axis=1) == pytest.approx(
        [one.min(), one.max(), one.mean()], abs=0.02
    )


def test_a_move_turns_the_phase_the_short_way_and_names_only_what_moves():
    pulse = protocols.pulse_of(state_of("protocol=move&omega=3.72933&from_theta=6&theta=0.1"))
    assert pulse == {"times": [0, 50], "theta": [6 - math.tau, 0.1]}


def test_a_typed_table_is_read_in_the_units_shown_and_kept_in_the_link():
    rows = [[0, 3.0, "0"], ["500 ps", "12,5", "pi/2"], ["2", "12,500 MHz", "−90"]]
    state = after("units=lab&delta_uev=25", "pulse", columns=["time", "omega", "theta"], rows=rows)
    omega = math.tau * 12.5 / NANOSECOND
    expected = [[0, 0.5 * NANOSECOND, 2 * NANOSECOND], [3, omega, omega], [0, math.pi / 2, -math.pi / 2]]
    assert np.array(list(protocols.pulse_of(state).values())) == pytest.approx(np.array(expected), rel=1e-9)
    assert read_link(write_link(state)) == (state, [])


@pytest.mark.parametrize(
    ("columns", "rows", "cause"),
    [
        (["time", "mu1"], [[0, 0], ["x", 0]], "Row 2, t: “x” is not a number"),
        (["time", "mu1"], [[0, 0], [2, 0], [1, 0]], "row 3 is not later than row 2"),
        (["time", "mu1"], [[1, 0], [2, 0]], "starts at the time 0"),
        (["time", "mu1"], [[0, 0], [1e-7, 0]], "lasts at least"),
        (["time", "mu1"], [[0, 0], [1e9, 0]], "t must be from"),
        (["time", "omega"], [[0, 0], [1, 1]], "Row 1: Ω must be from"),
        (["time", "mu1"], [[0, 0], [1]], "Row 2 needs 2 numbers"),
        (["time", "mu1"], [[0, 0], [1, None]], "not a number"),
        (["time", "mu1"], [[0, 0]], "from 2 to"),
        (["time", "mu1", "mu1"], [], "one column for each"),
        (["time", ["mu1"]], [], "is not one of"),
        (["time", "coupling1"], [[0, 0], [1, 1]], "need its level E"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(columns, rows, cause):
    with pytest.raises(InputError, match=cause):
        after("", "pulse", columns=columns, rows=rows)


@pytest.mark.parametrize("text", ["", "time", "time+power;0+0;1+1", "time+mu1;0+0;1+nan", "time+mu1;0+0;;1+1"])
def test_a_bad_table_in_a_link_is_left_out(text):
    state, problems = read_link(f"protocol=table&pulse_table={text}")
    assert len(problems) == 1
    assert state["pulse_table"] == state_of()["pulse_table"]


def test_a_click_sets_the_length_of_any_pulse():
    assert after("", "click", plot="ramp_error", x=0.4321, y=0.1)["ramp_time"] == 0.43
    assert protocols.pulse_of(after("protocol=table", "click", plot="ramp_error", x=6, y=0.1))["times"] == [0, 2, 4, 6]


def test_the_waveform_gives_the_levels_of_the_pulse():
    device = "delta_uev=25&lever1=0.1&lever2=0.2&offset1=300&offset2=-40"
    move = "protocol=move&from_omega=3&omega=2&from_amplitude=0&amplitude_ratio=0.5&theta=1&from_theta=1&mu1=0.4"
    file = waveform_of(f"{device}&{move}&sample_rate=100")
    assert np.diff(file.time_ns) == pytest.approx(0.01)
    time = file.time_ns.to_numpy() * NANOSECOND
    assert time[-2] < 60 <= time[-1]
    done = np.minimum(time / 50, 1)
    phase = 2 * time + 50 * (done - done**2 / 2)
    levels = 0.4 * done + 1.5 * done * np.cos(phase), 0.75 * done * np.cos(phase + 1)
    carrier = np.exp(2j * time)
    for j, level, lever, offset in zip((1, 2), levels, (0.1, 0.2), (300, -40), strict=True):
        dc, rf, i, q = (file[f"{name}{j}_mV"].to_numpy() for name in ("dc", "rf", "i", "q"))
        assert -1e3 * lever * (dc + rf - offset) == pytest.approx(25 * level, abs=1e-4)
        assert ((i + 1j * q) * carrier).real == pytest.approx(rf, abs=1e-8)


def test_the_waveform_at_the_source_takes_out_the_pickup_the_loss_and_the_phase_offset():
    last = waveform_of("delta_uev=25&pickup1=0.5&attenuation2=20&phase_offset=30").iloc[-1]
    first, second = (complex(last[f"i{j}_mV"], last[f"q{j}_mV"]) for j in (1, 2))
    assert (abs(first), abs(second)) == pytest.approx((37.5 / 0.5, 0.375 * 10))
    assert np.degrees(np.angle(second / first)) == pytest.approx(-30)


def test_a_waveform_is_never_aliased_or_vast():
    assert [name for name in waveform_of("sample_rate=2.4") if name.startswith("rf")] == []
    assert "carrier needs over 20.3 GS/s" in waveform.description(state_of("sample_rate=2.4"))
    assert "too few" in waveform.description(state_of("sample_rate=1"))
    for query, cause in (
        ("protocol=move&sample_rate=2.4", "above 15.8 GS/s"),
        ("ramp_time=1e5&sample_rate=1000", "limit"),
    ):
        with pytest.raises(InputError, match=cause):
            waveform_of(query)
