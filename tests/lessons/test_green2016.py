import math

import numpy as np
import pytest
from scipy.special import lambertw

import ffwidgets as ffw
from ffwidgets.course.lessons.green2016 import CELL
from ffwidgets.methods.green2016 import eq7, eq13
from tests.lessons.prose import prose

BEST = ffw.solve(CELL)
V = ffw.normalize(CELL).v_oc
W = lambertw(math.exp(V + 1)).real
WHOLE = ffw.PRESETS["green2016_perovskite"]
THREE = ffw.Cell.from_max_power_point(v_oc=1.074, i_sc=0.0193, v_mp=0.8687, i_mp=0.01793)
PARTS = ffw.losses(WHOLE)
VOLTS = np.linspace(0, 1.074, 500)
GAP = np.abs(ffw.current(WHOLE, VOLTS) - ffw.current(THREE, VOLTS)).max() / 0.0193
HARDEST = ffw.Cell.from_normalized(v_oc=10)


def missed(cell, volts):
    return 1 - volts * ffw.current(cell, volts) / ffw.solve(cell).p_mp


def miss_row(share, digits):
    low, high = (missed(CELL, BEST.v_mp * (1 + sign * share)) for sign in (-1, 1))
    return f"| {share:.0%} | {low:.{digits}%} | {high:.{digits}%} |"


def after(rounds):
    return V + 1 - math.log(after(rounds - 1)) if rounds else V + 1


def series_error(terms, v_oc=10.0):
    return abs(eq13(v_oc, eq7(v_oc + 1, terms)) / ffw.solve(ffw.Cell.from_normalized(v_oc=v_oc)).ff - 1)


def plotted_error(terms, true_current=False):
    """The error at v_oc = 10 as the lesson plots it, which is with f_0 left out."""
    w = eq7(11, terms)
    current = 1 - math.exp(w - 11) if true_current else 1 - 1 / w
    return 1 - (w - 1) * current / 10 / ffw.solve(HARDEST).ff


def line_error(ohms):
    cell = CELL.replace(resistance_series=ohms)
    return 1 - ffw.METHODS["green2016_eq16"](cell) / ffw.solve(cell).ff


def fit_row(cell, shunt):
    return f"| {cell.ideality:.2f} | {cell.resistance_series:.2f} Ω | {shunt} | {ffw.solve(cell).ff:.4f} |"


@pytest.mark.parametrize(
    "words",
    [
        f"peaks at {BEST.v_mp:.3f} V",
        f"2% lower ({0.98 * BEST.v_mp:.3f} V), 10% lower ({0.9 * BEST.v_mp:.3f} V)",
        f"10% higher ({1.1 * BEST.v_mp:.3f} V)",
        f"$V_{{oc}}$ = {BEST.v_oc:.1f} V and $I_{{sc}}$ = {1000 * BEST.i_sc:.0f} mA",
        miss_row(0.01, 2),
        miss_row(0.02, 2),
        miss_row(0.1, 1),
        f"$kT/q$ is {1000 * CELL.thermal_voltage:.2f} mV",
        f"within {1 / math.expm1(10):.3%} of 1",
        f"+ 1 = {after(0):.2f}$",
        f"\\ln {after(0):.2f} = {after(1):.2f}$, then {after(2):.2f}, then {W:.2f}",
        f"is {CELL.thermal_voltage * (W - 1):.3f} V, and $\\mathrm{{FF}}_0$ is {BEST.ff:.3f}",
        f"two terms err by {plotted_error(2):.1%}, and three by {plotted_error(3):.3%}",
        f"to {plotted_error(2, true_current=True):.2%}, with no better W",
        f"Type {BEST.v_oc / BEST.i_sc / 50:.1f} for $R_s$",
        f"type {BEST.v_oc / BEST.i_sc * 50:.0f} for $R_{{sh}}$",
        f"{V / W:.2f} and {W / V:.2f} for our cell",
        f"At 1.5 Ω the cell has lost {1 - ffw.solve(CELL.replace(resistance_series=1.5)).ff / BEST.ff:.0%}",
        f"only {line_error(1.5):.2%} low. Even at 3 Ω it is {line_error(3):.2%} low",
        f"At 4.5 Ω, where the straight line is {line_error(4.5):.1%} low",
        fit_row(THREE, "none"),
        fit_row(WHOLE, f"{WHOLE.resistance_shunt / 1000:.1f} kΩ"),
        f"more than {GAP:.1%} of",
        f"is {WHOLE.resistance_series / THREE.resistance_series - 1:.0%} above the other",
        f"FF = {PARTS.ff:.4f}. With no resistances it would have {PARTS.ff_ideal - PARTS.ideality:.4f}",
        f"as well, {PARTS.ff_ideal:.4f}",
        f"buttons give {ffw.solve(WHOLE.replace(resistance_series=0, resistance_shunt=math.inf)).ff:.4f}",
    ],
)
def test_a_number_in_the_prose(words):
    assert words in prose("05_green2016")


def test_the_claims_made_in_words():
    worn = CELL.replace(resistance_series=4.5)
    assert ffw.METHODS["green2016_eq25"](worn) == pytest.approx(ffw.solve(worn).ff, abs=5e-8)
    assert after(3) == pytest.approx(W, abs=0.001)
    assert series_error(6, np.linspace(10, 50, 200)).max() < 1.5e-6
    assert series_error(3, np.linspace(10, 50, 200)).max() < 1e-3
    for parts in (PARTS, ffw.losses(THREE)):
        assert parts.ideality > parts.series + parts.shunt
    numbers = ffw.normalize(WHOLE)
    assert (round(numbers.r_s, 2), round(1 / numbers.r_sh, 2)) == (0.05, 0.02)


def test_the_sliders_reach_the_peak_and_the_right_ff_alone_does_not_pass():
    exercise = ffw.EXERCISES["green2016.fit_by_hand"]
    state = ffw.CellState(exercise.start, hold="v_oc")
    state.update(resistance_series=6)
    assert state.solution.ff == pytest.approx(0.7514, abs=0.002)
    assert not exercise.check(state).correct
    state.update(ideality=2.5)
    state.update(resistance_series=2)
    assert exercise.check(state).correct
