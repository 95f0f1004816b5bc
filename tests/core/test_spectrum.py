from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.special import j0

import floquet_core as fc
from floquet_core.kernels import magnus
from floquet_core.model import fold, points

from . import plain
from .cases import assert_close, random_dots, reference

MANY = random_dots(1, 2000)


@reference("gaps")
def test_reference_gaps(dots, case):
    assert_close(fc.gaps(dots), (case["zero"], case["pi"]), 1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_plain_integration_agrees(seed):
    dots = random_dots(seed)
    assert_close(fc.quasienergies(dots) * dots.period, plain.phases(dots), 1e-8)


@pytest.mark.parametrize(
    "fields",
    [
        pytest.param({"amplitude": 0, "omega": 10}, id="undriven, not shifted by half a zone"),
        pytest.param({"amplitude": 0, "omega": 3.6}, id="on the zone edge"),
        pytest.param({"amplitude": 0, "hopping": 1, "omega": 2}, id="fourfold degenerate"),
        pytest.param({"mu1": 0.3, "mu2": -0.1, "theta": 1.0}, id="phase difference"),
        pytest.param({"amplitude": 20, "omega": 0.5}, id="80 sidebands"),
        pytest.param({"amplitude": 0.75, "omega": 0.05}, id="slow drive"),
        pytest.param({"mu1": 200, "mu2": 200}, id="far detuned"),
        pytest.param({"omega": 1e4}, id="fast drive"),
    ],
)
def test_cases_that_trip_other_codes(fields):
    dots = fc.DoubleDot(**fields)
    assert_close(fc.gaps(dots), plain.gaps(dots), 1e-8)
    assert_close(np.sort(abs(fc.quasienergies(dots))) * dots.period, np.sort(abs(plain.phases(dots))), 1e-8)


def test_a_fast_drive_keeps_the_digits_of_the_energies():
    pairing = j0(3e-4)
    assert_close(fc.quasienergies(fc.DoubleDot(omega=1e4))[2:], [pairing - 0.8, pairing + 0.8], 1e-8)


def test_quasienergies_ascend_in_pairs_within_the_zone():
    energies = fc.quasienergies(MANY)
    assert energies.shape == (2000, 4)
    assert (np.diff(energies) >= 0).all()
    assert (abs(energies) <= MANY.omega[:, None] / 2 + 1e-14).all()
    assert_close(energies, -energies[:, ::-1], 0)
    assert_close(fc.gaps(MANY), [energies[:, 2] * MANY.period, np.pi - energies[:, 3] * MANY.period], 1e-12)
    assert_close(np.abs(fc.signed_gaps(MANY)), fc.gaps(MANY), 0)


@pytest.mark.parametrize("factor", [1e-9, 41.357, 1e12])
def test_scaling_all_energies_changes_no_gap(factor):
    names = ("mu1", "mu2", "hopping", "pairing", "amplitude", "omega")
    assert_close(fc.gaps(MANY.replace(**{name: factor * getattr(MANY, name) for name in names})), fc.gaps(MANY), 1e-8)


def test_exchanging_the_dots_changes_no_gap():
    dots = MANY.replace(amplitude_ratio=MANY.amplitude_ratio + 0.1)
    drive = {"amplitude": dots.amplitude * dots.amplitude_ratio, "amplitude_ratio": 1 / dots.amplitude_ratio}
    assert_close(fc.gaps(dots.replace(mu1=dots.mu2, mu2=dots.mu1, theta=-dots.theta, **drive)), fc.gaps(dots), 1e-8)


def test_reversing_the_phase_changes_no_gap():
    assert_close(fc.gaps(MANY.replace(theta=-MANY.theta)), fc.gaps(MANY), 1e-12)


@pytest.mark.parametrize("dots", [MANY, random_dots(2, 20).replace(omega=4e-4)], ids=["usual", "at the limit"])
def test_undriven_closed_form(dots):
    even, odd = np.hypot((dots.mu1 + dots.mu2) / 2, dots.pairing), np.hypot((dots.mu1 - dots.mu2) / 2, dots.hopping)
    low, high = np.sort(abs(fold(np.array([even - odd, even + odd]), dots.omega)), axis=0) * dots.period
    assert_close(fc.gaps(dots.replace(amplitude=0)), [low, np.pi - high], 1e-8)


def test_a_grid_equals_its_points_one_by_one():
    grid = fc.DoubleDot(omega=np.linspace(0.3, 6, 9), hopping=np.linspace(0, 2, 5)[:, None], theta=1)
    assert_close(np.reshape(fc.gaps(grid), (2, -1)).T, [fc.gaps(point) for point in points(grid)], 1e-14)


def test_no_points_give_no_results():
    assert fc.quasienergies(fc.DoubleDot(omega=[])).shape == (0, 4)


def test_many_threads_get_the_numbers_of_one():
    def everything(seed):
        point = random_dots(seed)
        results = fc.gaps(random_dots(seed, 50_000)), fc.probe(point, np.linspace(-3, 3, 50)).charges
        results += fc.conductance(point, [0, 0.5]), fc.quasienergies(fc.Chain(random_dots(seed, 40), 7))
        return np.concatenate([np.ravel(result) for result in results])

    with ThreadPoolExecutor(12) as pool:
        together = list(pool.map(everything, range(24)))
    assert_close(together, [everything(seed) for seed in range(24)], 0)


@pytest.mark.parametrize("shape", [(300_000,), (3, 100_000), (700, 400), (40, 200, 40)])
def test_many_points_in_blocks_equal_the_same_points_alone(shape):
    generator = np.random.default_rng(0)
    fields = {"omega": generator.uniform(1, 6, shape[-1]), "mu1": generator.uniform(-3, 3, (*shape[:-1], 1))}
    chosen = tuple(generator.integers(0, shape, (500, len(shape))).T)
    alone = fc.DoubleDot(**{name: np.broadcast_to(values, shape)[chosen] for name, values in fields.items()})
    for function in (fc.gaps, fc.signed_gaps):
        np.testing.assert_array_equal([gap[chosen] for gap in function(fc.DoubleDot(**fields))], function(alone))


@pytest.mark.parametrize(("size", "count"), [(0.5, 100_000), (3, 100_000), (30, 20_000), (10_000, 100)])
def test_the_step_count_keeps_each_phase_within_its_bound(size, count):
    generator = np.random.default_rng(0)
    terms = size * generator.random((3, count)) ** generator.choice([1, 2, 4], (3, count)) * [[1], [2], [2]]
    usual, finer = np.empty((2, count))
    magnus.floquet_phases(*terms, 1.0, usual)
    magnus.floquet_phases(*terms, 3.0, finer)
    assert_close(usual, finer, 4e-9)
