"""Lesson 8: from a cell to a module."""

from functools import cache

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import ZERO_CELSIUS
from ffwidgets.core.module import Module
from ffwidgets.core.solver import Solution, solve
from ffwidgets.core.strings import Series
from ffwidgets.course.exercises import (
    ChoiceExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    SliderExercise,
    Target,
)
from ffwidgets.course.lessons.answers import nearest_option
from ffwidgets.course.lessons.drawings import Function, comparison, exact_curve, learners_curve, values_of
from ffwidgets.scenes import Axis, Scene

#: The devices that the notebook shows. All are illustrative.
CELL = Cell(
    photocurrent=9.2,
    saturation_current=1.3e-9,
    ideality=1.1,
    resistance_series=0.005,
    resistance_shunt=20,
    area_cm2=243,
)
MODULE = Module(CELL)
LEAF = MODULE.replace(light=[1] * 25 + [0.1] + [1] * 34)
DUST = MODULE.replace(light=0.5)
#: The last column of cells, as the wiring snakes along rows of ten.
EDGE = MODULE.replace(light=([1] * 9 + [0.1, 0.1] + [1] * 9) * 3)
#: The same shadow covers two columns of half cells, all in the second string.
CUT_EDGE = MODULE.replace(half_cut=True, light=[1] * 60 + ([1] * 8 + [0.1] * 4 + [1] * 8) * 3)
SHEET = {"v_oc": 49.6, "i_sc": 13.9, "v_mp": 41.6, "i_mp": 13.0, "cells_in_series": 72}
COEFFICIENTS = {"alpha_i_sc": 0.0005, "beta_v_oc": -0.0027, "gamma_p_mp": -0.0034}
TOP = Cell.from_endpoints(
    v_oc=1.2, i_sc=0.0195, ideality=1.5, resistance_series=2, resistance_shunt=5000, band_gap_ev=1.68
)
BOTTOM = Cell.from_endpoints(v_oc=0.7, i_sc=0.0195, ideality=1.1, resistance_series=1, resistance_shunt=5000)
TANDEM = Series([TOP, BOTTOM], stacked=True)

_RATED = SHEET["v_mp"] * SHEET["i_mp"]
_ROOF_CELSIUS = 65
_ROOF_WATTS = _RATED * (1 + COEFFICIENTS["gamma_p_mp"] * (_ROOF_CELSIUS - 25))


@cache
def roof_module() -> Cell:
    """The module of the lesson's datasheet."""
    return Cell.from_datasheet(**SHEET, **COEFFICIENTS, area_cm2=330)


def _at_celsius(celsius: float) -> Cell:
    return roof_module().at(temperature_k=celsius + ZERO_CELSIUS)


def _loss(module: Module) -> float:
    return float(1 - solve(module).p_mp / solve(MODULE).p_mp)


def _leaf_cells() -> tuple[float, float, float]:
    """At the best load, rounded: the voltage and current of a lit cell by the leaf, and the whole current."""
    point = LEAF.inside(solve(LEAF).v_mp)
    return round(point.cell_voltages[24], 3), round(point.cell_currents[25], 3), round(point.current, 2)


def _reverse_volts() -> float:
    return 19 * _leaf_cells()[0] + LEAF.bypass_voltage


def _heat(module: Module) -> float:
    return float(-module.inside(solve(module).v_mp).cell_powers.min())


def _reddened() -> Solution:
    return solve(TANDEM.replace(photocurrent_of_1=0.015))


def _module_voltage(v_lit: float, v_shaded: float) -> float:
    return 40 * v_lit + max(19 * v_lit + v_shaded, -0.5)


def _draw_module_voltage(function: Function | None) -> Scene:
    volts, amps = LEAF.curve()
    learners = []
    if function:
        shaded = np.maximum(CELL.at(suns=0.1).voltage(amps), -LEAF.breakdown_voltage)
        cases = zip(CELL.voltage(amps).tolist(), shaded.tolist(), strict=True)
        learners = [learners_curve(values_of(function, cases), amps, name_at=0.3)]
    axes = Axis.of("Voltage", "V", 0, 40), Axis.of("Current", "A", 0, 10)
    return comparison(*axes, [exact_curve(volts, amps)], learners, "Your module's curve over the exact one")


