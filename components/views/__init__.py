"""A new view is a new file and one entry here."""

from ..plots.panels import Plot
from . import chain, data, explore, maps, model, probe, pulse, readout, robustness, transport, tune

_MODULES = explore, maps, probe, transport, readout, robustness, tune, pulse, chain, data, model

VIEWS = {module.VIEW.name: module.VIEW for module in _MODULES}
PANELS = {panel.name: panel for view in VIEWS.values() for panel in view.panels}
PLOTS = {name: panel for name, panel in PANELS.items() if isinstance(panel, Plot)}
HOMES = {panel.name: view.name for view in VIEWS.values() for panel in view.panels}
