import math

import pytest
from pvlib import pvsystem

import ffwidgets as ffw
from tests.widgets.probes import control, descendants, slider, text_of


@pytest.fixture
def panel():
    panel = ffw.ParameterPanel()
    yield panel
    panel.close()


def test_a_value_between_stops_stays_exact(panel):
    panel.state.update(resistance_shunt=3333)
    assert panel.state.cell.resistance_shunt == 3333
    assert control(panel, "Shunt resistance").value == "3333"


def test_the_sliders_ends_are_a_true_zero_and_no_shunt(panel):
    slider(panel, "resistance_series").value = 0
    shunt = slider(panel, "resistance_shunt")
    shunt.value = shunt.max
    assert (panel.state.cell.resistance_series, panel.state.cell.resistance_shunt) == (0, math.inf)
    assert control(panel, "Shunt resistance").value == "∞"


def test_no_shunt_switches_back_to_the_last_value(panel):
    before = panel.state.cell
    control(panel, "no shunt").value = True
    assert panel.state.cell.resistance_shunt == math.inf
    control(panel, "no shunt").value = False
    assert panel.state.cell == before


def test_a_decimal_comma_and_a_value_beyond_the_slider(panel):
    control(panel, "Ideality").value = "4,5"
    assert panel.state.cell.ideality == 4.5
    slider(panel, "ideality").value -= 1
    assert 4.4 < panel.state.cell.ideality < 4.5


@pytest.mark.parametrize(
    ("entry", "cause"),
    [("-1", "Series resistance must be 0 or more, not −1 Ω"), ("<b>x", "'<b>x' is not a number")],
)
def test_an_impossible_entry_is_explained_and_undone(panel, entry, cause):
    before, box = panel.state.cell, control(panel, "Series resistance")
    box.value = entry
    assert (panel.state.cell, box.value) == (before, "0.8")
    assert cause in text_of(panel)
    box.value = "2"
    assert cause not in text_of(panel)


def test_the_hold_switch_shows_what_follows(panel):
    v_oc = panel.state.solution.v_oc
    control(panel, "When n changes, hold").value = "v_oc"
    control(panel, "Ideality").value = "2"
    assert panel.state.solution.v_oc == pytest.approx(v_oc)
    assert f"I0 follows: {panel.state.cell.saturation_current * 1e9:.4g} nA" in text_of(panel)


def test_v_oc_above_the_band_gap_is_flagged(panel):
    assert "No real cell" not in text_of(panel)
    panel.state.update(ideality=3)
    assert "above the 1.12 eV band gap" in text_of(panel)


@pytest.mark.slow
@pytest.mark.parametrize("key", ffw.PRESETS)
def test_every_preset_loads_unflagged_with_ranges_that_suit_it(panel, key):
    control(panel, "Start from").value = key
    assert panel.state.cell == ffw.PRESETS[key]
    # Pulfrey's concentrator cell really does pass the radiative limit.
    assert ("No real cell" in text_of(panel)) == (key == "pulfrey1978_fig3")
    series = slider(panel, "resistance_series")
    series.value = series.max
    assert panel.state.solution.ff < 0.27
    control(panel, "Reset").click()
    assert panel.state.cell == ffw.PRESETS[key]


