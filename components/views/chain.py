"""Chain: the thin lines of two dots widen into protected phases."""

from functools import partial

import numpy as np

import floquet_core as fc
from floquet_core._support import MAX_SITES

from ..drawing.layers import Axis, Band, Curve, Layer, Points, Stroke, joined
from ..plots.bands import MARKERS, columns, zone_marks
from ..plots.chain_map import CHAIN_MAP, require_free
from ..plots.chain_picture import GAPLESS
from ..plots.crossings import SEPARATED
from ..plots.panels import Data, Detail, Job, Plot, Point, View, parameter_axis, zone_axis
from ..plots.phase_map import STROKES
from ..state.parameters import KINDS, SYMBOLS, Choice, Number, Span, axis_choices
from ..state.state import State

SMALL_GAP = 0.1  # radians, or Δ T for a short period
FLOOR = 1e-8  # the splittings are not resolved below about this, in units of Δ
LONG = 24  # dots; beyond this, bisection finds the gaps faster than the whole spectrum does
SPECTRUM, LENGTH, DISORDER = Detail(160, 24, 2000), Detail(29, 5, MAX_SITES), Detail(9, 3, 200)
WEIGHT_CLASSES = ((0.0, "faint", 0.9, "bulk"), (0.65, "muted", 1.2, "65%"), (0.85, "purple", 2.2, "85% on the ends"))
LENGTH_STYLES: tuple[tuple[str, Stroke], ...] = (
    ("muted", "dot"),
    ("green", "dash"),
    ("purple", "dash"),
    ("ink", "solid"),
)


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


def splitting_by_length(point: Point, longest: int, points: int) -> Data:
    """The splitting in energy, gap/T, of the levels nearest to 0 and Omega/2."""
    dots = fc.DoubleDot(**point)
    lengths = np.unique(np.linspace(2, longest, points).round().astype(int))
    zero, pi = np.transpose([fc.gaps(fc.Chain(dots, int(sites))) for sites in lengths[::-1]][::-1]) / dots.period
    return {"sites": lengths, "splitting_zero": zero, "splitting_pi": pi}


def disorder(
    point: Point,
    sites: int,
    samples: int,
    short_samples: int,
    kind: str,
    seed: int,
    span: Span,
    points: int,
    tolerance: float | None,
) -> Data:
    """The median and the 16% and 84% quantiles of the splitting, when each level has a Gaussian offset.

    Each length has `samples` random chains, or `short_samples` up to 5 dots.
    """
    dots = fc.DoubleDot(**point)
    strengths = np.geomspace(*span, points)
    data: Data = {}
    for length in sorted({2, 3, 5, sites}, reverse=True):
        count = short_samples if length <= 5 else samples
        noise = np.random.default_rng([seed, length]).standard_normal((count, 1, length))
        chains = fc.Chain(dots, length, noise * strengths[:, None])
        splittings = getattr(fc.gaps(chains, tolerance), kind) / dots.period
        quantiles = zip(("low", "median", "high"), np.quantile(splittings, [0.16, 0.5, 0.84], axis=0), strict=True)
        data |= {f"splitting_{name}_{length}": values for name, values in quantiles}
    return {"disorder": strengths} | data


def _fewer_for_long(points: int, sites: int, least: int) -> int:
    """A point costs about N², so long chains get fewer."""
    return min(points, max(least, round(points * 24 / sites)))


def _spectrum_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    require_free(state, x)
    sites = state["sites"]
    points = _fewer_for_long(points, sites, 40) if points == SPECTRUM.rest else points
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


def _gapped(state: State) -> dict[str, bool]:
    """Whether the infinite chain has a gap at 0 and at Ω/2."""
    gaps = zip(KINDS, fc.bulk_gaps(state.dots, 1e-2), strict=True)
    return {kind: bool(gap >= GAPLESS * min(1, state.dots.period)) for kind, gap in gaps}


def _mode_caption(state: State, data: Data) -> str:
    if not _gapped(state)[state["mode"]]:
        return f"The level nearest to {KINDS[state['mode']]}, where the bulk has no gap."
    half = state["sites"] // 2
    on_own_side = min(data["left"][:, :half].sum(axis=1).mean(), data["right"][:, -half:].sum(axis=1).mean())
    if on_own_side >= SEPARATED and data["_gap"] < SMALL_GAP * min(1, state.dots.period):
        return "Each Majorana keeps to its end; play t/T to watch."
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


def _splitting_axis(state: State) -> Axis:
    unit = state.units("energy")
    return Axis(unit.title("splitting"), (FLOOR / 2, 3), unit.scale, limits=(1e-12, 1e6), log=True)


def _longest(state: State) -> int:
    return max(30, state["sites"])


def _length_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    require_free(state)
    return Job(splitting_by_length, point=state.point(), longest=_longest(state), points=points)


