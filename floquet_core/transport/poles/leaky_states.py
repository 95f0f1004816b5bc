"""The four Floquet states of the Nambu matrix with −iΓ/2 added for the leads.

On the Majorana components (x1, x2, y1, y2), with an electron (x + iy)/√2 and a hole (x − iy)/√2, they obey
real equations, which take a quarter of the arithmetic:

    x' = B y − Γx/2        y' = −Bᵀx − Γy/2        B = [[μ1(t), λ − Δ], [λ + Δ, μ2(t)]]

`terms` has a row for each point: μ1, μ2, λ, Δ, γ1, γ2, the first gate's drive, and both parts of the second's.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...kernels.compiler import inlined, kernel
from ...kernels.integrator import INNER, OUTER
from ...kernels.magnus import COSINE, SINC
from .eigensystem import eigensystem

DARK = 1e-14  # the least width: a state that is cut off from both leads would give 0/0
LANES = 64  # parts of the period that step together


class LeakyStates(NamedTuple):
    """`emitted` is √Γ u_α(t) and `absorbed` is √Γ times its dual, both as (point, channel, α, time).

    The channels are (e1, e2, h1, h2). `poles` are the complex quasienergies, and `condition` is vast where two merge.
    """

    poles: Array
    emitted: Array
    absorbed: Array
    condition: Array


def driven_states(terms: Array, samples: int, stride: int) -> LeakyStates:
    """At `samples` times over a period, with `stride` steps between two of them. Energies are in units of Ω."""
    history, whole = np.empty((len(terms), 2, 4, 4, samples)), np.empty((len(terms), 4, 4))
    _propagate(terms, *_clock(samples, stride), history, whole, np.empty(18 * LANES), np.empty((samples + 2, 4, 4)))
    found = eigensystem(whole)
    return _states(terms, history, 1j / (2 * np.pi) * np.log(found.values), *found[1:])


def static_states(terms: Array) -> LeakyStates:
    """Without a drive, one sample will do, and any unit of energy."""
    mu1, mu2, hopping, pairing, gamma1, gamma2 = terms.T[:6]
    matrices = np.zeros((len(terms), 4, 4))
    matrices[:, :2, 2:] = np.array([[mu1, hopping - pairing], [hopping + pairing, mu2]]).transpose(2, 0, 1)
    matrices -= matrices.mT
    matrices[:, range(4), range(4)] = np.outer((gamma2 - gamma1) / 4, [1, -1, 1, -1])
    found = eigensystem(matrices)
    history = np.tile(np.eye(4)[..., None], (len(terms), 2, 1, 1, 1))
    return _states(terms, history, 1j * found.values, *found[1:], period=0.0)


def _states(
    terms: Array, history: Array, poles: Array, right: Array, left: Array, conditions: Array, period: float = 2 * np.pi
) -> LeakyStates:
    count, samples = len(terms), history.shape[-1]
    emitted, absorbed = np.empty((2, count, 4, 4, samples), complex)
    _unfold(terms, history, period, poles, right, left, conditions, emitted, absorbed, np.empty((2, samples), complex))
    return LeakyStates(poles, emitted, absorbed, conditions.max(axis=1))


@lru_cache(maxsize=64)
def _clock(samples: int, stride: int) -> tuple[Array, Array, Array, Array]:
    """e^{iτ} at each sample; then, for each stage up to the next, the change of e^{iτ} and the two parts' times."""
    step = 2 * np.pi / (samples * stride)
    outer, inner = np.tile(step * OUTER, stride), np.tile(step * np.r_[INNER, 0], stride)
    return (
        np.exp(1j * step * stride * np.arange(samples)),
        np.diff(np.exp(1j * outer.cumsum()), prepend=1),
        outer,
        inner,
    )


@inlined
def _turn(angle: float, size: float) -> tuple[float, float]:
    """`size` times the cosine and the sine, by their series: the angle is below 1, and library calls are scalar."""
    square, cos, sinc = angle * angle, COSINE[0], SINC[0]
    for k in range(1, len(COSINE)):
        cos, sinc = cos * square + COSINE[k], sinc * square + SINC[k]
    return size * cos, size * angle * sinc


@inlined
def _rotated(x: float, y: float, turn: tuple[float, float]) -> tuple[float, float]:
    return turn[0] * x + turn[1] * y, turn[0] * y - turn[1] * x


