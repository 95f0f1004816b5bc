"""Two control experiments that should make the mode's signal vanish, each checked against the model."""

import math
from collections.abc import Iterator
from types import MappingProxyType
from typing import NamedTuple

import floquet_core as fc
from floquet_core._support import Kind

from ...state.state import State
from ..conductance.solver import blur
from ..panels import Point
from .quality import Peak, local_conductances, unfolded
from .settings import settings
from .source import beyond_source

GONE = 0.25  # of the peak


class Experiment(NamedTuple):
    """What to do, the `values` that do it on the page, and the splitting and conductance that then remain."""

    instruction: str
    values: Point
    splitting: float
    conductance: float


def _families(state: State) -> Iterator[list[Point]]:
    """Changes of one sort each, the most telling sort first, and in it the gentlest change."""
    dots = state.dots
    if dots.amplitude:
        yield [{"amplitude": 0.0}]
        if dots.amplitude_ratio:  # the same power, so that heating is ruled out
            yield [{"theta": (dots.theta + turn * math.pi) % (2 * math.pi)} for turn in (1, 0.5, -0.5, 0.25, -0.25)]
        yield [{"omega": dots.omega * factor} for factor in (0.9, 1.1, 0.8, 1.25, 0.65, 1.5)]
    # One gate alone leaves a Majorana where it is.
    coupling = max(abs(dots.hopping), abs(dots.pairing))
    steps = [size * sign * coupling for size in (0.5, 1, 2, 4) for sign in (1, -1)]
    for sense in (1, -1):
        yield [{"mu1": dots.mu1 + step, "mu2": dots.mu2 + sense * step} for step in steps]


def _instruction(moved: State, values: Point) -> str:
    if "amplitude" in values:
        return "Switch the drive off"
    shown = {setting.name: setting for setting in settings(moved)}
    if "mu1" in values:
        return f"Set the gates to {shown['gate1'].text} and {shown['gate2'].text}"
    name = "phase" if "theta" in values else "frequency"
    return f"Set the {name} to {shown[name]._replace(decimals=0 if name == 'phase' else 2).text}"


def control_experiments(state: State, kind: Kind, signal: Peak) -> list[Experiment]:
    """The first two sorts that take the peak away, or else those that leave least of it.

    The bias stays at the mode: for a π mode it follows the frequency. Without a conductance, the splitting decides.
    """
    width = blur(state) + state["splitting"]

    def tried(values: Point) -> tuple[float, Experiment]:
        moved = State(MappingProxyType({**state.values, **values}))
        dots, energy = unfolded(moved.dots, kind), signal.energy * moved["omega"] / state["omega"]
        splitting = float(getattr(fc.gaps(dots), kind) / dots.period)
        conductance = float(local_conductances(state, dots, [energy])[0, signal.lead - 1])
        left = abs(conductance) / signal.conductance if signal.conductance > 1e-6 else math.nan
        left = 1 / (1 + (splitting / width) ** 2) if math.isnan(left) else left
        if beyond_source(moved) and not beyond_source(state):
            left = math.inf
        instruction = _instruction(moved, values) + (
            ", and the bias to match" if kind == "pi" and "omega" in values else ""
        )
        return left, Experiment(instruction, values, splitting, conductance)

    found: list[tuple[float, Experiment]] = []
    for family in _families(state):
        trials = []
        for values in family:
            trials.append(tried(values))
            if trials[-1][0] <= GONE:
                break
        found.append(min(trials, key=lambda trial: trial[0]))
        if sum(left <= GONE for left, _ in found) == 2:
            break
    return [experiment for _, experiment in sorted(found, key=lambda trial: max(trial[0], GONE))[:2]]
