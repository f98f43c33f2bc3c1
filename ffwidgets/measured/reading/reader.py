"""`read_iv`: run the stages on each sheet of a file, and say what is wrong if none holds a sweep."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ffwidgets.core.values import checked_flag
from ffwidgets.files.grid import Grid, make_grid
from ffwidgets.files.limits import FileError, check_limit
from ffwidgets.files.workbook import has_unsaved_formulas
from ffwidgets.measured.notes import Note
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.columns.layout import sheet_tables, tables_with_pairs
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.columns.roles import is_named, pick_columns
from ffwidgets.measured.reading.light_table import LightTable, find_light_table
from ffwidgets.measured.reading.limits import MAX_POINTS, MAX_SWEEPS, MIN_POINTS
from ffwidgets.measured.reading.messages import ReadError
from ffwidgets.measured.reading.options import Choice, Options, checked_area, checked_choice
from ffwidgets.measured.reading.sheets.loading import Content, Source, load_sheets, read_content
from ffwidgets.measured.reading.sweeps.building import make_sweeps
from ffwidgets.measured.reading.sweeps.labels import unique_labels
from ffwidgets.measured.reading.sweeps.stated import stated_in_sheet
from ffwidgets.measured.reading.sweeps.testing import without_failures
from ffwidgets.measured.reading.tables.blocks import Table
from ffwidgets.measured.reading.tables.ranges import in_one_unit
from ffwidgets.measured.reading.tables.wrapping import unwrapped
from ffwidgets.measured.sweep import Sweep, annotated
from ffwidgets.measured.units import checked_unit

_Paired = list[tuple[Table, list[Pair]]]  # the tables of a sheet that hold sweeps


@dataclass(frozen=True)
class ColumnInfo:
    """A column of numbers (a row, if the data lie in rows). `number` counts from 1; `name` may be `""`."""

    number: int
    name: str


def read_iv(
    source: Source,
    *,
    voltage_column: Choice = None,
    current_column: Choice = None,
    voltage_unit: str | None = None,
    current_unit: str | None = None,
    flip_voltage: bool | None = None,
    flip_current: bool | None = None,
    illuminated: bool | None = None,
    area_cm2: float | None = None,
    sheet: Choice = None,
    decimal: str | None = None,
) -> list[Sweep]:
    """The sweeps in a lab file: one for each scan direction of each device, dark ones included.

    Where the file can be read in several ways, each is tested against what a cell's curve can look like,
    and the clear winner is taken. Each guess goes into the sweep's `notes`, and a keyword overrides it.
    A note whose `is_warning` is true says that the sweep may be wrong.

    Args:
        source: A path, bytes, a file object, pasted text (a string with a line break), a pandas DataFrame
            or a 2-D array. A file may be text, JSON, .xlsx, .xls or .ods.
        voltage_column: A heading, a number from 1, or a list of them.
        current_column: The same. A column in ohms, given for either, is taken as the load.
        voltage_unit: What the file's voltages are in, such as "mV".
        current_unit: What its currents are in, such as "mA" or "mA/cm2".
        flip_voltage: True changes the sign of the voltage, as for reversed leads, and False keeps it.
        flip_current: The same for the current.
        illuminated: True takes every sweep that delivers any power as lit, and False takes all as dark.
        area_cm2: The cell's area in cm², to turn a current into a current density.
        sheet: A sheet's name, its number from 1, or a list of them.
        decimal: "." or ",", for numbers such as 1,234.

    Returns:
        The sweeps in the file's order, in volts and in amperes or A/cm², with delivered current positive.

    Raises:
        ValueError: The file is damaged, too large or ambiguous, or holds no sweep. The error has a stable
            `code`, and its `overrides` names the keywords that would settle it.
    """
    options = Options(
        checked_choice("voltage_column", voltage_column),
        checked_choice("current_column", current_column),
        checked_unit("voltage_unit", voltage_unit),
        checked_unit("current_unit", current_unit),
        checked_flag("flip_voltage", flip_voltage),
        checked_flag("flip_current", flip_current),
        checked_area(area_cm2),
        checked_flag("illuminated", illuminated),
    )
    chosen = checked_choice("sheet", sheet)
    with _reading():
        content = read_content(source)
        grids = _grids(content, chosen, decimal)
        tables = {name: [_whole(t, options) for t in sheet_tables(grid)] for name, grid in grids.items()}
        every_table = [table for each in tables.values() for table in each]
        _check_columns(every_table, options)
        paired = {name: tables_with_pairs(each, options) for name, each in tables.items()}
        sweeps = _sweeps(grids, tables, paired, options)
        if not sweeps:
            raise ReadError(_why_no_sweep(content, grids, every_table))
    notes = _passed_over(paired, every_table)
    labels = unique_labels([sweep.label for sweep in sweeps])
    return [
        annotated(sweep, (*sweep.notes, *notes), label) for sweep, label in zip(sweeps, labels, strict=True)
    ]


def read_light_table(source: Source, *, sheet: Choice = None, decimal: str | None = None) -> LightTable:
    """A table of one device's I_sc and V_oc at two light levels or more, for `characterize` or `suns_voc`.

    Args:
        source: Anything that `read_iv` takes. The headings must name V_oc and I_sc (or J_sc).
        sheet: A sheet's name, or its number from 1. By default, the first sheet with such a table.
        decimal: "." or ",", for numbers such as 1,234.

    Returns:
        A `LightTable` with `i_sc`, `v_oc` in volts, `current_unit` and `notes`. Its `suns` comes from a
        column of the light in suns, W/m², mW/cm² or per cent, and is None without one.

    Raises:
        ValueError: The file cannot be read, or holds no such table (code "no_light_table").
    """
    with _reading():
        grids = _grids(read_content(source), checked_choice("sheet", sheet), decimal)
        if table := next(filter(None, map(find_light_table, grids.values())), None):
            return table
    raise ReadError(messages.NO_LIGHT_TABLE())


def list_columns(source: Source) -> dict[str, tuple[ColumnInfo, ...]]:
    """The columns of numbers in each sheet, even where `read_iv` cannot tell which to take.

    A text file has one sheet, named `""`. A file that cannot be opened at all raises `ReadError`.
    """
    listing = {}
    with _reading():
        for name, grid in _grids(read_content(source), (), ".").items():
            columns: dict[int, ColumnInfo] = {}
            for table in sorted(sheet_tables(grid), key=lambda table: (is_named(table), len(table))):
                columns |= {c.number: ColumnInfo(c.number, str(c.heading)) for c in table.columns}
            listing[name] = tuple(columns[number] for number in sorted(columns))
    return listing


@contextmanager
def _reading() -> Iterator[None]:
    """Lets a damaged file hold any numbers, and turns the errors of `ffwidgets.files` into the reader's."""
    try:
        with np.errstate(all="ignore"):
            yield
    except FileError as error:
        if error.code == messages.AMBIGUOUS_DECIMAL.code:
            raise ReadError(messages.AMBIGUOUS_DECIMAL(**error.arguments)) from None
        raise ReadError(Note(error.code, str(error), is_warning=True, arguments=error.arguments)) from None


