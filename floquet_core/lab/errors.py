"""The error of every reader, and the limits past which it is raised."""

from collections.abc import Sequence

MAX_UPLOAD_BYTES = 200_000_000
MAX_POINTS = 5_000_000  # of one signal
MAX_VALUES = 40_000_000  # of all settings and signals together: 320 MB
MAX_COLUMNS = 2000


class MeasurementError(ValueError):
    """A file cannot be read. The message names the cause and, in text, the line.

    If the file is ambiguous, `argument` names the argument of `read_measurement` that settles it,
    and `choices` holds values to try.
    """

    def __init__(self, message: str, argument: str | None = None, choices: Sequence[object] = ()) -> None:
        super().__init__(message)
        self.argument = argument
        self.choices = tuple(choices)


def require_size(points: int, values: int = 0, columns: int = 0) -> None:
    for count, limit, what in (
        (points, MAX_POINTS, "points"),
        (values, MAX_VALUES, "values in all its columns"),
        (columns, MAX_COLUMNS, "columns"),
    ):
        if count > limit:
            raise MeasurementError(
                f"the measurement is too large: it has {count:,} or more {what}, and the limit is {limit:,}. "
                "Save a part of it"
            )
