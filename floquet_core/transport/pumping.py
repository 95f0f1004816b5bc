"""The current that the drive pumps without any bias."""

import math

import numpy as np

from ..checks import Array, one_of
from ..model import DoubleDot, require_dots
from .conductance import METHODS, Method
from .poles.line_shapes import COLD
from .poles.resonances import Resonances, checked_leads, for_resonances
from .steady_state import steady_state


def pumped_current(
    dots: DoubleDot, gamma1: float = 0.02, gamma2: float = 0.0, temperature: float = 0.0, method: Method = "scattering"
) -> Array:
    """Electrons per unit time from each lead into the dots, with both leads at zero bias, as (..., 2).

    The superconductor takes the sum of the two. Methods and limits are those of `conductance`, and

        I_i = (1/2π) ∫ dE Σ_j G_ij(E) (f(E) − ½)

    >>> pumped_current(DoubleDot(mu1=0.5, theta=1), 0.1, 0.1).round(4).tolist()
    [-0.0129, -0.0043]
    """
    from scipy.special import psi

    require_dots(dots)
    leads = checked_leads(gamma1, gamma2, temperature)
    one_of("method", method, METHODS)
    if method == "rates":
        return steady_state(dots, 0.0, 0.0, *leads).currents
    currents = np.empty((math.prod(dots.shape), 2))

    def integrate(found: Resonances) -> None:
        """A pole gives ψ(½ + iz/2πkT), less a constant that cancels since G falls as 1/E²."""
        scale = 2 * np.pi * np.maximum(leads.temperature / found.units[:, None], COLD)
        shapes = psi(0.5 + 1j * found.poles / scale) + np.log(scale / np.maximum(scale, 1))
        currents[found.rows] = np.einsum("nijp,np,n->ni", found.residues, shapes, found.units).real / (2 * np.pi)

    for_resonances(dots, leads, integrate, biases=20)
    return np.where(np.expand_dims(dots.amplitude, -1) == 0, 0.0, currents.reshape(*dots.shape, 2))
