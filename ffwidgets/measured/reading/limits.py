"""How much the reader accepts, and the error that it raises."""

MAX_BYTES = 50_000_000  # of a file, and of a workbook once unpacked
MAX_POINTS = 1_000_000  # in all the sweeps of a file
MAX_ROWS = 1_200_000  # blank ones included
MAX_CELLS = 6_000_000  # blank ones included
MAX_COLUMNS = 30_000  # of numbers, in all the tables of a sheet
MAX_SWEEPS = 10_000
MIN_POINTS = 5  # fewer make no sweep


class ReadError(ValueError):
    """A file cannot be read, or could be read in more than one way.

    `code` is stable, for scripts. `overrides` names the keywords of `read_iv` that would settle it.
    """

    def __init__(self, message: str, code: str = "unreadable", overrides: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.overrides = overrides


def check_limit(count: int, limit: int, what: str) -> None:
    """Refuse a file that holds more than `limit` of something."""
    if count > limit:
        raise ReadError(f"The file is too large: it has more than {limit:,} {what}. Split it.", "too_large")
