"""The panel is driven through its controls, on files written from a known cell."""

import base64
import csv
import gc
import io
import math
import re
from datetime import datetime, timezone

import ipywidgets
import numpy as np
import pytest
from pytest import approx

import ffwidgets as ffw
from ffwidgets.core.text import format_quantity
from ffwidgets.scenes.checks import label_faults
from tests.widgets.probes import text_of

# 4 cm², so that a current and a density cannot be mistaken for each other.
CELL = ffw.Cell.from_endpoints(
    v_oc=0.62, i_sc=0.14, ideality=1.3, resistance_series=0.9, resistance_shunt=150, area_cm2=4
)
TRUE = ffw.solve(CELL)
VOLTS = np.linspace(-0.05, 0.65, 71)
AMPS = ffw.current(CELL, VOLTS)


def text_file(heading, *columns):
    rows = [",".join(f"{value:.9g}" for value in row) for row in zip(*columns, strict=True)]
    return "\n".join([heading, *rows]).encode()


IN_MILLIAMPS = text_file("V (V),I (mA)", VOLTS, -1e3 * AMPS)
AMBIGUOUS = text_file("", np.linspace(-2, 5, 71), VOLTS, AMPS)


class Page:
    """What a user can see and do."""

    def __init__(self, **options):
        self.state = ffw.CellState()
        self.panel = ffw.DataPanel(self.state, **options)

    def visible(self, widget=None):
        widget = widget or self.panel
        if widget.layout.display != "none":
            yield widget
            for child in getattr(widget, "children", ()):
                yield from self.visible(child)

    @property
    def html(self):
        return " ".join(each.value for each in self.visible() if isinstance(each, ipywidgets.HTML))

    @property
    def text(self):
        return re.sub("<[^>]*>", "", self.html).replace("&nbsp;", " ").replace("\xa0", " ")

    @property
    def labels(self):
        return [getattr(each, "description", "") for each in self.visible()]

    def control(self, label):
        return next(each for each in self.visible() if getattr(each, "description", "") == label)

    def set(self, label, value):
        self.control(label).value = value

    def click(self, label):
        self.control(label).click()

    def upload(self, content, name="cell.csv"):
        self.upload_all({name: content})

    def upload_all(self, files, label="Upload files"):
        about = {"type": "", "last_modified": datetime.now(timezone.utc)}
        sent = [
            {"name": name, "size": len(data), "content": memoryview(data)} for name, data in files.items()
        ]
        self.set(label, tuple(file | about for file in sent))

    def answer(self, celsius="25", cells="1", area="4", light="1000"):
        labels = ["Temperature in °C", "Cells in series", "Area in cm²", "Light in W/m²"]
        for label, text in zip(labels, [celsius, cells, area, light], strict=True):
            self.set(label, text)

    def download(self, label):
        """The rows of the CSV file that a button saves."""
        self.click(label)
        (box,) = [each for each in self.visible() if self.control(label) in getattr(each, "children", ())]
        data = re.search(r"base64,([^\"]*)", box.children[1].value)[1]
        return list(csv.DictReader(io.StringIO(base64.b64decode(data).decode("utf-8-sig"))))

    def number(self, name):
        return float(re.search(rf'data-measured="{name}">([\d.]+)', self.html)[1])


@pytest.fixture
def page():
    page = Page()
    yield page
    page.panel.close()


def test_it_starts_with_one_step_and_leaves_the_state_alone(page):
    assert page.html.count("ffw-title") == 1
    assert page.state.cell == ffw.CellState().cell and page.state.sweep is None


