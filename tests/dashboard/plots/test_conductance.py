import numpy as np
import pytest
from scipy import constants

import floquet_core as fc
from components.drawing.layers import Guide, framed
from components.plots.conductance.maps import PLANE_MAP
from components.plots.conductance.method import METHOD, conditions
from components.plots.readouts import notices
from components.views.transport import VIEW

from ..server.test_exports import fetch, table
from ..states import state_of
from .drawn import INTERACTING_SWEET_SPOT, WARM, assert_all_drawable, drawn

SWEET = "amplitude=0&hopping=1&omega=10"


def words(component):
    children = getattr(component, "children", component)
    return children if isinstance(children, str) else "".join(map(words, children))


def strip(query):
    return words(METHOD.content(state_of(query)))


@pytest.mark.parametrize(
    ("query", "fields", "options", "bias", "element"),
    [
        ("", {}, {}, 0, (0, 0)),
        ("element=21&bias=0.3&mu1=7", {}, {}, 0.3, (1, 0)),
        ("compare=undriven", {"amplitude": 0}, {}, 0, (0, 0)),
        ("compare=photon_assisted", {}, {"photon_assisted": True}, 0, (0, 0)),
        ("interaction=0.4", {"interaction": 0.4}, {"method": "rates"}, 0, (0, 0)),
        ("method=rates&plane_x=theta&plane_y=amplitude", {}, {"method": "rates"}, 0, (0, 0)),
        ("plane_x=interaction&plane_y=mu1", {}, {"method": "rates"}, 0, (0, 0)),
    ],
)
def test_the_plane_exports_the_chosen_element(client, query, fields, options, bias, element):
    columns = table(fetch(client, f"plane_map.csv?temperature=0.1&points=6&{query}"))
    state = state_of(query)
    axes = {key: columns[key].to_numpy() for key in (state["plane_x"], state["plane_y"])}
    assert list(columns) == [*axes, "conductance"]
    assert len(columns) == 36
    expected = fc.conductance_at(fc.DoubleDot(**fields, **axes), bias, 0.02, 0.02, 0.1, **options)
    np.testing.assert_allclose(columns.conductance, expected[:, *element], atol=1e-12)


@pytest.mark.parametrize("points", [8, 9])
@pytest.mark.parametrize(
    "query",
    [
        "theta=0.7&gamma2=0.3&element=12",
        "compare=photon_assisted&amplitude_ratio=0.4&temperature=2",
        "bias=0.2",
        "mu2_range=-1..2",
        f"{WARM}&interaction=1",
        f"{WARM}&interaction=1&mu1_range=-3..2&mu2_range=-2..1&plane_x=mu2&plane_y=mu1",
    ],
)
def test_the_picture_of_a_plane_holds_its_exact_values(query, points):
    state = state_of(query)
    picture, exact = (job(state, *PLANE_MAP.axes(state), points)() for job in (PLANE_MAP.job, PLANE_MAP.exact))
    np.testing.assert_allclose(picture["conductance"], exact["conductance"], atol=1e-7)


@pytest.mark.parametrize("draft", [False, True])
def test_a_line_far_thinner_than_a_pixel_is_drawn_unbroken(draft):
    """At λ = Δ the lines are the two axes, which no point of this grid meets."""
    query = f"{SWEET}&gamma1=1e-5&gamma2=1e-5&plane_map_xrange=-1..1.1&plane_map_yrange=-1..1.1"
    plane = drawn("plane_map", query, draft)
    assert np.median(plane.data["conductance"].max(axis=1)) < 0.01
    assert plane.layers[0].z.max(axis=1).min() > 0.9


@pytest.mark.parametrize(
    ("name", "query"), [("bias_map", WARM), ("bias_map", f"{WARM}&interaction=0.5"), ("plane_map", WARM)]
)
def test_a_warm_map_keeps_full_colour_for_its_crossing_in_a_draft_too(name, query):
    shade, draft = (drawn(name, query, draft).layers[0] for draft in (False, True))
    opaque = next(at for at, _, opacity in shade.stops if opacity == 1)
    assert (shade.z > opaque * shade.span[1]).mean() < 0.05
    assert shade.span[1] == shade.z.max()
    assert draft.span[1] == pytest.approx(shade.span[1], rel=0.05)


def test_guides_are_thin_and_behind_and_need_a_drive():
    layers = drawn("local", WARM).layers
    marks = framed(*VIEW.panels[2].axes(state_of(WARM)), layers)[2]
    assert [mark.label for mark in marks if mark.label] == ["0", "±Ω/2", "G₁₁", "G₂₂"]
    assert max(mark.width for mark in marks[:2]) < marks[-1].width
    assert [layer.label for layer in drawn("local", SWEET).layers if isinstance(layer, Guide)] == ["0"]


