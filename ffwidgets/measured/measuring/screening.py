"""The readings that neither measuring nor fitting should use, found once for each sweep."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ffwidgets.measured import points
from ffwidgets.measured.measuring import compliance
from ffwidgets.measured.notes import Note, counted, routine, warning
from ffwidgets.measured.outliers import outliers
from ffwidgets.measured.points import Floats, Indices, Mask
from ffwidgets.measured.sweep import Sweep

_AT_LIMIT = routine("compliance", "Left out {points} where the current stays at the instrument's limit.")
_OUTLIERS = warning("outliers", "Left out {points} far out of line with the rest, at {voltages} V.")
_MAY_BE_LIMIT = warning(
    "may_be_compliance",
    "The current is dead level and then falls abruptly. If that level is the instrument's limit "
    "(compliance), I_sc is too low and FF too high.",
)


@dataclass(frozen=True, eq=False)
class Screened:
    """A sweep's points in order of voltage, with `indices` into the sweep, and which of them are suspect."""

    voltage: Floats
    current: Floats
    indices: Indices
    at_limit: Mask
    outliers: Mask
    has_sharp_corner: bool

    @property
    def sound(self) -> Mask:
        """Which points are neither at the instrument's limit nor outliers."""
        return ~(self.at_limit | self.outliers)

    def notes(self, wanted: Mask | bool = True) -> list[Note]:
        """What is left out of the `wanted` points, and why."""
        notes = [_MAY_BE_LIMIT()] if self.has_sharp_corner else []
        if count := int(np.sum(self.at_limit & wanted)):
            notes.append(_AT_LIMIT(points=counted(count, "point")))
        if len(wild := self.voltage[self.outliers & wanted]):
            listed = ", ".join(f"{volts:.3g}" for volts in wild[:4]) + (", …" if len(wild) > 4 else "")
            notes.append(_OUTLIERS(points=counted(len(wild), "point"), voltages=listed))
        return notes


_SCREENED: WeakKeyDictionary[Sweep, Screened] = WeakKeyDictionary()


def screen(sweep: Sweep) -> Screened:
    """Sort the points, and find a compliance plateau and any outliers."""
    if sweep not in _SCREENED:
        points.check_size(sweep.voltage, sweep.current)
        order = points.in_order(sweep.voltage, sweep.current)
        voltage, current = sweep.voltage[order], sweep.current[order]
        at_limit = compliance.plateau(voltage, current)
        merged = points.merge_repeats(voltage[~at_limit], current[~at_limit])
        wild = np.isin(voltage, merged[0][outliers(*merged)]) & ~at_limit
        corner = sweep.is_light and compliance.has_sharp_corner(*merged)
        _SCREENED[sweep] = Screened(voltage, current, order, at_limit, wild, corner)
    return _SCREENED[sweep]
