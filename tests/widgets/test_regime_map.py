import math
import re

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.methods.regimes import REGIMES, classify
from ffwidgets.widgets.regime_map import _NAMES, _TINTS
from tests.widgets.map_probes import (
    EXTREMES,
    click,
    color_at,
    drawn,
    marker,
    marker_look,
    place,
    rgba,
    words,
)


def scaled(cell):
    conductance = cell.photocurrent / ffw.solve(cell).v_oc
    return cell.resistance_series * conductance, cell.resistance_shunt * conductance


def test_a_click_changes_only_the_resistances_and_lands_on_the_cells_own_regime():
    state = ffw.CellState(ffw.PRESETS["module_60"])
    state.set_conditions(suns=0.2, temperature_k=330)
    view, before = ffw.RegimeMap(state), state.cell
    image, seen = view._map._picture.value, set()
    for target in 10 ** np.random.default_rng(1).uniform((-3, 0.05), (1, 2.5), (40, 2)):
        click(view, *target)
        assert scaled(state.cell) == pytest.approx(target) and marker(view) == pytest.approx(target)
        nearby = classify(
            state.cell.replace(resistance_series=state.cell.resistance_series * np.array([0.9, 1.1]))
        )
        tints = [list(rgba(_TINTS[list(REGIMES).index(code)])) for code in nearby]
        assert list(color_at(view, *target)) in tints
        assert REGIMES[classify(state.cell)] in words(view).split("</b>")[0]
        assert ("A2 and A3 hold" in words(view)) == (target[0] < 1 / 3 and target[1] > 1.5)
        assert view._map._picture.value is image
        seen.add(classify(state.cell))
    assert seen == set(REGIMES)
    assert state.cell.to_pvlib()[:2] == before.to_pvlib()[:2] and state.suns == 0.2


@pytest.mark.parametrize("saturation_current", [1e-100, 1e-12, 1e-4, 1])
def test_each_name_stands_in_its_regime(saturation_current):
    view = ffw.RegimeMap(ffw.Cell(photocurrent=0.04, saturation_current=saturation_current))
    for x, y, name in _NAMES:
        click(view, x, y)
        assert REGIMES[classify(view.state.cell)].endswith(name)


def test_the_path_and_its_story_agree_with_the_solver():
    view = ffw.RegimeMap()
    cell = view.state.cell
    decades = np.array([place(view, dot, "cx", "cy") for dot in drawn(view._map._key.value, "circle")]).T
    assert decades == pytest.approx(np.array(scaled(cell.at(suns=np.logspace(-3, 3, 7)))))
    assert [text.text for text in drawn(view._map._key.value, "text[@dx]")] == [
        "≤ 0.01",
        "0.1",
        "1 sun",
        "10",
        "100",
        "1000",
    ]
    first, second = map(float, re.findall(r"about ([\d.]+) sun", words(view)))
    regimes = classify(cell.at(suns=np.outer([first, second], [0.95, 1.05]).ravel()))
    assert list(regimes) == ["shunt_limited", "nearly_ideal", "nearly_ideal", "series_limited"]
    view.state.set_conditions(suns=10)
    assert marker(view) == pytest.approx(decades[:, 4])


def test_zero_and_no_shunt_have_lanes_of_their_own():
    view = ffw.RegimeMap()
    click(view, 4e-6, 100)
    assert view.state.cell.resistance_series == 0 and "lane marked 0" in words(view)
    click(view, 0.01, 3e6)
    assert view.state.cell.resistance_shunt == math.inf and "lane marked ∞" in words(view)
    assert marker_look(view)[0] == "circle"
    view._boxes["resistance_shunt"].widget.value = "5e7"
    assert marker_look(view)[0] == "diamond" and "off the map" in words(view)


def test_a_click_that_cannot_be_met_says_why():
    view = ffw.RegimeMap()
    click(view, 0.01, 0.7)
    assert "No cell can be there" in view._message.value
    view.state.set_conditions(suns=0)
    click(view, 0.01, 100)
    assert "In the dark" in view._message.value and "As the light rises" in words(view)
    assert view.state.reference == ffw.PRESETS["silicon"]


@pytest.mark.parametrize("fields", EXTREMES)
def test_extreme_cells_raise_nothing(fields):
    view = ffw.RegimeMap(ffw.Cell(**fields))
    assert not view._message.value and "nan" not in words(view)
    assert (marker(view) is None) == (fields["photocurrent"] == 0)
