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
from .derived import derived
from .device import Values
from .picture import axes_of, color_span, evenly, filtered, picture, readable, settled
from .record import Entry, Look
from .roles import SIGNALS, make_scan
from .runs import load_entry, strided

MODEL_COLOR = "green"


# The most points at which the model is computed: at rest, where that takes too long, and in a drag.
FINENESS = FINE, MEDIUM, COARSE = 40_000, 8000, 1600


class Drawing(NamedTuple):
    x: Axis
    y: Axis
    layers: list[Layer]
    caption: str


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
        self.measured = filtered(self.picture[look.signal], look.filter)
        self.span = color_span(self.measured.values, look.colors)
        self.along, self.across = (look.x, look.y) if look.along == "x" else (look.y, look.x)
        self.cut = {self.across: self._cut_index()} if look.y else {}
        # The model's grid runs through the cut, so that the map and the cut share one background.
        coarse = strided(self.picture, points if look.y else points // 4, through=self.cut)
        self.coarse = filtered(coarse[look.signal], look.filter)
        self.scan: fc.Scan | None = None
        with suppress(InputError, fc.ParameterError):  # the survey of the scans tells the visitor why
            self.scan = make_scan(coarse, self.entry)

    def _cut_index(self) -> int:
        positions = self.picture[self.across].values
        wanted = self.look.cut[self.look.along == "x"] if self.look.cut else np.median(positions)
        return int(abs(positions - wanted).argmin())

    @property
    def comparable(self) -> bool:
        """Whether the model predicts the signal itself, and not only where its lines are."""
        return self.role not in (None, "lines")

    def _modelled(self, scan: fc.Scan, values: Values) -> xr.DataArray:
        return filtered(predict(scan, values)[self.look.signal].transpose(*self.measured.dims), self.look.filter)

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
            return name, unit
        by = self.look.y if self.look.filter == "y" and self.look.y else self.look.x
        return f"d {name}/d {by}", f"{unit} per {self._unit(by)}" if unit and self._unit(by) else ""

    def _shade(self, signal: xr.DataArray, span: Span, stops: list[Stop], label: str, unit: str) -> Shade:
        xs, ys, z = evenly(signal)
        return Shade(xs, ys, z, span, stops, Verbatim(label), Verbatim(unit), {"value": z}, smooth=False)

    @cached_property
    def _backdrop(self) -> Layer:
        if not self.look.y:
            return Curve(self.measured[self.look.x].values, self.measured.values, "muted", "data", width=1)
        return self._shade(self.measured, self.span, scales.grey(), *self._signal)

    @cached_property
    def _on_cut(self) -> tuple[float, Curve]:
        """Where the cut lies, and the data along it."""
        measured = self.measured.isel(self.cut)
        curve = Curve(measured[self.along].values, measured.values, "muted", "data", width=1)
        return float(measured[self.across]), curve

    def drawings(self, values: Values | None, marked: bool = False) -> dict[str, Drawing]:
        """Those that have a meaning; without `values`, of the data alone. The place of the cut can be `marked`."""
        scan, model, lines = self.scan, None, None
        if scan and values:
            lines = line_positions(scan, values)
            model = self._modelled(scan, values) if self.comparable else None
        drawings = {"data": self._data_drawing(model, lines)}
        if model is not None and self.look.y:
            drawings["data_model"] = self._model_drawing(model)
        if model is not None:
            drawings["data_residual"] = self._residual_drawing(model)
        if self.look.y:
            drawings["data_cut"] = self._cut_drawing(model, lines or [])
            marker = Guide("y" if self.look.along == "x" else "x", [self._on_cut[0]], "purple", "cut", "dash")
            drawings["data"].layers.extend([marker] * marked)
        return drawings

    def _data_drawing(self, model: xr.DataArray | None, lines: list[Array] | None) -> Drawing:
        layers: list[Layer] = [self._backdrop]
        if lines is None or not self.look.lines:
            return Drawing(*self._axes, layers, "The data alone. Drag to zoom, and double-click to go back.")
        positions = joined(line[:, 0] for line in lines)
        if self.look.y:
            heights = joined(line[:, -1] for line in lines)
            layers.append(Curve(positions, heights, MODEL_COLOR, "model", width=1.5, hover=False))
        elif model is not None:
            layers.append(Curve(model[self.look.x].values, model.values, MODEL_COLOR, "model"))
        else:
            layers.append(Guide("x", positions[np.isfinite(positions)], MODEL_COLOR, "model"))
        drawn = np.isfinite(positions).any() or (self.comparable and not self.look.y)
        caption = "The model is green, and follows the sliders." if drawn else "The model has no line in this window."
        return Drawing(*self._axes, layers, caption)

    def _model_drawing(self, model: xr.DataArray) -> Drawing:
        shade = self._shade(model, self.span, scales.grey(), *self._signal)
        return Drawing(*self._axes, [shade], "On the data's scale, with the background that suits them.")

    def _residual_drawing(self, model: xr.DataArray) -> Drawing:
        residual = self.coarse.copy(data=self.coarse.values - model.values)
        caption = "Data less model: a good fit leaves only noise."
        if not self.look.y:
            layers: list[Layer] = [Guide("y", [0]), Curve(residual[self.look.x].values, residual.values, width=1)]
            return Drawing(*self._axes, layers, caption)
        most = (self.span[1] - self.span[0]) / 2
        shade = self._shade(residual, (-most, most), scales.signed(), "data − model", self._signal[1])
        return Drawing(*self._axes, [shade], caption)

    def _cut_drawing(self, model: xr.DataArray | None, lines: list[Array]) -> Drawing:
        (at, measured), level = self._on_cut, self.look.along == "x"
        layers: list[Layer] = [measured]
        if model is not None:
            row = int(abs(model[self.across].values - at).argmin())
            layers.append(Curve(model[self.along].values, model.values.take(row, int(level)), MODEL_COLOR, "model"))
        elif lines:
            layers.append(Guide("x", _crossings(lines, int(level), at), MODEL_COLOR, "model"))
        where = f"{self.across} = {f'{at:.6g}'.replace('-', '−')} {self._unit(self.across)}".strip()
        caption = f"At {where}; click a map to move it."
        return Drawing(self._axes[not level], Axis(_titled(*self._signal)), layers, caption)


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


def _titled(name: str, unit: str) -> str:
    return Verbatim(f"{name} ({unit})" if unit else name)


@derived
def overlay(store: Path, entry: Entry, look: Look, points: int) -> Overlay:
    data, entry = readable(load_entry(store, entry), entry)
    if not axes_of(data, (look := settled(data, entry, look)).signal):
        raise InputError(f"{quoted(look.signal)} has a single point, so there is nothing to plot.")
    return Overlay(data, entry, look, points)