def test_a_comparison_keeps_the_driven_curve_in_sight():
    off, driven = drawn("local", f"{WARM}&compare=undriven"), drawn("local", WARM).labelled("G₁₁")
    undriven = drawn("local", f"{WARM}&amplitude=0").labelled("G₁₁")
    for label, expected in (("G₁₁ drive off", undriven), ("driven", driven)):
        np.testing.assert_allclose(np.interp(expected.x, *off.vertices(label).T), expected.y, atol=1e-9)


def test_a_map_names_its_comparison_and_its_method():
    assert drawn("plane_map", "compare=undriven", draft=True).layers[0].label == "G₁₁, drive off"
    assert drawn("bias_map", f"{WARM}&bias_x=interaction&element=21", draft=True).layers[0].label == "G₂₁, by rates"


def test_the_interacting_sweet_spot_has_its_zero_bias_peak():
    bias, values = drawn("local", f"{INTERACTING_SWEET_SPOT}&temperature=0.05").vertices("G₁₁").T
    assert abs(bias[values.argmax()]) < 1e-9
    assert values.max() == pytest.approx(np.pi * 0.02 / (4 * 0.05), rel=1e-6)  # half of γ adds, and half removes


@pytest.mark.parametrize(
    ("name", "query", "sentence"),
    [
        ("sum_rule", "", "About 0 without a mode"),
        ("sum_rule", WARM, "Heat blurs"),
        ("sum_rule", "gamma1=0.5&gamma2=0.5", "tails of nearby levels"),
        ("sum_rule", "omega=3.72933", "as expected of one Majorana"),
        ("sum_rule", "omega=3.72933&gamma2=0", "lacks the 2 e²/h"),
        ("sum_rule", "omega=2.870444", "no Majoranas are separated"),
        ("sum_rule", "amplitude=0&hopping=0.68&omega=1.68", "no Majoranas are separated"),
        ("sum_rule", "gamma1=0", "Lead 1 is closed"),
        ("local", SWEET, "no sidebands"),
        ("local", "temperature=3", "sidebands merge"),
        ("local", "gamma1=0&gamma2=0", "Both leads are closed"),
        ("nonlocal", "gamma2=0", "Lead 2 is closed"),
        ("nonlocal", "hopping=0&pairing=0", "are 0 throughout"),
        ("bias_map", SWEET, "Ω changes nothing"),
        ("bias_map", f"{SWEET}&bias_x=amplitude", "dashed lines"),
        ("plane_map", "compare=undriven", "With the drive off"),
        ("plane_map", "element=22&gamma2=0", "Lead 2 is closed"),
    ],
)
def test_captions_are_true_of_the_state(name, query, sentence):
    assert sentence in drawn(name, query, draft=True).caption


@pytest.mark.parametrize(
    "query",
    [
        f"{WARM}&interaction=-3&compare=photon_assisted&element=12",
        "interaction=1&temperature=0.1&hopping=0&pairing=0",
        "interaction=1&temperature=1e-9&gamma2=0",
        "method=rates&temperature=0.1&gamma1=0&gamma2=0",
        "method=rates&temperature=0.1&pairing=0&plane_x=omega&bias_x=mu1",
        "hopping=0&pairing=0&amplitude=0&gamma2=0&element=21",
        "temperature=1000&gamma1=100&gamma2=100&bias=1e6",
        "gamma1=1e-14&gamma2=1e-14&plane_x=theta&plane_y=amplitude_ratio",
    ],
)
def test_every_panel_draws_or_says_why_not(query):
    assert "nan" not in strip(query)
    assert_all_drawable(VIEW, query)


@pytest.mark.parametrize(
    ("query", "name", "trust"),
    [
        (WARM, "S matrix", "Exact"),
        (f"{WARM}&interaction=0.5", "Rates, since U ≠ 0", "γ ≪ kTₑ fails. Expect an error of about 39%"),
        ("method=rates&temperature=0.2", "Rates, but for the sum rule", "hold here; the error is about 3.3%"),
        ("interaction=1&temperature=1&hopping=0.01", "Rates, since U ≠ 0", "the level spacing (0.02 Δ) fails"),
        ("bias_x=interaction", "S matrix, but rates for a map over U", "need a temperature"),
    ],
)
def test_the_method_is_named_with_its_conditions(query, name, trust):
    found = conditions(state_of(query))
    assert found[0] == name
    assert trust in found[1]


def test_the_pumped_current_in_picoamperes():
    dots = fc.DoubleDot(hopping=0.68, omega=3.043, mu1=0.5)
    current = fc.pumped_current(dots, 0.12, 0.12, 0.103)[0] * 25e-6 * constants.e**2 / constants.hbar
    assert f"I₁ = {1e12 * current:.3g} pA".replace("-", "−") in strip(f"{WARM}&mu1=0.5")
    assert "electrons and holes balance" in strip(f"{WARM}&theta=1")
    assert "Without a drive" in strip(SWEET)


def test_levels_that_only_the_folding_brings_close_get_no_warning():
    query = "view=transport&amplitude=0&hopping=1&temperature=0.103&method=rates"
    assert notices(state_of(query)) == []
    assert "hold here" in strip(query)
