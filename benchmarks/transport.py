"""The conductance against a dense Sambe solve, both on one core, and how its cost grows."""

import os
from collections.abc import Iterator
from functools import partial
from unittest import mock

import numpy as np
from threadpoolctl import threadpool_limits

import floquet_core as fc

from .measure import Row, best_times, peak_of_code

SIDEBANDS = np.arange(-8, 9)
WIDTH = 0.1  # γ and kT
BIASES = [0.0, 0.1]


def gate_map(columns: int = 61, rows: int = 61, **fields: float) -> fc.DoubleDot:
    return fc.DoubleDot(mu1=np.linspace(-3, 3, columns), mu2=np.linspace(-3, 3, rows)[:, None], theta=0.7, **fields)


def dense_conductance(dots: fc.DoubleDot, bias: float, gamma1: float, gamma2: float) -> np.ndarray:
    """G at one bias and kT = 0, as a few lines of NumPy give it."""
    mu1, mu2, hop, pair, count = dots.mu1, dots.mu2, dots.hopping, dots.pairing, len(SIDEBANDS)
    static = np.array([[mu1, hop, 0, pair], [hop, mu2, -pair, 0], [0, -pair, -mu1, -hop], [pair, 0, -hop, -mu2]])
    drive = np.diag(np.kron([1, -1], [1, dots.amplitude_ratio * np.exp(1j * dots.theta)])) * dots.amplitude / 2
    rising, root = np.kron(np.eye(count, k=-1), drive), np.sqrt(np.tile([gamma1, gamma2], 2 * count))
    floquet = np.kron(np.eye(count), static) + rising + rising.conj().T + np.diag(np.repeat(SIDEBANDS * dots.omega, 4))
    incoming = np.eye(4 * count, 2, k=-4 * (count // 2))
    inside = np.linalg.solve(np.diag(bias + 0.5j * root**2) - floquet, root[:, None] * incoming)
    outgoing = (abs(incoming - 1j * root[:, None] * inside) ** 2).reshape(count, 4, 2).sum(axis=0)
    return np.eye(2) - outgoing[:2] + outgoing[2:]


def _versus_dense(name: str, dots: fc.DoubleDot, gamma2: float, least: float) -> Row:
    points = [dots.replace(mu1=mu1, mu2=dots.mu2[20, 0]) for mu1 in dots.mu1]

    def dense() -> list[np.ndarray]:
        return [dense_conductance(point, BIASES[1], WIDTH, gamma2) for point in points]

    cold = fc.conductance_map(dots, BIASES, WIDTH, gamma2).conductance[20, :, 1]
    np.testing.assert_allclose(cold, dense(), rtol=0, atol=1e-6)  # the same problem
    with threadpool_limits(1), mock.patch.dict(os.environ, OMP_NUM_THREADS="1"):
        own, other = best_times(partial(fc.conductance_map, dots, BIASES, WIDTH, gamma2, WIDTH), dense)
    own, other = 1e6 * own / np.prod(dots.shape), 1e6 * other / len(points)
    detail = f"{own:.2f} µs a point against {other:.0f} µs"
    return Row(f"{name}, against a dense Sambe solve", other / own, "×", least, detail=detail)


def rows() -> Iterator[Row]:
    yield _versus_dense("Undriven conductance", gate_map(amplitude=0), WIDTH, 80)
    yield _versus_dense("Driven conductance", gate_map(), WIDTH, 10)
    yield _versus_dense("Driven conductance with γ₂ = γ₁/2", gate_map(), WIDTH / 2, 10)

    planes = gate_map(100, 100), gate_map(100, 1000)
    small, large = best_times(*(partial(fc.conductance_map, plane, BIASES, WIDTH, WIDTH, WIDTH) for plane in planes))
    yield Row("Time for ten times the points", large / small, "×", most=12)
    plane = "fc.DoubleDot(mu1=np.linspace(-3, 3, 1000), mu2=np.linspace(-3, 3, 1000)[:, None], theta=0.7)"
    for method in ("scattering", "rates"):
        peak = peak_of_code(f"fc.conductance_map({plane}, {BIASES}, {WIDTH}, {WIDTH}, {WIDTH}, {method!r})")
        yield Row(f"Peak memory, 1000 × 1000 plane by {method}", peak, "MB", most=500)
