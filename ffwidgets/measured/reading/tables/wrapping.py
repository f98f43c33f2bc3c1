"""A long table that was set in two or more parts side by side, to fit a page."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ffwidgets.measured.plausibility import FEW_POINTS
from ffwidgets.measured.points import Floats
from ffwidgets.measured.reading.tables.blocks import Column, Table
from ffwidgets.measured.reading.tables.names import DARK, LIGHT, words

_MOST_PARTS = 6
_JUMP = 4  # times the largest step within a part
_IN_ORDER = 0.85  # of the pairs of readings from two parts. The rest may be slips


def unwrapped(table: Table) -> Table:
    """The table with its parts one under another, if each carries on from the last.

    Parts that cover the same voltages, or the same loads, are different sweeps and stay side by side.
    """
    if len(table) > FEW_POINTS or not (stacks := _by_headings(table) or _by_shape(table)):
        return table
    filled = np.isfinite([np.concatenate([c.values for c in stack]) for stack in stacks]).any(axis=0)
    length = int(np.flatnonzero(filled)[-1]) + 1  # the last part may be shorter
    return replace(
        table,
        columns=[_stacked(stack, length) for stack in stacks],
        text_columns=[],
        parts=len(stacks[0]),
        row_numbers=np.tile(table.row_numbers, len(stacks[0]))[:length],
    )


def _by_headings(table: Table) -> list[list[Column]]:
    """The parts of each quantity, where the headings repeat."""
    columns = [c for c in table.columns if c.meaning.role in ("voltage", "current", "resistance")]
    kinds = [_kind(column) for column in columns]
    width = len(set(kinds))
    count = len(kinds) // max(width, 1)
    if width < 2 or not 2 <= count <= _MOST_PARTS or kinds != kinds[:width] * count:
        return []
    stacks = [columns[k::width] for k in range(width)]
    by_role = {stack[0].meaning.role: stack for stack in stacks}
    swept = by_role.get("resistance") or by_role.get("voltage")
    return stacks if swept and _direction(swept) else []


def _by_shape(table: Table) -> list[list[Column]]:
    """The parts of two quantities, where only the first part has headings, or none has.

    Both quantities must then run on from part to part without a jump.
    """
    count, odd = divmod(len(table.columns), 2)
    if odd or not 2 <= count <= _MOST_PARTS or any(str(column.heading) for column in table.columns[2:]):
        return []
    stacks = [table.columns[0::2], table.columns[1::2]]
    for stack in stacks:
        for a, b in pairwise(map(_given, stack)):
            if abs(b[0] - a[-1]) > _JUMP * min(np.abs(np.diff(a)).max(), np.abs(np.diff(b)).max()):
                return []
    return stacks if all(map(_direction, stacks)) else []


def _given(column: Column) -> Floats:
    return column.values[~np.isnan(column.values)]


def _direction(parts: list[Column]) -> int:
    """1 if the values grow from each part to the next, -1 if they fall, and otherwise 0."""
    neighbours = list(pairwise(map(_given, parts)))
    return next((s for s in (1, -1) if all(_lies_beyond(s * a, s * b) for a, b in neighbours)), 0)


def _kind(column: Column) -> tuple[object, ...]:
    """What a column holds, whether or not its heading adds a number or "continued"."""
    meaning = column.meaning
    label = [
        word for word in words(meaning.label) if not word.isdigit() and word not in ("cont", "continued")
    ]
    light = (DARK | LIGHT) & set(words(column.heading.group))
    return (
        meaning.role,
        meaning.unit.scale if meaning.unit else 1,
        meaning.density,
        meaning.rank,
        light,
        *label,
    )


def _lies_beyond(earlier: Floats, later: Floats) -> bool:
    """Whether the later values are the larger, and carry on instead of starting again."""
    carries_on = min(later[0], later[-1]) >= np.median(earlier) and max(earlier[0], earlier[-1]) <= np.median(
        later
    )
    return bool(carries_on and np.mean(later[:, None] >= earlier) >= _IN_ORDER)


def _stacked(parts: list[Column], length: int) -> Column:
    typos = {
        k * len(part.values) + row: text for k, part in enumerate(parts) for row, text in part.typos.items()
    }
    return replace(
        parts[0],
        values=np.concatenate([part.values for part in parts])[:length],
        typos={row: text for row, text in typos.items() if row < length},
    )
