import math

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.core.cell import Cell
from ffwidgets.core.losses import gains, losses
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import solve
from tests.core import precise

SILICON = PRESETS["silicon"]


def test_green_s_perovskite():
    found = losses(PRESETS["green2016_perovskite"])
    assert found.ff == pytest.approx(0.7490, abs=5e-5)
    assert found.ff_ideal - found.ideality == pytest.approx(0.8075, abs=5e-5)
    assert found.ff_ideal == pytest.approx(0.8890, abs=5e-5)
    assert {type(value) for value in vars(found).values()} == {float}


def test_each_step_is_a_cell_with_the_same_end_points():
    solution, found = solve(SILICON), losses(SILICON)

    def ff(**fields):
        return solve(Cell.from_endpoints(v_oc=solution.v_oc, i_sc=solution.i_sc, **fields)).ff

    assert found.ff_ideal == pytest.approx(ff(), abs=1e-14)
    assert found.series == pytest.approx(
        ff(ideality=1.2) - ff(ideality=1.2, resistance_series=0.8), abs=1e-14
    )
    assert found.shunt == pytest.approx(ff(ideality=1.2) - ff(ideality=1.2, resistance_shunt=1e3), abs=1e-14)


@pytest.mark.parametrize("kind", precise.KINDS)
def test_losses_add_up_and_gains_are_finite_for_any_lit_cell(kind):
    cell = Cell.from_pvlib(*precise.seeded_cells(kind, 2000))
    found, gained = losses(cell), gains(cell)
    left = found.ff_ideal - found.ideality - found.series - found.shunt - found.interaction
    np.testing.assert_allclose(left, solve(cell).ff, rtol=0, atol=1e-15)
    assert min(found.series.min(), found.shunt.min(), gained.series.min(), gained.shunt.min()) > -1e-13
    assert np.isfinite(gained.ideality).all()


@pytest.mark.parametrize(
    ("fields", "absent"),
    [
        ({"ideality": 1}, ["ideality"]),
        ({"resistance_series": 0}, ["series", "interaction"]),
        ({"resistance_shunt": math.inf}, ["shunt", "interaction"]),
    ],
)
def test_an_absent_cause_costs_exactly_nothing(fields, absent):
    cell = SILICON.replace(**fields)
    assert all(getattr(losses(cell), name) == 0 for name in absent)
    assert getattr(gains(cell), absent[0]) == 0


def test_an_ideality_below_one_is_a_gain():
    cell = SILICON.replace(ideality=0.8)
    assert losses(cell).ideality < 0
    assert gains(cell).ideality < 0


def test_a_shunt_below_the_characteristic_resistance_falls_to_the_straight_line():
    found = losses(Cell.from_normalized(v_oc=20, r_s=0.5, r_sh=[0.8, 1, 1 + 1e-9]))
    np.testing.assert_allclose(found.ff_ideal - found.shunt, 0.25, atol=1e-8)


def test_gains_are_those_of_the_changed_cells():
    def gain(**fields):
        return pytest.approx(solve(SILICON.replace(**fields)).p_mp / solve(SILICON).p_mp - 1, abs=1e-13)

    assert vars(gains(SILICON)) == {
        "second_diode": 0,
        "mismatch": 0,
        "ideality": gain(ideality=1, hold="v_oc"),
        "series": gain(resistance_series=0),
        "shunt": gain(resistance_shunt=math.inf),
    }


@pytest.mark.parametrize("function", [losses, gains])
def test_the_dark_gives_nan(function):
    assert all(map(math.isnan, vars(function(SILICON.at(suns=0))).values()))
    for values in vars(function(SILICON.at(suns=[0, 1]))).values():
        assert np.isnan(values).tolist() == [True, False]


def with_second_diode(cell, amps):
    return ffw.TwoDiodeCell(**vars(cell), saturation_current_2=amps)


@pytest.mark.parametrize(
    "cell", [SILICON, SILICON.replace(resistance_series=1e6), SILICON.replace(resistance_shunt=3)]
)
def test_every_device_of_like_cells_has_the_cells_losses(cell):
    for device in (with_second_diode(cell, 0), ffw.Module(cell), ffw.Parallel([ffw.Series([cell] * 3)] * 2)):
        assert vars(losses(device)) == pytest.approx(vars(losses(cell)), abs=1e-6)
        assert vars(gains(device)) == pytest.approx(vars(gains(cell)), rel=1e-7, abs=1e-7)


def test_the_second_diodes_share_is_what_it_alone_takes():
    cell = with_second_diode(SILICON.without_resistances(), 5e-8)
    found, solution = losses(cell), solve(cell)
    first = solve(Cell.from_endpoints(v_oc=solution.v_oc, i_sc=solution.i_sc, ideality=1.2)).ff
    assert found.second_diode == pytest.approx(first - solution.ff)
    assert found.ideality == pytest.approx(found.ff_ideal - solution.ff)
    assert found.series == found.shunt == found.interaction == found.mismatch == 0


def test_shade_is_mismatch_and_the_waterfall_still_adds_up():
    module = ffw.Module(SILICON, light=[0.1] + [1] * 59).at(suns=[1, 0.5])
    found = losses(module)
    assert found.ff_ideal - found.ideality - found.series - found.shunt - found.interaction == pytest.approx(
        solve(module).ff
    )
    assert found.mismatch == pytest.approx(found.ff_ideal / 3, abs=0.03)
    apart = 59 * solve(SILICON).p_mp + solve(SILICON.at(suns=0.1)).p_mp
    assert gains(module).mismatch[0] == pytest.approx(apart / solve(module).p_mp[0] - 1)


def test_a_weak_cell_raises_the_fill_factor_and_costs_power():
    tandem = ffw.Series([SILICON.without_resistances().at(suns=suns) for suns in (1, 0.7)])
    assert losses(tandem).mismatch < 0 < gains(tandem).mismatch


@pytest.mark.parametrize("share", [0.1, 1e-3])
def test_a_module_in_even_shade_has_the_losses_of_one_dim_cell(share):
    cell = SILICON.replace(ideality=1.3, hold="v_oc")
    module, dim = ffw.Module(cell, light=share), cell.at(suns=share)
    assert vars(losses(module)) == pytest.approx(vars(losses(dim)), abs=1e-8)
    assert vars(gains(module)) == pytest.approx(vars(gains(dim)), abs=1e-8)
