"""The script that touches HDF5 files. It runs in a process of its own: libhdf5 can hang or crash on a damaged file.

Each request is a line of JSON, and each answer a line of JSON and perhaps an array's bytes.
"""

import contextlib
import faulthandler
import io
import json
import math
import os
import signal
import sys
from pathlib import Path
from typing import Any

import h5py
import numpy as np

IDLE_SECONDS = 60
MAX_MEMBERS = 5000
MAX_RECORDS = 1_000_000  # of text or of a compound type
MAX_CHUNK_BYTES = 400_000_000
COMPLEX = ("real", "imag")  # as MATLAB stores it


def allow(size: int) -> None:
    """Bounds the time and memory of the next step, which handles `size` bytes."""
    faulthandler.dump_traceback_later(IDLE_SECONDS, exit=True)
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, 3 + size / 1e7)
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(OSError, ValueError):
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            hard = resource.getrlimit(resource.RLIMIT_AS)[1]
            resource.setrlimit(resource.RLIMIT_AS, (used + 150_000_000 + 3 * size, hard))


def plain(value: Any) -> Any:
    """As JSON can carry it, or None."""
    if isinstance(value, np.void) and value.dtype.names:
        return {name: plain(value[name]) for name in value.dtype.names}
    if isinstance(value, np.ndarray):
        return value.tolist() if value.dtype.kind in "biuf" else plain(value[()] if not value.ndim else list(value))
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, str):
        value = value.encode(errors="surrogateescape")
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            return value.decode("cp1252", "replace")
    return value if isinstance(value, int | float) else None


def holds_numbers(dataset: Any) -> bool:
    return dataset.dtype.kind in "biufc" or dataset.dtype.names == COMPLEX


def describe(item: Any) -> dict[str, Any]:
    attrs = {}
    for key in item.attrs:
        if key not in ("DIMENSION_LIST", "REFERENCE_LIST"):
            with contextlib.suppress(OSError, TypeError):  # a type that h5py lacks
                attrs[plain(key)] = plain(item.attrs[key])
    if not isinstance(item, h5py.Dataset):
        return {"attrs": attrs, "kind": "group" if isinstance(item, h5py.Group) else "other"}
    if item.is_virtual or item.external:
        return {"kind": "link"}
    scales = item.attrs.get("DIMENSION_LIST", ())
    dims = [item.file[scale[0]].name.rpartition("/")[2] for scale in scales if len(scale)]
    kind = "numbers" if holds_numbers(item) else "other"
    if kind == "other" and (h5py.check_string_dtype(item.dtype) or item.dtype.names):
        kind = "records" if item.dtype.names else "text"
    if item.shape is None:
        return {"attrs": attrs, "kind": "other", "dims": dims}
    fields = {name: item.dtype[name].kind in "biuf" for name in item.dtype.names} if kind == "records" else {}
    return {"attrs": attrs, "kind": kind, "shape": item.shape, "dims": dims, "fields": fields}


def members(group: Any) -> dict[str, Any]:
    if len(group) > MAX_MEMBERS:
        raise ValueError(f"a group has over {MAX_MEMBERS} members")
    return {
        name: describe(group[name]) if isinstance(group.get(name, getlink=True), h5py.HardLink) else {"kind": "link"}
        for name in group
    }


def contents(dataset: Any, fields: list[str]) -> tuple[Any, Any]:
    """With `fields`, those of a compound type, along a new first axis."""
    chunk = dataset.nbytes if fields else 0  # records are unpacked whole, whichever fields are kept
    chunk = max(chunk, math.prod(dataset.chunks or ()) * dataset.dtype.itemsize)
    is_numeric = bool(fields) or holds_numbers(dataset)
    if chunk > MAX_CHUNK_BYTES or (not is_numeric and (dataset.size > MAX_RECORDS or dataset.nbytes > 20_000_000)):
        raise ValueError(f"{dataset.name} is too large")
    allow(dataset.nbytes + chunk + 8 * dataset.size * len(fields))
    values = np.asarray((dataset.fields(fields) if fields else dataset)[()], order="C")
    if fields:
        values = np.array([values[name] for name in fields], float)
    elif values.dtype.names == COMPLEX:
        values = np.asarray(values["real"] + 1j * values["imag"])
    return ({"dtype": values.dtype.str}, values.ravel().view(np.uint8)) if is_numeric else (plain(values), b"")


def opened(path: str) -> Any:
    try:
        return h5py.File(path, "r", locking=False)  # a lock would stop the writer
    except OSError:
        return h5py.File(path, "r", locking=False, swmr=True)


def serve() -> None:
    file: Any = None
    while line := sys.stdin.buffer.readline():
        request, raw = json.loads(line), b""
        allow(request.get("size", 0))
        upload = io.BytesIO(sys.stdin.buffer.read(request.get("size", 0)))
        try:
            if request["do"] == "open":
                file = opened(request["path"]) if "path" in request else h5py.File(upload, "r")
                result = describe(file)
            elif request["do"] == "list":
                result = members(file[request["name"]])
            elif request["do"] == "read":
                result, raw = contents(file[request["name"]], request["fields"])
            else:
                result = file.close()
            answer = json.dumps({"result": result, "size": len(raw)})
        except Exception as error:
            answer, raw = json.dumps({"error": str(error)[:200] or type(error).__name__}), b""
        sys.stdout.buffer.write(answer.encode() + b"\n")
        sys.stdout.buffer.write(raw)
        sys.stdout.buffer.flush()
        del raw, upload
    os._exit(0)


if __name__ == "__main__":
    serve()
