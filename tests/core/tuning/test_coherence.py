"""T2*, and the search for its best. The cases in noise.json come from a solver on the whole Fock space."""

import json
from pathlib import Path

import numpy as np
import pytest

import floquet_core as fc
from floquet_core.kernels.threads import watched_by

from ..cases import SWEET_SPOT, ZERO_MODE, interacting_dots

CASES = json.loads(Path(__file__).with_name("noise.json").read_text())
NOISE = {"mu1": 0.04, "mu2": 0.04, "hopping": 0.01, "pairing": 0.01, "amplitude": 0.005}


@pytest.mark.parametrize("case", CASES["dephasing"])
def test_reference_dephasing(case):
    found = fc.dephasing(fc.DoubleDot(**case["dots"]), case["kind"], **case["noise"])
    assert found == pytest.approx((case["spread"], case["time"]), rel=1e-3)


def test_the_static_sweet_spot_in_closed_form():
    # ε = Δ − λ + μ1 μ2 / 2Δ, so the couplings give a Gaussian decay and the levels (1 + c²t²)^(−1/2).
    assert fc.dephasing(SWEET_SPOT, "zero", hopping=0.01) == pytest.approx((0.01, np.sqrt(2) / 0.01), rel=1e-5)
    curvature = 0.04**2 / 2
    levels = fc.dephasing(SWEET_SPOT, "zero", mu1=0.04, mu2=0.04)
    assert levels == pytest.approx((curvature, np.sqrt(np.e**2 - 1) / curvature), rel=1e-5)


@pytest.mark.parametrize(
    ("dots", "kind", "noise"),
    [
        (ZERO_MODE, "zero", {"mu1": 0.02, "mu2": 0.03}),  # second order alone
        (ZERO_MODE, "zero", NOISE | {"theta": 0.05, "amplitude_ratio": 0.01}),
        (interacting_dots(3), "pi", {"mu1": 0.01, "interaction": 0.02, "theta": 0.01}),
        (interacting_dots(4), "zero", {"mu2": 0.01, "interaction": 0.01, "amplitude_ratio": 0.005}),
    ],
)
def test_dephasing_agrees_with_sampling_of_the_exact_splitting(dots, kind, noise):
    random = np.random.default_rng(0)
    drifted = dots.replace(**{key: random.normal(getattr(dots, key), size, 100_000) for key, size in noise.items()})
    if dots.interaction:  # far from a mode, so the gap keeps its sign
        splitting = getattr(fc.gaps(drifted), kind) / dots.period
    else:
        splitting = getattr(fc.signed_gaps(drifted), kind) / dots.period
    spread, time = fc.dephasing(dots, kind, **noise)
    assert splitting.std() == pytest.approx(spread, rel=0.02)
    assert abs(np.exp(1j * splitting * time).mean()) == pytest.approx(1 / np.e, abs=0.01)


def test_dephasing_broadcasts_and_scales_with_the_energy_unit():
    dots = fc.DoubleDot(omega=[[2.5], [3.7]], mu1=[0, 0.3, 1])
    times = fc.dephasing(dots, "pi", **NOISE).time
    assert times.shape == (2, 3)
    scaled = fc.DoubleDot(omega=3.7 * 25, mu1=0.3 * 25, hopping=20, pairing=25, amplitude=37.5)
    in_micro_ev = fc.dephasing(scaled, "pi", **{name: 25 * sigma for name, sigma in NOISE.items()})
    assert 25 * in_micro_ev.time == pytest.approx(times[1, 1], rel=1e-5)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_dephasing_in_a_unit_whose_squares_leave_the_floats(unit):
    dots = fc.DoubleDot(hopping=unit, pairing=unit, amplitude=0, omega=10 * unit)
    spread, time = fc.dephasing(dots, "zero", hopping=0.01 * unit)
    assert (spread / unit, time * unit) == pytest.approx((0.01, np.sqrt(2) / 0.01), rel=1e-5)


def test_a_vast_noise_is_refused():
    with pytest.raises(fc.ParameterError, match=r"noise of mu1 is 1e\+200"):
        fc.dephasing(ZERO_MODE, "zero", mu1=1e200)


def test_no_noise_never_dephases_and_a_degenerate_sector_has_no_expansion():
    assert fc.dephasing(ZERO_MODE, "zero") == fc.dephasing(ZERO_MODE, "zero", mu1=0) == (0, np.inf)
    assert np.isnan(fc.dephasing(fc.DoubleDot(hopping=0), "zero", mu1=0.1)).all()


