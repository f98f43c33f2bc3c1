import asyncio
import csv
import io

import numpy as np
import pytest
from pvlib.pvsystem import i_from_v

import ffwidgets as ffw
from ffwidgets.scenes.checks import label_faults, layout_faults
from ffwidgets.scenes.layout import lay_out
from ffwidgets.widgets.kit.debounce import REST_SECONDS
from tests.widgets.probes import canvas, control, downloaded, drag, drawn_curve, messages, text_of

SILICON, MODULE = ffw.PRESETS["silicon"], ffw.PRESETS["module_60"]


def area(rectangle):
    return max(rectangle.x) * max(rectangle.y)


def written(plot, width=42):
    return [label.text for label in lay_out(plot.scene, width).labels]


def random_cell(rng):
    amps = 10 ** rng.uniform(-4, 1)
    ohms = 0.6 / amps
    return ffw.Cell(
        photocurrent=amps,
        saturation_current=amps * 10 ** rng.uniform(-11, -6),
        ideality=rng.uniform(1, 1.3),
        resistance_series=ohms * 10 ** rng.uniform(-3, 0),
        resistance_shunt=ohms * 10 ** rng.uniform(0, 3),
        area_cm2=amps / 0.03,
    )


@pytest.mark.slow
def test_the_drawn_curve_is_pvlibs():
    plot = ffw.IVPlot()
    plot.state.update(resistance_series=4)
    volts, amps = drawn_curve(plot)
    assert plot.scene.y.label == "Current (mA)"
    assert amps == pytest.approx(i_from_v(volts, *plot.state.cell.to_pvlib()), abs=1e-11)


@pytest.mark.parametrize("view", ["linear", "normalized"])
def test_the_rectangles_ratio_is_the_fill_factor(view):
    plot = ffw.IVPlot(MODULE, view=view)
    assert area(plot.scene["best"]) / area(plot.scene["outer"]) == pytest.approx(plot.state.solution.ff)


def test_the_key_points_and_the_curves_are_named_on_the_drawing():
    plot = ffw.IVPlot()
    texts = " | ".join(text.replace("\n", " ") for text in written(plot))
    for wanted in (
        "FF = 0.7632",
        "V_oc = 0.65 V",
        "I_sc = 38 mA",
        "P_mp = 18.8 mW",
        "Power",
        "No resistances",
    ):
        assert wanted in texts
    assert not lay_out(plot.scene).key


def test_v_oc_is_still_written_when_it_nears_the_end_of_its_axis():
    plot = ffw.IVPlot()
    plot.state.pin()
    plot.state.update(resistance_series=4, ideality=1.4)
    assert any("0.758 V" in text for text in written(plot))


@pytest.mark.parametrize("width", [24, 42, 70])
def test_the_fill_factor_is_inside_its_rectangle(width):
    layout = lay_out(ffw.IVPlot().scene, width)
    (label,) = [label for label in layout.labels if label.mark.id == "best"]
    corners = layout.frame.locate(label.mark.x, label.mark.y)
    assert (corners.min(axis=0) <= label.box[:2]).all()
    assert (label.box[2:] <= corners.max(axis=0)).all()


@pytest.mark.slow
@pytest.mark.parametrize("view", ["linear", "normalized", "dark"])
def test_no_name_is_misplaced_for_random_cells_with_pins(view):
    rng, plot = np.random.default_rng(1978), ffw.IVPlot(view=view)
    for _ in range(15):
        plot.state.clear_pins()
        plot.state.load(random_cell(rng))
        for _ in range(rng.integers(4)):
            plot.state.pin()
            plot.state.update(resistance_series=plot.state.cell.resistance_series * rng.uniform(0.3, 3))
        if rng.random() < 0.4:
            plot.state.operating_voltage = rng.uniform(0, plot.state.solution.v_oc)
        assert not label_faults(plot.scene)


@pytest.mark.slow
def test_names_stay_clear_and_steady_through_a_drag():
    plot, jumps = ffw.IVPlot(), 0
    plot.state.pin(label="Before")
    before = {}
    for ohms in np.geomspace(0.8, 30, 120):
        plot.state.update(resistance_series=ohms)
        layout = canvas(plot).arrangement
        assert not list(layout_faults(layout))
        now = {label.mark.id: label.center for label in layout.labels}
        jumps += sum(np.hypot(*np.subtract(now[k], before[k])) > 1.5 for k in now.keys() & before.keys())
        before = now
    assert jumps < 30  # of about a thousand chances


