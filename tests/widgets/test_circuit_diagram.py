import re
from decimal import Decimal
from html import unescape

import pytest

import ffwidgets as ffw

SILICON = ffw.PRESETS["silicon"]
IDEAL = ffw.Cell(photocurrent=0.04, saturation_current=1e-12)
SIZES = {"": 1, "k": 1e3, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}


def readings(view, unit):
    """Each part's number as it is shown, with "<0.01" as 0, and the size of their one prefix."""
    label = unescape(re.search('aria-label="(.*?)"', view._picture.value)[1])
    found = re.findall(rf"(\w+):[^;]*? (<?)([\d.]+) (\w?){unit}", label)
    (prefix,) = {prefix for *_, prefix in found}
    return {name: Decimal(0 if less else number) for name, less, number, _ in found}, SIZES[prefix]


def shaft(view, part):
    found = re.search(rf'data-arrow="{part}".*? d="M-([\d.]+)', view._picture.value)
    return float(found[1]) if found else 0


@pytest.mark.parametrize("stop", [1, 120, 180, 200])
@pytest.mark.parametrize(
    "cell", [SILICON, IDEAL, ffw.PRESETS["module_60"], SILICON.at(suns=1000), SILICON.at(suns=1e-4)]
)
def test_currents_and_powers_are_right_and_balance_as_shown(cell, stop):
    view = ffw.CircuitDiagram(cell)
    view._slider.widget.value = stop
    volts = stop / 200 * ffw.solve(cell).v_oc
    amps = ffw.current(cell, volts)
    junction = volts + amps * cell.resistance_series

    currents, size = readings(view, "A")
    assert currents["Light"] == currents["Diode"] + currents.get("Shunt", 0) + currents.get("Load", 0)
    assert float(currents["Light"]) * size == pytest.approx(cell.photocurrent, rel=1e-3)
    assert float(currents.get("Load", 0)) * size == pytest.approx(amps, abs=1e-3 * cell.photocurrent)
    assert shaft(view, "load") / shaft(view, "light") == pytest.approx(amps / cell.photocurrent, abs=2e-3)

    powers, size = readings(view, "W")
    total = junction * cell.photocurrent
    assert powers.pop("Light") == sum(powers.values())
    expected = {
        "Load": volts * amps,
        "Series": amps**2 * cell.resistance_series,
        "Shunt": junction**2 / cell.resistance_shunt,
    }
    assert {name: float(powers.get(name, 0)) * size for name in expected} == pytest.approx(
        expected, abs=1e-3 * total
    )


def test_absent_parts_are_shown_as_absent():
    view = ffw.CircuitDiagram(IDEAL)
    assert "No shunt" in view._picture.value
    assert "No series resistance" in view._picture.value
    assert shaft(view, "shunt") == 0
    view.state.operating_voltage = 0
    assert "Shorted" in view._picture.value
    assert "carries no power" in view._picture.value


def test_it_shares_the_operating_point_with_the_plot():
    state = ffw.CellState()
    circuit, plot = ffw.CircuitDiagram(state), ffw.IVPlot(state)
    circuit._operating.children[0].value = "0,3"
    assert plot._handle.mark.x[0] == pytest.approx(0.3)
    state.operating_voltage = state.solution.v_oc / 2
    assert circuit._slider.widget.value == 100


@pytest.mark.parametrize("suns", [0, 1e-30, 1e-50, 1e9])
def test_any_light_draws(suns):
    view = ffw.CircuitDiagram()
    view.state.set_conditions(suns=suns)
    assert view._message.value == ""
    assert not re.search(r"\b(nan|inf)\b", view._picture.value)
    assert ("no light" in view._picture.value) == (suns == 0)


def test_no_unit_is_shown_that_nobody_stated():
    view = ffw.CircuitDiagram()
    view.state.load(SILICON, assumed=["current_unit"])
    assert not re.search(r"\d m?[AW]\b", view._picture.value)
    assert "0.03800*" in view._picture.value
