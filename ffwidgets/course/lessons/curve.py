"""Lesson 1: the curve and the fill factor."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import VOLTS_PER_KELVIN, ZERO_CELSIUS
from ffwidgets.core.curve import current
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import Solution, solve
from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.course.exercises import (
    ChoiceExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    SliderExercise,
    Target,
)
from ffwidgets.course.lessons.answers import CELSIUS_IN_KT, ff_of, nearest_option
from ffwidgets.course.lessons.drawings import Function, comparison, exact_curve, learners_curve, values_of
from ffwidgets.scenes import Axis, Curve, Marker, Scene

#: The cell that the notebook shows: 1 cm² of silicon with no resistances, at 25 °C.
CELL = Cell(photocurrent=0.04, saturation_current=1e-12)
#: The cell whose V_oc is asked for.
_SECOND = Cell(photocurrent=0.035, saturation_current=2e-10, ideality=1.3)
_AXES = Axis.of("Voltage", "V", 0, 0.7), Axis.of("Current", "A", 0, 0.05)


@cache
def _sheet() -> Solution:
    """The cell whose data sheet two questions quote."""
    return solve(PRESETS["silicon"])


def _sheet_text() -> str:
    s = _sheet()
    return (
        f"V_oc = {s.v_oc:.3f} V, I_sc = {s.i_sc * 1000:.1f} mA, "
        f"V_mp = {s.v_mp:.3f} V and I_mp = {s.i_mp * 1000:.1f} mA"
    )


def _with_series(ohms: float) -> Cell:
    return CELL.replace(resistance_series=ohms)


def _current_through(load: float) -> float:
    """A load across the cell draws what the same resistance in series would at short circuit."""
    return float(solve(_with_series(load)).i_sc)


def _bare_cell(i_l: float, i_0: float, n: float, celsius: float) -> Cell:
    return Cell(photocurrent=i_l, saturation_current=i_0, ideality=n, temperature_k=celsius + ZERO_CELSIUS)


def _max_power(i_l: float, i_0: float, n: float, celsius: float) -> float:
    return float(solve(_bare_cell(i_l, i_0, n, celsius)).p_mp)


def _returning(pick: Callable[[Solution], float]) -> Callable[..., float]:
    """A `max_power` that finds the right point, but returns something else."""
    return lambda *arguments: pick(solve(_bare_cell(*arguments)))


def _current(v: float, i_l: float, i_0: float, n: float, celsius: float) -> float:
    return float(current(_bare_cell(i_l, i_0, n, celsius), v))


def _draw_current(function: Function | None) -> Scene:
    volts = np.linspace(0, 0.7, 141)
    diodes = {"Exact": (0.04, 1e-12, 1.0, 25.0), "": (0.03, 2e-7, 1.5, 60.0)}
    exact = [exact_curve(volts, current(_bare_cell(*diode), volts), name) for name, diode in diodes.items()]
    learners = [
        learners_curve(volts, values_of(function, ((v, *diode) for v in volts.tolist())), "Your code" * first)
        for diode, first in zip(diodes.values(), (True, False), strict=True)
        if function
    ]
    return comparison(*_AXES, exact, learners, "Your I–V curves over the exact ones")


def _draw_max_power(function: Function | None) -> Scene:
    """All the points that give the learner's power lie on a hyperbola, which should just touch the curve."""
    volts, peak = np.linspace(0.005, 0.7, 140), solve(CELL)
    exact = [Curve(volts, current(CELL, volts), name="Cell A", name_at=0.2), Marker(peak.v_mp, peak.i_mp)]
    learners = []
    if function:
        [power] = values_of(function, [(CELL.photocurrent, CELL.saturation_current, 1.0, 25.0)])
        learners = [learners_curve(volts, power / volts, f"Your {format_quantity(power, 'W', 3)}")]
    return comparison(*_AXES, exact, learners, "The points that give your power, against the cell's curve")


def _what_falls_most(ohms: float) -> str:
    before, after = solve(CELL), solve(_with_series(ohms))
    return min(("v_oc", "i_sc", "ff"), key=lambda name: getattr(after, name) / getattr(before, name))


