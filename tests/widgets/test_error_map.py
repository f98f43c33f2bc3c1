import asyncio
import math
import time

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.methods.method import NEEDS
from ffwidgets.widgets.kit.pace import REST_SECONDS
from ffwidgets.widgets.maps.error_picture import error_color
from tests.widgets.map_probes import (
    EXTREMES,
    click,
    color_at,
    key,
    line,
    marker,
    marker_look,
    picture,
    rgba,
    words,
)
from tests.widgets.probes import open_widgets

TARETTO = {
    "method": "taretto2012_eq18",
    "fixed_endpoints": True,
    "x_range": (0.01, 100),
    "y_range": (10, 1e5),
}
PLANES = [
    ({}, (2.0, 300.0)),
    ({"x": "suns", "y": "temperature_k"}, (2.0, 330.0)),
    ({"x": "ideality", "y": "saturation_current"}, (1.7, 1e-9)),
    ({"x": "v_oc", "y": "r_s"}, (14.0, 0.2)),
    ({"x": "r_s", "y": "r_sh"}, (0.1, 7.0)),
    ({"fixed_endpoints": True}, (2.0, 300.0)),
]


def error(name, cell):
    return ffw.METHODS[name](cell) / ffw.solve(cell).ff - 1


@pytest.mark.parametrize(("options", "target"), PLANES)
def test_a_click_lands_the_cell_on_its_own_colour_without_a_new_map(options, target):
    state, sweep = ffw.CellState(), ffw.Sweep([0, 0.3, 0.6], [0.04, 0.03, 0])
    state.load(state.cell, sweep=sweep)
    state.set_conditions(suns=0.5, temperature_k=320)
    view = ffw.ErrorMap(state, method="taretto2012_eq18", **options)
    survey = view._surveyor.latest
    click(view, *target)
    assert marker(view) == pytest.approx(target, rel=1e-9)
    assert view._surveyor.latest is survey
    own = error_color(error("taretto2012_eq18", state.cell))
    assert marker_look(view) == ("circle", own)
    assert color_at(view, *target) == pytest.approx(rgba(own), abs=6)
    assert state.sweep is sweep
    assert options.get("x") == "suns" or (state.suns, state.cell.temperature_k) == (0.5, 320)
    state.reset()
    assert state.cell == ffw.PRESETS["silicon"]


@pytest.mark.parametrize("options", [{}, {"x": "r_s", "y": "r_sh"}])
def test_only_what_the_map_depends_on_repaints_it(options):
    state = ffw.CellState()
    view = ffw.ErrorMap(state, **options)
    image = view._map._picture.value
    for change in [{"resistance_series": 0.37}, {"area_cm2": 3}, {"resistance_series": 4.1}]:
        state.update(**change)
        assert view._map._picture.value is image
    state.update(saturation_current=1e-8)
    assert view._map._picture.value is not image


def test_the_hold_switch_changes_a_map_over_ideality():
    state = ffw.CellState()
    view = ffw.ErrorMap(state, x="ideality", y="resistance_series", method="taretto2012_eq18")
    state.hold = "v_oc"
    expected = error("taretto2012_eq18", state.cell.replace(hold="v_oc", ideality=2.8, resistance_series=0.1))
    assert color_at(view, 2.8, 0.1) == pytest.approx(rgba(error_color(expected)), abs=6)


def test_tarettos_figure_has_its_contours_and_its_range_in_place():
    cell = ffw.PRESETS["taretto2012_fig2c"]
    view = ffw.ErrorMap(cell, **TARETTO)

    def cells(index):
        series, shunt = line(view, index)
        fields = {"resistance_series": series, "resistance_shunt": shunt, "temperature_k": cell.temperature_k}
        return ffw.Cell.from_endpoints(v_oc=0.5, i_sc=0.035, ideality=1.5, **fields)

    for index, level in [(1, 0.01), (2, 0.05)]:
        assert np.median(abs(error("taretto2012_eq18", cells(index)))) == pytest.approx(level, rel=0.01)
    edge = cells(0)
    series = 3 * edge.photocurrent * edge.resistance_series / 0.5
    shunt = 0.5 / (2 / 3 * edge.photocurrent * edge.resistance_shunt)
    assert np.maximum(series, shunt) == pytest.approx(1, abs=0.08)
    click(view, 0.5 / (3 * 0.035) * 0.9999, 9e4)
    assert "12.3% too low" in words(view)


def test_no_value_and_no_cell_do_not_look_like_data():
    view = ffw.ErrorMap(ffw.PRESETS["taretto2012_fig2c"], **TARETTO)
    assert np.ptp(color_at(view, 10, 1e4)[:3]) < 12  # grey, which the scale has none of
    assert color_at(view, 50, 1e4)[3] == 0
    assert "Formula has no value" in key(view) and "No such cell" in key(view)
    before = view.state.cell
    click(view, 50, 1e4)
    assert "No cell can be there" in view._message.value and view.state.cell == before
    click(view, 10, 1e4)
    assert "has no value" in words(view)


@pytest.mark.parametrize("target", [(1e-4, 5e4), (0.01, 300), (0.2, 1000), (0.8, 30)])
def test_the_simplest_method_is_accurate_and_nothing_simpler_is(target):
    view = ffw.ErrorMap(x="r_s", y="r_sh", accuracy=1e-3)
    click(view, *target)
    good = [m for name, m in ffw.METHODS.items() if abs(error(name, view.state.cell)) <= 1e-3]
    (named,) = (m for m in good if f"{m.name} (" in words(view))
    assert named.needs == min((m.needs for m in good), key=list(dict(NEEDS)).index)
    assert list(color_at(view, *target)) == list(rgba(marker_look(view)[1]))
    survey = view._surveyor.latest
    view._pick_accuracy(0.01)
    assert view._surveyor.latest is survey and "within 1%" in view._title.value


