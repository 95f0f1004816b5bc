"""Floquet states of a system with a probe level E, for many E at little cost.

The propagator is an entire function of E that turns by at most 2π for each Ω. A Chebyshev series through
a few energies therefore gives it everywhere, and its derivative gives the charge, ⟨⟨n0⟩⟩ = ∂ε/∂E.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..checks import Array, ParameterError
from ..kernels import integrator, jacobi, threads
from ..kernels.compiler import kernel

WINDOW = 3.0  # the range of E/Ω that one series covers
NODES = chebyshev.chebpts1(24)  # the last coefficient is then below 1e-14
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1))
_TO_SLOPE = chebyshev.chebder(np.eye(len(NODES) + 1))[:, :-1] @ _TO_SERIES * 2 / WINDOW
TO_SERIES = np.stack([_TO_SERIES, _TO_SLOPE], axis=1).reshape(-1, len(NODES))  # each term's value, then its slope
SECONDS_PER_STEP = 4e-7
MAX_SECONDS = 120


class Levels(NamedTuple):
    """For each energy: quasienergies in units of Ω, their charges, and the states as rows.

    They ascend within one Ω and add up to the trace. Only one unfolding does so, and its labels never cross.
    """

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
        windows = np.rint(energies / WINDOW).astype(int)
        self._prepare(sorted(set(windows.tolist()) - self._series.keys()))
        shape = len(energies), size
        result = Levels(np.empty(shape), np.empty(shape), np.empty((*shape, size), complex))
        traces = self._trace + energies * (size / 2)

        def solve(part: slice) -> None:
            for window in set(windows[part].tolist()):
                rows = part.start + (windows[part] == window).nonzero()[0]
                chosen = energies[rows]
                found = jacobi.eigensystems(self._series[window], chosen * (2 / WINDOW) - 2 * window)
                _read_levels(found, chosen, traces, rows, np.empty(size), *result)

        threads.run(solve, len(energies), 2e-6 * len(energies), most=2048)
        return result

    @cached_property
    def _trace(self) -> float:
        """The sum of the quasienergies at E = 0, before they are folded."""
        return float(self.levels.sum() + self.couplings.trace())

    def _prepare(self, windows: list[int]) -> None:
        """Propagate at the nodes of each window."""
        if not windows:
            return
        spread = np.ptp(self.levels) / 2 + abs(self.drives[:, None] - self.drives).max() / 2
        spread += abs(np.linalg.eigvalsh(self.couplings)).max()
        steps = [integrator.steps_needed(spread + WINDOW * (abs(window) + 0.5) / 2) for window in windows]
        seconds = sum(steps) * len(NODES) * SECONDS_PER_STEP
        if seconds > MAX_SECONDS:
            raise ParameterError("energies cover too many multiples of omega: narrow their range or raise omega")
        diagonal = np.diag(self.occupation)
        mixing = self.occupation - np.diag(diagonal)
        samples = np.empty((len(windows) * len(NODES), *self.couplings.shape), complex)

        def solve(part: slice) -> None:
            index, node = np.divmod(np.arange(part.start, part.stop), len(NODES))
            for i in range(index[0], index[-1] + 1):
                energy = WINDOW * (windows[i] + NODES[node[index == i], None] / 2)
                couplings = self.couplings + energy[..., None] * mixing if mixing.any() else self.couplings
                u = integrator.propagators(self.levels + energy * diagonal, self.drives, couplings, steps[i])
                # Counting n0 from 1/2 halves the bandwidth in E.
                samples[part][index == i] = u * np.exp(1j * np.pi * energy[..., None])

        threads.run(solve, len(samples), seconds)
        for window, at_nodes in zip(windows, samples.view(float).reshape(len(windows), len(NODES), -1), strict=True):
            self._series[window] = (TO_SERIES @ at_nodes).view(complex).reshape(-1, 2, *self.couplings.shape)


@kernel
def _read_levels(
    found: Array,
    energies: Array,
    traces: Array,
    rows: Array,
    folded: Array,
    quasienergies: Array,
    charges: Array,
    states: Array,
) -> None:
    """Fill in these `rows` of `Levels`, from the eigensystems of u = U e^{iπE}."""
    size = len(folded)
    for i in range(len(rows)):
        row = rows[i]
        missing = traces[row]
        for k in range(size):
            level = energies[i] / 2 - math.atan2(found[i, 0, k, k].imag, found[i, 0, k, k].real) / (2 * math.pi)
            folded[k] = level - math.floor(level + 0.5)
            missing -= folded[k]
        for k in range(size):
            place = -math.floor(missing + 0.5)
            for other in range(size):
                place += folded[other] < folded[k] or (folded[other] == folded[k] and other < k)
            column = place % size
            charge = 0.5 - (found[i, 1, k, k] * found[i, 0, k, k].conjugate()).imag / (2 * math.pi)
            quasienergies[row, column] = folded[k] - place // size
            charges[row, column] = 0.0 if charge < 0 else 1.0 if charge > 1 else charge
            for component in range(size):
                states[row, column, component] = found[i, 2, component, k]
