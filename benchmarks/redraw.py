"""From a slider's move to the redrawn page, in Chromium: `Explorer` against pvlib with matplotlib.

Run as `python -m benchmarks.redraw`. Both pages show the same curves and numbers.
"""

import statistics
import tempfile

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
    _, axes = plt.subplots(figsize=(6.4, 3))
    axes.fill_between([0, real["v_oc"]], real["i_sc"], alpha=0.1)
    axes.fill_between([0, real["v_mp"]], real["i_mp"], alpha=0.2)
    axes.plot(v, i, v, pvsystem.i_from_v(v, i_l, i_0, 0, np.inf, a), real["v_mp"], real["i_mp"], "o")
    axes.set(xlim=(0, 0.8), ylim=(0, 0.05), xlabel="Voltage (V)", ylabel="Current (A)")
    power = axes.twinx()
    power.plot(v, v * i)
    power.set(ylim=(0, 0.04), ylabel="Power (W)")
    plt.show()
"""

# Press an arrow key on the slider. Stop the clock once everything watched has changed, and been painted.
ONE_MOVE = """async ([slider, watched, key]) => {
  const read = ([selector, attribute]) => {
    const element = [...document.querySelectorAll(selector)].at(-1);
    if (!element || element.complete === false) return null;
    return attribute ? element.getAttribute(attribute) : element.textContent;
  };
  const before = watched.map(read), start = performance.now();
  document.querySelector(slider).dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  do await new Promise(requestAnimationFrame);
  while (watched.some((one, k) => [null, before[k]].includes(read(one))));
  await new Promise(done => setTimeout(done));
  return performance.now() - start;
}"""


def median_move_ms(lab, source, slider, watched, moves=40):
    page = lab.run(source)
    page.wait_for_selector(watched[0][0], state="attached")
    driver.settle(page, page.locator(slider))
    times = []
    for k in range(moves):
        times.append(page.evaluate(ONE_MOVE, [slider, watched, "ArrowRight" if k % 10 < 5 else "ArrowLeft"]))
        page.wait_for_timeout(100 + k % 17)  # so that moves fall at every phase of a frame
    return statistics.median(times)


def main():
    explorer = [
        (".ffw-IVPlot .curve:nth-of-type(5) .line", "d"),
        (".ffw-IVPlot .object_grp", "transform"),
        (".ffw-Readout .ffw-tiles", None),
        (".ffw-MethodTable [role=table]", None),
    ]
    usual = [(".widget-output img", "src"), (".widget-output pre", None)]
    with (
        tempfile.TemporaryDirectory() as home,
        driver.chromium() as browser,
        driver.Server("lab", home) as server,
    ):
        with driver.Lab(browser, server, height=1000) as lab:
            ours = median_move_ms(lab, "ffw.Explorer()", ".ffw-resistance_series .noUi-handle", explorer)
        with driver.Lab(browser, server, height=1000) as lab:
            theirs = median_move_ms(lab, USUAL_WAY, ".noUi-handle", usual)
    print(f"Explorer {ours:.1f} ms, pvlib with matplotlib {theirs:.1f} ms: {theirs / ours:.1f} times")


if __name__ == "__main__":
    main()
