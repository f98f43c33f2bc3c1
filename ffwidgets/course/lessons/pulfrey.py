"""Lesson 2: Pulfrey, γ or I_0?"""

import math

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import ZERO_CELSIUS
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.course.exercises import (
    ChoiceExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    SliderExercise,
    Target,
)
from ffwidgets.course.lessons.answers import CELSIUS_IN_KT, ff_of
from ffwidgets.course.lessons.drawings import Function, comparison, exact_curve, learners_curve, values_of
from ffwidgets.scenes import Axis, Scene

#: The cell that the notebook shows: Pulfrey's photocurrent and temperature, γ = 1 and no resistances.
CELL = Cell.from_endpoints(v_oc=0.6, i_sc=0.0418, temperature_k=300)
_SAME_I_0 = CELL.replace(ideality=1.5)
_SAME_V_OC = CELL.replace(ideality=1.5, hold="v_oc")
_RESISTIVE = CELL.replace(resistance_series=1)
_PROCESSES = {
    "low_i_0": _RESISTIVE.replace(ideality=1, saturation_current=1e-13),
    "between": _RESISTIVE.replace(ideality=1.5, saturation_current=1e-9),
    "high_gamma": _RESISTIVE.replace(ideality=2, saturation_current=1e-7),
}


def _trend(before: Cell, after: Cell) -> str:
    change = ff_of(after) - ff_of(before)
    return "same" if abs(change) < 1e-9 else "rises" if change > 0 else "falls"


def _saturation_current(v_oc: float, i_l: float, gamma: float, celsius: float) -> float:
    cell = Cell.from_endpoints(v_oc=v_oc, i_sc=i_l, ideality=gamma, temperature_k=celsius + ZERO_CELSIUS)
    return float(cell.saturation_current)


def _draw_held(function: Function | None) -> Scene:
    """Three cells whose I_0 is the learner's. If that is right, they all end at the same V_oc."""
    volts, celsius = np.linspace(0, 0.8, 201), CELL.temperature_k - ZERO_CELSIUS
    exact, learners = [], []
    for gamma in (1.0, 2.0, 3.0):
        case = (0.6, CELL.photocurrent, gamma, celsius)
        growth = np.expm1(volts / (gamma * CELL.thermal_voltage))
        exact.append(
            exact_curve(volts, case[1] - _saturation_current(*case) * growth, "Exact" * (gamma == 1))
        )
        if function:
            [i_0] = values_of(function, [case])
            name = f"γ = {gamma:g}, I_0 = {format_quantity(i_0, 'A', 2)}"
            with np.errstate(all="ignore"):
                learners.append(learners_curve(volts, case[1] - i_0 * growth, name))
    axes = Axis.of("Voltage", "V", 0, 0.8), Axis.of("Current", "A", 0, 0.05)
    return comparison(*axes, exact, learners, "Curves with your I_0 for three idealities")


def _floor(gamma: float) -> float:
    """The I_0 at which our cell's V_oc would reach the band gap."""
    return _saturation_current(CELL.band_gap_ev, CELL.photocurrent, gamma, CELL.temperature_k - ZERO_CELSIUS)


def _concentrated(ohms: float) -> Cell:
    return CELL.replace(resistance_series=ohms).at(suns=100)


raise_gamma = ChoiceExercise(
    "pulfrey.raise_gamma",
    title="A more gradual diode",
    question="You raise γ from 1 to 1.5, and leave I_0 and I_L alone. What does the fill factor do?",
    instructions="Raise γ from 1 to 1.5, and watch FF and V_oc.",
    options={
        "falls": "It falls, because the knee gets rounder.",
        "same": "It stays exactly as it was.",
        "rises": "It rises, because the diode turns on later.",
    },
    answer=lambda: _trend(CELL, _SAME_I_0),
    mistakes=[
        Mistake(
            "rounder_knee",
            "The knee does spread over more volts. But the fill factor compares it with V_oc, which grows "
            "too.",
            answer="falls",
        ),
        Mistake(
            "power_not_shape",
            "The power does rise. But the fill factor is a ratio, and V_oc is underneath it.",
            answer="rises",
        ),
    ],
    hints=["In the equation, V and γ appear only as V/γ. What does that do to the whole curve?"],
    solution=lambda: (
        "The curve stretches sideways, as if it were drawn on rubber. Every voltage grows by the same "
        "factor, 1.5, and no current changes. Both rectangles stretch alike, so FF is "
        f"{ff_of(_SAME_I_0):.3f} before and after.\n\nYou also seem to have gained half as much power "
        "again, for nothing. Be suspicious: step 5 comes back to that."
    ),
)

