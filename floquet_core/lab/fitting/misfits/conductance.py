"""Measured conductance less the model's, with each signal's background and gain solved for on the way."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....checks import Array
from .. import forward
from ..noise import (
    ANY_GAIN,
    SPIKE,
    UNIT_GAIN,
    background_and_gain,
    correlation_length,
    despiked,
    white_noise,
    without_glitches,
)
from ..parameters import DRIVE, WIDTHS, columns, named
from ..scan import CONDUCTANCES, Scan
from ..traces import Traces, arranged, spread_over
from .misfit import Quality

THERMAL_SPREAD = math.pi / math.sqrt(3)  # the standard deviation of −∂f/∂V, in kT
ROUGH_GAIN = (0.1, 10.0)  # stands in for the widths, which a rough fit only guesses
ROUGH_BIASES = (32, 56, 24, 44, 80)  # by attempt
MOST_POINTS, MOST_DRIVEN_STATES, MOST_DRIVEN_POINTS = 60_000, 2_000, 25_000
OUTLIER = 4.0  # standard deviations, at which a residual has half its weight
LEAST_SIGNAL = 100  # the fall of χ² that noise alone does not give


@dataclass(frozen=True)
class ConductanceMisfit:
    """`traces` are without spikes, and `raw` as measured. `weights` are 1/σ for each signal and point."""

    scan: Scan
    roles: tuple[str, ...]
    rates: bool
    raw: Traces
    traces: Traces
    noise: Array
    weights: Array
    gains: Array

    @classmethod
    def of(cls, scan: Scan, rates: bool) -> "ConductanceMisfit":
        roles = tuple(role for role in CONDUCTANCES if role in scan.signals)
        raw = _affordable(arranged(scan, roles))
        traces = replace(raw, signals=np.stack([_tamed(signal) for signal in raw.signals]))
        noise = np.array([white_noise(signal) for signal in traces.signals])
        gains = np.array([ANY_GAIN if scan.has_free_gain(role) else UNIT_GAIN for role in roles])
        return cls(scan, roles, rates, raw, traces, noise, np.empty(0), gains)._on(traces, noise)

    @property
    def driven(self) -> bool:
        return forward.is_driven(self.traces.settings)

    @property
    def names(self) -> frozenset[str]:
        return frozenset({*self.scan.bearing_on("G"), "interaction"} - set(() if self.driven else DRIVE))

    @property
    def size(self) -> int:
        return self.weights.size

    def residuals(self, table: Array) -> Array:
        data = np.nan_to_num(self.traces.signals).reshape(self.weights.shape)
        return ((self._fitted(table, data) - data) * self.weights).reshape(len(table), -1)

    def brightness(self) -> Traces:
        signals = self.traces.signals
        heights = abs(signals - np.nanmedian(signals, axis=(1, 2), keepdims=True)) / self.noise[:, None, None]
        return replace(self.traces, signals=np.nansum(np.maximum(heights - 2.5, 0), axis=0, keepdims=True))

    def undriven(self, share: float) -> "ConductanceMisfit | None":
        if not self.driven:
            return self
        raw, traces = self.raw.weakly_driven(share), self.traces.weakly_driven(share)
        return replace(self, raw=raw)._on(traces, self.noise) if raw and traces else None

    def rough(self, attempt: int) -> "ConductanceMisfit":
        if self._has_spectra:
            biases = ROUGH_BIASES[attempt % len(ROUGH_BIASES)] + 10 * self.driven
            traces = self._brightest(7 if self.driven else 12, attempt).smoothed(biases)
        else:
            traces = self._brightest(70 if self.driven else 200, attempt)
        known = np.isfinite(traces.signals)
        sizes = [np.std(signal[kept]) if kept.any() else 0 for signal, kept in zip(traces.signals, known, strict=True)]
        gains = np.where(self.gains == 1, ROUGH_GAIN, self.gains)
        return replace(self, gains=gains)._on(traces, np.hypot(sizes, 2 * self.noise) * math.sqrt(known.size))

    def medium(self) -> "ConductanceMisfit":
        if self._has_spectra:
            return self._on(self._brightest(10 if self.driven else 20).binned(128, 1), self.noise)
        return self._on(self._brightest(150 if self.driven else 700), self.noise)

    def reweighted(self, row: Array) -> "ConductanceMisfit":
        weights = []
        for residual, floor in zip(self._left_over(row), self._least_noise, strict=True):
            scatter = max(math.sqrt(_mean(residual**2)), floor)
            for _ in range(3):
                share = 1 / (1 + (residual / (OUTLIER * scatter)) ** 2)
                scatter = max(math.sqrt(_mean(share**2 * residual**2)) / _mean(share * (2 * share - 1), 0.5), floor)
            weights.append(np.sqrt(np.nan_to_num(share) / _mean(share, 0.5) / _correlated(residual)) / scatter)
        return replace(self, traces=self.raw, weights=np.reshape(weights, self.weights.shape))

    def quality(self, row: Array) -> Quality:
        chi2 = missed = gained = significance = 0.0
        points = 0
        for data, residual, floor in zip(self.raw.signals, self._left_over(row), self._least_noise, strict=True):
            kept = np.isfinite(residual)
            if not (count := int(kept.sum())):
                continue
            # A lock-in's filter smooths the noise along a trace, and drift shifts whole traces.
            noise = max(white_noise(residual), white_noise(residual.T) if len(residual) > 8 else 0, floor)
            left, flat = (count * float(np.var(values[kept])) / noise**2 for values in (residual, data))
            chi2, points, gained = chi2 + left, points + count, gained + flat - left
            missed += max(0.0, left - 1.03 * count - 10 * math.sqrt(count))  # the noise itself is not known better
            significance += (flat - left) / _correlated(residual)
        signal = significance > LEAST_SIGNAL or missed > 0.2 * points
        explained = max(gained, 0) / (max(gained, 0) + missed) if signal else 0.0
        return Quality(signal, explained, missed <= 1e-4 * gained or not missed, chi2, points)

    def gains_at(self, row: Array) -> Array:
        """For each signal, the factor on the model that fits best."""
        data = np.nan_to_num(self.traces.signals).reshape(self.weights.shape)
        return background_and_gain(self._model(row[None])[0], data, self.weights**2, self.gains)[1][:, 0]

    @property
    def _has_spectra(self) -> bool:
        return self.traces.one_state_each and self.traces.shape[1] > 1 and "bias" in self.scan.swept

    @property
    def _least_noise(self) -> Array:
        """For a simulation without noise, what the model's own accuracy allows."""
        return np.maximum(1e-4 * np.nanstd(self.traces.signals, axis=(1, 2)), 1e-4 * self.noise)

    def _on(self, traces: Traces, noise: Array) -> "ConductanceMisfit":
        return replace(
            self, traces=traces, weights=np.isfinite(traces.signals).reshape(len(noise), -1) / noise[:, None]
        )

    def _brightest(self, count: int, seed: int = 0) -> Traces:
        """So many spectra, or points of a map. Half are drawn by brightness, so that thin lines are among them."""
        light = self.brightness().signals[0]
        light = light.sum(axis=1) if self._has_spectra else light.ravel()
        chosen = np.arange(len(light))
        if len(light) > count:
            chosen = spread_over(light + (light.mean() or 1.0), count, seed)
        return self.traces.picked(chosen, 0) if self._has_spectra else self.traces.at(chosen)

    def _model(self, table: Array) -> Array:
        """As (row, signal, point)."""
        model = np.empty((len(table), *self.traces.signals.shape))
        groups: dict[tuple[float, ...], list[int]] = {}  # the solver takes one set of widths at a time
        for index, widths in enumerate(table[:, columns(WIDTHS)].tolist()):
            groups.setdefault(tuple(widths), []).append(index)
        for (gamma1, gamma2, temperature), rows in groups.items():
            temperature = math.hypot(temperature, self.traces.blur / THERMAL_SPREAD)
            values = named(table[rows], 2) | {"gamma1": gamma1, "gamma2": gamma2, "temperature": temperature}
            model[rows] = forward.conductances(values, self.traces.settings, self.rates, self.roles)
        return model.reshape(len(table), *self.weights.shape)

    def _fitted(self, table: Array, data: Array) -> Array:
        """The model with its best background and gain."""
        model = self._model(table)
        background, gain = background_and_gain(model, data, self.weights**2, self.gains)
        return background + gain * model

    def _left_over(self, row: Array) -> Array:
        """The raw data less the model, as (signal, trace, point); NaN at spikes, and in a trace that jumped."""
        data = np.nan_to_num(self.traces.signals).reshape(self.weights.shape)
        residuals = self.raw.signals - self._fitted(row[None], data).reshape(self.raw.signals.shape)
        return np.stack(list(map(without_glitches, residuals, self._least_noise)))


