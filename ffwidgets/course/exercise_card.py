"""An exercise as a card: the question, the answer, feedback, hints and then the solution."""

from collections.abc import Callable
from difflib import get_close_matches
from html import escape
from importlib.resources import files
from typing import Any

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.course.answer_inputs import ChoiceInput, FunctionInput, check_pairing, input_for
from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.exercises.choice import MOST_OPTIONS
from ffwidgets.course.exercises.feedback import Feedback
from ffwidgets.course.lessons import EXERCISES
from ffwidgets.course.progress import progress_here
from ffwidgets.course.progress_format import Record
from ffwidgets.course.text_html import block_html, inline_html
from ffwidgets.widgets.kit.controls import button, row, set_visible
from ffwidgets.widgets.kit.markup import Tone, note
from ffwidgets.widgets.kit.view import Panel
from ffwidgets.widgets.state import CellState


class ExerciseCard(Panel):
    """Shows an exercise, or the one in `EXERCISES` with that code, and saves the learner's progress.

    A slider exercise takes the `CellState` that its sliders move; without one the card has sliders of
    its own. A function exercise takes the learner's function, and checks it at once.
    """

    _css = files("ffwidgets.course").joinpath("exercise_card.css").read_text("utf-8") + "".join(
        f".ffw-options label:nth-of-type({row}) {{ grid-row: {row}; }}" for row in range(1, MOST_OPTIONS + 1)
    )

    def __init__(
        self,
        exercise_or_code: Exercise | str,
        state_or_function: CellState | Cell | Callable[..., Any] | None = None,
        /,
    ) -> None:
        exercise = _look_up(exercise_or_code) if isinstance(exercise_or_code, str) else exercise_or_code
        check_pairing(exercise, state_or_function)
        question, self._hints = block_html(exercise.question), exercise.hints
        self._exercise, self._progress = exercise, progress_here()
        self._record, self._hints_shown, self._solution_shown = Record(), 0, False
        super().__init__()
        check = self._guarded(self._check)
        self._input = input_for(exercise, state_or_function, on_enter=check, on_change=self._clear_feedback)
        self._heading, self._feedback, self._help, self._problem = (ipywidgets.HTML() for _ in range(4))
        self._check_button = button("Check", check, tooltip="Check your answer")
        self._check_button.button_style = "primary"
        set_visible(self._check_button, self._input.can_check)
        self._hint_button = button("Hint", self._guarded(self._next_hint), tooltip="Show the next hint")
        self._solution_button = button("Solution", self._guarded(self._reveal), tooltip="Show the solution")
        self._arrange(
            self._heading,
            ipywidgets.HTML(question),
            *self._input.above,
            row(*self._input.beside, self._check_button, self._hint_button, self._solution_button),
            self._feedback,
            self._help,
            self._problem,
        )
        self._guarded(self._begin)()

    def close(self) -> None:
        """Stop following the progress, and close every widget in this one."""
        if self.comm is not None and self._catch_up in self._progress.listeners:
            self._progress.listeners.remove(self._catch_up)
            self._input.release()
        super().close()

    def _begin(self) -> None:
        self._progress.titles[self._exercise.code] = self._exercise.title
        self._progress.listeners.append(self._catch_up)
        self._draw()
        self._progress.notify()
        if isinstance(self._input, FunctionInput) and self._input.can_check:
            self._check()

    def _check(self) -> None:
        answer = self._input.read()
        feedback = self._exercise.check(answer)
        if feedback.attempted:
            text = answer if self._input.is_text else ""
            self._progress.attempt(self._exercise.code, correct=feedback.correct, answer=text)
        self._say(feedback)

    def _next_hint(self) -> None:
        self._hints_shown = min(self._hints_shown + 1, len(self._hints))
        self._progress.helped(self._exercise.code, hints=self._hints_shown)
        self._draw()

    def _reveal(self) -> None:
        self._solution_shown = True
        self._progress.helped(self._exercise.code, solution_seen=True)
        self._draw()

    def _catch_up(self) -> None:
        """Show what is saved, which an earlier kernel, another card or a restored copy may have added to."""
        self._problem.value = note(escape(self._progress.problem), "warning")
        before, self._record = self._record, self._progress[self._exercise.code]
        if self._record == before:
            return
        self._hints_shown = max(self._hints_shown, self._record.hints)
        self._solution_shown |= self._record.solution_seen
        with self._showing_errors():
            if self._input.is_text and self._record.answer != before.answer:
                self._show_saved_answer()
            self._draw()

    def _show_saved_answer(self) -> None:
        """An answer whose verdict has changed was given to an earlier form of the exercise: leave it out."""
        feedback = self._exercise.check(self._record.answer)
        if feedback.attempted and feedback.correct == self._record.solved:
            self._input.put(self._record.answer)
            self._say(feedback)

    def _say(self, feedback: Feedback) -> None:
        tone: Tone = "good" if feedback.correct else "warning" if feedback.attempted else "info"
        lead = {"good": "✓ ", "warning": "**Not yet.** ", "info": ""}[tone]
        text = f"**{feedback.text}**" if feedback.correct else feedback.text
        self._feedback.value = note(block_html(lead + text), tone)
        self._solution_shown |= feedback.correct
        self._draw()

    def _clear_feedback(self) -> None:
        self._feedback.value = ""

    def _draw(self) -> None:
        record, hints = self._record, self._hints
        predicting = isinstance(self._input, ChoiceInput)
        hints_left = self._hints_shown < len(hints) and not self._solution_shown
        earned = not hints_left or record.solved or (predicting and record.attempts > 0)
        solution = self._exercise.solution if earned else ""
        self._heading.value = (
            f'<div class="ffw-heading"><span class="ffw-kind">{self._input.kind}</span>'
            f'<span class="ffw-title">{inline_html(self._exercise.title)}</span>'
            + ('<span class="ffw-done">✓ Done</span></div>' if record.solved else "</div>")
        )
        self._hint_button.description = "Another hint" if self._hints_shown else "Hint"
        set_visible(self._hint_button, hints_left and not record.solved)
        set_visible(self._solution_button, bool(solution) and not self._solution_shown)
        parts = [
            _aside(f"Hint {number} of {len(hints)}" if len(hints) > 1 else "Hint", hint)
            for number, hint in enumerate(hints[: self._hints_shown], 1)
        ]
        if self._solution_shown and solution:
            parts.append(_aside("Why" if predicting else "Solution", solution))
        self._help.value = "".join(parts)


def _aside(label: str, text: str) -> str:
    return f'<div class="ffw-aside" role="status"><div class="ffw-kind">{label}</div>{block_html(text)}</div>'


def _look_up(code: str) -> Exercise:
    if code in EXERCISES:
        return EXERCISES[code]
    guess = "".join(f" Did you mean {near!r}?" for near in get_close_matches(code, list(EXERCISES), 1))
    raise ValueError(f"No exercise has the code {code!r}.{guess} EXERCISES lists them all.")