open_circuit = ChoiceExercise(
    "curve.open_circuit",
    title="Nothing connected",
    question="The cell lies in the sun with nothing connected to it. What becomes of the photocurrent I_L?",
    instructions="Move the slider from **Short circuit** (a bare wire) to **Open circuit** (nothing "
    "connected), and watch where the current goes. The two resistors are for later: this cell has neither.",
    options={
        "stops": "It stops, because there is no circuit for it to flow round.",
        "diode": "It flows back through the cell's own diode.",
        "stored": "It keeps charging the cell, as it would a battery.",
    },
    # With no shunt, whatever is not delivered is the diode's.
    answer=lambda: "diode" if abs(current(CELL, solve(CELL).v_oc)) < 1e-9 * CELL.photocurrent else "stops",
    mistakes=[
        Mistake(
            "needs_a_circuit",
            "The light cannot tell what is connected, and frees electrons at the same rate regardless. "
            "They must go somewhere.",
            answer="stops",
        ),
        Mistake(
            "like_a_battery",
            "Charge does gather, but only for a moment. If it went on gathering, the voltage would climb "
            "all day.",
            answer="stored",
        ),
    ],
    hints=["The cell has two parts, side by side. Is there a closed loop that does not need the terminals?"],
    solution=lambda: (
        "The load and the diode compete for the same 40 mA. At 0.4 V the diode takes almost none of it, "
        f"and by 0.6 V it takes {1 - current(CELL, 0.6) / CELL.photocurrent:.0%}. With nothing connected, "
        f"the voltage rises until the diode carries **all** of it, at {solve(CELL).v_oc:.3f} V. The cell is "
        "as busy as ever, but none of its current comes out."
    ),
)

open_circuit_voltage = NumberExercise(
    "curve.open_circuit_voltage",
    title="The open-circuit voltage",
    question="Another cell has I_L = 35 mA, I_0 = 2×10⁻¹⁰ A and n = 1.3. What is its V_oc at 25 °C?",
    answer=lambda: solve(_SECOND).v_oc,
    unit="V",
    mistakes=[
        Mistake(
            "celsius_in_kt",
            CELSIUS_IN_KT,
            answer=lambda: solve(_SECOND.replace(temperature_k=25)).v_oc,
        ),
        Mistake(
            "forgot_n",
            "That would be right for n = 1. This diode's ideality is different.",
            answer=lambda: solve(_SECOND.replace(ideality=1)).v_oc,
        ),
        Mistake(
            "milliamps",
            "I_L is given in mA and I_0 in A. Put them in the same unit before you divide.",
            answer=lambda: solve(_SECOND.replace(photocurrent=35)).v_oc,
        ),
        Mistake(
            "log_ten",
            "It looks as if you took the logarithm to base 10. To undo e^x you need ln.",
            answer=lambda: solve(_SECOND).v_oc / math.log(10),
        ),
    ],
    hints=[
        "At open circuit I = 0. Put that into the cell's equation, and solve for V.",
        "V_oc = (nkT/q)·ln(I_L/I_0 + 1), with T in kelvins and both currents in amps.",
    ],
    solution=lambda: (
        f"At 298.15 K, nkT/q = {_SECOND.thermal_voltage:.4f} V. The ratio I_L/I_0 is "
        f"{format_number(_SECOND.photocurrent / _SECOND.saturation_current)}, so the logarithm is "
        f"{solve(_SECOND).v_oc / _SECOND.thermal_voltage:.2f}. "
        f"Their product is V_oc = **{solve(_SECOND).v_oc:.3f} V**."
    ),
)

