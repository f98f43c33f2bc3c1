"""How much the reader accepts, and the error that it raises."""

from ffwidgets.files.limits import MAX_BYTES, MAX_CELLS, MAX_ROWS, check_limit
from ffwidgets.measured.notes import Note, NotedError

__all__ = ["MAX_BYTES", "MAX_CELLS", "MAX_ROWS", "ReadError", "check_limit"]

MAX_POINTS = 1_000_000  # in all the sweeps of a file
MAX_COLUMNS = 30_000  # of numbers, in all the tables of a sheet
MAX_SWEEPS = 10_000
MIN_POINTS = 5  # fewer make no sweep


class ReadError(NotedError):
    """A file cannot be read, or could be read in more than one way."""

    def __init__(self, message: str, code: str = "unreadable", overrides: tuple[str, ...] = ()) -> None:
        super().__init__(Note(code, message))
        self.overrides = overrides
