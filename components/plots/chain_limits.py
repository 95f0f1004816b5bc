"""What the chain's plots can solve, resolve and afford."""

import floquet_core as fc

from ..drawing.layers import Axis
from ..state.parameters import KINDS
from ..state.state import State
from .panels import UnavailableError

FLOOR = 1e-8  # the splittings are not resolved below about this, in units of Δ
GAPLESS = 2e-3  # radians, or Δ T for a short period; a smaller bulk gap is not told from 0


def require_free(state: State, *axes: Axis, reason: str = "the chain’s solver has no interaction") -> None:
    if any(axis.sets == "interaction" for axis in axes):
        raise UnavailableError(f"U cannot be an axis here, since {reason}: choose another.")
    if state["interaction"]:
        raise UnavailableError(f"Not with U ≠ 0, since {reason}: set U to 0.")


def gapped(state: State) -> dict[str, bool]:
    """Whether the infinite chain has a gap at 0 and at Ω/2."""
    gaps = zip(KINDS, fc.bulk_gaps(state.dots, 1e-2), strict=True)
    return {kind: bool(gap >= GAPLESS * min(1, state.dots.period)) for kind, gap in gaps}


def fewer_for_long(points: int, sites: int, least: int) -> int:
    """A point costs about N², so long chains get fewer."""
    return min(points, max(least, round(points * 24 / sites)))
