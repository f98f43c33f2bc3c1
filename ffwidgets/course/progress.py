"""A learner's progress, which any number of kernels or tabs may share."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from ffwidgets.course import progress_format
from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.lessons import lesson_of
from ffwidgets.course.progress_format import Document, Record, UnusableProgress, merge, record_in, with_record
from ffwidgets.course.progress_store import FILE_NAME, FileStore, Store

#: In characters. Longer code is not kept, so that the file stays under its own limit.
MOST_CODE = 10_000


class Progress:
    """The progress in one store. Reading writes nothing, and no fault of the store's is raised.

    What cannot be saved is kept in memory, and joins the store at the next change that can be.
    `problem` says why, or is empty. `listeners` are called after each change.
    `shown` holds, by code, the exercises that have had a card in this kernel.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.listeners: list[Callable[[], None]] = []
        self.shown: dict[str, Exercise] = {}
        self._unsaved = self._document = progress_format.empty()
        self._read_problem = self._write_problem = ""
        self.reload()

    @property
    def problem(self) -> str:
        reason = self._read_problem or self._write_problem or self.store.problem
        advice = "You can carry on, but save a copy before you leave: your progress is not being kept."
        return f"{reason} {advice}" if reason else ""

    @property
    def codes(self) -> list[str]:
        """Of everything that has a record."""
        return list(self._document["exercises"])

    def __getitem__(self, code: str) -> Record:
        return record_in(self._document["exercises"].get(code, {}))

    def reload(self) -> None:
        """Take in what other kernels have saved."""
        saved, self._read_problem = progress_format.empty(), ""
        try:
            if (content := self.store.read()) is not None:
                saved = progress_format.from_bytes(content)
        except UnusableProgress as reason:
            self._read_problem = f"{FILE_NAME} {reason}. It is left as it is; rename it to start a new one."
        except OSError as error:
            self._read_problem = f"{FILE_NAME} cannot be read ({error.strerror})."
        if self._read_problem:
            self._unsaved = self._document  # what the file held before may now be nowhere else
        self._document = merge(saved, self._unsaved)

    def attempt(self, code: str, *, correct: bool, answer: str = "") -> None:
        """Count an attempt, and keep its answer. What is solved stays as it was."""
        self._update(
            code,
            lambda was: (
                was if was.solved else replace(was, solved=correct, attempts=was.attempts + 1, answer=answer)
            ),
        )

    def helped(self, code: str, *, hints: int = 0, solution_seen: bool = False) -> None:
        """Note how many hints have been shown, or that the solution has, before the exercise is solved."""

        def step(was: Record) -> Record:
            now = replace(was, hints=max(hints, was.hints), solution_seen=solution_seen or was.solution_seen)
            return was if was.solved else now

        self._update(code, step)

    def saw_reason(self, code: str) -> None:
        """Note that the outcome of a bet has been shown."""
        self._update(code, lambda was: replace(was, reason_seen=True))

    def keep_code(self, code: str, source: str, *, dated: bool = True) -> None:
        """Keep what the learner wrote, as text. Code that is not `dated` gives way to any in a merge."""
        if len(source) <= MOST_CODE:
            now = int(time.time()) if dated else 0
            self._update(
                code, lambda was: replace(was, learner_code=source, code_time=max(now, was.code_time + 1))
            )

    def keep_score(self, code: str, score: int) -> None:
        """Keep a game's score if it is the best so far."""
        if score > self[code].best_score:
            self._update(code, lambda was: replace(was, best_score=max(score, was.best_score)))

    def export(self) -> bytes:
        """All the progress, saved or not, as the content of a file."""
        self.reload()
        return progress_format.to_bytes(self._document)

    def restore(self, content: bytes) -> None:
        """Merge in a copy. One that cannot be used raises `UnusableProgress`, and changes nothing."""
        copy = progress_format.from_bytes(content)
        self._change(lambda document: merge(document, copy))

    def start_again(self, lesson: str | None) -> tuple[bytes, str]:
        """Forget one lesson, or all. Returns a copy of what there was, and words for where that is kept.

        If the copy cannot be kept, a `ValueError` says so and nothing is forgotten.
        """
        try:
            with self.store.lock():
                copy = self.export()
                if self.problem:
                    raise ValueError(f"Nothing was cleared, because no copy can be kept. {self.problem}")
                place = self.store.keep_copy(copy)
                entries = self._document["exercises"].items()
                kept = {code: entry for code, entry in entries if lesson not in (None, lesson_of(code))}
                self.store.write(progress_format.to_bytes(self._document | {"exercises": kept}))
        except OSError as error:
            raise ValueError(f"Nothing was cleared, because saving failed ({error.strerror}).") from None
        self._unsaved = progress_format.empty()
        self.notify()
        return copy, place

    def notify(self) -> None:
        """Read the store again, and bring every card and panel up to date."""
        self.reload()
        for listener in list(self.listeners):
            listener()

    def _update(self, code: str, step: Callable[[Record], Record]) -> None:
        self._change(lambda document: with_record(document, code, step(self[code])))

    def _change(self, change: Callable[[Document], Document]) -> None:
        """Lock, read again, change and write, so that no other kernel's work is lost."""
        try:
            with self.store.lock():
                self.reload()
                changed = change(self._document)
                if not self._read_problem:
                    self.store.write(progress_format.to_bytes(changed))
            self._write_problem = ""
        except OSError as error:
            self._write_problem = f"{FILE_NAME} cannot be written here ({error.strerror})."
            self.reload()
            changed = change(self._document)
        self._document = changed
        self._unsaved = changed if self.problem else progress_format.empty()
        self.notify()


_hosted: Progress | None = None


def use_store(store: Store | None) -> None:
    """Keep progress in this store from now on. None goes back to the working directory."""
    global _hosted
    _hosted = Progress(store) if store else None


def progress_here() -> Progress:
    """The learner's progress, freshly read. Every card and panel in a kernel shares it."""
    progress = _hosted or _progress_in(Path.cwd())
    progress.reload()
    return progress


@cache
def _progress_in(folder: Path) -> Progress:
    return Progress(FileStore(folder))
