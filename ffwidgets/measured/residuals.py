"""Which points of a sweep a fit uses, and how far any cell lies from them."""

import math
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from ffwidgets.core import curve
from ffwidgets.core.cell import Cell
from ffwidgets.core.text import format_number
from ffwidgets.measured import points
from ffwidgets.measured.landmarks import LitCurve, polynomial
from ffwidgets.measured.measuring import measure
from ffwidgets.measured.points import Floats, Mask
from ffwidgets.measured.sweep import Note, Sweep


@dataclass(frozen=True, kw_only=True, eq=False)
class Residuals:
    """Measured less modelled current, in the sweep's unit and order. NaN where `used` is False.

    For a dark sweep they are `log10(measured/modelled)`, in decades, once any offset is taken off the
    measured current, and `rmse_over_i_sc` is NaN.
    `rmse_over_i_sc` is Green's NRMSD (2016, Table I), as a fraction.
    """

    residuals: Floats = field(repr=False)
    used: Mask = field(repr=False)
    rmse: float
    rmse_over_i_sc: float


@dataclass(frozen=True, eq=False)
class Selection:
    """The points to fit, in order of voltage. `places` are their indices in the sweep."""

    voltage: Floats
    current: Floats
    places: points.Indices
    is_light: bool
    i_sc: float
    notes: list[Note]


_SELECTIONS: WeakKeyDictionary[Sweep, Selection] = WeakKeyDictionary()


def residuals(cell: Cell, sweep: Sweep) -> Residuals:
    """How far one cell lies from the points that `fit` uses. Quick enough to follow a slider.

    Against a dark sweep, the cell is taken with its light off.
    """
    if cell.shape != ():
        raise ValueError(f"cell has shape {cell.shape}; residuals need a single cell.")
    chosen = select(sweep)
    model = curve.current(cell if chosen.is_light else cell.replace(photocurrent=0), chosen.voltage)
    misses = mismatch(chosen.current, model, chosen.is_light)
    values, used = np.full(len(sweep.voltage), np.nan), np.zeros(len(sweep.voltage), dtype=bool)
    values[chosen.places], used[chosen.places] = misses, True
    values.flags.writeable = used.flags.writeable = False
    with np.errstate(over="ignore"):
        rmse = float(np.sqrt(np.mean(misses**2)))
    return Residuals(residuals=values, used=used, rmse=rmse, rmse_over_i_sc=rmse / chosen.i_sc)


def mismatch(measured: Floats, model: Floats, is_light: bool) -> Floats:
    """What a fit squares and sums: a difference in the light, and decades in the dark."""
    if is_light:
        return measured - model
    with np.errstate(divide="ignore", over="ignore"):
        return np.log10(np.abs(measured / model))


def select(sweep: Sweep) -> Selection:
    """All points but a compliance plateau and, in the dark, those lost in offset and noise."""
    if sweep not in _SELECTIONS:
        _SELECTIONS[sweep] = _selection(sweep)
    return _SELECTIONS[sweep]


def _selection(sweep: Sweep) -> Selection:
    points.check_size(sweep)
    places = points.in_order(sweep.voltage, sweep.current)
    at_limit = points.plateau(sweep.voltage[places], sweep.current[places])
    places, notes = places[~at_limit], points.plateau_notes(at_limit)
    voltage, current = sweep.voltage[places], sweep.current[places]
    if sweep.is_light:
        return Selection(voltage, current, places, True, _short_circuit_current(voltage, current), notes)
    if _is_faintly_lit(sweep):
        text = "The current is as small as an instrument's offset. It is fitted as lit, as it has a knee."
        notes.append(Note("faint", text))
        return Selection(voltage, current, places, True, _short_circuit_current(voltage, current), notes)
    offset, floor = _offset_and_floor(*points.merge_repeats(voltage, current))
    if offset:
        text = (
            f"Took an offset of {format_number(offset, 2)} {sweep.current_unit or 'units'} off the current."
        )
        notes.append(Note("offset_removed", text))
    clear = _clear_of_the_floor(voltage, current - offset, floor)
    if not clear.all():
        text = f"Left out {points.count_points(~clear)} too near the instrument's offset and noise."
        notes.append(Note("below_floor", text))
    return Selection(voltage[clear], current[clear] - offset, places[clear], False, math.nan, notes)


def _is_faintly_lit(sweep: Sweep) -> bool:
    """Whether a sweep too faint to count as lit has a lit cell's shape, which no offset gives."""
    size = np.abs(sweep.current).max()
    if points.current_near_zero(sweep.voltage, sweep.current) <= 0.05 * size:
        return False
    try:
        return measure(replace(sweep, current=sweep.current / size)).ff > 0.35
    except ValueError:
        return False


def _offset_and_floor(voltage: Floats, current: Floats) -> tuple[float, float]:
    """A dark sweep's current at 0 V, if that is clearly an offset, and the doubt left in any current."""
    zero, reach = int(np.searchsorted(voltage, 0)), max(6, len(voltage) // 50)
    near = slice(max(zero - reach, 0), zero + reach)
    voltage, current = voltage[near], current[near]
    scatter = points.noise(voltage, current)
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