def test_an_upload_gives_the_fill_factor_and_a_cell_to_fit_by_hand(page):
    page.upload(IN_MILLIAMPS)
    state = page.state
    assert page.number("ff") == approx(TRUE.ff, abs=3e-4)
    assert state.sweep.current == approx(AMPS, rel=1e-7)
    assert (state.solution.v_oc, state.solution.i_sc) == approx((0.62, 0.14), rel=1e-3)
    assert (state.cell.resistance_series, state.cell.resistance_shunt, state.hold) == (0, math.inf, "v_oc")
    assert state.assumed == {"temperature_k", "cells_in_series", "area_cm2", "irradiance_w_m2"}
    assert "Changed the sign" in page.text and "Voltage column" not in page.labels
    assert "efficiency is" not in page.text
    assert page.control("Upload files").value == ()


@pytest.mark.slow
def test_the_fit_finds_the_cell_and_names_the_reason(page):
    page.upload(IN_MILLIAMPS)
    page.click("Fit")
    assert page.state.cell.to_pvlib() == approx(CELL.to_pvlib(), rel=1e-3)
    assert f"largest loss is from series resistance ({ffw.losses(CELL).series:.2f})" in page.text
    assert "assumes 25 °C and a single cell" in page.text
    page.answer()
    assert page.number("efficiency") == approx(100 * TRUE.efficiency, abs=0.01)
    assert not page.state.assumed and "assumes" not in page.text


def test_answers_reinterpret_a_hand_fit_and_a_finished_fit(page):
    page.upload(IN_MILLIAMPS)
    page.state.update(ideality=1.5, resistance_series=0.5)
    by_hand = page.state.cell
    page.set("Temperature in K", "350")
    assert page.state.cell.to_pvlib() == approx(by_hand.to_pvlib(), rel=1e-12, abs=0)
    assert page.state.cell.ideality == approx(1.5 * 298.15 / 350)
    assert page.control("Temperature in °C").value == "76.85"
    page.click("Fit")
    page.set("Cells in series", "2")
    assert page.state.cell.ideality == approx(1.3 * 298.15 / 350 / 2, rel=1e-3)
    page.state.update(resistance_series=0)  # asking "what if?" of the fit must not cost the hand fit
    assert "Shown: Your changes" in page.labels
    page.click("Show Your hand fit")
    assert page.state.cell.to_pvlib() == approx(by_hand.to_pvlib(), rel=1e-12, abs=0)
    page.set("Temperature in °C", "")
    assert "temperature_k" in page.state.assumed and page.control("Temperature in K").value == ""


def test_stating_the_unit_rescales_the_points_and_every_cell(page):
    page.upload(text_file("V,I", VOLTS, 1e3 * AMPS))
    page.answer()
    assert page.state.assumed == {"current_unit"}
    page.state.update(resistance_series=0.0005)
    page.click("Fit")
    assert "Ω" not in page.text and "efficiency is" not in page.text
    page.set("Unit of current", "mA")
    assert page.state.sweep.current == approx(AMPS, rel=1e-7)
    assert page.state.cell.resistance_series == approx(0.9, rel=1e-3)
    assert page.state.solution.efficiency == approx(TRUE.efficiency, rel=1e-4)
    page.click("Show Your hand fit")
    assert page.state.cell.resistance_series == approx(0.5)
    page.set("Unit of current", "A")
    assert "more than the light could give" in page.text


@pytest.mark.slow
@pytest.mark.parametrize(("area", "ohms", "written"), [("", 3.6, "3.6 Ω·cm²"), ("4", 0.9, "0.9 Ω")])
def test_a_density_needs_no_area_and_becomes_a_current_with_one(page, area, ohms, written):
    page.upload(text_file("V (V),J (mA/cm2)", VOLTS, 250 * AMPS))
    page.click("Fit")
    page.answer(area=area)
    state = page.state
    assert state.cell.resistance_series == approx(ohms, rel=1e-3) and written in page.text
    assert ffw.current(state.cell, VOLTS) == approx(state.sweep.current, abs=1e-6)
    assert state.solution.efficiency == approx(TRUE.efficiency, rel=1e-4) and not state.assumed


