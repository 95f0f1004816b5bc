"""Kernels for the rates of jumps between the four Floquet states, and for their balance. The unit is Ω.

State 2p + s has the parity p (even, odd) and is the lower or the higher one, s, of its sector. A jump whose
operator has the Fourier component a_k between two states takes w = εb − εa + k from the bath, with the weight |a_k|².
"""

import math

import numpy as np

from ..checks import Array
from ..kernels.compiler import inlined, kernel

TIE = 1e-12  # at kT = 0, energies that differ by less than this fraction are equal

# With (A, B) the lower even state and (C, D) an odd one, d1†, d1, d2† and d2 have the elements C*B, D*A, D*B and C*A.
# Between both their partners, each dot's two operators trade weights, and the sidebands run the other way.


@kernel
def _tunnelling_weights(even: Array, odd: Array, twist: float, scratch: Array, weights: Array) -> None:
    """weights[s, operator, k] from the lower even state to odd state s. The even drive leads the odd by `twist`."""
    turn, wave = complex(math.cos(twist), math.sin(twist)), 1 + 0j
    evens, odds = len(even), len(odd)
    for m in range(evens):
        scratch[m, 0], scratch[m, 1] = even[m, 0] * wave.real, even[m, 0] * wave.imag
        scratch[m, 2], scratch[m, 3] = even[m, 1] * wave.real, even[m, 1] * wave.imag
        wave *= turn
    for state in range(2):
        for k in range(evens + odds - 1):
            cb_re = cb_im = da_re = da_im = db_re = db_im = ca_re = ca_im = 0.0
            for harmonic in range(max(0, k - odds + 1), min(k + 1, evens)):
                i = np.uint64(harmonic)  # unsigned, or each index is checked for a negative value
                n = np.uint64(k - harmonic if state else harmonic - k + odds - 1)
                c, d = odd[n, np.uint64(state)], odd[n, np.uint64(1 - state)]
                a_re, a_im, b_re, b_im = scratch[i, 0], scratch[i, 1], scratch[i, 2], scratch[i, 3]
                cb_re, cb_im, da_re, da_im = cb_re + c * b_re, cb_im + c * b_im, da_re + d * a_re, da_im + d * a_im
                db_re, db_im, ca_re, ca_im = db_re + d * b_re, db_im + d * b_im, ca_re + c * a_re, ca_im + c * a_im
            weights[state, 0, k], weights[state, 1, k] = cb_re * cb_re + cb_im * cb_im, da_re * da_re + da_im * da_im
            weights[state, 2, k], weights[state, 3, k] = db_re * db_re + db_im * db_im, ca_re * ca_re + ca_im * ca_im


@inlined
def _fermi_sums(
    weights: Array, state: int, row: int, count: int, lowest: float, kt: float, decay: float, tie: float
) -> tuple[float, float, float]:
    """Σ_k weight_k × (f, 1 − f, f (1 − f)) at the energies lowest + k, each without a subtraction.

    From the Fermi level outwards, e^{−|energy|/kT} shrinks by `decay` at each step, and so cannot overflow.
    """
    edge = int(min(max(np.ceil(-lowest), 0.0), count))
    filled = empty = slope = 0.0
    if edge < count:
        energy = lowest + edge
        small = math.exp(-energy / kt) if kt else 1.0 * (energy <= tie)
        for k in range(edge, count):
            large = 1 / (1 + small)
            share = weights[state, row, np.uint64(k)] * large
            filled, empty, slope = filled + share * small, empty + share, slope + share * small * large
            small *= decay
    if edge > 0:
        energy = lowest + (edge - 1)
        small = math.exp(energy / kt) if kt else 1.0 * (energy >= -tie)
        for k in range(edge - 1, -1, -1):
            large = 1 / (1 + small)
            share = weights[state, row, np.uint64(k)] * large
            filled, empty, slope = filled + share, empty + share * small, slope + share * small * large
            small *= decay
    return filled, empty, slope


