"""Green (2016): fill factors through Lambert's W, with both resistances.

`v` is his v_oc, `r` his r_s, `g` is 1/r_sh, `i` is I/I_sc, and `w` is W(z_0) = W(e^(v+1)).
"""

from functools import partial

import numpy as np
from numpy import exp, expm1, log, log1p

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
from ffwidgets.methods.peak import peak_current
from ffwidgets.methods.symbols import (
    DEFINE_R_S,
    DEFINE_R_SH,
    DEFINE_V,
    DEFINE_W,
    Point,
    Symbols,
    w_of_exp,
)

METHODS: dict[str, Method] = {}
_method = partial(PublishedMethod, paper="green2016")

_IDEAL = ["FF_0 = (w − 1)²·f_0/(v_oc·w)", "w = W(e^(v_oc + 1))", "f_0 = 1/(1 − e^(−v_oc))"]
_F_S = "f_s = 1/(1 − e^(−v_oc·(1 − r_s)))"
_A, _B = "A = r_s·v_oc·f_0/w", "B = w/(v_oc·f_0·r_sh)"
_V0 = "v_oc = ln(1 + I_L/I_0) here, its value with no shunt"
_P = "i·(1 − i·r_s + ln(1 − i/f_s)/v_oc)"
_Q = "i·((f − i)·(r_s + r_sh) − W(z)/v_oc)"
_Z = [
    "z = f_s·v_oc·(r_s + r_sh − 1)·e^(v_oc·(f·(r_s + r_sh) − i·r_sh − 1))",
    "f = f_s·(1 − e^(−v_oc·(1 − r_s))/(r_s + r_sh))",
    _F_S,
]
_SMALL_LOSS = "loss < 5% (we take loss as 1 − FF/FF_0)"
_SMALL_LOSS_ACCURACY = "about four digits, and never too high"


def eq7(log_x: Values, terms: int = 6) -> Values:
    """Eq. 7: the first 1 to 6 terms of the series for W(x), from ln x. It is meant for x ≥ e."""
    if terms not in range(1, 7):
        raise ValueError(f"terms is {terms!r}, but must be a whole number from 1 to 6.")
    l1 = np.asarray(log_x, dtype=float)[()]
    l2 = log(l1)
    series = [
        l1,
        -l2,
        l2 / l1,
        l2 * (-2 + l2) / (2 * l1**2),
        l2 * (6 - 9 * l2 + 2 * l2**2) / (6 * l1**3),
        l2 * (-12 + 36 * l2 - 22 * l2**2 + 3 * l2**3) / (12 * l1**4),
    ]
    return sum(series[: int(terms)])


def f_0(v: Values) -> Values:
    """The factor f with no resistances."""
    return -1 / expm1(-v)


def f_s(v: Values, r: Values) -> Values:
    """Eq. 17. The floor keeps it finite where the curve is so straight that `r` rounds to 1."""
    return f_0(v * np.maximum(1 - r, 1e-17))


def eq11(v: Values, w: Values) -> Values:
    """Eq. 11: V_mp/V_oc with no resistances. Near v = 0, `w - 1` loses its digits and a series takes over."""
    return np.where(v > 1e-4, (w - 1) / v, 1 / 2 + v / 16 - v**2 / 192)[()]


def eq12(v: Values, w: Values) -> Values:
    """Eq. 12: I_mp/I_sc with no resistances, (w − 1)·f_0/w."""
    return v * eq11(v, w) * f_0(v) / w


def eq13(v: Values, w: Values) -> Values:
    """Eq. 13: FF_0, exactly."""
    return eq11(v, w) * eq12(v, w)


def _loss_below(percent: float) -> Bound:
    return Bound(
        f"loss < {percent}%", lambda s: 1 - s.exact_ff / eq13(s.v, s.w), below=percent / 100, percent=True
    )


METHODS["green2016_eq13"] = _method(
    lambda s: s.point(eq11(s.v, s.w), eq12(s.v, s.w)),
    equation="Eq. 13",
    summary="exact for the ideal cell",
    formula=[*_IDEAL, DEFINE_V, DEFINE_W],
    bounds=NO_RESISTANCES,
    stated_range=NO_RESISTANCES_TEXT,
    stated_accuracy="exact",
    needs="lambert_w",
)


