import copy
import math
import pickle
from functools import partial

import numpy as np
import pytest

import ffwidgets as ffw
from tests.core.bracketing import check_peak, module_voltage

CELL = ffw.Cell(
    photocurrent=9.0, saturation_current=1e-10, resistance_series=0.004, resistance_shunt=30, area_cm2=243
)
LEAF = [0.1] + [1.0] * 59


def seeded_module(seed, half_cut):
    random = np.random.default_rng(seed)
    cells = 6 if half_cut else int(random.choice([6, 24, 60]))
    size = cells * (1 + half_cut)
    light = [
        random.uniform(0.05, 1, size),
        random.choice([0, 0.3, 0.31, 1], size, p=[0.08, 0.08, 0.08, 0.76]),
        np.where(random.random(size) < 0.2, random.uniform(0.5, 1, size), 1),
    ][seed % 3]
    cell = CELL.replace(
        resistance_shunt=random.choice([0.5, 30, 1e4, math.inf]),
        resistance_series=random.choice([0, 0.004, 0.02]),
        ideality=random.uniform(1, 1.3),
    )
    return ffw.Module(
        cell,
        cells=cells,
        light=light,
        half_cut=half_cut,
        bypass_diodes=random.choice([0, 1, 2, 3, 6]),
        bypass_voltage=random.choice([0, 0.5]),
        breakdown_voltage=random.choice([1, 2.5, 20]),
    )


@pytest.mark.parametrize("seed", range(45))
def test_key_points_agree_with_plain_bracketing(seed):
    module = seeded_module(seed, half_cut=False)
    if ffw.solve(module).i_sc > 1e-6:  # else one dark cell blocks it, which is tested below
        assert check_peak(partial(module_voltage, module), ffw.solve(module)) < 1e-8


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_half_cut_key_points_agree_with_plain_bracketing(seed):
    module = seeded_module(seed, half_cut=True)
    assert check_peak(partial(module_voltage, module), ffw.solve(module), points=40) < 1e-8


