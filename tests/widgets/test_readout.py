import pytest

import ffwidgets as ffw
from tests.widgets.probes import text_of

SILICON = ffw.PRESETS["silicon"]


def test_it_shows_the_results():
    assert text_of(ffw.Readout()).startswith(
        "Fill factor0.7632 Voc0.6501 V Isc37.97 mA Pmp18.84 mW Efficiency18.84%"
    )


@pytest.mark.parametrize("cells", [1, 60])
def test_an_impossible_efficiency_gives_way_to_what_to_give(cells):
    text = text_of(ffw.Readout(ffw.Cell.from_pvlib(9, 1e-10, 0.3, 400, 1.54, cells_in_series=cells)))
    assert "Efficiencyunknown" in text
    assert "area_cm2" in text


def test_more_power_than_light_is_no_efficiency_even_with_few_photons():
    text = text_of(ffw.Readout(SILICON.replace(ideality=60)))
    assert "Efficiencyunknown" in text
    assert "cells_in_series" in text


@pytest.mark.parametrize(("assumed", "shown"), [("temperature_k", "18.84%"), ("area_cm2", "unknown")])
def test_the_efficiency_needs_only_the_unit_the_area_and_the_light(assumed, shown):
    readout = ffw.Readout()
    readout.state.load(SILICON, assumed=[assumed])
    assert f"Efficiency{shown}" in text_of(readout)


def test_a_voltage_past_the_radiative_limit_is_flagged_here_and_in_the_panel():
    state = ffw.CellState(SILICON.without_resistances())
    views = ffw.Readout(state), ffw.ParameterPanel(state)
    assert not any("radiative limit" in text_of(view) for view in views)
    state.update(ideality=2)
    assert all("radiative limit" in text_of(view) for view in views)


def test_shares_of_the_radiative_limit():
    """At 1.12 eV, the limit is 0.8783 V, 43.81 mA/cm² and a fill factor of 0.8705."""
    readout = ffw.Readout(radiative_limit=True)
    for result in ("0.763288% of limit", "0.6501 V74% of limit", "37.97 mA87% of limit"):
        assert result in text_of(readout)
    readout.state.update(suns=0)
    assert "of limit" not in text_of(readout)
    assert "needs light" in text_of(readout)
    readout.radiative_limit = False
    assert "limit" not in text_of(readout)
