"""The conductance from rates, in the forms that the S matrix gives: at the peaks too, and photon-assisted."""

import math

import numpy as np

from ..checks import Array
from ..dots.gaps import branch_phases
from ..kernels import threads
from ..model import FIELDS, DoubleDot, energy_bound, require_ratio
from .poles.resonances import Leads, photon_weights
from .steady_state import MAX_RATIO, rate_conductance, require_warmth

PEAK_TOP = np.array([-0.7, 0, 0.7])  # in kT: the populations move a peak from its level by up to about kT ln 2
BLOCK = 2**16  # points × biases


def in_a_row(dots: DoubleDot, part: slice | Array = slice(None)) -> DoubleDot:
    """A `part` of the points, in C order, with every field an array."""
    shape = dots.shape
    return DoubleDot(**{name: np.broadcast_to(getattr(dots, name), shape).flat[part] for name in FIELDS})


def fill_by_rates(
    dots: DoubleDot, bias: Array, leads: Leads, photon_assisted: bool, values: Array, peaks: Array
) -> None:
    """Fill `values` and, unless it is empty, `peaks`: both (points, bias, 4). `bias` has one row, or one a point."""
    require_warmth(leads.temperature)
    require_ratio(dots, MAX_RATIO if np.any(dots.amplitude) else 1e100)
    narrow = len(peaks) and np.diff(bias).max() > leads.temperature * PEAK_TOP[-1]  # or the grid is as fine itself

    def solve(part: slice) -> None:
        chosen = in_a_row(dots, part)
        found = _by_rates(chosen, bias if len(bias) == 1 else bias[part], leads, photon_assisted)
        values[part] = found.reshape(values[part].shape)
        if len(peaks):
            tops = _with_peaks(chosen, bias[0], found, leads, photon_assisted) if narrow else found
            peaks[part] = tops.reshape(peaks[part].shape)

    ratios = np.where(dots.amplitude == 0, 0, 8 + energy_bound(dots) / dots.omega)
    sidebands, slowest = ratios.sum() / max(1, ratios.size), np.min(dots.omega, initial=np.inf)
    settings = bias.shape[1] + (6 + 24 * min(1 + sidebands, np.ptp(bias) / slowest) if narrow else 0)
    each = 2e-8 * sidebands**2 + (2 + settings) * (4e-7 + (8e-7 if photon_assisted else 4e-8) * sidebands)
    threads.run(solve, len(values), each * len(values), most=max(1, int(BLOCK / (48 + settings))))


def _by_rates(dots: DoubleDot, bias: Array, leads: Leads, photon_assisted: bool) -> Array:
    """G as (points, bias, 2, 2), for `dots` `in_a_row`. `bias` has one row, or one for each point."""
    if not photon_assisted:
        return rate_conductance(dots, bias, *leads)
    photons, weights = photon_weights(np.stack([dots.amplitude, dots.amplitude * dots.amplitude_ratio]) / dots.omega)
    undriven = dots.replace(amplitude=0.0)
    total = np.zeros((len(dots.omega), bias.shape[1], 2, 2))
    for n, weight in zip(photons, weights.T, strict=True):
        total += weight[:, None, None] * rate_conductance(undriven, bias + n * dots.omega[:, None], *leads)
    return total


def transitions(dots: DoubleDot, low: float, high: float, photon_assisted: bool) -> Array:
    """For `dots` `in_a_row`, (points, n) biases that include each one from `low` to `high` at which a jump opens."""
    omega = dots.omega[:, None, None]
    swing = np.maximum(1, abs(dots.amplitude_ratio)) * abs(dots.amplitude) / dots.omega
    reach = energy_bound(dots)[:, None, None] + omega * (2 + 3 * np.cbrt(swing))[:, None, None]
    even, odd = (
        np.hypot(dots.mu1 + dots.mu2 + dots.interaction, 2 * dots.pairing),
        np.hypot(dots.mu1 - dots.mu2, 2 * dots.hopping),
    )
    levels = (dots.interaction + np.array([even + odd, even - odd, odd - even, -even - odd])) / 2
    driven = dots.amplitude != 0
    if driven.any() and not photon_assisted:
        levels = np.where(
            driven, branch_phases(dots.replace(omega=np.where(driven, dots.omega, 1e100))) / dots.period, levels
        )
    levels = np.r_[levels, -levels].T[..., None]
    first, last = np.ceil((np.maximum(low, -reach) - levels) / omega), (np.minimum(high, reach) - levels) / omega
    count = math.floor((last - first)[driven].max(initial=0)) + 1
    copies = np.where(driven[:, None, None], first + np.arange(count), 0)
    return (levels + omega * copies).reshape(len(levels), 8 * count)


def _with_peaks(dots: DoubleDot, bias: Array, values: Array, leads: Leads, photon_assisted: bool) -> Array:
    """`values` at the ascending `bias`, but the one furthest from 0 where a peak lies between two of them."""
    centres = transitions(dots, bias[0], bias[-1], photon_assisted)
    tops = (centres[..., None] + leads.temperature * PEAK_TOP).reshape(len(centres), -1)
    inside = (bias[0] < tops) & (tops < bias[-1])
    rows = np.flatnonzero(inside.any(axis=1))
    if not len(rows):
        return values
    tops = np.sort(np.where(inside, tops, bias[-1])[rows])[:, : inside.sum(axis=1).max()]
    cells = rows[:, None], np.searchsorted((bias[1:] + bias[:-1]) / 2, tops)
    found = _by_rates(in_a_row(dots, rows), tops, leads, photon_assisted)
    highest, lowest = values.copy(), values.copy()
    np.fmax.at(highest, cells, found)
    np.fmin.at(lowest, cells, found)
    return np.where(highest > -lowest, highest, lowest)