@pytest.mark.slow
@pytest.mark.parametrize("area", ["", "4"])
@pytest.mark.parametrize(("layout", "cm2"), [("per_cell", 4), ("whole", 240)])
def test_a_modules_density_has_no_efficiency_until_its_area_is_named(page, area, layout, cm2):
    page.upload(text_file("V (V),J (A/cm2)", 60 * VOLTS, AMPS / cm2))
    assert page.state.solution.v_oc == approx(60 * 0.62, rel=1e-3)
    page.click("Fit")
    assert "several cells" in page.text and "from an ideality" not in page.text
    page.answer(cells="60", area=area and str(cm2))
    assert page.state.assumed == {"area_cm2"} and "efficiency is" not in page.text
    assert "choose stacked or side by side, at The cells are" in page.text
    page.set("The cells are", layout)
    assert page.number("efficiency") == approx(100 * TRUE.efficiency, abs=0.01)
    assert page.state.solution.efficiency == approx(TRUE.efficiency, rel=1e-4)
    assert page.state.cell.ideality == approx(1.3, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("label", "typed", "said"),
    [
        ("Temperature in °C", "-300", "above 0 K"),
        ("Cells in series", "2.5", "whole number"),
        ("Area in cm²", "inf", "above 0"),
        ("Light in W/m²", "0", "One sun"),
        ("Light in W/m²", "sunny", "not a number"),
    ],
)
def test_a_bad_answer_is_refused(page, label, typed, said):
    page.upload(IN_MILLIAMPS)
    before = page.state.cell
    page.set(label, typed)
    assert said in page.text and page.control(label).value == "" and page.state.cell == before


def test_kelvins_in_the_celsius_box_are_queried(page):
    page.upload(IN_MILLIAMPS)
    page.set("Temperature in °C", "298")
    assert "571.15 K. Is the number in the right box?" in page.text


def test_a_bad_file_keeps_the_last_good_data(page):
    page.upload(IN_MILLIAMPS)
    page.click("Fit")
    sweep, cell = page.state.sweep, page.state.cell
    page.upload(b"nothing here", "<i>notes.txt")
    assert "Could not read &lt;i&gt;notes.txt" in page.html and "is from cell.csv" in page.text
    page.upload(AMBIGUOUS, "other.txt")
    assert "is from cell.csv" in page.text
    page.click("Leave this file out")
    assert page.state.sweep is sweep and page.state.cell == cell and "other.txt" not in page.text


def test_an_ambiguous_file_is_settled_with_the_controls(page):
    page.upload(AMBIGUOUS)
    assert "“Voltage column”" in page.text and page.state.sweep is None
    page.set("Voltage column", 2)
    page.set("Current column", 3)
    assert page.number("ff") == approx(TRUE.ff, abs=3e-4)
    page.set("Current column", 2)
    assert "must differ" in page.text and page.number("ff") == approx(TRUE.ff, abs=3e-4)


def test_corrections_change_the_reading_and_a_new_file_forgets_them(page):
    page.upload(text_file("V,I (A)", 1e3 * VOLTS, AMPS))
    page.answer()
    page.set("Correct this", True)
    page.set("Voltage unit", "mV")
    assert page.state.solution.v_oc == approx(0.62, rel=1e-3) and not page.state.assumed
    page.upload(IN_MILLIAMPS, "another.csv")
    assert page.state.solution.v_oc == approx(0.62, rel=1e-3) and len(page.state.assumed) == 4
    assert "Voltage unit" not in page.labels


@pytest.mark.slow
def test_each_of_many_sweeps_can_be_chosen_and_keeps_its_fit(page):
    heading = "V (V)," + ",".join(f"I p{k} (A)" for k in range(1, 12))
    page.upload(text_file(heading, VOLTS, *(AMPS * k + 1e-5 * k**2 * VOLTS for k in range(1, 12))))
    page.click("Fit")
    fitted = page.state.cell
    page.click("Next")
    page.click("Choose p11")
    assert page.state.solution.i_sc == approx(11 * 0.14, rel=1e-3) and "Fit" in page.labels
    page.click("Previous")
    page.click("Choose p1")
    assert page.state.cell.to_pvlib() == approx(fitted.to_pvlib())


