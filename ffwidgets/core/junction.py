"""The one equation behind every point of the curve: a diode and a resistor share a current.

    saturation·(e^x − 1) + leak·x = total

x is the junction voltage in units of a = n·N·kT/q. The functions here take floats or arrays, and
meet overflow and NaN as a matter of course: call them inside `np.errstate(all="ignore")`.
"""

import functools
import sys
from collections.abc import Sequence

import numpy as np

from ffwidgets.core.constants import Values

#: A diode's saturation current in A, and its a in V.
Diode = tuple[Values, Values]

_MOST_STEPS = 50  # only a guard: two diodes take about six


def junction_voltage(total: Values, saturation: Values, leak: Values) -> Values:
    """The x that solves the equation, to full precision. NaN if there is none."""
    x = _estimate(total, saturation, leak)
    diode = times_exp(saturation, x)
    # Near zero only expm1 keeps the digits of e^x − 1. In deep reverse bias it rounds to −1.
    excess = np.where(abs(x) < 1, saturation * np.expm1(x) - total, diode - (total + saturation))
    x = x - (excess + leak * x) / (diode + leak)
    # Where the steps overflowed, so does x, unless there is no leak to carry a reverse current.
    solvable = (leak > 0) | (total + saturation > 0)
    return np.where(np.isfinite(x), x, np.where(solvable, total * np.inf, np.nan))[()]


def shared_junction_voltage(total: Values, diodes: Sequence[Diode], leak: Values) -> Values:
    """The voltage in V at which several diodes and a conductance `leak` share a current. NaN if none.

    No branch can carry more than all of the current, which sets an upper bound. The sum is convex, so
    Newton's steps fall from there to the root. All but the last are spared the care for every digit.
    """
    if len(diodes) == 1:
        i_0, a = diodes[0]
        return a * junction_voltage(total, i_0, a * leak)
    returned = sum(i_0 for i_0, _ in diodes)
    supply, logs = total + returned, [(np.log(i_0), 1 / a) for i_0, a in diodes]
    log_supply, floor = np.log(supply), np.where(leak > 0, 0.0, -np.inf)
    volts = np.where(leak > 0, np.divide(supply, leak), np.where(supply > 0, np.inf, np.nan))
    for log_i_0, per_volt in logs:
        volts = np.minimum(volts, np.fmax((log_supply - log_i_0) / per_volt, floor))
    for _ in range(_MOST_STEPS):
        excess, slope = leak * volts - supply, leak
        for log_i_0, per_volt in logs:
            amps = np.exp(volts * per_volt + log_i_0)
            excess, slope = excess + amps, slope + amps * per_volt
        step = excess / slope
        volts = volts - np.fmax(step, 0.0)
        if not (step > 1e-6 * abs(volts) + 1e-12).any():
            break
    least = functools.reduce(np.minimum, [a for _, a in diodes])
    for _ in range(_MOST_STEPS):
        # As for one diode, expm1 keeps the digits near zero, and exp those in deep reverse bias.
        forward, reverse, slope = -total, -supply, leak
        for i_0, a in diodes:
            x = volts / a
            amps = times_exp(i_0, x)
            forward, reverse, slope = forward + times_expm1(i_0, x), reverse + amps, slope + amps / a
        step = (np.where(volts > -least, forward, reverse) + leak * volts) / slope
        volts = np.where(np.isfinite(step), volts - step, volts)
        if not (abs(step) > 1e-9 * abs(volts)).any():
            break
    return volts


def conductance(volts: Values, diodes: Sequence[Diode], leak: Values) -> Values:
    """dI/dV of the diodes and the leak together, at a junction voltage in V."""
    return leak + sum(times_exp(i_0 / a, volts / a) for i_0, a in diodes)


def terminal_current(volts: Values, i_l: Values, i_0: Values, r_s: Values, r_sh: Values, a: Values) -> Values:
    """The current that a cell delivers at a terminal voltage.

    With I = (a·x − V)/R_s, the one-diode equation times R_s is the equation above. Once x is nearly
    known, the junction is a source with a resistance of its own, its tangent there, and what is left
    is a linear circuit. That is a Newton step, and it cancels neither for small R_s nor for large.
    """
    leak = a / r_sh
    x = _estimate(volts + i_l * r_s, i_0 * r_s, a + leak * r_s)
    diode = times_expm1(i_0, x)
    slope = diode + (i_0 + leak)
    divider = 1 + slope * (r_s / a)
    amps = (i_l - diode - leak * x) / divider + (x - volts / a) * (slope / divider)
    finite = np.isfinite(amps)
    if finite.all():
        return amps
    saturated = (volts < 0) & (r_sh == np.inf)
    return np.where(finite, amps, np.where(saturated, i_l + i_0, -volts * np.inf))


def terminal_voltage(amps: Values, i_l: Values, i_0: Values, r_s: Values, r_sh: Values, a: Values) -> Values:
    """The terminal voltage at which a cell delivers a current."""
    return a * junction_voltage(i_l - amps, i_0, a / r_sh) - np.where(r_s == 0, 0.0, amps * r_s)


def times_exp(factor: Values, x: Values) -> Values:
    """factor·e^x, which may fit a float when e^x does not."""
    half = np.exp(0.5 * x)
    return factor * half * half


def times_expm1(factor: Values, x: Values) -> Values:
    """factor·(e^x − 1), likewise."""
    half = np.expm1(0.5 * x)
    return factor * half * (half + 2)


def _estimate(total: Values, saturation: Values, leak: Values) -> Values:
    """x, near enough that one more Newton step gives every digit.

    Below the knee the resistor takes nearly all the current, and above it the diode takes nearly all
    the rest. The lower of those two guesses is 0 to 0.57 too high, whatever the three values are.
    Less 0.2, it is so near that two of Halley's steps always bring it within 1e-10.
    """
    supply, log_saturation = total + saturation, np.log(saturation)
    knee = np.log(leak + sys.float_info.min) - log_saturation  # where both conduct equally well
    diode_alone = np.log(np.maximum(supply - leak * knee, leak)) - log_saturation
    x = np.minimum(np.divide(supply, leak), diode_alone) - 0.2
    for _ in range(2):
        diode = np.exp(x + log_saturation)
        slope = diode + leak
        newton = (diode + leak * x - supply) / slope
        x = x - newton / (1 - 0.5 * newton * (diode / slope))
    # A tiny x would drown in the rounding of the steps, but there the diode is a resistor too.
    linear = np.divide(total, saturation + leak)
    return np.where(abs(linear) < 1e-5, linear, x)[()]