same_voltage = ChoiceExercise(
    "pulfrey.same_voltage",
    title="Two cells on the bench",
    question="Two cells with no resistances both measure V_oc = 0.6 V and I_sc = 41.8 mA. "
    "One has γ = 1, and the other has γ = 1.5. Which has the higher fill factor?",
    instructions="The switch chooses what is held fixed, and it starts on V_oc. Raise γ to 1.5, and watch "
    "FF. Then press **Reset**, switch to I_0, and raise γ again.",
    options={
        "falls": "The one with γ = 1.",
        "rises": "The one with γ = 1.5.",
        "same": "Neither: their fill factors are the same.",
    },
    answer=lambda: _trend(CELL, _SAME_V_OC),
    mistakes=[
        Mistake(
            "same_experiment",
            "γ made no difference when V_oc was free to grow. Two curves that end at the same voltage "
            "cannot be stretched copies of each other.",
            answer="same",
        ),
        Mistake(
            "gradual_is_square",
            "A higher γ spreads the knee over more volts, and this time the curve is no wider.",
            answer="rises",
        ),
    ],
    hints=["Sketch two curves with the same two ends. Give one a sharp knee, and the other a gradual one."],
    solution=lambda: (
        f"With V_oc held, FF falls from {ff_of(CELL):.3f} to {ff_of(_SAME_V_OC):.3f}: a wider knee has to "
        "fit into the same 0.6 V. From comparisons like this, it is easy to conclude that a high γ spoils "
        "the fill factor. Yet with I_0 held, the same move does nothing to it. One equation, one slider, "
        "two answers."
    ),
)

hidden_current = FunctionExercise(
    "pulfrey.hidden_current",
    title="Be the hold switch",
    question="Finish `saturation_current`, so that it returns the I_0, in amps, that gives a cell with no "
    "resistances the stated V_oc. The plot will use your I_0 for γ = 1, 2 and 3. If you are right, all "
    "three curves land on 0.6 V.",
    draw=_draw_held,
    name="saturation_current",
    answer=_saturation_current,
    cases=[
        (0.6, 0.0418, 1.0, 27.0),
        (0.6, 0.0418, 2.0, 27.0),
        (0.55, 8.0, 1.3, 60.0),
        (1.1, 0.02, 1.8, 25.0),
    ],
    tolerance=0.03,
    mistakes=[
        Mistake(
            "celsius_in_kt",
            CELSIUS_IN_KT,
            answer=lambda v_oc, i_l, gamma, t: _saturation_current(v_oc, i_l, gamma, t - ZERO_CELSIUS),
        ),
        Mistake(
            "forgot_n",
            "It is right only when γ = 1. Where does γ belong?",
            answer=lambda v_oc, i_l, gamma, t: _saturation_current(v_oc, i_l, 1, t),
        ),
        Mistake(
            "gamma_on_top",
            "Your I_0 falls as γ rises. Check the brackets: γ divides the voltage, as kT/q does.",
            answer=lambda v_oc, i_l, gamma, t: _saturation_current(v_oc, i_l, 1 / gamma, t),
        ),
        Mistake(
            "upside_down",
            "That is far larger than the photocurrent. Check the sign of the exponent.",
            answer=lambda v_oc, i_l, gamma, t: i_l**2 / _saturation_current(v_oc, i_l, gamma, t),
        ),
    ],
    hints=[
        "Put V = V_oc and I = 0 into the cell's equation, and solve for I_0.",
        "Work out γkT/q first, with T in kelvins. Dividing by e^x is multiplying by e^(−x).",
    ],
    solution="""
        At open circuit the diode carries the whole photocurrent.

        ```python
        def saturation_current(v_oc, i_l, gamma, celsius):
            a = gamma * k * (celsius + 273.15) / q
            exponent = -v_oc / a
            return i_l * np.exp(exponent)
        ```

        γ sits inside the exponential, which is why a small change in it moves I_0 by powers of ten.
    """,
)

