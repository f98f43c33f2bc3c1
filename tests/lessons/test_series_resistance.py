"""That lesson 9's notebook shows what its words and its exercises say."""

import pytest

import ffwidgets as ffw
from tests.course.kernel import Kernel
from tests.lessons.prose import cell_with, prose

NAME = "09_series_resistance"


@pytest.fixture(scope="module")
def kernel():
    kernel = Kernel()
    kernel.run(cell_with(NAME, "found = "))
    return kernel


def test_the_tangents_slope_is_the_one_in_the_text(kernel):
    slope = kernel.run("found.series_resistance['slope_at_v_oc']")
    assert f"that gives {slope:.1f} Ω" in prose(NAME)


def test_the_two_diodes_share_the_current_at_v_oc_as_the_bet_says(kernel):
    kernel.run(cell_with(NAME, "double = ").partition("slider = ")[0])
    cell = kernel.run("double.cell")
    first, second = cell.diode_currents(ffw.solve(cell).v_oc).values()
    assert first == pytest.approx(second, rel=1e-3)
