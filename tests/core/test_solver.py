import dataclasses
import math
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from pvlib import pvsystem
from scipy import constants as scipy_constants

from ffwidgets.core import constants, key_points
from ffwidgets.core.blocks import BLOCK
from ffwidgets.core.cell import Cell
from ffwidgets.core.solver import solve
from tests.core import precise

POINTS = ["v_oc", "i_sc", "v_mp", "i_mp", "ff"]


def points(solution):
    return np.array([getattr(solution, name) for name in POINTS])


def test_constants_are_those_of_the_si():
    assert scipy_constants.k == constants.BOLTZMANN
    assert scipy_constants.e == constants.ELEMENTARY_CHARGE


@pytest.mark.slow
@pytest.mark.parametrize("kind", precise.KINDS)
def test_agrees_with_mpmath_together_and_alone(kind):
    five = precise.seeded_cells(kind, 100)
    cell = Cell.from_pvlib(*five)
    want = np.transpose([precise.key_points(row) for row in np.transpose(cell.to_pvlib())])
    alone = np.transpose([points(solve(Cell.from_pvlib(*row))) for row in five.T])
    np.testing.assert_allclose(points(solve(cell)), want, rtol=2e-14)
    np.testing.assert_allclose(alone, want, rtol=2e-14)


@pytest.mark.parametrize(
    "five",
    [
        (1e3, 1e-307, 0.0, math.inf, 0.002),  # I_L/I_0 overflows
        (1.0, 5e-324, 0.01, 1e3, 0.002),
        (1.0, 1e-10, 1e-300, 1e308, 0.026),
        (1.0, 1e-10, 1e20, math.inf, 0.026),
        (1.0, 1e-10, 1.0, 1e-20, 0.026),
        (1e-40, 1.0, 1.0, 1.0, 0.026),
    ],
)
def test_agrees_with_mpmath_at_the_ends_of_the_floats(five):
    cell = Cell.from_pvlib(*five)
    np.testing.assert_allclose(points(solve(cell)), precise.key_points(cell.to_pvlib()), rtol=2e-14)


@pytest.mark.parametrize("kind", precise.KINDS)
def test_the_quick_way_is_right_wherever_it_says_so(kind):
    five = precise.seeded_cells(kind, 30_000, seed=1)
    with np.errstate(all="ignore"):
        quick, settled = key_points.quick(*five, key_points.ARRAYS)
        careful = np.array(key_points.careful(*five))
    assert np.all(careful > 0)
    assert settled.mean() > 0.9 or kind != "ordinary"
    np.testing.assert_allclose(np.array(quick)[:, settled], careful[:, settled], rtol=2e-14)


def test_agrees_with_pvlib_on_real_modules():
    modules = pvsystem.retrieve_sam("CECMod").T
    five = [modules[name].to_numpy(float) for name in ("I_L_ref", "I_o_ref", "R_s", "R_sh_ref", "a_ref")]
    got, want = solve(Cell.from_pvlib(*five)), pvsystem.singlediode(*five, method="newton")
    for name in ["v_oc", "i_sc", "v_mp", "i_mp", "p_mp"]:
        np.testing.assert_allclose(getattr(got, name), want[name], rtol=1e-9)


def test_the_faintest_light_gives_a_straight_line():
    assert solve(Cell(photocurrent=5e-324, saturation_current=10)).ff == 0.25


@pytest.mark.parametrize("irradiance", [0, 1000])
@pytest.mark.parametrize("photocurrent", [0, [0, 0]])
def test_in_the_dark_all_is_zero_but_the_fill_factor(photocurrent, irradiance):
    cell = Cell.from_pvlib(photocurrent, 1e-12, 0.5, 100, 0.03, irradiance_w_m2=irradiance)
    found = dataclasses.asdict(solve(cell))
    assert np.all(np.isnan(found.pop("ff")))
    assert all(np.all(value == 0) for value in found.values())


def test_efficiency_counts_the_light_on_every_cell():
    cell = Cell.from_pvlib(9, 1e-10, 0.3, 400, 1.54, cells_in_series=60, area_cm2=243, irradiance_w_m2=800)
    assert solve(cell).efficiency == pytest.approx(solve(cell).p_mp / (800 * 60 * 0.0243))
    assert math.isnan(solve(cell.replace(irradiance_w_m2=0)).efficiency)
    assert np.isnan(solve(cell.replace(irradiance_w_m2=[0, 1])).efficiency).tolist() == [True, False]


@pytest.mark.parametrize("r_s", [0, 1, 1e4])
def test_a_scalar_cell_gives_python_floats(r_s):
    solution = solve(Cell(photocurrent=np.float32(0.04), saturation_current=1e-10, resistance_series=r_s))
    assert {type(value) for value in vars(solution).values()} == {float}


@pytest.mark.parametrize("field", [*vars(Cell(photocurrent=1, saturation_current=1)), "gamma_p_mp"])
@pytest.mark.parametrize("shape", [(0,), (1,), (2, 0), (2, 3)])
@pytest.mark.parametrize("r_s", [0.5, 50])
def test_any_field_gives_every_result_its_shape(field, shape, r_s):
    one = Cell(photocurrent=0.04, saturation_current=1e-10, resistance_series=r_s)
    many = solve(one.replace(**{field: np.full(shape, getattr(one, field))}))
    for name, want in vars(solve(one)).items():
        assert getattr(many, name).shape == shape
        np.testing.assert_allclose(getattr(many, name), want, rtol=2e-14)


@pytest.mark.parametrize(("rows", "columns"), [(2, BLOCK + 5), (BLOCK + 5, 3), (150, 150)])
def test_blocks_cover_a_broadcast_cell(rows, columns):
    light, series = np.linspace(0, 0.1, rows)[:, None], np.geomspace(0.01, 1e3, columns)
    got = solve(Cell.from_pvlib(light, 1e-10, series, 1e3, 0.03))
    with np.errstate(all="ignore"):
        want = key_points.careful(light, 1e-10, series, 1e3, 0.03)[2]
    np.testing.assert_allclose(got.v_mp, want, rtol=2e-14)


@pytest.mark.slow
def test_many_cells_take_little_memory_beyond_the_results():
    count = 500_000
    cell = Cell.from_pvlib(*precise.seeded_cells("knee", count))
    tracemalloc.start()
    try:
        solve(cell)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.3 * 7 * 8 * count


def test_solving_imports_no_scipy():
    script = (
        "import sys, ffwidgets as f; f.solve(f.PRESETS['silicon']); f.current(f.PRESETS['silicon'], 0.5);"
        "sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
