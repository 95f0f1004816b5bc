import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.state.entries import InputError, read_stored, read_typed, split_entry

from ..states import state_of

NATURAL, LAB = state_of().units, state_of("units=lab").units


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,5", 0.5),
        ("1e-2", 0.01),
        ("−0.3", -0.3),
        (" .5 ", 0.5),
        ("+2.", 2),
        ("1E3", 1000),
        ("１．５", 1.5),
        ("1/4", 0.25),
        ("pi/2", math.pi / 2),
        ("-3π/4", -0.75 * math.pi),
        ("2*pi", 2 * math.pi),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert read_typed(text, "angle", NATURAL) == pytest.approx(value, rel=1e-15)


def test_an_empty_box_is_called_so():
    with pytest.raises(InputError, match="missing"):
        read_stored(" ")


@pytest.mark.parametrize("text", ["abc", "nan", "inf", "1e999", "1/0", "1..2", "1,2,3", "1,000", "10²", "1 2"])
def test_what_is_no_number_is_named(text):
    with pytest.raises(InputError, match=f"“{text}”"):
        read_typed(text, "energy", NATURAL)


@pytest.mark.parametrize("units", [NATURAL, LAB], ids=["natural", "lab"])
@pytest.mark.parametrize(
    ("text", "quantity", "value"),
    [
        ("12 GHz", "frequency", 49.6280 / 20),
        ("500MHz", "frequency", 2.06783 / 20),
        ("1.2e10 Hz", "frequency", 49.6280 / 20),
        ("30ueV", "energy", 1.5),
        ("30 µeV", "energy", 1.5),
        ("30 μeV", "energy", 1.5),
        ("0,03 meV", "energy", 1.5),
        ("90°", "angle", math.pi / 2),
        ("0,5 %", "plain", 0.005),
        ("pi/2", "angle", math.pi / 2),
        ("0.3 mV", "gate1", 1.5),
        ("1 K", "temperature", 86.1733 / 20),
    ],
)
def test_a_unit_counts_in_either_system(text, quantity, value, units):
    assert read_typed(text, quantity, units) == pytest.approx(value, rel=2e-6)


def test_a_bare_number_is_in_the_unit_shown():
    assert read_typed("30", "energy", NATURAL) == 30
    assert read_typed("30", "energy", LAB) == 1.5


@pytest.mark.parametrize(
    ("text", "quantity"), [("12 GHz", "angle"), ("90°", "energy"), ("3 mV", "frequency"), ("1 MeV", "energy")]
)
def test_a_unit_that_does_not_fit(text, quantity):
    with pytest.raises(InputError, match="does not fit"):
        read_typed(text, quantity, LAB)


@given(st.text() | st.text("0123456789.,e+-−/*pi π°GHzµeV", max_size=12))
def test_any_text_gives_a_finite_number_or_a_message(text):
    try:
        value, _ = split_entry(text)
    except InputError as error:
        assert str(error).isprintable()  # noqa: PT017 (either outcome is right)
    else:
        assert math.isfinite(value)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_is_read_back(value):
    assert read_stored(repr(value)) == value
