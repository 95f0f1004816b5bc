"""Floquet states of a system with a probe level E, for many E at little cost.

The propagator is an entire function of E that turns by at most 2π for each Ω. A Chebyshev series through
a few energies therefore gives it everywhere, and its derivative gives the charge, ⟨⟨n0⟩⟩ = ∂ε/∂E.
"""

import cmath
import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..checks import Array, ParameterError
from ..kernels import integrator, threads
from ..kernels.compiler import kernel

WINDOW = 3.0  # the range of E/Ω that one series covers
NODES = chebyshev.chebpts1(24)  # the last coefficient is then below 1e-14
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1))
_TO_SLOPE = chebyshev.chebder(np.eye(len(NODES) + 1))[:, :-1] @ _TO_SERIES * 2 / WINDOW
TO_SERIES = np.stack([_TO_SERIES, _TO_SLOPE], axis=1)  # (term, value or slope, node)
SECONDS_PER_STEP = 4e-7
MAX_SECONDS = 120


class Levels(NamedTuple):
    """For each energy: ascending quasienergies in units of Ω, their charges, and the states as columns."""

    quasienergies: Array
    charges: Array
    states: Array


@dataclass
class ProbeSolver:
    """H = diag(levels + Re(drives e^{iτ})) + couplings + E × occupation, in units of Ω.

    `occupation` is the operator n0, which is 1 on half of the states.
    """

    levels: Array
    drives: Array
    couplings: Array
    occupation: Array
    _series: dict[int, Array] = field(default_factory=dict)

    def __call__(self, energies: Array) -> Levels:
        size = len(self.levels)
        windows = np.round(energies / WINDOW).astype(int)
        self._prepare([int(window) for window in np.unique(windows) if window not in self._series])
        shape = len(energies), size
        result = Levels(np.empty(shape), np.empty(shape), np.empty((*shape, size), complex))

        def solve(part: slice) -> None:
            edges = [part.start, *(part.start + 1 + np.flatnonzero(np.diff(windows[part]))), part.stop]
            for run in map(slice, edges, edges[1:]):
                positions = 2 * (energies[run] / WINDOW - windows[run])
                found, charges, states = (whole[run] for whole in result)
                _diagonalise(self._series[windows[run.start]], positions, energies[run], found, charges, states)

        threads.run(solve, len(energies), 2e-6 * len(energies))
        return result

    def trace(self, energies: Array) -> Array:
        """The sum of the quasienergies, before they are folded."""
        return np.asarray(self.levels.sum() + np.trace(self.couplings) + energies * np.trace(self.occupation))

    def _prepare(self, windows: list[int]) -> None:
        """Propagate at the nodes of each window."""
        if not windows:
            return
        spread = np.ptp(self.levels) / 2 + abs(self.drives[:, None] - self.drives).max() / 2
        spread += np.linalg.norm(self.couplings, 2)
        steps = [integrator.steps_needed(spread + WINDOW * (abs(window) + 0.5) / 2) for window in windows]
        seconds = sum(steps) * len(NODES) * SECONDS_PER_STEP
        if seconds > MAX_SECONDS:
            raise ParameterError("energies cover too many multiples of omega: narrow their range or raise omega")
        diagonal = np.diag(self.occupation)
        mixing = self.occupation - np.diag(diagonal)
        samples = np.empty((len(windows) * len(NODES), *self.couplings.shape), complex)

        def solve(part: slice) -> None:
            index, node = np.divmod(np.arange(part.start, part.stop), len(NODES))
            for i in np.unique(index):
                energy = WINDOW * (windows[i] + NODES[node[index == i], None] / 2)
                couplings = self.couplings + energy[..., None] * mixing if mixing.any() else self.couplings
                u = integrator.propagators(self.levels + energy * diagonal, self.drives, couplings, steps[i])
                # Counting n0 from 1/2 halves the bandwidth in E.
                samples[part][index == i] = u * np.exp(1j * np.pi * energy[..., None])

        threads.run(solve, len(samples), seconds)
        for window, at_nodes in zip(windows, samples.reshape(-1, len(NODES), *self.couplings.shape), strict=True):
            self._series[window] = np.ascontiguousarray(np.einsum("tsn,nij->tsij", TO_SERIES, at_nodes))


