"""Quasienergies and charges against the probe's level, for three dots and for the reduced model."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import Array

from ..drawing.layers import Axis, Curve, Layer, joined, rules
from ..state.parameters import Span
from ..state.state import State
from .bands import columns
from .panels import Data, Detail, Job, Plot, Point, zone_axis
from .phase_map import STROKES

DETAIL = Detail(240, 70, 100_000)
CHARGE = Axis("⟨⟨n₀⟩⟩", (-0.04, 1.04))


def three_dots(point: Point, span: Span, coupling1: float, coupling2: float, points: int) -> Data:
    """The four Floquet states of each parity, followed along the probe level, with every switch resolved."""
    curves = fc.probe_curves(fc.DoubleDot(**point), span, coupling1, coupling2, points)
    data = {"energy": curves.energies}
    for name, values in (("charge", curves.charges), ("quasienergy", curves.quasienergies)):
        for p, parity in enumerate(("even", "odd")):
            data |= {f"{name}_{parity}_{i + 1}": values[:, p, i] for i in range(4)}
    return data


def reduced(kind: str, span: Span, omega: float, points: int) -> Data:
    """The two Floquet states of the reduced model, followed along the probe level."""
    curves = fc.reduced_probe_curves("zero" if kind == "zero" else "pi", span, omega, points)
    data = {"energy": curves.energies}
    for name, values in (("charge", curves.charges), ("quasienergy", curves.quasienergies)):
        data |= {f"{name}_{i + 1}": values[:, i] for i in range(2)}
    return data


def level_axis(state: State, reach: float = 1.25) -> Axis:
    """E, stored in units of Ω."""
    unit = state.units("energy")
    title, scale = (unit.title("E"), state["omega"] * unit.scale) if state.units.lab else ("E/Ω", 1.0)
    return Axis(title, (-reach, reach), scale, limits=(-50, 50))


def energy_span(state: State, x: Axis) -> Span:
    return x.ends[0] * state["omega"], x.ends[1] * state["omega"]


def _marks(x: Axis, y: Axis) -> list[Layer]:
    low, high = x.ends
    layers: list[Layer] = []
    for kind, shift, label in (("zero", 0, "kΩ"), ("pi", 0.5, "(k + ½)Ω")):
        at = np.arange(math.ceil(low - shift), math.floor(high - shift) + 1) + shift
        layers.append(Curve(*rules(at, y.ends), kind, label, STROKES[kind], 5, 0.38, hover=False))
    return layers


def _states(data: Data, start: str) -> list[Array]:
    # The odd states mirror the even ones, and would only double every line.
    return columns(data, f"{start}_even") or columns(data, start)


def _charges(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs, charges = data["energy"] / state["omega"], _states(data, "charge")
    label = "even-parity states" if len(charges) == 4 else ""
    return [
        *_marks(x, y),
        *(Curve(xs, charge, label="" if i else label, width=1.3) for i, charge in enumerate(charges)),
    ]


def _levels(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    layers = _marks(x, y)
    for level in _states(data, "quasienergy"):
        # Unfolded and repeated in each zone, a level runs off one edge and enters at the other.
        xs, unfolded = data["energy"] / state["omega"], np.unwrap(level / state["omega"], period=1)
        zones = range(round(unfolded.min()), round(unfolded.max()) + 1)
        near = [np.flatnonzero(np.convolve(abs(unfolded - zone) <= 0.5, [1, 1, 1], "same")) for zone in zones]
        pieces = [
            (xs[run], (unfolded[run] - zone).clip(-0.5, 0.5))
            for zone, inside in zip(zones, near, strict=True)
            for run in np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1)
        ]
        layers.append(Curve(joined(piece[0] for piece in pieces), joined(piece[1] for piece in pieces), width=1.3))
    return layers


def probe_plot(shows: str, model: str, **panel: Any) -> Plot:
    """A plot that `shows` "charges" or "levels" of the `model` "dots", "zero" or "pi"."""

    def job(state: State, x: Axis, y: Axis, points: int) -> Job:
        span = energy_span(state, x)
        if model != "dots":
            return Job(reduced, kind=model, span=span, omega=state["omega"], points=points)
        couplings = {key: state[key] for key in ("coupling1", "coupling2")}
        return Job(three_dots, point=state.point(), span=span, **couplings, points=points)

    y_axis: Callable[[State], Axis] = zone_axis if shows == "levels" else lambda _: CHARGE
    return Plot(
        detail=DETAIL,
        axes=lambda state: (level_axis(state, 1.25 if model == "dots" else 1.75), y_axis(state)),
        job=job,
        layers=_levels if shows == "levels" else _charges,
        **panel,
    )
