"""Voltage and current among columns that are not named as such, by their shape alone."""

import re
from itertools import pairwise

import numpy as np

from ffwidgets.measured.reading.limits import ReadError
from ffwidgets.measured.reading.names import Rank
from ffwidgets.measured.reading.shapes import (
    correlation,
    early_change,
    is_curve,
    is_index,
    is_proportional,
    is_stepped,
    is_swept,
)
from ffwidgets.measured.reading.tables import Column

_TRIED_COLUMNS = 8
_BENT_THE_RIGHT_WAY = 0.45  # `early_change` of a resistor is 1/3; of a decay or a spectrum, more


def guess_currents(voltages: list[Column], columns: list[Column]) -> list[Column]:
    """The columns that follow their voltage as a diode's current does, and their namesakes."""
    numbers = [voltage.number for voltage in voltages]
    columns = [column for column in columns if not _is_clock(column, len(columns))]
    found = []
    for column in columns:
        voltage = voltages[max(0, int(np.searchsorted(numbers, column.number)) - 1)]
        if is_curve(voltage.values, column.values) and early_change(voltage.values, column.values) != np.inf:
            found.append(column)
    stems, chosen = {_stem(column) for column in found} - {""}, set(found)
    return [column for column in columns if column in chosen or _stem(column) in stems]  # dead pixels too


def guess_voltages(columns: list[Column], currents: list[Column]) -> list[Column]:
    """The voltage among unnamed `columns`, and its like where voltages and currents alternate."""
    columns = [column for column in columns if column.meaning.rank < Rank.MONITOR and is_swept(column.values)]
    if len(columns) + len(currents) > 2:
        columns = [column for column in columns if not is_index(column.values)]
    tried = columns[:_TRIED_COLUMNS]
    partners = currents[:_TRIED_COLUMNS] or tried
    bends = {column: bend for column in tried if (bend := _best_bend(column, partners)) < _BENT_THE_RIGHT_WAY}
    if not bends:
        return []
    first = _choose(bends)
    following = dict(pairwise(columns))
    others = [
        c for c in columns if c.number > first.number + 1 and _is_next_voltage(c, first, following.get(c))
    ]
    return [first, *others]


def _best_bend(voltage: Column, partners: list[Column]) -> float:
    curves = [
        early_change(voltage.values, partner.values)
        for partner in partners
        if partner is not voltage
        and not (is_stepped(partner.values) and is_stepped(voltage.values))
        and is_curve(voltage.values, partner.values)
    ]
    return min(curves, default=np.inf)


def _choose(bends: dict[Column, float]) -> Column:
    """A lit curve with its axes swapped looks much the same, so weigh steps, flatness and order."""
    first, flattest = next(iter(bends)), min(bends, key=lambda column: bends[column])
    stepped = [column for column in bends if is_stepped(column.values)]
    if len(stepped) > 1:
        return _not_the_clock(stepped)
    is_clearly_flattest = bends[flattest] < 0.005 and all(
        bend > 3 * bends[flattest] for column, bend in bends.items() if column is not flattest
    )
    if stepped and (flattest in stepped or not is_clearly_flattest):
        return stepped[0]
    if is_clearly_flattest:
        return flattest
    if bends[first] <= 3 * bends[flattest]:
        return first
    raise _ambiguous([first, flattest])


def _not_the_clock(stepped: list[Column]) -> Column:
    """Time rises evenly too, but never falls and is never negative."""
    turning = [c for c in stepped if np.nanmin(c.values) < 0 or np.any(np.diff(c.values) < 0)]
    first, *rest = turning or stepped
    rivals = [c for c in rest if c.number == first.number + 1 and not _is_alike(c, first)]
    if rivals:
        raise _ambiguous([first, *rivals])
    return first


def _is_next_voltage(column: Column, first: Column, following: Column | None) -> bool:
    if following is None or not is_curve(column.values, following.values):
        return False
    if is_stepped(column.values) and is_stepped(first.values):
        return 0.2 < _span(column) / _span(first) < 5
    return _is_alike(column, first)


def _is_alike(a: Column, b: Column) -> bool:
    return 0.7 < _span(a) / _span(b) < 1.4 and abs(correlation(a.values, b.values)) > 0.97


def _is_clock(column: Column, among: int) -> bool:
    """Whether a column steps as evenly as a counter. A lone one may be a current that was swept."""
    given = column.values[np.isfinite(column.values)]
    ramp = np.arange(len(given), dtype=float)
    is_exact = is_proportional(ramp, given - given[0], 1e-4)
    return among > 1 and (is_exact or (is_stepped(given) and bool(np.all(np.diff(given, prepend=0) >= 0))))


def _span(column: Column) -> float:
    return float(np.nanmax(column.values) - np.nanmin(column.values))


def _stem(column: Column) -> str:
    """`Pixel` for `Pixel 3` and for `Pixel c`."""
    return re.sub(r"\d+|\b\w\b", "", column.heading.name).strip(" .")


def _ambiguous(columns: list[Column]) -> ReadError:
    return ReadError(
        f"No heading names the voltage, and it could be column {' or '.join(map(str, columns))}. "
        "Give voltage_column and current_column.",
        "ambiguous_columns",
        ("voltage_column", "current_column"),
    )
