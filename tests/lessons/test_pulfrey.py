import math

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.course.lessons.pulfrey import CELL
from tests.lessons.prose import prose

START = ffw.solve(CELL)
SAME_I_0 = CELL.replace(ideality=1.5)
SAME_V_OC = CELL.replace(ideality=1.5, hold="v_oc")
RESISTIVE = CELL.replace(resistance_series=1)
FICTION = RESISTIVE.replace(ideality=2)
SILICON, CIGS = (ffw.PRESETS[f"green2016_{name}"] for name in ("silicon", "cigs"))


def ff(cell, **changes):
    return ffw.solve(cell.replace(**changes)).ff


def latex(value):
    digits, power = f"{value:.1e}".split("e")
    return rf"{digits}\times10^{{{int(power)}}}"


def row(text):
    return f"| {text(SILICON)} | {text(CIGS)} |"


@pytest.mark.parametrize(
    "words",
    [
        f"{CELL.thermal_voltage * 1000:.2f} mV at our temperature of {CELL.temperature_k:.0f} K",
        f"$I_L$ = {CELL.photocurrent * 1000:.1f} mA",
        f"$I_0 = {latex(CELL.saturation_current)}$ A",
        f"= {START.v_oc:.1f} V and FF = {START.ff:.3f}",
        f"about {round(SAME_V_OC.saturation_current / CELL.saturation_current, -2):,.0f} times what it was",
        f"${latex(SAME_V_OC.saturation_current)}$ A",
        f"creeps from {ff(RESISTIVE):.3f} to {ff(FICTION):.3f}",
        f"efficiency of {ffw.solve(FICTION).efficiency:.0%}",
        f"of {ffw.solve(FICTION).v_oc:.1f} V",
        f"in silicon is {CELL.band_gap_ev} eV",
        rf"the band gap at $\gamma = {CELL.band_gap_ev / START.v_oc:.2f}$",
        row(lambda cell: f"{cell.ideality:.2f}"),
        row(lambda cell: f"{cell.saturation_current * 1e12:.2g} pA"),
        row(lambda cell: f"{ffw.solve(cell).v_oc:.2f} V"),
        row(lambda cell: f"{ff(cell, resistance_series=0, resistance_shunt=math.inf):.3f}"),
        f"about {round(CIGS.saturation_current / SILICON.saturation_current, -3):,.0f} times",
    ],
)
def test_a_number_in_the_prose(words):
    assert words in prose("02_pulfrey")


def test_the_claims_made_in_words():
    assert 1 - START.ff == pytest.approx(1 / 6, abs=0.01)
    assert ffw.solve(SAME_I_0).p_mp == pytest.approx(1.5 * START.p_mp)
    assert ff(CELL, saturation_current=SAME_V_OC.saturation_current) == pytest.approx(ff(SAME_V_OC))
    assert np.all(ff(RESISTIVE, ideality=np.linspace(1, 3, 9)) < START.ff)


def test_the_warning_waits_for_the_step_that_explains_it():
    assert not SAME_I_0.doubts()
    assert FICTION.doubts()[0].code == "above_band_gap"


def test_the_light_at_which_the_fill_factor_peaks_and_collapses():
    suns = np.geomspace(0.1, 1000, 401)
    high, low = (ff(CELL.at(suns=suns), resistance_series=ohms) for ohms in (0.1, 0.01))
    assert suns[high.argmax()] == pytest.approx(1, abs=0.2)
    assert suns[np.argmax(low < 0.6)] / suns[np.argmax(high < 0.6)] == pytest.approx(10, rel=0.15)


def test_the_numbers_in_the_exercises():
    assert f"down to {ff(SAME_V_OC):.3f}" in ffw.EXERCISES["pulfrey.i_0_alone"].question
    assert ffw.EXERCISES["pulfrey.least_leak"].answer > CELL.saturation_current
    assert ff(CELL.at(suns=100), resistance_series=0.1) < ff(CELL, resistance_series=0.1) / 2


@pytest.mark.parametrize(
    ("code", "typed", "verdict"),
    [
        ("least_leak", "1.6e-11", "correct"),
        ("least_leak", "16 pA", "correct"),
        ("least_leak", "6.4e-21", "forgot_n"),
    ],
)
def test_answers_worked_on_a_calculator(code, typed, verdict):
    assert ffw.EXERCISES[f"pulfrey.{code}"].check(typed).code == verdict


@pytest.mark.parametrize(
    ("code", "setting"),
    [("i_0_alone", {"saturation_current": 7.9e-9}), ("concentrator", {"resistance_series": 0.018})],
)
def test_a_slider_exercise_is_solved_through_a_state(code, setting):
    exercise = ffw.EXERCISES[f"pulfrey.{code}"]
    state = ffw.CellState(exercise.start)
    state.update(**setting)
    assert exercise.check(state).correct
