import numpy as np
import pytest
import xarray as xr

import floquet_core as fc
from floquet_core.lab.fitting.examples import EXAMPLE_DEVICE, example_scans

from .devices import DEVICE, PLANS, assert_recovered, conductances, roles_of, scan

UNDRIVEN = ("stability", "spectrum")


@pytest.fixture(scope="module")
def scans():
    return [scan(name) for name in (*UNDRIVEN, "power", "phase")]


@pytest.fixture(scope="module")
def result(scans):
    return fc.fit(scans)


def test_four_scans_give_the_whole_device_without_a_guess(result):
    assert result.values.keys() == DEVICE.keys()
    assert_recovered(result)
    assert (result.warnings, result.method) == ((), "scattering")
    assert result.reduced_chi2 == pytest.approx(1, abs=0.1)
    assert result.explained > 0.99
    assert result.imbalance == pytest.approx((14 - 22) / (14 + 22), abs=4 * result.imbalance_error)
    assert 0 < result.imbalance_error < 0.002


def test_the_models_are_the_clean_signals_on_each_scans_grid(scans, result):
    for measured, model in zip(scans, result.models, strict=True):
        clean = conductances(PLANS[measured.name], noise=0)[["G11", "G21", "G22"]]
        xr.testing.assert_allclose(model, clean + 0.003, atol=0.005)


def test_the_errors_are_the_scatter_of_repeated_measurements():
    pulls = []
    for seed in range(4):
        result = fc.fit([scan(name, seed=2 * seed + index) for index, name in enumerate(UNDRIVEN)])
        pulls += [(result.values[name] - DEVICE[name]) / error for name, error in result.errors.items()]
    assert 0.7 < np.sqrt(np.mean(np.square(pulls))) < 1.4


def test_the_example_scans_give_the_example_device():
    assert_recovered(fc.fit(example_scans()), EXAMPLE_DEVICE)


def test_fixed_values_stay_and_a_wrong_start_does_no_harm(scans):
    result = fc.fit(scans[:2], fixed={"temperature": 2.585}, start={"pairing": 60, "hopping": 3})
    assert_recovered(result)
    assert (result.values["temperature"], result.errors["temperature"]) == (2.585, 0)
    assert "2.585 µeV (fixed)" in str(result)


def test_arbitrary_units_get_a_gain_of_either_sign():
    scans = []
    for name in UNDRIVEN:
        data = conductances(PLANS[name])
        data = data.assign(G11=5 - 3e4 * data.G11, G22=1e-9 * data.G22)
        scans.append(fc.Scan(data, **roles_of(PLANS[name]), G11="G11", G22="G22", units={"G11": "a.u.", "G22": "a.u."}))
    result = fc.fit(scans)
    assert_recovered(result, names=("hopping", "pairing", "lever1", "lever2", "offset1", "offset2", "bias_offset"))
    assert abs(result.models[1].G11 - scans[1].data.G11).median() < 3e4 * 0.008


def test_a_shuffled_list_of_points_gives_the_same_device(scans):
    points = scans[1].data.stack(point=("gate1", "bias")).reset_index("point")
    points = points.isel(point=np.random.default_rng(0).permutation(points.sizes["point"]))
    result = fc.fit([scans[0], fc.Scan(points, **scans[1].roles)])
    assert_recovered(result)
    assert result.models[1].G11.dims == ("point",)


def test_an_interaction_is_found_once_it_is_named():
    device = DEVICE | {"interaction": 12.0, "gamma1": 0.4, "gamma2": 0.6}
    result = fc.fit([scan(name, device=device, noise=0.001) for name in UNDRIVEN], start={"interaction": 0})
    assert_recovered(result, device)
    assert result.method == "rates"
    assert "interaction" in result.values


def test_progress_rises_to_one_and_does_not_change_the_result(scans):
    reports = []
    assert fc.fit(scans[:2], progress=lambda *report: reports.append(report)) == fc.fit(scans[:2])
    shares = [share for share, _ in reports]
    assert shares == sorted(shares)
    assert (shares[0] < 0.05, shares[-1], len(set(shares)) > 20) == (True, 1, True)


@pytest.mark.parametrize("error", [KeyboardInterrupt, fc.ParameterError])
def test_an_exception_from_progress_stops_the_fit_at_once(scans, error):
    shares = []

    def stop(share, stage):
        shares.append(share)
        if len(shares) == 10:
            raise error("stop")

    with pytest.raises(error, match="stop"):
        fc.fit(scans, progress=stop)
    assert len(shares) == 10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"scans": []}, "scans must be a Scan"),
        ({"scans": "stability.csv"}, "scans must be a Scan"),
        ({"fixed": {"delta": 20}}, "a key of fixed.*pairing"),
        ({"fixed": [20]}, "fixed must be a dict"),
        ({"start": {"pairing": -1}}, "pairing in start"),
        ({"start": {"offset1": np.nan}}, "offset1 in start"),
        ({"fixed": {"lever1": 0}}, "lever1 in fixed must be greater than 0"),
        ({"fixed": {"interaction": 5, "temperature": 0}}, "temperature in fixed.*with an interaction"),
        ({"progress": True}, "progress must be a function"),
    ],
)
def test_bad_arguments_are_named(scans, arguments, message):
    with pytest.raises(fc.ParameterError, match=message):
        fc.fit(**{"scans": scans} | arguments)
