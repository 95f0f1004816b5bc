import numpy as np
import pytest

import floquet_core as fc
from floquet_core.model import fold

from ..cases import SWEET_SPOT, assert_close, interacting_dots
from ..transport.plain_rates import OPERATORS, assert_near, modes, reference


@reference("states")
def test_reference(dots, case):
    found = fc.floquet_states(dots)
    assert_close(found.quasienergies, case["quasienergies"], 1e-8)
    assert_close(found.charges, case["charges"], 1e-6)
    assert_near(found.capacitance, case["capacitance"], 1e-4)


@pytest.mark.parametrize(
    "fields",
    [{}, {"amplitude": 60}, {"omega": 0.08}, {"mu1": 70}, {"omega": 300}, {"hopping": 0}, {"amplitude": 1e-9}],
    ids=str,
)
def test_strong_slow_and_faint_drives_against_a_plain_solver(fields):
    dots = interacting_dots(3).replace(**fields)
    energies, states = modes(dots)
    found = fc.floquet_states(dots)
    assert_close(fold(found.quasienergies.ravel() - energies, dots.omega), 0, 1e-8)
    charges = [(abs(d @ states) ** 2).sum(axis=1).mean(axis=0) for d in OPERATORS]
    assert_close(found.charges.reshape(4, 2), np.transpose(charges), 1e-8)


@pytest.mark.parametrize("dot", [0, 1])
def test_charge_is_the_slope_of_the_quasienergy_and_capacitance_that_of_the_charge(dot):
    dots, key, step = interacting_dots(0, 300), f"mu{dot + 1}", 1e-6
    below, at, above = (fc.floquet_states(dots.replace(**{key: getattr(dots, key) + x})) for x in (-step, 0, step))
    slopes = fold(above.quasienergies - below.quasienergies, dots.omega[:, None, None]) / (2 * step)
    assert_close(at.charges[..., dot], slopes, 1e-6)
    expected = (below.charges - above.charges) / (2 * step)
    np.testing.assert_allclose(at.capacitance[..., dot], expected, rtol=1e-4, atol=1e-6)


def test_at_the_sweet_spot_only_the_resonator_tells_the_parity():
    found = fc.floquet_states(SWEET_SPOT.replace(interaction=0.6, mu1=-0.3, mu2=-0.3, pairing=1.3))
    assert_close(found.quasienergies[0, 0], found.quasienergies[1, 0], 1e-14)
    assert_close(found.charges, 0.5, 1e-14)
    assert_close(found.capacitance[:, 0].sum(axis=(1, 2)), [1 / 1.3, 0], 1e-14)


def test_a_degenerate_sector_has_no_charges_and_spoils_no_other():
    found = fc.floquet_states(fc.DoubleDot(hopping=[0, 0.8]))
    assert np.isfinite(found.quasienergies).all()
    assert np.isnan(found.charges).any(axis=(2, 3)).tolist() == [[False, True], [False, False]]
    assert np.isnan(found.capacitance).any(axis=(2, 3, 4)).tolist() == [[False, True], [False, False]]


def test_levels_that_only_the_folding_joins_keep_their_states():
    folded, apart = (fc.floquet_states(SWEET_SPOT.replace(omega=omega)) for omega in (2, 50))
    assert_close(folded.capacitance, apart.capacitance, 1e-14)


@pytest.mark.parametrize("shape", [(0,), (3, 1, 2)])
def test_shapes(shape):
    found = fc.floquet_states(fc.DoubleDot(interaction=np.zeros(shape)))
    assert [part.shape for part in found] == [(*shape, *[2] * axes) for axes in (2, 3, 4)]
