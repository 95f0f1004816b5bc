import io
import re

import numpy as np
import pandas as pd
import pytest

import floquet_core as fc
from components.analysis.device import device_values
from components.page.link import write_link
from components.plots.tuning.sheet import sheet
from floquet_core.lab.fitting import forward

from ...states import after, state_of
from ..drawn import INTERACTING_SWEET_SPOT, SEPARATED_PI
from .reading import CALIBRATED, card, columns

DEVICE = CALIBRATED.replace("&omega=3.043", "")
POINTS = {
    "zero": ("zero", f"{CALIBRATED}&theta=0.3&mu1=0.2&mu2=-0.1&amplitude_ratio=0.8"),
    "pi": ("pi", f"{DEVICE.replace('hopping=0.68', 'hopping=0.8')}&{SEPARATED_PI}"),
    "negative": ("zero", f"{CALIBRATED}&amplitude=-1.5&amplitude_ratio=-0.7&theta=2.8&mu1=0.2&interaction=0.2"),
}


@pytest.fixture(params=POINTS)
def tuned(request):
    kind, query = POINTS[request.param]
    return kind, after(query, "tune", kind=kind)


def in_the_fridge(state, **dials):
    """The dots that these settings make, by the conventions of a fit, in µeV."""
    values = device_values(state)
    values["pickup2"] *= dials["channel2"] / dials["channel1"]
    return forward.double_dot(values, {name: np.array(x) for name, x in (dials | {"drive": dials["channel1"]}).items()})


def splitting(dots, kind):
    return getattr(fc.gaps(dots), kind) / dots.period


def test_the_printed_numbers_make_the_mode_and_its_signal(tuned):
    kind, state = tuned
    found = sheet(state)
    typed = {one.name: float(re.match(r"[-\d.]+", one.text.replace("−", "-"))[0]) for one in found.settings}
    dots = in_the_fridge(state, **typed)
    assert splitting(dots, kind) < 0.025  # µeV, a tenth of the tolerated level
    assert fc.separation(dots, kind) == pytest.approx(fc.separation(state.dots, kind), abs=2e-3)

    lead, peak, bias = re.match(r"G(.). = (\S+) e²/h at a bias of (\S+) µV", found.signal.replace("−", "-")).groups()
    method, lead = "rates" if state["interaction"] else "scattering", "₁₂".index(lead)
    measured = fc.conductance(dots, [2.5 - float(bias)], 3, 3, 0.103 * 25, method)[0, lead, lead]
    assert measured == pytest.approx(float(peak), abs=0.01)


def test_each_tolerance_opens_the_tolerated_splitting(tuned):
    kind, state = tuned
    found = sheet(state).settings
    dials = {one.name: one.value for one in found}
    ends = [(one.name, one.value + far) for one in found for far in (-one.below, one.above) if np.isfinite(far)]
    assert len(ends) >= 10
    for name, end in ends:
        assert splitting(in_the_fridge(state, **dials | {name: end}), kind) == pytest.approx(0.25, rel=1e-4), name


def test_both_controls_take_the_peak_away(tuned):
    _, state = tuned
    found = sheet(state)
    peak = float(re.search(r"= (\S+) e²/h", found.signal)[1])
    (one, _), (other, _) = found.controls
    assert one.values.keys() != other.values.keys()
    for control in (one, other):
        assert control.conductance < 0.3 * peak
        moved = after(write_link(state), "go", values=control.values)
        assert "present" not in card("sheet", write_link(moved)).split(".")[0]


def test_switching_the_drive_off_is_no_control_where_the_mode_needs_none():
    controls = sheet(state_of("hopping=1&theta=1.5707963267948966&omega=5")).controls
    assert len(controls) == 2
    assert all("amplitude" not in control.values and control.conductance < 0.1 for control, _ in controls)
    assert "amplitude" in sheet(state_of("omega=3.72933")).controls[0][0].values


