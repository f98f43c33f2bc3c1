"""Answering exercises, editing code, and keeping both."""

import json
from pathlib import Path

import nbformat
from playwright.sync_api import expect

import ffwidgets as ffw
from ffwidgets.course.progress import Progress
from ffwidgets.course.progress_store import FILE_NAME, FileStore
from ffwidgets.site.runtime import ON_DEMAND
from tests.browser.driver import type_into
from tests.site import teacher
from tests.site.driver import live, press, run_code

ANSWER = "def load_power(volts, ohms):\n    return volts**2 / ohms"


def cell(page, name):
    return page.locator(f'.cell[data-id="{name}"]')


def answer_number(page):
    type_into(cell(page, "number").locator(".output input"), "634 mV")
    expect(cell(page, "number")).to_contain_text("✓ Done")


def place_bet(page):
    cell(page, "bet").get_by_label("Left").check()
    press(cell(page, "bet"), "Place my bet")
    expect(cell(page, "bet")).to_contain_text("✓ Done")


def saved_copy(page):
    with page.expect_download() as download:
        press(page, "Save a copy")
    return Path(download.value.path()).read_bytes()


def test_each_kind_of_exercise_is_answered_and_survives_a_reload(visitor, tmp_path):
    page = visitor.open(teacher.PAGE)
    expect(page.locator(".prose")).to_contain_text("It costs $5, and")
    expect(cell(page, "scratch").locator(".output")).to_have_text("0.61 V")
    expect(cell(page, "setup").locator("textarea")).to_be_hidden()
    expect(cell(page, "stub").locator("textarea")).to_be_visible()

    place_bet(page)
    answer_number(page)
    type_into(cell(page, "slider").locator(".ffw-resistance_shunt input"), "50")
    press(cell(page, "slider"), "Check")
    expect(cell(page, "slider")).to_contain_text("✓ Done")
    run_code(cell(page, "stub"), ANSWER.replace("**2", ""))
    expect(cell(page, "function")).to_contain_text("Not yet")
    run_code(cell(page, "stub"), ANSWER)
    expect(cell(page, "function")).to_contain_text("✓ Done")

    page.reload()
    expect(live(page).locator(".ffw-done")).to_have_count(4)
    expect(cell(page, "stub").locator("textarea")).to_have_value(ANSWER)

    (tmp_path / FILE_NAME).write_bytes(saved_copy(page))
    in_jupyter = Progress(FileStore(tmp_path))
    assert in_jupyter["week1.number"].solved
    assert in_jupyter["week1.function"].learner_code == ANSWER

    with page.expect_download() as download:
        page.get_by_text("Download as a notebook").click()
    assert download.value.suggested_filename == "week 1.ipynb"
    assert nbformat.read(download.value.path(), 4).cells[5].source == ANSWER


def test_two_tabs_keep_each_others_answers(visitor):
    one, other = visitor.open(teacher.PAGE), visitor.open(teacher.PAGE)
    answer_number(one)
    expect(cell(other, "number")).to_contain_text("✓ Done")
    # A change that this tab has not heard of, as when two tabs write at the same moment.
    other.evaluate("""() => {
      const key = Object.keys(localStorage).find(key => key.endsWith(":progress"));
      const progress = JSON.parse(localStorage[key]);
      progress.exercises["week1.slider"] = {solved: true, attempts: 1};
      localStorage[key] = JSON.stringify(progress);
    }""")
    place_bet(other)
    for page in (one, other):
        expect(page.locator(".ffw-done")).to_have_count(3)


def test_progress_from_jupyterlab_shows_on_the_home_page_and_in_the_editor(visitor, tmp_path):
    required = (one for one in ffw.EXERCISES.values() if not one.optional)
    code = next(one.code for one in required if isinstance(one, ffw.FunctionExercise))
    record = {"solved": True, "attempts": 1, "learner_code": "# written in JupyterLab"}
    file = tmp_path / FILE_NAME
    file.write_text(json.dumps({"format": "ffwidgets-progress", "version": 1, "exercises": {code: record}}))
    page = visitor.open("index.html")
    with page.expect_file_chooser() as chooser:
        page.locator(".widget-upload").click()
    chooser.value.set_files(file)
    card = page.locator(f'.ffw-cards a:has([data-code="{code}"])')
    expect(card).to_contain_text("1 of")
    card.click()
    expect(page.locator(f'[data-exercise="{code}"] textarea')).to_have_value(record["learner_code"])


