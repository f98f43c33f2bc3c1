"""An exercise with options to choose from."""

from collections.abc import Iterable, Mapping
from inspect import cleandoc
from types import MappingProxyType

from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.exercises.feedback import CORRECT, Feedback, Mistake, Text, computed, unjudged, wrong

MOST_OPTIONS = 8


class ChoiceExercise(Exercise):
    """A prediction, played as a bet: the learner commits, tries the experiment, and then reads why.

    - `options` maps a stable key to each option's words, or lists 2 to 8 strings that are their own keys.
    - `answer` is the key of the right option. `check` judges by it, but in a card any guess counts.
    - `instructions` say what to do with the card's experiment, and appear with it.
    - `bet=False` makes it a plain question, which is done only when it is answered rightly.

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
        options: Mapping[str, str] | Iterable[str],
        answer: Text,
        title: str = "",
        mistakes: Iterable[Mistake] = (),
        hints: Iterable[Text] = (),
        solution: Text = "",
        instructions: Text = "",
        bet: bool = True,
        optional: bool = False,
    ) -> None:
        super().__init__(code, title, question, answer, mistakes, hints, solution, optional)
        self._instructions, self._bet = instructions, bool(bet)
        self._options = dict(options) if isinstance(options, Mapping) else {text: text for text in options}
        words = all(isinstance(text, str) for pair in self._options.items() for text in pair)
        if isinstance(options, str) or not words or not 2 <= len(self._options) <= MOST_OPTIONS:
            raise ValueError(f"options is {options!r}, but must hold 2 to {MOST_OPTIONS} strings.")

    @property
    def bet(self) -> bool:
        """Whether any guess counts."""
        return self._bet

    @property
    def instructions(self) -> str:
        """What to do with the experiment, once the bet is placed."""
        return cleandoc(computed(self._instructions))

    @property
    def options(self) -> Mapping[str, str]:
        """The words of each option, by its key."""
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