def test_the_rectangle_follows_the_ring_against_the_outline_of_the_best():
    plot = ffw.IVPlot()
    drag(plot, 0.3)
    amps = float(i_from_v(0.3, *SILICON.to_pvlib()))
    scene = plot.scene
    assert (scene["operating point"].x, scene["operating point"].y) == pytest.approx((0.3, amps))
    assert area(scene["load"]) == pytest.approx(0.3 * amps)
    assert area(scene["best"]) == pytest.approx(plot.state.solution.p_mp)
    assert (scene["best"].opacity, scene["best"].outline) == (0, "dashed")
    assert "FF = 0.7632" in " ".join(written(plot))
    drag(plot, 0.79)
    assert plot.state.operating_voltage == plot.state.solution.v_oc


def test_the_power_curve_peaks_at_p_mp_on_its_own_axis():
    plot = ffw.IVPlot()
    scene = plot.scene
    assert scene["power"].y.max() / scene.y.high * scene.right.high == pytest.approx(plot.state.solution.p_mp)


def test_the_dark_view_is_the_dark_current():
    volts, amps = drawn_curve(ffw.IVPlot(view="dark"))
    assert amps[1:] == pytest.approx(-i_from_v(volts[1:], 0, *SILICON.to_pvlib()[1:]), rel=1e-6)


def test_the_dark_view_shows_each_diodes_share():
    cell = ffw.TwoDiodeCell(photocurrent=0.038, saturation_current=1e-13, saturation_current_2=1e-8)
    scene = ffw.IVPlot(cell, view="dark").scene
    first, second = scene["Diode 1 (n = 1)"], scene["Diode 2 (n = 2)"]
    assert first.y + second.y == pytest.approx(scene["curve"].y, abs=1e-18)
    assert second.y == pytest.approx(1e-8 * np.expm1(second.x / (2 * 0.0256926)), rel=1e-4)


def test_a_shaded_modules_steps_are_drawn_true_in_every_view():
    module = ffw.Module(SILICON.replace(resistance_shunt=1e6), light=[0.3] + [1] * 59)
    plot = ffw.IVPlot(module)
    between = np.linspace(0, plot.state.solution.v_oc, 500)
    assert np.interp(between, *drawn_curve(plot)) == pytest.approx(ffw.current(module, between), abs=4e-4)
    for view in ("normalized", "dark"):
        control(plot, "View").value = view
        assert np.isfinite(drawn_curve(plot)).all()
        assert not label_faults(plot.scene)


def test_axes_hold_still_while_the_curve_fits_and_then_grow_by_a_round_step():
    plot = ffw.IVPlot(toolbar=False)
    home = plot.scene.x, plot.scene.y
    for suns in (1.3, 0.2, 0.01):
        plot.state.update(suns=suns)
        assert (plot.scene.x, plot.scene.y) == home
    assert control(plot, "Too small to see: rescale").layout.display is None
    plot.state.update(suns=2)
    assert (plot.scene.x, plot.scene.y.high) == (home[0], pytest.approx(0.1))
    plot.state.update(suns=1)
    assert plot.scene.y.high == pytest.approx(0.1)
    plot.state.update(suns=1000, resistance_series=0)
    plot.state.update(suns=1)
    assert plot.scene.y == home[1]  # or the curve would be a line along the axis


def test_pulfreys_demonstration_stays_on_the_plot():
    plot = ffw.IVPlot(ffw.PRESETS["pulfrey1978_fig1"])
    for n in np.linspace(1, 3, 21):
        plot.state.update(ideality=n)
        assert plot.state.solution.v_oc <= plot.scene.x.high


def test_an_end_that_the_caller_fixed_stays_until_a_rescale():
    plot = ffw.IVPlot(v_max=0.7, toolbar=False)
    plot.state.update(ideality=2, suns=3)
    assert plot.scene.x.high == 0.7
    assert plot.scene.y.high > plot.state.solution.i_sc
    control(plot, "Off the axes: rescale").click()
    assert plot.scene.x.high > plot.state.solution.v_oc
    assert control(plot, "Rescale").layout.display == "none"


