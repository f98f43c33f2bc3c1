"""Lesson 5: Green's exact forms in Lambert's W, small losses, and the three-point fit."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.curve import current
from ffwidgets.core.losses import losses
from ffwidgets.core.normalized import normalize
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
from ffwidgets.course.exercises.target import band_of
from ffwidgets.course.lessons.answers import CELSIUS_IN_KT, nearest_option
from ffwidgets.course.lessons.drawings import comparison, learners_curve
from ffwidgets.methods.green2016 import eq7, eq13
from ffwidgets.methods.papers import GREEN_PEROVSKITE_POINTS
from ffwidgets.scenes import Axis, Marker, Scene
from ffwidgets.scenes.colors import INK
from ffwidgets.scenes.lambert import lambert_w

#: The cell that the notebook shows first: no resistances and n = 1, at 25 °C.
CELL = Cell.from_endpoints(v_oc=0.6, i_sc=0.04)
_SECOND = Cell.from_endpoints(v_oc=0.7, i_sc=0.035, ideality=1.5)
_MODULE, _CABLE_OHMS = PRESETS["module_60"], 0.05
_PEROVSKITE = PRESETS["green2016_perovskite"]
#: The perovskite cell's measured V_oc, I_sc, V_mp and I_mp, in V and A.
_MEASURED = GREEN_PEROVSKITE_POINTS
#: How near the fit by hand must put the peak: about 0.1% either way, which sliders can just manage.
_CURRENT_TARGET = Target("I_mp", lambda cell: solve(cell).i_mp, low=17.91e-3, high=17.95e-3, unit="A")
_VOLTAGE_TARGET = Target("V_mp", lambda cell: solve(cell).v_mp, low=0.8677, high=0.8697, unit="V")


def _power_missed(cell: Cell, volts: float) -> float:
    """The share of P_mp that is lost by working at another voltage."""
    return float(1 - volts * current(cell, volts) / solve(cell).p_mp)


def _two_percent_low() -> float:
    return _power_missed(CELL, 0.98 * float(solve(CELL).v_mp))


def _second_v_mp(**changes: float) -> float:
    return float(solve(_SECOND.replace(hold="v_oc", **changes)).v_mp)


def _rough_errors() -> dict[str, float]:
    """The error in FF from two terms of W's series, used in the ideal-cell formula or to pick a point on "
    "the curve."""
    v = normalize(CELL).v_oc
    w = eq7(v + 1, terms=2)
    return {
        "formula": float(1 - eq13(v, w) / solve(CELL).ff),
        "curve": _power_missed(CELL, float((w - 1) * CELL.thermal_voltage)),
    }


def _matched_losses() -> dict[str, float]:
    """The shares of the power lost to r_s = 0.02, and to 1/r_sh = 0.02."""
    cells = {"series": CELL.replace(resistance_series=0.3), "shunt": CELL.replace(resistance_shunt=750)}
    return {name: float(1 - solve(cell).p_mp / solve(CELL).p_mp) for name, cell in cells.items()}


def _cable_loss() -> float:
    wired = _MODULE.replace(resistance_series=_MODULE.resistance_series + _CABLE_OHMS)
    return float(solve(_MODULE).p_mp - solve(wired).p_mp)


def _trial(n: float, series: float) -> Cell:
    """A cell with no shunt, and the perovskite cell's two ends."""
    bare = Cell.from_endpoints(v_oc=_MEASURED[0], i_sc=_MEASURED[1], ideality=n, band_gap_ev=1.55)
    return bare.replace(resistance_series=series)


def _ends_kept(cell: Cell) -> bool:
    return math.isclose(solve(cell).v_oc, _MEASURED[0], rel_tol=1e-3)


def _fit(v_oc: float, i_sc: float, v_mp: float, i_mp: float) -> Cell:
    return Cell.from_max_power_point(v_oc=v_oc, i_sc=i_sc, v_mp=v_mp, i_mp=i_mp)


def _fitted_series(v_oc: float, i_sc: float, v_mp: float, i_mp: float) -> float:
    return float(_fit(v_oc, i_sc, v_mp, i_mp).resistance_series)


