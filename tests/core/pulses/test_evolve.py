import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import floquet_core as fc
from floquet_core.kernels.threads import watched_by
from floquet_core.pulses import stepping
from floquet_core.pulses.pulse import PULSED
from tests.core.cases import RANGES, SWEET_SPOT, ZERO_MODE, assert_close, interacting_dots
from tests.core.pulses import plain_pulses

CASES = json.loads(Path(__file__).with_name("evolve.json").read_text())
TURN_ON = fc.Pulse(times=[0, 5], amplitude=[0, 1.5])
PROBE = {"energy": (-3, 3), "coupling1": (-0.5, 0.5), "coupling2": (-0.5, 0.5)}


@pytest.mark.parametrize("case", CASES)
def test_reference(case):
    found = fc.evolve(fc.DoubleDot(**case["dots"]), fc.Pulse(**case["pulse"]), case["times"], **case["options"])
    assert_close(found.charges, case["charges"], 1e-7)
    assert_close(found.populations, case["populations"], 1e-7)
    if "probe" in case:
        assert_close(found.probe, case["probe"], 1e-7)
    else:
        assert found.probe is None


@pytest.mark.parametrize("start", ["even", "odd"])
@pytest.mark.parametrize(("seed", "probe"), [(0, None), (1, False), (2, True)])
def test_every_field_at_once_against_the_whole_fock_space(seed, probe, start):
    generator, knots, times = np.random.default_rng(seed), [0, 1.5, 1.52, 4], [1.51, 5]  # with a sudden edge
    spans = RANGES | {"interaction": (-2, 4)} | ({} if probe is None else PROBE)
    pulsed = {name: generator.uniform(*span, len(knots)) for name, span in spans.items()}
    found = fc.evolve(fc.DoubleDot(), fc.Pulse(knots, **pulsed), times, start, bool(probe))
    charges, populations = plain_pulses.evolve(fc.DoubleDot(), knots, pulsed, times, start, bool(probe))
    assert_close(found.charges, charges[:, 1:], 1e-8)
    assert_close(found.populations, populations, 1e-8)
    assert_close(0 if probe is None else found.probe, charges[:, 0], 1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_the_two_solvers_agree_through_a_long_pulse(seed):
    dots = interacting_dots(seed)
    fields = {"amplitude": [0, dots.amplitude], "omega": [dots.omega, 1.2 * dots.omega]}
    times, start = np.linspace(0, 1000, 7), ("even", "odd")[seed % 2]
    alone = fc.evolve(dots, fc.Pulse([0, 700], **fields), times, start)
    beside = fc.evolve(dots, fc.Pulse([0, 700], **fields, energy=0.3, coupling1=0), times, start)
    assert_close(alone.charges, beside.charges, 1e-6)
    assert_close(beside.probe, 0, 0)


def test_a_floquet_state_stays_and_its_charge_has_the_known_mean():
    dots = interacting_dots(3)
    found = fc.evolve(dots, fc.Pulse([0]), dots.period * (5000 + np.arange(64) / 64), "odd")
    assert_close(found.populations[:, 1, 0], 1, 1e-10)
    assert_close(found.charges.mean(axis=0), fc.floquet_states(dots).charges[1, 0], 1e-7)


def test_the_adiabatic_error_falls_as_the_square_of_the_length():
    """Each corner of a linear ramp leaves the amplitude (dθ/dt)/(2 × splitting), where tan θ = 2Δ/bias."""
    static = fc.DoubleDot(amplitude=0)
    corners = np.array([2 * 2 / (bias**2 + 4) ** 1.5 / 2 for bias in (0, 2)])
    for length in (300, 3000):
        lengths = length + np.linspace(0, 3, 40)
        errors = [fc.evolve(static, fc.Pulse([0, t], mu1=[0, 2]), [t]).populations[0, 0, 1] * t**2 for t in lengths]
        assert max(errors) == pytest.approx(corners.sum() ** 2, rel=0.01)
        assert min(errors) == pytest.approx(np.diff(corners)[0] ** 2, rel=0.02)


@pytest.mark.parametrize("rate", [0.02, 0.1, 0.5])
def test_landau_zener_between_the_dots(rate):
    dots, length = fc.DoubleDot(amplitude=0, hopping=0.1), 80 / rate
    found = fc.evolve(dots, fc.Pulse([0, length], mu1=[-40, 40]), [length], "odd")
    assert found.populations[0, 1, 1] == pytest.approx(np.exp(-2 * np.pi * 0.1**2 / rate), abs=1e-5)


@pytest.mark.parametrize("length", [3000, 20000])
def test_landau_zener_of_the_probe_flips_the_parity(length):
    levels = np.sort(abs(fc.probe(ZERO_MODE, [0.0], 0.02).quasienergies[0, 0]))
    gap = levels[-1] - levels[0]
    found = fc.evolve(ZERO_MODE, fc.Pulse([0, length], energy=[-0.8, 0.8], coupling1=0.02), [length])
    missed = np.exp(-np.pi * gap**2 / (2 * 1.6 / length))
    assert found.populations[0, 0].sum() == pytest.approx(missed, abs=0.015)
    assert found.probe[0] == pytest.approx(found.populations[0, 1].sum(), abs=1e-12)


def test_followed_states_do_not_swap_where_mean_energies_cross():
    """The mean energy changes sign at A0 = 0.63 Ω, so the lower state becomes the higher one without a transition."""
    found = fc.evolve(fc.DoubleDot(omega=12), fc.Pulse([0, 300], amplitude=[0, 20]), np.linspace(0, 300, 101))
    assert_close(found.populations[[0, -1], 0], [[1, 0], [0, 1]], 1e-4)
    assert_close(found.followed().populations[:, 0, 0], 1, 1e-4)


def test_followed_states_keep_a_real_transition():
    pulse = fc.Pulse([0, 20], mu1=[-5, 5])
    found = fc.evolve(fc.DoubleDot(amplitude=0, hopping=0.1), pulse, np.linspace(0, 20, 401), "odd")
    assert found.populations[-1, 1, 1] > 0.8
    assert_close(found.followed().populations, found.populations, 0)


@pytest.mark.parametrize("unit", [1e-24, 1e10])
def test_any_energy_unit(unit):
    def run(unit):
        dots = fc.DoubleDot(hopping=0.8 * unit, pairing=unit, omega=3 * unit)
        pulse = fc.Pulse([0, 9 / unit], amplitude=[0, unit], energy=[-unit, unit], coupling1=0.2 * unit)
        return fc.evolve(dots, pulse, [10 / unit]).populations

    assert_close(run(unit), run(1), 1e-10)


@pytest.mark.parametrize("probe", [{}, {"energy": 0.1}])
def test_without_a_drive_omega_does_not_matter(probe):
    pulse = fc.Pulse([0, 30], mu1=[0, 2], **probe)
    slow, fast = (fc.evolve(SWEET_SPOT.replace(omega=omega), pulse, [40]) for omega in (1e-6, 1e30))
    assert_close(slow.populations, fast.populations, 1e-12)


def test_times_may_be_none_one_or_repeated():
    assert fc.evolve(ZERO_MODE, TURN_ON, []).followed().populations.shape == (0, 2, 2)
    assert_close(fc.evolve(ZERO_MODE, TURN_ON, 0).followed().populations, [[[1, 0], [0, 0]]], 1e-14)
    assert_close(*fc.evolve(ZERO_MODE, TURN_ON, [2, 2]).charges, 0)


def test_a_degenerate_sector_matters_only_where_it_is_occupied():
    dots = fc.DoubleDot(amplitude=1e-9, omega=2)  # the even states are one photon apart
    assert_close(fc.evolve(dots, fc.Pulse([0]), [1], "odd").populations, [[[0, 0], [1, 0]]], 1e-12)
    with pytest.raises(fc.ParameterError, match="even sector is degenerate"):
        fc.evolve(dots, fc.Pulse([0]), [1])
    found = fc.evolve(dots, fc.Pulse([0, 1], omega=[3, 2]), [0.5, 1])
    assert np.isnan(found.followed().populations[:, 0, 0]).tolist() == [False, True]
    assert np.isfinite(found.charges).all()


@pytest.mark.parametrize("amplitude", [0, 1.5])
def test_a_sector_without_coupling_or_bias_has_no_state_to_start_in(amplitude):
    dots = fc.DoubleDot(amplitude=amplitude, theta=1)
    with pytest.raises(fc.ParameterError, match="odd sector is degenerate"):
        fc.evolve(dots, fc.Pulse([0, 5], hopping=[0, 1]), [1], "odd")
    found = fc.evolve(dots, fc.Pulse([0, 5], hopping=[1, 0]), [4, 5], "odd")
    assert np.isnan(found.populations[:, 1, 0]).tolist() == [False, True]


def test_a_pulse_is_a_value_and_its_phase_is_the_integral_of_omega():
    pulse = fc.Pulse([0, 2, 3], omega=[1, 3, 2], mu1=0.5)
    assert_close(pulse.at(ZERO_MODE, [5, 1, 2.5])["phase"], [10.5, 1.5, 5.375], 1e-14)
    assert pulse == pickle.loads(pickle.dumps(pulse)) == eval(f"fc.{pulse!r}") != TURN_ON
    assert len({pulse, fc.Pulse([0, 2, 3], mu1=[0.5] * 3, omega=[1, 3, 2])}) == 1
    rows = [getattr(stepping, name.removeprefix("amplitude_").upper()) for name in (*PULSED, "phase")]
    assert rows == list(range(len(rows)))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"times": [0, 2, 1]}, "ascend"),
        ({"times": [0, 1, 1]}, "ascend"),
        ({"times": [1, 2]}, "start at 0"),
        ({"times": []}, "start at 0"),
        ({"times": [[0, 1]]}, "one-dimensional"),
        ({"times": [0, np.inf]}, "finite"),
        ({"times": [0, 1], "mu1": [1]}, "mu1 must have one value for each of the 2 times"),
        ({"times": [0, 1], "mu1": [0, np.nan]}, "mu1 must be finite"),
        ({"times": [0, 1], "mu1": [0, 1j]}, "real"),
        ({"times": [0, 1], "power": [0, 1]}, "power"),
        ({"times": [0, 1], "omega": [1, 0]}, "omega must be greater than 0"),
        ({"times": [0, 1], "coupling2": [0, 1]}, "energy"),
    ],
)
def test_bad_pulses(arguments, cause):
    with pytest.raises(fc.ParameterError, match=cause):
        fc.Pulse(**arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"times": [2, 1]}, "ascend"),
        ({"times": [-1]}, "at least 0"),
        ({"times": [1e9]}, "periods"),
        ({"times": [1e308]}, "periods"),
        ({"pulse": fc.Pulse([0, 1], mu1=[0, 1e12])}, "periods"),
        ({"pulse": fc.Pulse([0, 1], theta=[0, 1e12])}, "periods"),
        ({"pulse": fc.Pulse([0, 1], omega=[1, 1e-9])}, "amplitude reaches 1.5e.09 times omega"),
        ({"pulse": {"times": [0]}}, "must be a Pulse"),
        ({"dots": fc.DoubleDot(mu1=[0, 1])}, "one point"),
        ({"dots": fc.Chain(ZERO_MODE, 3)}, "DoubleDot"),
        ({"start": 0}, "start"),
        ({"occupied": True}, "probe"),
        ({"occupied": "no"}, "True or False"),
    ],
)
def test_bad_calls(arguments, cause):
    with pytest.raises(fc.ParameterError, match=cause):
        fc.evolve(**{"dots": ZERO_MODE, "pulse": TURN_ON, "times": [1]} | arguments)


def test_a_long_pulse_reports_progress_and_can_be_stopped():
    class Impatient:
        def expect(self, seconds):
            self.seconds = seconds

        def advance(self, fraction):
            if self.seconds > 0.1:
                raise InterruptedError(fraction)

    with watched_by(Impatient()), pytest.raises(InterruptedError) as stop:
        fc.evolve(ZERO_MODE, TURN_ON, [1e6])
    assert 0 < stop.value.args[0] < 0.1
