"""What no page does as it starts still works in the browser's Python."""

from playwright.sync_api import expect

import ffwidgets as ffw
from tests.browser.driver import PATIENCE_MS
from tests.site import teacher
from tests.site.driver import run_code

EVERYTHING = """
import python_calamine
[getattr(ffw, name) for name in ffw.__all__]
for figure in ffw.FIGURES.values():
    figure().close()
print(sum(exercise.check(exercise.answer).correct for exercise in ffw.EXERCISES.values()), "right")
print(f"{ffw.fit(ffw.EXAMPLES['rtc_france'], model='two_diode').cell.resistance_series:.3g} ohms")
"""


def test_every_name_figure_exercise_and_fit(visitor):
    scratch = visitor.open(teacher.PAGE).locator('.cell[data-id="scratch"]')
    run_code(scratch, EVERYTHING)
    expect(scratch).not_to_have_attribute("aria-busy", "true", timeout=4 * PATIENCE_MS)
    assert scratch.locator(".problem").text_content() == ""
    ohms = ffw.fit(ffw.EXAMPLES["rtc_france"], model="two_diode").cell.resistance_series
    expect(scratch.locator(".output")).to_have_text(f"{len(ffw.EXERCISES)} right\n{ohms:.3g} ohms")
