"""Slow solvers that follow the definitions and share no shortcut with the package."""

from functools import reduce

import numpy as np
from scipy.integrate import solve_ivp


def propagators(hamiltonian, period, samples=1):
    """U(t) at samples + 1 even times from 0 to the period."""
    size = len(hamiltonian(0))
    solution = solve_ivp(
        lambda t, u: (-1j * hamiltonian(t) @ u.reshape(size, size)).ravel(),
        (0, period),
        np.eye(size, dtype=complex).ravel(),
        "DOP853",
        np.linspace(0, period, samples + 1),
        rtol=1e-12,
        atol=1e-13,
    )
    return solution.y.T.reshape(-1, size, size)


def levels(dots, t):
    second = dots.amplitude * dots.amplitude_ratio * np.cos(dots.omega * t + dots.theta)
    return np.array([dots.mu1 + dots.amplitude * np.cos(dots.omega * t), dots.mu2 + second])


def nambu(dots, sites=2, offsets=0, twist=0):
    """H(t) on (d1 … dN, d1† … dN†). A `twist` e^{ik} closes the chain into a ring."""
    forward = np.eye(sites, k=1, dtype=complex)
    forward[-1, 0] += twist
    hopping, pairing = dots.hopping * (forward + forward.conj().T), dots.pairing * (forward - forward.conj().T)
    static = np.block([[hopping, pairing], [-pairing, -hopping]])
    return lambda t: static + np.diag(np.kron([1, -1], np.resize(levels(dots, t), sites) + offsets))


def phases(dots, **chain):
    """All εT in [−π, π], ascending."""
    return np.sort(np.angle(np.linalg.eigvals(propagators(nambu(dots, **chain), dots.period)[-1])))


def gaps(dots, **chain):
    sizes = abs(phases(dots, **chain))
    return sizes.min(), np.pi - sizes.max()


def annihilators(count):
    lower, string = np.array([[0, 1], [0, 0]]), np.diag([1, -1])
    return [reduce(np.kron, [string] * j + [lower] + [np.eye(2)] * (count - j - 1)) for j in range(count)]


def many_body(dots, d1, d2, static=0):
    coupling = dots.hopping * d1.T @ d2 + dots.pairing * d1.T @ d2.T
    static = static + dots.interaction * d1.T @ d1 @ d2.T @ d2
    return lambda t: static + coupling + coupling.T + np.tensordot(levels(dots, t), [d1.T @ d1, d2.T @ d2], 1)


def floquet_states(hamiltonian, period, parity, samples=256):
    """The multipliers of one parity, and its states as (time, component, state)."""
    history = propagators(hamiltonian, period, samples)
    kept = [i for i in range(history.shape[-1]) if i.bit_count() % 2 == parity]
    multipliers, start = np.linalg.eig(history[-1][np.ix_(kept, kept)])
    return multipliers, history[:-1, :, kept] @ start


def probe(dots, energy, coupling1, coupling2):
    """Quasienergies and mean charges, each (parity, state)."""
    d0, d1, d2 = annihilators(3)
    tunnelling = d0.T @ (coupling1 * d1 + coupling2 * d2)
    hamiltonian = many_body(dots, d1, d2, energy * d0.T @ d0 + tunnelling + tunnelling.T)
    found = []
    for parity in (0, 1):
        multipliers, states = floquet_states(hamiltonian, dots.period, parity)
        both = np.array([-np.angle(multipliers) / dots.period, (abs(d0 @ states) ** 2).sum(axis=1).mean(axis=0)])
        found.append(both[:, both[0].argsort()])
    return np.stack(found, axis=1)


def differences(dots):
    """The four εT of an even state less an odd one, in [−π, π], ascending."""
    hamiltonian = many_body(dots, *annihilators(2))
    even, odd = (floquet_states(hamiltonian, dots.period, parity, 1)[0] for parity in (0, 1))
    return np.sort(-np.angle(even[:, None] / odd).ravel())


def mode(dots, kind):
    """u and v of the pair nearest to a mode, less the turning of its splitting: each (dot, time)."""
    operators = annihilators(2)
    hamiltonian = many_body(dots, *operators)
    (even, evens), (odd, odds) = (floquet_states(hamiltonian, dots.period, parity, 2048) for parity in (0, 1))
    splittings = -np.angle(even[:, None] / odd * (1 if kind == "zero" else -1))
    e, o = np.unravel_index(abs(splittings).argmin(), (2, 2))
    bra = odds[..., o].conj() * np.exp(1j * splittings[e, o] * np.arange(2048) / 2048)[:, None]
    return (np.einsum("ti,dij,tj->dt", bra, each, evens[..., e]) for each in ([d.T for d in operators], operators))


def polarization(dots, kind):
    u, v = mode(dots, kind)
    return abs(2 * u * v).mean(axis=1) / (abs(u) ** 2 + abs(v) ** 2).mean(axis=1)


def separation(dots, kind):
    u, v = mode(dots, kind)
    return abs((2 * u * v).mean(axis=1)) / (abs(u) ** 2 + abs(v) ** 2).mean(axis=1)


def conductance(dots, bias, gamma1, gamma2, sidebands=30):
    """G at one bias, from a dense solve in Sambe space."""
    hamiltonian, count = nambu(dots), 2 * sidebands + 1
    mean, first = np.fft.fft([hamiltonian(t) for t in np.arange(4) * dots.period / 4], axis=0)[:2] / 4
    floquet = np.kron(np.eye(count), mean) + np.kron(np.eye(count, k=-1), first)
    floquet += np.kron(np.eye(count, k=1), first.conj().T)
    floquet += np.kron(np.diag(np.arange(-sidebands, sidebands + 1) * dots.omega), np.eye(4))
    root = np.sqrt(np.tile([gamma1, gamma2], 2 * count))
    green = np.linalg.inv(np.diag(bias + 0.5j * root**2) - floquet)
    scattering = np.eye(4 * count) - 1j * root[:, None] * green * root
    outgoing = (abs(scattering[:, 4 * sidebands : 4 * sidebands + 2]) ** 2).reshape(count, 4, 2).sum(axis=0)
    return np.eye(2) - outgoing[:2] + outgoing[2:]
