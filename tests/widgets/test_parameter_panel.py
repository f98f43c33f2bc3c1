import math

import pytest

import ffwidgets as ffw
from tests.widgets.probes import control, slider, text_of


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
    ("entry", "cause"), [("-1", "Series resistance must be 0 or more, not −1 Ω"), ("<b>x", "'<b>x' is not a number")]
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
