"""Taretto, Soldera and Troviano (2012): the maximum power point in elementary functions.

Their r_s and r_p are R_s and R_sh here, and are not normalised. Delivered current is positive.
"""

from functools import partial

import numpy as np
from numpy import exp, log, log1p

from ffwidgets.core.constants import Values
from ffwidgets.methods.bounds import NO_RESISTANCES, NO_RESISTANCES_TEXT, Bound, v_above
from ffwidgets.methods.method import Method, PublishedMethod
from ffwidgets.methods.symbols import DEFINE_A, DEFINE_V, Point, Symbols

METHODS: dict[str, Method] = {}
_method = partial(PublishedMethod, paper="taretto2012")


def eq8(z: Values) -> Values:
    """Eq. 8, their stand-in for Lambert's W(z): z below e, and ln z − ln ln z from e on."""
    large = np.maximum(z, np.e)
    return np.where(np.less(z, np.e), z, log(large) - log(log(large)))[()]


def eq12(v: Values) -> Values:
    """Eq. 12: V_mp/a with no resistances, from v = V_oc/a."""
    return v - log1p(v)


def eq14(v: Values) -> tuple[Values, Values]:
    """Eq. 14 as its two factors: V_mp/V_oc (Eq. 12) and I_mp/I_sc (Eq. 13 without its exponential)."""
    return eq12(v) / v, v / (1 + v)


METHODS["taretto2012_eq14"] = _method(
    lambda s: s.point(*eq14(s.v)),
    equation="Eq. 14",
    summary="the textbook ideal cell",
    formula=["FF = (v_oc − ln(1 + v_oc))/(1 + v_oc)", DEFINE_V],
    bounds=[*NO_RESISTANCES, v_above(1)],
    stated_range=f"v_oc > 1; {NO_RESISTANCES_TEXT}",
    stated_accuracy="an error of 12% at v_oc = 10, falling to 4% at 25",
    needs="logarithm",
)


def eq18(s: Symbols) -> Values:
    """Eq. 18: V_mp in volts."""
    b = 1 + s.r_series / s.r_shunt
    return b * (s.v_oc - s.a * log(s.v - 2 * s.i_l * s.r_series / (s.a * b))) - s.i_l * s.r_series


def eq19(s: Symbols, v_mp: Values) -> Values:
    """Eq. 19: I_mp in amps."""
    b = 1 + s.r_series / s.r_shunt
    return (s.i_l - v_mp / s.r_shunt - s.i_0 * exp((s.i_l * s.r_series + v_mp) / (s.a * b))) / b


def eqs18_19(s: Symbols) -> Point:
    """Their Eq. 2, the definition of FF, at the point of Eqs. 18 and 19."""
    v_mp = eq18(s)
    return s.point(v_mp / s.v_oc, eq19(s, v_mp) / s.i_sc)


def a2_min_shunt(resistance_series: Values) -> Values:
    """A2, R_sh > R_s: the value in Ω that R_sh must exceed."""
    return resistance_series


def a3_max_series(v_oc: Values, photocurrent: Values) -> Values:
    """The left side of A3, 3·I_L·R_s < V_oc: the value in Ω that R_s must stay under."""
    return v_oc / (3 * photocurrent)


def a3_min_shunt(v_oc: Values, photocurrent: Values) -> Values:
    """The right side of A3, V_oc < ⅔·I_L·R_sh: the value in Ω that R_sh must exceed."""
    return 3 * v_oc / (2 * photocurrent)


#: Their three assumptions. A3 has a side for each resistance.
A1 = Bound("A1, I_L/I_0 > 100", lambda s: s.i_l / s.i_0, above=100)
A2 = Bound("A2, R_sh/R_s > 1", lambda s: s.r_shunt / a2_min_shunt(s.r_series), above=1)
A3_SERIES = Bound("A3, 3·I_L·R_s/V_oc < 1", lambda s: s.r_series / a3_max_series(s.v_oc, s.i_l), below=1)
A3_SHUNT = Bound("A3, ⅔·I_L·R_sh/V_oc > 1", lambda s: s.r_shunt / a3_min_shunt(s.v_oc, s.i_l), above=1)

METHODS["taretto2012_eq18"] = _method(
    eqs18_19,
    equation="Eqs. 18–19",
    summary="both resistances, through the maximum power point",
    formula=[
        "FF = V_mp·I_mp/(V_oc·I_sc)",
        "V_mp = b·(V_oc − a·ln(V_oc/a − 2·I_L·R_s/(a·b))) − I_L·R_s",
        "I_mp = (I_L − V_mp/R_sh − I_0·e^((I_L·R_s + V_mp)/(a·b)))/b",
        "b = 1 + R_s/R_sh",
        DEFINE_A,
    ],
    bounds=[A1, A2, A3_SERIES, A3_SHUNT],
    stated_range=(
        "A1: I_L ≫ I_0 (our threshold: 100 times); A2: R_sh > R_s; A3: 3·I_L·R_s < V_oc < ⅔·I_L·R_sh"
    ),
    stated_accuracy="typically about 1%, and always under 5%",
    needs="logarithm",
)
