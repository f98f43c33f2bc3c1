import re
import urllib.error
import urllib.request

import numpy as np
import pytest
from playwright.sync_api import expect
from pvlib import pvsystem

import ffwidgets as ffw
from tests.browser.driver import center, drag, plot_point, settle, type_into

SILICON = ffw.PRESETS["silicon"]


def pvlib_ff(cell):
    point = pvsystem.singlediode(*cell.to_pvlib())
    return point["p_mp"] / point["v_oc"] / point["i_sc"]


def assert_shows(page, cell):
    """The table has the cell's FF, and the path that the browser drew is its curve, on 0.8 V by 50 mA."""
    expect(page.locator(".ffw-exact")).to_contain_text(f"{pvlib_ff(cell):.6f}")
    settle(page, page.locator(".bqplot"))
    area = page.locator(".plotarea_events").bounding_box()
    path = page.locator(".curve:nth-of-type(5) .line").get_attribute("d")
    x, y = np.array(re.findall(r"-?[\d.]+(?:e-?\d+)?", path), float).reshape(-1, 2).T
    volts, amps = 0.8 * x / area["width"], 0.05 * (1 - y / area["height"])
    assert amps == pytest.approx(pvsystem.i_from_v(volts, *cell.to_pvlib()), abs=2e-5)


@pytest.fixture
def page(lab):
    page = lab.run("explorer = ffw.Explorer()\nexplorer")
    settle(page, page.locator(".ffw-Readout"))
    return page


def test_the_server_wants_its_token(lab_server):
    with pytest.raises(urllib.error.HTTPError, match="403"):
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{lab_server.origin}/api/contents")


def test_sliding_and_typing_move_the_curve_and_the_table(lab, page):
    assert_shows(page, SILICON)
    x, y = center(page.locator(".ffw-resistance_series .noUi-handle"))
    drag(page, (x, y), (x + 30, y))
    settle(page)
    r_s = lab.evaluate("explorer.state.cell.resistance_series")
    assert r_s > 2
    assert_shows(page, SILICON.replace(resistance_series=r_s))

    type_into(page.get_by_label("Shunt resistance", exact=True), "333,3")
    good = SILICON.replace(resistance_series=r_s, resistance_shunt=333.3)
    assert_shows(page, good)

    type_into(page.get_by_label("Shunt resistance", exact=True), "-5")
    expect(page.get_by_role("alert")).to_contain_text("resistance_shunt")
    expect(page.get_by_label("Shunt resistance", exact=True)).to_have_value("333.3")
    assert_shows(page, good)


def test_dragging_the_operating_point_and_opening_a_row(lab, page):
    ring = page.locator(".ffw-IVPlot .object_grp").last
    drag(page, center(ring), plot_point(page.locator(".bqplot"), 0.25, 0.2))
    lab.wait_until("abs((explorer.state.operating_voltage or 0) - 0.2) < 0.005")
    expect(page.locator(".ffw-operating")).to_contain_text("I = 37.8 mA")
    settle(page)
    assert center(ring) == pytest.approx(plot_point(page.locator(".bqplot"), 0.25, 37.8 / 50), abs=3)

    page.get_by_role("button", name="Green 1982 Eq. 5").press("Enter")
    expect(page.locator(".ffw-formula")).to_contain_text("0.72")
    page.mouse.click(*center(page.get_by_role("cell", name="Taretto 2012")))
    expect(page.locator(".ffw-formula")).to_be_visible()
    expect(page.locator(".ffw-legend")).to_contain_text("Estimate of Taretto")


def test_loading_cells_of_every_size_keeps_them_exact_and_the_ticks_true(lab, page):
    for key in ["module_60", "green2016_perovskite", "pulfrey1978_fig3", "taretto2012_fig1_both", "silicon"]:
        page.get_by_label("Start from").select_option(index=1 + list(ffw.PRESETS).index(key))
        lab.wait_until(f"explorer.state.cell == ffw.PRESETS[{key!r}]")
        settle(page, page.locator(".bqplot"))
        assert lab.evaluate(f"explorer.state.cell == ffw.PRESETS[{key!r}]")
        wanted = lab.evaluate("[label for axis in explorer.plot._axes for label in axis.ticks().values()]")
        expect(page.locator(".axis .tick text")).to_have_text(wanted)


def test_saving_an_image_and_a_csv(page):
    plot = page.locator(".ffw-IVPlot")
    with page.expect_download() as image:
        plot.get_by_role("button", name="PNG").click()
    assert image.value.path().read_bytes().startswith(b"\x89PNG")
    plot.get_by_role("button", name="CSV").click()
    with page.expect_download() as table:
        plot.get_by_role("link").click()
    assert table.value.path().read_text("utf-8-sig").startswith("Voltage (V),Current (A)")


def test_it_fits_a_laptop_and_a_phone(lab, page):
    page.locator(".ffw-Explorer").evaluate("element => element.scrollIntoView()")
    expect(page.locator(".bqplot")).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".ffw-ParameterPanel")).to_be_in_viewport(ratio=0.99)
    lab.hide_sidebar()
    page.set_viewport_size({"width": 400, "height": 800})
    settle(page, page.locator(".bqplot"))
    assert page.locator(".ffw-Explorer").evaluate("element => element.scrollWidth - element.clientWidth") <= 1


def test_a_reload_restores_the_widgets_with_their_values(lab, page):
    type_into(page.get_by_label("Series resistance", exact=True), "3")
    assert_shows(page, SILICON.replace(resistance_series=3))
    lab.command("docmanager:save")
    page.reload()
    lab.wait_for_kernel()
    expect(page.get_by_label("Series resistance", exact=True)).to_have_value("3")
    type_into(page.get_by_label("Ideality", exact=True), "1.3")
    assert_shows(page, SILICON.replace(resistance_series=3, ideality=1.3))


def test_running_a_cell_again_leaves_no_old_view_listening(lab):
    page = lab.run("state = ffw.CellState()", "ffw.Explorer(state)")
    settle(page, page.locator(".bqplot"))
    listeners = "len(state._trait_notifiers['cell']['change'])"
    at_first = lab.evaluate(listeners)
    page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 2")
    for _ in range(20):
        lab.command("notebook:run-cell")
    lab.wait_until(f"{listeners} == {at_first}")
    type_into(page.get_by_label("Series resistance", exact=True), "3")
    assert_shows(page, SILICON.replace(resistance_series=3))
