"""The four kinds of exercise: a prediction, a number, sliders to move and a function to write."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from numbers import Real
from types import MappingProxyType
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.parameters import PARAMETERS
from ffwidgets.core.text import format_quantity
from ffwidgets.course import learner_code, slips, typed
from ffwidgets.course.exercise import Exercise, Tolerance
from ffwidgets.course.feedback import CORRECT, Feedback, Mistake, Text, computed, unjudged, wrong

__all__ = ["ChoiceExercise", "FunctionExercise", "Mistake", "NumberExercise", "SliderExercise"]

MOST_OPTIONS = 8
#: The fields of a cell that can follow a control, besides the control's own.
_FOLLOWERS = {
    "suns": ("photocurrent", "irradiance_w_m2"),
    "irradiance_w_m2": ("photocurrent",),
    "ideality": ("saturation_current",),
    "temperature_k": ("saturation_current",),
    "band_gap_ev": ("saturation_current",),
}


class ChoiceExercise(Exercise):
    """A prediction. `options` maps a stable key to each option's words, or lists the words alone.

    An answer is an option's key. The `solution` says why, and is shown once the right one is chosen.
    """

    def __init__(
        self,
        code: str,
        *,
        question: Text,
        options: Mapping[str, str] | Iterable[str],
        answer: Text,
        title: str = "",
        mistakes: Iterable[Mistake] = (),
        hints: Iterable[Text] = (),
        solution: Text = "",
    ) -> None:
        super().__init__(code, title, question, answer, mistakes, hints, solution)
        self._options = dict(options) if isinstance(options, Mapping) else {text: text for text in options}
        words = all(isinstance(text, str) for pair in self._options.items() for text in pair)
        if isinstance(options, str) or not words or not 2 <= len(self._options) <= MOST_OPTIONS:
            raise ValueError(f"options is {options!r}, but must hold 2 to {MOST_OPTIONS} strings.")

    @property
    def options(self) -> Mapping[str, str]:
        return MappingProxyType(self._options)

    def check(self, answer: str | None) -> Feedback:
        """Judge an option, given by its key."""
        if answer is None or answer == "":
            return unjudged("Choose an option first.")
        if not isinstance(answer, str) or answer not in self._options:
            return unjudged(f"Choose one of: {', '.join(self._options)}.", "unreadable")
        if answer == self.answer:
            return CORRECT
        known = self._recognize(answer, lambda key: key == answer)
        return known or wrong("incorrect", "Not that one. Think it through again, or take a hint.")

    def _worked_out(self, answer: Text) -> str:
        if (key := computed(answer)) not in self._options:
            raise ValueError(f"{self.code} has the answer {key!r}, but its options are {[*self._options]}.")
        return str(key)

    def _bare_answer(self) -> str:
        return f"The answer is: {self._options[self.answer]}"


class NumberExercise(Exercise):
    """A number in `unit`, right to within a fraction `tolerance` or within `absolute_tolerance`.

    With no unit it is a pure number, which may be typed as per cent. With `unit="%"`, 78 means 78%.
    It knows these slips by itself: `per_cent`, `fraction`, `prefix`, `sign`, `celsius` and `rounded`.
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
    ) -> None:
        super().__init__(code, title, question, answer, mistakes, hints, solution)
        self._unit, self._tolerance = unit, Tolerance(tolerance, absolute_tolerance)

    @property
    def unit(self) -> str:
        return self._unit

    def check(self, answer: str | float | None) -> Feedback:
        """Judge a number in the exercise's unit, or typed text such as `0,78`, `78 %` or `38 mA`."""
        text = "" if answer is None else str(float(answer) if isinstance(answer, Real) else answer)
        if not text.strip():
            return unjudged("Type a number first.")
        try:
            number, unit = typed.split_quantity(text)
        except ValueError as reason:
            return unjudged(str(reason), "unreadable")
        value = typed.convert(number, unit, self.unit)
        if value is None:
            return self._wrong_unit(unit)
        if self._tolerance.allows(value, self.answer):
            return CORRECT
        known = self._recognize(value, lambda mistaken: self._tolerance.allows(value, mistaken))
        return known or slips.number_slip(value, self.answer, self.unit, self._tolerance.margin(self.answer))

    def _wrong_unit(self, unit: str) -> Feedback:
        if self.unit == "K" and typed.is_celsius(unit):
            return wrong("celsius", "That is in degrees Celsius. The answer is wanted in kelvins.")
        wanted = f"is wanted in {self.unit}" if self.unit else "is a pure number, with no unit"
        return wrong("wrong_unit", f"`{unit}` is not the right kind of unit. The answer {wanted}.")

    def _worked_out(self, answer: Any) -> float:
        value = computed(answer)
        if isinstance(value, str) or np.ndim(value) or not hasattr(value, "__float__") or math.isnan(value):
            raise ValueError(f"{self.code} has the answer {value!r}, but needs one number.")
        return float(value)

    def _bare_answer(self) -> str:
        return f"The answer is {format_quantity(self.answer, self.unit)}."


