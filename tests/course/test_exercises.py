import dataclasses
import math
import random
import subprocess
import sys

import numpy as np
import pytest

import ffwidgets as ffw

CELL = ffw.Cell(photocurrent=0.04, saturation_current=1e-12)


def number(answer, unit="", **options):
    return ffw.NumberExercise("test.number", question="?", answer=answer, unit=unit, **options)


@pytest.mark.parametrize(
    ("answer", "unit", "texts"),
    [
        (0.78, "", ["0,78", "78 %", "78%", "7.8e-1", "7,8E−1", ".78", " +0.78 ", "78 per cent", 0.78]),
        (19.3, "%", ["19.3", "19,3 %", np.float64(19.3)]),
        (1.6e-10, "A", ["1.6×10^-10", "1.6 x 10^(−10) A", "1,6·10⁻¹⁰", "1.6*10**-10", "160 pA", "0.16nA"]),
        (1e-10, "A", ["10^-10", "10⁻¹⁰ A"]),
        (0.038, "A", ["38 mA", "38mA", "38 ma", "38\u00a0milliamps", "38000 µA", "38 000 uA", "3.8e4 μA"]),
        (38, "mA", ["38", 38, "0.038 A"]),
        (1500, "Ω", ["1.5 kΩ", "1.5 k\u2126", "1500 Ohms", "1,5 kohm", "1500 V/A", "1.5 V/mA"]),
        (2.1, "Ω·cm²", ["2.1 ohm cm2", "2.1 Ωcm^2", "2.1 ohm-cm²", "2.1e-4 Ω m²", "2100 mΩ.cm2"]),
        (38, "mA/cm²", ["38 mA cm-2", "38 mA cm⁻²", "380 A/m2", "0.038 A / cm^2"]),
        (-1.9, "mV/K", ["−1.9", "- 1.9 mV/°C", "-0.0019 V/K"]),
        (-0.4, "%/K", ["-0.4 %/°C", "-0.004 /K"]),
        (300, "K", ["300 K", "300 kelvin"]),
        (25, "°C", ["25 C", "25°C", "25 degrees Celsius"]),
        (1.12, "eV", ["1.12 eV", "1.12eV", "1120 meV"]),
        (1, "suns", ["1 sun"]),
        (4.2, "points", ["4.2 points"]),
        (math.inf, "Ω", ["∞", "inf", math.inf]),
    ],
)
def test_ways_to_type_a_right_answer(answer, unit, texts):
    assert [text for text in texts if not number(answer, unit).check(text).correct] == []


@pytest.mark.parametrize(
    ("answer", "unit", "text", "code"),
    [
        (0.783, "", "78.3", "per_cent"),
        (0.783, "", "0.783 %", "fraction"),
        (19.3, "%", "0.193", "fraction"),
        (0.038, "A", "38", "prefix"),
        (0.038, "A", "38 µA", "prefix"),
        (1.6e-10, "A", "160", "prefix"),
        (-1.9, "mV/K", "1.9", "sign"),
        (306.15, "K", "33", "celsius"),
        (306.15, "K", "33 °C", "celsius"),
        (33, "°C", "306.15", "kelvin"),
        (0.783, "", "0.8", "rounded"),
        (0.0384, "A", "40 mA", "rounded"),
        (0.783, "", "0.765", "close"),
        (0.783, "", "0.9", "too_high"),
        (0.783, "", "75", "per_cent"),
        (78.3, "%", "0.75", "fraction"),
        (0.783, "", "0", "too_low"),
        (0.783, "", "1e999", "too_high"),
        (0.038, "A", "38 mV", "wrong_unit"),
        (0.783, "", "0.783 V", "wrong_unit"),
        (0.6, "V", "60 %", "wrong_unit"),
        (0.6, "V", "0.6 bananas", "wrong_unit"),
    ],
)
def test_slips_are_named(answer, unit, text, code):
    feedback = number(answer, unit).check(text)
    assert (feedback.correct, feedback.code, feedback.attempted) == (False, code, True)


