"""Which way a sheet's data run, and which of its tables hold sweeps."""

import numpy as np

from ffwidgets.files.grid import Grid
from ffwidgets.files.numbers import is_number
from ffwidgets.measured.plausibility import DIODE_LIKE
from ffwidgets.measured.reading.columns.guessing import NO_EVIDENCE
from ffwidgets.measured.reading.columns.pairing import Pair, find_pairs
from ffwidgets.measured.reading.columns.roles import is_named
from ffwidgets.measured.reading.limits import MAX_COLUMNS, MIN_POINTS
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.shapes import LINEAR, correlation, is_curve, is_index, is_stepped, misfit
from ffwidgets.measured.reading.tables.blocks import Table, find_tables


def sheet_tables(grid: Grid) -> list[Table]:
    """The tables, read down the columns unless headings, curves or lengths show that the data lie in rows."""
    height, width = len(np.unique(grid.row)), len(np.unique(grid.column))
    if width > max(MAX_COLUMNS, height):  # too wide to be columns
        return find_tables(grid, in_rows=True)
    down = find_tables(grid)
    named = [table for table in down if is_named(table)]
    if not all(map(_has_numbers_for_headings, named)) or width < MIN_POINTS or height > MAX_COLUMNS:
        return down
    across = find_tables(grid, in_rows=True)
    if not named and any(map(is_named, across)):
        return across
    if across and _misfit(down) >= NO_EVIDENCE / 2 and _misfit(across) < DIODE_LIKE:
        return across
    is_longer = max(map(len, across), default=0) > max(map(len, down), default=0)
    is_swept_down = named or any(is_stepped(table.columns[0].values) for table in down)
    return across if is_longer and not is_swept_down else down


def _has_numbers_for_headings(table: Table) -> bool:
    """Such headings may be the voltages, with a sweep in each row under them."""
    return len(table.columns) > MIN_POINTS and all(is_number(c.heading.name) for c in table.columns[1:])


def _misfit(tables: list[Table]) -> float:
    """How far the first and the middle column of the largest table are from a diode's curve."""
    if not tables:
        return np.inf
    columns = max(tables, key=lambda table: len(table) * len(table.columns)).columns
    v, i = columns[0].values, columns[len(columns) // 2].values
    return misfit(v, i) if abs(correlation(v, i)) < LINEAR and is_curve(v, i) else np.inf


def tables_with_pairs(tables: list[Table], options: Options) -> list[tuple[Table, list[Pair]]]:
    """The tables that hold sweeps. Beside one that names its voltage, most others are summaries."""
    named = {table: find_pairs(table, options) for table in tables if is_named(table)}
    if any(named.values()):
        bare = {table: find_pairs(table, options) for table in tables if _is_bare_sweep(table)}
        return [(table, pairs) for table in tables if (pairs := named.get(table) or bare.get(table))]
    found = [(table, pairs) for table in tables if (pairs := find_pairs(table, options))]
    curves = [
        (t, pairs) for t, pairs in found if any(is_curve(p.voltage.values, p.current.values) for p in pairs)
    ]
    return curves or sorted(found, key=lambda item: len(item[0]))[-1:]


def _is_bare_sweep(table: Table) -> bool:
    first, second = (column.values for column in table.columns[:2])
    is_bare = not any(str(column.heading) for column in table.columns) and len(table) > 2 * MIN_POINTS
    return is_bare and is_stepped(first) and not is_index(first) and is_curve(first, second)
