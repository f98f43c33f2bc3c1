"""Tidying measured points: order, repeats and noise.

Each function after `in_order` takes points in order of rising voltage.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

_OUTLINE_POINTS = 24  # enough to show a knee or a step


def check_size(voltage: Floats, current: Floats) -> None:
    """Refuse numbers that no instrument gives, and whose squares would overflow or vanish."""
    for name, values in (("voltage", voltage), ("current", current)):
        if (size := np.abs(values).max()) and not 1e-60 < size < 1e60:
            raise ValueError(
                f"The sweep's {name} reaches {size:.3g}, which is no reading. Check the columns."
            )


def in_order(voltage: Floats, current: Floats) -> Indices:
    """The indices that sort points by rising voltage, the same however they were shuffled."""
    order = np.argsort(voltage, kind="stable")
    has_repeats = (np.diff(voltage[order]) == 0).any()
    return np.lexsort((-current, voltage)) if has_repeats else order


def merge_repeats(voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """One point for each voltage, with the median of the currents read there."""
    first = np.flatnonzero(np.diff(voltage, prepend=-np.inf))
    last = np.append(first[1:], len(voltage)) - 1
    return voltage[first], (current[(first + last) // 2] + current[(first + last + 1) // 2]) / 2


def averaged(voltage: Floats, current: Floats, count: int) -> tuple[Floats, Floats]:
    """About `count` points at most: the means over equal spans of voltage."""
    if len(voltage) <= count:
        return voltage, current
    starts = np.unique(np.searchsorted(voltage, np.linspace(voltage[0], voltage[-1], count, endpoint=False)))
    sizes = np.diff(starts, append=len(voltage))
    return np.add.reduceat(voltage, starts) / sizes, np.add.reduceat(current, starts) / sizes


def noise(voltage: Floats, current: Floats) -> float:
    """The standard deviation of the scatter in current, or 0 if the points are too few to tell.

    A fourth divided difference cancels any cubic, so what is left is noise. Taking the median
    ignores knees, steps and spikes.
    """
    voltage, current = merge_repeats(voltage, current)
    if len(voltage) < 7:
        return 0.0
    stride = 1 + len(voltage) // 5000
    x = sliding_window_view(voltage / np.ptp(voltage), 5)[::stride]
    gaps = x[:, :, None] - x[:, None, :] + np.eye(5)
    weights = 1 / np.copysign(np.maximum(np.abs(gaps), 1e-15), gaps).prod(axis=2)
    differences = (weights * sliding_window_view(current, 5)[::stride]).sum(axis=1)
    return float(np.median(np.abs(differences) / np.linalg.norm(weights, axis=1))) / 0.6745


def current_near_zero(voltage: Floats, current: Floats) -> float:
    """A rough current at 0 V, which one wild reading does not move."""
    nearest = np.sort(current[np.argsort(np.abs(voltage), kind="stable")[:3]])
    return float(nearest[(len(nearest) - 1) // 2] + nearest[len(nearest) // 2]) / 2


def outline(voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """Points in any order, sorted, with their noise taken out by medians of neighbouring points."""
    order = np.argsort(voltage, kind="stable")
    size = len(order) // _OUTLINE_POINTS
    if size < 3:
        return voltage[order], current[order]
    bins, middle = order[len(order) % size :].reshape(-1, size), size // 2
    v, i = (
        np.concatenate([x[order[:1]], np.sort(x[bins])[:, middle], x[order[-1:]]]) for x in (voltage, current)
    )
    return v, i
