"""What the four kinds of exercise have in common."""

import math
import re
from collections.abc import Callable, Iterable
from functools import cached_property
from inspect import cleandoc
from typing import Any

from ffwidgets.core.text import format_number
from ffwidgets.course.exercises.feedback import Feedback, Mistake, Text, computed, wrong

_CODE = re.compile(r"[\w-]+(\.[\w-]+)*")


class Exercise:
    """A question that checks its answers, with no display.

    - `code` names it for ever in saved progress, as `"lesson.name"`. `title` names it for people.
    - `answer` is a right answer in the form that `check` takes.
    - `mistakes` are the wrong answers that get feedback of their own. The first that fits is used.
    - `hints` are given one at a time, and then the worked `solution`.
    - An `optional` exercise is not needed to finish its lesson.

    Any text, number or cell may be given as a function of no arguments, which is called when the value
    is first needed. So answers can come from the solver, and cost nothing until then.
    """

    def __init__(
        self,
        code: str,
        title: str,
        question: Text,
        answer: Any,
        mistakes: Iterable[Mistake],
        hints: Iterable[Text],
        solution: Text,
        optional: bool,
    ) -> None:
        if not isinstance(code, str) or not _CODE.fullmatch(code):
            raise ValueError(f"code is {code!r}, but must be words joined by dots, such as 'week1.power'.")
        self._code, self._title, self._question = code, title, question
        self._optional = bool(optional)
        self._given_answer, self._solution = answer, solution
        self._hints = (hints,) if isinstance(hints, str) or callable(hints) else tuple(hints)
        self._mistakes = (mistakes,) if isinstance(mistakes, Mistake) else tuple(mistakes)
        if not all(isinstance(mistake, Mistake) for mistake in self._mistakes):
            raise ValueError(f"The mistakes of {code} must each be a Mistake(code, text, answer=...).")
        codes = ["correct", *(mistake.code for mistake in self._mistakes)]
        if len(set(codes)) < len(codes):
            raise ValueError(f"The mistakes of {code} need different codes, and none may be 'correct'.")

    @property
    def optional(self) -> bool:
        """Whether its lesson can be finished without it."""
        return self._optional

    @property
    def code(self) -> str:
        """The name under which progress is saved."""
        return self._code

    @property
    def title(self) -> str:
        """The heading of its card."""
        return self._title or re.sub("[_-]", " ", self._code.rpartition(".")[2]).capitalize()

    @property
    def question(self) -> str:
        """What the learner is asked."""
        return cleandoc(computed(self._question))

    @property
    def answer(self) -> Any:
        """A right answer, in the form that `check` takes."""
        return self._answer

    @property
    def mistakes(self) -> tuple[Mistake, ...]:
        """The known mistakes, each with its text and answer worked out."""
        return self._known

    @property
    def hints(self) -> tuple[str, ...]:
        """The hints, in the order that they are given."""
        return tuple(map(computed, self._hints))

    @property
    def solution(self) -> str:
        """The worked solution. If none was written, it is the bare answer."""
        return cleandoc(computed(self._solution)) or self._bare_answer()

    def check(self, answer: Any) -> Feedback:
        """Judge an answer. Nothing is shown or saved."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.code}: show it with ExerciseCard>"

    @cached_property
    def _answer(self) -> Any:
        return self._worked_out(self._given_answer)

    @cached_property
    def _known(self) -> tuple[Mistake, ...]:
        return tuple(
            Mistake(given.code, computed(given.text), answer=self._worked_out(given.answer), when=given.when)
            for given in self._mistakes
        )

    def _worked_out(self, answer: Any) -> Any:
        """The author's right or wrong answer, computed and checked."""
        raise NotImplementedError

    def _bare_answer(self) -> str:
        return ""

    def _recognize(self, answer: Any, agrees_with: Callable[[Any], bool]) -> Feedback | None:
        """The feedback of the first known mistake that the answer fits."""
        for mistake in self.mistakes:
            if mistake.when(answer) if mistake.when else agrees_with(mistake.answer):
                return wrong(mistake.code, mistake.text)
        return None


class Tolerance:
    """How far from the right value an answer may be: the larger of a fraction of it and a fixed amount."""

    def __init__(self, relative: float, absolute: float) -> None:
        if not isinstance(relative, int | float) or not 0 <= relative < 1:
            raise ValueError(f"tolerance is {relative!r}, but must be a fraction below 1: 0.01 for 1%.")
        if not isinstance(absolute, int | float) or not 0 <= absolute < math.inf:
            raise ValueError(f"absolute_tolerance is {absolute!r}, but must be 0 or more, and finite.")
        self._relative, self._absolute = relative, absolute

    def __str__(self) -> str:
        parts = [f"{format_number(100 * self._relative)}%"] if self._relative else []
        parts += [format_number(self._absolute)] if self._absolute else []
        return f"to within {' or '.join(parts)}" if parts else "exactly"

    def margin(self, right: float) -> float:
        # The extra is for rounding, so that a value on the very edge passes.
        size = abs(right) if math.isfinite(right) else 0
        return max(self._relative * size, self._absolute) + 1e-12 * size

    def allows(self, value: float, right: float) -> bool:
        same = value == right or (math.isnan(value) and math.isnan(right))
        return same or abs(value - right) <= self.margin(right)
