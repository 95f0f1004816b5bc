import numpy as np
import pytest

import floquet_core as fc
from components.plots.bands import zone_lines

from ..states import state_of
from .drawn import INTERACTING_SWEET_SPOT, SEPARATED_PI, drawn


@pytest.mark.parametrize("draft", [False, True])
@pytest.mark.parametrize("query", ["", "theta=0.7&mu1=0.4", "interaction=0.3", "amplitude=0&hopping=0.68"])
def test_marks_are_the_roots(query, draft):
    data, dots = drawn("bands", query, draft).data, state_of(query).dots
    roots = fc.find_majoranas(dots, "omega", (2 * np.pi / 8, 2 * np.pi / 0.05))
    for kind in ("zero", "pi"):
        assert data[f"_{kind}"] == pytest.approx(np.sort(2 * np.pi / getattr(roots, kind)), abs=0.01 if draft else 3e-3)


def test_only_separated_marks_are_filled():
    picture = drawn("bands", "bands_x=omega")
    assert picture.labelled("Majorana 0").x == pytest.approx([3.72933], abs=1e-3)
    assert len(picture.data["_pi"]) > 2
    assert len(picture.labelled("Majorana π").x) == 0
    filled = drawn("bands", f"bands_x=omega&{SEPARATED_PI}").labelled("Majorana π").x
    assert abs(filled - 3.9962).min() < 1e-3


def test_a_gap_that_only_touches_zero_is_marked():
    """Along μ1 the π gap of Fig. S1b closes quadratically; uncoupled, a pair's level folds in a cusp."""
    omega = fc.find_majoranas(fc.DoubleDot(), "omega", (2.8, 2.9)).pi[0]
    assert abs(drawn("bands", f"bands_x=mu1&omega={omega}").data["_pi"]).min() < 0.01
    assert drawn("bands", "hopping=0&amplitude=0").data["_zero"] == pytest.approx([2 * np.pi], abs=1e-3)


@pytest.mark.parametrize("query", ["", "interaction=0.7&mu1=0.3"])
def test_the_curves_are_the_quasienergies(query):
    vertices = drawn("bands", f"{query}&effective=bessel").vertices("exact")
    period, height = vertices[abs(vertices[:, 1]) < 0.5].T
    dots = state_of(query).dots.replace(omega=2 * np.pi / period)
    assert abs(fc.quasienergies(dots) / dots.omega[:, None] - height[:, None]).min(axis=1).max() < 1e-9


def test_a_band_leaves_at_one_edge_and_enters_at_the_other():
    x, y = zone_lines(np.array([0.0, 1.0]), [np.array([0.4, 0.8])])
    np.testing.assert_allclose([x, y], [[0, 0.25, np.nan, 0.25, 1, np.nan], [0.4, 0.5, np.nan, -0.5, -0.2, np.nan]])


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("", "filled mark"),
        ("amplitude=0&hopping=0.68", "no crossing has separated"),
        (INTERACTING_SWEET_SPOT, "lies at 0 all along"),
        ("bands_xrange=0.2..0.5", "No band reaches"),
        ("bands_x=omega&omega_range=0.05..6", "grey"),
    ],
)
def test_captions(query, words):
    assert words in drawn("bands", query).caption
