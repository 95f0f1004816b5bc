"""The four many-body Floquet states: their quasienergies, charges and quantum capacitance."""

from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..kernels import harmonics, threads
from ..model import DoubleDot, flat, fold, require_dots
from .harmonics import BLOCK, is_flat, lengths, series, spin_fields
from .sectors import MAX_RATIO

TAIL = 1e-12
SIGNS = np.array([1.0, -1.0])  # of the lower and the higher state
RESPONSE = np.array([[1.0, 1.0], [1.0, -1.0]])  # ∂b/∂μj of the even and the odd spin's bias
CHARGES = np.einsum("s,pj->psj", SIGNS, RESPONSE) / 2  # for each unit of the lower state's ⟨⟨σz⟩⟩
CAPACITANCES = np.einsum("s,pi,pj->psij", SIGNS, RESPONSE, RESPONSE)  # and of its −∂²ε/∂b²


class FloquetStates(NamedTuple):
    """`quasienergies` (..., parity, state), `charges` (..., parity, state, j) and `capacitance` (..., i, j) of each."""

    quasienergies: Array
    charges: Array
    capacitance: Array


def floquet_states(dots: DoubleDot) -> FloquetStates:
    """The states [even, odd][lower, higher mean energy ⟨⟨H⟩⟩]: without a drive, index 0 is a parity's ground state.

    `quasienergies`, (..., 2, 2), are those of H as written, folded into the zone. `charges`, (..., 2, 2, 2), are
    ⟨⟨n_j⟩⟩ = ∂ε/∂μj, and `capacitance`, (..., 2, 2, 2, 2), is C_ij = −∂⟨⟨n_i⟩⟩/∂μj. A slow resonator that moves
    the levels by e α_j for each volt sees e² Σ α_i α_j C_ij. Both are NaN in a sector that is itself degenerate,
    where ε has a cusp. Accurate to 1e-8, for energies up to 10,000 Ω.

    >>> floquet_states(DoubleDot(hopping=1, amplitude=0)).capacitance[:, 0].sum(axis=(1, 2)).round(6).tolist()
    [1.0, 0.0]
    """
    require_dots(dots)
    shape = dots.shape
    fields = spin_fields(dots, shape, MAX_RATIO)
    omega, level, interaction = flat(shape, dots.omega, dots.mu1 + dots.mu2, dots.interaction)
    found = FloquetStates(*(np.empty((len(omega), *[2] * axes)) for axes in (2, 3, 4)))

    def solve(part: slice) -> None:
        states = series(fields[..., part], TAIL)
        _, curvatures = harmonics.flip_weights(states.energies, states.starts, states.spinors)
        cusp = states.degenerate | is_flat(fields[..., part])
        states.tilts[cusp] = curvatures[cusp] = np.nan
        energies, tilts, curvatures = (x.reshape(2, -1).T for x in (states.energies, states.tilts, curvatures))
        unit = omega[part, None]
        centres = (level[part, None] + interaction[part, None] * [1, 0]) / 2
        found.quasienergies[part] = fold(centres[..., None] + (energies * unit)[..., None] * SIGNS, unit[..., None])
        found.charges[part] = 0.5 + tilts[..., None, None] * CHARGES
        found.capacitance[part] = (curvatures / unit)[..., None, None, None] * CAPACITANCES

    threads.run(solve, len(omega), _seconds(fields), most=BLOCK)
    return FloquetStates(*(values.reshape(*shape, *values.shape[1:]) for values in found))


def _seconds(fields: Array) -> float:
    sizes = lengths(fields)
    return float(fields.shape[-1] * (sizes * (2e-8 + 5e-10 * sizes) + 5e-8).sum() / max(1, sizes.shape[1]))