own_curve = FunctionExercise(
    "curve.own_curve",
    title="Draw the curve yourself",
    question="Finish `current`, so that it gives the current at the voltage `v`. It is drawn for two cells, "
    "and should lie in the grey bands.",
    name="current",
    answer=_current,
    cases=[(0.6, 0.04, 1e-12, 1.0, 25.0), (0.45, 0.03, 2e-7, 1.5, 60.0), (0.1, 0.02, 1e-9, 2.0, 10.0)],
    tolerance=0.01,
    mistakes=[
        Mistake(
            "forgot_n",
            "It is right only when n = 1. The ideality divides the voltage, as kT/q does.",
            answer=lambda v, i_l, i_0, n, celsius: _current(v, i_l, i_0, 1, celsius),
        ),
        Mistake(
            "fixed_temperature",
            "It is right only at 25 °C. Work kT/q out from the temperature that is passed in.",
            answer=lambda v, i_l, i_0, n, celsius: _current(v, i_l, i_0, n, 25),
        ),
        Mistake(
            "celsius_in_kt",
            CELSIUS_IN_KT,
            answer=lambda v, i_l, i_0, n, celsius: i_l - i_0 * np.expm1(v / (n * VOLTS_PER_KELVIN * celsius)),
        ),
    ],
    hints=["0 °C is 273.15 K.", "e^x is `np.exp(x)`. Put brackets round all that is under the line."],
    solution="""
        The light's current, less the diode's.

        ```python
        def current(v, i_l, i_0, n, celsius):
            kelvins = celsius + 273.15
            diode = i_0 * (np.exp(q * v / (n * k * kelvins)) - 1)
            return i_l - diode
        ```
    """,
    draw=_draw_current,
    optional=True,
)

halve_the_load = ChoiceExercise(
    "curve.halve_the_load",
    title="Half the resistance",
    question="The cell is driving a 10 Ω resistor. You swap that for 5 Ω. What does the current do?",
    instructions="The ring starts at a load of 10 Ω. Drag it to the left until the load under the plot "
    "reads 5 Ω, and watch the current. Then find the load that gives the most power.",
    options={
        "doubles": "It doubles.",
        "halves": "It halves.",
        "same": "It hardly changes.",
    },
    answer=lambda: nearest_option(
        _current_through(5) / _current_through(10), {"doubles": 2, "halves": 0.5, "same": 1}
    ),
    mistakes=[
        Mistake(
            "fixed_voltage",
            "A battery would do that, because it holds its voltage. A solar cell is not a battery.",
            answer="doubles",
        ),
        Mistake(
            "less_current",
            "Something does halve, but a smaller resistance never draws less current.",
            answer="halves",
        ),
    ],
    hints=["What voltage would the whole 40 mA make across 10 Ω? Is the diode conducting much by then?"],
    solution=lambda: (
        f"It goes from {_current_through(10) * 1000:.2f} mA to {_current_through(5) * 1000:.2f} mA. The "
        "resistor already had nearly all that the light supplies, so there is no more to draw. Ohm's law "
        "still holds: it is the **voltage** that halves, and the power halves with it.\n\nWith a larger "
        "load the power climbs, until the diode starts to take the current. This cell peaks at "
        f"{solve(CELL).p_mp * 1000:.1f} mW, with a load of {solve(CELL).v_mp / solve(CELL).i_mp:.1f} Ω."
    ),
)

load_resistance = NumberExercise(
    "curve.load_resistance",
    title="The best load",
    question=lambda: (
        f"The data sheet of a different cell says {_sheet_text()}. "
        "What resistance should you connect to draw the most power?"
    ),
    answer=lambda: _sheet().v_mp / _sheet().i_mp,
    unit="Ω",
    mistakes=[
        Mistake(
            "end_points",
            "That is V_oc/I_sc. It is a fair first guess, but the cell never gives those two together.",
            answer=lambda: _sheet().v_oc / _sheet().i_sc,
        ),
        Mistake(
            "upside_down",
            "That is a current over a voltage. A resistance is the other way up.",
            answer=lambda: _sheet().i_mp / _sheet().v_mp,
        ),
    ],
    hints=[
        "At which voltage and current must the cell be working?",
        "The resistor has that same voltage across it, and that same current through it. Use Ohm's law.",
    ],
    solution=lambda: (
        "The resistor must hold the cell at its maximum power point, so R = V_mp/I_mp = "
        f"{_sheet().v_mp:.3f} V / {_sheet().i_mp:.4f} A = **{_sheet().v_mp / _sheet().i_mp:.1f} Ω**."
    ),
)

