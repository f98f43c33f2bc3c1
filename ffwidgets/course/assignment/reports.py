"""What marking produces: the gradebook, each student's feedback, and a report on the class."""

import io
import textwrap
from collections import Counter
from collections.abc import Sequence

import openpyxl

from ffwidgets.core.text import to_csv
from ffwidgets.course.assignment.marking import Result
from ffwidgets.course.assignment.questions import QUESTIONS

_UNMARKED = {
    "missing": "No answer file of yours was found.",
    "blank": "Your answer file had no answers in it. Was it saved before you handed it in?",
    "conflict": "More than one answer file had your cell code, and their answers differ.",
    "damaged": "Your answer file could not be read.",
}


def report_files(results: Sequence[Result], strays: Sequence[str]) -> dict[str, bytes]:
    """Each file's content, by its path. Text has a byte-order mark, without which Excel guesses wrong."""
    rows = _gradebook(results)
    texts = {
        "gradebook.csv": to_csv(rows),
        "report.txt": class_report(results, strays),
        **{f"feedback/{result.entry.folder}.txt": _feedback(result) for result in results},
    }
    return {"gradebook.xlsx": _workbook(rows)} | {
        name: text.encode("utf-8-sig") for name, text in texts.items()
    }


def class_report(results: Sequence[Result], strays: Sequence[str], *, most: int | None = None) -> str:
    """How the class did and what needs a look, with up to `most` lines under each heading."""
    marked = [result for result in results if result.verdicts]
    statuses = Counter(result.status for result in results)
    lines = [
        f"Students: {len(results)} ({', '.join(f'{name} {count}' for name, count in statuses.items())})."
    ]
    if marked:
        mean = sum(result.total or 0 for result in marked) / len(marked)
        lines.append(f"The {len(marked)} with marks average {mean:.1f} out of {len(QUESTIONS)}.")
    noted = sorted((result for result in results if result.notes), key=lambda each: each.status == "missing")
    sections = {
        "Right answers": [_success(name, marked) for name in QUESTIONS if marked],
        "Commonest mistakes": _mistakes(marked),
        "Students to look at": [f"{_who(each)}: {each.status}. {' '.join(each.notes)}" for each in noted],
        "Files that were not marked": strays,
    }
    for heading, items in sections.items():
        shown = items[:most]
        rest = [f"... and {len(items) - len(shown)} more in report.txt"] if len(shown) < len(items) else []
        lines += ["", heading, *(f"  {item}" for item in [*shown, *rest])] if items else []
    return "\n".join(lines) + "\n"


def _who(result: Result) -> str:
    student = result.entry.student
    return f"{student.name} ({next(iter(student.identifiers), result.entry.folder)})"


def _success(name: str, marked: Sequence[Result]) -> str:
    return f"{sum(result.verdicts[name].feedback.correct for result in marked):>4} of {len(marked)}  {name}"


def _mistakes(marked: Sequence[Result]) -> list[str]:
    counts = Counter(
        (name, verdict.feedback.code, verdict.feedback.text)
        for result in marked
        for name, verdict in result.verdicts.items()
        if not verdict.feedback.correct
    )
    return [f"{count:>4}  {name} [{code}]: {text}" for (name, code, text), count in counts.most_common()]


def _gradebook(results: Sequence[Result]) -> list[list[str | int | None]]:
    labels = [*dict.fromkeys(label for result in results for label in result.entry.student.details)]
    rows: list[list[str | int | None]] = [
        ["Name", *labels, "Status", "Total", "Out of", *QUESTIONS, "Folder", "File", "Notes"]
    ]
    for result in results:
        student, verdicts = result.entry.student, result.verdicts
        who = [student.name, *(student.details.get(label, "") for label in labels)]
        marks = [int(verdicts[name].feedback.correct) if verdicts else None for name in QUESTIONS]
        where = [result.entry.folder, result.path, " ".join(result.notes)]
        rows.append([*who, result.status, result.total, len(QUESTIONS), *marks, *where])
    return rows


def _workbook(rows: list[list[str | int | None]]) -> bytes:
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


def _feedback(result: Result) -> str:
    """Work that was not marked gets no solutions, since it may yet be handed in."""
    parts = [f"Your mystery cell: feedback for {result.entry.student.name}"]
    if not result.verdicts:
        parts.append(f"Not marked. {_UNMARKED[result.status]} Please ask your teacher.")
    else:
        parts.append(f"Marks: {result.total} out of {len(QUESTIONS)}")
    for number, (name, verdict) in enumerate(result.verdicts.items(), 1):
        reply = f"You wrote: {verdict.typed or '(nothing)'}. {verdict.feedback.text}"
        answer = [textwrap.indent(textwrap.fill(text, 85), "   ") for text in (reply, verdict.solution)]
        parts.append(
            "\n".join([textwrap.fill(f"{number}. {QUESTIONS[name]}", 88, subsequent_indent="   "), *answer])
        )
    return "\n\n".join(parts) + "\n"