def test_where_no_method_will_do_it_says_so():
    view = ffw.ErrorMap(methods=["green1982_eq1"], accuracy=1e-6)
    assert "none of these" in words(view) and "None is accurate enough" in key(view)


def test_it_follows_the_states_method_unless_it_has_its_own():
    state, mine = ffw.CellState(), ffw.Method(lambda cell: 0.8, name="<b>Mine")
    follower, own = ffw.ErrorMap(state), ffw.ErrorMap(state, method="green1982_eq1")
    state.method = mine
    assert "&lt;b&gt;Mine" in follower._title.value and "Eq. 1" in own._title.value
    own._picker.widget.value = ffw.METHODS["green1982_eq2"]
    assert state.method is mine
    follower._picker.widget.value = ffw.METHODS["green1982_eq7"]
    assert state.method is ffw.METHODS["green1982_eq7"]
    state.method = None
    assert "Eq. 7" in follower._title.value and "Eq. 2" in own._title.value


def test_a_slow_function_is_sampled_coarsely_until_asked(monkeypatch):
    calls = []

    def slow(cell):
        calls.append(math.log(cell.resistance_series))
        return 0.7

    monkeypatch.setattr(time, "process_time", lambda: len(calls) * 1e-3)
    view = ffw.ErrorMap(method=ffw.Method(slow))
    assert len(calls) < 1100 and "31 × 31" in key(view)
    calls.clear()
    view.state.update(ideality=1.4)
    assert len(calls) < 70
    view._sharpen.click()
    assert len(calls) > 10_000 and view._sharpen.layout.display == "none"


def test_a_broken_function_is_reported_as_text():
    view = ffw.ErrorMap(method=ffw.Method(lambda cell: {}["<i>"]))
    assert "KeyError" in key(view) and "<i>'" not in key(view)
    assert not view._message.value


def test_boxes_pickers_and_rescaling():
    view = ffw.ErrorMap(x_range=(0.1, 10))
    view._boxes[1].widget.value = "inf"
    assert view.state.cell.resistance_shunt == math.inf and "off the map" in words(view)
    view._boxes[1].widget.value = "500"
    view._boxes[0].widget.value = "30"
    assert marker_look(view)[0] == "diamond"
    view._rescale.click()
    assert marker(view) == pytest.approx((30, 500))
    view._axis_pickers[0].widget.value = "v_oc"
    assert view._axis_pickers[1].widget.value == "r_s"
    values = ffw.normalize(view.state.cell)
    assert marker(view) == pytest.approx((values.v_oc, values.r_s))


@pytest.mark.parametrize("options", [*(options for options, _ in PLANES), {"accuracy": 0.01}])
def test_extreme_cells_raise_nothing_and_the_dark_is_blank(options):
    view = ffw.ErrorMap(**options)
    for fields in EXTREMES:
        view.state.load(ffw.Cell(**fields))
        assert not view._message.value, fields
        assert "nan" not in words(view) + view._title.value
        if fields["photocurrent"] == 0:
            assert marker(view) is None and not picture(view)[..., 3].any()
            assert "ffw-note" in key(view)


@pytest.mark.parametrize(
    "options",
    [
        {"x": "colour"},
        {"x": "r_s"},
        {"x": "resistance_shunt"},
        {"x": "ideality", "fixed_endpoints": True},
        {"x_range": (2, 1)},
        {"y_range": (0, 10)},
        {"x_range": 3},
        {"accuracy": 5},
        {"accuracy": "1%"},
        {"method": "nobody"},
    ],
)
def test_a_bad_option_is_refused_and_leaks_nothing(options):
    before = open_widgets()
    with pytest.raises(ValueError, match=r"must|needs|not a method"):
        ffw.ErrorMap(**options)
    assert open_widgets() <= before


@pytest.mark.parametrize("kind", ["ErrorMap", "RegimeMap"])
def test_closing_leaves_no_widget(kind):
    before = open_widgets()
    view = getattr(ffw, kind)()
    view.state.update(saturation_current=1e-9)
    view.close()
    assert open_widgets() <= before


def simplest_map():
    return ffw.ErrorMap(accuracy=0.001, x_range=(0.01, 100), y_range=(10, 1e5))


def test_a_drag_draws_true_drafts_of_the_simplest_map_and_a_rest_finishes_them():
    dragged, direct = simplest_map(), simplest_map()
    for ideality in (1.1, 2):  # with no event loop there is no draft
        direct.state.update(ideality=ideality)
    full = picture(direct)

    async def drag():
        dragged.state.update(ideality=1.1)
        assert picture(dragged).shape == full.shape
        dragged.state.update(ideality=2)
        draft = picture(dragged)
        assert len(draft) == len(full) // 2
        assert (draft == full[::2, ::2]).all(axis=-1).mean() > 0.95
        assert words(dragged) == words(direct) and "slow" not in key(dragged)
        dragged.state.update(resistance_series=3)
        await asyncio.sleep(2 * REST_SECONDS)

    asyncio.run(drag())
    assert np.array_equal(picture(dragged), full) and key(dragged) == key(direct)


def test_a_map_closed_in_mid_drag_draws_no_more():
    view = simplest_map()

    async def drag():
        for ideality in (1.1, 2):
            view.state.update(ideality=ideality)
        view.close()
        draft = picture(view)
        await asyncio.sleep(2 * REST_SECONDS)
        assert np.array_equal(picture(view), draft)

    asyncio.run(drag())
