"""Floquet states of a system with a probe level E, for many E at little cost.

The propagator is an entire function of E that turns by at most 2π for each Ω. A Chebyshev series through
a few energies therefore gives it everywhere, and its derivative gives the charge, ⟨⟨n0⟩⟩ = ∂ε/∂E.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..checks import Array, ParameterError
from ..kernels import integrator, jacobi, threads
from ..model import fold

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
            for window in np.unique(windows[part]):
                chosen = part.start + np.flatnonzero(windows[part] == window)
                for whole, values in zip(result, self._levels(window, energies[chosen]), strict=True):
                    whole[chosen] = values

        threads.run(solve, len(energies), 2e-6 * len(energies), most=2048)
        return result

    def _levels(self, window: int, energies: Array) -> Levels:
        """The series is that of u = U e^{iπE}."""
        values, slopes, states = jacobi.eigensystems(self._series[window], 2 * (energies / WINDOW - window))
        levels = fold(energies[:, None] / 2 - np.angle(values) / (2 * np.pi), 1)
        charges = (0.5 - (slopes / values).imag / (2 * np.pi)).clip(0, 1)
        order = np.arange(len(energies))[:, None], levels.argsort(axis=-1, kind="stable")
        return Levels(levels[order], charges[order], states.mT[order].mT)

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
