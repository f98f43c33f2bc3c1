"""Canvas and Moodle: telling their rosters, and writing the files that their gradebooks import."""

import re
from collections.abc import Mapping, Sequence

from ffwidgets.course.assignment.roster_headings import role_of

Rows = list[list[str | int | None]]

#: What may stand between `ID` and `Section` in Canvas's gradebook, in the order that it requires.
_CANVAS_IDS = ("SIS User ID", "SIS Login ID", "Integration ID", "Root Account")
#: Beside the e-mail address, the columns by which Moodle can find a student.
_MOODLE_IDS = ("ID number", "Username")


def canvas_width(headings: Sequence[str]) -> int:
    """How many columns of a Canvas gradebook come before the marks. 0 for any other roster."""
    if "Section" not in headings:
        return 0
    about_student = [*headings[: headings.index("Section")]]
    own = [heading for heading in about_student if heading not in _CANVAS_IDS]
    return len(about_student) + 1 if own in (["Student", "ID"], ["LastName", "FirstName", "ID"]) else 0


def is_canvas_test_student(columns: Mapping[str, str]) -> bool:
    """Whether a row is the account behind Canvas's Student View. In any language, its login is a hash."""
    name = columns.get("Student") or f"{columns.get('LastName')}, {columns.get('FirstName')}"
    has_hash = re.fullmatch("[0-9a-f]{40}", columns.get("SIS Login ID", "")) is not None
    return name in ("Student, Test", "Test Student") or (has_hash and not columns.get("SIS User ID"))


def canvas_columns(name: str, details: Mapping[str, str]) -> dict[str, str]:
    """Canvas's columns for a student whose key, from ffwidgets 0.1, kept only their IDs. Empty for others."""
    if "ID" not in details or not {*details} & {*_CANVAS_IDS}:
        return {}
    ids = {heading: details.get(heading, "") for heading in ("ID", *_CANVAS_IDS[:2])}
    return {"Student": name, **ids, "Section": ""}


def canvas_rows(students: Sequence[tuple[Mapping[str, str], int]], title: str, out_of: int) -> Rows:
    """A table for Canvas's Import, from each student's own columns and mark."""
    headings = [*students[0][0]]
    points: list[str | int | None] = ["    Points Possible", *[""] * (len(headings) - 1), out_of]
    marks: Rows = [[*(columns.get(name, "") for name in headings), mark] for columns, mark in students]
    return [[*headings, title], points, *marks]


def moodle_rows(students: Sequence[tuple[Mapping[str, str], int]], title: str) -> Rows:
    """A table for Moodle's CSV import, from each student's details and mark. Empty if none can be found.

    Moodle gives up at a student whom it cannot find, so a column with a gap is left out if another has none.
    """
    headings = [name for name in students[0][0] if name in _MOODLE_IDS or role_of(name) == "email"]
    headings = [name for name in headings if all(details.get(name) for details, _ in students)] or headings
    marks: Rows = [[*(details.get(name, "") for name in headings), mark] for details, mark in students]
    return [[*headings, title], *marks] if headings else []
