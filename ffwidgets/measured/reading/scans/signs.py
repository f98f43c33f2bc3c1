"""Which way up a scan is: forward bias and delivered current should both be positive."""

import numpy as np

from ffwidgets.measured.points import Floats, Indices
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.shapes import correlation, outline
from ffwidgets.measured.sweep import Note, Sweep


def right_way_up(
    voltage: Floats, current: Floats, scans: list[Indices], options: Options
) -> tuple[Floats, Floats, list[Note]]:
    """The points with the signs that the clearest of their scans calls for, and a note for each change."""
    notes = []
    restored = [(rows, restore_sign(voltage[rows], current[rows])) for rows in scans]
    if options.flip_current is None and all(signed is not None for _, signed in restored):
        current = current.copy()
        for rows, signed in restored:
            current[rows] = signed
        notes.append(
            Note("sign_restored", "The current has no sign. It was taken to change sign at its minimum.")
        )

    clearest = max(scans, key=lambda rows: np.ptp(voltage[rows]) * np.ptp(current[rows]))
    flip_voltage, flip_current = _find_flips(voltage[clearest], current[clearest], options.flip_voltage)
    flip_current = flip_current if options.flip_current is None else options.flip_current
    if flip_voltage:
        voltage = 0.0 - voltage
        notes.append(Note("voltage_flipped", "Changed the sign of the voltage, as for reversed leads."))
    if flip_current:
        current = 0.0 - current
        notes.append(
            Note("current_flipped", "Changed the sign of the current, so that delivered current is positive.")
        )
    return voltage, current, notes


def _find_flips(voltage: Floats, current: Floats, flip_voltage: bool | None) -> tuple[bool, bool]:
    """Whether to negate the voltage, and whether to negate the current.

    Delivered current falls as the voltage rises. Swapping the leads negates both and keeps that
    slope, so it shows only in the side of 0 V on which the diode turns on.
    """
    if np.ptp(current) < 0.2 * np.abs(current).max():  # too flat for the slope to tell
        is_reversed = bool(-voltage.min() > 5 * voltage.max()) if flip_voltage is None else flip_voltage
        return is_reversed, bool(np.median(current) < 0)
    rises = correlation(*outline(voltage, current)) > 0
    if flip_voltage is None:
        flip_voltage = _has_reversed_leads(voltage, -current if rises else current)
    return flip_voltage, rises != flip_voltage


def _has_reversed_leads(voltage: Floats, current: Floats) -> bool:
    """Whether a falling curve delivers its power, or turns on, at negative voltage."""
    low, high = voltage.min(), voltage.max()
    if -low <= 0.1 * abs(high):
        return False
    v, i = outline(voltage, current)
    at_low, at_quarter, at_tenth, at_zero, at_high = np.interp([low, low / 4, low / 10, 0, high], v, i)
    negative_rise, positive_fall = at_low - at_zero, at_zero - at_high
    if -low < 0.5 * high and negative_rise < 3 * positive_fall:
        return False
    if Sweep(voltage, current).is_light and at_zero > 0.02 * negative_rise:
        return False
    if Sweep(-voltage, -current).is_light and at_tenth < 0:
        return bool(high < -0.3 * low or negative_rise / -low > 0.7 * positive_fall / high)
    return bool(negative_rise > 3 * positive_fall and negative_rise > 10 * (at_quarter - at_zero))


def restore_sign(voltage: Floats, current: Floats) -> Floats | None:
    """The signed current, if only its size was saved: it then falls to zero and rises again."""
    if current.min() < 0 < current.max():
        return None
    order = np.argsort(voltage, kind="stable")
    size = np.abs(current[order])
    low = int(np.argmin(size))
    if not 1 < low < len(size) - 1:
        return None
    before, after = size[low - 1], size[low + 1]
    is_sharp = size[low] <= 0.55 * max(before, after) and size[low] < 0.3 * size[0]
    is_falling = np.median(size[:low]) > size[low] and size[0] > 0.5 * size[:low].max()
    is_rising = size[-1] > 1.05 * size[low] and size[-1] > 0.5 * size[low:].max()
    if not (is_sharp and is_falling and is_rising) or not size[-1] > 0.02 * size[0]:
        return None
    signed = np.abs(current)
    is_past_zero = before < after  # the zero lies towards the smaller neighbour
    signed[order[low if is_past_zero else low + 1 :]] *= -1
    return signed
