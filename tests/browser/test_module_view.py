from playwright.sync_api import expect

from tests.browser import driver

ON_PAGE = """([x, y]) => {
  const point = new DOMPoint(100 * x, 100 * y)
    .matrixTransform(document.querySelector('.ffw-surface svg').getScreenCTM());
  return [point.x, point.y];
}"""


def test_the_pointer_drags_the_leaf_and_the_keyboard_paints(lab):
    page = lab.run("view = ffw.ModuleView(); view")
    view = page.locator(".ffw-ModuleView")
    surface = view.get_by_role("application")
    driver.settle(page, surface)
    driver.drag(page, page.evaluate(ON_PAGE, [9.7, 6.8]), page.evaluate(ON_PAGE, [6.5, 2.5]))
    lab.wait_until("bool(view.state.cell.shares[0, 25] < 0.2)")
    expect(view).to_contain_text("Diodes on 1 of 3")

    view.get_by_role("button", name="Paint").click()
    expect(view).to_contain_text("Diodes on 0 of 3")
    for key in ["Space", "ArrowDown", "ArrowDown", "Space"]:
        surface.press(key)
    expect(view).to_contain_text("Diodes on 2 of 3")
    expect(page.locator(".ffw-error")).to_have_count(0)
