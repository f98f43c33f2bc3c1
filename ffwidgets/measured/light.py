"""Whether a sweep is lit or dark. `Sweep` and the reader both ask here.

An instrument's offset shifts a dark curve just as light does. Only its size, the shape of the curve and what
the file says can tell them apart, so a close call comes with a note.
"""

from dataclasses import dataclass

import numpy as np

from ffwidgets.measured.notes import Note, routine, warning
from ffwidgets.measured.outliers import spikes
from ffwidgets.measured.points import Floats, in_order, outline

#: A current at 0 V under this share of the sweep's largest is taken for an offset. One over `_LARGE_OFFSET`
#: is taken for light. Between the two, the shape decides.
_SMALL_OFFSET, _LARGE_OFFSET = 1e-3, 0.03
_OFFSET_AMPS = 1e-6  # a meter's offset, whatever the sweep. So small a current needs a knee to be light
_OFFSET_VOLTS = 0.01  # a dark curve with an offset crosses zero about here
_FAINT_VOLTS = 0.05  # and a lit one never before here
_LOWEST_KNEE_VOLTS = 0.25  # no diode turns on below this at room temperature
_DEAD_PIXEL, _SHORTED_PIXEL = 0.05, 0.005  # shares of the current of the brightest sweep in the file
_PLAIN_LIGHT = 0.1  # of the largest current. Noise never keeps a dozen readings above this
_FEWEST_FOR_NOISE = 20
#: The share of its fall that a curve has made halfway along: under the first for a knee, 0.5 for a resistor.
_KNEE, _STRAIGHT = 0.4, 0.35

_IF_LIT, _IF_DARK = (
    " If there was light, {give:illuminated=True}.",
    " If the cell was dark, {give:illuminated=False}.",
)
_CALLED_DARK = routine(
    "taken_as_dark", "The file calls this sweep dark, so the current at 0 V counts as an offset." + _IF_LIT
)
_TINY = routine("taken_as_dark", "The current at 0 V is tiny, so it was taken for an offset." + _IF_LIT)
_TINY_WITH_KNEE = warning(
    "taken_as_dark",
    "The current at 0 V is tiny. It was taken for an offset, but dim light looks the same." + _IF_LIT,
)
_CROSSES_EARLY = routine(
    "taken_as_dark", "The current crosses zero long before the diode turns on, as an offset does." + _IF_LIT
)
_DEAD = warning(
    "taken_as_dark",
    "Beside the other sweeps, the current is tiny and has no knee, so it was taken for an offset." + _IF_LIT,
)
_DIM = warning(
    "taken_as_lit",
    "The current at 0 V is only {share:.1%} of the largest. It was taken for light, but an offset looks the "
    "same." + _IF_DARK,
)
_NO_VOLTAGE = warning(
    "taken_as_lit",
    "The current crosses zero within {volts:g} V, as that of a dark cell with an offset does." + _IF_DARK,
)
_CALLED_LIGHT = warning(
    "taken_as_lit",
    "The current at 0 V is as small as an offset, but the file speaks of light and the curve has a knee."
    + _IF_DARK,
)
_LIT_THOUGH_CALLED_DARK = warning(
    "lit_though_called_dark", "The file calls this sweep dark, but it delivers power."
)
_WRONG_SIGN = warning(
    "wrong_sign",
    "The {what} the wrong sign. In a sweep the current is positive where the cell delivers power, and "
    "falls as the voltage rises, so give it {mended}.",
)


@dataclass(frozen=True)
class Verdict:
    """Whether a sweep is lit, and a note if that was a close call."""

    is_lit: bool
    note: Note | None = None


