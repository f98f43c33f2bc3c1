"""Pulfrey's claims (1978), on the cells of his three figures. His γ is our n."""

from functools import partial

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number
from ffwidgets.methods.claims.claim import ROUNDING, Claim, Finding
from ffwidgets.methods.claims.sampling import listed

_claim = partial(Claim, paper="pulfrey1978")
_FIG_1 = PRESETS["pulfrey1978_fig1"]
_IDEALITIES = np.linspace(1, 3, 81)


def _worst_rise(ff: Values) -> float:
    """The largest step up along the last axis: 0 if the FF never rises."""
    return max(0.0, float(np.diff(ff).max()))


def _named(prefix: str, settings: list[float], values: Values) -> dict[str, float]:
    return {f"{prefix}_{setting:g}": value for setting, value in zip(settings, values, strict=True)}


def _ideality_alone() -> Finding:
    cell = _FIG_1.replace(resistance_series=0)
    ff = solve(cell.replace(ideality=_IDEALITIES)).ff
    return Finding(
        found=f"FF is {ff.min():.5f} at its lowest and {ff.max():.5f} at its highest",
        values={"lowest_ff": ff.min(), "highest_ff": ff.max()},
        miss=np.ptp(ff),
        allowance=ROUNDING,
        cell=cell,
        hold="saturation_current",
    )


def _ideality_with_series() -> Finding:
    ff = solve(_FIG_1.replace(ideality=_IDEALITIES, resistance_series=np.linspace(0.1, 5, 50)[:, None])).ff
    ceiling = solve(_FIG_1.replace(resistance_series=0)).ff
    idealities = [1, 1.5, 2, 3]
    shown = solve(_FIG_1.replace(ideality=idealities)).ff
    return Finding(
        found=f"at 1 Ω, FF is {listed(shown, 5)} for n = 1, 1.5, 2, 3; with no R_s it is {ceiling:.5f}",
        values=_named("ff_at_n", idealities, shown),
        miss=max(_worst_rise(-ff), ff.max() - ceiling),
        allowance=ROUNDING,
        cell=_FIG_1,
        hold="saturation_current",
    )


def _saturation_current() -> Finding:
    cell = PRESETS["pulfrey1978_fig2"].replace(resistance_series=0)
    family = cell.replace(
        saturation_current=np.geomspace(1e-12, 1e-6, 61), resistance_series=np.linspace(0, 5, 51)[:, None]
    )
    currents = [1e-12, 1e-10, 1e-8, 1e-6]
    shown = solve(cell.replace(saturation_current=currents)).ff
    return Finding(
        found=f"with no R_s, FF is {listed(shown, 5)} for I_0 = 10⁻¹², 10⁻¹⁰, 10⁻⁸, 10⁻⁶ A",
        values=_named("ff_at_i_0", currents, shown),
        miss=_worst_rise(solve(family).ff),
        allowance=ROUNDING,
        cell=cell,
        hold="saturation_current",
    )


def _fixed_v_oc() -> Finding:
    cell = Cell.from_endpoints(v_oc=0.6, i_sc=0.0418, ideality=1.5, temperature_k=300)
    family = cell.replace(ideality=_IDEALITIES, hold="v_oc")
    ff = solve(family).ff
    without_n = solve(family.replace(ideality=1)).ff  # the same rise in I_0, with n left alone
    idealities = [1, 1.5, 2]
    shown = cell.replace(ideality=idealities, hold="v_oc")
    shown_ff = solve(shown).ff
    currents = ", ".join(format_number(value, 2) for value in shown.saturation_current)
    return Finding(
        found=f"FF is {listed(shown_ff, 5)} for n = 1, 1.5, 2, while I_0 is {currents} A",
        values=_named("ff_at_n", idealities, shown_ff)
        | _named("i_0_at_n", idealities, shown.saturation_current),
        miss=max(_worst_rise(ff), abs(ff - without_n).max()),
        allowance=ROUNDING,
        cell=cell,
        hold="v_oc",
    )


