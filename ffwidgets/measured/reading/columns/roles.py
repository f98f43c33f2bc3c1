"""Which columns of a table hold voltages and which hold currents: by override, name or shape."""

from collections.abc import Sequence

import numpy as np

from ffwidgets.measured.reading.columns.guessing import guess_currents, guess_voltages, stem, voltage_before
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.shapes import is_curve, is_index, is_swept
from ffwidgets.measured.reading.tables.blocks import Column, Table
from ffwidgets.measured.reading.tables.names import DARK, Rank, words


def find_roles(table: Table, options: Options) -> tuple[list[Column], list[Column]]:
    """The voltage columns and the current columns. One list is empty if the table holds no sweep."""
    voltages, currents = (
        pick_columns(table, options.voltage_columns),
        pick_columns(table, options.current_columns),
    )
    if (options.voltage_columns and not voltages) or (options.current_columns and not currents):
        return [], []
    taken = {*voltages, *currents}
    free = [column for column in table.columns if column not in taken]
    unnamed = [column for column in free if column.meaning.role == "unknown"]
    named_currents = [column for column in free if column.meaning.role == "current"]
    voltages = voltages or _named_voltages(free) or guess_voltages(unnamed, currents or named_currents)
    if currents or not voltages:
        return voltages, currents
    taken = set(voltages)
    unnamed = [column for column in unnamed if column not in taken]
    if currents := _best_currents(voltages, named_currents):
        blank = [
            column for column in unnamed if not column.heading.name and column.number > currents[0].number
        ]
        return voltages, sorted(currents + guess_currents(voltages, blank), key=lambda column: column.number)
    return voltages, _best_currents(voltages, guess_currents(voltages, unnamed))


def pick_columns(table: Table, choices: Sequence[int | str]) -> list[Column]:
    """The columns with these numbers or names."""
    wanted = {choice.strip().casefold() if isinstance(choice, str) else choice for choice in choices}
    exact = {choice for choice in choices if any(column.heading.name == choice for column in table.columns)}
    wanted -= {choice.strip().casefold() for choice in exact if isinstance(choice, str)}
    return [
        column
        for column in table.columns
        if column.heading.name in exact
        or wanted & {column.number, column.heading.name.casefold(), str(column.heading).casefold()}
    ]


def is_named(table: Table) -> bool:
    """Whether a heading in the table names a voltage that is swept."""
    return bool(_named_voltages(table.columns))


def _named_voltages(columns: list[Column]) -> list[Column]:
    swept = [
        column
        for column in columns
        if column.meaning.role == "voltage" and column.meaning.rank < Rank.SUMMARY and is_swept(column.values)
    ]
    return [column for column in swept if column.meaning.named] or swept


def _best_currents(voltages: list[Column], currents: list[Column]) -> list[Column]:
    """Leave out monitors, and columns worked out from the measurement where that is there too."""
    curves = {c for c in currents if is_curve(voltage_before(c, voltages).values, c.values)}
    stems = {stem(column) for column in curves}

    def is_monitor(column: Column) -> bool:
        is_steady = np.nanmax(column.values) - np.nanmin(column.values) < 0.15 * np.nanmax(abs(column.values))
        is_pixel = stem(column) in stems and bool(column.meaning.label or column.heading.group)
        return column.meaning.rank >= Rank.MONITOR or bool(curves and is_steady and not is_pixel)

    currents = [column for column in currents if column in curves or not is_monitor(column)]
    currents = [c for c in currents if not is_index(c.values)] or currents
    dark = {c for c in currents if DARK & set(words(f"{c.heading.name} {c.heading.group}"))}
    best = {
        is_dark: min((_rank(c) for c in currents if (c in dark) == is_dark), default=Rank.PLAIN)
        for is_dark in (True, False)
    }
    return [column for column in currents if _rank(column) == best[column in dark]]


def _rank(column: Column) -> Rank:
    """A "reference" or a "control" that is swept like the rest is one more device."""
    is_device = {"ref", "reference", "control", "target", "illumination"} & set(words(column.heading.name))
    is_doubted = column.meaning.rank in (Rank.MONITOR, Rank.ADJUSTED)
    return Rank.PLAIN if is_device and is_doubted else column.meaning.rank
