"""From a slider's move to the redrawn page, in Chromium: `Explorer` against `interact` with matplotlib.

Run as `python -m benchmarks.redraw`. The baseline is the plain page that a lecturer would write with pvlib.
It has no key, no second axis and no table, so it shows less than the explorer does.
"""

import itertools
import statistics
import tempfile
import time

import ffwidgets as ffw
from benchmarks.timing import best_time, format_time, print_table
from tests.browser import driver

USUAL_WAY = """
import matplotlib.pyplot as plt, numpy as np
from pvlib.pvsystem import i_from_v, singlediode

@ipywidgets.interact(photocurrent=(0.02, 0.06, 0.0005))
def show(photocurrent=0.03):
    i_0, r_s, r_sh, a = 1e-12, 0.5, 1e3, 0.0257
    found = singlediode(photocurrent, i_0, r_s, r_sh, a)
    volts = np.linspace(0, found["v_oc"], 200)
    amps = i_from_v(volts, photocurrent, i_0, r_s, r_sh, a)
    for curve in (amps, volts * amps, i_from_v(volts, photocurrent, i_0, 0, np.inf, a)):
        plt.plot(volts, curve)
    plt.plot(found["v_mp"], found["i_mp"], "o")
    plt.fill_between([0, found["v_mp"]], found["i_mp"], alpha=0.2)
    plt.title(f"FF {found['p_mp'] / (found['v_oc'] * found['i_sc']):.4f}")
    plt.show()
"""

# Press an arrow key on the slider. Stop the clock once everything watched has changed, and been painted.
ONE_MOVE = """async ([slider, watched, key]) => {
  const find = selector => [...document.querySelectorAll(selector)].at(-1);
  const read = ([selector, attribute]) =>
    attribute ? find(selector)?.getAttribute(attribute) : find(selector)?.textContent;
  const before = watched.map(read), start = performance.now();
  await new Promise(done => {
    const changes = new MutationObserver(() => {
      if (watched.every((one, k) => read(one) && read(one) !== before[k])) done(changes.disconnect());
    });
    changes.observe(find(".jp-OutputArea"), {subtree: true, childList: true, attributes: true});
    find(slider).dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  });
  const image = find(".widget-output img");
  if (image && !image.complete) await new Promise(done => image.addEventListener("load", done));
  // A new ResizeObserver is called just before the next paint, and a timer set there just after it.
  await new Promise(done => new ResizeObserver((_, self) => setTimeout(done, self.disconnect()))
    .observe(document.documentElement));
  return performance.now() - start;
}"""

BARE = """
slider, label = ipywidgets.IntSlider(50), ipywidgets.Label("50")
ipywidgets.dlink((slider, "value"), (label, "value"), str)
ipywidgets.VBox([slider, label])
"""

#: For each page: its code, its slider, and the (selector, attribute) of each thing that must change.
PAGES = {
    "interact with matplotlib": (
        USUAL_WAY,
        ".noUi-handle",
        [(".widget-output img", "src")],
    ),
    "Explorer": (
        "ffw.Explorer()",
        ".ffw-photocurrent .noUi-handle",
        [
            ('.ffw-IVPlot .line[style*="--ffw-bold"]', "d"),
            (".ffw-IVPlot .ffw-names", None),
            (".ffw-Readout [data-result=ff]", None),
            (".ffw-MethodTable [role=table]", None),
        ],
    ),
    "A bare slider and label": (BARE, ".noUi-handle", [(".widget-vbox > .widget-label", None)]),
}


def opened(lab, source, slider, watched):
    page = lab.run(source)
    page.wait_for_selector(watched[0][0], state="attached")
    driver.settle(page, page.locator(slider))
    return page


def ten_moves(page, slider, watched):
    for k in range(10):
        yield page.evaluate(ONE_MOVE, [slider, watched, "ArrowRight" if k < 5 else "ArrowLeft"]) / 1000
        time.sleep(0.1 + 0.0017 * k)  # so that moves fall at every phase of a frame


def main():
    times = {name: [] for name in PAGES}
    with (
        tempfile.TemporaryDirectory() as home,
        driver.chromium() as browser,
        driver.Server("lab", home) as server,
    ):
        pages = {name: opened(driver.Lab(browser, server, height=1000), *PAGES[name]) for name in PAGES}
        for _ in range(9):  # in turns, so that a busy machine slows all alike
            for name, page in pages.items():
                times[name] += ten_moves(page, *PAGES[name][1:])
    medians = {name: statistics.median(seconds[10:]) for name, seconds in times.items()}  # less a warm-up
    usual = medians["interact with matplotlib"]
    rows = [(name, format_time(median), f"{usual / median:.1f}x") for name, median in medians.items()]
    print_table(["Page", "Median of 80 moves", "Ratio"], rows)

    state, ohms = ffw.Explorer().state, itertools.count(1, 0.01)
    seconds = best_time(lambda: state.update(resistance_series=next(ohms)), 100)
    print(f"\nOne move costs Python {format_time(seconds)}, up to the point of sending its messages.")


if __name__ == "__main__":
    main()