def _grids(content: Content, chosen: tuple[int | str, ...], decimal: str | None) -> dict[str, Grid]:
    """The cells of the chosen sheets, or of all."""
    if decimal not in (".", ",", None):
        raise ValueError(f"decimal is {decimal!r}; it must be '.' or ','.")
    sheets = load_sheets(content)
    names: dict[int | str, str] = {**dict(enumerate(sheets, 1)), **{name: name for name in sheets}}
    for choice in chosen:
        if choice not in names:
            has = "only one, with no name" if "" in sheets else messages.listed(map(repr, sheets))
            raise ReadError(messages.NO_SUCH_SHEET(choice=choice, sheets=has))
    wanted = dict.fromkeys(names[choice] for choice in chosen) or sheets
    return {name: make_grid(sheets[name].rows, sheets[name].lines, decimal) for name in wanted}


def _whole(table: Table, options: Options) -> Table:
    """The table in one unit, and unwrapped unless the user asks for a column of a later part."""
    whole, choices = unwrapped(table), (*options.voltage_columns, *options.current_columns)
    return in_one_unit(whole if all(pick_columns(whole, [choice]) for choice in choices) else table)


def _check_columns(tables: list[Table], options: Options) -> None:
    chosen = {"voltage_column": options.voltage_columns, "current_column": options.current_columns}
    for keyword, choices in chosen.items():
        for choice in choices:
            if tables and not any(pick_columns(table, [choice]) for table in tables):
                raise ReadError(
                    messages.NO_SUCH_COLUMN(choice=choice, columns=_listing(tables), keyword=keyword)
                )
    for table in tables:
        if both := set.intersection(*(set(pick_columns(table, choices)) for choices in chosen.values())):
            raise ReadError(messages.SAME_COLUMN(column=str(both.pop())))


