"""Rows that are no readings of the cell: padding, and wild values that would mislead later guesses."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ffwidgets.measured.points import Floats, Indices, Mask
from ffwidgets.measured.reading.limits import MIN_POINTS

_FEWEST_TO_JUDGE = 20


def without_padding(rows: Indices, voltage: Floats, current: Floats) -> Indices:
    """Drop the rows of zeros with which a logger fills the ends of its table."""
    filled = np.flatnonzero((voltage[rows] != 0) | (current[rows] != 0))
    if len(filled) < MIN_POINTS:
        return rows
    size = np.abs(current[rows])
    is_step = size[filled[[0, -1]]] > 0.05 * size.max()
    start = filled[0] if is_step[0] else max(filled[0] - 1, 0)
    stop = filled[-1] + (1 if is_step[1] or filled[-1] + 2 < len(rows) else 2)
    return rows[start:stop]


def without_far_voltages(rows: Indices, voltage: Floats) -> Indices:
    """Drop a row far outside the sweep, as from a slipped decimal point."""
    if len(rows) < MIN_POINTS + 3:
        return rows
    reach = np.abs(voltage[rows])
    return rows[np.flatnonzero(reach <= min(10 * reach[2:-2].max(), 4 * np.sort(reach)[-2]))]


def wild_points(current: Floats) -> Mask:
    """Which points of one scan lie far outside their four neighbours, by a tenth of the whole curve.

    `measure` deals with smaller spikes. These could turn a sweep over, or make it seem dark.
    """
    if len(current) < _FEWEST_TO_JUDGE:
        return np.zeros(len(current), dtype=bool)
    around = sliding_window_view(np.pad(current, 2, mode="reflect"), 5)[:, [0, 1, 3, 4]]
    around[[0, 1, -2, -1]] = current[[[1, 2, 3, 4], [0, 2, 3, 4], [-1, -3, -4, -5], [-2, -3, -4, -5]]]
    low, high = around.min(axis=1), around.max(axis=1)
    jump = current - np.clip(current, low, high)
    level = np.median(around, axis=1)
    allowed = 3 * (high - low)
    for end, inner in ((0, -1), (-1, 0)):
        if jump[end] * (level[end] - level[inner]) > 0:  # a diode's current does run away at an end
            allowed[end] *= 7 if high[end] - low[end] < np.ptp(level) / 2 else np.inf
    least = max(
        0.1 * min(np.ptp(level), 3 * np.median(np.abs(level))), 8 * np.median(np.abs(np.diff(current)))
    )
    return np.asarray(np.abs(jump) > np.maximum(allowed, least))
