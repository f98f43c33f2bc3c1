"""Each current with its voltage, and each measurement only once."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ffwidgets.measured.reading.columns.guessing import check_not_swapped
from ffwidgets.measured.reading.columns.roles import find_roles
from ffwidgets.measured.reading.limits import MIN_POINTS, ReadError
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.shapes import both_given, correlation, is_product, is_proportional
from ffwidgets.measured.reading.tables.blocks import Column, Table

_NEIGHBOURS = 4  # how far back to look for a column that another was worked out from


@dataclass(frozen=True, eq=False)
class Pair:
    """A current, and the voltage at which it was measured."""

    voltage: Column
    current: Column


def find_pairs(table: Table, options: Options) -> list[Pair]:
    """The table's pairs, from left to right."""
    voltages, currents = find_roles(table, options)
    if not voltages or not currents:
        return []
    pairs = _pair_by_label(voltages, currents) or _pair_by_place(voltages, currents)
    pairs = [
        pair for pair in pairs if len(both_given(pair.voltage.values, pair.current.values)[0]) >= MIN_POINTS
    ]
    if len(pairs) == 1 and not options.voltage_columns and not options.current_columns:
        check_not_swapped(pairs[0].voltage, pairs[0].current)
    return pairs if options.current_columns else _without_copies(_one_kind(pairs))


def _pair_by_label(voltages: list[Column], currents: list[Column]) -> list[Pair]:
    """`V dark` goes with `J dark`, wherever they stand."""
    by_label = {voltage.meaning.label.lower(): voltage for voltage in voltages}
    labels = [current.meaning.label.lower() for current in currents]
    if len(by_label) < len(voltages) or not all(label and label in by_label for label in labels):
        return []
    return [Pair(by_label[label], current) for label, current in zip(labels, currents, strict=True)]


def _pair_by_place(voltages: list[Column], currents: list[Column]) -> list[Pair]:
    """Currents go with the voltages before them, or after them if the table starts with a current."""
    is_voltage = set(voltages).__contains__
    ordered = sorted([*voltages, *currents], key=lambda column: column.number)
    groups = [list(group) for _, group in groupby(ordered, is_voltage)]
    if not is_voltage(ordered[0]):
        if is_voltage(ordered[-1]):
            groups = [groups[k ^ 1] for k in range(len(groups))]  # swap each with its neighbour
        else:
            groups = [groups[1], groups[0] + groups[2], *groups[3:]]
    elif len(groups) == 3:  # set voltage, current, measured voltage
        groups[0] += [voltage for voltage in groups[2] if _is_same_voltage(voltage, groups[0][0])]
    return [pair for v, i in zip(groups[::2], groups[1::2], strict=False) for pair in _pair_group(v, i)]


def _pair_group(voltages: list[Column], currents: list[Column]) -> list[Pair]:
    """Neighbouring voltages are one for each current, or else several readings of one voltage."""
    best = min(voltage.meaning.rank for voltage in voltages)
    voltages = [voltage for voltage in voltages if voltage.meaning.rank == best]
    if len(voltages) == len(currents) and len({current.meaning.density for current in currents}) == 1:
        return [Pair(*columns) for columns in zip(voltages, currents, strict=True)]
    measured = [voltage for voltage in voltages if re.search("(?i)meas|sense", voltage.heading.name)]
    voltage = (measured or voltages)[0]
    if not all(_is_same_voltage(voltage, other) for other in voltages):
        raise ReadError(
            f"The voltage could be column {' or '.join(map(str, voltages[:5]))}. Give voltage_column.",
            "ambiguous_columns",
            ("voltage_column",),
        )
    return [Pair(voltage, current) for current in currents]


def _is_same_voltage(a: Column, b: Column) -> bool:
    spans = [
        (np.nanmax(c.values) - np.nanmin(c.values)) * (c.meaning.unit.scale if c.meaning.unit else 1)
        for c in (a, b)
    ]
    return abs(correlation(a.values, b.values)) > 0.95 and bool(min(spans) > 0.7 * max(spans))


def _one_kind(pairs: list[Pair]) -> list[Pair]:
    """Where every scan is given both as I and as J, keep one of the two."""
    currents, densities = ([p for p in pairs if p.current.meaning.density == kind] for kind in (False, True))
    if len(currents) != len(densities):
        return pairs
    twins = list(zip(currents, densities, strict=True))
    alike = [abs(correlation(i.current.values, j.current.values)) > 0.995 for i, j in twins]
    if not any(alike) or not all(is_proportional(i.voltage.values, j.voltage.values) for i, j in twins):
        return pairs
    if any(_have_other_labels(i.current, j.current) for i, j in twins) and not all(
        is_proportional(i.current.values, j.current.values, 0.01) for i, j in twins
    ):
        return pairs
    return max(currents, densities, key=lambda kind: _quality(kind[0].current))


def _have_other_labels(a: Column, b: Column) -> bool:
    return (a.meaning.label, a.heading.group) != (b.meaning.label, b.heading.group)


def _quality(column: Column) -> tuple[bool, int]:
    """A stated unit counts most, then the digits that rounding has left."""
    return column.meaning.unit is not None, len(np.unique(column.values))


def _without_copies(pairs: list[Pair]) -> list[Pair]:
    kept: list[Pair] = []
    sharing = Counter(pair.voltage for pair in pairs)
    for pair in pairs:
        near = [other for other in kept[-_NEIGHBOURS:] if _share_voltage(other, pair)]
        if twin := next((other for other in near if _is_copy(pair.current, other.current)), None):
            if pair.current.meaning.unit and not twin.current.meaning.unit:
                kept[kept.index(twin, -min(len(kept), _NEIGHBOURS))] = pair
        elif not _is_worked_out(pair, near, is_last=sharing[pair.voltage] == 1):
            kept.append(pair)
        sharing[pair.voltage] -= 1
    return kept


def _share_voltage(a: Pair, b: Pair) -> bool:
    return a.voltage is b.voltage or is_proportional(a.voltage.values, b.voltage.values, 1e-6)


def _is_copy(column: Column, original: Column) -> bool:
    """Whether a column is another in a new unit or sign. Two devices may merely be much alike."""
    if not is_proportional(original.values, column.values):
        return False
    a, b = both_given(original.values, column.values)
    ratio = (a @ b) / (a @ a)
    if (column.meaning.unit, column.meaning.density) != (original.meaning.unit, original.meaning.density):
        return not _have_other_labels(column, original) or is_proportional(a, b, 1e-4)
    return bool(
        ratio < 0 or (not column.meaning.unit and not 0.5 < ratio < 2 and is_proportional(a, b, 1e-4))
    )


def _is_worked_out(pair: Pair, near: list[Pair], is_last: bool) -> bool:
    """Whether a column is the power, the absolute value or the mean of those before it."""
    values = pair.current.values
    for other in near:
        current = other.current.values
        if pair.current.meaning.role != "current" and is_product(values, pair.voltage.values, current):
            return True
        if np.nanmin(current) < 0 <= np.nanmin(values) and is_proportional(np.abs(current), values, 1e-4):
            return True
    if not is_last or len(near) < 2 or pair.current.meaning.label:
        return False
    mean = np.mean([other.current.values for other in near], axis=0)
    return is_proportional(mean, values, 1e-4) and not is_proportional(near[0].current.values, values, 1e-4)