@kernel
def _lead_rates(
    weights: Array, count: int, lowest: tuple[float, float], shift: float, lead: int, bias: float, kt: float, out: Array
) -> None:
    """out[lead] = [adding, removing, kT ∂adding/∂V, kT ∂removing/∂V][from, to], for γ = 1.

    Sideband k of the jump from the lower even state to odd state s takes lowest[s] + k − shift.
    """
    decay = math.exp(-1 / kt) if kt and count > 1 else 0.0
    tie = TIE * (abs(lowest[0]) + abs(lowest[1]) + abs(shift))
    for state in range(2):
        for even in range(2):
            odd = 2 + (state ^ even)
            for removes in range(2):
                sign, offset = 1 - 2 * even, shift + (1 - 2 * removes) * bias
                row = 2 * lead + (removes ^ even)
                there, back, slope = _fermi_sums(
                    weights, state, row, count, lowest[state] - sign * offset, kt, decay, tie
                )
                if even:  # f(−x) = 1 − f(x)
                    there, back = back, there
                out[lead, removes, even, odd], out[lead, 1 - removes, odd, even] = there, back
                out[lead, 2 + removes, even, odd] = -slope if removes else slope
                out[lead, 3 - removes, odd, even] = slope if removes else -slope


@inlined
def _relaxation_rates(flips: Array, first: int, count: int, lowest: float, kt: float) -> tuple[float, float]:
    """Up and down within a sector, for η = 1: Σ 2 weight_k w/(e^{w/kT} − 1), as both dots have the same weights."""
    up = down = 0.0
    for k in range(count):
        energy = lowest + k
        absorbed = kt if energy == 0 else abs(energy) / math.expm1(abs(energy) / kt)
        up += 2 * flips[first + k] * (absorbed + max(-energy, 0.0))
        down += 2 * flips[first + k] * (absorbed + max(energy, 0.0))
    return up, down


@kernel
def _balance(rates: Array, slopes: Array, populations: Array, changes: Array) -> float:
    """The stationary `populations` of rates[from, to], and their `changes` if the rates change by `slopes`.

    States are removed one by one, and what flowed through them is passed on (Grassmann, Taksar and Heyman).
    Nothing is subtracted, so each population keeps its digits however far the rates differ. The fastest state goes
    first, so none overflows. It overwrites the rates, and returns the slowest one met: 0 if nothing is decided.
    """
    left, order, slowest = 15, 0, math.inf  # a bit for each state that is left, and two for each that is removed
    for _ in range(3):
        fastest, total = 0, 0.0
        for a in range(4):
            escape = 0.0
            for b in range(4):
                escape += rates[a, b] if b != a and left >> b & 1 else 0.0
            if left >> a & 1 and escape > total:
                fastest, total = a, escape
        if total < 1e-300:
            return 0.0
        left, order, slowest = left ^ 1 << fastest, 4 * order + fastest, min(slowest, total)
        change = 0.0
        for b in range(4):
            change += slopes[fastest, b] if left >> b & 1 else 0.0
        for a in range(4):
            if left >> a & 1:
                ratio = rates[a, fastest] / total
                slope = (slopes[a, fastest] - ratio * change) / total
                rates[a, fastest], slopes[a, fastest] = ratio, slope
                for b in range(4):
                    if left >> b & 1:
                        rates[a, b] += ratio * rates[fastest, b]
                        slopes[a, b] += slope * rates[fastest, b] + ratio * slopes[fastest, b]

    for a in range(4):
        populations[a], changes[a] = left >> a & 1, 0.0
    norm, drift = 1.0, 0.0
    for _ in range(3):
        b, order = order & 3, order >> 2
        population = change = 0.0
        for a in range(4):
            if left >> a & 1:
                population += populations[a] * rates[a, b]
                change += changes[a] * rates[a, b] + populations[a] * slopes[a, b]
        populations[b], changes[b], left = population, change, left | 1 << b
        norm, drift = norm + population, drift + change
    for a in range(4):
        populations[a] /= norm
        changes[a] = (changes[a] - populations[a] * drift) / norm
    return slowest


