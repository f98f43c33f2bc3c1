"""The teacher's key: who has which cell. It is JSON, and never goes to students."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ffwidgets.core.cell import Cell
from ffwidgets.course.assignment.mystery import Mystery, draw_mystery
from ffwidgets.course.assignment.names import file_names, is_file_name, one_line
from ffwidgets.course.assignment.questions import FAULTS, exercises_for
from ffwidgets.course.assignment.roster import Student
from ffwidgets.files.decoding import decode

VERSION = 1
_FORMAT = "ffwidgets assignment key"


@dataclass(frozen=True)
class Entry:
    student: Student
    folder: str
    mystery: Mystery


@dataclass(frozen=True)
class Key:
    seed: int
    entries: Sequence[Entry]


def make_key(students: Sequence[Student], seed: int) -> Key:
    """A cell for each student. It follows from the seed, the name and the details, not from the row."""
    namesakes = Counter(student.name.casefold() for student in students)
    folders = file_names(
        _folder_label(student, namesakes[student.name.casefold()] > 1) for student in students
    )
    entries, seen = [], Counter[tuple[str, ...]]()
    for student, folder in zip(students, folders, strict=True):
        identity = (student.name, *sorted(student.identifiers))
        seen[identity] += 1
        entries.append(Entry(student, folder, draw_mystery(seed, [*identity, str(seen[identity])])))
    return Key(seed, entries)


def key_text(key: Key) -> str:
    content = {
        "warning": "FOR THE TEACHER ONLY. This file holds every student's answers.",
        "format": _FORMAT,
        "version": VERSION,
        "seed": str(key.seed),  # as a number, it would be rounded by many JSON tools
        "students": [_record(entry) for entry in key.entries],
    }
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


def read_key(data: bytes) -> Key:
    try:
        content = json.loads(decode(data))
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        raise ValueError("It is damaged, or is not a key. `assign` ends a key's name with TEACHER-KEY.json.")
    version = content.get("version")
    if isinstance(version, int) and version > VERSION:
        raise ValueError(f"It is a key of version {version}, which needs a newer ffwidgets.")
    try:
        entries = [_entry(record) for record in content["students"]]
        codes, folders = {entry.mystery.code for entry in entries}, {entry.folder for entry in entries}
        if version != VERSION or not 0 < len(entries) == len(codes) == len(folders):
            raise ValueError("it needs a version, and students whose codes and folders all differ")
        return Key(int(content["seed"]), entries)
    except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"The key is damaged: {cause}. The same roster and --seed make it again.") from None


def _folder_label(student: Student, has_namesake: bool) -> str:
    detail = next(iter(student.identifiers), "")
    return f"{student.name[:30]} {detail.partition('@')[0]}" if has_namesake else student.name


def _record(entry: Entry) -> dict[str, Any]:
    mystery = entry.mystery
    return {
        "name": entry.student.name,
        "details": dict(entry.student.details),
        **({"canvas": dict(entry.student.canvas)} if entry.student.canvas else {}),
        "folder": entry.folder,
        "code": mystery.code,
        "fault": mystery.fault,
        "cell": vars(mystery.cell),
        "answers": _answers(mystery),
    }


def _entry(record: dict[str, Any]) -> Entry:
    details, canvas = (
        {one_line(label): one_line(text) for label, text in columns.items()}
        for columns in (record["details"], record.get("canvas", {}))
    )
    student, cell = Student(one_line(record["name"]), details, canvas), Cell(**record["cell"])
    if not is_file_name(record["folder"]) or record["fault"] not in FAULTS or cell.shape:
        raise ValueError(f"the folder, fault or cell of {student.name} is not one that `assign` writes")
    mystery = Mystery(one_line(record["code"]), record["fault"], cell)
    # Marking works from the cell. It must never go by other answers than those that the teacher can read.
    stored, computed = record["answers"], _answers(mystery)
    for name in computed | stored:
        if not _agree(stored.get(name), computed.get(name)):
            raise ValueError(f"the answer to {name!r} for {student.name} does not follow from their cell")
    return Entry(student, record["folder"], mystery)


def _answers(mystery: Mystery) -> dict[str, float | str]:
    exercises = exercises_for(mystery.cell, mystery.fault)
    return {
        name: each.answer if name == "fault" else round(each.answer, 4) for name, each in exercises.items()
    }


def _agree(stored: object, computed: float | str | None) -> bool:
    if isinstance(stored, int | float) and isinstance(computed, float):
        return math.isclose(stored, computed, abs_tol=2e-4)  # the last decimal may round either way
    return stored == computed
