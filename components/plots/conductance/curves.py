"""The conductance against the bias at the current point, and its sum over the sidebands."""

from collections.abc import Callable

import numpy as np

import floquet_core as fc
from floquet_core._support import KINDS

from ...drawing.layers import Axis, Curve, Guide, Layer, Points
from ...state.parameters import Span
from ...state.state import State
from ..bands import MARKERS
from ..crossings import is_separated
from ..panels import Data, Detail, Job, Plot, Point, UnavailableError
from ..phase_map import STROKES
from ..readouts import has_mode, separation_at
from .solver import ELEMENTS, NOTHING, Solver, bias_axis, blur, compared, is_driven, largest, leads, solver, why_nothing

NEAR = 0.05  # e²/h, from 0 or from 2
MOST_MARKERS = 30


def conductance_curves(point: Point, span: Span, drive: int, leads: Solver, points: int) -> Data:
    """dI_i/dV_j against bias, with more points across every peak. A comparison also holds the driven device."""
    driven = fc.DoubleDot(**point)
    dots = driven.replace(amplitude=drive * driven.amplitude)
    bias, values = fc.conductance_curve(dots, span, **leads, points=points)
    found = {"conductance": values}
    if not drive or leads["photon_assisted"]:
        plain: Solver = leads | {"photon_assisted": False}
        bias = np.union1d(bias, fc.conductance_curve(driven, span, **plain, points=points).bias)
        found["conductance"] = fc.conductance_at(dots, bias, **leads)
        found["conductance_driven"] = fc.conductance_at(driven, bias, **plain)
    columns = {f"{name}_{i + 1}{j + 1}": found[name][:, i, j] for name in found for i in range(2) for j in range(2)}
    return {"bias": bias} | columns


