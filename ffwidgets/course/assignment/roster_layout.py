"""Where a roster's students start, and which columns name and identify them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ffwidgets.course.assignment.names import one_line
from ffwidgets.course.assignment.platforms import canvas_width
from ffwidgets.course.assignment.roster_file import TOP_ROWS, Rows, heading_count
from ffwidgets.course.assignment.roster_headings import role_of

_TITLE = re.compile(
    r"\d{3}|:|\b(class|course|list|roster|group|section|semester|term|week|kurs|liste|lista)\b", re.IGNORECASE
)
#: How Moodle heads a column of marks, and how platforms write a mark.
_MOODLE_MARK = re.compile(r"\((Real|Percentage|Letter|Feedback)\)$|^Last downloaded from")
_SCORE = re.compile(r"\d{1,3}[.,]\d{1,2}( ?%)?|-|EX")
_LABELS = {"id": "ID", "email": "Email"}


@dataclass(frozen=True)
class Layout:
    """Rows and columns count from 0. `details` gives the column of each ID and e-mail heading."""

    headings: list[str]
    start: int
    names: list[int]
    details: dict[str, int]


def find_layout(rows: Rows, *, name_columns: Sequence[str] = (), first_row: int | None = None) -> Layout:
    if first_row is not None and not 1 <= first_row <= len(rows):
        raise ValueError(f"--first-row is {first_row}, but must be from 1 to {len(rows)}.")
    top = rows[:TOP_ROWS] if first_row is None else rows[: first_row - 1]
    header = _header_row(top, name_columns)
    if header is None and first_row is None:
        header, start = _without_known_headings(rows)
    else:
        start = first_row - 1 if first_row else (header or 0) + 1
    if header is not None and first_row is None:
        _check_above(rows, header)
    headings = [] if header is None else rows[header]
    kinds = _kinds(rows[start:])
    roles = [role_of(heading) for heading in headings] + [""] * (len(kinds) - len(headings))
    names = [_column(wanted, headings, len(kinds)) for wanted in name_columns]
    kinds = kinds[: canvas_width(headings) or None]
    names = names or _named_columns(headings, roles, kinds) or _only_column(kinds, roles, rows[start:])
    return Layout(headings, start, names, _details(headings, roles, kinds, names, rows[start:]))


def _header_row(top: Rows, name_columns: Sequence[str]) -> int | None:
    """The row with the most headings that we know, or that the teacher has named."""
    given = {one_line(wanted).casefold() for wanted in name_columns if not wanted.isdecimal()}
    scores = [
        (heading_count([row]) + sum(cell.casefold() in given for cell in row), sum(map(bool, row)))
        for row in top
    ]
    if not scores or max(scores)[0] == 0:
        return None
    best = scores.index(max(scores))
    below = next((index for index in range(best + 1, len(top)) if any(top[index])), best)
    return below if scores[below] == scores[best] else best  # a title such as "Students" looks like one


def _check_above(rows: Rows, header: int) -> None:
    """A lone heading under several rows of its own shape may be a person, called Given or Nome."""
    alike = [row for row in rows[:header] if sum(map(bool, row)) >= sum(map(bool, rows[header]))]
    if heading_count([rows[header]]) == 1 and len(alike) > 2:
        raise ValueError(
            f"Row {header + 1}, {' '.join(rows[header])[:60]!r}, may be the headings or a student. "
            "Give the row of the first student with --first-row N."
        )


def _without_known_headings(rows: Rows) -> tuple[int | None, int]:
    """The row of headings, if the content shows one, and the first student's row."""
    filled = [index for index, row in enumerate(rows) if any(row) and not row[0].startswith("#")]
    if not filled:
        return None, 0
    first, kinds = filled[0], _kinds(rows)
    marked = [column for column, kind in enumerate(kinds) if kind in _LABELS]
    start = next(
        (index for index in filled if any(_kind(cell_at(rows[index], at)) in _LABELS for at in marked)), first
    )
    above = [index for index in filled if index < start]
    if above and all(cell_at(rows[above[-1]], column) for column in marked) and len(kinds) > 1:
        return above[-1], start
    texts = [" ".join(rows[index]) for index in filled]
    gaps = [index for index in filled[:-1] if not any(rows[index + 1])]
    is_apart = gaps == [first] and len(filled) > 2
    is_title = _TITLE.search(texts[0]) and 2 * sum(bool(_TITLE.search(text)) for text in texts) <= len(texts)
    if above or is_apart or is_title:
        raise ValueError(
            f"Row {first + 1}, {texts[0].strip()[:60]!r}, may be a title or a student. "
            "Give the row of the first student with --first-row N."
        )
    return None, start


