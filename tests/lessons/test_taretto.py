import math

import numpy as np
import pytest
from scipy.optimize import brentq

import ffwidgets as ffw
from ffwidgets.methods.regimes import classify, power_losses
from ffwidgets.scenes.checks import label_faults
from tests.lessons.prose import prose

FORMULA = ffw.METHODS["taretto2012_eq18"]
CIGS = ffw.PRESETS["taretto2012_cigs_b"]
DESK = CIGS.at(suns=0.01)
ORGANIC = {nm: ffw.PRESETS[f"taretto2012_organic_{nm}nm"] for nm in (40, 130, 170, 220)}
AVERAGE = ffw.PRESETS["taretto2012_fig5"].replace(resistance_series=1)
#: The normalised voltages of the paper's two test cells.
LOW, HIGH = (ffw.normalize(ffw.PRESETS[f"taretto2012_fig{figure}a"]).v_oc for figure in (2, 3))


def ff(cell, **changes):
    return ffw.solve(cell.replace(**changes)).ff


def at_factor(v_oc, factor):
    return ffw.Cell.from_normalized(v_oc=v_oc, r_s=1 / factor)


def appendix_factor(v_oc):
    return v_oc / brentq(lambda drop: drop * math.exp(drop - 1) - 1 - v_oc, 0, 10)


@pytest.mark.parametrize(
    "words",
    [
        f"$R_s$ = {CIGS.resistance_series} Ω and $R_{{sh}}$ = {CIGS.resistance_shunt:.0f} Ω",
        *(f"| {nm} nm | {c.resistance_series:g} Ω | {c.resistance_shunt:g} Ω |" for nm, c in ORGANIC.items()),
        f"$kT/q$ is {1000 * at_factor(20, 3).thermal_voltage:.2f} mV",
        f"{appendix_factor(LOW):.1f} when $v_{{oc}}$ is {LOW:.1f}, and {appendix_factor(HIGH):.1f} when",
        f"cell's {1000 * CIGS.photocurrent:.1f} mA/cm²",
    ],
)
def test_a_number_in_the_prose(words):
    assert words in prose("04_taretto")


def test_the_regimes_are_as_described():
    series, shunt = power_losses(CIGS)
    assert round(series / shunt) == 5
    assert ORGANIC[170].resistance_series / ORGANIC[220].resistance_series == pytest.approx(28)
    suns = np.geomspace(1e-3, 1e3, 200)
    assert "both" not in classify(CIGS.at(suns=suns))
    leaky = set(classify(CIGS.replace(resistance_shunt=100 * CIGS.resistance_series).at(suns=suns)))
    assert "both" in leaky and "nearly_ideal" not in leaky
    assert FORMULA.in_range(CIGS.at(suns=[0.001, 0.01, 1, 100])).tolist() == [False, True, True, False]
    assert 0 < ff(AVERAGE, resistance_series=0) - ff(AVERAGE) < 0.01


def test_on_the_edge_z_is_one_and_the_current_is_too_low():
    cell = at_factor(HIGH, 3)
    volts, amps = FORMULA.max_power_point(cell)
    a, series = cell.thermal_voltage, cell.resistance_series
    z = cell.saturation_current * series / a * math.exp((volts + cell.photocurrent * series) / a)
    assert z == pytest.approx(1, rel=1e-4)
    assert amps < ffw.current(cell, volts)
    assert math.isnan(FORMULA(at_factor(HIGH, 1.99)))


def test_spoiling_a_shunt_free_cell_does_not_pass_for_mending_it():
    cheat = DESK.replace(resistance_shunt=math.inf, resistance_series=55)
    assert 0.65 < ff(cheat) < 0.66
    assert ffw.EXERCISES["taretto.mend_it"].check(cheat).code == "made_worse"


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("indoors", ["**24%**", "0.03%", "17%", "0.04%"]),
        ("both_extremes", ["1183 Ω on the desk", "18 Ω on the roof"]),
        ("thicker_contact", ["**0.60**", "3.15 mW", "3.01 mW"]),
        ("on_the_edge", ["13.3 the formula is **12.3%**", "40 only 4.0%"]),
        ("weakest_point", ["76% too large", "12.3% shrinks to 1.3%"]),
    ],
)
def test_the_figures_in_a_bets_reason(name, figures):
    reason = ffw.EXERCISES[f"taretto.{name}"].solution
    assert [figure for figure in figures if figure not in reason] == []


def test_the_regimes_are_the_lesson_and_the_formula_is_optional():
    needed = [code for code, one in ffw.EXERCISES.items() if code.startswith("taretto.") and not one.optional]
    assert needed == [
        f"taretto.{name}" for name in ("indoors", "mend_it", "both_extremes", "thicker_contact")
    ]
    assert "A3" not in prose("04_taretto").partition("## Optional")[0]


def test_the_learners_formula_is_drawn_beside_the_exact_curve():
    exercise = ffw.EXERCISES["taretto.formula"]
    assert "Your code" not in exercise.draw(None)
    scene = exercise.draw(exercise.answer)
    gaps = np.subtract(scene["Exact"].y, scene["Your code"].y)
    assert abs(gaps[:10]).max() < 0.005 and gaps[-1] > 0.2
    assert not label_faults(scene)
