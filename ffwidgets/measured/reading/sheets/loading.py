"""A path, bytes, a file object or pasted text, to sheets of rows."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ffwidgets.files.decoding import decode, tidy
from ffwidgets.files.separators import split_lines, split_rows
from ffwidgets.files.workbook import is_workbook, read_workbook
from ffwidgets.measured.reading.limits import MAX_BYTES, MAX_ROWS, ReadError, check_limit
from ffwidgets.measured.reading.sheets.json_rows import json_rows
from ffwidgets.measured.reading.sheets.logs import are_records, record_rows
from ffwidgets.measured.reading.tables.names import NON_LATIN_WORDS

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | IO[str]


@dataclass(frozen=True)
class Sheet:
    """Rows of cells, to be gone through once. `lines` are the same rows unsplit, if they were text."""

    rows: Iterable[Sequence[str]]
    lines: Sequence[str] = ()


def load_sheets(source: Source) -> dict[str, Sheet]:
    """Each sheet by its name. A text file is one sheet, named `""`."""
    content = _content(source)
    if isinstance(content, str):
        check_limit(len(content), MAX_BYTES, "characters")
        return {"": _text_sheet(tidy(content))}
    if is_workbook(content):
        return {name: _workbook_sheet(rows) for name, rows in read_workbook(content).items()}
    return {"": _text_sheet(decode(content, words=NON_LATIN_WORDS))}


def _content(source: Source) -> str | bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str) and ("\n" in source or "\r" in source or not source.strip()):
        return source
    if isinstance(source, str | os.PathLike):
        with Path(source).expanduser().open("rb") as file:
            return file.read(MAX_BYTES + 1)
    if not hasattr(source, "read"):
        kind = type(source).__name__
        raise ValueError(f"source is of type {kind}; it must be a path, bytes, a file object or pasted text.")
    try:
        return source.read(MAX_BYTES + 1)
    except UnicodeError:
        message = "The file was opened in the wrong encoding. Open it with mode 'rb', or give its path."
        raise ReadError(message, "not_text") from None


def _text_sheet(text: str) -> Sheet:
    if not text.strip():
        raise ReadError("The file is empty.", "empty")
    if rows := json_rows(text):
        return Sheet(rows)
    check_limit(text.count("\n"), MAX_ROWS, "rows")
    lines = split_lines(text)
    return Sheet(record_rows(lines)) if are_records(lines) else Sheet(split_rows(lines), lines)


def _workbook_sheet(rows: list[list[str]]) -> Sheet:
    if any(len(row) > 1 for row in rows):
        return Sheet(rows)
    lines = ["".join(row) for row in rows]  # text that was pasted into a single column
    return Sheet(split_rows(lines), lines)
