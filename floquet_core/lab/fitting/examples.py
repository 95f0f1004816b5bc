"""Simulated scans, with the faults of real ones: noise, a background, spikes and a missing end."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...checks import Array
from . import forward
from .parameters import TYPICAL, Values
from .scan import Scan
from .units import KNOWN_UNITS

EXAMPLE_DEVICE = {
    "hopping": 17.0,
    "pairing": 25.0,
    "lever1": 0.24,
    "lever2": 0.2,
    "offset1": 305.4,
    "offset2": -142.8,
    "gamma1": 3.0,
    "gamma2": 3.0,
    "temperature": 2.585,  # 30 mK
    "bias_offset": 2.5,
    "pickup1": 1.2,
    "pickup2": 0.9,
    "phase_offset": -25.0,
}
COLUMNS = {
    "gate1": "V_LD",
    "gate2": "V_RD",
    "bias": "V_bias",
    "drive": "V_rf",
    "frequency": "f_rf",
    "phase": "rf_phase",
    "G11": "G_LL",
    "G22": "G_RR",
    "G21": "G_RL",
}
SIGNALS = ("G11", "G22", "G21")
BACKGROUND = 0.003  # e²/h
SPIKE_HEIGHT = 0.8  # e²/h
SPIKE_SHARE = 0.002


def simulate(
    values: Values,
    sweeps: Mapping[str, Array],
    held: Mapping[str, float],
    random: np.random.Generator,
    noise: float = 0.008,
    name: str = "",
) -> Scan:
    """G11, G22 and G21 over two `sweeps`, the slow one first, with other settings `held`; all in lab units."""
    import xarray

    (slow, rows), (fast, points) = sweeps.items()
    settings = {role: np.full((1, 1), value) for role, value in held.items()}
    settings |= {slow: rows[:, None], fast: points[None]}
    model = forward.conductances(TYPICAL | dict(values), settings, bool(values.get("interaction")), SIGNALS)
    dims = COLUMNS[slow], COLUMNS[fast]
    signals = {}
    roles: dict[str, Any] = {**held, **{role: COLUMNS[role] for role in sweeps}}
    for role, element in zip(SIGNALS, model, strict=True):
        signal = element + random.normal(BACKGROUND, noise, element.shape)
        signal += SPIKE_HEIGHT * (random.random(signal.shape) < SPIKE_SHARE)
        signal[-1, len(points) // 3 :] = np.nan
        signals[COLUMNS[role]], roles[role] = (dims, signal, {"units": "e²/h"}), COLUMNS[role]
    axes = {COLUMNS[role]: (COLUMNS[role], axis, {"units": KNOWN_UNITS[role][0]}) for role, axis in sweeps.items()}
    return Scan(xarray.Dataset(signals, axes, {"simulated": "yes"}), **roles, name=name)


def example_scans() -> list[Scan]:
    """Four small scans of `EXAMPLE_DEVICE`, always the same, which together fix all its parameters."""
    gates = np.linspace(305.0, 305.84, 36), np.linspace(-143.32, -142.34, 36)
    drives, phases = np.linspace(0, 60, 21), np.linspace(0, 345, 24)
    held = {"gate1": 305.41, "gate2": -142.81, "frequency": 14.0, "drive": 40.0}
    sweeps = {
        "gate1": gates[0],
        "gate2": gates[1],
        "bias": np.linspace(-100, 100, 81),
        "drive": drives,
        "phase": phases,
    }
    return usual_scans(EXAMPLE_DEVICE, sweeps, held, np.random.default_rng(1))


def usual_scans(
    values: Values,
    sweeps: Mapping[str, Array],
    held: Mapping[str, float],
    random: np.random.Generator,
    noise: float = 0.008,
) -> list[Scan]:
    """A map of both gates, and spectra along gate 1, the drive's amplitude and its phase."""
    centre = {role: held[role] for role in ("gate1", "gate2", "frequency")}
    plans = {
        "stability": (("gate1", "gate2"), {"bias": 0.0}),
        "spectrum": (("gate1", "bias"), {"gate2": held["gate2"]}),
        "power": (("drive", "bias"), centre | {"phase": 0.0}),
        "phase": (("phase", "bias"), centre | {"drive": held["drive"]}),
    }
    return [
        simulate(values, {role: sweeps[role] for role in axes}, still, random, noise, name)
        for name, (axes, still) in plans.items()
    ]
