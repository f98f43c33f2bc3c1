from playwright.sync_api import expect

from tests.browser import driver

VIEWS = """
state = ffw.CellState()
panel = ffw.ParameterPanel(state, controls=["resistance_shunt"])
ipywidgets.VBox([ipywidgets.HBox([ffw.CircuitDiagram(state), ffw.LossBreakdown(state)]), panel])
"""


def test_the_keyboard_moves_the_operating_point_and_both_views_follow_the_cell(lab):
    page = lab.run(VIEWS)
    circuit, losses = page.locator(".ffw-CircuitDiagram"), page.locator(".ffw-LossBreakdown")
    picture = circuit.get_by_role("img")
    expect(picture).to_contain_text("18.84 mW")
    assert lab.evaluate("state.operating_voltage") is None

    circuit.get_by_role("slider").press("End")
    expect(picture).to_contain_text("Open")
    driver.type_into(circuit.get_by_label("Operate at"), "0")
    expect(picture).to_contain_text("Shorted")

    expect(losses).to_contain_text("removing the series resistance would gain the most")
    driver.type_into(page.get_by_role("textbox", name="Shunt resistance"), "40")
    expect(losses).to_contain_text("removing the shunt would gain the most")
    expect(page.locator(".ffw-error")).to_have_count(0)
