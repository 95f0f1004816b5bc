"""What a fit returns."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .parameters import PARAMETERS

if TYPE_CHECKING:
    import xarray


@dataclass(frozen=True)
class FitResult:
    """The device that the scans show, in lab units. `print` gives a table.

    | field | holds |
    |---|---|
    | `values`, `errors` | the parameters that bear on the scans, and one standard deviation: 0 if fixed |
    | `undetermined` | the names that the scans cannot fix; their errors are infinite |
    | `remedies` | for each of those, the scan that would fix it |
    | `models` | for each scan, the fitted signals on its grid, under its columns' names |
    | `described` | whether the model describes the scans; if not, every free parameter is undetermined |
    | `warnings` | sentences that say what is doubtful |
    | `explained` | the share of the signal above the noise, or of the lines, that the model gives in its worst scan |
    | `reduced_chi2` | near 1 where only noise is left of the conductance; NaN for lines alone |
    | `imbalance`, `imbalance_error` | (Δ − λ)/(Δ + λ); NaN unless both bear on the scans |
    | `method` | `"scattering"`, `"rates"` or `"lines"` |
    """

    values: dict[str, float]
    errors: dict[str, float]
    undetermined: tuple[str, ...]
    remedies: dict[str, str]
    models: "list[xarray.Dataset]" = field(repr=False, compare=False)
    described: bool
    warnings: tuple[str, ...]
    explained: float
    reduced_chi2: float
    imbalance: float
    imbalance_error: float
    method: str

    def __str__(self) -> str:
        rows = {name: _stated(value, self.errors[name], PARAMETERS[name].unit) for name, value in self.values.items()}
        if not math.isnan(self.imbalance):
            rows["imbalance"] = _stated(self.imbalance, self.imbalance_error, "")
        rows["explained"] = f"{self.explained:.1%}"
        if not math.isnan(self.reduced_chi2):
            rows["reduced_chi2"] = f"{self.reduced_chi2:.2f}"
        notes = dict.fromkeys((*self.warnings, *(self.remedies.values() if self.described else ())))
        return "\n".join([*(f"{name:<13} {text}" for name, text in rows.items()), *notes])


def _stated(value: float, error: float, unit: str) -> str:
    if math.isinf(error):
        return "undetermined"
    if not error:
        return " ".join(filter(None, (f"{value:.8g}", unit, "(fixed)")))
    digits = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{digits}f} ± {error:.{digits}f} {unit}".strip()
