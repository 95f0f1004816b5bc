"""An HDF5 file as a tree of plain nodes. No link, external storage or virtual dataset is followed."""

import atexit
import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any, cast

import numpy as np

from ...checks import Array
from ..errors import MAX_VALUES, MeasurementError, require_size
from ..source import Source

MAGIC = b"\x89HDF\r\n\x1a\n"
MAX_DEPTH = 3
REUSE_SECONDS = 45  # an idle child ends itself after a minute


class _Child:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("hdf5_child.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "HDF5_PLUGIN_PRELOAD": "::"},  # no filter plugins
        )
        self.requests, self.answers = cast(IO[bytes], self.process.stdin), cast(Any, self.process.stdout)
        self.last_used = time.time()
        self.is_sound = True

    def ask(self, request: dict[str, Any], file: IO[bytes] | None = None) -> tuple[Any, Array]:
        self.is_sound = False
        with suppress(OSError):  # its end shows below
            self.requests.write(json.dumps(request).encode() + b"\n")
            left = request.get("size", 0)
            while file and (count := min(2**20, left)):  # exactly as announced, even if the file has changed
                left -= self.requests.write(file.read(count).ljust(count, b"\0"))
            self.requests.flush()
        line = self.answers.readline()
        answer = json.loads(line if line.endswith(b"\n") else '{"error": "reading it took too long or failed"}')
        raw = np.empty(answer.get("size", 0), np.uint8)
        if "error" in answer or self.answers.readinto(raw) != len(raw):
            self.is_sound = "error" in answer and request["do"] != "close" and line.endswith(b"\n")
            raise MeasurementError(f"the HDF5 file is damaged or cut short ({answer.get('error', 'no data came')})")
        self.last_used, self.is_sound = time.time(), True
        return answer["result"], raw

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass


_idle: dict[int, _Child] = {}  # by process id, since a fork must not share its parent's


@atexit.register
def _end_idle() -> None:
    if child := _idle.pop(os.getpid(), None):
        child.end()


@dataclass
class Node:
    """`kind` is group, numbers, text, records, link or other. `dims` names a dataset's dimension scales.

    `fields` tells for each field of records whether it is a real number.
    """

    child: _Child
    path: str
    kind: str
    attrs: dict[str, Any] = field(default_factory=dict)
    shape: tuple[int, ...] = ()
    dims: tuple[str, ...] = ()
    fields: dict[str, bool] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def members(self) -> dict[str, "Node"]:
        self.refuse_link()
        found = self.child.ask({"do": "list", "name": self.path or "/"})[0] if self.kind == "group" else {}
        return {name: Node(self.child, f"{self.path}/{name}", **entry) for name, entry in found.items()}

    def groups(self) -> Iterator["Node"]:
        """This group and those below it, the upper ones first. MATLAB's own, named with `#`, are left out."""
        found, count = [self], 0
        for group in found:
            yield group
            require_size(0, columns=(count := count + len(group.members)))  # hard links can lead in a circle
            if group.path.count("/") < MAX_DEPTH:
                found += [node for name, node in group.members.items() if node.kind == "group" and name[0] != "#"]

    def __getitem__(self, name: str) -> "Node":
        if name not in self.members:
            raise MeasurementError(f"the HDF5 file lacks {self.path}/{name}")
        return self.members[name]

    def text(self, *keys: str) -> str:
        """The first of these attributes that holds text."""
        return next((value for key in keys if isinstance(value := self.attrs.get(key), str) and value), "")

    def names(self, key: str) -> list[str]:
        value = self.attrs.get(key) or []
        return [value] if isinstance(value, str) else [str(name) for name in value]

    def refuse_link(self) -> None:
        if self.kind == "link":
            raise MeasurementError(
                f"{self.path} is a link, external storage or a virtual dataset, which is never followed. "
                "Save the values themselves in the file"
            )

    def _read(self, fields: Sequence[str] = ()) -> tuple[Any, Array]:
        self.refuse_link()
        require_size(0, self.size)
        return self.child.ask({"do": "read", "name": self.path, "fields": fields})

    def array(self) -> Array:
        result, raw = self._read()
        return raw.view(result["dtype"]).reshape(self.shape) if self.kind == "numbers" else np.array(result)

    def numeric_fields(self) -> dict[str, Array]:
        names = [name for name, is_number in self.fields.items() if is_number]
        return dict(zip(names, self._read(names)[1].view(float).reshape(len(names), *self.shape), strict=True))

    def records(self) -> list[dict[str, Any]]:
        return self._read()[0] if self.size else []


def require_sizes(nodes: Iterable[Node]) -> None:
    """Before any of them is unpacked."""
    sizes = []
    for node in nodes:
        node.refuse_link()
        sizes += [node.size] * max(1, sum(node.fields.values()))
    require_size(max(sizes, default=0), min(sum(sizes), 2 * MAX_VALUES), len(sizes))


@contextmanager
def opened(source: Source) -> Iterator[Node]:
    child = _idle.pop(os.getpid(), None)
    if child and (time.time() - child.last_used > REUSE_SECONDS or child.process.poll() is not None):
        child.end()
        child = None
    child = child or _Child()
    try:
        source.file.seek(0)
        if source.path:
            root = child.ask({"do": "open", "path": str(source.path)})[0]
        else:
            root = child.ask({"do": "open", "size": source.size}, source.file)[0]
        try:
            yield Node(child, "", **root)
        finally:
            if child.is_sound:
                child.ask({"do": "close"})
    finally:
        if not child.is_sound or _idle.setdefault(os.getpid(), child) is not child:
            child.end()
