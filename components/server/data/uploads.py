"""The server's copies of visitors' data: private, bounded, and gone soon after their last use.

The browser has the originals and sends them again when one is missing, so any copy may be dropped at any time. The
workers of one machine share the folder. Its `name` tells the page one machine's copies from another's.
"""

import atexit
import os
import secrets
import shutil
import stat
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ...state.entries import InputError

MOST_BYTES = 10**9
LEAST_BYTES = 2**18  # that a file counts for, which bounds their number too
LIFETIME = 30 * 60  # seconds
SWEEP_EVERY = 60


def usual_folder() -> Path:
    """The same for every worker and after a restart, unless somebody else has taken that place."""
    user = os.getuid() if hasattr(os, "getuid") else None  # on Windows each user has a folder for temporary files
    try:
        parent = tempfile.gettempdir()
    except FileNotFoundError:  # a container with a read-only root
        parent = "/dev/shm"
    folder = Path(parent) / f"floquet-data-{user}"
    folder.mkdir(0o700, exist_ok=True)
    found = folder.lstat()
    private = user is None or (stat.S_ISDIR(found.st_mode) and found.st_uid == user and not found.st_mode & 0o077)
    return folder if private else Path(tempfile.mkdtemp(prefix="floquet-data-", dir=parent))


class Uploads:
    """`on_sweep` drops what the process has derived from the copies."""

    def __init__(self, on_sweep: Callable[[], None] = lambda: None) -> None:
        self._on_sweep, self._lock = on_sweep, threading.Lock()
        self._folder: Path | None = None
        self._sweeper: threading.Thread | None = None
        self._own: set[Path] = set()
        with suppress(OSError):  # a server without a place for uploads still has its other views
            self.sweep()

    @property
    def folder(self) -> Path:
        with self._lock:
            if self._folder is None or not self._folder.is_dir():
                self._folder = usual_folder()
            return self._folder

    @property
    def name(self) -> str:
        """Asked for by every request, so this is where the sweeping starts: after any fork."""
        folder = self.folder
        with self._lock:
            if not (self._sweeper and self._sweeper.is_alive()):
                self._sweeper = threading.Thread(target=self._keep_sweeping, daemon=True)
                self._sweeper.start()
                atexit.register(lambda: self.remove(*self._own))
        while not (names := sorted(path.stem for path in folder.glob("*.name"))):
            (folder / f"{secrets.token_hex(8)}.name").touch()
        return names[0]

    def path(self, token: str, kind: str) -> Path:
        return self.folder / f"{token}.{kind}"

    def size(self, path: Path) -> int | None:
        """None for a copy that is not here. Asking counts as a use."""
        try:
            os.utime(path)
            return path.stat().st_size
        except FileNotFoundError:
            return None

    def append(self, token: str, offset: int, piece: bytes) -> int:
        """The bytes of this upload that are now here. A piece that does not continue them is left out."""
        path = self.path(token, "upload")
        if offset == (self.size(path) or 0):
            self._own.add(path)
            try:
                with open(os.open(path, os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o600), "wb") as file:
                    file.seek(offset)
                    file.write(piece)
            except OSError:
                self.remove(path)
                raise InputError("The server has no room for this file in its folder for temporary files.") from None
            self.sweep()
        return self.size(path) or 0

    def keep(self, written: Path, path: Path) -> None:
        """Give a finished file its name, so that nobody reads half of it."""
        with suppress(PermissionError):  # on Windows, an equal file of that name is in use
            written.replace(path)
        self._own.add(path)
        self.sweep()

    def remove(self, *paths: Path) -> None:
        for path in paths:
            with suppress(OSError):  # Windows keeps a file that is in use, until a later sweep
                shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
                self._own.discard(path)

    def sweep(self) -> None:
        """Drop what has expired, and the least recently used of what is too much."""
        files = []
        for path in self.folder.iterdir():
            with suppress(FileNotFoundError):
                if path.suffix != ".name":
                    files.append((path.stat(), path))
        total = 0
        for found, path in sorted(files, key=lambda file: -file[0].st_mtime):
            total += max(found.st_size, LEAST_BYTES)
            if total > MOST_BYTES or found.st_mtime < time.time() - LIFETIME:
                self.remove(path)
        self._own &= {path for _, path in files}

    def _keep_sweeping(self) -> None:
        while True:
            time.sleep(SWEEP_EVERY)
            self._on_sweep()
            with suppress(OSError):
                self.sweep()
