import math
import re

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.course.lessons.own_cell import FIRST_GUESS, far_corner
from ffwidgets.measured.examples import EXAMPLE_CONDITIONS
from ffwidgets.measured.fitting import residuals
from tests.lessons.prose import cell_with, prose

RTC = ffw.EXAMPLES["rtc_france"]
[PASTED] = ffw.read_iv(
    re.search(r"```text\n(.*?)```", cell_with("06_own_cell", "```text"), re.DOTALL)[1].encode()
)


def fitted(key):
    return ffw.fit(ffw.EXAMPLES[key], **EXAMPLE_CONDITIONS[key])


FIT = fitted("rtc_france")
A, B, C = (ffw.losses(fitted(f"simulated_{key}").cell) for key in ("series", "shunt", "high_ideality"))


@pytest.mark.parametrize(
    "words",
    [
        f"all {len(RTC.voltage)} points",
        *(f"poor fill factor of {each.ff:.2f}" for each in (A, B, C)),
    ],
)
def test_a_number_in_the_prose(words):
    assert words in prose("06_own_cell")


def test_the_table_is_the_published_points_in_unstated_milliamps():
    assert PASTED.current_unit is None
    assert PASTED.current == pytest.approx(1000 * np.interp(PASTED.voltage, RTC.voltage, RTC.current))


def test_the_numbers_in_the_cards():
    units, sure = ffw.EXERCISES["own_cell.no_units"], ffw.EXERCISES["own_cell.how_sure"]
    assert (
        f"1 cell of {FIT.cell.area_cm2:.1f} cm², at {FIT.cell.temperature_k - 273.15:.0f} °C"
        in units.instructions
    )
    assert f"it is {ffw.measure(PASTED).ff:.2f} whatever" in units.solution and ffw.measure(PASTED).p_mp > 300
    assert f"about {1.5 / FIT.cell.ideality - 1:.1%}" in sure.instructions


def test_series_resistance_alone_cannot_fit():
    cells = [FIRST_GUESS.replace(resistance_series=ohms) for ohms in np.linspace(0, 0.15, 151)]
    assert 0.010 < min(residuals(cell, RTC).rmse for cell in cells) < 0.012


@pytest.mark.parametrize(("ideality", "ohms"), [(1.3, 0.05), (1.4, 0.04), (1.5, 0.04), (1.6, 0.03)])
def test_the_hand_fit_is_reached_with_round_numbers(ideality, ohms):
    exercise = ffw.EXERCISES["own_cell.by_hand"]
    state = ffw.CellState(exercise.start, hold="v_oc")
    state.update(resistance_series=ohms)
    state.update(ideality=ideality)
    assert exercise.check(state).correct


def test_the_broken_finger_fits_as_a_shunt_that_the_dark_does_not_show():
    names = {"ffw": ffw, "np": np}
    exec(cell_with("06_own_cell", "near = ").partition("def ")[0], names)
    near, far = names["near"], names["far"]
    assert ffw.fit(names["broken"]).cell == far_corner().cell
    assert math.isinf(near.resistance_shunt) and math.isinf(far.resistance_shunt)
    assert far_corner().rmse_over_i_sc < 0.001 and far_corner().intervals["resistance_shunt"][1] < 250
    in_the_dark = sum(ffw.current(part.at(suns=0), 0.1) for part in (near, far))
    assert abs(in_the_dark) < 1e-4 * 0.1 / far_corner().cell.resistance_shunt


def test_only_the_fill_factor_survives_a_wrong_unit():
    wrong = ffw.Sweep(RTC.voltage, 1000 * RTC.current)
    assert ffw.measure(wrong).ff == pytest.approx(ffw.measure(RTC).ff)
    assert ffw.fit(wrong).cell.resistance_series == pytest.approx(FIT.cell.resistance_series / 1000, rel=1e-3)


def test_the_hinted_way_to_measure_passes():
    exercise = ffw.EXERCISES["own_cell.from_points"]
    assert exercise.check(lambda v, i: np.max(v * i) / (v[i > 0][-1] * i[0])).correct
