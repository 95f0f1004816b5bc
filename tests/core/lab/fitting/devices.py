"""Scans simulated from the documented conventions and the public solver, with none of the fit's own code."""

import numpy as np
import xarray as xr

import floquet_core as fc

PLANCK = 4.135667696  # µeV/GHz
DEVICE = {
    "hopping": 22.0,
    "pairing": 14.0,
    "lever1": 0.12,
    "lever2": 0.35,
    "offset1": -1250.3,
    "offset2": 640.7,
    "gamma1": 2.2,
    "gamma2": 3.6,
    "temperature": 2.585,
    "bias_offset": 5.0,
    "pickup1": 0.7,
    "pickup2": 1.0,
    "phase_offset": -140.0,
}
UNITS = {"gate1": "mV", "gate2": "mV", "bias": "uV", "drive": "mV", "frequency": "GHz", "phase": "deg"}
ABSOLUTE = {"offset1": 0.01, "offset2": 0.01, "bias_offset": 0.2, "phase_offset": 2.0}

GATE1, GATE2 = np.linspace(-1251.0, -1249.5, 31), np.linspace(640.97, 640.46, 29)
BIAS = np.linspace(-90, 100, 77)
CENTRE = {"gate1": -1250.27, "gate2": 640.71, "frequency": 12.0}
PLANS = {
    "stability": {"gate1": GATE1, "gate2": GATE2},
    "spectrum": {"gate1": GATE1, "bias": BIAS, "gate2": CENTRE["gate2"]},
    "other spectrum": {"gate2": GATE2, "bias": BIAS, "gate1": CENTRE["gate1"]},
    "power": {"drive": np.linspace(0, 70, 12), "bias": BIAS, **CENTRE},
    "phase": {"phase": np.arange(12) * 30.0, "bias": BIAS, "drive": 45.0, **CENTRE},
}


def on_grid(plan):
    """The two sweeps of a plan, and all its settings as arrays that broadcast."""
    (slow, rows), (fast, points) = sweeps = [(role, values) for role, values in plan.items() if np.ndim(values)]
    return dict(sweeps), plan | {slow: rows[:, None], fast: points[None]}


def level(device, settings, dot):
    offset = device[f"offset{dot}"]
    return -1000 * device[f"lever{dot}"] * (settings.get(f"gate{dot}", offset) - offset)


def dots_at(device, settings):
    return fc.DoubleDot(
        mu1=level(device, settings, 1),
        mu2=level(device, settings, 2),
        hopping=device["hopping"],
        pairing=device["pairing"],
        interaction=device.get("interaction", 0),
        amplitude=device["pickup1"] * settings.get("drive", 0),
        amplitude_ratio=device["pickup2"] / device["pickup1"],
        omega=PLANCK * settings.get("frequency", 1000),
        theta=np.radians(settings.get("phase", 0) + device["phase_offset"]),
    )


def dataset(plan, signals, unit):
    sweeps = on_grid(plan)[0]
    axes = {role: (role, values, {"units": UNITS[role]}) for role, values in sweeps.items()}
    return xr.Dataset({name: (tuple(sweeps), values, {"units": unit}) for name, values in signals.items()}, axes)


def roles_of(plan):
    return {role: role if np.ndim(values) else values for role, values in plan.items()}


def conductances(plan, device=DEVICE, noise=0.008, seed=0):
    """All four elements. With noise come a background, spikes and a missing end."""
    settings, random = on_grid(plan)[1], np.random.default_rng(seed)
    widths = {name: device[name] for name in ("gamma1", "gamma2", "temperature")}
    method = "rates" if device.get("interaction") else "scattering"
    energy = -(settings.get("bias", 0) - device["bias_offset"])
    values = fc.conductance_at(dots_at(device, settings), energy, **widths, method=method)
    if noise:
        values = values + random.normal(0.003, noise, values.shape) + (random.random(values.shape) < 0.003)
        values[-1, 10:] = np.nan
    return dataset(plan, {f"G{i + 1}{j + 1}": values[..., i, j] for i, j in np.ndindex(2, 2)}, "e^2/h")


def scan(name, signals=("G11", "G22", "G21"), **options):
    plan = PLANS[name]
    return fc.Scan(conductances(plan, **options), **roles_of(plan), **{role: role for role in signals}, name=name)


def assert_recovered(result, device=DEVICE, names=None, relative=0.02):
    assert result.described, result.warnings
    for name in names or result.values:
        assert name not in result.undetermined
        assert abs(result.values[name] - device[name]) <= ABSOLUTE.get(name, relative * abs(device[name])), name
