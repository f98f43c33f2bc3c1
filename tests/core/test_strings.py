import itertools
import math
import pickle

import numpy as np
import pytest

import ffwidgets as ffw
from tests.core.bracketing import cell_voltage, check_peak, falling_root, module_voltage

CELL = ffw.PRESETS["silicon"]
IDEAL = CELL.without_resistances()
TOP = ffw.Cell.from_endpoints(v_oc=1.2, i_sc=0.02, ideality=1.4, band_gap_ev=1.68)
SHADED = ffw.Module(CELL, cells=6, light=[0.3, 1, 1, 1, 0.7, 1])


def five(device):
    solution = ffw.solve(device)
    return np.array([solution.v_oc, solution.i_sc, solution.v_mp, solution.i_mp, solution.ff])


@pytest.mark.parametrize("seed", range(20))
def test_a_series_agrees_with_plain_bracketing(seed):
    random = np.random.default_rng(seed)
    cells = [
        CELL.replace(
            photocurrent=random.uniform(0.002, 0.04),
            ideality=random.uniform(1, 2),
            resistance_shunt=random.choice([30, 1e4, math.inf]),
        )
        for _ in range(random.integers(1, 6))
    ]
    modules = [SHADED] * (seed % 2)

    def voltage(amps):
        return sum(cell_voltage(c, amps) for c in cells) + sum(module_voltage(m, amps) for m in modules)

    assert check_peak(voltage, ffw.solve(ffw.Series(cells + modules))) < 1e-8


def test_parallel_strings_agree_with_plain_bracketing():
    other = SHADED.replace(light=[1, 1, 0.1, 1, 1, 1])

    def current(volts):
        return sum(falling_root(lambda i, m=m: module_voltage(m, i) - volts, -1, 1) for m in (SHADED, other))

    found = ffw.solve(ffw.Parallel([SHADED, other]))
    mirrored = ffw.Solution(
        **vars(found) | {"v_oc": found.i_sc, "i_sc": found.v_oc, "v_mp": found.i_mp, "i_mp": found.v_mp}
    )
    assert check_peak(current, mirrored, points=60) < 1e-8


@pytest.mark.parametrize("cell", [CELL, IDEAL, CELL.at(suns=1e-9), IDEAL.at(suns=1e3)])
def test_nested_like_cells_scale_one_cell(cell):
    array = ffw.Series([ffw.Parallel([ffw.Series([cell] * 5)] * 3)] * 2)
    assert five(array) == pytest.approx(five(cell) * [10, 3, 10, 3, 1], rel=1e-9, abs=0)
    assert ffw.solve(array).efficiency == pytest.approx(ffw.solve(cell).efficiency)
    for single in (ffw.Series([cell]), ffw.Parallel([cell])):
        assert five(single) == pytest.approx(five(cell), rel=1e-10, abs=0)


@pytest.mark.parametrize("cell", [CELL, IDEAL])
def test_a_half_cut_group_is_two_strings_in_parallel(cell):
    light = [[1, 0.2, 1], [0.9, 1, 0.5]]
    options = {"cells": 3, "bypass_diodes": 0, "breakdown_voltage": math.inf}
    strings = ffw.Parallel([ffw.Series([cell.at(suns=share) for share in row]) for row in light])
    halves = ffw.Module(cell, light=light, half_cut=True, **options)
    assert five(strings) == pytest.approx(five(halves) * [1, 2, 1, 2, 1], rel=1e-9)


def test_two_diodes_are_two_cells_in_parallel():
    two = ffw.TwoDiodeCell(photocurrent=0.04, saturation_current=1e-12, saturation_current_2=1e-7)
    cells = [
        ffw.Cell(photocurrent=0.04, saturation_current=1e-12),
        ffw.Cell(photocurrent=0, saturation_current=1e-7, ideality=2),
    ]
    assert five(ffw.Parallel(cells)) == pytest.approx(five(two), rel=1e-10)
    assert five(ffw.Series([two, two.replace()])) == pytest.approx(five(two) * [2, 1, 2, 1, 1], rel=1e-10)


def test_a_cell_with_no_shunt_limits_the_current():
    tandem = ffw.Series([TOP, IDEAL])
    assert ffw.solve(tandem).i_sc == pytest.approx(0.02, rel=1e-9)
    assert ffw.current(tandem, -50) == pytest.approx(0.02, rel=1e-9)
    assert math.isnan(ffw.voltage(tandem, 0.03))
    assert np.isfinite(tandem.curve(-1, 2)).all()