i_0_alone = SliderExercise(
    "pulfrey.i_0_alone",
    title="The same damage, without γ",
    question="With V_oc held, γ = 1.5 brought the fill factor down to 0.770. Now γ stays at 1. "
    "Move I_0 alone until the fill factor is 0.770 again.",
    start=CELL,
    controls=["saturation_current"],
    goal=Target("FF", ff_of, low=0.7665, high=0.7735),
    answer=CELL.replace(saturation_current=_SAME_V_OC.saturation_current),
    mistakes=[
        Mistake(
            "wrong_way",
            "You have made the cell better. A lower I_0 is a diode that leaks less.",
            answer=CELL.replace(saturation_current=1e-14),
            when=lambda cell: cell.saturation_current < CELL.saturation_current,
        ),
        Mistake(
            "too_little",
            "The fill factor is still too high. It takes whole powers of ten in I_0 to move it.",
            answer=CELL.replace(saturation_current=1e-10),
            when=lambda cell: ff_of(cell) > 0.77,
        ),
        Mistake(
            "too_much",
            "You have gone past it: the fill factor is now too low.",
            answer=CELL.replace(saturation_current=1e-6),
            when=lambda cell: ff_of(cell) < 0.77,
        ),
    ],
    hints=["It takes whole powers of ten. You can type a value such as 2e-10 in the box."],
    solution=lambda: (
        f"I_0 = **{format_number(_SAME_V_OC.saturation_current, 2)} A** does it: the very I_0 that the cell "
        "with γ = 1.5 needed to keep its V_oc. So I_0 does **all** the damage, and leaves none for γ to "
        "explain. That is Pulfrey's point: without resistances, the fill factor depends only on "
        "I_L/I_0.\n\nWhenever someone tells you what one parameter does, ask what they held."
    ),
)

least_leak = NumberExercise(
    "pulfrey.least_leak",
    title="A floor under I_0",
    question="A silicon cell has γ = 2 and I_L = 41.8 mA, at 300 K. Its V_oc cannot pass 1.12 V. "
    "What is the least I_0 that it could have? Two digits are enough.",
    answer=lambda: _floor(2),
    unit="A",
    tolerance=0.05,
    mistakes=[
        Mistake("forgot_n", "That is the floor for γ = 1. This diode has γ = 2.", answer=lambda: _floor(1)),
        Mistake(
            "milliamps",
            "It looks as if I_L went in as 41.8. The answer is wanted in amps, so I_L must be in amps.",
            answer=lambda: 1000 * _floor(2),
        ),
        Mistake(
            "upside_down",
            "That is far larger than the photocurrent. Check the sign of the exponent.",
            answer=lambda: CELL.photocurrent**2 / _floor(2),
        ),
    ],
    hints=[
        "A lower I_0 gives a higher V_oc. So find the I_0 at which V_oc is exactly 1.12 V.",
        "I_0 is very nearly I_L·e^(−qV_oc/γkT), and kT/q is 25.85 mV. Type a power of ten as in 3e-9.",
    ],
    solution=lambda: (
        f"γkT/q is {2 * CELL.thermal_voltage:.4f} V, which goes into 1.12 V "
        f"{math.log1p(CELL.photocurrent / _floor(2)):.2f} times. Divide 0.0418 A by e to that power: "
        f"I_0 = **{format_number(_floor(2), 2)} A**. Our ordinary cell, with γ = 1, already has less: "
        f"{format_number(CELL.saturation_current, 2)} A. No silicon cell with γ = 2 could match its I_0."
    ),
)

