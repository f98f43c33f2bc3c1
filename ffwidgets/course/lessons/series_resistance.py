"""Lesson 9: finding the series resistance from the dark curve and from several lights."""

import math
from functools import cache

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.curve import current, voltage
from ffwidgets.core.device import Device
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
from ffwidgets.measured.characterizing import Characterization, characterize
from ffwidgets.measured.characterizing.characterization import workings_of
from ffwidgets.measured.example_sets import EXAMPLE_SETS, SILICON, WARMING
from ffwidgets.measured.fitting import residuals
from ffwidgets.scenes import Axis, Curve, Scene

#: The cell with no resistances that the first bet is about.
PERFECT = Cell(photocurrent=0.04, saturation_current=1e-12)
#: Where the fit by hand starts: the right diodes, and the wrong resistances.
HAND_START = SILICON.replace(resistance_series=0.1, resistance_shunt=1000)

_DARK = EXAMPLE_SETS["simulated_silicon"][0]
_THERMAL_VOLTAGE = float(PERFECT.thermal_voltage)
_MODEL_FREE = ("two_lights", "light_dark", "suns_voc")


@cache
def _found(key: str = "simulated_silicon") -> Characterization:
    return characterize(EXAMPLE_SETS[key], temperature_k=298.15, cells_in_series=1)


def _points(method: str) -> tuple[float, float, float, float]:
    """The voltage and current of A, and then of B, in a method's construction."""
    made = workings_of(_found()).constructions[method]
    return (*made.at_maximum, *made.elsewhere)


def _gap(method: str) -> float:
    """The voltage from A to B, as the plot's labels give it."""
    return round(_points(method)[2], 4) - round(_points(method)[0], 4)


def _slope(cell: Device) -> float:
    return float(voltage(cell, -1e-7) - voltage(cell, 1e-7)) / 2e-7


def _where_it_moves(**change: float) -> str:
    """Where on a log plot a change moves the dark curve most."""
    places = {"low": 0.1, "middle": 0.45, "high": 0.75}
    before, after = (
        current(cell.at(suns=0), list(places.values())) for cell in (SILICON, SILICON.replace(**change))
    )
    return list(places)[int(np.argmax(np.abs(np.log(after / before))))]


def _miss(cell: Device) -> float:
    """How far a cell's dark curve lies from the points, in per cent (RMS)."""
    return 100 * (10 ** residuals(cell, _DARK).rmse - 1)


def _is_off(cell: Device, name: str, sign: int) -> bool:
    """Whether this resistance is too high (`sign` 1) or too low (−1), by enough to miss the points."""
    value = cell.controls()[name].value
    return sign * (value - getattr(SILICON, name)) > 0 and _miss(SILICON.replace(**{name: value})) > 4


def _ideality(v1: float, i1: float, v2: float, i2: float) -> float:
    return (v2 - v1) / (_THERMAL_VOLTAGE * math.log(i2 / i1))


def _draw_ideality(function: Function | None) -> Scene:
    """The learner's function, run on neighbouring points of the dark sweep."""
    forward = _DARK.voltage > 0.015
    volts, amps = _DARK.voltage[forward], -_DARK.current[forward]
    pairs = zip(volts[:-2], amps[:-2], volts[2:], amps[2:], strict=True)
    drawn = [learners_curve(volts[1:-1], values_of(function, pairs), name_at=0.9)] if function else []
    fine = np.linspace(0.02, 0.76, 149)
    exact = 1 / (_THERMAL_VOLTAGE * np.gradient(np.log(-current(SILICON.at(suns=0), fine)), fine))
    return comparison(
        Axis.of("Voltage", "V", 0, 0.8),
        Axis("Local ideality, m", 0, 7),
        [*(Curve.guide([0, 0.8], level) for level in (1, 2)), exact_curve(fine, exact)],
        drawn,
        "The local ideality of the dark curve against voltage, exactly and by your code.",
    )


def _most_moved_by_warming() -> str:
    usual, warmed = _found().series_resistance, _found("simulated_warmed").series_resistance
    return max(_MODEL_FREE, key=lambda method: abs(warmed[method] - usual[method]))