def test_a_sideband_is_named_where_it_outshines_the_zero_bias_peak():
    state = after(f"{DEVICE}&amplitude=4.792&omega=2.1417&theta=0.62245", "tune", kind="zero")
    peak, bias = re.search(r"stronger: G.. = (\S+) e²/h at a bias of (\S+) µV", sheet(state).signal).groups()
    photons = (2.5 - float(bias.replace("−", "-"))) / (25 * state["omega"])
    assert photons == pytest.approx(round(photons), abs=2e-3)
    assert float(peak) > 5 * fc.conductance(state.dots, [0], 0.12, 0.12, 0.103)[0, 0, 0]
    assert "sideband" not in card("sheet", CALIBRATED)


def test_amplitudes_in_three_units_from_a_pickup_or_a_loss():
    text = card("generator", "amplitude=3&pickup1=0.6&attenuation2=40&omega=3")
    assert "channel 1 at source 100.00 mV peak 0.20000 Vpp · −10.000 dBm" in text
    assert "channel 2 at source 60.00 mV peak 0.12000 Vpp · −14.437 dBm" in text  # 0.6 mV at the gate
    assert "At the gate and not at the source: the phase." in text


def test_without_a_calibration_it_says_what_is_at_the_gate():
    text = card("sheet", "omega=3.72933&mu1=0.5")
    assert "channel 1 at gate 0.3000 mV peak" in text
    assert "gate 1, DC −0.1000 mV" in text  # a positive voltage lowers the level
    assert "At the gate and not at the source: channel 1, channel 2, the phase." in text
    assert "count from where the level is 0" in text
    assert "not at the source" not in card("sheet", CALIBRATED)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("", "No π mode. These are the present settings."),
        ("omega=2.87044361", "π crossing whose Majoranas overlap. S = 0.00, 0.00"),
        ("amplitude=0&hopping=0.68&omega=1.68", "Ordinary level, folded onto zero. These are the present"),
        ("amplitude=0&hopping=1&omega=2", "T₂* = 3.29 ns"),  # whatever the idle generator's frequency
        (INTERACTING_SWEET_SPOT, "needs a temperature"),
        ("omega=3.72933&gamma1=0&gamma2=0", "Both leads are closed"),
        ("omega=3.72933&source_high=12", "The source cannot make this drive: its band is 2 to 12 GHz."),
        ("omega=3.72933&source_phase=fixed&phase_offset=30", "its phase is fixed"),
        ("omega=3.72933&noise_levels=0.5", "T₂* is rough"),
    ],
)
def test_it_says_what_does_not_hold(query, said):
    assert said in card("sheet", query)


def test_the_files_hold_the_sheet_and_the_link(client):
    text = client.get(f"/export/sheet.txt?{CALIBRATED}").text
    for part in ("18.395 GHz", "31.25 mV peak", "−20.103 dBm", "25.00°", "−142.8000 mV", "0.20 undriven"):
        assert part in text
    assert state_of(text.split("?")[-1].strip()).dots == state_of(CALIBRATED).dots
    assert max(map(len, text.splitlines()[:-1])) <= 100

    table = pd.read_csv(io.BytesIO(client.get(f"/export/sheet.csv?{CALIBRATED}").data), comment="#")
    mv, vpp, dbm = table[table.setting == "channel1"].itertuples()
    assert (mv.value, vpp.value, vpp.unit, dbm.unit) == (31.25, 0.0625, "Vpp", "dBm")
    assert dbm.value == pytest.approx(10 * np.log10(0.03125**2 / 100 / 1e-3))
    assert dbm.tolerance_above == pytest.approx(20 * np.log10(1 + mv.tolerance_above / 31.25))


def test_the_list_along_a_knob_tells_majoranas_from_crossings():
    text = card("majoranas", "")
    assert "0 Majorana 3.72933 0.94, 0.94" in text
    assert "π crossing 2.87044 0.00, 0.00" in text
    assert "Majorana" not in card("majoranas", "amplitude=0&hopping=0.68")
    assert "No gap closes" in card("majoranas", "interaction=0.1&omega=8&omega_range=8..9&amplitude=0")

    shares = columns("majoranas", f"{INTERACTING_SWEET_SPOT}&knob=hopping&temperature=0.05")
    assert shares["hopping"] == pytest.approx([0.5, 1.5])
    assert shares["pair_occupation"] == pytest.approx([1, 0], abs=1e-6)  # the second joins two excited states