string_power = NumberExercise(
    "module.string_power",
    title="Sixty in a row",
    question=lambda: (
        f"One cell has V_oc = {solve(CELL).v_oc:.3f} V, I_sc = {solve(CELL).i_sc:.2f} A and "
        f"FF = {solve(CELL).ff:.3f}. Sixty of them are wired in series. What is the module's maximum power?"
    ),
    answer=lambda: solve(MODULE).p_mp,
    unit="W",
    mistakes=[
        Mistake("one_cell", "That is the power of one cell.", answer=lambda: solve(CELL).p_mp),
        Mistake(
            "both_add",
            "In series only the voltages add. The same current flows through every cell.",
            answer=lambda: 60 * solve(MODULE).p_mp,
        ),
        Mistake(
            "no_ff",
            "That is V_oc·I_sc. No load gets both at once: multiply by FF.",
            answer=lambda: solve(MODULE).v_oc * solve(MODULE).i_sc,
        ),
    ],
    hints=["Which of V_oc, I_sc and FF changes when the curve is stretched sideways?"],
    solution=lambda: (
        f"V_oc grows 60 times, to {solve(MODULE).v_oc:.1f} V. I_sc stays, and so does FF, since a stretch "
        f"does not change the curve's shape. Their product is **{solve(MODULE).p_mp:.0f} W**."
    ),
)

one_leaf = ChoiceExercise(
    "module.one_leaf",
    title="One leaf",
    question="A leaf lands on one of the 60 cells, and blocks 90% of its light. How much of the module's "
    "power is lost?",
    instructions="Drag the leaf on to the middle of one cell, or use the arrow keys. Compare **Power lost** "
    "with **Light lost**. Then try it between two groups.",
    options={
        "little": "About 2%, like the light.",
        "third": "About a third.",
        "most": "About 90%, since the weakest cell sets the current.",
    },
    answer=lambda: nearest_option(_loss(LEAF), {"little": 0.02, "third": 1 / 3, "most": 0.9}),
    mistakes=[
        Mistake(
            "in_proportion",
            "That would hold if each cell had its own load. In series they must all carry one current, and "
            "the shaded cell cannot.",
            answer="little",
        ),
        Mistake(
            "weakest_link",
            "That is the danger, and it is why the module has bypass diodes. They confine the harm to one "
            "group.",
            answer="most",
        ),
    ],
    hints=["All 60 cells carry the same current, unless it has another way round."],
    solution=lambda: (
        "The shaded cell makes only a tenth of the current. The others force more through it, which drives "
        "its voltage negative, until its group's diode turns on and takes the current round all 20 cells. "
        f"The other 40 work on, so about 2% of the light costs **{_loss(LEAF):.0%}** of the power. The curve "
        "now has a step: above about 25 V the diode is off again, and the shaded cell sets the current. "
        "A leaf that lies across two groups throttles both, and makes two steps."
    ),
)

