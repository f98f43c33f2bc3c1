"""What marking produces: the gradebook, each student's feedback, and a report on the class."""

import hashlib
import textwrap
from collections import Counter
from collections.abc import Sequence

from ffwidgets.core.text import to_csv
from ffwidgets.course.assignment.gradebook import gradebook_rows, workbook
from ffwidgets.course.assignment.marking import Result
from ffwidgets.course.assignment.platforms import Rows, canvas_columns, canvas_rows, moodle_rows
from ffwidgets.course.assignment.questions import QUESTIONS

GRADEBOOK = "gradebook.csv"

_UNMARKED = {
    "missing": "No answer file of yours was found.",
    "blank": "Your answer file had no answers in it. Was it saved before you handed it in?",
    "conflict": "More than one answer file had your cell code, and their answers differ.",
    "damaged": "Your answer file could not be read.",
}


def report_files(results: Sequence[Result], unmarked: Sequence[str], seed: int) -> dict[str, bytes]:
    """Each file's content, by its path. Text has a byte-order mark, without which Excel guesses wrong."""
    rows = gradebook_rows(results)
    texts = {
        GRADEBOOK: to_csv(rows),
        **{name: to_csv(table) for name, table in _imports(results, seed).items() if table},
        "report.txt": class_report(results, unmarked),
        **{feedback_path(result): _feedback(result) for result in results if not result.is_earlier},
    }
    return {"gradebook.xlsx": workbook(rows)} | {
        name: text.encode("utf-8-sig") for name, text in texts.items()
    }


def feedback_path(result: Result) -> str:
    return f"feedback/{result.entry.folder}.txt"


def _imports(results: Sequence[Result], seed: int) -> dict[str, Rows]:
    """The marks for Canvas or Moodle. A student without one has no row, as an empty cell erases a grade."""
    marked = [(result.entry.student, result.total) for result in results if result.total is not None]
    if not marked:
        return {}
    # A title of its own keeps one assignment's marks from landing in another's column.
    title = f"Mystery cell {hashlib.sha256(f'title {seed}'.encode()).hexdigest()[:4].upper()}"
    canvas = [(who.canvas or canvas_columns(who.name, who.details), mark) for who, mark in marked]
    if canvas[0][0]:
        return {"canvas.csv": canvas_rows(canvas, title, len(QUESTIONS))}
    return {"moodle.csv": moodle_rows([(who.details, mark) for who, mark in marked], title)}


def class_report(results: Sequence[Result], unmarked: Sequence[str], *, most: int | None = None) -> str:
    """How the class did and what needs a look, with up to `most` lines under each heading."""
    marked = [result for result in results if result.marks]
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
        "Files that were not marked": unmarked,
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
    return f"{sum(result.marks[name] for result in marked):>4} of {len(marked)}  {name}"


def _mistakes(marked: Sequence[Result]) -> list[str]:
    counts = Counter(mistake for result in marked for mistake in result.mistakes)
    return [f"{count:>4}  {mistake}" for mistake, count in counts.most_common()]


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
