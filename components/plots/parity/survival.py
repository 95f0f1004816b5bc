"""Which states the baths populate, and how long each state and each parity lasts."""

import numpy as np

import floquet_core as fc
from floquet_core._support import Array

from ...drawing.layers import Axis, Curve, Layer
from ...state.parameters import Span
from ...state.state import State
from ..panels import Data, Job, Plot, Point, UnavailableError
from .signal_plots import CURVES, LOOKS, broken, higher, knob_axis
from .signals import LEVELS

DECADES = 8  # of lifetimes that a plot shows
DEGENERATE = "A parity sector is degenerate here, so it has no definite states. Nudge a slider."


def survival(point: Point, x: str, span: Span, baths: Point, points: int) -> Data:
    """Populations and lifetimes of the Floquet states; lifetime_even and _odd are the mean stays in each parity."""
    xs = np.linspace(*span, points)
    dots = fc.DoubleDot(**point, **{x: xs})
    found = fc.steady_state(dots, **baths)
    # Relaxation keeps the parity, so a state's lifetime without it is the time until the parity flips.
    flips = 1 / (fc.steady_state(dots, **baths | {"relaxation": 0}) if baths["relaxation"] else found).lifetimes
    weights = np.where(found.populations.sum(axis=-1, keepdims=True) > 0, found.populations, [1, 0])
    with np.errstate(divide="ignore", over="ignore"):
        stays = 1 / np.average(flips, axis=-1, weights=weights)
    names = [f"{parity}_{level}" for parity in ("even", "odd") for level in ("lower", "higher")]
    data = {x: xs} | {f"population_{name}": found.populations[:, i // 2, i % 2] for i, name in enumerate(names)}
    data |= {f"lifetime_{name}": found.lifetimes[:, i // 2, i % 2] for i, name in enumerate(names)}
    return data | {"lifetime_even": stays[:, 0], "lifetime_odd": stays[:, 1]}


def baths(state: State) -> Point:
    """The arguments of `fc.steady_state` during a reading."""
    leads = {key: state[key] if state["readout_leads"] == "open" else 0.0 for key in ("gamma1", "gamma2")}
    return leads | {key: state[key] for key in ("temperature", "relaxation", "poisoning")}


def why_undecided(state: State, data: Data) -> str:
    """The cause of the populations in `data` that are NaN."""
    given = baths(state)
    if not (given["gamma1"] or given["gamma2"] or given["poisoning"]):
        acting = "Relaxation alone keeps the parity" if given["relaxation"] else "No bath acts on the dots"
        return f"{acting}, so the populations stay as prepared. Set a poisoning rate p, or open the leads."
    if np.isnan(data["lifetime_even_lower"][np.isnan(data["population_even_lower"])]).all():
        return DEGENERATE
    return "The baths do not join all the states, so the populations stay as prepared. Add relaxation or poisoning."


def _job(state: State, x: Axis, y: Axis, points: int) -> Job:
    return Job(survival, point=state.point(x.sets), x=x.sets, span=x.ends, baths=baths(state), points=points)


def _states(xs: Array, data: Data, start: str) -> list[Layer]:
    curves = []
    for parity, (color, stroke) in LOOKS.items():
        low, high = (f"{start}_{parity}_{level}" for level in LEVELS)
        lower = Curve(xs, data[low], color, parity, stroke, column=low)
        curves += [higher(lower, data[high], high), lower]
    return [broken(curve, log=start == "lifetime") for curve in curves]


def _population_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    if np.isnan(data["population_even_lower"]).all():
        raise UnavailableError(why_undecided(state, data))
    return _states(data[x.sets], data, "population")


def _population_caption(state: State, data: Data) -> str:
    if np.isnan(data["population_even_lower"]).any():
        cause = "a sector is degenerate" if why_undecided(state, data) == DEGENERATE else "no bath decides"
        return f"Higher states are faint; nothing is drawn where {cause}."
    return "Where the baths leave the dots; each parity’s higher state is faint."


def _lifetimes(data: Data) -> Data:
    """Those that a plot can hold: finite, and not too far above the shortest."""
    times = {name: values for name, values in data.items() if name.startswith("lifetime")}
    times["lifetime_parity"] = np.minimum(times.pop("lifetime_even"), times.pop("lifetime_odd"))
    longest = 10.0**DECADES * np.nanmin(list(times.values()), initial=np.inf)
    return {name: np.where(values < longest, values, np.nan) for name, values in times.items()}


def _lifetime_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    times = _lifetimes(data)
    if np.isnan(list(times.values())).all():
        forever = "Nothing ends any state. Set a relaxation η or a poisoning rate p, or open the leads."
        raise UnavailableError(DEGENERATE if np.isnan(data["lifetime_even_lower"]).all() else forever)
    parity = Curve(data[x.sets], times["lifetime_parity"], "orchid", "parity", width=4.5, opacity=0.4)
    states = _states(data[x.sets], times, "lifetime")
    return states if np.isnan(parity.y).all() else [broken(parity, log=True), *states]


def _lifetime_caption(state: State, data: Data) -> str:
    times = _lifetimes(data)
    if np.isnan(times["lifetime_parity"]).all():
        return "Each state’s lifetime, the higher ones faint; the parity outlasts the plot."
    if any((np.isnan(times[name]) & ~np.isnan(data[name])).any() for name in times if name in data):
        return "Higher states are faint; where a curve ends, its state outlasts the plot."
    return "Higher states are faint; the wide line is the parity that flips sooner."


def _lifetime_axis(state: State) -> Axis:
    unit = state.units("lifetime")
    return Axis(unit.title("τ"), None, unit.scale, log=True)


POPULATIONS = Plot(
    name="populations",
    title="Populations",
    caption=_population_caption,
    detail=CURVES,
    axes=lambda state: (knob_axis(state), Axis("population", (-0.04, 1.04))),
    job=_job,
    layers=_population_layers,
)
LIFETIMES = Plot(
    name="lifetimes",
    title="Lifetimes",
    caption=_lifetime_caption,
    detail=CURVES,
    axes=lambda state: (knob_axis(state), _lifetime_axis(state)),
    job=_job,
    layers=_lifetime_layers,
)
