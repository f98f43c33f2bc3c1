import base64
import datetime
import json
import re
import shutil
from pathlib import Path

import ipywidgets
import pytest
from ipywidgets.widgets.widget import _instances

import ffwidgets as ffw
from ffwidgets.course import progress
from ffwidgets.course.progress_store import FileStore
from tests.course.probes import answer, buttons, visible, words

SAMPLE = Path(__file__).parents[1] / "fixtures" / "progress-v1.json"


pytestmark = pytest.mark.usefixtures("folder")


def upload(panel, content, name="copy.json"):
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    visible(panel, ipywidgets.FileUpload)[0].value = [file | {"last_modified": datetime.datetime.now()}]


def test_untouched_cards_show_no_answer_and_write_no_file(folder):
    for code, exercise in ffw.EXERCISES.items():
        card = ffw.ExerciseCard(code)
        assert not card._message.value and not card._help.value and "Solution" not in buttons(card), code
        assert all(radios.value is None for radios in visible(card, ipywidgets.RadioButtons))
        (buttons(card).get("Check") or buttons(card)["Place my bet"]).click()
        assert "Not yet" not in words(card) and exercise.title
        card.close()
    assert "0 of 9 done" in words(ffw.ProgressPanel("curve"))
    assert not list(folder.iterdir())


def test_feedback_then_hints_one_at_a_time_then_the_solution():
    card, panel = ffw.ExerciseCard("curve.load_resistance"), ffw.ProgressPanel("curve")
    answer(card, "17.1")
    assert "fair first guess" in words(card) and "Started" in words(panel)
    buttons(card)["Hint"].click()
    assert "Hint 1 of 2" in words(card) and "Hint 2" not in words(card) and "Solution" not in buttons(card)
    buttons(card)["Another hint"].click()
    assert "15.1" not in words(card)
    buttons(card)["Solution"].click()
    assert "15.1" in words(card)
    answer(card, "15,1 ohm")
    assert "Correct" in words(card) and "Done, with the solution" in words(panel)


def test_enter_checks_what_was_typed_but_leaving_the_box_does_not(folder):
    card = ffw.ExerciseCard("curve.fill_factor")
    box = visible(card, ipywidgets.Text)[0]
    box.value = "76"
    assert not list(folder.iterdir())
    buttons(card)["Check"].click()
    box._handle_custom_msg({"event": "submit"}, [])
    box.value = "76 %"
    assert "Correct" in words(card) and card._record.attempts == 2


def test_sliders_are_those_of_the_state_or_the_cards_own():
    state = ffw.CellState(ffw.EXERCISES["curve.spoil_the_knee"].start)
    card = ffw.ExerciseCard("curve.spoil_the_knee", state)
    state.update(resistance_series=4.3)
    buttons(card)["Check"].click()
    assert "Correct" in words(card) and not visible(card, ffw.ParameterPanel)
    assert visible(ffw.ExerciseCard("curve.spoil_the_knee"), ffw.ParameterPanel)


def test_a_function_is_checked_at_once_and_check_finds_its_new_definition(monkeypatch, folder):
    exercise = ffw.FunctionExercise("mine.double", question="?", answer=lambda x: 2 * x, cases=[1, 2])
    notebook = {}
    exec("def double(x): return x", notebook)
    with monkeypatch.context() as app:
        app.setenv("FFWIDGETS_APP", "1")
        card = ffw.ExerciseCard("curve.max_power", notebook["double"])
        assert "needs code" in words(card)
        assert "Check" not in buttons(card) and not list(folder.iterdir())
    card = ffw.ExerciseCard(exercise, notebook["double"])
    assert "Not yet" in words(card)
    exec("def double(x): return x + x", notebook)
    buttons(card)["Check"].click()
    assert "Correct" in words(card) and "1 of 1 done" in words(ffw.ProgressPanel("mine"))


def test_cards_show_what_was_saved_and_do_not_change_it(folder):
    shutil.copy(SAMPLE, folder / progress.FILE_NAME)
    number, choice = ffw.ExerciseCard("curve.load_resistance"), ffw.ExerciseCard("curve.open_circuit")
    assert visible(number, ipywidgets.Text)[0].value == "17,1 Ω"
    assert "fair first guess" in words(number) and "Hint 1 of 2" in words(number)
    assert visible(choice, ipywidgets.RadioButtons)[0].value == "diode" and "Done" in words(choice)
    assert "Done" in words(ffw.ExerciseCard("curve.max_power"))
    assert (folder / progress.FILE_NAME).read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize(
    ("code", "solved", "saved"),
    [
        ("curve.load_resistance", True, "17.1"),
        ("curve.load_resistance", False, "15.1"),
    ],
)
def test_an_answer_to_an_exercise_that_has_since_changed_is_not_judged_again(folder, code, solved, saved):
    earlier = progress.Progress(FileStore(folder))
    earlier.helped(code, hints=9)
    earlier.attempt(code, correct=solved, answer=saved)
    card = ffw.ExerciseCard(code)
    assert ("Done" in words(card)) == solved
    assert not (card._feedback.value or card._message.value or visible(card, ipywidgets.Text)[0].value)