def _length_caption(state: State, data: Data) -> str:
    """A gapless bulk closes the splitting too, but only as 1/N."""
    gapped, odd = _gapped(state).values(), fc.chain_invariants(state.dots)
    if inside := [symbol for symbol, *both in zip(KINDS.values(), gapped, odd, strict=True) if all(both)]:
        return f"In a {' and '.join(inside)} phase: that splitting falls exponentially."
    return "Neither invariant is odd here." if all(gapped) else "The bulk is gapless here: no invariant holds."


def _length_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    layers: list[Layer] = []
    for kind, symbol in KINDS.items():
        splitting = data[f"splitting_{kind}"].clip(FLOOR)
        # Even and odd lengths end on different dots, and each follow a line of their own.
        lengths = [data["sites"] % 2 == odd for odd in (0, 1)]
        xs, ys = (joined(values[chosen] for chosen in lengths) for values in (data["sites"], splitting))
        layers.append(Curve(xs, ys, kind, stroke=STROKES[kind], width=1, hover=False))
        layers.append(
            Points(data["sites"], splitting, kind, f"{symbol} level", MARKERS[kind], 6, column=f"splitting_{kind}")
        )
    return layers


def _disorder_axes(state: State) -> tuple[Axis, Axis]:
    unit = state.units("energy")
    return Axis(unit.title("disorder σ"), (0.01, 2), unit.scale, limits=(1e-6, 100), log=True), Axis(
        unit.title("splitting"), None, unit.scale, limits=(1e-12, 1e6), log=True
    )


def _disorder_job(state: State, x: Axis, y: Axis, points: int, exact: bool = False) -> Job:
    """A draft takes the first few of the same random chains."""
    require_free(state)
    sites, draft = state["sites"], points == DISORDER.drag and not exact
    counts = {"samples": 8 if draft else _fewer_for_long(60, sites, 12), "short_samples": 8 if draft else 100}
    tolerance = 1e-6 if sites > LONG and not exact else None
    chosen = {"sites": sites, **counts, "kind": state["mode"], "seed": state["seed"], "tolerance": tolerance}
    return Job(disorder, point=state.point(), **chosen, span=x.ends, points=points)


def _disorder_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    layers: list[Layer] = []
    for length, (color, stroke) in zip(sorted({2, 3, 5, state["sites"]}), LENGTH_STYLES, strict=False):
        low, median, high = (data[f"splitting_{name}_{length}"].clip(FLOOR) for name in ("low", "median", "high"))
        layers += [
            Band(data["disorder"], low, high, color),
            Curve(data["disorder"], median, color, f"{length} dots", stroke, column=f"splitting_median_{length}"),
        ]
    return layers


VIEW = View(
    name="chain",
    title="Chain",
    panels=(
        CHAIN_MAP,
        Plot(
            name="chain_spectrum",
            title="Spectrum",
            caption="Across a phase, end states stay at 0 or ±Ω/2.",
            controls=("spectrum_x",),
            detail=SPECTRUM,
            axes=lambda state: (parameter_axis(state, state["spectrum_x"]), zone_axis(state)),
            job=_spectrum_job,
            layers=_spectrum_layers,
        ),
        Plot(
            name="chain_modes",
            title="End modes",
            caption=_mode_caption,
            detail=Detail(2, 2, 2),
            axes=lambda state: (Axis("dot", (0.5, state["sites"] + 0.5)), Axis("weight", (-0.03, 1.03))),
            job=_mode_job,
            layers=_mode_layers,
            looks=("time",),
            unitless=("time",),
        ),
        Plot(
            name="chain_length",
            title="Length",
            caption=_length_caption,
            detail=LENGTH,
            axes=lambda state: (Axis("dots N", (1, _longest(state) + 1), at=state["sites"]), _splitting_axis(state)),
            job=_length_job,
            layers=_length_layers,
        ),
        Plot(
            name="chain_disorder",
            title="Disorder",
            caption="Median and 68% spread, with random levels.",
            detail=DISORDER,
            axes=_disorder_axes,
            job=_disorder_job,
            exact=partial(_disorder_job, exact=True),
            layers=_disorder_layers,
        ),
    ),
    controls=("sites", "mode", "time", "seed"),
    remark="The readouts at the left are for two dots.",
    settings=(
        Number("sites", "N", "dots", "plain", 10, (2, MAX_SITES), (2, 40), whole=True),
        Choice("mode", "mode", KINDS, "zero"),
        Number("time", "t/T", "time", "plain", 0.0, (0, 1), (0, 1)),
        Number("seed", "seed", "", "plain", 1, (0, 2**31), whole=True),
        Choice("spectrum_x", "x", SYMBOLS, "mu1", resets=("chain_spectrum_xrange",)),
        *axis_choices("chain_x", "chain_y", ("omega", "mu1"), "chain_map"),
    ),
)
