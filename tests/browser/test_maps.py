import math

import pytest
from playwright.sync_api import expect

from tests.browser import driver

# The colours that the browser finds in a map's picture, at its middle.
MIDDLE = """async (image) => {
    const bitmap = await createImageBitmap(await (await fetch(image.src)).blob());
    const canvas = new OffscreenCanvas(1, 1).getContext('2d');
    canvas.drawImage(bitmap, -bitmap.width / 2, -bitmap.height / 2);
    return [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}"""


def assert_all_layers_fill_the_axes(view):
    inside = """layer => {
        const box = layer.getBoundingClientRect(), style = getComputedStyle(layer);
        const [top, right, bottom, left] = style.padding.split(" ").map(parseFloat);
        return {x: box.x + left, y: box.y + top,
                width: box.width - left - right, height: box.height - top - bottom};
    }"""
    layers = view.locator(".ffw-over").all()
    assert len(layers) == 3
    for layer in layers:
        assert layer.evaluate(inside) == pytest.approx(view.locator(".plotarea_events").bounding_box(), abs=1)


def click_and_see_the_marker_follow(page, view, across, up):
    point = driver.plot_point(view, across, up)
    page.mouse.click(*point)
    page.wait_for_function(
        """([view, x, y]) => {
            const box = view.querySelector('.ffw-marker > :last-child').getBoundingClientRect();
            return Math.hypot(box.x + box.width / 2 - x, box.y + box.height / 2 - y) < 2;
        }""",
        arg=[view.element_handle(), *point],
        timeout=30_000,
    )


def test_clicking_an_error_map_moves_the_cell_and_a_new_method_repaints_it(lab):
    page = lab.run("state = ffw.CellState()\nffw.ErrorMap(state, x_range=(0.01, 100), y_range=(10, 1e5))")
    view = page.locator(".ffw-ErrorMap")
    expect(view.locator(".ffw-marker > :last-child")).to_be_visible()
    driver.settle(page, view)

    click_and_see_the_marker_follow(page, view, 0.25, 0.75)
    assert lab.evaluate("state.cell.resistance_series") == pytest.approx(0.1, rel=0.03)
    assert lab.evaluate("state.cell.resistance_shunt") == pytest.approx(1e4, rel=0.05)

    driver.type_into(view.get_by_label("Series resistance (Ω)", exact=True), "1")
    driver.type_into(view.get_by_label("Shunt resistance (Ω)", exact=True), "1000")
    for method in ("Green 1982 Eq. 1", "Taretto 2012 Eqs. 18–19", "Green 2016 Eq. 26"):
        view.get_by_label("Method", exact=True).select_option(value=method)
        expect(view.locator(".ffw-title")).to_have_text(f"Error of {method}")
        red, green, blue = view.locator("img").evaluate(MIDDLE)
        fill = view.locator(".ffw-marker > :last-child").evaluate("dot => getComputedStyle(dot).fill")
        assert math.dist((red, green, blue), map(int, fill[4:-1].split(","))) < 10
    expect(view.locator(".ffw-over text")).to_have_count(0)  # an exact formula has no contours
    expect(page.locator(".ffw-error")).to_have_count(0)


def test_clicking_a_regime_map_moves_the_cell_into_that_regime(lab):
    page = lab.run("ffw.RegimeMap()")
    view = page.locator(".ffw-RegimeMap")
    expect(view.locator(".ffw-marker > :last-child")).to_be_visible()
    driver.settle(page, view)
    click_and_see_the_marker_follow(page, view, 0.2, 0.16)  # on the regime's name
    expect(view).to_contain_text("This cell is shunt-limited")
    click_and_see_the_marker_follow(page, view, 0.3, 0.7)
    expect(view).to_contain_text("This cell is nearly ideal")


@pytest.mark.parametrize("source", ["ffw.ErrorMap()", "ffw.RegimeMap()"])
def test_a_maps_picture_and_lines_fill_its_axes_at_any_size(lab, source):
    page = lab.run(source)
    view = page.locator(".ffw-map")
    expect(view.locator(".ffw-marker")).to_be_attached()
    for width, font in ((1366, "13px"), (1900, "19px"), (600, "13px")):
        page.set_viewport_size({"width": width, "height": 900})
        page.evaluate("size => document.body.style.setProperty('--ffw-font-size', size)", font)
        for _ in range(2):
            driver.settle(page, view)
        assert_all_layers_fill_the_axes(view)


def test_a_map_keeps_its_axes_though_bqplot_has_hidden_them(lab):
    page = lab.run("ffw.ErrorMap()")
    figure = page.locator(".ffw-ErrorMap .bqplot")
    driver.settle(page, figure)
    figure.evaluate("figure => figure.style.visibility = 'hidden'")  # as a change of theme can leave it
    expect(figure.get_by_text("Series resistance (Ω)")).to_be_visible()


def test_the_simplest_map_is_drafted_in_a_drag_and_finished_after_it(lab):
    page = lab.run(
        "state = ffw.CellState()",
        "ipywidgets.HBox([ffw.ParameterPanel(state), ffw.ErrorMap(state, accuracy=0.001)])",
    )
    handle, image = page.locator(".ffw-ideality .noUi-handle"), page.locator(".ffw-ErrorMap img")
    driver.settle(page, handle)
    image.evaluate("img => { window.widths = []; img.onload = () => widths.push(img.naturalWidth) }")
    x, y = driver.center(handle)
    driver.drag(page, (x, y), (x + 150, y), steps=60)
    page.wait_for_function("widths.includes(200) && widths.at(-1) === 400", timeout=30_000)
