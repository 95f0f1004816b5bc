"""The numbers behind the chain's phase diagram: the infinite chain's phases, and the finite chain's gaps."""

import numpy as np

import floquet_core as fc
from floquet_core._support import KINDS, Array, zone_gaps

from ..drawing.layers import contours, outline
from ..state.parameters import Span
from .chain_limits import GAPLESS
from .panels import Data, Point
from .resolution import resolving_grid

COUPLINGS = ("hopping", "pairing")


def chain_phases(
    point: Point, x: str, y: str, x_span: Span, y_span: Span, points: int, sites: int, stride: int
) -> Data:
    """The invariants on the whole grid, the finite chain's gaps at every `stride`, and the bulk gaps to 1e-2.

    The gaps are NaN between their points. An invariant means nothing where its bulk gap is 0.
    """
    xs, ys = np.linspace(*x_span, points), np.linspace(*y_span, points)[:, None]

    def plane(step: int) -> fc.DoubleDot:
        return fc.DoubleDot(**point, **{x: xs[::step], y: ys[::step]})

    gaps = np.full((4, points, points), np.nan)
    gaps[:2, ::stride, ::stride] = fc.gaps(fc.Chain(plane(stride), sites), tolerance=1e-6)
    gaps[2:, ::4, ::4] = fc.bulk_gaps(plane(4), tolerance=1e-2)
    odd = fc.chain_invariants(plane(1))
    names = "gap_zero", "gap_pi", "bulk_gap_zero", "bulk_gap_pi"
    return {x: xs, y: ys, "odd_zero": odd.zero, "odd_pi": odd.pi} | dict(zip(names, gaps, strict=True))


def chain_picture(
    point: Point, x: str, y: str, x_span: Span, y_span: Span, points: int, sites: int, finite: int, tolerance: float
) -> Data:
    """Where the infinite chain is `_odd` or `_gapless`, the `_edge` of its phases, and on grids of their own the gaps.

    The finite chain has `finite` points on each axis. All grids are even, and span the whole plane.
    """
    dots, spans = fc.DoubleDot(**point), {x: x_span, y: y_span}

    def plane(xs: Array, ys: Array) -> fc.DoubleDot:
        return dots.replace(**{x: xs, y: ys[:, None]})

    def square(count: int) -> fc.DoubleDot:
        return plane(np.linspace(*x_span, count), np.linspace(*y_span, count))

    gaps = fc.gaps(fc.Chain(square(finite), sites), tolerance)  # first, so that a refusal for its cost comes at once
    xs, ys, hidden = _grid(dots, spans, points)
    grid = plane(xs, ys)
    undriven = not np.any(grid.amplitude)  # the bands then have a closed form, and thin gapless strips
    coarse = grid if undriven else square(max(3, min(points // 4, points**2 // 400, 100) + 1))
    bulk = fc.bulk_gaps(coarse, 1e-2)
    data = {x: xs, y: ys[:, None], "_hidden": hidden}
    for kind, gap, bulk_gap, (centre, edge, void) in zip(KINDS, gaps, bulk, zone_gaps(grid), strict=True):
        small, negative = bulk_gap < GAPLESS * np.minimum(1, coarse.period), centre * edge < 0
        gapless = resized(small if undriven else _around(_inside(small)), hidden.shape) | (void & negative)
        odd = data[f"_odd_{kind}"] = negative & ~gapless & ~hidden
        # In a gapless area a change of sign bounds no phase, and may be rounding noise.
        blank = hidden | void.all() | (_widened(gapless) & ~_widened(odd))
        lines = [line for values in (centre, edge) for line in contours(xs, ys, np.where(blank, np.nan, values))]
        data[f"_edge_{kind}"] = np.array(outline(lines))
        data |= {f"_gapless_{kind}": gapless, f"_gap_{kind}": gap, f"_bulk_gap_{kind}": bulk_gap}
    return data


def _grid(dots: fc.DoubleDot, spans: dict[str, Span], points: int) -> tuple[Array, Array, Array]:
    """A grid that resolves the phases' edges, which are lines of double dots with twice the couplings."""
    factors = [2 if field in COUPLINGS else 1 for field in spans]
    doubled = {field: (k * low, k * high) for k, (field, (low, high)) in zip(factors, spans.items(), strict=True)}
    xs, ys, hidden = resolving_grid(dots.replace(hopping=2 * dots.hopping, pairing=2 * dots.pairing), doubled, points)
    return xs / factors[0], ys / factors[1], hidden


def _inside(nodes: Array) -> Array:
    """The cells whose four corners are all among the `nodes`: an area, and not a line that a node happens to hit."""
    return np.asarray(nodes[1:, 1:] & nodes[1:, :-1] & nodes[:-1, 1:] & nodes[:-1, :-1])


def _around(cells: Array) -> Array:
    """The corners of these cells."""
    return ~_inside(~np.pad(cells, 1))


def _widened(nodes: Array) -> Array:
    """These nodes and their neighbours."""
    return _around(~_inside(~nodes))


def resized(values: Array, shape: tuple[int, ...]) -> Array:
    """The nearest of `values` for each point of another grid over the same plane."""
    rows, columns = (
        (np.arange(n) * ((m - 1) / (n - 1)) + 0.5).astype(int) for m, n in zip(values.shape, shape, strict=True)
    )
    return np.asarray(values[rows][:, columns])
