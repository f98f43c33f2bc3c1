"""What every student is asked, and the exercises that judge the answers for one cell.

The questions, their answers and their tolerances belong to version 1 of the key and the answer file.
To change any, add a new version of both, and keep these to mark the keys that teachers already hold.
"""

import math
from collections.abc import Mapping
from types import MappingProxyType

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import ONE_SUN, ZERO_CELSIUS
from ffwidgets.core.losses import gains, losses
from ffwidgets.core.solver import solve
from ffwidgets.course.exercises import ChoiceExercise, NumberExercise
from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.exercises.feedback import Mistake

AREA_CM2 = 4.0
DIM_SUNS, BRIGHT_SUNS = 0.2, 3.0
FAULTS = {"series": "series resistance", "shunt": "shunt resistance", "ideality": "high ideality"}
_FF_MARGIN, _DIM_MARGIN = 0.005, 0.01

#: Each question, by the name of its line in the answer file. All ASCII, so that no editor can spoil it.
QUESTIONS: Mapping[str, str] = MappingProxyType(
    {
        "ff": f"What is the fill factor, as measured? Give a fraction, to within {_FF_MARGIN}.",
        "efficiency": "What is the efficiency, in per cent? Give three digits.",
        "series_resistance": "What is the series resistance of the whole cell, in ohms? Give three digits.",
        "ff_no_resistances": "What would the fill factor be with neither resistance, at the same "
        f"open-circuit voltage and ideality? Give a fraction, to within {_FF_MARGIN}.",
        "fault": "Which fault costs the most fill factor? Write one word: series, shunt or ideality.",
        "ff_dim": f"Predict the fill factor at {DIM_SUNS:g} suns. Give a fraction, to within {_DIM_MARGIN}.",
        "ff_bright": f"Predict the fill factor at {BRIGHT_SUNS:g} suns. "
        f"Give a fraction, to within {_FF_MARGIN}.",
        "repair_gain": "You may make one repair: halve the series resistance, double the shunt resistance, "
        "or halve the ideality with the open-circuit voltage held. Make the one that treats your cell's "
        "fault. By how many per cent does the maximum power rise, at 1 sun? Give three digits.",
    }
)


def exercises_for(cell: Cell, fault: str) -> dict[str, Exercise]:
    """An exercise for each of `QUESTIONS`, in the same order."""
    exercises = [
        _fill_factor(cell),
        _efficiency(cell),
        _series_resistance(cell),
        _no_resistances(cell),
        _diagnosis(cell, fault),
        _other_light("ff_dim", cell, DIM_SUNS, _DIM_MARGIN),
        _other_light("ff_bright", cell, BRIGHT_SUNS, _FF_MARGIN),
        _repair(cell, fault),
    ]
    return {exercise.code: exercise for exercise in exercises}


def needs_prediction(cell: Cell) -> bool:
    """Whether other light moves the fill factor so far that repeating the measured one is clearly wrong."""
    dim, measured, bright = (solve(cell.at(suns=suns)).ff for suns in (DIM_SUNS, 1, BRIGHT_SUNS))
    return bool(abs(dim - measured) > 1.5 * _DIM_MARGIN and abs(bright - measured) > 1.5 * _FF_MARGIN)


def _fill_factor(cell: Cell) -> Exercise:
    exact = solve(cell)
    upside_down = "That is V_oc·I_sc over P_mp. A fill factor is never above 1."
    one_ratio = "That is only one side of the rectangle. Both voltage and current fall short at P_mp."
    return NumberExercise(
        "ff",
        question=QUESTIONS["ff"],
        answer=exact.ff,
        tolerance=0,
        absolute_tolerance=_FF_MARGIN,
        mistakes=[
            Mistake("inverted", upside_down, answer=1 / exact.ff),
            Mistake("voltage_ratio", one_ratio, answer=exact.v_mp / exact.v_oc),
            Mistake("current_ratio", one_ratio, answer=exact.i_mp / exact.i_sc),
        ],
        solution=f"FF = P_mp/(V_oc·I_sc) = {1000 * exact.p_mp:.2f} mW/({exact.v_oc:.4f} V × "
        f"{1000 * exact.i_sc:.1f} mA) = {exact.ff:.3f}.",
    )


def _efficiency(cell: Cell) -> Exercise:
    exact = solve(cell)
    per_cent = 100 * exact.efficiency
    return NumberExercise(
        "efficiency",
        question=QUESTIONS["efficiency"],
        answer=per_cent,
        unit="%",
        mistakes=[
            Mistake("no_area", "That takes the cell's area as 1 cm².", answer=per_cent * cell.area_cm2),
            Mistake("no_ff", "That takes V_oc·I_sc for the power, with no FF.", answer=per_cent / exact.ff),
        ],
        solution=f"P_mp over the light on the cell is {1000 * exact.p_mp:.2f} mW/({ONE_SUN / 10:g} mW/cm² × "
        f"{cell.area_cm2:g} cm²) = {per_cent:.2f}%.",
    )


