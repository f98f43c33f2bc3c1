import csv
import io
import math

import ipywidgets
import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.scenes import Curve, Marker
from ffwidgets.scenes.checks import label_faults
from ffwidgets.scenes.layout import lay_out
from ffwidgets.widgets.sweep.plan import X_CHOICES, Y_CHOICES
from tests.widgets.probes import control, downloaded, drag, messages, text_of

PULFREY = ffw.Cell(photocurrent=0.0418, saturation_current=1.6e-10, ideality=1.5, temperature_k=300)
SILICON = ffw.PRESETS["silicon"]


def drawn(plot, name="This cell"):
    return plot.scene[name].x, plot.scene[name].y


def ring(plot):
    return plot.scene["ring"].x, plot.scene["ring"].y


def test_a_family_gives_pulfreys_fill_factors():
    plot = ffw.SweepPlot(PULFREY, x_range=(0, 2), family=("ideality", [1, 1.5, 2, 3]))
    at_one_ohm = [np.interp(1, *drawn(plot, f"n = {n}")) for n in (1, 1.5, 2, 3)]
    assert at_one_ohm == pytest.approx([0.73026, 0.75452, 0.76672, 0.77898], abs=6e-6)
    assert text_of(plot).count("is above the band gap") == 1
    assert {"n = 1", "n = 1.5", "n = 2", "n = 3"} <= {label.mark.name for label in lay_out(plot.scene).labels}
    assert not label_faults(plot.scene)


def test_each_plot_moves_the_cell_along_its_own_curve():
    state = ffw.CellState(PULFREY.replace(resistance_series=0.5))
    state.set_conditions(suns=0.3, temperature_k=330)
    plots = [ffw.SweepPlot(state, x="ideality", hold=hold) for hold in ("saturation_current", "v_oc")]
    for state.hold in ("saturation_current", "v_oc"):
        for plot, n in zip(plots, (2.0, 1.2), strict=True):
            before = drawn(plot)
            drag(plot, n)
            assert state.cell.ideality == n
            assert state.solution.ff == pytest.approx(np.interp(n, *before), rel=1e-12)
            assert ring(plot) == pytest.approx((n, state.solution.ff))


def test_it_follows_the_hold_switch_and_a_flat_curve_looks_flat():
    plot = ffw.SweepPlot(PULFREY, x="ideality")
    assert drawn(plot)[1] == pytest.approx(0.80362, abs=5e-6)
    assert plot.scene.y.high - plot.scene.y.low > 0.1
    assert plot.scene["V_oc above the band gap"].x[0] == pytest.approx(
        1.5 * 1.12 / ffw.solve(PULFREY).v_oc, abs=0.011
    )
    limit = plot.scene["Past the\nradiative\nlimit"].x[0]
    codes = [{doubt.code for doubt in PULFREY.replace(ideality=n).doubts()} for n in (limit - 0.02, limit)]
    assert ["above_radiative_limit" in found for found in codes] == [False, True]
    plot.state.hold = "v_oc"
    assert (np.diff(drawn(plot)[1]) < 0).all()
    assert "V_oc above the band gap" not in plot.scene


def test_named_cells_have_twins_with_no_resistances():
    cell = ffw.Cell(
        photocurrent=0.0364,
        saturation_current=2e-8,
        ideality=1.75,
        resistance_series=0.33,
        resistance_shunt=4200,
    )
    plot = ffw.SweepPlot(x="suns", x_range=(0.01, 1), cells={"<b>CIGS": cell}, ideal=True)
    assert drawn(plot, "<b>CIGS")[1][0] == pytest.approx(ffw.solve(cell.at(suns=0.01)).ff)
    assert drawn(plot, "<b>CIGS, no resistances")[1][0] == pytest.approx(0.690, abs=6e-4)
    assert "<b>CIGS" in text_of(plot)


def test_estimates_and_points_lie_over_the_exact_curve():
    method = ffw.METHODS["taretto2012_eq18"]
    family = ("resistance_shunt", [750, math.inf])
    plot = ffw.SweepPlot(
        SILICON, x_range=(0, 4), methods=[method], family=family, points={"Table": [(1, 0.7)]}
    )
    x, y = drawn(plot, "no shunt")
    assert y == pytest.approx(method(SILICON.replace(resistance_series=x, resistance_shunt=math.inf)))
    assert drawn(plot, "This cell, exact")[1] == pytest.approx(
        ffw.solve(SILICON.replace(resistance_series=x)).ff
    )
    assert (1, 0.7) in [(marker.x, marker.y) for marker in plot.scene.all(Marker)]


def test_errors_are_thin_out_of_range():
    plot = ffw.SweepPlot(PULFREY, x="v_oc", y="error", methods=["green1982_eq1", "green1982_eq5"])
    whole, in_range, *_ = plot.scene.all(Curve)
    assert (whole.width, in_range.width) == ("thin", "bold")
    v, error = whole.x, whole.y
    assert error == pytest.approx(abs(v / (v + 4.7) / ffw.solve(ffw.Cell.from_normalized(v_oc=v)).ff - 1))
    assert (np.isnan(in_range.y) == (v < 10)).all()