def test_a_pair_of_scans_shows_its_hysteresis(page):
    page.set("Example", "simulated_reverse")
    forward, reverse = (ffw.measure(ffw.EXAMPLES[f"simulated_{way}"]) for way in ("forward", "reverse"))
    assert f"Hysteresis index {1 - forward.p_mp / reverse.p_mp:.1%}" in page.text
    assert page.number("ff") == approx(reverse.ff, abs=1e-4)


@pytest.mark.parametrize(
    ("example", "said"),
    [
        ("rtc_france", "773 µA"),
        ("simulated_series", "loss is from series resistance"),
        ("simulated_shunt", "loss is from the shunt"),
        ("simulated_high_ideality", "loss is from an ideality above 1"),
        ("simulated_module", "Fit as CSV"),
        ("simulated_dark", "dark, so it has no fill factor"),
        ("simulated_s_shape", "S-shaped"),
        ("simulated_bypass_step", "do not trust the parameters"),
    ],
)
def test_examples_come_with_their_conditions_and_fit(example, said):
    page = Page(example=example)
    assert not page.state.assumed and ("are simulated" in page.text) == example.startswith("simulated")
    page.click("Fit")
    assert said in page.text + " ".join(page.labels) and "ffw-error" not in page.html


def test_each_compared_curve_loads_with_the_rmse_shown(page):
    page.upload(IN_MILLIAMPS)
    page.state.update(resistance_series=0.7)
    page.click("Fit")
    for label in ("Your hand fit", "Three-point"):
        page.click(f"Show {label}")
        rmse = np.sqrt(np.mean((ffw.current(page.state.cell, VOLTS) - AMPS) ** 2))
        assert re.search(
            rf"{label}{format_quantity(rmse, 'A', 3)}\S*%{page.state.solution.ff:.4f}", page.text
        )
    assert page.state.cell.resistance_shunt == math.inf and page.state.cell.resistance_series > 0


def test_a_parameter_that_the_points_leave_open_is_flagged(page):
    noise = 2e-4 * np.random.default_rng(0).standard_normal(len(VOLTS))
    page.upload(
        text_file("V (V),I (A)", VOLTS, ffw.current(CELL.replace(resistance_shunt=1e9), VOLTS) + noise)
    )
    page.click("Fit")
    assert re.search(r"Rsh[^R]*Not determinedabove", page.text)


def test_a_sweep_that_stops_short_says_why_it_has_no_fill_factor(page):
    page.upload(text_file("V (V),I (A)", VOLTS[:40], AMPS[:40]))
    assert "No fill factor." in page.text and len(page.state.sweep.voltage) == 40


def test_a_preset_is_noticed_and_the_data_offered_back(page):
    page.upload(IN_MILLIAMPS)
    page.click("Fit")
    fitted = page.state.cell
    page.state.load(ffw.PRESETS["silicon"])
    page.state.update(ideality=2)
    page.set("Cells in series", "1")
    assert "not your data" in page.text and "Now in the plot" not in page.text and page.state.sweep is None
    page.click("Show my data again")
    assert page.state.cell.to_pvlib() == approx(fitted.to_pvlib()) and page.state.sweep is not None
    assert "not your data" not in page.text and "Your changes" not in page.text