perfect_slope = ChoiceExercise(
    "series_resistance.perfect_slope",
    title="The slope of a perfect cell",
    question="A 40 mA cell has no series resistance at all. What resistance does the slope of its curve "
    "show, where it crosses the axis at V_oc?",
    options={
        "none": "0 Ω: the curve drops straight down.",
        "some": "About 0.6 Ω.",
        "load": "About 16 Ω, which is V_oc/I_sc.",
    },
    answer=lambda: nearest_option(_slope(PERFECT), {"none": 0, "some": 0.6, "load": 16}),
    instructions="Take R_s down to 0, and watch the foot of the curve. Does it ever stand upright?",
    mistakes=[
        Mistake(
            "only_resistors",
            "It is not only resistors that need more voltage for more current.",
            answer="none",
        ),
        Mistake(
            "whole_curve",
            "That is the slope of a line from one end of the curve to the other. The foot is far steeper.",
            answer="load",
        ),
    ],
    hints=["Near V_oc the diode carries nearly all of I_sc. How much more voltage does it need for 1% more?"],
    solution=lambda: (
        f"The diode has a slope of its own, nkT/(q·I_sc), which is **{_slope(PERFECT):.2f} Ω** here. "
        "The slope at V_oc is that **plus** R_s. To take it off you would need n, and you do not know n. "
        f"So the factory's {_found().series_resistance['slope_at_v_oc']:.1f} Ω is only an upper limit."
    ),
)

dark_bend = ChoiceExercise(
    "series_resistance.dark_bend",
    title="Where does R_s show?",
    question="You plot the dark current on a log scale, and then triple R_s. "
    "Which part of the curve moves most?",
    options={
        "low": "The bottom, where the current is tiny.",
        "middle": "The straight part in the middle.",
        "high": "The top, where the current is large.",
    },
    answer=lambda: _where_it_moves(resistance_series=3 * SILICON.resistance_series),
    instructions="Move R_s up and down. Then do the same with R_sh.",
    mistakes=[
        Mistake(
            "shunt_end",
            "That end belongs to the shunt. A few microamps lose nothing in one ohm.",
            answer="low",
        ),
        Mistake(
            "diode_part",
            "That part belongs to the diodes. At 0.3 mA, one ohm takes only 0.3 mV.",
            answer="middle",
        ),
    ],
    hints=["The resistance takes the voltage I·R_s. Where is that large?"],
    solution="R_s takes the voltage I·R_s, so it bends the **top** over. The shunt passes V/R_sh, "
    "which shows "
    "only at the **bottom**, where the diodes pass even less. The dark curve gives each part of the cell a "
    "stretch of its own.",
)

fit_the_dark = SliderExercise(
    "series_resistance.fit_the_dark",
    title="Fit the dark curve",
    question="The dots are our cell's dark sweep. The diodes are set already. Move the two resistances "
    "until the curve passes through the dots.",
    start=HAND_START,
    controls=["resistance_series", "resistance_shunt"],
    goal=Target("Gap to the dots", _miss, high=8, unit="%", log=True, curve=False),
    answer=SILICON,
    mistakes=[
        Mistake(
            "bottom_high",
            "The bottom of the curve is above the dots, so your cell leaks too much. Raise R_sh.",
            answer=SILICON.replace(resistance_shunt=1000),
            when=lambda cell: _is_off(cell, "resistance_shunt", -1),
        ),
        Mistake(
            "bottom_low",
            "The bottom of the curve is below the dots, so your cell leaks too little. Lower R_sh.",
            answer=SILICON.replace(resistance_shunt=1e6),
            when=lambda cell: _is_off(cell, "resistance_shunt", 1),
        ),
        Mistake(
            "top_high",
            "The bottom fits, but the top of the curve is above the dots. More R_s would bend it over.",
            answer=SILICON.replace(resistance_series=0.1),
            when=lambda cell: _is_off(cell, "resistance_series", -1),
        ),
        Mistake(
            "top_low",
            "The bottom fits, but the top of the curve bends over too soon. Lower R_s.",
            answer=SILICON.replace(resistance_series=5),
            when=lambda cell: _is_off(cell, "resistance_series", 1),
        ),
    ],
    hints=["Take one end at a time: each resistance moves only its own.", "R_sh is some tens of kilohms."],
    solution=lambda: (
        f"R_sh is about {SILICON.resistance_shunt / 1000:.0f} kΩ, "
        f"and R_s about **{SILICON.resistance_series} Ω**: "
        f"well below the {_found().series_resistance['slope_at_v_oc']:.1f} Ω of the slope. But this answer "
        "rests on a model of the diodes, and the current ran backwards. It needs checking in the light."
    ),
)