def test_a_lesson_can_ask_for_few_controls():
    panel = ffw.ParameterPanel(controls=["suns"])
    assert "Light" in text_of(panel)
    assert "Ideality" not in text_of(panel)
    with pytest.raises(ValueError, match="'gamma'"):
        ffw.ParameterPanel(controls=["gamma"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("label", "typed", "name", "value"),
    [
        ("Saturation current", "8 nA", "saturation_current", 8e-9),
        ("Saturation current", "1.6×10⁻¹⁰ A", "saturation_current", 1.6e-10),
        ("Saturation current", "26p", "saturation_current", 26e-12),
        ("Photocurrent", "35 mA", "photocurrent", 0.035),
        ("Photocurrent", "35 mA/cm²", "photocurrent", 0.14),
        ("Photocurrent", "0.035*", "photocurrent", 0.035),
        ("Shunt resistance", "20k", "resistance_shunt", 2e4),
        ("Shunt resistance", "1.5 MΩ", "resistance_shunt", 1.5e6),
        ("Shunt resistance", "no shunt", "resistance_shunt", math.inf),
        ("Series resistance", "1.5 mΩ", "resistance_series", 1.5e-3),
        ("Series resistance", "2 ohm cm2", "resistance_series", 0.5),
        ("Temperature", "45 °C", "temperature_k", 318.15),
        ("Temperature", "−10C", "temperature_k", 263.15),
        ("Temperature", "300k", "temperature_k", 300),
        ("Light", "200 W/m²", "irradiance_w_m2", 200),
        ("Light", "2 suns", "irradiance_w_m2", 2000),
        ("Area of one cell", "25 mm²", "area_cm2", 0.25),
        ("Band gap", "1,55 eV", "band_gap_ev", 1.55),
    ],
)
def test_boxes_take_what_people_type(panel, label, typed, name, value):
    panel.state.update(area_cm2=4)
    control(panel, label).value = typed
    assert getattr(panel.state.cell, name) == value


@pytest.mark.parametrize(
    ("name", "label", "typed", "refusal"),
    [
        ("photocurrent", "Photocurrent", "38 mV", "Photocurrent is in A, so it cannot be '38 mV'."),
        ("photocurrent", "Photocurrent", "1e300", "Photocurrent cannot be 1×10³⁰⁰ A"),
        ("ideality", "Ideality", "2 V", "Ideality has no unit"),
        ("ideality", "Ideality", "∞", "Ideality must be finite"),
        ("resistance_shunt", "Shunt resistance", "1,500", "could mark decimals or thousands"),
        ("temperature_k", "Temperature", "-300 °C", "Temperature must be above 0, not −26.85 K."),
    ],
)
def test_a_refusal_is_beside_its_box_in_the_labels_words(panel, name, label, typed, refusal):
    (own,) = [part for part in descendants(panel) if f"ffw-{name}" in part._dom_classes]
    control(panel, label).value = typed
    assert refusal in text_of(own)
    assert panel.state.cell == ffw.PRESETS["silicon"]
    control(panel, "Reset").click()
    assert refusal not in text_of(panel)


def test_end_points_stay_as_they_were_set_until_the_conditions_change(panel):
    control(panel, "Set Voc and Isc").value = True
    assert "Saturation current I0" not in text_of(panel)
    typed = {"Open-circuit voltage": "600 mV", "Short-circuit current": "35 mA", "Ideality": "1.5"}
    for label, text in (typed | {"Series resistance": "3", "Shunt resistance": "200"}).items():
        control(panel, label).value = text
    exact = pvsystem.singlediode(*panel.state.cell.to_pvlib())
    assert (exact["v_oc"], exact["i_sc"]) == pytest.approx((0.6, 0.035))
    control(panel, "Series resistance").value = "20"  # more than V_oc/I_sc
    assert "Series resistance cannot be 20 Ω" in text_of(panel)
    control(panel, "Temperature").value = "330"
    assert float(control(panel, "Open-circuit voltage").value) < 0.56
    control(panel, "dark").value = True
    control(panel, "Open-circuit voltage").value = "0.6"
    assert "no light" in text_of(panel)


def test_a_lesson_can_have_its_own_symbol():
    state = ffw.CellState(symbols={"ideality": "γ"})
    panel = ffw.ParameterPanel(state, controls=["ideality", "hold"])
    assert "Ideality γ" in text_of(panel)
    state.pin()
    control(panel, "When γ changes, hold").value = "v_oc"
    state.update(ideality=2)
    assert state.pin_names == ("γ = 1.2",)
