import re
import urllib.error
import urllib.request

import numpy as np
import pytest
from playwright.sync_api import expect
from pvlib import pvsystem

import ffwidgets as ffw
from ffwidgets.core.presets import PRESET_NOTES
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
    errors = []
    for path in page.locator(".curve .line").evaluate_all(
        "lines => lines.map(line => line.getAttribute('d'))"
    ):
        x, y = np.array(re.findall(r"-?[\d.]+(?:e-?\d+)?", path or ""), float).reshape(-1, 2).T
        volts, amps = 0.8 * x / area["width"], 0.05 * (1 - y / area["height"])
        if len(x) > 20:
            errors.append(np.max(np.abs(amps - pvsystem.i_from_v(volts, *cell.to_pvlib()))))
    assert min(errors) < 1e-3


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

    type_into(page.get_by_label("Shunt resistance", exact=True), "0,3333 kΩ")
    good = SILICON.replace(resistance_series=r_s, resistance_shunt=333.3)
    assert_shows(page, good)

    type_into(page.get_by_label("Shunt resistance", exact=True), "-5")
    expect(page.get_by_role("alert")).to_contain_text("Shunt resistance must be above 0")
    expect(page.get_by_label("Shunt resistance", exact=True)).to_have_value("333.3")
    assert_shows(page, good)


def test_dragging_the_operating_point_and_opening_a_row(lab, page):
    ring = page.locator(".ffw-IVPlot .object_grp").last
    drag(page, center(ring), plot_point(page.locator(".bqplot"), 0.25, 0.2))
    lab.wait_until("abs((explorer.state.operating_voltage or 0) - 0.2) < 0.005")
    expect(page.locator(".ffw-IVPlot")).to_contain_text("I = 37.8 mA")

    page.get_by_role("button", name="Green 1982 Table 1").press("Enter")
    expect(page.locator(".ffw-formula mfrac").first).to_be_visible()
    page.get_by_role("button", name="Taretto 2012").click()
    lab.wait_until("explorer.state.method is ffw.METHODS['taretto2012_eq18']")


def test_grouped_presets_load_cells_of_every_size_exactly(lab, page):
    menu = page.get_by_label("Start from")
    expect(menu.locator("optgroup").first).to_have_attribute("label", re.compile(r"Typical\sdevices"))
    for key in ["module_60", "green2016_perovskite", "pulfrey1978_fig3", "taretto2012_fig1_both", "silicon"]:
        menu.select_option(label=PRESET_NOTES[key].label.replace(" ", "\xa0"))
        lab.wait_until(f"explorer.state.cell == ffw.PRESETS[{key!r}]")
        settle(page, page.locator(".bqplot"))
        assert lab.evaluate(f"explorer.state.cell == ffw.PRESETS[{key!r}]")


def test_saving_an_image_and_a_csv_takes_one_click_each(page):
    plot = page.locator(".ffw-IVPlot")
    with page.expect_download() as image:
        plot.get_by_role("button", name="PNG").click()
    assert image.value.path().read_bytes().startswith(b"\x89PNG")
    with page.expect_download() as table:
        page.locator(".ffw-MethodTable").get_by_role("button", name="CSV").click()
    assert table.value.path().read_text("utf-8-sig").startswith("method,ff")


def test_a_focused_slider_has_a_ring_a_name_and_its_value(page):
    slider = page.get_by_role("slider", name="Series resistance")
    expect(slider).to_have_attribute("aria-valuetext", "0.8 Ω")
    slider.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", "0.9 Ω")
    expect(slider).to_have_css("outline-style", "solid")
    expect(slider).not_to_have_css("outline-color", "rgba(0, 0, 0, 0)")


#: Whether an element is what a finger would touch at its own middle.
UNCOVERED = """element => { const box = element.getBoundingClientRect();
  return element.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2)) }"""


def test_it_fits_a_laptop_and_on_a_phone_any_slider_is_seen_with_the_curve_and_the_ff(lab, page):
    page.locator(".ffw-Explorer").evaluate("element => element.scrollIntoView()")
    expect(page.locator(".bqplot")).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".ffw-ParameterPanel")).to_be_in_viewport(ratio=0.99)
    lab.hide_sidebar()
    page.set_viewport_size({"width": 400, "height": 760})
    settle(page, page.locator(".bqplot"))
    assert page.locator(".ffw-Explorer").evaluate("element => element.scrollWidth - element.clientWidth") <= 1
    sliders = page.locator(".ffw-Explorer").get_by_role("slider").all()
    assert len(sliders) == 7
    for slider in sliders:
        slider.evaluate("handle => handle.scrollIntoView({block: 'nearest'})")
        expect(page.locator(".bqplot")).to_be_in_viewport(ratio=0.95)
        assert slider.evaluate(UNCOVERED)
        assert page.locator("[data-result=ff]").evaluate(UNCOVERED)
        assert slider.locator(".noUi-touch-area").bounding_box()["width"] >= 40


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
