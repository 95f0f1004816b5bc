"""Transport: conductance against bias, its colour map, and the Floquet sum rule."""

import numpy as np

import floquet_core as fc

from ..drawing.layers import Axis, Curve, Layer, Points, Shade, Stop, joined, rules
from ..plots.bands import MARKERS
from ..plots.panels import Data, Detail, Job, Plot, Point, View, parameter_axis
from ..plots.phase_map import STROKES
from ..state.parameters import KINDS, SYMBOLS, Choice, Number, Span
from ..state.state import State

ELEMENTS = {"11": "G₁₁", "22": "G₂₂", "12": "G₁₂", "21": "G₂₁"}
BIAS_REACH = 4.0


def conductance_curves(point: Point, span: Span, leads: Point, points: int) -> Data:
    """dI_i/dV_j against bias, with more points across every peak."""
    bias, values = fc.conductance_curve(fc.DoubleDot(**point), span, **leads, points=points)
    return {"bias": bias} | {f"conductance_{i + 1}{j + 1}": values[:, i, j] for i in range(2) for j in range(2)}


def bias_map(point: Point, x: str, x_span: Span, bias_span: Span, leads: Point, element: str, points: int) -> Data:
    """One element of G over a field and the bias; conductance_peak is its extreme nearest to each bias."""
    xs, bias = np.linspace(*x_span, points), np.linspace(*bias_span, points * 3 // 2 | 1)
    found = fc.conductance_map(fc.DoubleDot(**point, **{x: xs}), bias, **leads)
    i, j = int(element[0]) - 1, int(element[1]) - 1
    values, peaks = found.conductance[..., i, j].T, found.peaks[..., i, j].T
    return {x: xs, "bias": bias[:, None], "conductance": values, "conductance_peak": peaks}


def sum_rules(point: Point, leads: Point) -> Data:
    """G11 summed over the biases +-n Omega and +-(n + 1/2) Omega, up to each sideband n."""
    dots = fc.DoubleDot(**point)
    zero, pi = (np.cumsum(fc.sum_rule(dots, kind, **leads).terms) for kind in ("zero", "pi"))
    count = min(len(zero), len(pi)) // 2
    return {
        "sideband": np.arange(count),
        "conductance_sum_zero": zero[::2][:count],
        "conductance_sum_pi": pi[1::2][:count],
    }


def _leads(state: State) -> Point:
    return {key: state[key] for key in ("gamma1", "gamma2", "temperature")}


def _bias_axis(state: State) -> Axis:
    unit = state.units("bias")
    return Axis(unit.title("V" if state.units.lab else "eV"), (-BIAS_REACH, BIAS_REACH), unit.scale)


def _curves(name: str, title: str, caption: str, elements: tuple[str, str]) -> Plot:
    def layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
        first, second = (data[f"conductance_{element}"] for element in elements)
        reach = min(first.min(), second.min(), 0), max(first.max(), second.max(), 1e-6)
        marks: list[Layer] = []
        for kind, at, label in (("zero", [0], "0"), ("pi", [-state["omega"] / 2, state["omega"] / 2], "±Ω/2")):
            marks.append(Curve(*rules(at, reach), kind, label, STROKES[kind], 5, 0.38, hover=False))
        return [
            *marks,
            Curve(data["bias"], first, "ink", ELEMENTS[elements[0]], width=1.3),
            Curve(data["bias"], second, "green", ELEMENTS[elements[1]], "dot", 1.3),
        ]

    return Plot(
        name=name,
        title=title,
        caption=caption,
        detail=Detail(400, 100, 100_000),
        axes=lambda state: (_bias_axis(state), Axis("G (e²/h)")),
        job=lambda state, x, y, points: Job(
            conductance_curves, point=state.point(), span=x.ends, leads=_leads(state), points=points
        ),
        layers=layers,
    )


def _map_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    spans = {"x_span": x.ends, "bias_span": y.ends}
    point, element = state.point(x.sets), state["element"]
    return Job(bias_map, point=point, x=x.sets, **spans, leads=_leads(state), element=element, points=points)


def _map_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    peaks, symbol = data["conductance_peak"], ELEMENTS[state["element"]]
    most = max(float(abs(peaks).max()), 1e-9)
    # Opacity rises as a square root, so that faint sidebands show.
    rising = np.linspace(0, 1, 9)
    stops: list[Stop] = [(float(at**2), "purple", min(1.0, 1.3 * float(at))) for at in rising]
    span = 0.0, most
    if state["element"] in ("12", "21"):
        negative: list[Stop] = [((1 - at) / 2, "green", alpha) for at, _, alpha in stops[:0:-1]]
        stops, span = negative + [((1 + at) / 2, color, alpha) for at, color, alpha in stops], (-most, most)
    hover = {f"{symbol} (e²/h)": data["conductance"], "peak in this pixel": peaks}
    xs = data[x.sets]
    edge = (xs if x.sets == "omega" else np.full(len(xs), state["omega"])) / 2
    return [
        Shade(xs, data["bias"], peaks, span, stops, symbol, "e²/h", hover),
        Curve(joined([xs, xs]), joined([edge, -edge]), "pi", "±Ω/2", STROKES["pi"], 1, 0.6, hover=False),
    ]


def _sum_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    sums = {kind: data[f"conductance_sum_{kind}"] for kind in KINDS}
    unfinished = np.flatnonzero(sum(total[-1] - total for total in sums.values()) > 1e-4)
    count = max(5, unfinished[-1] + 3 if len(unfinished) else 0)
    sidebands = data["sideband"][:count]
    layers: list[Layer] = [Curve(sidebands[[0, -1]], [2, 2], "muted", "2 e²/h", "dot", 1, hover=False)]
    for (kind, total), bias in zip(sums.items(), ("0", "Ω/2"), strict=True):
        layers.append(Curve(sidebands, total[:count], kind, stroke=STROKES[kind], hover=False))
        layers.append(Points(sidebands, total[:count], kind, f"at {bias}: {total[-1]:.3f}", MARKERS[kind], 9))
    return layers


VIEW = View(
    name="transport",
    title="Transport",
    panels=(
        Plot(
            name="bias_map",
            title="Bias map",
            caption="Lines cross at zero bias for a 0 mode, and on the dashed lines for a π mode.",
            controls=("bias_x", "element"),
            detail=Detail(200, 40, 800),
            axes=lambda state: (parameter_axis(state, state["bias_x"]), _bias_axis(state)),
            job=_map_job,
            layers=_map_layers,
        ),
        _curves("local", "Local conductance", "Each level gives a peak in every sideband.", ("11", "22")),
        _curves(
            "nonlocal", "Non-local conductance", "Its sign tells the charge of a level on the far dot.", ("12", "21")
        ),
        Plot(
            name="sum_rule",
            title="Floquet sum rule",
            caption="G₁₁ adds up to 2 e²/h where lead 1 sees one Majorana, and to about 0 without a mode.",
            detail=Detail(2, 2, 2),
            axes=lambda _: (Axis("sidebands up to |n|"), Axis("Σ G₁₁ (e²/h)")),
            job=lambda state, x, y, points: Job(sum_rules, point=state.point(), leads=_leads(state)),
            layers=_sum_layers,
        ),
    ),
    controls=("gamma1", "gamma2", "temperature"),
    settings=(
        Number("gamma1", "γ₁", "lead 1", "energy", 0.02, (0, 1000)),
        Number("gamma2", "γ₂", "lead 2", "energy", 0.02, (0, 1000)),
        Choice("bias_x", "x", SYMBOLS, "omega", resets=("bias_map_xrange",)),
        Choice("element", "show", ELEMENTS, "11"),
    ),
)
