import csv
import io

import numpy as np
import pytest
from pvlib.pvsystem import i_from_v

import ffwidgets as ffw
from tests.widgets.probes import control, drawn_curve, text_of


def test_the_drawn_curve_is_pvlibs():
    plot = ffw.IVPlot()
    plot.state.update(resistance_series=4)
    volts, milliamps = drawn_curve(plot)
    assert plot._chart.y.label == "Current (mA)"
    assert milliamps == pytest.approx(1e3 * i_from_v(volts, *plot.state.cell.to_pvlib()), abs=1e-8)


@pytest.mark.parametrize("view", ["linear", "normalized"])
def test_the_rectangles_ratio_is_the_fill_factor(view):
    plot = ffw.IVPlot(ffw.PRESETS["module_60"], view=view)
    mark = plot._curves.mark
    outer, inner = (np.nanmax(mark.x[k]) * np.nanmax(mark.y[k]) for k in (0, 1))
    assert inner / outer == pytest.approx(plot.state.solution.ff)


def test_the_power_curve_peaks_at_p_mp_on_its_own_axis():
    plot = ffw.IVPlot()
    height = np.nanmax(plot._curves.mark.y[3]) / plot._chart.y.limits[1]
    assert height * plot._axes.power.high == pytest.approx(plot.state.solution.p_mp, rel=1e-3)


def test_the_dark_view_is_the_dark_current_in_decades():
    plot = ffw.IVPlot(view="dark")
    volts, decades = drawn_curve(plot)
    dark = -i_from_v(volts[1:], 0, *plot.state.cell.to_pvlib()[1:])
    assert 10 ** decades[1:] == pytest.approx(dark, rel=1e-6)


def test_axes_hold_still_and_offer_a_rescale():
    plot = ffw.IVPlot(toolbar=False)
    before = plot._chart.y
    plot.state.update(suns=10)
    assert plot._chart.y == before
    control(plot, "Off the axes: rescale").click()
    assert plot._chart.y.high > plot.state.solution.i_sc
    assert control(plot, "Rescale").layout.display == "none"


def test_a_pinned_curve_stays():
    plot = ffw.IVPlot()
    before = drawn_curve(plot)[1]
    control(plot, "Pin").click()
    plot.state.update(resistance_series=5)
    assert plot._pins.mark.y[0] == pytest.approx(before)
    assert "Pinned, FF 0.7632" in text_of(plot)


def test_the_operating_point_by_keyboard():
    plot = ffw.IVPlot()
    control(plot, "Operate at (V)").value = "0.3"
    amps = float(i_from_v(0.3, *plot.state.cell.to_pvlib()))
    power = f"{amps * 300:.3g} mW ({0.3 * amps / plot.state.solution.p_mp:.1%} of the most)"
    assert f"I = {amps * 1e3:.3g} mA, P = {power}, load = {0.3 / amps:.3g} Ω" in text_of(plot)
    control(plot, "Operate at (V)").value = "5"
    assert "must be from 0 to 0.6501 V" in text_of(plot)
    assert plot.state.operating_voltage == 0.3


def test_a_chosen_method_marks_its_estimate():
    plot = ffw.IVPlot()
    plot.state.method = method = ffw.METHODS["taretto2012_eq18"]
    assert plot._estimate.mark.x == pytest.approx([method.max_power_point(plot.state.cell)[0]])
    plot.state.method = ffw.METHODS["green1982_eq1"]
    assert len(plot._estimate.mark.x) == 0


def test_the_csv_holds_the_curve_and_its_link_never_goes_stale():
    plot = ffw.IVPlot()
    _, *rows = csv.reader(io.StringIO(plot.to_csv()))
    volts, amps, _ = np.array(rows, float).T
    assert amps == pytest.approx(i_from_v(volts, *plot.state.cell.to_pvlib()), abs=1e-12)
    control(plot, "CSV").click()
    assert "Download iv-curve.csv" in text_of(plot)
    plot.state.update(ideality=1.3)
    assert "Download" not in text_of(plot)


def test_a_measurement_shows_its_rmse_and_no_unit_that_nobody_stated():
    rtc = ffw.EXAMPLES["rtc_france"]
    sweep = ffw.Sweep(rtc.voltage, rtc.current, label="<img src=x>")
    explorer, result = ffw.Explorer(), ffw.fit(sweep)
    explorer.state.load(result.cell, sweep=sweep, assumed=result.assumed)
    assert "RMSE 7.73×10⁻⁴, or 0.102% of Isc" in text_of(explorer)
    assert "<img src=x>" in text_of(explorer)
    assert "Efficiencyunknown" in text_of(explorer)
    assert explorer.plot._chart.y.label == "Current"


@pytest.mark.parametrize("option", [{"view": "log"}, {"layers": ["ghost"]}, {"v_max": -1}])
def test_bad_options_are_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        ffw.IVPlot(**option)
