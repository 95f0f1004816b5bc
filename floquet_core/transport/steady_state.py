"""The dots among leads, phonons and stray quasiparticles, from rates between their Floquet states."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, ParameterError, labelled_axes, real_array, real_number, require_aligned, require_same_axes
from ..dots.harmonics import BLOCK, lengths, series, spin_fields
from ..kernels import harmonics, threads
from ..model import DoubleDot, flat, require_dots
from .rates import solve_rates

MAX_RATIO = 500
TAILS = (1e-8, 1e-20, 1e-50, 1e-150)  # the smallest harmonic kept, at each attempt
SMOOTH_TAIL = 1e-10  # fits take differences of the conductance
TRUSTED = 1e9  # a rate is safe from the dropped sidebands if it is this many times their weight
BLOCK_SETTINGS = 2**15  # points × biases
POPULATIONS, ESCAPES, CURRENTS, SLOPES, SLOWEST = slice(0, 4), slice(4, 8), slice(8, 10), slice(10, 12), 12


class SteadyState(NamedTuple):
    """`populations` and `lifetimes` (..., parity, state) of the `floquet_states`, and `currents` (..., lead)."""

    populations: Array
    currents: Array
    lifetimes: Array


class Baths(NamedTuple):
    gamma1: float
    gamma2: float
    temperature: float
    relaxation: float
    poisoning: float


def steady_state(
    dots: DoubleDot,
    bias1: ArrayLike = 0.0,
    bias2: ArrayLike = 0.0,
    gamma1: float = 0.02,
    gamma2: float = 0.0,
    temperature: float = 0.1,
    relaxation: float = 0.0,
    poisoning: float = 0.0,
) -> SteadyState:
    """Where the baths leave the dots, by golden-rule rates between the `floquet_states`.

    Lead j has the width γj and a bias, which broadcasts with `dots`. `temperature` is the energy kT, `relaxation`
    the strength η of an ohmic bath on each dot's charge, and `poisoning` the rate p at which each dot gains or loses
    a stray electron. `currents` are electrons per unit time from each lead into the dots, and `lifetimes` one over
    the total rate from a state to the other three. Rates hold for γ ≪ kT and γ ≪ each sector's own splitting.

    The populations are NaN where the rates leave them undecided: with relaxation alone, with a dot that nothing
    reaches, or where two states are never left (at rates below 1e-300). All results are NaN where a driven sector is
    degenerate, since it has no definite states. Accurate to 1e-6, for energies up to 500 Ω.

    >>> steady_state(DoubleDot(omega=3.72933), relaxation=0.01).populations.round(2).tolist()
    [[0.4, 0.05], [0.51, 0.03]]
    """
    require_dots(dots)
    baths = _checked(gamma1, gamma2, temperature, relaxation, poisoning)
    require_aligned({"dots": dots, "bias1": bias1, "bias2": bias2})
    bias1, bias2 = real_array("bias1", bias1), real_array("bias2", bias2)
    shape = _broadcast(dots, bias1=bias1.shape, bias2=bias2.shape)
    problem = _Problem(dots, shape, baths)
    biases = np.stack(flat(shape, bias1, bias2), axis=-1)[:, None]
    populations, currents, lifetimes = (np.empty((len(biases), size)) for size in (4, 2, 4))
    lead_rate = baths.gamma1 + baths.gamma2

    def solve(part: slice) -> None:
        chosen = np.arange(part.start, part.stop)
        for tail in TAILS:  # a state that only a far sideband empties needs that sideband
            found = problem.solve(chosen, biases[chosen], np.zeros(1, np.int64), tail)[:, 0]
            omega = problem.omega[chosen]
            populations[chosen], currents[chosen] = found[:, POPULATIONS], found[:, CURRENTS] * omega[:, None]
            with np.errstate(divide="ignore", over="ignore"):
                lifetimes[chosen] = 1 / (found[:, ESCAPES] * omega[:, None])
            doubt = TRUSTED * tail**2 * (lead_rate / omega + baths.relaxation)
            slow = (found[:, ESCAPES] < doubt[:, None]).any(axis=1) | (found[:, SLOWEST] < doubt) & (lead_rate > 0)
            chosen = chosen[slow]
            chosen = chosen[problem.fields[2][:, chosen].any(axis=0)]
            if not len(chosen):
                break

    problem.run(solve, settings=1)
    return SteadyState(populations.reshape(*shape, 2, 2), currents.reshape(*shape, 2), lifetimes.reshape(*shape, 2, 2))


def rate_conductance(
    dots: DoubleDot,
    bias: ArrayLike,
    gamma1: float,
    gamma2: float,
    temperature: float,
    relaxation: float = 0.0,
    poisoning: float = 0.0,
    leads: tuple[int, ...] = (0, 1),
) -> Array:
    """G[i][j] = 2π dI_i/dV_j of `steady_state`, with the other lead at 0, as (..., bias, 2, len(leads)).

    The last axis of `bias` lists the biases, and its other axes broadcast with `dots`. j runs over `leads`.
    """
    require_dots(dots)
    baths = _checked(gamma1, gamma2, temperature, relaxation, poisoning)
    require_warmth(baths.temperature)
    leading = [axis._replace(position=axis.position - 1) for axis in labelled_axes(bias)[:-1]]
    require_same_axes({"dots": labelled_axes(dots), "bias": leading})
    bias = np.atleast_1d(real_array("bias", bias))
    shape, count = _broadcast(dots, bias=bias.shape[:-1]), bias.shape[-1]
    problem = _Problem(dots, shape, baths)
    rows = np.broadcast_to(bias, (*shape, count)).reshape(math.prod(shape), count)
    result = np.empty((len(rows), count, 2, len(leads)))

    def solve(part: slice) -> None:
        for start in range(0, count, BLOCK_SETTINGS):
            columns = slice(start, start + BLOCK_SETTINGS)
            values = rows[part, columns]
            biases = np.zeros((len(values), len(leads), values.shape[1], 2))
            for column, lead in enumerate(leads):
                biases[:, column, :, lead] = values
            varied = np.repeat(np.array(leads, np.int64), values.shape[1])
            found = problem.solve(part, biases.reshape(len(values), -1, 2), varied, SMOOTH_TAIL)
            slopes = found[..., SLOPES].reshape(biases.shape).transpose(0, 2, 3, 1)
            result[part, columns] = slopes * (2 * np.pi / baths.temperature * problem.omega[part, None, None, None])

    problem.run(solve, settings=count * len(leads))
    return result.reshape(*shape, count, 2, len(leads))


def require_warmth(temperature: float) -> None:
    if temperature == 0:
        raise ParameterError('temperature must be greater than 0 for method="rates", whose peaks are as wide as kT')


class _Problem:
    """The points of a call, flat, and their baths."""

    def __init__(self, dots: DoubleDot, shape: tuple[int, ...], baths: Baths) -> None:
        self.fields = spin_fields(dots, shape, MAX_RATIO)
        self.omega, self.interaction = flat(shape, dots.omega, dots.interaction)
        self.baths = baths

    def solve(self, chosen: slice | Array, biases: Array, varied: Array, tail: float) -> Array:
        """`solve_rates` for the `chosen` points, in units of Ω."""
        fields, omega = self.fields[..., chosen], self.omega[chosen]
        energies, starts, spinors, _, degenerate = series(fields, tail)
        flips = harmonics.flip_weights(energies, starts, spinors)[0] if self.baths.relaxation else np.empty(0)
        points = np.empty((7, len(omega)))
        points[0], points[1] = self.interaction[chosen] / (2 * omega), fields[3, 0] - fields[3, 1]
        points[2:] = np.divide.outer(self.baths, omega)
        points[5] = self.baths.relaxation  # a pure number
        found = solve_rates(energies, starts, spinors, flips, points, biases / omega[:, None, None], varied)
        found[degenerate.reshape(2, -1).any(axis=0)] = np.nan
        return found

    def run(self, task: Callable[[slice], None], settings: int) -> None:
        even, odd = lengths(self.fields)
        each = 2e-8 * (even + odd) + 3e-9 * even * odd + settings * (2e-7 + 1e-8 * (even + odd))
        if self.baths.relaxation:
            each += 2e-8 * (even + odd) + 5e-10 * (even**2 + odd**2)
        count = len(self.omega)
        most = max(1, min(BLOCK, BLOCK_SETTINGS // max(1, settings)))
        threads.run(task, count, count * each.sum() / max(1, len(each)), most=most)


def _checked(*values: float) -> Baths:
    return Baths(*(real_number(name, value, minimum=0) for name, value in zip(Baths._fields, values, strict=True)))


def _broadcast(dots: DoubleDot, **shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(dots.shape, *shapes.values())
    except ValueError:
        listed = " and ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ParameterError(f"{listed} must broadcast with dots {dots.shape}") from None
