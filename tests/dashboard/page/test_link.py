import json
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from components.page.actions import perform
from components.page.link import DEFAULT, LONGEST_LINK, SETTINGS, read_link, write_link
from components.state.entries import InputError
from components.state.parameters import Choice, FreeText, Number

from ..states import state_of

RELEASED = json.loads((Path(__file__).parents[1] / "released_settings.json").read_text())


@pytest.mark.parametrize("key", RELEASED)
def test_a_released_setting_keeps_its_meaning(key):
    """Stored links rely on these. Add new settings to the file, and never change one that is there."""
    setting, released = SETTINGS[key], RELEASED[key]
    assert json.loads(json.dumps(setting.default)) == released["default"]
    if "options" in released:
        assert set(setting.options) >= set(released["options"])
    if "limits" in released:
        assert setting.limits[0] <= released["limits"][0] < released["limits"][1] <= setting.limits[1]


def test_every_setting_is_pinned():
    assert set(SETTINGS) == set(RELEASED)


def test_a_link_holds_values_axes_ranges_and_zooms():
    state = state_of("view=explore&omega=3.7293&theta=0.5&x=mu1&y=theta&mu1_range=-8..2&map_xrange=0..0.5")
    assert (state["omega"], state["theta"], state["x"], state["y"]) == (3.7293, 0.5, "mu1", "theta")
    assert (state.span("mu1"), state["map_xrange"]) == ((-8, 2), (0, 0.5))


def test_a_value_beyond_the_slider_widens_it():
    assert state_of("omega=12").span("omega") == (0.8, 15)


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        ("omega=abc", "omega"),
        ("omega=0", "omega"),
        ("omega=1e-5", "omega"),
        ("mu1=nan", "mu1"),
        ("mu1=3GHz", "mu1"),
        ("sites=2.5", "sites"),
        ("sites=100000", "sites"),
        ("view=nowhere", "view"),
        ("omega_range=5..1", "omega_range"),
        ("colour=red", "colour"),
        ("theta=0.7", "theta"),
    ],
)
def test_a_damaged_link_keeps_the_rest(damage, named):
    state, problems = read_link(f"theta=0.5&{damage}")
    assert state == state_of("theta=0.5")
    assert len(problems) == 1
    assert named in problems[0]


def test_a_link_that_is_too_long_keeps_its_start():
    state, problems = read_link("theta=0.5&" + "x" * 10 * LONGEST_LINK)
    assert state["theta"] == 0.5
    assert str(LONGEST_LINK) in problems[0]


def texts_for(key):
    setting = SETTINGS[key]
    if isinstance(setting, Choice):
        return st.sampled_from(list(setting.options))
    if isinstance(setting, FreeText):
        return st.just(setting.default) | st.text("0123456789 ;", max_size=6).map(setting.default.__add__)
    numbers = st.floats(*setting.limits) | st.integers(-3, 12)
    if isinstance(setting, Number):
        return numbers.map(repr)
    return st.tuples(numbers, numbers).map(lambda ends: "{!r}..{!r}".format(*sorted(ends)))


PAIRS = st.sampled_from(list(SETTINGS)).flatmap(lambda key: st.tuples(st.just(key), texts_for(key)))
NOISE = st.tuples(st.sampled_from(list(SETTINGS)) | st.text(max_size=5), st.text(max_size=8))


@given(st.text() | st.lists(PAIRS | NOISE, max_size=12).map(lambda pairs: "&".join(map("=".join, pairs))))
def test_any_link_gives_a_valid_state(query):
    state, problems = read_link(query)
    assert all(problem.isprintable() and len(problem) < 300 for problem in problems)
    assert state.dots.omega > 0
    assert read_link(write_link(state)) == (state, [])


@given(st.lists(PAIRS, min_size=1, max_size=20))
def test_every_state_survives_a_link(pairs):
    state = DEFAULT
    for key, text in pairs:
        try:
            state = perform(state, {"do": "set", "values": {key: text}}).state
        except InputError:
            continue
    assume(state != DEFAULT)
    assert read_link(write_link(state)) == (state, [])
