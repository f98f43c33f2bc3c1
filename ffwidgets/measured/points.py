"""Tidying measured points: order, repeats, noise, spikes and a source's current limit.

Each function after `in_order` takes points in order of rising voltage.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ffwidgets.measured.sweep import Note, Sweep

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


def check_size(sweep: Sweep) -> None:
    """Refuse numbers that no instrument gives, and whose squares would overflow or vanish."""
    for name, values in (("voltage", sweep.voltage), ("current", sweep.current)):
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
    return float(np.median(current[np.argsort(np.abs(voltage), kind="stable")[:3]]))


def spikes(voltage: Floats, current: Floats) -> Mask:
    """Which points of a lit sweep jump out of line, by 6 times the noise and 0.5% of I_sc or more.

    A curve that only falls equals its own running median, so knees and steps are safe.
    """
    found = np.zeros(len(current), dtype=bool)
    if len(current) < 10:
        return found
    least = max(6 * noise(voltage, current), 0.005 * abs(current_near_zero(voltage, current)))
    for _ in range(3):  # a spike shifts its neighbours' medians, so the largest go first
        kept = np.flatnonzero(~found)
        jump = np.abs(current[kept] - np.median(_neighbourhoods(current[kept]), axis=1))
        worst = (jump > least) & (jump == _neighbourhoods(jump).max(axis=1))
        if not worst.any():
            break
        found[kept[worst]] = True
    # The first point has no neighbour on one side, and is often read before the cell has settled.
    following = current[1:][~found[1:]][:4]
    if len(following) == 4 and voltage[1] - voltage[0] <= voltage[4] - voltage[1]:
        found[0] = abs(current[0] - following[0]) > least + 3 * np.ptp(following)
    return found


def _neighbourhoods(values: Floats) -> Floats:
    """Each value with the two on either side."""
    return sliding_window_view(np.pad(values, 2, mode="edge"), 5)


def plateau(voltage: Floats, current: Floats) -> Mask:
    """Which points sit at the source's current limit (compliance), at either end of the sweep."""
    scatter = noise(voltage, current)
    forward = _flat_end(voltage, -current, scatter)
    reverse = _flat_end(-voltage[::-1], current[::-1], scatter)[::-1]
    if (top := cut_top(voltage, current)).any():
        return forward | top
    # In reverse bias a healthy curve is flat too. Only one that was running away has met a limit.
    if reverse.any() and current[0] > 1.5 * abs(np.interp(voltage[reverse][-1] / 2, voltage, current)):
        return forward if (forward | reverse).all() else forward | reverse
    return forward


def cut_top(voltage: Floats, current: Floats) -> Mask:
    """Which points of a lit sweep sit at a current limit that lies below I_sc.

    They are dead level. What tells them from an ideal cell's is the same limit with the other sign
    beyond V_oc, or a corner where the knee should ease in.
    """
    level = float(np.median(current[:3]))
    is_level = np.abs(current - level) <= 3e-4 * level
    count = int(np.argmin(is_level))
    top = np.arange(len(current)) < count
    if level <= 0 or count < 4 or voltage[count - 1] <= 0:
        return np.zeros_like(top)
    is_mirrored = np.all(np.abs(current[-3:] + level) <= 2e-3 * level)
    return top & (is_mirrored or _is_corner(*merge_repeats(voltage[count:], current[count:]), level))


def _is_corner(voltage: Floats, current: Floats, level: float) -> bool:
    """Whether a knee, followed back from its first points, would rise well above the level."""
    if (current > 0).sum() < 4:
        return False
    falls, steps = -np.diff(current[:4]), np.diff(voltage[:4])
    is_knee = falls[0] > 0 and np.all(falls[1:] > 1.02 * falls[:-1])
    if not is_knee or steps.max() > min(0.04 * voltage[3], 1.2 * steps.min()):
        return False
    shrinking = (falls[:-1] / falls[1:]).min()
    excess = current[0] + falls[0] * np.sum(shrinking ** np.arange(1, 6)) - level
    return bool(excess > max(0.01 * level, falls[0] / 2))


def _flat_end(x: Floats, y: Floats, scatter: float) -> Mask:
    """Which points at the end of a rising curve have stopped rising abruptly, at x > 0 and y ≥ 0."""
    level = float(np.median(y[-3:]))
    tolerance = 0.002 * level + 5 * scatter if level > 0 else 0.0
    start = int(np.argmax(y >= level - tolerance))
    width = x[-1] - x[start]
    rise_before = y[start] - np.interp(x[start] - width, x, y)
    is_flat = np.mean(np.abs(y[start:] - level) <= tolerance) >= 0.8
    # A load that cannot sink current reads 0 beyond V_oc. Zeros bunched at one voltage are V_oc itself.
    is_limit = level > tolerance or (level == 0 and width > 0.9 * (x[start] - x[start - 1]))
    is_plateau = x[start] > 0 and is_limit and is_flat and rise_before > 6 * tolerance
    return np.arange(len(x)) >= (start if is_plateau else len(x))


def plateau_notes(at_limit: Mask) -> list[Note]:
    """A note on the points that `plateau` found, if it found any."""
    text = f"Left out {count_points(at_limit)} where the current stays at the instrument's limit."
    return [Note("compliance", text)] if at_limit.any() else []


def count_points(chosen: Mask) -> str:
    """`1 point` or `3 points`."""
    return "1 point" if chosen.sum() == 1 else f"{chosen.sum()} points"
