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
        'ffw.ExerciseCard("curve.bad_contact")',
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
    choice.get_by_role("button", name="Check").click()
    expect(choice).to_contain_text("Not yet")
    choice.get_by_role("radio", name="fill factor").check()
    choice.get_by_role("button", name="Check").click()
    expect(choice).to_contain_text("Only the knee")
    expect(panel).to_contain_text("2 of 9 done")
    saved = json.loads((lab.server.folder / FILE).read_bytes())["exercises"]
    assert [entry["attempts"] for entry in saved.values()] == [2, 2]

    lab.command("notebook:clear-all-cell-outputs")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    lab.wait_for_kernel()
    assert lab.evaluate("'ffw' in globals()") is False
    lab.run_all()
    expect(box).to_have_value("76,3 %")
    expect(choice.get_by_role("radio", name="fill factor")).to_be_checked()
    expect(panel).to_contain_text("2 of 9 done")

    lab.command("docmanager:save")
    page.reload()
    expect(number).to_contain_text("Done")
    expect(box).to_have_value("76,3 %")


def test_progress_is_restored_from_a_file_and_downloaded(lab, request):
    page = lab.run('ffw.ProgressPanel("curve")')
    panel = page.locator(".ffw-ProgressPanel")
    with page.expect_file_chooser() as chooser:
        panel.get_by_role("button", name="Restore a copy").click()
    chooser.value.set_files(request.config.rootpath / "tests" / "fixtures" / "progress-v1.json")
    expect(panel).to_contain_text("2 of 9 done")
    panel.get_by_role("button", name="Save a copy").click()
    with page.expect_download() as download:
        panel.get_by_role("link").click()
    assert download.value.path().read_bytes() == (lab.server.folder / FILE).read_bytes()