own_steps = FunctionExercise(
    "module.own_steps",
    title="Build the step yourself",
    question="At some current, a lit cell has the voltage `v_lit`, and the shaded cell `v_shaded`. Finish "
    "`module_voltage` for three groups of 20, with a diode that stops a group from going below −0.5 V. "
    "It is drawn for every current, and should lie in the grey band.",
    name="module_voltage",
    draw=_draw_module_voltage,
    answer=_module_voltage,
    cases=[(0.64, 0.55), (0.63, -6.0), (0.6, -20.0), (0.3, -20.0)],
    tolerance=0.002,
    mistakes=[
        Mistake(
            "no_diode",
            "That is a module with no diodes. The shaded group's voltage must stop at −0.5 V.",
            answer=lambda v_lit, v_shaded: 59 * v_lit + v_shaded,
        ),
        Mistake(
            "diode_on_the_cell",
            "That is a diode across the one cell. It lies across the whole group of 20.",
            answer=lambda v_lit, v_shaded: 59 * v_lit + max(v_shaded, -0.5),
        ),
        Mistake(
            "min_for_max",
            "The diode is a floor, not a ceiling: take the larger of the two.",
            answer=lambda v_lit, v_shaded: 40 * v_lit + min(19 * v_lit + v_shaded, -0.5),
        ),
    ],
    hints=[
        "The shaded group has 19 lit cells and the shaded one.",
        "`max(a, b)` is the larger of two numbers.",
    ],
    solution="""
        Add the voltages, and let the diode put a floor under the shaded group.

        ```python
        def module_voltage(v_lit, v_shaded):
            clear_groups = 40 * v_lit
            shaded_group = 19 * v_lit + v_shaded
            return clear_groups + max(shaded_group, -0.5)
        ```

        That one `max` is the corner in the curve.
        """,
)

hot_spot = NumberExercise(
    "module.hot_spot",
    title="The hot spot",
    question=lambda: (
        "The module delivers {2} A. In the leaf's group, {1} A flows through the cells and the rest through "
        "the diode, which holds the group at −0.5 V. Each of its 19 lit cells gives {0} V. How much power "
        "does the shaded cell turn into heat?"
    ).format(*_leaf_cells()),
    answer=lambda: _reverse_volts() * _leaf_cells()[1],
    unit="W",
    tolerance=0.015,
    mistakes=[
        Mistake(
            "whole_current",
            "Most of the module's current goes through the diode. Use the current through the cells.",
            answer=lambda: _reverse_volts() * _leaf_cells()[2],
        ),
        Mistake(
            "forgot_the_diode",
            "Nearly. The group is at −0.5 V, not at 0, so the shaded cell takes 0.5 V more.",
            answer=lambda: (_reverse_volts() - 0.5) * _leaf_cells()[1],
        ),
    ],
    hints=["The 20 cells' voltages add up to −0.5 V. What is left for the shaded one?"],
    solution=lambda: (
        f"The shaded cell is at −{_reverse_volts():.1f} V, so it takes in "
        f"**{_reverse_volts() * _leaf_cells()[1]:.1f} W**. A lit cell delivers only {solve(CELL).p_mp:.1f} "
        "W. Its neighbours have become a battery, and it has become their load."
    ),
)

no_diodes = ChoiceExercise(
    "module.no_diodes",
    title="Take the diodes away",
    question="The leaf stays, and the bypass diodes are removed. What happens to the heat in the shaded "
    "cell?",
    instructions="Press **Bypass diodes** to take them away, and watch **Hot spot**. Then press **Short "
    "circuit**, or drag the ring along the curve.",
    options={
        "falls": "It falls, because less current flows.",
        "same": "It stays about the same.",
        "soars": "It grows several times over.",
    },
    answer=lambda: nearest_option(
        _heat(LEAF.replace(bypass_diodes=0)) / _heat(LEAF), {"falls": 0.5, "same": 1, "soars": 4}
    ),
    mistakes=[
        Mistake(
            "less_current",
            "The module's current hardly falls at the best load, and now all of it must cross the shaded "
            "cell.",
            answer="falls",
        ),
        Mistake(
            "same_leaf",
            "The heat does not come from the light on that cell. It comes from the cells that push against "
            "it.",
            answer="same",
        ),
    ],
    hints=["How many lit cells now push against the shaded one?"],
    solution=lambda: (
        "Now 59 cells push, not 19. That is enough to drive the shaded cell into breakdown, at −20 V in this "
        f"model, where it passes the whole current. The heat goes from {_heat(LEAF):.0f} W to "
        f"**{_heat(LEAF.replace(bypass_diodes=0)):.0f} W**, and the module's power from "
        f"{solve(LEAF).p_mp:.0f} W to {solve(LEAF.replace(bypass_diodes=0)).p_mp:.0f} W. "
        "So the diodes protect the cell as well as the power."
    ),
)

