import re
from decimal import Decimal
from html import unescape

import ipywidgets
import pytest

import ffwidgets as ffw
from ffwidgets.widgets.kit.static import static_html
from tests.widgets.probes import control, descendants

SILICON = ffw.PRESETS["silicon"]
IDEAL = ffw.Cell(photocurrent=0.04, saturation_current=1e-12)
SIZES = {"": 1, "k": 1e3, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}


def picture(view):
    """The drawing and the words under it, as HTML."""
    return next(
        part.value
        for part in descendants(view)
        if "<svg" in str(getattr(part, "value", "")) and "<style" not in part.value
    )


def readings(view, unit):
    """Each part's number as it is shown, with "<0.01" as 0, and the size of their one prefix."""
    label = unescape(re.search('aria-label="(.*?)"', picture(view))[1])
    found = re.findall(rf"(\w+):[^;]*? (<?)([\d.]+) (\w?){unit}", label)
    (prefix,) = {prefix for *_, prefix in found}
    return {name: Decimal(0 if less else number) for name, less, number, _ in found}, SIZES[prefix]


def shaft(view, part):
    found = re.search(rf'data-arrow="{part}".*? d="M-([\d.]+)', picture(view))
    return float(found[1]) if found else 0


@pytest.mark.parametrize("stop", [1, 120, 180, 200])
@pytest.mark.parametrize(
    "cell", [SILICON, IDEAL, ffw.PRESETS["module_60"], SILICON.at(suns=1000), SILICON.at(suns=1e-4)]
)
def test_currents_and_powers_are_right_and_balance_as_shown(cell, stop):
    view = ffw.CircuitDiagram(cell)
    control(view, "Operating voltage").value = stop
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
    assert "No shunt" in picture(view)
    assert "No series resistance" in picture(view)
    assert shaft(view, "shunt") == 0
    view.state.operating_voltage = 0
    assert "Shorted" in picture(view)
    assert "carries no power" in picture(view)


def test_it_shares_the_states_operating_point():
    circuit = ffw.CircuitDiagram()
    state = circuit.state
    (box,) = [part for part in descendants(circuit) if isinstance(part, ipywidgets.Text)]
    box.value = "0,3"
    assert state.operating_voltage == 0.3
    state.operating_voltage = state.solution.v_oc / 2
    assert control(circuit, "Operating voltage").value == 100


def test_the_lamp_is_as_bright_as_the_loads_power():
    view = ffw.CircuitDiagram()

    def lamp():
        return float(re.search(r"--lamp:([\d.]+)", picture(view))[1])

    most = view.state.solution.p_mp
    assert lamp() == 1
    view.state.update(resistance_series=5)
    assert lamp() == pytest.approx(view.state.solution.p_mp / most, abs=1e-3)
    for volts in (0, 0.2, 5):
        view.state.operating_voltage = volts
        assert lamp() == pytest.approx(view.state.operating_point.power / most, abs=1e-3)


@pytest.mark.parametrize("suns", [0, 1e-30, 1e-50, 1e9])
def test_any_light_draws(suns):
    view = ffw.CircuitDiagram()
    view.state.set_conditions(suns=suns)
    assert 'role="alert"' not in static_html(view)
    assert not re.search(r"\b(nan|inf)\b", picture(view))
    assert ("no light" in picture(view)) == (suns == 0)


def test_no_unit_is_shown_that_nobody_stated():
    view = ffw.CircuitDiagram()
    view.state.load(SILICON, assumed=["current_unit"])
    assert not re.search(r"\d m?[AW]\b", picture(view))
    assert "0.03800*" in picture(view)
