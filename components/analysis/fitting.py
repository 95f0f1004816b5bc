"""A fit of an analysis: its report, and that report as a table and as a script that repeats it."""

import csv
import inspect
import io
import math
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

import floquet_core as fc
from floquet_core._support import PARAMETERS

from ..state.entries import InputError
from ..state.units import Unit
from .device import Values, named, survey
from .record import Analysis, Entry, Report
from .roles import make_scan, scan_arguments
from .runs import FORMAT_VERSION, load_entry, read_about, run_path, with_parts

PARTS = ("magnitude", "phase", "real", "imaginary")  # that `with_parts` makes of a complex signal
SCRIPT = '''"""Repeats a fit. Run it in the folder of the measured files, or give that folder as its argument."""

# version: {version}
# link: {link}

import sys
from pathlib import Path

{imports}import floquet_core as fc

FOLDER = Path(sys.argv[1] if __name__ == "__main__" and len(sys.argv) > 1 else ".")
{with_parts}
scans = [
{scans}
]
# Energies are in ueV, gate offsets in mV, the bias offset in uV, pickups in ueV/mV and the phase in degrees.
result = fc.fit(scans, fixed={fixed!r}, start={start!r})

if __name__ == "__main__":
    for name, value in result.values.items():
        print(f"{{name}} = {{value:.8g}} +- {{result.errors[name]:.2g}}")
    for warning in result.warnings:
        print(ascii(warning))
'''


def fit(store: Path, analysis: Analysis, device: Values, progress: Callable[[float, str], None]) -> Report:
    """Fits the scans whose roles are complete. The sliders are one more start, once they are near the data."""
    found = survey(store, tuple(analysis.scans))
    entries = [entry for entry, problem in zip(analysis.scans, found.problems, strict=True) if not problem]
    if not entries:
        raise InputError("No scan is ready to be fitted: step 2 says what is missing.")
    stand_ins = found.stand_ins(device)
    values = {name: (device | stand_ins)[name] for name in found.parameters}
    fixed = {name: value for name, value in values.items() if name in analysis.fixed}
    if not fixed.get("interaction"):
        fixed.pop("interaction", None)  # naming it at all would change the method
    start = {
        name: value
        for name, value in values.items()
        if name not in analysis.fixed
        and (name == "interaction" or (not stand_ins and (value > 0 or not PARAMETERS[name].positive)))
    }
    scans = [make_scan(load_entry(store, entry), entry) for entry in entries]
    result = fc.fit(scans, fixed=fixed, start=start, progress=progress)
    measures = ("reduced_chi2", "explained", "imbalance", "imbalance_error")
    return Report(
        scans=entries,
        fixed=fixed,
        start=start,
        values=dict(result.values),
        errors={name: _finite(error) for name, error in result.errors.items()},
        remedies=dict(result.remedies),
        warnings=list(result.warnings),
        described=result.described,
        method=result.method,
        **{name: _finite(getattr(result, name)) for name in measures},
    )


def _finite(value: float) -> Any:
    return float(value) if math.isfinite(value) else None


def status(report: Report, name: str) -> str:
    return "fixed" if name in report.fixed else "undetermined" if report.errors.get(name) is None else "fitted"


def stated(name: str, value: float) -> str:
    symbol, unit = named(name)
    return f"{symbol} = {unit.text(value, 7 if name.startswith('offset') else 3)}"


def ascii_unit(name: str) -> str:
    return Unit(PARAMETERS[name].unit).ascii


def table(report: Report, link: str) -> str:
    """CSV with the names first, as in the other exports."""
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(["parameter", "value", "error", "unit", "status"])
    notes = [("version", fc.__version__), ("format_version", FORMAT_VERSION), ("link", link)]
    notes += [("scan", f"{entry.title}: {scan_arguments(entry)}") for entry in report.scans]
    notes += [("reduced_chi2", report.reduced_chi2), ("explained", report.explained)]
    notes += [("warning", warning) for warning in (*report.warnings, *report.remedies.values())]
    text.writelines(f"# {name}: {_one_cell(str(value))}\n" for name, value in notes if value is not None)
    for name in PARAMETERS:
        if name in report.values:
            error = report.errors.get(name)
            error = math.inf if error is None else error
            rows.writerow([name, report.values[name], error, ascii_unit(name), status(report, name)])
    if report.imbalance is not None and report.imbalance_error is not None:
        rows.writerow(["imbalance", report.imbalance, report.imbalance_error, "1", "derived"])
    return text.getvalue()


def _one_cell(text: str) -> str:
    """A spreadsheet starts a new cell at a separator, and would run what follows as a formula."""
    return "".join(letter if letter.isprintable() and letter not in ',;"' else " " for letter in text)


def script(store: Path, report: Report, link: str) -> str:
    """Every name enters as a Python literal."""
    scans = []
    for entry in report.scans:
        arguments = [_loading(store, entry), *(f"{key}={value!a}" for key, value in scan_arguments(entry).items())]
        scans.append("    fc.Scan(\n" + "".join(f"        {argument},\n" for argument in arguments) + "    ),")
    loadings = "".join(scans)
    is_complex, is_saved = "with_parts(" in loadings, "xr.load_dataset(" in loadings
    imports = "import numpy as np\n" * is_complex + "import xarray as xr\n\n" * (is_complex or is_saved)
    return SCRIPT.format(
        version=fc.__version__,
        link=link,
        imports=imports,
        with_parts=f"\n\n{inspect.getsource(with_parts)}\n" * is_complex,
        scans="\n".join(scans),
        fixed=report.fixed,
        start=report.start,
    )


def _loading(store: Path, entry: Entry) -> str:
    source = entry.source
    path = f"FOLDER / {str(PurePosixPath(source.file))!a}"
    if source.kind == "example":
        loading = f"fc.example_scans()[{source.run or 0}].data"
    elif names := read_about(run_path(store, source)).get("names"):
        loading = f'xr.load_dataset({path}, engine="h5netcdf")[{names["signals"]!a}].rename({names["original"]!a})'
    else:
        options = source.model_dump(include={"run", "axes", "decimal"}, exclude_none=True)
        arguments = ", ".join([path, *(f"{key}={value!a}" for key, value in options.items())])
        loading = f"fc.read_measurement({arguments})"
        if any(name.rpartition(", ")[2] in PARTS for name in entry.roles.values()):
            loading = f"with_parts({loading})"
    return f"{loading}.isel({entry.only!a})" if entry.only else loading
