import itertools
import math

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.normalized import normalize, possible
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import solve


def test_normalize_undoes_from_normalized():
    v, r, p = np.meshgrid([0.1, 20, 600], [0, 0.3, 0.95], [1.01, 50, math.inf])
    cell = Cell.from_normalized(v_oc=v, r_s=r, r_sh=p, like=PRESETS["module_60"])
    found = normalize(cell)
    np.testing.assert_allclose([found.v_oc, found.r_s, found.r_sh], [v, r, p], rtol=1e-13)


def test_the_dark_has_no_normalized_values():
    values = vars(normalize(PRESETS["silicon"].at(suns=0))).values()
    assert all(type(value) is float and math.isnan(value) for value in values)


def test_possible_is_exactly_where_from_normalized_has_a_cell():
    def accepted(v, r, p):
        try:
            return solve(Cell.from_normalized(v_oc=v, r_s=r, r_sh=p)).ff > 0.2499
        except ValueError:
            return False

    odd = [-1.0, 0.0, math.nan, math.inf]
    cases = list(
        itertools.product(
            [*odd, 1e-300, 1e-5, 20, 660, 670, 800],
            [*odd, 1e-300, 0.3, 1 - 1e-16, 1, 2],
            [*odd, 1e-300, 0.7, 0.7 + 1e-15, 1, 1 + 1e-15, 5, 1e308],
        )
    )
    want = [accepted(*case) for case in cases]
    assert any(want)
    assert possible(*np.transpose(cases)).tolist() == want
    assert [possible(*case) for case in cases] == want
