"""The progress file's format: reading it, writing it and merging two copies."""

import json
from dataclasses import asdict, dataclass, fields
from typing import Any, TypeAlias

FORMAT, VERSION = "ffwidgets-progress", 1
MOST_BYTES = 1_000_000
_CUMULATIVE = ("attempts", "hints", "solution_seen", "reason_seen", "best_score")
#: Written for every exercise. The other fields are left out until they are used.
_ALWAYS = ("solved", "attempts", "hints", "solution_seen", "answer")

#: The file's JSON as it stands, so that fields and exercises unknown here are kept.
Document: TypeAlias = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Record:
    """How far one exercise has got. `answer` is the option's key or the typed text that was last checked.

    `learner_code` is text that is only ever shown, and `code_time` is when it was saved, in Unix seconds.
    """

    solved: bool = False
    attempts: int = 0
    hints: int = 0
    solution_seen: bool = False
    answer: str = ""
    reason_seen: bool = False
    learner_code: str = ""
    code_time: int = 0
    best_score: int = 0


class UnusableProgress(ValueError):
    """Content that must not be merged or replaced. It reads on from a file's name: "is damaged"."""


def empty() -> Document:
    return {"format": FORMAT, "version": VERSION, "exercises": {}}


def record_in(entry: dict[str, Any]) -> Record:
    return Record(**{field.name: entry[field.name] for field in fields(Record) if field.name in entry})


def with_record(document: Document, code: str, record: Record) -> Document:
    """The document with one exercise's record set, and whatever else its entry holds kept."""
    entries = document["exercises"]
    known = {name: value for name, value in asdict(record).items() if value or name in _ALWAYS}
    return document | {"exercises": entries | {code: entries.get(code, {}) | known}}


def from_bytes(content: bytes) -> Document:
    if len(content) > MOST_BYTES:
        raise UnusableProgress("is over 1 MB, which is too large for a progress file")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        raise UnusableProgress("is damaged, or is not a progress file") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise UnusableProgress("is not an ffwidgets progress file")
    version, entries = document.get("version"), document.get("exercises")
    if type(version) is int and version > VERSION:
        raise UnusableProgress(f"is from a newer ffwidgets (format {version}), which you need to open it")
    if version != VERSION or not isinstance(entries, dict) or not all(map(_is_sound, entries.values())):
        raise UnusableProgress("is damaged")
    return document


def to_bytes(document: Document) -> bytes:
    return (json.dumps(document, indent=1) + "\n").encode()


def merge(ours: Document, theirs: Document) -> Document:
    """Everything done in either. Merging the same copy again changes nothing."""
    entries = dict(ours["exercises"])
    for code, entry in theirs["exercises"].items():
        entries[code] = _merge_entries(entries[code], entry) if code in entries else entry
    return theirs | ours | {"exercises": entries}


def _merge_entries(ours: dict[str, Any], theirs: dict[str, Any]) -> dict[str, Any]:
    """The entry that has got further keeps its answer, each count is the larger, and the later code wins."""
    one, other = record_in(ours), record_in(theirs)
    ahead = ours if (one.solved, one.attempts) >= (other.solved, other.attempts) else theirs
    furthest = {name: max(getattr(one, name), getattr(other, name)) for name in _CUMULATIVE}
    later = one if one.code_time >= other.code_time else other
    furthest |= {"learner_code": later.learner_code, "code_time": later.code_time}
    return theirs | ours | ahead | {name: value for name, value in furthest.items() if value}


def _is_sound(entry: object) -> bool:
    if not isinstance(entry, dict):
        return False
    record = record_in(entry)
    typed = all(type(getattr(record, field.name)) is field.type for field in fields(Record))
    return typed and record.attempts >= 0 and record.hints >= 0
