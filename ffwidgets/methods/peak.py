"""The iteration behind the exact formulas: the current at which the power peaks.

Pulfrey's Eq. 3 and Green's Eqs. 22 and 28 (2016) all say dP/dI = 0. Here that condition is written
in t = (V_oc − V_junction)/a, in which the curve is explicit and nothing cancels:

    i = I/I_sc = d·(1 − e^−t) + g·t/v        V/V_oc = 1 − i·r − t/v

`d` is I_0·e^v/I_sc. With no shunt it is Green's f_s.
It shares no code with the solver's own search, so that each is a check on the other.
"""

import numpy as np

from ffwidgets.core.constants import Values

_TOLERANCE = 1e-8  # on the last Newton step, which leaves an error of about its square
_MAX_STEPS = 100


def peak_current(v: Values, r: Values, d: Values, g: Values = 0.0) -> Values:
    """I_mp/I_sc, from v − t − 2·v·r·i − i/i′ = 0, by Newton's method kept inside a bracket."""
    low, high = 0 * v, v
    t = _first_guess(v, r, d, g)
    leak, drop = g / v, 2 * v * r
    for _ in range(_MAX_STEPS):
        diode = d * np.exp(-t)
        i, slope = leak * t - d * np.expm1(-t), leak + diode
        ratio = i / slope
        step = (v - t - drop * i - ratio) / (2 + drop * slope + ratio * diode / slope)
        if not np.count_nonzero(abs(step) > _TOLERANCE * t):
            break
        low, high = _choose(step > 0, t, low), _choose(step < 0, t, high)
        t = t + step
        t = _choose((t >= low) & (t <= high), t, (low + high) / 2)
    t = t + step
    return leak * t - d * np.expm1(-t)


def _first_guess(v: Values, r: Values, d: Values, g: Values) -> Values:
    """The largest of three limits: a straight line, a sharp knee, and a dominant shunt."""
    straight = v / (2 + 2 * r * (v * d + g))
    knee = v - np.log1p(v) - 2 * v * r * d
    shunted = v * (1 - 2 * r * d - d / g) / (2 + 2 * r * g)
    return np.fmax(np.log1p(np.fmax(straight, knee)), shunted)


def _choose(condition: Values, if_true: Values, if_false: Values) -> Values:
    """`np.where`, without its cost on a single cell."""
    if condition.ndim:
        return np.where(condition, if_true, if_false)
    return if_true if condition else if_false
