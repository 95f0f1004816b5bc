"""Conductance through a wide-band lead on each dot."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import KINDS, Array, Kind, ParameterError, interval, one_of, real_number, real_vector, whole_number
from ..kernels import threads
from ..model import DoubleDot, points, require_point, require_ratio
from .resonances import Resonances, leaky_states, resonances, sum_poles, time_samples

MAX_RATIO = 500
MAX_WIDTH_DIFFERENCE = 5  # in units of Ω; beyond it a period damps one state below the others' rounding error
PEAK_SHAPE = np.sinh(np.linspace(-4.2, 4.2, 29))  # where to sample a peak, in half widths from its centre
PEAK_TOP = np.array([-1, -0.3, 0, 0.3, 1])  # the centre alone may be a zero: of an odd peak, or between two modes


class ConductanceCurve(NamedTuple):
    """Ascending `bias`, and the `conductance` there, with shape (n, 2, 2)."""

    bias: Array
    conductance: Array


class ConductanceMap(NamedTuple):
    """`conductance` at each bias, and its `peaks`: the value furthest from 0 nearest to that bias."""

    conductance: Array
    peaks: Array


class SumRule(NamedTuple):
    """`terms` G[0][0] at each `bias` ε + nΩ, from the centre outwards, and their `total`."""

    bias: Array
    terms: Array
    total: float


class Scattering(NamedTuple):
    """`amplitudes` (bias, sideband, out, in) on (e1, e2, h1, h2); a particle leaves at V + Ω × `sidebands`."""

    sidebands: Array
    amplitudes: Array


def conductance(
    dots: DoubleDot, bias: ArrayLike, gamma1: float = 0.02, gamma2: float = 0.0, temperature: float = 0.0
) -> Array:
    """G[i][j] = dI_i/dV_j in e²/h, with shape (bias, 2, 2). I_i flows from lead i into the dots.

    Lead j broadens dot j by the full width γj, and `temperature` is the energy kT; the default γ1 is in
    units of Δ. Accurate to 1e-6, for energies up to 500 Ω and widths that differ by up to 5 Ω.

    >>> conductance(DoubleDot(hopping=1, amplitude=0, omega=10), [0, 0.005])[:, 0, 0].round(4).tolist()
    [2.0, 1.6]
    """
    require_point(dots)
    bias = real_vector("bias", bias)
    return _evaluate(_resonances(dots, gamma1, gamma2, temperature, len(bias)), bias, temperature, dots.omega)


def conductance_curve(
    dots: DoubleDot,
    span: ArrayLike,
    gamma1: float = 0.02,
    gamma2: float = 0.0,
    temperature: float = 0.0,
    points: int = 400,
) -> ConductanceCurve:
    """`conductance` at `points` even biases over `span`, and at more across every peak, however narrow."""
    require_point(dots)
    low, high = interval("span", span)
    points = whole_number("points", points, 2, 1_000_000)
    found = _resonances(dots, gamma1, gamma2, temperature, 10 * points)
    across = _across_peaks(found, PEAK_SHAPE, (low, high), temperature, dots.omega)
    bias = np.unique(np.r_[np.linspace(low, high, points), across])
    return ConductanceCurve(bias, _evaluate(found, bias, temperature, dots.omega))


def conductance_map(
    dots: DoubleDot, bias: ArrayLike, gamma1: float = 0.02, gamma2: float = 0.0, temperature: float = 0.0
) -> ConductanceMap:
    """`conductance` for any shape of `dots`, as (..., bias, 2, 2). `bias` must ascend.

    Draw `peaks` rather than `conductance`, and a resonance that falls between two biases still shows.
    """
    bias = real_vector("bias", bias)
    if len(bias) < 2 or (np.diff(bias) <= 0).any():
        raise ParameterError("bias must hold two or more ascending values")
    seconds = _checked_cost(dots, gamma1, gamma2, temperature, len(bias))
    columns = list(points(dots))
    values, peaks = np.empty((2, len(columns), len(bias), 2, 2))

    def solve(part: slice) -> None:
        for i in range(part.start, part.stop):
            omega = columns[i].omega
            found = resonances(columns[i], float(gamma1), float(gamma2))
            tops = _across_peaks(found, PEAK_TOP, (bias[0], bias[-1]), temperature, omega)
            both = _evaluate(found, np.r_[bias, tops], temperature, omega)
            values[i] = both[: len(bias)]
            highest, lowest = values[i].copy(), values[i].copy()
            cells = np.searchsorted((bias[1:] + bias[:-1]) / 2, tops)
            np.maximum.at(highest, cells, both[len(bias) :])
            np.minimum.at(lowest, cells, both[len(bias) :])
            peaks[i] = np.where(highest > -lowest, highest, lowest)

    threads.run(solve, len(columns), seconds)
    return ConductanceMap(*(result.reshape(*dots.shape, len(bias), 2, 2) for result in (values, peaks)))


def sum_rule(
    dots: DoubleDot, kind: Kind, gamma1: float = 0.02, gamma2: float = 0.0, temperature: float = 0.0
) -> SumRule:
    """The Floquet sum Σ_n G[0][0](ε + nΩ), at ε = 0 or Ω/2, over every sideband that contributes.

    It is 2 where lead 1 sees one Majorana only; under a drive it is not quantized in general.

    >>> round(sum_rule(DoubleDot(omega=3.72933), "zero", gamma2=0.02).total, 3)
    2.0
    """
    one_of("kind", kind, KINDS)
    require_point(dots)
    found = _resonances(dots, gamma1, gamma2, temperature, 100)
    reach = int(time_samples(dots)) // 4
    zones = np.arange(-reach, reach + 1.0) if kind == "zero" else np.arange(-reach, reach) + 0.5
    bias = dots.omega * zones[abs(zones).argsort(kind="stable")]
    terms = _evaluate(found, bias, temperature, dots.omega)[:, 0, 0]
    return SumRule(bias, terms, float(terms.sum()))


def scattering(dots: DoubleDot, bias: ArrayLike, gamma1: float = 0.02, gamma2: float = 0.0) -> Scattering:
    """The Floquet scattering matrix S = 1 − i √Γ (V − K + iΓ/2)⁻¹ √Γ. Limits are those of `conductance`."""
    require_point(dots)
    bias = real_vector("bias", bias)
    _checked_cost(dots, gamma1, gamma2, 0.0, len(bias))
    poles, emitted, absorbed, _ = leaky_states(dots, float(gamma1), float(gamma2))
    samples = len(emitted)
    harmonics = np.fft.fftfreq(samples, 1 / samples)
    distances = bias[:, None, None] / dots.omega - poles - harmonics[:, None]
    inside = np.fft.ifft(np.fft.fft(absorbed, axis=0) / distances[:, :, None], axis=1)
    outgoing = np.eye(4) - 1j * np.einsum("tca,vtja->vtcj", emitted, inside)
    order = harmonics.argsort()
    return Scattering(harmonics[order].astype(int), np.fft.ifft(outgoing, axis=1)[:, order])


def _checked_cost(dots: DoubleDot, gamma1: float, gamma2: float, temperature: float, biases: int) -> float:
    """Validate the leads, and estimate the seconds that `biases` values take at every point."""
    gamma1, gamma2 = real_number("gamma1", gamma1, minimum=0), real_number("gamma2", gamma2, minimum=0)
    temperature = real_number("temperature", temperature, minimum=0)
    require_ratio(dots, MAX_RATIO, gamma1=gamma1, gamma2=gamma2)
    if np.any(abs(gamma1 - gamma2) > MAX_WIDTH_DIFFERENCE * dots.omega):
        raise ParameterError(f"gamma1 and gamma2 must differ by at most {MAX_WIDTH_DIFFERENCE} times omega")
    samples = np.broadcast_to(time_samples(dots), dots.shape)
    return float((3e-4 + samples * (1e-5 + biases * (3e-8 if temperature else 6e-9))).sum())


def _resonances(dots: DoubleDot, gamma1: float, gamma2: float, temperature: float, biases: int) -> Resonances:
    found: list[Resonances] = []
    seconds = _checked_cost(dots, gamma1, gamma2, temperature, biases)
    threads.run(lambda _: found.append(resonances(dots, float(gamma1), float(gamma2))), 1, seconds)
    return found[0]


def _evaluate(found: Resonances, bias: Array, temperature: float, omega: float) -> Array:
    return sum_poles(found.poles, found.residues, bias / omega, float(temperature) / omega)


def _across_peaks(
    found: Resonances, shape: Array, span: tuple[float, float], temperature: float, omega: float
) -> Array:
    """Biases within `span`, at `shape` half widths from the centre of each visible peak."""
    heights = abs(found.residues).max(axis=(1, 2), initial=0) / -found.poles.imag
    poles = found.poles[heights > 1e-4 * heights.max(initial=0)] * omega
    bias = (poles.real[:, None] + np.outer(temperature - poles.imag, shape)).ravel()
    return bias[(bias > span[0]) & (bias < span[1])]