def cell_at(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _kind(cell: str) -> str:
    if re.fullmatch(r"[^\s@]+@[^\s@]+", cell):
        return "email"
    return "id" if re.fullmatch(r"(?=.*\d)['#]?[\w./-]+", cell) else "words"


def _kinds(rows: Rows) -> list[str]:
    """What most of each column holds: `"words"`, `"id"`, `"email"`, or `""` for nothing."""
    width = max(map(len, rows), default=0)
    counts = [Counter(_kind(cell) for row in rows if (cell := cell_at(row, at))) for at in range(width)]
    return [max(count, key=lambda kind: (count[kind], kind in _LABELS), default="") for count in counts]


def _column(wanted: str, headings: list[str], width: int) -> int:
    found = [at for at, heading in enumerate(headings) if heading.casefold() == one_line(wanted).casefold()]
    if len(found) == 1:
        return found[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    known = f", or one of {[heading for heading in headings if heading]}" if headings else ""
    raise ValueError(f"--name-column is {wanted!r}, but must be a number from 1 to {width}{known}.")


def _named_columns(headings: list[str], roles: list[str], kinds: list[str]) -> list[int]:
    """The columns that the headings give for a name, in the order that they are spoken."""
    whole, first, middle, last = (
        [
            at
            for at, (role, kind) in enumerate(zip(roles, kinds, strict=False))
            if (role, kind) == (part, "words")
        ]
        for part in ("name", "first", "middle", "last")
    )
    if bool(first) != bool(last):
        first, last = first or whole, last or whole
    groups = [first, middle, last] if first or last else [whole]
    if doubled := next((group for group in groups if len(group) > 1), None):
        choices = " or ".join(f"{at + 1} ({headings[at]!r})" for at in doubled)
        raise ValueError(f"The names may be in column {choices}. Choose with --name-column.")
    if last and headings[last[0]][0] >= "\u2e80":  # Chinese, Japanese and Korean put the family first
        groups.reverse()
    return [column for group in groups for column in group]


def _only_column(kinds: list[str], roles: list[str], rows: Rows) -> list[int]:
    """The one column that can hold the names. In a class without names, an ID stands in."""
    words = [at for at, kind in enumerate(kinds) if kind == "words" and roles[at] not in _LABELS]
    headed = [at for at, kind in enumerate(kinds) if kind and roles[at] == "name"]
    columns = sorted({*words, *headed})
    cells = [cell for row in rows for at in columns if (cell := cell_at(row, at))]
    if 2 * len({*cells}) <= len(cells):  # nothing, or a group or a course
        columns = [at for at, kind in enumerate(kinds) if kind]
    if len(columns) > 1:
        sample = next(row for row in rows if any(row))
        choices = " or ".join(f"{at + 1} ({cell_at(sample, at)[:30]!r})" for at in columns[:8])
        raise ValueError(
            f"The names may be in column {choices}. Choose with --name-column N, "
            "and give it twice for first and last names."
        )
    return columns


def _details(
    headings: list[str], roles: list[str], kinds: list[str], names: list[int], rows: Rows
) -> dict[str, int]:
    """The columns headed as IDs or e-mail. Where no heading is known, those that look like them."""
    details: dict[str, int] = {}
    for column, kind in enumerate(kinds):
        cells = [cell for row in rows if (cell := cell_at(row, column))]
        looks_like_id = kind == "id" and all(len(cell) > 3 for cell in cells) and len({*cells}) == len(cells)
        is_detail = roles[column] in _LABELS or kind == "email" or (looks_like_id and "id" not in roles)
        is_mark = _holds_marks(cell_at(headings, column), cells)
        if kind and is_detail and column not in names and not is_mark:
            label = cell_at(headings, column) or _LABELS[kind]
            details[f"{label} {column + 1}" if label in details else label] = column
    return details


def _holds_marks(heading: str, cells: list[str]) -> bool:
    """Whether a column is an assignment's. Under a heading such as `Student ID`, 41.0 is still an ID."""
    is_plain_id = role_of(heading) == "id" and len(heading.split()) <= 2
    return bool(_MOODLE_MARK.search(heading)) or (not is_plain_id and all(map(_SCORE.fullmatch, cells)))
