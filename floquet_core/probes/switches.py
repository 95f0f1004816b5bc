"""Probe curves sampled densely wherever the charge switches, and the switches themselves."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, Kind, ParameterError, interval, one_of, positive_number, real_number, whole_number
from ..kernels.compiler import kernel
from ..model import DoubleDot
from .probe_dot import Probe, both_parities, in_zone, three_dots, two_levels
from .solver import Levels, ProbeSolver

NARROWEST = 1e-7  # in units of Ω; a narrower switch counts as a true crossing
MAX_ZONES = 100
MOST_PIECES = 8  # of an interval, in one round


class Switches(NamedTuple):
    """Avoided crossings: their ascending `energies` E, and `widths` g."""

    energies: Array
    widths: Array

    def ramp_rates(self, miss: float = 0.01) -> Array:
        """The dE/dt at which each is missed with probability `miss` = exp(−π g² / (2 dE/dt))."""
        miss = real_number("miss", miss)
        if not 0 < miss < 1:
            raise ParameterError(f"miss must be a probability between 0 and 1, not {miss}")
        return np.asarray(np.pi * self.widths**2 / (2 * math.log(1 / miss)))


def probe_curves(
    dots: DoubleDot, span: ArrayLike, coupling1: float = 0.1, coupling2: float = 0.0, points: int = 200
) -> Probe:
    """`probe` as followed curves: `points` even energies over `span`, and more inside every switch.

    Switches down to 1e-7 Ω wide are resolved. The span may cover up to 100 Ω.

    >>> curves = probe_curves(DoubleDot(), (-2, 2))
    >>> bool(abs(np.diff(curves.charges, axis=0)).max() < 0.1)
    True
    """
    solvers = three_dots(dots, np.array(interval("span", span)), coupling1, coupling2)
    energies, levels = _resolve(solvers[0], span, dots.omega, points)
    sectors = [levels]
    if len(solvers) > 1:
        energies = np.union1d(energies, _resolve(solvers[1], span, dots.omega, points)[0])
        sectors = [solver(energies) for solver in solvers]
    return both_parities(dots, energies * dots.omega, sectors).followed()


def reduced_probe_curves(kind: Kind, span: ArrayLike, omega: float = 1.0, points: int = 200) -> Probe:
    """`reduced_probe`, sampled and followed as in `probe_curves`."""
    omega = positive_number("omega", omega)
    energies, levels = _resolve(two_levels(kind, np.array(interval("span", span)), omega), span, omega, points)
    return in_zone(energies * omega, omega, levels).followed()


def probe_switches(
    dots: DoubleDot, span: ArrayLike, coupling1: float = 0.1, coupling2: float = 0.0, parity: str = "both"
) -> Switches:
    """The switches of `probe` within `span`, each at the minimum of its gap. Limits are those of `probe_curves`.

    Without an interaction both parities have the same switches, which are listed once. With one they differ,
    and the total `parity`, "even" or "odd", picks its own. Where the probe meets two levels at once, closer than
    its coupling, the width is the gap between the outermost levels.

    >>> probe_switches(DoubleDot(hopping=1, amplitude=0, omega=10), (-1, 1), 0.01).widths.round(4).tolist()
    [0.01, 0.01]
    """
    one_of("parity", parity, ("both", "even", "odd"))
    solvers = three_dots(dots, np.array(interval("span", span)), coupling1, coupling2)
    chosen = {"both": solvers, "even": solvers[:1], "odd": solvers[-1:]}[parity]
    energies, widths = np.concatenate([_switches(solver, span, dots.omega) for solver in chosen], axis=1)
    order = energies.argsort(kind="stable")
    return Switches(energies[order], widths[order])


def reduced_probe_switches(kind: Kind, span: ArrayLike, omega: float = 1.0) -> Switches:
    """The switches of `reduced_probe`, as in `probe_switches`."""
    omega = positive_number("omega", omega)
    return _switches(two_levels(kind, np.array(interval("span", span)), omega), span, omega)


def _resolve(solver: ProbeSolver, span: ArrayLike, omega: float, points: int) -> tuple[Array, Levels]:
    """Energies in units of Ω, and their levels: intervals are divided until no charge jumps across one."""
    low, high = np.array(interval("span", span)) / omega
    if high - low > MAX_ZONES:
        raise ParameterError(f"span must cover at most {MAX_ZONES} times omega, not {high - low:.4g}")
    points = whole_number("points", points, 2, 100_000)
    largest_jump = min(max(12 / points, 0.02), 0.25)
    energies = np.linspace(low, high, max(points, math.ceil(16 * (high - low))))
    rounds = [solver(energies)]
    charges = rounds[0].charges
    while True:
        order, added = energies.argsort(kind="stable"), np.empty(MOST_PIECES * len(energies))
        added = added[: _divide(energies, charges, order, largest_jump, added)]
        if not len(added):
            return energies[order], Levels(*(np.concatenate(part).take(order, 0) for part in zip(*rounds, strict=True)))
        rounds.append(solver(added))
        energies, charges = np.concatenate([energies, added]), np.concatenate([charges, rounds[-1].charges])


@kernel
def _divide(energies: Array, charges: Array, order: Array, largest_jump: float, added: Array) -> int:
    """Fill in the energies that divide each interval across which a charge jumps, and return their number."""
    count = 0
    for i in range(1, len(order)):
        below, above = order[i - 1], order[i]
        width, jump = energies[above] - energies[below], 0.0
        for k in range(charges.shape[1]):
            jump = max(jump, abs(charges[above, k] - charges[below, k]))
        if jump > largest_jump and width > NARROWEST / 10:
            pieces = min(MOST_PIECES, math.ceil(1.3 * jump / largest_jump))
            for piece in range(1, pieces):
                added[count] = energies[below] + width * (piece / pieces)
                count += 1
    return count


def _switches(solver: ProbeSolver, span: ArrayLike, omega: float) -> Switches:
    size = len(solver.levels)
    skipped, lower = np.divmod(np.arange(size * (size - 1)), size)
    zone, upper = np.divmod(lower + 1 + skipped, size)

    def neighbours(levels: Levels) -> tuple[Array, Array]:
        """The gap from each level up to each other, around the zone, and its slope in E."""
        quasienergies, charges = levels.quasienergies, levels.charges
        return quasienergies[:, upper] + zone - quasienergies[:, lower], charges[:, upper] - charges[:, lower]

    energies, levels = _resolve(solver, span, omega, 200)
    gaps, slopes = neighbours(levels)
    # g g'' is 1 where a whole charge is exchanged, and near 0 at a minimum between levels of like charge.
    exchange = gaps[:-1] * np.diff(slopes, axis=0) / np.diff(energies)[:, None]
    # Levels closer than the coupling pass between the two that repel. Far above 1, it is another switch's kink.
    exchanged = (exchange > 0.1) & ((skipped == 0) | (exchange < 1.5))
    cell, pair = np.nonzero((slopes[:-1] < 0) & (slopes[1:] >= 0) & exchanged)
    low, high, rows = energies[cell], energies[cell + 1], np.arange(len(cell))
    for _ in range(24):
        middle = (low + high) / 2
        gaps, slopes = neighbours(solver(middle))
        falling = slopes[rows, pair] < 0
        low, high = np.where(falling, middle, low), np.where(falling, high, middle)
    widths = gaps[rows, pair]
    real = widths > NARROWEST
    inner = real & (skipped[pair] < skipped[pair, None])
    listed = (inner & (abs(middle[:, None] - middle) < widths[:, None])).any(axis=1)
    kept = [i for i in middle.argsort() if real[i] and not listed[i]]
    return Switches(middle[kept] * omega, widths[kept] * omega)
