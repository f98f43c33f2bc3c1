"""Lesson 7: temperature, and the design challenge."""

import math
from functools import cache

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import VOLTS_PER_KELVIN, ZERO_CELSIUS
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import solve
from ffwidgets.course.design_rules import PLAIN, SITES, Spend, build, efficiency
from ffwidgets.course.exercises import (
    ChoiceExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    SliderExercise,
    Target,
)
from ffwidgets.course.lessons.answers import ff_of
from ffwidgets.course.lessons.drawings import Function, comparison, exact_curve, learners_curve, values_of
from ffwidgets.scenes import Axis, Curve, Scene

_COOL, _HOT = 25 + ZERO_CELSIUS, 65 + ZERO_CELSIUS
_SILICON = PRESETS["silicon"]
#: The cell whose V_oc on a roof is asked for.
_GOOD = Cell.from_endpoints(v_oc=0.7, i_sc=0.04)
_ROOM, _LENS = SITES["room"], SITES["concentrator"]
_GAP_K = _SILICON.band_gap_ev / VOLTS_PER_KELVIN


def _v_oc_change() -> float:
    return float(solve(_SILICON.at(temperature_k=_HOT)).v_oc - solve(_SILICON).v_oc)


def _loss_per_kelvin(temperature: float = _COOL, thermal: float = 3 * VOLTS_PER_KELVIN * _COOL) -> float:
    """(E_g/q − V_oc + 3kT/q)/T, in V/K. The arguments are there to be got wrong."""
    return float((_GOOD.band_gap_ev - solve(_GOOD).v_oc + thermal) / temperature)


def _hot_i_0(i_0: float, n: float, celsius: float) -> float:
    cell = _SILICON.replace(saturation_current=i_0, ideality=n)
    return float(cell.at(temperature_k=celsius + ZERO_CELSIUS).saturation_current)


def _draw_hot_voltage(function: Function | None) -> Scene:
    """V_oc as the cell warms, from the learner's I_0."""
    celsius = np.linspace(1, 100, 34)
    kelvins, cell = celsius + ZERO_CELSIUS, _SILICON.replace(resistance_shunt=math.inf)
    exact = [
        exact_curve(celsius, solve(cell.at(temperature_k=kelvins)).v_oc),
        Curve.guide(celsius, solve(cell.replace(temperature_k=kelvins)).v_oc, name="If I_0 stayed fixed"),
    ]
    learners = []
    if function:
        i_0 = values_of(function, ((cell.saturation_current, cell.ideality, t) for t in celsius.tolist()))
        with np.errstate(all="ignore"):
            volts = cell.ideality * VOLTS_PER_KELVIN * kelvins * np.log1p(cell.photocurrent / i_0)
        learners = [learners_curve(celsius, volts, "With your I_0")]
    axes = Axis("Temperature (°C)", 0, 100), Axis("V_oc (V)", 0.4, 0.9)
    return comparison(*axes, exact, learners, "The open-circuit voltage against temperature")


def _power_law(n: float, celsius: float) -> float:
    return math.pow((celsius + ZERO_CELSIUS) / _COOL, 3 / n)


@cache
def _squarest() -> Cell:
    """The plain cell, in the light that gives it its highest fill factor."""
    suns = np.geomspace(0.01, 10, 601)
    return PLAIN.at(suns=suns[np.argmax(solve(PLAIN.at(suns=suns)).ff)])


def _first_gain(site: str, name: str) -> float:
    """The share by which the first token on an improvement raises the power."""
    return float(efficiency(SITES[site], Spend().plus(name, 1)) / efficiency(SITES[site], Spend()) - 1)


def _best_first(site: str) -> str:
    names = ("contacts", "insulation", "passivation", "coating")
    return max(names, key=lambda name: _first_gain(site, name))


def _characteristic(suns: float) -> float:
    """V_oc/I_L in Ω, for the plain cell at 25 °C."""
    cell = PLAIN.at(suns=suns)
    return float(solve(cell).v_oc / cell.photocurrent)


def _coated() -> tuple[Cell, Cell]:
    """A concentrator cell with good contacts, without a coating and with one."""
    return build(_LENS, Spend(contacts=5)), build(_LENS, Spend(contacts=5, coating=1))


def _what_coating_does() -> str:
    bare, coated = map(solve, _coated())
    return "both_fall" if coated.p_mp < bare.p_mp else "ff_falls" if coated.ff < bare.ff else "both_rise"


