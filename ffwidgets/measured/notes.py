"""Notes and errors as data: a stable code, its arguments, and the English that is made from them.

A module declares what it may say, apart from its logic, and then calls the declaration:

    STOPS_EARLY = warning("v_oc_extrapolated", "The sweep stops at {volts:.4g} V.")
    STOPS_EARLY(volts=0.55)              # a Note
    raise STOPS_EARLY.error(volts=0.55)  # a ValueError with the same code and arguments

Advice to set a keyword is written `{give:illuminated=True}` or `{give:voltage_column,current_column}`, or
with `Give` at the start of a sentence. In Python that reads "give illuminated=True". A panel or a command
line, which has controls or flags instead of keywords, passes its own phrase to `worded`.
"""

import re
from ast import literal_eval
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

#: The keywords that a piece of advice names, each with the value to give it, or None if the user must choose.
Advice = Mapping[str, object]
#: Words advice as an order in lower case, with no full stop: "give --voltage-unit mV".
Phrase = Callable[[Advice], str]


def as_keywords(advice: Advice) -> str:
    """Advice for a Python programmer: "give voltage_unit='mV'"."""
    named = (keyword if value is None else f"{keyword}={value!r}" for keyword, value in advice.items())
    return "give " + " and ".join(named)


@dataclass(frozen=True)
class Note:
    """Something that was guessed, changed or doubted on the way to a result.

    Attributes:
        code: A stable name for the kind of note, for scripts.
        text: The note in English, for people. Its wording may change.
        is_warning: True where the result may be wrong. False for a routine note, such as which columns
            were read.
        arguments: The values that the text was made from, by name.
    """

    code: str
    text: str
    is_warning: bool = field(default=False, kw_only=True)
    arguments: Mapping[str, Any] = field(default_factory=dict, kw_only=True, compare=False, repr=False)
    _template: str | None = field(default=None, kw_only=True, compare=False, repr=False)

    def __str__(self) -> str:
        return self.text

    def worded(self, phrase: Phrase) -> str:
        """The text, with any advice in the terms of a front end."""
        return self.text if self._template is None else _fill(self._template, self.arguments, phrase)

    @property
    def overrides(self) -> tuple[str, ...]:
        """The keywords that the note advises giving."""
        keywords: list[str] = []

        def collect(advice: Advice) -> str:
            keywords.extend(advice)
            return ""

        self.worded(collect)
        return tuple(dict.fromkeys(keywords))


class NotedError(ValueError):
    """A refusal that carries a `Note`, and has that note's `code`, `arguments`, `overrides` and `worded`."""

    def __init__(self, note: Note) -> None:
        super().__init__(note)
        self.note = note
        self.code, self.arguments, self.overrides = note.code, note.arguments, note.overrides

    def worded(self, phrase: Phrase) -> str:
        """The message, with any advice in the terms of a front end."""
        return self.note.worded(phrase)


@dataclass(frozen=True)
class Message:
    """A kind of note. `template` is for `str.format`. Several messages may share a code."""

    code: str
    template: str
    is_warning: bool

    def __call__(self, **arguments: object) -> Note:
        text = _fill(self.template, arguments, as_keywords)
        return Note(self.code, text, is_warning=self.is_warning, arguments=arguments, _template=self.template)

    def error(self, **arguments: object) -> NotedError:
        """The same message as an exception to raise."""
        return NotedError(self(**arguments))


def routine(code: str, template: str) -> Message:
    """Declare a note that only says what was done."""
    return Message(code, template, is_warning=False)


def warning(code: str, template: str) -> Message:
    """Declare a note that the result may be wrong, or an error."""
    return Message(code, template, is_warning=True)


def worded(message: Note | Exception, phrase: Phrase) -> str:
    """The text of a note or of any error, with its advice in the terms of a front end."""
    return message.worded(phrase) if isinstance(message, Note | NotedError) else str(message)


def counted(count: int, noun: str) -> str:
    """`1 point` or `3 points`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _fill(template: str, arguments: Mapping[str, object], phrase: Phrase) -> str:
    """An argument that is itself a note gives its own text, with its advice in the same terms."""
    values = {
        name: each.worded(phrase) if isinstance(each, Note) else each for name, each in arguments.items()
    }
    return template.format(**values, give=_Order(phrase, False), Give=_Order(phrase, True))


@dataclass(frozen=True)
class _Order:
    """Stands for `give` in a template, and turns what follows the colon into a phrase."""

    phrase: Phrase
    starts_sentence: bool

    def __format__(self, settings: str) -> str:
        pairs = re.findall(r"(\w+)(?:=('[^']*'|[^,]*))?", settings)
        text = self.phrase({keyword: literal_eval(value) if value else None for keyword, value in pairs})
        return text[:1].upper() + text[1:] if self.starts_sentence else text
