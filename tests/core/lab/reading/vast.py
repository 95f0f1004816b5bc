"""Small files that claim, or unpack to, far more than the limits."""

import io
import struct
import zipfile
import zlib

import h5py
import numpy as np
import scipy.io

from .writers import WRITERS, Sweep, database, hdf5, saved

SIDE = 30_000


def _array_header():
    return saved(np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": (SIDE, SIDE)})


def _archive(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def _workbook(old, new):
    with zipfile.ZipFile(io.BytesIO(WRITERS["xlsx"](Sweep.of(3, 4)))) as archive:
        return _archive({name: archive.read(name).replace(old, new) for name in archive.namelist()})


def _matlab():
    file = saved(scipy.io.savemat, {"z": np.ones((3, 5))})
    packed = zlib.compress(file[128:].replace(struct.pack("<2i", 3, 5), struct.pack("<2i", SIDE, SIDE)))
    return file[:128] + struct.pack("<2I", 15, len(packed)) + packed


def replacing(kind, name, put):
    """A file of an HDF5 format in which `put(root, name)` has taken the place of one dataset."""
    with h5py.File(file := io.BytesIO(WRITERS[kind](Sweep.of(3, 4))), "r+") as root:
        del root[name]
        put(root, name)
    return file.getvalue()


def _unwritten(root, name):
    root.create_dataset(name, (SIDE, 3, SIDE), float, chunks=(9, 1, 9)).attrs["axes"] = ["gate"]


SIGNALS = {
    "Labber": "Data/Data",
    "Labber traces": "Traces/current",
    "plottr": "data/current",
    "QCoDeS HDF5": "Data Arrays/current",
    "netCDF-4": "current",
}
VAST = {
    **{kind: lambda kind=kind: replacing(kind, SIGNALS[kind], _unwritten) for kind in SIGNALS},
    "HDF5": lambda: hdf5(lambda root: _unwritten(root, "z")),
    "npy": _array_header,
    "npz": lambda: _archive({"z.npy": _array_header()}),
    "mat": _matlab,
    "spyview": lambda: b"Units, z,x, 0, 1,y, 0, 1\n%d %d 1 8\n" % (SIDE, SIDE),
    "database": lambda: database([(0, 0, _array_header())]),
    "xlsx rows": lambda: _workbook(b'<row r="13"', b'<row r="2000000000"'),
    "xlsx bomb": lambda: _workbook(b"</sheetData>", b"<row/>" * 2_000_000 + b"</sheetData>"),
    "text": lambda: b"x,y\n" + b"1,2\n" * 5_000_001,
    "text line": lambda: b"1," * 2_000_000,
    "text matrix": lambda: b",1" * 1000 + b"\n" + (b"1" + b",2" * 1000 + b"\n") * 5001,
}
