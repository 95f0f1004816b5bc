"""The steady state against QuTiP's Floquet basis alone, and how its cost grows."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import floquet_core as fc
from floquet_core.model import fold
from tests.core import plain

from . import peers
from .measure import Row, best_times, peak_of_code

BATHS = {"gamma1": 0.1, "gamma2": 0.1, "temperature": 0.1}
SAMPLES = 32


def _plane(columns: int = 61, rows: int = 61) -> fc.DoubleDot:
    mu1, mu2 = np.linspace(-3, 3, columns), np.linspace(-3, 3, rows)[:, None]
    return fc.DoubleDot(mu1=mu1, mu2=mu2, theta=0.7, interaction=0.3)


def _terms(dots: fc.DoubleDot) -> list[np.ndarray]:
    d1, d2 = plain.annihilators(2)
    static = plain.many_body(dots.replace(amplitude=0), d1, d2)(0)
    return [static, dots.amplitude * d1.T @ d1, dots.amplitude * dots.amplitude_ratio * d2.T @ d2]


def _against_qutip() -> Row:
    plane = _plane()
    chosen, points = peers.sample(plane, 100)
    terms = [_terms(dots) for dots in points]

    def qutip() -> np.ndarray:  # at 1e-7, the loosest tolerance that keeps the quasienergies to 1e-6
        bases = [peers._floquet_basis(term, dots, 1e-7, SAMPLES) for term, dots in zip(terms, points, strict=True)]
        return np.array([basis.e_quasi for basis in bases])

    ours = np.sort(fc.floquet_states(plane).quasienergies.reshape(-1, 4)[chosen])
    np.testing.assert_allclose(fold(qutip() - ours, plane.omega), 0, atol=1e-6)  # the same problem
    own, other = best_times(partial(fc.steady_state, plane, **BATHS), qutip)
    own, other = own / np.prod(plane.shape), other / len(points)
    detail = f"{1e6 * own:.1f} µs a point against {1e6 * other:,.0f} µs"
    return Row("Steady state at U = 0.3, against QuTiP's Floquet basis", other / own, "×", 300, detail=detail)


def rows() -> Iterator[Row]:
    yield _against_qutip()
    small, large = best_times(*(partial(fc.steady_state, _plane(100, rows), **BATHS) for rows in (100, 1000)))
    yield Row("Steady state, time for ten times the points", large / small, "×", most=12)
    plane = "fc.DoubleDot(mu1=(mu := np.linspace(-3, 3, 1000)), mu2=mu[:, None], theta=0.7, interaction=0.3)"
    for name, call in (("steady state", "steady_state"), ("Floquet states", "floquet_states")):
        yield Row(f"Peak memory, {name} of a 1000 × 1000 plane", peak_of_code(f"fc.{call}({plane})"), "MB", most=500)
