"""Voltage and current among columns that are not named as such, by their shape alone."""

import re
from bisect import bisect
from itertools import combinations, pairwise

import numpy as np

from ffwidgets.measured.knee import draw_knee
from ffwidgets.measured.reading.limits import MIN_POINTS, ReadError
from ffwidgets.measured.reading.shapes import (
    both_given,
    correlation,
    early_change,
    is_curve,
    is_index,
    is_product,
    is_proportional,
    is_stepped,
    is_swept,
    turning_points,
)
from ffwidgets.measured.reading.tables.blocks import Column
from ffwidgets.measured.reading.tables.names import Rank

_TRIED_COLUMNS = 8
_FEWEST_UNSORTED = 15
_BENT_THE_RIGHT_WAY = 0.45  # `early_change` of a resistor is 1/3; of a decay or a spectrum, more
_S_SHAPED = 0.9


def guess_currents(voltages: list[Column], columns: list[Column]) -> list[Column]:
    """The columns that follow their voltage as a diode's current does, and their namesakes."""
    columns = [column for column in columns if not _is_clock(column, len(columns))]
    found = [column for column in columns if _follows(voltage_before(column, voltages), column)]
    found = [c for c in found if not _is_resistance(c, voltage_before(c, voltages), found[:_TRIED_COLUMNS])]
    stems, chosen = {stem(column) for column in found} - {""}, set(found)
    return [column for column in columns if column in chosen or stem(column) in stems]  # dead pixels too


def _follows(voltage: Column, current: Column) -> bool:
    v, i = voltage.values, current.values
    return is_curve(v, i) and early_change(v, i) < _S_SHAPED


def _is_resistance(column: Column, voltage: Column, others: list[Column]) -> bool:
    """Whether a column is V over another, and grows with V as the load on a lit cell does."""
    is_quotient = any(is_product(voltage.values, column.values, o.values) for o in others if o is not column)
    return is_quotient and correlation(np.abs(voltage.values), np.abs(column.values)) > 0


def voltage_before(column: Column, voltages: list[Column]) -> Column:
    """The nearest voltage to the left of a column, or else the first."""
    return voltages[max(0, bisect(voltages, column.number, key=lambda voltage: voltage.number) - 1)]


def check_not_swapped(voltage: Column, current: Column) -> None:
    """With only one of the two named, the name may be a word of a title, such as "Current data"."""
    if (voltage.meaning.role == "voltage") == (current.meaning.role == "current"):
        return
    v, i = voltage.values, current.values
    if is_stepped(i) and not is_stepped(v) and early_change(i, v) < early_change(v, i):
        raise _ambiguous([voltage, current])


def guess_voltages(columns: list[Column], currents: list[Column]) -> list[Column]:
    """The voltage among unnamed `columns`, and its like where voltages and currents alternate."""
    columns = [column for column in columns if column.meaning.rank < Rank.MONITOR and is_swept(column.values)]
    if len(columns) + len(currents) > 2:
        columns = [column for column in columns if not is_index(column.values)]
    if not currents and _are_pairs(columns):
        voltages = guess_voltages(columns[:2], [])
        return columns[columns.index(voltages[0]) :: 2] if voltages else []
    near = columns[:_TRIED_COLUMNS]
    tried = [column for column in near if not _is_power(column, near)]
    if not currents and (voltage := _by_knee(tried)):
        return [voltage]
    partners = currents[:_TRIED_COLUMNS] or tried
    bends = {column: bend for column in tried if (bend := _best_bend(column, partners)) < np.inf}
    if not bends:
        return []
    first = _choose(bends)
    following = dict(pairwise(columns))
    others = [
        c for c in columns if c.number > first.number + 1 and _is_next_voltage(c, first, following.get(c))
    ]
    return [first, *others]


def _are_pairs(columns: list[Column]) -> bool:
    """Whether there are several pairs of columns in uneven steps, each a curve with a knee."""
    twos = [(a.values, b.values) for a, b in zip(columns[::2], columns[1::2], strict=False)]
    if len(columns) % 2 or len(twos) < 2 or any(is_stepped(column.values) for column in columns[:2]):
        return False
    return all(is_curve(a, b) and min(early_change(a, b), early_change(b, a)) < 0.2 for a, b in twos)


def _is_power(column: Column, columns: list[Column]) -> bool:
    before = [other.values for other in columns if other.number < column.number]
    return not is_stepped(column.values) and any(
        is_product(column.values, *two) for two in combinations(before, 2)
    )


def _best_bend(voltage: Column, partners: list[Column]) -> float:
    """How flat the best curve starts with this column as its voltage; infinite if there is none."""
    bends = [np.inf]
    is_even = is_stepped(voltage.values)
    given = voltage.values[np.isfinite(voltage.values)]
    if not is_even and len(given) < _FEWEST_UNSORTED and not turning_points(given):
        return np.inf  # a short list of results can look like anything
    for partner in partners:
        if partner is voltage or not is_curve(voltage.values, partner.values):
            continue
        if (
            partner.meaning.role != "current"
            and is_stepped(partner.values)
            and (is_even or not _nears_zero(partner))
        ):
            continue
        bend = early_change(voltage.values, partner.values)
        may_be_s_shaped = is_even and np.nanmin(partner.values) < 0 < np.nanmax(partner.values)
        if bend < _BENT_THE_RIGHT_WAY or (may_be_s_shaped and bend < _S_SHAPED):
            bends.append(bend)
    return min(bends)


def _by_knee(columns: list[Column]) -> Column | None:
    """Of two columns taken with a load, the one that as voltage gives the better diode's knee."""
    if len(columns) != 2 or any(is_stepped(column.values) for column in columns):
        return None
    a, b = (x[:: 1 + len(x) // 200] for x in both_given(columns[0].values, columns[1].values))
    if len(a) <= MIN_POINTS + 1 or not is_curve(a, b) or correlation(np.abs(a), np.abs(b)) > -0.3:
        return None
    a, b = (x * np.sign(np.median(x)) / np.abs(x).max() for x in (a, b))
    if not min(a.min(), b.min()) > -0.05:
        return None
    as_given, swapped = (np.linalg.norm(draw_knee(*axes).bending) for axes in ((a, b), (b, a)))
    if min(as_given, swapped) > 0.01 * np.sqrt(len(a)):
        return None
    as_given, swapped = as_given * _size_penalty(columns[0]), swapped * _size_penalty(columns[1])
    if as_given < 0.9 * swapped:  # the voltage usually comes first, so that needs less proof
        return columns[0]
    if as_given > 1.6 * swapped:
        return columns[1]
    raise _ambiguous(columns)


def _size_penalty(voltage: Column) -> float:
    """A slight mark against a column that does not end at a single cell's V_oc, in V or in mV."""
    top = np.nanmax(np.abs(voltage.values))
    return 1.0 if 0.3 < top < 1.3 or 300 < top < 1300 else 1.2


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


def _nears_zero(column: Column) -> bool:
    size = np.abs(column.values)
    return bool(np.nanmin(size) < 0.1 * np.nanmax(size))


def _span(column: Column) -> float:
    return float(np.nanmax(column.values) - np.nanmin(column.values))


def stem(column: Column) -> str:
    """`Pixel` for `Pixel 3` and for `Pixel c`."""
    return re.sub(r"\d+|\b\w\b", "", column.heading.name).strip(" .")


def _ambiguous(columns: list[Column]) -> ReadError:
    return ReadError(
        f"No heading settles it: the voltage could be column {' or '.join(map(str, columns))}. "
        "Give voltage_column and current_column.",
        "ambiguous_columns",
        ("voltage_column", "current_column"),
    )
