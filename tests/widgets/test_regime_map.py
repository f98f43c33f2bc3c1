import csv
import io
import math
import re

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.methods.regimes import REGIMES, classify
from ffwidgets.scenes import Handle, Label, Marker
from ffwidgets.scenes.checks import label_faults
from tests.widgets.map_probes import EXTREMES, areas_at, click, drag, random_cells, ring
from tests.widgets.probes import control, text_of


def scaled(cell):
    conductance = cell.photocurrent / ffw.solve(cell).v_oc
    return cell.resistance_series * conductance, cell.resistance_shunt * conductance


@pytest.mark.slow
def test_a_drag_changes_only_the_resistances_and_lands_on_the_cells_own_regime():
    state = ffw.CellState(ffw.PRESETS["module_60"])
    state.set_conditions(suns=0.2, temperature_k=330)
    view, before, seen = ffw.RegimeMap(state), state.cell, set()
    for target in 10 ** np.random.default_rng(1).uniform((-3, 0.05), (1, 2.5), (40, 2)):
        drag(view, "cell", *target)
        assert scaled(state.cell) == pytest.approx(target) and ring(view) == pytest.approx(target)
        assert areas_at(view.scene, *target)[-1] == classify(state.cell)
        assert f"This cell is {REGIMES[classify(state.cell)]}." in text_of(view)
        assert ("A2 and A3 hold" in text_of(view)) == (target[0] < 1 / 3 and target[1] > 1.5)
        seen.add(classify(state.cell))
    assert seen == set(REGIMES)
    assert state.cell.to_pvlib()[:2] == before.to_pvlib()[:2] and state.suns == 0.2


@pytest.mark.slow
@pytest.mark.parametrize("saturation_current", [1e-100, 1e-12, 1e-4, 1])
def test_each_name_stands_in_its_regime(saturation_current):
    view = ffw.RegimeMap(ffw.Cell(photocurrent=0.04, saturation_current=saturation_current))
    labels = [label for label in view.scene.all(Label) if label.text != "no such cell"]
    keyed = [entry for entry in view.scene.key if entry.swatch == "area"]
    assert len(labels) >= 3 and len(labels) + len(keyed) == 4
    for label in labels:
        for k in (0, -1):
            click(view, label.x[k], label.y[k])
            assert REGIMES[classify(view.state.cell)].endswith(label.text.replace("\n", " "))


@pytest.mark.slow
def test_no_name_is_covered_or_misplaced():
    view = ffw.RegimeMap()
    for cell in random_cells(8, seed=4):
        view.state.load(cell)
        assert not label_faults(view.scene), cell


def test_the_path_its_story_and_its_csv_agree_with_the_solver():
    view = ffw.RegimeMap()
    cell = view.state.cell
    dots = [dot for dot in view.scene.all(Marker) if not isinstance(dot, Handle)]
    assert [dot.name for dot in dots] == [
        "≤ 0.01 suns",
        "0.1 suns",
        "1 sun",
        "10 suns",
        "100 suns",
        "1000 suns",
    ]
    decades = np.array([(dot.x, dot.y) for dot in dots])
    assert pytest.approx(np.array(scaled(cell.at(suns=np.logspace(-2, 3, 6))))) == decades.T
    first, second = map(float, re.findall(r"about ([\d.]+) sun", text_of(view)))
    regimes = classify(cell.at(suns=np.outer([first, second], [0.95, 1.05]).ravel()))
    assert list(regimes) == ["shunt_limited", "nearly_ideal", "nearly_ideal", "series_limited"]
    view.state.set_conditions(suns=10)
    assert ring(view) == pytest.approx(decades[3])
    row = list(csv.DictReader(io.StringIO(view.to_csv())))[40]
    assert (float(row["suns"]), float(row["FF"])) == pytest.approx((10, view.state.solution.ff))
    assert row["Regime"] == "series_limited"


def test_layers_leave_out_what_a_step_does_not_need():
    bare, with_path = ffw.RegimeMap(layers=[], toolbar=False), ffw.RegimeMap(layers=["path"], toolbar=False)
    assert "path" not in bare.scene and "light" not in text_of(bare)
    assert "path" in with_path.scene and "A3" not in with_path.scene and "A3" not in text_of(with_path)
    assert "A3" in ffw.RegimeMap().scene
    with pytest.raises(ValueError, match="layers is 'fence', but may hold only 'path' and 'assumptions'"):
        ffw.RegimeMap(layers="fence")


def test_a_dim_cell_is_not_faulted_for_a1_which_the_map_does_not_show():
    cell = ffw.Cell(photocurrent=0.04, saturation_current=0.01)
    assert not ffw.METHODS["taretto2012_eq18"].in_range(cell)
    assert "A2 and A3 hold" in text_of(ffw.RegimeMap(cell))


def test_zero_and_no_shunt_have_lanes_of_their_own():
    view = ffw.RegimeMap()
    click(view, 4e-6, 100)
    assert view.state.cell.resistance_series == 0 and "lane marked 0" in text_of(view)
    click(view, 0.01, 3e6)
    assert view.state.cell.resistance_shunt == math.inf and "lane marked ∞" in text_of(view)
    assert view.scene["cell"].shape == "ring"
    control(view, "Shunt resistance (Ω)").value = "50 MΩ"
    assert view.scene["cell"].shape == "diamond" and "off the map" in text_of(view)


def test_a_click_that_cannot_be_met_says_why_and_a_drag_stops_at_the_edge():
    view = ffw.RegimeMap()
    click(view, 0.01, 0.7)
    assert "No cell can be there" in text_of(view)
    view.state.set_conditions(suns=0)
    click(view, 0.01, 100)
    assert "Turn the light up" in text_of(view) and "As the light rises" in text_of(view)
    assert view.state.reference == ffw.PRESETS["silicon"]
    view.state.set_conditions(suns=1)
    drag(view, "cell", 0.01, 0.7)
    assert ring(view) == pytest.approx((0.01, 1.01))


@pytest.mark.parametrize("fields", EXTREMES)
def test_extreme_cells_raise_nothing(fields):
    view = ffw.RegimeMap(ffw.Cell(**fields))
    assert "nan" not in text_of(view)
    assert (ring(view) is None) == (fields["photocurrent"] == 0)
