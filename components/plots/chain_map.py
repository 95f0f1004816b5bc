"""The phase diagram of the infinite chain, with the gaps of the finite one on it."""

import math
from dataclasses import replace

import numpy as np

from floquet_core._support import Array

from ..drawing.layers import Axis, Curve, Layer, Shade, Stop, Text
from ..state.parameters import GAP_SYMBOLS, KINDS
from ..state.state import State
from .chain_limits import require_free
from .chain_picture import chain_phases, chain_picture, resized
from .panel_kinds import Refined
from .panels import Data, Detail, Job
from .phase_map import FAST, STROKES, gap_shade, plane_axes, plane_job
from .resolution import veil

DETAIL = Detail(193, 41, 1000)
SHARP_SITES = 12  # up to here the finite chain has every pixel
WIDTH = 0.04  # of the shading, in radians
PHASES = {"none": (False, False), "0": (True, False), "π": (False, True), "both": (True, True)}


def _job(state: State, x: Axis, y: Axis, points: int) -> Job:
    """A point costs about N^1.5, so a long chain gets fewer. At rest they have the four decimals that a hover shows."""
    require_free(state, x, y, reason="a chain is solved one quasiparticle at a time, which an interaction forbids")
    sites, draft = state["sites"], points <= DETAIL.drag
    finite = (0.36 * points if draft else min(points, 400)) * min(1, SHARP_SITES / sites) ** 0.62
    chosen = {"sites": sites, "finite": max(round(finite), 5), "tolerance": 1e-2 if points < DETAIL.rest else 2e-4}
    return plane_job(chain_picture, state, x, y, points, **chosen)


def _exact_job(state: State, x: Axis, y: Axis, points: int) -> Job:
    _job(state, x, y, points)  # for its refusals
    sites = state["sites"]
    most = next(count for longest, count in ((2, 1000), (4, 500), (12, 250), (40, 97), (200, 25)) if sites <= longest)
    return plane_job(chain_phases, state, x, y, points, sites=sites, stride=math.ceil(points / most))


def _over_pixels(gap: Array) -> Array:
    """The gap that gives each pixel its mean colour, so that a narrow valley is a faint line and not specks."""
    padded = np.pad(gap, 1, mode="edge")
    across, down = abs(np.diff(padded[1:-1], axis=1)), abs(np.diff(padded[:, 1:-1], axis=0))
    reach = 0.75 * np.hypot(np.maximum(across[:, 1:], across[:, :-1]), np.maximum(down[1:], down[:-1])) + 1e-9
    # The mean of exp(−|δ|/WIDTH) while δ runs from gap − reach to gap + reach.
    low, high = (np.sign(end) * np.expm1(-abs(end) / WIDTH) for end in (gap - reach, gap + reach))
    return np.asarray(-WIDTH * np.log(((low - high) * WIDTH / (2 * reach)).clip(1e-3, 1)))


def _finite_shades(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    shape = data["_gap_zero"].shape
    xs, ys = np.linspace(*x.ends, shape[1]), np.linspace(*y.ends, shape[0])[:, None]
    hover = {f"{GAP_SYMBOLS[kind]} (rad)": data[f"_gap_{kind}"] for kind in KINDS}
    hover |= {f"bulk {GAP_SYMBOLS[kind]} nearby (rad)": resized(data[f"_bulk_gap_{kind}"], shape) for kind in KINDS}
    stretch = np.maximum(1, {x.sets: xs, y.sets: ys}.get("omega", state["omega"]) / FAST)
    hidden, layers = resized(data["_hidden"], shape), list[Layer]()
    for kind in KINDS:
        shown = np.where(hidden, np.nan, _over_pixels(data[f"_gap_{kind}"] * stretch))
        shade = replace(gap_shade(kind, xs, ys, shown, WIDTH, hover if kind == "pi" else {}), column=f"gap_{kind}")
        layers.append(replace(shade, label=f"{shade.label} max(1, 1/TΔ)", unit="") if stretch.max() > 1 else shade)
    return layers


def _names(xs: Array, ys: Array, data: Data) -> list[Layer]:
    """Each phase's name, where it has the most room."""
    from scipy.ndimage import distance_transform_cdt

    gapless = data["_gapless_zero"] | data["_gapless_pi"]
    regions = {
        name: ~gapless & (data["_odd_zero"] == zero) & (data["_odd_pi"] == pi) for name, (zero, pi) in PHASES.items()
    }
    layers: list[Layer] = []
    framed = np.zeros((len(ys) + 2, len(xs) + 2), bool)
    for name, region in (regions | {"gapless": gapless}).items():
        framed[1:-1, 1:-1] = region & ~data["_hidden"]
        depth = distance_transform_cdt(framed)[1:-1, 1:-1]
        margin = len(xs) // 10 + 1  # a label is wider than it is tall
        depth[:, :margin] = depth[:, -margin:] = 0
        row, column = np.unravel_index(depth.argmax(), depth.shape)
        if depth.max() > max(1, len(ys) / 40):
            layers.append(Text(xs[column], ys[row, 0], name))
    return layers


def _layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs, ys = data[x.sets], data[y.sets]
    layers: list[Layer] = []
    for kind in KINDS:
        tint: list[Stop] = [(0, kind, 0), (1, kind, 0.17)]
        layers.append(Shade(xs, ys, data[f"_odd_{kind}"], (0, 1), tint, column=f"odd_{kind}"))
    layers += _finite_shades(state, x, y, data) + veil(xs, ys, data["_hidden"])
    for kind, symbol in KINDS.items():
        across, up = data[f"_edge_{kind}"]
        layers.append(Curve(across, up, f"{kind}-ink", f"{symbol} edge", STROKES[kind], 1.1, hover=False))
    return layers + _names(xs, ys, data)


def _caption(state: State, data: Data) -> str:
    if closed := [symbol for kind, symbol in KINDS.items() if data[f"_gapless_{kind}"].all()]:
        modes = " or ".join(closed)
        return f"The infinite chain has no gap at {modes} on this plane, so it has no invariant and no {modes} phase."
    if data["_hidden"].any():
        return "In the grey part the phases lie too close together to draw: zoom in there."
    if not np.any(data.get("amplitude", state["amplitude"])) and (data["_gapless_zero"] | data["_gapless_pi"]).any():
        return "Tinted areas are phases of the infinite chain; with the drive off, the gapless strips are folded bands."
    if not (data["_odd_zero"] | data["_odd_pi"]).any():
        return "The infinite chain has no 0 or π phase on this plane; colour marks the finite chain’s small gaps."
    return "Tinted areas are phases of the infinite chain; the finite chain’s small gaps fill them as you add dots."


CHAIN_MAP = Refined(
    name="chain_map",
    title="Phase diagram",
    caption=_caption,
    controls=("chain_x", "chain_y"),
    detail=DETAIL,
    axes=plane_axes("chain_x", "chain_y"),
    job=_job,
    exact=_exact_job,
    layers=_layers,
    passes=lambda state: (65,) if state["sites"] <= SHARP_SITES else (DETAIL.drag, 81),
)
