import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import floquet_core as fc
from floquet_core.checks import KINDS
from floquet_core.model import points

from .. import plain
from ..cases import SWEET_SPOT, assert_close, random_dots, reference

ZERO_PHASE = fc.DoubleDot(mu1=0.5, mu2=0.5, omega=5.5)
PI_PHASE = fc.DoubleDot(amplitude=3.5, mu1=2.6, mu2=2.6, omega=5.25)
BOTH_PHASE = fc.DoubleDot(amplitude=3.5, mu1=2.4, mu2=2.4, omega=3.25)


@reference("chain")
def test_reference_chains(dots, case):
    chain = fc.Chain(dots, case["sites"], case.get("offsets"))
    assert_close(fc.quasienergies(chain)[chain.sites :] * dots.period, case["phases"], 1e-6)
    assert_close(fc.gaps(chain), [case["phases"][0], np.pi - case["phases"][-1]], 1e-6)
    assert fc.chain_invariants(dots) == (case["zero"], case["pi"])


@pytest.mark.parametrize("sites", [2, 3, 4, 7, 9, 17])
def test_plain_integration_agrees(sites):
    dots, offsets = random_dots(sites), np.random.default_rng(sites).normal(size=sites)
    chain, expected = fc.Chain(dots, sites, offsets), plain.phases(dots, sites=sites, offsets=offsets)
    assert_close(fc.quasienergies(chain) * dots.period, expected, 1e-6)
    assert_close(fc.chain_spectrum(chain).quasienergies * dots.period, expected, 1e-6)


def test_two_sites_are_exactly_the_double_dot():
    dots = random_dots(0, 100)
    assert_close(fc.quasienergies(fc.Chain(dots, 2)), fc.quasienergies(dots), 0)
    assert_close(fc.gaps(fc.Chain(dots, 2)), fc.gaps(dots), 0)


def test_the_longest_chain_without_a_drive_has_its_static_spectrum():
    dots = fc.DoubleDot(amplitude=0, omega=12, mu1=0.4, mu2=1.1)
    assert_close(fc.quasienergies(fc.Chain(dots, 200)), np.linalg.eigvalsh(plain.nambu(dots, 200)(0)), 1e-6)


def test_invariants_predict_an_odd_number_of_modes_at_each_end():
    seen = set()
    for dots in points(random_dots(5, 150)):
        bulk = fc.bulk_gaps(dots, 1e-2)
        if min(bulk) < 0.3:
            continue
        phases = fc.quasienergies(fc.Chain(dots, 80))[80:] * dots.period
        # Each level at 0 or π holds one Majorana for each end.
        odd = tuple(bool((distance < 0.02).sum() % 2) for distance in (phases, np.pi - phases))
        assert fc.chain_invariants(dots) == odd
        seen.add(odd)
    assert len(seen) == 4


@pytest.mark.parametrize(("dots", "kind"), [(ZERO_PHASE, "zero"), (PI_PHASE, "pi"), (BOTH_PHASE, "pi")])
def test_the_splitting_falls_exponentially_inside_a_phase(dots, kind):
    splittings = np.array([getattr(fc.gaps(fc.Chain(dots, sites)), kind) for sites in range(2, 18)])
    envelope = splittings.reshape(4, 4).max(axis=1)  # the splitting also oscillates
    assert (envelope[1:] < envelope[:-1] / 5).all()


