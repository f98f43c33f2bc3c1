"""From a slider's move to the redrawn page, in Chromium: `Explorer` against pvlib with matplotlib.

Run as `python -m benchmarks.redraw`. Both pages show the same curves, grid, key and numbers.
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
from pvlib import pvsystem

cell = ffw.PRESETS["silicon"]
keys = ["pulfrey1978_eq2", "green1982_eq5", "green1982_table1", "taretto2012_eq18", "green2016_eq32"]

@ipywidgets.interact(r_s=(0.0, 5.0, 0.05))
def show(r_s=0.8):
    i_l, i_0, _, r_sh, a = cell.to_pvlib()
    real = pvsystem.singlediode(i_l, i_0, r_s, r_sh, a, method="newton")
    v = np.linspace(0, real["v_oc"], 72)
    i = pvsystem.i_from_v(v, i_l, i_0, r_s, r_sh, a)
    ff = real["p_mp"] / real["v_oc"] / real["i_sc"]
    print({name: round(float(value), 4) for name, value in real.items()}, "FF", ff)
    for key in keys:
        estimate = ffw.METHODS[key](cell.replace(resistance_series=r_s))
        print(key, estimate, estimate / ff - 1)
    figure, axes = plt.subplots(figsize=(6.4, 3))
    axes.fill_between([0, real["v_oc"]], real["i_sc"], alpha=0.1, label="$V_{oc} I_{sc}$")
    axes.fill_between([0, real["v_mp"]], real["i_mp"], alpha=0.2, label="$V_{mp} I_{mp}$")
    axes.plot(v, i, label="Current")
    axes.plot(v, pvsystem.i_from_v(v, i_l, i_0, 0, np.inf, a), label="No resistances")
    axes.plot(real["v_mp"], real["i_mp"], "o", label="Maximum power")
    axes.grid()
    axes.set(xlim=(0, 0.8), ylim=(0, 0.05), xlabel="Voltage (V)", ylabel="Current (A)")
    power = axes.twinx()
    power.plot(v, v * i, label="Power")
    power.set(ylim=(0, 0.04), ylabel="Power (W)")
    figure.legend(loc="upper center", ncols=3)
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
    "pvlib with matplotlib": (
        USUAL_WAY,
        ".noUi-handle",
        [(".widget-output img", "src"), (".widget-output pre", None)],
    ),
    "Explorer": (
        "ffw.Explorer()",
        ".ffw-resistance_series .noUi-handle",
        [
            (".ffw-IVPlot .curve:nth-of-type(5) .line", "d"),
            (".ffw-IVPlot .object_grp", "transform"),
            (".ffw-Readout .ffw-tiles", None),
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
    usual = medians["pvlib with matplotlib"]
    rows = [(name, format_time(median), f"{usual / median:.1f}x") for name, median in medians.items()]
    print_table(["Page", "Median of 80 moves", "Ratio"], rows)

    state, ohms = ffw.Explorer().state, itertools.count(1, 0.01)
    seconds = best_time(lambda: state.update(resistance_series=next(ohms)), 100)
    print(f"\nOne move costs Python {format_time(seconds)}, up to the point of sending its messages.")


if __name__ == "__main__":
    main()
