"""The same problems in QuTiP and dynamiqs, each set up as fast as we know how."""

import math
from collections.abc import Callable

import dynamiqs as dq
import jax
import jax.numpy as jnp
import numpy as np
import qutip

import floquet_core as fc
from floquet_core.model import FIELDS
from tests.core import plain

dq.set_precision("double")


def _floquet_basis(
    terms: list[np.ndarray], dots: fc.DoubleDot, tolerance: float, samples: int = 1
) -> qutip.FloquetBasis:
    """H = terms[0] + terms[1] cos Ωt + terms[2] cos(Ωt + θ)."""
    omega, theta = dots.omega, dots.theta
    static, first, second = (qutip.Qobj(term).to("dense" if len(term) <= 8 else "csr") for term in terms)
    hamiltonian = [static, [first, lambda t: math.cos(omega * t)], [second, lambda t: math.cos(omega * t + theta)]]
    options = {"method": "vern9", "atol": tolerance, "rtol": tolerance, "nsteps": 10**6}
    times = np.arange(samples) * dots.period / samples
    return qutip.FloquetBasis(hamiltonian, dots.period, options=options, precompute=times)


def nambu_terms(dots: fc.DoubleDot, sites: int = 2) -> list[np.ndarray]:
    drives = ([dots.amplitude, 0], [0, dots.amplitude * dots.amplitude_ratio])
    static = plain.nambu(dots.replace(amplitude=0), sites)(0)
    return [static, *(np.diag(np.kron([1, -1], np.resize(drive, sites))) for drive in drives)]


def qutip_phases(points: list[fc.DoubleDot], sites: int, tolerance: float) -> Callable[[], np.ndarray]:
    """A function that returns εT, ascending, for each point. The matrices are built outside it."""
    terms = [nambu_terms(dots, sites) for dots in points]
    return lambda: np.array(
        [_floquet_basis(term, dots, tolerance).e_quasi * dots.period for term, dots in zip(terms, points, strict=True)]
    )


def qutip_charges(dots: fc.DoubleDot, energies: np.ndarray, tolerance: float) -> np.ndarray:
    """⟨⟨n0⟩⟩ of the even sector alone, from eight samples of the period, which reach 1e-6."""
    d0, d1, d2 = plain.annihilators(3)
    even = np.ix_(*[[i for i in range(8) if i.bit_count() % 2 == 0]] * 2)
    static = plain.many_body(dots.replace(amplitude=0), d1, d2, 0.1 * (d0.T @ d1 + d1.T @ d0))(0)[even]
    n0, n1, n2 = ((d.T @ d)[even] for d in (d0, d1, d2))
    charges = []
    for energy in energies:
        basis = _floquet_basis([static + energy * n0, dots.amplitude * n1, dots.amplitude * n2], dots, tolerance, 8)
        modes = np.array([basis.mode(k * dots.period / 8, data=True).to_array() for k in range(8)])
        charges.append((np.diag(n0) @ abs(modes) ** 2).mean(axis=0))
    return np.array(charges)


def dynamiqs_phases(points: list[fc.DoubleDot], tolerance: float) -> Callable[[], np.ndarray]:
    """As `qutip_phases`, under jit and vmap and already compiled. In τ = Ωt every period is 2π."""

    def phases(terms: jax.Array, theta: jax.Array) -> jax.Array:
        static, first, second = (dq.asqarray(term) for term in terms)
        hamiltonian = static + dq.modulated(jnp.cos, first) + dq.modulated(lambda t: jnp.cos(t + theta), second)
        method = dq.method.Dopri8(rtol=tolerance, atol=tolerance)
        result = dq.floquet(hamiltonian, 2 * np.pi, jnp.zeros(1), method=method, progress_meter=False)
        return jnp.sort(result.quasienergies) * 2 * np.pi

    terms = jnp.array(np.array([np.array(nambu_terms(dots)) / dots.omega for dots in points]))
    thetas = jnp.array([dots.theta for dots in points])
    compiled = jax.jit(jax.vmap(phases)).lower(terms, thetas).compile()
    return lambda: np.asarray(compiled(terms, thetas))


def sample(dots: fc.DoubleDot, count: int) -> tuple[np.ndarray, list[fc.DoubleDot]]:
    """Random flat indices into `dots`, and those points."""
    fields = np.broadcast_arrays(*(getattr(dots, name) for name in FIELDS))
    chosen = np.random.default_rng(0).choice(fields[0].size, count, replace=False)
    return chosen, [fc.DoubleDot(**{name: v.flat[i] for name, v in zip(FIELDS, fields, strict=True)}) for i in chosen]
