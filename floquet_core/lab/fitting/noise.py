"""Noise and spikes in a signal of shape (trace, point), where NaN marks a point that was not measured."""

import numpy as np

from ...checks import Array

SPIKE = 5.0  # standard deviations
LARGEST_BURST = 5  # points
MAD_TO_SIGMA = 1.4826
MOST_CORRELATION = 0.9
UNIT_GAIN, ANY_GAIN = (1.0, 1.0), (-np.inf, np.inf)


def spread(values: Array) -> float:
    """The standard deviation of values around 0, from their median size, so that a few large ones do not count."""
    sizes = abs(values[np.isfinite(values)])
    if not sizes.size:
        return 0.0
    return float(MAD_TO_SIGMA * np.median(sizes) or sizes.mean())  # a coarse digitiser can make the median 0


def white_noise(signal: Array) -> float:
    """The scatter from point to point. It is never 0, so that it can serve as a unit even for a simulation."""
    known = signal[np.isfinite(signal)]
    scatter = spread(np.diff(signal, 2)) / np.sqrt(6) or spread(np.diff(known))
    size = spread(known - np.median(known)) if known.size else 0.0
    return float(max(scatter, 1e-4 * size, 1e-10 * abs(known).max(initial=0)) or 1.0)


def despiked(signal: Array) -> Array:
    """NaN in place of points that stand out alone or in pairs. A line, however thin, has two neighbours on it."""
    reach = (1, 1) if len(signal) > 2 else (0, 2)
    padded = np.pad(signal, [(reach[0],) * 2, (reach[1],) * 2], mode="reflect")
    rows, points = signal.shape
    shifts = [(i, j) for i in range(2 * reach[0] + 1) for j in range(2 * reach[1] + 1) if (i, j) != reach]
    around = np.stack([padded[i : i + rows, j : j + points] for i, j in shifts], axis=-1)
    around = np.sort(np.where(np.isnan(around), signal[..., None], around))
    low, high = around[..., 1], around[..., -2]
    margin = SPIKE * white_noise(signal) + (high - low)
    return np.where((signal > high + margin) | (signal < low - margin), np.nan, signal)


def without_glitches(residual: Array, least_noise: float) -> Array:
    """NaN at the spikes of a residual, at small bursts of them, and in a few traces that jumped as a whole."""
    from scipy.ndimage import label

    tall = abs(residual) > SPIKE * max(spread(residual), least_noise)
    bursts = label(tall, np.ones((3, 3)))[0]
    glitch = tall & (np.bincount(bursts.ravel())[bursts] <= LARGEST_BURST)
    jumped = tall.sum(axis=1) > np.maximum(0.9 * np.isfinite(residual).sum(axis=1), 8)
    glitch[jumped & (jumped.mean() < 0.1)] = True
    return np.where(glitch, np.nan, despiked(residual))


def correlation_length(first: Array, second: Array) -> float:
    """How many neighbours count as one independent point, (1 + ρ)/(1 − ρ), from pairs of neighbouring residuals."""
    both = np.isfinite(first + second)
    first, second = first[both], second[both]
    rho = np.clip(2 * (first @ second) / (first @ first + second @ second + 1e-300), 0, MOST_CORRELATION)
    return float((1 + rho) / (1 - rho))


def background_and_gain(model: Array, data: Array, weights: Array, limits: Array) -> tuple[Array, Array]:
    """The least-squares b and g of data ≈ b + g × model along the last axis, with g within `limits` (..., 2)."""
    share = weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300)
    mean, level = np.einsum("...n,...n->...", model, share), np.einsum("...n,...n->...", data, share)
    gain = np.ones_like(mean)
    if (limits != 1).any():
        centred = model - mean[..., None]
        variance = np.einsum("...n,...n,...n->...", centred, centred, share)
        gain = np.einsum("...n,...n->...", centred, data * share) / (variance + 1e-24)
        gain = np.clip(gain, limits[..., 0], limits[..., 1])
    return (level - gain * mean)[..., None], gain[..., None]
