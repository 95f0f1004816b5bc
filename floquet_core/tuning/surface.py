"""The modes within a box of fields: points, lines or sheets, on which a search moves."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..checks import KINDS, Array, Kind, interval, one_of
from ..dots.gaps import TARGETS, branch_phases
from ..dots.noise import MAX_RATIO
from ..dots.separation import separation
from ..model import FIELDS, DoubleDot, fold, interacts, require_point, require_ratio

NEWTON_STEPS = 12
CONVERGED = 1e-9  # radians
ON_SURFACE = 2e-7  # the gaps themselves are good to 1e-8
NUDGE = 1e-6  # of a span, for slopes
LONGEST_STEP = 0.2
NEAR = 0.25  # radians; a start further from a mode says little about the separation there


class Modes(NamedTuple):
    """Places in the unit cube, with shape (count, fields), and which of the four pairs is degenerate at each."""

    places: Array
    pairs: Array

    def take(self, chosen: Array) -> "Modes":
        return Modes(self.places[chosen], self.pairs[chosen])

    def join(self, *others: "Modes") -> "Modes":
        return Modes(*map(np.concatenate, zip(self, *others, strict=True)))


@dataclass(frozen=True)
class Surface:
    """The modes of one `kind`, with `spans` mapped onto the unit cube."""

    dots: DoubleDot
    kind: Kind
    spans: Mapping[str, tuple[float, float]]

    def at(self, places: Array) -> DoubleDot:
        fields = {}
        for (name, (low, high)), x in zip(self.spans.items(), np.moveaxis(places, -1, 0), strict=True):
            # Lines crowd together at low frequency, so Ω is spread by its logarithm.
            value = low * (high / low) ** x if name == "omega" else low + (high - low) * x
            fields[name] = np.where(x == 1, high, value)
        return self.dots.replace(**fields)

    def place(self, dots: DoubleDot) -> Array:
        """The place in the cube that is nearest to one point."""
        scaled = [
            (np.log if name == "omega" else np.array)([*span, getattr(dots, name)]) for name, span in self.spans.items()
        ]
        return np.clip([(value - low) / (high - low) for low, high, value in scaled], 0, 1)

    def misses(self, places: Array) -> Array:
        """εT less its value at a mode, for each pair: shape (4, ...)."""
        return np.asarray(fold(branch_phases(self.at(places)) - TARGETS[self.kind], 2 * np.pi))

    def separation(self, places: Array) -> Array:
        """The lesser of the two dots', or −1 where it has no meaning."""
        return np.asarray(np.nan_to_num(separation(self.at(places), self.kind).min(axis=-1), nan=-1.0))

    def project(self, near: Modes) -> tuple[Modes, Array]:
        """Newton's shortest steps onto the surface, inside the cube; and which of them arrived."""
        places, arrived = near.places.clip(0, 1), np.zeros(len(near.pairs), bool)
        moving, last = np.arange(len(places)), np.full(len(places), np.inf)
        nudges = NUDGE * np.eye(places.shape[1])[:, None]
        for turn in range(NEWTON_STEPS):
            miss = np.choose(near.pairs[moving], self.misses(places[moving]))
            arrived[moving] = abs(miss) < ON_SURFACE
            going = (abs(miss) > CONVERGED) & (abs(miss) < 0.9 * last)
            if turn == NEWTON_STEPS - 1 or not going.any():
                break
            moving, miss = moving[going], miss[going]
            here, last = places[moving], abs(miss)
            nudged = np.choose(near.pairs[moving], self.misses(here + nudges))
            slopes = (fold(nudged - miss, 2 * np.pi) / NUDGE).T
            # Optima often lie on a face of the cube, so a point stays on it while another field can do the work.
            downhill = -miss[:, None] * slopes
            blocked = ((here == 0) & (downhill < 0)) | ((here == 1) & (downhill > 0))
            freedom = np.where(blocked, 0.0, np.where((here == 0) | (here == 1), 1e-4, 1.0))
            step = freedom * downhill / ((freedom * slopes**2).sum(axis=1, keepdims=True) + 1e-30)
            step *= LONGEST_STEP / np.linalg.norm(step, axis=1, keepdims=True).clip(LONGEST_STEP)
            places[moving] = (here + step).clip(0, 1)
        return Modes(places, near.pairs), arrived

    def sample(self, indices: Array, least: float) -> Modes:
        """Modes all over the cube and its faces, from those of evenly spread starts whose separation is `least`."""
        size = len(self.spans)
        # A Kronecker sequence. The root of x^(size + 1) = x + 1 generalises the golden ratio.
        root = np.roots([1, *[0] * (size - 1), -1, -1]).real.max()
        places = (1.1 * ((0.5 + indices[:, None] * root ** -np.arange(1.0, size + 1)) % 1) - 0.05).clip(0, 1)
        misses = abs(self.misses(places))
        if "interaction" in self.spans or interacts(self.dots):
            pairs = misses.argmin(axis=0)
        else:
            pairs = np.full(len(places), 0 if self.kind == "zero" else 2)  # the others mirror these
        near = Modes(places, pairs).take(np.choose(pairs, misses) < NEAR)
        modes, arrived = self.project(near.take(self.separation(near.places) >= least))
        return modes.take(arrived)


def checked_surface(dots: DoubleDot, kind: Kind, spans: Mapping[str, Any]) -> Surface:
    one_of("kind", kind, KINDS)
    require_point(dots)
    for name in spans:
        one_of("a field with a span", name, FIELDS)
    ends = {name: interval(name, spans[name]) for name in FIELDS if name in spans}
    require_ratio(dots.replace(**dict(zip(ends, np.ix_(*ends.values()), strict=True))), MAX_RATIO)
    return Surface(dots, kind, ends)
