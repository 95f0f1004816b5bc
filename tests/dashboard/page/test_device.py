import math

import pytest

from components.page.actions import perform
from components.page.controls import control_values
from components.server.replies import state_reply
from components.state.parameters import DEVICE, DEVICE_KEYS
from components.views import VIEWS

from ..states import after, state_of

OWN = "units=lab&delta_uev=25&hopping=0.68&gamma1=0.12&temperature=0.103&interaction=0.2&pickup1=3&noise_levels=0.1"
OWN += "&source_phase=fixed"
CALIBRATED = "units=lab&gates=instrument&lever1=0.2&offset1=-350&pickup1=4&pickup2=2&phase_offset=30"


def device(state):
    return {key: state[key] for key in DEVICE_KEYS}


def test_in_lab_units_reset_keeps_the_whole_device():
    outcome = perform(state_of(f"{OWN}&omega=9&mu1=1"), {"do": "reset"})
    assert (outcome.state, outcome.offer) == (state_of(OWN), None)


@pytest.mark.parametrize("action", [{"do": "preset", "name": "figS1a"}, {"do": "tour", "step": 2}])
def test_what_replaces_the_device_says_so_and_offers_the_way_back(action):
    outcome = perform(state_of(OWN), action)
    assert "replaces your device's λ = 17 µeV, U = 5 µeV." in outcome.offer.text
    assert device(perform(outcome.state, {"do": "set", "values": outcome.offer.values}).state) == device(state_of(OWN))


def test_a_first_visit_is_offered_nothing():
    assert perform(after("", "preset", name="sweet_spot"), {"do": "preset", "name": "fig3"}).offer is None


def test_another_delta_leaves_the_rest_of_the_form_as_it_reads():
    before, later = (control_values(state) for state in (state_of(OWN), after(OWN, "type", key="delta_uev", text="40")))
    assert [key for key in DEVICE if before[key]["text"] != later[key]["text"]] == ["delta_uev"]


@pytest.mark.parametrize(
    ("key", "text", "stored"),
    [
        ("mu1", "-350.1", 1),  # μ = −eα (V − offset) = 20 µeV
        ("mu1", "-0.3501 V", 1),
        ("amplitude", "10", 2),  # 10 mV × 4 µeV/mV
        ("amplitude_ratio", "2", 1),
        ("theta", "60", math.pi / 2),
    ],
)
def test_the_sliders_speak_in_the_instruments_settings(key, text, stored):
    state = after(CALIBRATED, "type", key=key, text=text)
    assert state[key] == pytest.approx(stored)
    assert control_values(state)[key]["text"] == text.replace("-0.3501 V", "-350.1")


@pytest.mark.parametrize("view", VIEWS)
def test_in_lab_units_no_control_calls_the_frequency_omega(view):
    controls = control_values(state_of(f"view={view}&units=lab"))
    labels = [f"{entry['symbol']} {entry['hint']}" for entry in controls.values() if isinstance(entry, dict)]
    assert not [label for label in labels if "Ω" in label.replace("50 Ω", "")]
    assert controls["temperature"]["symbol"] == "Tₑ (mK)"


@pytest.mark.parametrize(("text", "words"), [("0", "f must be from"), ("1e-5", "times hf")])
def test_in_lab_units_a_refusal_speaks_of_f(text, words):
    assert words in state_reply("units=lab", {"do": "type", "key": "omega", "text": text}, "")["error"]
