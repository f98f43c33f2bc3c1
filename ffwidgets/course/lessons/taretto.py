"""Lesson 4: Taretto, Soldera and Troviano on which resistance matters, and when their formula holds."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import VOLTS_PER_KELVIN
from ffwidgets.core.curve import current
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import solve
from ffwidgets.course.exercises import (
    ChoiceExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    SliderExercise,
    Target,
)
from ffwidgets.course.lessons.answers import ff_of, nearest_option
from ffwidgets.course.lessons.drawings import comparison, exact_curve, learners_curve, values_of
from ffwidgets.methods.regimes import classify, power_losses
from ffwidgets.methods.registry import METHODS
from ffwidgets.methods.symbols import w_of_exp
from ffwidgets.methods.taretto2012 import a3_max_series, a3_min_shunt, eq8
from ffwidgets.scenes import Axis, Scene

_FORMULA = METHODS["taretto2012_eq18"]
_CIGS = PRESETS["taretto2012_cigs_b"]
_ON_A_DESK = _CIGS.at(suns=0.01)
_THIN, _THICK = PRESETS["taretto2012_organic_40nm"], PRESETS["taretto2012_organic_220nm"]
_AVERAGE = PRESETS["taretto2012_fig5"].replace(resistance_series=1)
_KT_Q = VOLTS_PER_KELVIN * 298.15
#: V_oc/a of the paper's test cell of 0.5 V, with n = 1.5 and kT/q = 25 mV.
_LOW = 0.5 / (1.5 * 0.025)


def _with_shunt(ohms: float) -> Cell:
    return _ON_A_DESK.replace(resistance_shunt=ohms)


def _w_error(z: float) -> float:
    return float(abs(eq8(z) / w_of_exp(math.log(z)) - 1))


def _error_at_the_edge(v_oc: float) -> float:
    cell = Cell.from_normalized(v_oc=v_oc, r_s=1 / 3)
    return float(1 - _FORMULA(cell) / ff_of(cell))


def _error_with_true_current(v_oc: float) -> float:
    """The error at A3's edge if only the formula's voltage is used."""
    cell = Cell.from_normalized(v_oc=v_oc, r_s=1 / 3)
    volts, _ = _FORMULA.max_power_point(cell) or (math.nan, math.nan)
    return float(1 - volts * current(cell, volts) / solve(cell).p_mp)


def _scale(cell: Cell) -> float:
    """V_oc/I_L, in Ω."""
    return float(solve(cell).v_oc / cell.photocurrent)


def _points_gained(**changes: Any) -> str:
    return f"{100 * (ff_of(_AVERAGE.replace(**changes)) - ff_of(_AVERAGE)):.1f}"


def _draw_formula(function: Callable[..., float] | None) -> Scene:
    """FF against R_s: the exact curve, and the learner's."""
    cell = Cell.from_endpoints(v_oc=0.6, i_sc=0.035, ideality=1.5)
    ohms = np.linspace(0, 8, 81)
    exact = solve(cell.replace(resistance_series=ohms)).ff
    cases = [(0.6, 0.035, 1.5, float(series)) for series in ohms]
    return comparison(
        Axis("Series resistance (Ω)", 0, 8),
        Axis("Fill factor", 0, 1),
        [exact_curve(ohms, exact)],
        [learners_curve(ohms, values_of(function, cases), name_at=0.85)] if function else [],
        "The fill factor against series resistance, for a cell of 0.6 V and 35 mA with n = 1.5.",
    )


def _series_limit() -> float:
    return float(a3_max_series(solve(_THIN).v_oc, _THIN.photocurrent))


def _estimate(v_oc: float, i_l: float, n: float, series: float) -> float:
    return float(_FORMULA(Cell.from_endpoints(v_oc=v_oc, i_sc=i_l, ideality=n, resistance_series=series)))


