"""Which reader a file needs, by its first bytes."""

import xarray as xr

from .containers import archive, hdf5, npy, sqlite
from .errors import MeasurementError
from .readers import (
    delimited,
    labview,
    matlab,
    nanonis,
    netcdf,
    npz,
    qcodes_db,
    qcodes_text,
    qtlab,
    quantify,
    spyview,
    xlsx,
)
from .readers.hdf5 import labber, plain, plottr, qcodes
from .source import Run, Source, chosen_run
from .tables.text import first_lines

_REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file: save it as .xlsx or CSV, without a password",
    b"\x1f\x8b": "packed with gzip: unpack it first",
    b"CDF\5": "netCDF of the CDF-5 kind: save it as netCDF-4",
    b"\x37\x7f\x06": "the -wal file of a database: open the .db file beside it",
    **dict.fromkeys((b"\x80\2", b"\x80\3", b"\x80\4", b"\x80\5"), "a pickle, which is never loaded: save it as .npz"),
}


def _is_hdf5(head: bytes) -> bool:
    return head.startswith(hdf5.MAGIC) or head.startswith(hdf5.MAGIC, 512)  # MATLAB puts its own header first


def runs(source: Source) -> list[Run]:
    head = source.head(520)
    if head.startswith(sqlite.MAGIC):
        return qcodes_db.runs(source)
    if head.startswith(archive.MAGIC):
        with archive.opened(source) as parts:
            return xlsx.runs(parts, source) if xlsx.recognises(parts) else [Run(1)]
    if _is_hdf5(head):
        with hdf5.opened(source) as root:
            return labber.runs(root) if labber.recognises(root) else plottr.runs(root) or [Run(1)]
    return [Run(1)]


def read(source: Source) -> xr.Dataset:
    head = source.head(520)
    if head.startswith(sqlite.MAGIC):
        return qcodes_db.read(source)
    if head.startswith(archive.MAGIC):
        with archive.opened(source) as parts:
            return xlsx.read(parts, source) if xlsx.recognises(parts) else npz.read(parts, _single(source))
    if _is_hdf5(head):
        with hdf5.opened(source) as root:
            return _from_hdf5(root, source)
    _single(source)
    if head.startswith(netcdf.CLASSIC_MAGIC):
        return _from_netcdf(netcdf.load_classic(source), source)
    if head.startswith(matlab.MAGIC) and head[126:128] in (b"IM", b"MI"):
        return matlab.read(source)
    if head.startswith(npy.MAGIC):
        return npz.read_single(source)
    if matlab.is_version_4(head):
        raise MeasurementError("the file is a .mat of version 4: save it with -v7")
    if spyview.recognises(source):
        return spyview.read(source)
    for magic, what in _REFUSED.items():
        if head.startswith(magic):
            raise MeasurementError(f"the file is {what}")
    lines = first_lines(source)
    for reader in (labview, nanonis, qcodes_text, qtlab):
        if reader.recognises(lines):
            return reader.read(source)
    return delimited.read(source)


def _single(source: Source) -> Source:
    chosen_run(source.run, [1])
    return source


def _from_hdf5(root: hdf5.Node, source: Source) -> xr.Dataset:
    if labber.recognises(root):
        return labber.read(root, source)
    if plottr.recognises(root):
        return plottr.read(root, source)
    _single(source)
    if qcodes.recognises(root):
        return qcodes.read(root)
    for group in root.groups():
        if netcdf.recognises(group):
            return _from_netcdf(netcdf.load(group), source)
    return plain.read(root, source)


def _from_netcdf(dataset: xr.Dataset, source: Source) -> xr.Dataset:
    return quantify.read(dataset) if quantify.recognises(dataset) else netcdf.arranged(dataset, source)
