"""Finishing, starting again, and what progress keeps besides answers."""

import json
import re
from pathlib import Path

import ipywidgets
import pytest

import ffwidgets as ffw
from ffwidgets.course.contents import contents_html
from ffwidgets.course.lessons import LESSONS, exercises_of
from ffwidgets.course.notebooks import copy_notebooks
from ffwidgets.course.progress import Progress, progress_here, use_store
from ffwidgets.course.progress_store import FILE_NAME, FileStore, Store
from tests.course.probes import answer, bet, buttons, visible, words

pytestmark = pytest.mark.usefixtures("folder")
SAMPLE = Path(__file__).parents[1] / "fixtures" / "progress-v1-code-and-scores.json"


def solve_all(lessons, *, but=lambda exercise: False):
    for lesson in lessons:
        for code, exercise in exercises_of(lesson).items():
            if not exercise.optional and not but(exercise):
                progress_here().attempt(code, correct=True)


def test_the_card_that_finishes_a_lesson_says_so():
    solve_all(["curve"], but=lambda exercise: exercise.code == "curve.fill_factor")
    card, panel = ffw.ExerciseCard("curve.fill_factor"), ffw.ProgressPanel("curve")
    assert "finished" not in words(card) + words(panel)
    answer(card, "0.76")
    assert "Lesson 1 finished!" in words(card) and "Lesson 1 finished!" in words(panel)
    assert f"1 of {len(LESSONS)} lessons finished" in words(ffw.ProgressPanel())


def test_the_whole_course_can_be_finished_in_the_app(folder, monkeypatch):
    solve_all(LESSONS, but=lambda exercise: isinstance(exercise, ffw.FunctionExercise))
    assert "finished the course" not in words(ffw.ProgressPanel())
    monkeypatch.setenv("FFWIDGETS_APP", "1")
    assert "finished the course" in words(ffw.ProgressPanel())
    copy_notebooks(folder)
    tallies = re.findall(r"(\d+) of (\d+) done", contents_html(folder))
    assert len(tallies) == len(LESSONS) and all(done == needed for done, needed in tallies)


def test_starting_a_lesson_again_keeps_a_copy_and_the_other_lessons(folder):
    card, panel = (
        ffw.ExerciseCard("curve.worst_case", experiment=ipywidgets.HTML("here")),
        ffw.ProgressPanel("curve"),
    )
    assert "Start again" not in buttons(panel)
    bet(card, "zero")
    solve_all(["pulfrey"])
    before = (folder / FILE_NAME).read_bytes()
    buttons(panel)["Start again"].click()
    [copy] = folder.glob("ffwidgets-progress-*.json")
    assert copy.read_bytes() == before and copy.name in words(panel)
    assert "0 of 9" in words(panel) and "finished" in words(ffw.ProgressPanel("pulfrey"))
    radios = visible(card, ipywidgets.RadioButtons)[0]
    assert (radios.value, radios.disabled) == (None, False) and "here" not in words(card)
    buttons(panel)["Undo"].click()
    assert "1 of 9" in words(panel) and "here" in words(card)
    buttons(panel)["Start again"].click()
    assert len(list(folder.glob("ffwidgets-progress-*.json"))) == 2


def test_another_kernel_does_not_bring_back_what_was_cleared(folder):
    one, other = Progress(FileStore(folder)), Progress(FileStore(folder))
    other.attempt("a.x", correct=True)
    one.start_again(None)
    other.attempt("a.y", correct=True)
    assert Progress(FileStore(folder)).codes == ["a.y"]


class Memory(Store):
    content = None

    def read(self):
        return self.content

    def write(self, content):
        self.content = content

    def keep_copy(self, content):
        raise OSError(28, "No space left")


def test_a_host_may_bring_its_own_store_and_nothing_is_cleared_without_a_copy(folder, request):
    use_store(store := Memory())
    request.addfinalizer(lambda: use_store(None))
    card, panel = ffw.ExerciseCard("curve.fill_factor"), ffw.ProgressPanel("curve")
    answer(card, "0.76")
    buttons(panel)["Start again"].click()
    assert "Nothing was cleared" in words(panel) and b"curve.fill_factor" in store.content
    store.problem = "This browser refuses to store it."
    progress_here().notify()
    assert "refuses" in words(card) and not list(folder.iterdir())


def test_the_sample_opens_and_a_merge_keeps_the_later_code_and_the_best_score(folder):
    progress = Progress(FileStore(folder))
    progress.restore(SAMPLE.read_bytes())
    assert json.loads(progress.export()) == json.loads(SAMPLE.read_bytes())
    assert "room91 of 100" in words(ffw.ProgressPanel("design"))
    progress.keep_code("curve.max_power", "newer")
    progress.keep_score("design.score_room", 40)
    progress.keep_score("design.score_roof", 100)
    progress.restore(SAMPLE.read_bytes())
    assert progress["curve.max_power"].learner_code == "newer"
    assert [progress[f"design.score_{site}"].best_score for site in ("room", "roof")] == [91, 100]
