"""Where along a chain its Floquet states live."""

from typing import NamedTuple

import numpy as np

from ..checks import KINDS, Array, Kind, ParameterError, one_of, whole_number
from ..dots.gaps import with_partners
from ..model import Chain
from .propagator import chain_terms, evolve, for_propagators

DEGENERATE = 1e-6  # levels closer than this, in radians, count as one


class ChainSpectrum(NamedTuple):
    """`quasienergies` and, for each, its `end_weights` from 0 to 1. Both have shape (..., 2N)."""

    quasienergies: Array
    end_weights: Array


class EndModes(NamedTuple):
    """The two Majoranas of the level nearest to 0 or Ω/2.

    `left` and `right` have shape (times, sites, 2): the real amplitudes on the two Majorana operators
    of each dot. The sum of their squares over the last axis is the weight on a dot. `times` runs from
    0 to T inclusive, over which a π mode changes sign. `gap` is the level's δ, in radians.
    """

    times: Array
    left: Array
    right: Array
    gap: float


def chain_spectrum(chain: Chain) -> ChainSpectrum:
    """The quasienergies, with each state's weight at t = 0 on the ends of the chain.

    An end is a quarter of the dots, at least one and at most five. Energies go up to 200 Ω.

    >>> from floquet_core import DoubleDot
    >>> sweet_spot = DoubleDot(hopping=1, amplitude=0, omega=10)
    >>> float(chain_spectrum(Chain(sweet_spot, 8)).end_weights[8].round(6))
    1.0
    """
    terms = chain_terms(chain)
    sites = chain.sites
    from_end = np.minimum(np.arange(sites), np.arange(sites)[::-1])
    on_end = np.tile(from_end < np.clip(round(sites / 4), 1, 5), 2)
    phases, weights = np.empty((2, *terms.levels.shape))

    def keep(part: slice, propagators: Array) -> None:
        # A step towards the nearest orthogonal matrix, since U + Uᵀ would turn an error ε into √ε at 0 and π.
        u = propagators @ (1.5 * np.eye(2 * sites) - 0.5 * propagators.mT @ propagators)
        cosines, states = (values[..., ::-1] for values in np.linalg.eigh(u + u.mT))
        angles = np.arctan2(np.linalg.norm((u - u.mT) @ states, axis=-2), cosines)
        order = angles.argsort(axis=-1)
        for result, values in ((phases, angles), (weights, (states[:, on_end] ** 2).sum(axis=1))):
            result[part] = np.take_along_axis(values, order, -1).reshape(-1, sites, 2).mean(axis=-1)

    for_propagators(terms, keep)
    phases, weights = phases.reshape(*chain.shape, sites), weights.reshape(*chain.shape, sites)
    return ChainSpectrum(with_partners(phases / np.expand_dims(chain.dots.period, -1)), abs(with_partners(weights)))


def end_modes(chain: Chain, kind: Kind, samples: int = 48) -> EndModes:
    """The level nearest to 0 or Ω/2, split into its leftmost and rightmost Majorana, for one point.

    The split diagonalises the mean position over a period, so it is well defined however degenerate
    the level is. The modes are end modes only where `gap` is small. Energies go up to 200 Ω, and a
    period has up to 256 `samples`.

    >>> from floquet_core import DoubleDot
    >>> modes = end_modes(Chain(DoubleDot(hopping=1, amplitude=0, omega=10), 4), "zero")
    >>> (modes.left[0] ** 2).sum(axis=-1).round(6).tolist()
    [1.0, 0.0, 0.0, 0.0]
    """
    one_of("kind", kind, KINDS)
    samples = whole_number("samples", samples, 1, 256)
    terms = chain_terms(chain)
    if chain.shape:
        raise ParameterError(f"chain must be one point for end_modes, not of shape {chain.shape}")
    sites = chain.sites
    found: list[Array] = []
    for_propagators(terms, lambda _, propagators: found.append(propagators[0]))
    _, chords, states = np.linalg.svd(found[0] - (1 if kind == "zero" else -1) * np.eye(2 * sites))
    level = states[chords <= chords[-2] + DEGENERATE].T

    coarse = evolve(terms, level, 8)[0]
    position = np.tile(np.arange(sites), 2)[:, None]
    _, by_position = np.linalg.eigh((coarse.mT @ (position * coarse)).mean(axis=0))
    start = level @ by_position[:, [0, -1]]
    start *= np.sign(start[abs(start).argmax(axis=0), [0, 1]])
    history = np.concatenate([start[None], evolve(terms, start, samples)[0]])
    left, right = history.reshape(-1, 2, sites, 2).transpose(3, 0, 2, 1)
    gap = 2 * np.arcsin(min(1, chords[-2:].mean() / 2))
    return EndModes(np.linspace(0, chain.dots.period, samples + 1), left, right, float(gap))
