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