def _accepted_series() -> list[float]:
    """R_s at each corner of the targets of the fit by hand."""
    corners = product(band_of(_VOLTAGE_TARGET), band_of(_CURRENT_TARGET))
    return [_fitted_series(*_MEASURED[:2], volts, amps) for volts, amps in corners]


def _draw_fit(function: Callable[..., float] | None) -> Scene:
    """The top of the power curve: the measured peak, and the cell with the learner's R_s."""
    v_oc, _, v_mp, i_mp = _MEASURED
    curves = []
    if function:
        ohms = float(function(*_MEASURED))
        if not 0 <= ohms < math.inf:
            raise ValueError(f"no cell has a series resistance of {ohms:.3g} Ω")
        cell, volts = _trial(_fit(*_MEASURED).ideality, ohms), np.linspace(0, v_oc, 300)
        name = f"Your fit, R_s = {ohms:.3g} Ω"
        curves.append(learners_curve(volts, volts * current(cell, volts), name, name_at=0.3))
    return comparison(
        Axis.of("Voltage", "V", 0.6, 1.1),
        Axis.of("Power", "W", 0.012, 0.017),
        [Marker(v_mp, v_mp * i_mp, INK, shape="diamond", name="Measured peak", side="above")],
        curves,
        "The power of the fitted cell against its voltage, with the measured peak.",
    )


def _miscopied_fit(*, one: float = 1, log: Callable[[float], float] = math.log) -> Callable[..., float]:
    """The three-point fit with its L miscopied."""

    def series(v_oc: float, i_sc: float, v_mp: float, i_mp: float) -> float:
        w = 1 / (1 - i_mp / i_sc)
        big_l = w + log(w) - one
        return (w - 1 - big_l * v_mp / v_oc) / (2 * (w - 1) - big_l) * v_oc / i_mp

    return series


def _resistances_share() -> float:
    """How much of the perovskite cell's gap to the ideal FF is its resistances' doing."""
    parts = losses(_PEROVSKITE)
    return float(1 - parts.ideality / (parts.ff_ideal - parts.ff))


width = NumberExercise(
    "green2016.width",
    title="From area to width",
    question="Make the rectangle's area 6. How wide is it? Type that as your answer.",
    answer=lambda: lambert_w(6),
    tolerance=0.03,
    optional=True,
    mistakes=[
        Mistake("height", "That is its height. Read along the bottom.", answer=lambda: 6 / lambert_w(6)),
        Mistake(
            "logarithm", "That width makes the height 6. It is the area that you want.", answer=math.log(6)
        ),
    ],
    hints=["Drag the ring down the orange curve, and watch the area."],
    solution=lambda: (
        f"It is **{lambert_w(6):.2f}**. Now make the area ten times as large. The width only doubles, "
        f"to {lambert_w(60):.2f}, because the height does most of the growing."
    ),
)

near_miss = ChoiceExercise(
    "green2016.near_miss",
    title="A near miss",
    question="You aim for the maximum power point, but set the voltage 2% too low. "
    "How much of the power do you lose?",
    options={"less": "Less than 0.5%", "same": "About 2%", "double": "About 4%"},
    answer=lambda: nearest_option(_two_percent_low(), {"less": 0, "same": 0.02, "double": 0.04}),
    instructions=lambda: (
        f"This cell peaks at {solve(CELL).v_mp:.3f} V. Drag the ring 2% lower, to "
        f"{0.98 * solve(CELL).v_mp:.3f} V, and watch the power. Then go well past the peak on each side. On "
        "which is it worse to miss?"
    ),
    mistakes=[
        Mistake(
            "current_fixed",
            "That would be so if the current stayed the same. But it rises as the voltage falls.",
            answer="same",
        ),
        Mistake(
            "like_a_resistor",
            "A resistor's current falls with its voltage. A solar cell's rises.",
            answer="double",
        ),
    ],
    hints=["Picture the power as a hill. How steep is a hill at its very top?"],
    solution=lambda: (
        f"You lose **{_two_percent_low():.1%}**. The top of a hill is flat, so a small miss costs in "
        "proportion to its square. Further out the hill is lopsided: 10% too low costs "
        f"{_power_missed(CELL, 0.9 * solve(CELL).v_mp):.0%}, and 10% too high "
        f"{_power_missed(CELL, 1.1 * solve(CELL).v_mp):.0%}.\n\n"
        "Keep this for later: **a rough position gives an accurate power**."
    ),
)

