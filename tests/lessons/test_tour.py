import math

import pytest

import ffwidgets as ffw
from tests.lessons.prose import prose

TEXT = prose("00_tour")


def test_the_default_cell():
    assert f"fills {ffw.CellState().solution.ff:.0%} of it" in TEXT


@pytest.mark.parametrize("fields", [{"resistance_series": 1e4}, {"resistance_shunt": 1e-2}])
def test_the_straight_line(fields):
    assert f"tends to **{ffw.solve(ffw.PRESETS['silicon'].replace(**fields)).ff:.2f}**" in TEXT


def test_the_two_holds():
    cell = ffw.Cell.from_endpoints(v_oc=0.55, i_sc=0.038)
    start, held, free = map(
        ffw.solve, [cell, cell.replace(ideality=1.5, hold="v_oc"), cell.replace(ideality=1.5)]
    )
    assert f"falls from {start.ff:.2f} to {held.ff:.2f}" in TEXT
    assert f"stays at {free.ff:.2f}" in TEXT


def test_the_shunt_is_what_hurts_in_dim_light():
    dim = ffw.PRESETS["silicon"].at(suns=0.01)
    start, no_shunt, no_series = map(
        ffw.solve, [dim, dim.replace(resistance_shunt=math.inf), dim.replace(resistance_series=0)]
    )
    assert f"lifts the fill factor from {start.ff:.2f} to {no_shunt.ff:.2f}" in TEXT
    assert no_series.ff == pytest.approx(start.ff, abs=0.001)
