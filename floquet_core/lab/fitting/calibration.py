"""The fit of a device to its scans."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...checks import ParameterError
from ...kernels.threads import current_watcher, watched_by
from . import doubts
from .misfits.conductance import ConductanceMisfit
from .misfits.lines import LineMisfit
from .misfits.misfit import Misfit
from .parameters import COLUMN, COUPLINGS, Values, checked_values, columns
from .prediction import predict
from .result import FitResult
from .scan import CONDUCTANCES, Scan
from .search.features import find_features
from .search.progress import Progress
from .search.stages import Search
from .search.starts import Starts
from .uncertainty import assessed, imbalance


def fit(
    scans: Scan | Iterable[Scan],
    fixed: Values | None = None,
    start: Values | None = None,
    progress: Callable[[float, str], None] | None = None,
) -> FitResult:
    """The one device that gives all these `scans`, in µeV, mV, µV and degrees. It needs no guess.

    `fixed` holds parameters at known values, and `start` is tried beside the fit's own starts. `interaction` stays 0
    unless one of them names it; the conductance then comes from rate equations. `progress` is called many times a
    second with the share that is done and the name of the stage; an exception from it stops the fit. The same
    scans give the same result every time.

    >>> from floquet_core.lab.fitting.examples import example_scans
    >>> result = fit(example_scans()[:2])
    >>> round(result.values["hopping"]), round(result.values["pairing"]), result.undetermined
    (17, 25, ())
    """
    scans = _checked_scans(scans)
    fixed, start = checked_values("fixed", fixed), checked_values("start", start)
    start = {name: value for name, value in start.items() if name not in fixed}
    if progress is not None and not callable(progress):
        raise ParameterError("progress must be a function of the share that is done and the name of the stage")
    rates = "interaction" in start or bool(fixed.get("interaction"))
    if zero := [name for name in ("lever1", "lever2") if fixed.get(name) == 0]:
        raise ParameterError(f"{zero[0]} in fixed must be greater than 0")
    if rates and fixed.get("temperature") == 0:
        raise ParameterError("temperature in fixed must be greater than 0 with an interaction")

    report = Progress(progress)
    with watched_by(report if progress else current_watcher()):
        return _fitted(scans, fixed, start, rates, report)


def _fitted(
    scans: list[Scan], fixed: dict[str, float], start: dict[str, float], rates: bool, report: Progress
) -> FitResult:
    report.begin("Finding the features", 0.03)
    misfits = _misfits(scans, rates)
    bearing = {name for scan in scans for name in scan.parameters}
    if "interaction" in fixed | start and any("interaction" in misfit.names for misfit in misfits):
        bearing.add("interaction")
    free = frozenset(bearing - set(fixed))
    search = Search(Starts(find_features(misfits), fixed, start, free), report)
    minima = search.minima(misfits)

    report.begin("Fitting all the data", 0.9)
    weighted, row = search.polished(misfits, minima[0])
    report.begin("Finding the errors", 0.95)
    rivals = np.vstack([search.starts.look_alikes(row), minima[1:]])
    row, errors, ambiguous, imbalance_error = assessed(search.landscape(weighted), row, rivals, start)
    if pull := doubts.pull(misfits):
        errors[columns(free & set(COUPLINGS))] = np.hypot(errors[columns(free & set(COUPLINGS))], pull)
        imbalance_error = math.hypot(imbalance_error, pull / row[columns(COUPLINGS)].sum())
    report.begin("Checking the result", 1.0)
    qualities = [misfit.quality(row) for misfit in weighted]
    objections = doubts.objections(scans, misfits, qualities, search, row)

    values = {name: float(row[column]) for name, column in COLUMN.items() if name in bearing}
    unknown = {name for name in free if objections or not any(name in misfit.names for misfit in misfits)}
    stated = {name: math.inf if name in unknown else float(errors[COLUMN[name]]) for name in values}
    undetermined = tuple(name for name in values if math.isinf(stated[name]))
    points, coupled = sum(quality.points for quality in qualities), set(COUPLINGS) <= bearing
    result = FitResult(
        values=values,
        errors=stated,
        undetermined=undetermined,
        remedies={
            name: objections[-1] if objections else doubts.remedy(name, scans, ambiguous[COLUMN[name]])
            for name in undetermined
        },
        models=[predict(scan, values, rates) for scan in scans],
        described=not objections,
        warnings=tuple(objections or doubts.cautions(scans, misfits, qualities, search, row)),
        explained=min((quality.explained for quality in qualities if quality.signal), default=0.0),
        reduced_chi2=sum(quality.chi2 for quality in qualities) / points if points else math.nan,
        imbalance=float(imbalance(row)) if coupled else math.nan,
        imbalance_error=math.nan if not coupled else math.inf if objections else imbalance_error,
        method="lines" if not points else "rates" if rates else "scattering",
    )
    report.begin("Done", 1.0)
    return result


def _checked_scans(scans: Scan | Iterable[Scan]) -> list[Scan]:
    found = list(scans) if isinstance(scans, Iterable) else [scans]
    if not found or not all(isinstance(scan, Scan) for scan in found):
        raise ParameterError("scans must be a Scan or a list of them, such as [Scan(data, gate1='V1', G11='G')]")
    return found


def _misfits(scans: Sequence[Scan], rates: bool) -> list[Misfit]:
    found: list[Misfit] = []
    for scan in scans:
        if scan.signals.keys() & CONDUCTANCES:
            found.append(ConductanceMisfit.of(scan, rates))
        if "lines" in scan.signals:
            found += LineMisfit.of(scan)
    return found