@pytest.mark.slow
@pytest.mark.parametrize("half_cut", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_the_inside_obeys_kirchhoffs_laws(seed, half_cut):
    module = seeded_module(seed, half_cut)
    solution = ffw.solve(module)
    for volts in (0.01 * solution.v_oc, solution.v_mp, 0.8 * solution.v_oc, solution.v_oc):
        point = module.inside(volts)
        in_diodes = module.bypass_voltage * point.bypass_currents.sum()
        assert point.cell_powers.sum() - in_diodes == pytest.approx(volts * point.current, abs=1e-5)
        assert point.cell_voltages.reshape(-1, module.cells).sum(1) == pytest.approx(volts, abs=1e-5)
        assert point.current == pytest.approx(ffw.current(module, volts), abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("half_cut", [False, True])
@pytest.mark.parametrize("seed", range(9))
def test_the_drawn_curve_has_sharp_corners(seed, half_cut):
    module = seeded_module(seed, half_cut)
    solution, (volts, amps) = ffw.solve(module), module.curve()
    assert (volts[0], amps[0], volts[-1], amps[-1]) == (0, solution.i_sc, solution.v_oc, 0)
    assert (np.diff(volts) >= 0).all()
    assert volts.size < 500
    assert np.max(volts * amps) == pytest.approx(solution.p_mp)
    fine = np.linspace(0, solution.v_oc, 150)[1:]
    assert np.interp(fine, volts, amps) == pytest.approx(ffw.current(module, fine), abs=3e-3 * solution.i_sc)


@pytest.mark.parametrize("half_cut", [False, True])
@pytest.mark.parametrize("cells", [1, 60])
@pytest.mark.parametrize("share", [1, 0.2, 1e-9])
@pytest.mark.parametrize("shunt", [30, math.inf])
def test_even_light_is_one_cell_many_times(share, cells, shunt, half_cut):
    cell = CELL.replace(resistance_shunt=shunt)
    got = ffw.solve(ffw.Module(cell, cells=cells, bypass_diodes=1, light=share, half_cut=half_cut))
    want = ffw.solve(cell.at(suns=share))
    assert [got.v_oc / cells, got.i_sc, got.v_mp / cells, got.i_mp, got.efficiency / share] == pytest.approx(
        [want.v_oc, want.i_sc, want.v_mp, want.i_mp, want.efficiency], rel=1e-9, abs=0
    )


@pytest.mark.parametrize("half_cut", [False, True])
def test_no_light(half_cut):
    module = ffw.Module(CELL, half_cut=half_cut)
    for dark in (module.replace(light=0), module.at(suns=0)):
        solution = ffw.solve(dark)
        assert (solution.v_oc, solution.i_sc, solution.p_mp, solution.efficiency) == (0, 0, 0, 0)
        assert math.isnan(solution.ff)
        assert ffw.current(dark, 30) == pytest.approx(ffw.current(CELL.at(suns=0), 0.5), rel=1e-10)
        assert np.isfinite(dark.curve(-5, 45)).all()


def test_a_dark_cell_that_nothing_bypasses_leaves_its_saturation_current():
    cell = CELL.replace(resistance_shunt=math.inf)
    module = ffw.Module(cell, light=[0] + [1] * 59, bypass_diodes=0, breakdown_voltage=math.inf)
    assert ffw.solve(module).i_sc == pytest.approx(1e-10, rel=1e-9, abs=0)
    assert math.isnan(ffw.voltage(module, 1))


@pytest.mark.parametrize("shunt", [1e9, math.inf])
def test_the_inside_has_the_trickle_that_a_dark_cell_lets_through(shunt):
    module = ffw.Module(CELL.replace(resistance_shunt=shunt), cells=6, bypass_diodes=0, light=[0] + [1] * 5)
    point = module.inside(1.0)
    assert point.current == pytest.approx(1e-10 - point.cell_voltages[0] / shunt, rel=1e-6, abs=0)
    assert point.cell_voltages.sum() == pytest.approx(1.0, rel=1e-4)


def test_ten_times_the_half_cells_are_ten_times_the_work(monkeypatch):
    """Counted in cells worked out for each point of the curve."""
    sizes, respond = [], ffw.Cell._voltage_response

    def counted(cell, amps, photocurrents):
        sizes.append(np.broadcast(amps, photocurrents).size)
        return respond(cell, amps, photocurrents)

    def work(cells):
        light = np.random.default_rng(0).uniform(0.3, 1, 2 * cells)
        sizes.clear()
        ffw.Module(CELL, cells=cells, bypass_diodes=cells // 10, light=light, half_cut=True).voltage(range(9))
        return sum(sizes)

    monkeypatch.setattr(ffw.Cell, "_voltage_response", counted)
    assert work(800) < 11 * work(80)


def test_one_leaf_costs_a_third():
    whole = ffw.solve(ffw.Module(CELL)).p_mp
    module = ffw.Module(CELL, light=LEAF)
    assert ffw.solve(module).p_mp / whole == pytest.approx(0.65, abs=0.01)
    point = module.inside(ffw.solve(module).v_mp)
    assert (point.bypass_currents > 0).tolist() == [True, False, False]
    assert point.cell_powers.argmin() == 0
    assert point.cell_voltages[:20].sum() == pytest.approx(-0.5)


def test_current_and_voltage_are_inverses_of_any_shape():
    module = ffw.Module(CELL, light=LEAF)
    volts = np.linspace(-1.4, 60, 12).reshape(3, 4)
    assert ffw.voltage(module, ffw.current(module, volts)) == pytest.approx(volts, abs=1e-9)
    assert ffw.current(module, -2) == math.inf
    assert math.isnan(ffw.current(module, math.nan))
    assert ffw.current(module, []).shape == (0,)
    assert type(ffw.voltage(module, 1)) is float


def test_arrays_of_conditions():
    module = ffw.Module(CELL, light=LEAF)
    many = module.at(suns=[[0.5], [1]], temperature_k=[280, 300, 320])
    one = module.at(suns=1, temperature_k=320)
    assert ffw.solve(many).p_mp[1, 2] == pytest.approx(ffw.solve(one).p_mp)
    assert ffw.current(many, [[[10]], [[30]]])[1, 1, 2] == pytest.approx(ffw.current(one, 30))


def test_it_is_a_value():
    light = np.array(LEAF)
    module = ffw.Module(CELL, light=light)
    light[0] = 1
    ffw.solve(module)
    for twin in (ffw.Module(CELL, light=LEAF), copy.deepcopy(module), pickle.loads(pickle.dumps(module))):
        assert twin == module
        assert hash(twin) == hash(module)
    changed = module.replace(ideality=1.1, bypass_diodes=0)
    assert changed == ffw.Module(CELL.replace(ideality=1.1), light=LEAF, bypass_diodes=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cells": 10**9}, "cells must be a whole number from 1 to 10,000"),
        ({"cells": 2.5}, "cells must be a whole"),
        ({"cells": 10}, "does not split 10 cells"),
        ({"bypass_diodes": -1}, "bypass_diodes"),
        ({"light": [1, 1]}, "a list of 60"),
        ({"light": [1] * 120}, "a list of 60"),
        ({"light": [math.nan] * 60}, "light must be finite"),
        ({"light": -1}, "light must be finite and 0 or more"),
        ({"bypass_voltage": -0.5}, "bypass_voltage"),
        ({"breakdown_voltage": [1, 2]}, "one number"),
        ({"half_cut": "yes"}, "True or False"),
        ({"cell": ffw.PRESETS["module_60"]}, "divide both resistances by 60"),
        ({"cell": ffw.Series([CELL])}, "use Series"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        ffw.Module(**{"cell": CELL} | options)
