import pytest
from playwright.sync_api import expect

from tests.browser import driver

BOTH_SIDES = """
state = ffw.CellState(ffw.PRESETS["pulfrey1978_fig1"])
first = state.solution
holds = ("saturation_current", "v_oc")
ipywidgets.HBox([ffw.SweepPlot(state, x="ideality", hold=hold, toolbar=False) for hold in holds])
"""


def test_the_ring_and_the_box_move_the_cell_along_their_own_curve(lab):
    page = lab.run(BOTH_SIDES)
    same_i_0, same_v_oc = (page.locator(".ffw-SweepPlot").nth(k) for k in range(2))
    ring = same_v_oc.locator(".dot")
    expect(ring).to_be_visible()
    driver.settle(page, same_v_oc)

    driver.drag(page, driver.center(ring), driver.plot_point(same_v_oc, 0.75, 0.9))
    lab.wait_until("abs(state.cell.ideality - 2.5) < 0.03")
    assert lab.evaluate("state.solution.v_oc / first.v_oc") == pytest.approx(1)
    # Let go well above the curve, the ring drops back onto it.
    middle = driver.plot_point(same_v_oc, 0, 0.5)[1]
    page.wait_for_function(
        "([ring, y]) => ring.getBoundingClientRect().y > y", arg=[ring.element_handle(), middle]
    )

    i_0 = lab.evaluate("state.cell.saturation_current")
    driver.type_into(same_i_0.get_by_role("textbox", name="Ideality"), "2")
    expect(same_v_oc.get_by_role("textbox", name="Ideality")).to_have_value("2")
    assert lab.evaluate("state.cell.saturation_current") == i_0
    expect(page.locator(".ffw-error")).to_have_count(0)
