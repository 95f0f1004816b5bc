import numpy as np
import pytest
import xarray as xr

from components.analysis.record import Entry, Source
from components.analysis.roles import guess, make_scan, scan_arguments
from components.state.entries import InputError

SOURCE = Source(kind="example", token="a" * 32)


def run(slow, fast, *signals):
    """Each column is "name|unit|long name"."""

    def column(text, dims, values):
        name, *rest = text.split("|")
        return name, (dims or name, values, dict(zip(("units", "long_name"), rest, strict=False)))

    axes = dict(column(text, None, np.arange(1.0, 4)) for text in (slow, fast))
    return xr.Dataset(dict(column(text, list(axes), np.eye(3)) for text in signals), axes)


@pytest.mark.parametrize(
    ("columns", "roles"),
    [
        (("V_RD|mV", "V_LD|mV", "G_RL|e^2/h", "G_RR|uS"), ("gate2", "gate1", "G21", "G22")),
        (("P1|V", "Vsd|mV", "dIdV|S"), ("gate1", "bias", "G11")),
        (("dac3|V|Right plunger", "dac7|µV", "lockin|G0"), ("gate2", "bias", "G11")),
        (("a|mV|gate step", "b|mV|gate sweep", "sensor|a.u."), ("gate1", "gate2", "lines")),
        (("mw_power|dBm", "bias_uV", "current|nA"), ("drive", "bias", "lines")),
        (("rf_phase|rad", "source|GHz", "phase|deg"), ("phase", "frequency", "lines")),
        (("repeat", "time|s", "current|nA"), (None, None, None)),
        (("B|T", "V_bias|V", "G_LL|e²/h"), (None, "bias", "G11")),
    ],
)
def test_roles_are_guessed_from_names_and_units(columns, roles):
    expected = {role: column.split("|")[0] for role, column in zip(roles, columns, strict=True) if role}
    assert guess(run(*columns))["roles"] == expected


def test_a_constant_column_is_a_setting_only_if_it_has_a_unit():
    data = run("V_LD|mV", "V_bias|uV", "G_LL|S").assign_coords(cooldown_2=7.0, V_RD=((), 3.0, {"units": "mV"}))
    assert guess(data)["roles"]["gate2"] == "V_RD"


def test_a_unit_is_taken_from_a_name_and_never_invented():
    assert guess(run("gate", "bias_uV", "G"))["units"] == {"bias_uV": "uV"}


@pytest.mark.parametrize(
    ("role", "text", "value"),
    [("gate2", "−0,21 V", -210), ("frequency", "500 MHz", 0.5), ("drive", "10 dBm", 1000), ("bias", "3", 3)],
)
def test_a_held_setting_may_be_typed_with_its_unit(role, text, value):
    assert scan_arguments(Entry(source=SOURCE, roles={"G11": "G"}, held={role: text}))[role] == pytest.approx(value)


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        ({"gate1": "x", "bias": "y"}, "which column is the signal"),
        ({"gate1": "x", "bias": "y", "G11": "G"}, "unit of “G”"),
        ({"frequency": "x", "bias": "y", "lines": "G"}, "“mV” does not fit"),
        ({"bias": "y", "lines": "G"}, "give it one, or take one slice"),
        ({"phase": "x", "spin": "y", "lines": "G"}, "not a role"),
    ],
)
def test_what_is_missing_is_named(roles, message):
    with pytest.raises(InputError, match=message):
        make_scan(run("x|mV", "y|mV", "G"), Entry(source=SOURCE, roles=roles))