best_voltage = NumberExercise(
    "green2016.best_voltage",
    title="W by hand",
    question="A cell with no resistances has V_oc = 0.700 V and n = 1.5 at 25 °C. "
    "Find its V_mp, to the nearest millivolt.",
    answer=_second_v_mp,
    unit="V",
    tolerance=0.002,
    mistakes=[
        Mistake(
            "forgot_minus_one",
            "That is a·w. The peak is one whole unit of a below it.",
            answer=lambda: _second_v_mp() + _SECOND.thermal_voltage,
        ),
        Mistake(
            "one_round",
            "Close. You stopped after one round, and w has not settled yet.",
            answer=lambda: (eq7(normalize(_SECOND).v_oc + 1, terms=2) - 1) * _SECOND.thermal_voltage,
        ),
        Mistake(
            "forgot_n",
            "That would be right for n = 1. The ideality belongs in a.",
            answer=lambda: _second_v_mp(ideality=1),
        ),
        Mistake(
            "celsius_in_kt",
            CELSIUS_IN_KT,
            answer=lambda: _second_v_mp(ideality=1.5 * 25 / _SECOND.temperature_k),
        ),
    ],
    hints=[
        "First find a = n × 25.69 mV, and then v_oc = V_oc/a.",
        "Start from w = v_oc + 1. Replace w by v_oc + 1 − ln w, three times. Then V_mp = a·(w − 1).",
    ],
    solution=lambda: (
        f"a = {1000 * _SECOND.thermal_voltage:.2f} mV, so v_oc + 1 = {normalize(_SECOND).v_oc + 1:.2f}. "
        f"Then w settles at {_second_v_mp() / _SECOND.thermal_voltage + 1:.2f}, "
        f"and V_mp = a·(w − 1) = **{_second_v_mp():.3f} V**."
    ),
)

rough_w = ChoiceExercise(
    "green2016.rough_w",
    title="Two uses for a rough W",
    question="You keep only two terms, so your w is a little too low. You could put it straight into "
    "the ideal-cell formula. Or you could use it only for V_mp, and take the cell's true current "
    "at that voltage. Which gives the more accurate fill factor?",
    options={
        "formula": "The ideal-cell formula, because it is exact.",
        "same": "They agree, because both start from the same w.",
        "curve": "The true current at the rough voltage.",
    },
    answer=lambda: min(_rough_errors().items(), key=lambda pair: pair[1])[0],
    optional=True,
    instructions="The plot shows each way's error, so lower is better. Drag the ring to v_oc = 10, the "
    "hardest case here. What does the true current gain, and what does a third term?",
    mistakes=[
        Mistake(
            "exact_formula",
            "It is exact for the exact w. A low w lowers both its voltage and its current.",
            answer="formula",
        ),
        Mistake(
            "same_input",
            "They share a voltage, but not a current. Only one of the two points lies on the cell's curve.",
            answer="same",
        ),
    ],
    hints=["Think back to the near miss. What made up for a voltage that was too low?"],
    solution=lambda: (
        f"For our cell, the formula is then {_rough_errors()['formula']:.2%} too low, and the point on the "
        f"curve only **{_rough_errors()['curve']:.2%}**. The flat peak forgives you only if you stay on the "
        "curve. Such an estimate is also never too high, since no point on the curve can beat the peak.\n\n"
        "A third term does better still. Green goes on to six, for about one part in a million."
    ),
)

