"""The charges and the parity of the undriven ground state, over both levels."""

import numpy as np

import floquet_core as fc

from ...drawing.layers import Axis, Curve, Layer, Shade, Stop, Text, contours, outline
from ...state.parameters import Span
from ...state.state import State
from ..panels import Data, Detail, Plot, Point, parameter_axis
from ..phase_map import plane_job
from .pages import on_knob_page


def stability_diagram(point: Point, x: str, y: str, x_span: Span, y_span: Span, points: int) -> Data:
    """The ground state with the drive off: parity (+1 is even), the odd-even splitting and the charges."""
    xs, ys = np.linspace(*x_span, points), np.linspace(*y_span, points)[:, None]
    parity, splitting, charges = fc.ground_state(fc.DoubleDot(**point, **{x: xs, y: ys}))
    return {
        x: xs,
        y: ys,
        "parity": parity,
        "splitting": splitting,
        "charge_1": charges[..., 0],
        "charge_2": charges[..., 1],
    }


def _stability_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs, ys, total = data["mu1"], data["mu2"], data["charge_1"] + data["charge_2"]
    stops: list[Stop] = [(0, "green", 0), (1, "green", 0.75)]
    hover = {"n₁ + n₂": total, "n₁": data["charge_1"], "n₂": data["charge_2"], "parity": data["parity"]}
    flips = outline(contours(xs, ys, data["splitting"]))
    layers: list[Layer] = [
        Shade(xs, ys, total, (0, 2), stops, "n₁ + n₂", "", hover, column="charge_1 + charge_2"),
        Curve(*flips, "zero-ink", "parity flips", hover=False, column="splitting"),
    ]
    near, far = len(xs) // 6, len(xs) - 1 - len(xs) // 6
    for row, column in ((near, near), (near, far), (far, near), (far, far)):
        layers.append(Text(xs[column], ys[row, 0], "even" if data["parity"][row, column] > 0 else "odd"))
    return layers


def _stability_caption(state: State, data: Data) -> str:
    pairing, shift = "Δ" if state["pairing"] == 1 else "Δ′", " + U/2" if state["interaction"] else ""
    return f"With the drive off, the parity flips on lines that cross when {pairing} = λ{shift}."


STABILITY = Plot(
    name="stability",
    title="Undriven stability",
    when=on_knob_page,
    caption=_stability_caption,
    detail=Detail(161, 81, 1000),
    axes=lambda state: (parameter_axis(state, "mu1"), parameter_axis(state, "mu2")),
    job=lambda state, x, y, points: plane_job(stability_diagram, state, x, y, points),
    layers=_stability_layers,
)
