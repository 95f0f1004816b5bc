"""The states of the finite chain: its spectrum, and the two Majoranas of one level."""

import numpy as np

import floquet_core as fc

from ..drawing.layers import Axis, Band, Curve, Layer, Points, joined
from ..state.parameters import KINDS, Span
from ..state.state import State
from .bands import MARKERS, columns, zone_marks
from .chain_limits import FLOOR, fewer_for_long, gapped, require_free
from .crossings import SEPARATED
from .panels import Data, Detail, Job, Plot, Point, parameter_axis, zone_axis

SMALL_GAP = 0.1  # radians, or Δ T for a short period
SPECTRUM = Detail(160, 24, 2000)
WEIGHT_CLASSES = ((0.0, "faint", 0.9, "bulk"), (0.65, "muted", 1.2, "65%"), (0.85, "purple", 2.2, "85% on the ends"))


def spectrum(point: Point, x: str, span: Span, sites: int, points: int) -> Data:
    """The N quasienergies >= 0 against one field, each with its weight on the ends."""
    xs = np.linspace(*span, points)
    dots = fc.DoubleDot(**point, **{x: xs})
    energies, weights = fc.chain_spectrum(fc.Chain(dots, sites))
    data = {x: xs, "_omega": np.asarray(dots.omega)}
    for name, values in (("quasienergy", energies), ("end_weight", weights)):
        data |= {f"{name}_{i + 1}": values[:, sites + i] for i in range(sites)}
    return data


def end_modes(point: Point, sites: int, kind: str) -> Data:
    """The weight of the left and the right Majorana on each dot, through one period."""
    modes = fc.end_modes(fc.Chain(fc.DoubleDot(**point), sites), "zero" if kind == "zero" else "pi")
    fraction = modes.times[:, None] / modes.times[-1]
    left, right = (modes.left**2).sum(axis=-1), (modes.right**2).sum(axis=-1)
    return {
        "site": np.arange(1, sites + 1),
        "time": fraction,
        "left": left,
        "right": right,
        "_gap": np.array(modes.gap),
    }


def _spectrum_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    require_free(state, x)
    sites = state["sites"]
    points = fewer_for_long(points, sites, 40) if points == SPECTRUM.rest else points
    return Job(spectrum, point=state.point(x.sets), x=x.sets, span=x.ends, sites=sites, points=points)


def _spectrum_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    levels = np.array(columns(data, "quasienergy")) / data["_omega"]
    weights = np.array(columns(data, "end_weight"))
    layers = zone_marks(x, labelled=False)
    # A few lines, one for each class of weight, draw far faster than coloured points.
    for least, color, width, label in WEIGHT_CLASSES:
        shown = np.where(weights >= least, levels, np.nan)
        shown = shown[~np.isnan(shown).all(axis=1)]
        line = joined([data[x.sets]] * 2 * len(shown)), joined([*shown, *-shown])
        layers.append(Curve(*line, color, label, width=width))
    return [*layers, Curve([], [], column="±quasienergy")]  # a script draws all levels alike


def _mode_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    require_free(state)
    return Job(end_modes, point=state.point(), sites=state["sites"], kind=state["mode"])


def _mode_caption(state: State, data: Data) -> str:
    if not gapped(state)[state["mode"]]:
        return f"The level nearest to {KINDS[state['mode']]}, where the bulk has no gap."
    half = state["sites"] // 2
    on_own_side = min(data["left"][:, :half].sum(axis=1).mean(), data["right"][:, -half:].sum(axis=1).mean())
    if on_own_side >= SEPARATED and data["_gap"] < SMALL_GAP * min(1, state.dots.period):
        return f"Each Majorana keeps to its end{'; play t/T to watch' if state['amplitude'] else ''}."
    return f"No {KINDS[state['mode']]} mode on the ends: this is the nearest level."


def _mode_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    kind, sites = state["mode"], data["site"]
    now = round(state["time"] * (len(data["time"]) - 1))
    energy = float(data["_gap"]) / state.dots.period
    splitting = ("< " if energy < FLOOR else "") + state.units("energy").text(max(energy, FLOOR), 2)
    # The envelope over the period also keeps the axis still while the modes play.
    layers: list[Layer] = [
        Band(sites, data[side].min(axis=0), data[side].max(axis=0), kind) for side in ("left", "right")
    ]
    layers.append(Curve(sites, data["left"][now], kind, "left", width=2))
    layers.append(Curve(sites, data["right"][now], f"{kind}-ink", f"right · split by {splitting}", "dot", 2))
    if len(sites) <= 40:
        layers += [Points(sites, data[side][now], kind, symbol=MARKERS[kind], size=6) for side in ("left", "right")]
    return layers


CHAIN_SPECTRUM = Plot(
    name="chain_spectrum",
    title="Spectrum",
    caption="Across a phase, end states stay at 0 or ±Ω/2.",
    controls=("spectrum_x",),
    detail=SPECTRUM,
    axes=lambda state: (parameter_axis(state, state["spectrum_x"]), zone_axis(state)),
    job=_spectrum_job,
    layers=_spectrum_layers,
)
CHAIN_MODES = Plot(
    name="chain_modes",
    title="End modes",
    caption=_mode_caption,
    detail=Detail(2, 2, 2),
    axes=lambda state: (Axis("dot", (0.5, state["sites"] + 0.5)), Axis("weight", (-0.03, 1.03))),
    job=_mode_job,
    layers=_mode_layers,
    looks=("time",),
    unitless=("time",),
)