second_diode = ChoiceExercise(
    "series_resistance.second_diode",
    title="Two diodes, side by side",
    question="At V_oc, a diode with n = 1 and a diode with n = 2 each carry half of the current. "
    "Which carries more at the maximum power point, about 0.1 V lower?",
    options={"first": "The one with n = 1.", "second": "The one with n = 2.", "same": "Still half each."},
    answer=lambda: nearest_option(
        1 / (1 + math.exp(-0.1 / _THERMAL_VOLTAGE / 2)), {"first": 0, "same": 0.5, "second": 1}
    ),
    instructions="See which diode's line is higher to the left of where they cross. Then raise I_02, and "
    "watch the knee of the lit curve and its **FF**.",
    mistakes=[
        Mistake(
            "steeper_wins",
            "It is the steeper one, so it wins at higher voltage, and loses at lower.",
            answer="first",
        ),
        Mistake(
            "parallel_lines",
            "They share a voltage, but their currents follow it at different rates.",
            answer="same",
        ),
    ],
    hints=["One current goes as e^(qV/kT), and the other as e^(qV/2kT). Which falls faster?"],
    solution=lambda: (
        f"Over 0.1 V the first falls {math.exp(0.1 / _THERMAL_VOLTAGE):.0f} times, and the second only "
        f"{math.exp(0.05 / _THERMAL_VOLTAGE):.0f} times. So the **second** diode rules at the knee, "
        "and rounds it "
        "much as R_s does. A fit of one diode to one lit curve can easily confuse the two."
    ),
)

local_ideality = FunctionExercise(
    "series_resistance.local_ideality",
    title="The local ideality",
    question="Finish `local_ideality`, which takes two neighbouring points of a dark curve at 25 °C. "
    "It will be run all along our cell's sweep.",
    name="local_ideality",
    draw=_draw_ideality,
    answer=_ideality,
    cases=[(0.40, 1e-4, 0.42, 1.5e-4), (0.55, 2e-3, 0.57, 3.8e-3), (0.1, 3e-6, 0.13, 4.1e-6)],
    tolerance=0.02,
    mistakes=[
        Mistake(
            "log_ten",
            "It looks as if you took the logarithm to base 10. `np.log` is the natural one.",
            answer=lambda *points: _ideality(*points) * math.log(10),
        ),
        Mistake(
            "upside_down",
            "That is 1/m. A diode that needs more volts for each e-fold of current has a larger m.",
            answer=lambda *points: 1 / _ideality(*points),
        ),
        Mistake(
            "in_volts",
            "That is the slope in volts. Divide it by kT/q.",
            answer=lambda *points: _ideality(*points) * _THERMAL_VOLTAGE,
        ),
    ],
    hints=["The change in ln I is `np.log(i2 / i1)`.", "Divide the change in voltage by that, and by kT/q."],
    solution="""
        The hump is the shunt's, and the rise at the end is R_s. Between them m falls through 2 and heads
        for 1, as the first diode takes over. No single n describes this cell.

        ```python
        def local_ideality(v1, i1, v2, i2):
            thermal = k * 298.15 / q
            e_folds = np.log(i2 / i1)
            return (v2 - v1) / e_folds / thermal
        ```
    """,
)

two_lights = NumberExercise(
    "series_resistance.two_lights",
    title="R_s from two lights",
    question="Read the voltage and current of A and of B off the plot. What is R_s?",
    answer=lambda: _found().series_resistance["two_lights"],
    unit="Ω",
    tolerance=0.03,
    mistakes=[
        Mistake(
            "whole_current",
            "You divided by the current at A. Current flows through R_s at B too, so use the difference.",
            answer=lambda: _gap("two_lights") / _points("two_lights")[1],
        ),
        Mistake(
            "current_at_b",
            "You divided by the current at B. It is the change in current that changes the voltage.",
            answer=lambda: _gap("two_lights") / _points("two_lights")[3],
        ),
        Mistake(
            "load",
            "That is V/I at A, which is the load's resistance. Use the differences between A and B.",
            answer=lambda: _points("two_lights")[0] / _points("two_lights")[1],
        ),
    ],
    hints=[
        "The junction's voltage, V + I·R_s, is the same at A and at B.",
        "So R_s is the width of the green triangle over its height. Mind the milliamps.",
    ],
    solution=lambda: (
        f"The voltage differs by {1000 * _gap('two_lights'):.1f} mV and the current by "
        f"{1000 * (_points('two_lights')[1] - _points('two_lights')[3]):.1f} mA, so R_s = "
        f"**{_found().series_resistance['two_lights']:.2f} Ω**. You needed no n, no I_0 and no fit."
    ),
)

suns_voc = NumberExercise(
    "series_resistance.suns_voc",
    title="R_s from V_oc alone",
    question="A is on the measured curve, and B is at the same current on the curve with no R_s. "
    "What is R_s?",
    answer=lambda: _found().series_resistance["suns_voc"],
    unit="Ω",
    tolerance=0.03,
    mistakes=[
        Mistake(
            "short_circuit",
            "You divided by I_sc. The current through R_s at A is a little less than that.",
            answer=lambda: _gap("suns_voc") / SILICON.photocurrent,
        ),
        Mistake(
            "gap_only",
            "That is the gap in volts. Which current flows through R_s to make it?",
            answer=lambda: _gap("suns_voc"),
        ),
    ],
    hints=["The gap between the curves is the voltage across R_s. Use Ohm's law."],
    solution=lambda: (
        f"The gap is {1000 * _gap('suns_voc'):.1f} mV at {1000 * _points('suns_voc')[1]:.1f} mA, so R_s = "
        f"**{_found().series_resistance['suns_voc']:.2f} Ω**, as the two lights found."
    ),
)

