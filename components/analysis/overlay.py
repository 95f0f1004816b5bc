"""The plots of a run: the data under the model's lines, the model, their difference, and a cut through both."""

import re
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

import floquet_core as fc
from floquet_core._support import Array, line_positions, predict

from ..drawing import scales
from ..drawing.layers import Axis, Curve, Guide, Layer, Shade, Stop, Verbatim, joined
from ..state.entries import InputError, quoted
from ..state.parameters import Span
from ..state.units import MICRO_EV_PER_GHZ
from .derived import derived
from .device import Values
from .picture import axes_of, color_span, evenly, filtered, picture, readable, settled
from .record import Entry, Look
from .roles import SIGNALS, make_scan
from .runs import load_entry, strided

MODEL_COLOR = "green"
LONGEST_NAME = 28  # letters of an axis title
# The most points at which the model is computed: at rest, where that takes too long, and in a drag.
FINE, COARSE = 40_000, 1600
FINENESS = FINE, 8000, COARSE


class Drawing(NamedTuple):
    x: Axis
    y: Axis
    layers: list[Layer]
    caption: str


class Signal(NamedTuple):
    """Values over (x, y), or over x alone. Plain arrays, since xarray would take a third of a frame's time."""

    values: Array
    axes: list[Array]


class Overlay:
    """All that does not change while a slider moves."""

    def __init__(self, data: xr.Dataset, entry: Entry, look: Look, points: int) -> None:
        self.look = look
        self.role = next((role for role in SIGNALS if entry.roles.get(role) == look.signal), None)
        # A signal without a role still lies under the lines, which do not depend on it.
        roles = {role: name for role, name in entry.roles.items() if role not in SIGNALS}
        role = self.role or next((role for role in SIGNALS if role in entry.roles), "lines")
        units = entry.units | ({} if self.role else {look.signal: "a.u."})
        self.entry = entry.model_copy(update={"roles": roles | {role: look.signal}, "units": units})
        self.slices = {dim: _slice(data, dim, index) for dim, index in look.at.items()}
        self.picture = picture(data, entry, look)
        self.dims = [look.x, look.y] if look.y else [look.x]
        self.measured = self._shown(self.picture)
        self.span = color_span(self.measured.values, look.colors)
        self.along = int(look.along == "y")  # the axis of the cut
        self.cut = {self.dims[1 - self.along]: self._cut_index()} if look.y else {}
        # The model's grid runs through the cut, so that the map and the cut share one background.
        coarse = strided(self.picture, points if look.y else points // 4, through=self.cut)
        self.coarse = self._shown(coarse)
        self.scan: fc.Scan | None = None
        with suppress(InputError, fc.ParameterError):  # the survey of the scans tells the visitor why
            self.scan = make_scan(coarse, self.entry)
        self.crowded = self.scan is not None and _sidebands_crowd(self.scan)

    def _shown(self, data: xr.Dataset) -> Signal:
        axes = [data.variables[dim].values for dim in self.dims]
        values = data.variables[self.look.signal].transpose(*self.dims).values
        return Signal(filtered(values, axes, self.look.filter), axes)

    def _cut_index(self) -> int:
        positions = self.measured.axes[1 - self.along]
        wanted = self.look.cut[1 - self.along] if self.look.cut else np.median(positions)
        return int(abs(positions - wanted).argmin())

    @property
    def comparable(self) -> bool:
        """Whether the model predicts the signal itself, and not only where its lines are."""
        return self.role not in (None, "lines")

    def _unit(self, name: str) -> str:
        unit = self.entry.units.get(name) if self.role or name != self.look.signal else ""
        return re.sub(r"^u(?=[VSA]$)", "µ", unit or self.picture[name].attrs.get("units", "")).replace("^2", "²")

    def _axis(self, name: str) -> Axis:
        values = self.picture[name].values
        low, high = float(values.min()), float(values.max())
        return Axis(_titled(name, self._unit(name)), (low, high) if low < high else None)

    @cached_property
    def _axes(self) -> tuple[Axis, Axis]:
        return self._axis(self.look.x), self._axis(self.look.y) if self.look.y else Axis(_titled(*self._signal))

    @cached_property
    def _signal(self) -> tuple[str, str]:
        """The name and unit of what is shown."""
        name, unit = self.look.signal, self._unit(self.look.signal)
        if self.look.filter not in ("x", "y"):
            return name if self.look.filter == "none" else f"{name} − median", unit
        by = self.look.y if self.look.filter == "y" and self.look.y else self.look.x
        return f"d {name}/d {by}", f"{unit} per {self._unit(by)}" if unit and self._unit(by) else ""

    def _shade(self, signal: Signal, span: Span, stops: list[Stop], label: str, unit: str) -> Shade:
        xs, ys, z = evenly(*signal)
        return Shade(xs, ys, z, span, stops, Verbatim(_short(label)), Verbatim(unit), {"value": z}, smooth=False)

    @cached_property
    def _backdrop(self) -> Layer:
        if not self.look.y:
            return Curve(self.measured.axes[0], self.measured.values, "muted", "data", width=1)
        return self._shade(self.measured, self.span, scales.grey(), *self._signal)

    @cached_property
    def _cut_at(self) -> float:
        return float(self.measured.axes[1 - self.along][self._cut_index()])

    def _on_cut(self, signal: Signal) -> tuple[Array, Array]:
        row = int(abs(signal.axes[1 - self.along] - self._cut_at).argmin())
        return signal.axes[self.along], signal.values.take(row, 1 - self.along)

    def drawings(self, values: Values | None, marked: bool = False) -> dict[str, Drawing]:
        """Those that have a meaning; without `values`, of the data alone. The place of the cut can be `marked`."""
        scan, model, lines = self.scan, None, None
        if scan and values:
            lines = [] if self.crowded else line_positions(scan, values)
            model = self._shown(predict(scan, values)) if self.comparable else None
        drawings = {"data": self._data_drawing(model, lines)}
        if model and self.look.y:
            drawings["data_model"] = self._model_drawing(model, by_rates=bool(values and values["interaction"]))
        if model:
            drawings["data_residual"] = self._residual_drawing(model)
        if self.look.y:
            drawings["data_cut"] = self._cut_drawing(model, lines or [])
            marker = Guide("x" if self.along else "y", [self._cut_at], "purple", "cut", "dash")
            drawings["data"].layers.extend([marker] * marked)
        return drawings

    def _data_drawing(self, model: Signal | None, lines: list[Array] | None) -> Drawing:
        layers: list[Layer] = [self._backdrop]
        caption = "The model is green, and follows the sliders."
        if lines is None or not self.look.lines:
            caption = "The data alone. Drag to zoom, and double-click to go back."
        elif model and not self.look.y:
            layers.append(Curve(model.axes[0], model.values, MODEL_COLOR, "model"))
        else:
            xs, ys = (joined(line[:, i] for line in lines) for i in (0, -1))
            curve = Curve(xs, ys, MODEL_COLOR, "model", hover=False)
            layers.append(curve if self.look.y else Guide("x", xs[np.isfinite(xs)], MODEL_COLOR, "model"))
            if self.crowded:
                caption = "The sidebands lie too close to be drawn as lines."
            elif not np.isfinite(xs).any():
                caption = "The model has no line in this window."
            elif self.scan and _has_sidebands(self.scan):
                caption = "Green: every sideband, however faint."
        return Drawing(*self._axes, layers, f"{caption} {self.picture.attrs['note']}".strip())

    def _model_drawing(self, model: Signal, by_rates: bool) -> Drawing:
        shade = self._shade(model, self.span, scales.grey(), *self._signal)
        remark = ". By rates, which need γ ≪ kTₑ." if by_rates else ", with the background that suits them."
        return Drawing(*self._axes, [shade], f"On the data’s scale{remark}")

    def _residual_drawing(self, model: Signal) -> Drawing:
        residual = Signal(self.coarse.values - model.values, model.axes)
        caption = "Data less model: a good fit leaves only noise."
        if not self.look.y:
            return Drawing(*self._axes, [Guide("y", [0]), Curve(model.axes[0], residual.values, width=1)], caption)
        most = (self.span[1] - self.span[0]) / 2
        shade = self._shade(residual, (-most, most), scales.signed(), "data − model", self._signal[1])
        return Drawing(*self._axes, [shade], caption)

    @cached_property
    def _cut_caption(self) -> str:
        across = self.dims[1 - self.along]
        where = f"{_short(across)} = {f'{self._cut_at:.6g}'.replace('-', '−')} {self._unit(across)}"
        return f"At {where.strip()}; click a map to move it."

    def _cut_drawing(self, model: Signal | None, lines: list[Array]) -> Drawing:
        layers: list[Layer] = [Curve(*self._on_cut(self.measured), "muted", "data", width=1)]
        if model:
            layers.append(Curve(*self._on_cut(model), MODEL_COLOR, "model"))
        elif lines and self.look.lines:
            layers.append(Guide("x", _crossings(lines, 1 - self.along, self._cut_at), MODEL_COLOR, "model"))
        name, unit = self._signal  # the map's key has it in full, and this axis is short
        title = _titled(name if len(name) <= LONGEST_NAME // 2 else "value", unit)
        return Drawing(self._axes[self.along], Axis(title), layers, self._cut_caption)


def _has_sidebands(scan: fc.Scan) -> bool:
    return (
        scan.driven and "frequency" in scan.settings and ("lines" not in scan.signals or scan.lines_against == "bias")
    )


def _sidebands_crowd(scan: fc.Scan) -> bool:
    """Whether two sidebands can lie between neighbouring points, so that lines traced through those would be false."""
    if not _has_sidebands(scan) or "bias" not in scan.swept:
        return False
    bias = scan.settings["bias"]
    step = max(np.fmax.reduce(abs(np.diff(bias, axis=axis)), None, initial=0) for axis in range(bias.ndim))
    return bool(step >= MICRO_EV_PER_GHZ * scan.settings["frequency"][scan.measured].min())


def _slice(data: xr.Dataset, dim: str, index: int) -> dict[str, Any]:
    """Where the picture lies along an axis that it does not show."""
    text = f"{float(data[dim][index]):.6g} {data[dim].attrs.get('units', '')}"
    return {"size": data.sizes[dim], "text": text.strip()}


def _crossings(lines: list[Array], held: int, at: float) -> Array:
    """Where the lines cross the straight line on which coordinate `held` is `at`."""
    distance, other = (joined(line[:, i] for line in lines) for i in (held, 1 - held))
    distance -= at
    i = np.flatnonzero((distance[:-1] * distance[1:] <= 0) & (distance[:-1] != distance[1:]))
    return other[i] + (other[i + 1] - other[i]) * distance[i] / (distance[i] - distance[i + 1])


def _short(name: str) -> str:
    """Names from one instrument differ at their ends."""
    return name if len(name) <= LONGEST_NAME else f"{name[:8]}…{name[9 - LONGEST_NAME :]}"


def _titled(name: str, unit: str) -> str:
    return Verbatim(f"{_short(name.removesuffix(f' ({unit})'))} ({unit})" if unit else _short(name))


@derived
def overlay(store: Path, entry: Entry, look: Look, points: int) -> Overlay:
    data, entry = readable(load_entry(store, entry), entry)
    if not axes_of(data, (look := settled(data, entry, look)).signal):
        raise InputError(f"{quoted(look.signal)} has a single point, so there is nothing to plot.")
    return Overlay(data, entry, look, points)