choose_a_process = ChoiceExercise(
    "pulfrey.choose_a_process",
    title="Choose a junction",
    question="Three ways of making the junction give the same photocurrent, and the same R_s of 1 Ω. "
    "Which gives the highest fill factor?",
    instructions="Build each junction, and note its FF. Type I_0 in its box as `1e-7`, `1e-9` or `1e-13`.",
    options={
        "high_gamma": "γ = 2 and I_0 = 10⁻⁷ A",
        "between": "γ = 1.5 and I_0 = 10⁻⁹ A",
        "low_i_0": "γ = 1 and I_0 = 10⁻¹³ A",
    },
    answer=lambda: max(_PROCESSES, key=lambda key: ff_of(_PROCESSES[key])),
    mistakes=[
        Mistake(
            "raise_gamma",
            "A high γ can only soften the loss to R_s. It cannot lift the ceiling that I_0 sets.",
            answer="high_gamma",
        ),
        Mistake(
            "compromise",
            "A compromise pays when two effects are of like size. Here I_0 costs far more than γ gains.",
            answer="between",
        ),
    ],
    hints=["In step 4, powers of ten in I_0 cost a lot. How much did γ win back in this step?"],
    solution=lambda: (
        "From the top, the fill factors are "
        f"{ff_of(_PROCESSES['high_gamma']):.3f}, {ff_of(_PROCESSES['between']):.3f} and "
        f"{ff_of(_PROCESSES['low_i_0']):.3f}. The lowest I_0 wins, although it has the lowest γ."
    ),
)

more_light = ChoiceExercise(
    "pulfrey.more_light",
    title="Under a lens",
    question=lambda: (
        "Give our cell a small series resistance, 0.1 Ω. In one sun its fill factor is "
        f"{ff_of(CELL.replace(resistance_series=0.1)):.2f}. What is it at 100 suns, if the cell is kept cool?"
    ),
    instructions="Drag the ring from 1 sun to 100, and watch FF. In what light is it best? The other "
    "curves are the same cell with other series resistances.",
    options={
        "rises": "A little higher, since I_L/I_0 has grown.",
        "falls": "Less than half of what it was.",
        "same": "The same, since light changes the curve's size and not its shape.",
    },
    answer=lambda: _trend(CELL.replace(resistance_series=0.1), _concentrated(0.1)),
    mistakes=[
        Mistake(
            "forgot_resistance",
            "That would be true with no resistance at all, as the top curve shows.",
            answer="rises",
        ),
        Mistake(
            "only_scales",
            "The current grows a hundredfold, and so does the drop I·R_s, but the voltage hardly grows.",
            answer="same",
        ),
    ],
    hints=["Work out I_L·R_s in one sun and at 100 suns. Compare each with a V_oc of well under a volt."],
    solution=lambda: (
        f"With no resistance, light only helps: FF climbs to {ff_of(_concentrated(0)):.3f}. But that gain "
        "goes as a logarithm of the light, while the drop I·R_s grows in proportion to it. In one sun the "
        f"drop is {format_quantity(0.1 * CELL.photocurrent, 'V', 2)}. At 100 suns it is "
        f"{0.1 * _concentrated(0.1).photocurrent:.2f} V, out of a V_oc of "
        f"{solve(_concentrated(0.1)).v_oc:.2f} V, and the fill factor collapses to "
        f"{ff_of(_concentrated(0.1)):.2f}."
    ),
)

concentrator = SliderExercise(
    "pulfrey.concentrator",
    title="Specify a concentrator cell",
    question="A customer wants a fill factor of 0.75 at 100 suns, and lower resistance costs more to make. "
    "Move R_s until the fill factor is between 0.74 and 0.76.",
    start=_concentrated(0.1),
    controls=["resistance_series"],
    goal=Target("FF", ff_of, low=0.74, high=0.76),
    answer=_concentrated(0.019),
    mistakes=[
        Mistake(
            "too_much",
            "The fill factor is still too low. The resistance must come down further.",
            answer=_concentrated(0.05),
            when=lambda cell: ff_of(cell) < 0.74,
        ),
        Mistake(
            "too_little",
            "That is better than was asked for, and dearer. How much resistance can you get away with?",
            answer=_concentrated(0.001),
            when=lambda cell: ff_of(cell) > 0.76,
        ),
    ],
    hints=["You can afford to lose about a tenth of V_oc in R_s, at a current of about 4 A."],
    solution=lambda: (
        f"R_s = **0.019 Ω** gives FF = {ff_of(_concentrated(0.019)):.2f}. In one sun, the same cell could "
        f"have 1.2 Ω and still reach {ff_of(CELL.replace(resistance_series=1.2)):.2f}. Pulfrey found the "
        "same with a somewhat different cell: from 100 suns upwards, 1 cm² of silicon can bear only a few "
        "hundredths of an ohm."
    ),
)

EXERCISES = (
    raise_gamma,
    same_voltage,
    hidden_current,
    i_0_alone,
    least_leak,
    choose_a_process,
    more_light,
    concentrator,
)