def eq16(v: Values, w: Values, r: Values) -> Values:
    """Eq. 16: a small series resistance."""
    return eq13(v, w) * (1 - r * v * f_0(v) / w) * f_s(v, r) / f_0(v)


METHODS["green2016_eq16"] = _method(
    lambda s: eq16(s.v, s.w, s.r),
    equation="Eq. 16",
    summary="a small series loss",
    formula=["FF = FF_0·(1 − A)·f_s/f_0", _A, *_IDEAL, _F_S, DEFINE_V, DEFINE_R_S, DEFINE_W],
    bounds=[NO_SHUNT, v_above(10), _loss_below(5)],
    stated_range=f"v_oc > 10; {_SMALL_LOSS}; {NO_SHUNT_TEXT}",
    stated_accuracy=_SMALL_LOSS_ACCURACY,
    needs="lambert_w",
)


def eq19(v: Values, w: Values, g: Values) -> Values:
    """Eq. 19: a slight shunt. `v` and `w` are those of the cell without it."""
    return eq13(v, w) * (1 - g * w / (v * f_0(v))) / (1 - g / v)


METHODS["green2016_eq19"] = _method(
    lambda s: eq19(s.v0, w_of_exp(s.v0 + 1), s.g),
    equation="Eq. 19",
    summary="a small shunt loss",
    formula=["FF = FF_0·(1 − B)/(1 − 1/(v_oc·r_sh))", _B, *_IDEAL, _V0, DEFINE_R_SH, DEFINE_W],
    bounds=[NO_SERIES, v_above(10), _loss_below(5)],
    stated_range=f"v_oc > 10; {_SMALL_LOSS}; {NO_SERIES_TEXT}",
    stated_accuracy=_SMALL_LOSS_ACCURACY,
    needs="lambert_w",
)


def eq20(v: Values, w: Values, r: Values, g: Values) -> Values:
    """Eq. 20: both, if small. `v` and `w` are those of the cell without its shunt."""
    series, shunt = r * v * f_0(v) / w, g * w / (v * f_0(v))
    kept = 1 - series - shunt + r * g * (2 - np.minimum(series, shunt))
    return eq13(v, w) * f_s(v, r) / f_0(v) * kept / (1 - g / v)


METHODS["green2016_eq20"] = _method(
    lambda s: eq20(s.v0, w_of_exp(s.v0 + 1), s.r, s.g),
    equation="Eq. 20",
    summary="small losses to both resistances",
    formula=[
        "FF = FF_0·(f_s/f_0)·(1 − A − B + (r_s/r_sh)·(2 − min(A, B)))/(1 − 1/(v_oc·r_sh))",
        *(_A, _B, *_IDEAL, _F_S, _V0, DEFINE_R_S, DEFINE_R_SH, DEFINE_W),
    ],
    bounds=[v_above(10), _loss_below(5)],
    stated_range=f"v_oc > 10; {_SMALL_LOSS}",
    stated_accuracy=_SMALL_LOSS_ACCURACY,
    needs="lambert_w",
)


def eq21(s: Symbols, i: Values) -> Point:
    """What Eq. 21 maximises: the point at current `i` on the curve with no shunt."""
    return s.point(1 - i * s.r + log1p(-i / f_s(s.v, s.r)) / s.v, i)


METHODS["green2016_eq21"] = _method(
    lambda s: eq21(s, peak_current(s.v, s.r, f_s(s.v, s.r))),
    equation="Eq. 21",
    summary="exact with series resistance",
    formula=[f"FF = the maximum over i of {_P}", "i = I/I_sc", _F_S, DEFINE_V, DEFINE_R_S],
    bounds=[NO_SHUNT],
    stated_range=NO_SHUNT_TEXT,
    stated_accuracy="exact",
    needs="iteration",
)


def eq24(v: Values, r: Values, i: Values) -> Values:
    """Eqs. 23 and 24: a better I_mp/I_sc from a guess `i`. Eq. 25 applies it twice, from 0.9."""
    return f_s(v, r) * (1 - 1 / w_of_exp(1 + v * (1 - 2 * i * r)))


