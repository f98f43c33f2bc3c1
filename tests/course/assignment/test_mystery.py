"""The questions are fair. For a larger class: python -m tests.course.assignment.test_mystery 3000"""

import sys

import numpy as np
import pvlib
import pytest

import ffwidgets as ffw
from ffwidgets.course.assignment.mystery import draw_mystery, measurement_text
from ffwidgets.course.assignment.questions import FAULTS, QUESTIONS, exercises_for
from tests.course.assignment.student import solve_measurement


def simulated_class(size):
    mysteries = [draw_mystery(2024, [str(number)]) for number in range(size)]
    return [
        (each, exercises_for(each.cell, each.fault), solve_measurement(measurement_text(2024, each).encode()))
        for each in mysteries
    ]


def mean_marks(students, *, copied):
    sources = students[1:] + students[:1] if copied else students
    pairs = zip(students, sources, strict=True)
    return np.mean([sum(own[1][q].check(source[2][q]).correct for q in QUESTIONS) for own, source in pairs])


def share_of_mistakes_accepted(students):
    exercises = [exercise for student in students for exercise in student[1].values()]
    return np.mean([each.check(mistake.answer).correct for each in exercises for mistake in each.mistakes])


def least_lead_of_the_fault(students):
    lost = [({name: getattr(ffw.losses(each.cell), name) for name in FAULTS}, each) for each, *_ in students]
    return min(costs.pop(each.fault) / max(costs.values()) for costs, each in lost)


@pytest.fixture(scope="module")
def students():
    return simulated_class(45)


@pytest.mark.slow
def test_every_question_can_be_answered_from_the_noisy_data(students):
    assert mean_marks(students, copied=False) == len(QUESTIONS)


def test_a_neighbours_answers_earn_little(students):
    assert mean_marks(students, copied=True) < 1.5


def test_the_usual_mistakes_are_wrong_and_are_named(students):
    assert share_of_mistakes_accepted(students) < 0.01
    exercises = [exercise for student in students for exercise in student[1].values()]
    named = [each.check(slip.answer).code == slip.code for each in exercises for slip in each.mistakes]
    assert np.mean(named) > 0.9


def test_the_measured_fill_factor_never_passes_for_a_prediction(students):
    for _, exercises, answers in students:
        for name in ("ff_dim", "ff_bright", "ff_no_resistances"):
            assert not exercises[name].check(answers["ff"]).correct


def test_each_cell_has_one_clear_fault(students):
    assert {mystery.fault for mystery, *_ in students} == set(FAULTS)
    assert least_lead_of_the_fault(students) > 2.5


def test_the_right_answers_agree_with_pvlib(students):
    for mystery, exercises, _ in students[:6]:
        light, *rest = mystery.cell.to_pvlib()
        for name, suns in (("ff", 1), ("ff_dim", 0.2), ("ff_bright", 3)):
            point = pvlib.pvsystem.singlediode(suns * light, *rest)
            assert exercises[name].answer == pytest.approx(point["p_mp"] / point["v_oc"] / point["i_sc"])


if __name__ == "__main__":
    everyone = simulated_class(int(sys.argv[1]))
    print("mean marks:", mean_marks(everyone, copied=False))
    print("with a neighbour's answers:", mean_marks(everyone, copied=True))
    print("share of known mistakes accepted:", share_of_mistakes_accepted(everyone))
    print("least ratio of the fault's loss to the next:", least_lead_of_the_fault(everyone))
