"""The blocks of numbers in a grid, each with its headings."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ffwidgets.files.grid import Grid, Texts
from ffwidgets.files.limits import MAX_CELLS, check_limit
from ffwidgets.measured.points import Floats, Indices
from ffwidgets.measured.reading.limits import MAX_COLUMNS, MAX_SWEEPS, MIN_POINTS
from ffwidgets.measured.reading.shapes import is_index, is_stepped
from ffwidgets.measured.reading.tables.entries import mended, with_loads
from ffwidgets.measured.reading.tables.headers import Header, Heading, read_header
from ffwidgets.measured.reading.tables.names import Meaning, is_key_name
from ffwidgets.measured.reading.tables.rows import classify_rows, numbers_in
from ffwidgets.measured.units import Unit, parse_unit

_PREAMBLE_ROWS, _FOOTER_ROWS = 300, 3
_TIME_STAMP = re.compile(r" *([-/.\d]{8,10}) \d\d?:\d\d")


@dataclass(frozen=True, eq=False)
class Column:
    """A column of numbers, NaN where one is missing. `number` counts from 1.

    `typos` holds, by row, the text that stood where a number should. `rescaled` are the rows that were
    written in another unit than the rest.
    """

    number: int
    heading: Heading
    meaning: Meaning
    values: Floats
    typos: dict[int, str] = field(default_factory=dict)
    rescaled: tuple[int, ...] = ()

    def __str__(self) -> str:
        return f"{self.number} ({self.heading})" if str(self.heading) else str(self.number)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of one length. `titles` holds the text that stood above a row, by that row.

    `row_numbers` count as in the file, so a step of more than 1 shows a blank line or a title.
    """

    columns: list[Column]
    text_columns: list[tuple[Heading, Texts]]
    header: Header
    titles: dict[int, str]
    row_numbers: Indices
    in_rows: bool
    parts: int = 1  # that stood side by side in the file
    short_columns: tuple[int, ...] = ()  # that repeat a heading, but have too few readings to be read
    mark_is_guessed: bool = False  # see `Grid`

    def __len__(self) -> int:
        return len(self.columns[0].values)


@dataclass
class _Block:
    """Stretches of rows that share one header."""

    header: Header
    columns: list[int]
    stretches: list[Indices] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)


def find_tables(grid: Grid, *, in_rows: bool = False) -> list[Table]:
    """Every table that is long enough to hold a sweep. `in_rows` reads across instead of down."""
    if not len(grid.row):
        return []
    titles_above = _titles_above(grid) if in_rows else ()
    grid = with_loads(grid.transposed() if in_rows else grid)
    is_data, is_text = classify_rows(grid)
    data_rows, text_rows = np.flatnonzero(is_data), np.flatnonzero(is_text)
    texts_above = np.searchsorted(text_rows, data_rows)
    starts = np.flatnonzero(np.diff(texts_above, prepend=-1))
    check_limit(len(starts), 2 * MAX_SWEEPS, "separate blocks of numbers")
    blocks: list[_Block] = []
    column_count = 0
    for start, stop in pairwise([*starts, len(data_rows)]):
        rows = data_rows[start:stop]
        above = text_rows[texts_above[start - 1] if start else 0 : texts_above[start]][-_PREAMBLE_ROWS:]
        columns, has_spare_column = _filled_columns(grid, rows)
        check_limit(column_count + len(columns), MAX_COLUMNS, "columns")
        header = read_header(grid, above.tolist(), columns, has_spare_column)
        if not blocks or not _continues(blocks[-1], header, columns):
            blocks.append(_Block(header, columns))
            column_count += len(columns)
        blocks[-1].stretches.append(rows)
        blocks[-1].titles.append(header.title)
    if len(blocks) == 1:
        below = text_rows[texts_above[-1] :][:_FOOTER_ROWS]
        blocks[0].header = replace(blocks[0].header, footer=(*titles_above, *map(grid.line, below)))
    tables = [_table(grid, block, in_rows) for block in blocks]
    return [table for table in tables if len(table.columns) > 1]


