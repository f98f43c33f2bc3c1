import asyncio
import csv
import io
import math
import time

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.methods.method import OPERATIONS
from ffwidgets.scenes import Label, Region
from ffwidgets.scenes.checks import label_faults
from ffwidgets.scenes.maps.contours import along
from ffwidgets.scenes.maps.error import BEYOND, WITHIN
from ffwidgets.widgets.kit.debounce import REST_SECONDS
from tests.widgets.map_probes import (
    EXTREMES,
    TWO_DIODES,
    areas_at,
    click,
    drag,
    points_of,
    random_cells,
    ring,
)
from tests.widgets.probes import control, open_widgets, text_of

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


def washes(size):
    """The areas that must be painted where the error has this size."""
    within = [f"within {level:g}" for level in WITHIN if size < level]
    return within + [f"beyond {level:g}" for level in BEYOND if size > level]


def background(view):
    return view.scene.all(Region)[0]


@pytest.mark.parametrize(("options", "target"), PLANES)
def test_a_drag_lands_the_cell_on_its_own_colour_without_a_new_map(options, target):
    state, sweep = ffw.CellState(), ffw.Sweep([0, 0.3, 0.6], [0.04, 0.03, 0])
    state.load(state.cell, sweep=sweep)
    state.set_conditions(suns=0.5, temperature_k=320)
    view = ffw.ErrorMap(state, method="taretto2012_eq18", **options)
    before = background(view)
    drag(view, "cell", *target)
    assert ring(view) == pytest.approx(target, rel=1e-6)
    assert background(view) is before
    assert areas_at(view.scene, *target) == washes(abs(error("taretto2012_eq18", state.cell)))
    assert state.sweep is sweep
    assert options.get("x") == "suns" or (state.suns, state.cell.temperature_k) == (0.5, 320)
    state.reset()
    assert state.cell == ffw.PRESETS["silicon"]


@pytest.mark.slow
@pytest.mark.parametrize("key", ["green1982_eq1", "green1982_table1", "taretto2012_eq18", "green2016_eq32"])
def test_the_colours_are_true_all_over_the_map(key):
    scene = ffw.ErrorMap(method=key).scene
    steps = np.linspace(-0.006, 0.006, 31)  # an edge may be out by half the distance between samples
    for across, up in np.random.default_rng(5).uniform(0.01, 0.99, (120, 2)):
        x, y = along(scene.x, across + steps), along(scene.y, up + steps)[:, None]
        sizes = abs(error(key, ffw.PRESETS["silicon"].replace(resistance_series=x, resistance_shunt=y)))
        painted = areas_at(scene, x[15], y[15, 0])
        if painted[-1:] == ["no value"]:
            assert np.isnan(sizes).any()
        else:
            assert painted in map(washes, sizes.ravel())


@pytest.mark.parametrize("options", [{}, {"x": "r_s", "y": "r_sh"}])
def test_only_what_the_map_depends_on_repaints_it(options):
    view = ffw.ErrorMap(**options)
    before = background(view)
    for change in [{"resistance_series": 0.37}, {"area_cm2": 3}, {"resistance_series": 4.1}]:
        view.state.update(**change)
        assert background(view) is before
    view.state.update(saturation_current=1e-8)
    assert background(view) is not before


def test_the_hold_switch_changes_a_map_over_ideality():
    view = ffw.ErrorMap(x="ideality", y="resistance_series", method="taretto2012_eq18")
    view.state.hold = "v_oc"
    cell = view.state.cell.replace(hold="v_oc", ideality=2.8, resistance_series=0.1)
    assert areas_at(view.scene, 2.8, 0.1) == washes(abs(error("taretto2012_eq18", cell)))


def test_tarettos_figure_has_its_contours_and_its_range_in_place():
    cell = ffw.PRESETS["taretto2012_fig2c"]
    view = ffw.ErrorMap(cell, **TARETTO)

    def cells(name):
        series, shunt = points_of(view.scene[name])
        fields = {"resistance_series": series, "resistance_shunt": shunt, "temperature_k": cell.temperature_k}
        return ffw.Cell.from_endpoints(v_oc=0.5, i_sc=0.035, ideality=1.5, **fields)

    for name, level in [("1%", 0.01), ("5%", 0.05)]:
        assert np.median(abs(error("taretto2012_eq18", cells(name)))) == pytest.approx(level, rel=0.03)
    edge = cells("edge of range")
    series = 3 * edge.photocurrent * edge.resistance_series / 0.5
    shunt = 0.5 / (2 / 3 * edge.photocurrent * edge.resistance_shunt)
    assert np.maximum(series, shunt) == pytest.approx(1, abs=0.01)  # the grid's own steps are 12%
    click(view, 0.5 / (3 * 0.035) * 0.9999, 9e4)
    assert "12.3% too low" in text_of(view)


