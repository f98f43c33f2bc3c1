"""Points at the source's current limit (compliance). Each function takes them in order of rising voltage."""

import numpy as np

from ffwidgets.measured.points import Floats, Mask, merge_repeats, noise

#: Readings at a limit agree to this share.
_LEVEL = 3e-4
#: V/a at the knee: one that a good cell at room temperature may have, and one that only a very cold one has.
_SHARP_KNEE, _SHARPEST_KNEE = 50, 100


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
    top, level = _level_top(voltage, current)
    is_mirrored = np.all(np.abs(current[-2:] + level) <= 2e-3 * level)
    return top & (is_mirrored or _missing_loss(voltage, current, _SHARPEST_KNEE) > 0.004)


def has_sharp_corner(voltage: Floats, current: Floats) -> bool:
    """Whether a level top ends so abruptly that it may be a limit, though a very sharp knee could do it."""
    return _missing_loss(voltage, current, _SHARP_KNEE) >= 0.001


def _level_top(voltage: Floats, current: Floats) -> tuple[Mask, float]:
    """Which points start the sweep at one current, if four or more do and pass 0 V; and that current."""
    level = float(np.median(current[:3]))
    count = int(np.argmin(np.abs(current - level) <= _LEVEL * level))
    is_top = level > 0 and count >= 4 and voltage[count - 1] > 0
    return np.arange(len(current)) < (count if is_top else 0), level


def _missing_loss(voltage: Floats, current: Floats, sharpness: float) -> float:
    """How far a cell's current would have fallen by the end of the level top, as a share of the level.

    A diode's loss grows as `e^(V/a)` at most, so each later loss sets a least loss there.
    What rounding or noise could hide is taken off.
    """
    top, level = _level_top(voltage, current)
    if not top.any() or current[-1] > 0.7 * level:
        return 0.0
    corner = voltage[top][-1]
    after, read = merge_repeats(voltage[~top] - corner, 1 - current[~top] / level)
    loss = np.minimum.accumulate(read[::-1])[::-1]  # a dip that recovers is no loss
    least = np.max(loss * np.exp(-sharpness * after / max(corner, voltage[current > 0][-1] / 3)))
    # R_s cannot bend a small loss, so a slow start shows the rate at which it grows.
    slow = after[(loss < 0.05) & (after < corner - voltage[0])]
    if len(slow) >= 4:
        half, whole = np.interp([slow[-1] / 2, slow[-1]], after, loss)
        least = max(least, max(half, 0) ** 2 / max(whole, 0.01) / 2)
    scatter = np.max((read - loss)[:20]) if top.sum() < 10 else 0.0  # a few points may be level by chance
    return float(least - _resolution(read[:8]) - 2 * scatter)


def _resolution(loss: Floats) -> float:
    """The largest step of which all are multiples, as rounded readings are. 0 if there is none."""
    steps = np.abs(loss[loss != 0]).min(initial=1) / np.arange(1, 300)
    counts = loss / steps[:, None]
    fitting = steps[np.abs(counts - counts.round()).max(axis=1) < 0.02]
    return float(fitting.max(initial=0))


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