fill_factor = NumberExercise(
    "curve.fill_factor",
    title="A fill factor from a data sheet",
    question=lambda: f"Here is that data sheet again: {_sheet_text()}. What is the cell's fill factor?",
    answer=lambda: _sheet().ff,
    mistakes=[
        Mistake(
            "upside_down",
            "A fill factor cannot be more than 1. Which rectangle fits inside the other?",
            answer=lambda: 1 / _sheet().ff,
        ),
        Mistake(
            "voltages_only",
            "That compares the rectangles' widths. Their heights differ too.",
            answer=lambda: _sheet().v_mp / _sheet().v_oc,
        ),
        Mistake(
            "currents_only",
            "That compares the rectangles' heights. Their widths differ too.",
            answer=lambda: _sheet().i_mp / _sheet().i_sc,
        ),
        Mistake(
            "efficiency",
            "That looks like the power in mW, or the efficiency. Compare the power with V_oc·I_sc.",
            answer=lambda: _sheet().efficiency,
            when=lambda value: any(
                math.isclose(value, scale * _sheet().efficiency, rel_tol=0.01) for scale in (1, 100)
            ),
        ),
    ],
    hints=["Find the area of each rectangle, in mW.", "Divide V_mp·I_mp by V_oc·I_sc."],
    solution=lambda: (
        f"The inner rectangle is V_mp·I_mp = {_sheet().p_mp * 1000:.1f} mW, and the outer one is "
        f"V_oc·I_sc = {_sheet().v_oc * _sheet().i_sc * 1000:.1f} mW. So FF = **{_sheet().ff:.2f}**, "
        f"or {_sheet().ff:.0%}."
    ),
)

bad_contact = ChoiceExercise(
    "curve.bad_contact",
    title="A bad contact",
    question="A corroded contact puts 2 Ω in series with our cell. Which of its three numbers suffers most?",
    instructions="Raise R_s to 2 Ω, and watch FF, V_oc and I_sc.",
    options={
        "ff": "The fill factor, FF.",
        "v_oc": "The open-circuit voltage, V_oc.",
        "i_sc": "The short-circuit current, I_sc.",
    },
    answer=lambda: _what_falls_most(2),
    mistakes=[
        Mistake(
            "drop_with_no_current",
            "A resistor drops a voltage I·R_s, but only while a current flows.",
            answer="v_oc",
        ),
        Mistake(
            "resistance_limits_current",
            "Shorted through 2 Ω, the cell is simply driving a 2 Ω load, and it holds its current steady.",
            answer="i_sc",
        ),
    ],
    hints=["Take the two ends of the curve in turn. What can a small resistor change at each?"],
    solution=lambda: (
        "At open circuit no current flows, so R_s drops no voltage. At short circuit it drops only "
        f"{2 * _current_through(2):.2f} V, too little to turn the diode on, so all of I_L still comes out. "
        f"Only the knee between them moves: FF falls from {solve(CELL).ff:.2f} to "
        f"{solve(_with_series(2)).ff:.2f}."
    ),
)

spoil_the_knee = SliderExercise(
    "curve.spoil_the_knee",
    title="Build cell B",
    question="Cell B's curve is the target. Move the series resistance until the fill factor is between "
    "0.58 and 0.62.",
    start=CELL,
    controls=["resistance_series"],
    goal=Target("FF", ff_of, low=0.58, high=0.62),
    answer=_with_series(4.2),
    mistakes=[
        Mistake(
            "too_little",
            "The knee is still too square. It takes more resistance than that.",
            answer=_with_series(1),
            when=lambda cell: solve(cell).ff > 0.62,
        ),
        Mistake(
            "too_much",
            "You have gone past it: the fill factor is now too low.",
            answer=_with_series(10),
            when=lambda cell: solve(cell).ff < 0.58,
        ),
    ],
    hints=["Each step along the slider multiplies R_s. For fine control, type a value in the box beside it."],
    solution=lambda: (
        f"R_s = **4.2 Ω** gives FF = {ff_of(_with_series(4.2)):.2f}. V_oc is still "
        f"{solve(_with_series(4.2)).v_oc:.3f} V and I_sc is still {_current_through(4.2) * 1000:.1f} mA, "
        f"yet {1 - solve(_with_series(4.2)).p_mp / solve(CELL).p_mp:.0%} of the power has gone. That solves "
        "the puzzle: the meters test only the two ends of the curve, and a series resistance does its harm "
        "in between."
    ),
)