def test_starting_again_clears_the_editor_and_undo_fills_it_again(visitor):
    page = visitor.open("01_curve.html")
    exercise = page.locator('[data-exercise="curve.max_power"]')
    editor, mine = exercise.locator("textarea"), "def max_power(i_l, i_0, n, celsius):\n    return i_l / 2"
    original = editor.input_value()
    run_code(exercise, mine)
    expect(page.locator("main")).to_contain_text("Not yet")
    for button, code in (("Start again", original), ("Undo", mine)):
        press(page.locator(".ffw-ProgressPanel"), button)
        expect(editor).to_have_value(code)


def test_a_browser_that_stores_nothing_says_so_and_still_works(visitor):
    visitor.context.add_init_script(
        "Object.defineProperty(window, 'localStorage', {get() { throw new DOMException('No'); }})"
    )
    page = visitor.open(teacher.PAGE)
    expect(page.locator(".no-storage")).to_be_visible()
    answer_number(page)
    place_bet(page)
    expect(cell(page, "number")).to_contain_text("refuses to store")
    assert set(json.loads(saved_copy(page))["exercises"]) == {"week1.number", "week1.bet"}


def test_errors_are_short_and_output_is_text(visitor):
    page = visitor.open(teacher.PAGE)
    scratch = cell(page, "scratch")
    problem, output = scratch.locator(".problem"), scratch.locator(".output")
    run_code(scratch, "volts = 1\nprint(volt)")
    expect(problem).to_have_text(
        "NameError: name 'volt' is not defined. Did you mean: 'volts'?\nLine 2: print(volt)"
    )
    run_code(scratch, "def f(:")
    expect(problem).to_contain_text("SyntaxError")
    run_code(scratch, "def f(): f()\nf()")
    expect(problem).to_contain_text("RecursionError")
    run_code(scratch, "print('<b>bold</b>')\n6 * 7")
    expect(output).to_have_text("<b>bold</b>\n42")
    expect(problem).to_be_hidden()

    run_code(scratch, "import ipywidgets\nipywidgets.interact(lambda n=2: print('Twice is', 2 * n));")
    output.locator(".noUi-handle").press("ArrowRight")
    expect(output.locator(".widget-output")).to_have_text("Twice is 6")
    run_code(scratch, "go = ipywidgets.Button(description='Go')\ngo.on_click(lambda _: 1 / 0)\ngo")
    press(output, "Go")
    expect(page.locator("#status")).to_contain_text("ZeroDivisionError")
    run_code(cell(page, "broken"), "go.close()")
    expect(output.locator("button")).to_have_count(0)

    run_code(scratch, "ffw.IVPlot().save('mine.svg')")
    with page.expect_download() as download:
        output.get_by_text("Download mine.svg").click()
    assert "Voltage" in Path(download.value.path()).read_text("utf-8")

    press(scratch, "Back to the original")
    expect(output).to_have_text("0.61 V")


def test_what_a_first_visit_leaves_out_is_fetched_on_import(visitor, host):
    scratch = cell(visitor.open(teacher.PAGE), "scratch")
    assert not any(name.endswith("unittest.zip") for name in host.sent)
    modules = ", ".join(ON_DEMAND)
    run_code(scratch, f"import {modules}\nnumpy.testing.assert_allclose(1, 2)")
    expect(scratch.locator(".problem")).to_contain_text("AssertionError")
    run_code(scratch, "help(ffw.solve)")
    expect(scratch.locator(".output")).to_contain_text(ffw.solve.__doc__.splitlines()[0])


def test_an_endless_loop_is_stopped_with_nothing_lost(visitor):
    page = visitor.open(teacher.PAGE)
    answer_number(page)
    scratch, status = cell(page, "scratch"), page.locator("#status")
    run_code(scratch, "kept = 'still here'\nwhile True:\n    print('again')")
    press(status, "Stop")
    expect(scratch.locator(".problem")).to_contain_text("Stopped")
    run_code(cell(page, "stub"), "def load_power(volts, ohms):\n    while True: pass")
    press(status, "Stop")
    expect(cell(page, "stub").locator(".problem")).to_contain_text("Stopped")
    run_code(scratch, "kept")
    expect(scratch.locator(".output")).to_have_text("'still here'")

    deaf = "import signal\nsignal.signal(signal.SIGINT, lambda *_: None)\nwhile True: pass"
    run_code(scratch, deaf)
    press(status, "Stop")
    press(status, "Restart Python")
    expect(live(page).locator(".ffw-done")).to_have_count(1)
    expect(scratch.locator("textarea")).to_have_value(deaf)
    run_code(cell(page, "stub"), ANSWER)
    expect(cell(page, "function")).to_contain_text("✓ Done")
