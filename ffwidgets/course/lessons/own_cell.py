"""Lesson 6: your own cell."""

import math
from functools import cache
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.curve import current, voltage
from ffwidgets.core.losses import losses
from ffwidgets.core.solver import solve
from ffwidgets.course.exercises import (
    ChoiceExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    SliderExercise,
    Target,
)
from ffwidgets.course.lessons.drawings import Function, comparison, exact_curve, learners_curve, values_of
from ffwidgets.measured.examples import EXAMPLE_CONDITIONS, EXAMPLES
from ffwidgets.measured.fitting import Fit, fit, residuals
from ffwidgets.measured.measuring import measure
from ffwidgets.measured.points import Floats
from ffwidgets.measured.sweep import Sweep
from ffwidgets.scenes import Axis, Scene

_RTC = EXAMPLES["rtc_france"]
#: The cell with no resistances that the notebook shows.
IDEAL = Cell(photocurrent=0.04, saturation_current=1e-12)
#: The cell whose R_s is asked for.
_SLOPED = Cell.from_endpoints(v_oc=0.6, i_sc=0.03, ideality=1.5, resistance_series=0.6)
#: Where the fit by hand starts: the RTC France cell's two ends, and about its shunt.
FIRST_GUESS = Cell.from_endpoints(
    v_oc=0.573, i_sc=0.76, resistance_series=0.01, resistance_shunt=50, temperature_k=306.15, area_cm2=25.5
)


@cache
def _fitted(example: str) -> Fit:
    conditions: dict[str, Any] = dict(EXAMPLE_CONDITIONS[example])
    return fit(EXAMPLES[example], **conditions)


@cache
def far_corner() -> Fit:
    """The fit to a cell with no shunt, a tenth of which lies behind 200 Ω."""
    near = Cell(photocurrent=0.036, saturation_current=9e-13, resistance_series=0.5)
    far = Cell(photocurrent=0.004, saturation_current=1e-13, resistance_series=200)
    volts = np.linspace(0, 0.64, 65)
    return fit(Sweep(volts, current(near, volts) + current(far, volts), current_unit="A"))


def _fill_factor(v: Floats, i: Floats) -> float:
    return measure(Sweep(v, i)).ff


def _sweeps() -> list[tuple[Floats, Floats]]:
    """Clean sweeps from 0 V to well beyond open circuit."""
    cells = (IDEAL.replace(resistance_series=2), _SLOPED.replace(resistance_shunt=80), FIRST_GUESS)
    grids = [np.linspace(0, 1.08 * solve(cell).v_oc, 200) for cell in cells]
    return [(volts, current(cell, volts)) for cell, volts in zip(cells, grids, strict=True)]


def _draw_coarse_sweeps(function: Function | None) -> Scene:
    """What the learner's function makes of one cell, measured at more and more points."""
    cell, counts = IDEAL.replace(resistance_series=2), np.arange(6, 61)
    grids = [np.linspace(0, 1.08 * solve(cell).v_oc, count) for count in counts]
    exact = [exact_curve([6, 60], [solve(cell).ff] * 2, "True fill factor")]
    sweeps = [(volts, current(cell, volts)) for volts in grids]
    learners = [learners_curve(counts, values_of(function, sweeps))] if function else []
    axes = Axis("Points in the sweep", 0, 60), Axis("Fill factor", 0.6, 0.85)
    return comparison(*axes, exact, learners, "Your fill factor against the number of points")


def slope_at_v_oc(cell: Cell) -> float:
    """−dV/dI at open circuit, in Ω."""
    return float(voltage(cell, -1e-6) - voltage(cell, 1e-6)) / 2e-6


def _diode_ohms(cell: Cell) -> float:
    return float(cell.thermal_voltage / solve(cell).i_sc)


def _guess(ideality: float, ohms: float) -> Cell:
    return FIRST_GUESS.replace(hold="v_oc", ideality=ideality).replace(resistance_series=ohms)


