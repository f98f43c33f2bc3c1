"""How long after a fast five-second drag every view shows its last value: `python -m benchmarks.drag`."""

import math
import statistics
import tempfile
import time

from benchmarks.timing import print_table
from tests.browser import driver

PAGES = {
    "Explorer": "ffw.Explorer(state)",
    "Explorer and ErrorMap": "ipywidgets.HBox([ffw.Explorer(state), ffw.ErrorMap(state)])",
    "Simplest-method map and RegimeMap": """
maps = [ffw.ErrorMap(state, accuracy=0.001), ffw.RegimeMap(state)]
ipywidgets.HBox([ffw.ParameterPanel(state), *maps])""",
    "SweepPlot, LossBreakdown and CircuitDiagram": """
views = [ffw.ParameterPanel, ffw.SweepPlot, ffw.LossBreakdown, ffw.CircuitDiagram]
ipywidgets.HBox([view(state) for view in views])""",
    "A fit by hand in a DataPanel": """
data = ffw.DataPanel(state, example="rtc_france")
ipywidgets.HBox([ffw.Explorer(state), data])""",
    "Eight views at once": """
views = [ffw.IVPlot, ffw.SweepPlot, ffw.ErrorMap, ffw.RegimeMap, ffw.LossBreakdown, ffw.CircuitDiagram]
views += [ffw.MethodTable, lambda state: ffw.ErrorMap(state, accuracy=0.001)]
parts = [ffw.ParameterPanel(state), *(view(state) for view in views)]
ipywidgets.GridBox(parts, layout={"grid_template_columns": "1fr 1fr 1fr"})""",
}

# Note when the mouse is released, when the last value has been painted, and when everything has.
# What a kernel sends while it is idle is no answer to a move: it is a draft being finished.
WATCH = """() => {
  window.clock = {};
  let idle = false, finishing = false;
  jupyterapp.shell.currentWidget.sessionContext.session.kernel.anyMessage.connect((_, {msg}) => {
    if (msg.channel !== "iopub") return;
    const status = msg.content.execution_state;
    if (status) idle = status === "idle";
    finishing = idle && !status;
  });
  document.addEventListener("mouseup", event => clock.released = event.timeStamp, true);
  const paint = names => requestAnimationFrame(() => setTimeout(() =>
    names.forEach(name => clock[name] = performance.now())));
  new MutationObserver(() => paint(finishing ? ["finished"] : ["shown", "finished"]))
    .observe(document.querySelector(".jp-OutputArea-output"),
             {subtree: true, childList: true, attributes: true});
}"""


def lag_ms(lab):
    """Drag the ideality, on which every map depends, to and fro, and let go while still moving."""
    page = lab.page
    track = page.locator(".ffw-ideality .noUi-base").bounding_box()
    x, y = driver.center(page.locator(".ffw-ideality .noUi-handle"))
    page.mouse.move(x, y)
    page.mouse.down()
    start = time.monotonic()
    while (elapsed := time.monotonic() - start) < 5:
        page.mouse.move(track["x"] + track["width"] * (0.25 + 0.2 * math.sin(5 * elapsed)), y)
    page.mouse.up()
    page.wait_for_timeout(2000)
    shown = page.locator(".ffw-ideality input").input_value()
    assert float(shown) == lab.evaluate("state.cell.ideality")
    return page.evaluate("[clock.shown - clock.released, clock.finished - clock.released]")


def main():
    rows = []
    with (
        tempfile.TemporaryDirectory() as home,
        driver.chromium() as browser,
        driver.Server("lab", home) as server,
    ):
        for name, source in PAGES.items():
            with driver.Lab(browser, server, width=1800, height=2400 if "Eight" in name else 1000) as lab:
                page = lab.run("state = ffw.CellState()", source.strip())
                for _ in range(3):
                    driver.settle(page, page.locator(".ffw-ideality"))
                page.evaluate(WATCH)
                shown, finished = zip(*(lag_ms(lab) for _ in range(9)), strict=True)
                times = statistics.median(shown), max(shown), statistics.median(finished)
                rows.append((name, *(f"{each:.0f} ms" for each in times)))
    print_table(["On the page", "Median", "Slowest", "In full detail"], rows)


if __name__ == "__main__":
    main()
