"""The phase diagram of the infinite chain, with the gaps of the finite one on it."""

import numpy as np

import floquet_core as fc
from floquet_core._support import Array

from ..drawing.layers import Axis, Curve, Layer, Shade, Stop, Text, contours, outline
from ..state.parameters import GAP_SYMBOLS, KINDS, Span
from ..state.state import State
from .panels import Data, Detail, Job, Plot, Point
from .phase_map import STROKES, gap_shade, plane_axes, plane_job

GAPLESS = 0.02  # radians; where the bulk gap is smaller, no phase is named
PHASES = {"none": (False, False), "0": (True, False), "π": (False, True), "both": (True, True)}


def chain_phases(
    point: Point, x: str, y: str, x_span: Span, y_span: Span, points: int, sites: int, stride: int
) -> Data:
    """The invariants on the whole grid; the bulk gaps and the finite chain's gaps on a coarser one, else NaN."""
    xs, ys = np.linspace(*x_span, points), np.linspace(*y_span, points)[:, None]

    def plane(step: int) -> fc.DoubleDot:
        return fc.DoubleDot(**point, **{x: xs[::step], y: ys[::step]})

    gaps = np.full((4, points, points), np.nan)
    gaps[:2, ::stride, ::stride] = fc.gaps(fc.Chain(plane(stride), sites))
    gaps[2:, ::4, ::4] = fc.bulk_gaps(plane(4), tolerance=1e-2)
    odd = fc.chain_invariants(plane(1))
    names = "gap_zero", "gap_pi", "bulk_gap_zero", "bulk_gap_pi"
    return {x: xs, y: ys, "odd_zero": odd.zero, "odd_pi": odd.pi} | dict(zip(names, gaps, strict=True))


def _job(state: State, x: Axis, y: Axis, points: int) -> Job:
    # Each stride divides the default grids, and keeps the cost about even until the grid gets too coarse to read.
    sites = state["sites"]
    stride = next(step for most, step in ((2, 1), (4, 2), (10, 4), (16, 6), (40, 8), (200, 16)) if sites <= most)
    return plane_job(chain_phases, state, x, y, points, sites=sites, stride=min(stride, points - 1))


def _computed(xs: Array, ys: Array, values: Array) -> tuple[Array, Array, Array]:
    """The coarser grid on which `values` is not NaN."""
    kept = ~np.isnan(values[0])
    return xs[kept], ys[kept], values[kept][:, kept]


def _nearest(values: Array, onto: Array) -> Array:
    """`values` from its own coarse grid, on the coarse grid of `onto`."""
    have, want = np.flatnonzero(~np.isnan(values[0])), np.flatnonzero(~np.isnan(onto[0]))
    index = have[abs(have - want[:, None]).argmin(axis=1)]
    return np.asarray(values[np.ix_(index, index)])


def _layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    from scipy.ndimage import distance_transform_cdt, uniform_filter

    xs, ys = data[x.sets], data[y.sets]
    layers: list[Layer] = []
    gapped = {kind: _nearest(data[f"bulk_gap_{kind}"], data["odd_zero"] * 1.0) > GAPLESS for kind in KINDS}
    for kind in KINDS:
        tint: list[Stop] = [(0, kind, 0), (1, kind, 0.17)]
        layers.append(Shade(xs, ys, data[f"odd_{kind}"] & gapped[kind], (0, 1), tint))
    finite = {kind: _computed(xs, ys, data[f"gap_{kind}"]) for kind in KINDS}
    hover = {f"{GAP_SYMBOLS[kind]} (rad)": finite[kind][2] for kind in KINDS}
    hover |= {f"bulk {GAP_SYMBOLS[kind]} (rad)": _nearest(data[f"bulk_gap_{kind}"], data["gap_zero"]) for kind in KINDS}
    layers += [gap_shade(kind, *finite[kind], 0.04, hover if kind == "pi" else {}, most=0.6) for kind in KINDS]

    for kind, symbol in KINDS.items():
        edge = contours(xs, ys, uniform_filter(data[f"odd_{kind}"] * 1.0, 3), 0.5)
        layers.append(Curve(*outline(edge), f"{kind}-ink", f"{symbol} edge", STROKES[kind], 1.1, hover=False))
    both_gapped = gapped["zero"] & gapped["pi"]
    regions = {
        name: both_gapped & (data["odd_zero"] == zero) & (data["odd_pi"] == pi) for name, (zero, pi) in PHASES.items()
    }
    for name, region in (regions | {"gapless": ~both_gapped}).items():
        depth = distance_transform_cdt(np.pad(region, 1))[1:-1, 1:-1]
        margin = len(xs) // 10 + 1  # a label is wider than it is tall
        depth[:, :margin] = depth[:, -margin:] = 0
        row, column = np.unravel_index(depth.argmax(), depth.shape)
        if depth.max() > len(xs) / 40:
            layers.append(Text(xs[column], ys[row, 0], name))
    return layers


CHAIN_MAP = Plot(
    name="chain_map",
    title="Phase diagram",
    caption="Pale areas are the phases of the infinite chain; the finite chain’s small gaps fill them as you add dots.",
    controls=("chain_x", "chain_y"),
    detail=Detail(193, 65, 1000),
    axes=plane_axes("chain_x", "chain_y"),
    job=_job,
    layers=_layers,
)