def _miscopied_formula(
    *, two: float = 2, drop: float = 1, kt_q: float = _KT_Q, log: Callable[[float], float] = math.log
) -> Callable[..., float]:
    """The formula with one of its parts miscopied."""

    def estimate(v_oc: float, i_l: float, n: float, series: float) -> float:
        a = n * kt_q
        u = (v_oc - two * i_l * series) / a
        return (v_oc - a * log(u) - drop * i_l * series) * (1 - 1 / u) / v_oc

    return estimate


indoors = ChoiceExercise(
    "taretto.indoors",
    title="From the roof to the desk",
    question="In full sun, this cell loses about five times as much power to R_s as to R_sh. "
    "You carry it indoors, where the light is a hundred times weaker. Which resistance costs more now?",
    options={
        "series_limited": "Still the series resistance: neither resistor has changed.",
        "nearly_ideal": "Neither costs much, because the currents are so small.",
        "shunt_limited": "The shunt, by a long way.",
    },
    answer=lambda: str(classify(_ON_A_DESK)),
    instructions="Set the light to 0.01 suns. Press **zero** to remove R_s, and again to put it back. "
    "Do the same with **no shunt**. Which one lifts the ring? Then try both at 10 suns.",
    mistakes=[
        Mistake(
            "same_resistors",
            "The ohms are the same, but a hundredth of the current drops a hundredth of the voltage in R_s.",
            answer="series_limited",
        ),
        Mistake(
            "all_currents_shrink",
            "The photocurrent shrinks a hundredfold. But the leak, V/R_sh, follows the voltage.",
            answer="nearly_ideal",
        ),
    ],
    hints=[
        "R_s drops a voltage I·R_s, and R_sh leaks a current V/R_sh. In dim light I collapses. V only sags."
    ],
    solution=lambda: (
        f"V_oc sags only from {solve(_CIGS).v_oc:.2f} V to {solve(_ON_A_DESK).v_oc:.2f} V, so the leak is "
        "still most of what it was, and comes out of a hundredth of the current. "
        f"R_sh now costs **{power_losses(_ON_A_DESK)[1]:.0%}** of the power, "
        f"and R_s {power_losses(_ON_A_DESK)[0]:.2%}.\n\n"
        f"At 10 suns it is the other way round: R_s costs {power_losses(_CIGS.at(suns=10))[0]:.0%}, and R_sh "
        f"{power_losses(_CIGS.at(suns=10))[1]:.2%}. Each side of the hill belongs to one resistance."
    ),
)

mend_it = SliderExercise(
    "taretto.mend_it",
    title="Good enough for a desk",
    question="Here is the cell at 0.01 suns. Improvements cost money, so improve it only as much as you "
    "must: bring its fill factor to between 0.65 and 0.66, and make neither resistance worse.",
    start=_ON_A_DESK,
    controls=["resistance_series", "resistance_shunt"],
    goal=[
        Target("FF", ff_of, low=0.65, high=0.66),
        lambda cell: cell.resistance_series <= _CIGS.resistance_series,
    ],
    answer=_with_shunt(19_000),
    mistakes=[
        Mistake(
            "made_worse",
            "One resistance is worse than it was. A good cell has a low R_s and a high R_sh.",
            answer=_with_shunt(1000),
            when=lambda cell: (
                cell.resistance_series > _CIGS.resistance_series
                or cell.resistance_shunt < _CIGS.resistance_shunt
            ),
        ),
        Mistake(
            "wrong_resistance",
            "Even perfect contacts gain almost nothing in this light. Where is the current going?",
            answer=_ON_A_DESK.replace(resistance_series=0),
            when=lambda cell: cell.resistance_shunt == _CIGS.resistance_shunt,
        ),
        Mistake(
            "too_little",
            "R_sh is the one to improve, but the cell still leaks too much.",
            answer=_with_shunt(8400),
            when=lambda cell: ff_of(cell) < 0.65,
        ),
        Mistake(
            "too_much",
            "That is a better cell than was asked for. How much of a leak can you afford?",
            answer=_with_shunt(math.inf),
            when=lambda cell: ff_of(cell) > 0.66,
        ),
    ],
    hints=["Try each slider in turn. For fine control, type a value in the box beside it."],
    solution=lambda: (
        f"R_sh = **19 kΩ** gives FF = {ff_of(_with_shunt(19_000)):.3f}. In full sun the same change would "
        f"take FF only from {ff_of(_CIGS):.3f} to {ff_of(_with_shunt(19_000).at(suns=1)):.3f}. "
        "So a test in full sun can barely tell a good indoor cell from a bad one."
    ),
)

