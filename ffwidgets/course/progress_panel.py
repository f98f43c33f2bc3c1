"""What the learner has done, with ways to take it home, bring it back and start again."""

from html import escape
from importlib.resources import files
from typing import Any

import ipywidgets

from ffwidgets.course.celebration import CELEBRATION_CSS, celebration_html, lesson_finished_html
from ffwidgets.course.completion import (
    Completion,
    can_be_done_here,
    completion_of,
    exercises_in,
    is_bet,
    is_done,
)
from ffwidgets.course.design_rules import SITES, score_code
from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.lessons import LESSONS, lesson_of
from ffwidgets.course.progress import Progress, progress_here
from ffwidgets.course.progress_format import Record, UnusableProgress
from ffwidgets.course.progress_store import FILE_NAME
from ffwidgets.course.text_html import inline_html
from ffwidgets.widgets.kit.controls import button, row, set_visible
from ffwidgets.widgets.kit.download import Download
from ffwidgets.widgets.kit.markup import note
from ffwidgets.widgets.kit.view import Panel


class ProgressPanel(Panel):
    """The exercises of one `lesson`, such as `"curve"`, or with no lesson the whole course.

    Exercises of your own are listed once their cards have been made, under the first word of their codes.

    - **Save a copy** downloads the progress of every lesson.
    - **Restore a copy** adds one to what is here, and removes nothing.
    - **Start again** clears what the panel shows, after it has put a copy aside.
    """

    _css = files("ffwidgets.course").joinpath("progress_panel.css").read_text("utf-8") + CELEBRATION_CSS

    def __init__(self, lesson: str | None = None) -> None:
        self._lesson, self._progress = lesson, progress_here()
        if lesson is not None and lesson not in (known := _lessons(self._progress)):
            raise ValueError(
                f"lesson is {lesson!r}, but must be one of {', '.join(known)}. "
                "For a lesson of your own, make its cards first."
            )
        super().__init__()
        self._cleared = b""
        self._summary, self._outcome, self._problem = (ipywidgets.HTML() for _ in range(3))
        self._upload = ipywidgets.FileUpload(
            accept=".json",
            description="Restore a copy",
            tooltip="Add the progress in a saved copy (up to 1 MB)",
        )
        self._upload.observe(self._guarded(self._restore), "value")
        scope = "the whole course" if lesson is None else "this lesson"
        self._again = button(
            "Start again", self._guarded(self._start_again), tooltip=f"Clear {scope}, and keep a copy"
        )
        self._after_clearing = row(
            button("Undo", self._guarded(self._undo), tooltip="Bring the cleared progress back"),
            Download("Save the old progress", f"old-{FILE_NAME}", lambda: self._cleared, self._guarded),
        )
        set_visible(self._after_clearing, False)
        self._arrange(
            self._summary,
            row(Download("Save a copy", FILE_NAME, self._export, self._guarded), self._upload, self._again),
            ipywidgets.HTML(escape(self._progress.store.where), _dom_classes=("ffw-soft",)),
            self._outcome,
            self._after_clearing,
            self._problem,
        )
        self._subscribe(self._progress.listeners, self._draw)
        self._draw()

    def _draw(self) -> None:
        progress, lesson = self._progress, self._lesson
        self._summary.value = _course_html(progress) if lesson is None else _lesson_html(lesson, progress)
        self._problem.value = note(escape(progress.problem), "warning")
        set_visible(self._again, any(lesson in (None, lesson_of(code)) for code in progress.codes))

    def _export(self) -> bytes:
        self._progress.notify()  # so that the panel shows what the copy holds, other kernels' work included
        return self._progress.export()

    def _restore(self, change: Any) -> None:
        if not change.new:
            return
        upload = change.new[0]
        self._upload.value = ()  # so that the same file can be chosen again
        try:
            self._progress.restore(bytes(upload["content"]))
        except UnusableProgress as reason:
            self._outcome.value = note(escape(f"{upload['name']} {reason}. Nothing was changed."), "error")
        else:
            self._outcome.value = note(escape(f"The progress in {upload['name']} has been added."), "good")

    def _start_again(self) -> None:
        self._cleared, place = self._progress.start_again(self._lesson)
        scope = "The whole course" if self._lesson is None else "This lesson"
        self._outcome.value = note(escape(f"{scope} is ready to start again. A copy is kept {place}."))
        set_visible(self._after_clearing, True)

    def _undo(self) -> None:
        self._progress.restore(self._cleared)
        self._outcome.value = note("Your progress is back.", "good")
        set_visible(self._after_clearing, False)


def _lessons(progress: Progress) -> list[str]:
    return list(dict.fromkeys([*LESSONS, *map(lesson_of, progress.shown)]))


def _course_html(progress: Progress) -> str:
    lessons = {lesson: completion_of(lesson, progress) for lesson in _lessons(progress)}
    finished = sum(completion.finished for completion in lessons.values())
    html = _line(
        '<span class="ffw-title">Your progress</span>', f"{finished} of {len(lessons)} lessons finished"
    )
    if finished == len(lessons):
        html += celebration_html("You have finished the course!", "Save a copy, to keep a record of it.")
    rows = (
        _tally(inline_html(f"{number}. {LESSONS[lesson]}" if lesson in LESSONS else lesson), completion)
        for number, (lesson, completion) in enumerate(lessons.items(), 1)
    )
    return f'{html}<div class="ffw-course-rows">{"".join(rows)}</div>{_scores(progress)}'


def _lesson_html(lesson: str, progress: Progress) -> str:
    completion, exercises = completion_of(lesson, progress), exercises_in(lesson, progress)
    html = ""
    if completion.finished:
        calls = [
            one.check(progress[one.code].answer).correct
            for one in exercises
            if is_bet(one) and one.code in completion.done
        ]
        html = lesson_finished_html(
            lesson, f"You called {sum(calls)} of your {len(calls)} bets." * (len(calls) > 1)
        )
    html += _tally('<span class="ffw-title">Your progress</span>', completion)
    html += "".join(_line(inline_html(one.title), _status(one, progress[one.code])) for one in exercises)
    return html + (_scores(progress) if lesson == "design" else "")


def _line(left: str, right: str) -> str:
    return f'<div class="ffw-entry"><span>{left}</span><span>{right}</span></div>'


def _tally(name: str, completion: Completion) -> str:
    """A count and a bar of the exercises that a lesson needs."""
    done = [one.code in completion.done for one in completion.required]
    extra = sum(one.code in completion.done for one in completion.extra)
    count = f"{sum(done)} of {len(done)} done" + (f", and {extra} extra" if extra else "")
    steps = "".join('<span class="ffw-solved"></span>' if one else "<span></span>" for one in done)
    heading = _line(name, f"<b>✓ {count}</b>" if completion.finished else count)
    return f'{heading}<div class="ffw-steps" aria-hidden="true">{steps}</div>'


def _scores(progress: Progress) -> str:
    scores = {name: progress[score_code(name)].best_score for name in SITES}
    return "".join(
        _line(f"Best design for a {name}", f"<b>{score}</b> of 100")
        for name, score in scores.items()
        if score
    )


def _status(exercise: Exercise, record: Record) -> str:
    if is_done(exercise, record):
        return "<b>✓ Done</b>" + (
            ", with the solution" if record.solution_seen and not is_bet(exercise) else ""
        )
    words = "Optional" if exercise.optional else "Not started" if record == Record() else "Started"
    return (
        f'<span class="ffw-soft">{words if can_be_done_here(exercise) else "Needs code: not counted"}</span>'
    )
