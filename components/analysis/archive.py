"""An analysis as one flat netCDF file, which `xarray.open_dataset` shows whole and the page opens again.

The columns of run n are `scan<n>_<name>`, and their fitted models `scan<n>_model_<name>`. `value`, `error`, `unit` and
`status` run along `parameter`. The attribute `analysis` has the roles and the rest, as JSON.
"""

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import xarray as xr
from pydantic import ValidationError

import floquet_core as fc
from floquet_core._support import PARAMETERS, predict

from ..state.entries import InputError
from .fitting import ascii_unit, status
from .record import Analysis, Entry, Record, Report, Source
from .roles import make_scan, scan_arguments
from .runs import FORMAT_VERSION, load_entry, load_run, run_path

NO_TOKEN = "0" * 32


class Names(Record):
    """Of one run: its variables in the file, which of them are signals, and its attributes."""

    original: dict[str, str]
    signals: list[str]
    attrs: dict[str, str]


class Contents(Record):
    analysis: Analysis
    runs: list[Names]


def write_archive(path: Path, store: Path, analysis: Analysis, link: str) -> None:
    saved, runs = xr.Dataset(), []
    for number, source in enumerate(analysis.sources, 1):
        data = load_run(run_path(store, source))
        stored = _stored_names(number, [*data.variables, *data.sizes])
        for name, column in data.variables.items():
            variable = xr.Variable([stored[dim] for dim in column.dims], column.values, column.attrs)
            variable.attrs = {"long_name": name} | column.attrs
            (saved.coords if name in data.coords else saved)[stored[name]] = variable
        for entry in (entry for entry in analysis.scans if entry.source == source):
            with suppress(InputError, fc.ParameterError):
                saved.attrs[f"scan{number}_roles"] = repr(scan_arguments(entry))
        if analysis.fit:
            for entry in (entry for entry in analysis.fit.scans if entry.source == source):
                scan = make_scan(load_entry(store, entry), entry)
                models = predict(scan, analysis.fit.values, analysis.fit.method == "rates")
                for name, model in models.data_vars.items():
                    dims = [stored[dim] for dim in model.dims]
                    saved[stored[name].replace("_", "_model_", 1)] = dims, model.values, model.attrs
        original = {new: str(old) for old, new in stored.items()}
        runs.append(Names(original=original, signals=[stored[name] for name in data.data_vars], attrs=data.attrs))
    if analysis.fit:
        saved = saved.merge(_fit_variables(analysis.fit), combine_attrs="no_conflicts")
    # A token is the key to the server's copy, so it stays out of a file that may be passed on.
    contents = Contents(analysis=_moved(analysis, Source(kind="upload", token=NO_TOKEN)), runs=runs)
    saved.attrs |= {"format_version": FORMAT_VERSION, "version": fc.__version__, "link": link}
    saved.attrs["analysis"] = contents.model_dump_json()
    large = [name for name, column in saved.data_vars.items() if column.size > 10_000]
    saved.to_netcdf(path, engine="h5netcdf", encoding={name: {"zlib": True, "complevel": 1} for name in large})


def _stored_names(number: int, names: list[Any]) -> dict[Any, str]:
    """netCDF allows few signs in a name."""
    stored: dict[Any, str] = {}
    for name in dict.fromkeys(names):
        plain = f"scan{number}_" + re.sub(r"\W+", "_", str(name), flags=re.ASCII).strip("_")[:100]
        plain = plain.replace("_model_", "_Model_")
        stored[name] = f"{plain}_{len(stored)}" if plain in stored.values() else plain
    return stored


def _fit_variables(report: Report) -> xr.Dataset:
    names = [name for name in PARAMETERS if name in report.values]
    errors = [report.errors.get(name) for name in names]
    columns = {
        "value": [report.values[name] for name in names],
        "error": [math.inf if error is None else error for error in errors],
        "unit": [ascii_unit(name) for name in names],
        "status": [status(report, name) for name in names],
    }
    measures = report.model_dump(
        include={"reduced_chi2", "explained", "imbalance", "imbalance_error"}, exclude_none=True
    )
    attrs = measures | {"warnings": " ".join(report.warnings)}
    return xr.Dataset({name: ("parameter", column) for name, column in columns.items()}, {"parameter": names}, attrs)


def _moved(analysis: Analysis, file: Source) -> Analysis:
    """The analysis, with its runs numbered from 1 in one `file`."""
    numbers = {source: number for number, source in enumerate(analysis.sources, 1)}

    def moved(entries: list[Entry]) -> dict[str, list[Entry]]:
        sources = (file.model_copy(update={"run": numbers[entry.source]}) for entry in entries)
        return {
            "scans": [entry.model_copy(update={"source": new}) for entry, new in zip(entries, sources, strict=True)]
        }

    fit = analysis.fit and analysis.fit.model_copy(update=moved(analysis.fit.scans))
    return analysis.model_copy(update={**moved(analysis.scans), "fit": fit})


def is_archive(data: xr.Dataset) -> bool:
    return "format_version" in data.attrs and isinstance(data.attrs.get("analysis"), str)


def from_archive(saved: xr.Dataset, source: Source) -> tuple[xr.Dataset, dict[str, Any]]:
    """One run of a saved analysis, and what the page needs to restore the whole."""
    if str(saved.attrs["format_version"]) != str(FORMAT_VERSION):
        raise InputError("This analysis was saved by a newer version of the dashboard. Upgrade to open it.")
    try:
        contents = Contents.model_validate_json(saved.attrs["analysis"])
        names = contents.runs[(source.run or 1) - 1]
        data = saved[names.signals]
        data = data.drop_vars([name for name in data.coords if name not in names.original])
        original = {new: old for new, old in names.original.items() if new in data.variables or new in data.dims}
        data = data.rename(original).drop_attrs(deep=False).assign_attrs(names.attrs)
    except (ValidationError, LookupError, ValueError):
        raise InputError("This saved analysis is damaged: its record does not match its variables.") from None
    about: dict[str, Any] = {"names": {"signals": names.signals, "original": original}}
    if source.run is None:
        about["saved"] = {
            "analysis": _moved(contents.analysis, source).model_dump(),
            "link": str(saved.attrs.get("link")),
        }
    return data, about
