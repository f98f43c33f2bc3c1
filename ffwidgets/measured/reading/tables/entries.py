"""Cells that a person typed for a number: a mistyped reading, or a load such as `4k7` or `open`."""

import math
import re
from dataclasses import replace

import numpy as np

from ffwidgets.files.grid import Grid
from ffwidgets.files.numbers import read_number
from ffwidgets.measured.points import Mask
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.tables.names import interpret
from ffwidgets.measured.units import find_ohms

_LOOKALIKES = str.maketrans("OoОоlI|", "0000111")
_GARBLED = re.compile(r"[-+]?[\d.,]*([^\d\s]{1,2}|[.,] )[\d.,]*")  # digits with a stray key or two
_LOAD = re.compile(r"(\d+(?:[.,]\d+)?) ?([kKMR]?)(\d{0,2}) ?((?i:ohms?)|[ΩΩ])?")
_OPEN = re.compile(
    r"(?i)∞|(open|o[/.]?c\b|inf|leerlauf|offen|abierto|ouvert|aberto|aperto|no load|开路).{0,12}"
)
_SHORT = re.compile(r"(?i)(short|s[/.]?c\b|kurzschlu|corto|court|curto|短路).{0,12}")
_SEARCHED_CELLS = 500


def with_loads(grid: Grid) -> Grid:
    """The grid with numbers for the texts in each column of resistances."""
    texts = np.flatnonzero(np.isnan(grid.value))
    top = texts[:_SEARCHED_CELLS]
    headed = [k for k in top if interpret(grid.text[k]).role == "resistance"]
    in_ohms = [grid.column[k] for k in top if (load := _LOAD.fullmatch(grid.text[k])) and load[4]]
    columns = {*grid.column[headed], *(column for column in in_ohms if in_ohms.count(column) >= MIN_POINTS)}
    if not columns:
        return grid
    value, text = grid.value.copy(), grid.text.copy()
    for k in texts[np.isin(grid.column[texts], list(columns))]:
        if not math.isnan(ohms := _ohms(text[k])):
            value[k], text[k] = ohms, "Ω"
    return replace(grid, value=value, text=text)


def _ohms(text: str) -> float:
    if load := _LOAD.fullmatch(text):
        unit = find_ohms(load[2].strip("R") + "Ω")
        digits = f"{load[1]}.{load[3]}" if load[3] else load[1]
        return read_number(digits)[0] * (unit.scale if unit else 1)
    return math.inf if _OPEN.fullmatch(text) else 0.0 if _SHORT.fullmatch(text) else math.nan


def mistyped(grid: Grid) -> Mask:
    """Which cells of text were meant as numbers: they look like one, and stand among numbers."""
    is_number = ~np.isnan(grid.value)
    in_numeric_row = (np.bincount(grid.row, is_number) > 0)[grid.row]
    down = np.argsort(grid.column, kind="stable")
    down = down[in_numeric_row[down]]
    same_column, number = np.diff(grid.column[down]) == 0, is_number[down]
    touches = np.zeros(len(down), dtype=bool)
    touches[1:] |= same_column & number[:-1]
    touches[:-1] |= same_column & number[1:]
    found = np.zeros(len(is_number), dtype=bool)
    for k in down[touches & ~number]:
        text = grid.text[k]
        is_garbled = (
            _GARBLED.fullmatch(text) and re.search(r"\d.*\d", text) and re.search(r"[.,]|\d\D+\d", text)
        )
        found[k] = bool(is_garbled) or not math.isnan(mended(text))
    return found


def mended(text: str) -> float:
    """The number in a cell with the letter O for a 0, or l for a 1. NaN if that does not make it one."""
    is_heading = re.fullmatch(r"I\d*", text) or not re.search(r"\d|O[.,]O", text)
    value, _, unit = read_number(text.translate(_LOOKALIKES))
    return math.nan if is_heading or unit else value