@kernel
def _propagate(
    terms: Array,
    waves: Array,
    changes: Array,
    outer: Array,
    inner: Array,
    history: Array,
    whole: Array,
    lanes: Array,
    parts: Array,
) -> None:
    """Fill `history` with U(τ, 0) and the transpose of U(2π, τ), and `whole` with U(2π, 0).

    The width that all states share is left out: it only shifts the poles, and would underflow. Each part of the
    period has a lane, so that they vectorise. The rows of `lanes` are the 16 elements of U, cos τ and sin τ.
    """
    samples = len(waves)
    for point in range(len(terms)):
        mu1, mu2, hopping, pairing = terms[point, 0], terms[point, 1], terms[point, 2], terms[point, 3]
        tilt, drive2 = (terms[point, 4] - terms[point, 5]) / 4, complex(terms[point, 7], terms[point, 8])
        for start in range(0, samples, LANES):
            used = min(LANES, samples - start)
            for row in range(16):
                for i in range(used):
                    lanes[row * LANES + i] = row % 5 == 0
            for i in range(used):
                lanes[16 * LANES + i], lanes[17 * LANES + i] = waves[start + i].real, waves[start + i].imag
            for stage in range(len(outer)):
                swing1, swing2 = terms[point, 6] * changes[stage], drive2 * changes[stage]
                time, gain = outer[stage], math.exp(tilt * outer[stage])
                narrow, wide = (
                    _turn((hopping - pairing) * inner[stage], 1.0),
                    _turn((hopping + pairing) * inner[stage], 1.0),
                )
                for i in range(used):
                    cos, sin = lanes[16 * LANES + i], lanes[17 * LANES + i]
                    first = _turn(mu1 * time + swing1.real * sin + swing1.imag * cos, 1 / gain)
                    second = _turn(mu2 * time + swing2.real * sin + swing2.imag * cos, gain)
                    for column in range(4):
                        at = column * LANES + i
                        x1, y1 = _rotated(lanes[at], lanes[8 * LANES + at], first)
                        x2, y2 = _rotated(lanes[4 * LANES + at], lanes[12 * LANES + at], second)
                        lanes[at], lanes[12 * LANES + at] = _rotated(x1, y2, narrow)
                        lanes[4 * LANES + at], lanes[8 * LANES + at] = _rotated(x2, y1, wide)
            for i in range(used):
                for row in range(16):
                    parts[start + i, row // 4, row % 4] = lanes[row * LANES + i]

        for j in range(4):
            forward = backward = 1.0 * (j == 0), 1.0 * (j == 1), 1.0 * (j == 2), 1.0 * (j == 3)
            for early in range(samples):
                late = samples - 1 - early
                backward = _applied(parts[late].T, backward)
                for i in range(4):
                    history[point, 0, i, j, early], history[point, 1, i, j, late] = forward[i], backward[i]
                forward = _applied(parts[early], forward)
            for i in range(4):
                whole[point, i, j] = forward[i]


@inlined
def _applied(m: Array, v: tuple[float, float, float, float]) -> tuple[float, float, float, float]:
    return (
        m[0, 0] * v[0] + m[0, 1] * v[1] + m[0, 2] * v[2] + m[0, 3] * v[3],
        m[1, 0] * v[0] + m[1, 1] * v[1] + m[1, 2] * v[2] + m[1, 3] * v[3],
        m[2, 0] * v[0] + m[2, 1] * v[1] + m[2, 2] * v[2] + m[2, 3] * v[3],
        m[3, 0] * v[0] + m[3, 1] * v[1] + m[3, 2] * v[2] + m[3, 3] * v[3],
    )


@kernel
def _unfold(
    terms: Array,
    history: Array,
    period: float,
    poles: Array,
    right: Array,
    left: Array,
    conditions: Array,
    emitted: Array,
    absorbed: Array,
    phases: Array,
) -> None:
    """Carry the eigenvectors through the period, make them periodic, and give the `poles` their whole width."""
    samples = history.shape[-1]
    for point in range(len(terms)):
        gammas = terms[point, 4], terms[point, 5]
        for state in range(4):
            turn, phase = cmath.exp(1j * (period / samples) * poles[point, state]), 1 + 0j
            for k in range(samples):
                phases[0, k] = phase
                phase *= turn
                phases[1, samples - 1 - k] = phase
            leak = weight = 0.0
            for dot in range(2):
                root = math.sqrt(gammas[dot] / 2)
                for side in range(2):
                    vectors, result, quarter = (right, emitted, 1.0) if side == 0 else (left, absorbed, -1.0)
                    v = (
                        vectors[point, state, 0],
                        vectors[point, state, 1],
                        vectors[point, state, 2],
                        vectors[point, state, 3],
                    )
                    u, electron, hole = history[point, side], result[point, dot, state], result[point, dot + 2, state]
                    for k in range(samples):
                        x_re = x_im = y_re = y_im = 0.0
                        for j in range(4):
                            x_re += u[dot, j, k] * v[j].real
                            x_im += u[dot, j, k] * v[j].imag
                            y_re += u[dot + 2, j, k] * v[j].real
                            y_im += u[dot + 2, j, k] * v[j].imag
                        electron[k] = phases[side, k] * complex(x_re - quarter * y_im, x_im + quarter * y_re)
                        hole[k] = phases[side, k] * complex(x_re + quarter * y_im, x_im - quarter * y_re)
                    here = 0.0
                    for k in range(samples):
                        e, h = electron[k], hole[k]
                        here += (e.real * e.real + e.imag * e.imag) + (h.real * h.real + h.imag * h.imag)
                        electron[k], hole[k] = (
                            complex(root * e.real, root * e.imag),
                            complex(root * h.real, root * h.imag),
                        )
                    if side == 0:
                        leak, weight = leak + gammas[dot] * here, weight + here
            # ⟨⟨Γ⟩⟩ keeps its digits however narrow the state is. Merging states need the eigenvalue itself.
            width = (gammas[0] + gammas[1]) / 4 - poles[point, state].imag
            width = leak / weight / 2 if conditions[point, state] < 3 else width
            poles[point, state] = complex(poles[point, state].real, -max(width, DARK))
