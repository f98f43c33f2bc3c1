"""Each current with its voltage, and each measurement only once."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from ffwidgets.measured.notes import Message
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.columns.guessing import (
    EVEN_STEPS,
    ambiguous,
    best_voltage,
    cost,
    may_be_clock,
    may_be_stepped_current,
    oddness,
)
from ffwidgets.measured.reading.columns.loads import by_ohms_law, is_load, load_beside
from ffwidgets.measured.reading.columns.roles import find_roles
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.scans.scan import most_slips
from ffwidgets.measured.reading.shapes import (
    LINEAR,
    both_given,
    correlation,
    early_change,
    is_by_hand,
    is_index,
    is_product,
    is_proportional,
    is_same,
    is_stepped,
    span,
    trial_scan,
)
from ffwidgets.measured.reading.tables.blocks import Column, Table
from ffwidgets.measured.reading.tables.names import Rank

_NEIGHBOURS = 4  # how far back to look for a column that another was worked out from
_EXACT, _ROUNDED = 1e-4, 0.01  # how closely a copy follows its original, at full and at three digits
_SAME_SCAN = 0.995  # the correlation of I with J
_SAME_VOLTAGE = 0.95  # the correlation of a set voltage with the measured one
#: How many times cheaper a reading against the headings must be to be mentioned, and to be taken.
_DOUBTS_HEADINGS, _OVERRULES_HEADINGS = 1.8, 3
_UNLIKE_ANY_DIODE = 0.5  # the `early_change` of a dark curve with its axes swapped


@dataclass(frozen=True, eq=False)
class Pair:
    """A current, the voltage at which it was measured, and the load if the table gives it.

    `how` is the message that says how they were found. A column worked out from the load has its number.
    """

    voltage: Column
    current: Column
    load: Column | None = None
    how: Message = messages.COLUMNS


def find_pairs(table: Table, options: Options) -> list[Pair]:
    """The table's pairs, from left to right."""
    voltages, currents = find_roles(table, options)
    # Ohms are never a voltage or a current, even if the user chose them.
    chosen = [c for c in (*voltages, *currents) if c.meaning.role == "resistance" and c.meaning.unit]
    voltages, currents = ([c for c in columns if c not in chosen] for columns in (voltages, currents))
    if not (known := voltages or currents):
        return []
    taken = {*voltages, *currents}
    loads = chosen or [c for c in table.columns if c not in taken and is_load(c, known[0])]
    loads_first = bool(loads) and loads[0].number < known[0].number
    if not (voltages and currents):
        if not options.voltage_columns and any(c.meaning.rank == Rank.PLAIN for c in voltages):
            known = [c for c in voltages if c.meaning.rank != Rank.DERIVED]  # such as the mean of the trials
        return [_with_load(c, load_beside(c, loads, loads_first), bool(voltages)) for c in known if loads]
    pairs = _pair_by_label(voltages, currents) or _pair_by_place(voltages, currents)
    pairs = [p for p in pairs if len(both_given(p.voltage.values, p.current.values)[0]) >= MIN_POINTS]
    if len(pairs) == 1 and not (options.voltage_columns or options.current_columns):
        pairs = [] if _reaches_across(pairs[0], table) else pairs
    pairs = pairs if options.current_columns else _without_copies(_one_kind(pairs))
    pairs = [
        replace(
            pair,
            load=load_beside(pair.voltage, loads, loads_first) if loads else None,
            how=_how(table, pair, options),
        )
        for pair in pairs
    ]
    if pairs and not options.voltage_columns and not options.current_columns:
        return _checked_for_swap(pairs)
    return pairs


def _reaches_across(pair: Pair, table: Table) -> bool:
    """Whether the pair is the first and last of V, I, V, I, whose middle two hardly change."""
    first, last = sorted((pair.voltage, pair.current), key=lambda column: column.number)
    if not 2 < last.number - first.number <= 2 * _NEIGHBOURS:
        return False
    between = [c.meaning for c in table.columns if first.number < c.number < last.number]
    roles = [m.role for m in between if m.role in ("voltage", "current") and m.rank == Rank.PLAIN]
    return roles == [last.meaning.role, first.meaning.role]


