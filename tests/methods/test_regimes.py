"""Which resistance limits a cell."""

import numpy as np
import pytest

from ffwidgets import METHODS, PRESETS, Cell
from ffwidgets.methods.regimes import classify, power_losses


def test_the_four_corners():
    cell = Cell.from_normalized(v_oc=20, r_s=[0.01, 0.2], r_sh=[[np.inf], [5]])
    assert classify(cell).tolist() == [["nearly_ideal", "series_limited"], ["shunt_limited", "both"]]


def test_a_cell_inside_a3_can_be_series_limited():
    cell = Cell.from_normalized(v_oc=20, r_s=0.15, r_sh=1000)
    assert METHODS["taretto2012_eq18"].in_range(cell)
    assert classify(cell) == "series_limited"


def test_light_takes_a_cell_from_shunt_to_series():
    path = PRESETS["taretto2012_cigs_b"].at(suns=[0, 0.01, 1, 100])
    assert classify(path).tolist() == ["", "shunt_limited", "nearly_ideal", "series_limited"]


def test_small_losses_have_greens_slopes():
    series, shunt = power_losses(Cell.from_normalized(v_oc=20, r_s=1e-6, r_sh=1e6))
    assert (series, shunt) == pytest.approx((1.105e-6, 0.905e-6), rel=1e-3)
