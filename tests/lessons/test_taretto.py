import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import lambertw

import ffwidgets as ffw
from ffwidgets.methods.regimes import classify, power_losses
from ffwidgets.methods.taretto2012 import eq8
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


def loss_row(suns, digits, series, shunt):
    cell = CIGS.at(suns=suns)
    scale, lost = ffw.solve(cell).v_oc / cell.photocurrent, power_losses(cell)
    return f"| {suns} | {scale:.{digits}f} Ω | {lost[0]:.{series}%} | {lost[1]:.{shunt}%} |"


def points_gained(shunt):
    return round(100 * (ff(AVERAGE, resistance_shunt=shunt) - ff(AVERAGE)))


def w_error(z):
    return eq8(z) / lambertw(z).real - 1


def at_factor(v_oc, factor):
    return ffw.Cell.from_normalized(v_oc=v_oc, r_s=1 / factor)


def error(v_oc, factor=3):
    return 1 - FORMULA(at_factor(v_oc, factor)) / ff(at_factor(v_oc, factor))


def edge_row(v_oc):
    return f"| {v_oc:.3g} | {error(v_oc):.1%} | {brentq(lambda k: error(v_oc, k) - 0.05, 2.5, 9):.1f} |"


def error_with_true_current(cell):
    volts, _ = FORMULA.max_power_point(cell)
    return 1 - volts * ffw.current(cell, volts) / ffw.solve(cell).p_mp


def appendix_factor(v_oc):
    return v_oc / brentq(lambda drop: drop * math.exp(drop - 1) - 1 - v_oc, 0, 10)


@pytest.mark.parametrize(
    "words",
    [
        f"$R_s$ = {CIGS.resistance_series} Ω and $R_{{sh}}$ = {CIGS.resistance_shunt:.0f} Ω",
        loss_row(0.01, 0, 2, 0),
        loss_row(1, 0, 1, 1),
        loss_row(10, 1, 0, 2),
        f"is {ff(DESK):.2f}, and with no shunt it would be {ff(DESK, resistance_shunt=math.inf):.2f}",
        f"of {100 * (ff(DESK, resistance_shunt=math.inf) - ff(DESK)):.0f} percentage points",
        f"it is about {round(CIGS.resistance_shunt / CIGS.resistance_series, -3):,.0f}",
        *(f"| {nm} nm | {c.resistance_series:g} Ω | {c.resistance_shunt:g} Ω |" for nm, c in ORGANIC.items()),
        f"the 220 nm cell measured {ff(ORGANIC[220]):.2f}",
        f"to {2 * AVERAGE.resistance_shunt:.0f} Ω",
        f"wins about {points_gained(1500)} points, and removing the shunt about {points_gained(math.inf)}",
        f"{1000 * ffw.solve(ORGANIC[130]).p_mp:.2f} mW against {1000 * ffw.solve(ORGANIC[220]).p_mp:.2f} mW",
        f"$kT/q$ is {1000 * at_factor(20, 3).thermal_voltage:.2f} mV",
        f"{w_error(0.1):.0%} out by $z = 0.1$, and {w_error(1):.0%} out at $z = 1$",
        f"the diode's current {w_error(1):.0%} too large",
        *map(edge_row, (LOW, HIGH, 40)),
        f"the {error(LOW):.1%} shrinks to {error_with_true_current(at_factor(LOW, 3)):.1%}",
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
