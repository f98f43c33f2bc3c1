"""The one-diode model in mpmath, by bisection and Newton's method, and seeded cells to try it on."""

import mpmath as mp
import numpy as np

DIGITS = 120


def root(function, slope, low, high):
    """The zero of a rising function. Bisect until the bracket is narrow, then take Newton's steps."""
    while high - low > max(1e-3, 1e-30 * abs(high)):
        middle = mp.sinh((mp.asinh(low) + mp.asinh(high)) / 2)
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    x = min(max(low, mp.mpf(0)), high)
    for _ in range(8):
        x -= function(x) / slope(x)
    return x


def junction(total, saturation, leak):
    """The x of saturation·(e^x − 1) + leak·x = total."""
    if saturation == 0:
        return total / leak
    if leak == 0:
        return mp.log1p(total / saturation) if total > -saturation else mp.nan
    low, high = (mp.mpf(0), mp.log1p(total / saturation)) if total >= 0 else (total / leak, mp.mpf(0))
    return root(
        lambda x: saturation * mp.expm1(x) + leak * x - total,
        lambda x: saturation * mp.exp(x) + leak,
        low,
        high,
    )


def current(five, volts):
    with mp.workdps(DIGITS):
        i_l, i_0, r_s, r_sh, a = map(mp.mpf, five)
        x = junction(volts + i_l * r_s, i_0 * r_s, a * (1 + r_s / r_sh))
        return float(i_l - i_0 * mp.expm1(x) - a * x / r_sh)


def voltage(five, amps):
    with mp.workdps(DIGITS):
        i_l, i_0, r_s, r_sh, a = map(mp.mpf, five)
        return float(a * junction(i_l - amps, i_0, a / r_sh) - amps * r_s)


def key_points(five):
    """V_oc, I_sc, V_mp, I_mp and FF."""
    with mp.workdps(DIGITS):
        i_l, i_0, r_s, r_sh, a = map(mp.mpf, five)
        leak, series = a / r_sh, r_s / a

        def amps(x):
            return i_l - i_0 * mp.expm1(x) - leak * x

        def slope(x):
            return i_0 * mp.exp(x) + leak

        x_oc = junction(i_l, i_0, leak)
        x_sc = junction(i_l * r_s, i_0 * r_s, a * (1 + r_s / r_sh))
        x_mp = root(  # −dP/dx, over a
            lambda x: slope(x) * (x - 2 * series * amps(x)) - amps(x),
            lambda x: i_0 * mp.exp(x) * (x - 2 * series * amps(x)) + 2 * slope(x) * (1 + series * slope(x)),
            x_sc,
            x_oc,
        )
        v_oc, i_sc, v_mp, i_mp = a * x_oc, amps(x_sc), a * x_mp - r_s * amps(x_mp), amps(x_mp)
        return [float(value) for value in (v_oc, i_sc, v_mp, i_mp, v_mp * i_mp / (v_oc * i_sc))]


def seeded_cells(kind, count, seed=0):
    """pvlib's five values, as a (5, count) array."""
    random = np.random.default_rng(seed)

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    def sometimes(value, values):
        return np.where(random.random(count) < 0.15, value, values)

    a = spread(2e-3, 20)
    if kind == "wide":  # every value on its own: mostly straight lines, and I_0 > I_L too
        i_l, i_0, r_s, r_sh = spread(1e-25, 1e4), spread(1e-45, 10), spread(1e-12, 1e9), spread(1e-6, 1e20)
    else:
        v, r, p = {
            "ordinary": lambda: (spread(12, 45), spread(1e-3, 0.3), spread(3, 1e5)),
            "knee": lambda: (spread(0.05, 80), spread(0.05, 4), spread(0.25, 10)),
            "cold": lambda: (spread(80, 660), spread(1e-3, 5), spread(0.3, 100)),
            "faint": lambda: (spread(1e-9, 2), spread(1e-3, 1e3), spread(1e-3, 1e3)),
            "huge shunt": lambda: (spread(1, 100), spread(1e-200, 1), spread(1e12, 1e295)),
        }[kind]()
        i_l = spread(1e-6, 1e3)
        i_0, r_s, r_sh = i_l / np.expm1(v), r * v * a / i_l, p * v * a / i_l
    return np.array([i_l, i_0, sometimes(0.0, r_s), sometimes(np.inf, r_sh), a])


KINDS = ["ordinary", "wide", "knee", "cold", "faint", "huge shunt"]