def _titles_above(grid: Grid) -> tuple[str, ...]:
    """The lone cells at the top of a sheet. They may give the units of data that lie in rows."""
    lone = np.flatnonzero(np.diff(grid.starts)[:_FOOTER_ROWS] == 1)
    return tuple(text for row in lone.tolist() for text in grid.cells(row).values())


def _cells_of(grid: Grid, rows: Indices) -> Indices:
    span = np.arange(grid.starts[rows[0]], grid.starts[rows[-1] + 1])
    return span[np.isin(grid.row[span], rows)]


def _filled_columns(grid: Grid, rows: Indices) -> tuple[list[int], bool]:
    """The columns that hold more than a stray cell, and whether the first may lack a heading.

    It may if it counts the rows, or is the date of a time stamp that was split at its space.
    """
    cells = _cells_of(grid, rows)
    columns, counts = np.unique(grid.column[cells], return_counts=True)
    columns = columns[counts >= min(MIN_POINTS, counts.max())]
    stamp = _TIME_STAMP.match(grid.line(rows[0]))
    is_split = bool(stamp and grid.cells(rows[0]).get(0) == stamp[1])
    return columns.tolist(), is_split or is_index(grid.value[cells[grid.column[cells] == columns[0]]])


def _continues(block: _Block, header: Header, columns: list[int]) -> bool:
    """Whether more rows belong to a block: they have its columns, and its headings or none."""
    if columns != block.columns:
        return False
    own, first = ([str(heading) for heading in each.headings.values()] for each in (header, block.header))
    is_naming = any(heading.meaning.role != "unknown" for heading in header.headings.values())
    has_same_units = header.units_in_comments.items() <= block.header.units_in_comments.items()
    groups, first_groups = ([h.group for h in each.headings.values()] for each in (header, block.header))
    has_own_groups = len(set(groups)) > 1 and groups != first_groups  # titles over tables side by side
    return (own == first or not is_naming) and has_same_units and not has_own_groups


def _table(grid: Grid, block: _Block, in_rows: bool) -> Table:
    rows = np.concatenate(block.stretches)
    check_limit(len(rows) * len(block.columns), MAX_CELLS, "cells")
    cells = _cells_of(grid, rows)
    cells = cells[np.isin(grid.column[cells], block.columns)]
    place = np.searchsorted(block.columns, grid.column[cells]), np.searchsorted(rows, grid.row[cells])
    values = np.full((len(block.columns), len(rows)), np.nan)
    texts = np.full(values.shape, "", dtype=object)
    values[place], texts[place] = grid.value[cells], grid.text[cells]

    columns, text_columns = [], []
    is_numeric = np.isfinite(values).sum(axis=1) >= MIN_POINTS
    for k, index in enumerate(block.columns):
        heading = block.header.headings.get(index, Heading())
        if k and texts[k - 1][0] in ("±", "+/-"):
            heading = Heading("±")
        if is_numeric[k]:
            is_followed = k + 1 < len(texts) and not is_numeric[k + 1]
            follower = (
                block.header.headings.get(block.columns[k + 1], Heading()) if is_followed else Heading()
            )
            beside = texts[k + 1] if is_followed and not is_key_name(follower.name) else texts[k]
            columns.append(_column(index + 1, heading, values[k], texts[k], beside))
        else:
            text_columns.append((heading, np.where(np.isnan(values[k]), texts[k], values[k].astype(str))))
    starts = np.cumsum([0, *map(len, block.stretches[:-1])]).tolist()
    titles = _side_titles(grid, rows, block.columns[0]) or dict(zip(starts, block.titles, strict=True))
    short = _short_columns(grid, int(rows[0]), block.columns)
    table = Table(columns, text_columns, block.header, titles, grid.row_numbers[rows], in_rows)
    return replace(table, short_columns=short, mark_is_guessed=grid.mark_is_guessed)