def test_a_datasheet_gives_back_its_points_and_predicts_its_warming(page):
    page.set("Datasheet", True)
    page.click("Find the cell")
    assert "all four" in page.text
    typed = {
        "Open-circuit voltage": "49.5",
        "Short-circuit current": "13.847 A",
        "Voltage at maximum power": "41.65",
        "Current at maximum power": "12965 mA",
        "Temperature coefficient of V_oc": "-0.27 %/°C",
        "Temperature coefficient of P_mp": "−0,35",
    }
    for label, text in typed.items():
        page.set(label, text)
    page.click("Find the cell")
    assert "Enter the number of cells" in page.text
    page.set("Number of cells in series", "144")
    page.click("Find the cell")
    assert "ffw-warning" in page.html and "72" in page.text
    page.set("Cells in series", "72")
    found = page.state.solution
    assert (found.v_oc, found.i_sc, found.v_mp, found.i_mp) == approx((49.5, 13.847, 41.65, 12.965))
    warmer = ffw.solve(page.state.cell.at(temperature_k=299.15))
    assert warmer.v_oc / 49.5 - 1 == approx(-0.0027, rel=0.01)
    predicted = float(re.search(r"power changes by −([\d.]+)%", page.text)[1])
    assert predicted == approx(100 * (1 - warmer.p_mp / found.p_mp), abs=0.003) and "−0.35%/°C" in page.text
    page.set("Area in cm²", "2.58 m²")
    assert page.number("efficiency") == approx(41.65 * 12.965 / 25.8, abs=0.01)
    page.set("Current at maximum power", "5")
    page.click("Find the cell")
    assert "No diode has these points" in page.text and page.state.solution.ff == approx(found.ff)
    page.state.load(ffw.PRESETS["silicon"])
    assert "not your data" in page.text


def test_labels_stay_text_on_the_page_and_in_the_downloads(page):
    page.upload(text_file("V (V),I <img src=x> (A),I b (A)", VOLTS, AMPS, AMPS + 0.01), "=cmd<b>.csv")
    page.click("Fit")
    assert "<img src=x>" not in page.html and "cmd<b>" not in page.html and "=cmd&lt;b&gt;.csv" in page.html
    sweeps, fits = page.download("Sweeps as CSV"), page.download("Fit as CSV")
    assert {row["file"] for row in sweeps + fits} == {"'=cmd<b>.csv"}
    assert float(sweeps[0]["ff"]) == approx(TRUE.ff, abs=3e-4)
    assert [row["curve"] for row in fits] == ["measured", "least_squares", "three_point"]
    low, best, high = (float(fits[1][f"resistance_series{end}"]) for end in ("_low", "", "_high"))
    assert low < best < high and best == approx(0.9, rel=1e-3)
    assert fits[0]["efficiency"] == fits[1]["temperature_k"] == ""


def test_it_can_start_on_a_path(tmp_path):
    (tmp_path / "mine.dat").write_bytes(IN_MILLIAMPS)
    page = Page(source=tmp_path / "mine.dat")
    assert page.number("ff") == approx(TRUE.ff, abs=3e-4) and "mine.dat" in page.text


@pytest.mark.parametrize("options", [{"example": "x"}, {"source": b"1,2"}, {"example": "x", "source": "y"}])
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        ffw.DataPanel(**options)


def test_closing_leaves_no_widget_and_no_observer():
    def open_widgets():
        return {id(each) for each in gc.get_objects() if isinstance(each, ipywidgets.Widget) and each.comm}

    before = open_widgets()
    page = Page(example="simulated_forward")
    page.click("Fit")
    page.panel.close()
    assert open_widgets() <= before
    assert not any(kind["change"] for kind in page.state._trait_notifiers.values())


def test_data_that_the_state_refuses_change_nothing(page, monkeypatch):
    def refuse(*_, **__):
        raise ValueError("Too extreme.")

    page.upload(IN_MILLIAMPS)
    monkeypatch.setattr(page.state, "load", refuse)
    page.upload(text_file("V (V),I (A)", VOLTS, AMPS + 0.01), "other.csv")
    assert "Too extreme." in page.text and "other.csv" not in page.text
    assert page.number("ff") == approx(TRUE.ff, abs=3e-4)
    page.click("Fit")
    assert "Fit" in page.labels and "Too extreme." in page.text


