"""Bounds on a curve between its points, which hold because a cell's curve only ever gets steeper.

Such a curve lies above the chord between two neighbouring points, and below the chords on either side
when they are extended. Each function takes points with strictly rising voltage.
"""

import numpy as np

from ffwidgets.measured.points import Floats

#: Places in each gap at which the bounds are worked out.
_ACROSS_GAP = np.linspace(0, 1, 41)


def envelopes(voltage: Floats, current: Floats, first: int, last: int) -> tuple[Floats, Floats, Floats]:
    """Voltages across the gaps from point `first` to point `last`, and the least and most current there."""
    left = np.arange(max(first, 0), min(last, len(voltage) - 1))
    right = left + 1
    gap = voltage[right] - voltage[left]
    # A chord between bunched points would magnify their noise, so each is at least half the gap long.
    before = np.maximum(np.searchsorted(voltage, voltage[left] - gap / 2, side="right") - 1, 0)
    after = np.minimum(np.searchsorted(voltage, voltage[right] + gap / 2), len(voltage) - 1)
    with np.errstate(invalid="ignore"):  # a gap at the end of the sweep has no chord beyond it
        slope_before = np.fmin((current[left] - current[before]) / (voltage[left] - voltage[before]), 0)
        slope_after = (current[after] - current[right]) / (voltage[after] - voltage[right])
    step = _ACROSS_GAP[:, None] * gap
    least = current[left] + _ACROSS_GAP[:, None] * (current[right] - current[left])
    most = np.fmin(current[left] + slope_before * step, current[right] + slope_after * (step - gap))
    return (voltage[left] + step).T.ravel(), least.T.ravel(), np.maximum(most, least).T.ravel()


def power_bounds(voltage: Floats, current: Floats, peak: int) -> tuple[float, float]:
    """The least and the most that the maximum power can be, where point `peak` has the most of any."""
    grid, least, most = envelopes(voltage, current, peak - 3, peak + 3)
    return float(np.max(grid * np.maximum(least, 0))), float(np.max(grid * np.maximum(most, 0)))
