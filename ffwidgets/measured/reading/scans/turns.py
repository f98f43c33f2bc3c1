"""Where the voltage turns back, and so where one pass over a curve ends and the next begins."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ffwidgets.measured.points import Floats, Mask, current_near_zero
from ffwidgets.measured.reading.limits import MIN_POINTS

_LEAST_TURN = 0.08  # of the range of voltages. A smaller step back is noise
_ORDERED_SHARE = 0.6  # of the points must be in long runs, or else they are in no order
_AT_THE_TURN = 0.015  # of the range. Of readings this near the extreme, any may be the last of its pass
_SEARCHED_POINTS = 3  # on either side of a turn
_SAME_STEP = 0.25  # of a step: voltages that differ by less are one setting of the source
_JUMP = 3  # times the step beside it
_SAME_LIGHT = 0.1  # of I_sc


def turning_points(voltage: Floats) -> list[int]:
    """The first point, each at which the voltage turns back, and the last. Empty if it is in no order."""
    if len(voltage) < 2:
        return []
    threshold = _LEAST_TURN * np.ptp(voltage)
    rising = np.diff(voltage) > 0
    candidates = [*(np.flatnonzero(rising[1:] != rising[:-1]) + 1).tolist(), len(voltage) - 1]
    values = voltage.tolist()
    turns, low, high, direction = [0], 0, 0, 0
    for k in candidates:
        low, high = (k if values[k] < values[low] else low), (k if values[k] > values[high] else high)
        if direction <= 0 and values[k] > values[low] + threshold:
            turns += [low] if direction else []
            direction, high = 1, k
        elif direction >= 0 and values[k] < values[high] - threshold:
            turns += [high] if direction else []
            direction, low = -1, k
    turns.append(len(voltage) - 1)
    steps = np.diff(turns)
    return turns if steps[steps >= MIN_POINTS - 1].sum() > _ORDERED_SHARE * len(voltage) else []


def slipped_decimals(voltage: Floats) -> Mask:
    """The one voltage, if any, that is out of order in a single pass only for being ten times too small."""
    before, own, after = voltage[:-2], voltage[1:-1], voltage[2:]
    found = np.zeros(len(voltage), dtype=bool)
    turns_back = np.minimum(abs(before), abs(after)) - abs(own) > _LEAST_TURN * np.abs(voltage).max(initial=0)
    found[1:-1] = turns_back & (before * after > 0) & ((10 * own - before) * (after - 10 * own) > 0)
    return found & (found.sum() == 1 and len(turning_points(voltage[~found])) == 2)


def carries_on(voltage: Floats, row: int) -> bool:
    """Whether the voltage runs on through the start of `row`, as if no title or blank line stood there."""
    steps = np.diff(voltage[max(row - 2, 0) : row + 2])
    return bool(abs(np.sign(steps).sum()) == len(steps) and np.abs(steps).max() <= np.ptp(voltage) / 2)


def passes(turns: list[int], voltage: Floats, current: Floats) -> list[slice]:
    """One slice between each two turns. Only a source's loop shares its turning point with both sides."""
    span = np.ptp(voltage)
    path = voltage / span + 1j * current / (np.ptp(current) or 1)  # as complex numbers, to measure angles
    starts, stops = [0], []
    for before, turn, after in zip(turns, turns[1:], turns[2:], strict=False):
        cut = _flyback(voltage, turn, after) or _flyback(voltage, before, turn)
        cut = cut or _cut(path, turn, max(before, starts[-1] - 1), after)
        is_shared = _is_loop(voltage, current, before, turn, after)
        stops.append(turn + 1 if is_shared else cut)
        starts.append(turn if is_shared else cut)
    return [
        slice(start, stop) for start, stop in zip(starts, [*stops, len(voltage)], strict=True) if stop > start
    ]


def widest_pass(voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """The stretch in one direction that covers most of the curve, or all the points if in no order."""
    if not (turns := turning_points(voltage)):
        return voltage, current

    def area(inner: slice) -> float:  # the ends may belong to the passes before and after
        is_long = inner.stop - inner.start >= MIN_POINTS - 2
        return float(np.ptp(voltage[inner]) * np.ptp(current[inner])) if is_long else -1

    start, stop = max(pairwise(turns), key=lambda ends: area(slice(ends[0] + 1, ends[1])))
    return voltage[start : stop + 1], current[start : stop + 1]


def _flyback(voltage: Floats, start: int, stop: int) -> int | None:
    """The first point of the next pass, if the voltage only jumps back to its start between these turns."""
    if not 0 < start < stop < min(start + MIN_POINTS - 1, len(voltage) - 1):
        return None
    steps = np.abs(np.diff(voltage[start : stop + 1]))
    is_jump = steps.max() > max(np.ptp(voltage) / 2, steps.sum() - _AT_THE_TURN * np.ptp(voltage))
    return start + 1 + int(np.argmax(steps)) if is_jump else None


def _cut(path: NDArray[np.inexact], turn: int, before: int, after: int) -> int:
    """The first point of the next pass. The step to it is the one that continues neither pass's curve."""
    low, high = max(before + 1, turn - _SEARCHED_POINTS), min(after, turn + _SEARCHED_POINTS + 1)
    is_near = np.abs(path[low - 1 : high + 1].real - path[turn].real) <= _AT_THE_TURN

    def oddness(cut: int) -> float:
        step, others = path[cut] - path[cut - 1], []
        others += [path[cut - 1] - path[cut - 2]] if cut >= 2 else []
        others += [path[cut + 1] - path[cut]] if cut + 1 < len(path) else []
        least = _SAME_STEP * min(abs(other.real) for other in others)
        is_retraced = abs(sum(others).real) < least or abs(step) < _SAME_STEP * min(map(abs, others))
        if cut in (turn, turn + 1) and abs(step.real) <= least and is_retraced:
            return np.inf  # one voltage was measured twice, once for each pass
        return float(abs(step) * min(abs(np.angle(step * np.conj(other))) for other in others))

    cuts = [cut for cut in range(low, high + 1) if is_near[cut - low] or is_near[cut - low + 1]]
    return max(cuts, key=oddness, default=turn + 1)


def _is_loop(voltage: Floats, current: Floats, before: int, turn: int, after: int) -> bool:
    """Whether the voltage retraces its steps from a single reading at the turn, in the same light."""
    if min(turn - before, after - turn) < MIN_POINTS - 1:
        return False
    v, i = (np.abs(np.diff(values[turn - 2 : turn + 3])) for values in (voltage, current))
    if max(abs(v[1] - v[2]), abs(v[0] - v[3])) >= _SAME_STEP * v[1]:
        return False
    there, back = (
        current_near_zero(voltage[a : b + 1], current[a : b + 1]) for a, b in ((before, turn), (turn, after))
    )
    size = max(abs(there), abs(back), _SAME_LIGHT * np.ptp(current[before : after + 1]))
    jump = max(i[1] - _JUMP * i[0], i[2] - _JUMP * i[3])
    is_smooth = jump <= _SAME_LIGHT * size / 2 or abs(i[1] - i[2]) < _SAME_STEP * i[1]
    return bool(is_smooth and abs(there - back) <= _SAME_LIGHT * size)
