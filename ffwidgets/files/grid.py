"""Rows of cells to a grid of numbers and texts."""

import math
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ffwidgets.files.limits import MAX_CELLS, FileError, check_limit
from ffwidgets.files.numbers import COMMA, POINT, POINT_OR_THOUSANDS, SILENT, read_number

Texts = NDArray[np.object_]
#: A row's cells, after its number in the file, which counts from 1.
Row = tuple[int, Sequence[str]]

_OVERFLOW = 1e30  # source meters write 9.9e37 for "out of range"
_NO_READING = (-999, -9999, -99999)  # and loggers write these
_LONGEST_LINE = 2000
_ENOUGH_VOTES = 3  # cells that must show the decimal mark for their column to settle it alone


@dataclass(frozen=True)
class Grid:
    """A sheet's filled cells, row by row. A cell of text has the value NaN, and `inf` is infinite.

    The text of a number is `""`, or the unit that was written in its cell.
    Row `r` has the number `row_numbers[r]` in the file, and was written as `lines[r]` if it was text.
    `mark_is_guessed` says that every number with a mark is like `42.900`, which may also be 42900.
    """

    row: NDArray[np.intp]
    column: NDArray[np.intp]
    value: NDArray[np.float64]
    text: Texts
    row_numbers: NDArray[np.intp]
    lines: Sequence[str] = ()
    mark_is_guessed: bool = False

    @cached_property
    def starts(self) -> NDArray[np.intp]:
        """Row `r` is the cells from `starts[r]` to `starts[r + 1]`."""
        return np.searchsorted(self.row, np.arange(self.row.max(initial=0) + 2))

    def cells(self, row: int) -> dict[int, str]:
        """One row as text, by column."""
        part = slice(self.starts[row], self.starts[row + 1])
        cells = zip(self.column[part].tolist(), self.value[part].tolist(), self.text[part], strict=True)
        return {k: text if math.isnan(value) else f"{value:g} {text}".strip() for k, value, text in cells}

    def line(self, row: int) -> str:
        """The start of one row as it was written."""
        return (self.lines[row] if self.lines else "\t".join(self.cells(row).values()))[:_LONGEST_LINE]

    def transposed(self) -> "Grid":
        """The same cells with rows for columns."""
        order = np.argsort(self.column, kind="stable")
        numbers = np.arange(self.column.max(initial=0) + 1) + 1
        turned = Grid(self.column[order], self.row[order], self.value[order], self.text[order], numbers)
        return replace(turned, mark_is_guessed=self.mark_is_guessed)


def make_grid(rows: Iterable[Row], lines: Sequence[str], decimal: str | None) -> Grid:
    """Read every cell. `decimal` is the decimal mark, or None to let the other numbers tell."""
    numbers, widths, values, marks = array("q"), array("q"), array("d"), array("b")
    texts: list[str] = []
    for row_number, cells in rows:
        check_limit(len(values) + len(cells), MAX_CELLS, "cells")
        numbers.append(row_number)
        widths.append(len(cells))
        for cell in cells:
            value, mark, text = read_number(cell.strip())
            values.append(value)
            marks.append(mark)
            texts.append(text)
    row = np.repeat(np.arange(len(widths)), np.array(widths, dtype=np.intp))
    column = np.arange(len(row)) - np.searchsorted(row, row)
    number, words = np.array(values), np.array(texts, dtype=object)
    number[_holds_thousands(np.array(marks), number, column, decimal)] *= 1000
    is_reading = ((np.abs(number) < _OVERFLOW) | (number == np.inf)) & ~np.isin(number, _NO_READING)
    filled = is_reading | (np.isnan(number) & (words != ""))
    is_guessed = (
        bool(lines) and not decimal and min(set(marks) - {SILENT}, default=SILENT) >= POINT_OR_THOUSANDS
    )
    cells_kept = row[filled], column[filled], number[filled], words[filled]
    return Grid(*cells_kept, np.array(numbers, np.intp), lines, is_guessed)


def _holds_thousands(
    marks: NDArray[np.int8], value: NDArray[np.float64], column: NDArray[np.intp], decimal: str | None
) -> NDArray[np.bool_]:
    """Which cells like `1,234` are thousands. Their column tells, or else the whole sheet."""
    doubtful = marks >= POINT_OR_THOUSANDS
    if not doubtful.any():
        return doubtful
    if decimal:
        for_point = np.full(len(marks), 1.0 if decimal == "." else -1.0)
    else:
        votes = (marks == POINT).astype(float) - (marks == COMMA)
        for_point = np.bincount(column, votes)[column]
        for_point[np.abs(for_point) < _ENOUGH_VOTES] = votes.sum()
        hundreds = np.bincount(column, (marks == SILENT) & (np.abs(value) >= 100))[column]
        are_all_small = np.bincount(column, doubtful & (np.abs(value) >= 100))[column] == 0
        has_hundreds = hundreds >= np.where(are_all_small, 1, _ENOUGH_VOTES)  # 638 fits badly among 3,184s
        if (unsettled := doubtful & (for_point == 0) & has_hundreds).any():
            example, place = float(value[unsettled][0]), int(column[unsettled][0]) + 1
            raise FileError("ambiguous_decimal", column=place, small=example, large=1000 * example)
    return np.where(marks == POINT_OR_THOUSANDS, for_point < 0, doubtful & (for_point > 0))