matched_pair = ChoiceExercise(
    "green2016.matched_pair",
    title="A matched pair",
    question="Our cell has V_oc/I_sc = 15 Ω. You can give it an R_s 50 times smaller than that, "
    "or an R_sh 50 times larger. Which costs more power?",
    options={
        "series": "The series resistance, by a little.",
        "same": "They cost exactly the same.",
        "shunt": "The shunt, by a little.",
    },
    answer=lambda: max(_matched_losses().items(), key=lambda pair: pair[1])[0],
    instructions="Type 0.3 for R_s, and note P_mp. Press **Reset**, and type 750 for R_sh.",
    mistakes=[
        Mistake(
            "corner_not_peak",
            "They would, if the cell worked at the corner (V_oc, I_sc). It works at the knee.",
            answer="same",
        ),
        Mistake(
            "voltage_nearer",
            "A shunt's heat goes as V², and V_mp is further below V_oc than I_mp is below I_sc.",
            answer="shunt",
        ),
    ],
    hints=["One wastes I²·R_s and the other V²/R_sh. Look at where the peak was in the last plot."],
    solution=lambda: (
        f"R_s costs **{_matched_losses()['series']:.1%}** and R_sh {_matched_losses()['shunt']:.1%}. At the "
        f"peak the current is {solve(CELL).i_mp / solve(CELL).i_sc:.0%} of I_sc, but the voltage is only "
        f"{solve(CELL).v_mp / solve(CELL).v_oc:.0%} of V_oc. So the loss that goes with current is larger."
    ),
)

long_cable = NumberExercise(
    "green2016.long_cable",
    title="A longer cable",
    question=lambda: (
        f"A module has I_sc = {solve(_MODULE).i_sc:.2f} A, and gives its best power at "
        f"{solve(_MODULE).v_mp:.1f} V and {solve(_MODULE).i_mp:.2f} A. A longer cable adds {_CABLE_OHMS} Ω "
        "in series. By how many watts does the best power fall?"
    ),
    answer=_cable_loss,
    unit="W",
    tolerance=0.02,
    mistakes=[
        Mistake(
            "short_circuit_current",
            "You used I_sc. What current does the cable carry when the module is working?",
            answer=lambda: solve(_MODULE).i_sc ** 2 * _CABLE_OHMS,
        ),
        Mistake(
            "volts_not_watts",
            "That is the voltage that the cable drops. Turn it into a power.",
            answer=lambda: solve(_MODULE).i_mp * _CABLE_OHMS,
        ),
        Mistake(
            "like_a_shunt",
            "V²/R is for a resistor across the module. The cable does not have the whole voltage across it.",
            answer=lambda: solve(_MODULE).v_mp ** 2 / _CABLE_OHMS,
        ),
    ],
    hints=["Leave the current where it was. How much voltage does the cable take, and so how much power?"],
    solution=lambda: (
        f"I_mp²·R = **{solve(_MODULE).i_mp ** 2 * _CABLE_OHMS:.1f} W**. Solving the whole module again gives "
        f"{_cable_loss():.1f} W. You needed to know nothing about its diodes or its own resistances."
    ),
)

fit_by_hand = SliderExercise(
    "green2016.fit_by_hand",
    title="Put the peak in its place",
    question="Move the two sliders until the peak is where Green's cell had it. Which one moves the peak "
    "down, and which mostly sideways?",
    start=lambda: _trial(1.5, 0.5),
    controls=["ideality", "resistance_series"],
    goal=[_CURRENT_TARGET, _VOLTAGE_TARGET, _ends_kept],
    answer=lambda: _trial(2.47, 2.08),
    mistakes=[
        Mistake(
            "ends_moved",
            "V_oc has moved from its measured value. Reset, and keep it held as you change n.",
            answer=lambda: _trial(1.5, 0.5).replace(ideality=2),
            when=lambda cell: not _ends_kept(cell),
        ),
        Mistake(
            "current_off",
            "The current at the peak is not right yet. One slider moves it far more than the other does.",
            answer=lambda: _trial(1.5, 5),
            when=lambda cell: not _CURRENT_TARGET(cell),
        ),
        Mistake(
            "voltage_off",
            "The current is right. Now move the peak sideways, with the slider that hardly lowers it.",
            answer=lambda: _trial(2.6, 0.5),
            when=lambda cell: not _VOLTAGE_TARGET(cell),
        ),
    ],
    hints=["Set the current with n, and then the voltage with R_s. Go round once more if you need to."],
    solution=lambda: (
        f"Any R_s from **{min(_accepted_series()):.2f} to {max(_accepted_series()):.2f} Ω** can meet both "
        "targets, with an n to suit. The very middle of them is the measured peak, which needs "
        f"n = {_fit(*_MEASURED).ideality:.2f} and R_s = {_fitted_series(*_MEASURED):.2f} Ω. So a doubt of "
        "0.1% in the peak is a doubt of 10% in R_s: a fit is only as good as its measurement."
    ),
)