warming = ChoiceExercise(
    "design.warming",
    title="A hot afternoon",
    question="A silicon cell warms from 25 °C to 65 °C, in the same light. What does its V_oc do?",
    instructions="The dashed curve is what the formula gives at 65 °C if only T changes. Now warm the real "
    "cell to 338 K, which is 65 °C, and watch V_oc and I_0. Does it move onto that curve?",
    options={
        "rises": "It rises by about 13%, as kT/q does.",
        "same": "It stays within 1% of where it was.",
        "falls": "It falls by about 11%.",
    },
    answer=lambda: "falls" if _v_oc_change() < 0 else "rises",
    mistakes=[
        Mistake(
            "fixed_i_0",
            "That is what the formula says if T is the only thing that changes. We would all be heating "
            "our solar panels.",
            answer="rises",
        ),
        Mistake(
            "light_alone",
            "The photocurrent does stay nearly the same. But V_oc depends on the diode too.",
            answer="same",
        ),
    ],
    hints=["Heat frees electrons, as light does. Will a warm diode conduct more readily, or less?"],
    solution=lambda: (
        f"It loses {-_v_oc_change() * 1000:.0f} mV. The factor kT/q does grow, but I_0 grows "
        f"{_SILICON.at(temperature_k=_HOT).saturation_current / _SILICON.saturation_current:.0f} times "
        "over, so the warm diode takes the whole photocurrent at a lower voltage. The fill factor falls "
        f"too, from {ff_of(_SILICON):.2f} to {ff_of(_SILICON.at(temperature_k=_HOT)):.2f}, since the knee "
        "takes up more of a narrower curve."
    ),
)

hot_voltage = NumberExercise(
    "design.hot_voltage",
    title="How much voltage is left?",
    question="A better silicon cell has V_oc = 0.700 V at 25 °C. Estimate its V_oc at 65 °C, to within 3 mV.",
    answer=lambda: solve(_GOOD.at(temperature_k=_HOT)).v_oc,
    unit="V",
    tolerance=0,
    absolute_tolerance=0.003,
    mistakes=[
        Mistake(
            "fixed_i_0",
            "You have scaled V_oc with T, which holds I_0 fixed. A real cell goes the other way.",
            answer=lambda: solve(_GOOD.replace(temperature_k=_HOT)).v_oc,
        ),
        Mistake(
            "added",
            "The change is the right size, but warming lowers the voltage.",
            answer=lambda: solve(_GOOD).v_oc + 40 * _loss_per_kelvin(),
        ),
        Mistake(
            "celsius_for_kelvin",
            "That would leave the cell with no voltage at all. The T that you divide by is in kelvins.",
            answer=lambda: solve(_GOOD).v_oc - 40 * _loss_per_kelvin(25),
            when=lambda volts: -0.2 < volts < 0.03,
        ),
        Mistake(
            "forgot_3kt",
            "Nearly. It looks as if the term 3kT/q is missing.",
            answer=lambda: solve(_GOOD).v_oc - 40 * _loss_per_kelvin(thermal=0),
        ),
        Mistake(
            "borrowed_rate",
            "That is the loss of a poorer cell. Put this one's V_oc into the rule, to find its own.",
            answer=lambda: solve(_GOOD).v_oc + _v_oc_change(),
            when=lambda volts: 0.615 < volts < 0.629,
        ),
        Mistake(
            "change_only",
            "That is how much it loses. What is left?",
            answer=lambda: 40 * _loss_per_kelvin(),
        ),
    ],
    hints=[
        "Find this cell's own loss per kelvin, at 298 K. It is less than that of the cell in step 1.",
        "E_g/q is 1.12 V and 3kT/q is 0.077 V. The cell warms by 40 K.",
    ],
    solution=lambda: (
        f"It loses (1.12 − 0.700 + 0.077) V / 298 K = {_loss_per_kelvin() * 1000:.2f} mV per kelvin, or "
        f"{40 * _loss_per_kelvin() * 1000:.0f} mV in all. That leaves "
        f"**{solve(_GOOD).v_oc - 40 * _loss_per_kelvin():.3f} V**. The nearer V_oc is to the band gap, "
        "the less a cell minds the heat."
    ),
)

