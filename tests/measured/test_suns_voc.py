import math

import numpy as np
import pytest
from scipy.stats import linregress

from ffwidgets import Cell, solve, suns_voc

CELL = Cell.from_endpoints(v_oc=0.68, i_sc=0.036, ideality=1.65, resistance_series=2, temperature_k=301.15)
LIGHT = np.geomspace(0.001, 1, 10)
KNOWN = {"temperature_k": 301.15, "cells_in_series": 1}


def v_oc(cell, light=LIGHT):
    return solve(cell.at(suns=light)).v_oc


def codes(result):
    return [note.code for note in result.notes]


def test_ideality_and_the_fill_factor_with_no_series_resistance():
    result = suns_voc(LIGHT[::-1], v_oc(CELL)[::-1], **KNOWN)
    assert result.ideality == pytest.approx(1.65, rel=1e-4)
    assert result.v_oc == pytest.approx(0.68, rel=1e-4)
    assert result.pseudo_ff == pytest.approx(solve(CELL.replace(resistance_series=0)).ff, abs=1e-5)
    assert result.notes == () and not result.assumed


def test_the_interval_covers_the_truth_and_noise_is_no_bend():
    rng = np.random.default_rng(0)
    noisy = v_oc(CELL) + 0.002 * rng.standard_normal((300, 10))
    results = [suns_voc(LIGHT, volts, **KNOWN) for volts in noisy]
    assert 0.92 < np.mean([low < 1.65 < high for low, high in (r.ideality_interval for r in results)]) < 0.98
    assert not any(result.notes for result in results)
    assert results[0].r == pytest.approx(linregress(np.log(LIGHT), noisy[0]).rvalue)


def test_a_shunt_bends_the_low_end_and_lowers_the_pseudo_fill_factor():
    leaky = CELL.replace(resistance_shunt=4200)
    result = suns_voc(LIGHT, v_oc(leaky), **KNOWN)
    assert "low_light_bend" in codes(result)
    assert result.pseudo_ff == pytest.approx(solve(leaky.replace(resistance_series=0)).ff, abs=1e-3)


@pytest.mark.parametrize("light", [[0.3, 0.6, 1], [0.001, 0.01, 0.1], [2, 5, 10]])
def test_extrapolation_is_noted(light):
    result = suns_voc(light, v_oc(CELL, light), **KNOWN)
    assert result.pseudo_ff == pytest.approx(solve(CELL.replace(resistance_series=0)).ff, abs=1e-4)
    assert codes(result) == ["extrapolated"]


def test_two_levels_give_no_interval():
    result = suns_voc([0.01, 1], v_oc(CELL, [0.01, 1]), **KNOWN)
    assert result.ideality_interval == (0, math.inf)
    assert codes(result) == ["two_levels"]


def test_a_module_needs_its_number_of_cells():
    assert codes(suns_voc(LIGHT, 36 * v_oc(CELL), temperature_k=301.15)) == [
        "string_of_cells",
        "assumed_cells_in_series",
    ]
    told = suns_voc(LIGHT, 36 * v_oc(CELL), temperature_k=301.15, cells_in_series=36)
    assert told.ideality == pytest.approx(1.65, rel=1e-4)


@pytest.mark.parametrize(
    ("light", "volts", "cause"),
    [
        ([0, 1], [0.5, 0.6], r"light\[0\] is 0"),
        ([0.1, 1], [0.5, math.nan], r"v_oc\[1\] is nan"),
        ([1, 1], [0.5, 0.6], "two different levels"),
        ([0.1, 0.5, 1], [0.5, 0.6], "must match"),
        ([0.1, 1], [0.6, 0.5], "must rise"),
        (1, 0.6, "flat list"),
        (["a", "b"], [0.5, 0.6], "flat list"),
    ],
)
def test_bad_input_is_named(light, volts, cause):
    with pytest.raises(ValueError, match=cause):
        suns_voc(light, volts)