def _concentrator() -> Finding:
    cell = PRESETS["pulfrey1978_fig3"]
    resistances = np.linspace(0, 0.2, 401)
    ff = solve(cell.replace(resistance_series=resistances)).ff
    limit = float(np.interp(0.1, 1 - ff / ff[0], resistances))
    settings = [0, 0.01, 0.03, 0.1]
    shown = solve(cell.replace(resistance_series=settings)).ff
    return Finding(
        found=f"a tenth of the FF is gone at {limit:.3f} Ω; FF is {listed(shown, 5)} at 0, 0.01, 0.03, 0.1 Ω",
        values={"resistance_series": limit} | _named("ff_at_r_s", settings, shown),
        miss=limit,
        allowance=0.05,
        cell=cell,
    )


CLAIMS = (
    _claim(
        code="pulfrey1978_ideality_alone",
        source="Fig. 1",
        claim="At a fixed I_0 and with no series resistance, the ideality does not affect FF.",
        stated="no change with n",
        scanned="n from 1 to 3; I_L = 41.8 mA, I_0 = 1.6×10⁻¹⁰ A, 300 K",
        explanation="Raising n stretches every voltage by the same factor and leaves the currents alone. "
        "V_mp and V_oc grow together, so the shape of the curve stays. Real cells cannot follow far: "
        "V_oc soon passes the band gap.",
        _compute=_ideality_alone,
    ),
    _claim(
        code="pulfrey1978_ideality_with_series",
        source="Fig. 1",
        claim="At a fixed I_0 and with series resistance, a higher ideality raises FF.",
        stated="FF rises with n, but never past its value with no R_s",
        scanned="n from 1 to 3; R_s from 0.1 to 5 Ω; I_L = 41.8 mA, I_0 = 1.6×10⁻¹⁰ A, 300 K",
        explanation="V_oc grows with n while the drop across R_s stays, so that drop matters less. "
        "This is no way to a better cell: as Pulfrey says, a higher n usually comes with a higher I_0.",
        _compute=_ideality_with_series,
    ),
    _claim(
        code="pulfrey1978_saturation_current",
        source="Fig. 2",
        claim="A higher saturation current lowers FF.",
        stated="FF falls as I_0 rises",
        scanned="I_0 from 10⁻¹² to 10⁻⁶ A; R_s from 0 to 5 Ω; n = 1.5, I_L = 41.8 mA, 300 K",
        explanation="The knee is always a few n·kT/q wide. A higher I_0 lowers V_oc, "
        "so the knee takes up more of the curve.",
        _compute=_saturation_current,
    ),
    _claim(
        code="pulfrey1978_fixed_v_oc",
        source="Discussion",
        claim="At a fixed V_oc, FF falls as the ideality rises only because I_0 must rise with it.",
        stated="FF falls with n, and the rise in I_0 alone gives the same fall",
        scanned="n from 1 to 3; V_oc = 0.6 V, I_L = 41.8 mA, 300 K, no resistances",
        explanation="With no resistances, FF depends only on v_oc = ln(1 + I_L/I_0), which has no n in it. "
        "Holding V_oc while n rises forces I_0 up by orders of magnitude.",
        _compute=_fixed_v_oc,
    ),
    _claim(
        code="pulfrey1978_concentrator",
        source="Fig. 3",
        claim="To work well at 100 suns, a 1 cm² silicon cell needs a very low series resistance.",
        stated="a few hundredths of an ohm (we take working well as losing under a tenth of the FF)",
        scanned="R_s from 0 to 0.2 Ω; 100 suns, n = 1.5, I_0 = 3.3×10⁻¹² A, 300 K",
        explanation="The current grows in step with the light, but V_oc only with its logarithm. "
        "So the same R_s takes a far larger share of the voltage.",
        _compute=_concentrator,
    ),
)