@kernel
def _diagonalise(series: Array, positions: Array, energies: Array, found: Array, charges: Array, states: Array) -> None:
    """Sum the series of u = U e^{iπE} and of its slope at each position in [−1, 1], and find the states."""
    terms, _, size, _ = series.shape
    flat_series = series.reshape(terms, -1)
    both = np.empty((2, size, size), np.complex128)
    flat_both, u, slope = both.reshape(-1), both[0], both[1]
    vectors = np.empty((size, size), np.complex128)
    levels, occupied = np.empty(size), np.empty(size)
    for n in range(len(energies)):
        flat_both[:] = 0
        before, chebyshev_t = positions[n], 1.0
        for term in range(terms):
            for i in range(len(flat_both)):
                flat_both[i] += chebyshev_t * flat_series[term, i]
            before, chebyshev_t = chebyshev_t, 2 * positions[n] * chebyshev_t - before
        # Where levels cross exactly, a hair's shift of E picks the states that run smoothly through.
        for i in range(size):
            for j in range(size):
                u[i, j] += 1e-12 * slope[i, j]
        _jacobi(u, vectors)
        for k in range(size):
            derivative = 0j
            for i in range(size):
                for j in range(size):
                    derivative += vectors[i, k].conjugate() * slope[i, j] * vectors[j, k]
            level = energies[n] / 2 - cmath.phase(u[k, k]) / (2 * math.pi)
            levels[k] = level - np.rint(level)
            occupied[k] = min(1.0, max(0.0, 0.5 - (derivative / u[k, k]).imag / (2 * math.pi)))
        for k in range(size):
            rank = 0
            for j in range(size):
                rank += levels[j] < levels[k] or (levels[j] == levels[k] and j < k)
            found[n, rank], charges[n, rank] = levels[k], occupied[k]
            for i in range(size):
                states[n, i, rank] = vectors[i, k]


@kernel
def _jacobi(u: Array, vectors: Array) -> None:
    """Diagonalise the unitary `u` in place. Unlike `eig`, rotations keep degenerate states orthogonal."""
    size = len(u)
    for i in range(size):
        for j in range(size):
            vectors[i, j] = i == j
    for _ in range(20):
        turned = False
        for p in range(size):
            for q in range(p + 1, size):
                # The 2×2 block is (x, y, z) · σ, complex. Rotate the longest of its real parts onto the z axis.
                x, y, z = u[p, q] + u[q, p], 1j * (u[p, q] - u[q, p]), u[p, p] - u[q, q]
                square = x * x + y * y + z * z
                length = math.sqrt(square.real**2 + square.imag**2)
                turn = (length + square.conjugate()) if square.real >= 0 else 1j * (length - square.conjugate())
                turn = turn if length else 1 + 0j
                off, along = complex((turn * x).real, (turn * y).real), (turn * z).real
                across = off.real**2 + off.imag**2
                if across <= 1e-30 * (turn.real**2 + turn.imag**2):
                    continue
                turned = True
                long_side = along + math.copysign(math.sqrt(along**2 + across), along)
                norm = 1 / math.sqrt(long_side**2 + across)
                c, s = long_side * norm, off * norm
                for i in range(size):
                    u[i, p], u[i, q] = c * u[i, p] + s * u[i, q], c * u[i, q] - s.conjugate() * u[i, p]
                    left, right = vectors[i, p], vectors[i, q]
                    vectors[i, p], vectors[i, q] = c * left + s * right, c * right - s.conjugate() * left
                for i in range(size):
                    u[p, i], u[q, i] = c * u[p, i] + s.conjugate() * u[q, i], c * u[q, i] - s * u[p, i]
        if not turned:
            return
