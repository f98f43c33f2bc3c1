"""Learners keep their copies of the released notebooks, and the progress that they made in them."""

import json
import re
from pathlib import Path

import ipywidgets
import pytest

import ffwidgets as ffw
from ffwidgets.course.completion import completion_of
from ffwidgets.course.lessons import lesson_of
from ffwidgets.course.progress import progress_here
from ffwidgets.course.progress_store import FILE_NAME
from tests.course.kernel import Kernel
from tests.course.probes import errors_in, words

RELEASE = json.loads((Path(__file__).parents[1] / "fixtures" / "course-0.1.0.json").read_text("utf-8"))
EXERCISES = RELEASE["exercises"]


@pytest.mark.slow
@pytest.mark.parametrize("name", RELEASE["notebooks"])
def test_a_released_notebook_runs_and_its_solutions_still_pass(name, folder):
    kernel = Kernel()
    outputs = {source: kernel.run(source) for source in RELEASE["notebooks"][name]}
    widgets = {source: one for source, one in outputs.items() if isinstance(one, ipywidgets.Widget)}
    assert widgets and not [error for widget in widgets.values() for error in errors_in(widget)]
    assert not list(folder.iterdir())
    for source, card in widgets.items():
        for code in re.findall(r'^ffw.ExerciseCard\("([\w.]+)", ', source):
            if EXERCISES[code]["kind"] == "FunctionExercise":
                kernel.run(EXERCISES[code]["answer"])
                assert "✓ Correct" in words(card) and not errors_in(card), code
        card.close()


@pytest.mark.parametrize("code", EXERCISES)
def test_a_released_exercise_keeps_its_kind_its_options_and_its_answer(code):
    was, now = EXERCISES[code], ffw.EXERCISES[code]
    assert isinstance(now, getattr(ffw, was["kind"]))
    assert set(was.get("options", ())) <= set(getattr(now, "options", ()))
    if was["kind"] != "FunctionExercise":
        assert now.check(
            ffw.Cell(**was["answer"]) if was["kind"] == "SliderExercise" else was["answer"]
        ).correct


def test_a_lesson_that_was_finished_stays_finished(folder):
    solved = {code: {"solved": True} for code, was in EXERCISES.items() if not was["optional"]}
    saved = {"format": "ffwidgets-progress", "version": 1, "exercises": solved}
    (folder / FILE_NAME).write_text(json.dumps(saved))
    lessons = set(map(lesson_of, solved))
    assert len(lessons) == 7 and all(completion_of(lesson, progress_here()).finished for lesson in lessons)
