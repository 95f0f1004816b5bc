"""How well a knob must be held."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import KINDS, Array, Kind, ParameterError, one_of, positive_number
from ..model import FIELDS, DoubleDot, interacts
from ..spectrum import gaps
from .roots import MAX_RADIANS, SAMPLES_PER_RADIAN, first_crossings, refined, sample_span


class Tolerance(NamedTuple):
    """How far a field may fall and rise. Both are ≥ 0, and infinite where the whole span is safe."""

    below: float
    above: float


def tolerance(dots: DoubleDot, kind: Kind, parameter: str, splitting: float, span: ArrayLike) -> Tolerance:
    """How far the field `parameter` may drift, within `span`, before the energy δ/T passes `splitting`.

    Both distances are 0 where it has passed already. Limits are those of `find_majoranas`.

    >>> sweet_spot = DoubleDot(hopping=1, amplitude=0, omega=10)
    >>> [round(distance, 6) for distance in tolerance(sweet_spot, "zero", "hopping", 0.01, (0, 2))]
    [0.01, 0.01]
    """
    one_of("kind", kind, KINDS)
    one_of("parameter", parameter, FIELDS)
    splitting = positive_number("splitting", splitting)
    grid = sample_span(dots, parameter, span, SAMPLES_PER_RADIAN, MAX_RADIANS)
    here = getattr(dots, parameter)
    if not grid[0] <= here <= grid[-1]:
        raise ParameterError(f"span must contain the present {parameter}, {here:g}")

    def excess(values: Array) -> Array:
        moved = dots.replace(**{parameter: values})
        return np.asarray(getattr(gaps(moved), kind) / moved.period - splitting)

    def excess_phase(values: Array) -> Array:
        return np.asarray(excess(values) * dots.replace(**{parameter: values}).period)[None]

    if excess(np.array(here)) > 0:
        return Tolerance(0.0, 0.0)
    if interacts(dots) or parameter == "interaction":  # the gap has a narrow peak between the two lines of a pair
        grid, _ = refined(excess_phase, grid, 4)
    passed = grid[excess(grid) > 0]
    distances = []
    for nearest in (passed[passed < here][-1:], passed[passed > here][:1]):
        limit = first_crossings(excess, np.full(len(nearest), here), nearest)
        distances.append(float(abs(limit[0] - here)) if len(limit) else np.inf)
    return Tolerance(*distances)
