import numpy as np
import pytest

import floquet_core as fc
from components.views import PANELS

from ..states import state_of
from .drawn import INTERACTING_SWEET_SPOT, SEPARATED_PI, WARM, drawn


def dots_at(query, vertices, x="omega", y="amplitude"):
    return state_of(query).dots.replace(**{x: vertices[:, 0], y: vertices[:, 1]})


@pytest.mark.parametrize("draft", [False, True])
@pytest.mark.parametrize(
    ("query", "kind", "label"),
    [
        ("", "zero", "Majorana 0"),
        (WARM, "zero", "Majorana 0"),
        (f"{WARM}&interaction=0.4", "zero", "Majorana 0"),
        (SEPARATED_PI, "pi", "Majorana π"),
    ],
)
def test_bold_lines_hold_separated_majoranas(query, kind, label, draft):
    dots = dots_at(query, drawn("map", query, draft).vertices(label))
    assert len(dots.omega) > 5
    assert getattr(fc.gaps(dots), kind).max() < 0.03
    assert fc.separation(dots, kind).min() > 0.78


def test_the_rest_of_a_line_is_not_separated():
    data = drawn("map").data
    lines = data["_lines_zero"]
    rest = lines[~data["_separated_zero"] & np.isfinite(lines[:, 0])]
    assert len(rest) > 100
    assert np.nanmax(fc.separation(dots_at("", rest), "zero").min(axis=-1)) < 0.82


def test_the_papers_pi_lines_are_drawn_but_not_bold():
    picture = drawn("map")
    assert len(picture.data["_lines_pi"]) > 500
    assert len(picture.vertices("Majorana π")) == 0


def test_the_interaction_is_an_axis():
    query = "x=interaction&y=mu1&mu2=-0.5&hopping=0.5&amplitude=0&omega=20"
    vertices = drawn("map", query).vertices("Majorana 0")
    assert np.hypot(*(vertices - [1, -0.5]).T).min() < 0.05  # the sweet spot: Δ = λ + U/2 and μ = −U/2


@pytest.mark.parametrize("draft", [False, True])
def test_lines_finer_than_the_grid_are_marked_and_not_drawn(draft):
    picture = drawn("map", "omega_range=0.05..6", draft)
    omega, hidden = picture.data["omega"], picture.data["_hidden"]
    assert hidden[:, omega < 0.25].all()
    assert not hidden[:, omega > 1.2].any()
    assert picture.labelled("unresolved")
    assert "grey" in picture.caption
    for kind in ("zero", "pi"):
        lines = picture.data[f"_lines_{kind}"]
        gaps = getattr(fc.gaps(dots_at("", lines[np.isfinite(lines[:, 0])])), kind)
        assert gaps.max() < 0.7  # an alias lies anywhere up to π


@pytest.mark.parametrize("name", ["map", "map_a", "map_b", "map_c", "map_d"])
@pytest.mark.parametrize("draft", [False, True])
def test_the_papers_planes_are_resolved(name, draft):
    assert not drawn(name, draft=draft).data["_hidden"].any()


@pytest.mark.parametrize("query", [f"hopping=1&theta={np.pi / 2}", f"{INTERACTING_SWEET_SPOT}&y=theta"])
def test_a_gap_that_is_closed_everywhere_draws_no_rounding_noise(query):
    picture = drawn("map", query)
    assert len(picture.data["_lines_zero"]) == 0
    assert "closed all over" in picture.caption


def test_a_fast_drive_alone_brings_no_colour():
    assert drawn("map", "omega_range=500..1000&omega=500").strongest_color() < 0.15


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("", "Majoranas live"),
        ("interaction=1", "no stretch has separated"),
        ("hopping=0", "dips"),
        ("map_xrange=5..6&map_yrange=4..5", "No line"),
    ],
)
def test_captions(query, words):
    assert words in drawn("map", query).caption


def test_robustness_has_colour_only_near_a_mode():
    near, far = drawn("drift_zero", WARM), drawn("drift_pi", WARM)
    assert near.strongest_color() > 0.6
    assert len(near.vertices("Majorana 0")) > 100
    assert far.strongest_color() < 0.02
    assert far.caption.startswith("δπ is open")


def test_robustness_takes_the_interaction():
    """At the moved sweet spot the splitting is (δμ1 + δμ2)²/8Δ − (δμ1 − δμ2)²/8λ."""
    _, _, exact = PANELS["expansion_zero"].table(state_of(INTERACTING_SWEET_SPOT))
    assert abs(exact.values) == pytest.approx(np.array([0, 0, 0, 3 / 4, 1 / 8, 1 / 8]) * 2 * np.pi / 10, abs=1e-4)
    assert abs(drawn("drift_zero", INTERACTING_SWEET_SPOT).vertices("Majorana 0")).max(axis=1).min() < 0.01
