"""What a search needs of a scan."""

from typing import NamedTuple, Protocol

from ....checks import Array
from ..scan import Scan
from ..traces import Traces


class Quality(NamedTuple):
    """Whether a scan has a `signal` above its noise, and which share of that the model has `explained`.

    `chi2` is the sum of squared residuals over so many `points`, in units of the noise; lines have none.
    """

    signal: bool
    explained: float
    settled: bool  # no other values could do much better
    chi2: float = 0.0
    points: int = 0


class Misfit(Protocol):
    @property
    def scan(self) -> Scan: ...

    @property
    def names(self) -> frozenset[str]:
        """The parameters on which the residuals depend."""

    @property
    def size(self) -> int:
        """The number of residuals."""

    def residuals(self, table: Array) -> Array:
        """(row, residual) for each row of values."""

    def brightness(self) -> Traces:
        """One signal that is 0 on the background and positive on the lines."""

    def undriven(self, share: float) -> "Misfit | None":
        """The part whose drive is at most this share of the strongest, as if it had none."""

    def rough(self, attempt: int) -> "Misfit":
        """A small and blurred copy, whose minima are wide. Each attempt gets another."""

    def medium(self) -> "Misfit":
        """A sharp copy of a part of the data."""

    def reweighted(self, row: Array) -> "Misfit":
        """All the data, with residuals in units of their scatter around this model, and no weight on spikes."""

    def quality(self, row: Array) -> Quality: ...