def test_a_dim_cell_that_was_read_as_dark_can_be_lit(page):
    dim = ffw.Cell.from_endpoints(v_oc=0.5, i_sc=1e-4, ideality=1.3)
    volts = np.linspace(-0.1, 0.8, 181)
    page.upload(text_file("V (V),I (A)", volts, ffw.current(dim, volts)))
    assert "“Lit or dark” to “Lit”" in page.text and "illuminated" not in page.text
    page.set("Correct this", True)
    page.set("Lit or dark", True)
    assert page.number("ff") == approx(ffw.solve(dim).ff, abs=3e-4)
    page.set("Lit or dark", False)
    assert "This sweep is dark" in page.text


@pytest.mark.slow
@pytest.mark.parametrize("change", [{"suns": 0.2}, {"temperature_k": 330}, {"resistance_series": 0.1}])
def test_reset_brings_back_the_fit_whatever_was_tried_before_the_conditions_came(page, change):
    page.upload(IN_MILLIAMPS)
    page.click("Fit")
    page.state.update(**change)
    page.answer()
    page.state.reset()
    assert page.state.cell.to_pvlib() == approx(CELL.to_pvlib(), rel=1e-3)
    assert (page.state.suns, page.state.cell.temperature_k) == (1, 298.15)


def test_dimming_a_hand_fit_does_not_make_it_a_dim_cell(page):
    page.upload(IN_MILLIAMPS)
    page.state.update(resistance_series=0.5)
    page.state.update(suns=0.2)
    page.answer()
    assert (page.state.solution.i_sc, page.state.cell.resistance_series) == approx((0.14, 0.5), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("layout", "cm2"), [("stacked", 4), ("whole", 4), ("per_cell", 8)])
def test_two_junctions_have_no_efficiency_until_it_is_known_how_they_lie(page, layout, cm2):
    page.upload(text_file("V (V),I (A)", 2 * VOLTS, AMPS / 2))
    page.answer(cells="2")
    assert "efficiency is" not in page.text
    page.set("The cells are", layout)
    page.click("Fit")
    assert page.number("efficiency") == approx(1000 * TRUE.p_mp / cm2, abs=0.01)
    assert page.state.solution.efficiency == approx(10 * TRUE.p_mp / cm2, rel=1e-4)


def test_an_efficiency_needs_only_the_unit_the_area_and_the_light(page):
    page.upload(b"Area: 4 cm2\nTemperature: 30 C\n" + text_file("V,I", VOLTS, 1e3 * AMPS))
    assert "fill in Unit of current, Area and Light" in page.text
    page.click("Use the file's values")
    assert (page.control("Area in cm²").value, page.control("Temperature in °C").value) == ("4", "30")
    page.set("Temperature in °C", "")
    page.set("Unit of current", "mA")
    assert "fill in Light." in page.text
    page.set("Light in W/m²", "1 sun")
    assert page.number("efficiency") == approx(100 * TRUE.efficiency, abs=0.01)


@pytest.mark.slow
def test_pasting_a_mended_table_keeps_the_conditions(page):
    for factor in (1.1, 1):
        page.set("Paste", True)
        page.set("Pasted data", text_file("V,I", VOLTS, 1e3 * factor * AMPS).decode())
        page.click("Read it")
        if factor > 1:
            page.answer()
            page.set("Unit of current", "mA")
    assert page.number("efficiency") == approx(100 * TRUE.efficiency, abs=0.01)


