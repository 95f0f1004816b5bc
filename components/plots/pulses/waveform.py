"""The pulse as samples for a waveform generator, in the instruments' own units."""

import io
import math

import numpy as np

import floquet_core as fc

from ...state.entries import InputError
from ...state.state import State
from ..panel_kinds import Download
from ..panels import Data
from ..tuning.source import channel
from .protocols import length_of, pulse_of
from .table_text import PULSED

MOST_SAMPLES = 250_000
FEW = 4  # samples in a stretch of the pulse
CALIBRATION = (
    "delta_uev",
    "phase_offset",
    *(f"{key}{j}" for key in ("lever", "offset", "pickup", "attenuation") for j in "12"),
)
UNWIRED = ("hopping", "pairing", "interaction", "energy", "coupling1", "coupling2")  # no lever arm is known for these


def _step(state: State) -> float:
    return 1 / (state["sample_rate"] * state.units.in_lab("duration").scale)


def sample_count(state: State) -> int:
    """The last sample is the first that lies at or past the end."""
    return math.ceil((length_of(state) + state["hold_time"]) / _step(state) - 1e-9) + 1


def _gigahertz(state: State) -> list[float]:
    """The drive's frequency in each row."""
    return [omega * state.units.in_lab("frequency").scale for omega in pulse_of(state).get("omega", [state["omega"]])]


def has_carrier(state: State) -> bool:
    return bool(state["sample_rate"] > 2 * max(_gigahertz(state)))


def refusal(state: State) -> str:
    """Why there is no file at this rate, or ""."""
    count, frequencies = sample_count(state), _gigahertz(state)
    if count > MOST_SAMPLES:
        return f"That makes {count:,} samples, and the limit is {MOST_SAMPLES:,}: lower the rate or shorten the pulse."
    least = 2 * max(abs(frequency - frequencies[-1]) for frequency in frequencies)
    if state["sample_rate"] <= least:
        return f"The change of frequency needs a rate above {least:.3g} GS/s."
    return ""


def _places(state: State) -> list[str]:
    return ["source" if channel(state, j).at_source else "gate" for j in (1, 2)]


def description(state: State) -> str:
    """What the file holds, and where its rate falls short."""
    first, second = _places(state)
    where = f"the {first}s" if first == second else f"{first} 1 and {second} 2"
    words = f"{sample_count(state):,} samples, in mV, of the DC voltages and of the drive at {where}."
    if not has_carrier(state):
        words += f" I and Q only: the carrier needs over {2 * max(_gigahertz(state)):.3g} GS/s."
    if np.diff(pulse_of(state)["times"]).min() < FEW * _step(state):
        words += " They are too few to follow the quickest ramp."
    return words


def samples(state: State) -> Data:
    """Channel j is rf = I cos(2πft) − Q sin(2πft), with f the last frequency. A higher voltage lowers a level."""
    pulse, lab = pulse_of(state), state.units.in_lab
    times = np.arange(sample_count(state)) * _step(state)
    fields = fc.Pulse(**pulse).at(state.dots, times)
    columns = {"time_ns": np.arange(len(times)) / state["sample_rate"]}
    columns |= {f"dc{j}_mV": state.dial(f"mu{j}").shown(fields[f"mu{j}"]) for j in (1, 2)}  # type: ignore[arg-type]

    first, second = (1 / channel(state, j).gain for j in (1, 2))
    theta = fields["theta"] - math.radians(state["phase_offset"])
    carrier = pulse.get("omega", [state["omega"]])[-1] * times
    turning = -fields["amplitude"] * np.exp(1j * (fields["phase"] - carrier))
    envelopes = {1: first * turning, 2: second * fields["amplitude_ratio"] * turning * np.exp(1j * theta)}
    for j, envelope in envelopes.items():
        columns |= {f"i{j}_mV": envelope.real, f"q{j}_mV": envelope.imag}
    if has_carrier(state):
        columns |= {f"rf{j}_mV": (envelope * np.exp(1j * carrier)).real for j, envelope in envelopes.items()}
    return columns | {
        f"{name}_ueV": fields[name] * lab(PULSED[name].quantity).scale for name in UNWIRED if name in pulse
    }


def _file(state: State, link: str) -> str:
    if reason := refusal(state):
        raise InputError(reason)
    columns = samples(state)
    header = {
        "version": fc.__version__,
        "link": link,
        "sample_rate_GSps": state["sample_rate"],
        "carrier_GHz": _gigahertz(state)[-1],
        "dc": "the gate voltages with their offsets; a higher voltage lowers a level",
        "rf": "i cos(2 pi carrier t) - q sin(2 pi carrier t); peak values; only given above twice the frequency",
        **{f"channel {j + 1}": f"i and q and rf are at the {place}" for j, place in enumerate(_places(state))},
        **{key: state[key] for key in CALIBRATION},
    }
    file = io.StringIO()
    file.write("".join([",".join(columns), "\n", *(f"# {key}: {value}\n" for key, value in header.items())]))
    np.savetxt(file, np.column_stack(list(columns.values())) + 0.0, "%.10g", ",")
    return file.getvalue()


WAVEFORM = Download("waveform.csv", "text/csv", _file)
