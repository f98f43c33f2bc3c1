"""What an exercise says about an answer, and the wrong answers that it knows."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

#: Words, or a function of no arguments that makes them when they are first needed.
Text: TypeAlias = str | Callable[[], str]


@dataclass(frozen=True)
class Feedback:
    """The verdict on an answer. `code` is stable, and is `"correct"` for a right one.

    `attempted` is false where there was nothing to judge, as with an empty box or an untouched stub.
    """

    correct: bool
    code: str
    text: str
    _: KW_ONLY
    attempted: bool = True


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that learners really give, and what to tell them without giving the right one.

    `answer` has the same form as the exercise's own: an option's key, a number, a cell or a function.
    An answer that agrees with it gets this feedback. To catch a whole range instead, give `when`, a test
    of the learner's answer; `answer` is then one example. A slider exercise's mistakes need `when`.
    """

    code: str
    text: Text
    _: KW_ONLY
    answer: Any
    when: Callable[[Any], bool] | None = None


CORRECT = Feedback(True, "correct", "Correct.")


def wrong(code: str, text: Text) -> Feedback:
    return Feedback(False, code, computed(text))


def unjudged(text: str, code: str = "not_attempted") -> Feedback:
    return Feedback(False, code, text, attempted=False)


def as_code(text: str) -> str:
    """A learner's text as a span of code, in which nothing can be read as a formula, bold or a picture."""
    return "`" + " ".join(text.replace("`", "'").split()) + "`"


def computed(value: Any) -> Any:
    """The value, or what it returns if it is a function."""
    return value() if callable(value) else value