def test_a_lesson_is_finished_without_its_optional_exercises(folder):
    saved = progress.Progress(FileStore(folder))
    for code in [code for code, one in ffw.EXERCISES.items() if not one.optional]:
        saved.attempt(code, correct=True)
    panel = ffw.ProgressPanel("design")
    assert "7 of 7 done" in words(panel) and "The band-gap lawOptional" in words(panel)
    card = ffw.ExerciseCard("design.band_gap_law", ffw.EXERCISES["design.band_gap_law"].answer)
    assert "Correct" in words(card) and "7 of 7 done, and 1 extra" in words(panel)


def test_the_panel_speaks_of_binder_only_there(monkeypatch, tmp_path_factory):
    monkeypatch.delenv("BINDER_REPO_URL", raising=False)
    assert "Binder" not in words(ffw.ProgressPanel())
    monkeypatch.chdir(tmp_path_factory.mktemp("binder"))
    monkeypatch.setenv("BINDER_REPO_URL", "https://example.org/course")
    assert "Binder keeps nothing" in words(ffw.ProgressPanel())


def test_a_download_holds_other_kernels_work_and_an_upload_reaches_the_cards(folder):
    card, panel = ffw.ExerciseCard("curve.open_circuit"), ffw.ProgressPanel()
    upload(panel, b"nonsense", "<b>.json")
    assert "&lt;b&gt;.json is damaged" in panel._outcome.value and not list(folder.iterdir())
    upload(panel, SAMPLE.read_bytes())
    assert "Done" in words(card) and "2 of 9 done" in words(panel)
    progress.Progress(FileStore(folder)).attempt("curve.worst_case", correct=True, answer="quarter")
    buttons(panel)["Save a copy"].click()
    saved = json.loads(
        base64.b64decode(
            re.search('base64,([^"]+)', " ".join(part.value for part in visible(panel, ipywidgets.HTML)))[1]
        )
    )
    assert saved["exercises"]["curve.worst_case"]["solved"] and "3 of 9 done" in words(panel)


def test_a_damaged_file_is_reported_and_the_card_still_works(folder):
    (folder / progress.FILE_NAME).write_text("{")
    card = ffw.ExerciseCard("curve.fill_factor")
    answer(card, "0.76")
    assert "Correct" in words(card) and "damaged" in words(card) and "damaged" in words(ffw.ProgressPanel())


def test_closing_and_refusing_leave_nothing_behind():
    before = set(_instances)
    for code in ("curve.open_circuit", "curve.fill_factor", "curve.spoil_the_knee", "curve.max_power"):
        ffw.ExerciseCard(code).close()
    ffw.ProgressPanel().close()
    for make, cause in [
        (lambda: ffw.ExerciseCard("curve.fil_factor"), "Did you mean 'curve.fill_factor'"),
        (lambda: ffw.ExerciseCard("curve.max_power", 3), "takes a function"),
        (lambda: ffw.ExerciseCard("curve.spoil_the_knee", abs), "takes a CellState"),
        (lambda: ffw.ProgressPanel("curv"), "must be one of curve"),
    ]:
        with pytest.raises(ValueError, match=cause):
            make()
    assert set(_instances) <= before and not progress.progress_here().listeners


def test_what_a_learner_types_or_returns_stays_text(folder):
    (folder / "a.svg").write_text("<svg/>")
    marked = "x`![](a.svg)`$y$`"

    def fails(_):
        raise ValueError("x\n\n![](a.svg)")

    number = ffw.ExerciseCard("curve.fill_factor")
    answer(number, f"5 {marked}")
    cards = [number] + [
        ffw.ExerciseCard(ffw.FunctionExercise("own.f", question="Write it.", answer=right, cases=[1]), theirs)
        for right, theirs in ((str, lambda _: marked), (float, lambda _: marked), (float, fails))
    ]
    for card in cards:
        shown = "".join(part.value for part in visible(card, ipywidgets.HTML) if "Not yet" in part.value)
        assert "![](a.svg)" in shown and "<img" not in shown and "<math" not in shown