@pytest.mark.slow
def test_the_fit_obeys_its_options_and_a_point_can_be_left_out(page):
    amps = AMPS.copy()
    amps[50] *= 0.998
    page.upload(text_file("V (V),I (A)", VOLTS, amps))
    page.click("Fit")
    page.set("Fit options", True)
    if len(page.state.sweep.voltage) == len(VOLTS):  # too slight a fault for the reader to drop
        worst = next(k for text, k in page.control("Leave out a point").options if "furthest" in text)
        page.set("Leave out a point", worst)
    assert VOLTS[50] not in page.state.sweep.voltage.round(9)
    assert page.state.cell.to_pvlib() == approx(CELL.to_pvlib(), rel=1e-3)
    page.set("Hold ideality at", "1.5")
    page.set("Highest voltage to fit", "600 mV")
    held = ffw.fit(page.state.sweep, fixed={"ideality": 1.5}, v_range=(None, 0.6)).cell
    assert page.state.cell.to_pvlib() == approx(held.to_pvlib()) and "held" in page.text
    page.set("Lowest voltage to fit", "0.59")
    assert "ffw-error" in page.html and page.state.cell.to_pvlib() == approx(held.to_pvlib())
    page.set("Hold ideality at", "")
    page.set("Model", "two_diode")
    assert isinstance(page.state.cell, ffw.TwoDiodeCell) and "second diode" in page.text.lower()


def batch():
    """Two samples of four cells each, which differ in series resistance."""
    ohms = {f"{name}_{k}": base + 0.05 * k for name, base in (("old", 1), ("new", 0.2)) for k in range(1, 5)}
    cells = {name: CELL.replace(resistance_series=value) for name, value in ohms.items()}
    files = {
        f"{name}.csv": text_file("V (V),I (A)", VOLTS, ffw.current(cells[name], VOLTS)) for name in cells
    }
    return cells, files


@pytest.mark.slow
def test_a_batch_gets_one_table_with_efficiencies_and_fits(page):
    cells, files = batch()
    page.upload_all({**files, "notes.txt": b"nothing here"})
    assert "Could not read notes.txt" in page.text and "8 sweeps in 8 files" in page.text
    page.answer()
    page.click("Fit all")
    rows = page.download("Sweeps as CSV")
    for name, want in (("efficiency", lambda c: ffw.solve(c).efficiency), ("resistance_series", None)):
        wanted = [want(cell) if want else cell.resistance_series for cell in cells.values()]
        assert [float(row[name]) for row in rows] == approx(wanted, rel=1e-3)
    page.set("Sort by", "ff")
    listed = [label.split()[1] for label in page.labels if label.startswith(("Choose ", "Chosen: "))]
    assert listed == sorted(cells, key=lambda name: cells[name].resistance_series)
    page.click("Choose new_2")
    assert page.state.cell.resistance_series == approx(0.3, rel=1e-3)


@pytest.mark.slow
def test_a_batch_is_overlaid_and_boxed_by_sample(page, tmp_path):
    cells, files = batch()
    page.upload_all(dict([*files.items()][:4]))
    page.upload_all(dict([*files.items()][4:]), "Add more files")
    curves, boxes = page.panel.scenes
    assert len(curves.marks) == 8 and not label_faults(curves) and not label_faults(boxes)
    for group in ("old", "new"):
        ff = [ffw.solve(cell).ff for name, cell in cells.items() if name.startswith(group)]
        assert boxes[f"median of {group}"].x[0] == approx(np.median(ff), abs=3e-4)
        assert sorted({*boxes[f"box of {group}"].x}) == approx(np.percentile(ff, [25, 75]), abs=3e-4)
    page.panel.save(tmp_path / "batch.svg")
    assert "old (4)" in (tmp_path / "batch.svg").read_text("utf-8")


@pytest.mark.slow
def test_sweeps_in_different_light_measure_the_series_resistance_and_doubt_one_irradiance(page):
    volts = np.linspace(-0.05, 0.75, 161)
    sweeps = {f"{suns}.csv": ffw.current(CELL.at(suns=suns), volts) for suns in (1, 0.5, 0.1, 0)}
    page.upload_all({name: text_file("V (V),I (A)", volts, amps) for name, amps in sweeps.items()})
    page.answer()
    assert "analyse them apart" in page.text
    page.set("They are one device", True)
    (view,) = [each for each in page.visible() if isinstance(each, ffw.CharacterizationView)]
    assert view.result.series_resistance["two_lights"] == approx(0.9, rel=0.03)


