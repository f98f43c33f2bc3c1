"""The rows of a table that belong together: under one title, with one key, or in turn with others."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ffwidgets.files.limits import check_limit
from ffwidgets.measured.plausibility import ONE_CURVE, rises, zigzag
from ffwidgets.measured.points import Floats, Indices
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.limits import MAX_SWEEPS, MIN_POINTS
from ffwidgets.measured.reading.scans.scan import Scan, most_slips
from ffwidgets.measured.reading.scans.turns import carries_on, widest_pass
from ffwidgets.measured.reading.tables.blocks import Table
from ffwidgets.measured.reading.tables.headers import Heading
from ffwidgets.measured.reading.tables.names import is_key_name

_TRIED_COLUMNS = 40
_MOST_IN_TURN = 6  # light levels that take turns row by row
#: The share of the range of voltages that a group must cover: under a heading such as "Pixel", and otherwise.
_NAMED_SPAN, _UNNAMED_SPAN = 0.1, 0.25
_MIXED_SHARE = 0.25  # of the points contradict others in a mixture of curves. A slip or two affects fewer
_OTHER_LIGHT = 0.04  # of I_sc
_MUCH_SMOOTHER = 3  # times


@dataclass(frozen=True)
class Key:
    """A column such as `Pixel`, `Direction` or `Lux`. Row `r` belongs to `names[codes[r]]`."""

    codes: Indices
    names: list[str]


def find_keys(table: Table, pairs: list[Pair]) -> list[Key]:
    """The columns that sort the rows into sweeps, as their names or their groups show."""
    used = {column.number for pair in pairs for column in (pair.voltage, pair.current, pair.load) if column}
    v, i = pairs[0].voltage.values, pairs[0].current.values
    points = Scan(np.arange(len(v)), v, i)[np.isfinite(v) & np.isfinite(i)]
    keys = []
    for heading, texts in table.text_columns[:_TRIED_COLUMNS]:
        seen: dict[str, int] = {}
        key = Key(np.array([seen.setdefault(text, len(seen)) for text in texts]), list(seen))
        keys += [key] if "" not in seen and _is_key(key, heading, points, is_text=True) else []
    others = [c for c in table.columns if c.number not in used and np.isfinite(c.values[points.rows]).all()]
    for column in others[:_TRIED_COLUMNS]:
        values, codes = np.unique(column.values, return_inverse=True)
        if len(values) <= len(codes) / MIN_POINTS and not column.meaning.unit:
            key = Key(codes, [_named(column.heading, value) for value in values])
            keys += [key] if _is_key(key, column.heading, points, is_text=False) else []
    return keys


def _named(heading: Heading, value: float) -> str:
    """`Distance 10 cm`, for a 10 under `Distance (cm)`."""
    name, *unit = re.split(r"[(\[]| / ", str(heading), maxsplit=1)
    return " ".join(f"{name} {value:g} {''.join(unit).strip(')] ')}".split())


def _is_key(key: Key, heading: Heading, points: Scan, is_text: bool) -> bool:
    codes = key.codes[points.rows]
    if not 1 < len(np.unique(codes)) <= len(points) / MIN_POINTS:
        return False
    order = np.argsort(codes, kind="stable")
    groups = [points[rows] for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)]
    spans = np.array([np.ptp(group.voltage) for group in groups]) / np.ptp(points.voltage)
    if is_key_name(heading.name):
        return bool(np.median(spans) > _NAMED_SPAN)
    if spans.min() < _UNNAMED_SPAN or min(map(len, groups)) < MIN_POINTS:
        return False
    changes = np.flatnonzero(np.diff(codes)) + 1
    if len(changes) == len(groups) - 1:  # one block after another
        return not any(carries_on(points.voltage, row) for row in changes.tolist())
    repeats = all(np.array_equal(group.voltage, groups[0].voltage) for group in groups)
    return (
        repeats
        or (is_text and heading.meaning.role == "unknown" and spans.min() > 1 / 2)
        or _unmixes(points, groups)
    )


def split_parts(table: Table, keys: list[Key], points: Scan) -> Iterator[Scan]:
    """The parts of a pair of columns, each under its name, in the order in which they start."""
    count = 0
    for section in _sections(table, points):
        for part in _by_keys(section, keys) if keys else _in_turn(section):
            check_limit(count := count + 1, MAX_SWEEPS, "sweeps")
            yield part


def _sections(table: Table, points: Scan) -> list[Scan]:
    """Cut at each title and blank line, unless the voltage carries on as if it were not there."""
    titles = {int(np.searchsorted(points.rows, row)): title for row, title in table.titles.items()}
    blanks = np.flatnonzero(np.diff(table.row_numbers) > 1) + 1
    breaks = np.searchsorted(points.rows, blanks)
    is_long = np.diff([0, *breaks, len(points)]) >= MIN_POINTS
    breaks = breaks[is_long[:-1] & is_long[1:]].tolist()
    cuts = sorted(k for k in {*titles, *breaks} if 0 < k < len(points) and not carries_on(points.voltage, k))
    names = [titles.get(0, "")]
    for cut in cuts:
        names.append(titles.get(cut, names[-1]))
    names = names if len(set(names)) > 1 else [""] * len(names)
    ends = pairwise([0, *cuts, len(points)])
    return [replace(points[start:stop], part=name) for name, (start, stop) in zip(names, ends, strict=True)]


def _by_keys(section: Scan, keys: list[Key]) -> Iterator[Scan]:
    codes = np.array([key.codes[section.rows] for key in keys])
    order = np.lexsort(codes)
    changes = np.flatnonzero(np.diff(codes[:, order]).any(axis=0)) + 1
    for places in sorted(np.split(order, changes), key=lambda places: places[0]):
        names = [key.names[code] for key, code in zip(keys, codes[:, places[0]], strict=True)]
        yield replace(section[places], part=" ".join([section.part, *names]).strip())


def _in_turn(section: Scan) -> list[Scan]:
    """The section itself, or every second, third… row of it where only those lie on curves."""
    reversals = np.sum(np.diff(np.diff(section.current) > 0))  # two in each round of the lights
    if reversals > len(section) / _MOST_IN_TURN and _is_mixed(*widest_pass(section.voltage, section.current)):
        for count in range(2, min(_MOST_IN_TURN, len(section) // MIN_POINTS) + 1):
            groups = [
                section[start::count].noted(messages.INTERLEAVED(count=count)) for start in range(count)
            ]
            if _differ_in_light(groups) and _unmixes(section, groups):
                return groups
    return [section]


def _differ_in_light(groups: list[Scan]) -> bool:
    i_sc = [abs(group.current[np.argmin(np.abs(group.voltage))]) for group in groups]
    return bool(np.ptp(i_sc) > _OTHER_LIGHT * max(i_sc))


def _is_mixed(voltage: Floats, current: Floats) -> bool:
    return all(np.mean(rises(voltage, sign * current) > ONE_CURVE) > _MIXED_SHARE for sign in (1, -1))


def _unmixes(points: Scan, groups: list[Scan]) -> bool:
    """Whether points that lie on no one curve do so once they are sorted into these groups."""
    limit = zigzag(points.voltage, points.current) / _MUCH_SMOOTHER

    def is_smooth(group: Scan) -> bool:
        clean = group.cleaned()
        return (
            len(group) - len(clean) <= most_slips(len(group)) and zigzag(clean.voltage, clean.current) < limit
        )

    return _is_mixed(points.voltage, points.current) and all(map(is_smooth, groups[:_MOST_IN_TURN]))
