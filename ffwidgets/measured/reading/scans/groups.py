"""The parts of a table that belong to different devices: rows under one key, or under one title."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ffwidgets.measured.points import Floats, Indices
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.limits import MAX_SWEEPS, MIN_POINTS, check_limit
from ffwidgets.measured.reading.tables.blocks import Table
from ffwidgets.measured.reading.tables.headers import Heading
from ffwidgets.measured.reading.tables.names import is_key_name

_TRIED_COLUMNS = 40


@dataclass(frozen=True)
class Key:
    """A column such as `Pixel` or `Direction`. Row `r` belongs to `names[codes[r]]`."""

    codes: Indices
    names: list[str]


def find_keys(table: Table, pairs: list[Pair]) -> list[Key]:
    """The columns that sort the rows into sweeps, as their names or their groups show."""
    used = {column for pair in pairs for column in (pair.voltage, pair.current)}
    voltage = pairs[0].voltage.values
    keys = []
    for heading, texts in table.text_columns[:_TRIED_COLUMNS]:
        seen: dict[str, int] = {}
        key = Key(np.array([seen.setdefault(text, len(seen)) for text in texts]), list(seen))
        if "" not in seen and _is_key(key, heading, voltage, is_text=True):
            keys.append(key)
    for column in [c for c in table.columns if c not in used and np.isfinite(c.values).all()][
        :_TRIED_COLUMNS
    ]:
        values, codes = np.unique(column.values, return_inverse=True)
        if len(values) <= len(codes) / MIN_POINTS:
            key = Key(codes, [f"{column.heading.name} {value:g}".strip() for value in values])
            keys += [key] if _is_key(key, column.heading, voltage, is_text=False) else []
    return keys


def _is_key(key: Key, heading: Heading, voltage: Floats, is_text: bool) -> bool:
    count = len(key.names)
    if not 1 < count <= len(voltage) / MIN_POINTS:
        return False
    low, high = np.full(count, np.inf), np.full(count, -np.inf)
    np.fmin.at(low, key.codes, voltage)
    np.fmax.at(high, key.codes, voltage)
    spans = (high - low) / (np.nanmax(voltage) - np.nanmin(voltage))
    if is_key_name(heading.name):
        return bool(np.median(spans) > 0.1)
    sizes = np.bincount(key.codes)
    if is_text and heading.meaning.role == "unknown":
        return bool(spans.min() > 0.5 and sizes.min() >= MIN_POINTS)
    if np.ptp(sizes):
        return False
    by_group = voltage[np.argsort(key.codes, kind="stable")].reshape(count, -1)
    return bool(np.all(by_group == by_group[0]) and spans.min() == 1)  # the same sweep for each


def split_parts(table: Table, keys: list[Key], rows: Indices, voltage: Floats) -> list[tuple[str, Indices]]:
    """The name and the rows of each part, in the order in which the parts start."""
    parts = []
    for title, section in _sections(table, rows, voltage):
        if not keys:
            parts.append((title, section))
            continue
        ordered = section[np.lexsort([key.codes[section] for key in keys])]
        changes = np.flatnonzero(np.any([np.diff(key.codes[ordered]) for key in keys], axis=0)) + 1
        check_limit(len(parts) + len(changes), MAX_SWEEPS, "sweeps")
        for group in sorted(np.split(ordered, changes), key=lambda group: group[0]):
            names = [title, *(key.names[key.codes[group[0]]] for key in keys)]
            parts.append((" ".join(names).strip(), group))
    return parts


def _sections(table: Table, rows: Indices, voltage: Floats) -> list[tuple[str, Indices]]:
    """Cut at each title, unless the voltage carries on as if it were not there."""
    starts = {0: table.titles[0]}
    for row, title in table.titles.items():
        k = int(np.searchsorted(rows, row))
        if k < len(rows) and not (k and _carries_on(np.diff(voltage[rows[max(k - 2, 0) : k + 2]]))):
            starts[k] = title
    titles = list(starts.values()) if len(set(starts.values())) > 1 else [""] * len(starts)
    return [(title, rows[a:b]) for title, (a, b) in zip(titles, pairwise([*starts, len(rows)]), strict=True)]


def _carries_on(steps: Floats) -> bool:
    return bool(abs(np.sign(steps).sum()) == len(steps) and np.abs(steps).max() < 4 * np.abs(steps).min())
