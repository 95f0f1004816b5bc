"""Which of a sample of modes lie on one connected stretch of their surface."""

import math

import numpy as np

from ..checks import Array
from .surface import Modes, Surface


def neighbours(modes: Modes, cells: int) -> tuple[Array, Array]:
    """Both ends of the links between modes of one pair that lie in nearby cells."""
    from scipy.spatial import KDTree  # slow to import

    size = modes.places.shape[1]
    apart = np.column_stack([modes.places, modes.pairs])
    distances, others = KDTree(apart).query(apart, 2 * size + 4, distance_upper_bound=2.5 * math.sqrt(size) / cells)
    ones, rank = np.nonzero(np.isfinite(distances))
    return ones, others[ones, rank]


def branch_labels(surface: Surface, modes: Modes, least: float, cells: int) -> Array:
    """A label for each mode. Neighbours share theirs if a separated mode lies halfway between them."""
    from scipy.sparse import coo_array, csgraph

    count = len(modes.pairs)
    if not count:
        return np.zeros(0, int)
    ones, others = np.unique(np.sort(neighbours(modes, cells), axis=0), axis=1)
    halfway = (modes.places[ones] + modes.places[others]) / 2
    middles, linked = surface.project(Modes(halfway, modes.pairs[ones]))
    lengths = np.linalg.norm(modes.places[ones] - modes.places[others], axis=1)
    linked &= np.linalg.norm(middles.places - halfway, axis=1) <= 0.25 * lengths
    linked &= surface.separation(middles.places) >= least - 0.005
    linked |= lengths < 1e-4  # two climbers on one peak
    links = coo_array((np.ones(linked.sum()), (ones[linked], others[linked])), (count, count))
    return np.asarray(csgraph.connected_components(links, directed=False)[1])
