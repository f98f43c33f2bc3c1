"""The gradebook: a row for each student. Marking again reads it back, so that earlier marks stay."""

import csv
import io
from collections import defaultdict
from collections.abc import Sequence

import openpyxl

from ffwidgets.core.text import to_csv
from ffwidgets.course.assignment.key import Entry
from ffwidgets.course.assignment.marking import Result
from ffwidgets.course.assignment.platforms import Rows
from ffwidgets.course.assignment.questions import QUESTIONS

_BETWEEN_MISTAKES = " | "


def gradebook_rows(results: Sequence[Result]) -> Rows:
    labels = [*dict.fromkeys(label for result in results for label in result.entry.student.details)]
    last = ["Folder", "File", "Notes", "Mistakes", "Cell code"]
    rows: Rows = [["Name", *labels, "Status", "Total", "Out of", *QUESTIONS, *last]]
    for result in results:
        entry = result.entry
        who = [entry.student.name, *(entry.student.details.get(label, "") for label in labels)]
        marks = [result.marks.get(name) for name in QUESTIONS]
        where = [entry.folder, result.path, " ".join(result.notes), _BETWEEN_MISTAKES.join(result.mistakes)]
        rows.append([*who, result.status, result.total, len(QUESTIONS), *marks, *where, entry.mystery.code])
    return rows


def workbook(rows: Rows) -> bytes:
    """The gradebook with typed cells, since Excel drops the zeros of 007 when it opens a CSV file."""
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    for row in rows:
        sheet.append(row)
    for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)):
        cell.data_type, cell.number_format = "s", "@"  # text, even if it starts with =
    sheet.title, sheet.freeze_panes, sheet.column_dimensions["A"].width = "Gradebook", "B2", 30
    book.save(content := io.BytesIO())
    return content.getvalue()


def earlier_results(gradebook: str, entries: Sequence[Entry]) -> dict[str, Result]:
    """What a gradebook that we wrote says of each student who had handed something in, by cell code.

    Raises ValueError if it has marks for someone who is not among `entries`, since those would be lost.
    """
    headings, *lines = list(csv.reader(io.StringIO(gradebook))) or [["Name", "Status"]]
    by_code = {entry.mystery.code: entry for entry in entries}
    by_name: dict[tuple[str, ...], list[Entry]] = defaultdict(list)
    for entry in entries:
        (written,) = csv.reader([to_csv([[entry.student.name, *entry.student.identifiers]])])
        by_name[_identity(written)].append(entry)
    found = {}
    for line in lines:
        row = dict(zip(headings, line, strict=True))
        # A gradebook of ffwidgets 0.1 has no cell codes. Name, IDs and order are what fixed each cell.
        namesakes = by_name[_identity(line[: headings.index("Status")])]
        listed = namesakes.pop(0) if namesakes else None
        owner = by_code.get(row["Cell code"]) if "Cell code" in row else listed
        if owner is None and row["Total"]:
            raise ValueError(
                f"It has marks for {line[0]}, who is not in this key, so nothing was written. "
                "Use the newest key, or choose another --out."
            )
        if owner is not None and row["Status"] != "missing":
            found[owner.mystery.code] = _result(owner, row)
    return found


def _identity(cells: Sequence[str]) -> tuple[str, ...]:
    return (cells[0], *sorted(filter(None, cells[1:])))


def _result(entry: Entry, row: dict[str, str]) -> Result:
    return Result(
        entry,
        row["Status"],
        [row["Notes"]] if row["Notes"] else [],
        row["File"],
        marks={name: int(row[name]) for name in QUESTIONS if row[name]},
        mistakes=[line for line in row.get("Mistakes", "").split(_BETWEEN_MISTAKES) if line],
        is_earlier=True,
    )
