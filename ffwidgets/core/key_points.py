"""Two ways to a cell's V_oc, I_sc, V_mp and I_mp: a quick one for ordinary cells, a careful one for all.

Both work in the junction voltage, x = (V + I·R_s)/a, in which the curve is explicit:

    I = I_L − I_0·(e^x − 1) − leak·x,    V/a = x − series·I,    leak = a/R_sh,  series = R_s/a.

With slope = −dI/dx = I_0·e^x + leak, the power peaks where

    slope·(x − 2·series·I) − I = 0.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ffwidgets.core.constants import Values
from ffwidgets.core.junction import Diode, junction_voltage, terminal_current, times_exp

Points = tuple[Values, Values, Values, Values]

_MOST_STEPS = 50  # only a guard: the hardest cells take about 12


@dataclass(frozen=True)
class Arithmetic:
    """What `quick` computes with. On one cell, `math` is many times faster than NumPy."""

    log: Callable[[Values], Values]
    exp: Callable[[Values], Values]
    single: Callable[[Values], Values]
    double: Callable[[Values], Values]


FLOATS = Arithmetic(math.log, math.exp, single=float, double=float)
ARRAYS = Arithmetic(np.log, np.exp, single=np.float32, double=np.float64)


def quick(
    i_l: Values, i_0: Values, r_s: Values, r_sh: Values, a: Values, arithmetic: Arithmetic
) -> tuple[Points, Values]:
    """The four values by a fixed number of Newton steps, and whether those settled every digit.

    They do where the diode shapes the curve: V_oc above about 13·a, and moderate resistances. Each step
    doubles the correct digits, so all but the last can be in single precision, which is faster.
    Currents are in units of I_L + I_0, so that the diode's is e^(x − v_0).
    """
    log, single, double = arithmetic.log, arithmetic.single, arithmetic.double
    unit = i_l + i_0
    resistance = a / unit
    leak, series = resistance / r_sh, r_s / resistance
    v_0 = log(unit / i_0)
    v, diode = _first_steps(single(v_0), single(leak), single(series), log)

    # Open circuit: v = v_0 + ln(1 − leak·v).
    v = double(v)
    unleaked = 1.0 - leak * v
    v_step = (v - v_0 - log(unleaked)) / (unleaked + leak)
    v_oc = a * (v - v_step * unleaked)

    # Short circuit: the two resistors divide the current, and the diode takes a very little.
    divider = 1.0 + series * leak
    taken = arithmetic.exp(series / divider - v_0)
    feedback = series * taken
    i_sc = unit / divider - unit * taken / (divider + feedback)

    x, i, slope, step = _step_to_peak(double(diode), v_0, leak, 2.0 * series, log)
    i = i + slope * step
    # The error that a Newton step leaves is below the square of that step.
    settled = abs(step) + abs(leak * v_step) + 0.04 * (taken + feedback) < 4e-7
    return (v_oc, i_sc, a * (x - step - series * i), unit * i), settled


def _first_steps(
    v_0: Values, leak: Values, series: Values, log: Callable[[Values], Values]
) -> tuple[Values, Values]:
    """V_oc/a, and the diode's current at maximum power, to about seven digits."""
    twice_series = 2.0 * series
    unleaked = 1.0 - leak * v_0
    v = v_0 + log(unleaked) * unleaked / (unleaked + leak)
    diode = (unleaked - leak * v) / (v - twice_series * unleaked - 2.0)
    for _ in (1, 2):
        diode = diode - diode * _step_to_peak(diode, v_0, leak, twice_series, log)[-1]
    return v, diode


def _step_to_peak(
    diode: Values, v_0: Values, leak: Values, twice_series: Values, log: Callable[[Values], Values]
) -> tuple[Values, Values, Values, Values]:
    """x, I and the slope at this diode current, and the fraction that Newton's method would take off it.

    The condition for the peak is nearly linear in the diode's current, so the steps converge fast.
    """
    x = v_0 + log(diode)
    i = 1.0 - diode - leak * x
    slope, lever = diode + leak, x - twice_series * i
    return x, i, slope, (slope * lever - i) / (diode * lever + slope * (2.0 + twice_series * slope))


def careful(i_l: Values, i_0: Values, r_s: Values, r_sh: Values, a: Values) -> Points:
    """Every digit for any cell, from the dark to a straight line."""
    leak = a / r_sh
    v = junction_voltage(i_l, i_0, leak)
    # e^v magnifies the rounding of v by v times. One more Newton step, on the current, undoes that.
    diode = times_exp(i_0, v)
    diode = diode + diode / (diode + leak) * (i_l + i_0 - diode - leak * v)
    v_mp, i_mp = max_power(v, diode, leak, r_s / a)
    return a * v, terminal_current(0.0, i_l, i_0, r_s, r_sh, a), a * v_mp, i_mp


def max_power(v: Values, diode: Values, leak: Values, series: Values) -> tuple[Values, Values]:
    """V_mp/a and I_mp, given v = V_oc/a and diode = I_0·e^v.

    In t = v − x, the distance from open circuit, I = diode·(1 − e^−t) + leak·t is a sum of positive
    terms and nothing cancels. The condition for the peak is convex and falling from t = 0 to its root,
    so Newton's steps from a start below the root climb to it and never overshoot.
    """
    unit = diode + leak
    diode, leak, twice_series = diode / unit, leak / unit, 2 * series * unit
    # Two lower bounds, both from t + 2·series·I + e^t − 1 ≥ v: the first is close when R_s is large.
    knee = np.log1p(v)
    t = np.fmax(
        knee / (1 + (1 + twice_series) * (knee / v)),
        np.log1p(np.maximum(v - knee - twice_series * (diode + leak * knee), 0)),
    )
    for _ in range(_MOST_STEPS):
        drop = diode * np.expm1(-t)
        i, bend = leak * t - drop, diode + drop
        slope, lever = bend + leak, v - t - twice_series * i
        step = (slope * lever - i) / (bend * lever + slope * (2 + twice_series * slope))
        t = t + step
        if not (abs(step) > 1e-9 * t).any():
            break
    i = leak * t - diode * np.expm1(-t)
    return v - t - 0.5 * twice_series * i, unit * i


def shared_max_power(
    v_oc: Values, diodes: Sequence[Diode], leak: Values, r_s: Values
) -> tuple[Values, Values]:
    """V_mp and I_mp with several diodes, each given by its I_0·e^(V_oc/a) and its a. All in V, A and Ω.

    It is the climb of `max_power`, with t in volts, from open circuit.
    """
    t = np.zeros(np.shape(v_oc))
    for _ in range(_MOST_STEPS):
        i = leak * t - sum(amps * np.expm1(-t / a) for amps, a in diodes)
        slopes = [(amps / a * np.exp(-t / a), a) for amps, a in diodes]
        slope, bend = leak + sum(one for one, _ in slopes), sum(one / a for one, a in slopes)
        lever = v_oc - t - 2 * r_s * i
        step = (lever - i / slope) / (bend / slope * lever + 2 + 2 * r_s * slope)
        t = t + step
        if not (abs(step) > 1e-9 * t).any():
            break
    i = leak * t - sum(amps * np.expm1(-t / a) for amps, a in diodes)
    return v_oc - t - r_s * i, i
