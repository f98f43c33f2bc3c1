import math

import pytest
from playwright.sync_api import expect

from tests.browser import driver

# The colours that the browser finds in a map's picture, at its middle.
MIDDLE = """async (image) => {
    const bitmap = await createImageBitmap(await (await fetch(image.getAttribute('href'))).blob());
    const canvas = new OffscreenCanvas(1, 1).getContext('2d');
    canvas.drawImage(bitmap, -bitmap.width / 2, -bitmap.height / 2);
    return [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}"""


def click_and_see_the_marker_follow(page, view, across, up):
    point = driver.plot_point(view, across, up)
    page.mouse.click(*point)
    page.wait_for_function(
        """([view, x, y]) => {
            const box = view.querySelector('.dot').getBoundingClientRect();
            return Math.hypot(box.x + box.width / 2 - x, box.y + box.height / 2 - y) < 2;
        }""",
        arg=[view.element_handle(), *point],
        timeout=30_000,
    )


def test_clicking_an_error_map_moves_the_cell_and_a_new_method_repaints_it(lab):
    page = lab.run("state = ffw.CellState()\nffw.ErrorMap(state, x_range=(0.01, 100), y_range=(10, 1e5))")
    view = page.locator(".ffw-ErrorMap")
    expect(view.locator(".dot")).to_be_visible()
    driver.settle(page, view)

    click_and_see_the_marker_follow(page, view, 0.25, 0.75)
    assert lab.evaluate("state.cell.resistance_series") == pytest.approx(0.1, rel=0.03)
    assert lab.evaluate("state.cell.resistance_shunt") == pytest.approx(1e4, rel=0.05)

    driver.type_into(view.get_by_label("Series resistance (Ω)", exact=True), "1")
    driver.type_into(view.get_by_label("Shunt resistance (Ω)", exact=True), "1000")
    for method in ("Green 1982 Eq. 1", "Taretto 2012 Eqs. 18–19", "Green 2016 Eq. 26"):
        view.get_by_label("Method", exact=True).select_option(value=method)
        expect(view.locator(".ffw-title")).to_have_text(f"Error of {method}")
        red, green, blue = view.locator("image").evaluate(MIDDLE)
        fill = view.locator(".dot").evaluate("dot => getComputedStyle(dot).fill")
        assert math.dist((red, green, blue), map(int, fill[4:-1].split(","))) < 10
    expect(view.locator("text.label")).to_have_count(0)  # an exact formula has no contours
    expect(page.locator(".ffw-error")).to_have_count(0)


def test_clicking_a_regime_map_moves_the_cell_into_that_regime(lab):
    page = lab.run("ffw.RegimeMap()")
    view = page.locator(".ffw-RegimeMap")
    expect(view.locator(".dot")).to_be_visible()
    driver.settle(page, view)
    click_and_see_the_marker_follow(page, view, 0.2, 0.16)  # on the regime's name
    expect(view).to_contain_text("This cell is shunt-limited")
    click_and_see_the_marker_follow(page, view, 0.3, 0.7)
    expect(view).to_contain_text("This cell is nearly ideal")
