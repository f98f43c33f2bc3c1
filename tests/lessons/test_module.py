"""The numbers in lesson 8, and that its notebook and its exercises speak of the same devices."""

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.course.lessons import module as lesson
from tests.course.kernel import Kernel
from tests.lessons.prose import cell_with, prose
from tests.widgets.probes import control


def test_the_notebook_shows_the_exercises_devices():
    kernel = Kernel()
    for text in ("cell = ffw.Cell(", "leaf = ", "edge = ", "dusty = ", "roof = ", "top = "):
        kernel.run(cell_with("08_module", text).partition("ffw.ExerciseCard")[0])
    shown = kernel.run("module, leaf, edge, dusty, roof, stack.cell")
    assert shown == (
        lesson.MODULE,
        lesson.LEAF,
        lesson.EDGE,
        lesson.DUST,
        lesson.roof_module(),
        lesson.TANDEM,
    )
    assert f"{ffw.solve(lesson.roof_module()).p_mp:.0f} W" in prose("08_module")


def test_the_half_cut_answer_is_what_the_view_shows():
    view = ffw.ModuleView(lesson.EDGE)
    control(view, "Half-cut cells").value = True
    assert view.state.cell == lesson.CUT_EDGE


def test_the_bets_come_out_as_their_reasons_say():
    names = ("one_leaf", "no_diodes", "half_cut", "leaf_or_dust", "tandem")
    answers = [ffw.EXERCISES[f"module.{name}"].answer for name in names]
    assert answers == ["third", "soars", "half", "unknown", "rises"]
    assert ffw.solve(lesson.DUST).ff > ffw.solve(lesson.LEAF).ff


def test_the_hot_spot_by_hand_is_the_solvers():
    point = lesson.LEAF.inside(ffw.solve(lesson.LEAF).v_mp)
    assert ffw.EXERCISES["module.hot_spot"].answer == pytest.approx(-point.cell_powers[25], rel=0.005)


def test_the_step_is_where_the_reason_says():
    assert [lesson.LEAF.inside(volts).bypass_currents.any() for volts in (24, 26)] == [True, False]


def test_the_tandems_ff_is_lowest_near_the_match():
    amps = np.linspace(0.015, 0.024, 19)
    ff = ffw.solve(lesson.TANDEM.replace(photocurrent_of_1=amps)).ff
    assert amps[ff.argmin()] == pytest.approx(0.0195, abs=6e-4)
