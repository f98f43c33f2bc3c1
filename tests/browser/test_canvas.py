"""What only a browser shows of a plot: that its layers agree, its type scales, and its buttons download."""

import csv
import io

import pytest
from playwright.sync_api import expect

from tests.browser import driver

# The voltage at which the drawn curve ends, by the drawn ticks.
DRAWN_V_OC = """plot => {
  const middle = node => { const box = node.getBoundingClientRect(); return box.left + box.width / 2; };
  const ticks = [...plot.querySelectorAll('.ffw-axes text')];
  const [low, high] = ['0.2', '0.6'].map(text => middle(ticks.find(tick => tick.textContent === text)));
  const line = plot.querySelector('.line[style*="--ffw-bold"]');
  const end = line.getPointAtLength(line.getTotalLength()).matrixTransform(line.getScreenCTM());
  return 0.2 + 0.4 * (end.x - low) / (high - low);
}"""
OVERLAPS = """plot => {
  const names = [...plot.querySelectorAll('.ffw-names text')]
    .map(t => [t.textContent, t.getBoundingClientRect()]);
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.3 * Math.min(a.height, b.height);
  return names.flatMap(([text, a], k) => names.slice(0, k).filter(([, b]) => overlap(a, b)).map(() => text));
}"""


def opened(lab, source="plot = ffw.IVPlot(); plot"):
    page = lab.run(source)
    plot = page.locator(".ffw-IVPlot")
    plot.locator('.line[style*="--ffw-bold"]').wait_for(state="attached")
    driver.settle(page, plot)
    return page, plot


def test_the_curve_meets_its_axis_at_any_size_and_type_grows_with_the_page(lab):
    page, plot = opened(lab)
    lab.hide_sidebar()
    # Each is measured at once, before bqplot has followed. It never does while it is out of sight.
    for style in (
        "width: 330px",
        "width: 700px; translate: 0 -5000px",
        "width: 1000px; --ffw-font-size: 24px",
    ):
        plot.evaluate("(plot, style) => plot.style.cssText = style", style)
        assert plot.evaluate(DRAWN_V_OC) == pytest.approx(0.650, abs=0.004)
    size = "(node, name) => parseFloat(getComputedStyle(node)[name])"
    assert plot.locator(".ffw-axes text").first.evaluate(size, "fontSize") > 22
    assert plot.locator('.line[style*="--ffw-bold"]').evaluate(size, "strokeWidth") > 5

    plot.evaluate("plot => plot.style.cssText = 'width: 340px'")
    lab.wait_until("plot.children[1].arrangement.frame.width < 20")
    driver.settle(page, plot)
    assert plot.evaluate(DRAWN_V_OC) == pytest.approx(0.650, abs=0.004)
    assert plot.evaluate(OVERLAPS) == []


def test_the_rectangle_follows_a_drag_that_starts_a_fingers_width_off(lab):
    page, plot = opened(lab)
    x, y = driver.center(plot.locator(".dot"))
    page.mouse.move(x, y + 18)
    page.mouse.down()
    page.mouse.move(*driver.plot_point(plot, 0.25, 0.5), steps=5)
    expect(plot.locator(".ffw-names")).to_contain_text("40% of the best")
    page.mouse.up()
    lab.wait_until("abs(plot.state.operating_voltage - 0.2) < 0.005")


def test_each_button_downloads_its_file_in_one_click(lab):
    page, plot = opened(lab, "plot = ffw.IVPlot(); plot.state.pin(label='$a$ <b>'); plot")
    expect(plot).to_contain_text("$a$ <b>")
    files = {}
    for kind in ("PNG", "SVG", "CSV", "CSV"):
        with page.expect_download() as download:
            plot.get_by_role("button", name=kind).click()
        assert download.value.suggested_filename == f"iv-curve.{kind.lower()}"
        files[kind] = download.value.path().read_bytes()
        expect(plot.locator("a[download]")).to_have_count(0)
    assert files["PNG"].startswith(b"\x89PNG")
    assert len(files["PNG"]) > 50_000
    assert "FF = 0.7632" in files["SVG"].decode()
    assert "Current (A): $a$ <b>" in next(csv.reader(io.StringIO(files["CSV"].decode("utf-8-sig"))))