METHODS["green2016_eq25"] = _method(
    lambda s: eq21(s, eq24(s.v, s.r, eq24(s.v, s.r, 0.9))),
    equation="Eq. 25",
    summary="a large series loss, in two steps",
    formula=[
        f"FF = {_P}",
        "i = step(step(0.9))",
        "step(x) = f_s·(1 − 1/W(e^(1 + v_oc·(1 − 2·x·r_s))))",
        *(_F_S, DEFINE_V, DEFINE_R_S, DEFINE_W),
    ],
    bounds=[NO_SHUNT, v_above(10), _loss_below(40)],
    stated_range=f"v_oc > 10; loss < 40% (we take loss as 1 − FF/FF_0); {NO_SHUNT_TEXT}",
    stated_accuracy="about four decimal places, and never too high",
    needs="lambert_w",
)


def _diode_share(s: Symbols) -> Values:
    """d = f_s·(r_s + r_sh − 1)/r_sh, as its equal I_0·e^v/I_sc, which is safe near r_s + r_sh = 1."""
    return exp(s.v + log(s.i_0) - log(s.i_sc))


def eq26(s: Symbols, i: Values) -> Point:
    """What Eq. 26 maximises: the point at current `i` on the curve with both resistances.

    As written, it subtracts two numbers the size of r_sh. The same voltage is 1 − i·r − t/v, where
    t = ln(k/W(z)) and k = f_s·v·(r_s + r_sh − 1) is the value of W(z) at open circuit.
    """
    d = _diode_share(s)
    v_r_sh = s.v / np.maximum(s.g, 1e-100)  # a shunt this weak changes no digit
    log_k = log(v_r_sh) + log(d)
    log_z = log_k + v_r_sh * (d - i)
    w = w_of_exp(log_z)
    t = np.where(d > 0, log_k - np.where(w > 1, log(w), log_z - w), v_r_sh * i)
    # A tiny t is lost between those logarithms. A Newton step on the curve itself brings it back.
    t = t * (abs(t) > 1e-12)
    t = t + (i + d * expm1(-t) - t / v_r_sh) / (d * exp(-t) + 1 / v_r_sh)
    return s.point(1 - i * s.r - t / s.v, i)


METHODS["green2016_eq26"] = _method(
    lambda s: eq26(s, peak_current(s.v, s.r, _diode_share(s), s.g)),
    equation="Eq. 26",
    summary="exact with both resistances",
    formula=[
        f"FF = the maximum over i of {_Q}",
        "i = I/I_sc",
        *_Z,
        DEFINE_V,
        DEFINE_R_S,
        DEFINE_R_SH,
        DEFINE_W,
    ],
    bounds=[],
    stated_range="any lit cell",
    stated_accuracy="exact",
    needs="iteration",
)


def eqs30_32(s: Symbols) -> Values:
    """I_mp/I_sc from Eq. 30, with W(z) from Eqs. 31 and 32 and a first guess of 0.9."""
    v, r, g = s.v, s.r, s.g
    f = (s.i_l + s.i_0) / (s.i_sc * (1 + r * g))  # Eq. 4
    h = g / (1 + r * g)  # 1/(r_s + r_sh)
    c = 2 * h / (v * f)
    u = w_of_exp(log1p(c) + 1 + c + v * (1 - 1.8 * r) * (1 + c / 2)) / (1 + c)
    return (1 + r * g) * (f - (u - 2) * h / v) / (u / (u - 1) + 2 * r * g)


METHODS["green2016_eq32"] = _method(
    lambda s: eq26(s, eqs30_32(s)),
    equation="Eq. 32",
    summary="large losses to both, without iterating",
    formula=[
        f"FF = {_Q}",
        "i = (1 + r_s/r_sh)·(f − (u − 2)/(v_oc·(r_s + r_sh)))/(u/(u − 1) + 2·r_s/r_sh)",
        "u = W((1 + c)·e^(1 + c + v_oc·(1 − 1.8·r_s)·(1 + c/2)))/(1 + c)",
        "c = 2/((r_s + r_sh)·v_oc·f)",
        *(*_Z, DEFINE_V, DEFINE_R_S, DEFINE_R_SH, DEFINE_W),
    ],
    bounds=[v_above(10), r_s_below(0.4), r_sh_above(2)],
    stated_range="v_oc > 10; no bound is stated on the resistances (our thresholds: r_s < 0.4, r_sh > 2)",
    stated_accuracy="none stated, but never too high; his example is right to five decimal places",
    needs="lambert_w",
)