def _rmse(cell: Cell) -> float:
    return residuals(cell, _RTC).rmse


def _spread(name: str) -> float:
    """Half the width of a parameter's 95% interval for the RTC France cell, as a share of its value."""
    low, high = _fitted("rtc_france").intervals[name]
    return float((high - low) / 2 / getattr(_fitted("rtc_france").cell, name))


def _largest_loss(example: str) -> str:
    lost = losses(_fitted(example).cell)
    return max(("series", "shunt", "ideality"), key=lambda name: getattr(lost, name))


def _diagnosis() -> str:
    a, b, c = (losses(_fitted(f"simulated_{key}").cell) for key in ("series", "shunt", "high_ideality"))
    return f"""
        With n = 1 and no resistances, all three would have a fill factor of {b.ff_ideal:.2f}.

        **B has a sloping top**, and loses {b.shunt:.2f} to a shunt: look at its edges, and for pinholes.
        **A has a leaning side**, and loses {a.series:.2f} to series resistance: look at its contacts, and at
        your own probes. **C has a round knee**, and loses {c.ideality:.2f} to its ideality: better contacts
        would do almost nothing for it.

        The poor contact is the third doubt. Its curve is an **S-shape**: it falls, and then flattens again.
        A one-diode curve can only get steeper, so **no values of the five numbers can draw it**. Report the
        measured fill factor, and show the curve.
    """


def _sag() -> float:
    """The current that cell B loses between 0 and 0.3 V, in A."""
    cell = _fitted("simulated_shunt").cell
    return float(current(cell, 0) - current(cell, 0.3))


no_units = ChoiceExercise(
    "own_cell.no_units",
    title="A file with no units",
    question="The currents are in mA, but a program takes them for amps. Which result is still right?",
    instructions="Copy the table above. Press **Paste**, paste it in, and have it read. You get a "
    "fill factor at once, but no efficiency. For that, tell the panel that the current is in mA, and that "
    "this is 1 cell of 25.5 cm², at 33 °C, under 1000 W/m². Then see what an area of 1 cm² would claim.",
    options={
        "p_mp": "The maximum power.",
        "resistance": "The series resistance.",
        "ff": "The fill factor.",
        "none": "None of them.",
    },
    answer="ff",
    mistakes=[
        Mistake("power", "Power is V·I, so it comes out 1000 times too large.", answer="p_mp"),
        Mistake(
            "resistance", "A resistance is V/I, so it comes out 1000 times too small.", answer="resistance"
        ),
        Mistake("nothing", "One of them has a current above the line and a current below it.", answer="none"),
    ],
    hints=["Write each one in terms of voltages and currents. Where does the factor of 1000 cancel?"],
    solution=lambda: (
        "FF = P_mp/(V_oc·I_sc) is a ratio of two powers, so the unit cancels, and it is "
        f"{measure(_RTC).ff:.2f} whatever you enter. The efficiency needs the unit, the area and the light. "
        "With 1 cm² it would be over 300%, which at least is plainly wrong. An area that is 10% out gives "
        "an answer that you would believe. So write down the units, the area, the light and the "
        "temperature while you are still in the lab."
    ),
)

