"""An exercise as a card: the question, the answer, an experiment, feedback, hints and the solution."""

import sys
from collections.abc import Callable
from difflib import get_close_matches
from html import escape
from importlib.resources import files
from typing import Any

import ipywidgets

from ffwidgets.core.device import Device
from ffwidgets.course.answer_inputs import AnswerInput, ChoiceInput, NumberInput, SliderInput, check_pairing
from ffwidgets.course.celebration import CELEBRATION_CSS, celebration_html, lesson_finished_html
from ffwidgets.course.completion import completion_of, is_bet, is_done
from ffwidgets.course.exercises import ChoiceExercise, FunctionExercise, NumberExercise, SliderExercise
from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.exercises.choice import MOST_OPTIONS
from ffwidgets.course.exercises.feedback import CORRECT, Feedback
from ffwidgets.course.experiment import Experiment, Stage, check_experiment, still_html
from ffwidgets.course.function_input import FunctionInput
from ffwidgets.course.lessons import EXERCISES, LESSONS, lesson_of
from ffwidgets.course.progress import progress_here
from ffwidgets.course.progress_format import Record
from ffwidgets.course.text_html import block_html, inline_html
from ffwidgets.widgets.kit.controls import button, row, set_visible
from ffwidgets.widgets.kit.markup import Tone, note
from ffwidgets.widgets.kit.static import element, static_html
from ffwidgets.widgets.kit.view import Panel
from ffwidgets.widgets.state import CellState


