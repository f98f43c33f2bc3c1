"""A card that follows a function in the notebook, and the feedback that it gives."""

import contextlib
import json

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.course.progress import progress_here
from ffwidgets.course.progress_store import FILE_NAME
from tests.course.kernel import Kernel
from tests.course.probes import buttons, errors_in, scenes_in, words

STUB = "def current(v, i_l, i_0, n, celsius):\n    return ..."
RIGHT = STUB.replace("...", "i_l - i_0 * (np.exp(q * v / (n * k * (celsius + 273.15))) - 1)")
SETUP = "import numpy as np, ffwidgets as ffw\nk, q = 1.380649e-23, 1.602176634e-19"


def open_lesson(first=STUB, setup=SETUP):
    kernel = Kernel()

    def run(source):
        with contextlib.suppress(Exception):
            kernel.run(source)

    run(setup)
    run(first)
    return run, kernel.run('ffw.ExerciseCard("curve.own_curve")')


def saved(folder):
    return json.loads((folder / FILE_NAME).read_bytes())["exercises"]["curve.own_curve"]


def test_running_the_cell_checks_it_draws_with_it_and_saves_it(folder):
    run, card = open_lesson()
    assert "to within 1% in 3 trials" in words(card) and "Your code" not in scenes_in(card)[0]
    run(RIGHT.replace("i_l - ", "0.9 * i_l - "))
    assert "Not yet" in words(card) and scenes_in(card)[0]["Your code"].y[0] == pytest.approx(0.036)
    run(RIGHT)
    [scene] = scenes_in(card)
    assert "Correct" in words(card) and np.allclose(scene["Your code"].y, scene["Exact"].y)
    assert saved(folder)["learner_code"] == RIGHT


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("(n * k * (celsius + 273.15))", "n * k * (celsius + 273.15)", "pair of brackets is missing"),
        ("(celsius + 273.15)", "celsius + 273.15", "pair of brackets is missing"),
        ("- 1)", "- 1", "A bracket is missing"),
        ("np.exp", "np.ln", "np.log"),
        ("np.exp", "exp", "np.exp"),
        ("i_0 * (", "2(", "2*(w - 1)"),
        ("i_0 * (", "i_0(", "2*(w - 1)"),
        ("q * v", "2v", "not 2w"),
        (
            "q * v / (n * k * (celsius + 273.15))",
            "v / (n * 0.026 * (celsius + 273.15) / 298)",
            "stands for kT/q",
        ),
        ("celsius):", "celsius)", "end with a colon"),
        ("def ", "df ", "cannot read line 1"),
        ("    return", "return", "four spaces"),
        ("def ", "import nmpy\ndef ", "stopped before it had defined"),
    ],
)
@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_a_beginners_error_is_named_and_the_previous_function_is_not_judged(folder, old, new, said):
    run, card = open_lesson(RIGHT)
    assert "Correct" in words(card)
    run(RIGHT.replace(old, new) + " + 0")
    assert said in words(card) and "Correct" not in words(card) and not errors_in(card)
    assert new in saved(folder)["learner_code"]


def test_undefined_constants_are_given(folder):
    _, card = open_lesson(RIGHT, setup=SETUP.partition("\n")[0])
    assert "k, q = 1.380649e-23, 1.602176634e-19" in words(card)


def test_a_typo_before_the_card_is_made_does_not_stop_it(folder):
    run, card = open_lesson(RIGHT[:-1])
    assert "A bracket is missing" in words(card)
    run(RIGHT)
    assert "Correct" in words(card)


def test_saved_code_is_shown_as_text_is_never_run_and_outlives_a_fresh_stub(folder):
    run, card = open_lesson()
    run(f"open('ran', 'w').close()  # <b>\n{STUB}")
    card.close()
    (folder / "ran").unlink()
    run, card = open_lesson()
    run(STUB)
    assert "code that you saved" in words(card) and "# <b>" in words(card)
    assert "open(" in saved(folder)["learner_code"] and not (folder / "ran").exists()


def test_starting_code_that_runs_but_is_wrong_never_replaces_the_learners(folder):
    start = STUB.replace("...", "i_l")
    run, card = open_lesson(start)
    run(RIGHT)
    card.close()
    run, card = open_lesson(start)
    run(start)
    assert saved(folder)["learner_code"] == RIGHT and "code that you saved" in words(card)

    copy = (folder / FILE_NAME).read_bytes()
    (folder / FILE_NAME).unlink()  # as on another computer
    open_lesson(start)
    assert saved(folder)["learner_code"] == start and saved(folder)["code_time"] < 1e6
    progress_here().restore(copy)
    assert saved(folder)["learner_code"] == RIGHT


def test_a_function_that_fails_only_in_the_drawing_is_still_judged(folder):
    _, card = open_lesson(RIGHT.replace("return", "1 / v\n    return"))
    assert "Correct" in words(card) and "cannot be drawn: ZeroDivisionError" in words(card)


def test_in_the_app_code_is_not_counted_and_its_solution_draws(folder, monkeypatch):
    monkeypatch.setenv("FFWIDGETS_APP", "1")
    card = ffw.ExerciseCard("curve.max_power")
    assert "not counted" in words(card) and "0 of 8 done" in words(ffw.ProgressPanel("curve"))
    assert list(buttons(card)) == ["Solution"]
    buttons(card)["Solution"].click()
    assert "Your 20.9 mW" in scenes_in(card)[0]