from_points = FunctionExercise(
    "own_cell.from_points",
    optional=True,
    title="Measure it yourself",
    question="Finish `fill_factor`. Its arrays hold a clean sweep that starts at 0 V and runs past open "
    "circuit, where the current turns negative. The plot then tries your code on coarser and coarser "
    "sweeps. How few points can you get away with?",
    draw=_draw_coarse_sweeps,
    name="fill_factor",
    answer=_fill_factor,
    cases=_sweeps,
    tolerance=0.01,
    mistakes=[
        Mistake(
            "last_voltage",
            "Your V_oc is the sweep's last voltage, which is beyond open circuit. "
            "(`np.interp` gives that too, if the values that it searches are falling.)",
            answer=lambda v, i: np.max(v * i) / (v[-1] * i[0]),
        ),
        Mistake(
            "power_only",
            "That is the maximum power. Compare it with V_oc·I_sc.",
            answer=lambda v, i: np.max(v * i),
        ),
        Mistake(
            "upside_down",
            "A fill factor cannot be more than 1. Which rectangle fits inside the other?",
            answer=lambda v, i: 1 / _fill_factor(v, i),
        ),
    ],
    hints=[
        "`i[0]` is the first current, and `v * i` is the power at every point.",
        "`v[i > 0]` keeps the voltages at which the cell still delivers current. V_oc is near the last.",
    ],
    solution="""
        `np.interp` draws a straight line between the points on each side of zero current. It needs rising
        values to search, hence the minus sign.

        ```python
        def fill_factor(v, i):
            v_oc = np.interp(0, -i, v)
            return np.max(v * i) / (v_oc * i[0])
        ```
    """,
)

ideal_slope = ChoiceExercise(
    "own_cell.ideal_slope",
    title="The slope of a perfect cell",
    question="A cell with I_sc = 40 mA has no series resistance at all. What resistance does the slope of "
    "its curve at V_oc suggest?",
    instructions="Neither of these cells has any resistance. Is either vertical where it meets the voltage "
    "axis? Raise R_s until the two lean alike there. Where do they still differ?",
    options={
        "zero": "Zero, since the curve is vertical there.",
        "some": "Over half an ohm.",
        "infinite": "Infinite, since no current flows.",
    },
    answer=lambda: "some" if slope_at_v_oc(IDEAL) > 0.5 else "zero",
    mistakes=[
        Mistake(
            "slope_is_r_s",
            "That side of the curve is the diode's exponential. It is steep, but never vertical.",
            answer="zero",
        ),
        Mistake(
            "ratio_for_slope",
            "V/I is infinite there. The slope is a small change in V over the change in I that it makes.",
            answer="infinite",
        ),
    ],
    hints=["At V_oc the diode carries the whole 40 mA. Its current grows by 4% with each extra millivolt."],
    solution=lambda: (
        rf"""
        It shows {slope_at_v_oc(IDEAL):.2f} Ω, as much as the whole series resistance of a decent cell of
        this size. The diode has a slope of its own, and the two add:

        $$-\frac{{dV}}{{dI}} \approx R_s + \frac{{nkT}}{{qI_{{sc}}}}$$

        Going to n = 3 leans the curve at V_oc just as {2 * _diode_ohms(IDEAL):.1f} Ω of series resistance
        would. Only the knee tells them apart.
    """
    ),
)

series_from_slope = NumberExercise(
    "own_cell.series_from_slope",
    title="R_s from the slope",
    question=lambda: (
        "Another cell has I_sc = 30 mA and n = 1.5, at 25 °C. As its current goes from +1 mA to −1 mA, its "
        f"voltage rises by {(voltage(_SLOPED, -1e-3) - voltage(_SLOPED, 1e-3)) * 1000:.2f} mV. What is R_s?"
    ),
    answer=lambda: slope_at_v_oc(_SLOPED) - _diode_ohms(_SLOPED),
    unit="Ω",
    tolerance=0.04,
    mistakes=[
        Mistake(
            "slope_is_r_s",
            "That is the whole slope. Part of it belongs to the diode.",
            answer=lambda: slope_at_v_oc(_SLOPED),
        ),
        Mistake(
            "forgot_n",
            "You have taken off the share of a diode with n = 1. This one's is larger.",
            answer=lambda: slope_at_v_oc(_SLOPED) - _diode_ohms(_SLOPED) / _SLOPED.ideality,
        ),
        Mistake(
            "half_the_step",
            "From +1 mA to −1 mA is a change of 2 mA.",
            answer=lambda: 2 * slope_at_v_oc(_SLOPED) - _diode_ohms(_SLOPED),
        ),
        Mistake(
            "diode_only",
            "That is the diode's share. R_s is what remains of the slope.",
            answer=lambda: _diode_ohms(_SLOPED),
        ),
    ],
    hints=["Find the slope first: mV over mA gives ohms.", "Take off nkT/(q·I_sc). kT/q is 25.7 mV."],
    solution=lambda: (
        f"The slope is {slope_at_v_oc(_SLOPED):.2f} Ω. The diode's share is 1.5 × 25.7 mV / 30 mA = "
        f"{_diode_ohms(_SLOPED):.2f} Ω, which leaves R_s = **{_SLOPED.resistance_series:.2f} Ω**. "
        "Only a third of the slope was series resistance."
    ),
)