def test_an_undriven_chain_has_kitaevs_boundary():
    hopping, level = np.array([0.8, -0.5, 1.3])[:, None], np.array([-2.001, -1.999, 0, 1.999, 2.001])
    dots = fc.DoubleDot(amplitude=0, omega=30, hopping=hopping, mu1=level * hopping, mu2=level * hopping)
    invariants = fc.chain_invariants(dots)
    assert (invariants.zero == (abs(level) < 2)).all()
    assert not invariants.pi.any()
    assert_close(fc.bulk_gaps(dots.replace(mu1=2 * hopping, mu2=2 * hopping)).zero, 0, 1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_bulk_gaps_agree_with_a_search_over_a_twisted_ring(seed):
    dots = random_dots(seed).replace(omega=3 + seed)
    momenta = np.linspace(0, np.pi, 41)
    sampled = np.array([plain.gaps(dots, twist=np.exp(1j * k)) for k in momenta])
    expected = []
    for kind, best in enumerate(momenta[sampled.argmin(axis=0)]):
        search = {"bounds": (best - 0.08, best + 0.08), "options": {"xatol": 1e-8}}
        expected.append(minimize_scalar(lambda k, i=kind: plain.gaps(dots, twist=np.exp(1j * k))[i], **search).fun)
    assert_close(fc.bulk_gaps(dots), expected, 1e-6)
    assert_close(fc.bulk_gaps(dots, 1e-2), expected, 1e-2)


def test_the_closed_form_without_a_drive_agrees_with_a_drive_too_weak_to_matter():
    dots = random_dots(7, 60).replace(amplitude=0, omega=np.linspace(3, 12, 60))
    for case in (dots, dots.replace(mu2=dots.mu1), dots.replace(pairing=dots.hopping), dots.replace(hopping=0, mu2=0)):
        assert_close(fc.bulk_gaps(case), fc.bulk_gaps(case.replace(amplitude=1e-10)), 2e-6)


@pytest.mark.parametrize(("sites", "count"), [(3, 40), (10, 40), (25, 11), (64, 9), (199, 2)])
def test_bisection_meets_its_tolerance(sites, count):
    dots = random_dots(sites, count)
    dots = dots.replace(theta=dots.theta * (np.arange(count) % 2))  # drives in phase take a shorter way
    for offsets in (None, np.random.default_rng(0).normal(size=(count, sites))):
        chain = fc.Chain(dots, sites, offsets)
        exact = fc.gaps(chain)
        for tolerance in (1e-2, 2e-4, 1e-6):
            assert_close(fc.gaps(chain, tolerance), exact, tolerance)


@pytest.mark.parametrize("ratio", [0.3, 2, 8, 60, 190])
@pytest.mark.parametrize("tolerance", [None, 1e-2, 2e-4, 1e-6])
def test_the_tolerance_holds_where_a_level_is_as_high_as_the_fields_allow(ratio, tolerance):
    omega = 2 / (ratio * np.linspace(0.9, 1, 40))
    dots = fc.DoubleDot(amplitude=0, hopping=1, omega=omega)  # every level is 0 or ±2
    expected = np.pi - abs(np.angle(np.exp(4j * np.pi / omega)))
    assert_close(fc.gaps(fc.Chain(dots, 4), tolerance).pi, expected, tolerance or 1e-6)


def test_bisection_takes_one_point_and_none():
    assert np.shape(fc.gaps(fc.Chain(ZERO_PHASE, 60), 1e-6).zero) == ()
    assert fc.gaps(fc.Chain(ZERO_PHASE, 60), 1e-6).zero < 1e-7
    assert fc.gaps(fc.Chain(fc.DoubleDot(omega=[]), 5), 1e-2).pi.shape == (0,)


def test_a_gap_that_is_closed_everywhere_gives_no_invariant():
    dots = random_dots(8, 500).replace(hopping=0, mu2=0)
    assert not fc.chain_invariants(dots).zero.any()
    assert_close(fc.bulk_gaps(dots, 1e-2).zero, 0, 1e-3)


@pytest.mark.parametrize(("field", "kinds"), [("hopping", KINDS), ("pairing", KINDS), ("amplitude", ["pi"])])
def test_where_no_end_mode_can_exist_an_odd_sign_is_a_gapless_bulk(field, kinds):
    dots = random_dots(9, 100).replace(**{field: 0})
    signs, bulk = fc.chain_invariants(dots.replace(**{field: 1e-9})), fc.bulk_gaps(dots, 1e-4)
    for kind in kinds:
        assert not getattr(fc.chain_invariants(dots), kind).any()
        assert getattr(bulk, kind)[getattr(signs, kind)].max() < 1e-4


def test_a_chain_without_pairing_is_gapless():
    assert_close(fc.bulk_gaps(fc.DoubleDot(pairing=0, mu1=0.3, mu2=0.3, omega=8)).zero, 0, 1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_degenerate_end_modes_split_into_left_and_right(kind):
    modes = fc.end_modes(fc.Chain(BOTH_PHASE, 60), kind)
    assert modes.gap < 1e-7
    for mode, half in ((modes.left, slice(30)), (modes.right, slice(30, None))):
        assert_close((mode[:, half] ** 2).sum(axis=(1, 2)), 1, 1e-6)
        assert_close(mode[-1], mode[0] if kind == "zero" else -mode[0], 1e-6)


def test_end_modes_move_as_the_plain_propagator_says():
    dots = PI_PHASE.replace(theta=0.4)
    weights = (fc.end_modes(fc.Chain(dots, 12), "pi", samples=6).left ** 2).sum(axis=-1)
    history = plain.propagators(plain.nambu(dots, 12), dots.period, 6)
    multipliers, states = np.linalg.eig(history[-1])
    pair = np.linalg.qr(states[:, multipliers.real.argsort()[:2]])[0]
    left = pair @ np.linalg.eigh(pair.conj().T @ (np.tile(np.arange(12), 2)[:, None] * pair))[1][:, 0]
    assert_close(weights, (abs(history @ left) ** 2).reshape(7, 2, 12).sum(axis=1), 1e-4)


def test_only_the_end_states_weigh_on_the_ends():
    weights = fc.chain_spectrum(fc.Chain(SWEET_SPOT.replace(mu1=0.2, mu2=0.2), 40)).end_weights
    assert np.flatnonzero(weights > 0.9).tolist() == [39, 40]
    assert weights.sum() == pytest.approx(20)
