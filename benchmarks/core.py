"""The core against its peers, point for point and without any result cache, and how its cost grows."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

import floquet_core as fc

from . import peers
from .measure import Row, best_times, peak_of_code

POINT = fc.DoubleDot(mu1=0.3, mu2=-0.1, theta=1)


def reference_map(columns: int = 200, rows: int = 200) -> fc.DoubleDot:
    return POINT.replace(omega=np.linspace(1, 6, columns), amplitude=np.linspace(0, 5, rows)[:, None])


def _planes() -> dict[str, fc.DoubleDot]:
    along = partial(np.linspace, num=200)
    spans = {
        "omega": (1, 6),
        "amplitude": (0, 5),
        "theta": (0, 2 * np.pi),
        "hopping": (0, 2),
        "mu1": (-5, 5),
        "mu2": (-5, 5),
    }
    generator = np.random.default_rng(1)
    return {
        "Reference map": reference_map(),
        "θ–A₀ map": POINT.replace(theta=along(0, 2 * np.pi), amplitude=along(0, 5)[:, None]),
        "μ₁–μ₂ map": POINT.replace(mu1=along(-5, 5), mu2=along(-5, 5)[:, None]),
        "Scattered points": POINT.replace(**{name: generator.uniform(*span, 40_000) for name, span in spans.items()}),
    }


def _gaps(phases: np.ndarray) -> np.ndarray:
    return np.array([abs(phases).min(axis=-1), np.pi - abs(phases).max(axis=-1)])


def _maps() -> Iterator[Row]:
    worst = 0.0
    for name, plane in _planes().items():
        chosen, points = peers.sample(plane, 1000)
        ours = np.reshape(fc.gaps(plane), (2, -1))[:, chosen]
        worst = max(worst, abs(ours - _gaps(peers.qutip_phases(points, 2, 1e-13)())).max())
        others = {"QuTiP": peers.qutip_phases(points[:200], 2, 1e-9), "dynamiqs": peers.dynamiqs_phases(points, 1e-9)}
        own, *times = best_times(partial(fc.gaps, plane), *others.values())
        for (peer, solve), time, least in zip(others.items(), times, (15_000, 3000), strict=True):
            theirs = _gaps(solve())
            count = theirs.shape[1]
            np.testing.assert_allclose(theirs, ours[:, :count], rtol=0, atol=1e-6)  # the same problem
            detail = f"{1e9 * own / 40_000:.0f} ns a point against {1e6 * time / count:,.0f} µs"
            yield Row(f"{name}, against {peer}", time / count / (own / 40_000), "×", least, detail=detail)
    yield Row("Largest error of those gaps, against QuTiP at 1e-13", worst, most=1e-8)


def _versus_qutip(name: str, ours: partial, theirs: partial, difference: float, least: float) -> Row:
    own, other = best_times(ours, theirs, rounds=3)
    detail = f"{1e3 * own:.1f} ms against {1e3 * other:,.0f} ms; they differ by {difference:.0e}"
    return Row(f"{name}, against QuTiP", other / own, "×", least, detail=detail)


def _growth() -> Iterator[Row]:
    planes = reference_map(400, 400), reference_map(400, 4000)
    small, large = best_times(*(partial(fc.gaps, plane) for plane in planes))
    yield Row("Time for ten times the points", large / small, "×", most=12)
    peaks = []
    for plane in planes:
        tracemalloc.start()
        fc.gaps(plane)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    yield Row("Memory for ten times the points", peaks[1] / peaks[0], "×", most=12)
    plane = "omega=np.linspace(1, 6, 2000), amplitude=np.linspace(0, 5, 2000)[:, None], mu1=0.3, mu2=-0.1, theta=1"
    yield Row("Peak memory, 2000 × 2000 map", peak_of_code(f"fc.gaps(fc.DoubleDot({plane}))"), "MB", most=1000)


def rows() -> Iterator[Row]:
    yield from _maps()

    energies = np.linspace(-3, 3, 400)
    ours, theirs = partial(fc.probe, POINT, energies), partial(peers.qutip_charges, POINT, energies, 1e-6)
    yield _versus_qutip("Probe curve of 400 energies", ours, theirs, abs(ours().charges[:, 0] - theirs()).max(), 100)

    ours, theirs = partial(fc.quasienergies, fc.Chain(POINT, 40)), partial(peers.qutip_phases([POINT], 40, 1e-6))
    yield _versus_qutip("Spectrum of 40 dots", ours, theirs, abs(ours() * POINT.period - theirs()).max(), 10)

    yield from _growth()
