import math

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.core.constants import VOLTS_PER_KELVIN
from ffwidgets.course.lessons.green1982 import CELL
from ffwidgets.methods.green1982 import eq5, eq7
from tests.lessons.prose import cell_with, prose

IDEAL = ffw.solve(CELL)
V_OC = ffw.normalize(CELL).v_oc
R_CH = IDEAL.v_oc / IDEAL.i_sc
EXAMPLE = ffw.Cell.from_endpoints(v_oc=0.6, i_sc=0.04, resistance_series=0.75, resistance_shunt=300)
PANEL = ffw.Cell.from_endpoints(v_oc=18, i_sc=0.3, ideality=1.5, cells_in_series=36, temperature_k=328.15)
LADDER = ffw.Cell.from_normalized(v_oc=np.linspace(10, 50, 401))


def ff(cell):
    return ffw.solve(cell).ff


def loss(**resistance):
    return 1 - ff(ffw.Cell.from_normalized(v_oc=V_OC, **resistance)) / IDEAL.ff


def worst(rung):
    return np.max(np.abs(ffw.METHODS[f"green1982_{rung}"](LADDER) / ff(LADDER) - 1))


def steps(cell):
    numbers = ffw.normalize(cell)
    ff_0 = eq5(numbers.v_oc)
    return f"{ff_0:.3f}, {eq7(ff_0, numbers.r_s):.3f} and {ffw.METHODS['green1982_table1'](cell):.3f}"


@pytest.fixture(scope="module")
def notebook():
    """The devices that the notebook's own code makes."""
    names = {}
    for text in ("import ffwidgets", "charger =", "wide_gap ="):
        exec(cell_with("03_green1982", text).partition("\nthree =")[0], names)
    return names


@pytest.mark.parametrize(
    "words",
    [
        f"{VOLTS_PER_KELVIN * 1e6:.2f} µV/K, so $kT/q$ is {CELL.thermal_voltage * 1000:.2f} mV",
        f"| Eq. 1 | 0 | {worst('eq1'):.1%} |",
        f"| Eq. 5, $a = 1$ | 1 | {worst('eq5_a1'):.2%} |",
        f"| Eq. 2 | 0 | {worst('eq2'):.3%} |",
        f"| Eq. 5, $a = 0.72$ | 1 | {worst('eq5'):.3%} |",
        f"| Eq. 3, refined | 3 | {worst('eq3_refined'):.5%} |",
        f"already uncertain by {1 - ff(CELL.replace(ideality=1.05, hold='v_oc')) / IDEAL.ff:.1%}",
        f"= {R_CH:.0f} Ω. Raise $R_s$ to {0.1 * R_CH:.1f} Ω",
        f"fall from {IDEAL.ff:.3f}?",
        f"costs {loss(r_s=0.1):.0%} of the fill factor, and $r_s = 0.2$ costs {loss(r_s=0.2):.0%}",
        f"= {ffw.normalize(EXAMPLE).v_oc:.1f}$, $r_s = {0.75 / R_CH:.2f}$ and $r_{{sh}} = {300 / R_CH:.0f}$",
        f"give {steps(EXAMPLE)}. The exact answer is {ff(EXAMPLE):.3f}",
        f"could reach only {ff(PANEL):.3f}",
        f"could reach {IDEAL.ff:.3f}. For that cell, 0.70 means that {1 - 0.7 / IDEAL.ff:.0%}",
        f"finds it to {worst('eq1'):.0%}, and one logarithm to {worst('eq5'):.2%}",
    ],
)
def test_a_number_in_the_prose(words):
    assert words in prose("03_green1982")


def test_the_three_devices_share_one_curve(notebook):
    shares = np.linspace(0, 1, 21)
    for other in (notebook["wide_gap"], notebook["string"]):
        ends = ffw.solve(other)
        assert f"| {ends.v_oc:.1f} V | {ends.i_sc * 1000:.0f} mA |" in prose("03_green1982")
        assert ffw.current(other, shares * ends.v_oc) / ends.i_sc == pytest.approx(
            ffw.current(CELL, shares * IDEAL.v_oc) / IDEAL.i_sc, abs=1e-9
        )


def test_the_claims_made_in_words():
    assert IDEAL.v_mp / IDEAL.i_mp / R_CH == pytest.approx(0.9, abs=0.02)
    assert np.max(np.abs(0.8 / ff(LADDER) - 1)) < 0.2
    assert np.abs(ffw.METHODS["green1982_eq1"](LADDER) / ff(LADDER) - 1).argmax() == 0
    assert ff(ffw.Cell.from_normalized(v_oc=20)) > 0.8
    assert ffw.METHODS["green1982_table1"](ffw.Cell.from_normalized(v_oc=V_OC, r_s=0.95)) < 0.2


def test_the_opening_panel(notebook):
    assert f"has a fill factor of {ff(notebook['charger']):.2f}" in prose("03_green1982")


def test_only_a_smaller_worst_error_beats_green():
    def greens(v_oc, r_s, r_sh, discount=0):
        ff_s = eq7((v_oc - math.log(v_oc + 0.72)) / (v_oc + 1), r_s)
        return ff_s * (1 - (v_oc + 0.7) / v_oc * ff_s / r_sh * (1 - discount * r_s))

    race = ffw.EXERCISES["green1982.race"]
    won = race.check(lambda *numbers: greens(*numbers, discount=1))
    assert won.correct and "beaten Green: your worst error is 0.9%, against his 3.8%" in won.text
    assert race.check(greens).code == "dead_heat"
    assert "too low" in race.check(lambda *numbers: greens(*numbers, discount=-1)).text
    assert "has no value" in race.check(lambda v, r, p: greens(v, r, p, 1) if r else math.nan).text


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("0.62", "correct"),
        ("62 %", "correct"),
        ("62", "per_cent"),
        ("0.67", "forgot_n"),
        ("0.78", "celsius_in_kt"),
        ("0.83", "forgot_cells"),
        ("-430", "milliamps"),
        ("0.724", "no_resistances"),
        ("0.646", "forgot_shunt"),
    ],
)
def test_estimates_worked_on_a_calculator(typed, verdict):
    assert ffw.EXERCISES["green1982.estimate"].check(typed).code == verdict


@pytest.mark.parametrize("ohms", [110, 120, 130])
def test_the_shunt_is_found_through_a_state(ohms):
    exercise, state = ffw.EXERCISES["green1982.matching_shunt"], ffw.CellState(CELL)
    state.update(resistance_series=1.5, resistance_shunt=ohms)
    assert exercise.check(state).code == "series_left_in"
    state.update(resistance_series=0)
    assert exercise.check(state).correct
