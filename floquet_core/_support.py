"""What the dashboard needs beyond the public names. It is private: it may change in any release."""

from .checks import KINDS, Array, Kind
from .dots.gaps import branch_gaps
from .dots.sectors import MAX_RATIO
from .kernels.compiler import uncompiled_kernels
from .kernels.threads import available_cores, watched_by
from .model import MAX_SITES, energy_bound, interacts
from .tuning.roots import CLOSED

__all__ = [
    "CLOSED",
    "KINDS",
    "MAX_RATIO",
    "MAX_SITES",
    "Array",
    "Kind",
    "available_cores",
    "branch_gaps",
    "energy_bound",
    "interacts",
    "uncompiled_kernels",
    "watched_by",
]
