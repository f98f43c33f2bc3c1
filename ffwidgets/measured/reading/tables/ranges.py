"""A column whose unit changes part of the way down, unmarked, as when a meter is switched from A to mA."""

from dataclasses import replace

import numpy as np

from ffwidgets.measured.plausibility import FEW_POINTS
from ffwidgets.measured.points import Floats, Indices
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.tables.blocks import Column, Table

#: The larger of the two units that a meter or a set of resistors usually has: V, A and kΩ.
_LARGER_UNIT = {"voltage": 1, "current": 1, "resistance": 1e3}
_RANGE = 1000
_LARGEST_STEP = 5  # times, between the readings on either side of the change once they are in one unit
_ONE_WAY = 1.4  # a column's steps add up to less than this many times its span. A change of unit gives 2


def in_one_unit(table: Table) -> Table:
    """The table with any such column mended. Another column must show that its rows are a single pass."""
    named = [column for column in table.columns if column.meaning.role in _LARGER_UNIT]
    if len(table) > FEW_POINTS or not any(_runs_one_way(column.values) for column in named):
        return table
    return replace(
        table, columns=[_mended(column) if column in named else column for column in table.columns]
    )


def _mended(column: Column) -> Column:
    """The column in its heading's unit, if only a step of about 1000 keeps it from running one way."""
    rows = np.flatnonzero(np.isfinite(column.values) & (column.values != 0))
    steps = np.diff(np.log(np.abs(column.values[rows])))
    jumps = np.flatnonzero(np.abs(np.abs(steps) - np.log(_RANGE)) < np.log(_LARGEST_STEP))
    if len(jumps) != 1 or _runs_one_way(column.values):
        return column
    before, after = np.split(rows, jumps + 1)
    small, large = (before, after) if steps[jumps[0]] > 0 else (after, before)
    changed, factor = (large, 1 / _RANGE) if _heading_suits(column, small) else (small, _RANGE)
    values = column.values.copy()
    values[changed] *= factor
    if min(len(before), len(after)) < 2 or not _runs_one_way(values):  # a single row is a slip
        return column
    return replace(column, values=values, rescaled=tuple(changed.tolist()))


def _heading_suits(column: Column, small: Indices) -> bool:
    """Whether the heading gives the unit of the small numbers, and so the larger of the two units."""
    role, unit = column.meaning.role, column.meaning.unit
    if role == "current" and unit and unit.scale == 1e-3:  # under mA, 0.16 was read in A, but 42.9 in mA
        return bool(np.abs(column.values[small]).max() >= 1)
    return not unit or unit.scale >= _LARGER_UNIT[role]


def _runs_one_way(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return len(values) >= MIN_POINTS and bool(np.abs(np.diff(values)).sum() < _ONE_WAY * np.ptp(values))