@pytest.mark.parametrize(
    "text", ["1/2", "0.25+0.25", "0.5 0.6", "1,000.5", "nan", math.nan, "print(0.5)", "9" * 999]
)
def test_what_is_not_one_number_is_not_evaluated_or_counted(text):
    feedback = number(0.5).check(text)
    assert (feedback.code, feedback.attempted) == ("unreadable", False)


def test_no_typing_raises():
    rng = random.Random(1)
    pieces = [*"0123456789.,-−+eE×x*^()/ %°CKmkMµΩAVW²⁻∞<&`٣", "10", "cm", "inf", "999", "10^"]
    exercise = number(0.5, "V")
    texts = ("".join(rng.choices(pieces, k=rng.randrange(9))) for _ in range(5000))
    assert {"not_attempted", "unreadable", "wrong_unit", "too_high"} <= {
        exercise.check(t).code for t in texts
    }


def test_an_answer_of_zero_has_an_absolute_tolerance_and_no_scale_errors():
    exercise = number(0, "V", absolute_tolerance=0.01)
    assert exercise.check("5 mV").correct
    assert exercise.check("5").code == "too_high"


def test_answers_are_computed_once_and_only_when_needed():
    calls = []
    exercise = number(lambda: calls.append(1) or 2.0)
    assert not calls
    feedback = exercise.check(2)
    assert exercise.check("2").correct and calls == [1]
    assert exercise.solution == "The answer is 2."
    with pytest.raises(dataclasses.FrozenInstanceError):
        feedback.correct = False


def test_the_slope_at_v_oc_is_told_from_r_s():
    cell = CELL.replace(resistance_series=0.5)
    slope = (ffw.voltage(cell, -1e-6) - ffw.voltage(cell, 1e-6)) / 2e-6
    exercise = number(0.5, "Ω", mistakes=[ffw.Mistake("slope", "The diode has a slope too.", answer=slope)])
    assert exercise.check("1140 mΩ").code == "slope"


def test_choices():
    exercise = ffw.ChoiceExercise("t.c", question="?", options=["Up", "Down"], answer=lambda: "Down")
    codes = [exercise.check(answer).code for answer in ("Down", "Up", None, "Left", ["Up"])]
    assert codes == ["correct", "incorrect", "not_attempted", "unreadable", "unreadable"]


def test_sliders_are_judged_on_a_state_and_refuse_other_changes():
    exercise = ffw.SliderExercise(
        "t.s",
        question="?",
        start=CELL,
        controls=["suns", "temperature_k"],
        goal=lambda cell: ffw.solve(cell).ff < 0.8,
        answer=CELL.at(temperature_k=350),
    )
    state = ffw.CellState(CELL)
    assert exercise.check(state).code == "not_attempted"
    state.update(suns=0)
    assert exercise.check(state).code == "incorrect"
    state.update(suns=0.5, temperature_k=350)
    assert exercise.check(state).correct
    state.update(resistance_series=5)
    assert exercise.check(state).code == "other_change"
    assert "temperature 350 K" in exercise.solution


POWER = ffw.FunctionExercise(
    "t.f",
    question="?",
    answer=lambda v, r: v**2 / r,
    cases=[(0.5, 10.0), (0.6, 3.0)],
    mistakes=[ffw.Mistake("current", "That is the current.", answer=lambda v, r: v / r)],
)


def bare_stub(v, r):
    """Only words."""


def stub_after_given_lines(v, r):
    print(v / r)
    ...  # noqa: PIE790


def stub_in_a_sum(v, r):
    i = ...
    return v * i


def not_written(v, r):
    raise NotImplementedError


def without_source():
    namespace = {}
    exec("def f(v, r): ...", namespace)
    return namespace["f"]