@pytest.mark.parametrize("join", [ffw.Series, ffw.Parallel])
def test_no_light(join):
    dark = join([TOP, CELL]).at(suns=0)
    assert ffw.solve(dark).p_mp == 0
    assert math.isnan(ffw.solve(dark).ff)
    assert ffw.voltage(dark, ffw.current(dark, 0.3)) == pytest.approx(0.3)
    assert min(dark.extent()) > 0
    with pytest.raises(ValueError, match="cannot be relit"):
        dark.at(suns=1)


def test_stacked_parts_share_one_area():
    side_by_side, stacked = (ffw.solve(ffw.Series([TOP, CELL], stacked=flag)) for flag in (False, True))
    assert stacked.efficiency == pytest.approx(stacked.p_mp / 0.1) == 2 * side_by_side.efficiency


def test_a_tandems_fill_factor_is_lowest_near_its_best():
    top = np.linspace(0.014, 0.026, 25)
    parts = [TOP.replace(photocurrent=top), IDEAL.replace(photocurrent=0.04 - top)]
    found = ffw.solve(ffw.Series(parts))
    assert abs(found.ff.argmin() - found.p_mp.argmax()) <= 1


def test_light_keeps_each_parts_share():
    string = ffw.Series([CELL, CELL.at(suns=0.5)]).at(suns=0.2, temperature_k=310)
    assert string.parts == (CELL.at(suns=0.2, temperature_k=310), CELL.at(suns=0.1, temperature_k=310))


def test_replace_reaches_every_part_or_one():
    string = ffw.Series([TOP, ffw.Parallel([CELL, CELL])])
    assert string.replace(resistance_series=2).parts[1].parts[0].resistance_series == 2
    for name, control in string.controls().items():
        if "_of_" in name:
            controls = string.replace(**{name: 1.5}).controls()
            changed = [key for key, one in string.controls().items() if controls[key].value != one.value]
            assert changed == [name], control
    assert pickle.loads(pickle.dumps(string)) == string != ffw.Parallel(string.parts)


class Leaky(ffw.Device):
    def current(self, voltage):
        return 0.04 - voltage / 75 - 1e-12 * np.expm1(voltage / CELL.replace(ideality=1).thermal_voltage)


def test_a_device_of_ones_own_needs_only_its_current():
    same = ffw.Cell(photocurrent=0.04, saturation_current=1e-12, resistance_shunt=75)
    assert five(Leaky()) == pytest.approx(five(same), rel=1e-8)
    assert five(ffw.Series([Leaky(), TOP])) == pytest.approx(five(ffw.Series([same, TOP])), rel=1e-8)
    assert ffw.voltage(Leaky(), 0.01) == pytest.approx(ffw.voltage(same, 0.01))


def nested(joins):
    device = CELL
    for join in joins:
        device = join([device, CELL])
    return device


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda: ffw.Series([]), "has none"),
        (lambda: ffw.Series(itertools.repeat(CELL)), "1 to 10,000 devices"),
        (lambda: ffw.Series(CELL), "a list of devices"),
        (lambda: ffw.Parallel([CELL, "silicon"]), r"parts\[1\] must be a Cell"),
        (lambda: ffw.Series([CELL.at(suns=[1, 2]), CELL.at(suns=[1, 2, 3])]), "do not broadcast"),
        (lambda: ffw.Series([CELL]).replace(ideality_of_2=1), "names no part"),
        (lambda: ffw.solve(ffw.Series([CELL.at(suns=np.ones(20_000))])), "at most 10,000"),
        (lambda: nested([ffw.Series, ffw.Parallel] * 3), "nested too deeply"),
        (lambda: nested([ffw.Series] * 2000), "nested too deeply"),
        (lambda: ffw.normalize(SHADED), "one diode, so it does not apply to a module"),
    ],
)
def test_refusals(job, message):
    with pytest.raises(ValueError, match=message):
        job()


def test_parts_at_different_temperatures_each_warm_from_their_own():
    parts = [CELL, CELL.at(temperature_k=350)]
    volts = [ffw.solve(part).v_oc for part in parts]
    slopes = [part.temperature_coefficients().beta_v_oc for part in parts]
    found = ffw.Series(parts).temperature_coefficients().beta_v_oc
    assert found == pytest.approx(np.average(slopes, weights=volts), rel=1e-6)
