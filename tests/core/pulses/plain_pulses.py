"""A pulse on the whole Fock space, by a general solver and with no shortcut of the package."""

from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

from floquet_core.model import FIELDS
from tests.core import plain

D0, D1, D2 = plain.annihilators(3)
N0, N1, N2 = (d.T @ d for d in (D0, D1, D2))
COUPLINGS = {"hopping": D1.T @ D2, "pairing": D1.T @ D2.T, "coupling1": D0.T @ D1, "coupling2": D0.T @ D2}
TERMS = {"mu1": N1, "mu2": N2, "interaction": N1 @ N2, "energy": N0} | {k: m + m.T for k, m in COUPLINGS.items()}


def _modes(fields, phase, parity):
    """The dots' two Floquet states at this phase of the drive, as columns, by ascending mean energy."""
    period = 2 * np.pi / fields["omega"]
    dots_alone = fields | {"energy": 0, "coupling1": 0, "coupling2": 0}

    def hamiltonian(t):
        return _hamiltonian(dots_alone, phase + fields["omega"] * t)[:4, :4]

    _, states = plain.floquet_states(hamiltonian, period, parity, 64)
    history = [hamiltonian(t) for t in np.arange(64) * period / 64]
    return states[0][:, np.einsum("tis,tij,tjs->s", states.conj(), history, states).real.argsort()]


def _hamiltonian(fields, phase):
    waves = np.cos(phase) * N1 + fields["amplitude_ratio"] * np.cos(phase + fields["theta"]) * N2
    return sum(fields[name] * term for name, term in TERMS.items()) + fields["amplitude"] * waves


def evolve(dots, knots, pulsed, times, start="even", occupied=False):
    """The charges of the probe and both dots, (times, 3), and the populations."""
    held = {name: getattr(dots, name) for name in FIELDS}
    held |= {"energy": 0, "coupling1": 0.1 * ("energy" in pulsed), "coupling2": 0}

    def fields(t):
        return held | {name: np.interp(t, knots, values) for name, values in pulsed.items()}

    def change(t, y):  # the last component is the drive's phase
        now = fields(t)
        return np.append(-1j * _hamiltonian(now, y[-1].real) @ y[:-1], now["omega"])

    found = {0: np.append(np.kron(np.eye(2)[int(occupied)], _modes(fields(0), 0, int(start == "odd"))[:, 0]), 0)}
    for begin, end in pairwise(np.union1d(knots, times)):
        found[end] = solve_ivp(change, (begin, end), found[begin], "DOP853", rtol=1e-12, atol=1e-13).y[:, -1]
    charges = [[np.diag(n) @ abs(found[t][:-1]) ** 2 for n in (N0, N1, N2)] for t in times]
    populations = [
        [
            (abs(found[t][:-1].reshape(2, 4) @ _modes(fields(t), found[t][-1].real, p).conj()) ** 2).sum(0)
            for p in (0, 1)
        ]
        for t in times
    ]
    return np.array(charges), np.array(populations)
