"""Which columns of a table hold voltages and which hold currents: by override, name or shape."""

import re
from collections.abc import Sequence

import numpy as np

from ffwidgets.measured.reading.columns.guessing import guess_currents, guess_voltages, stem, voltage_before
from ffwidgets.measured.reading.columns.loads import is_load, load_trend
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.shapes import STEADY, is_curve, is_index, is_product, is_swept, span
from ffwidgets.measured.reading.tables.blocks import Column, Table
from ffwidgets.measured.reading.tables.names import DARK, Rank, words

_MAY_NAME_A_SWEEP = {
    "ref",
    "reference",
    "control",
    "target",
    "illumination",
    "lamp",
    "intensity",
    "irradiance",
}


def find_roles(table: Table, options: Options) -> tuple[list[Column], list[Column]]:
    """The voltage columns and the current columns. One list is empty if the table has no such column."""
    voltages, currents = (pick_columns(table, c) for c in (options.voltage_columns, options.current_columns))
    if (options.voltage_columns and not voltages) or (options.current_columns and not currents):
        return [], []
    taken = {*voltages, *currents}
    free = [column for column in table.columns if column not in taken]
    voltages = voltages or _named_voltages(free)
    named_currents = [column for column in free if column.meaning.role == "current"]
    samples = [] if options.voltage_columns or currents or named_currents else _samples_among(voltages)
    voltages = [column for column in voltages if column not in samples]
    if not (voltages or currents or named_currents) and (found := _read_on_loads(free)):
        return found
    known = (voltages or currents or named_currents)[:1]
    loads = [column for column in free if known and is_load(column, known[0])]
    unnamed = [c for c in free if c.meaning.role in ("unknown", "resistance") or c in samples]
    unnamed = [column for column in unnamed if not column.meaning.unit]
    unnamed = [column for column in unnamed if column not in loads]
    if loads and not voltages:  # a column that only counts the loads would pass for a voltage
        unnamed = [column for column in unnamed if not is_index(column.values)]
    unswept = [] if voltages else [c.meaning.rank for c in free if c.meaning.role == "voltage"]
    if Rank.SUMMARY in unswept and not currents:  # a list of results, such as V_oc at each light level
        return [], []
    if unswept:
        unnamed = [column for column in unnamed if column.heading.name]  # or commas have split the numbers
    corner = table.columns[0] if table.in_rows else None  # its heading, such as "Lamp", is for the rows below
    candidates = [column for column in unnamed if column.meaning.rank < Rank.MONITOR or column is corner]
    voltages = voltages or guess_voltages(candidates, currents or named_currents)
    if currents or not voltages:
        return voltages, currents or [c for c in named_currents if c.meaning.rank < Rank.MONITOR]
    taken = set(voltages)
    unnamed = [column for column in unnamed if column not in taken]
    if currents := _best_currents(voltages, named_currents):
        blank = [c for c in unnamed if not c.heading.name and c.number > currents[0].number]
        are_samples = not loads and all(map(_may_name_a_sample, currents))  # such as J12 beside Ref
        others = guess_currents(voltages, unnamed if are_samples else blank)
        return voltages, sorted(currents + others, key=lambda column: column.number)
    if loads:
        unnamed = [c for c in unnamed if is_product(voltages[0].values, loads[0].values, c.values)]
    currents = _best_currents(voltages, guess_currents(voltages, unnamed))
    if currents or loads or options.voltage_columns:
        return voltages, currents
    # A sample's name, such as "V2O5" or "slow_rate", may have passed for that of another quantity.
    currents = guess_currents(
        voltages[:1], [c for c in free if c is not voltages[0] and _may_name_a_sample(c)]
    )
    return voltages[:1] if currents else voltages, currents


def _read_on_loads(columns: list[Column]) -> tuple[list[Column], list[Column]] | None:
    """Beside a column in ohms, unnamed columns are voltages if all grow with it, and currents if all fall."""
    load = next((c for c in columns if c.meaning.role == "resistance" and c.meaning.unit), None)
    unnamed = [c for c in columns if c.meaning.role == "unknown" and not is_index(c.values)]
    trends = {load_trend(load, column) for column in unnamed} if load else set()
    return (unnamed, []) if trends == {1} else ([], unnamed) if trends == {-1} else None


def _samples_among(voltages: list[Column]) -> list[Column]:
    """Columns such as `V3` that follow a plainly named voltage as its currents would."""
    if not voltages or _may_name_a_sample(voltages[0]):
        return []
    return guess_currents(voltages[:1], [column for column in voltages[1:] if _may_name_a_sample(column)])


def _may_name_a_sample(column: Column) -> bool:
    return not column.meaning.unit and bool(
        re.fullmatch(r"[^()\[\]/]*([_.]\w+[_.]|\d)[^()\[\]/]*", column.heading.name)
    )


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
    """Whether a heading in the table names a voltage that is swept, or a load with its current."""
    roles = {column.meaning.role for column in table.columns if column.meaning.rank < Rank.SUMMARY}
    return bool(_named_voltages(table.columns)) or roles >= {"resistance", "current"}


def _named_voltages(columns: list[Column]) -> list[Column]:
    swept = [
        column
        for column in columns
        if column.meaning.role == "voltage" and column.meaning.rank < Rank.SUMMARY and is_swept(column.values)
    ]
    # A word outweighs a unit alone, unless it names something less than the measurement, as "raw V" does.
    best = min((column.meaning.rank for column in swept if column.meaning.named), default=Rank.SUMMARY)
    by_unit = {c.number for c in columns if c.meaning.role == "current" and not c.meaning.named}
    return [
        column
        for column in swept
        if column.meaning.named
        or column.meaning.rank < best
        or by_unit & {column.number - 1, column.number + 1}  # a table of its own, headed mV and mA
    ]


def _best_currents(voltages: list[Column], currents: list[Column]) -> list[Column]:
    """Leave out monitors, and columns worked out from the measurement where that is there too."""
    if len(currents) == 1 and currents[0].meaning.rank < Rank.MONITOR:
        return currents
    curves = {c for c in currents if is_curve(voltage_before(c, voltages).values, c.values)}
    stems = {stem(column) for column in curves}

    def is_monitor(column: Column) -> bool:
        is_steady = span(column.values) < STEADY * np.nanmax(abs(column.values))
        is_steady |= len(np.unique(column.values)) < MIN_POINTS  # a setting, such as the lamp's current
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
    """A "reference", a "control" or a "lamp on" that is swept like the rest is one more sweep."""
    is_device = _MAY_NAME_A_SWEEP & set(words(column.heading.name))
    is_doubted = column.meaning.rank in (Rank.MONITOR, Rank.ADJUSTED)
    return Rank.PLAIN if is_device and is_doubted else column.meaning.rank