both_extremes = ChoiceExercise(
    "taretto.both_extremes",
    title="Far too dim, far too bright",
    question="Take the same cell down to 0.001 suns, and then up to 1000 suns, keeping it cool. "
    "What is its fill factor at these two extremes?",
    options={
        "zero": "Close to zero at both.",
        "quarter": "Close to 0.25 at both.",
        "rising": "Very low in the dim light, and at its best in the bright.",
    },
    answer=lambda: nearest_option(
        max(ff_of(_CIGS.at(suns=s)) for s in (1e-3, 1e3)), {"zero": 0, "quarter": 0.25, "rising": 0.8}
    ),
    instructions="Slide the light down to 0.001 suns, and then up to 1000. Watch the ring travel along its "
    "path, and the shape of the curve.",
    mistakes=[
        Mistake(
            "power_not_shape",
            "Most of the power is lost. But FF measures only the curve's shape, and not its size.",
            answer="zero",
        ),
        Mistake(
            "brighter_is_better",
            "With no R_s that would be so. But 36 A would drop 12 V across 0.33 Ω, and the cell has under 1 "
            "V.",
            answer="rising",
        ),
    ],
    hints=["When a resistor swamps the diode, the curve is straight. Sketch the largest rectangle under it."],
    solution=lambda: (
        f"FF is {ff_of(_CIGS.at(suns=1e-3)):.3f} and {ff_of(_CIGS.at(suns=1e3)):.3f}. At each extreme one "
        "resistor rules, and the curve is a straight line. The largest rectangle under that has half "
        "the width and half the height, so **FF tends to 0.25**.\n\n"
        f"The scale V_oc/I_L is {_scale(_ON_A_DESK):.0f} Ω on the desk and {_scale(_CIGS):.0f} Ω on the "
        "roof. Both resistances are divided by it, so light can only slide a cell along a diagonal, and the "
        "ratio R_sh/R_s picks which. Drag the ring down and to the right, until the path misses “nearly "
        "ideal”: no light suits that cell."
    ),
)

thicker_contact = ChoiceExercise(
    "taretto.thicker_contact",
    title="Thicker still",
    question="The 220 nm contact cuts R_s by a further factor of 28. What fill factor do you expect?",
    options={"small": "About 0.60", "steady": "About 0.70", "ideal": "About 0.80"},
    answer=lambda: nearest_option(ff_of(_THICK), {"small": 0.6, "steady": 0.7, "ideal": 0.8}),
    instructions="The curve is the paper's model of an average cell. Lower R_s to 1 Ω. Press **zero** to see "
    "what that last ohm wins, and again to put it back. Now press **no shunt**. Which is worth more work?",
    mistakes=[
        Mistake(
            "ratio_not_ohms",
            "The loss goes with the ohms, not with their ratio, and fewer than three were left to remove.",
            answer="steady",
        ),
        Mistake(
            "only_series",
            "That suits good silicon. These cells still have a shunt, and a very gradual diode.",
            answer="ideal",
        ),
    ],
    hints=["From 130 nm to 170 nm, R_s fell by 3 Ω. What did that gain?"],
    solution=lambda: (
        f"It is **{ff_of(_THICK):.2f}**. R_s was already costing only "
        f"{power_losses(PRESETS['taretto2012_organic_170nm'])[0]:.0%} of the power at 170 nm, "
        "and you cannot win back more than you were losing. "
        f"The last ohm wins {_points_gained(resistance_series=0)} percentage points of FF, and closing the "
        f"leak {_points_gained(resistance_shunt=math.inf)}. The cell has changed regime, so look to the "
        "shunt.\n\n"
        "Nor does the best fill factor make the best cell. A thick contact blocks light, so by the fitted "
        f"curves the 130 nm cell gives {1000 * solve(PRESETS['taretto2012_organic_130nm']).p_mp:.2f} mW, "
        f"and the 220 nm cell {1000 * solve(_THICK).p_mp:.2f} mW."
    ),
)

