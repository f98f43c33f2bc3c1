"""Pulfrey (1978): the exact fill factor of a cell with series resistance and no shunt."""

import numpy as np

from ffwidgets.core.curve import current
from ffwidgets.methods.bounds import NO_SHUNT, NO_SHUNT_TEXT
from ffwidgets.methods.method import Method, PublishedMethod
from ffwidgets.methods.peak import peak_current
from ffwidgets.methods.symbols import DEFINE_A, Point, Symbols

METHODS: dict[str, Method] = {}


def eq2(s: Symbols) -> Point:
    """Eq. 2, with I_m from Eq. 3. His model has no shunt, so V_oc and I_sc are taken without it too."""
    v_oc = s.a * s.v0
    i_sc = current(s.cell.replace(resistance_shunt=np.inf), 0.0) if s.g.any() else s.i_sc
    i_m = i_sc * peak_current(s.v0, s.r_series * i_sc / v_oc, (s.i_l + s.i_0) / i_sc)
    v_m = i_m * (s.a / (s.i_l + s.i_0 - i_m) + s.r_series)
    return Point(v_m / v_oc * i_m / i_sc, v_m, i_m)


METHODS["pulfrey1978_eq2"] = PublishedMethod(
    eq2,
    paper="pulfrey1978",
    equation="Eq. 2",
    summary="exact with series resistance",
    formula=[
        "FF = I_m²/(V_oc·I_sc)·(a/(I_L + I_0 − I_m) + R_s)",
        "I_m solves a·(ln((I_L + I_0 − I_m)/I_0) − I_m/(I_L + I_0 − I_m)) = 2·I_m·R_s",
        DEFINE_A,
        "V_oc and I_sc are those of the cell with its shunt removed",
    ],
    bounds=[NO_SHUNT],
    stated_range=NO_SHUNT_TEXT,
    stated_accuracy="exact",
    needs="iteration",
)
