"""The splitting of the chain's end modes, against its length and against disorder."""

from functools import partial

import numpy as np

import floquet_core as fc
from floquet_core._support import MAX_SITES

from ..drawing.layers import Axis, Band, Curve, Guide, Layer, Points, Stroke, joined
from ..state.parameters import KINDS, Span
from ..state.state import State
from .bands import MARKERS
from .chain_limits import FLOOR, fewer_for_long, gapped, require_free
from .panels import Data, Detail, Job, Plot, Point
from .phase_map import STROKES

LONG = 24  # dots; beyond this, bisection finds the gaps faster than the whole spectrum does
LENGTH, DISORDER = Detail(29, 5, MAX_SITES), Detail(9, 3, 200)
LENGTH_STYLES: tuple[tuple[str, Stroke], ...] = (
    ("muted", "dot"),
    ("green", "dash"),
    ("purple", "dash"),
    ("ink", "solid"),
)


def splitting_by_length(point: Point, longest: int, points: int) -> Data:
    """The splitting in energy, gap/T, of the levels nearest to 0 and Omega/2."""
    dots = fc.DoubleDot(**point)
    lengths = np.unique(np.linspace(2, longest, points).round().astype(int))
    lengths = np.unique((lengths + (lengths - np.arange(len(lengths))) % 2).clip(max=longest))  # even and odd in turn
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
    has_gap, odd = gapped(state).values(), fc.chain_invariants(state.dots)
    if inside := [symbol for symbol, *both in zip(KINDS.values(), has_gap, odd, strict=True) if all(both)]:
        return f"In a {' and '.join(inside)} phase: that splitting falls exponentially."
    return "Neither invariant is odd here." if all(has_gap) else "The bulk is gapless here: no invariant holds."


def _length_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    layers: list[Layer] = [Guide("y", [FLOOR], label="resolution")]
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
    counts = {"samples": 8 if draft else fewer_for_long(60, sites, 12), "short_samples": 8 if draft else 100}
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


CHAIN_LENGTH = Plot(
    name="chain_length",
    title="Length",
    caption=_length_caption,
    detail=LENGTH,
    axes=lambda state: (Axis("dots N", (1, _longest(state) + 1), at=state["sites"]), _splitting_axis(state)),
    job=_length_job,
    layers=_length_layers,
)
CHAIN_DISORDER = Plot(
    name="chain_disorder",
    title="Disorder",
    caption=lambda state, _: f"The {KINDS[state['mode']]} level with random μ: median and 68%.",
    detail=DISORDER,
    axes=_disorder_axes,
    job=_disorder_job,
    exact=partial(_disorder_job, exact=True),
    layers=_disorder_layers,
)