weakest_point = ChoiceExercise(
    "taretto.weakest_point",
    title="Where the stand-in fails",
    question="For which of these is the stand-in furthest from the true W(z), in per cent?",
    options={"small": "z = 0.01", "middle": "z = 2.5", "large": "z = one million"},
    answer=lambda: max((_w_error(0.01), "small"), (_w_error(2.5), "middle"), (_w_error(1e6), "large"))[1],
    optional=True,
    instructions="Drag the ring along the true W. How large can z be before the stand-in is 10% out? "
    "How far out is it at z = 1?",
    mistakes=[
        Mistake("small_z", "For a tiny w, e^w is nearly 1, so w·e^w = z is nearly w = z.", answer="small"),
        Mistake(
            "large_z",
            "Logarithms give w = ln z − ln w. For a huge z the last term is small, so a guess at it will do.",
            answer="large",
        ),
    ],
    hints=["Each half is built for one extreme. You also know one exact value: W(e) = 1."],
    solution=lambda: (
        f"The three errors are {_w_error(0.01):.0%}, **{_w_error(2.5):.0%}** and {_w_error(1e6):.0%}. "
        "Each half is good far out on its own side, and the first is stretched well beyond that.\n\n"
        "In a cell, the diode's current is proportional to W(z), and z grows with R_s. On A3's edge z is 1, "
        f"so the stand-in makes that current {_w_error(1):.0%} too large. That is the culprit. Keep the "
        f"formula's voltage but take the true current there, and its {_error_at_the_edge(_LOW):.1%} shrinks "
        f"to {_error_with_true_current(_LOW):.1%}."
    ),
)

formula = FunctionExercise(
    "taretto.formula",
    title="Taretto's fill factor",
    question="Finish `taretto_ff`, so that it returns the fill factor by the three lines above, for a cell "
    "with no shunt at 25 °C. `v_oc` is in volts, `i_l` in amps, and `series` is R_s in ohms. "
    "Take I_sc to be I_L.",
    answer=_estimate,
    name="taretto_ff",
    draw=_draw_formula,
    optional=True,
    cases=[(0.65, 0.036, 1.0, 0.5), (0.6, 0.035, 1.5, 5.0), (1.1, 0.02, 2.0, 6.0), (0.7, 9.0, 1.2, 0.015)],
    mistakes=[
        Mistake(
            "forgot_n",
            "It is right only when n = 1. The ideality belongs in a.",
            answer=lambda v_oc, i_l, n, series: _estimate(v_oc, i_l, 1, series),
        ),
        Mistake(
            "millivolts",
            "It looks as if kT/q went in as millivolts. The other voltages are in volts.",
            answer=_miscopied_formula(kt_q=25.69),
        ),
        Mistake(
            "forgot_two",
            "Look at u again: the drop across R_s counts twice.",
            answer=_miscopied_formula(two=1),
        ),
        Mistake(
            "junction_voltage",
            "That uses the voltage across the diode. Some of it is lost on the way to the terminals.",
            answer=_miscopied_formula(drop=0),
        ),
        Mistake("log_ten", "Use the natural logarithm, `np.log`.", answer=_miscopied_formula(log=math.log10)),
        Mistake(
            "power",
            "That is the power. Divide it by the rectangle that the curve's two ends make.",
            answer=lambda v_oc, i_l, n, series: v_oc * i_l * _estimate(v_oc, i_l, n, series),
        ),
    ],
    hints=["Start with `a = n * 0.025693`. Then find u, V_mp and I_mp, a line for each."],
    solution="""
        There is no loop and no search, so it would fit in one row of a spreadsheet. It follows the exact
        curve while R_s is small, and then dives.

        ```python
        def taretto_ff(v_oc, i_l, n, series):
            a = n * 0.025693
            u = (v_oc - 2 * i_l * series) / a
            v_mp = v_oc - a * np.log(u) - i_l * series
            i_mp = i_l * (1 - 1 / u)
            return v_mp * i_mp / (v_oc * i_l)
        ```
    """,
)

