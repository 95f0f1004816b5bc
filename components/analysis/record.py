"""An analysis, as the browser keeps it and sends it with each request. It names its data and does not hold them."""

import hashlib
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

MOST_SCANS = 12

Token = Annotated[str, StringConstraints(pattern="^[0-9a-f]{32}$")]
Export = Literal["nc", "csv", "py", "pdf", "svg", "png"]
Text = Annotated[str, StringConstraints(max_length=1000)]


class Record(BaseModel):
    """Equal records have equal hashes, so that they can be the arguments of a cached function."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, hide_input_in_errors=True)

    def __hash__(self) -> int:
        return hash(self.model_dump_json())


class Source(Record):
    """One run of a file. The browser draws the `token` at random, and only who knows it reaches the server's copy."""

    kind: Literal["upload", "folder", "example"]
    token: Token
    file: Text = ""
    size: int = 0
    wal: int = Field(default=0, ge=0)  # so many of the last bytes are a database's -wal file
    run: int | None = None
    axes: list[Text] | None = Field(default=None, max_length=8)  # these two as for read_measurement
    decimal: Literal[".", ","] | None = None

    @property
    def key(self) -> str:
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()


class Entry(Record):
    """A run and what it means: `roles` name columns, and `held` has the settings that stood still, as typed.

    `only` has a position for each dimension of which one slice alone is used.
    """

    source: Source
    title: Text = ""
    roles: dict[str, Text] = {}
    held: dict[str, Text] = {}
    units: dict[Text, Text] = {}
    only: dict[Text, int] = {}
    parity: Literal["odd", "even"] | None = None


class Look(Record):
    """How a run is shown. `at` has the position along each axis beyond x and y, and `cut` the point clicked."""

    signal: Text = ""
    x: Text = ""
    y: Text = ""
    at: dict[Text, int] = {}
    x_window: tuple[float, float] | None = None
    y_window: tuple[float, float] | None = None
    filter: Literal["none", "x", "y", "rows", "columns", "both"] = "none"
    colors: Literal["robust", "tight", "full"] = "robust"
    lines: bool = True
    along: Literal["x", "y"] = "y"
    cut: tuple[float, float] | None = None


class Report(Record):
    """A fit, with all that repeats it. None stands for an infinite error, or a number that is not known."""

    scans: list[Entry] = Field(max_length=MOST_SCANS)
    fixed: dict[str, float]
    start: dict[str, float]
    values: dict[str, float]
    errors: dict[str, float | None]
    remedies: dict[str, Text]
    warnings: list[Text]
    described: bool
    method: Text
    reduced_chi2: float | None
    explained: float | None
    imbalance: float | None
    imbalance_error: float | None


class Analysis(Record):
    """`fixed` names the parameters that a fit leaves at their sliders. The plots are `showing` one set of values."""

    scans: list[Entry] = Field(default=[], max_length=MOST_SCANS)
    shown: int = Field(default=0, ge=0)
    looks: list[Look] = Field(default=[], max_length=MOST_SCANS)  # one for each scan
    fixed: list[str] = ["interaction"]
    fit: Report | None = None
    showing: Literal["sliders", "fit"] = "sliders"

    @property
    def entry(self) -> Entry:
        return self.scans[self.shown]

    @property
    def look(self) -> Look:
        return self.looks[self.shown] if self.shown < len(self.looks) else Look()

    @property
    def sources(self) -> list[Source]:
        """Those of its scans, and of the scans that were fitted and have been removed since."""
        return list(dict.fromkeys(entry.source for entry in (*self.scans, *(self.fit.scans if self.fit else ()))))
