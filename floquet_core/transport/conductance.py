"""Conductance through a wide-band lead on each dot."""

import math
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, ParameterError, interval, one_of, real_array, real_vector, require_aligned, whole_number
from ..model import DoubleDot, require_dots, require_point
from .by_rates import fill_by_rates, in_a_row, transitions
from .poles.line_shapes import sum_poles, visible_poles
from .poles.resonances import Leads, Resonances, checked_leads, for_resonances

Method: TypeAlias = Literal["scattering", "rates"]
METHODS: tuple[Method, Method] = ("scattering", "rates")
PEAK_SHAPE = np.sinh(np.linspace(-4.2, 4.2, 29))  # where to sample a peak, in half widths from its centre


class ConductanceCurve(NamedTuple):
    """Ascending `bias`, and the `conductance` there, with shape (n, 2, 2)."""

    bias: Array
    conductance: Array


class ConductanceMap(NamedTuple):
    """`conductance` at each bias, and its `peaks`: the value furthest from 0 nearest to that bias."""

    conductance: Array
    peaks: Array


def conductance(
    dots: DoubleDot,
    bias: ArrayLike,
    gamma1: float = 0.02,
    gamma2: float = 0.0,
    temperature: float = 0.0,
    method: Method = "scattering",
) -> Array:
    """G[i][j] = dI_i/dV_j in e²/h, with shape (bias, 2, 2). I_i flows from lead i into the dots.

    Lead j broadens dot j by the full width γj, and `temperature` is the energy kT; the default γ1 is in units of Δ.

    `"scattering"` is the Floquet S matrix, which needs U = 0. It is accurate to 1e-6; under a drive, for energies
    up to 500 Ω and widths that differ by up to 5 Ω. `"rates"` takes any U and needs a temperature. It is first
    order in γ, so that it needs γ ≪ kT, and γ ≪ each parity sector's own splitting.

    >>> conductance(DoubleDot(hopping=1, amplitude=0, omega=10), [0, 0.005])[:, 0, 0].round(4).tolist()
    [2.0, 1.6]
    """
    require_point(dots)
    return conductance_at(dots, real_vector("bias", bias), gamma1, gamma2, temperature, method)


def conductance_at(
    dots: DoubleDot,
    bias: ArrayLike,
    gamma1: float = 0.02,
    gamma2: float = 0.0,
    temperature: float = 0.0,
    method: Method = "scattering",
    *,
    photon_assisted: bool = False,
) -> Array:
    """`conductance` where `bias` broadcasts with `dots`, as (..., 2, 2). Further biases at a point cost little.

    `photon_assisted` gives plain photon-assisted tunnelling instead: Σ_n J_n(A_j/Ω)² G_undriven(V + nΩ) for lead j.

    >>> conductance_at(DoubleDot(mu1=[[-1], [0], [1]], mu2=[0, 1]), 0, temperature=0.1).shape
    (3, 2, 2, 2)
    """
    require_dots(dots)
    require_aligned({"dots": dots, "bias": bias})
    bias, leads = real_array("bias", bias), checked_leads(gamma1, gamma2, temperature)
    try:
        shape = np.broadcast_shapes(dots.shape, bias.shape)
    except ValueError:
        raise ParameterError(f"bias {bias.shape} must broadcast with dots {dots.shape}") from None
    # The axes along which only the bias varies go last, so that each point is solved once.
    own = (1,) * (len(shape) - len(dots.shape)) + dots.shape
    order = sorted(range(len(shape)), key=lambda axis: own[axis] == 1)
    biases = math.prod(size for size, length in zip(shape, own, strict=True) if length == 1)
    shared = bias.size == biases and np.broadcast_shapes(bias.shape, own) == shape and math.prod(own) > 0
    rows = bias if shared else np.broadcast_to(bias, shape).transpose(order)
    values = _solve(dots, rows.reshape(1 if shared else math.prod(own), biases), leads, method, photon_assisted)[0]
    values = values.reshape(*(shape[axis] for axis in order), 2, 2)
    return values.transpose(*np.argsort(order), -2, -1)


def conductance_curve(
    dots: DoubleDot,
    span: ArrayLike,
    gamma1: float = 0.02,
    gamma2: float = 0.0,
    temperature: float = 0.0,
    points: int = 400,
    method: Method = "scattering",
    *,
    photon_assisted: bool = False,
) -> ConductanceCurve:
    """`conductance_at` `points` even biases over `span`, and at more across every peak, however narrow."""
    require_point(dots)
    low, high = interval("span", span)
    points, leads = whole_number("points", points, 2, 1_000_000), checked_leads(gamma1, gamma2, temperature)
    one_of("method", method, METHODS)
    peaks: list[Array] = []

    def visible(found: Resonances) -> None:
        limits = np.array([leads.temperature, low, high]) / found.units[0]
        peaks.append(found.units[0] * visible_poles(found.poles[0], found.residues[0], *limits))

    if method == "rates":
        peaks.append(np.unique(transitions(in_a_row(dots), low, high, photon_assisted)))
    else:
        for_resonances(dots, leads, visible, 0, photon_assisted)
    across = (peaks[0].real[:, None] + np.outer(leads.temperature - peaks[0].imag, PEAK_SHAPE)).ravel()
    bias = np.unique(np.r_[np.linspace(low, high, points), across[(across > low) & (across < high)]])
    return ConductanceCurve(bias, _solve(dots, bias[None], leads, method, photon_assisted)[0][0])


def conductance_map(
    dots: DoubleDot,
    bias: ArrayLike,
    gamma1: float = 0.02,
    gamma2: float = 0.0,
    temperature: float = 0.0,
    method: Method = "scattering",
    *,
    photon_assisted: bool = False,
) -> ConductanceMap:
    """`conductance_at` each bias, for any shape of `dots`, as (..., bias, 2, 2). `bias` must ascend.

    Draw `peaks` rather than `conductance`, and a resonance that falls between two biases still shows.
    """
    require_dots(dots)
    bias, leads = real_vector("bias", bias), checked_leads(gamma1, gamma2, temperature)
    if len(bias) < 2 or (np.diff(bias) <= 0).any():
        raise ParameterError("bias must hold two or more ascending values")
    found = _solve(dots, bias[None], leads, method, photon_assisted, with_peaks=True)
    return ConductanceMap(*(result.reshape(*dots.shape, len(bias), 2, 2) for result in found))


def _solve(
    dots: DoubleDot, bias: Array, leads: Leads, method: Method, photon_assisted: bool, with_peaks: bool = False
) -> ConductanceMap:
    """Both as (points, bias, 2, 2), for `bias` with one row, or one for each point."""
    one_of("method", method, METHODS)
    count, biases = math.prod(dots.shape), bias.shape[1]
    values, peaks = np.empty((count, biases, 4)), np.empty((count * with_peaks, biases, 4))
    bias = bias.copy()  # numba would compile again for a read-only array

    def add_up(found: Resonances) -> None:
        residues = found.residues.reshape(len(found.rows), 4, -1)
        sum_poles(found.units, found.poles, residues, bias, leads.temperature, found.rows, values, peaks)

    if method == "rates":
        fill_by_rates(dots, bias, leads, photon_assisted, values, peaks)
    else:
        for_resonances(dots, leads, add_up, biases + 20 * with_peaks, photon_assisted)
    return ConductanceMap(*(result.reshape(len(result), biases, 2, 2) for result in (values, peaks)))
