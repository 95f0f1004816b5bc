"""Floquet Majorana fermions in driven coupled quantum dots (Li, Kundu, Zhong and Seradjeh).

The names in `__all__` are the public interface; the modules behind them are not.
ħ = 1. Any one energy unit will do, but all defaults are in units of Δ.
"""

from .chains.bulk import bulk_gaps, chain_invariants
from .chains.modes import chain_spectrum, end_modes
from .checks import ParameterError
from .dots.effective import effective_couplings, effective_quasienergies
from .dots.expansion import gap_expansion
from .dots.gaps import signed_gaps
from .dots.ground_state import ground_state
from .dots.noise import dephasing
from .dots.polarization import polarization
from .dots.separation import separation
from .dots.states import floquet_states
from .lab.errors import MeasurementError
from .lab.fitting.calibration import fit
from .lab.fitting.examples import example_scans
from .lab.fitting.result import FitResult
from .lab.fitting.scan import Scan
from .lab.measurement import list_runs, read_measurement
from .model import Chain, DoubleDot
from .probes.probe_dot import probe, reduced_probe
from .probes.switches import probe_curves, probe_switches, reduced_probe_curves, reduced_probe_switches
from .pulses.evolution import evolve
from .pulses.pulse import Pulse
from .spectrum import gaps, quasienergies
from .sweeps import sweep
from .transport.conductance import conductance, conductance_at, conductance_curve, conductance_map
from .transport.pumping import pumped_current
from .transport.scattering import scattering, sum_rule
from .transport.steady_state import steady_state
from .tuning.lines import mode_line
from .tuning.operating_points import operating_points
from .tuning.roots import find_majoranas
from .tuning.tolerances import tolerance
from .tuning.two_knobs import find_both
from .version import __version__

__all__ = [
    "Chain",
    "DoubleDot",
    "FitResult",
    "MeasurementError",
    "ParameterError",
    "Pulse",
    "Scan",
    "__version__",
    "bulk_gaps",
    "chain_invariants",
    "chain_spectrum",
    "conductance",
    "conductance_at",
    "conductance_curve",
    "conductance_map",
    "dephasing",
    "effective_couplings",
    "effective_quasienergies",
    "end_modes",
    "evolve",
    "example_scans",
    "find_both",
    "find_majoranas",
    "fit",
    "floquet_states",
    "gap_expansion",
    "gaps",
    "ground_state",
    "list_runs",
    "mode_line",
    "operating_points",
    "polarization",
    "probe",
    "probe_curves",
    "probe_switches",
    "pumped_current",
    "quasienergies",
    "read_measurement",
    "reduced_probe",
    "reduced_probe_curves",
    "reduced_probe_switches",
    "scattering",
    "separation",
    "signed_gaps",
    "steady_state",
    "sum_rule",
    "sweep",
    "tolerance",
]