half_cut = ChoiceExercise(
    "module.half_cut",
    title="A shadow along the edge",
    question=lambda: (
        "A wall shades the six cells along one short edge: two in every group. The module loses "
        f"{_loss(EDGE):.0%} of its power. How much would a half-cut module lose, in the same shadow?"
    ),
    instructions="Press **Half-cut cells**, and compare. Then press **Clear**, choose **Pole**, and look for "
    "shadows in which cutting the cells helps, and some in which it does not.",
    options={"same": "As much: the shadow is the same.", "half": "About half.", "little": "About a tenth."},
    answer=lambda: nearest_option(_loss(CUT_EDGE), {"same": _loss(EDGE), "half": 0.5, "little": 0.1}),
    mistakes=[
        Mistake(
            "same_shadow",
            "The same light is lost, but the current now has two paths, and the shadow lies on only one.",
            answer="same",
        ),
        Mistake(
            "in_proportion",
            "A tenth of the cells is shaded, but each still throttles the string that it is in.",
            answer="little",
        ),
    ],
    hints=["Which of the two halves of the module does the shadow touch?"],
    solution=lambda: (
        "With whole cells, every group is throttled, and there is no good group for the diodes to save. "
        "Cut in two, the far half of the module is a string of its own and carries on, so the loss is only "
        f"**{_loss(CUT_EDGE):.0%}**. Where the shade falls matters more than how much there is."
    ),
)

leaf_or_dust = ChoiceExercise(
    "module.leaf_or_dust",
    title="Leaf or dust?",
    question=lambda: (
        f"Two 60-cell modules stand in the same sun. One measures FF = {solve(LEAF).ff:.2f}, and the "
        f"other FF = {solve(DUST).ff:.2f}. Which gives more power?"
    ),
    instructions="One has the leaf, and the other a film of dust that blocks half the light. Compare their "
    "curves, their FF and their P_mp.",
    options={
        "higher": "The one with the higher FF.",
        "unknown": "There is no telling from FF alone.",
    },
    answer=lambda: "unknown" if solve(LEAF).p_mp > solve(DUST).p_mp else "higher",
    mistakes=[
        Mistake(
            "ff_is_quality",
            "That holds between devices with the same V_oc and I_sc. Dust halves I_sc, and FF does not "
            "notice.",
            answer="higher",
        )
    ],
    hints=["P_mp is a product of three things."],
    solution=lambda: (
        f"The module with the leaf gives **{solve(LEAF).p_mp:.0f} W** and the dusty one only "
        f"{solve(DUST).p_mp:.0f} W. Dust lowers I_sc and leaves the shape alone. The leaf leaves I_sc and "
        "V_oc almost alone, thanks to the diode, so FF takes all the blame. That low FF does not mean a "
        "bad R_s or shunt either, and no formula of the earlier lessons applies. Look at the curve: a step "
        "means mismatch."
    ),
)

hot_roof = NumberExercise(
    "module.hot_roof",
    title="What the datasheet predicts",
    question=f"On a summer roof the cells reach {_ROOF_CELSIUS} °C, in the same 1000 W/m². What power does "
    "the datasheet predict?",
    answer=_ROOF_WATTS,
    unit="W",
    tolerance=0.005,
    mistakes=[
        Mistake(
            "from_zero",
            "The coefficient counts from 25 °C, not from 0 °C.",
            answer=_RATED * (1 + COEFFICIENTS["gamma_p_mp"] * _ROOF_CELSIUS),
        ),
        Mistake(
            "voltage_only",
            "That is the coefficient of V_oc. The power has its own, since FF falls too.",
            answer=_RATED * (1 + COEFFICIENTS["beta_v_oc"] * (_ROOF_CELSIUS - 25)),
        ),
        Mistake("the_loss", "That is what is lost. Give what is left.", answer=_RATED - _ROOF_WATTS),
    ],
    hints=["The rated power is V_mp·I_mp.", "The cells are 40 K warmer than in the test."],
    solution=lambda: (
        f"40 K at 0.34% each takes 13.6% from {_RATED:.0f} W, which leaves **{_ROOF_WATTS:.0f} W**. Our "
        "model was fitted to the three points and to the coefficients of I_sc and V_oc only. It predicts "
        f"{100 * roof_module().temperature_coefficients().gamma_p_mp:.2f}%/K for the power, and "
        f"{solve(_at_celsius(_ROOF_CELSIUS)).p_mp:.0f} W here."
    ).replace("predicts -", "predicts −"),
)

