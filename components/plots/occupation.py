"""How much of the time the dots spend in the pair of states that a mode joins."""

import numpy as np

import floquet_core as fc
from floquet_core._support import Array, Kind

EQUAL = 1e-9  # in units of Ω


def mode_pairs(dots: fc.DoubleDot, kind: Kind) -> Array:
    """Which pairs [even state, odd state] lie nearest to a mode of this kind: one with an interaction, two without."""
    energies = fc.floquet_states(dots).quasienergies / np.expand_dims(dots.omega, (-1, -2))
    offsets = energies[..., 0, :, None] - energies[..., 1, None, :] - (0.5 if kind == "pi" else 0)
    distances = abs(offsets - offsets.round())
    return distances <= distances.min(axis=(-1, -2), keepdims=True) + EQUAL


def pair_occupation(dots: fc.DoubleDot, kind: Kind, **baths: float) -> Array:
    """The steady population of the states in `mode_pairs`. It is NaN where `fc.steady_state(dots, **baths)` is."""
    pairs = mode_pairs(dots, kind)
    members = np.stack([pairs.any(axis=-1), pairs.any(axis=-2)], axis=-2)
    return (fc.steady_state(dots, **baths).populations * members).sum(axis=(-1, -2))
