"""Which points of a sweep a fit uses."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real
from weakref import WeakKeyDictionary

import numpy as np

from ffwidgets.core.text import format_quantity
from ffwidgets.measured import points
from ffwidgets.measured.measuring.measurement import lit_curve
from ffwidgets.measured.measuring.screening import screen
from ffwidgets.measured.measuring.smoothing import Polynomial
from ffwidgets.measured.notes import Note, counted, routine
from ffwidgets.measured.points import Floats, Indices, Mask
from ffwidgets.measured.sweep import Sweep

VoltageRange = tuple[float | None, float | None]

#: A dark current is used if it is this many times the noise near 0 V; or the lesser, if too few are.
_CLEAR_OF_FLOOR, _JUST_CLEAR_OF_FLOOR, _ENOUGH_CLEAR = 20, 3, 8

_OFFSET_REMOVED = routine("offset_removed", "Took an offset of {amount} off the current.")
_OFFSET_UNKNOWN = routine(
    "offset_unknown",
    "The sweep does not reach 0 V, so the instrument's offset is not known. The fit assumes none, "
    "and the intervals allow for any that the points permit.",
)
_BELOW_FLOOR = routine("below_floor", "Left out {points} too near the instrument's offset and noise.")


@dataclass(frozen=True, eq=False)
class Selection:
    """The points to fit, in order of voltage, with their `indices` in the sweep.

    In the dark, `i_sc` is NaN, `offset` has been taken off the current, and `offset_doubt` is how large
    an offset may be left: infinite if the sweep does not show it.
    """

    voltage: Floats
    current: Floats
    indices: Indices
    i_sc: float = math.nan
    offset: float = 0.0
    offset_doubt: float = 0.0

    @property
    def is_light(self) -> bool:
        """Whether the sweep is lit."""
        return not math.isnan(self.i_sc)

    def only(self, kept: Mask) -> "Selection":
        """Some of these points."""
        return replace(
            self, voltage=self.voltage[kept], current=self.current[kept], indices=self.indices[kept]
        )


_SELECTIONS: WeakKeyDictionary[Sweep, Selection] = WeakKeyDictionary()


def select(sweep: Sweep) -> Selection:
    """All points but outliers, a compliance plateau and, in the dark, those lost in offset and noise."""
    if sweep not in _SELECTIONS:
        found = screen(sweep)
        sound = Selection(found.voltage, found.current, found.indices).only(found.sound)
        _SELECTIONS[sweep] = _lit(sweep, sound) if sweep.is_light else _dark(sound)
    return _SELECTIONS[sweep]


def wanted_points(sweep: Sweep, v_range: VoltageRange | None, exclude: Iterable[int]) -> Mask:
    """Which points, in the sweep's own order, lie in `v_range` and are not in `exclude`."""
    low, high = (-math.inf, math.inf) if v_range is None else _checked_range(v_range)
    wanted = (sweep.voltage >= low) & (sweep.voltage <= high)
    indices = np.array(list(exclude) if isinstance(exclude, Iterable) else [exclude])
    if indices.size:
        if indices.ndim != 1 or indices.dtype.kind not in "iu":
            raise ValueError(f"exclude must list points by their index, as in [0, 12], not {exclude!r}.")
        if len(outside := indices[(indices >= len(wanted)) | (indices < -len(wanted))]):
            raise ValueError(f"exclude has the index {outside[0]}, but the sweep has {len(wanted)} points.")
        wanted[indices] = False
    return wanted


def selection_notes(sweep: Sweep, wanted: Mask) -> list[Note]:
    """Which of the wanted points `select` leaves out, and what it takes off the rest."""
    found, chosen = screen(sweep), select(sweep)
    notes = found.notes(wanted[found.indices])
    if chosen.offset:
        unit, offset = sweep.current_unit, chosen.offset
        size = format_quantity(offset, "A" if unit else "", 2) + "/cm²" * (unit == "A/cm2")
        notes.append(_OFFSET_REMOVED(offset=offset, unit=unit or "units", amount=size))
    if math.isinf(chosen.offset_doubt):
        notes.append(_OFFSET_UNKNOWN())
    if lost := int(wanted[found.indices[found.sound]].sum() - wanted[chosen.indices].sum()):
        notes.append(_BELOW_FLOOR(points=counted(lost, "point")))
    return notes


def _checked_range(v_range: VoltageRange) -> tuple[float, float]:
    ends = list(v_range) if isinstance(v_range, tuple | list | np.ndarray) else []
    if len(ends) != 2 or not all(end is None or isinstance(end, Real) for end in ends):
        raise ValueError(f"v_range must be (low, high) in volts, with None for an open end, not {v_range!r}.")
    low, high = (-math.inf if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1])
    if not low < high:
        raise ValueError(f"v_range is {v_range!r}; its first voltage must be below its second.")
    return low, high


def _lit(sweep: Sweep, sound: Selection) -> Selection:
    """With the measured I_sc or, where the points cannot give it, the current nearest 0 V."""
    try:
        i_sc = lit_curve(sweep).short_circuit_current.value
    except ValueError:
        i_sc = float(np.interp(0, sound.voltage, sound.current))
    return replace(sound, i_sc=i_sc if i_sc > 0 else float(sweep.current.max()))


def _dark(sound: Selection) -> Selection:
    """Less the offset, and only the points that have the sign they should and stand clear of the noise."""
    voltage = sound.voltage
    offset, floor = _offset_and_floor(*points.merge_repeats(voltage, sound.current))
    doubt = 2 * floor if voltage[0] <= 0 <= voltage[-1] else math.inf
    current = sound.current - offset
    backwards = current[(voltage > 0) & (current > 0)]  # only an offset or noise does that
    floor = max(floor, float(np.median(backwards))) if backwards.size else floor
    drawn = -np.sign(voltage) * current
    clear = drawn > _CLEAR_OF_FLOOR * floor
    clear = clear if clear.sum() >= _ENOUGH_CLEAR else drawn > _JUST_CLEAR_OF_FLOOR * floor
    return replace(sound, current=current, offset=offset, offset_doubt=doubt).only(clear)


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
    smooth = float(Polynomial.fit(voltage, current, 3)(0)) if len(voltage) >= 6 else 0.0
    if abs(smooth) > 3 * abs(smooth - rough) + scatter:  # so neither noise nor the curve's own bend
        return smooth, max(scatter, abs(smooth) / 20)
    return 0.0, max(scatter, abs(rough))
