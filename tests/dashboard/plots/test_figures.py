import base64
import json
import re

import numpy as np
import pytest

from components.drawing import plotly_figure, scales
from components.drawing.layers import Axis, Curve, Guide, Shade
from components.drawing.print_figure import print_figure
from components.views import VIEWS

from ..states import state_of
from .drawn import WARM

X = Axis("x", (0, 1))


def unpacked(values):
    return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])


@pytest.mark.parametrize("log", [False, True])
def test_a_guide_lies_behind_and_outreaches_any_axis_of_a_drag(log):
    layers = [Curve([0, 1], [1, 2]), Guide("x", [0.5])]
    guide, curve = plotly_figure.traces(state_of(), X, Axis("y", log=log), layers, draft=True)
    low, high, _ = unpacked(guide["y"])
    assert low < 0.2
    assert high > 10
    assert guide["line"]["width"] < curve["line"]["width"]


@pytest.mark.parametrize(("span", "step"), [((2, 14), "D2"), ((30, 400), "D2"), ((1e-8, 3), 2)])
def test_a_short_logarithmic_axis_has_ticks_between_the_decades(span, step):
    assert plotly_figure.figure(state_of(), X, Axis("y", span, log=True), [])["layout"]["yaxis"]["dtick"] == step


@pytest.mark.parametrize(
    ("span", "labels"), [((1.3, 16), ["2", "5", "10"]), ((0.011, 0.9), ["0.02", "0.05", "0.1", "0.2", "0.5"])]
)
def test_a_short_logarithmic_axis_is_printed_with_a_few_plain_numbers(span, labels):
    svg = print_figure(Axis("x", span, log=True), Axis("y", (1e-4, 1), log=True), [], "svg", "t", "").decode()
    assert re.findall(r"<!-- (.*?) -->", svg)[: len(labels) + 1] == [*labels, "x"]


def test_a_small_current_does_not_hover_as_zero():
    grid, current = np.arange(2.0), np.full((2, 2), 1e-10)
    shade = Shade(grid, grid, current, (0, 1e-9), scales.grey(), hover={"I": current})
    (trace,) = plotly_figure.traces(state_of(), X, X, [shade])
    assert "I = %{z:.5~g}" in trace["hovertemplate"]


@pytest.mark.parametrize("query", [WARM, f"{WARM}&amplitude=0", f"{WARM}&interaction=0.4&probe_model=reduced"])
@pytest.mark.parametrize("view", ["explore", "maps", "probe", "robustness", "model"])
def test_lab_units_never_say_omega(client, view, query):
    for panel in VIEWS[view].shown(state_of(query)):
        with client.get(f"/api/panel/{panel.name}?{query}") as response:
            reply = json.loads(response.text.splitlines()[-1])
        assert "error" not in reply
        assert not re.findall(r".{20}(?:Ω|\\Omega).{20}", json.dumps(reply, ensure_ascii=False))
