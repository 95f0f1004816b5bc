"""MATLAB's .mat of versions 5 to 7: numeric arrays, also within structs.

SciPy's reader unpacks a variable before its size is known, and can crash on a damaged one.
"""

import math
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ...checks import Array
from ..columns import Column
from ..errors import MAX_COLUMNS, MAX_VALUES, MeasurementError, require_size
from ..matching import grid_arrays, points_in, short_names
from ..source import Source

MAGIC = b"MATLAB"
MATRIX, COMPRESSED = 14, 15
STRUCT, NUMERIC, OPAQUE = 2, range(6, 16), 17
UNREAD = {1: "cell array", STRUCT: "struct array", 3: "object", 5: "sparse matrix", OPAQUE: "table or object"}
IS_COMPLEX = 0x800
TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
MAX_DEPTH = 4
PIECE = 2**16


@dataclass
class _Stream:
    take: Callable[[int], bytes]
    order: str
    position: int = 0

    def read(self, count: int) -> bytes:
        raw = self.take(count) if count else b""
        if len(raw) < count:
            raise MeasurementError("the .mat file is cut short")
        self.position += count
        return raw

    def tag(self) -> tuple[Any, ...]:
        return struct.unpack(self.order + "II", self.read(8))

    def element(self, most: int) -> Array:
        """Of at most `most` bytes. One of up to four shares its eight with the tag."""
        start = self.read(8)
        kind, size = struct.unpack(self.order + "II", start)
        if kind >> 16:
            kind, raw = kind & 0xFFFF, start[4 : 4 + (kind >> 16)]
        elif size <= most:
            raw = self.read(size)
            self.position += len(self.take(-size % 8)) if size % 8 else 0
        else:
            raise MeasurementError("the .mat file is damaged: an array is longer than its shape")
        return np.frombuffer(raw, self.order + TYPES.get(kind, "u1"))


def _inflating(source: Source, size: int) -> Callable[[int], bytes]:
    inflater, end = zlib.decompressobj(), source.file.tell() + size

    def take(count: int) -> bytes:
        pieces = []
        while count and not inflater.eof:
            packed = inflater.unconsumed_tail or source.file.read(min(PIECE, end - source.file.tell()))
            pieces.append(inflater.decompress(packed, count))
            if not packed and not pieces[-1]:
                break
            count -= len(pieces[-1])
        return b"".join(pieces)

    return take


def is_version_4(head: bytes) -> bool:
    """It starts with a matrix's type, rows, columns, whether it is complex, and the length of its name."""
    kind, _, _, is_complex, length = struct.unpack("<5I", head[:20].ljust(20))
    return kind < 53 and is_complex < 2 and 1 < length < 65


def read(source: Source) -> xr.Dataset:
    order = "<" if source.head(128)[126:] == b"IM" else ">"
    arrays: dict[str, Array] = {}
    left_out: list[str] = []
    start, values, count = 128, 0, 0
    while start + 8 <= source.size:
        source.file.seek(start)
        stream = _Stream(source.file.read, order)
        kind, size = stream.tag()
        start += 8 + size
        if start > source.size:
            raise MeasurementError("the .mat file is cut short")
        if kind == COMPRESSED:
            stream = _Stream(_inflating(source, size), order)
            kind, size = stream.tag()
        for name, array in _arrays(stream, "", left_out) if kind == MATRIX and size else ():
            arrays[name], values = array, values + array.size
            require_size(0, values, len(arrays))
        require_size(0, columns=(count := count + 1))
    names = short_names(list(arrays))
    return grid_arrays([Column(*pair) for pair in zip(names, arrays.values(), strict=True)], source.axes, left_out)


def _arrays(stream: _Stream, path: str, left_out: list[str]) -> Iterator[tuple[str, Array]]:
    """Those of one variable, or of the field at `path`. What else may hold data is added to `left_out`."""
    flags = int(stream.element(8)[0])
    kind = flags & 0xFF
    if kind not in UNREAD and kind not in NUMERIC:
        return
    shape = [] if kind == OPAQUE else [max(0, int(length)) for length in stream.element(128)]
    name = path + _text(stream.element(4096))
    size = math.prod(shape)
    if kind in NUMERIC and name:  # MATLAB's own workspace has no name
        require_size(points_in(shape), size)
        values = stream.element(8 * size)
        if flags & IS_COMPLEX:
            values = values + 1j * stream.element(8 * size)
        yield name, values.reshape(shape, order="F")
    elif kind == STRUCT and size == 1 and name.count(".") < MAX_DEPTH:
        width = max(1, int(stream.element(8)[0]))
        for field in stream.element(PIECE).reshape(-1, width):
            length = stream.tag()[1]
            end = stream.position + length
            require_size(0, end // 8 if end > 8 * MAX_VALUES else 0)
            if length:
                yield from _arrays(stream, f"{name}.{_text(field)}", left_out)
            while stream.position < end:
                stream.read(min(PIECE, end - stream.position))
    elif name and size and len(left_out) < MAX_COLUMNS:
        left_out.append(f"{name} ({UNREAD[kind]})")


def _text(codes: Array) -> str:
    return codes.tobytes().partition(b"\0")[0].decode(errors="replace")
