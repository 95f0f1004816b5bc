"""How well the scans fix each parameter: from the curvature at the best values, and from rivals that fit as well."""

import math
from typing import NamedTuple

import numpy as np

from ...checks import Array
from .parameters import COLUMN, differences, named, natural_scales
from .search.descent import Landscape

UNBOUNDED = 1e3  # natural scales: the error along a direction that changes nothing
FLAT = 1e-6  # of the steepest direction; below it a slope is the solver's rounding
UNDETERMINED = 0.3  # natural scales
LONE_POINT = 0.5  # the leverage from which a direction rests on one point, which may be a stray
TIE = 16.0  # in χ²
MOST_RIVALS = 4
ANOTHER_DEVICE = 0.1  # natural scales


class Uncertainty(NamedTuple):
    """`errors` for each column, infinite where undetermined. `ambiguous` are those that only a rival makes so."""

    row: Array
    errors: Array
    ambiguous: Array
    imbalance_error: float


def covariance(landscape: Landscape, row: Array) -> Array:
    """Of all parameters, in natural scales; 0 for those that do not move."""
    moving, result = landscape.moving, np.zeros((len(row), len(row)))
    slopes = np.hstack([landscape.slopes(misfit, row[None], central=True)[1][0] for misfit in landscape.misfits])
    for _ in range(3 if moving else 0):
        steepness, directions = np.linalg.eigh(slopes @ slopes.T)
        steepness[steepness < FLAT**2 * steepness[-1]] = 0
        result[np.ix_(moving, moving)] = own = directions / (steepness + UNBOUNDED**-2) @ directions.T
        lone = (slopes * (own @ slopes)).sum(axis=0) > LONE_POINT
        if not lone.any():
            break
        slopes = slopes[:, ~lone]
    return result


def imbalance(table: Array) -> Array:
    """(Δ − λ)/(Δ + λ)."""
    v = named(table)
    return (v["pairing"] - v["hopping"]) / np.maximum(v["pairing"] + v["hopping"], 1e-300)


def assessed(landscape: Landscape, row: Array, others: Array, start: dict[str, float]) -> Uncertainty:
    """The errors at `row`. One of the `others` replaces it if it fits better, or as well and is nearer to `start`."""
    spread = covariance(landscape, row)
    ties = _ties(landscape, row, others, np.sqrt(np.diag(spread)))
    wish = np.array([start.get(name, np.nan) for name in COLUMN])
    best = ties[np.nansum(abs(differences(ties, row) - differences(wish, row)).clip(max=3), axis=1).round(1).argmin()]
    if (best != row).any():
        row, spread = best, covariance(landscape, best)

    errors, apart = np.sqrt(np.diag(spread)), abs(differences(ties, row)).max(axis=0)
    disputed = apart > math.sqrt(TIE) * errors
    ambiguous = disputed & (apart > ANOTHER_DEVICE) & (errors <= UNDETERMINED)
    errors = np.where(
        ambiguous | (errors > UNDETERMINED), np.inf, np.where(disputed, apart, np.maximum(errors, apart / 2))
    )

    slope = (imbalance(row + 1e-6 * np.diag(natural_scales(row))) - imbalance(row)) / 1e-6
    error, apart = math.sqrt(max(slope @ spread @ slope, 0)), float(np.ptp(imbalance(ties)))
    if apart > math.sqrt(TIE) * error:
        error = apart if apart < ANOTHER_DEVICE / 2 else math.inf
    return Uncertainty(row, errors * natural_scales(row), ambiguous, error if error < UNDETERMINED else math.inf)


def _ties(landscape: Landscape, row: Array, others: Array, errors: Array) -> Array:
    """The minima that fit as well as the best, which comes first. Only those that would be news are followed."""
    cost = landscape.costs(row[None])[0]
    news = ((abs(differences(others, row)) > 2 * errors + 0.01) & (errors < UNDETERMINED)).any(axis=1)
    rivals = others[news][: 4 * MOST_RIVALS]
    if len(rivals):
        costs = landscape.costs(rivals)
        rivals = rivals[np.argsort(costs)[: min(np.sum(costs < 1.2 * cost + 10 * TIE), MOST_RIVALS)]]
    if not len(rivals):
        return row[None]
    rivals, costs = landscape.descend(rivals, 8, 0.3)
    table, costs = np.vstack([row, rivals]), np.r_[cost, costs]
    order = np.argsort(costs, kind="stable")
    return table[order[costs[order] < costs.min() + TIE]]
