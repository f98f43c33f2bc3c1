"""An exercise with options to choose from."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType

from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.exercises.feedback import CORRECT, Feedback, Mistake, Text, computed, unjudged, wrong

MOST_OPTIONS = 8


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
