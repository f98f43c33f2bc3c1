"""What the numbers themselves show, whatever their headings say."""

from itertools import pairwise

import numpy as np

from ffwidgets.measured.points import Floats
from ffwidgets.measured.reading.limits import MIN_POINTS

_BINS = 24
_MOST_BY_HAND = 30


def is_index(values: Floats) -> bool:
    """Whether the values count 0, 1, 2… or 1, 2, 3…"""
    return len(values) > 1 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def is_swept(values: Floats) -> bool:
    """Whether the values cover a range, as a swept voltage does and a held one does not."""
    values = values[np.isfinite(values)]
    return len(np.unique(values)) >= MIN_POINTS and bool(np.ptp(values) > 0.15 * np.abs(values).max())


def is_stepped(values: Floats) -> bool:
    """Whether most steps are of one size, as a source's or a clock's are."""
    values = values[np.isfinite(values)]
    steps = np.abs(np.diff(values if turning_points(values) else np.sort(values)))
    steps = steps[steps > 0]
    if len(steps) < MIN_POINTS - 1 or not is_swept(values):
        return False
    usual = np.median(steps)
    even = np.abs(steps - usual) < 0.11 * usual
    return bool(even.mean() > 0.8 and usual * even.sum() > 0.7 * np.ptp(values))


def is_proportional(a: Floats, b: Floats, tolerance: float = 0.003) -> bool:
    """Whether one column is a multiple of the other, to within rounding."""
    a, b = both_given(a, b)
    if len(a) < MIN_POINTS or not a @ a or not b @ b:
        return False
    return bool(np.abs(b - a * (a @ b) / (a @ a)).max() <= tolerance * np.abs(b).max())


def is_product(values: Floats, a: Floats, b: Floats) -> bool:
    """Whether the values are a multiple of `|a·b|`, as power is. Small values count as much as large."""
    some = slice(None, None, 1 + len(values) // 200)
    ratio = np.abs(values[some] / (a[some] * b[some]))
    ratio = ratio[np.isfinite(ratio) & (ratio > 0)]
    return len(ratio) > 2 and bool(np.mean(np.abs(ratio / np.median(ratio) - 1) < 0.02) > 0.9)


def correlation(a: Floats, b: Floats) -> float:
    """Pearson's coefficient; 0 if either column is constant."""
    a, b = both_given(a, b)
    if len(a) < 2 or not a.std() * b.std():
        return 0.0
    return float(np.mean((a - a.mean()) * (b - b.mean())) / (a.std() * b.std()))


def both_given(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """The rows in which neither value is missing."""
    given = np.isfinite(a) & np.isfinite(b)
    return a[given], b[given]


def outline(voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """The curve in order of voltage, with its noise taken out by medians of neighbouring points."""
    order = np.argsort(voltage, kind="stable")
    size = len(order) // _BINS
    if size < 3:
        return voltage[order], current[order]
    bins = order[len(order) % size :].reshape(-1, size)
    ends = order[:1], order[-1:]
    v, i = (np.r_[x[ends[0]], np.median(x[bins], axis=1), x[ends[1]]] for x in (voltage, current))
    return v, i


def is_curve(voltage: Floats, current: Floats) -> bool:
    """Whether the current runs one way with the voltage and comes near zero, as a diode's does."""
    voltage, current = longest_scan(voltage, current)
    if len(voltage) < MIN_POINTS or not np.ptp(current) or not np.ptp(voltage):
        return False
    _, level = outline(voltage, current)
    nears_zero = current.min() < 0 < current.max() or np.abs(current).min() < 0.5 * np.abs(current).max()
    travel = np.abs(np.diff(level)).sum()
    return bool(nears_zero and travel < 1.6 * abs(level[-1] - level[0]))


def early_change(voltage: Floats, current: Floats) -> float:
    """How much of the current's change comes in the first third of the way from 0 V to the knee's end.

    A good diode gives nearly 0, a resistor 1/3. Infinite if the voltage stays far from zero.
    """
    v, i = longest_scan(voltage, current)
    if len(v) < MIN_POINTS:
        return np.inf
    nearest = np.argmin(np.abs(v))
    is_dark = abs(i[nearest]) < 0.01 * np.abs(i).max()  # such a sweep may start well above 0 V
    is_by_hand = len(v) <= _MOST_BY_HAND and v.min() > 0 and i.min() >= 0 and not is_stepped(v)  # so may this
    if abs(v[nearest]) > (0.5 if is_dark else 0.4 if is_by_hand else 0.2) * np.abs(v).max():
        return np.inf
    order = np.argsort(v, kind="stable")
    v, i = v[order], i[order]
    start = np.interp(0, v, i)
    changes = []
    for side in (1, -1):
        if (side * v).max() <= 0.1 * np.abs(v).max():
            continue
        beyond = side * v[(side * v > 0) & (i * start < 0)]
        is_lit = len(beyond) > 0 and abs(start) > 0.01 * np.abs(i).max()
        end = side * (beyond.min() if is_lit else (side * v).max())
        early, whole = np.abs(np.interp([end / 3, end], v, i) - start)
        changes.append((is_lit, whole, early / whole if whole else np.inf))
    return float(max(changes)[2]) if changes else np.inf


def longest_scan(voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """The longest stretch in one direction, or all the points if they are in no order."""
    voltage, current = both_given(voltage, current)
    turns = turning_points(voltage)
    if not turns:
        return voltage, current
    start, stop = max(pairwise(turns), key=lambda ends: ends[1] - ends[0])
    return voltage[start : stop + 1], current[start : stop + 1]


def turning_points(voltage: Floats) -> list[int]:
    """The first point, each at which the voltage turns back, and the last. Empty if it is in no order."""
    if len(voltage) < 2:
        return []
    threshold = 0.08 * np.ptp(voltage)  # a smaller step back is noise
    rising = np.diff(voltage) > 0
    candidates = [*(np.flatnonzero(rising[1:] != rising[:-1]) + 1).tolist(), len(voltage) - 1]
    values = voltage.tolist()
    turns, low, high, direction = [0], 0, 0, 0
    for k in candidates:
        low, high = (k if values[k] < values[low] else low), (k if values[k] > values[high] else high)
        if direction <= 0 and values[k] > values[low] + threshold:
            turns += [low] if direction else []
            direction, high = 1, k
        elif direction >= 0 and values[k] < values[high] - threshold:
            turns += [high] if direction else []
            direction, low = -1, k
    turns.append(len(voltage) - 1)
    steps = np.diff(turns)
    return turns if steps[steps >= MIN_POINTS - 1].sum() > 0.6 * len(voltage) else []
