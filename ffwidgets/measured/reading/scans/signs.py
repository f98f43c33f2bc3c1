"""Which way up a scan is: forward bias and delivered current should both be positive."""

import numpy as np

from ffwidgets.measured.light import decide_light
from ffwidgets.measured.plausibility import ONE_CURVE, zigzag
from ffwidgets.measured.points import Floats, outline

_FLAT = 0.2  # a current that changes by less than this share of itself has no slope to go by
_SLIGHT_REVERSE = 0.1  # of the largest voltage: so little below 0 V is the usual margin of a forward sweep
_CLEARLY_MORE = 3  # times
_TURN_ON = 10  # a diode passes this many times more at a voltage than at a quarter of it. A resistor gives 4
_LEAST_LIGHT = 0.02  # of the current in reverse bias. Less may be an offset on a diode that is reversed
_NEAR_ZERO = 0.55  # of its larger neighbour. A straight line through zero gives at most 1/2
_LEAST_RETURN = 0.02  # of I_sc: how far a current with no sign must rise again beyond its minimum


def find_flips(voltage: Floats, current: Floats, flip_voltage: bool | None = None) -> tuple[bool, bool]:
    """Whether to negate the voltage, and whether to negate the current, of points with no spikes.

    Of the four ways up, two make the current fall as the voltage rises. Swapping the leads turns one into
    the other, so they differ only in the side of 0 V on which the cell delivers power or the diode turns on.
    """
    v, i = outline(voltage, current)
    if np.ptp(i) < _FLAT * np.abs(i).max():
        is_reversed = bool(-v[0] > 5 * v[-1]) if flip_voltage is None else flip_voltage
        return is_reversed, bool(np.median(i) < 0)
    rises = bool((v - v.mean()) @ i > 0)
    if flip_voltage is None:
        flip_voltage = _has_reversed_leads(voltage, -current if rises else current)
    return flip_voltage, rises != flip_voltage


def _has_reversed_leads(voltage: Floats, current: Floats) -> bool:
    """Whether a falling curve delivers its power, or turns on, at negative voltage."""
    v, i = outline(voltage, current)
    left, right = -v[0], v[-1]  # how far the sweep goes on each side of 0 V
    if left <= _SLIGHT_REVERSE * abs(right):
        return False
    at_zero = np.interp(0, v, i)
    left_change, right_change = i[0] - at_zero, at_zero - i[-1]
    if left < right / 2 and left_change < _CLEARLY_MORE * right_change:
        return False
    if at_zero > _LEAST_LIGHT * left_change and _is_lit(voltage, current):
        return False
    if np.interp(-left / 10, v, i) < 0 and _is_lit(-voltage, -current):
        # Unless the diode plainly turns on to the right, and what seems light is an offset.
        return bool(left > _CLEARLY_MORE * right or left_change / left > 0.7 * right_change / right)
    turns_on = left_change > _TURN_ON * (np.interp(-left / 4, v, i) - at_zero)
    return bool(turns_on and left_change > _CLEARLY_MORE * right_change)


def _is_lit(voltage: Floats, current: Floats) -> bool:
    return decide_light(voltage, current).is_lit


def restore_sign(voltage: Floats, current: Floats) -> Floats | None:
    """The signed current, if only its size was saved: it falls to zero and rises again, as one curve."""
    if current.min() < 0 < current.max():
        return None
    order = np.argsort(voltage, kind="stable")
    size = np.abs(current[order])
    low = int(np.argmin(size))
    if not 1 < low < len(size) - 1:
        return None
    before, after = size[low - 1], size[low + 1]
    reaches_zero = size[low] <= _NEAR_ZERO * max(before, after) and _CLEARLY_MORE * size[low] < size[0]
    is_v_shaped = size[0] > size[:low].max() / 2 and size[-1] > max(
        size[low:].max() / 2, _LEAST_RETURN * size[0]
    )
    if not (reaches_zero and is_v_shaped and np.median(size[:low]) > size[low] < size[-1]):
        return None
    signed = np.abs(current)
    signed[order[low if before < after else low + 1 :]] *= -1  # the zero lies towards the smaller neighbour
    return signed if zigzag(voltage, signed) < max(ONE_CURVE, zigzag(voltage, current)) else None
