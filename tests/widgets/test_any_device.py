"""The state and the views that serve every device, and those that are about one diode."""

import numpy as np
import pytest

import ffwidgets as ffw
from tests.widgets.probes import control, open_widgets, slider, text_of

SILICON = ffw.PRESETS["silicon"]


class Leaky(ffw.Device):
    def current(self, voltage):
        return 0.04 * (1 - voltage / 3) - 1e-12 * np.expm1(voltage / 0.0257)


TWO_DIODES = ffw.TwoDiodeCell(photocurrent=0.04, saturation_current=1e-12, saturation_current_2=1e-8)
DEVICES = {
    "two diodes": TWO_DIODES,
    "tandem": ffw.Series([ffw.PRESETS["green2016_perovskite"], SILICON], stacked=True),
    "parallel": ffw.Parallel([SILICON, TWO_DIODES]),
    "module": ffw.Module(SILICON, light=[0.3] + [1] * 59),
    "own": Leaky(),
}
each_device = pytest.mark.parametrize("device", DEVICES.values(), ids=DEVICES)


@pytest.mark.slow
@each_device
def test_the_explorer_serves_it_and_then_a_cell_again(device):
    before = open_widgets()
    explorer = ffw.Explorer()
    state, at_first = explorer.state, text_of(explorer)
    state.load(device)
    assert f"{ffw.solve(device).ff:.4f}" in text_of(explorer.readout)
    assert f"does not apply to a {device.kind}" in text_of(explorer.table)
    for name in device.controls():
        was = state.cell
        handle = slider(explorer.panel, name)
        handle.value += 3 if handle.value < handle.max - 3 else -3
        assert state.cell != was, name
    assert "Error" not in text_of(explorer)
    control(explorer, "Start from").value = "silicon"
    assert all(text_of(view) in at_first for view in (explorer.panel, explorer.readout, explorer.table))
    explorer.close()
    assert open_widgets() <= before


@each_device
@pytest.mark.parametrize("view", [ffw.MethodTable, ffw.CircuitDiagram])
def test_a_view_of_one_diode_says_so(view, device):
    view = view(device)
    assert text_of(view).endswith(f"does not apply to a {device.kind}.")
    view.state.load(SILICON)
    assert "does not apply" not in text_of(view)


def test_a_chosen_control_that_the_device_lacks_is_explained():
    panel = ffw.ParameterPanel(TWO_DIODES, controls=["saturation_current_2", "hold"])
    control(panel, "Second saturation current").value = "8 nA"
    assert panel.state.cell == TWO_DIODES.replace(saturation_current_2=8e-9)
    panel.state.load(SILICON)
    assert "no control for: second saturation current" in text_of(panel)


def test_pins_that_differ_only_in_shade_are_told_apart():
    state = ffw.CellState(ffw.Module(SILICON))
    for share in (0.5, 0.9, 0.95):
        state.pin()
        state.update(light=[share] + [1] * 59)
    assert len(set(state.pin_names)) == 3
