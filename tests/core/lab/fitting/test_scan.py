import numpy as np
import pytest
import xarray as xr

import floquet_core as fc
from floquet_core.lab.fitting.units import from_lab, to_lab


@pytest.fixture
def data():
    signal = (("V", "f"), np.arange(12.0).reshape(3, 4), {"units": "e^2/h"})
    axes = {"V": ("V", [0.1, 0.2, 0.3], {"units": "V"}), "f": [1e9, 2e9, 3e9, 4e9]}
    return xr.Dataset({"G": signal, "empty": (signal[0], np.full((3, 4), np.nan), signal[2])}, axes)


@pytest.mark.parametrize(
    ("role", "value", "unit", "expected"),
    [
        ("gate1", 0.5, "V", 500),
        ("gate2", 500, "μV", 0.5),
        ("bias", 0.02, "mV", 20),
        ("bias", 3, "microvolts", 3),
        ("drive", 0.1, "Vpp", 50),
        ("drive", 10, "mV rms", 14.142136),
        ("drive", 10, "dBm", 1000),
        ("frequency", 1.4e10, "Hz", 14),
        ("frequency", 600, "MHz", 0.6),
        ("phase", np.pi, "rad", 180),
        ("phase", 30, "°", 30),
        ("G11", 0.5, "$2e^2/h$", 1),
        ("G21", 38.740459, "µS", 1),
    ],
)
def test_units_convert_both_ways(role, value, unit, expected):
    assert to_lab(role, value, unit) == pytest.approx(expected)
    assert from_lab(role, expected, unit) == pytest.approx(value)


def test_columns_and_held_numbers_come_in_lab_units(data):
    scan = fc.Scan(data, gate1="V", frequency="f", drive=-10, G11="G", units={"f": "Hz", "drive": "dBm"})
    corner = {role: values[-1, -1] for role, values in scan.settings.items()}
    assert corner == pytest.approx({"gate1": 300, "frequency": 4, "drive": 100})
    assert scan.swept == ("gate1", "frequency")


def test_only_the_parameters_of_one_sector_bear_on_its_line(data):
    scan = fc.Scan(data, gate2="V", frequency="f", lines="G", parity="even", units={"f": "Hz"})
    assert scan.parameters == ("pairing", "lever2", "offset2")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"units": None}, r"column 'f' has no unit.*units=\{'f': 'GHz'\}"),
        ({"units": {"f": "mV"}}, "'mV', which is no unit of frequency"),
        ({"units": {"f": "Hz", "G": "ms"}}, "'ms', which is no unit of G11"),
        ({"units": {"F": "Hz"}}, "units names 'F'"),
        ({"gate1": "V_LD"}, "gate1 must name a column, not 'V_LD': the data has"),
        ({"G11": None}, "needs a signal"),
        ({"G22": "G"}, "cannot be both G11 and G22"),
        ({"G11": "empty"}, "'empty' has no measured point"),
        ({"gate1": None}, "axis 'V' has no role"),
        ({"gate2": np.inf}, "gate2"),
        ({"parity": "odd"}, "parity is for lines"),
        ({"frequency": None, "bias": "f", "units": {"f": "uV"}, "drive": 5}, "needs its frequency"),
        ({"data": "stability.csv"}, "read_measurement"),
    ],
)
def test_a_wrong_description_is_refused_with_its_cause(data, changes, message):
    with pytest.raises(fc.ParameterError, match=message):
        fc.Scan(**{"data": data, "gate1": "V", "frequency": "f", "G11": "G", "units": {"f": "Hz"}} | changes)
