"""Which column is the voltage, and which are currents, where the headings do not settle it.

Every column that could be the voltage is tried. Its cost is how far the curve that it gives lies from a
diode's, weighed by what is usual. The cheapest wins if it wins clearly, and otherwise the user is asked.
"""

import re
from bisect import bisect
from itertools import combinations, pairwise

import numpy as np

from ffwidgets.measured.plausibility import DIODE_LIKE
from ffwidgets.measured.points import Floats
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.messages import ReadError
from ffwidgets.measured.reading.scans.turns import turning_points
from ffwidgets.measured.reading.shapes import (
    LINEAR,
    correlation,
    early_change,
    is_curve,
    is_index,
    is_product,
    is_proportional,
    is_same,
    is_stepped,
    is_swept,
    misfit,
    span,
    trial_scan,
)
from ffwidgets.measured.reading.tables.blocks import Column

#: The winner must be this many times cheaper than the next.
CLEAR_WIN = 1.33
#: The misfit that a straight line is given: it fits a diode with a large shunt, but is no evidence of one.
NO_EVIDENCE = 0.05
#: How much even steps count for a column: a source sets a voltage far more often than a current.
EVEN_STEPS = 4

_CLOSEST = 0.0005  # smaller misfits are rounding, and tell nothing more
_COMES_LATER = 1.2  # the voltage usually comes first
_CELL_VOLTS, _NO_SINGLE_CELL = (0.3, 1.3), 1.2  # a range for the largest voltage, and the cost of leaving it
_DEVICE_VOLTS, _NO_DEVICE = (0.1, 150), 4
_BENT_THE_RIGHT_WAY = 0.45  # `early_change` of a resistor is 1/3; of a decay or a spectrum, more
_S_SHAPED = 0.9
_SHARP_KNEE = 0.2
_NOISE_ABOUT_ZERO = 0.03  # of a column's range
_SAME_SWEEP = 0.97  # the correlation of two readings of one voltage
_TRIED_COLUMNS, _TRIED_PARTNERS = 8, 2
_FEWEST_UNSORTED = 15  # a shorter list in no order may be results, which can look like anything


def guess_voltages(columns: list[Column], currents: list[Column]) -> list[Column]:
    """The voltage among unnamed `columns`, and its like where voltages and currents alternate."""
    columns = [column for column in columns if is_swept(column.values)]
    if not currents and _are_pairs(columns):
        voltages = guess_voltages(columns[:2], [])
        return columns[columns.index(voltages[0]) :: 2] if voltages else []
    near = columns[:_TRIED_COLUMNS]
    tried = [column for column in near if not _is_power(column, near)]
    if not (first := best_voltage(tried, currents[:_TRIED_COLUMNS] or tried)):
        return []
    following = dict(pairwise(columns))
    later = (column for column in columns if column.number > first.number + 1)
    return [first, *(column for column in later if _is_next_voltage(column, first, following.get(column)))]


def best_voltage(columns: list[Column], currents: list[Column]) -> Column | None:
    """The clear winner among `columns`, each tried with `currents`. None if none gives a curve."""
    partners = {column: _partners(column, currents) for column in columns}
    possible = [column for column in columns if partners[column]]
    possible = [column for column in possible if not any(_yields_to(column, other) for other in possible)]
    if on_a_load := [c for c in possible if any(_is_load_curve(c, partner) for partner in partners[c])]:
        possible = on_a_load  # so any column in even steps is a clock, or the voltage that controls the load
    if len(possible) < 2:
        return possible[0] if possible else None
    if all(column.meaning.role == "voltage" for column in possible):
        raise ambiguous(possible)  # a supply's voltage gives a diode's curve too, with more R_s
    costs = {
        column: min(cost(column, partner) for partner in partners[column]) * (_COMES_LATER if k else 1)
        for k, column in enumerate(possible)
    }
    best, second = sorted(costs, key=costs.__getitem__)[:2]
    if costs[best] * CLEAR_WIN < costs[second]:
        return best
    first, last = sorted((best, second), key=possible.index)
    current = partners[first][0]
    if first.number < current.number < last.number and may_be_clock(first, current, [last]):
        return first  # V, I and time, as source meters write them. The guess draws a warning
    raise ambiguous([best, second])


