"""Green's claims (2016). An error is in FF itself, unless it is called relative."""

import itertools
from functools import cache, partial

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.normalized import normalize
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.methods import green2016
from ffwidgets.methods.claims.claim import ROUNDING, Claim, Finding
from ffwidgets.methods.claims.sampling import (
    ErrorSample,
    between,
    digits_off,
    listed,
    sample_errors,
    shunts,
    typical_cell,
    worst_error,
)
from ffwidgets.methods.papers import GREEN_PEROVSKITE_POINTS, GREEN_TABLE_II
from ffwidgets.methods.registry import METHODS

_claim = partial(Claim, paper="green2016")
_V_OC = between(10, 50, 21)


@cache
def _eq20_errors() -> ErrorSample:
    return sample_errors("green2016_eq20", _V_OC, between(0, 0.05, 51), shunts(1 / 0.07, 141))


@cache
def _eq25_errors() -> ErrorSample:
    return sample_errors("green2016_eq25", _V_OC, np.linspace(0, 0.5, 501))


def _never_above() -> Finding:
    samples = [
        _eq20_errors(),
        _eq25_errors(),
        sample_errors("green2016_eq32", _V_OC, between(0, 0.4, 41), shunts(2, 41)),
    ]
    highest = max(samples, key=lambda points: points.absolute.max())
    excess = max(0.0, highest.absolute.max())
    return Finding(
        found=f"the largest excess over the exact FF is {format_number(excess, 1)}",
        values={"largest_excess": excess},
        miss=excess,
        allowance=ROUNDING,
        cell=highest.cell(np.argmax(highest.absolute)) if excess > ROUNDING else PRESETS["green2016_cigs"],
        method=highest.method if excess > ROUNDING else "green2016_eq20",
    )


def _series_costs_more() -> Finding:
    v, size = _V_OC[:, None], np.geomspace(1e-4, 0.4, 41)
    with_series = solve(Cell.from_normalized(v_oc=v, r_s=size)).ff
    with_shunt = solve(Cell.from_normalized(v_oc=v, r_sh=1 / size)).ff
    ideal = Cell.from_normalized(v_oc=20)
    point = solve(ideal)
    slope = (point.i_mp / point.i_sc) / (point.v_mp / point.v_oc)
    return Finding(
        found=f"r_s costs more in {np.mean(with_series < with_shunt):.0%} of the pairs; at v_oc = 20, "
        f"the small losses of power are {slope:.3f}·r_s and {1 / slope:.3f}/r_sh",
        values={"series_slope": slope, "shunt_slope": 1 / slope},
        miss=max(0.0, (with_series - with_shunt).max()),
        allowance=ROUNDING,
        cell=typical_cell(20, r_s=0.02, r_sh=50),
        method="green2016_eq20",
    )


def _series_for_w() -> Finding:
    v = between(10, 50, 81)
    exact = solve(Cell.from_normalized(v_oc=v)).ff
    absolute = abs(green2016.eq13(v, green2016.eq7(v + 1)) - exact)
    worst = np.argmax(absolute / exact)
    relative = absolute[worst] / exact[worst]
    return Finding(
        found=f"worst error {relative * 1e6:.1f} parts per million "
        f"({format_number(absolute[worst], 2)} in FF), at v_oc = {format_number(v[worst], 3)}",
        values={"relative_error": relative, "absolute_error": absolute[worst]},
        miss=relative,
        allowance=1e-6,
        cell=typical_cell(v[worst]),
        method="green2016_eq13",
    )


def _series_example(printed: float | None) -> Finding:
    """Eq. 25 on the worked example, against a printed value or else against the exact FF."""
    cell, v, r = PRESETS["green2016_example_series"], 15, 0.2
    ff, exact = METHODS["green2016_eq25"](cell), solve(cell).ff
    i = 0.9
    for _ in range(2):
        i = green2016.eq24(v, r, i) / green2016.f_s(v, r)
    simplified = i * (1 - i * r + np.log1p(-i) / v)
    against = f"the exact FF is {exact:.6f}" if printed is None else f"with f_s = 1 it gives {simplified:.6f}"
    return Finding(
        found=f"Eq. 25 gives {ff:.6f}; {against}",
        values={"ff": ff, "exact_ff": exact, "ff_with_f_s_1": simplified},
        miss=abs(ff - exact) / 1e-6 if printed is None else digits_off(ff, printed, decimals=6),
        allowance=1,
        cell=cell,
        method="green2016_eq25",
    )


