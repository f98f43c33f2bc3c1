"""axe-core on every view, in both themes."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.browser.driver import settle

EVERYTHING = """
state = ffw.CellState()
state.update(ideality=2.5)  # for the warning
state.method = ffw.METHODS["taretto2012_eq18"]
views = [ffw.Explorer, ffw.SweepPlot, ffw.ErrorMap, ffw.RegimeMap, ffw.LossBreakdown, ffw.CircuitDiagram]
kinds = {type(exercise): exercise for exercise in ffw.EXERCISES.values()}
ipywidgets.VBox([
    *(view(state) for view in views),
    ffw.ErrorMap(state, accuracy=0.001),
    ffw.ClaimsTable(state),
    ffw.DataPanel(example="rtc_france"),
    ffw.FIGURES["green2016_table1"](),
    *map(ffw.ExerciseCard, kinds.values()),
    ffw.DesignChallenge(),
    ffw.ProgressPanel("curve"),
])
"""


@pytest.mark.parametrize("theme", ["Light", "Dark"])
def test_axe_finds_nothing_serious(lab, theme):
    page = lab.run(EVERYTHING)
    try:
        lab.set_theme(theme)
        settle(page, page.locator(".ffw-DataPanel").get_by_role("button", name="Fit", exact=True))
        page.locator(".ffw-DataPanel").get_by_role("button", name="Fit", exact=True).click()
        settle(page, page.locator(".ffw-ProgressPanel"))
        report = Axe().run(page, context=".jp-OutputArea").response
    finally:
        lab.set_theme("Light")
    assert {"color-contrast", "button-name", "label"} <= {rule["id"] for rule in report["passes"]}
    print({rule["id"]: (rule["impact"], len(rule["nodes"])) for rule in report["violations"]})
    ours = [
        (violation["id"], node["html"][:150], node["failureSummary"][:250])
        for violation in report["violations"]
        for node in violation["nodes"]
        if violation["impact"] in ("serious", "critical")
    ]
    assert ours == []
