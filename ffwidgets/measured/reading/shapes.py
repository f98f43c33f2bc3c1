"""What columns of numbers show, whatever their headings say. Any value may be missing."""

import numpy as np

from ffwidgets.measured.outliers import far_voltages, outliers, spikes
from ffwidgets.measured.plausibility import FEW_POINTS, NO_CURVE, diode_misfit, zigzag
from ffwidgets.measured.points import Floats, in_order
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.scans.signs import find_flips
from ffwidgets.measured.reading.scans.turns import turning_points, widest_pass

#: Columns that correlate this well are one quantity in two units, or else a resistor's voltage and current.
LINEAR = 0.9995
#: A column that changes by less than this share of its size is held steady.
STEADY = 0.15

_EVEN = 0.11  # steps within this share of the usual one are even. Rounding 0.0125 V to 1 mV stays inside it
_MOST = 0.8  # the share of the steps, or of the rows, that must agree
_ROUNDING = 0.02  # between a product and its factors, each written to three digits
_NO_LIGHT = 0.01  # of the largest current
#: How far from 0 V a sweep may start, as a share of its largest voltage: dark, taken by hand, and other.
_LATEST_START = (0.5, 0.4, 0.2)


def is_index(values: Floats) -> bool:
    """Whether the values count 0, 1, 2… or 1, 2, 3…"""
    return len(values) > 1 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def is_swept(values: Floats) -> bool:
    """Whether the values cover a range, as a swept voltage does and a held one does not."""
    values = values[np.isfinite(values)]
    return len(np.unique(values)) >= MIN_POINTS and bool(np.ptp(values) > STEADY * np.abs(values).max())


def is_stepped(values: Floats) -> bool:
    """Whether most steps are of one size and cover most of the range, as a source's or a clock's do."""
    values = values[np.isfinite(values)]
    values = values[~far_voltages(values)]
    turns = turning_points(values)
    first = values[: turns[1]] if turns else values[:0]
    if len(first) > FEW_POINTS and abs(correlation(first, np.arange(len(first), dtype=float))) > LINEAR:
        return True  # though fine steps are lost in the meter's noise
    steps = np.abs(np.diff(values if turns else np.sort(values)))
    steps = np.sort(steps[steps > 0])
    if len(steps) < MIN_POINTS - 1 or not is_swept(values):
        return False
    usual = steps[len(steps) // 2]
    even = np.abs(steps - usual) < _EVEN * usual
    return bool(even.mean() > _MOST and usual * (even.sum() + 1) > _MOST * np.ptp(values))


def is_by_hand(voltage: Floats) -> bool:
    """Whether a sweep seems to have been taken with a load and a meter: a few points in uneven steps."""
    return bool(np.isfinite(voltage).sum() <= FEW_POINTS) and not is_stepped(voltage)


def is_proportional(a: Floats, b: Floats, tolerance: float = 0.003) -> bool:
    """Whether one column is a multiple of the other, to within rounding."""
    a, b = both_given(a, b)
    if len(a) < MIN_POINTS or not a @ a or not b @ b:
        return False
    return bool(np.abs(b - a * (a @ b) / (a @ a)).max() <= tolerance * np.abs(b).max())


def is_same(a: Floats, b: Floats) -> bool:
    """Whether two columns are readings of one thing, such as a voltage as set and as measured."""
    a, b = both_given(a, b)
    return len(a) >= MIN_POINTS and bool(np.abs(a - b).max() <= _ROUNDING * np.ptp(a))


def is_product(values: Floats, a: Floats, b: Floats) -> bool:
    """Whether the values are a multiple of `|a·b|`, as power is. Small values count as much as large."""
    some = slice(None, None, 1 + len(values) // 200)
    ratio = np.abs(values[some] / (a[some] * b[some]))
    ratio = ratio[np.isfinite(ratio) & (ratio > 0)]
    return len(ratio) > 2 and bool(np.mean(np.abs(ratio / np.median(ratio) - 1) < _ROUNDING) > _MOST)


def correlation(a: Floats, b: Floats) -> float:
    """Pearson's coefficient; 0 if either column is constant."""
    a, b = both_given(a, b)
    if len(a) < 2 or not a.std() * b.std():
        return 0.0
    return float(np.mean((a - a.mean()) * (b - b.mean())) / (a.std() * b.std()))


def span(values: Floats) -> float:
    """The largest value less the smallest."""
    return float(np.nanmax(values) - np.nanmin(values))


def both_given(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """The rows in which neither value is missing."""
    given = np.isfinite(a) & np.isfinite(b)
    return a[given], b[given]


def trial_scan(voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """What two columns would give as a voltage and a current: their widest pass, sorted, less its spikes."""
    v, i = both_given(voltage, current)
    near = ~far_voltages(v)
    v, i = widest_pass(v[near], i[near])
    order = in_order(v, i)
    order = order[~spikes(v[order], i[order])]
    return v[order], i[order]


def is_curve(voltage: Floats, current: Floats) -> bool:
    """Whether the current runs one way with the voltage and comes at least halfway to zero."""
    v, i = trial_scan(voltage, current)
    if len(v) < MIN_POINTS or not np.ptp(i) or not np.ptp(v):
        return False
    nears_zero = i.min() < 0 < i.max() or np.abs(i).min() < np.abs(i).max() / 2
    return bool(nears_zero) and zigzag(v, i) < NO_CURVE


def misfit(voltage: Floats, current: Floats) -> float:
    """How far two columns are from a diode's curve, with whichever signs suit them."""
    v, i = trial_scan(voltage, current)
    if len(v) < MIN_POINTS:
        return np.inf
    kept = ~outliers(v, i)
    v, i = v[kept], i[kept]
    flip_voltage, flip_current = find_flips(v, i)
    return diode_misfit(-v if flip_voltage else v, -i if flip_current else i)


def early_change(voltage: Floats, current: Floats) -> float:
    """How much of the current's change comes in the first third of the way from 0 V to the knee's end.

    A good diode gives nearly 0, a resistor 1/3. Infinite if the voltage stays far from zero.
    """
    v, i = trial_scan(voltage, current)
    if len(v) < MIN_POINTS:
        return np.inf
    nearest, reach, least_light = np.argmin(np.abs(v)), np.abs(v).max(), _NO_LIGHT * np.abs(i).max()
    dark, by_hand, other = _LATEST_START
    if abs(v[nearest]) > reach * (
        dark if abs(i[nearest]) < least_light else by_hand if is_by_hand(v) else other
    ):
        return np.inf
    start = np.interp(0, v, i)
    changes = []
    for side in (1, -1):  # the leads may be reversed
        if (side * v).max() > reach / 10:
            beyond = side * v[(side * v > 0) & (i * start < 0)]
            is_lit = len(beyond) > 0 and abs(start) > least_light
            end = side * (beyond.min() if is_lit else (side * v).max())
            early, whole = np.abs(np.interp([end / 3, end], v, i) - start)
            changes.append((is_lit, whole, early / whole if whole else np.inf))
    return float(max(changes)[2]) if changes else np.inf
