"""The students on a roster, with an account of how it was read."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ffwidgets.course.assignment.platforms import canvas_width, is_canvas_test_student
from ffwidgets.course.assignment.roster_file import Table, read_table
from ffwidgets.course.assignment.roster_layout import Layout, cell_at, find_layout

_MOST_STUDENTS = 10_000
_LONGEST_NAME = 200
#: Rows that platforms and teachers add, which are not people.
_SUMMARY = re.compile(
    r"(points possible|(grand )?total|average|count|summe|gesamt|anzahl)\W*(\d.*)?"
    r"|(exported|generated|printed|created|end of)\b.*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Student:
    """`details` holds the roster's ID and e-mail columns as text, by their headings.

    `canvas` holds the columns of a Canvas roster that its import wants back. Unlike the details, they
    play no part in drawing the student's cell.
    """

    name: str
    details: Mapping[str, str]
    canvas: Mapping[str, str] = field(default_factory=dict)

    @property
    def identifiers(self) -> list[str]:
        """The details that are filled in."""
        return [text for text in self.details.values() if text]


@dataclass(frozen=True)
class Roster:
    students: list[Student]
    notes: list[str]


def read_roster(
    data: bytes,
    *,
    name_columns: Sequence[str] = (),
    first_row: int | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Roster:
    """Read text or an .xlsx workbook. If it is ambiguous, ValueError names the flag that settles it."""
    table = read_table(data, sheet=sheet, encoding=encoding)
    layout = find_layout(table.rows, name_columns=name_columns, first_row=first_row)
    students, notes = _students(table, layout)
    if not 1 <= len(students) <= _MOST_STUDENTS:
        raise ValueError(f"It lists {len(students)} students, but must list 1 to {_MOST_STUDENTS:,}.")
    counts = Counter(student.name for student in students)
    notes += [f"{count} students are called {name}." for name, count in counts.items() if count > 1]
    return Roster(students, [*_account(table, layout, students), *notes])


def _students(table: Table, layout: Layout) -> tuple[list[Student], list[str]]:
    students, notes, identified = [], [], set()
    canvas_headings = layout.headings[: canvas_width(layout.headings)]
    for number, row in enumerate(table.rows[layout.start :], layout.start + 1):
        if not any(row):
            continue
        details = {label: _as_text(cell_at(row, column)) for label, column in layout.details.items()}
        name = _joined([cell_at(row, column) for column in layout.names])
        known_as = next(filter(None, details.values()), "")
        canvas = {heading: _as_text(cell_at(row, column)) for column, heading in enumerate(canvas_headings)}
        is_nobody = not (name or known_as) or is_canvas_test_student(canvas)
        if row == layout.headings or is_nobody or _is_summary(row, name, known_as):
            notes.append(f"Left out row {number}, {' '.join(filter(None, row))[:60]!r}: it is no student.")
            continue
        _check_row(number, row, name, table, layout)
        if known_as and (name, *details.values()) in identified:
            notes.append(f"Left out row {number}: it lists {name} ({known_as}) again.")
            continue
        if not name:
            notes.append(f"Row {number} has no name, so {known_as} stands in.")
        elif details and not known_as:
            notes.append(f"Row {number}, {name}, has no {' or '.join(details)}. It is taken for a student.")
        identified.add((name, *details.values()))
        students.append(Student(name or known_as, details, canvas))
    return students, notes


def _is_summary(row: list[str], name: str, known_as: str) -> bool:
    first_cell = next(filter(None, row))
    if first_cell.startswith("# ") or not any(map(str.isalnum, "".join(row))):
        return True
    return bool(_SUMMARY.fullmatch(name) or (not known_as and _SUMMARY.fullmatch(first_cell)))


def _check_row(number: int, row: list[str], name: str, table: Table, layout: Layout) -> None:
    if len(name) > _LONGEST_NAME:
        raise ValueError(f"Row {number} has a name of {len(name)} characters; the most is {_LONGEST_NAME}.")
    if table.separator == "," and layout.headings and any(row[len(layout.headings) :]):
        raise ValueError(
            f"Row {number}, {','.join(row)[:60]!r}, has more cells than there are headings. "
            "Put double quotes round any name that has a comma in it."
        )


def _joined(parts: list[str]) -> str:
    """The parts of a name, less any that another already holds, as `Marie Curie` holds `Marie`."""
    words = [{*part.replace(",", " ").split()} for part in parts]
    kept = [part for part, own in zip(parts, words, strict=True) if not any(own < other for other in words)]
    return " ".join(filter(None, kept))


def _as_text(cell: str) -> str:
    """`007` from `="007"` or `'007`, which is how exports shield leading zeros."""
    return re.sub(r"""^="(.*)"$|^'(\d+)$""", r"\1\2", cell)


def _account(table: Table, layout: Layout, students: list[Student]) -> list[str]:
    columns = [repr(cell_at(layout.headings, at) or f"column {at + 1}") for at in layout.names]
    first = next(number for number, row in enumerate(table.rows, 1) if number > layout.start and any(row))
    above = [repr(" ".join(filter(None, row))[:40]) for row in table.rows[: layout.start] if any(row)]
    return [
        f"Read as {table.how}, with {'headings' if layout.headings else 'no headings'}.",
        *([f"Left out as titles or headings: {', '.join(above)}."] if above else []),
        f"Names come from {' + '.join(columns)}, from row {first} on. "
        f"The first is {students[0].name!r}, and the last {students[-1].name!r}.",
        *([f"The gradebook will also have: {', '.join(layout.details)}."] if layout.details else []),
    ]
