"""Every factor of 2π."""

import math

import pytest

from components.page.controls import control_values
from components.plots.readouts import readouts
from components.state.units import MICRO_EV_PER_GHZ, MICRO_EV_PER_KELVIN

from ..states import after, state_of

LAB = state_of("units=lab&lever2=0.4&gates=volts").units


def test_constants():
    assert round(10 * MICRO_EV_PER_GHZ, 3) == 41.357
    assert round(MICRO_EV_PER_KELVIN, 3) == 86.173


def test_the_first_zero_mode_is_at_18_035_ghz():
    tuned = after("units=lab&omega=4", "tune", kind="zero")
    assert round(float(control_values(tuned)["omega"]["text"]), 3) == 18.035
    assert control_values(tuned)["omega"]["symbol"] == "f (GHz)"


def test_the_period_is_one_over_f():
    omega = 10 / LAB("frequency").scale
    assert 2 * math.pi / omega * LAB("time").scale == pytest.approx(100)  # ps


def test_a_rate_is_an_energy_over_hbar_over_energy():
    assert LAB("rate").scale == pytest.approx(20**2 / 0.6582119569, rel=1e-9)  # ħ in µeV ns


def test_each_gate_has_its_own_lever_arm():
    assert [LAB(gate).text(1.5) for gate in ("gate1", "gate2")] == ["0.3 mV", "0.075 mV"]


def test_switching_changes_no_physics():
    before = state_of("omega=3.7293&theta=0.1&mu1=0.3")
    lab = after("omega=3.7293&theta=0.1&mu1=0.3", "set", values={"units": "lab"})
    assert lab.dots == before.dots
    assert readouts(lab)["texts"]["readout-gap-zero"] == readouts(before)["texts"]["readout-gap-zero"]


def test_another_delta_keeps_the_temperature_in_mk():
    state = after("units=lab&temperature=0.1", "type", key="delta_uev", text="40")
    assert state.units("temperature").text(state["temperature"]) == "23.21 mK"
