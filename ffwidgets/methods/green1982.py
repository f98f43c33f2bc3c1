"""Green (1982): fill factors for a pocket calculator.

`v` is his v_oc, `r` his r_s, and `g` is 1/r_sh.
"""

from functools import partial

from numpy import expm1, log, log1p

from ffwidgets.core.constants import Values
from ffwidgets.methods.bounds import (
    NO_RESISTANCES,
    NO_RESISTANCES_TEXT,
    NO_SERIES,
    NO_SERIES_TEXT,
    NO_SHUNT,
    NO_SHUNT_TEXT,
    Bound,
    r_s_below,
    r_sh_above,
    v_above,
)
from ffwidgets.methods.method import Method, PublishedMethod
from ffwidgets.methods.symbols import DEFINE_R_S, DEFINE_R_SH, DEFINE_V

METHODS: dict[str, Method] = {}
_method = partial(PublishedMethod, paper="green1982")

_EQ3 = "FF = v_m/(v_m + 1)·(v_oc − ln(v_m + 1))/(v_oc·(1 − e^(−v_oc)))"
_FF_0 = "FF_0 = (v_oc − ln(v_oc + 0.72))/(v_oc + 1)"


def eq1(v: Values) -> Values:
    """Eq. 1: an empirical ratio."""
    return v / (v + 4.7)


METHODS["green1982_eq1"] = _method(
    lambda s: eq1(s.v),
    equation="Eq. 1",
    summary="the simplest ratio",
    formula=["FF = v_oc/(v_oc + 4.7)", DEFINE_V],
    bounds=[*NO_RESISTANCES, v_above(10)],
    stated_range=f"v_oc > 10; {NO_RESISTANCES_TEXT}",
    stated_accuracy="better than 2%, and 0.6% for v_oc from 15 to 25",
    needs="arithmetic",
)


def eq2(v: Values) -> Values:
    """Eq. 2: a closer empirical ratio."""
    return (v + 1) / (1.015 * v + 5.7)


METHODS["green1982_eq2"] = _method(
    lambda s: eq2(s.v),
    equation="Eq. 2",
    summary="a better ratio",
    formula=["FF = (v_oc + 1)/(1.015·v_oc + 5.7)", DEFINE_V],
    bounds=[*NO_RESISTANCES, v_above(10)],
    stated_range=f"v_oc > 10; {NO_RESISTANCES_TEXT}",
    stated_accuracy="better than three significant digits",
    needs="arithmetic",
)


def eq3(v: Values, v_m: Values) -> tuple[Values, Values]:
    """Eq. 3 as its two factors, V_mp/V_oc and I_mp/I_sc. It is exact if `v_m` is V_mp/a."""
    return (v - log1p(v_m)) / v, v_m / (v_m + 1) / -expm1(-v)


METHODS["green1982_eq3"] = _method(
    lambda s: s.point(*eq3(s.v, v_m=s.v - log(s.v))),
    equation="Eq. 3",
    summary="the exact form, with V_mp estimated",
    formula=[_EQ3, "v_m = v_oc − ln(v_oc)", DEFINE_V],
    bounds=[*NO_RESISTANCES, v_above(12)],
    stated_range=f"v_oc > 12; {NO_RESISTANCES_TEXT}",
    stated_accuracy="better than five significant digits",
    needs="logarithm",
)

METHODS["green1982_eq3_refined"] = _method(
    lambda s: s.point(*eq3(s.v, v_m=s.v - log(s.v + 1 - log(s.v)))),
    equation="Eq. 3, refined",
    summary="the exact form, with V_mp estimated twice",
    formula=[_EQ3, "v_m = v_oc − ln(v_oc + 1 − ln(v_oc))", DEFINE_V],
    bounds=[*NO_RESISTANCES, v_above(3)],
    stated_range=f"v_oc > 3; {NO_RESISTANCES_TEXT}",
    stated_accuracy="better than five significant digits, and six for v_oc > 6",
    needs="logarithm",
)


def eq5(v: Values, a: float = 0.72) -> Values:
    """Eq. 5. With a = 0.72 it is the FF_0 of the equations that follow."""
    return (v - log(v + a)) / (v + 1)


METHODS["green1982_eq5_a1"] = _method(
    lambda s: eq5(s.v, a=1),
    equation="Eq. 5, a = 1",
    summary="the ideal cell, before tuning",
    formula=["FF = (v_oc − ln(v_oc + 1))/(v_oc + 1)", DEFINE_V],
    bounds=[*NO_RESISTANCES, v_above(15)],
    stated_range=f"v_oc > 15; {NO_RESISTANCES_TEXT}",
    stated_accuracy="three significant digits",
    needs="logarithm",
)

