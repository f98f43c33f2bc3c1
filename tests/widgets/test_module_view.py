import itertools
import json

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.scenes import Label
from ffwidgets.scenes.checks import label_faults
from ffwidgets.scenes.module.board import Board
from tests.widgets.probes import control, descendants, text_of

CELL = ffw.ModuleView().state.cell.cell
NUMBERS = itertools.count(1)


def send(view, *events):
    """What the page sends for these (kind, x, y), in cells from the top left."""
    (box,) = [part for part in descendants(view) if "ffw-events" in part._dom_classes]
    box.value = json.dumps(["page", [[next(NUMBERS), *event] for event in events]])
    assert "ffw-error" not in "".join(getattr(part, "value", "") for part in view.children[1:])


def shaded(view):
    return np.flatnonzero(view.state.cell.shares.ravel() < 1).tolist()


def press(view, label):
    switch = control(view, label)
    switch.value = not switch.value


def test_a_leaf_lights_a_diode_and_makes_a_hot_spot():
    view = ffw.ModuleView()
    clear = view.state.solution.p_mp
    assert clear == pytest.approx(ffw.solve(ffw.PRESETS["module_60"]).p_mp)
    send(view, ("press", 9, 6.8), ("move", 6.5, 2.5))
    module, best = view.state.cell, view.state.solution
    assert np.argmin(module.light) == 25
    assert best.p_mp / clear == pytest.approx(0.65, abs=0.02)
    picture, curve = view.scenes
    watts = -module.inside(best.v_mp).cell_powers[25]
    assert picture["watts 25"].text == f"{watts:.0f} W"
    assert [label.text[-1] for label in picture.all(Label)] == ["A", "W"]
    assert picture["diode 1"].color != picture["diode 0"].color == picture["diode 2"].color
    assert "Diodes on 1 of 3" in text_of(view)
    assert curve["load"].x == best.v_mp
    assert not label_faults(curve)
    control(view, "Clear").click()
    assert shaded(view) == []


def test_a_quick_stroke_paints_every_cell_on_its_way_and_the_next_wipes():
    view = ffw.ModuleView(tool="paint")
    send(view, ("press", 1.5, 0.5), ("move", 5.5, 0.5), ("move", 5.5, 1.5))
    assert shaded(view) == [0, 1, 2, 3, 4, 15]
    send(view, ("press", 2.5, 0.5), ("move", 3.5, 0.5))
    assert shaded(view) == [0, 3, 4, 15]
    control(view, "Light blocked").value = 0.5
    assert min(view.state.cell.light) == 0.5


def test_the_keyboard_paints_and_an_event_that_is_sent_again_counts_once():
    view = ffw.ModuleView(tool="paint")
    (box,) = [part for part in descendants(view) if "ffw-events" in part._dom_classes]
    events = [[1, "step", 1, 0], [2, "toggle", 0, 0], [3, "step", 0, 1], [4, "toggle", 0, 0]]
    for text in (json.dumps(["a", events[:2]]), json.dumps(["a", events]), "nonsense", "[1, []]"):
        box.value = text
    assert shaded(view) == [1, 18]


@pytest.mark.parametrize("tool", ["leaf", "pole"])
def test_arrow_keys_bring_the_obstacle_on_to_the_cells(tool):
    view = ffw.ModuleView(tool=tool)
    send(view, *[("step", -1, 0)] * 8, *[("step", 0, -1)] * 3)
    assert shaded(view)


def test_a_shadow_along_a_group_costs_less_than_a_smaller_one_across_them():
    view = ffw.ModuleView(tool="pole")
    send(view, ("press", 0, 5.5))
    assert shaded(view) == list(range(50, 60))
    along, light = view.state.solution.p_mp, np.mean(view.state.cell.light)
    send(view, ("press", 9.5, 0))
    assert np.mean(view.state.cell.light) > light
    assert view.state.solution.p_mp < along


def test_other_wiring_is_compared_under_the_same_shade():
    view = ffw.ModuleView()
    send(view, ("press", 3.5, 2.5))
    usual, light = view.state.solution.p_mp, view.state.cell.light
    press(view, "Bypass diodes")
    assert view.state.solution.p_mp < 0.6 * usual
    assert f"{usual:.0f} W with 3 diodes" in text_of(view)
    press(view, "Bypass diodes")
    press(view, "Half-cut cells")
    rival = view.scenes[1]["Whole cells"]
    assert np.max(rival.x * rival.y) == pytest.approx(usual)
    assert len(view.state.cell.light) == 120
    press(view, "Half-cut cells")
    assert view.state.cell.light == pytest.approx(light)


def test_a_short_circuit_delivers_nothing_and_still_heats_the_cell():
    view = ffw.ModuleView(ffw.Module(CELL, light=[0.5] + [1] * 59, bypass_diodes=0))
    press(view, "Short circuit")
    assert "Power 0 W" in text_of(view)
    at_breakdown = 20 * view.state.solution.i_sc
    assert view.scenes[0]["watts 0"].text == f"{at_breakdown:.0f} W"


def test_it_follows_light_that_is_set_elsewhere():
    view = ffw.ModuleView(tool="paint")
    send(view, ("press", 1.5, 0.5))
    view.state.update(light=[1] * 59 + [0.4], suns=0.5)
    send(view, ("press", 2.5, 0.5))
    assert shaded(view) == [1, 59]
    assert view.state.cell.light[59] == 0.4


@pytest.mark.slow
@pytest.mark.parametrize("half_cut", [False, True])
@pytest.mark.parametrize(("cells", "diodes"), [(1, 1), (7, 0), (36, 2), (72, 3), (60, 60), (96, 4)])
def test_any_layout_has_each_cell_once_and_survives_the_dark(cells, diodes, half_cut):
    module = ffw.Module(CELL, cells=cells, bypass_diodes=diodes, half_cut=half_cut, bypass_voltage=0)
    board = Board.of(module, diodes or 1)
    assert [board.cell_at(x, y) for x, y in board.centers] == list(range(module.shares.size))
    view = ffw.ModuleView(module)
    control(view, "Light blocked").value = 1
    press(view, "Short circuit")
    send(view, ("press", *board.centers[0]))
    assert 0 in shaded(view)
    view.state.update(suns=0)
    send(view, ("step", 1, 0))
    assert "Power 0 W" in text_of(view)


def test_it_says_what_it_cannot_show_and_recovers():
    view = ffw.ModuleView(ffw.CellState())
    assert "not a one-diode cell" in text_of(view)
    view.state.load(ffw.Module(CELL, cells=600))
    assert "up to 300 cells, not 600" in text_of(view)
    view.state.load(ffw.Module(CELL))
    assert len(view.scenes) == 2
    with pytest.raises(ValueError, match="tool is 'brush'"):
        ffw.ModuleView(tool="brush")


def test_the_saved_picture_has_the_module_and_its_curve(tmp_path):
    view = ffw.ModuleView()
    send(view, ("press", 6.5, 2.5))
    view.save(tmp_path / "module.svg")
    picture = (tmp_path / "module.svg").read_text("utf-8")
    assert all(text in picture for text in (view.scene["watts 25"].text, "No shade", "3 bypass diodes"))
    assert view.to_csv().startswith("Voltage (V),Current (A),Power (W)")
