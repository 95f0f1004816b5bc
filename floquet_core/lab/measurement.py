"""Open a measured file, whatever wrote it."""

import io
import os
import stat
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, BinaryIO, TypeAlias, cast

import numpy as np

from .errors import MAX_UPLOAD_BYTES, MeasurementError
from .source import Run, Source

if TYPE_CHECKING:
    import xarray

PathOrFile: TypeAlias = str | os.PathLike[str] | bytes | bytearray | IO[Any]


def read_measurement(
    path_or_file: PathOrFile,
    run: int | None = None,
    *,
    axes: Sequence[str] | None = None,
    decimal: str | None = None,
) -> "xarray.Dataset":
    """A variable for each signal, on the ascending grid of the swept settings, with NaN where nothing was measured.

    Points that fit no grid lie along one dimension, `point`. The format is told by the first bytes.
    `run` picks one of `list_runs`; the default is a database's last. `axes` names the swept columns of a table,
    or the vectors along a matrix's rows and columns, and `decimal` is "." or ",": both are needed only where a
    `MeasurementError` asks for them. The attribute `notes` holds what the user should know, a sentence a line.

    >>> data = read_measurement(b"P3 (mV);I (nA)\\n0,5;7\\n1,0;9\\n1,5;8\\n")
    >>> data["P3"].units, data["I"].values
    ('mV', array([7., 9., 8.]))
    """
    from . import formats  # xarray is slow to import

    if isinstance(run, Run):
        run = run.id
    if run is not None and (isinstance(run, bool) or not isinstance(run, Integral)):
        raise MeasurementError(f"run must be the id of a run, a whole number, not {run!r}")
    if decimal not in (None, ".", ","):
        raise MeasurementError(f"decimal must be '.' or ',', not {decimal!r}")
    with _opened(path_or_file) as source:
        names = [axes] if isinstance(axes, str) else axes
        return formats.read(replace(source, run=None if run is None else int(run), axes=names, decimal=decimal))


def list_runs(path_or_file: PathOrFile) -> list[Run]:
    """The runs of a database, without reading their data. Sheets, logs and groups count as runs; other files have one.

    Each has `id`, `name`, `experiment`, `sample`, `started`, `signals` and `settings`, empty where not recorded.
    """
    from . import formats

    with _opened(path_or_file) as source:
        return formats.runs(source)


@contextmanager
def _opened(given: PathOrFile) -> Iterator[Source]:
    try:
        with ExitStack() as stack, np.errstate(all="ignore"):
            source = _from_path(Path(given), stack) if isinstance(given, str | os.PathLike) else _from_file(given)
            if not source.size:
                raise MeasurementError("the file is empty")
            yield source
    except MeasurementError:
        raise
    except Exception as error:  # the libraries below raise every kind on a damaged file
        if isinstance(error, OSError) and error.filename:
            raise MeasurementError(f"{Path(error.filename).name!r} cannot be opened: {error.strerror}") from error
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise MeasurementError(f"the file is damaged or cut short, and cannot be read ({cause})") from error


def _from_path(path: Path, stack: ExitStack) -> Source:
    from .containers import sqlite

    status = path.stat()
    if not stat.S_ISREG(status.st_mode):  # a pipe would never end
        raise MeasurementError(f"{path.name!r} is not a file")
    path = path.resolve()
    if sqlite.is_in_use(path):  # closing a file drops all this process's locks on it, a writer's too
        return Source(io.BytesIO(sqlite.MAGIC), status.st_size, path)
    return Source(stack.enter_context(path.open("rb")), status.st_size, path)


def _from_file(given: bytes | bytearray | IO[Any]) -> Source:
    if isinstance(given, bytes | bytearray):
        file: IO[Any] = io.BytesIO(given)
    elif not hasattr(given, "read"):
        raise MeasurementError(f"give a path, bytes or an open file, not {type(given).__name__}")
    elif isinstance(given, io.TextIOWrapper):
        return _from_file(given.buffer)
    elif isinstance(given.read(0), bytes) and getattr(given, "seekable", bool)():
        file = given
    else:
        file = io.BytesIO()
        while file.tell() <= MAX_UPLOAD_BYTES and (piece := given.read(2**20)):
            file.write(piece.encode() if isinstance(piece, str) else piece)
    file.seek(0, os.SEEK_END)
    if (size := file.tell()) > MAX_UPLOAD_BYTES:
        raise MeasurementError(
            f"the file is too large: the limit is {MAX_UPLOAD_BYTES // 10**6} MB, unless it is opened by its path"
        )
    file.seek(0)
    return Source(cast(BinaryIO, file), size)
