"""The conductance as partial fractions, G(V) = Re Σ_p R_p / (V − z_p), over the sidebands z_p = z_α + mΩ.

An electron that comes from lead j leaves in channel c with the amplitude δ_cj − i f_c(t), where

    f_c = Σ_αm emitted_cα(t) e^{imτ} absorbed_jαm / (V − z_α − m)
    G_ij = −2 δij Im⟨f_i⟩ − ⟨abs(f_i)² − abs(f_{hole i})²⟩

The conjugate of a state is another state, with electrons and holes swapped and its pole at −z*. That leaves
six pairs of states. Their sum over the second state's sidebands is a convolution, which is a product in time.
"""

import numpy as np

from ...checks import Array
from ...kernels.compiler import kernel
from .leaky_states import LeakyStates

FIRST, SECOND = np.triu_indices(4, 1)


def partial_fractions(states: LeakyStates) -> tuple[Array, Array]:
    """The poles (points, n) and their residues (points, 2, 2, n)."""
    z, emitted, absorbed, _ = states
    count, samples = len(z), emitted.shape[-1]
    harmonics = np.fft.fftfreq(samples, 1 / samples)
    pairs, residues = np.empty((count, 2, 6, samples), complex), np.empty((count, 2, 2, 4, samples), complex)
    _currents(emitted, pairs)
    np.fft.ifft(pairs, out=pairs, norm="forward")
    _resolve(z, harmonics, pairs)
    _cross(emitted, absorbed, np.fft.fft(pairs, out=pairs), residues)
    np.fft.ifft(residues, out=residues, norm="forward")
    residues *= np.fft.fft(absorbed[:, None, :2])
    return (z[..., None] + harmonics).reshape(count, -1), residues.reshape(count, 2, 2, -1)


@kernel
def _currents(emitted: Array, pairs: Array) -> None:
    """The current into each lead, between two states."""
    for point in range(len(pairs)):
        for i in range(2):
            electron, hole = emitted[point, i], emitted[point, i + 2]
            for pair in range(6):
                a, b = FIRST[pair], SECOND[pair]
                for k in range(pairs.shape[-1]):
                    pairs[point, i, pair, k] = electron[a, k] * hole[b, k] - hole[a, k] * electron[b, k]


@kernel
def _resolve(z: Array, harmonics: Array, pairs: Array) -> None:
    """Divide by z_α + z_β + m, and by the number of samples."""
    for point in range(len(pairs)):
        for pair in range(6):
            both = z[point, FIRST[pair]] + z[point, SECOND[pair]]
            for i in range(2):
                for m in range(len(harmonics)):
                    real = both.real + harmonics[m]
                    scale = 1 / (len(harmonics) * (real * real + both.imag * both.imag))
                    pairs[point, i, pair, m] *= complex(real * scale, -both.imag * scale)


@kernel
def _cross(emitted: Array, absorbed: Array, pairs: Array, result: Array) -> None:
    """2 (i δij emitted_iα − Σ_β pairs_iαβ absorbed_{hole j}β), over the square of the number of samples."""
    samples = pairs.shape[-1]
    scale = 2 / samples**2
    for point in range(len(pairs)):
        for i in range(2):
            for j in range(2):
                p, h, e, out = pairs[point, i], absorbed[point, j + 2], emitted[point, i], result[point, i, j]
                direct = 1j * (i == j)
                for k in range(samples):
                    totals = (
                        direct * e[0, k] - p[0, k] * h[1, k] - p[1, k] * h[2, k] - p[2, k] * h[3, k],
                        direct * e[1, k] + p[0, k] * h[0, k] - p[3, k] * h[2, k] - p[4, k] * h[3, k],
                        direct * e[2, k] + p[1, k] * h[0, k] + p[3, k] * h[1, k] - p[5, k] * h[3, k],
                        direct * e[3, k] + p[2, k] * h[0, k] + p[4, k] * h[1, k] + p[5, k] * h[2, k],
                    )
                    for state in range(4):
                        out[state, k] = complex(scale * totals[state].real, scale * totals[state].imag)
