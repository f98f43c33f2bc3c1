"""Shapes of a lit curve that no diode can make: an S-shape, and the step of a bypass diode."""

import numpy as np

from ffwidgets.measured import points
from ffwidgets.measured.notes import Note, warning
from ffwidgets.measured.points import Floats

#: Few single junctions give more volts than this.
HIGHEST_CELL_VOLTAGE = 1.5
#: A dent counts if it is this share of I_sc deeper than the noise, and deeper than an error in voltage
#: of this share could make it.
_LEAST_DENT, _VOLTAGE_SLIP = 0.025, 0.015
#: A step has a ledge: it carries over this share of I_sc, with under this share of the steepest slope.
_LOWEST_LEDGE, _LEDGE_SLOPE = 0.1, 0.25

_S_SHAPE = warning(
    "s_shape", "The curve is S-shaped near {volts:.2g} V, as when a contact is a barrier to the current."
)
_BYPASS_STEP = warning(
    "bypass_step",
    "The curve has a step near {volts:.3g} V, as when a bypass diode carries current past a shaded cell.",
)
SHAPE_CODES = ("s_shape", "bypass_step")


def shape_notes(voltage: Floats, current: Floats) -> list[Note]:
    """A one-diode curve only ever gets steeper. Name the dent in one that does not (current over I_sc)."""
    shown = (voltage >= 0) & ~np.logical_or.accumulate(current < -1)
    if shown.sum() < 6:
        return []
    voltage, current = points.merge_repeats(voltage[shown], current[shown])
    scatter = points.noise(voltage, current) * np.sqrt(min(1, 100 / len(voltage)))
    voltage, current = points.averaged(voltage, current, 50)
    corners = _upper_hull(voltage, current)
    dent = np.interp(voltage, voltage[corners], current[corners]) - current
    dent = np.minimum(dent[1:], dent[:-1])  # one low point makes no dent
    deepest = int(np.argmax(dent)) if len(dent) else 0
    ripple = np.max(current - np.minimum.accumulate(current))  # a rise is the lamp's doing, not the cell's
    if not dent.any() or dent[deepest] < _LEAST_DENT + max(5 * scatter, 2 * ripple):
        return []
    start, stop = max(k for k in corners if k <= deepest), min(k for k in corners if k > deepest)
    fall = -np.diff(current[start : stop + 1]) / np.diff(voltage[start : stop + 1])
    if (
        dent[deepest] < _VOLTAGE_SLIP * voltage[-1] * fall.mean()
    ):  # on a steep slope, an error in voltage does that
        return []
    ledge = deepest + int(np.argmin(fall[deepest - start :]))
    is_ledge = current[ledge] > _LOWEST_LEDGE and fall[ledge - start] < _LEDGE_SLOPE * fall.max()
    is_step = voltage[-1] > HIGHEST_CELL_VOLTAGE and is_ledge
    return [(_BYPASS_STEP if is_step else _S_SHAPE)(volts=float(voltage[deepest]))]


def _upper_hull(x: Floats, y: Floats) -> list[int]:
    """The points that a string would touch, if pulled tight over the curve."""
    corners = [0]
    while (last := corners[-1]) < len(x) - 1:
        corners.append(last + 1 + int(np.argmax((y[last + 1 :] - y[last]) / (x[last + 1 :] - x[last]))))
    return corners