series_limit = NumberExercise(
    "taretto.series_limit",
    title="Inside the fence?",
    question=lambda: (
        f"The 40 nm organic cell has V_oc = {solve(_THIN).v_oc:.3f} V and "
        f"I_L = {1000 * _THIN.photocurrent:.2f} mA. What is the largest R_s that A3 allows it?"
    ),
    answer=_series_limit,
    optional=True,
    unit="Ω",
    mistakes=[
        Mistake(
            "no_factor",
            "That is the whole of V_oc/I_L. A3 allows only a share of it.",
            answer=lambda: 3 * _series_limit(),
        ),
        Mistake(
            "factor_upside_down",
            "The 3 multiplies R_s in A3. What happens to it when you move it to the other side?",
            answer=lambda: 9 * _series_limit(),
        ),
        Mistake(
            "shunt_side",
            "That is the least R_sh that A3 allows. Use its other half.",
            answer=lambda: a3_min_shunt(solve(_THIN).v_oc, _THIN.photocurrent),
        ),
    ],
    hints=["At the limit, 3·I_L·R_s = V_oc. Solve that for R_s, with the current in amps."],
    solution=lambda: (
        f"V_oc/(3·I_L) = **{_series_limit():.1f} Ω**. The cell has {_THIN.resistance_series:.0f} Ω, so it is "
        f"outside. The formula gives it FF = {_FORMULA(_THIN):.2f} against an exact {ff_of(_THIN):.2f}. "
        "That is no fault of the authors: A3 warned us."
    ),
)

on_the_edge = ChoiceExercise(
    "taretto.on_the_edge",
    title="Two cells on the fence",
    question="Two cells have the same ideality and no shunt. Each sits exactly on A3's edge, with "
    "3·I_L·R_s = V_oc. One has three times the V_oc of the other. How does the formula do?",
    options={
        "low": "It is worse for the low-voltage cell.",
        "same": "It is equally good for both, which is the point of the rule.",
        "high": "It is worse for the high-voltage cell.",
    },
    answer=lambda: nearest_option(
        _error_at_the_edge(13) / _error_at_the_edge(39), {"low": 3, "same": 1, "high": 1 / 3}
    ),
    optional=True,
    instructions="The map shows the formula's error. Across is R_s·I_sc/V_oc, so A3's edge is the upright "
    "line at one third. Up is v_oc = V_oc/a. Drag the ring along that edge, from top to bottom. Is the error "
    "under 5% all the way? The diamond on the curve's plot is where the formula puts the peak.",
    mistakes=[
        Mistake(
            "rule_is_a_law",
            "A3 compares two voltages, I_L·R_s and V_oc. The cell has a third, a, which A3 leaves out.",
            answer="same",
        ),
        Mistake(
            "more_ohms",
            "It does drop more volts in R_s, but the same share of them, and it has the sharper knee.",
            answer="high",
        ),
    ],
    hints=["The formula misjudges the diode's current, which is a share 1/u of I_L. Compare their u."],
    solution=lambda: (
        "The edge is upright, but the lines of equal error lean, so no single factor can follow them. "
        f"With v_oc = {_LOW:.1f} the formula is **{_error_at_the_edge(_LOW):.1%}** too low, and with "
        f"{3 * _LOW:.0f} only {_error_at_the_edge(3 * _LOW):.1%}. The first is one of the paper's own test "
        "cells, so “always under 5%” fails in a band along this edge. “About 1%” is fair for good cells.\n\n"
        "The diamond falls below the curve: the formula overrates the diode's current. It does so by the "
        "same factor in both cells, but at the rounder knee of the low-voltage one, the diode takes a larger "
        "share."
    ),
)

EXERCISES = (
    indoors,
    mend_it,
    both_extremes,
    thicker_contact,
    formula,
    series_limit,
    on_the_edge,
    weakest_point,
)