def test_a_table_of_light_levels_needs_no_sweep(page):
    levels = ffw.solve(CELL.replace(resistance_shunt=1e6).at(suns=np.geomspace(0.01, 1, 9)))
    page.upload(text_file("Isc (A),Voc (V)", levels.i_sc, levels.v_oc))
    (view,) = [each for each in page.visible() if isinstance(each, ffw.CharacterizationView)]
    ideal = ffw.solve(CELL.replace(resistance_shunt=1e6, resistance_series=0))
    assert view.result.pseudo_ff == approx(ideal.ff, abs=0.003)


def test_a_held_resistance_follows_the_current_to_its_new_unit(page):
    page.upload(text_file("V (V),J (mA/cm2)", VOLTS, 1e3 * AMPS / 4))
    page.click("Fit")
    page.set("Fit options", True)
    page.set("Hold series resistance at", "3.6")
    page.set("Area in cm²", "4")
    assert page.state.cell.to_pvlib() == approx(CELL.to_pvlib(), rel=1e-3)
    assert page.control("Hold series resistance at").value == "0.9"


@pytest.mark.parametrize(
    ("sweep", "table", "answer"),
    [
        (("J (mA/cm2)", 250), ("Jsc (mA/cm2)", 250), None),
        (("J (mA/cm2)", 250), ("Isc (mA)", 1e3), ("Area in cm²", "4")),
        (("I (mA)", 1e3), ("Jsc (mA/cm2)", 250), ("Area in cm²", "4")),
        (("I (mA)", 1e3), ("Isc", 1e3), ("Unit of current", "mA")),
    ],
)
def test_a_table_of_light_levels_joins_a_sweep_only_in_the_same_unit(page, sweep, table, answer):
    levels = ffw.solve(CELL.at(suns=[0.8, 0.4, 0.2, 0.1, 0.05, 0.03]))
    files = {
        "sweep.csv": text_file(f"V (V),{sweep[0]}", VOLTS, sweep[1] * AMPS),
        "levels.csv": text_file(f"Voc (V),{table[0]}", levels.v_oc, table[1] * levels.i_sc),
    }
    page.upload_all(files)
    page.set("They are one device", True)
    assert ("To compare them" in page.text) == bool(answer)
    page.set(*answer or ("Area in cm²", "4"))
    (view,) = [each for each in page.visible() if isinstance(each, ffw.CharacterizationView)]
    assert view.result.series_resistance["suns_voc"] == approx(CELL.resistance_series, rel=0.04)


@pytest.mark.slow
def test_tarettos_value_comes_with_its_range_and_the_open_sweep_with_its_files_name(page):
    sweeps = enumerate(ffw.EXAMPLE_SETS["simulated_silicon"])
    page.upload_all({f"lamp{k}.csv": text_file("V (V),I (A)", s.voltage, s.current) for k, s in sweeps})
    assert "<b>lamp1</b>" in page.html
    page.set("They are one device", True)
    most = re.search(r"“FF against light” shows only that Rs is below ([\d.]+)", page.text)[1]
    assert 1.2 < float(most) < 2


def test_the_plot_counts_the_points_that_the_fit_did(page):
    page.upload(IN_MILLIAMPS)
    page.click("Fit")
    page.set("Fit options", True)
    page.set("Highest voltage to fit", "0.6")
    state = page.panel.state
    inside = state.sweep.voltage <= 0.6
    misses = (state.sweep.current - ffw.current(state.cell, state.sweep.voltage))[inside]
    assert state.residuals.rmse == pytest.approx(np.sqrt(np.mean(misses**2)))
    state.reset()
    assert f"RMSE of {inside.sum()} points" in text_of(ffw.IVPlot(state))
    with pytest.raises(ValueError, match="one for each point"):
        state.load(state.cell, sweep=state.sweep, used=[True])
