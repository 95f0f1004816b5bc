"""A zip file whose sizes are checked before it is unpacked."""

import zipfile

from ..errors import MeasurementError
from ..source import Source

MAGIC = b"PK\3\4"
MAX_MEMBERS = 5000


def opened(source: Source) -> zipfile.ZipFile:
    source.file.seek(max(0, source.size - 2**16 - 22))
    _, found, end = source.file.read().rpartition(b"PK\5\6")
    if not found:
        raise MeasurementError("the file is cut short: its zip directory is missing")
    if int.from_bytes(end[8:12], "little") > 300 * MAX_MEMBERS:  # the directory's size
        raise MeasurementError(f"the archive is too large: it may hold {MAX_MEMBERS:,} parts")
    archive = zipfile.ZipFile(source.file)
    # The other methods unpack a whole block at once, whatever size was declared.
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.infolist()):
        raise MeasurementError("the archive uses a compression that neither NumPy nor a spreadsheet writes")
    return archive
