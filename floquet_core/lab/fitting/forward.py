"""The model in the instrument's settings: its conductance, and where its lines lie. Energies are in µeV."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...checks import Array
from ...dots.gaps import branch_phases
from ...model import DoubleDot
from ...transport.conductance import conductance_at
from ...transport.steady_state import rate_conductance
from .parameters import WIDTHS, Values
from .units import energy_per_gigahertz

Settings: TypeAlias = Mapping[str, Array]  # by role, in lab units; they broadcast

UNDRIVEN_OMEGA = 1e4  # any frequency will do where nothing is driven
FAR = 50  # couplings; a driven level further out than this changes little but the time to solve it


class Lines(NamedTuple):
    """`distances` (branch, ...) in µeV from each point to each line. Under a drive they repeat with a `period`."""

    distances: Array
    period: Any


def levels(values: Values, settings: Settings) -> tuple[Any, Any]:
    mu1, mu2 = (
        -1000 * values[f"lever{dot}"] * (settings.get(f"gate{dot}", values[f"offset{dot}"]) - values[f"offset{dot}"])
        for dot in "12"
    )
    return mu1, mu2


def lead_energy(values: Values, settings: Settings) -> Any:
    return values["bias_offset"] - settings.get("bias", 0.0)


def is_driven(settings: Settings) -> bool:
    return "drive" in settings and bool(settings["drive"].any())


def double_dot(values: Values, settings: Settings) -> DoubleDot:
    mu1, mu2 = levels(values, settings)
    drive: dict[str, Any] = {"amplitude": 0.0, "omega": UNDRIVEN_OMEGA}
    if is_driven(settings):
        far = abs(settings.get("bias", np.zeros(1))).max() + FAR * (values["hopping"] + values["pairing"])
        far = far + (values["pickup1"] + values["pickup2"]) * abs(settings["drive"]).max()
        mu1, mu2 = np.clip(mu1, -far, far), np.clip(mu2, -far, far)
        first = np.maximum(values["pickup1"], 1e-9 * values["pickup2"] + 1e-300)  # r is finite with dot 2 alone driven
        drive = {
            "amplitude": first * settings["drive"],
            "amplitude_ratio": values["pickup2"] / first,
            "omega": energy_per_gigahertz() * settings["frequency"],
            "theta": np.radians(settings.get("phase", 0.0) + values["phase_offset"]),
        }
    fields = {name: values[name] for name in ("hopping", "pairing", "interaction")}
    return DoubleDot(mu1=mu1, mu2=mu2, **fields, **drive)


def conductances(values: Values, settings: Settings, rates: bool, roles: Sequence[str]) -> Array:
    """The elements of G that `roles` name, as (..., role, trace, point).

    Settings have those last two axes, each of which may be 1. `values` broadcast with them, but for the widths.
    """
    dots, energy = double_dot(values, settings), np.asarray(lead_energy(values, settings))
    shape = np.broadcast_shapes(dots.shape, energy.shape, *(setting.shape for setting in settings.values()))
    gamma1, gamma2, temperature = (float(values[name]) for name in WIDTHS)
    elements = [(int(role[1]) - 1, int(role[2]) - 1) for role in roles]
    leads = tuple(sorted({lead for _, lead in elements})) if rates else (0, 1)
    if rates:
        states = np.broadcast_shapes(dots.shape, (*shape[:-1], 1))
        dots, energy = dots.replace(mu1=np.broadcast_to(dots.mu1, states)), np.broadcast_to(energy, shape)
        found = rate_conductance(dots, energy.reshape(*states, -1), gamma1, gamma2, temperature, leads=leads)
        found = np.nan_to_num(found, copy=False).reshape(*shape, 2, -1)  # NaN where a driven sector is degenerate
    else:
        found = np.broadcast_to(conductance_at(dots, energy, gamma1, gamma2, temperature), (*shape, 2, 2))
    return np.stack([found[..., i, leads.index(j)] for i, j in elements], axis=-3)


def splittings(values: Values, settings: Settings) -> dict[str, Any]:
    """Each sector's undriven splitting, √(b² + 4c²)."""
    mu1, mu2 = levels(values, settings)
    return {
        "even": np.sqrt((mu1 + mu2 + values["interaction"]) ** 2 + 4 * values["pairing"] ** 2),
        "odd": np.sqrt((mu1 - mu2) ** 2 + 4 * values["hopping"] ** 2),
    }


def lines(values: Values, settings: Settings, against: str, parity: str | None) -> Lines:
    period = None
    if against == "frequency":
        energy = energy_per_gigahertz() * settings["frequency"]
        levels = [split for sector, split in splittings(values, settings).items() if parity in (None, sector)]
    else:
        energy = lead_energy(values, settings)
        if is_driven(settings):
            dots = double_dot(values, settings)
            levels, period = list(branch_phases(dots) / dots.period), dots.omega
        else:
            even, odd = splittings(values, settings).values()
            levels = [(values["interaction"] + e + o) / 2 for e in (even, -even) for o in (odd, -odd)]
        if np.any(values["interaction"]):  # without one, they come in pairs ±ε already
            levels += [-level for level in levels]
    return Lines(np.stack(np.broadcast_arrays(*(energy - level for level in levels))), period)