def decide_light(
    voltage: Floats, current: Floats, *, called: str | None = None, brightest: float = 0
) -> Verdict:
    """Weigh points in any order, in volts, with delivered current positive. Wild points are ignored.

    `called` is what the file calls the sweep: "light", "dark" or neither.
    `brightest` is the largest I_sc among the sweeps that were saved with it.
    """
    order = in_order(voltage, current)
    order = order[~spikes(voltage[order], current[order])]
    v, i = voltage[order], current[order]
    if not _delivers(v, i):
        return Verdict(False, _wrong_sign(v, i))
    v, i = outline(v, i) if len(v) > 1000 else (v, i)
    at_zero = float(np.interp(0, v, i))
    share, has_knee = at_zero / np.abs(i).max(), _has_knee(v, i)
    if share <= _SMALL_OFFSET or (at_zero <= _OFFSET_AMPS and not (has_knee and share >= _LARGE_OFFSET)):
        if called == "dark" or np.interp(_FAINT_VOLTS, v, i) <= 0:
            return Verdict(False)
        if called == "light" and has_knee:
            return Verdict(True, _CALLED_LIGHT())
        return Verdict(False, _TINY_WITH_KNEE() if has_knee else _TINY())
    if called == "dark":
        is_lit = share >= _LARGE_OFFSET and has_knee
        return Verdict(is_lit, _LIT_THOUGH_CALLED_DARK() if is_lit else _CALLED_DARK())
    is_flat = i.min() > at_zero / 2
    if at_zero < brightest * (_DEAD_PIXEL if is_flat else 0 if has_knee else _SHORTED_PIXEL):
        return Verdict(False, _DEAD())
    if share >= _LARGE_OFFSET:
        return Verdict(True, _NO_VOLTAGE(volts=_FAINT_VOLTS) if np.interp(_FAINT_VOLTS, v, i) < 0 else None)
    if np.interp(_OFFSET_VOLTS, v, i) < 0 or _is_shifted_leakage(v, i):
        return Verdict(False, _CROSSES_EARLY())
    return Verdict(True, None if called == "light" else _DIM(share=share))


def _delivers(voltage: Floats, current: Floats) -> bool:
    """Whether sorted points give a current at 0 V above their noise. A few points cannot show noise."""
    at_zero = np.interp(0.0, voltage, current)
    if at_zero <= 0 or voltage[-1] <= 0:
        return False
    if len(voltage) < _FEWEST_FOR_NOISE:
        return True
    zero = int(np.searchsorted(voltage, 0.0))
    reach = max(6, len(voltage) // 6)
    noise = np.median(np.abs(np.diff(current[max(0, zero - reach) : zero + reach], 2))) / 1.65  # σ, if white
    if at_zero > 10 * noise:
        return True
    # Noisy light shows in the neighbours too, and is a fair share of the whole sweep.
    near, largest = current[max(0, zero - 6) : zero + 6], np.abs(current).max()
    stands_out = at_zero > max(_LARGE_OFFSET * largest, 3 * noise) and np.median(near) > 2 * noise
    return bool(stands_out or near.min() > _PLAIN_LIGHT * largest)


def _has_knee(voltage: Floats, current: Floats) -> bool:
    """Whether sorted points deliver a current that holds up, and then loses a third of itself or more."""
    at_zero = np.interp(0.0, voltage, current)
    if at_zero <= 0:
        return False
    fallen = np.flatnonzero((voltage > 0) & (current < at_zero / 4))
    end = fallen[0] if len(fallen) else -1
    fall = min(1 - current[end] / at_zero, 3 / 4)
    halfway = 1 - np.interp(voltage[end] / 2, voltage, current) / at_zero
    return bool(voltage[end] >= _LOWEST_KNEE_VOLTS and fall > 1 / 3 and -_KNEE / 6 < halfway / fall < _KNEE)


def _is_shifted_leakage(voltage: Floats, current: Floats) -> bool:
    """Whether the current crosses zero in a straight line, well below the voltage of a diode's turn-on."""
    at_zero = np.interp(0, voltage, current)
    crossing = voltage[np.argmax((voltage > 0) & (current <= 0))]
    halfway = 1 - np.interp(crossing / 2, voltage, current) / at_zero
    if not 0 < crossing < voltage[-1] / 2 or halfway < _STRAIGHT:
        return False
    leakage_at_the_end = (np.interp(crossing, voltage, current) - at_zero) / crossing * voltage[-1]
    return bool(current[-1] < 3 * leakage_at_the_end)


def _wrong_sign(voltage: Floats, current: Floats) -> Note | None:
    """A note for sorted points that deliver no power, if they would be a cell's with other signs."""
    v, i = outline(voltage, current)
    largest = np.abs(i).max()
    rises = i[-1] - i[0] > max(largest, np.abs(np.diff(i)).sum()) / 2 and largest > _OFFSET_AMPS
    if v[-1] > 0 and (rises or (i.max() < 0 and _has_knee(v, -i))):
        return _WRONG_SIGN(what="current has", mended="-current")
    for sign, what, mended in (
        (-1, "voltage and the current have", "-voltage and -current"),
        (1, "voltage has", "-voltage"),
    ):
        if sign * np.interp(0, v, i) > _LARGE_OFFSET * largest and _has_knee(-v[::-1], sign * i[::-1]):
            return _WRONG_SIGN(what=what, mended=mended)
    return None