def _series_resistance(cell: Cell) -> Exercise:
    a, series = cell.thermal_voltage, cell.resistance_series
    diode = cell.saturation_current * math.exp(solve(cell).v_oc / a) / a
    slope = series + 1 / (diode + 1 / cell.resistance_shunt)
    slope_text = "That is the slope at V_oc, which holds the diode's own nkT/(q·I_sc) as well as R_s."
    return NumberExercise(
        "series_resistance",
        question=QUESTIONS["series_resistance"],
        answer=series,
        unit="Ω",
        tolerance=0.08,
        mistakes=[
            Mistake("slope_at_v_oc", slope_text, answer=slope),
            Mistake("per_area", "That is in Ω·cm², not Ω for the whole cell.", answer=series * cell.area_cm2),
        ],
        solution=f"A fit of the whole curve gives R_s = {series:.3f} Ω. The slope at V_oc is {slope:.3f} Ω.",
    )


def _no_resistances(cell: Cell) -> Exercise:
    lost = losses(cell)
    ff_0, v = lost.ff_ideal - lost.ideality, solve(cell).v_oc / cell.thermal_voltage
    in_celsius = solve(
        Cell.from_normalized(v_oc=v * cell.temperature_k / (cell.temperature_k - ZERO_CELSIUS))
    ).ff
    return NumberExercise(
        "ff_no_resistances",
        question=QUESTIONS["ff_no_resistances"],
        answer=ff_0,
        tolerance=0,
        absolute_tolerance=_FF_MARGIN,
        mistakes=[
            Mistake("forgot_n", "That is for n = 1, not for this cell's ideality.", answer=lost.ff_ideal),
            Mistake(
                "celsius_in_kt", "That comes from kT/q with T in °C. It must be in K.", answer=in_celsius
            ),
        ],
        solution=f"With n = {cell.ideality:.2f}, v = V_oc/(nkT/q) = {v:.2f}. The fill factor is then "
        f"{ff_0:.3f}, and Green's (v − ln(v + 0.72))/(v + 1) is close enough.",
    )


def _diagnosis(cell: Cell, fault: str) -> Exercise:
    signs = {
        "series": "Series resistance would tilt the curve near V_oc far more than this.",
        "shunt": "A poor shunt would tilt the curve near 0 V far more than this.",
        "ideality": "A high ideality would round the knee and leave both ends alone. This cell's n is low.",
    }
    costs = ", ".join(f"{name} {getattr(losses(cell), name):.3f}" for name in FAULTS)
    return ChoiceExercise(
        "fault",
        question=QUESTIONS["fault"],
        options=FAULTS,
        answer=fault,
        mistakes=[Mistake(f"blamed_{name}", signs[name], answer=name) for name in FAULTS if name != fault],
        solution=f"The fault is the {FAULTS[fault]}. The fill factor lost to each cause is: {costs}.",
    )


def _other_light(code: str, cell: Cell, suns: float, margin: float) -> Exercise:
    measured, predicted = solve(cell).ff, solve(cell.at(suns=suns)).ff
    unchanged = "That is the fill factor at 1 sun. The resistances stay, but their cost follows the current."
    return NumberExercise(
        code,
        question=QUESTIONS[code],
        answer=predicted,
        tolerance=0,
        absolute_tolerance=margin,
        mistakes=[
            Mistake("unchanged", unchanged, answer=measured),
            Mistake(
                "proportional", "I_L is proportional to the light, but FF is not.", answer=suns * measured
            ),
        ],
        solution=f"Multiply only I_L by {suns:g}: FF goes from {measured:.3f} to {predicted:.3f}. "
        "More light makes R_s cost more, and less light makes the shunt cost more.",
    )


def _repair(cell: Cell, fault: str) -> Exercise:
    before = solve(cell).p_mp

    def gain(repaired: Cell) -> float:
        return float(100 * (solve(repaired).p_mp / before - 1))

    gain_of = {
        "series": gain(cell.replace(resistance_series=cell.resistance_series / 2)),
        "shunt": gain(cell.replace(resistance_shunt=2 * cell.resistance_shunt)),
        "ideality": gain(cell.replace(hold="v_oc", ideality=cell.ideality / 2)),
    }
    right = gain_of.pop(fault)
    i_0_held = gain(cell.replace(ideality=cell.ideality / 2))
    whole = 100 * getattr(gains(cell), fault)
    other = "That is the gain from treating the {}, which is not this cell's fault."
    return NumberExercise(
        "repair_gain",
        question=QUESTIONS["repair_gain"],
        answer=right,
        unit="%",
        tolerance=0.04,
        mistakes=[
            Mistake("i_0_held", "That halves n with I_0 held, which halves V_oc too.", answer=i_0_held),
            Mistake("whole_repair", "That removes the fault altogether, not by half.", answer=whole),
            Mistake(
                "ratio", "That is the new power as a share of the old, not the rise.", answer=100 + right
            ),
            *(Mistake(f"treated_{name}", other.format(name), answer=gain_of[name]) for name in gain_of),
        ],
        solution=f"Treating the {FAULTS[fault]} takes P_mp from {1000 * before:.2f} mW to "
        f"{1000 * before * (1 + right / 100):.2f} mW, a rise of {right:.2f}%.",
    )
