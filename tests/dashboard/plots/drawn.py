"""What a plot shows in a state."""

from typing import NamedTuple

import numpy as np

from components.drawing.layers import Curve, Shade
from components.plots.panels import Plot, UnavailableError
from components.views import PLOTS

from ..states import state_of

WARM = "units=lab&delta_uev=25&hopping=0.68&gamma1=0.12&gamma2=0.12&temperature=0.103&omega=3.043"
SEPARATED_PI = "mu1=1.7591&mu2=1.7478&amplitude=3.7474&omega=3.9962&theta=2.6146"
INTERACTING_SWEET_SPOT = "interaction=1&mu1=-0.5&mu2=-0.5&hopping=0.5&amplitude=0&omega=10"


class Drawn(NamedTuple):
    data: dict
    layers: list
    caption: str

    def labelled(self, label):
        (layer,) = (layer for layer in self.layers if getattr(layer, "label", "") == label)
        return layer

    def vertices(self, label):
        layer = self.labelled(label)
        points = np.column_stack([layer.x, layer.y])
        return points[np.isfinite(points).all(axis=1)]

    def strongest_color(self):
        """The greatest opacity of any shading."""
        shades = (layer for layer in self.layers if isinstance(layer, Shade))
        return max(
            np.interp((one.z - one.span[0]) / np.ptp(one.span), *np.array(one.stops)[:, ::2].astype(float).T).max()
            for one in shades
        )


def drawn(name, query="", draft=False):
    plot, state = PLOTS[name], state_of(query)
    x, y = plot.visible_axes(state)
    data = plot.job(state, x, y, plot.detail.drag if draft else plot.detail.rest)()
    return Drawn(data, plot.layers(state, x, y, data), plot.caption_for(state, data))


def assert_all_drawable(view, query):
    """Every plot of the view draws, or says why not."""
    for plot in (panel for panel in view.panels if isinstance(panel, Plot)):
        try:
            _, layers, caption = drawn(plot.name, query, draft=True)
        except UnavailableError as reason:
            layers, caption = [], str(reason)
        assert caption.endswith(".")
        assert not any(np.isinf(layer.y).any() for layer in layers if isinstance(layer, Curve))
        assert all(layer.span[0] < layer.span[1] for layer in layers if isinstance(layer, Shade))
