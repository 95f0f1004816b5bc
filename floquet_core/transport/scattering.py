"""What only the S matrix gives: its amplitudes, and the Floquet sum rule."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import KINDS, Array, Kind, ParameterError, one_of, real_vector
from ..kernels import threads
from ..model import DoubleDot, energy_bound, require_no_interaction, require_point
from .conductance import conductance_at
from .poles.leaky_states import LeakyStates, driven_states
from .poles.resonances import MERGING, checked_leads, either_side, energies, require_scattering, resolution

MAX_SIDEBANDS = 1_000_000
CONVERGED = 1e-7  # e²/h in the outer half of the terms; all further ones add up to a seventh of that


class SumRule(NamedTuple):
    """`terms` G[0][0] at each `bias` ε + nΩ, from the centre outwards, and their `total`."""

    bias: Array
    terms: Array
    total: float


class Scattering(NamedTuple):
    """`amplitudes` (bias, sideband, out, in) on (e1, e2, h1, h2); a particle leaves at V + Ω × `sidebands`."""

    sidebands: Array
    amplitudes: Array


def sum_rule(
    dots: DoubleDot, kind: Kind, gamma1: float = 0.02, gamma2: float = 0.0, temperature: float = 0.0
) -> SumRule:
    """The Floquet sum Σ_n G[0][0](ε + nΩ), at ε = 0 or Ω/2, over every sideband that contributes. It needs U = 0.

    It is 2 where lead 1 sees one Majorana only; under a drive it is not quantized in general.

    >>> round(sum_rule(DoubleDot(omega=3.72933), "zero", gamma2=0.02).total, 3)
    2.0
    """
    one_of("kind", kind, KINDS)
    require_point(dots)
    require_no_interaction(dots, "the sum rule, which rests on the S matrix")
    leads = checked_leads(gamma1, gamma2, temperature)
    require_scattering(dots, leads, dots.amplitude != 0)
    # Peaks reach to the largest energy. Beyond it their tails fall as e^{−V/kT}, and then as (γ/V)⁴.
    reach = 2 * ((energy_bound(dots) + 16 * leads.temperature + leads.gamma1 + leads.gamma2) / dots.omega + 12)
    while reach < MAX_SIDEBANDS:
        count = math.ceil(reach)
        zones = np.arange(-count, count + 1.0) if kind == "zero" else np.arange(-count, count) + 0.5
        bias = dots.omega * zones[abs(zones).argsort(kind="stable")]
        terms = conductance_at(dots, bias, *leads)[:, 0, 0]
        if abs(terms[count:].sum()) < CONVERGED:
            return SumRule(bias, terms, float(terms.sum()))
        reach *= 2
    raise ParameterError(
        f"the sum needs more than {MAX_SIDEBANDS:,} sidebands: raise omega, or lower temperature, gamma1 and gamma2"
    )


def scattering(dots: DoubleDot, bias: ArrayLike, gamma1: float = 0.02, gamma2: float = 0.0) -> Scattering:
    """The Floquet scattering matrix S = 1 − i √Γ (V − K + iΓ/2)⁻¹ √Γ. Limits are those of a driven `conductance`."""
    require_point(dots)
    bias, leads = real_vector("bias", bias), checked_leads(gamma1, gamma2, 0.0)
    require_scattering(dots, leads, driven=True)
    terms = np.array([energies(dots, leads)[:9]]) / dots.omega
    samples, stride = (int(size[0]) for size in resolution(terms.T, 0.0))
    samples *= 2  # an amplitude needs twice the sidebands that its square does
    amplitudes = np.empty((len(bias), samples, 4, 4), complex)
    sides = [driven_states(terms, samples, stride)]
    if not sides[0].condition[0] < MERGING:
        sides = either_side(terms, driven_states, samples, stride)

    def solve(part: slice) -> None:
        amplitudes[part] = np.mean([_amplitudes(side, bias[part] / dots.omega) for side in sides], axis=0)

    threads.run(solve, len(bias), 2e-6 * samples * len(bias), most=max(1, 32768 // samples))
    return Scattering(np.arange(samples) - samples // 2, amplitudes)


def _amplitudes(states: LeakyStates, bias: Array) -> Array:
    poles, emitted, absorbed = states.poles[0], states.emitted[0], states.absorbed[0]
    samples = emitted.shape[-1]
    distances = bias[:, None, None] - poles[:, None] - np.fft.fftfreq(samples, 1 / samples)
    inside = np.fft.ifft(np.fft.fft(absorbed) / distances[:, None])
    outgoing = np.eye(4) - 1j * np.einsum("cat,vjat->vtcj", emitted, inside)
    return np.fft.fftshift(np.fft.ifft(outgoing, axis=1), axes=1)
