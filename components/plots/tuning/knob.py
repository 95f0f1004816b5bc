"""Along one knob: both gaps, the crossings, and how far each knob may drift from the present one."""

from typing import Any

import numpy as np
from dash import html

import floquet_core as fc
from floquet_core._support import KINDS, level_spacing

from ...drawing.layers import Axis, Curve, Layer
from ...drawing.widgets import attributes, button, remark, table
from ...state.parameters import FIELDS, GAP_SYMBOLS, Span
from ...state.parameters import KINDS as KIND_SYMBOLS
from ...state.state import State
from ..crossings import SEPARATED, is_separated
from ..occupation import pair_occupation
from ..panels import Card, Column, Data, Detail, Job, Plot, Point, parameter_axis
from ..phase_map import STROKES
from ..readouts import BATHS, separation_at, separation_text
from ..resolution import unresolved, veiled
from .pages import on_knob_page

MOST_ROWS = 200
MOST_STEP = 0.5  # radians between two points of a curve


def gap_curves(point: Point, x: str, span: Span, points: int) -> Data:
    """Both gaps along one field."""
    xs = np.linspace(*span, points)
    zero, pi = fc.gaps(fc.DoubleDot(**point, **{x: xs}))
    return {x: xs, "gap_zero": zero, "gap_pi": pi}


def _gap_caption(state: State, data: Data) -> str:
    if not state["amplitude"] and (knob := state["knob"]) in ("omega", "theta", "amplitude_ratio"):
        effect = "only folds the levels" if knob == "omega" else "changes nothing"
        return f"With the drive off, {state.symbol(knob)} {effect}: choose another knob, or raise A₀."
    if unresolved(state.dots, {state["knob"]: data[state["knob"]]}, MOST_STEP).any():
        return "In the grey part the gaps change too fast to draw: zoom in there."
    return f"A zero is a crossing, and a Majorana if S ≥ {SEPARATED}; a steep one needs a steady knob."


def _gap_layers(state: State, x: Axis, y: Axis, data: Data) -> list[Layer]:
    xs = data[x.sets]
    hidden = unresolved(state.dots, {x.sets: xs}, MOST_STEP)
    gaps = {kind: np.where(hidden, np.nan, data[f"gap_{kind}"]) for kind in KINDS}
    curves = [
        Curve(xs, gap, kind, GAP_SYMBOLS[kind], STROKES[kind], 1.8, column=f"gap_{kind}") for kind, gap in gaps.items()
    ]
    return [*veiled(xs, hidden, y), *curves]


def _crossings(state: State) -> tuple[list[Column], list[str]]:
    """The crossings along the knob that lie nearest, and what else there is to say of them."""
    knob = state["knob"]
    found = fc.find_majoranas(state.dots, knob, state.span(knob))
    roots = [(float(root), kind) for kind in KINDS for root in getattr(found, kind)]
    nearest = sorted(sorted(roots, key=lambda root: abs(root[0] - state[knob]))[:MOST_ROWS])
    values, kinds = np.array([value for value, _ in nearest]), [kind for _, kind in nearest]
    dots = state.dots.replace(**{knob: values})
    is_zero = np.array(kinds, str) == "zero"
    separation = np.where(is_zero[:, None], *(fc.separation(dots, kind) for kind in KINDS))
    columns = [
        Column("mode", kinds),
        Column(knob, values, state.unit(knob)),
        *(Column(f"separation_{dot + 1}", separation[:, dot]) for dot in range(2)),
        Column("next_level", level_spacing(dots), state.units("energy")),
    ]
    if state["interaction"] or knob == "interaction":  # then only one pair is degenerate, and it may be empty
        baths = {key: state[key] for key in BATHS}
        columns.append(
            Column("pair_occupation", np.where(is_zero, *(pair_occupation(dots, kind, **baths) for kind in KINDS)))
        )
    notes = [f"{GAP_SYMBOLS[kind]} is closed at every {state.symbol(knob)}." for kind in found.everywhere]
    if len(roots) > MOST_ROWS:
        notes.append(f"These are the nearest {MOST_ROWS} of {len(roots)}.")
    if not roots and not notes:
        notes.append(f"No gap closes in the range of {state.symbol(knob)}: Tune suggests another knob.")
    return columns, notes


def _majorana_list(state: State) -> list[Any]:
    knob, (columns, notes) = state["knob"], _crossings(state)
    unit, energy = state.unit(knob), state.units("energy")
    rows = []
    for kind, value, first, second, spacing, *share in zip(*(column.values for column in columns), strict=True):
        name = attributes(aria_label=f"Go to {state.describe(knob, value)}")
        go = button(unit.number(round(value, 9), 6), "go", name, values={knob: float(value)})
        separated = is_separated([first, second]).all()
        mode = html.B(f"{KIND_SYMBOLS[kind]} Majorana") if separated else f"{KIND_SYMBOLS[kind]} crossing"
        cells = [mode, go, separation_text(np.array([first, second])), energy.number(round(spacing, 7), 3)]
        rows.append(cells + ["–" if np.isnan(one) else f"{one:.0%}" for one in share])
    headings = ["mode", unit.title(FIELDS[knob].symbol), "S₁, S₂", energy.title("next level"), "pair filled"][
        : len(columns) - 1
    ]
    return [*map(remark, notes), *([table(headings, rows)] if rows else [])]


def _tolerances(state: State) -> list[Any]:
    level = state["splitting"]
    held = [kind for kind, gap in zip(KINDS, fc.gaps(state.dots), strict=True) if gap / state.dots.period <= level]
    if not held:
        return [
            remark("Both splittings are larger than this already. Pick a point from the list, or press a Tune button.")
        ]

    def drift(kind: Any, key: str) -> str:
        (low, high), here = state.span(key), state[key]
        # Look past the slider's ends too: θ = 0 can drift either way.
        span = (
            (min(low, here / 2) if key == "omega" else min(low, here - (high - low) / 2)),
            max(high, here + (high - low) / 2),
        )
        sides = zip("−+", fc.tolerance(state.dots, kind, key, level, span), strict=True)
        return " ".join(sign + ("any" if np.isinf(far) else state.unit(key).number(far, 2)) for sign, far in sides)

    rows = [
        [state.unit(key).title(field.symbol), *(drift(kind, key) for kind in held)] for key, field in FIELDS.items()
    ]
    names = ("mode" if is_separated(separation_at(state.dots, kind)).all() else "crossing" for kind in held)
    headings = (f"{KIND_SYMBOLS[kind]} {name} holds for" for kind, name in zip(held, names, strict=True))
    return [table(["knob", *headings], rows)]


GAPS = Plot(
    name="gaps",
    title="Gaps along the knob",
    when=on_knob_page,
    caption=_gap_caption,
    detail=Detail(1500, 300, 100_000),
    axes=lambda state: (parameter_axis(state, state["knob"]), Axis("δ (rad)", (0, np.pi))),
    job=lambda state, x, y, points: Job(gap_curves, point=state.point(x.sets), x=x.sets, span=x.ends, points=points),
    layers=_gap_layers,
)
MAJORANAS = Card(
    name="majoranas",
    title="Majorana points",
    when=on_knob_page,
    content=_majorana_list,
    table=lambda state: _crossings(state)[0],
)
TOLERANCES = Card(
    name="tolerances", title="Tolerances", when=on_knob_page, controls=("splitting",), content=_tolerances
)
