"""Whether a sweep's points show light.

An instrument's offset shifts a dark curve just as light does, so only its size can tell them apart.
"""

import numpy as np

from ffwidgets.measured.points import Floats

#: Below these a current at 0 V is taken for an offset: a share of the largest current in the sweep,
#: and amperes (or A/cm², or the sweep's unstated unit).
_OFFSET_SHARE = 1e-3
_OFFSET_CURRENT = 1e-6


def looks_lit(voltage: Floats, current: Floats) -> bool:
    """Whether the current at 0 V stands well above an offset and the noise. The order does not matter.

    A current as small as an offset still counts if the whole sweep has a lit cell's shape.
    """
    order = np.argsort(voltage, kind="stable")
    voltage, current = voltage[order], current[order]
    at_zero, largest = float(np.interp(0.0, voltage, current)), np.abs(current).max()
    if at_zero <= _OFFSET_SHARE * largest or not delivers(voltage, current):
        return False
    return at_zero > _OFFSET_CURRENT or (bool(at_zero > 0.05 * largest) and has_knee(voltage, current))


def has_knee(voltage: Floats, current: Floats) -> bool:
    """Whether sorted points deliver a current that holds up, and then falls away above 0.25 V."""
    at_zero = np.interp(0.0, voltage, current)
    if at_zero <= 0:
        return False
    fallen = np.flatnonzero((voltage > 0) & (current < at_zero / 4))
    end = fallen[0] if len(fallen) else -1
    fall = min(1 - current[end] / at_zero, 0.75)
    early_fall = 1 - np.interp(voltage[end] / 2, voltage, current) / at_zero  # of a straight line, fall/2
    return bool(voltage[end] >= 0.25 and fall > 1 / 3 and -0.05 < early_fall < 0.4 * fall)


def delivers(voltage: Floats, current: Floats) -> bool:
    """Whether sorted points give a current at 0 V above their noise. A few points cannot show noise."""
    at_zero = np.interp(0.0, voltage, current)
    if at_zero <= 0 or voltage[-1] <= 0:
        return False
    if len(voltage) < 20:
        return True
    zero = int(np.searchsorted(voltage, 0.0))
    reach = max(6, len(voltage) // 6)
    near = current[max(0, zero - 6) : zero + 6]
    noise = np.median(np.abs(np.diff(current[max(0, zero - reach) : zero + reach], 2))) / 1.65  # σ, if white
    is_large = at_zero > 0.03 * np.abs(current).max()
    return bool(at_zero > 10 * noise or (is_large and at_zero > 3 * noise and np.median(near) > 2 * noise))
