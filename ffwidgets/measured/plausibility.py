"""What a cell's curve can look like: the test by which readings of a file are compared and passed.

1. Whatever the device, its current never rises with its voltage. `zigzag` measures how far points break that.
2. Most devices bend as one diode does. `diode_misfit` measures how far points lie from such a curve.
   Bypass steps and S-shapes are real, so this only ranks readings or raises a doubt. It never refuses one.

Distances are shares of the curve's own size. Points may come in any order.
"""

from functools import lru_cache

import numpy as np

from ffwidgets.measured.knee import draw_knee
from ffwidgets.measured.points import Floats, Indices, current_near_zero, outline

#: A sweep of at most this many points may have been taken by hand, and every point of it counts.
FEW_POINTS = 40
#: Points that zigzag by less lie on one curve, as far as a multimeter and a steady lamp can tell.
ONE_CURVE = 0.012
#: Points that zigzag by more lie on no curve. Pure noise gives about 0.2.
NO_CURVE = 0.09
#: Real cells, and readings taken by hand, miss the nearest diode's curve by less than this.
DIODE_LIKE = 0.015

_COMPARED_POINTS = 100  # every pair is compared, so a long sweep is sampled
_GOLDEN_RATIO = 0.6180339887  # its multiples sample a sweep evenly, but in step with no pattern in it
_LEAST_SCALE = 0.2  # of the range of currents: the scale of a curve that has little or no I_sc
_SOME_LIGHT = 0.02  # of the largest current: with this much at 0 V, the part that delivers power is judged
_PLATEAU = 0.005  # currents this near the last are at the instrument's limit, and no part of the curve


def rises(voltage: Floats, current: Floats) -> Floats:
    """For each of a sample of points, the furthest it is from lying on a falling curve with another.

    Two points disagree if one has both the higher voltage and the higher current. Moving each by half of
    the smaller difference would mend that, so noise in a steep stretch counts no more than in a flat one.
    """
    scale = max(abs(current_near_zero(voltage, current)), _LEAST_SCALE * np.ptp(current))
    if not scale or not np.ptp(voltage):
        return np.zeros(1)
    some = _sample(len(voltage))
    v, i = voltage[some] / np.ptp(voltage), current[some] / scale
    disagreement = np.minimum(v[:, None] - v, i[:, None] - i)
    return np.asarray(np.maximum(disagreement.max(axis=0), disagreement.max(axis=1)) / 2)


def zigzag(voltage: Floats, current: Floats) -> float:
    """The root mean square of `rises`, with whichever sign of the current gives less. 0 for a clean curve."""
    return min(float(np.sqrt(np.mean(rises(voltage, sign * current) ** 2))) for sign in (1, -1))


def diode_misfit(voltage: Floats, current: Floats) -> float:
    """The root mean square distance of points, the right way up, from the nearest one-diode curve."""
    v, i = outline(voltage, current)
    at_zero = np.interp(0, v, i)
    is_lit = at_zero > _SOME_LIGHT * np.abs(i).max()
    judged = (v >= 0) & (i >= (-at_zero if is_lit else -np.inf))
    judged &= np.arange(len(i)) <= np.argmax(i <= i.min() + _PLATEAU * np.ptp(i))
    v, i = v[judged], i[judged]
    if len(v) < 5 or not np.ptp(i) or not v[-1]:
        return np.inf
    i = i - min(i.min(), 0) if i.max() > 0 else i - i.min()  # a dark curve is a lit one, shifted
    return float(np.sqrt(np.mean(diode_distances(v / v[-1], i / i.max()) ** 2)))


def diode_distances(voltage: Floats, current: Floats) -> Floats:
    """How far each point lies from the nearest one-diode curve. V_oc and I_sc must be near 1."""
    return _diode_distances(np.round([voltage, current], 6).tobytes())


def dents(voltage: Floats, current: Floats) -> Floats:
    """How far each sorted point lies inside the chord between its neighbours. A diode's curve has no dent."""
    run, drop = voltage[2:] - voltage[:-2], current[:-2] - current[2:]
    inside = run * (current[:-2] - current[1:-1]) - drop * (voltage[1:-1] - voltage[:-2])
    return np.concatenate([[0], np.maximum(inside, 0) / np.maximum(np.hypot(run, drop), 1e-12), [0]])


@lru_cache(maxsize=64)  # reading, measuring and fitting a sweep all ask about the same points
def _diode_distances(points: bytes) -> Floats:
    voltage, current = np.frombuffer(points).reshape(2, -1)
    return draw_knee(voltage, current).bending


def _sample(count: int) -> Indices:
    if count <= _COMPARED_POINTS:
        return np.arange(count)
    return (np.arange(_COMPARED_POINTS) * _GOLDEN_RATIO % 1 * count).astype(np.intp)
