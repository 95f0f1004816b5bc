import math

import pytest

import floquet_core as fc
from components.page.actions import perform
from components.page.link import DEFAULT
from components.state.entries import InputError
from components.state.presets import PRESETS, TOUR

from ...core import plain
from ..states import after, state_of


@pytest.mark.parametrize(
    ("kind", "start", "root"), [("zero", 3.5, 3.729330), ("pi", 3, 2.870444), ("pi", 1.6, 1.595493)]
)
def test_tuning_goes_to_the_nearest_root(kind, start, root):
    outcome = perform(state_of(f"omega={start}"), {"do": "tune", "kind": kind})
    assert outcome.state["omega"] == pytest.approx(root, abs=1e-6)
    assert outcome.note == f"Tuned to Ω = {root:.6g} Δ."


def test_tuning_another_knob_leaves_omega():
    state = after("knob=hopping", "tune", kind="zero")
    assert state["omega"] == 2.1
    assert plain.gaps(state.dots)[0] < 1e-8


def test_both_solves_two_knobs():
    state = after("omega=2.15&mu1=3.85&mu2=1.05&knob=mu1&knob2=mu2", "tune", kind="both")
    assert [state["mu1"], state["mu2"]] == pytest.approx([3.842558, 1.042446], abs=1e-6)


def test_without_a_solution_another_knob_is_suggested():
    with pytest.raises(InputError, match=r"No 0 mode along θ.*Try the knob Ω"):
        after("amplitude=0&knob=theta", "tune", kind="zero")


def test_a_gap_closed_everywhere_needs_no_tuning():
    assert after("hopping=1&theta=pi/2", "tune", kind="zero")["omega"] == 2.1


@pytest.mark.parametrize("name", [name for name, preset in PRESETS.items() if preset.solve])
def test_presets_solve_for_the_exact_point(name):
    gaps = dict(zip(("zero", "pi"), plain.gaps(after("", "preset", name=name).dots), strict=True))
    assert gaps.get(PRESETS[name].solve, max(gaps.values())) < 1e-8


@pytest.mark.parametrize(("name", "odd"), [("zero", (True, False)), ("pi", (False, True)), ("both", (True, True))])
def test_chain_presets_lie_in_their_phase(name, odd):
    dots = after("", "preset", name=f"chain_{name}").dots
    assert tuple(fc.chain_invariants(dots)) == odd
    assert min(fc.bulk_gaps(dots)) > 0.1


def test_reset_keeps_the_view_and_the_device():
    assert after("view=maps&omega=9&units=lab&delta_uev=30", "reset") == state_of("view=maps&units=lab&delta_uev=30")


def test_the_tour_ends_at_the_probe_of_a_pi_mode():
    last = after("", "tour", step=len(TOUR))
    assert last["view"] == "probe"
    assert plain.gaps(last.dots)[1] < 1e-8


def test_a_click_is_in_the_units_shown():
    assert after("", "click", plot="bands", x=math.pi, y=0)["omega"] == pytest.approx(2, abs=1e-3)
    state = after("units=lab", "click", plot="map", x=18.035, y=30)
    assert [state["omega"], state["amplitude"]] == pytest.approx([3.7293, 1.5], abs=2e-3)


def test_a_zoom_survives_a_slider_but_not_another_axis():
    assert after("map_xrange=2..3", "set", values={"omega": 5})["map_xrange"] == (2, 3)
    assert after("map_xrange=2..3", "set", values={"x": "theta"})["map_xrange"] is None


def test_choosing_the_other_axis_swaps_them():
    state = after("", "set", values={"x": "amplitude"})
    assert (state["x"], state["y"]) == ("amplitude", "omega")


@pytest.mark.parametrize(
    "action",
    [
        {},
        {"do": ["set"]},
        {"do": "set", "values": 3},
        {"do": "set", "values": {"omega": None}},
        {"do": "type", "key": "view", "text": "1"},
        {"do": "click", "plot": "map", "x": math.nan, "y": 1},
        {"do": "zoom", "plot": "map", "ranges": {"x": [1, 1]}},
        {"do": "zoom", "plot": "map", "ranges": {"x": "wide"}},
        {"do": "tune", "kind": "half"},
        {"do": "go", "values": {"colour": 1}},
        {"do": "tour", "step": 99},
    ],
)
def test_a_malformed_action_is_refused(action):
    with pytest.raises(InputError):
        perform(DEFAULT, action)


def test_the_papers_pi_modes_are_said_to_overlap_and_one_preset_separates_them():
    for name in ("figS1b", "figS3b"):
        outcome = perform(DEFAULT, {"do": "preset", "name": name})
        assert "as published" in outcome.note
        assert "S = 0" in outcome.note
        assert fc.separation(outcome.state.dots, "pi") == pytest.approx([0, 0], abs=1e-6)
    for state in (after("", "preset", name="separated_pi"), after("", "tour", step=len(TOUR))):
        assert fc.separation(state.dots, "pi") == pytest.approx([0.83, 0.83], abs=0.005)


@pytest.mark.parametrize("slips", [["0.0125"], ["12500"], ["0.0125", "1250", "0.00125"]])
def test_a_corrected_slip_leaves_no_trace(slips):
    state = state_of("units=lab")
    for text in (*slips, "12.5"):
        state = perform(state, {"do": "type", "key": "omega", "text": text}).state
    assert state == after("units=lab", "type", key="omega", text="12.5")
    assert perform(state, {"do": "tune", "kind": "zero"}).state["omega"] == pytest.approx(3.729330, abs=1e-6)


def test_a_range_that_was_set_outlasts_typing_and_can_be_put_back():
    state = after("", "range", key="omega", ends=["4", "3"])
    assert (state.span("omega"), state["omega"]) == ((3, 4), 3)
    state = perform(state, {"do": "type", "key": "omega", "text": "3.5"}).state
    assert state.span("omega") == (3, 4)
    assert perform(state, {"do": "range", "key": "omega", "ends": []}).state == state_of("omega=3.5")


@pytest.mark.parametrize(
    ("key", "text", "shown", "noted"),
    [
        ("omega", "12,500 MHz", 12.5, True),
        ("omega", "12,500", 12.5, True),
        ("omega", "12,500.5 MHz", 12.5005, False),
        ("omega", "12,5", 12.5, False),
        ("hopping", "0,5", 0.5, False),
        ("hopping", "0,500", 0.5, False),
    ],
)
def test_a_comma_is_read_as_it_was_meant(key, text, shown, noted):
    outcome = perform(state_of("units=lab"), {"do": "type", "key": key, "text": text})
    assert outcome.state[key] * outcome.state.unit(key).scale == pytest.approx(shown)
    assert bool(outcome.note) == noted


@pytest.mark.parametrize(
    ("key", "text"), [("omega", "125,500 MHz"), ("omega", "12,000 MHz"), ("parent_gap_uev", "1,500")]
)
def test_a_comma_that_could_be_either_is_refused(key, text):
    with pytest.raises(InputError, match="ambiguous"):
        after("units=lab", "type", key=key, text=text)