@kernel
def solve_rates(
    energies: Array, starts: Array, spinors: Array, flips: Array, points: Array, biases: Array, varied: Array
) -> Array:
    """For each point and each pair of `biases` (point, setting, lead), 13 numbers.

    They are four populations, four escape rates, two currents, kT × their slopes against the bias of the lead
    `varied`[setting], and the slowest rate of `_balance`. The series are those of `dots.harmonics`, `flips` is read
    only with relaxation, and the rows of `points` are U/2, the twist, γ1, γ2, kT, η and p.
    """
    count, settings = biases.shape[0], biases.shape[1]
    longest = 0
    for i in range(2 * count):
        longest = max(longest, starts[i + 1] - starts[i])
    scratch, weights = np.empty((longest, 4)), np.empty((2, 4, 2 * longest))
    leads, steady, rates, slopes = np.zeros((2, 4, 4, 4)), np.zeros((4, 4)), np.empty((4, 4)), np.empty((4, 4))
    populations, changes = np.empty(4), np.empty(4)
    results = np.zeros((count, settings, 13))
    for i in range(count):
        shift, gammas, kt, relaxation = points[0, i], (points[2, i], points[3, i]), points[4, i], points[5, i]
        even, odd = spinors[starts[i] : starts[i + 1]], spinors[starts[count + i] : starts[count + i + 1]]
        sidebands = len(even) + len(odd) - 1
        lowest = energies[count + i] - (len(odd) - 1) - energies[i], -energies[count + i] - energies[i]
        if gammas[0] or gammas[1]:
            _tunnelling_weights(even, odd, points[1, i], scratch, weights)
        for a in range(4):
            for b in range(4):  # the weights of all four operators add up to 1 between any even and odd state
                steady[a, b] = points[6, i] if (a < 2) != (b < 2) else 0.0
        for parity in range(2 if relaxation else 0):
            spin, a = parity * count + i, 2 * parity
            length = 2 * (starts[spin + 1] - starts[spin]) - 1
            up, down = _relaxation_rates(flips, 2 * starts[spin], length, -2 * energies[spin], kt)
            steady[a, a + 1], steady[a + 1, a] = relaxation * up, relaxation * down

        for n in range(settings):
            for lead in range(2):
                if gammas[lead] and (n == 0 or biases[i, n, lead] != biases[i, n - 1, lead]):
                    _lead_rates(weights, sidebands, lowest, shift, lead, biases[i, n, lead], kt, leads)
            j = varied[n]
            for a in range(4):
                for b in range(4):
                    rate = gammas[0] * (leads[0, 0, a, b] + leads[0, 1, a, b]) + steady[a, b]
                    rates[a, b] = rate + gammas[1] * (leads[1, 0, a, b] + leads[1, 1, a, b])
                    slopes[a, b] = gammas[j] * (leads[j, 2, a, b] + leads[j, 3, a, b])
                    results[i, n, 4 + a] += rates[a, b]
            results[i, n, 12] = _balance(rates, slopes, populations, changes)
            for a in range(4):
                results[i, n, a] = populations[a] if results[i, n, 12] else math.nan
            # Where the populations are undecided, no choice of them carries a current.
            for lead in range(2 if results[i, n, 12] else 0):
                current = slope = 0.0
                for a in range(4):
                    b = 2 - (a & 2)  # the first state of the other parity
                    net = (
                        leads[lead, 0, a, b]
                        + leads[lead, 0, a, b + 1]
                        - leads[lead, 1, a, b]
                        - leads[lead, 1, a, b + 1]
                    )
                    gain = leads[j, 2, a, b] + leads[j, 2, a, b + 1] - leads[j, 3, a, b] - leads[j, 3, a, b + 1]
                    current += populations[a] * net
                    slope += changes[a] * net + (populations[a] * gain if lead == j else 0.0)
                results[i, n, 8 + lead], results[i, n, 10 + lead] = gammas[lead] * current, gammas[lead] * slope
    return results