def test_a_pinned_curve_stays_and_both_are_named_by_what_differs():
    plot = ffw.IVPlot()
    before = drawn_curve(plot)[1]
    control(plot, "Pin").click()
    plot.state.update(resistance_series=5)
    assert plot.scene["R_s = 0.8 Ω"].y == pytest.approx(before)
    assert plot.scene["curve"].name == "Now: R_s = 5 Ω"


def test_a_pinned_module_does_not_shrink_a_cell():
    plot = ffw.IVPlot(MODULE)
    plot.state.pin(label="Roof")
    plot.state.load(SILICON)
    assert plot.scene.x == ffw.IVPlot(SILICON).scene.x
    assert [entry.text for entry in lay_out(plot.scene).key] == ["Roof: off these axes"]
    control(plot, "View").value = "normalized"
    assert not plot.scene.key


def test_a_target_follows_the_view_and_gets_room():
    plot, target = ffw.IVPlot(), SILICON.at(suns=2)
    plot.show_target(target, label="Aim_1")
    assert plot.scene["target"].y[0] == pytest.approx(ffw.solve(target).i_sc)
    assert plot.scene.y.high > ffw.solve(target).i_sc
    assert "Aim_1" in text_of(plot)
    control(plot, "View").value = "normalized"
    assert plot.scene["target"].y[0] == pytest.approx(1)
    plot.show_target(None)
    assert "target" not in plot.scene
    with pytest.raises(ValueError, match="device"):
        plot.show_target(0.7)


def test_a_learners_curve_is_drawn_replaced_and_removed():
    plot = ffw.IVPlot()
    plot.show_curve([0, 0.5], [0.01, 0], label="Mine")
    plot.show_curve([0, 0.6], [0.03, 0], label="Mine")
    assert plot.scene["Mine"].x.tolist() == [0, 0.6]
    plot.show_curve(None, label="Mine")
    assert "Mine" not in plot.scene
    with pytest.raises(ValueError, match="one length"):
        plot.show_curve([0, 1], [0], label="Mine")


def test_a_move_sends_two_messages_and_solves_once(monkeypatch):
    async def move():
        plot = ffw.IVPlot()
        solved, solve = [], ffw.Cell.solve
        monkeypatch.setattr(ffw.Cell, "solve", lambda cell: solved.append(cell) or solve(cell))
        with messages() as sent:
            plot.state.update(resistance_series=1)
        return len(sent), len(solved)

    assert asyncio.run(move()) == (2, 1)


def test_at_rest_the_handle_catches_up_with_the_ring():
    async def move():
        plot = ffw.IVPlot()
        handle = next(part for part in canvas(plot).children if hasattr(part, "marks")).marks[-1]
        plot.state.update(resistance_series=5)
        await asyncio.sleep(REST_SECONDS + 0.05)
        assert handle.x[0] * plot.scene.x.high == pytest.approx(plot.state.solution.v_mp)

    asyncio.run(move())


def test_the_operating_point_by_keyboard():
    plot = ffw.IVPlot()
    control(plot, "Operate at (V)").value = "300 mV"
    amps = float(i_from_v(0.3, *plot.state.cell.to_pvlib()))
    power = f"{amps * 300:.3g} mW ({0.3 * amps / plot.state.solution.p_mp:.1%} of the most)"
    assert f"I = {amps * 1e3:.3g} mA, P = {power}, load = {0.3 / amps:.3g} Ω" in text_of(plot)
    control(plot, "Operate at (V)").value = "5"
    assert "must be from 0 to 0.6501 V" in text_of(plot)
    assert plot.state.operating_voltage == pytest.approx(0.3)
    control(plot, "Operate at (V)").value = ""
    assert plot.state.operating_voltage is None


def test_a_chosen_method_marks_its_estimate():
    plot = ffw.IVPlot()
    plot.state.method = method = ffw.METHODS["taretto2012_eq18"]
    assert plot.scene.marks[-1].id == "estimate"  # on top of the ring
    assert plot.scene["estimate"].x == pytest.approx(method.max_power_point(plot.state.cell)[0])
    plot.state.method = ffw.METHODS["green1982_eq1"]
    assert "estimate" not in plot.scene


