"""The text file that a student fills in. It is only ever matched, never evaluated."""

import re
import textwrap
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from ffwidgets.course.assignment.names import one_line
from ffwidgets.course.assignment.questions import QUESTIONS

VERSION = 1
_TITLE = re.compile(r"ffwidgets answer file\W+version\W+(\d{1,9})\W*", re.IGNORECASE)
_CODE = re.compile(r"cell code ?[:=] ?(.*)", re.IGNORECASE)
_FIELD = re.compile(r"(?:\d[.)] ?)?([a-z][a-z_ -]{0,30}?) ?[:=] ?(.*)", re.IGNORECASE)
_ADVICE = (
    "Type each answer after its = sign, save this file as plain text, and hand it in. "
    "Decimal commas, per cent and units all work: 0.75, 0,75, 75% or 0.2 ohm. "
    "Leave the three lines above as they are. Whatever follows a # is ignored."
)


@dataclass(frozen=True)
class AnswerFile:
    """`answers` has the questions that were answered. `doubts` say why a person should look at the file.

    If `damage` says anything, the file cannot be marked, and `code` may be empty.
    """

    code: str
    answers: Mapping[str, str]
    doubts: tuple[str, ...] = ()
    damage: str = ""


def blank_answer_file(name: str, code: str) -> str:
    parts = [
        f"ffwidgets answer file, version {VERSION}\nStudent: {name}\nCell code: {code}",
        _comment(_ADVICE),
    ]
    for number, (line, question) in enumerate(QUESTIONS.items(), 1):
        parts.append(f"{_comment(f'{number}. {question}')}\n{line} = ")
    return "\n\n".join(parts) + "\n"


def read_answer_file(text: str) -> AnswerFile | None:
    """What the text holds, or None if it is no answer file."""
    lines = [one_line(line).replace("：", ":").replace("＝", "=") for line in text.splitlines()]
    versions = [int(found[1]) for line in lines if (found := _TITLE.fullmatch(line.lstrip("# ")))]
    codes = {_tidy_code(found[1]) for line in lines if (found := _CODE.fullmatch(line.lstrip("# ")))} - {""}
    if not versions and not codes:
        return None
    if len(codes) != 1:
        return AnswerFile("", {}, damage=f"it has {len(codes) or 'no'} cell codes, and needs one")
    (code,) = codes
    if max(versions, default=0) > VERSION:
        return AnswerFile(code, {}, damage=f"it is version {max(versions)}, which needs a newer ffwidgets")
    typed, other_lines = _typed_answers(lines)
    answers = {name: " | ".join(dict.fromkeys(texts)) for name, texts in typed.items() if texts}
    doubts = [] if versions else ["its first line is missing"]
    if lost := [name for name in QUESTIONS if name not in typed]:
        doubts.append(f"it has no line for {', '.join(lost)}")
    if other_lines:
        doubts.append(f"it has text that belongs to no question, such as {other_lines[0][:60]!r}")
    damage = f"no answer was found, and {doubts[-1]}" if (lost or other_lines) and not answers else ""
    return AnswerFile(code, answers, tuple(doubts), damage)


def _comment(text: str) -> str:
    return textwrap.fill(text, 78, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)


def _tidy_code(text: str) -> str:
    return "-".join(re.findall("[0-9A-Z]+", text.partition("#")[0].upper()))[:40]


def _typed_answers(lines: list[str]) -> tuple[dict[str, list[str]], list[str]]:
    """What was typed for each question, after its sign or on the line below; and any other text."""
    typed: dict[str, list[str]] = {}
    other_lines, waiting = [], None
    for whole_line in lines:
        line = whole_line.partition("#")[0].strip(" \x1a")
        field = _FIELD.fullmatch(line)
        name = re.sub("[ -]", "_", field[1].lower()) if field else ""
        if field and name in QUESTIONS:
            typed.setdefault(name, []).extend([_tidy_answer(field[2])] if field[2] else [])
            waiting = None if field[2] else name
        elif line and waiting and not field:
            typed[waiting].append(_tidy_answer(line))
            waiting = None
        elif line and name not in ("student", "cell_code") and not _TITLE.fullmatch(line):
            other_lines.append(line)
    return typed, other_lines


def _tidy_answer(text: str) -> str:
    """The answer without quotes, a leading ≈ or a last full stop, and with wide digits made narrow."""
    narrow = re.sub("[！-～]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text[:200])
    return narrow.lstrip("\"'“‘=≈~ ").rstrip("\"'”’.,; ") or narrow