METHODS["green1982_eq5"] = _method(
    lambda s: eq5(s.v),
    equation="Eq. 5",
    summary="the standard ideal-cell formula",
    formula=[_FF_0, DEFINE_V],
    bounds=[*NO_RESISTANCES, v_above(10)],
    stated_range=f"v_oc > 10; {NO_RESISTANCES_TEXT}",
    stated_accuracy="one digit in the fourth decimal place",
    needs="logarithm",
)

METHODS["green1982_eq5_exp"] = _method(
    lambda s: eq5(s.v) / -expm1(-s.v),
    equation="Eq. 5, with exp",
    summary="the ideal cell, down to low voltages",
    formula=["FF = FF_0/(1 − e^(−v_oc))", _FF_0, DEFINE_V],
    bounds=[*NO_RESISTANCES, v_above(3)],
    stated_range=f"v_oc > 3; {NO_RESISTANCES_TEXT}",
    stated_accuracy="better than one digit in the third decimal place",
    needs="logarithm",
)


def eq6(ff_0: Values, r: Values) -> Values:
    """Eq. 6: series resistance, to first order."""
    return ff_0 * (1 - r)


METHODS["green1982_eq6"] = _method(
    lambda s: eq6(eq5(s.v), s.r),
    equation="Eq. 6",
    summary="series resistance, simply",
    formula=["FF = FF_0·(1 − r_s)", _FF_0, DEFINE_V, DEFINE_R_S],
    bounds=[NO_SHUNT, v_above(10), r_s_below(0.4)],
    stated_range=f"v_oc > 10; r_s < 0.4; {NO_SHUNT_TEXT}",
    stated_accuracy="better than 2%",
    needs="logarithm",
)


def eq7(ff_0: Values, r: Values) -> Values:
    """Eq. 7: series resistance, to second order."""
    return ff_0 * (1 - 1.1 * r) + r**2 / 5.4


METHODS["green1982_eq7"] = _method(
    lambda s: eq7(eq5(s.v), s.r),
    equation="Eq. 7",
    summary="series resistance",
    formula=["FF = FF_0·(1 − 1.1·r_s) + r_s²/5.4", _FF_0, DEFINE_V, DEFINE_R_S],
    bounds=[NO_SHUNT, v_above(10), r_s_below(0.4)],
    stated_range=f"v_oc > 10; r_s < 0.4; {NO_SHUNT_TEXT}",
    stated_accuracy="four digits in the third decimal place",
    needs="logarithm",
)


def eq8(ff_0: Values, v: Values, g: Values) -> Values:
    """Eq. 8: a shunt. Given Eq. 7's value for `ff_0`, it is the last row of Table 1."""
    return ff_0 * (1 - (v + 0.7) / v * ff_0 * g)


METHODS["green1982_eq8"] = _method(
    lambda s: eq8(eq5(s.v), s.v, s.g),
    equation="Eq. 8",
    summary="shunt resistance",
    formula=["FF = FF_0·(1 − (v_oc + 0.7)/v_oc·FF_0/r_sh)", _FF_0, DEFINE_V, DEFINE_R_SH],
    bounds=[NO_SERIES, v_above(10), r_sh_above(2.5)],
    stated_range=f"v_oc > 10; r_sh > 2.5; {NO_SERIES_TEXT}",
    stated_accuracy="about one digit in the third decimal place",
    needs="logarithm",
)

METHODS["green1982_table1"] = _method(
    lambda s: eq8(eq7(eq5(s.v), s.r), s.v, s.g),
    equation="Table 1",
    summary="both resistances",
    formula=[
        "FF = FF_s·(1 − (v_oc + 0.7)/v_oc·FF_s/r_sh)",
        "FF_s = FF_0·(1 − 1.1·r_s) + r_s²/5.4",
        _FF_0,
        DEFINE_V,
        DEFINE_R_S,
        DEFINE_R_SH,
    ],
    bounds=[v_above(10), Bound("r_s + 1/r_sh < 0.4", lambda s: s.r + s.g, below=0.4)],
    stated_range="v_oc > 10; r_s + 1/r_sh < 0.4",
    stated_accuracy="a few per cent at worst",
    needs="logarithm",
)