def test_the_plain_csv_is_three_columns_of_numbers():
    plot = ffw.IVPlot()
    plot.state.pin()
    header, *rows = csv.reader(io.StringIO(plot.to_csv()))
    volts, amps, _ = np.array(rows, float).T
    assert header == ["Voltage (V)", "Current (A)", "Power (W)"]
    assert amps == pytest.approx(i_from_v(volts, *plot.state.cell.to_pvlib()), abs=1e-12)


def test_the_csv_button_adds_the_pins_and_the_parameters():
    plot = ffw.IVPlot()
    plot.state.pin(label="=1+1")
    plot.state.update(resistance_series=3)
    name, content = downloaded(plot, "CSV")
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    assert name == "iv-curve.csv"
    assert header[3:5] + header[7:] == [
        "Voltage (V): =1+1",
        "Current (A): =1+1",
        "Parameter",
        "This cell",
        "'=1+1",
    ]
    volts, amps = np.array([row[3:5] for row in rows], float).T
    assert amps == pytest.approx(i_from_v(volts, *SILICON.to_pvlib()), abs=1e-12)
    assert ["Series resistance (Ω)", "3.0", "0.8"] in [row[7:] for row in rows]


def test_a_measurement_shows_its_rmse_and_no_unit_that_nobody_stated():
    rtc = ffw.EXAMPLES["rtc_france"]
    sweep = ffw.Sweep(rtc.voltage, rtc.current, label="<img src=x>")
    plot, result = ffw.IVPlot(), ffw.fit(sweep)
    plot.state.load(result.cell, sweep=sweep, assumed=result.assumed)
    assert "RMSE 7.73×10⁻⁴, or 0.102% of Isc" in text_of(plot)
    assert "<img src=x>" in text_of(plot)
    assert plot.scene.y.label == "Current"
    assert plot.scene["best"].name.startswith("Model FF")
    plot.state.load(SILICON)
    assert len(plot.scenes) == 1


def test_a_sweep_is_shown_with_its_own_key_points_until_the_cell_is_changed():
    sweep = ffw.EXAMPLES["rtc_france"]
    plot = ffw.IVPlot(sweep)
    assert plot.scene["data"].x.tolist() == sweep.voltage.tolist()
    assert area(plot.scene["best"]) == pytest.approx(ffw.measure(sweep).p_mp)
    assert plot.state.cell == ffw.fit(sweep).cell
    plot.state.update(resistance_series=0.1)
    assert area(plot.scene["best"]) == pytest.approx(plot.state.solution.p_mp)
    with pytest.raises(ValueError, match="list of sweeps"):
        ffw.IVPlot([sweep])


def test_a_sweep_that_cannot_be_fitted_shows_no_model():
    plot = ffw.IVPlot(ffw.Sweep([0, 0.3, 0.5, 0.6], [0.03, 0.029, 0.02, -0.001], current_unit="A/cm2"))
    assert "curve" not in plot.scene
    assert plot.scene.y.label == "Current density (mA/cm²)"
    assert "could not be fitted" in text_of(plot)
    assert "I_L" not in downloaded(plot, "SVG")[1].decode()
    assert plot.to_csv().startswith("Voltage (V): measured")


def test_dark_points_are_shown_less_the_meters_offset():
    volts = np.linspace(-0.3, 0.7, 101)
    true = ffw.current(SILICON.replace(resistance_shunt=1e6).at(suns=0), volts)
    plot = ffw.IVPlot(ffw.Sweep(volts, true + 2e-7, current_unit="A", illuminated=False))
    points = plot.scene["data"]
    assert plot.scene.y.log
    assert points.y == pytest.approx(np.abs(np.interp(points.x, volts, true)), rel=0.05, abs=2e-9)
    assert "offset" in text_of(plot)
    curve, strip = (part.arrangement.frame for part in plot.children if hasattr(part, "arrangement"))
    assert (curve.left, curve.width) == (strip.left, strip.width)


@pytest.mark.parametrize("option", [{"view": "log"}, {"layers": ["ghost"]}, {"v_max": -1}])
def test_bad_options_are_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        ffw.IVPlot(**option)
