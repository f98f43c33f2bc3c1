"""From hand-ins to a result for every student on the key."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ffwidgets.course.assignment.answer_file import AnswerFile
from ffwidgets.course.assignment.fault_words import fault_named
from ffwidgets.course.assignment.handins import HandIn
from ffwidgets.course.assignment.key import Entry, Key
from ffwidgets.course.assignment.questions import exercises_for
from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.exercises.feedback import Feedback

#: An exercise's own words for these invite another try, which a marked answer does not get.
_FINAL_WORDS = {
    "too_high": "That is too high.",
    "too_low": "That is too low.",
    "close": "That is close, but outside the tolerance.",
    "rounded": "That is rounded too coarsely.",
    "not_attempted": "No answer was given.",
    "unreadable": "That could not be read as one answer.",
}


@dataclass(frozen=True)
class Verdict:
    typed: str
    feedback: Feedback
    solution: str


@dataclass(frozen=True)
class Result:
    """`status` is `marked` or `check`, with `marks`; or `missing`, `blank`, `conflict` or `damaged`.

    A result that `is_earlier` was read back from the gradebook, and has no `verdicts` to write feedback from.
    """

    entry: Entry
    status: str
    notes: Sequence[str]
    path: str = ""
    verdicts: Mapping[str, Verdict] = field(default_factory=dict)
    marks: Mapping[str, int] = field(default_factory=dict)
    mistakes: Sequence[str] = ()
    is_earlier: bool = False

    @property
    def total(self) -> int | None:
        """None, not zero, where nothing was marked."""
        return sum(self.marks.values()) if self.marks else None


def merged(new: Result, earlier: Result | None) -> Result:
    """A student's result once new hand-ins join those marked before. Only a new mark replaces a mark."""
    if earlier is None:
        return new
    if new.status == "missing":
        return earlier
    if not earlier.marks:
        return new
    if not new.marks:
        said = " ".join(earlier.notes)
        notes = [*earlier.notes, *(note for note in new.notes if note not in said)]
        return earlier if new.status == "blank" else replace(earlier, status="check", notes=notes)
    if new.marks == earlier.marks:
        return new
    return replace(new, notes=[*new.notes, f"This replaces a mark of {earlier.total}, from {earlier.path}."])


def mark_class(key: Key, handins: Iterable[HandIn]) -> tuple[list[Result], list[str]]:
    """The results, in the roster's order, and a line on each file that belongs to nobody."""
    codes = {entry.mystery.code for entry in key.entries}
    files: dict[str, list[tuple[str, AnswerFile]]] = defaultdict(list)
    unmarked = []
    for handin in handins:
        if handin.content is None:
            unmarked.append(f"{handin.path}: {handin.problem}.")
        elif handin.content.code in codes:
            files[handin.content.code].append((handin.path, handin.content))
        else:
            foreign = f"its cell code, {handin.content.code}, is not in this key"
            unmarked.append(f"{handin.path}: {handin.content.damage or foreign}.")
    return [_result(entry, files[entry.mystery.code]) for entry in key.entries], unmarked


def _result(entry: Entry, files: list[tuple[str, AnswerFile]]) -> Result:
    damage = [f"{path} cannot be marked: {file.damage}." for path, file in files if file.damage]
    filled = [(path, file) for path, file in files if file.answers]
    if not files:
        return Result(entry, "missing", ["No answer file was found."])
    if not filled:
        return Result(entry, "damaged" if damage else "blank", damage or [f"{files[0][0]} has no answers."])
    (path, file), paths = filled[0], ", ".join(path for path, _ in filled)
    if any(other.answers != file.answers for _, other in filled):
        return Result(entry, "conflict", [f"These differ: {paths}. Keep one, and mark again.", *damage])
    exercises = exercises_for(entry.mystery.cell, entry.mystery.fault)
    verdicts = {name: _judge(exercise, file.answers.get(name, "")) for name, exercise in exercises.items()}
    doubts = [*damage, *(f"In the file, {doubt}." for doubt in file.doubts)]
    doubts += [
        f"{name} = {verdict.typed!r} could not be read, and has no mark."
        for name, verdict in verdicts.items()
        if verdict.feedback.code in ("unreadable", "wrong_unit")
    ]
    copies = [f"The same answers came {len(filled)} times: {paths}."] if len(filled) > 1 else []
    judged = {name: verdict.feedback for name, verdict in verdicts.items()}
    return Result(
        entry,
        "check" if doubts else "marked",
        [*doubts, *copies],
        path,
        verdicts,
        marks={name: int(feedback.correct) for name, feedback in judged.items()},
        mistakes=[f"{name} [{each.code}]: {each.text}" for name, each in judged.items() if not each.correct],
    )


def _judge(exercise: Exercise, typed: str) -> Verdict:
    found = exercise.check(fault_named(typed) if exercise.code == "fault" else _with_point(typed))
    text = _FINAL_WORDS.get(found.code, found.text)
    feedback = Feedback(found.correct, found.code, text, attempted=found.attempted)
    return Verdict(typed, feedback, exercise.solution)


def _with_point(typed: str) -> str:
    """No answer reaches a thousand, unless in milliohms, so the comma in `1,200` is a decimal one."""
    return re.sub(r"^(\d+),(\d+)\b(?! ?m)", r"\1.\2", typed)
