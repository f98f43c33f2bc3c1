"""A path, bytes, a file object, pasted text, a DataFrame or an array, to sheets of rows."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Protocol, cast

import numpy as np

from ffwidgets.files.decoding import decode, tidy
from ffwidgets.files.grid import Row
from ffwidgets.files.limits import MAX_BYTES, MAX_ROWS, check_limit
from ffwidgets.files.separators import split_lines, split_rows
from ffwidgets.files.workbook import is_workbook, read_workbook
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.messages import ReadError
from ffwidgets.measured.reading.sheets.json_rows import json_rows
from ffwidgets.measured.reading.sheets.logs import log_rows
from ffwidgets.measured.reading.sheets.packed import unpacked_lines, unpacked_rows
from ffwidgets.measured.reading.tables.names import NON_LATIN_WORDS


class _Array(Protocol):
    """A NumPy array, or a pandas DataFrame or Series."""

    def __array__(self) -> Any: ...


Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | IO[str] | _Array
#: What a source holds: text, a file's bytes, or rows of cells.
Content = str | bytes | list[list[str]]


@dataclass(frozen=True)
class Sheet:
    """Rows of cells, to be gone through once. `lines` are the same rows unsplit, if they were text."""

    rows: Iterable[Row]
    lines: Sequence[str] = ()


def read_content(source: Source) -> Content:
    """What the source holds. A string is pasted text if it has a line break, and otherwise a path."""
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str) and ("\n" in source or "\r" in source or not source.strip()):
        return source
    if isinstance(source, str | os.PathLike):
        with Path(source).expanduser().open("rb") as file:
            return file.read(MAX_BYTES + 1)
    if hasattr(source, "to_csv"):
        return _frame_rows(source)
    if isinstance(source, np.ndarray) and source.ndim == 2:
        return [[_cell(value) for value in row] for row in source.tolist()]  # a masked value gives None
    if not hasattr(source, "read"):
        raise ValueError(
            f"source is of type {type(source).__name__}; it must be a path, bytes, a file object, pasted "
            "text, a DataFrame or a 2-D array."
        )
    try:
        return cast(IO[bytes], source).read(MAX_BYTES + 1)
    except UnicodeError:
        raise ReadError(messages.WRONG_ENCODING()) from None


def load_sheets(content: Content) -> dict[str, Sheet]:
    """Each sheet by its name. Anything but a workbook is one sheet, named `""`."""
    if isinstance(content, list):
        return {"": _cells_sheet(content)}
    if isinstance(content, str):
        check_limit(len(content), MAX_BYTES, "characters")
        return {"": _text_sheet(tidy(content))}
    if is_workbook(content):
        return {name: _cells_sheet(rows) for name, rows in read_workbook(content).items()}
    return {"": _text_sheet(decode(content, words=NON_LATIN_WORDS))}


def _text_sheet(text: str) -> Sheet:
    if not text.strip():
        raise ReadError(messages.EMPTY())
    if rows := json_rows(text):
        return Sheet(rows)
    check_limit(text.count("\n"), MAX_ROWS, "rows")
    return _lines_sheet(split_lines(text))


def _lines_sheet(lines: list[str]) -> Sheet:
    if rows := unpacked_lines(lines) or log_rows(lines):
        return Sheet(rows)
    return Sheet(enumerate(split_rows(lines), 1), lines)


def _cells_sheet(rows: list[list[str]]) -> Sheet:
    if any(len(row) > 1 for row in rows):
        return Sheet(unpacked_rows(rows) or enumerate(rows, 1))
    return _lines_sheet(split_lines("\n".join("".join(row) for row in rows)))  # text pasted into one column


def _frame_rows(frame: Any) -> list[list[str]]:
    """A DataFrame or a Series as its CSV file would be, less an index that only numbers the rows."""
    frame = frame.to_frame() if frame.ndim == 1 else frame
    check_limit(len(frame), MAX_ROWS, "rows")
    has_index = frame.index.dtype.kind not in "iu" or any(frame.index.names) or frame.shape[1] == 1
    levels = [frame.columns.get_level_values(k).tolist() for k in range(frame.columns.nlevels)]
    is_headed = levels != [list(range(frame.shape[1]))]
    index_names = list(frame.index.names) if has_index else []
    rows = [[*index_names, *(level if is_headed else [])] for level in levels]
    for key, *values in frame.itertuples(name=None):
        rows.append([*((key if isinstance(key, tuple) else [key]) if has_index else []), *values])
    return [[_cell(value) for value in row] for row in rows]


def _cell(value: object) -> str:
    return "" if value is None else str(value.tolist() if isinstance(value, np.ndarray) else value)
