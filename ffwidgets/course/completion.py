"""Which exercises count towards a lesson, and whether it is finished."""

import os
from dataclasses import dataclass

from ffwidgets.course.exercises import ChoiceExercise, FunctionExercise
from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.lessons import exercises_of, lesson_of
from ffwidgets.course.progress import Progress
from ffwidgets.course.progress_format import Record


@dataclass(frozen=True)
class Completion:
    """A lesson's exercises: those that it needs, those that it does not, and the codes of all done."""

    required: tuple[Exercise, ...]
    extra: tuple[Exercise, ...]
    done: frozenset[str]

    @property
    def left(self) -> tuple[Exercise, ...]:
        return tuple(exercise for exercise in self.required if exercise.code not in self.done)

    @property
    def finished(self) -> bool:
        return bool(self.required) and not self.left


def code_can_run() -> bool:
    """False in `ffwidgets app`, which runs nothing that a visitor types."""
    return os.environ.get("FFWIDGETS_APP") != "1"


def can_be_done_here(exercise: Exercise) -> bool:
    return code_can_run() or not isinstance(exercise, FunctionExercise)


def is_required(exercise: Exercise) -> bool:
    return not exercise.optional and can_be_done_here(exercise)


def is_bet(exercise: Exercise) -> bool:
    return isinstance(exercise, ChoiceExercise) and exercise.bet


def is_done(exercise: Exercise, record: Record) -> bool:
    """Any guess settles a bet, including a wrong one that version 0.1 saved as unsolved."""
    return record.solved or (is_bet(exercise) and record.attempts > 0)


def exercises_in(lesson: str, progress: Progress) -> list[Exercise]:
    """The lesson's own exercises, and then any others of its name that have had a card."""
    shown = {code: exercise for code, exercise in progress.shown.items() if lesson_of(code) == lesson}
    return list((dict(exercises_of(lesson)) | shown).values())


def completion_of(lesson: str, progress: Progress) -> Completion:
    exercises = exercises_in(lesson, progress)
    required = tuple(filter(is_required, exercises))
    return Completion(
        required,
        tuple(one for one in exercises if one not in required),
        frozenset(one.code for one in exercises if is_done(one, progress[one.code])),
    )
