"""Colour scales for everything that is not a mode, and so neither orange nor blue. Zero is the panel's own colour."""

import numpy as np

from .layers import Stop

_STEPS = np.linspace(0, 1, 9)


def rising(power: float = 1.0) -> list[Stop]:
    """For a conductance or any other size: clear, lilac, purple, deep. A `power` of 0.5 brings out faint lines."""
    tones = (("lilac", 0.0), ("lilac", 0.25), ("lilac", 0.5), ("lilac", 0.75), ("orchid", 0.85), ("orchid", 1.0))
    tones_and_ends = (*tones, ("purple", 1.0), ("plum", 1.0), ("deep", 1.0))
    return [(float(at ** (1 / power)), *tone) for at, tone in zip(_STEPS, tones_and_ends, strict=True)]


def signed(power: float = 1.0) -> list[Stop]:
    """For a span from −m to m: green below zero and purple above."""
    reach = [(float(at ** (1 / power)) / 2, float(at)) for at in _STEPS]
    below: list[Stop] = [(0.5 - far, "green", alpha) for far, alpha in reach[:0:-1]]
    return below + [(0.5 + far, "purple", alpha) for far, alpha in reach]


def grey(power: float = 1.0) -> list[Stop]:
    """For measured data, over which a model's coloured lines must show."""
    return [(float(at ** (1 / power)), "ink", 0.92 * float(at)) for at in _STEPS]
