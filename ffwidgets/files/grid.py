"""Cells to numbers: decimal marks, thousands marks, units in cells and marks for a missing value."""

import math
import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ffwidgets.measured.points import Floats, Indices, Mask
from ffwidgets.measured.reading.limits import MAX_CELLS, ReadError, check_limit
from ffwidgets.measured.units import parse_unit

Texts = NDArray[np.object_]

_LONGEST_CELL = 200
_OVERFLOW = 1e30  # source meters write 9.9e37 for "out of range"
_NO_READING = (-999, -9999, -99999)  # and loggers write these
_MISSING = re.compile(
    r"[-+#]?(nan|inf(inity)?|n/?a|null|none|over(flow)?|[-–—?]{1,3}|)|#[a-z/0]+[!?]|#nv", re.I
)
_PLAIN = str.maketrans("−–’\xa0\u202f－＋，．０１２３４５６７８９", "--'  -+,.0123456789")
_PREFIXES = {"m": 1e-3, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_OTHER_MINUS = re.compile(r"\(([\d.,]+(?:[eE][-+]?\d+)?)\)|([\d.,]+(?:[eE][-+]?\d+)?)-")  # (0.5) or 0.5-
_NUMBER = re.compile(
    r"['=]?\"?(?P<digits>[-+]? ?(?:[1-9]\d{0,2}(?P<group>[ ',.])\d{3}(?:(?P=group)\d{3})*"
    r"(?:(?!(?P=group))[.,]\d*)?|\d+[.,]?\d*|[.,]\d+))(?:[ed](?P<power>[-+]?\d+))?\"?"
    r"(?:(?P<prefix>(?-i:[mµμunp]))| ?(?P<unit>[mµμunpk]?(?-i:[VA])(?:/\S+)?)?)",
    re.I,
)

# What a cell shows about the decimal mark. `1.234` and `1,234` may each be a thousand and more.
_SILENT, _POINT, _COMMA, _POINT_OR_THOUSANDS, _COMMA_OR_THOUSANDS = range(5)


@dataclass(frozen=True)
class Grid:
    """A sheet's filled cells, row by row. A cell of text has the value NaN.

    The text of a number is `""`, or the base unit that was written in its cell.
    """

    row: Indices
    column: Indices
    value: Floats
    text: Texts
    lines: Sequence[str] = ()

    @cached_property
    def starts(self) -> Indices:
        """Row `r` is the cells from `starts[r]` to `starts[r + 1]`."""
        return np.searchsorted(self.row, np.arange(self.row.max(initial=0) + 2))

    def cells(self, row: int) -> dict[int, str]:
        """One row as text, by column."""
        part = slice(self.starts[row], self.starts[row + 1])
        cells = zip(self.column[part].tolist(), self.value[part].tolist(), self.text[part], strict=True)
        return {column: text if math.isnan(value) else f"{value:g}" for column, value, text in cells}

    def line(self, row: int) -> str:
        """The start of one row as it was written."""
        if self.lines:
            return self.lines[row][:2000]
        return "\t".join(self.cells(row).values())[:2000]

    def transposed(self) -> "Grid":
        """The same cells with rows for columns."""
        order = np.argsort(self.column, kind="stable")
        return Grid(self.column[order], self.row[order], self.value[order], self.text[order])


def is_number(cell: str) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    return not math.isnan(_read_cell(cell.strip())[0])


def make_grid(rows: Iterable[Sequence[str]], lines: Sequence[str], decimal: str | None) -> Grid:
    """Read every cell. `decimal` is the decimal mark, or None to let the other numbers tell."""
    widths, values, marks = array("q"), array("d"), array("b")
    texts: list[str] = []
    for cells in rows:
        check_limit(len(values) + len(cells), MAX_CELLS, "cells")
        widths.append(len(cells))
        for cell in cells:
            value, mark, text = _read_cell(cell.strip())
            values.append(value)
            marks.append(mark)
            texts.append(text)
    row = np.repeat(np.arange(len(widths)), np.array(widths, dtype=np.intp))
    column = np.arange(len(row)) - np.searchsorted(row, row)
    number, words = np.array(values), np.array(texts, dtype=object)
    number[_holds_thousands(np.array(marks), number, column, decimal)] *= 1000
    is_reading = (np.abs(number) < _OVERFLOW) & ~np.isin(number, _NO_READING)
    filled = is_reading | (np.isnan(number) & (words != ""))
    return Grid(row[filled], column[filled], number[filled], words[filled], lines)


def _read_cell(cell: str) -> tuple[float, int, str]:
    """A cell's value, what it shows about the decimal mark, and its text."""
    if not cell:
        return math.nan, _SILENT, ""
    mark = "," if "," in cell else "."
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        return _read_unusual_cell(cell[:_LONGEST_CELL])
    if "_" in cell:  # Python reads 12_3 as a number, but it is a name
        return math.nan, _SILENT, cell[:_LONGEST_CELL]
    if mark not in cell:
        return value, _SILENT, ""
    if cell[-4:-3] == mark and 1 <= abs(value) < 1000 and cell[-3:].isdigit():
        return value, _POINT_OR_THOUSANDS if mark == "." else _COMMA_OR_THOUSANDS, ""
    return value, _POINT if mark == "." else _COMMA, ""


def _read_unusual_cell(cell: str) -> tuple[float, int, str]:
    """Text, a missing value, or a number such as `−1 234,5`, `1.2D-3`, `12 mA` or `12m`."""
    plain = cell if cell.isascii() else cell.translate(_PLAIN)
    if negative := _OTHER_MINUS.fullmatch(plain):
        plain = "-" + (negative[1] or negative[2])
    match = _NUMBER.fullmatch(plain)
    unit = parse_unit(match["unit"]) if match and match["unit"] else None
    if not match or (match["unit"] and not unit):
        return math.nan, _SILENT, "" if _MISSING.fullmatch(cell) and cell != "nA" else cell
    digits = match["digits"].replace(" ", "").replace("'", "")
    if digits.count(".") + digits.count(",") > 1:
        digits = digits.replace(match["group"], "")
    value, mark, _ = _read_cell(digits + (f"e{match['power']}" if match["power"] else ""))
    if match["prefix"]:
        return value * _PREFIXES[match["prefix"]], mark, ""
    return (value * unit.scale, mark, unit.base) if unit else (value, mark, "")


def _holds_thousands(marks: NDArray[np.int8], value: Floats, column: Indices, decimal: str | None) -> Mask:
    """Which cells like `1,234` are thousands. Their column tells, or else the whole sheet."""
    doubtful = marks >= _POINT_OR_THOUSANDS
    if not doubtful.any():
        return doubtful
    if decimal:
        for_point = np.full(len(marks), 1.0 if decimal == "." else -1.0)
    else:
        votes = (marks == _POINT).astype(float) - (marks == _COMMA)
        for_point = np.bincount(column, votes)[column]
        for_point[np.abs(for_point) < 3] = votes.sum()
        has_hundreds = np.bincount(column, (marks == _SILENT) & (np.abs(value) >= 100))[column] > 2
        if (unsettled := doubtful & (for_point == 0) & has_hundreds).any():
            example = value[unsettled][0]
            raise ReadError(
                f"A number in column {column[unsettled][0] + 1} may be {example:g} or {1000 * example:g}. "
                "Give decimal='.' or decimal=','.",
                "ambiguous_decimal",
                ("decimal",),
            )
    return np.where(marks == _POINT_OR_THOUSANDS, for_point < 0, doubtful & (for_point > 0))
