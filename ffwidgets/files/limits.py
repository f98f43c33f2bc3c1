"""How large a file may be, and the error that an unreadable one raises."""

MAX_BYTES = 50_000_000  # of a file, and of a workbook once unpacked
MAX_ROWS = 1_200_000  # blank ones included
MAX_CELLS = 6_000_000  # blank ones included

_MESSAGES = {
    "too_large": "The file is too large: it has more than {limit:,} {what}. Split it.",
    "not_text": "The file is {kind}. Save the table as .xlsx or as text.",
    "damaged_workbook": "The file is damaged, or is a zip but no workbook. Save it as .xlsx or as text.",
    "ambiguous_decimal": "A number in column {column} may be {small:g} or {large:g}.",
}


class FileError(ValueError):
    """A file cannot be read. `code` is stable, for scripts, and the English is made from `arguments`."""

    def __init__(self, code: str, **arguments: object) -> None:
        super().__init__(_MESSAGES[code].format(**arguments))
        self.code, self.arguments = code, arguments


def check_limit(count: int, limit: int, what: str) -> None:
    """Refuse a file that holds more than `limit` of something."""
    if count > limit:
        raise FileError("too_large", limit=limit, what=what)
