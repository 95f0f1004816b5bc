import numpy as np
import pytest

import floquet_core as fc

from .devices import BIAS, DEVICE, PLANS, assert_recovered, dataset, level, on_grid, roles_of, scan

UNDRIVEN = ("stability", "spectrum")


def assert_refused(result, words):
    assert not result.described
    assert words in " ".join(result.warnings)
    assert set(result.undetermined) == set(result.values)
    assert np.isinf([*result.errors.values(), result.imbalance_error]).all()
    assert "±" not in str(result)


def test_a_zero_bias_map_cannot_tell_energies_from_lever_arms():
    result = fc.fit(scan("stability"))
    for name in ("hopping", "pairing", "lever1", "lever2"):
        assert name in result.undetermined
        assert result.errors[name] == np.inf
        assert "Sweep the bias" in result.remedies[name]
    assert_recovered(result, names=("offset1", "offset2"))
    assert result.imbalance == pytest.approx(-8 / 36, abs=0.005)
    assert "Sweep the bias" in str(result)


def test_one_known_lever_arm_sets_the_scale_of_that_map():
    result = fc.fit(scan("stability"), fixed={"lever1": DEVICE["lever1"]})
    assert_recovered(result, names=("hopping", "pairing", "lever2"))


def test_a_gate_that_was_never_swept_is_named():
    result = fc.fit(scan("spectrum"))
    assert set(result.undetermined) == {"lever2", "offset2"}
    assert "Sweep gate 2" in result.remedies["lever2"]
    assert_recovered(result, names=("hopping", "pairing", "lever1", "offset1"))


def test_noise_gives_no_numbers():
    plan = PLANS["spectrum"]
    data = dataset(plan, {"G": np.random.default_rng(0).normal(0, 0.01, (31, len(BIAS)))}, "e^2/h")
    assert_refused(fc.fit(fc.Scan(data, **roles_of(plan), G11="G")), "noise")
    assert_refused(fc.fit(fc.Scan(data, **roles_of(plan), lines="G")), "noise")


@pytest.mark.parametrize("names", [UNDRIVEN, ("spectrum",)])
def test_a_single_dot_gives_no_numbers(names):
    scans = []
    for name in names:
        settings = on_grid(PLANS[name])[1]
        detuning = level(DEVICE, settings, 1) + settings.get("bias", 0) + 0 * settings["gate2"]
        peak = 0.4 / np.cosh(detuning / 6) ** 2 + np.random.default_rng(0).normal(0, 0.008, detuning.shape)
        scans.append(fc.Scan(dataset(PLANS[name], {"G": peak}, "e^2/h"), **roles_of(PLANS[name]), G11="G"))
    assert_refused(fc.fit(scans), "single dot")


def test_a_dot_whose_resonance_lies_beside_the_scans_is_named():
    result = fc.fit([scan(name, ("G11",), device=DEVICE | {"offset2": 641.0}, noise=0.0003) for name in UNDRIVEN])
    assert result.described
    assert "No scan reaches the resonance of dot 2" in " ".join(result.warnings)
    assert "dot 1" not in " ".join(result.warnings)


def test_swapped_signals_are_named():
    data = scan("spectrum").data
    assert_refused(fc.fit(fc.Scan(data, **roles_of(PLANS["spectrum"]), G11="G21", G21="G11")), "G11 and G21 swapped")


def test_swapped_settings_give_no_numbers():
    assert_refused(fc.fit(fc.Scan(scan("spectrum").data, gate1="bias", bias="gate1", G11="G11")), "swapped columns")


def test_a_conductance_in_the_wrong_unit_is_pointed_out():
    right = scan("spectrum")
    wrong = fc.Scan(right.data, **right.roles, units=dict.fromkeys(right.signals, "2e^2/h"))
    assert "larger than its lines' shapes imply" in " ".join(fc.fit(wrong).warnings)


def test_an_interaction_that_was_left_out_is_suggested():
    device = DEVICE | {"interaction": 12.0, "gamma1": 0.4, "gamma2": 0.6}
    result = fc.fit(scan("spectrum", device=device, noise=0.001))
    assert "try fitting an interaction" in " ".join(result.warnings)
    assert "interaction" not in result.values
