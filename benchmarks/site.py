"""The site's explorer: its download, its start against bare Pyodide's, and a move against `interact`'s.

Run as `python -m benchmarks.site`. It builds a site first, and so needs Node.
"""

import gzip
import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.timing import format_time, print_table
from ffwidgets.site.build import build_site
from ffwidgets.site.parts import PARTS
from tests.browser import driver
from tests.site.driver import Host, Visitor

STARTS, ROUNDS = 5, 4

#: Pyodide as it is published, in a worker, with no package and no page around it.
BARE_PAGE = """<script>
new Worker("worker.mjs", {type: "module"}).onmessage = () => (document.documentElement.dataset.ffw = "live");
</script>"""
BARE_WORKER = """import {loadPyodide} from "./pyodide.mjs";
postMessage((await loadPyodide()).runPython("1 + 1"));"""

#: What a lecturer would write without ffwidgets.
INTERACT = """
import matplotlib.pyplot as plt, numpy as np
from pvlib import pvsystem

@ipywidgets.interact(i_l=(0.02, 0.06, 0.0005))
def show(i_l=0.03):
    cell = i_l, 1e-12, 0.5, 1e3, 0.0257
    points = pvsystem.singlediode(*cell)
    v = np.linspace(0, points["v_oc"], 200)
    i, ideal = pvsystem.i_from_v(v, *cell), pvsystem.i_from_v(v, i_l, 1e-12, 0, np.inf, 0.0257)
    plt.plot(v, i, v, v * i, v, ideal, points["v_mp"], points["i_mp"], "o")
    plt.fill_between([0, points["v_mp"]], points["i_mp"], alpha=0.2)
    plt.title(f"FF {points['p_mp'] / points['v_oc'] / points['i_sc']:.4f}")
    plt.show()
"""

# Press a key on the first slider. Give the time to the frame that follows the output's last change.
ONE_MOVE = """async key => {
  const handle = document.querySelector(".noUi-handle"), output = handle.closest(".output, .jp-OutputArea");
  const drawing = one => one.getAttribute("d") ?? one.src;
  const shown = () => [...output.querySelectorAll("path, img")].map(drawing) + output.textContent;
  let before = shown(), changedAt = 0;
  const start = performance.now();
  handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  while (performance.now() - (changedAt || start) < (changedAt ? 700 : 5000)) {
    await new Promise(requestAnimationFrame);
    const now = shown();
    if (now !== before) [before, changedAt] = [now, performance.now()];
  }
  return (changedAt - start) / 1000;
}"""


def seconds_to_live(browser, host, name):
    """For a first visit, with nothing cached."""
    with Visitor(browser, host) as visitor:
        start = time.perf_counter()
        visitor.open(name)
        return time.perf_counter() - start


def moves(page):
    return [page.evaluate(ONE_MOVE, key) for key in ["ArrowRight"] * 5 + ["ArrowLeft"] * 5]


def main():
    with tempfile.TemporaryDirectory() as home, driver.chromium() as browser:
        site = Path(home, "course")
        build_site(site, lessons=None, pictures=True, say=print)
        (site / "bare").mkdir()
        bare = PARTS["pyodide"].files() | {
            "index.html": BARE_PAGE.encode(),
            "worker.mjs": BARE_WORKER.encode(),
        }
        for name, content in bare.items():
            (site / "bare" / name).write_bytes(content)

        with Host(site) as host:
            seconds_to_live(browser, host, "explorer.html")
            megabytes = sum(len(gzip.compress(Path(name).read_bytes(), 6)) for name in host.sent) / 1e6
            # In turns, so that a busy machine slows both alike.
            pages = ("explorer.html", "bare/index.html")
            starts = [[seconds_to_live(browser, host, name) for name in pages] for _ in range(STARTS)]
            with (
                Visitor(browser, host) as visitor,
                driver.Server("lab", home) as server,
                driver.Lab(browser, server) as lab,
            ):
                explorer, notebook = visitor.open("explorer.html"), lab.run(INTERACT)
                notebook.wait_for_selector(".widget-output img")
                rounds = [(moves(explorer), moves(notebook)) for _ in range(ROUNDS + 1)][1:]  # less a warm-up

    start, bare_start = map(statistics.median, zip(*starts, strict=True))
    move, usual_move = (
        statistics.median(one for row in rows for one in row) for rows in zip(*rounds, strict=True)
    )
    print_table(
        ["The explorer", "Measured", "Against", "Ratio", "Target"],
        [
            ("First visit, gzipped", f"{megabytes:.1f} MB", "", "", "at most 16 MB"),
            (
                "Start",
                format_time(start),
                f"bare Pyodide, {format_time(bare_start)}",
                f"{start / bare_start:.1f}x as long",
                "at most 2.5x",
            ),
            (
                "One move",
                format_time(move),
                f"interact in JupyterLab, {format_time(usual_move)}",
                f"{usual_move / move:.1f}x as quick",
                "at least 4x",
            ),
        ],
    )


if __name__ == "__main__":
    main()