class SliderExercise(Exercise):
    """Move the sliders, from the cell `start`, until `goal(cell)` is true. `answer` is one such cell.

    `controls` names what may be moved, as for `ParameterPanel`. Changing anything else is refused.
    """

    def __init__(
        self,
        code: str,
        *,
        question: Text,
        start: Cell | Callable[[], Cell],
        controls: Iterable[str],
        goal: Callable[[Cell], bool],
        answer: Cell | Callable[[], Cell],
        title: str = "",
        mistakes: Iterable[Mistake] = (),
        hints: Iterable[Text] = (),
        solution: Text = "",
    ) -> None:
        super().__init__(code, title, question, answer, mistakes, hints, solution)
        self._given_start, self._goal = start, goal
        self._controls = (controls,) if isinstance(controls, str) else tuple(controls)
        if not self._controls or not set(self._controls) <= {*PARAMETERS, "hold"}:
            raise ValueError(
                f"controls is {controls!r}, but must name some of: {', '.join(PARAMETERS)}, hold."
            )
        if not all(mistake.when for mistake in self._mistakes):
            raise ValueError(f"Each mistake of {code} needs `when`, a test of the learner's cell.")

    @property
    def start(self) -> Cell:
        return self._start

    @property
    def controls(self) -> tuple[str, ...]:
        return self._controls

    def check(self, answer: Any) -> Feedback:
        """Judge a `Cell`, or the cell of a `CellState`."""
        cell = getattr(answer, "cell", answer)
        if not isinstance(cell, Cell) or cell.shape:
            raise ValueError(f"The answer is {answer!r}, but must be one Cell or a CellState.")
        moved = self._moved(cell)
        if not moved:
            return unjudged("Move the sliders first, and then check.")
        free = {name for control in self._controls for name in (control, *_FOLLOWERS.get(control, ()))}
        if fixed := [PARAMETERS[name].label.lower() for name in moved if name not in free]:
            return wrong("other_change", f"Leave the {' and the '.join(fixed)} as at the start.")
        if self._goal(cell):
            return CORRECT
        known = self._recognize(cell, lambda _: False)
        return known or wrong("incorrect", "Not there yet. Compare what the cell shows with the goal.")

    @cached_property
    def _start(self) -> Cell:
        return self._worked_out(self._given_start)

    def _moved(self, cell: Cell) -> list[str]:
        before = vars(self.start)
        return [name for name, now in vars(cell).items() if not math.isclose(now, before[name], rel_tol=1e-9)]

    def _worked_out(self, answer: Any) -> Cell:
        if not isinstance(cell := computed(answer), Cell) or cell.shape:
            raise ValueError(f"{self.code} has {cell!r} where it needs one Cell.")
        return cell

    def _bare_answer(self) -> str:
        settings = [(PARAMETERS[name], getattr(self.answer, name)) for name in self._moved(self.answer)]
        parts = [f"{what.label.lower()} {format_quantity(value, what.unit)}" for what, value in settings]
        return f"One cell that does it has {', '.join(parts)}."


class FunctionExercise(Exercise):
    """A function to write, which must agree with the function `answer` in each of the `cases`.

    A case is a tuple of arguments, or one argument. Results may be numbers, arrays, truths or strings.
    Put the code that a learner should have written in the `solution`, between lines of three backticks.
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
    ) -> None:
        super().__init__(code, title, question, answer, mistakes, hints, solution)
        self._given_cases, self._tolerance = cases, Tolerance(tolerance, absolute_tolerance)

    def check(self, answer: Callable[..., Any] | None) -> Feedback:
        """Judge a function by calling it. Whatever it raises becomes feedback."""
        if answer is None or answer is ...:  # type: ignore[comparison-overlap]
            return unjudged("Write the function first.")
        if not callable(answer):
            return unjudged("Give the function itself: its name, with no brackets after it.", "unreadable")
        results = learner_code.results_of(answer, self._cases, self._expected)
        if isinstance(results, Feedback):
            return results
        if self._all_agree(results, self._expected):
            return CORRECT
        return (
            self._recognize(answer, lambda mistaken: self._gives(mistaken, results))
            or self._scale_slip(results)
            or self._first_miss(answer, results)
        )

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

    def _scale_slip(self, results: list[Any]) -> Feedback | None:
        if self._all_agree(results, self._expected, math.inf):  # zero would pass, so any large factor would
            return None
        return slips.scale_slip(lambda factor: self._all_agree(results, self._expected, factor), "")

    def _first_miss(self, function: Callable[..., Any], results: list[Any]) -> Feedback:
        trials = zip(self._cases, results, self._expected, strict=True)
        misses = [(case, result, right) for case, result, right in trials if not self._agree(result, right)]
        case, result, right = misses[0]
        verdict = "not right"
        if isinstance(right, float) and math.isfinite(result - right):
            verdict = "too high" if result > right else "too low"
        return wrong(
            "incorrect",
            f"{learner_code.describe_call(function, case)} gives `{learner_code.describe(result)}`, which is "
            f"{verdict}. It passes {len(results) - len(misses)} of the {len(results)} trials.",
        )

    def _worked_out(self, answer: Any) -> Any:
        if not callable(answer):
            raise ValueError(f"{self.code} has the answer {answer!r}, but needs a function.")
        return answer