def cost(voltage: Column, current: Column) -> float:
    """How unlikely it is that these columns are a cell's voltage and its current.

    A real curve may be far from a diode's, so beyond a point a larger misfit counts no more against it.
    """
    v, i = voltage.values, current.values
    is_line = abs(correlation(v, i)) > LINEAR
    found = NO_EVIDENCE if is_line else min(misfit(v, i) + _CLOSEST, DIODE_LIKE)
    return found * oddness(voltage, current) / (EVEN_STEPS if is_stepped(v) and not is_index(v) else 1)


def oddness(voltage: Column, current: Column) -> float:
    """A mark against a voltage that does not end near a single cell's V_oc. With no unit it may be in mV."""
    top = np.abs(trial_scan(voltage.values, current.values)[0]).max(initial=0)
    tops = [top * voltage.meaning.unit.scale] if voltage.meaning.unit else [top, top / 1000]
    if any(_CELL_VOLTS[0] < top < _CELL_VOLTS[1] for top in tops):
        return 1
    return _NO_SINGLE_CELL if any(_DEVICE_VOLTS[0] < top < _DEVICE_VOLTS[1] for top in tops) else _NO_DEVICE


def ambiguous(columns: list[Column]) -> ReadError:
    """The error that asks which of these is the voltage."""
    ordered = sorted(columns, key=lambda column: column.number)
    return ReadError(messages.AMBIGUOUS_COLUMNS(columns=" or ".join(map(str, ordered[:_TRIED_COLUMNS]))))


def guess_currents(voltages: list[Column], columns: list[Column]) -> list[Column]:
    """The columns that follow their voltage as a diode's current does, and their namesakes."""
    columns = [column for column in columns if len(columns) == 1 or not _is_clock(column)]
    found = [column for column in columns if _follows(voltage_before(column, voltages), column, _S_SHAPED)]
    found = [c for c in found if not _is_resistance(c, voltage_before(c, voltages), found[:_TRIED_COLUMNS])]
    stems, chosen = {stem(column) for column in found} - {""}, set(found)
    return [column for column in columns if column in chosen or stem(column) in stems]  # dead pixels too


def voltage_before(column: Column, voltages: list[Column]) -> Column:
    """The nearest voltage to the left of a column, or else the first."""
    return voltages[max(0, bisect(voltages, column.number, key=lambda voltage: voltage.number) - 1)]


def stem(column: Column) -> str:
    """`Pixel` for `Pixel 3` and for `Pixel c`."""
    return re.sub(r"\d+|\b\w\b", "", column.heading.name).strip(" .")


def _follows(voltage: Column, current: Column, most_early_change: float) -> bool:
    return early_change(voltage.values, current.values) < most_early_change and is_curve(
        voltage.values, current.values
    )


def _partners(voltage: Column, columns: list[Column]) -> list[Column]:
    """The nearest few columns that could be the current if this one is the voltage."""
    given = voltage.values[np.isfinite(voltage.values)]
    is_even = is_stepped(given)
    if not is_even and len(given) < _FEWEST_UNSORTED and not turning_points(given):
        return []
    found = []
    for column in sorted(columns, key=lambda column: abs(column.number - voltage.number - 0.1)):
        low, high = np.nanmin(column.values), np.nanmax(column.values)
        if column.meaning.role != "current" and is_stepped(column.values):
            is_swept_from_zero = np.nanmin(np.abs(column.values)) < max(high, -low) / 10
            if is_even or is_index(column.values) or not is_swept_from_zero:
                continue
        limit = _S_SHAPED if is_even and low < 0 < high else _BENT_THE_RIGHT_WAY
        if column is not voltage and _follows(voltage, column, limit):
            found.append(column)
            if len(found) == _TRIED_PARTNERS:
                break
    return found


def _is_load_curve(voltage: Column, current: Column) -> bool:
    """Whether two columns in uneven steps trade off round a knee, as a cell's do on a passive load."""
    v, i = voltage.values, current.values
    if not _is_passive(v, i) or is_stepped(v) or is_stepped(i) or correlation(np.abs(v), np.abs(i)) >= 0:
        return False
    return min(early_change(v, i), early_change(i, v)) < _SHARP_KNEE