by_hand = SliderExercise(
    "own_cell.by_hand",
    title="Fit it by hand",
    question="Bring the curve onto the points, until the RMSE is below 7 mA. Move R_s alone first, and see "
    "how low it will go. Then raise n a little, and adjust R_s again.",
    start=FIRST_GUESS,
    controls=["ideality", "resistance_series"],
    goal=Target("RMSE", _rmse, high=0.007, unit="A", log=True, curve=False),
    answer=lambda: _guess(1.48, 0.036),
    mistakes=[
        Mistake(
            "too_square",
            "Your curve passes outside the points at the knee. It needs more loss, of one kind or the other.",
            answer=lambda: _guess(1.2, 0.02),
            when=lambda cell: solve(cell).ff > measure(_RTC).ff + 0.01,
        ),
        Mistake(
            "too_round",
            "Your curve passes inside the points at the knee. It has too much loss, of one kind or both.",
            answer=lambda: _guess(1.8, 0.06),
            when=lambda cell: solve(cell).ff < measure(_RTC).ff - 0.01,
        ),
        Mistake(
            "all_resistance",
            "The fill factor is about right, but the shape is not. Try a higher n, and then adjust R_s.",
            answer=lambda: _guess(1.1, 0.07),
            when=lambda cell: cell.ideality < 1.4,
        ),
        Mistake(
            "all_ideality",
            "The fill factor is about right, but the shape is not. Try a lower n, and then adjust R_s.",
            answer=lambda: _guess(1.8, 0.01),
            when=lambda cell: cell.ideality > 1.55,
        ),
    ],
    hints=[
        "R_s leans the steep side, and n rounds the knee. R_s alone will not do it.",
        "Raise n by 0.1, and find the best R_s again. Repeat for as long as the RMSE keeps falling.",
    ],
    solution=lambda: (
        f"**n = 1.48** and **R_s = 36 mΩ** give {_rmse(_guess(1.48, 0.036)) * 1000:.1f} mA. A higher n with "
        "a lower R_s passes too, and so does the reverse. With n = 1, no R_s gets below 10 mA, and the "
        "residuals make a wave. A pattern in the residuals means that the model is missing something: a "
        "good fit leaves only scatter."
    ),
)

how_sure = ChoiceExercise(
    "own_cell.how_sure",
    title="How sure is the fit?",
    question=lambda: (
        f"The computer's curve misses the points by only {_fitted('rtc_france').rmse_over_i_sc:.1%} of I_sc, "
        f"and fixes n to within {_spread('ideality'):.1%}. How closely does it fix I_0?"
    ),
    instructions="This is the computer's fit. Did it beat you? Now raise n to 1.5, a change of about 1.5%. "
    "V_oc is held, so watch I_0 follow. Can you see the curve move?",
    options={
        "curve": "To about 0.1%, like the curve.",
        "ideality": "To a few per cent, like n.",
        "loose": "Only to tens of per cent.",
    },
    answer=lambda: "loose" if _spread("saturation_current") > 0.1 else "ideality",
    mistakes=[
        Mistake(
            "good_fit_good_parameters",
            "That is how well the curve is known. Quite different parameters can draw the same curve.",
            answer="curve",
        ),
        Mistake(
            "same_for_all",
            "The ideality sits inside an exponential, and I_0 must make up for whatever it does there.",
            answer="ideality",
        ),
    ],
    hints=["I_0 ≈ I_sc·e^(−x), where x = q·V_oc/nkT is about 15. V_oc is well measured. Change x by 2%."],
    solution=lambda: (
        f"I_0 is known only to ±{_spread('saturation_current'):.0%}. The points fix V_oc, so a slightly "
        "higher n can always be made up for by a much higher I_0. That is the first doubt: **n and I_0 "
        "trade off.** Quote them together, with their intervals. And the points give only the product nT, "
        "so n is no better than your thermometer."
    ),
)