def assert_are_operating_points(points, dots, kind, noise, spans, least=0.8):
    assert [point.time for point in points] == sorted((point.time for point in points), reverse=True)
    for point in points:
        assert getattr(fc.gaps(point.dots), kind) < 1e-6
        assert point.separation.tolist() == fc.separation(point.dots, kind).tolist()
        assert point.separation.min() >= least
        assert point.time == fc.dephasing(point.dots, kind, **noise).time
        assert all(low <= getattr(point.dots, name) <= high for name, (low, high) in spans.items())
        assert point.dots.replace(**{name: getattr(dots, name) for name in spans}) == dots


@pytest.mark.parametrize("case", CASES["operating_points"])
def test_reference_searches(case):
    dots = fc.DoubleDot(**case["dots"])
    points = fc.operating_points(dots, case["kind"], case["noise"], case["min_separation"], **case["spans"])
    assert points[0].time >= 0.95 * case["time"]
    assert_are_operating_points(points, dots, case["kind"], case["noise"], case["spans"])


@pytest.mark.parametrize("interaction", [0, 0.01, 0.4])
@pytest.mark.parametrize("kind", ["zero", "pi"])
def test_one_field_gives_every_root(kind, interaction):
    dots = fc.DoubleDot(mu1=0.2, theta=0.4, interaction=interaction)
    found = sorted(point.dots.omega for point in fc.operating_points(dots, kind, NOISE, 0, omega=(0.7, 5)))
    assert found == pytest.approx(getattr(fc.find_majoranas(dots, "omega", (0.7, 5)), kind).tolist(), abs=1e-6)


@pytest.mark.parametrize("interaction", [0, 0.3])
def test_two_fields_beat_every_cut_through_them_and_repeat(interaction):
    dots, spans = fc.DoubleDot(hopping=0.68, theta=1, interaction=interaction), {"omega": (1, 5), "amplitude": (0, 4)}
    points = fc.operating_points(dots, "zero", NOISE, **spans)
    assert_are_operating_points(points, dots, "zero", NOISE, spans)
    times = []
    for amplitude in np.linspace(0, 4, 21):
        cut = dots.replace(amplitude=amplitude)
        roots = cut.replace(omega=fc.find_majoranas(cut, "omega", (1, 5)).zero)
        times += list(fc.dephasing(roots, "zero", **NOISE).time[fc.separation(roots, "zero").min(axis=-1) >= 0.8])
    assert points[0].time >= max(times) * (1 - 1e-4)
    again = fc.operating_points(dots, "zero", NOISE, amplitude=(0, 4), omega=(1, 5))
    assert [point.dots for point in again] == [point.dots for point in points]


def test_a_whole_line_of_roots_is_one_branch_and_no_root_is_none():
    (point,) = fc.operating_points(fc.DoubleDot(hopping=1, theta=np.pi / 2), "zero", NOISE, omega=(5, 8))
    assert point.separation.min() >= 0.8
    assert fc.operating_points(fc.DoubleDot(), "pi", NOISE, omega=(1, 4)) == []  # the paper's π modes overlap
    assert fc.operating_points(fc.DoubleDot(), "zero", NOISE, omega=(20, 30), theta=(0, 1)) == []


def test_the_search_reports_rising_progress_and_can_be_stopped():
    class Watcher(list):
        stop_at = np.inf

        def expect(self, seconds):
            assert not self

        def advance(self, fraction):
            self.append(fraction)
            if fraction > self.stop_at:
                raise KeyboardInterrupt

    whole, stopped = Watcher(), Watcher()
    stopped.stop_at = 0.3
    with watched_by(whole):
        fc.operating_points(fc.DoubleDot(), "zero", NOISE, omega=(1, 4), amplitude=(0, 4))
    assert whole == sorted(whole)
    assert whole[-1] == 1
    with watched_by(stopped), pytest.raises(KeyboardInterrupt):
        fc.operating_points(fc.DoubleDot(), "zero", NOISE, omega=(1, 4), amplitude=(0, 4))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"noise": {"omega": 0.1}}, "a field with noise"),
        ({"noise": {"mu1": -1}}, "the noise of mu1"),
        ({"noise": {"mu1": np.nan}}, "the noise of mu1"),
        ({"noise": 0.04}, "noise must be a dict"),
        ({"kind": "both"}, "kind"),
        ({"dots": fc.DoubleDot(mu1=[0, 1])}, "one point"),
        ({"min_separation": 80}, "min_separation"),
        ({"omega": (4, 1)}, "omega"),
        ({"omega": (0, 1)}, "omega"),
        ({"omega": (1e-6, 1)}, "limit"),
        ({"phase": (0, 1)}, "a field with a span"),
        (dict.fromkeys(["mu1", "mu2", "theta", "hopping", "amplitude"], (0, 1)), "1 to 5"),
    ],
)
def test_bad_searches_name_their_cause(arguments, cause):
    with pytest.raises(fc.ParameterError, match=cause):
        fc.operating_points(**{"dots": fc.DoubleDot(), "kind": "zero", "noise": NOISE, "omega": (1, 4)} | arguments)
