import math

import numpy as np
import pytest
from scipy.special import lambertw

import ffwidgets as ffw
from ffwidgets.scenes.checks import label_faults
from tests.widgets.map_probes import EXTREMES, click
from tests.widgets.probes import control, text_of

CELL = ffw.Cell.from_endpoints(v_oc=0.6, i_sc=0.04)


@pytest.mark.parametrize("width", [0.05, 0.7, 1.43, 2.5, 3.1])
def test_the_rectangle_and_the_graph_show_the_same_w(width):
    view = ffw.LambertPlot()
    control(view, "Width, w").value = str(width)
    rectangle, graph = view.scenes
    corner, point = rectangle["corner"], graph["point"]
    assert (corner.x, corner.y) == pytest.approx((width, math.exp(width)))
    assert point.x == pytest.approx(corner.x * corner.y) and point.y == pytest.approx(lambertw(point.x).real)
    assert graph["W(z)"].y == pytest.approx(lambertw(graph["W(z)"].x).real)
    assert not label_faults(rectangle) and not label_faults(graph)


def test_the_rectangle_stays_on_its_axes():
    view = ffw.LambertPlot()
    for width in ("-3", "1e9"):
        control(view, "Width, w").value = width
        assert 0 < view.scene["corner"].x < view.scene.x.high and view.scene["corner"].y < view.scene.y.high


def test_the_area_meets_the_line_just_where_the_power_peaks():
    view = ffw.LambertPlot(CELL)
    line = view.scene["peak area"].y[0]
    click(view, 12, 1e5)
    assert view.state.operating_voltage == pytest.approx(11 * CELL.thermal_voltage, rel=1e-5)
    click(view, lambertw(line).real, 1e5)
    assert view.state.operating_voltage == pytest.approx(view.state.solution.v_mp, rel=1e-5)
    assert view.scene["point"].y == pytest.approx(line, rel=1e-4) and "100.0% of the most" in text_of(view)
    assert not label_faults(view.scene)


def test_an_estimate_is_drawn_with_its_error():
    view = ffw.LambertPlot(estimate=lambda z: z if z < math.e else math.log(z) - math.log(math.log(z)))
    control(view, "Area, z").value = "1"
    assert "76% too high" in text_of(view)
    assert np.isnan(view.scene["estimate"].y).sum() == 1  # its jump at e
    with pytest.raises(ValueError, match="must be a function of z, and come with no state"):
        ffw.LambertPlot(CELL, estimate=math.log)


@pytest.mark.parametrize("fields", EXTREMES)
def test_a_cell_that_does_not_suit_is_told_why(fields):
    view = ffw.LambertPlot(ffw.Cell(**fields))
    assert ("point" in view.scene) != ("This picture" in text_of(view))


def test_the_csv_has_the_curves_on_show():
    table = np.genfromtxt(ffw.LambertPlot().to_csv().splitlines(), delimiter=",", skip_header=1)
    assert table[:100, 1] == pytest.approx(np.exp(table[:100, 0]))
    assert table[:, 3] == pytest.approx(lambertw(table[:, 2]).real)
    assert "Photocurrent (A)" in ffw.LambertPlot(CELL).to_csv()