def test_an_exact_method_shows_no_noise():
    plot = ffw.SweepPlot(PULFREY, x="v_oc", y="error", methods="green2016_eq13", y_log=False)
    assert not plot.scene.all(Curve)[0].y.any()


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
    r, ff = drawn(plot)
    assert (np.isnan(ff) == (r >= 1)).all()
    drag(plot, 1.5)
    assert plot.state.cell == SILICON
    assert "No cell" in text_of(plot)
    cold = ffw.SweepPlot(x="temperature_k", x_range=(1, 300))
    assert np.isnan(drawn(cold)[1][[0, -1]]).tolist() == [True, False]


def test_axes_that_were_given_hold_still_and_a_cell_beyond_them_is_announced():
    plot = ffw.SweepPlot(x_range=(0.1, 2), toolbar=False)
    axes = plot.scene.x, plot.scene.y
    with messages() as sent:
        control(plot, "Series resistance (Ω)").value = "5"
    assert plot.state.cell.resistance_series == 5
    assert (plot.scene.x, plot.scene.y) == axes
    assert not [widget for widget in sent if "Lines" in type(widget).__name__]  # the curve is the same
    assert "off the axis" in text_of(plot)
    assert control(plot, "Rescale").layout.display is None
    control(plot, "Rescale").click()
    assert ring(plot) == pytest.approx((5, plot.state.solution.ff))


def test_axes_that_were_not_given_widen_to_keep_the_ring():
    plot = ffw.SweepPlot(x="ideality", y="v_oc")
    plot.state.update(ideality=5)
    assert ring(plot) == pytest.approx((5, plot.state.solution.v_oc))
    assert plot.scene.x.low == 1
    assert plot.scene["ring"].name == f"V_oc = {plot.state.solution.v_oc:.4g} V"


def test_another_kind_of_device_is_declined_until_a_cell_comes_back():
    plot = ffw.SweepPlot(ffw.Module(SILICON))
    assert "one diode" in plot.scene.message
    plot.state.load(SILICON)
    assert ring(plot) == pytest.approx((SILICON.resistance_series, plot.state.solution.ff))


@pytest.mark.slow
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
    for k, x in enumerate(X_CHOICES):
        control(plot, "against").value = x
        control(plot, "Plot").value = y = list(Y_CHOICES)[k % len(Y_CHOICES)]
        family = control(plot, "for several values of")
        family.index = k % len(family.options)
        assert "ffw-note ffw-error" not in plot.children[-1].value
        assert not label_faults(plot.scene, [26 + 2 * k])
        if y != "error" and "ring" in plot.scene and plot.scene["ring"].name:
            assert ring(plot)[1] == pytest.approx(getattr(plot.state.solution, y))


def test_guesses_hide_the_efficiency_and_the_units():
    state = ffw.CellState()
    efficiency, current = ffw.SweepPlot(state, y="efficiency"), ffw.SweepPlot(state, y="i_sc")
    state.load(SILICON, assumed=["current_unit"])
    assert not efficiency.scene.marks
    assert "unknown" in text_of(efficiency)
    assert (current.scene.x.label, current.scene.y.label) == (
        "Series resistance*",
        "Short-circuit current*",
    )


def test_a_learners_fault_is_shown():
    plot = ffw.SweepPlot(y="error", methods=[ffw.Method(lambda cell: cell.colour, name="<i>Mine")])
    assert "<i>Mine failed. AttributeError" in text_of(plot)


def test_the_csv_has_a_column_for_each_curve():
    plot = ffw.SweepPlot(x="suns", y="v_oc", cells={"Pulfrey": PULFREY})
    header, first, *_ = csv.reader(io.StringIO(plot.to_csv()))
    assert header == ["suns (suns)", "v_oc (V): This cell", "v_oc (V): Pulfrey"]
    assert float(first[2]) == pytest.approx(ffw.solve(PULFREY.at(suns=float(first[0]))).v_oc)
    rows = list(csv.reader(io.StringIO(downloaded(plot, "CSV")[1].decode("utf-8-sig"))))
    assert rows[0] == [*header, "", "Parameter", "This cell", "Pulfrey"]
    assert ["Ideality", "1.2", "1.5"] in [row[4:] for row in rows]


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


def test_a_saved_family_says_what_differs_and_which_cells_are_unreal():
    caption = ffw.SweepPlot(PULFREY, x_range=(0, 2), family=("ideality", [1, 3])).scene.caption
    assert "The curves differ in ideality." in caption and caption.endswith("band gap for n = 3.")
    assert "N = 60" in {mark.name for mark in ffw.SweepPlot(family=("cells_in_series", [60])).scene.marks}


def test_an_efficiency_that_no_junction_reaches_is_marked():
    assert ffw.SweepPlot(x="photocurrent", y="efficiency").scene["limit"].y == pytest.approx(0.337, abs=0.005)
    assert "limit" not in ffw.SweepPlot(y="efficiency").scene
