"""Can a cell's curve look like this? A sweep that fails the test is warned of, or left out."""

import numpy as np

from ffwidgets.measured.notes import Note
from ffwidgets.measured.plausibility import (
    DIODE_LIKE,
    NO_CURVE,
    ONE_CURVE,
    dents,
    diode_misfit,
    rises,
    zigzag,
)
from ffwidgets.measured.points import Floats, in_order, noise, outline
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.messages import ReadError
from ffwidgets.measured.reading.shapes import early_change, is_by_hand, is_proportional, is_stepped
from ffwidgets.measured.sweep import Sweep, annotated

_LARGEST_RISE = 0.05  # half the rise between any two points. A perovskite's overshoot in a fast scan is less
_STILL_FLAT = 0.7  # of I_sc: a scan that ends above this was broken off before its knee
_FLAT_PART, _MISFIT_PER_NOISE = 0.85, 2  # points that are quiet before the knee should fit a diode closely
_STRAIGHT = 0.03  # of the largest current
_EARLY_RISE = 0.38  # the `early_change` of a dark curve is at most a resistor's, which is 1/3
_COMPARED_POINTS = 12


def doubts(sweep: Sweep, is_guessed: bool) -> list[Note]:
    """What is wrong with the shape of a lit sweep.

    An instrument's named columns may bend as they like. Readings taken by hand, and columns that were only
    guessed, are suspect unless they bend as a diode's do.
    """
    v, i = _delivering(sweep)
    rise = rises(v, i)
    if _root_mean_square(rise) > 2 * ONE_CURVE or rise.max() > _LARGEST_RISE:
        return [messages.CURRENT_RISES(share=2 * float(rise.max()))]
    is_guessed = is_guessed and sweep.voltage.min() > 0 and sweep.current.min() > 0  # it may be the load
    if len(v) > MIN_POINTS and (is_guessed or is_by_hand(sweep.voltage)):
        v, i = outline(v, i)
        is_dented = dents(v / v[-1], i / i.max()).max() > DIODE_LIKE / 2  # which is quicker to tell
        flat = v < v[-1] * _FLAT_PART
        limit = np.clip(_MISFIT_PER_NOISE * noise(v[flat], i[flat]) / i.max(), DIODE_LIKE / 2, DIODE_LIKE)
        if (is_guessed or is_dented) and diode_misfit(v, i) > limit:
            return [messages.UNLIKE_A_DIODE()]
    return []


def dark_doubts(sweep: Sweep, is_called_dark: bool) -> list[Note]:
    """Whether what reads as a dark sweep may be readings of a lit cell that are no sweep at all."""
    v = sweep.voltage
    if is_called_dark or (v.min() <= 0 and is_stepped(v)):  # a source swept it, even if it is a shorted pixel
        return []
    if is_proportional(v, sweep.current, _STRAIGHT):
        return [messages.RESISTOR_LINE()]
    if not is_by_hand(v):
        return []
    if v.min() > v.max() / 2:
        return [messages.MAY_BE_LIGHT_TABLE()]
    return [messages.UNLIKE_A_DIODE()] if _EARLY_RISE < early_change(v, sweep.current) < np.inf else []


def without_failures(sweeps: list[Sweep]) -> list[Sweep]:
    """Drop repeats in another unit, sweeps that lie on no curve, and fragments beside whole sweeps."""
    sweeps = _once_each(sweeps)
    lit = [sweep for sweep in sweeps if sweep.is_light]
    doubted = [
        sweep for sweep in lit if any(note.code == messages.CURRENT_RISES.code for note in sweep.notes)
    ]
    failed = {sweep for sweep in doubted if _root_mean_square(rises(*_delivering(sweep))) > NO_CURVE}
    unsorted = (sweep for sweep in sweeps if not sweep.is_light and messages.UNSORTED() in sweep.notes)
    failed |= {sweep for sweep in unsorted if zigzag(sweep.voltage, sweep.current) > NO_CURVE}
    if failed and len(failed) == len(sweeps):
        raise ReadError(messages.NO_CURVE())
    top = max((sweep.voltage.max() for sweep in lit), default=0)
    fragments = {sweep for sweep in lit if _is_fragment(sweep, top)}
    failed |= fragments if len(fragments | failed) < len(lit) else set()
    if not failed:
        return sweeps
    note = messages.FRAGMENTS(
        names=messages.listed(sweep.label or "a table" for sweep in sweeps if sweep in failed)
    )
    return [annotated(sweep, (*sweep.notes, note)) for sweep in sweeps if sweep not in failed]


def _delivering(sweep: Sweep) -> tuple[Floats, Floats]:
    """The sorted points from about 0 V to the last that delivers power, with one more on either side."""
    order = in_order(sweep.voltage, sweep.current)
    v, i = sweep.voltage[order], sweep.current[order]
    start = max(int(np.searchsorted(v, 0)) - 1, 0)
    stop = max(int(np.flatnonzero(i > 0).max(initial=0)) + 2, start + 2)
    return v[start:stop], i[start:stop]


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _is_fragment(sweep: Sweep, top: float) -> bool:
    """Whether a sweep only tracks the maximum power, or was broken off early."""
    v, i = sweep.voltage, sweep.current
    return bool(v.min() > v.max() / 2 or (v.max() < top / 2 and i.min() > _STILL_FLAT * i.max()))


def _once_each(sweeps: list[Sweep]) -> list[Sweep]:
    """Drop a sweep that repeats an earlier one in another unit, as a sheet of J repeats one of I."""
    units: dict[bytes, str | None] = {}
    kept = []
    for sweep in sweeps:
        some = sweep.current[:: 1 + len(sweep.current) // _COMPARED_POINTS]
        shape = np.concatenate([sweep.voltage, some / np.abs(some).max()]).round(4).tobytes()
        if units.setdefault(shape, sweep.current_unit) == sweep.current_unit:
            kept.append(sweep)
    return kept
