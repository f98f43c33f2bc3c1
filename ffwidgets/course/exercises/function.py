"""An exercise whose answer is a Python function."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from ffwidgets.course.exercises import code_errors, learner_code, number_errors
from ffwidgets.course.exercises.base import Exercise, Tolerance
from ffwidgets.course.exercises.feedback import (
    CORRECT,
    Feedback,
    Mistake,
    Text,
    as_code,
    computed,
    unjudged,
    wrong,
)


class FunctionExercise(Exercise):
    """A function to write, which must agree with the function `answer` in each of the `cases`.

    - A case is a tuple of arguments, or one argument. Results may be numbers, arrays, truths or strings.
    - They must agree to within a fraction `tolerance` or within `absolute_tolerance`.
    - `name` is what the learner's function is called. A card then finds it in the notebook by itself.
    - `draw(function)` gives a widget or a scene that shows the learner's function at work, right or wrong.
      Until there is a function that runs, it is given None, and may return None.
    - Put the code that a learner should have written in the `solution`, between lines of three backticks.

    `code` (`"lesson.name"`) is the name under which progress is saved, and `title` heads the card.
    `mistakes` are wrong answers with feedback of their own. `hints` come one at a time, and then the
    `solution`. An `optional` exercise is not needed to finish its lesson. A text, number or cell may be
    given as a function of no arguments, which is called when it is first needed.
    """

    def __init__(
        self,
        code: str,
        *,
        question: Text,
        answer: Callable[..., Any],
        cases: Iterable[Any] | Callable[[], Iterable[Any]],
        tolerance: float = 0.001,
        absolute_tolerance: float = 0.0,
        title: str = "",
        mistakes: Iterable[Mistake] = (),
        hints: Iterable[Text] = (),
        solution: Text = "",
        name: str = "",
        draw: Callable[[Any], Any] | None = None,
        optional: bool = False,
    ) -> None:
        super().__init__(code, title, question, answer, mistakes, hints, solution, optional)
        self._given_cases, self._tolerance = cases, Tolerance(tolerance, absolute_tolerance)
        if name and not name.isidentifier():
            raise ValueError(f"name is {name!r}, but must be the name of a function, such as 'max_power'.")
        self._name, self._draw = name, draw

    @property
    def name(self) -> str:
        """What the learner's function is called, or nothing if a card must be given the function."""
        return self._name

    @property
    def draw(self) -> Callable[[Any], Any] | None:
        """What turns the learner's function into a picture, if anything does."""
        return self._draw

    @property
    def standard(self) -> str:
        """A sentence on how a function is judged, with the tolerance."""
        count = len(self._cases)
        exact = all(np.asarray(right).dtype.kind in "bU" for right in self._expected)
        return (
            f"It must be right{'' if exact else f' {self._tolerance}'} in {count} trial{'s' * (count > 1)}."
        )

    def check(self, answer: Callable[..., Any] | None) -> Feedback:
        """Judge a function by calling it. Whatever it raises becomes feedback."""
        if answer is None or answer is ...:  # type: ignore[comparison-overlap]
            return unjudged("Write the function first.")
        if not callable(answer):
            return unjudged("Give the function itself: its name, with no brackets after it.", "unreadable")
        results = learner_code.results_of(answer, self._cases, self._expected)
        if isinstance(results, Feedback):
            return results
        return self._judge(answer, results)

    def _judge(self, function: Callable[..., Any], results: list[Any]) -> Feedback:
        """The verdict on a function that runs, and gives results of the right form."""
        if self._all_agree(results, self._expected):
            return CORRECT
        return (
            self._recognize(function, lambda mistaken: self._gives(mistaken, results))
            or self._scale_error(results)
            or code_errors.missing_brackets(function, lambda mended: self._gives(mended, self._expected))
            or (code_errors.rounded_constant(function) if self._is_near(results) else None)
            or self._first_miss(function, results)
        )

    def _is_near(self, results: list[Any]) -> bool:
        """Whether rounding could explain the results. 3% in kT/q can move an exponential threefold."""
        if any(isinstance(right, str) for right in self._expected):
            return False
        values, rights = (np.concatenate(list(map(np.ravel, each))) for each in (results, self._expected))
        return bool(np.allclose(values, rights, rtol=2, atol=0) and np.all(values * rights >= 0))

    @cached_property
    def _cases(self) -> list[learner_code.Case]:
        cases = [case if isinstance(case, tuple) else (case,) for case in computed(self._given_cases)]
        if not cases:
            raise ValueError(f"{self.code} has no cases, but needs at least one.")
        return cases

    @cached_property
    def _expected(self) -> list[Any]:
        return [learner_code.call(self.answer, case) for case in self._cases]

    def _agree(self, result: Any, right: Any, factor: float = 1) -> bool:
        if isinstance(right, str):
            return bool(result == right)
        pairs = zip(np.ravel(result).tolist(), np.ravel(right).tolist(), strict=True)
        return all(self._tolerance.allows(value / factor, wanted) for value, wanted in pairs)

    def _all_agree(self, results: list[Any], rights: list[Any], factor: float = 1) -> bool:
        return all(self._agree(*pair, factor) for pair in zip(results, rights, strict=True))

    def _gives(self, mistaken: Callable[..., Any], results: list[Any]) -> bool:
        theirs = learner_code.results_of(mistaken, self._cases, self._expected)
        return not isinstance(theirs, Feedback) and self._all_agree(results, theirs)

    def _scale_error(self, results: list[Any]) -> Feedback | None:
        if self._all_agree(results, self._expected, math.inf):  # zero would pass, so any large factor would
            return None
        return number_errors.scale_error(lambda factor: self._all_agree(results, self._expected, factor), "")

    def _first_miss(self, function: Callable[..., Any], results: list[Any]) -> Feedback:
        trials = zip(self._cases, results, self._expected, strict=True)
        failures = [(case, result, right) for case, result, right in trials if not self._agree(result, right)]
        case, result, right = failures[0]
        verdict = "not right"
        if isinstance(right, float) and math.isfinite(result - right):
            verdict = "too high" if result > right else "too low"
        call, gives = learner_code.describe_call(function, case), as_code(learner_code.describe(result))
        return wrong(
            "incorrect",
            f"{call} gives {gives}, which is {verdict}. "
            f"{self.standard} It passes {len(results) - len(failures)} of them.",
        )

    def _worked_out(self, answer: Any) -> Any:
        if not callable(answer):
            raise ValueError(f"{self.code} has the answer {answer!r}, but needs a function.")
        return answer
