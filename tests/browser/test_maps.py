import pytest
from playwright.sync_api import expect

from tests.browser import driver


def opened(lab, source, name):
    page = lab.run("state = ffw.CellState()", source)
    view = page.locator(f".ffw-{name}")
    expect(view.locator(".ffw-names text").first).to_be_visible()
    driver.settle(page, view.locator(".bqplot").first)
    return page, view


def test_an_error_maps_ring_moves_the_cell_before_it_is_let_go(lab):
    page, view = opened(lab, "ffw.ErrorMap(state, x_range=(0.01, 100), y_range=(10, 1e5))", "ErrorMap")
    page.mouse.move(*driver.center(view.locator(".bqplot .dot")))
    page.mouse.down()
    page.mouse.move(*driver.plot_point(view, 0.25, 0.75), steps=6)
    lab.wait_until("abs(state.cell.resistance_series / 0.1 - 1) < 0.05")
    page.mouse.up()
    assert lab.evaluate("state.cell.resistance_shunt") == pytest.approx(1e4, rel=0.06)

    view.get_by_label("Method", exact=True).select_option(value="Green 2016 Eq. 26")
    expect(view).to_contain_text("Error of Green 2016 Eq. 26")
    expect(view).to_contain_text("the formula is exact")
    with page.expect_download() as download:
        view.get_by_role("button", name="SVG").click()
    assert "Error of Green 2016 Eq. 26" in download.value.path().read_text("utf-8")
    expect(page.locator(".ffw-error")).to_have_count(0)


def test_clicking_a_regime_map_moves_the_cell_into_that_regime(lab):
    page, view = opened(lab, "ffw.RegimeMap(state)", "RegimeMap")
    page.mouse.click(*driver.center(view.locator(".ffw-names text", has_text="shunt-limited")))
    expect(view).to_contain_text("This cell is shunt-limited")
    page.mouse.click(*driver.plot_point(view, 0.3, 0.7))
    expect(view).to_contain_text("This cell is nearly ideal")


def test_dragging_the_rectangles_corner_moves_the_point_on_the_graph_of_w(lab):
    page, view = opened(lab, "ffw.LambertPlot()", "LambertPlot")
    rectangle = view.locator(".ffw-canvas").first
    driver.drag(
        page, driver.center(rectangle.locator(".bqplot .dot")), driver.plot_point(rectangle, 0.44, 0.3)
    )
    expect(view.locator(".ffw-canvas").last).to_contain_text(") = 1.4")