def _with_load(column: Column, load: Column, is_voltage: bool) -> Pair:
    if is_voltage:
        return Pair(column, by_ohms_law(load, column, "current"), load, messages.CURRENT_FROM_LOAD)
    return Pair(by_ohms_law(load, column, "voltage"), column, load, messages.VOLTAGE_FROM_LOAD)


def _how(table: Table, pair: Pair, options: Options) -> Message:
    """A guess is safe where a source stepped the voltage, or where a heading names one of the two."""
    knows_voltage = bool(options.voltage_columns) or pair.voltage.meaning.role == "voltage"
    knows_current = bool(options.current_columns) or pair.current.meaning.role == "current"
    if knows_voltage and knows_current:
        return messages.COLUMNS
    if knows_voltage:
        return messages.COLUMNS_GUESSED
    is_counter = is_index(pair.voltage.values) and not table.in_rows
    has_other = any(c.meaning.role == "voltage" and c.meaning.rank == Rank.PLAIN for c in table.columns)
    if is_counter or has_other or may_be_clock(pair.voltage, pair.current, table.columns):
        return messages.COLUMNS_DOUBTFUL
    if knows_current:
        return messages.COLUMNS_GUESSED
    is_sure = is_stepped(pair.voltage.values) and not may_be_stepped_current(pair.voltage, pair.current)
    return messages.COLUMNS_GUESSED if is_sure else messages.COLUMNS_MAY_BE_SWAPPED


def _checked_for_swap(pairs: list[Pair]) -> list[Pair]:
    """The pairs, against their headings if only then is the first one a cell's curve."""
    first = pairs[0]
    named = (first.voltage.meaning.role == "voltage") + (first.current.meaning.role == "current")
    if not named or is_stepped(first.voltage.values):
        return pairs
    evidence = _evidence_of_swap(first)
    if named == 1 and evidence >= _DOUBTS_HEADINGS:  # the name may be a word of a title: "Current data"
        raise ambiguous([first.voltage, first.current])
    if is_stepped(first.current.values):  # against headings, that proves nothing: a load may step the current
        evidence /= EVEN_STEPS
    if evidence >= _OVERRULES_HEADINGS:
        return list(map(_swapped, pairs))
    return (
        [replace(p, how=messages.HEADINGS_DOUBTFUL) for p in pairs] if evidence >= _DOUBTS_HEADINGS else pairs
    )


def _evidence_of_swap(pair: Pair) -> float:
    """How many times likelier it is that the headings are the wrong way round."""
    v, i, other = pair.voltage.values, pair.current.values, _swapped(pair)
    if pair.load:  # V/I must grow with the load
        trend = correlation(np.log(pair.load.values), np.log(np.abs(v / i)))
        return np.inf if trend < -_SAME_VOLTAGE else 0
    is_usual = oddness(pair.voltage, pair.current) == 1 < oddness(other.voltage, other.current)
    if not (is_stepped(i) or (is_by_hand(v) and not is_usual)) or early_change(i, v) >= _UNLIKE_ANY_DIODE:
        return 0
    if len(trial_scan(v, i)[0]) - len(trial_scan(i, v)[0]) > most_slips(len(v)):
        return 0  # the other way is smooth only for want of its points
    return cost(pair.voltage, pair.current) / cost(other.voltage, other.current)


def _swapped(pair: Pair) -> Pair:
    voltage = replace(pair.current, meaning=pair.voltage.meaning)
    return Pair(
        voltage, replace(pair.voltage, meaning=pair.current.meaning), pair.load, messages.HEADINGS_SWAPPED
    )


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
    if twos := _in_twos(ordered, voltages):
        return twos
    groups = [list(group) for _, group in groupby(ordered, is_voltage)]
    if not is_voltage(ordered[0]):
        if is_voltage(ordered[-1]):
            groups = [groups[k ^ 1] for k in range(len(groups))]  # swap each with its neighbour
        else:
            groups = [groups[1], groups[0] + groups[2], *groups[3:]]
    elif len(groups) == 3 and len(groups[0]) == 1:  # such as set voltage, current, measured voltage
        first = groups[0][0]
        groups[0] += [v for v in groups[2] if _is_same_voltage(v, first) or not _are_linear([v, first])]
    return [pair for v, i in zip(groups[::2], groups[1::2], strict=False) for pair in _pair_group(v, i)]