@pytest.mark.parametrize(
    "stub",
    [bare_stub, stub_after_given_lines, stub_in_a_sum, not_written, without_source(), lambda v, r: ..., None],
)
def test_a_stub_is_not_an_attempt(stub):
    feedback = POWER.check(stub)
    assert (feedback.correct, feedback.code, feedback.attempted) == (False, "not_attempted", False)


def only_prints(v, r):
    print(np.array([v**2 / r])[..., 0])


@pytest.mark.parametrize(
    ("function", "code", "words"),
    [
        (lambda v, r: v * (v / r), "correct", "Correct"),
        (lambda a, b: a * (1 / b), "current", "the current"),
        (lambda v, r: 1000 * v * v / r, "prefix", "1000 times too large"),
        (lambda v, r: -v * v / r, "sign", "sign"),
        (lambda v, r: v * v / 10, "incorrect", "`function(0.6, 3)` gives `0.036`, which is too low"),
        (lambda v, r: np.log(-v), "incorrect", "nan"),
        (lambda v, r: (v ^ 2) / r, "raised", "not `^`"),
        (lambda v, r: v / 0, "raised", "ZeroDivisionError"),
        (lambda v, r: sys.exit(), "raised", "SystemExit"),
        (lambda v: v, "arguments", "2 arguments"),
        (only_prints, "no_return", "`return`"),
        (lambda v, r: "0.025", "wrong_type", "one real number"),
        (lambda v, r: (v, [r]), "wrong_type", "one real number"),
        (lambda v, r: (-v) ** 0.5, "wrong_type", "one real number"),
        (0.025, "unreadable", "no brackets"),
    ],
)
def test_feedback_on_functions(function, code, words):
    feedback = POWER.check(function)
    assert feedback.code == code and words in feedback.text


def test_a_function_may_give_arrays_truths_or_words_and_cannot_spoil_its_cases():
    def in_place(values):
        values *= 2
        return values

    doubled = ffw.FunctionExercise("t.a", question="?", answer=lambda x: 2 * x, cases=[np.arange(3.0)])
    assert doubled.check(in_place).correct and doubled.check(in_place).correct
    for answer in (lambda x: x > 1, lambda x: "high" if x > 1 else "low"):
        exercise = ffw.FunctionExercise("t.b", question="?", answer=answer, cases=[0, 2])
        assert exercise.check(answer).correct
        assert exercise.check(lambda x, right=answer: right(2 - x)).code == "incorrect"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ffw.NumberExercise("two words", question="?", answer=1), "code is 'two words'"),
        (lambda: number(1, tolerance=5), "tolerance is 5"),
        (lambda: number(math.nan).check(1), "needs one number"),
        (lambda: number(1, mistakes=[ffw.Mistake("a", "", answer=2)] * 2), "different codes"),
        (lambda: ffw.ChoiceExercise("c", question="?", options=["a"], answer="a"), "2 to 8"),
        (
            lambda: ffw.ChoiceExercise("c", question="?", options=["a", "b"], answer="c").check("a"),
            "options are",
        ),
        (
            lambda: ffw.SliderExercise("s", question="?", start=CELL, controls=["R"], goal=bool, answer=CELL),
            "controls",
        ),
        (lambda: ffw.FunctionExercise("f", question="?", answer=abs, cases=[]).check(abs), "no cases"),
    ],
)
def test_an_authors_error_is_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.slow
def test_checking_imports_no_widget_library_and_writes_nothing(tmp_path):
    script = (
        "import sys, ffwidgets as ffw\n"
        "assert all(one.check(one.answer).correct for one in ffw.EXERCISES.values())\n"
        "assert not {'ipywidgets', 'bqplot', 'traitlets'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert not list(tmp_path.iterdir())


def test_the_registry_is_read_only():
    with pytest.raises(TypeError):
        ffw.EXERCISES["mine"] = POWER
    assert "nonsense" not in ffw.EXERCISES and 3 not in ffw.EXERCISES
