"""Without a drive there is nothing to propagate: the four poles are the roots of a quartic.

With a = V + iγ1/2 and b = V + iγ2/2, the determinant of V − H + iΓ/2 is

    p = (a² − μ1²)(b² − μ2²) − 2λ²(ab + μ1μ2) − 2Δ²(ab − μ1μ2) + (λ² − Δ²)²

An electron crosses the dots with the amplitude √(γ1γ2) λ ((a + μ1)(b + μ2) − λ² + Δ²)/p, and its lead
reflects it as a hole with 2γ1 λΔ b/p. It crosses as a hole with √(γ1γ2) Δ ((a + μ1)(b − μ2) + λ² − Δ²)/p.
"""

import cmath
import math

from ...checks import Array
from ...kernels.compiler import inlined, kernel

TRUSTED = 1e-9  # the largest error of a root, beside its width and its distance from the others


@inlined
def _norm(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inlined
def _quartic_roots(p: float, q: float, r: float, roots: Array) -> None:
    """s⁴ + p s² + q s + r = (s² + k s + m)(s² − k s + n), where k² is the largest root of a cubic."""
    linear = p * p - 4 * r
    k2 = max(0.0, 2 * math.sqrt(max(r, 0.0)) - p)
    if q != 0:
        k2 = q * q / linear if p > 0 and linear > abs(q) else k2 + abs(q) ** (2 / 3)
        for _ in range(40):  # Newton's method, from above
            step = (k2 * (k2 * (k2 + 2 * p) + linear) - q * q) / (k2 * (3 * k2 + 4 * p) + linear)
            k2 -= step
            if not abs(step) > 1e-9 * k2:
                break
    k = math.sqrt(max(k2, 0.0))
    difference = q / k if k > 0 else math.sqrt(max(linear, 0.0))  # n − m
    for pair in range(2):
        sign = 2 * pair - 1
        square = -k2 / 4 - (p + sign * difference) / 2
        half = math.sqrt(abs(square)) * (1 + 0j if square > 0 else 1j)
        roots[2 * pair], roots[2 * pair + 1] = sign * k / 2 + half, sign * k / 2 - half


@kernel
def undriven_resonances(terms: Array, poles: Array, residues: Array, trusted: Array) -> None:
    """Fill in `poles` (points, 4) and `residues` (points, 2, 2, 4), and mark the points where they can be `trusted`.

    They cannot where poles merge or a state is nearly cut off from the leads. `terms` are of order 1 at most.
    """
    for point in range(len(terms)):
        mu1, mu2, hopping, pairing = terms[point, 0], terms[point, 1], terms[point, 2], terms[point, 3]
        gamma1, gamma2 = terms[point, 4], terms[point, 5]
        mean, tilt = (gamma1 + gamma2) / 4, (gamma1 - gamma2) / 4
        both, excess = hopping * hopping + pairing * pairing, hopping * hopping - pairing * pairing
        levels, tilt2, product = mu1 * mu1 + mu2 * mu2, tilt * tilt, mu1 * mu2
        z = poles[point]
        constant = tilt2 * (tilt2 + levels - 2 * both) + (product - excess) ** 2
        _quartic_roots(levels + 2 * (both - tilt2), 2 * tilt * (mu2 - mu1) * (mu2 + mu1), constant, z)
        for k in range(4):
            z[k] = 1j * (z[k] - mean)

        trusted[point] = True
        for k in range(4):
            slope, mirrored, nearest = 1 + 0j, z[k] - z[k].conjugate(), z[k].imag ** 2
            for other in range(4):
                if other != k:
                    slope *= z[k] - z[other]
                    mirrored *= z[k] - z[other].conjugate()
                    nearest = min(nearest, _norm(z[k] - z[other]))
            a, b = z[k] + 0.5j * gamma1, z[k] + 0.5j * gamma2
            parts = (a - mu1) * (a + mu1) * (b - mu2) * (b + mu2), 2 * both * a * b, excess * (excess - 2 * product)
            doubt = _norm(parts[0] - parts[1] + parts[2]) + 1e-32 * (_norm(parts[0]) + _norm(parts[1]) + both**4)
            if not (doubt < TRUSTED**2 * nearest * _norm(slope) and z[k].imag < 0 and cmath.isfinite(z[k])):
                trusted[point] = False

            # abs(amplitude)² continues off the real axis as its product with the same for −γ.
            c, d = z[k] - 0.5j * gamma1, z[k] - 0.5j * gamma2
            weight = (slope * mirrored).conjugate() * (2 / _norm(slope * mirrored))
            electrons, holes = gamma1 * gamma2 * hopping**2 * weight, gamma1 * gamma2 * pairing**2 * weight
            electron = electrons * ((a + mu1) * (b + mu2) - excess) * ((c + mu1) * (d + mu2) - excess)
            hole1 = holes * ((a + mu1) * (b - mu2) + excess) * ((c + mu1) * (d - mu2) + excess)
            hole2 = holes * ((a - mu1) * (b + mu2) + excess) * ((c - mu1) * (d + mu2) + excess)
            reflected = 8 * (hopping * pairing) ** 2 * weight
            residues[point, 0, 0, k] = electron + hole1 + gamma1 * gamma1 * reflected * b * d
            residues[point, 1, 1, k] = electron + hole2 + gamma2 * gamma2 * reflected * a * c
            residues[point, 1, 0, k] = hole1 - electron
            residues[point, 0, 1, k] = hole2 - electron