def _in_twos(ordered: list[Column], voltages: list[Column]) -> list[Pair]:
    """Tables side by side, each in its own order, as in V, I, I, V. Gaps or their curves must show it."""
    is_voltage = set(voltages).__contains__
    twos = list(zip(ordered[::2], ordered[1::2], strict=False))
    if len(ordered) % 2 or any(is_voltage(a) == is_voltage(b) for a, b in twos):
        return []
    if len({is_voltage(a) for a, _ in twos}) == 1 or is_same(voltages[0].values, voltages[1].values):
        return []
    are_apart = all(b.number + 1 < c.number for (_, b), (c, _) in pairwise(twos))
    are_curves = are_apart or all(correlation(np.abs(a.values), np.abs(b.values)) < 0 for a, b in twos)
    return [Pair(a, b) if is_voltage(a) else Pair(b, a) for a, b in twos] if are_curves else []


def _pair_group(voltages: list[Column], currents: list[Column]) -> list[Pair]:
    """Neighbouring voltages are one for each current, or else several readings of one voltage."""
    best = min(voltage.meaning.rank for voltage in voltages)
    voltages = [voltage for voltage in voltages if voltage.meaning.rank == best]
    if len(voltages) == len(currents) and len({current.meaning.density for current in currents}) == 1:
        return [Pair(*columns) for columns in zip(voltages, currents, strict=True)]
    measured = [voltage for voltage in voltages if re.search("(?i)meas|sense", voltage.heading.name)]
    voltage: Column | None = (measured or voltages)[0]
    if not all(_is_same_voltage(voltages[0], other) for other in voltages):  # such as a transistor's gate
        voltage = None if _are_linear(voltages) else best_voltage(voltages, currents)
    if not voltage:
        raise ambiguous(voltages)
    return [Pair(voltage, current) for current in currents]


def _are_linear(voltages: list[Column]) -> bool:
    """Whether the voltages give curves of one shape, between which no test can choose."""
    return all(abs(correlation(voltages[0].values, other.values)) > LINEAR for other in voltages)


def _is_same_voltage(a: Column, b: Column) -> bool:
    spans = [span(c.values) * (c.meaning.unit.scale if c.meaning.unit else 1) for c in (a, b)]
    return abs(correlation(a.values, b.values)) > _SAME_VOLTAGE and min(spans) > 0.7 * max(spans)


def _one_kind(pairs: list[Pair]) -> list[Pair]:
    """Where every scan is given both as I and as J, keep one of the two."""
    currents, densities = ([p for p in pairs if p.current.meaning.density == kind] for kind in (False, True))
    if len(currents) != len(densities):
        return pairs
    twins = list(zip(currents, densities, strict=True))
    alike = [abs(correlation(i.current.values, j.current.values)) > _SAME_SCAN for i, j in twins]
    if not any(alike) or not all(is_proportional(i.voltage.values, j.voltage.values) for i, j in twins):
        return pairs
    if any(_have_other_labels(i.current, j.current) for i, j in twins) and not all(
        is_proportional(i.current.values, j.current.values, _ROUNDED) for i, j in twins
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
        return not _have_other_labels(column, original) or is_proportional(a, b, _EXACT)
    return bool(
        ratio < 0 or (not column.meaning.unit and not 0.5 < ratio < 2 and is_proportional(a, b, _EXACT))
    )


def _is_worked_out(pair: Pair, near: list[Pair], is_last: bool) -> bool:
    """Whether a column is the power, the absolute value or the mean of those before it."""
    values = pair.current.values
    for other in near:
        current = other.current.values
        if pair.current.meaning.role != "current" and is_product(values, pair.voltage.values, current):
            return True
        if np.nanmin(current) < 0 <= np.nanmin(values) and is_proportional(np.abs(current), values, _EXACT):
            return True
    if not is_last or len(near) < 2 or pair.current.meaning.label:
        return False
    mean = np.mean([other.current.values for other in near], axis=0)
    return is_proportional(mean, values, _EXACT) and not is_proportional(
        near[0].current.values, values, _EXACT
    )