cold_morning = SliderExercise(
    "module.cold_morning",
    title="A cold, bright morning",
    question="Eighteen of these modules in series feed an inverter that must never see more than 1000 V. "
    "Move the temperature until the string's V_oc is just under that limit. The box is in kelvin, but you "
    "can type `0 °C`.",
    start=roof_module,
    controls=["temperature_k"],
    goal=Target("V_oc of 18 modules", lambda cell: 18 * solve(cell).v_oc, low=990, high=999, unit="V"),
    answer=lambda: _at_celsius(-18),
    mistakes=[
        Mistake(
            "too_warm",
            "V_oc is still below the limit. It rises as the cells get colder.",
            answer=lambda: _at_celsius(40),
            when=lambda cell: 18 * solve(cell).v_oc < 990,
        ),
        Mistake(
            "too_cold",
            "That is at the limit, or past it. Warm the cells a little.",
            answer=lambda: _at_celsius(-40),
            when=lambda cell: 18 * solve(cell).v_oc > 999,
        ),
    ],
    hints=["At 25 °C the string has 893 V. Each kelvin of cooling adds 0.27% of that."],
    solution=lambda: (
        f"At about **−20 °C** the string reaches {18 * solve(_at_celsius(-20)).v_oc:.0f} V. Heat sets how "
        "much a roof earns, but cold sets how many modules may go in a string. Notice how little I_sc "
        "moved."
    ),
)

tandem = ChoiceExercise(
    "module.tandem",
    title="A red evening",
    question="The two cells of a tandem are matched, at 19.5 mA each. Then the light reddens, and the top "
    "cell's photocurrent falls to 15 mA. The power falls. What does FF do?",
    instructions="Slide the top cell's photocurrent down to 0.015 A, which is 15 mA, and watch the fill "
    "factor and the power. Then raise it past 0.0195 A, and find where FF is lowest.",
    options={"falls": "It falls too.", "same": "It stays the same.", "rises": "It rises."},
    answer=lambda: nearest_option(
        _reddened().ff - solve(TANDEM).ff, {"falls": -0.03, "same": 0, "rises": 0.03}
    ),
    mistakes=[
        Mistake(
            "like_the_leaf",
            "The leaf lowered FF because a diode kept I_sc high. A tandem has no such diode, so I_sc falls "
            "with the weaker cell.",
            answer="falls",
        ),
        Mistake(
            "like_dust",
            "Dust dims every cell alike. Here only one is dimmed, which changes the shape of the knee.",
            answer="same",
        ),
    ],
    hints=["When the currents differ, how many of the two cells are at their knee at the maximum?"],
    solution=lambda: (
        f"FF **rises** from {solve(TANDEM).ff:.3f} to {_reddened().ff:.3f}, while the power falls from "
        f"{1000 * solve(TANDEM).p_mp:.1f} to {1000 * _reddened().p_mp:.1f} mW. When they are matched, both "
        "cells reach their knees together, and the two roundings add. When they are not, the stronger cell "
        "stays near its V_oc like a battery, and only one knee is left. So FF is lowest near the match, "
        "which is where the tandem makes the best use of its light."
    ),
)

EXERCISES = (
    string_power,
    one_leaf,
    own_steps,
    hot_spot,
    no_diodes,
    half_cut,
    leaf_or_dust,
    hot_roof,
    cold_morning,
    tandem,
)
