"""A learner's progress, kept in one file that any number of kernels may share."""

import os
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

from ffwidgets.course import progress_format
from ffwidgets.course.file_lock import locked, retry
from ffwidgets.course.progress_format import Document, Record, UnusableProgress, merge, record_in

FILE_NAME = "ffwidgets-progress.json"


class Progress:
    """The progress file in one folder. Reading writes nothing, and no fault of the file's is raised.

    What cannot be saved is kept in memory, and joins the file at the next change that can be.
    `problem` says why, or is empty. `listeners` are called after each change.
    `titles` names, by code, the exercises that have been shown in this kernel.
    """

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self.listeners: list[Callable[[], None]] = []
        self.titles: dict[str, str] = {}
        self._unsaved = self._document = progress_format.empty()
        self._read_problem = self._write_problem = ""
        self.reload()

    @property
    def problem(self) -> str:
        reason = self._read_problem or self._write_problem
        advice = "You can carry on, but download your progress before you leave: it is not being saved."
        return f"{reason} {advice}" if reason else ""

    def __getitem__(self, code: str) -> Record:
        return record_in(self._document["exercises"].get(code, {}))

    def reload(self) -> None:
        """Take in what other kernels have saved."""
        saved, self._read_problem = progress_format.empty(), ""
        try:
            saved = progress_format.from_bytes(retry(self._read))
        except FileNotFoundError:
            pass
        except UnusableProgress as reason:
            self._read_problem = f"{FILE_NAME} {reason}. It is left as it is; rename it to start a new one."
        except OSError as error:
            self._read_problem = f"{FILE_NAME} cannot be read ({error.strerror})."
        if self._read_problem:
            self._unsaved = self._document  # what the file held before may now be nowhere else
        self._document = merge(saved, self._unsaved)

    def attempt(self, code: str, *, correct: bool, answer: str = "") -> None:
        """Count an attempt, and keep its answer."""
        self._advance(
            code, lambda was: replace(was, solved=correct, attempts=was.attempts + 1, answer=answer)
        )

    def helped(self, code: str, *, hints: int = 0, solution_seen: bool = False) -> None:
        """Note how many hints have been shown, or that the solution has."""
        self._advance(
            code,
            lambda was: replace(
                was, hints=max(hints, was.hints), solution_seen=solution_seen or was.solution_seen
            ),
        )

    def export(self) -> bytes:
        """All the progress, saved or not, as the content of a file."""
        self.reload()
        return progress_format.to_bytes(self._document)

    def restore(self, content: bytes) -> None:
        """Merge in a copy. One that cannot be used raises `UnusableProgress`, and changes nothing."""
        copy = progress_format.from_bytes(content)
        self._change(lambda document: merge(document, copy))

    def notify(self) -> None:
        for listener in list(self.listeners):
            listener()

    def _advance(self, code: str, step: Callable[[Record], Record]) -> None:
        """Change one exercise's record, unless it is solved: what is done stays done."""

        def change(document: Document) -> Document:
            entries, record = document["exercises"], self[code]
            if record.solved:
                return document
            return document | {"exercises": entries | {code: entries.get(code, {}) | asdict(step(record))}}

        self._change(change)

    def _change(self, change: Callable[[Document], Document]) -> None:
        """Lock, read again, change and write, so that no other kernel's work is lost."""
        try:
            with locked(self.path.with_name(".ffwidgets-progress.lock")):
                self.reload()
                changed = change(self._document)
                if not self._read_problem:
                    self._write(progress_format.to_bytes(changed))
            self._write_problem = ""
        except OSError as error:
            self._write_problem = f"{FILE_NAME} cannot be written in this folder ({error.strerror})."
            self.reload()
            changed = change(self._document)
        self._document = changed
        self._unsaved = changed if self.problem else progress_format.empty()
        self.notify()

    def _read(self) -> bytes:
        with self.path.open("rb") as file:
            return file.read(progress_format.MOST_BYTES + 1)

    def _write(self, content: bytes) -> None:
        """Write beside the file and then swap, so that it is never seen, or left, half written."""
        draft = self.path.with_name(".ffwidgets-progress.draft")
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        retry(lambda: draft.replace(self.path))


def progress_here() -> Progress:
    """The working directory's progress, freshly read. Every card and panel in a kernel shares it."""
    progress = _progress_in(Path.cwd())
    progress.reload()
    return progress


@cache
def _progress_in(folder: Path) -> Progress:
    return Progress(folder)
