import json
import math
import re

import ipywidgets
import pytest

import ffwidgets as ffw
from ffwidgets.course.gauge import gauge_html
from ffwidgets.course.progress_store import FILE_NAME
from ffwidgets.widgets.kit.static import static_html
from tests.course.probes import bet, buttons, scenes_in, visible, words

pytestmark = pytest.mark.usefixtures("folder")
CELL = ffw.Cell(photocurrent=0.04, saturation_current=1e-12)


def bet_card():
    return ffw.ExerciseCard("curve.halve_the_load", experiment=ipywidgets.HTML("the experiment"))


def test_the_bet_comes_first_then_the_experiment_then_the_reason():
    card, panel = bet_card(), ffw.ProgressPanel("curve")
    buttons(card)["Place my bet"].click()
    assert "Choose an option" in words(card) and "the experiment" not in words(card)
    bet(card, "doubles")
    assert "the experiment" in words(card) and "1 of 9 done" in words(panel)
    assert not re.search("What happens|battery|39.99|Not yet", words(card))
    assert list(buttons(card)) == ["Show me why"] and visible(card, ipywidgets.RadioButtons)[0].disabled
    buttons(card)["Show me why"].click()
    assert re.search("You bet on.*A battery would.*What happens.*39.99 mA", words(card)) and not buttons(card)


def test_a_bet_is_taken_up_where_it_was_left():
    bet(bet_card(), "same")
    again = bet_card()
    assert "the experiment" in words(again) and "called it" not in words(again)
    buttons(again)["Show me why"].click()
    assert "You called it" in words(bet_card())


@pytest.mark.parametrize("guess", ["doubles", "an_option_that_has_gone"])
def test_a_wrong_guess_saved_by_the_first_release_counts(folder, guess):
    entries = {"curve.halve_the_load": {"solved": False, "attempts": 1, "answer": guess}}
    (folder / FILE_NAME).write_text(
        json.dumps({"format": "ffwidgets-progress", "version": 1, "exercises": entries})
    )
    assert "the experiment" in words(bet_card()) and "1 of 9 done" in words(ffw.ProgressPanel("curve"))


def test_an_experiment_given_as_a_function_is_built_once_and_only_after_the_bet():
    built = []
    card = ffw.ExerciseCard("curve.worst_case", experiment=lambda: built.append(1) or ipywidgets.HTML("here"))
    assert not built
    bet(card, "zero")
    buttons(card)["Show me why"].click()
    assert built == [1] and "here" in words(card)


def test_with_no_experiment_the_reason_follows_at_once():
    card = ffw.ExerciseCard("curve.halve_the_load")
    bet(card, "halves")
    assert "39.99 mA" in words(card) and "Done" in words(card) and "Drag" not in words(card)


def test_a_plain_question_must_be_answered_rightly():
    card = ffw.ExerciseCard(
        ffw.ChoiceExercise("t.q", question="?", options=["a", "b"], answer="b", bet=False)
    )
    for key, verdict in (("a", "Not yet"), ("b", "Done")):
        visible(card, ipywidgets.RadioButtons)[0].value = key
        buttons(card)["Check"].click()
        assert verdict in words(card) and ("Done" in words(card)) == (key == "b")


def test_the_target_is_drawn_and_the_gauge_says_how_near():
    state = ffw.CellState(CELL)
    card = ffw.ExerciseCard("curve.spoil_the_knee", state, experiment=ffw.IVPlot(state))
    target = scenes_in(card)[0]["Target"]
    assert max(target.x * target.y) == pytest.approx(0.6 * 0.04 * ffw.solve(CELL).v_oc, rel=0.01)
    needles = []
    for ohms, verdict in [
        (0, "Too high"),
        (3.5, "Close: a little too high"),
        (4.2, "On target"),
        (9, "Too low"),
    ]:
        state.update(resistance_series=ohms)
        assert verdict in words(card) and f"FF = {state.solution.ff:.3g}" in words(card)
        needles += re.findall(
            r'<i style="left:([\d.]+)%', " ".join(h.value for h in visible(card, ipywidgets.HTML))
        )
    assert sorted(map(float, needles), reverse=True) == list(map(float, needles)) and len(set(needles)) == 4


def test_all_of_several_targets_must_be_met():
    goals = [
        ffw.Target(name, lambda cell, name=name: getattr(cell, name), low=2)
        for name in ("ideality", "resistance_series")
    ]
    both = CELL.replace(ideality=2, resistance_series=2)
    exercise = ffw.SliderExercise(
        "t.s", question="?", start=CELL, controls=["ideality", "resistance_series"], goal=goals, answer=both
    )
    assert exercise.check(both).correct and not exercise.check(CELL.replace(ideality=2)).correct


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("value", [math.nan, math.inf, 0.0, -1.0, 17.93])
def test_a_gauge_survives_any_value_and_shows_a_narrow_band(value, log):
    gauge = gauge_html(ffw.Target("x", lambda _: value, low=17.91, high=17.95, log=log), CELL, CELL)
    assert "17.91 to 17.95" in gauge and "nan" not in gauge and ("On target" in gauge) == (value == 17.93)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ffw.Target("x", abs), "needs low, high or both"),
        (lambda: ffw.Target("x", abs, low=2, high=1), "low below high"),
        (lambda: ffw.Target("x", abs, low=0, log=True), "above 0"),
        (lambda: ffw.ExerciseCard("curve.worst_case", experiment="plot"), "must be a widget"),
        (
            lambda: ffw.ExerciseCard("curve.spoil_the_knee", experiment=list),
            "the CellState that its experiment",
        ),
    ],
)
def test_an_authors_error_is_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_without_python_the_experiment_and_the_reason_are_folded_under_the_bet():
    card = bet_card()
    shown, _, folded = static_html(card).partition("<details")
    assert "the experiment" not in shown and "the experiment" in folded and "39.99\xa0mA" in folded
    bet(card, "same")
    assert "the experiment" in words(card)


def test_sliders_may_move_any_device():
    start = ffw.Module(CELL)
    goal = ffw.Target("FF", lambda device: ffw.solve(device).ff, high=0.7)
    worn = start.replace(resistance_series=3)
    exercise = ffw.SliderExercise(
        "t.m", question="?", start=start, controls=["resistance_series"], goal=goal, answer=worn
    )
    assert exercise.check(worn).correct and exercise.check(start).code == "not_attempted"
    assert exercise.check(worn.replace(resistance_shunt=50)).code == "other_change"
