"""Which points of a sweep a fit uses."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ffwidgets.core.text import format_number
from ffwidgets.measured import compliance, points
from ffwidgets.measured.measuring.key_points import LitCurve, polynomial
from ffwidgets.measured.points import Floats, Mask
from ffwidgets.measured.sweep import Note, Sweep


@dataclass(frozen=True, eq=False)
class Selection:
    """The points to fit, in order of voltage. `places` are their indices in the sweep.

    `offset_doubt` is how large an offset may be left in a dark current; infinite if it was not measured.
    """

    voltage: Floats
    current: Floats
    places: points.Indices
    is_light: bool
    i_sc: float
    notes: list[Note]
    offset_doubt: float = 0.0


_SELECTIONS: WeakKeyDictionary[Sweep, Selection] = WeakKeyDictionary()


def select(sweep: Sweep) -> Selection:
    """All points but a compliance plateau and, in the dark, those lost in offset and noise."""
    if sweep not in _SELECTIONS:
        _SELECTIONS[sweep] = _selection(sweep)
    return _SELECTIONS[sweep]


def _selection(sweep: Sweep) -> Selection:
    points.check_size(sweep.voltage, sweep.current)
    places = points.in_order(sweep.voltage, sweep.current)
    at_limit = compliance.plateau(sweep.voltage[places], sweep.current[places])
    places, notes = places[~at_limit], compliance.plateau_notes(at_limit)
    voltage, current = sweep.voltage[places], sweep.current[places]
    if sweep.is_light:
        notes += compliance.corner_notes(voltage, current)
        return Selection(voltage, current, places, True, _short_circuit_current(voltage, current), notes)
    return _dark_selection(voltage, current, places, notes, sweep.current_unit or "units")


def _dark_selection(
    voltage: Floats, current: Floats, places: points.Indices, notes: list[Note], unit: str
) -> Selection:
    offset, floor = _offset_and_floor(*points.merge_repeats(voltage, current))
    doubt = 2 * floor if voltage[0] <= 0 <= voltage[-1] else math.inf
    if offset:
        text = f"Took an offset of {format_number(offset, 2)} {unit} off the current."
        notes.append(Note("offset_removed", text))
    if math.isinf(doubt):
        text = (
            "The sweep does not reach 0 V, so the instrument's offset is not known. The fit assumes none, "
            "and the intervals allow for any that the points permit."
        )
        notes.append(Note("offset_unknown", text))
    clear = _clear_of_the_floor(voltage, current - offset, floor)
    if not clear.all():
        text = f"Left out {points.count_points(~clear)} too near the instrument's offset and noise."
        notes.append(Note("below_floor", text))
    return Selection(voltage[clear], current[clear] - offset, places[clear], False, math.nan, notes, doubt)


def _offset_and_floor(voltage: Floats, current: Floats) -> tuple[float, float]:
    """A dark sweep's current at 0 V, if that is clearly an offset, and the doubt left in any current."""
    zero, reach = int(np.searchsorted(voltage, 0)), max(6, len(voltage) // 50)
    start = max(zero - reach, 0)
    enough = slice(start, start + 2 * reach)  # to show the noise, even if the sweep starts at 0 V
    scatter = points.noise(voltage[enough], current[enough])
    voltage, current = voltage[start : zero + reach], current[start : zero + reach]
    if not voltage[0] <= 0 <= voltage[-1]:
        return 0.0, scatter
    rough = float(np.interp(0, voltage, current))
    smooth = float(polynomial(voltage, current, 3)[0](0)) if len(voltage) >= 6 else 0.0
    if abs(smooth) > 3 * abs(smooth - rough) + scatter:  # so neither noise nor the curve's own bend
        return smooth, max(scatter, abs(smooth) / 20)
    return 0.0, max(scatter, abs(rough))


def _clear_of_the_floor(voltage: Floats, current: Floats, floor: float) -> Mask:
    """Which dark points have the sign they should, and 20 times the floor (3 times, if few have)."""
    backwards = current[(voltage > 0) & (current > 0)]  # only an offset or noise does that
    floor = max(floor, float(np.median(backwards))) if backwards.size else floor
    drawn = -np.sign(voltage) * current
    clear: Mask = drawn > 20 * floor
    return clear if clear.sum() >= 8 else drawn > 3 * floor


def _short_circuit_current(voltage: Floats, current: Floats) -> float:
    """The measured I_sc or, where the points cannot give it, the current nearest 0 V."""
    try:
        i_sc = LitCurve(
            *points.averaged(*points.merge_repeats(voltage, current), 5000)
        ).short_circuit_current()
    except ValueError:
        i_sc = float(np.interp(0, voltage, current))
    return i_sc if i_sc > 0 else float(current.max())
