"""Which way a sheet's data run, and which of its tables hold sweeps."""

import numpy as np

from ffwidgets.files.grid import make_grid
from ffwidgets.measured.reading.columns.pairing import Pair, find_pairs
from ffwidgets.measured.reading.columns.roles import is_named
from ffwidgets.measured.reading.limits import MAX_COLUMNS, MIN_POINTS
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.shapes import is_curve, is_index, is_stepped
from ffwidgets.measured.reading.sheets.loading import Sheet
from ffwidgets.measured.reading.tables.blocks import Table, find_tables
from ffwidgets.measured.reading.tables.names import interpret


def sheet_tables(sheet: Sheet, decimal: str | None) -> list[Table]:
    """The tables, read down the columns unless headings or lengths show that the data lie in rows."""
    grid = make_grid(sheet.rows, sheet.lines, decimal)
    height, width = len(np.unique(grid.row)), len(np.unique(grid.column))
    if width > max(MAX_COLUMNS, height):  # too wide to be columns
        return find_tables(grid, in_rows=True)
    down = find_tables(grid)
    if any(map(is_named, down)) or width < MIN_POINTS or height > MAX_COLUMNS:
        return down
    across = find_tables(grid, in_rows=True)
    if any(map(is_named, across)):
        return across
    if any(map(_has_many_voltages, across)):  # a sweep to a row, as V1, V2… I1, I2…
        return down
    is_longer = max(map(len, across), default=0) > max(map(len, down), default=0)
    return across if is_longer and not any(is_stepped(table.columns[0].values) for table in down) else down


def _has_many_voltages(table: Table) -> bool:
    names = [text for _, texts in table.text_columns[:1] for text in texts[:200]]
    return sum(interpret(name).role == "voltage" for name in names) >= MIN_POINTS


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
    is_bare = not any(str(column.heading) for column in table.columns)
    return (
        is_bare
        and len(table) > 2 * MIN_POINTS
        and is_stepped(first)
        and not is_index(first)
        and is_curve(first, second)
    )