def _both_example() -> Finding:
    cell = PRESETS["green2016_example_both"]
    ff, exact = METHODS["green2016_eq32"](cell), solve(cell).ff
    return Finding(
        found=f"Eq. 32 gives {ff:.6f}; the exact FF is {exact:.6f}",
        values={"ff": ff, "exact_ff": exact},
        miss=max(digits_off(ff, 0.556460, decimals=6), digits_off(exact, 0.556465, decimals=6)),
        allowance=1,
        cell=cell,
        method="green2016_eq32",
    )


def _table2(*equations: str) -> Finding:
    """The rows of Table II for these equations."""
    keys = [f"green2016_{equation}" for equation in equations]
    cells = [PRESETS[GREEN_TABLE_II[key][0]] for key in keys]
    found = [METHODS[key](cell) for key, cell in zip(keys, cells, strict=True)]
    misses = [digits_off(ff, GREEN_TABLE_II[key][1], 4) for key, ff in zip(keys, found, strict=True)]
    worst = int(np.argmax(misses))
    return Finding(
        found=listed(found, 4),
        values=dict(zip(equations, found, strict=True)),
        miss=misses[worst],
        allowance=1,
        cell=cells[worst],
        method=keys[worst],
    )


def _fit(v_oc: Values, i_sc: Values, v_mp: Values, i_mp: Values) -> tuple[Cell, Values]:
    """The three-point fit, and its r_s, R_s, n and I_0."""
    gap = PRESETS["green2016_perovskite"].band_gap_ev
    cell = Cell.from_max_power_point(v_oc=v_oc, i_sc=i_sc, v_mp=v_mp, i_mp=i_mp, band_gap_ev=gap)
    return cell, np.array(
        [normalize(cell).r_s, cell.resistance_series, cell.ideality, cell.saturation_current]
    )


def _three_point_fit() -> Finding:
    inputs, last_digits = np.array(GREEN_PEROVSKITE_POINTS), np.array([1e-3, 1e-5, 1e-4, 1e-5])
    cell, found = _fit(*inputs)
    corners = inputs + last_digits * np.array(list(itertools.product([-0.5, 0.5], repeat=4)))
    spreads = abs(_fit(*corners.T)[1] - found[:, None]).max(axis=1)
    misses = abs(found - [0.03734, 2.078, 2.473, 880.4e-12])
    worst = np.argmax(misses / spreads)
    r, series, ideality, saturation = found
    return Finding(
        found=f"r_s = {r:.5f}, R_s = {series:.3f} Ω, n = {ideality:.3f}, "
        f"I_0 = {format_quantity(saturation, 'A')}",
        values={
            "r_s": r,
            "resistance_series": series,
            "ideality": ideality,
            "saturation_current": saturation,
        },
        miss=misses[worst],
        allowance=spreads[worst],
        cell=cell,
        method="green2016_eq21",
    )


