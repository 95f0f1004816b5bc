"""How long a pair of states keeps its phase while the fields drift."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ..checks import KINDS, Array, Kind, ParameterError, one_of, real_number
from ..kernels import magnus, threads
from ..model import FIELDS, DoubleDot, flat, require_ratio
from .gaps import EVEN_SIGNS, ODD_SIGNS, branches_between, nearest_branch
from .sectors import DEGENERATE, FINE, SECONDS_PER_STEP, sector_phases, sectors

MAX_RATIO = 1000
DRIFTING = tuple(name for name in FIELDS if name != "omega")
STEP = 2e-4  # of Ω, in the differences: truncation and rounding then both stay near 1e-6
MAX_DRIFT = 1e100  # steps; the expansion squares it, and must not overflow


class Dephasing(NamedTuple):
    """The standard deviation of the splitting, and T2*."""

    spread: Array
    time: Array


def dephasing(dots: DoubleDot, kind: Kind, **noise: float) -> Dephasing:
    """What slow, independent, Gaussian drifts do to the pair of states nearest to a mode.

    `noise` has the standard deviation of any fields but `omega`. In drifts x of unit variance the splitting
    moves by g·x + x·B·x/2. With c the eigenvalues of B, and g in its eigenbasis,

        spread = √(Σ g² + Σ c²/2)        abs⟨e^{iεt}⟩ = Π (1 + c²t²)^{−1/4} exp(−g²t² / (2 + 2c²t²))

    and `time` is where that falls to 1/e. The drifts must be small beside each parity sector's own splitting;
    where that is 0, both results are NaN. Accurate to 1e-3, for energies up to 1000 Ω.

    >>> round(float(dephasing(DoubleDot(omega=3.72933), "zero", mu1=0.04, mu2=0.04, hopping=0.01).time))
    141
    """
    one_of("kind", kind, KINDS)
    require_ratio(dots, MAX_RATIO)
    sigmas = checked_noise(noise)
    shape = dots.shape
    count = math.prod(shape)
    columns = dict(zip(FIELDS, flat(shape, *(getattr(dots, name) for name in FIELDS)), strict=True))
    spread, time = np.empty(count), np.empty(count)

    def solve(part: slice) -> None:
        block = DoubleDot(**{name: column[part] for name, column in columns.items()})
        spread[part], time[part] = _decay(*_splitting_expansion(block, kind, sigmas))

    steps = sum(np.sum(np.broadcast_to(magnus.steps_needed(*sector), shape)) for sector in sectors(dots))
    threads.run(solve, count, len(_stencil(len(sigmas))) * FINE * steps * SECONDS_PER_STEP + 5e-6 * count, most=2048)
    return Dephasing(spread.reshape(shape)[()], time.reshape(shape)[()])


def checked_noise(noise: Mapping[str, Any]) -> dict[str, float]:
    """The standard deviations that are not 0."""
    if not isinstance(noise, Mapping):
        raise ParameterError(f"noise must be a dict such as {{'mu1': 0.04}}, not a {type(noise).__name__}")
    for name in noise:
        one_of("a field with noise", name, DRIFTING)
    sigmas = {name: real_number(f"the noise of {name}", noise[name], 0) for name in DRIFTING if name in noise}
    return {name: sigma for name, sigma in sigmas.items() if sigma}


def _stencil(count: int) -> Array:
    """The centre; a step along each axis, then along each pair of axes; and the same steps back."""
    axes = np.eye(count)
    forward = np.vstack([axes, *(one + other for one, other in combinations(axes, 2))])
    return np.vstack([np.zeros((1, count)), forward, -forward])


def _step(dots: DoubleDot, name: str) -> Any:
    """A change of the field that moves no energy by more than STEP × Ω."""
    second = abs(dots.amplitude * dots.amplitude_ratio)
    levers = {"theta": second, "amplitude_ratio": abs(dots.amplitude), "amplitude": abs(dots.amplitude_ratio)}
    least = dots.omega if name in ("theta", "amplitude_ratio") else 1.0
    return STEP * dots.omega / np.maximum(levers.get(name, 1.0), least)


def _splitting_expansion(dots: DoubleDot, kind: Kind, sigmas: dict[str, float]) -> tuple[Array, Array, Array]:
    """g with shape (points, fields), B, and whether a sector is degenerate. ε = U/2 + (±φe ± φo)/T."""
    steps = np.reshape([_step(dots, name) for name in sigmas], (len(sigmas), *dots.shape))
    stencil = _stencil(len(sigmas))
    moved = {name: getattr(dots, name) + stencil[:, i, None] * steps[i] for i, name in enumerate(sigmas)}
    shape = len(stencil), *dots.shape
    even, odd = (np.broadcast_to(phases, shape) for phases in sector_phases(dots.replace(**moved), FINE))
    branch = nearest_branch(branches_between(dots, even[0], odd[0]), kind)
    (even1, even2), (odd1, odd2) = (_derivatives(phases, len(sigmas)) for phases in (even, odd))
    by_even, by_odd = EVEN_SIGNS[branch] / dots.period, -ODD_SIGNS[branch] / dots.period
    for (name, sigma), step in zip(sigmas.items(), steps, strict=True):
        if sigma / MAX_DRIFT > step.min():
            raise ParameterError(f"the noise of {name} is {sigma:g}, but must be small beside the dots' energies")
    scales = np.reshape(list(sigmas.values()), (-1, 1)) / steps
    gradient = (by_even * even1 + by_odd * odd1) * scales
    if "interaction" in sigmas:
        gradient[list(sigmas).index("interaction")] += sigmas["interaction"] / 2
    hessian = (by_even * even2 + by_odd * odd2) * scales * scales[:, None]
    return gradient.T, hessian.T, np.minimum(np.sin(even[0]), np.sin(odd[0])) < DEGENERATE


def _derivatives(phases: Array, count: int) -> tuple[Array, Array]:
    """The gradient and Hessian of φ on the stencil, by way of cos φ, which stays smooth beside a cusp."""
    phi, others = phases[0], phases[1:]
    forward, back = np.split(-2 * np.sin((others + phi) / 2) * np.sin((others - phi) / 2), 2)  # changes of cos φ
    slopes, bends = (forward - back)[:count] / 2, forward + back
    second = np.empty((count, count, len(phi)))
    rows, columns = np.triu_indices(count, 1)
    second[rows, columns] = second[columns, rows] = (bends[count:] - bends[rows] - bends[columns]) / 2
    second[np.diag_indices(count)] = bends[:count]
    sine = np.maximum(np.sin(phi), DEGENERATE)
    first = -slopes / sine
    return first, -(second + np.cos(phi) * first * first[:, None]) / sine


def _decay(gradient: Array, hessian: Array, degenerate: Array) -> tuple[Array, Array]:
    curvatures, axes = np.linalg.eigh(hessian)
    slopes = np.einsum("pij,pi->pj", axes, gradient)
    spread = np.hypot.reduce(np.hypot(slopes, curvatures / math.sqrt(2)), axis=1)  # squares could overflow
    still = spread == 0
    g2, c2 = ((part[~still] / spread[~still, None]) ** 2 for part in (slopes, curvatures))
    # −ln abs⟨e^{iεt}⟩ is concave in u = (spread × t)², so Newton's steps rise to its root and never pass it.
    u = np.full((len(g2), 1), 2.0)
    for _ in range(8):
        widening = 1 + c2 * u
        loss = (np.log(widening) / 4 + g2 * u / (2 * widening)).sum(axis=1, keepdims=True)
        u += (1 - loss) / ((c2 / 2 + g2 / widening) / (2 * widening)).sum(axis=1, keepdims=True)
    time = np.full(len(spread), np.inf)
    with np.errstate(over="ignore"):
        time[~still] = np.sqrt(u[:, 0]) / spread[~still]
    return np.where(degenerate, np.nan, spread), np.where(degenerate, np.nan, time)