def _is_passive(voltage: Floats, current: Floats) -> bool:
    """Whether neither changes its sign, as on a load that cannot drive the cell."""
    return all(min(np.nanmax(x), -np.nanmin(x)) < _NOISE_ABOUT_ZERO * span(x) for x in (voltage, current))


def _yields_to(column: Column, other: Column) -> bool:
    """Whether a column only keeps in step with a better candidate: as a counter, a clock or a second reading.

    No shape can tell such columns apart. But time never falls and is never negative.
    """
    if column is other or abs(correlation(column.values, other.values)) < _SAME_SWEEP:
        return False
    if is_index(column.values) or is_index(other.values):
        return is_index(column.values) and is_stepped(other.values)
    if _only_rises(column) != _only_rises(other) and is_stepped(column.values) and is_stepped(other.values):
        return _only_rises(column)
    return _is_alike(column, other) and other.number < column.number


def may_be_clock(voltage: Column, current: Column, columns: list[Column]) -> bool:
    """Whether a guessed voltage could be the time, since another column in even steps keeps pace with it."""
    rivals = (c.values for c in columns[:_TRIED_COLUMNS] if c.meaning.role == "unknown" and c is not current)
    v = voltage.values
    return _only_rises(voltage) and any(
        is_stepped(x) and not is_index(x) and abs(correlation(v, x)) > _SAME_SWEEP and not is_same(v, x)
        for x in rivals
    )


def may_be_stepped_current(voltage: Column, current: Column) -> bool:
    """Whether an electronic load may have made the even steps: the curve is then a diode's once swapped."""
    v, i = voltage.values, current.values
    return _is_passive(v, i) and CLEAR_WIN * (misfit(i, v) + _CLOSEST) < misfit(v, i)


def _only_rises(column: Column) -> bool:
    return bool(np.all(np.diff(column.values[np.isfinite(column.values)], prepend=0) >= 0))


def _is_clock(column: Column) -> bool:
    given = column.values[np.isfinite(column.values)]
    is_exact = is_proportional(np.arange(len(given), dtype=float), given - given[0], 1e-4)
    return is_exact or (is_stepped(given) and _only_rises(column))


def _is_resistance(column: Column, voltage: Column, others: list[Column]) -> bool:
    """Whether a column is V over another, and grows with V as the load on a lit cell does."""
    is_quotient = any(is_product(voltage.values, column.values, o.values) for o in others if o is not column)
    return is_quotient and correlation(np.abs(voltage.values), np.abs(column.values)) > 0


def _is_power(column: Column, columns: list[Column]) -> bool:
    """Whether a column is the product of two before it, and is not the voltage across a load."""
    before = [other.values for other in columns if other.number < column.number]
    factors = [two for two in combinations(before, 2) if is_product(column.values, *two)]
    return (
        bool(factors)
        and not is_stepped(column.values)
        and not all(is_curve(column.values, x) for x in factors[0])
    )


def _are_pairs(columns: list[Column]) -> bool:
    """Whether there are several pairs of columns in uneven steps, each a curve with a knee."""
    twos = list(zip(columns[::2], columns[1::2], strict=False))
    if len(columns) % 2 or len(twos) < 2 or any(is_stepped(column.values) for column in columns[:2]):
        return False
    return all(_follows(a, b, _SHARP_KNEE) or _follows(b, a, _SHARP_KNEE) for a, b in twos)


def _is_next_voltage(column: Column, first: Column, following: Column | None) -> bool:
    if following is None:
        return False
    are_stepped = is_stepped(column.values) and is_stepped(first.values)
    is_like = (
        1 / 5 < span(column.values) / span(first.values) < 5 if are_stepped else _is_alike(column, first)
    )
    return is_like and is_curve(column.values, following.values)


def _is_alike(a: Column, b: Column) -> bool:
    return 0.7 < span(a.values) / span(b.values) < 1.4 and abs(correlation(a.values, b.values)) > _SAME_SWEEP
