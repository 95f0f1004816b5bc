"""An SQLite database, read without changing it or creating a file beside it."""

import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from ..errors import MAX_UPLOAD_BYTES, MeasurementError
from ..source import Source

MAGIC = b"SQLite format 3\0"
MAX_SECONDS = 60  # of CPU time, against pages that lead in a circle
NO_WAL = (
    "The database came without its -wal file: if it was copied while in use, its newest runs or points are missing."
)


def _beside(path: Path, suffix: str) -> Path | None:
    other = path.with_name(path.name + suffix)
    return other if not other.is_symlink() and other.is_file() else None


def is_in_use(path: Path) -> bool:
    return bool(_beside(path, "-wal") and _beside(path, "-shm"))


@contextmanager
def opened(source: Source) -> Iterator[tuple[sqlite3.Connection, str]]:
    """The connection, and a note if the newest data may be missing."""
    is_wal = source.head(20)[18:] != b"\1\1"
    path, note = source.path, NO_WAL if is_wal else ""
    with ExitStack() as stack:
        if path is None:
            image = bytearray(source.size)
            for start in range(0, source.size, 2**20):
                image[start : start + 2**20] = source.file.read(2**20)
            image[18:20] = b"\1\1"  # SQLite cannot hold a database of WAL mode in memory
            connection = stack.enter_context(closing(sqlite3.connect(":memory:")))
            connection.deserialize(image)
            del image
        else:
            options = "immutable=1" if is_wal else "mode=ro"
            if is_in_use(path):
                note, options = "", "mode=ro&readonly_shm=1"
            elif (wal := _beside(path, "-wal")) and wal.stat().st_size:  # a copied pair: SQLite would create a -shm
                folder = stack.enter_context(tempfile.TemporaryDirectory())
                shutil.copyfile(wal, Path(folder, "copy-wal"))
                path, note, options = shutil.copyfile(path, Path(folder, "copy")), "", "mode=ro"
            connection = stack.enter_context(closing(sqlite3.connect(f"{path.as_uri()}?{options}", uri=True)))
        deadline = time.thread_time() + (
            MAX_SECONDS if is_wal and not note else min(MAX_SECONDS, 3 + source.size / 1e6)
        )
        connection.set_progress_handler(lambda: time.thread_time() > deadline, 100_000)
        connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_UPLOAD_BYTES // 2)
        connection.text_factory = lambda text: text.decode(errors="replace")
        try:
            connection.executescript("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON; BEGIN")
            yield connection, note
        except sqlite3.Error as error:
            raise MeasurementError(f"the database cannot be read ({error}). {note}".strip()) from error


def quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"  # an unknown name in double quotes would pass as text


def stored_columns(connection: sqlite3.Connection, table: str) -> list[str]:
    """Those of a real table. A view, a virtual table or a generated column would be code from the file."""
    query = "SELECT 1 FROM sqlite_master WHERE name = ? AND type = 'table' AND rootpage > 0"
    if not connection.execute(query, (table,)).fetchone():
        return []
    columns = connection.execute(f"PRAGMA table_xinfo({quoted(table)})").fetchall()
    return [] if any(column[6] for column in columns) else [column[1] for column in columns]