def _affordable(traces: Traces) -> Traces:
    """A vast scan gives up points that would add time and hardly any knowledge."""
    driven = forward.is_driven(traces.settings)
    most = MOST_POINTS if not driven else MOST_DRIVEN_POINTS if traces.one_state_each else MOST_DRIVEN_STATES
    if traces.one_state_each and traces.shape[0] * traces.shape[1] > most:
        traces = traces.binned(400, 1)
    elif not traces.one_state_each:
        traces = traces.sampled(max(math.isqrt(most), most // traces.shape[0]), 1)
    return traces.sampled(most // traces.shape[1], 0)


def _tamed(signal: Array) -> Array:
    """Without spikes, and without any burst of them that is far taller than the lines."""
    clean = despiked(signal)
    low, high = np.nanquantile(clean, [0.03, 0.97])
    margin = 20 * (high - low + SPIKE * white_noise(clean))
    return np.where((clean < low - margin) | (clean > high + margin), np.nan, clean)


def _mean(values: Array, least: float = 0.0) -> float:
    known = values[np.isfinite(values)]
    return max(float(known.mean()) if known.size else 0.0, least)


def _correlated(residual: Array) -> float:
    return correlation_length(residual[1:], residual[:-1]) * correlation_length(residual[:, 1:], residual[:, :-1])