def sum_rules(point: Point, leads: Solver) -> Data:
    """G11 summed over the biases +-n Omega and +-(n + 1/2) Omega, up to each sideband n."""
    dots = fc.DoubleDot(**point)
    zero, pi = (np.cumsum(fc.sum_rule(dots, kind, **leads).terms) for kind in ("zero", "pi"))
    sidebands = np.arange(max(len(zero), len(pi)) // 2)
    zero, pi = zero.take(2 * sidebands, mode="clip"), pi.take(2 * sidebands + 1, mode="clip")
    return {"sideband": sidebands, "conductance_sum_zero": zero, "conductance_sum_pi": pi}


def _zero_line(across: Span) -> Curve:
    """Unlike a guide, it keeps 0 on the axis."""
    return Curve(across, [0, 0], "faint", width=0.7, hover=False)


def _curves(name: str, title: str, sentence: Callable[[State], str], elements: tuple[str, str]) -> Plot:
    def curve(data: Data, column: str, color: str, label: str) -> Curve:
        values = np.where(abs(data[column]) < NOTHING, 0.0, data[column])
        return Curve(data["bias"], values, color, label, "dot" if color == "green" else "solid", 1.3, column=column)

    def layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
        largest(data[f"conductance_{elements[0]}"])
        found: list[Layer] = [_zero_line(x.ends), Guide("x", [0], "zero", "0")]
        if is_driven(state):
            found.append(Guide("x", [-state["omega"] / 2, state["omega"] / 2], "pi", "±Ω/2", STROKES["pi"]))
        if (driven := f"conductance_driven_{elements[0]}") in data:
            found.append(curve(data, driven, "purple", "driven").receding())
        first, second = elements
        found.append(curve(data, f"conductance_{first}", "ink", " ".join([ELEMENTS[first], *compared(state)])))
        return [*found, curve(data, f"conductance_{second}", "green", ELEMENTS[second])]

    def caption(state: State, data: Data) -> str:
        if max(largest(data[f"conductance_{element}"]) for element in elements) <= NOTHING:
            return why_nothing(state, *elements)
        return sentence(state)

    return Plot(
        name=name,
        title=title,
        caption=caption,
        detail=Detail(400, 100, 100_000),
        axes=lambda state: (bias_axis(state), Axis("G (e²/h)")),
        job=lambda state, x, y, points: Job(
            conductance_curves, point=state.point(), span=x.ends, **solver(state), points=points
        ),
        layers=layers,
    )


def _local_sentence(state: State) -> str:
    if not is_driven(state):
        return "With the drive off, peaks have no sidebands."
    if state["compare"] == "photon_assisted":
        return "Undriven peaks, copied ħΩ apart with weights Jₙ²."
    if 2 * blur(state) > state["omega"]:
        return "Peaks are wider than ħΩ, so sidebands merge."
    return "The drive gives each peak sidebands, ħΩ apart."


def _nonlocal_sentence(state: State) -> str:
    return "A lone peak changes sign with its level’s charge."


def _sum_axes(state: State) -> tuple[Axis, Axis]:
    return Axis("sidebands up to |n|" + (", drive off" if compared(state) else "")), Axis("Σ G₁₁ (e²/h)")


def _sum_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    """Photon-assisted tunnelling only moves weight between the sidebands, so that its total is the undriven one."""
    if state["interaction"]:
        raise UnavailableError("The sum rule rests on the S matrix, which does not hold with an interaction.")
    point = state.point() | ({} if state["compare"] == "none" else {"amplitude": 0.0})
    return Job(sum_rules, point=point, leads=leads(state))


def _sum_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    sums = {kind: data[f"conductance_sum_{kind}"] for kind in KINDS}
    unfinished = np.flatnonzero(sum(total[-1] - total for total in sums.values()) > 1e-4)
    count = max(5, unfinished[-1] + 3 if len(unfinished) else 0)
    sidebands, marked = data["sideband"][:count], slice(None, count, 1 + count // MOST_MARKERS)
    layers: list[Layer] = [_zero_line((0, sidebands[-1]))]
    layers.append(Curve(sidebands[[0, -1]], [2, 2], "muted", "2 e²/h", "dot", 1, hover=False))
    for (kind, total), bias in zip(sums.items(), ("0", "Ω/2"), strict=True):
        column, label = f"conductance_sum_{kind}", f"at {bias}: {total[-1]:z.3f}"
        layers.append(Curve(sidebands, total[:count], kind, stroke=STROKES[kind], hover=False, column=column))
        layers.append(Points(sidebands[marked], total[marked], kind, label, MARKERS[kind], 8, column=column))
    return layers


def _sum_caption(state: State, data: Data) -> str:
    totals = {kind: float(data[f"conductance_sum_{kind}"][-1]) for kind in KINDS}
    if not state["gamma1"]:
        return why_nothing(state, "11")
    if state["compare"] != "none":
        return "Drive off; photon assistance keeps these totals."
    if state["temperature"] > state["gamma1"] / 20:
        return "Heat blurs the peaks, so this is no test for a mode."
    gaps = zip(KINDS, fc.gaps(state.dots), strict=True)
    closed = [kind for kind, gap in gaps if has_mode(float(gap), state.dots.period)]
    if not closed and max(totals.values()) < NEAR:
        return "About 0 without a mode; a Majorana gives 2 e²/h."
    if not closed:
        return "No mode: these are the tails of nearby levels."
    if any(abs(totals[kind] - 2) >= NEAR for kind in closed):
        return "This crossing lacks the 2 e²/h of one Majorana."
    if all(is_separated(separation_at(state.dots, kind)).all() for kind in closed):
        return "2 e²/h, as expected of one Majorana at lead 1."
    return "2 e²/h, although no Majoranas are separated."


LOCAL = _curves("local", "Local conductance", _local_sentence, ("11", "22"))
NONLOCAL = _curves("nonlocal", "Non-local conductance", _nonlocal_sentence, ("12", "21"))
SUM_RULE = Plot(
    name="sum_rule",
    title="Floquet sum rule",
    caption=_sum_caption,
    detail=Detail(2, 2, 2),
    axes=_sum_axes,
    job=_sum_job,
    layers=_sum_layers,
)
