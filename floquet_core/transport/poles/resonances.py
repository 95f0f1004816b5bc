"""The poles of the conductance for many points, each by the quickest way that is exact there."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ...checks import Array, ParameterError, real_number
from ...kernels import threads
from ...model import DoubleDot, drives, require_no_interaction, require_ratio
from .equal_leads import equal_lead_resonances
from .leaky_states import LeakyStates, driven_states, static_states
from .residues import partial_fractions
from .undriven import undriven_resonances

MAX_RATIO = 500
MAX_WIDTH_DIFFERENCE = 5  # in units of Ω; beyond it a period damps one state below the others' rounding error
MAX_STATIC_WIDTH_DIFFERENCE = 10_000  # the same without a drive, in units of the largest other energy
NARROWEST = 1e-12  # in units of Ω; equal leads that are narrower still count as closed
MERGING = 300  # the condition from which two states count as one
BLOCK = 1536  # points × samples that go through the stages together, and still fit the processor's cache


class Leads(NamedTuple):
    """The full widths γ1 and γ2, and the energy kT."""

    gamma1: float
    gamma2: float
    temperature: float


class Resonances(NamedTuple):
    """For the points `rows`, the `poles` (points, n) and `residues` (points, 2, 2, n), in each point's `units`."""

    rows: Array
    units: Array
    poles: Array
    residues: Array


def checked_leads(gamma1: float, gamma2: float, temperature: float) -> Leads:
    values = zip(Leads._fields, (gamma1, gamma2, temperature), strict=True)
    return Leads(*(real_number(name, value, minimum=0) for name, value in values))


def require_scattering(dots: DoubleDot, leads: Leads, driven: Array | bool) -> None:
    """Refuse what the S matrix cannot do. Where the dots are not `driven`, Ω sets no limit."""
    require_no_interaction(dots, "the S matrix", 'conductances take it with method="rates"')
    difference, omega = abs(leads.gamma1 - leads.gamma2), dots.omega
    if np.any(driven):
        checked = dots if np.all(driven) else dots.replace(omega=np.where(driven, omega, 1e300))
        require_ratio(checked, MAX_RATIO, gamma1=leads.gamma1, gamma2=leads.gamma2)
        if np.any(difference > MAX_WIDTH_DIFFERENCE * checked.omega):
            raise ParameterError(f"gamma1 and gamma2 must differ by at most {MAX_WIDTH_DIFFERENCE} times omega")
    if difference > MAX_STATIC_WIDTH_DIFFERENCE * np.min(omega, initial=np.inf):
        largest = np.maximum(omega, abs(dots.hopping) + abs(dots.pairing))
        if np.any(difference > MAX_STATIC_WIDTH_DIFFERENCE * largest):
            limit = f"{MAX_STATIC_WIDTH_DIFFERENCE:,} times omega or the couplings"
            raise ParameterError(f"gamma1 and gamma2 must differ by at most {limit}")