class ExerciseCard(Panel):
    """Shows an exercise, or the one in `EXERCISES` with that code, and saves the learner's progress.

    - A slider exercise takes the `CellState` that its sliders move. Without one, the card has sliders
      and a plot of its own.
    - A function exercise takes the learner's function, or finds it by the exercise's `name`. It is
      checked at once, and whenever its cell is run again.
    - `experiment` is shown inside the card: a widget, a list of widgets (the last on the right, the
      others stacked on its left), or a function of no arguments that gives either. In a bet it appears
      only once the learner has committed, and the reason is held back until they ask for it.
    """

    _css = (
        files("ffwidgets.course").joinpath("exercise_card.css").read_text("utf-8")
        + CELEBRATION_CSS
        + "".join(
            f".ffw-options label:nth-of-type({row}) {{ grid-row: {row}; }}"
            for row in range(1, MOST_OPTIONS + 1)
        )
    )

    def __init__(
        self,
        exercise_or_code: Exercise | str,
        state_or_function: CellState | Device | Callable[..., Any] | None = None,
        /,
        *,
        experiment: Experiment | None = None,
    ) -> None:
        exercise = _look_up(exercise_or_code) if isinstance(exercise_or_code, str) else exercise_or_code
        check_pairing(exercise, state_or_function, has_experiment=experiment is not None)
        if experiment is not None:
            check_experiment(experiment)
        question, self._hints = block_html(exercise.question), exercise.hints
        self._exercise, self._progress, self._experiment = exercise, progress_here(), experiment
        self._is_bet = is_bet(exercise)
        self._record, self._hints_shown, self._solution_shown = Record(), 0, False
        super().__init__()
        self._stage = Stage()
        self._input = self._make_input(state_or_function, notebook=sys._getframe(1).f_globals)
        self._heading, self._instructions, self._feedback, self._help, self._ending = (
            ipywidgets.HTML() for _ in range(5)
        )
        self._check_button = button("Place my bet" if self._is_bet else "Check", self._guarded(self._check))
        self._hint_button = button("Hint", self._guarded(self._next_hint), tooltip="Show the next hint")
        self._solution_button = button(
            "Show me why" if self._is_bet else "Solution", self._guarded(self._reveal)
        )
        self._check_button.button_style = "primary"
        self._solution_button.button_style = "primary" if self._is_bet else ""
        self._arrange(
            self._heading,
            ipywidgets.HTML(question),
            *(
                (*self._input.above, self._instructions, self._stage)
                if self._is_bet
                else (self._instructions, self._stage, *self._input.above)
            ),
            row(*self._input.beside, self._check_button, self._hint_button, self._solution_button),
            self._feedback,
            *self._input.below,
            self._help,
            self._ending,
        )
        self._guarded(self._begin)()

    def close(self) -> None:
        """Stop following the progress, and close every widget in this one."""
        if self.comm is not None:
            self._input.release()
            if not self._stage.children and not callable(self._experiment):
                self._stage.show(self._experiment)  # so that it is closed with the rest
        super().close()

    def _static_html(self) -> str:
        """Without Python no button works, so what they would reveal is folded under the card instead."""
        summary, hidden = "Show the solution", ""
        if self._is_bet and self._experiment is not None:
            summary, hidden = "Made your guess? See what happens", still_html(self._experiment)
        if solution := self._exercise.solution:
            hidden += _aside("Why" if self._is_bet else "Solution", solution)
        fold = f'<details class="ffw-without-python" style="display:none"><summary>{summary}</summary>'
        content = "".join(map(static_html, self.children)) + (hidden and f"{fold}{hidden}</details>")
        return element(self, "lm-Panel widget-container widget-box widget-vbox", content)

    def _make_input(self, given: Any, notebook: dict[str, Any]) -> AnswerInput:
        exercise, check = self._exercise, self._guarded(self._check)
        if isinstance(exercise, ChoiceExercise):
            return ChoiceInput(exercise, self._clear_feedback)
        if isinstance(exercise, NumberExercise):
            return NumberInput(exercise, check)
        if isinstance(exercise, SliderExercise):
            return SliderInput(exercise, given, self._clear_feedback)
        assert isinstance(exercise, FunctionExercise)
        return FunctionInput(exercise, given, notebook, self._progress, check)

    def _begin(self) -> None:
        self._progress.shown[self._exercise.code] = self._exercise
        self._subscribe(self._progress.listeners, self._catch_up)
        if not self._is_bet:
            self._stage.show(self._experiment)
        if isinstance(self._input, SliderInput):
            self._input.draw_target(self)
        self._draw()
        self._progress.notify()
        if isinstance(self._input, FunctionInput):
            if self._input.can_check:
                self._check(quiet_if_untouched=True)
            else:
                self._input.draw(self._exercise.answer if self._solution_shown else None)

    def _check(self, *, quiet_if_untouched: bool = False) -> None:
        feedback = self._input.judge()
        code, lesson = self._exercise.code, lesson_of(self._exercise.code)
        if feedback.attempted:
            was_finished = completion_of(lesson, self._progress).finished
            self._progress.attempt(code, correct=feedback.correct or self._is_bet, answer=self._input.text)
            # A teacher's lesson is known only by the cards made so far, so only its panel can say this.
            if lesson in LESSONS and not was_finished and completion_of(lesson, self._progress).finished:
                self._ending.value += lesson_finished_html(lesson)
        if self._is_bet and feedback.attempted:
            self._draw()
        elif not (quiet_if_untouched and feedback.code == "not_attempted"):
            self._say(feedback)

    def _next_hint(self) -> None:
        self._hints_shown = min(self._hints_shown + 1, len(self._hints))
        self._progress.helped(self._exercise.code, hints=self._hints_shown)
        self._draw()

    def _reveal(self) -> None:
        self._solution_shown = True
        if self._is_bet:
            self._progress.saw_reason(self._exercise.code)
        else:
            self._progress.helped(self._exercise.code, solution_seen=True)
        if isinstance(self._input, FunctionInput) and not self._input.can_check:
            self._input.draw(self._exercise.answer)
        self._draw()

    def _catch_up(self) -> None:
        """Show what is saved, which another kernel or card, a restored copy or a fresh start may change."""
        self._ending.value = note(escape(self._progress.problem), "warning")
        before, self._record = self._record, self._progress[self._exercise.code]
        if self._record == before:
            return
        with self._showing_errors():
            if self._record == Record():
                self._hints_shown, self._solution_shown, self._feedback.value = 0, False, ""
                self._input.put("")
            self._hints_shown = max(self._hints_shown, self._record.hints)
            self._solution_shown |= self._record.reason_seen or self._record.solution_seen
            if self._record.answer and self._record.answer != before.answer:
                self._show_saved_answer()
            self._input.show(self._record)
            self._draw()

    def _show_saved_answer(self) -> None:
        """An answer whose verdict has changed was given to an earlier form of the exercise: leave it out."""
        if not isinstance(self._exercise, ChoiceExercise | NumberExercise):
            return
        feedback = self._exercise.check(self._record.answer)
        if self._is_bet:
            self._input.put(self._record.answer)
        elif feedback.attempted and feedback.correct == self._record.solved:
            self._input.put(self._record.answer)
            self._say(feedback)

    def _say(self, feedback: Feedback) -> None:
        tone: Tone = "good" if feedback.correct else "warning" if feedback.attempted else "info"
        lead = {"good": "✓ ", "warning": "**Not yet.** ", "info": ""}[tone]
        text = f"**{feedback.text}**" if feedback.correct else feedback.text
        won = feedback.correct and feedback != CORRECT  # as in a race, whose verdict has more to say
        self._feedback.value = (
            celebration_html("You win!", feedback.text) if won else note(block_html(lead + text), tone)
        )
        self._solution_shown |= feedback.correct
        self._draw()

    def _clear_feedback(self) -> None:
        self._feedback.value = ""

    def _draw(self) -> None:
        done, hints = is_done(self._exercise, self._record), self._hints
        hints_left = self._hints_shown < len(hints) and not self._solution_shown and self._input.can_check
        self._hint_button.description = "Another hint" if self._hints_shown else "Hint"
        set_visible(self._hint_button, hints_left and not done)
        set_visible(self._check_button, self._input.needs_button and not (self._is_bet and done))
        if self._is_bet:
            self._draw_bet(placed=done)
        badge = "Bet placed" if self._is_bet and not self._solution_shown else "✓ Done"
        self._heading.value = (
            f'<div class="ffw-heading"><span class="ffw-kind">{self._input.kind}'
            f"{', optional' * self._exercise.optional}</span>"
            f'<span class="ffw-title">{inline_html(self._exercise.title)}</span>'
            + (f'<span class="ffw-done">{badge}</span></div>' if done else "</div>")
        )
        solution = self._exercise.solution if done or not (hints_left or self._is_bet) else ""
        set_visible(self._solution_button, bool(solution) and not self._solution_shown)
        parts = [
            _aside(f"Hint {number} of {len(hints)}" if len(hints) > 1 else "Hint", hint)
            for number, hint in enumerate(hints[: 0 if self._is_bet and done else self._hints_shown], 1)
        ]
        if self._solution_shown and solution:
            parts.append(_aside("Why" if isinstance(self._input, ChoiceInput) else "Solution", solution))
        self._help.value = "".join(parts)

    def _draw_bet(self, *, placed: bool) -> None:
        """The experiment follows the bet, and the verdict follows the experiment, if there is one."""
        exercise = self._exercise
        assert isinstance(exercise, ChoiceExercise) and isinstance(self._input, ChoiceInput)
        trying = placed and self._experiment is not None
        self._solution_shown |= placed and not trying
        settled = placed and self._solution_shown
        self._input.lock(placed, right=exercise.answer if settled else None)
        if trying and not self._stage.children:
            self._stage.show(self._experiment)
        set_visible(self._stage, trying)
        instructions = exercise.instructions or "See what really happens."
        self._instructions.value = _aside("Now try it", instructions, "ffw-try") if trying else ""
        if placed:
            self._feedback.value = _verdict(exercise, self._record.answer) if settled else ""


def _verdict(exercise: ChoiceExercise, guess: str) -> str:
    feedback = exercise.check(guess)
    if feedback.correct:
        return note(block_html("✓ **You called it.**"), "good")
    right = exercise.options[exercise.answer].rstrip(".")
    reason = feedback.text if feedback.attempted and feedback.code != "incorrect" else ""
    yours = (
        f"**You bet on** “{exercise.options[guess].rstrip('.')}”. {reason}\n\n" if feedback.attempted else ""
    )
    return note(block_html(f"{yours}**What happens:** “{right}”. Your bet counts all the same."))


def _aside(label: str, text: str, style: str = "") -> str:
    return (
        f'<div class="ffw-aside {style}" role="status"><div class="ffw-kind">{label}</div>'
        f"{block_html(text)}</div>"
    )


def _look_up(code: str) -> Exercise:
    if code in EXERCISES:
        return EXERCISES[code]
    guess = "".join(f" Did you mean {near!r}?" for near in get_close_matches(code, list(EXERCISES), 1))
    raise ValueError(f"No exercise has the code {code!r}.{guess} EXERCISES lists them all.")
