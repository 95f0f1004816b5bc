"""The folder of --data. Every visitor may list and read what lies in it, and nothing outside it."""

import heapq
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...state.entries import InputError

MOST_ENTRIES = 2000


def inside(root: Path | None, name: str) -> Path:
    """The file or folder of that name, with all links followed. Hidden ones do not count."""
    if root is None:
        raise InputError("This server has no data folder. Start it with --data FOLDER, or upload the file.")
    with suppress(OSError, ValueError, RuntimeError):
        path = (root / name).resolve(strict=True)
        parts = path.relative_to(root.resolve()).parts
        if not any(part.startswith(".") for part in parts) and (path.is_file() or path.is_dir()):
            return path
    raise InputError("The data folder has no such file.")


def listing(root: Path | None, name: str) -> dict[str, Any]:
    """Folders first, then the newest files."""
    entries = []
    try:
        with os.scandir(inside(root, name)) as found:
            for entry in found:
                with suppress(InputError, OSError):
                    if entry.name.startswith(".") or entry.name.endswith(("-wal", "-shm", "-journal")):
                        continue
                    if entry.is_symlink():
                        inside(root, entry.path)
                    if entry.name.isprintable() and (entry.is_dir() or entry.is_file()):
                        entries.append((entry.is_dir(), entry.stat().st_mtime, entry.name, entry.stat().st_size))
    except OSError:
        raise InputError("The server may not list that folder.") from None
    shown = heapq.nlargest(MOST_ENTRIES, entries)
    return {
        "entries": [dict(zip(("folder", "time", "name", "size"), entry, strict=True)) for entry in shown],
        "more": len(entries) - len(shown),
    }