CLAIMS = (
    _claim(
        code="green2016_series_costs_more",
        source="After Eq. 19",
        claim="A series resistance r_s costs more than an equal 1/r_sh.",
        stated="always the lower FF of the two",
        scanned="v_oc from 10 to 50; r_s = 1/r_sh from 10⁻⁴ to 0.4",
        explanation="R_s wastes power as the current squared, and the shunt as the voltage squared. "
        "At maximum power the current is nearer to I_sc than the voltage is to V_oc.",
        _compute=_series_costs_more,
    ),
    _claim(
        code="green2016_eq20",
        source="Eq. 20",
        claim="The perturbation formula is accurate while the resistances cost under 5% of the FF.",
        stated="about four digits (10⁻⁴)",
        scanned="v_oc from 10 to 50; every mix of r_s and r_sh that loses under 5%",
        explanation="The formula leaves the maximum power point where it was, so its error grows as the "
        "square of the loss. Where the two resistances share the loss, its cross term also falls a little "
        "short. Four digits are there for smaller losses, and about three remain at the limit.",
        _compute=lambda: worst_error(_eq20_errors(), 1e-4),
    ),
    _claim(
        code="green2016_eq25",
        source="Eq. 25",
        claim="Two steps from a guess of 0.9 are accurate while R_s costs under 40% of the FF.",
        stated="about four decimal places (10⁻⁴)",
        scanned="v_oc from 10 to 50; every r_s that loses under 40%",
        explanation="It does at least as well as stated over most of the range. In the corner of low v_oc "
        "and high r_s, I_mp/I_sc is far below 0.9 and each step gains little, so two are too few.",
        _compute=lambda: worst_error(_eq25_errors(), 1e-4),
    ),
    _claim(
        code="green2016_example_series",
        source="After Eq. 25",
        claim="On a severe example of series resistance, Eq. 25 matches the exact FF.",
        stated="exact to six decimal places (10⁻⁶)",
        scanned="v_oc = 15, r_s = 0.2",
        explanation="The first guess is already close for this cell, and the power peak is flat.",
        _compute=lambda: _series_example(None),
    ),
    _claim(
        code="green2016_example_series_value",
        source="After Eq. 25",
        claim="The FF printed for the example with v_oc = 15 and r_s = 0.2 is right to its last digit.",
        stated="0.600759",
        scanned="v_oc = 15, r_s = 0.2",
        explanation="The printed value is what comes out with f_s taken as 1, a common simplification. "
        "Only the sixth decimal place feels it, and the method itself is not at fault.",
        _compute=lambda: _series_example(0.600759),
    ),
    _claim(
        code="green2016_example_both",
        source="After Eq. 32",
        claim="On a hard example with both resistances, Eq. 32 comes very close to the exact FF.",
        stated="0.556460 against an exact 0.556465",
        scanned="v_oc = 17.3, r_s = 0.2, r_sh = 5",
        explanation="Eqs. 30 to 32 need only land near the flat peak, since Eq. 26 then gives the true power "
        "there. We keep v_oc in the divisor of W(z′), as Eq. 31 does, "
        "which differs from a later line of the text we worked from.",
        _compute=_both_example,
    ),
    _claim(
        code="green2016_never_above",
        source="After Eqs. 20 and 32",
        claim="The approximations never overestimate FF.",
        stated="never above the exact FF",
        scanned="v_oc from 10 to 50; Eq. 20 to a loss of 5%, Eq. 25 to 40%, "
        "Eq. 32 for r_s < 0.4 and r_sh > 2",
        explanation="Each is built on the power at some point of the true curve, "
        "and no point gives more than the maximum.",
        _compute=_never_above,
    ),
    _claim(
        code="green2016_series_for_w",
        source="Eq. 7, and after Eq. 32",
        claim="Six terms of a series can stand in for Lambert's W.",
        stated="FF to better than one part per million",
        scanned="Eq. 13, for v_oc from 10 to 50",
        explanation="The series runs in powers of 1/(v_oc + 1), so it is weakest at the bottom of the range. "
        "We read the claim as a relative error. Read as an error in FF itself, it just holds.",
        _compute=_series_for_w,
    ),
    _claim(
        code="green2016_table2",
        source="Table II",
        claim="The perovskite cell's FF follows from either fit, exactly or by approximation.",
        stated="0.7490, 0.7490 (least squares: Eqs. 26, 32); "
        "0.7514, 0.7512, 0.7514 (three points: Eqs. 21, 16, 25)",
        scanned="the two perovskite fits of Table I",
        explanation="The least-squares fit weighs the whole curve, so it just misses the measured FF. "
        "The three-point fit matches it, because it is made to pass through the maximum power point.",
        _compute=lambda: _table2("eq26", "eq32", "eq21", "eq16", "eq25"),
    ),
    _claim(
        code="green2016_table2_eq20",
        source="Table II",
        claim="Eq. 20 gives the printed FF for the perovskite cell's least-squares fit.",
        stated="0.7471",
        scanned="the least-squares perovskite fit of Table I",
        explanation="Our value differs from the text we worked from in one digit, and is nearer to the exact "
        "FF, so Eq. 20 does better than the table says. We have not found the cause.",
        _compute=lambda: _table2("eq20"),
    ),
    _claim(
        code="green2016_three_point_fit",
        source="Eqs. 33–35",
        claim="V_oc, I_sc and the maximum power point give the perovskite cell's one-diode parameters.",
        stated="r_s = 0.03734, R_s = 2.078 Ω, n = 2.473, I_0 = 880.4 pA "
        "(we allow what the rounding of the four inputs could cause)",
        scanned="V_oc = 1.074 V, I_sc = 19.30 mA, V_mp = 0.8687 V, I_mp = 17.93 mA, for 1 cm² at 25 °C",
        explanation="Green rounds as he goes, and we do not. I_0 feels it most, as it depends exponentially "
        "on v_oc. The text we worked from gives I_0 a thousand times smaller here, which does not fit V_oc.",
        _compute=_three_point_fit,
    ),
)
