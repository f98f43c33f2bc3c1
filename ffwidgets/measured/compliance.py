"""Points at the source's current limit (compliance). Each function takes them in order of rising voltage."""

import numpy as np

from ffwidgets.measured.points import Floats, Mask, count_points, merge_repeats, noise
from ffwidgets.measured.sweep import Note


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
