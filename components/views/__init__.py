"""A new view is a new file and one entry here."""

from ..plots.panels import Plot
from . import chain, explore, maps, model, probe, robustness, transport, tune

VIEWS = {module.VIEW.name: module.VIEW for module in (explore, maps, probe, transport, robustness, tune, chain, model)}
PANELS = {panel.name: panel for view in VIEWS.values() for panel in view.panels}
PLOTS = {name: panel for name, panel in PANELS.items() if isinstance(panel, Plot)}
HOMES = {panel.name: view.name for view in VIEWS.values() for panel in view.panels}
