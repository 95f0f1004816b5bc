"""The charge of a probe dot against its level E: the paper's way to detect the modes."""

import math
from dataclasses import dataclass, field
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from ..checks import KINDS, Array, Kind, ParameterError, one_of, positive_number, real_number, real_vector
from ..kernels.compiler import kernel
from ..model import DoubleDot, drives, fold, interacts, require_point, require_ratio
from .solver import Levels, ProbeSolver

MAX_RATIO = 1000


@dataclass(frozen=True, eq=False)
class Probe:
    """`quasienergies` and mean probe `charges` ⟨⟨n0⟩⟩ of the Floquet states, at each of the `energies`."""

    energies: Array
    quasienergies: Array
    charges: Array
    _states: Array = field(repr=False)  # (energies, ..., state, component)

    def followed(self) -> "Probe":
        """The same values, with each state kept in its column from one energy to the next, by overlap.

        A state goes straight through a switch that the energies do not resolve. Quasienergies stay in the zone.
        """
        count, size = len(self.energies), self.charges.shape[-1]
        sectors = math.prod(self.charges.shape[1:-1])
        order, candidates = np.zeros((count, sectors, size), int), np.array(list(permutations(range(size))))
        order[:] = np.arange(size)
        states = self._states.reshape(count, sectors, size, size)
        _follow(states, self.energies.argsort(kind="stable"), candidates, np.empty((size, size)), order)
        return self._reordered(order)

    def _reordered(self, order: Array) -> "Probe":
        shape, size = self.charges.shape, self.charges.shape[-1]
        index = (order.reshape(-1, size) + np.arange(0, order.size, size)[:, None]).reshape(shape)
        states = self._states.reshape(-1, size).take(index, axis=0)
        return Probe(self.energies, self.quasienergies.take(index), self.charges.take(index), states)


@kernel
def _follow(states: Array, ascending: Array, candidates: Array, overlaps: Array, order: Array) -> None:
    """For each energy but the lowest, fill in the `order` that continues the states before it best."""
    size = len(overlaps)
    for sector in range(states.shape[1]):
        for step in range(1, len(ascending)):
            before, here = ascending[step - 1], ascending[step]
            for j in range(size):
                for k in range(size):
                    overlap = 0j
                    for component in range(size):
                        overlap += states[before, sector, j, component].conjugate() * states[here, sector, k, component]
                    overlaps[j, k] = overlap.real * overlap.real + overlap.imag * overlap.imag
            best, most = 0, -1.0
            for candidate in range(len(candidates)):
                total = 0.0
                for j in range(size):
                    total += overlaps[j, candidates[candidate, j]]
                if total > most:
                    best, most = candidate, total
                if total > size - 0.5:  # each state keeps over half its weight, so no other order can be better
                    break
            for j in range(size):
                order[here, sector, j] = candidates[best, order[before, sector, j]]


def probe(dots: DoubleDot, energies: ArrayLike, coupling1: float = 0.1, coupling2: float = 0.0) -> Probe:
    """The many-body Floquet states of the double dot with E n0 + (d0† (v1 d1 + v2 d2) + h.c.) added.

    Results have shape (energies, 2, 4): even and odd total parity, then four states by ascending
    quasienergy. The default coupling is in units of Δ. Accurate to 1e-6, for energies up to 1000 Ω.

    >>> probe(DoubleDot(omega=3.72933), [1.0]).charges[0, 0].round(3).tolist()
    [0.003, 0.992, 0.008, 0.997]
    """
    energies = real_vector("energies", energies)
    solvers = three_dots(dots, energies, coupling1, coupling2)
    return both_parities(dots, energies, [solver(energies / dots.omega) for solver in solvers])


def reduced_probe(kind: Kind, energies: ArrayLike, omega: float = 1.0) -> Probe:
    """The two-level model of the paper's Fig. 4, with shape (energies, 2), by ascending quasienergy.

    H = [[0, v], [v, E − ε]] with v = (0.2 + 0.8 cos Ωt) Ω/2π, in the frame that turns with the mode's
    quasienergy ε = 0 or Ω/2. Accurate to 1e-6, for energies up to 1000 Ω.

    >>> reduced_probe("pi", [0.55]).charges.round(3).tolist()
    [[0.199, 0.801]]
    """
    energies, omega = real_vector("energies", energies), positive_number("omega", omega)
    return in_zone(energies, omega, two_levels(kind, energies, omega)(energies / omega))


def three_dots(dots: DoubleDot, energies: Array, coupling1: float, coupling2: float) -> list[ProbeSolver]:
    """The even sector, and the odd one too where an interaction keeps it from mirroring the even."""
    require_point(dots)
    v1, v2 = real_number("coupling1", coupling1), real_number("coupling2", coupling2)
    require_ratio(dots, MAX_RATIO, energies=energies, coupling1=v1, coupling2=v2)
    upper = np.zeros((2, 4, 4))
    upper[:, 0, 1], upper[:, 2, 3] = dots.pairing, dots.hopping
    upper[0, 1, 3], upper[0, 1, 2], upper[1, 0, 2], upper[1, 0, 3] = v1, -v2, v1, v2
    n0, n1, n2 = np.array([[0, 0, 1, 1], [0, 1, 1, 0], [0, 1, 0, 1]], float)
    drive1, drive2 = drives(dots)
    levels = (dots.mu1 * n1 + dots.mu2 * n2 + dots.interaction * n1 * n2) / dots.omega
    waves = (drive1 * n1 + drive2 * n2) / dots.omega
    # Even is |n0 n1 n2⟩ = |000⟩, |011⟩, |110⟩, |101⟩, and odd has the other n0.
    return [
        ProbeSolver(levels, waves, (upper[odd] + upper[odd].T) / dots.omega, np.diag(abs(odd - n0)))
        for odd in range(1 + interacts(dots))
    ]


def both_parities(dots: DoubleDot, energies: Array, sectors: list[Levels]) -> Probe:
    """Without an interaction, particle-hole symmetry gives the odd sector: ε → E + μ1 + μ2 − ε and n0 → 1 − n0."""
    if len(sectors) == 1:
        even = sectors[0]
        mirrored = (energies[:, None] + dots.mu1 + dots.mu2) / dots.omega - even.quasienergies
        sectors = [even, Levels(mirrored, 1 - even.charges, even.states)]
    return in_zone(energies, dots.omega, Levels(*(np.stack(pair, axis=1) for pair in zip(*sectors, strict=True))))


def two_levels(kind: Kind, energies: Array, omega: float) -> ProbeSolver:
    """The reduced model, in the basis in which v(t) is diagonal."""
    one_of("kind", kind, KINDS)
    if abs(energies).max(initial=0) > MAX_RATIO * omega:
        raise ParameterError(f"energies must be within {MAX_RATIO} times omega")
    tunnelling, occupation = np.array([1, -1]) / (2 * np.pi), np.array([[0.5, -0.5], [-0.5, 0.5]])
    return ProbeSolver(0.2 * tunnelling, 0.8 * tunnelling, -0.5 * (kind == "pi") * occupation, occupation)


def in_zone(energies: Array, omega: float, levels: Levels) -> Probe:
    """The levels folded into the zone, and ascending there."""
    folded = fold(levels.quasienergies, 1) * omega
    return Probe(energies, folded, levels.charges, levels.states)._reordered(folded.argsort(axis=-1, kind="stable"))