band_gap_law = FunctionExercise(
    "design.band_gap_law",
    optional=True,
    title="The band-gap law",
    question="Finish `hot_i_0`. It takes a silicon cell's I_0 at 25 °C, its ideality and a temperature in "
    "°C, and returns I_0 at that temperature. The plot turns your I_0 into V_oc.",
    draw=_draw_hot_voltage,
    name="hot_i_0",
    answer=_hot_i_0,
    cases=[(1e-12, 1.0, 65.0), (2e-10, 1.3, 85.0), (1e-7, 2.0, 5.0)],
    tolerance=0.01,
    mistakes=[
        Mistake(
            "forgot_n",
            "It is right only when n = 1. The ideality divides both the 3 and the band gap.",
            answer=lambda i_0, n, celsius: _hot_i_0(i_0, 1, celsius),
        ),
        Mistake(
            "forgot_power",
            "The exponential is right. The power of T in front of it is missing.",
            answer=lambda i_0, n, celsius: _hot_i_0(i_0, n, celsius) / _power_law(n, celsius),
        ),
        Mistake(
            "exponent_sign",
            "Your I_0 falls as the cell warms. Check the sign in the exponential.",
            answer=lambda i_0, n, celsius: (i_0 * _power_law(n, celsius)) ** 2 / _hot_i_0(i_0, n, celsius),
        ),
        Mistake(
            "celsius_for_kelvin",
            "It looks as if the temperatures go in as °C. Both must be in kelvins.",
            answer=lambda i_0, n, celsius: (
                i_0 * (celsius / 25) ** (3 / n) * math.exp(_GAP_K / n * (1 / 25 - 1 / celsius))
            ),
        ),
    ],
    hints=[
        "Write the law at the new temperature and at 298.15 K, and divide one by the other.",
        "The ratio is (T/T_1)^(3/n) times the exponential of (E_g/nk)·(1/T_1 − 1/T), where T_1 = 298.15 K.",
    ],
    solution="""
        The unknown constant cancels in the ratio of the law at two temperatures.

        ```python
        def hot_i_0(i_0, n, celsius):
            t_1, t = 298.15, celsius + 273.15
            growth = (t / t_1) ** (3 / n) * math.exp(e_g / (n * k) * (1 / t_1 - 1 / t))
            return i_0 * growth
        ```
    """,
)

best_light = SliderExercise(
    "design.best_light",
    title="The squarest curve",
    question="Try 0.003 suns, as in a room, and 20, as under a lens. Then find the light in between that "
    "makes the fill factor as high as it will go.",
    start=PLAIN,
    controls=["suns"],
    goal=Target("FF", ff_of, low=lambda: ff_of(_squarest()) - 0.003),
    answer=_squarest,
    mistakes=[
        Mistake(
            "too_bright",
            "There is a higher one. In this light the current is large, and R_s is costing the most.",
            answer=PLAIN.at(suns=5),
            when=lambda cell: cell.photocurrent > _squarest().photocurrent,
        ),
        Mistake(
            "too_dim",
            "There is a higher one. In this light the current is small, and the shunt takes too much of it.",
            answer=PLAIN.at(suns=0.01),
            when=lambda cell: cell.photocurrent < _squarest().photocurrent,
        ),
    ],
    hints=["Watch the two normalised resistances. Where are r_s and 1/r_sh about equal?"],
    solution=lambda: (
        f"FF peaks at {ff_of(_squarest()):.3f}, near **{_squarest().irradiance_w_m2 / 1000:.1f} suns**, "
        "where the two resistances do about equal harm. Light changes the current enormously and the "
        "voltage only a little, so the yardstick V_oc/I_sc shrinks as the light grows. In the room the "
        "shunt swallows the tiny current, and under the lens R_s chokes the large one. Both leave a "
        "straight line, for opposite reasons."
    ),
)

room = ChoiceExercise(
    "design.room",
    title="The first token, indoors",
    question="In the room, which improvement gains the most power for one token?",
    instructions="Test your bet: spend with **+**, and take back with **−**. Then spend all ten. Always "
    "taking the best next buy scores **par**. To win the customer you must beat par, and that takes a "
    "plan. If you are stuck, press **Advice**.",
    options={
        "contacts": "Contacts: half the series resistance.",
        "insulation": "Insulation: twice the shunt resistance.",
        "passivation": "Passivation: half the saturation current.",
        "coating": "Coating: half the reflection.",
    },
    answer=lambda: _best_first("room"),
    mistakes=[
        Mistake(
            "series_in_dim_light",
            "The current here is about 0.1 mA, which drops next to nothing across 1.6 Ω.",
            answer="contacts",
        ),
        Mistake(
            "diode_is_off",
            "That helps when it is the diode that takes the current. Here it never gets the chance.",
            answer="passivation",
        ),
        Mistake(
            "current_before_leak",
            "More current does help, but most of it would leak away.",
            answer="coating",
        ),
    ],
    hints=["The light makes about 0.1 mA. How much would 2000 Ω draw at 0.4 V?"],
    solution=lambda: (
        f"The shunt takes the whole photocurrent at only {solve(build(_ROOM, Spend())).v_oc:.2f} V, before "
        f"the diode has turned on. One token on insulation gains {_first_gain('room', 'insulation'):.0%}. "
        f"The coating gains {_first_gain('room', 'coating'):.0%}, and the others next to nothing."
    ),
)

