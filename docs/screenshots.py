"""Redraw the manual's pictures in a real JupyterLab: `python -m docs.screenshots [NAME ...]`."""

import sys
import tempfile
from pathlib import Path

from ffwidgets.site.build import build_site
from tests.browser import driver
from tests.site.driver import Host, Visitor

IMAGES = Path(__file__).with_name("images")
HOME_PAGE = "site-home"
SCENES = {
    "explorer": "ffw.Explorer(methods=['green1982_table1', 'taretto2012_eq18', 'green2016_eq32'])",
    "explorer-dark": """
state = ffw.CellState(ffw.PRESETS["module_60"])
state.pin()
state.update(resistance_series=1.3)
state.method = ffw.METHODS["taretto2012_eq18"]
ffw.Explorer(state, methods=["green1982_table1", state.method])""",
    "sweep-plot": """
state = ffw.CellState()
holds = ["saturation_current", "v_oc"]
options = dict(x="ideality", y_range=(0.6, 0.85), toolbar=False)
ipywidgets.HBox([ffw.SweepPlot(state, hold=hold, **options) for hold in holds])""",
    "error-map": """
state = ffw.CellState()
maps = [dict(method="taretto2012_eq18"), dict(accuracy=0.001)]
ipywidgets.HBox([ffw.ErrorMap(state, toolbar=False, **options) for options in maps])""",
    "regime-map": 'ffw.RegimeMap(ffw.PRESETS["taretto2012_cigs_b"])',
    "losses-and-circuit": """
state = ffw.CellState(ffw.PRESETS["green2016_perovskite"])
ipywidgets.HBox([ffw.LossBreakdown(state), ffw.CircuitDiagram(state)])""",
    "data-panel": """
state = ffw.CellState()
plots = ipywidgets.VBox([ffw.IVPlot(state), ffw.LossBreakdown(state)])
ipywidgets.HBox([ffw.DataPanel(state, example="rtc_france"), plots])""",
    "module-view": """
cell = ffw.ModuleView().state.cell.cell
ffw.ModuleView(ffw.Module(cell, light=[1] * 25 + [0.1] + [1] * 34), tool="paint")""",
    "claims-table": 'ffw.ClaimsTable(paper="taretto2012")',
    "exercise-card": 'ffw.ExerciseCard("curve.fill_factor")',
}
ACTIONS = {
    "data-panel": lambda output: output.get_by_role("button", name="Fit", exact=True).click(),
    "exercise-card": lambda output: driver.type_into(output.get_by_role("textbox"), "76.2"),
}


def shoot(lab, name):
    page = lab.run(SCENES[name].strip())
    lab.set_theme("Dark" if name.endswith("dark") else "Light")
    output = page.locator(".jp-OutputArea-output")
    output.evaluate("element => element.style.padding = '12px'")
    if name in ACTIONS:
        ACTIONS[name](output)
    page.mouse.move(0, 0)
    for _ in range(2):
        driver.settle(page, output)
    output.screenshot(path=IMAGES / f"{name}.png")


def shoot_home_page(browser, folder):
    build_site(folder, lessons=None, pictures=False, say=print)
    with Host(folder) as host, Visitor(browser, host) as visitor:
        page = visitor.open("index.html")
        page.wait_for_timeout(2000)
        page.screenshot(path=IMAGES / f"{HOME_PAGE}.png")


def main(names):
    with (
        tempfile.TemporaryDirectory() as home,
        driver.chromium() as browser,
        driver.Server("lab", home) as server,
    ):
        for name in names:
            if name == HOME_PAGE:
                shoot_home_page(browser, Path(home, "site"))
            else:
                with driver.Lab(browser, server, width=1420, height=2000) as lab:
                    shoot(lab, name)
            print(f"Drew {name}.png")


if __name__ == "__main__":
    main(sys.argv[1:] or [*SCENES, HOME_PAGE])