def _sweeps(
    grids: dict[str, Grid], tables: dict[str, list[Table]], paired: dict[str, _Paired], options: Options
) -> list[Sweep]:
    pairs = [pair for found in paired.values() for _, pairs in found for pair in pairs]
    check_limit(len(pairs), MAX_SWEEPS, "sweeps")
    check_limit(sum(int(np.isfinite(pair.current.values).sum()) for pair in pairs), MAX_POINTS, "points")
    sheets = [name for name, found in paired.items() if found]
    sweeps: list[Sweep] = []
    for name in sheets:
        used, stated = dict(paired[name]), stated_in_sheet(grids[name])
        others = [table for table in tables[name] if table not in used]
        for table, pairs in used.items():
            title = table.titles[0] or pairs[0].current.meaning.label
            group = pairs[0].current.heading.group
            title = "" if len(pairs) > 1 and group and title.startswith(group) else title  # each has its own
            prefix = [
                name if len(sheets) > 1 else "",
                title if len(used) > 1 and len(table.titles) == 1 else "",
            ]
            sweeps += make_sweeps(table, pairs, options, " ".join(prefix).strip(), others, stated)
            check_limit(len(sweeps), MAX_SWEEPS, "sweeps")
    return sweeps if options.current_columns else without_failures(sweeps)


def _passed_over(paired: dict[str, _Paired], tables: list[Table]) -> list[Note]:
    """Notes on the sheets, and the long tables, that gave no sweep."""
    notes = []
    if names := [name for name, found in paired.items() if not found]:
        notes.append(messages.SHEETS_UNUSED(sheets=messages.listed(map(repr, names))))
    used = {table for found in paired.values() for table, _ in found}
    shortest = min(map(len, used))
    if unused := [table for table in tables if table not in used and len(table) > shortest / 2]:
        notes.append(messages.TABLE_UNUSED(columns=_listing(unused)))
    return notes


def _why_no_sweep(content: Content, grids: dict[str, Grid], tables: list[Table]) -> Note:
    if isinstance(content, bytes) and has_unsaved_formulas(content):
        return messages.UNSAVED_FORMULAS()
    if any(map(find_light_table, grids.values())):
        return messages.LIGHT_TABLE()
    roles = {column.meaning.role for table in tables for column in table.columns}
    if "voltage" in roles and roles <= {"voltage", "other"}:
        return messages.NO_CURRENT(columns=_listing(tables))
    return messages.NO_SWEEP(columns=_listing(tables)) if tables else messages.NO_TABLE(rows=MIN_POINTS)


def _listing(tables: list[Table]) -> str:
    return messages.listed(max(tables, key=len).columns)