three_point = FunctionExercise(
    "green2016.three_point",
    title="The three-point fit",
    question="Finish `series_resistance`, so that it returns R_s in ohms from a data sheet's four numbers, "
    "which are in volts and amps.",
    answer=_fitted_series,
    name="series_resistance",
    draw=_draw_fit,
    cases=[_MEASURED, (0.65, 0.038, 0.53, 0.0358), (0.72, 9.5, 0.6, 9.05)],
    mistakes=[
        Mistake(
            "normalized",
            "That is a pure number. Multiply it by V_oc/I_sc, to get ohms.",
            answer=lambda *points: normalize(_fit(*points)).r_s,
        ),
        Mistake(
            "upside_down",
            "Ohms are a voltage over a current. Yours is the other way up.",
            answer=lambda v_oc, i_sc, *peak: _fitted_series(v_oc, i_sc, *peak) * (i_sc / v_oc) ** 2,
        ),
        Mistake("forgot_minus_one", "Look at L again. It has three terms.", answer=_miscopied_fit(one=0)),
        Mistake("log_ten", "Use the natural logarithm, `np.log`.", answer=_miscopied_fit(log=math.log10)),
    ],
    hints=["Find IF and VF, then w, L and R_s, a line for each. `if` is a Python word, so write `i_f`."],
    solution="""
        W is never called. The measured current hands you its value, and going back from there is easy.

        ```python
        def series_resistance(v_oc, i_sc, v_mp, i_mp):
            i_f, v_f = i_mp / i_sc, v_mp / v_oc
            w = 1 / (1 - i_f)
            L = w + np.log(w) - 1
            r_s = (w - 1 - L * v_f) / (i_f * (2 * (w - 1) - L))
            return r_s * v_oc / i_sc
        ```
    """,
)

perfect_contacts = ChoiceExercise(
    "green2016.perfect_contacts",
    title="No resistance at all",
    question=lambda: (
        f"The fitted cell has FF = {solve(_PEROVSKITE).ff:.3f}. An ideal cell with the same V_oc would have "
        f"{losses(_PEROVSKITE).ff_ideal:.3f}. You remove R_s and the shunt completely. "
        "How much of that gap closes?"
    ),
    options={"all": "All of it", "some": "Less than half", "most": "About nine tenths"},
    answer=lambda: nearest_option(_resistances_share(), {"all": 1, "some": 0.4, "most": 0.9}),
    optional=True,
    instructions="The bars step down from the ideal fill factor to the real one. Press **zero** and "
    "**no shunt** to remove both resistances. What is left? Then lower n to 1.",
    mistakes=[
        Mistake(
            "only_resistance",
            "Even with no resistances, the diode sets how round the knee is.",
            answer="all",
        ),
        Mistake(
            "mostly_resistance",
            "That is so for many silicon cells, whose n is near 1. This cell's is not.",
            answer="most",
        ),
    ],
    hints=["With no resistances, FF depends on v_oc = V_oc/a alone. What is in a?"],
    solution=lambda: (
        f"Only **{_resistances_share():.0%}** of it. With n = {_PEROVSKITE.ideality:.1f}, v_oc is less than "
        "half of what an ideal diode would have, and the knee stays round. The largest loss is in the diode, "
        "and no contact can mend it.\n\n"
        "Nor is n a knob that anyone can turn. It reflects how charges recombine inside the cell, so "
        "lowering it takes a better material or better interfaces."
    ),
)

EXERCISES = (
    width,
    near_miss,
    best_voltage,
    matched_pair,
    long_cable,
    fit_by_hand,
    three_point,
    rough_w,
    perfect_contacts,
)
