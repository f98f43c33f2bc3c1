import math
import re

import nbformat
import numpy as np
import pytest
from scipy.special import lambertw

import ffwidgets as ffw
from ffwidgets.course.lessons.green2016 import CELL
from ffwidgets.methods.green2016 import eq7, eq13
from ffwidgets.scenes import Curve
from ffwidgets.scenes.checks import label_faults
from tests.lessons.prose import NOTEBOOKS, prose

BEST = ffw.solve(CELL)
V = ffw.normalize(CELL).v_oc
W = lambertw(math.exp(V + 1)).real
WHOLE = ffw.PRESETS["green2016_perovskite"]
THREE = ffw.Cell.from_max_power_point(v_oc=1.074, i_sc=0.0193, v_mp=0.8687, i_mp=0.01793)
PARTS = ffw.losses(WHOLE)
VOLTS = np.linspace(0, 1.074, 500)
GAP = np.abs(ffw.current(WHOLE, VOLTS) - ffw.current(THREE, VOLTS)).max() / 0.0193


def after(rounds):
    return V + 1 - math.log(after(rounds - 1)) if rounds else V + 1


def series_error(terms, v_oc=10.0):
    return abs(eq13(v_oc, eq7(v_oc + 1, terms)) / ffw.solve(ffw.Cell.from_normalized(v_oc=v_oc)).ff - 1)


def line_error(ohms):
    cell = CELL.replace(resistance_series=ohms)
    return 1 - ffw.METHODS["green2016_eq16"](cell) / ffw.solve(cell).ff


def fit_row(cell, shunt):
    return f"| {cell.ideality:.2f} | {cell.resistance_series:.2f} Ω | {shunt} | {ffw.solve(cell).ff:.4f} |"


@pytest.mark.parametrize(
    "words",
    [
        f"$kT/q$ is {1000 * CELL.thermal_voltage:.2f} mV",
        f"within {1 / math.expm1(10):.3%} of 1",
        f"+ 1 = {after(0):.2f}$",
        " → ".join(f"{after(rounds):.2f}" for rounds in range(5)),
        f"At 1.5 Ω the cell has lost {1 - ffw.solve(CELL.replace(resistance_series=1.5)).ff / BEST.ff:.0%}",
        f"only {line_error(1.5):.2%} low",
        f"At 4.5 Ω, where the small-loss formula is {line_error(4.5):.1%} low",
        fit_row(THREE, "none"),
        fit_row(WHOLE, f"{WHOLE.resistance_shunt / 1000:.1f} kΩ"),
        f"more than {GAP:.1%} of",
        f"is {WHOLE.resistance_series / THREE.resistance_series - 1:.0%} above the other",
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
    state.update(ideality=2.47)
    state.update(resistance_series=2.1)
    assert exercise.check(state).correct


def test_the_fit_by_hand_accepts_just_the_resistances_that_its_solution_names():
    exercise = ffw.EXERCISES["green2016.fit_by_hand"]
    low, high = map(float, re.search(r"([\d.]+) to ([\d.]+) Ω", exercise.solution).groups())
    n, ohms = np.meshgrid(np.linspace(2.3, 2.7, 401), np.linspace(1.5, 2.7, 241))
    peaks = ffw.solve(exercise.start.replace(hold="v_oc", ideality=n).replace(resistance_series=ohms))
    current, voltage = exercise.targets
    met = (abs(peaks.i_mp - 0.01793) <= (current.high - current.low) / 2) & (
        abs(peaks.v_mp - 0.8687) <= (voltage.high - voltage.low) / 2
    )
    assert (ohms[met].min(), ohms[met].max()) == pytest.approx((low, high), abs=0.015)
    assert (high - low) / 2 / THREE.resistance_series == pytest.approx(0.1, abs=0.01)


def test_w_is_a_picture_before_it_is_an_equation():
    cells = nbformat.read(NOTEBOOKS / "05_green2016.ipynb", as_version=4).cells
    first_picture = next(k for k, cell in enumerate(cells) if "LambertPlot" in cell.source)
    assert not any("$" in cell.source for cell in cells[:first_picture])


def test_an_equations_number_stands_only_in_brackets():
    texts = [prose("05_green2016")]
    for code, exercise in ffw.EXERCISES.items():
        if code.startswith("green2016."):
            texts += [exercise.question, exercise.solution, *getattr(exercise, "options", {}).values()]
    assert not re.search(r"Eqs?\.", re.sub(r"\([^()]*\)", "", " ".join(texts)))


def test_only_the_right_fit_peaks_on_the_measured_point():
    exercise = ffw.EXERCISES["green2016.three_point"]

    def gap(function):
        scene = exercise.draw(function)
        assert not label_faults(scene)
        return abs(max(scene.all(Curve)[0].y) / scene["Measured peak"].y - 1)

    assert gap(exercise.answer) < 1e-4
    assert gap(lambda *points: 0.0373) > 0.03 and gap(lambda *points: 100) > 0.5