def _short_columns(grid: Grid, first_row: int, filled: list[int]) -> tuple[int, ...]:
    """The columns, from 1, that look like the short last part of a table that was wrapped side by side."""
    headings = grid.cells(first_row - 1) if first_row else {}
    known = {headings.get(column) for column in filled} - {None, ""}
    others = (column for column in numbers_in(grid, first_row) if column not in filled)
    short = tuple(column + 1 for column in others if headings.get(column) in known)
    return short if len(short) > 1 else ()


def _side_titles(grid: Grid, rows: Indices, first_column: int) -> dict[int, str]:
    """Names that stand left of a table on the first row of each part, as merged cells leave them."""
    places = np.flatnonzero(grid.column[grid.starts[rows]] < first_column)
    if len(places) < 2 or places[0] or np.diff(places).min() < MIN_POINTS:
        return {}
    return {int(place): next(iter(grid.cells(rows[place]).values())) for place in places}


def _column(number: int, heading: Heading, values: Floats, texts: Texts, beside: Texts) -> Column:
    """A column, under its own heading if it starts lower than its neighbours."""
    if not heading.name and _starts_with_count(values):
        values[0] = np.nan
    typos = {int(row): texts[row] for row in np.flatnonzero(np.isnan(values) & (texts != ""))}
    first = int(np.argmax(~np.isnan(values)))
    if above := [text for row, text in typos.items() if row < first]:
        has_unit = len(above) > 1 and parse_unit(above[-1])
        own = Heading(above[-2], above[-1]) if has_unit else Heading(above[-1])
        if own.meaning.role != "unknown":
            heading, typos = own, {row: text for row, text in typos.items() if row > first}
    meaning = _with_units_in_cells(heading.meaning, values, texts, beside)
    for row, text in typos.items():
        values[row] = mended(text)
    if meaning.role != "resistance":  # only a load can be infinite
        values[np.isinf(values)] = np.nan
    return Column(number, heading, meaning, values, typos)


def _with_units_in_cells(meaning: Meaning, values: Floats, texts: Texts, beside: Texts) -> Meaning:
    """The meaning of a column whose cells, or those beside them, give units.

    Scales `values` to the usual one of them, so that a user who gives that unit too changes nothing.
    A cell with no unit is in that of the heading, or else in that of the last cell above it to have one.
    """
    given = np.flatnonzero(~np.isnan(values))
    written = texts[given]
    if not any(written) and not meaning.unit and parse_unit(beside[given[0]]):
        written = beside[given]
    units = {text: Unit("Ω", 1) if text == "Ω" else parse_unit(text) for text in set(written)}
    bases = {unit.base for unit in units.values() if unit}
    if len(bases) != 1:
        return meaning
    (base,) = bases
    scales = np.array([unit.scale if (unit := units[text]) else np.nan for text in written])
    if meaning.unit and meaning.unit.base == base:
        scales[np.isnan(scales)] = meaning.unit.scale
    elif base == "Ω":  # `4k7` is in ohms already, and says nothing of the plain numbers around it
        scales[:] = 1
    stated = np.flatnonzero(~np.isnan(scales))
    scales = scales[stated[np.maximum(np.searchsorted(stated, np.arange(len(given)), "right") - 1, 0)]]
    usual = float(np.sort(scales)[len(scales) // 2])
    values[given] *= scales / usual
    role = {"V": "voltage", "Ω": "resistance"}.get(base, "current")
    label = meaning.label if meaning.role in (role, "unknown") else ""
    return replace(meaning, role=role, unit=Unit(base, usual), label=label, density=base == "A/cm2")


def _starts_with_count(values: Floats) -> bool:
    """Whether the first number, such as the count of points, lies far outside the even steps after it."""
    return bool(abs(values[0]) > 2 * np.nanmax(np.abs(values[1:]))) and is_stepped(values[1:])
