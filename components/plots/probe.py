"""Quasienergies and charges against the probe's level, for three dots and for the reduced model."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import floquet_core as fc
from floquet_core._support import lowest_even_level

from ..drawing.layers import Axis, Curve, Guide, Layer, Stroke, joined
from ..state.parameters import Span
from ..state.state import State
from .bands import columns, zone_lines
from .panels import Data, Detail, Job, Plot, Point, zone_axis
from .phase_map import STROKES
from .readouts import has_mode

DETAIL = Detail(240, 70, 100_000)
CHARGE = Axis("⟨⟨n₀⟩⟩", (-0.04, 1.04))


def three_dots(point: Point, span: Span, coupling1: float, coupling2: float, points: int) -> Data:
    """The four Floquet states of each parity, followed along the probe level, with every switch resolved."""
    curves = fc.probe_curves(fc.DoubleDot(**point), span, coupling1, coupling2, points)
    data = {"energy": curves.energies}
    for name, values in (("charge", curves.charges), ("quasienergy", curves.quasienergies)):
        for p, parity in enumerate(("even", "odd")):
            data |= {f"{name}_{parity}_{i + 1}": values[:, p, i] for i in range(4)}
    return data | {"_omega": np.asarray(point["omega"])}


def reduced(kind: str, span: Span, omega: float, points: int) -> Data:
    """The two Floquet states of the reduced model, followed along the probe level."""
    curves = fc.reduced_probe_curves("zero" if kind == "zero" else "pi", span, omega, points)
    data = {"energy": curves.energies}
    for name, values in (("charge", curves.charges), ("quasienergy", curves.quasienergies)):
        data |= {f"{name}_{i + 1}": values[:, i] for i in range(2)}
    return data | {"_omega": np.asarray(omega)}


def level_axis(state: State, reach: float = 1.25) -> Axis:
    """E, stored in units of Ω."""
    unit = state.units("energy")
    title, scale = (unit.title("E"), state["omega"] * unit.scale) if state.units.lab else ("E/Ω", 1.0)
    return Axis(title, (-reach, reach), scale, limits=(-50, 50), per_omega=True)


def energy_span(state: State, x: Axis) -> Span:
    return x.ends[0] * state["omega"], x.ends[1] * state["omega"]


def _marks(x: Axis) -> list[Layer]:
    low, high = x.ends
    layers: list[Layer] = []
    for kind, shift, label in (("zero", 0, "kΩ"), ("pi", 0.5, "(k + ½)Ω")):
        at = np.arange(math.ceil(low - shift), math.floor(high - shift) + 1) + shift
        layers.append(Guide("x", at, kind, label, STROKES[kind]))
    return layers


def _followed(state: State, data: Data, parity: str) -> int:
    """The state in which an experiment starts at the highest E: the probe empty, the dots in their lower even state."""
    charges = np.array([charge[-1] for charge in columns(data, f"charge{parity}")])
    if not parity:
        return int(charges.argmin())
    levels = np.array([level[-1] for level in columns(data, f"quasienergy{parity}")])
    offsets = (levels - lowest_even_level(state.dots)) / state["omega"]
    return int((charges + abs(offsets - offsets.round())).argmin())


def _curves(shows: str, state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs, parity = data["energy"] / state["omega"], "_even" if "charge_even_1" in data else ""

    def curve(names: list[str], label: str, column: str, stroke: Stroke = "solid") -> Curve:
        if shows == "charge":
            line = joined([xs] * len(names)), joined(data[name] for name in names)
        else:
            line = zone_lines(xs, np.unwrap([data[name] / state["omega"] for name in names], period=1))
        return Curve(*line, label=label, stroke=stroke, column=column)

    even, odd = ([name for name in data if name.startswith(start)] for start in (shows + parity, f"{shows}_odd"))
    followed = even.pop(_followed(state, data, parity))
    layers = _marks(x)
    if odd and state["interaction"]:  # without one, the odd states mirror the even ones and would double every line
        layers.append(curve(odd, "odd", f"{shows}_odd", "dot").receding())
    layers.append(curve(even, "other even states" if parity else "other state", shows + parity).receding())
    return [*layers, curve([followed], "slow ramp", followed).emphasised()]


def _charge_caption(state: State, data: Data) -> str:
    if not state["coupling1"] and not state["coupling2"]:
        return "The probe is not coupled to the dots, so its charge never switches."
    if not state["amplitude"]:
        return "Without a drive the charge switches only where E meets a level."
    gaps, period = fc.gaps(state.dots), state.dots.period
    places = [at for at, gap in zip(("kΩ", "(k + ½)Ω"), gaps, strict=True) if has_mode(float(gap), period)]
    if places:
        return f"The closed gap brings switches together at E = {' and '.join(places)}."
    return "Switches would merge at kΩ for a 0 mode, and at (k + ½)Ω for a π mode."


def _level_caption(state: State, data: Data) -> str:
    if "charge_even_1" in data and not state["coupling1"] and not state["coupling2"]:
        return "The probe is not coupled to the dots, so the levels simply cross."
    return "Bold: E falls slowly from an empty probe, and each bend moves an electron."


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
        layers=partial(_curves, "quasienergy" if shows == "levels" else "charge"),
        **{"caption": _level_caption if shows == "levels" else _charge_caption, **panel},
    )