what_to_mend = NumberExercise(
    "series_resistance.what_to_mend",
    title="The verdict",
    question="Back to the factory. Perfect contacts would leave V_oc and I_sc as they are. By the ladder, "
    "how many per cent more power would they give?",
    answer=lambda: 100 * (_found().pseudo_ff / _found().ff - 1),
    unit="%",
    tolerance=0.03,
    mistakes=[
        Mistake(
            "points_of_ff",
            "That is the step in FF. What share is it of the FF that the cell has now?",
            answer=lambda: 100 * (_found().pseudo_ff - _found().ff),
        ),
        Mistake(
            "everything",
            "That mends the junction too. Perfect contacts climb only one step of the ladder.",
            answer=lambda: 100 * (_found().ideal_ff / _found().ff - 1),
        ),
        Mistake(
            "wrong_base",
            "That is the share that the mended cell would lose. Compare with the cell as it is now.",
            answer=lambda: 100 * (1 - _found().ff / _found().pseudo_ff),
        ),
    ],
    hints=["The power is V_oc·I_sc·FF, so it grows in proportion to FF."],
    solution=lambda: (
        f"FF would rise from {_found().ff:.3f} to {_found().pseudo_ff:.3f}, which is "
        f"**{_found().pseudo_ff / _found().ff - 1:.1%}** more power. The junction's step is about half as "
        "tall. So the factory should pay for the **contacts**."
    ),
)

warm_lamp = ChoiceExercise(
    "series_resistance.warm_lamp",
    title="A careless afternoon",
    question="You take the dark sweep first. Then you switch on the lamp, "
    f"which warms the cell by {WARMING} °C, "
    "and it stays that warm for all the lit sweeps. Which method goes wrong?",
    options={"two_lights": "Two lights.", "light_dark": "Light and dark.", "suns_voc": "Suns–V_oc."},
    answer=_most_moved_by_warming,
    instructions="Here are that afternoon's results. The true R_s has not changed.",
    mistakes=[
        Mistake(
            "both_lit", "Both of its curves were equally warm, so the shift cancels.", answer="two_lights"
        ),
        Mistake(
            "v_oc_drifts",
            "V_oc does fall with warmth, but so does the lit curve that it is compared with.",
            answer="suns_voc",
        ),
    ],
    hints=["Each method compares two measurements. Which pair was taken at two temperatures?"],
    solution=lambda: (
        "A silicon junction loses about 2 mV for each degree, and **light and dark** charges all of that to "
        f"R_s: {_found('simulated_warmed').series_resistance['light_dark']:.2f} Ω for a true "
        f"{SILICON.resistance_series} Ω. With one method you would never have known. Hold the temperature "
        "steady, and always measure two ways."
    ),
)

broken_fingers = ChoiceExercise(
    "series_resistance.broken_fingers",
    optional=True,
    title="A resistance that is spread out",
    question="Some metal fingers have broken, so two fifths of a cell lie behind a high resistance. "
    "What will a fit of the dark curve find, compared with the methods that use light?",
    options={"lower": "A lower R_s.", "same": "The same R_s.", "higher": "A higher R_s."},
    answer=lambda: nearest_option(
        _found("simulated_broken_fingers").series_resistance["dark_fit"]
        / _found("simulated_broken_fingers").series_resistance["suns_voc"],
        {"lower": 0.7, "same": 1, "higher": 1.3},
    ),
    instructions="Compare **Dark fit** with the three methods at the top.",
    mistakes=[
        Mistake(
            "one_resistor",
            "That would hold if R_s were one resistor, which all the current must cross.",
            answer="same",
        ),
        Mistake(
            "worst_part", "In the dark, nothing makes the current go through the bad part.", answer="higher"
        ),
    ],
    hints=["In the light, current is made everywhere. In the dark, where is it free to go?"],
    solution="In the dark the current takes the easy way, through the good part, and finds a **lower** R_s. "
    "Light makes current everywhere, and all of it must get out. Such a cell has no single R_s: "
    "quote the one "
    "that was measured in the light, at the maximum power point.",
)

EXERCISES = (
    perfect_slope,
    dark_bend,
    fit_the_dark,
    second_diode,
    local_ideality,
    two_lights,
    suns_voc,
    what_to_mend,
    warm_lamp,
    broken_fingers,
)