def for_resonances(
    dots: DoubleDot, leads: Leads, task: Callable[[Resonances], None], biases: int, photon_assisted: bool = False
) -> None:
    """Call `task` on batches that cover the points of `dots`, in C order, on all cores. It sums at so many `biases`."""
    require_scattering(dots, leads, dots.amplitude != 0)
    shape = dots.shape
    count = math.prod(shape)
    columns = [np.broadcast_to(value, shape).ravel() if np.ndim(value) else value for value in energies(dots, leads)]

    def table(part: slice) -> Array:
        result = np.empty((len(columns), len(range(count)[part])))
        for row, column in zip(result, columns, strict=True):
            row[:] = column[part] if np.ndim(column) else column
        return result

    def solve(part: slice) -> None:
        for found in (_photon_assisted if photon_assisted else _resonances)(table(part), leads.temperature):
            task(found._replace(rows=found.rows + part.start))

    sample = table(slice(None, None, max(1, count // 61) | 1))
    seconds = np.full(sample.shape[1], 5e-7 + 2e-8 * biases)
    if (driven := sample[6] != 0).any():
        samples, strides = resolution(sample[:9, driven] / sample[9, driven], leads.temperature / sample[9, driven])
        finding = 2e-7 if leads.gamma1 == leads.gamma2 else 7e-7 + 1e-7 * strides
        seconds[driven] = samples * (finding + biases * (1e-8 if leads.temperature else 3e-9))
    threads.run(solve, count, 1e-4 + count * seconds.sum() / max(1, len(seconds)), most=8192)


def energies(dots: DoubleDot, leads: Leads) -> list[Any]:
    """The nine `terms` of a point, before they are divided by a unit, and then Ω."""
    first, second = drives(dots)
    static = dots.mu1, dots.mu2, dots.hopping, dots.pairing, leads.gamma1, leads.gamma2
    return [*static, first.real, second.real, second.imag, dots.omega]


def resolution(terms: Array, temperature: Array | float) -> tuple[Array, Array]:
    """Samples a period, and steps between two of them, for `terms` (9, points) in units of Ω.

    The samples hold the product of two states, whose sidebands die out beyond the largest energy. The steps place
    a pole to a part in 10⁷ of its width, or to 1e-10 Ω.
    """
    mu1, mu2, hopping, pairing, gamma1, gamma2, drive1 = abs(terms[:7])
    drive2, couplings, tilt = np.hypot(terms[7], terms[8]), hopping + pairing, abs(gamma1 - gamma2)
    energy, drive = np.maximum(mu1 + drive1, mu2 + drive2) + couplings, np.maximum(drive1, drive2)
    needed = 4 * energy + 4 + 9 * np.cbrt(drive)
    grain = 2 ** np.maximum(2, np.floor(np.log2(needed)) - 2)  # few sizes, and quick ones for the FFT
    samples = grain * np.ceil(needed / grain)
    blur = np.clip(np.minimum(gamma1, gamma2) / 2 + temperature, 1e-4, 0.03)
    steps = 12 * (1.5 + 1.5 * energy + tilt) * (1e-4 / blur) ** (1 / 6)
    return samples.astype(int), np.ceil(steps / samples).astype(int)


def _resonances(table: Array, temperature: float) -> Iterator[Resonances]:
    """`table` holds the `energies`, with a column for each point."""
    left = table[6] != 0
    for rows in _blocks(np.flatnonzero(~left), 2):
        yield from _undriven(rows, table[:6, rows])
    equal = np.flatnonzero(left & (table[4] == table[5]) & (table[4] > NARROWEST * table[9]))
    for rows in _blocks(equal, 2 + (abs(table[:9, equal]) / table[9, equal]).max(initial=0) / 4):
        omega = table[9, rows]
        for part, poles, residues, trusted in equal_lead_resonances(table[:9, rows] / omega):
            yield from _trusted(Resonances(rows[part], omega[part], poles, residues), trusted)
            left[rows[part]] = ~trusted
    if left.any():
        yield from _driven(np.flatnonzero(left), table, temperature)


def _blocks(rows: Array, samples: float) -> Iterator[Array]:
    size = max(1, int(BLOCK / samples))
    return (rows[start : start + size] for start in range(0, len(rows), size))


def _trusted(found: Resonances, trusted: Array) -> Iterator[Resonances]:
    if trusted.any():
        yield found if trusted.all() else Resonances(*(part[trusted] for part in found))


def _driven(rows: Array, table: Array, temperature: float) -> Iterator[Resonances]:
    omega = table[9, rows]
    terms = table[:9, rows] / omega
    samples, strides = resolution(terms, temperature / omega)
    terms, keys = np.ascontiguousarray(terms.T), samples << 16 | strides
    for key in np.unique(keys).tolist():
        count, stride = divmod(key, 1 << 16)
        for block in _blocks(np.flatnonzero(keys == key), count):
            yield from _from_states(rows[block], omega[block], terms[block], driven_states, count, stride)


def _undriven(rows: Array, table: Array) -> Iterator[Resonances]:
    units = abs(table[:6]).max(axis=0)
    units[units == 0] = 1
    terms = np.empty((len(rows), 6))
    np.divide(table[:6], units, out=terms.T)
    poles, residues = np.empty((len(rows), 4), complex), np.empty((len(rows), 2, 2, 4), complex)
    trusted = np.empty(len(rows), bool)
    undriven_resonances(terms, poles, residues, trusted)
    yield from _trusted(Resonances(rows, units, poles, residues), trusted)
    if not trusted.all():
        yield from _from_states(rows[~trusted], units[~trusted], terms[~trusted], static_states)


def _from_states(
    rows: Array, units: Array, terms: Array, solver: Callable[..., LeakyStates], *sizes: int
) -> Iterator[Resonances]:
    states = solver(terms, *sizes)
    distinct = states.condition < MERGING
    if distinct.all():
        yield Resonances(rows, units, *partial_fractions(states))
        return
    if distinct.any():
        kept = LeakyStates(*(part[distinct] for part in states))
        yield Resonances(rows[distinct], units[distinct], *partial_fractions(kept))
    finer = [2 * size for size in sizes]
    sides = [partial_fractions(side) for side in either_side(terms[~distinct], solver, *finer)]
    poles, residues = (np.concatenate(both, axis=-1) for both in zip(*sides, strict=True))
    yield Resonances(rows[~distinct], units[~distinct], poles, residues / 2)


def either_side(terms: Array, solver: Callable[..., LeakyStates], *sizes: int) -> list[LeakyStates]:
    """Two states merge at an exceptional point. S is smooth there, so it is the mean of its two sides."""
    for offset in (2e-4, 3e-4, 5e-4):
        widths = np.isin(np.arange(terms.shape[1]), (4, 5))
        sides = [solver(terms * (1 + shift * widths), *sizes) for shift in (-offset, offset)]
        if all((side.condition < 100 * MERGING).all() for side in sides):
            return sides
    raise ParameterError("several leaky states merge here, at an exceptional point: change gamma1 or gamma2 by 1%")


def photon_weights(drives: Array) -> tuple[Array, Array]:
    """The photon numbers n that matter, and J_n(A_j/Ω)² as (..., n), for `drives` A_j/Ω of any shape."""
    from scipy.special import jv

    largest = float(abs(drives).max(initial=0))
    reach = math.ceil(largest + 4.5 * largest ** (1 / 3)) + (largest > 0)
    levels, index = np.unique(abs(drives), return_inverse=True)
    photons = np.arange(-reach, reach + 1)
    return photons, (jv(photons, levels[:, None]) ** 2)[index.reshape(np.shape(drives))]


def _photon_assisted(table: Array, temperature: float) -> Iterator[Resonances]:
    """Σ_n J_n(A_j/Ω)² G_undriven(V + nΩ) for lead j: each undriven pole repeats at every nΩ."""
    omega = table[9]
    swings = np.stack([table[6], np.hypot(table[7], table[8])], axis=1) / omega[:, None]
    for block in _blocks(np.arange(len(omega)), len(photon_weights(abs(swings).max())[0]) / 4):
        for rows, units, poles, residues in _undriven(block, table[:, block]):
            photons, weights = photon_weights(swings[rows])
            poles = poles[..., None] - np.outer(omega[rows] / units, photons)[:, None]
            residues = residues[..., None] * weights[:, None, :, None]
            yield Resonances(rows, units, poles.reshape(len(rows), -1), residues.reshape(len(rows), 2, 2, -1))