worst_case = ChoiceExercise(
    "curve.worst_case",
    title="How bad can it get?",
    question="Suppose that R_sh shrinks towards zero. What does the fill factor tend to?",
    instructions="Lower R_sh to 50 Ω. Which part of the curve tilts this time? Then go all the way down, "
    "and watch FF.",
    options={"zero": "Zero", "quarter": "One quarter", "half": "One half"},
    answer=lambda: nearest_option(
        solve(CELL.replace(resistance_shunt=1e-3)).ff, {"zero": 0, "quarter": 0.25, "half": 0.5}
    ),
    mistakes=[
        Mistake(
            "power_not_shape",
            "The power does tend to zero. But in the end V_oc falls too, so both rectangles shrink.",
            answer="zero",
        ),
        Mistake(
            "area_under_curve",
            "That is the share of the outer rectangle that lies under a straight line. "
            "FF counts only the largest rectangle that fits there.",
            answer="half",
        ),
    ],
    hints=["Once the shunt swamps the diode, the curve is straight. Sketch the largest rectangle under it."],
    solution=lambda: (
        "A shunt takes more current the higher the voltage, so it tilts the flat **top**, where series "
        "resistance leans the steep side. Push either far enough, and the curve is a straight line from "
        "I_sc to V_oc. The largest rectangle under that has half the width and half the height, and ½ × ½ "
        f"= ¼. With R_sh = 5 Ω, FF is already {ff_of(CELL.replace(resistance_shunt=5)):.3f}."
    ),
)

max_power = FunctionExercise(
    "curve.max_power",
    title="Find the peak",
    question="Finish `max_power`, so that it returns the greatest power, in watts, of a cell with no "
    "resistances. The plot will join up all the points at which V·I equals your answer. If you are right, "
    "that line just touches the cell's curve.",
    draw=_draw_max_power,
    name="max_power",
    answer=_max_power,
    cases=[
        (0.04, 1e-12, 1.0, 25.0),
        (0.035, 2e-10, 1.3, 60.0),
        (0.02, 1e-13, 1.8, 10.0),
        (8.0, 1e-6, 1.5, 45.0),
    ],
    tolerance=0.002,
    mistakes=[
        Mistake(
            "celsius_in_kt",
            CELSIUS_IN_KT,
            answer=lambda i_l, i_0, n, celsius: _max_power(i_l, i_0, n, celsius - ZERO_CELSIUS),
        ),
        Mistake(
            "forgot_n",
            "It is right only when n = 1. Where does the ideality belong?",
            answer=lambda i_l, i_0, n, celsius: _max_power(i_l, i_0, 1, celsius),
        ),
        Mistake(
            "fixed_temperature",
            "It is right only near 25 °C. Work kT/q out from the temperature that is passed in.",
            answer=lambda i_l, i_0, n, celsius: _max_power(i_l, i_0, n, 25),
        ),
        Mistake(
            "outer_rectangle",
            "That is V_oc·I_sc. Multiply each voltage by its own current first, and then take the largest.",
            answer=_returning(lambda s: s.v_oc * s.i_sc),
        ),
        Mistake(
            "fill_factor",
            "That is the fill factor. Return the power itself, in watts.",
            answer=_returning(lambda s: s.ff),
        ),
    ],
    hints=[
        "Start with nkT/q. The temperature comes in °C, and 0 °C is 273.15 K.",
        "`np.exp` works on all the voltages at once, so one line gives all the currents.",
        "Multiply each voltage by its current. `np.max` picks the largest of an array.",
    ],
    solution="""
        Try every millivolt, and keep the best. The peak is flat on top, so a near miss in voltage
        costs almost nothing in power.

        ```python
        def max_power(i_l, i_0, n, celsius):
            a = n * k * (celsius + 273.15) / q
            v = np.linspace(0, 2, 2001)
            i = i_l - i_0 * (np.exp(v / a) - 1)
            return np.max(v * i)
        ```
    """,
)

EXERCISES = (
    open_circuit,
    open_circuit_voltage,
    own_curve,
    halve_the_load,
    load_resistance,
    fill_factor,
    bad_contact,
    spoil_the_knee,
    worst_case,
    max_power,
)
