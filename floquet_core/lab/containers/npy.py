"""NumPy's .npy, with the size known before the data are read, and without pickles."""

import ast
import functools
import math
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from ...checks import Array
from ..errors import MeasurementError, require_size

MAGIC = b"\x93NUMPY"
MAX_HEADER = 10_000


@dataclass(frozen=True)
class Layout:
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    is_fortran: bool

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def is_numeric(self) -> bool:
        """Numbers, or records of numbers."""
        return all(part.kind in "biufc" for part in [self.dtype[n] for n in self.dtype.names or ()] or [self.dtype])


@functools.lru_cache(64)  # a database repeats one header in every row
def _parse(header: bytes) -> Layout:
    entries = ast.literal_eval(header.decode().replace("L,", ",").replace("L)", ")"))
    if not all(isinstance(length, int) and length >= 0 for length in entries["shape"]):
        raise MeasurementError("an array's header is damaged")
    return Layout(np.lib.format.descr_to_dtype(entries["descr"]), entries["shape"], entries["fortran_order"])


def read_layout(file: IO[bytes]) -> Layout:
    start = file.read(8)
    length = int.from_bytes(file.read(2 if start[6:7] == b"\1" else 4), "little")
    if not start.startswith(MAGIC) or length > MAX_HEADER:
        raise MeasurementError("an array's header is damaged")
    return _parse(file.read(length))


def read_values(file: IO[bytes], layout: Layout) -> Array:
    """The array that follows its header."""
    require_size(0, layout.size * layout.dtype.itemsize // 16)
    raw = file.read(layout.size * layout.dtype.itemsize)
    if len(raw) < layout.size * layout.dtype.itemsize:
        raise MeasurementError("an array is cut short")
    return np.frombuffer(raw, layout.dtype).reshape(layout.shape, order="F" if layout.is_fortran else "C")
