from functools import partial

import numpy as np
import pytest

import floquet_core as fc
from floquet_core._support import line_positions

from .devices import DEVICE, PLANCK, PLANS, assert_recovered, conductances, dataset, level, on_grid, roles_of

MICROWAVES = {"frequency": np.linspace(2, 40, 70), "gate1": np.linspace(-1251.8, -1248.6, 240)}


def resonance(plan, sector, device=DEVICE):
    """A line where hf is the sector's splitting, and the sector's bias."""
    settings = on_grid(plan)[1]
    mu1, mu2 = level(device, settings, 1), level(device, settings, 2)
    bias, coupling = (mu1 - mu2, device["hopping"]) if sector == "odd" else (mu1 + mu2, device["pairing"])
    return 1 / (1 + ((PLANCK * settings["frequency"] - np.hypot(bias, 2 * coupling)) / 2.5) ** 2), bias


def sensor(plan, sector, seed=0):
    """A charge step, a line that undoes part of it as far as the power arrives, drift between rows and noise."""
    random, (line, bias) = np.random.default_rng(seed), resonance(plan, sector)
    power = random.uniform(0.3, 1.5, (len(line), 1))
    signal = np.tanh(bias / 30) * (1 - 0.3 * power * line) + 0.002 * bias + random.normal(0, 0.02, line.shape)
    return dataset(plan, {"sensor": signal + random.normal(0, 0.3, (len(signal), 1)).cumsum(axis=0)}, "")


@pytest.mark.parametrize(("sector", "coupling"), [("odd", "hopping"), ("even", "pairing")])
def test_a_microwave_line_is_found_beside_a_charge_step_and_drift(sector, coupling):
    result = fc.fit(fc.Scan(sensor(MICROWAVES, sector), **roles_of(MICROWAVES), lines="sensor", parity=sector))
    assert list(result.values) == [coupling, "lever1", "offset1"]
    assert_recovered(result)
    assert result.method == "lines"
    assert np.isnan([result.reduced_chi2, result.imbalance]).all()
    on_line = result.models[0].sensor.values > 0.5
    assert resonance(MICROWAVES, sector)[0][on_line].mean() > 0.8


def test_two_lines_without_a_parity_do_not_say_which_is_which():
    signal = sum(resonance(MICROWAVES, sector)[0] for sector in ("odd", "even"))
    data = dataset(MICROWAVES, {"rf": (signal + np.random.default_rng(0).normal(0, 0.05, signal.shape)) * 1j**0.7}, "")
    result = fc.fit(fc.Scan(data, **roles_of(MICROWAVES), lines="rf"))
    assert set(result.undetermined) == {"hopping", "pairing"}
    assert "parity" in result.remedies["hopping"]
    assert sorted(result.values[name] for name in result.undetermined) == pytest.approx([14, 22], rel=0.02)


def sharp_lines(name, shape):
    plan = PLANS[name] | {"bias": np.linspace(-90, 100, 241)}
    data = conductances(plan, DEVICE | {"gamma1": 1, "gamma2": 1, "temperature": 0.7}, noise=0)
    signal = shape((data.G11 + data.G22).values + np.random.default_rng(0).normal(0, 0.008, data.G11.shape))
    return fc.Scan(dataset(plan, {"signal": signal}, "A"), **roles_of(plan), lines="signal")


@pytest.mark.parametrize(
    "shape", [np.positive, np.negative, partial(np.cumsum, axis=1)], ids=["peaks", "dips", "steps"]
)
def test_lines_against_the_bias_give_the_undriven_device(shape):
    result = fc.fit([sharp_lines(name, shape) for name in ("spectrum", "other spectrum")])
    assert_recovered(result, names=("lever1", "lever2", "offset1", "offset2"))
    assert sorted(result.values[name] for name in ("hopping", "pairing")) == pytest.approx([14, 22], rel=0.02)
    assert "temperature" not in result.values


def test_warm_lines_have_errors_that_cover_their_pull_and_say_so():
    plans = PLANS["spectrum"], PLANS["other spectrum"]
    device = DEVICE | {"gamma1": 3, "gamma2": 3}
    result = fc.fit([fc.Scan(conductances(plan, device), **roles_of(plan), lines="G11") for plan in plans])
    for name in ("hopping", "pairing"):
        assert abs(result.values[name] - DEVICE[name]) < 2 * result.errors[name] < 0.1 * DEVICE[name]
    assert "pull on each other" in " ".join(result.warnings)


def test_sidebands_give_the_pickups_but_not_their_order():
    scans = [sharp_lines(name, np.positive) for name in ("spectrum", "other spectrum", "power", "phase")]
    result = fc.fit(scans)
    assert_recovered(result, names=("hopping", "pairing", "phase_offset"))
    assert sorted(result.values[name] for name in ("pickup1", "pickup2")) == pytest.approx([0.7, 1], rel=0.02)
    assert result.undetermined == ("pickup1", "pickup2")  # each sector sees only |A1 ± A2 exp(iθ)|
    assert "which dot" in result.remedies["pickup1"]


def test_lines_in_a_map_of_the_gates_alone_are_called_rough():
    plan = PLANS["stability"]
    result = fc.fit(fc.Scan(conductances(plan), **roles_of(plan), lines="G11"))
    assert "only rough values" in " ".join(result.warnings)
    assert all("Sweep the bias" in remedy for remedy in result.remedies.values())


def test_the_lines_for_an_overlay_lie_on_the_hyperbola():
    scan = fc.Scan(sensor(MICROWAVES, "odd"), **roles_of(MICROWAVES), lines="sensor", parity="odd")
    frequency, gate = np.vstack(line_positions(scan, DEVICE)).T
    assert np.ptp(frequency) > 25
    np.testing.assert_allclose(PLANCK * frequency, np.hypot(120 * (gate + 1250.3), 44), rtol=1e-3)
