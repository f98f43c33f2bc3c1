"""`read_iv`: run the stages on each sheet of a file, and say what is wrong if none holds a sweep."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ffwidgets.core.values import checked_flag
from ffwidgets.files.limits import FileError
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.columns.roles import is_named, pick_columns
from ffwidgets.measured.reading.limits import MAX_POINTS, MAX_SWEEPS, MIN_POINTS, ReadError, check_limit
from ffwidgets.measured.reading.options import (
    Choice,
    Options,
    checked_area,
    checked_choice,
    checked_unit,
)
from ffwidgets.measured.reading.sheets.loading import Sheet, Source, load_sheets
from ffwidgets.measured.reading.sweeps.building import make_sweeps
from ffwidgets.measured.reading.sweeps.darkness import mark_dead_pixels
from ffwidgets.measured.reading.sweeps.redundant import once_each, without_fragments
from ffwidgets.measured.reading.tables.blocks import Table
from ffwidgets.measured.reading.tables.layout import sheet_tables, tables_with_pairs
from ffwidgets.measured.sweep import Note, Sweep

Found = dict[str, list[tuple[Table, list[Pair]]]]  # by sheet, the tables that hold sweeps

_COLUMN_OVERRIDES = ("voltage_column", "current_column")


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

    `source` is a path, bytes, a file object, or pasted text (a string with a line break). Each guess
    goes into the sweep's `notes`, and a keyword overrides it:

    - `voltage_column`, `current_column`, `sheet`: a name, a number from 1, or a list of them.
    - `voltage_unit`, `current_unit`: what the file's numbers are in, such as "mV" or "mA/cm2".
    - `flip_voltage` (for reversed leads), `flip_current`: True changes the sign, False keeps it.
    - `illuminated`: True takes every sweep that delivers any power as lit; False takes all as dark.
    - `area_cm2`: turns a current into a current density.
    - `decimal`: "." or ",", for numbers such as 1,234.

    A file that is damaged, too large or ambiguous raises `ReadError`, a `ValueError`.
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
    if decimal not in (".", ",", None):
        raise ValueError(f"decimal is {decimal!r}; it must be '.' or ','.")
    try:
        return _read(source, options, sheet, decimal)
    except FileError as error:
        raise ReadError(str(error), error.code) from None


def _read(source: Source, options: Options, sheet: Choice, decimal: str | None) -> list[Sweep]:
    sheets = _choose_sheets(load_sheets(source), checked_choice("sheet", sheet))
    tables = {name: sheet_tables(content, decimal) for name, content in sheets.items()}
    every_table = [table for each in tables.values() for table in each]
    _check_columns(every_table, options)
    with np.errstate(all="ignore"):  # a damaged file may hold any numbers
        found = {name: tables_with_pairs(each, options) for name, each in tables.items()}
        sweeps = _sweeps(found, options)
    if not sweeps:
        raise _no_sweep(every_table)
    notes = _passed_over(found, every_table)
    labels = _unique_labels(sweeps)
    return [
        replace(sweep, label=label, notes=(*sweep.notes, *notes))
        for sweep, label in zip(sweeps, labels, strict=True)
    ]


def list_columns(source: Source) -> dict[str, tuple[ColumnInfo, ...]]:
    """The columns of numbers in each sheet, even where `read_iv` cannot tell which to take.

    A text file has one sheet, named `""`. A file that cannot be opened at all raises `ReadError`.
    """
    listing = {}
    for name, sheet in load_sheets(source).items():
        columns: dict[int, ColumnInfo] = {}
        for table in sorted(sheet_tables(sheet, "."), key=lambda table: (is_named(table), len(table))):
            columns |= {c.number: ColumnInfo(c.number, str(c.heading)) for c in table.columns}
        listing[name] = tuple(columns[number] for number in sorted(columns))
    return listing


def _choose_sheets(sheets: dict[str, Sheet], choices: tuple[int | str, ...]) -> dict[str, Sheet]:
    names: dict[int | str, str] = {**dict(enumerate(sheets, 1)), **{name: name for name in sheets}}
    for choice in choices:
        if choice not in names:
            has = "is text, and has no sheets" if "" in sheets else f"has {', '.join(map(repr, sheets))}"
            raise ReadError(f"sheet is {choice!r}, but the file {has}.", "no_such_sheet", ("sheet",))
    return {names[choice]: sheets[names[choice]] for choice in choices} or sheets


def _check_columns(tables: list[Table], options: Options) -> None:
    for name, choices in zip(
        _COLUMN_OVERRIDES, (options.voltage_columns, options.current_columns), strict=True
    ):
        for choice in choices:
            if tables and not any(pick_columns(table, [choice]) for table in tables):
                message = f"{name} is {choice!r}, but the columns of numbers are {_listing(tables)}."
                raise ReadError(message, "no_such_column", (name,))
    for table in tables:
        if both := set(pick_columns(table, options.voltage_columns)) & set(
            pick_columns(table, options.current_columns)
        ):
            message = f"voltage_column and current_column both name column {both.pop()}; they must differ."
            raise ReadError(message, "no_such_column", _COLUMN_OVERRIDES)


def _sweeps(sheets: Found, options: Options) -> list[Sweep]:
    pairs = [pair for found in sheets.values() for _, pairs in found for pair in pairs]
    check_limit(len(pairs), MAX_SWEEPS, "sweeps")
    check_limit(sum(int(np.isfinite(pair.current.values).sum()) for pair in pairs), MAX_POINTS, "points")
    sweeps: list[Sweep] = []
    for prefix, table, pairs in _prefixed(sheets):
        sweeps += make_sweeps(table, pairs, options, prefix)
        check_limit(len(sweeps), MAX_SWEEPS, "sweeps")
    return mark_dead_pixels(sweeps if options.current_columns else without_fragments(once_each(sweeps)))


def _passed_over(sheets: Found, tables: list[Table]) -> list[Note]:
    """Notes on the sheets, and the long tables, that gave no sweep."""
    notes = []
    if names := [name for name, found in sheets.items() if not found]:
        notes.append(
            Note("sheets_unused", f"No sweep was found in the sheets {', '.join(map(repr, names[:10]))}.")
        )
    used = {table for found in sheets.values() for table, _ in found}
    shortest = min(map(len, used))
    if unused := [table for table in tables if table not in used and len(table) > shortest / 2]:
        notes.append(
            Note("table_unused", f"No sweep was found in a table with the columns {_listing(unused)}.")
        )
    return notes


def _prefixed(sheets: Found) -> Iterator[tuple[str, Table, list[Pair]]]:
    """Each table with the name of its sheet and its title, where there are others to tell it from."""
    has_several = sum(map(bool, sheets.values())) > 1
    for name, found in sheets.items():
        for table, pairs in found:
            title = table.titles[0] or pairs[0].current.meaning.label
            prefix = [name if has_several else "", title if len(found) > 1 and len(table.titles) == 1 else ""]
            yield " ".join(prefix).strip(), table, pairs


def _unique_labels(sweeps: list[Sweep]) -> Iterator[str]:
    totals, seen = Counter(sweep.label for sweep in sweeps), Counter[str]()
    for sweep in sweeps:
        seen[sweep.label] += 1
        label = sweep.label or "sweep"
        yield f"{label} {seen[sweep.label]}" if totals[sweep.label] > 1 else label


def _no_sweep(tables: list[Table]) -> ReadError:
    if not tables:
        message = f"The file holds no table of numbers with two columns and at least {MIN_POINTS} rows."
        return ReadError(message, "no_table")
    return ReadError(
        f"No swept voltage with a current was found among the columns {_listing(tables)}. "
        "If the file holds a sweep, give voltage_column and current_column.",
        "no_sweep",
        _COLUMN_OVERRIDES,
    )


def _listing(tables: list[Table]) -> str:
    columns = max(tables, key=len).columns
    return ", ".join(map(str, columns[:12])) + (" and more" if len(columns) > 12 else "")