roof = ChoiceExercise(
    "design.roof",
    title="The first token, on the roof",
    question="Leave cooling aside for now. On the roof, which of these gains the most power for one token?",
    instructions="Test your bet. Does the room's design work here? Then beat par. A project may make "
    "things worse before it makes them better.",
    options={
        "coating": "Coating: 10% reflected instead of 20%.",
        "insulation": "Insulation: 4000 Ω instead of 2000 Ω.",
        "passivation": "Passivation: half the saturation current.",
        "contacts": "Contacts: 0.8 Ω instead of 1.6 Ω.",
    },
    answer=lambda: _best_first("roof"),
    mistakes=[
        Mistake(
            "shunt_in_full_sun",
            "That won indoors. Here the shunt leaks about 0.2 mA, out of 32 mA.",
            answer="insulation",
        ),
        Mistake(
            "logarithm",
            "Half sounds a lot, but V_oc follows the logarithm of I_0. It gains only (kT/q)·ln 2.",
            answer="passivation",
        ),
        Mistake(
            "fill_factor_first",
            "That does most for the fill factor, and saves about 24 mV of 400. Another does more for power.",
            answer="contacts",
        ),
    ],
    hints=["Power is V_oc·I_sc·FF. By what percentage does each token change its own factor?"],
    solution=lambda: (
        f"The cell takes in 90% of the light instead of 80%, which gains {_first_gain('roof', 'coating'):.0%}"
        f" in power. Contacts gain {_first_gain('roof', 'contacts'):.0%}, and passivation "
        f"{_first_gain('roof', 'passivation'):.0%}. Cooling is the coating's one rival, "
        f"with {_first_gain('roof', 'cooling'):.0%}."
    ),
)

contact_budget = NumberExercise(
    "design.contact_budget",
    title="How good must the contacts be?",
    question=lambda: (
        f"At one sun the photocurrent is {PLAIN.photocurrent * 1000:.0f} mA. At {_LENS.suns} suns and 25 °C "
        f"the cell's V_oc is {solve(PLAIN.at(suns=_LENS.suns)).v_oc:.3f} V. What R_s would make "
        "r_s = 0.05 there, and so cost about 5% of the power? Take I_sc to be the photocurrent."
    ),
    answer=lambda: 0.05 * _characteristic(_LENS.suns),
    unit="Ω",
    tolerance=0.04,
    mistakes=[
        Mistake(
            "one_sun_current",
            "Check two things: the lens multiplies the current, and R_s is to be only 5% of V_oc/I_sc.",
            answer=lambda: _characteristic(_LENS.suns),
        ),
        Mistake(
            "milliamps",
            "It looks as if the current went in as mA. Ohms need volts and amps.",
            answer=lambda: 0.05 * _characteristic(_LENS.suns) / 1000,
        ),
    ],
    hints=["The current is proportional to the light.", "r_s = R_s·I_sc/V_oc. Solve that for R_s."],
    solution=lambda: (
        f"The current is {PLAIN.photocurrent * _LENS.suns:.2f} A, so V_oc/I_sc is "
        f"{_characteristic(_LENS.suns):.2f} Ω, and 5% of that is "
        f"**{0.05 * _characteristic(_LENS.suns):.3f} Ω**. The plain cell has {PLAIN.resistance_series} Ω. "
        "How many halvings is that?"
    ),
)

more_light = ChoiceExercise(
    "design.more_light",
    title="One token on coating",
    question="A concentrator cell has good contacts. You spend a first token on coating. What happens?",
    instructions="Put five tokens on contacts. Then add one on coating, and watch FF and the efficiency.",
    options={
        "both_rise": "The fill factor and the power both rise.",
        "ff_falls": "The fill factor falls, but the power rises.",
        "both_fall": "The fill factor and the power both fall.",
    },
    answer=_what_coating_does,
    mistakes=[
        Mistake(
            "ff_follows_power",
            "More current flows through the same R_s, which makes r_s larger.",
            answer="both_rise",
        ),
        Mistake(
            "power_follows_ff",
            "The fill factor is only one of the three factors in the power, and I_sc gains more than it "
            "loses.",
            answer="both_fall",
        ),
    ],
    hints=["A coating lets in more light. What does more current do to r_s?"],
    solution=lambda: (
        f"FF slips from {ff_of(_coated()[0]):.3f} to {ff_of(_coated()[1]):.3f}, while the efficiency climbs "
        f"from {solve(_coated()[0]).efficiency:.1%} to {solve(_coated()[1]).efficiency:.1%}. The fill "
        "factor is how you find a fault, but power is what the customer pays for."
    ),
)

EXERCISES = (warming, hot_voltage, band_gap_law, best_light, room, roof, contact_budget, more_light)