false_shunt = ChoiceExercise(
    "own_cell.false_shunt",
    title="A cell with no leak",
    question="We give this cell's curve to the fit. What will it report?",
    instructions="The dots are that cell, and the curve is the fit. Note the RMSE and R_sh. Then press "
    "**no shunt**, which is the truth, and look again.",
    options={
        "shunt": "An excellent fit, with a definite shunt.",
        "none": "An excellent fit, with no shunt and a larger R_s.",
        "poor": "A poor fit, since the model is wrong.",
    },
    answer=lambda: "shunt" if math.isfinite(far_corner().intervals["resistance_shunt"][1]) else "none",
    mistakes=[
        Mistake(
            "fit_finds_the_truth",
            "The fit sees only the curve, and knows nothing of how the cell is built.",
            answer="none",
        ),
        Mistake(
            "wrong_model_fits_badly",
            "If only it did! Five free numbers can imitate a great deal.",
            answer="poor",
        ),
    ],
    hints=["The corner's 4 mA would drop 0.8 V across 200 Ω, so its current falls steadily right from 0 V."],
    solution=lambda: (
        f"It reports R_sh = {far_corner().cell.resistance_shunt:.0f} Ω, and misses the points by only "
        f"{far_corner().rmse_over_i_sc:.3%} of I_sc. As the voltage rises, the corner has less to spare for "
        "pushing its current through 200 Ω. So the total falls steadily, just as if it were "
        "leaking. The residuals do make a wave, but the noise of a real measurement would hide one so "
        "small.\n\nThat is the second doubt: **a fitted shunt may be series resistance** that is spread "
        "unevenly. To find out, measure in the dark. A real leak still passes a current at a small "
        "voltage, and this cell would pass almost none."
    ),
)

diagnose = ChoiceExercise(
    "own_cell.diagnose",
    title="Name the fault",
    question=lambda: (
        f"Cell B gives 35 mA at 0 V, and has already lost {_sag() * 1000:.0f} mA of it at 0.3 V, along a "
        "straight line. Near V_oc it falls steeply. Which loss will the fit find largest?"
    ),
    instructions="Cell B is loaded, and the curve is a first guess. Press **Fit**, at the foot of the "
    "panel, and see which loss is largest. Then choose cells A and C under **Example**, and guess each "
    "fault from its shape. Last, try the cell with a poor contact. Would you believe its fit?",
    options={"series": "Series resistance", "shunt": "The shunt", "ideality": "High ideality"},
    answer=lambda: _largest_loss("simulated_shunt"),
    mistakes=[
        Mistake(
            "side_for_top", "That would lean the side of the curve, which here is steep.", answer="series"
        ),
        Mistake(
            "knee_for_top",
            "That would round the knee. But a diode's current is no straight line, and is tiny near 0 V.",
            answer="ideality",
        ),
    ],
    hints=["What takes a current that is proportional to the voltage?"],
    solution=_diagnosis,
)

EXERCISES = (
    no_units,
    from_points,
    ideal_slope,
    series_from_slope,
    by_hand,
    how_sure,
    false_shunt,
    diagnose,
)