def test_no_value_and_no_cell_do_not_look_like_data():
    view = ffw.ErrorMap(ffw.PRESETS["taretto2012_fig2c"], **TARETTO)
    assert areas_at(view.scene, 10, 1e4)[-1] == "no value" and areas_at(view.scene, 50, 1e4)[-1] == "no cell"
    before = view.state.cell
    click(view, 50, 1e4)
    assert "No cell can be there" in text_of(view) and view.state.cell == before
    click(view, 10, 1e4)
    assert "the formula has no value" in text_of(view)


@pytest.mark.parametrize("target", [(1e-4, 5e4), (0.01, 300), (0.2, 1000), (0.8, 30)])
def test_the_simplest_method_is_accurate_and_nothing_simpler_is(target):
    view = ffw.ErrorMap(x="r_s", y="r_sh", accuracy=1e-3)
    click(view, *target)
    good = [m for name, m in ffw.METHODS.items() if abs(error(name, view.state.cell)) <= 1e-3]
    (named,) = (m for m in good if f"This cell: {m.name} (" in text_of(view))
    assert named.needs == min((m.needs for m in good), key=list(OPERATIONS).index)
    assert areas_at(view.scene, *target)[-1] == named.name
    control(view, "Show").value = 0.01
    assert view.scene.title == "Simplest method within 1%"


def test_each_name_on_the_simplest_map_stands_on_its_own_region():
    scene = ffw.ErrorMap(accuracy=1e-3).scene
    assert len(scene.all(Label)) >= 2
    for label in scene.all(Label):
        names = {areas_at(scene, x, y)[-1] for x, y in zip(label.x, label.y, strict=True)}
        assert names == {" ".join(label.text.split())}


def test_where_no_method_will_do_it_says_so():
    view = ffw.ErrorMap(methods=["green1982_eq1"], accuracy=1e-6)
    assert "none of these" in text_of(view) and areas_at(view.scene, *ring(view)) == ["none"]


@pytest.mark.parametrize("options", [{}, TARETTO, {"x": "v_oc", "y": "r_s"}, {"accuracy": 0.01}])
def test_no_name_is_covered_or_misplaced(options):
    view = ffw.ErrorMap(**options)
    for cell in random_cells(5, seed=2):
        view.state.load(cell)
        assert not label_faults(view.scene), cell


def test_it_follows_the_states_method_unless_it_has_its_own():
    state, mine = ffw.CellState(), ffw.Method(lambda cell: 0.8, name="<b>Mine")
    follower, own = ffw.ErrorMap(state), ffw.ErrorMap(state, method="green1982_eq1")
    state.method = mine
    assert "Error of <b>Mine" in text_of(follower) and "Eq. 1" in own.scene.title
    control(own, "Method").value = ffw.METHODS["green1982_eq2"]
    assert state.method is mine
    control(follower, "Method").value = ffw.METHODS["green1982_eq7"]
    assert state.method is ffw.METHODS["green1982_eq7"]
    state.method = None
    assert "Eq. 7" in follower.scene.title and "Eq. 2" in own.scene.title


def test_a_slow_function_is_sampled_coarsely_until_asked(monkeypatch):
    calls = []

    def slow(cell):
        calls.append(math.log(cell.resistance_series))
        return 0.7

    monkeypatch.setattr(time, "process_time", lambda: len(calls) * 1e-3)
    view = ffw.ErrorMap(method=ffw.Method(slow))
    assert len(calls) < 1100 and "31 × 31" in text_of(view)
    calls.clear()
    view.state.update(ideality=1.4)
    assert len(calls) < 70
    control(view, "Draw in full detail").click()
    assert len(calls) > 6500 and "slow function" not in text_of(view)


def test_a_broken_function_is_reported_as_text():
    assert "KeyError: '<i>'" in text_of(ffw.ErrorMap(method=ffw.Method(lambda cell: {}["<i>"])))


