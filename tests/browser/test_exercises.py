import json

import pytest
from playwright.sync_api import expect

from tests.browser.driver import type_into

FILE = "ffwidgets-progress.json"


@pytest.fixture(autouse=True)
def fresh_start(lab_server):
    (lab_server.folder / FILE).unlink(missing_ok=True)
    yield
    (lab_server.folder / FILE).unlink(missing_ok=True)


def test_wrong_then_right_and_progress_survives_a_restart_and_a_reload(lab):
    page = lab.run(
        'ffw.ExerciseCard("curve.fill_factor")',
        'ffw.ExerciseCard("curve.bad_contact", experiment=ffw.IVPlot())',
        'ffw.ProgressPanel("curve")',
    )
    number, choice = (page.locator(".ffw-ExerciseCard").nth(i) for i in range(2))
    panel = page.locator(".ffw-ProgressPanel")
    expect(choice.get_by_role("radio", checked=False)).to_have_count(3)
    assert not (lab.server.folder / FILE).exists()

    box = number.get_by_label("Answer")
    type_into(box, "76")
    expect(number).to_contain_text("It looks like per cent")
    box.press_sequentially(",3 %")
    box.press("Enter")
    expect(number).to_contain_text("Correct")
    choice.get_by_role("radio", name="open-circuit voltage").check()
    expect(choice.locator(".ffw-IVPlot")).to_have_count(0)
    choice.get_by_role("button", name="Place my bet").click()
    expect(choice.locator(".ffw-IVPlot")).to_be_visible()
    choice.get_by_role("button", name="Show me why").click()
    expect(choice).to_contain_text("Only the knee")
    expect(panel).to_contain_text("2 of 9 done")
    saved = json.loads((lab.server.folder / FILE).read_bytes())["exercises"]
    assert [entry["attempts"] for entry in saved.values()] == [2, 1]

    lab.command("notebook:clear-all-cell-outputs")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    lab.wait_for_kernel()
    assert lab.evaluate("'ffw' in globals()") is False
    lab.run_all()
    expect(box).to_have_value("76,3 %")
    expect(choice.get_by_role("radio", name="open-circuit voltage")).to_be_checked()
    expect(panel).to_contain_text("2 of 9 done")

    lab.command("docmanager:save")
    page.reload()
    lab.wait_for_kernel()
    expect(number).to_contain_text("Done")
    expect(box).to_have_value("76,3 %")


def test_progress_is_restored_from_a_file_and_downloaded(lab, request):
    page = lab.run('ffw.ProgressPanel("curve")')
    panel = page.locator(".ffw-ProgressPanel")
    with page.expect_file_chooser() as chooser:
        panel.get_by_role("button", name="Restore a copy").click()
    chooser.value.set_files(request.config.rootpath / "tests" / "fixtures" / "progress-v1.json")
    expect(panel).to_contain_text("2 of 9 done")
    with page.expect_download() as download:
        panel.get_by_role("button", name="Save a copy").click()
    assert download.value.path().read_bytes() == (lab.server.folder / FILE).read_bytes()


def test_a_typo_does_not_stop_the_page_and_running_the_mended_cell_checks_it(lab):
    typo = "def max_power(i_l, i_0, n, celsius):\n    return 0.5 * (i_l"
    page = lab.run("pass", 'ffw.ExerciseCard("curve.max_power")')
    cell = "jupyterapp.shell.currentWidget.content.model.cells.get(1)"
    page.evaluate(f"{cell}.setMetadata('tags', ['exercise', 'raises-exception'])")
    page.evaluate(f"source => {cell}.sharedModel.setSource(source)", typo)
    lab.command("notebook:clear-all-cell-outputs")
    lab.command("notebook:run-all-cells")
    card = page.locator(".ffw-ExerciseCard")
    expect(card).to_contain_text("A bracket is missing")
    page.evaluate(f"source => {cell}.sharedModel.setSource(source)", typo + ")")
    page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 1")
    lab.command("notebook:run-cell")
    expect(card).to_contain_text("Not yet")
    expect(card).to_contain_text("Your 20 mW")
