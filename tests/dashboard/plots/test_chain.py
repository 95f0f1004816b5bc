import numpy as np
import pytest

import floquet_core as fc
from components.drawing.layers import Text
from components.plots.chain_map import CHAIN_MAP, WIDTH, _over_pixels
from components.plots.chain_splittings import CHAIN_LENGTH
from components.plots.panels import UnavailableError
from components.views import VIEWS

from ..states import state_of
from .drawn import drawn

PANELS = [panel.name for panel in VIEWS["chain"].panels]
SHORT = "view=chain&sites=3"
ZERO_PHASE = "view=chain&mu1=0.5&mu2=0.5&omega=5.5"


def names(plot):
    return {layer.text for layer in plot.layers if isinstance(layer, Text)}


@pytest.mark.parametrize("draft", [True, False])
@pytest.mark.parametrize("query", ["hopping=0", "hopping=0&theta=1", "pairing=0"])
def test_a_gapless_bulk_has_no_phases(query, draft):
    plot = drawn("chain_map", f"{SHORT}&{query}&omega_range=2..6", draft)
    assert len(plot.vertices("0 edge")) == len(plot.vertices("π edge")) == 0
    assert not (plot.data["_odd_zero"] | plot.data["_odd_pi"]).any()
    assert names(plot) == {"gapless"}
    assert "no invariant" in plot.caption


def test_folded_bands_are_not_a_pi_phase():
    plot = drawn("chain_map", f"{SHORT}&amplitude=0")
    assert not plot.data["_odd_pi"].any()
    assert plot.data["_odd_zero"].any()
    assert "folded" in plot.caption


@pytest.mark.parametrize("draft", [True, False])
def test_the_edges_are_kitaevs(draft):
    plot = drawn("chain_map", f"{SHORT}&amplitude=0&omega=40&chain_x=hopping&chain_y=mu1&mu2=1", draft)
    hopping, level = plot.vertices("0 edge").T
    assert len(level) > 20
    assert np.minimum(abs(level - 4 * hopping**2), abs(level + 4)).max() < 0.02  # μ₁μ₂ = 4λ² or −4Δ²


def test_ten_dots_have_every_pixel_and_the_hover_has_their_gaps():
    plot = drawn("chain_map", "view=chain&omega_range=3..6")
    (shade,) = (layer for layer in plot.layers if isinstance(getattr(layer, "hover", None), dict) and layer.hover)
    assert shade.z.shape == (193, 193)
    exact = fc.gaps(fc.Chain(fc.DoubleDot(omega=shade.x[::16], mu1=shade.y[::16]), 10))
    np.testing.assert_allclose(shade.hover["δ₀ (rad)"][::16, ::16], exact.zero, atol=1e-4)
    np.testing.assert_allclose(shade.hover["δπ (rad)"][::16, ::16], exact.pi, atol=1e-4)


def test_a_narrow_valley_is_an_even_line():
    rows, columns = np.ogrid[:40, :20]
    gap = 0.3 * abs(columns - 5 - 0.13 * rows)
    rough, even = (np.exp(-values / WIDTH).sum(axis=1) for values in (gap, _over_pixels(gap)))
    assert rough.max() > 10 * rough.min()
    assert even.max() < 2.1 * even.min()
    np.testing.assert_allclose(_over_pixels(np.full((3, 3), 0.01)), 0.01, atol=1e-6)


def test_a_long_chain_sharpens_in_passes():
    state = state_of("view=chain&sites=200")
    grids = [
        CHAIN_MAP.job(state, *CHAIN_MAP.axes(state), points).arguments["finite"]
        for points in (*CHAIN_MAP.passes(state), CHAIN_MAP.detail.rest)
    ]
    assert (np.diff(grids) > 0).all()


@pytest.mark.parametrize("sites", [10, 45, 60])
def test_even_and_odd_lengths_take_turns(sites):
    state, plot = state_of(f"{ZERO_PHASE}&sites={sites}"), CHAIN_LENGTH
    lengths = plot.job(state, *plot.axes(state), 12)()["sites"]
    assert (lengths[0], lengths[-1]) == (2, max(30, sites))
    assert (np.diff(lengths[:-1]) % 2 == 1).all()


def test_a_slow_drive_is_marked_as_unresolved():
    plot = drawn("chain_map", f"{SHORT}&omega_range=0.1..6", draft=True)
    assert plot.vertices("0 edge")[:, 0].min() > 0.5
    assert "zoom in" in plot.caption


@pytest.mark.parametrize("name", PANELS)
def test_every_panel_says_why_it_takes_no_interaction(name):
    with pytest.raises(UnavailableError, match=r"interaction.*set U to 0"):
        drawn(name, "view=chain&interaction=0.3")


@pytest.mark.parametrize(("name", "key"), [("chain_map", "chain_y"), ("chain_spectrum", "spectrum_x")])
def test_the_interaction_is_no_axis(name, key):
    with pytest.raises(UnavailableError, match="U cannot be an axis"):
        drawn(name, f"view=chain&{key}=interaction")


@pytest.mark.parametrize(
    ("name", "query", "words"),
    [
        ("chain_modes", ZERO_PHASE, "keeps to its end"),
        ("chain_modes", f"{ZERO_PHASE}&mode=pi", "No π mode"),
        ("chain_modes", "view=chain&mu1=4&mu2=4&omega=500", "No 0 mode"),
        ("chain_modes", "view=chain&hopping=0&pairing=0", "no gap"),
        ("chain_length", ZERO_PHASE, "In a 0 phase"),
        ("chain_length", "view=chain&mu1=4&mu2=4&omega=500", "Neither"),
        ("chain_length", "view=chain&hopping=0", "gapless"),
    ],
)
def test_captions_are_true_of_the_state(name, query, words):
    assert words in drawn(name, query, draft=True).caption
