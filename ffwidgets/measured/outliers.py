"""Which points of a sweep are wild. Reading, measuring and fitting all ask here.

The points must be in order of rising voltage. They may be lit or dark, and have either sign on each axis.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ffwidgets.measured.plausibility import FEW_POINTS, dents, diode_distances
from ffwidgets.measured.points import Floats, Mask, current_near_zero, noise

_FEWEST_POINTS = 6  # with fewer, no point has enough neighbours to contradict it
_ROUNDS = 4  # a wild point hides its like nearby, so the largest go first and the rest are judged again
_FAR_VOLTAGE = 3  # times the next largest. A slipped decimal point gives 10
_SIGMAS = 6  # of noise, which chance does not reach in a million points
#: The least jump that is wild, as a share of I_sc. A lamp may drift by more between readings taken by hand,
#: and a few points overstate their noise, so for them the limit is kept within bounds.
_LEAST_JUMP, _JUMP_AMONG_FEW = 0.005, (0.05, 0.2)
_RELATIVE_NOISE = 0.05  # allowed in currents far above I_sc, where a meter changes its range
_NEAR, _MOST_CHECKED = 10, 1000  # points on each side that show the noise near a spike, and spikes
_VOLTAGE_NOISE = 0.01  # of the largest voltage. Near V_oc, so small an error looks like a jump in current
_LEAST_SCALE = 0.05  # of the range of currents: stands in for I_sc in a dark sweep
_FLAT = 0.1  # a current that changes by less than this share shows no trend
_END_JUMP = 0.1  # of I_sc. An end point that follows the trend must overshoot by this much
_STEEPENING = 3  # how much steeper than expected the last step of a curve may be
_SHARPEST_KNEE = 40  # V/a of a good cell, where the diode's current grows as e^(V/a)
_OFF_THE_DIODE = 0.02  # a point this far from the diode's curve through the rest can change FF as much
_FEWEST_FOR_A_DIODE = 9  # the curve has five unknowns


def outliers(voltage: Floats, current: Floats) -> Mask:
    """Which points are no readings of the curve that the rest lie on.

    These are the `spikes`, and among a few points also one that misses a diode's curve which all others meet.
    """
    found = spikes(voltage, current)
    kept = np.flatnonzero(~found)
    if _FEWEST_FOR_A_DIODE <= len(kept) <= FEW_POINTS:
        found[kept] = _off_the_diode(voltage[kept], current[kept])
    return found


def spikes(voltage: Floats, current: Floats) -> Mask:
    """Which points jump out of line with their neighbours. This much is quick, and assumes no model.

    A curve that only falls equals its own running median, so knees, steps and S-shapes are safe.
    """
    found = np.zeros(len(voltage), dtype=bool)
    if len(voltage) < _FEWEST_POINTS:
        return found
    far = far_voltages(voltage)
    found, v, i = far.copy(), voltage[~far], current[~far]
    if len(v) < _FEWEST_POINTS or v[0] == v[-1]:
        return found
    first, last = np.sort(i[:3])[1], np.sort(i[-3:])[1]
    level = current_near_zero(v, i)
    is_flat = abs(first - last) <= _FLAT * abs(level)  # then it must be light, which fades away from 0 V
    falling = current * np.sign((level * (v[0] + v[-1]) if is_flat else first - last) or 1)
    scale = max(abs(level), _LEAST_SCALE * abs(first - last))
    if not _worst(v, falling[~far], _LEAST_JUMP * scale, scale).any():  # most sweeps, whatever their noise
        return found
    least = max(_SIGMAS * noise(v, i), _LEAST_JUMP * scale)
    if len(v) <= FEW_POINTS and abs(level) == scale:
        least = float(np.clip(least, *np.multiply(_JUMP_AMONG_FEW, scale)))
    for _ in range(_ROUNDS):
        kept = np.flatnonzero(~found)
        if (
            len(kept) < _FEWEST_POINTS
            or not (worst := _worst(voltage[kept], falling[kept], least, scale)).any()
        ):
            break
        found[kept[worst]] = True
    if len(v) > FEW_POINTS:  # noise differs along a sweep, so a spike must stand out where it is
        for k in np.flatnonzero(found & ~far)[:_MOST_CHECKED]:
            near = current[max(k - _NEAR, 0) : k + _NEAR + 1]
            jump = abs(current[k] - np.median(current[max(k - 2, 0) : k + 3]))
            found[k] = jump > _SIGMAS * np.median(np.abs(np.diff(near, 2))) / 1.65 or k in (0, len(found) - 1)
    return found


def far_voltages(voltage: Floats) -> Mask:
    """Which voltages, in any order, lie far outside the sweep, as from a slipped decimal point."""
    size = np.abs(voltage)
    if len(size) < _FEWEST_POINTS:
        return np.zeros(len(size), dtype=bool)
    largest = np.sort(size)[-(3 if len(size) > 2 * _FEWEST_POINTS else 2) :]
    jumps = np.flatnonzero((largest[1:] > _FAR_VOLTAGE * largest[:-1]) & (largest[:-1] > 0))
    return np.asarray(size > (largest[jumps[0]] if len(jumps) else np.inf))


def _worst(voltage: Floats, current: Floats, least: float, scale: float) -> Mask:
    """The wild ends of a falling curve, or else the points that jump further than any near them."""
    worst = np.zeros(len(voltage), dtype=bool)
    median = np.sort(_neighbourhoods(current))[:, 2]
    limit = np.maximum(least, _RELATIVE_NOISE * (np.abs(median) - scale))
    reach = max(abs(voltage[0]), abs(voltage[-1]))
    worst[0] = _is_wild_end(voltage, current, limit[1], scale, reach)
    worst[-1] = _is_wild_end(-voltage[::-1], -current[::-1], limit[-2], scale, reach)
    if worst.any():
        return worst
    above = current - np.interp(voltage - _VOLTAGE_NOISE * reach, voltage, median)
    below = np.interp(voltage + _VOLTAGE_NOISE * reach, voltage, median) - current
    jump = np.abs(current - median)
    jump[np.minimum(jump, np.where(current > median, above, below)) <= limit] = 0
    if not jump.any():
        return worst
    # Of two neighbours in the wrong order, the wild one is further from the line through the next two.
    for k in np.flatnonzero((jump[1:-2] > 0) & (jump[1:-2] == jump[2:-1])) + 1:
        line = np.interp(voltage[k : k + 2], voltage[[k - 1, k + 2]], current[[k - 1, k + 2]])
        jump[k + np.argmin(np.abs(current[k : k + 2] - line))] = 0
    return np.asarray((jump > 0) & (jump == _neighbourhoods(jump).max(axis=1)))


def _is_wild_end(voltage: Floats, current: Floats, limit: float, scale: float, reach: float) -> bool:
    """Whether the first point of a falling curve is too low for its neighbours, or too high for any diode."""
    beyond_noise = int(np.searchsorted(voltage, voltage[0] + _VOLTAGE_NOISE * reach))
    further = current[beyond_noise : beyond_noise + 2]
    if len(further) and current[0] < min(*current[1:3], *further) - limit:
        return True
    jump = current[0] - max(current[1:3])
    if jump <= max(limit, _END_JUMP * scale) or current[0] <= 0:  # coming to zero is what a curve does
        return False
    steps = np.maximum(voltage[[1, 2, 4]] - voltage[[0, 1, 2]], _VOLTAGE_NOISE * reach)
    near, far = np.maximum(np.abs(current[[1, 2]] - current[[2, 4]]), limit / _SIGMAS) / steps[1:]
    expected = max(near, far)
    if voltage[0] < 0:  # away from 0 V a diode turns on or breaks down, and its current runs away
        expected *= max(np.exp(_SHARPEST_KNEE * steps[0] / reach), (near / far) ** 2)
    return bool(jump > _STEEPENING * expected * steps[0])


def _neighbourhoods(values: Floats) -> Floats:
    """Each value with the two on either side."""
    return sliding_window_view(np.concatenate([values[[0, 0]], values, values[[-1, -1]]]), 5)


def _off_the_diode(voltage: Floats, current: Floats) -> Mask:
    """The point that delivers power, if there is one, without which the rest lie on a diode's curve."""
    found = np.zeros(len(voltage), dtype=bool)
    i = current * np.sign(current_near_zero(voltage, current))
    v = voltage * np.sign(voltage[0] + voltage[-1])
    places = np.flatnonzero((v >= 0) & (i >= 0))
    places = places[np.lexsort((-i[places], v[places]))]
    if len(places) < _FEWEST_FOR_A_DIODE or not v[places[-1]] or not i[places[-1]] < i[places[0]] / 2:
        return found
    v, i = v[places] / v[places[-1]], i[places] / i[places].max()
    depth = dents(v, i)  # one wild point dents the curve at itself or beside it, and nowhere else
    deepest = int(np.argmax(depth))
    if depth[deepest] < max(_OFF_THE_DIODE / 4, 2 * np.sort(depth)[-3]):
        return found
    whole = np.sum(diode_distances(v, i) ** 2)
    if whole < _OFF_THE_DIODE**2:
        return found
    rest, suspect = min(
        (np.sum(diode_distances(np.delete(v, k), np.delete(i, k)) ** 2), k)
        for k in range(deepest - 1, deepest + 2)
    )
    found[places[suspect]] = whole - rest > max(_OFF_THE_DIODE**2, _SIGMAS**2 * rest / (len(v) - 6))
    return found
