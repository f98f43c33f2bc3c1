"""What the learner has done, with a way to take it home and bring it back."""

import os
from html import escape
from typing import Any

import ipywidgets

from ffwidgets.course.lessons import LESSONS, OPTIONAL, exercises_of, lesson_of
from ffwidgets.course.progress import FILE_NAME, Progress, progress_here
from ffwidgets.course.progress_format import Record, UnusableProgress
from ffwidgets.course.text_html import inline_html
from ffwidgets.widgets.kit.controls import button, download_link, row
from ffwidgets.widgets.kit.markup import note
from ffwidgets.widgets.kit.view import Panel


class ProgressPanel(Panel):
    """The exercises of one `lesson`, such as `"curve"`, or a line for every lesson.

    Exercises of your own are listed once their cards have been made, under the first word of their codes.
    The download holds every lesson's progress. Restoring a copy adds to what is here, and removes nothing.
    """

    _css = """
    .ffw.ffw-ProgressPanel {
      --jp-widgets-font-size: var(--ffw-font-size, 14px); box-sizing: border-box; max-width: min(100%, 56em);
      margin: 4px 0; padding: .7em 1em; border: 1px solid var(--ffw-line); border-radius: 8px;
    }
    .ffw-entry { display: flex; justify-content: space-between; gap: 1em; padding: .15em 0; }
    .ffw-entry > :last-child { flex-shrink: 0; max-width: 45%; text-align: right; }
    .ffw-steps { display: flex; gap: 3px; margin: .1em 0 .5em; }
    .ffw-steps > span { flex: 1; height: .5em; border-radius: .25em; background: var(--ffw-line); }
    .ffw-steps > .ffw-solved { background: #009e73; }
    /* An upload button adds a count of its files to its label, and here that would always be 0. */
    .ffw.ffw-ProgressPanel .widget-upload { font-size: 0; }
    .ffw-ProgressPanel .widget-upload::after {
      content: "Restore a copy"; padding: 0 .7em; font-size: var(--jp-widgets-font-size);
    }
    .ffw.ffw-ProgressPanel > .ffw-row { margin: .6em 0 .3em; }
    """

    def __init__(self, lesson: str | None = None) -> None:
        self._lesson, self._progress = lesson, progress_here()
        if lesson is not None and lesson not in (known := _lessons(self._progress)):
            raise ValueError(
                f"lesson is {lesson!r}, but must be one of {', '.join(known)}. "
                "For a lesson of your own, make its cards first."
            )
        super().__init__()
        self._summary, self._link, self._outcome, self._problem = (ipywidgets.HTML() for _ in range(4))
        self._upload = ipywidgets.FileUpload(
            accept=".json", description="Restore a copy", tooltip="Add the progress in a downloaded file"
        )
        self._upload.observe(self._guarded(self._restore), "value")
        save = button("Save a copy", self._guarded(self._offer), tooltip="Download your progress")
        self._arrange(
            self._summary,
            row(save, self._upload, self._link),
            ipywidgets.HTML(_why_save_a_copy(), _dom_classes=("ffw-soft",)),
            self._outcome,
            self._problem,
        )
        self._progress.listeners.append(self._draw)
        self._draw()

    def close(self) -> None:
        """Stop following the progress, and close every widget in this one."""
        if self.comm is not None:
            self._progress.listeners.remove(self._draw)
        super().close()

    def _draw(self) -> None:
        progress = self._progress
        lessons = _lessons(progress) if self._lesson is None else [self._lesson]
        self._summary.value = "".join(self._lesson_html(lesson) for lesson in lessons)
        self._problem.value = note(escape(progress.problem), "warning")
        self._link.value = ""  # it held the progress as it was

    def _lesson_html(self, lesson: str) -> str:
        titles = {code: exercise.title for code, exercise in exercises_of(lesson).items()}
        titles |= {code: title for code, title in self._progress.titles.items() if lesson_of(code) == lesson}
        records = {code: self._progress[code] for code in titles}
        name = inline_html(LESSONS.get(lesson, lesson)) if self._lesson is None else "Your progress"
        html = _tally(name, records)
        if self._lesson is not None:
            html += "".join(_line(inline_html(titles[code]), _status(code, records[code])) for code in titles)
        return html

    def _offer(self) -> None:
        content = self._progress.export()
        self._progress.notify()  # the export took in what other kernels have saved
        self._link.value = download_link(FILE_NAME, content, "application/json")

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


def _lessons(progress: Progress) -> list[str]:
    return list(dict.fromkeys([*LESSONS, *map(lesson_of, progress.titles)]))


def _line(left: str, right: str) -> str:
    return f'<div class="ffw-entry"><span>{left}</span><span>{right}</span></div>'


def _tally(name: str, records: dict[str, Record]) -> str:
    """A count and a bar of the exercises that a lesson needs. Optional ones are extra."""
    solved = [record.solved for code, record in records.items() if code not in OPTIONAL]
    extra = sum(record.solved for code, record in records.items() if code in OPTIONAL)
    count = f"{sum(solved)} of {len(solved)} done" + (f", and {extra} optional" if extra else "")
    steps = "".join('<span class="ffw-solved"></span>' if done else "<span></span>" for done in solved)
    heading = _line(f'<span class="ffw-title">{name}</span>', count)
    return f'{heading}<div class="ffw-steps" aria-hidden="true">{steps}</div>'


def _status(code: str, record: Record) -> str:
    if record.solved:
        return "<b>✓ Done</b>" + (", with the solution" if record.solution_seen else "")
    words = "Optional" if code in OPTIONAL else "Not started" if record == Record() else "Started"
    return f'<span class="ffw-soft">{words}</span>'


def _why_save_a_copy() -> str:
    if "BINDER_REPO_URL" in os.environ:
        return "Binder keeps nothing: save a copy before you leave, and restore it (up to 1 MB) next time."
    return "Progress is kept beside the notebooks. To move it, save a copy, and restore that (up to 1 MB)."
