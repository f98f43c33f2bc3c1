import csv
import io
import math

import ipywidgets
import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.widgets.sweep.plan import X_CHOICES, Y_CHOICES

PULFREY = ffw.Cell(photocurrent=0.0418, saturation_current=1.6e-10, ideality=1.5, temperature_k=300)
SILICON = ffw.PRESETS["silicon"]


def drawn(plot, curves, k=0):
    """One drawn curve, back in data units."""
    axes, coordinates = (plot._chart.x, plot._chart.y), (curves.mark.x[k], curves.mark.y[k])
    return [(10**c if axis.log else c) * axis.size for axis, c in zip(axes, coordinates, strict=True)]


def ring(plot):
    mark = plot._handle.mark
    return (plot._chart.x.value_at(mark.x[0]), plot._chart.y.value_at(mark.y[0])) if len(mark.x) else None


def drag(plot, x):
    plot._handle.mark.x = plot._chart.x.place([x])


def test_a_family_gives_pulfreys_fill_factors():
    plot = ffw.SweepPlot(PULFREY, x_range=(0, 2), family=("ideality", [1, 1.5, 2, 3]))
    at_one_ohm = [np.interp(1, *drawn(plot, plot._curves, k)) for k in range(4)]
    assert at_one_ohm == pytest.approx([0.73026, 0.75452, 0.76672, 0.77898], abs=6e-6)
    assert plot._text.value.count("is above the band gap") == 1


def test_each_plot_moves_the_cell_along_its_own_curve():
    state = ffw.CellState(PULFREY.replace(resistance_series=0.5))
    state.set_conditions(suns=0.3, temperature_k=330)
    plots = [ffw.SweepPlot(state, x="ideality", hold=hold) for hold in ("saturation_current", "v_oc")]
    for state.hold in ("saturation_current", "v_oc"):
        for plot, n in zip(plots, (2.0, 1.2), strict=True):
            before = drawn(plot, plot._curves)
            drag(plot, n)
            assert state.cell.ideality == n
            assert state.solution.ff == pytest.approx(np.interp(n, *before), rel=1e-12)
            assert ring(plot) == pytest.approx((n, state.solution.ff))


def test_it_follows_the_hold_switch_and_a_flat_curve_looks_flat():
    plot = ffw.SweepPlot(PULFREY, x="ideality")
    assert drawn(plot, plot._curves)[1] == pytest.approx(0.80362, abs=5e-6)
    assert plot._chart.y.high - plot._chart.y.low > 0.1
    assert plot._shade.mark.x[0][0] == pytest.approx(1.5 * 1.12 / ffw.solve(PULFREY).v_oc, abs=0.011)
    plot.state.hold = "v_oc"
    assert (np.diff(drawn(plot, plot._curves)[1]) < 0).all()
    assert not plot._shade.mark.visible


def test_named_cells_have_twins_with_no_resistances():
    cell = ffw.Cell(
        photocurrent=0.0364,
        saturation_current=2e-8,
        ideality=1.75,
        resistance_series=0.33,
        resistance_shunt=4200,
    )
    plot = ffw.SweepPlot(x="suns", x_range=(0.01, 1), cells={"<b>CIGS": cell}, ideal=True)
    assert drawn(plot, plot._curves)[1][0] == pytest.approx(ffw.solve(cell.at(suns=0.01)).ff)
    assert drawn(plot, plot._twins)[1][0] == pytest.approx(0.690, abs=6e-4)
    assert "&lt;b&gt;CIGS" in plot._text.value


def test_estimates_and_points_lie_over_the_exact_curve():
    method = ffw.METHODS["taretto2012_eq18"]
    family = ("resistance_shunt", [750, math.inf])
    plot = ffw.SweepPlot(
        SILICON, x_range=(0, 4), methods=[method], family=family, points={"Table": [(1, 0.7)]}
    )
    x, y = drawn(plot, plot._curves, 1)
    assert y == pytest.approx(method(SILICON.replace(resistance_series=x, resistance_shunt=math.inf)))
    assert drawn(plot, plot._highlight)[1] == pytest.approx(
        ffw.solve(SILICON.replace(resistance_series=x)).ff
    )
    assert (plot._points.mark.x[0], plot._points.mark.y[0]) == (1, 0.7)


def test_errors_are_thin_out_of_range():
    plot = ffw.SweepPlot(PULFREY, x="v_oc", y="error", methods=["green1982_eq1", "green1982_eq5"])
    v, error = drawn(plot, plot._thin)
    assert error == pytest.approx(abs(v / (v + 4.7) / ffw.solve(ffw.Cell.from_normalized(v_oc=v)).ff - 1))
    assert (np.isnan(drawn(plot, plot._curves)[1]) == (v < 10)).all()


def test_an_exact_method_shows_no_noise():
    plot = ffw.SweepPlot(PULFREY, x="v_oc", y="error", methods="green2016_eq13", y_log=False)
    assert not drawn(plot, plot._curves)[1].any()


