"""Every exercise of every lesson, run with its solution and with each mistake that it claims to know."""

import ast
import contextlib
import linecache
import math
import re
import textwrap

import nbformat
import pytest

import ffwidgets as ffw
from ffwidgets.core import quantities
from ffwidgets.course.lessons import LESSONS, exercises_of, notebook_of
from tests.lessons.prose import NOTEBOOKS

KINDS = (ffw.ChoiceExercise, ffw.NumberExercise, ffw.SliderExercise, ffw.FunctionExercise)
QUANTITY = re.compile(r"(?<![\w.^])([−-]?\d+(?:\.\d+)?(?:e-?\d+|×10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)\s?([^\s,;:()*]*)")


def every(kind=object):
    chosen = {code: exercise for code, exercise in ffw.EXERCISES.items() if isinstance(exercise, kind)}
    return pytest.mark.parametrize("exercise", chosen.values(), ids=chosen)


def code_cells(lesson):
    cells = nbformat.read(NOTEBOOKS / notebook_of(lesson), as_version=4).cells
    return [cell.source for cell in cells if cell.cell_type == "code"]


def run_as_cell(source, namespace):
    """Run code whose source can be read back, as Jupyter's can."""
    name = f"<cell {hash(source)}>"
    linecache.cache[name] = (len(source), None, (source + "\n").splitlines(keepends=True), name)
    exec(compile(source, name, "exec"), namespace)


def solution_code(exercise):
    blocks = re.findall(r"```python\n(.*?)```", exercise.solution, re.DOTALL)
    assert blocks, "the solution of a function exercise shows its code in a ```python block"
    return textwrap.dedent(blocks[0])


def states_number(text, value, unit):
    """Whether the text has the value to three digits or so, bare or with any prefix."""
    for digits, word in QUANTITY.findall(text):
        number = quantities.split_quantity(digits)[0]
        converted = quantities.convert(number, word.rstrip(".?!"), unit)
        bare = number if converted is None and not unit and "." in digits else None
        if any(
            found is not None and math.isclose(found, value, rel_tol=0.004) for found in (converted, bare)
        ):
            return True
    return False


def gives_away(text, exercise):
    if isinstance(exercise, ffw.NumberExercise):
        return states_number(text, exercise.answer, exercise.unit)
    if isinstance(exercise, ffw.ChoiceExercise):
        named = [
            key
            for key, words in exercise.options.items()
            if re.search(rf"(?<![\w.]){re.escape(words.rstrip('.'))}(?!\w|\.\d)", text, re.IGNORECASE)
        ]
        return named == [exercise.answer]
    if isinstance(exercise, ffw.SliderExercise):
        units = {"resistance_series": "Ω", "resistance_shunt": "Ω", "saturation_current": "A", "ideality": ""}
        moved = [name for name in units if getattr(exercise.answer, name) != getattr(exercise.start, name)]
        return bool(moved) and all(
            states_number(text, getattr(exercise.answer, name), units[name]) for name in moved
        )
    return solution_code(exercise).strip().splitlines()[-1].strip() in text


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_has_five_exercises_of_all_four_kinds(lesson):
    exercises = exercises_of(lesson)
    assert len(exercises) >= 5
    assert all(any(isinstance(exercise, kind) for exercise in exercises.values()) for kind in KINDS)
    assert all(code.startswith(f"{lesson}.") for code in exercises)


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_notebook_asks_each_of_its_exercises_in_order(lesson):
    asked = re.findall(rf'"({lesson}\.\w+)"', "\n".join(code_cells(lesson)))
    assert list(dict.fromkeys(asked)) == list(exercises_of(lesson))


@pytest.mark.slow
@every()
def test_the_worked_answer_is_right(exercise):
    feedback = exercise.check(exercise.answer)
    assert (feedback.correct, feedback.code) == (True, "correct")
    assert exercise.hints and exercise.mistakes and len(exercise.solution) > 40


@every()
def test_each_known_mistake_gets_its_own_feedback(exercise):
    for mistake in exercise.mistakes:
        feedback = exercise.check(mistake.answer)
        assert (feedback.correct, feedback.code, feedback.text) == (False, mistake.code, mistake.text)


@every()
def test_nothing_before_the_solution_gives_the_answer(exercise):
    texts = [exercise.title, exercise.question, *exercise.hints, *(one.text for one in exercise.mistakes)]
    assert [text for text in texts if gives_away(text, exercise)] == []


@every(ffw.ChoiceExercise)
def test_just_one_option_is_right(exercise):
    assert [key for key in exercise.options if exercise.check(key).correct] == [exercise.answer]


@every(ffw.NumberExercise)
def test_a_number_may_be_typed_and_its_slips_are_not_passed(exercise):
    assert exercise.check(f"{exercise.answer:.7g} {exercise.unit}".replace(".", ",", 1)).correct
    for factor in (1000, -1) if exercise.answer else ():
        feedback = exercise.check(factor * exercise.answer)
        assert not feedback.correct and not gives_away(feedback.text, exercise)


@every(ffw.SliderExercise)
def test_sliders_do_not_start_at_the_goal(exercise):
    assert exercise.check(exercise.start).code == "not_attempted"
    assert not exercise._goal(exercise.start)


@every(ffw.FunctionExercise)
def test_the_notebooks_stub_is_no_attempt_and_the_solutions_code_passes_in_its_place(exercise):
    namespace = {}
    for source in code_cells(exercise.code.partition(".")[0]):
        for statement in ast.parse(source).body:
            calls = any(isinstance(node, ast.Call) for node in ast.walk(statement))
            constant = isinstance(statement, ast.Assign) and not calls
            if constant or isinstance(statement, ast.Import | ast.ImportFrom | ast.FunctionDef):
                with contextlib.suppress(NameError):  # it was made from something that a call gave
                    run_as_cell(ast.unparse(statement), namespace)
    code = solution_code(exercise)
    name = re.findall(r"^def (\w+)", code, re.MULTILINE)[-1]
    assert exercise.check(namespace[name]).code == "not_attempted"
    exec(code, namespace)
    assert exercise.check(namespace[name]).correct


def test_the_search_for_a_given_away_answer_finds_one():
    exercise = ffw.NumberExercise("t.current", question="?", answer=0.0381, unit="A")
    assert gives_away("It is 38.1 mA.", exercise) and gives_away("about 0.0381 A", exercise)
    assert not gives_away("It is 38.1 V, or 35 mA.", exercise)
    assert gives_away(ffw.EXERCISES["curve.load_resistance"].solution, ffw.EXERCISES["curve.load_resistance"])