def test_boxes_pickers_and_rescaling():
    view = ffw.ErrorMap(x_range=(0.1, 10))
    control(view, "Shunt resistance (Ω)").value = "inf"
    assert view.state.cell.resistance_shunt == math.inf and "off the map" in text_of(view)
    control(view, "Shunt resistance (Ω)").value = "0.5 kΩ"
    control(view, "Series resistance (Ω)").value = "30"
    assert view.scene["cell"].shape == "diamond"
    control(view, "Rescale").click()
    assert ring(view) == pytest.approx((30, 500))
    control(view, "Across").value = "v_oc"
    assert control(view, "Up").value == "r_s"
    values = ffw.normalize(view.state.cell)
    assert ring(view) == pytest.approx((values.v_oc, values.r_s))


def test_the_csv_has_each_cells_error():
    header, *rows = csv.reader(io.StringIO(ffw.ErrorMap(method="green1982_eq7").to_csv()))
    assert header == ["Series resistance (Ω)", "Shunt resistance (Ω)", "Error of Green 1982 Eq. 7"]
    series, shunt, found = np.array(rows, float).T
    cells = ffw.PRESETS["silicon"].replace(resistance_series=series, resistance_shunt=shunt)
    assert found == pytest.approx(error("green1982_eq7", cells))


@pytest.mark.slow
@pytest.mark.parametrize("options", [*(options for options, _ in PLANES), {"accuracy": 0.01}])
def test_extreme_cells_raise_nothing_and_a_click_on_a_blank_map_changes_nothing(options):
    view = ffw.ErrorMap(**options)
    for fields in EXTREMES:
        view.state.load(cell := ffw.Cell(**fields))
        assert "Error:" not in text_of(view) and "nan" not in text_of(view), fields
        if fields["photocurrent"] == 0:
            assert ring(view) is None and not view.scene.all(Region) and view.scene.message
            click(view, along(view.scene.x, 0.5), along(view.scene.y, 0.5))
            assert view.state.reference == cell


def test_turning_the_light_off_blanks_the_map_and_a_click_then_changes_nothing():
    view = ffw.ErrorMap()
    view.state.set_conditions(suns=0)
    click(view, 3, 50)
    assert view.state.reference == ffw.PRESETS["silicon"] and view.scene.message


@pytest.mark.parametrize("kind", ["ErrorMap", "RegimeMap", "LambertPlot"])
def test_another_device_is_told_that_the_view_is_for_one_diode(kind):
    state = ffw.CellState()
    views = [getattr(ffw, kind)(state), getattr(ffw, kind)(TWO_DIODES)]
    state.load(TWO_DIODES)
    for view in views:
        click(view, 2, 100)
        assert "one diode" in text_of(view) and not view.scene.all(Region) and view.state.cell == TWO_DIODES
    state.load(ffw.Cell(photocurrent=0.04, saturation_current=1e-11))
    assert "one diode" not in text_of(views[0])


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


@pytest.mark.parametrize("kind", ["ErrorMap", "RegimeMap", "LambertPlot"])
def test_closing_leaves_no_widget(kind):
    before = open_widgets()
    view = getattr(ffw, kind)()
    view.state.update(saturation_current=1e-9)
    view.close()
    assert open_widgets() <= before


def simplest_map():
    return ffw.ErrorMap(accuracy=0.001, x_range=(0.01, 100), y_range=(10, 1e5))


def samples(view):
    return view.to_csv().count("\n") - 1


@pytest.mark.slow
def test_a_drag_drafts_the_simplest_map_and_a_rest_finishes_it():
    dragged, direct = simplest_map(), simplest_map()
    for ideality in (1.1, 2):  # with no event loop there is no draft
        direct.state.update(ideality=ideality)

    async def slide():
        dragged.state.update(ideality=1.1)
        assert samples(dragged) == 81**2
        dragged.state.update(ideality=2)
        assert samples(dragged) == 41**2 and "slow" not in text_of(dragged)
        await asyncio.sleep(2 * REST_SECONDS)

    asyncio.run(slide())
    assert dragged.to_csv() == direct.to_csv()


@pytest.mark.slow
def test_a_map_closed_in_mid_drag_draws_no_more():
    view = simplest_map()

    async def slide():
        for ideality in (1.1, 2):
            view.state.update(ideality=ideality)
        view.close()
        await asyncio.sleep(2 * REST_SECONDS)

    asyncio.run(slide())
    assert samples(view) == 41**2
