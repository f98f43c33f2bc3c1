"""Rows that each pack a whole sweep: as lists in cells, or under headings V1, V2… I1, I2…

Each such row is unpacked into a title, headings and a row for every point.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest

import numpy as np

from ffwidgets.files.grid import Row
from ffwidgets.files.limits import MAX_CELLS, check_limit
from ffwidgets.files.numbers import is_number, read_number
from ffwidgets.files.separators import split_line
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.tables.names import interpret, is_key_name

_TOP_ROWS = 30  # how far down the first packed row may be
_SHORTEST_LINE = 4 * MIN_POINTS
_FEWEST_NUMBERED = 8  # fewer headings V1, V2… are more likely to be devices than points
_BRACKETED = re.compile(r"(?<![\"\[({])([\[{](?:[^\[\]{}\"]|\[[^\[\]\"]*\])*[\]}])(?![\"\])}])")
_POINT = re.compile(
    r"[(\[] ?([-+.\deE]+)[,; ]+([-+.\deE]+) ?[)\]]|(?<![\w:])([-+.\deE]+):([-+.\deE]+)(?![\w:])"
)

#: Finds the sweep in a row's cells: a heading and the values for each quantity, and the cells left over.
_Unpack = Callable[[Sequence[str]], tuple[list[tuple[str, list[str]]], dict[int, str]]]


def unpacked_lines(lines: Sequence[str]) -> list[Row]:
    """The unpacked rows of a text. None if it packs no sweeps."""
    top = [line for line in lines[:_TOP_ROWS] if line]
    for mark in "\t,;|":
        is_possible = any(len(line) >= _SHORTEST_LINE and mark in line for line in top)
        if is_possible and _find_packing([_cells(line, mark) for line in top]):
            check_limit(sum(map(len, lines)) // 4, MAX_CELLS, "cells")
            return unpacked_rows([_cells(line, mark) for line in lines])
    return []


def unpacked_rows(rows: Sequence[Sequence[str]]) -> list[Row]:
    """The unpacked rows of a sheet, numbered by their places in their sweeps. None if it packs no sweeps."""
    found = _find_packing(rows[:_TOP_ROWS])
    return list(_unpack(rows, *found)) if found else []


def _cells(line: str, mark: str) -> list[str]:
    return split_line(_BRACKETED.sub(r'"\1"', line) if "[" in line or "{" in line else line, mark)


def _find_packing(rows: Sequence[Sequence[str]]) -> tuple[Sequence[str], _Unpack] | None:
    """The headings, and the way to unpack the rows under them."""
    filled = [row for row in rows if any(row)]
    for higher, headings, row in zip([[], [], *filled], [[], *filled], filled, strict=False):
        if len(higher) == len(headings):  # names over units
            headings = [f"{name} {unit}".strip() for name, unit in zip(higher, headings, strict=True)]
        for unpack in (_from_lists(headings), _from_numbered(headings, row)):
            if unpack and len(unpack(row)[0]) > 1:
                return headings, unpack
    return None


def _unpack(rows: Sequence[Sequence[str]], headings: Sequence[str], unpack: _Unpack) -> Iterator[Row]:
    for number, row in enumerate(rows, 1):
        columns, rest = unpack(row)
        if len(columns) > 1:
            named = ((headings[k] if k < len(headings) else "", cell) for k, cell in rest.items())
            words = [
                f"{name} {cell}" if is_number(cell) else cell
                for name, cell in named
                if not is_number(cell) or is_key_name(name) or len(rest) == 1
            ]
            yield 0, [" ".join(words[:2]) if re.search(r"[^\d.\s]", "".join(words)) else f"row {number}"]
            yield 0, [name for name, _ in columns]
            yield from enumerate(zip_longest(*(values for _, values in columns), fillvalue=""), 1)


def _from_lists(headings: Sequence[str]) -> _Unpack:
    def unpack(row: Sequence[str]) -> tuple[list[tuple[str, list[str]]], dict[int, str]]:
        columns: list[tuple[str, list[str]]] = []
        rest: dict[int, str] = {}
        for k, cell in enumerate(row):
            lists = _lists_in(cell) if len(cell) >= 2 * MIN_POINTS - 1 else []
            columns += [(headings[k] if len(lists) == 1 and k < len(headings) else "", x) for x in lists]
            rest |= {k: cell.strip()} if cell.strip() and not lists else {}
        return columns, rest

    return unpack


def _lists_in(cell: str) -> list[list[str]]:
    """One list for `[0, 0.1, …]` or `0;0.1;…`, two for `(0, 35), (0.1, 34), …`, and none for other cells."""
    if len(points := _POINT.findall(cell)) >= MIN_POINTS:
        return [[point[k] or point[k + 2] for point in points] for k in (0, 1)]
    bare = cell.strip("[](){}; ")
    items = bare.split(next((mark for mark in ";|," if mark in bare), None))
    return [items] if len(items) >= MIN_POINTS and all(map(is_number, items[:MIN_POINTS])) else []


def _from_numbered(headings: Sequence[str], first: Sequence[str]) -> _Unpack | None:
    """Headings V1, V2… number points, and not devices, if the row under them is a curve."""
    if not 2 * _FEWEST_NUMBERED <= len(headings) <= len(first) or is_number(headings[-1]):
        return None
    meanings = [interpret(heading) for heading in headings]
    places = [
        [k for k, meaning in enumerate(meanings) if meaning.role == role and meaning.label.isdigit()]
        for role in ("voltage", "current")
    ]
    if not _FEWEST_NUMBERED <= len(places[0]) == len(places[1]):
        return None
    v, i = (np.array([read_number(first[k].strip())[0] for k in each]) for each in places)
    steps = np.diff(v)
    is_on_one_load = np.ptp(v / i) < np.abs(v / i).max() / 2  # as many cells on the same resistor are
    if abs(np.nansum(np.sign(steps))) < 0.8 * np.isfinite(steps).sum() or is_on_one_load:
        return None
    units = [meanings[each[0]].unit for each in places]
    names = [f"{name} ({unit})" if unit else name for name, unit in zip("VI", units, strict=True)]
    taken = {*places[0], *places[1]}

    def unpack(row: Sequence[str]) -> tuple[list[tuple[str, list[str]]], dict[int, str]]:
        values = [[row[k] for k in each if k < len(row)] for each in places]
        rest = {k: cell.strip() for k, cell in enumerate(row) if k not in taken and cell.strip()}
        return list(zip(names, values, strict=True)) if any(map(is_number, values[0])) else [], rest

    return unpack