def test_a_normalised_drag_keeps_the_other_values_and_the_conditions():
    plot = ffw.SweepPlot(ffw.PRESETS["module_60"], x="r_s")
    state = plot.state
    state.set_conditions(suns=0.2, temperature_k=330)
    before, i_sc = ffw.normalize(state.cell), state.solution.i_sc
    drag(plot, 0.2)
    after = ffw.normalize(state.cell)
    assert (after.v_oc, after.r_s, after.r_sh) == pytest.approx((before.v_oc, 0.2, before.r_sh))
    assert (state.solution.i_sc, state.suns, state.generation) == pytest.approx((i_sc, 0.2, 1))


def test_there_is_a_gap_where_no_cell_exists():
    plot = ffw.SweepPlot(x="r_s", x_range=(0, 2))
    r, ff = drawn(plot, plot._curves)
    assert (np.isnan(ff) == (r >= 1)).all()
    drag(plot, 1.5)
    assert plot.state.cell == SILICON
    assert "No cell" in plot._message.value
    cold = ffw.SweepPlot(x="temperature_k", x_range=(1, 300))
    assert np.isnan(drawn(cold, cold._curves)[1][[0, -1]]).tolist() == [True, False]


def test_axes_hold_still_and_a_cell_beyond_them_is_announced():
    plot = ffw.SweepPlot(x_range=(0.1, 2), toolbar=False)
    axes, trace = (plot._chart.x, plot._chart.y), plot._lines[0].trace
    plot._box.widget.value = "5"
    assert plot.state.cell.resistance_series == 5
    assert (plot._chart.x, plot._chart.y) == axes
    assert plot._lines[0].trace is trace
    assert "off the axis" in plot._text.value
    assert plot._rescale.layout.display is None
    plot._rescale.click()
    assert ring(plot) == pytest.approx((5, plot.state.solution.ff))


@pytest.mark.parametrize(
    "cell",
    [
        ffw.PRESETS["module_60"],
        PULFREY,
        SILICON.at(suns=0),
        SILICON.at(suns=1000),
        SILICON.replace(resistance_shunt=1e-3),
        SILICON.replace(photocurrent=1e-50),
    ],
)
def test_every_choice_in_the_menus_draws(cell):
    plot = ffw.SweepPlot(cell, family=("ideality", [1, 2]))
    pickers = plot.children[1]
    for k, x in enumerate(X_CHOICES):
        pickers._x.widget.value = x
        pickers._y.widget.value = y = list(Y_CHOICES)[k % len(Y_CHOICES)]
        pickers._family.widget.index = k % len(pickers._family.widget.options)
        assert plot._message.value == ""
        if y != "error" and plot._lines[0].trace.in_range.any():
            assert plot._lines[0].here == pytest.approx(getattr(plot.state.solution, y), nan_ok=True)


def test_guesses_hide_the_efficiency_and_the_units():
    state = ffw.CellState()
    efficiency, current = ffw.SweepPlot(state, y="efficiency"), ffw.SweepPlot(state, y="i_sc")
    state.load(SILICON, assumed=["current_unit"])
    assert not efficiency._curves.mark.visible
    assert "unknown" in efficiency._text.value
    assert (current._chart.x.label, current._chart.y.label) == (
        "Series resistance*",
        "Short-circuit current*",
    )


def test_a_learners_fault_is_shown():
    plot = ffw.SweepPlot(y="error", methods=[ffw.Method(lambda cell: cell.colour, name="<i>Mine")])
    assert "&lt;i&gt;Mine failed. AttributeError" in plot._text.value


def test_the_csv_has_a_column_for_each_curve():
    plot = ffw.SweepPlot(x="suns", y="v_oc", cells={"Pulfrey": PULFREY})
    header, first, *_ = csv.reader(io.StringIO(plot.to_csv()))
    assert header == ["suns (suns)", "v_oc (V): This cell", "v_oc (V): Pulfrey"]
    assert float(first[2]) == pytest.approx(ffw.solve(PULFREY.at(suns=float(first[0]))).v_oc)


@pytest.mark.parametrize(
    "options",
    [
        {"x": "colour"},
        {"y": "r_s"},
        {"hold": "ff"},
        {"x_range": (2, 1)},
        {"x_range": (0, 1), "x_log": True},
        {"family": "ideality"},
        {"family": ("ideality", [])},
        {"family": ("ideality", [-1])},
        {"family": ("resistance_series", [1])},
        {"family": ("r_sh", [10])},
        {"cells": [SILICON]},
        {"points": {"Table": [1, 2]}},
        {"y": "v_oc", "methods": ["green1982_eq1"]},
        {"y": "error", "ideal": True},
    ],
)
def test_a_bad_option_is_named_and_leaks_nothing(options):
    before = set(ipywidgets.widgets.widget._instances)
    with pytest.raises(ValueError, match="|".join([*options, "ideality"])):
        ffw.SweepPlot(**options)
    assert set(ipywidgets.widgets.widget._instances) == before


def test_closing_leaves_no_widget():
    before = set(ipywidgets.widgets.widget._instances)
    ffw.SweepPlot(family=("ideality", [1, 2])).close()
    assert set(ipywidgets.widgets.widget._instances) == before
