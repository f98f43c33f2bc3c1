"""An exercise whose answer is a typed number."""

import math
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

import numpy as np

from ffwidgets.core import quantities
from ffwidgets.core.text import format_quantity
from ffwidgets.course.exercises import number_errors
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


class NumberExercise(Exercise):
    """A number in `unit`, right to within a fraction `tolerance` or within `absolute_tolerance`.

    With no unit it is a pure number, which may be typed as per cent. With `unit="%"`, 78 means 78%.
    It knows these errors by itself: `per_cent`, `fraction`, `prefix`, `sign`, `celsius` and `rounded`.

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
        answer: float | Callable[[], float],
        unit: str = "",
        tolerance: float = 0.01,
        absolute_tolerance: float = 0.0,
        title: str = "",
        mistakes: Iterable[Mistake] = (),
        hints: Iterable[Text] = (),
        solution: Text = "",
        optional: bool = False,
    ) -> None:
        super().__init__(code, title, question, answer, mistakes, hints, solution, optional)
        self._unit, self._tolerance = unit, Tolerance(tolerance, absolute_tolerance)

    @property
    def unit(self) -> str:
        """The unit of a number typed without one."""
        return self._unit

    def check(self, answer: str | float | None) -> Feedback:
        """Judge a number in the exercise's unit, or typed text such as `0,78`, `78 %` or `38 mA`."""
        text = "" if answer is None else str(float(answer) if isinstance(answer, Real) else answer)
        if not text.strip():
            return unjudged("Type a number first.")
        try:
            number, unit = quantities.split_quantity(text)
        except ValueError as reason:
            return unjudged(str(reason), "unreadable")
        value = quantities.convert(number, unit, self.unit)
        if value is None:
            return self._wrong_unit(unit)
        if self._tolerance.allows(value, self.answer):
            return CORRECT
        known = self._recognize(value, lambda mistaken: self._tolerance.allows(value, mistaken))
        return known or number_errors.number_error(
            value, self.answer, self.unit, self._tolerance.margin(self.answer)
        )

    def _wrong_unit(self, unit: str) -> Feedback:
        if self.unit == "K" and quantities.is_celsius(unit):
            return wrong("celsius", "That is in degrees Celsius. The answer is wanted in kelvins.")
        wanted = f"is wanted in {self.unit}" if self.unit else "is a pure number, with no unit"
        return wrong("wrong_unit", f"{as_code(unit)} is not the right kind of unit. The answer {wanted}.")

    def _worked_out(self, answer: Any) -> float:
        value = computed(answer)
        if isinstance(value, str) or np.ndim(value) or not hasattr(value, "__float__") or math.isnan(value):
            raise ValueError(f"{self.code} has the answer {value!r}, but needs one number.")
        return float(value)

    def _bare_answer(self) -> str:
        return f"The answer is {format_quantity(self.answer, self.unit)}."
