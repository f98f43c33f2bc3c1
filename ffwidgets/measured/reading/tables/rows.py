"""Which rows of a grid are readings. One that lacks a number counts too, so that a note can name it."""

import re
from collections.abc import Iterator

import numpy as np

from ffwidgets.files.grid import Grid
from ffwidgets.measured.plausibility import FEW_POINTS
from ffwidgets.measured.points import Mask
from ffwidgets.measured.reading.limits import MAX_SWEEPS, MIN_POINTS
from ffwidgets.measured.reading.tables.entries import mistyped
from ffwidgets.measured.reading.tables.names import interpret

_RARE_WORDS = 3  # a column of readings has over this many numbers to each word. A column of names may not
_NEXT_READING = 0.1  # the share by which a reading may lie outside its neighbours
_LARGEST_STEP = 20  # times: a load may grow this much from one row to the next
_RUN_ON = re.compile(r"[-+]?\d[-+\d.,;:\s]+")  # readings with a wrong mark, or none, between them
_WITH_REMARK = re.compile(r"(?:[^\d.]*\s)?([-+]?\d*[.,]?\d+)(?:\s.*)?")  # about 0.52, or 35 (max)
_OVERLOAD = re.compile(r"(?i)[o0]\.?l\.?")  # what a multimeter shows


def classify_rows(grid: Grid) -> tuple[Mask, Mask]:
    """Which rows are data, and which are text.

    A row of data has two numbers that belong to long runs down their columns. A row is no data if
    it starts with text that interrupts such a run, as a heading or a `Mean` under the data does.
    """
    row_count = len(grid.starts) - 1
    is_number = ~np.isnan(grid.value) | mistyped(grid)
    has_numbers = np.bincount(grid.row, is_number, row_count) > 0
    has_text = np.bincount(grid.row, ~is_number, row_count) > 0
    down = np.argsort(grid.column, kind="stable")
    down = down[has_numbers[grid.row[down]]]
    number, same_column = is_number[down], np.diff(grid.column[down]) == 0
    if not number.any():
        return has_numbers, has_text
    unbroken = number.copy()  # one word among the numbers, such as OL, does not end their run
    columns = grid.column[down]
    is_rare = (np.bincount(columns, number) > _RARE_WORDS * np.bincount(columns, ~number))[columns]
    unbroken[1:-1] |= number[:-2] & number[2:] & same_column[:-1] & same_column[1:] & is_rare[1:-1]
    run = np.cumsum(np.r_[True, ~(same_column & unbroken[1:] & unbroken[:-1])])
    in_run = number & (np.bincount(run, number)[run] >= MIN_POINTS)
    touching = same_column & (np.diff(np.cumsum(has_text & ~has_numbers)[grid.row[down]]) == 0)
    interrupts = np.zeros(len(grid.row), dtype=bool)
    interrupts[down] = ~number & (np.r_[False, in_run[:-1] & touching] | np.r_[in_run[1:] & touching, False])
    numbers = np.bincount(grid.row[down], in_run, row_count)
    is_data = (numbers >= 2) & (numbers >= np.bincount(grid.row, interrupts, row_count))
    is_data &= ~interrupts[grid.starts[:-1]]
    is_data[[*_broken_within(grid, is_data), *_broken_at_ends(grid, is_data)]] = True
    stretch = np.cumsum(has_text & ~is_data)
    is_short = np.bincount(stretch, is_data)[stretch] < MIN_POINTS
    is_data &= ~is_short | is_number[grid.starts[:-1]]  # a few labelled rows of results
    return is_data, has_text & ~is_data


def _broken_within(grid: Grid, is_data: Mask) -> Iterator[int]:
    """The rows between two of data that are all digits, or whose numbers lie between those rows'."""
    filled = np.unique(grid.row)
    marks = is_data[filled]
    for place in np.flatnonzero(marks[:-2] & marks[2:] & ~marks[1:-1])[:MAX_SWEEPS]:
        above, row, below = filled[place : place + 3].tolist()
        own, cells = numbers_in(grid, row), grid.cells(row)
        neighbours = [numbers_in(grid, above), numbers_in(grid, below)]
        follows = bool(own) and all(
            all(column in each for each in neighbours) and _is_among(value, [n[column] for n in neighbours])
            for column, value in own.items()
        )
        is_heading = any(interpret(text).role == "voltage" for k, text in cells.items() if k not in own)
        is_bare = len(own) == len(cells) and row == above + 1
        if (follows and not is_heading) or is_bare or _RUN_ON.fullmatch(grid.line(row)):
            yield row


def _broken_at_ends(grid: Grid, is_data: Mask) -> Iterator[int]:
    """The rows that carry a stretch of data on, upwards or downwards, though they lack a number."""
    for step in (-1, 1):
        ends = np.flatnonzero(is_data & ~np.roll(is_data, -step))
        for end in ends[:MAX_SWEEPS].tolist():
            inner = (end - k * step for k in range(MIN_POINTS))
            nearest = [numbers_in(grid, row) for row in inner if 0 <= row < len(is_data) and is_data[row]]
            for row in range(end + step, end + FEW_POINTS * step, step):
                if not 0 <= row < len(is_data) or is_data[row] or not _carries_on(grid, row, nearest):
                    break
                yield row


def _carries_on(grid: Grid, row: int, nearest: list[dict[int, float]]) -> bool:
    """Whether a row could be the reading next to those in `nearest`, of which the first is the closest."""
    own = numbers_in(grid, row)
    if not own or not own.keys() <= nearest[0].keys():
        return False
    for column, text in grid.cells(row).items():
        if column in own or column not in nearest[0] or _OVERLOAD.fullmatch(text):
            continue
        if number := _WITH_REMARK.fullmatch(text):
            own[column] = float(number[1].replace(",", "."))
        elif column == min(nearest[0]) or interpret(text).role != "unknown":
            return False  # a heading, or the name of a result, such as "Mean"
    return all(_is_next(value, [each[k] for each in nearest if k in each]) for k, value in own.items())


def _is_next(value: float, nearest: list[float]) -> bool:
    """Whether a value is about the same as the closest of a column's readings, or goes on their way."""
    goes_on = (value - nearest[0]) * (nearest[0] - nearest[-1]) > 0
    return _is_among(value, nearest[:1]) or (goes_on and abs(value) < _LARGEST_STEP * max(map(abs, nearest)))


def _is_among(value: float, neighbours: list[float]) -> bool:
    margin = _NEXT_READING * max(map(abs, neighbours))
    return min(neighbours) - margin <= value <= max(neighbours) + margin


def numbers_in(grid: Grid, row: int) -> dict[int, float]:
    """A row's numbers, by column."""
    cells = range(grid.starts[row], grid.starts[row + 1])
    return {int(grid.column[k]): grid.value[k] for k in cells if not np.isnan(grid.value[k])}
