import numpy as np
import pytest
import xarray as xr

import floquet_core as fc
from components.analysis.device import device_values
from components.analysis.overlay import COARSE, FINE, Overlay
from components.analysis.picture import SCATTERED, THINNED, settled
from components.analysis.record import Entry, Look, Source
from components.page.link import changed, read_link
from floquet_core.lab.fitting.examples import EXAMPLE_DEVICE

from .tab import example_file

DEVICE = EXAMPLE_DEVICE | {"interaction": 0.0}
SOURCE = Source(kind="example", token="a" * 32)


def drawings(data, roles=None, values=None, points=FINE, held=None, **look):
    entry = Entry(source=SOURCE, roles=roles or {}, held=held or {})
    return Overlay(data, entry, settled(data, entry, Look(**look)), points).drawings(values)


def of_example(index, values=DEVICE, **options):
    scan = fc.example_scans()[index]
    roles = {role: name for role, name in scan.roles.items() if isinstance(name, str)}
    held = {role: str(value) for role, value in scan.roles.items() if role not in roles}
    return drawings(scan.data, roles, values, **{"held": held} | options)


def plane(function, x, y):
    return xr.Dataset({"z": (("x", "y"), function(x[:, None], y), {"units": "nA"})}, {"x": x, "y": y})


@pytest.mark.parametrize("points", [FINE, COARSE])
def test_the_lines_lie_at_the_levels_in_a_draft_too(points):
    lines = of_example(1, points=points)["data"].layers[1]
    gate, bias = lines.x[np.isfinite(lines.x)], lines.y[np.isfinite(lines.x)]
    mu1, mu2 = -240 * (gate - 305.4), -200 * (-142.81 + 142.8)
    even, odd = np.hypot(mu1 + mu2, 2 * 25) / 2, np.hypot(mu1 - mu2, 2 * 17) / 2
    assert abs(abs(bias - 2.5) - [even + odd, abs(even - odd)]).min(axis=0).max() < 0.5  # µV, of 200


@pytest.mark.parametrize("points", [FINE, COARSE])
@pytest.mark.parametrize("index", range(4))
def test_the_true_device_leaves_only_noise(index, points):
    def left(values):
        return np.nanquantile(abs(of_example(index, values, points=points)["data_residual"].layers[0].z), 0.95)

    assert left(DEVICE) == pytest.approx(1.96 * 0.008, rel=0.15)
    assert left(DEVICE | {"pairing": 20}) > 0.04


def test_a_model_by_rates_says_so():
    captions = [of_example(0, DEVICE | {"interaction": u}, points=COARSE)["data_model"].caption for u in (0, 10)]
    assert ["By rates" in caption for caption in captions] == [False, True]


def test_the_lines_can_be_hidden():
    assert [len(of_example(0, lines=shown)["data"].layers) for shown in (True, False)] == [2, 1]


def test_sidebands_closer_than_the_points_are_not_drawn():
    data = of_example(2, held={"frequency": "0.5"}, values=DEVICE | {"pickup1": 0.01, "pickup2": 0.01})["data"]
    assert (len(data.layers[1].x), "too close" in data.caption) == (0, True)


def test_one_spike_does_not_set_the_colours():
    data = plane(np.add, np.linspace(0, 1, 40), np.linspace(0, 1, 40))
    data["z"][3, 3] = 1e6
    assert drawings(data)["data"].layers[0].span == pytest.approx((0, 2), abs=0.15)
    assert drawings(data, colors="full")["data"].layers[0].span == (0, 1e6)


def test_a_derivative_and_a_cut_through_it():
    x, y = np.linspace(3, 0, 7), np.linspace(0, 1, 11)
    drawn = drawings(plane(lambda x, y: x * y**2, x, y), filter="y", cut=(2.1, 0.5))
    np.testing.assert_allclose(drawn["data_cut"].layers[0].y[1:-1], 4 * y[1:-1])
    assert (drawn["data_cut"].y.title, drawn["data_cut"].caption[:9]) == ("d z/d y", "At x = 2;")
    across = drawings(plane(np.multiply, x, y), along="x", cut=(2.1, 0.5))["data_cut"].layers[0]
    np.testing.assert_allclose(across.y, 0.5 * across.x)


def test_medians_take_out_a_drift_and_say_so():
    shade = drawings(plane(lambda x, y: x**2 + np.sin(y), np.arange(5.0), np.arange(7.0)), filter="both")[
        "data"
    ].layers[0]
    assert (abs(shade.z).max() < 1e-12, shade.label) == (True, "z − median")


def test_a_zoom_brings_out_the_points_that_were_left_out():
    x = np.arange(1e6)
    trace = xr.Dataset({"z": ("x", 1.0 * (x == 500_003))}, {"x": x})
    whole, zoomed = (drawings(trace, x_window=window)["data"] for window in (None, (499_500, 500_500)))
    assert (THINNED in whole.caption, THINNED in zoomed.caption, zoomed.layers[0].y.max()) == (True, False, 1)


def test_points_on_a_diagonal_do_not_fill_the_plane():
    along = ("point", np.linspace(0, 1, 100))
    drawn = drawings(xr.Dataset({"z": along}, {"x": along, "y": along}))["data"]
    assert (SCATTERED in drawn.caption, np.isfinite(drawn.layers[0].z).mean() < 0.2) == (True, True)


def test_a_third_axis_is_sliced():
    axes = {name: np.arange(3.0) for name in "xyB"}
    data = xr.Dataset({"z": (list(axes), np.arange(27.0).reshape(3, 3, 3))}, axes)
    np.testing.assert_array_equal(drawings(data, at={"B": 2})["data"].layers[0].z.T, data["z"][..., 2])


def test_a_fit_becomes_the_device_and_the_sliders_agree(fitted):
    values = fitted.analysis["fit"]["values"]
    settings = fitted.send("settings", {"query": "", "values": values})["settings"]
    state = changed(read_link("")[0], settings)
    assert (state["units"], state["pairing"], state["hopping"]) == ("lab", 1, pytest.approx(17 / 25, rel=0.01))
    assert {name: device_values(state)[name] for name in values} == pytest.approx(values, rel=1e-9)
    for slider in fitted.work("draw")["sliders"]:
        assert slider["min"] <= values.get(slider["key"], 0) * slider["scale"] <= slider["max"]


def test_a_model_out_of_reach_leaves_the_data(tab):
    tab.drop("power.csv", example_file("power"), held={"frequency": "1 kHz"})
    drawn = tab.work("draw")
    assert "The model" in drawn["trouble"]
    assert set(drawn["plots"]) == {"data", "data_cut"}
