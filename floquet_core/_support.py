"""What the dashboard needs beyond the public names. It is private: it may change in any release."""

from .chains.bulk import zone_gaps
from .checks import KINDS, Array, Kind
from .dots.gaps import branch_gaps, branch_phases, distances
from .dots.levels import level_spacing, lowest_even_level
from .dots.planes import phase_steps, plane_gaps
from .dots.sectors import MAX_RATIO
from .kernels.compiler import uncompiled_kernels
from .kernels.threads import Watcher, available_cores, current_watcher, start_pool, watched_by
from .lab.errors import MAX_UPLOAD_BYTES
from .lab.fitting.parameters import PARAMETERS
from .lab.fitting.prediction import line_positions, predict
from .lab.fitting.scan import CONDUCTANCES, SETTINGS
from .lab.fitting.units import KNOWN_UNITS, knows, to_lab
from .lab.source import Run
from .model import MAX_SITES, energy_bound, interacts
from .pulses.evolution import DegenerateStartError
from .tuning.roots import CLOSED

__all__ = [
    "CLOSED",
    "CONDUCTANCES",
    "KINDS",
    "KNOWN_UNITS",
    "MAX_RATIO",
    "MAX_SITES",
    "MAX_UPLOAD_BYTES",
    "PARAMETERS",
    "SETTINGS",
    "Array",
    "DegenerateStartError",
    "Kind",
    "Run",
    "Watcher",
    "available_cores",
    "branch_gaps",
    "branch_phases",
    "current_watcher",
    "distances",
    "energy_bound",
    "interacts",
    "knows",
    "level_spacing",
    "line_positions",
    "lowest_even_level",
    "phase_steps",
    "plane_gaps",
    "predict",
    "start_pool",
    "to_lab",
    "uncompiled_kernels",
    "watched_by",
    "zone_gaps",
]
