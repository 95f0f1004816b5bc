"""The visitor's device: what Reset and presets keep of it, the way back to it, and its form."""

from typing import Any, NamedTuple

from dash import html

from ..drawing.widgets import button, remark
from ..state.parameters import DEVICE, DEVICE_KEYS, DEVICE_MORE, FIELDS
from ..state.presets import DEVICES, PRESETS
from ..state.state import State
from ..state.units import ENERGY_LIKE
from .controls import control
from .link import DEFAULT, read_value

# A paper's figure holds for its own Hamiltonian only.
_HAMILTONIAN = [key for key in DEVICE if key in FIELDS]
_BATHS = ["gamma1", "gamma2", "relaxation", "poisoning"]
_PAPERS_HOPPINGS = {DEFAULT["hopping"], *(preset.values.get("hopping") for preset in PRESETS.values())}


class Offer(NamedTuple):
    """What was replaced, in a sentence, and the values that bring it back."""

    text: str
    values: dict[str, float]


def kept_by_preset() -> list[str]:
    return [key for key in DEVICE_KEYS if key not in _HAMILTONIAN]


def kept_by_reset(state: State) -> list[str]:
    """In units of Δ the couplings are the model's knobs; in lab units they are a device."""
    return [key for key in DEVICE_KEYS if state.units.lab or key not in _HAMILTONIAN + _BATHS]


def way_back(before: State, after: State, cause: str) -> Offer | None:
    lost = {key: before[key] for key in DEVICE if before[key] != after[key]}
    if not before.units.lab and before["hopping"] in _PAPERS_HOPPINGS:
        lost.pop("hopping", None)
    if not lost:
        return None
    # Not the new values, since the offer stays through a run of presets.
    entries = (f"{before.symbol(key)} = {before.units(DEVICE[key].quantity).text(before[key])}" for key in lost)
    return Offer(f"{cause} replaces your device's {', '.join(entries)}.", lost)


def rescaled(state: State, delta: float) -> dict[str, float]:
    """The stored values with which the form reads the same at another Δ. The fridge stays in either units."""
    scaled = [key for key, number in DEVICE.items() if number.quantity in (*ENERGY_LIKE, "decay")]
    keys = scaled if state.units.lab else ["temperature"]
    return {key: read_value(key, f"{state[key] * state['delta_uev'] / delta:.15g}") for key in keys}


def device_values(state: State) -> dict[str, Any]:
    """What the browser remembers."""
    return {key: state[key] for key in (*DEVICE_KEYS, "units", "gates")}


def device_form() -> list[Any]:
    more = [key for keys in DEVICE_MORE.values() for key in keys]
    sections = [
        html.Div([html.H2(title), *(control(key, True) for key in keys)]) for title, keys in DEVICE_MORE.items()
    ]
    examples = [
        button(example.title, "device", {"id": f"device-{name}"}, name=name) for name, example in DEVICES.items()
    ]
    memory = [
        html.P(id="device-memory", className="remark"),
        *(html.Button(text, id=f"device-{text.lower()}") for text in ("Remember", "Restore", "Forget")),
    ]
    main = [
        *(control(key, True) for key in DEVICE if key not in more),
        control("gates"),
        html.Div(memory, className="row"),
        remark("Example devices, illustrative only:"),
        *examples,
    ]
    summary = html.Summary(f"more: {', '.join(title.split(',')[0].lower() for title in DEVICE_MORE)}")
    return [html.Div(main, id="device-main"), html.Details([summary, html.Div(sections)], id="device-more")]
