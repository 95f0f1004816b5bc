"""A pulse against QuTiP's `sesolve`, and how its cost grows with the length."""

import math
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import qutip

import floquet_core as fc
from tests.core import plain

from .measure import Row, best_times

DOTS = fc.DoubleDot(omega=3.72933)
LENGTH, READINGS = 200, 50


def _turn_on(length: float, **probe: float) -> tuple[np.ndarray, np.ndarray]:
    pulse = fc.Pulse([0, length], amplitude=[0, DOTS.amplitude], **probe)
    found = fc.evolve(DOTS, pulse, np.linspace(0, length, READINGS))
    return found.charges, found.populations


def _qutip() -> Callable[[], np.ndarray]:
    """The charges alone, with one driven term and the matrices built beforehand. `evolve` finds populations too."""
    d1, d2 = plain.annihilators(2)
    static = qutip.Qobj(plain.many_body(DOTS.replace(amplitude=0), d1, d2)(0)).to("dense")
    n1, n2 = (qutip.Qobj(d.T @ d).to("dense") for d in (d1, d2))
    slope, omega = DOTS.amplitude / LENGTH, DOTS.omega
    hamiltonian = qutip.QobjEvo([static, [n1 + n2, lambda t: slope * t * math.cos(omega * t)]])
    options = {"method": "vern9", "atol": 1e-9, "rtol": 1e-9, "nsteps": 10**6}
    start, times = static.groundstate()[1], np.linspace(0, LENGTH, READINGS)
    return lambda: np.transpose(qutip.sesolve(hamiltonian, start, times, e_ops=[n1, n2], options=options).expect)


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()  # it sees the arrays of NumPy and of the kernels
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def rows() -> Iterator[Row]:
    peer = _qutip()
    np.testing.assert_allclose(_turn_on(LENGTH)[0], peer(), rtol=0, atol=1e-6)  # the same problem
    own, other = best_times(partial(_turn_on, LENGTH), peer)
    detail = f"{1e3 * own:.2f} ms against {1e3 * other:.0f} ms"
    yield Row(f"Turn-on over {LENGTH}/Δ, against QuTiP's sesolve", other / own, "×", 20, detail=detail)
    for name, probe in (("Turn-on", {}), ("Turn-on beside a probe", {"energy": 0.5})):
        runs = [partial(_turn_on, length, **probe) for length in (5_000, 50_000)]
        short, long = best_times(*runs)
        yield Row(f"{name}, time for ten times the length", long / short, "×", most=12, detail=f"{1e3 * long:.0f} ms")
        short, long = map(_peak_bytes, runs)
        yield Row(f"{name}, memory for ten times the length", long / short, "×", most=1.2, detail=f"{long // 1000} kB")
