"""The part of a card that follows the learner's function: it finds it, saves it and draws with it."""

import ast
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets

from ffwidgets.course import notebook_cells
from ffwidgets.course.answer_inputs import AnswerInput
from ffwidgets.course.completion import code_can_run
from ffwidgets.course.exercises import FunctionExercise
from ffwidgets.course.exercises.code_errors import advice_on, source_of, syntax_error_in
from ffwidgets.course.exercises.feedback import Feedback, unjudged
from ffwidgets.course.experiment import Stage
from ffwidgets.course.progress import Progress
from ffwidgets.course.progress_format import Record
from ffwidgets.course.text_html import inline_html
from ffwidgets.widgets.kit.markup import note

#: The verdicts on a function that gives nothing to draw.
_NO_RESULTS = {"raised", "arguments", "no_return", "wrong_type"}


class FunctionInput(AnswerInput):
    """A function from the notebook. Whenever its cell is run, the new definition is checked."""

    kind = "Write a function"

    def __init__(
        self,
        exercise: FunctionExercise,
        function: Any,
        notebook: dict[str, Any],
        progress: Progress,
        on_run: Callable[[], None],
    ) -> None:
        self._exercise, self._function, self._progress, self._on_run = exercise, function, progress, on_run
        self._name, self._namespace = exercise.name, notebook
        if function is not None:
            name, namespace = getattr(function, "__name__", ""), getattr(function, "__globals__", {})
            self._name, self._namespace = (name, namespace) if namespace.get(name) is function else ("", {})
        self.can_check = code_can_run()
        # A button would check the code as it was last run, not as it now stands in the editor.
        self.needs_button = self.can_check and not (
            function is None and notebook_cells.latest_cell(self._name)
        )
        self._first_source = self._source()
        self._saved, self._problem, self._stage = ipywidgets.HTML(), ipywidgets.HTML(), Stage()
        self.below = (self._stage, self._problem, self._saved)
        if self.can_check:
            how = f"Run the code above with **Shift+Enter**, and it is checked here. {exercise.standard}"
            self.above = (ipywidgets.HTML(inline_html(how), _dom_classes=("ffw-soft",)),)
            notebook_cells.follow(self._name, on_run)
        else:
            why = (
                "**This exercise needs code, so it is not counted here.** You can read its solution, "
                "or do it on the course's site or in `ffwidgets lab`."
            )
            self.above = (ipywidgets.HTML(note(inline_html(why))),)

    def judge(self) -> Feedback:
        function = self._namespace.get(self._name, self._function)
        feedback = self._failed_cell(function) or self._exercise.check(function)
        source, saved = self._source(), self._progress[self._exercise.code].learner_code
        # Wrong code that was there before the card may be the notebook's own, which the site runs at
        # every visit. It must never replace the learner's.
        is_theirs = feedback.correct or source != self._first_source
        if source not in ("", saved) and (is_theirs or (feedback.attempted and not saved)):
            self._progress.keep_code(self._exercise.code, source, dated=is_theirs)
        self.draw(function if feedback.attempted and feedback.code not in _NO_RESULTS else None)
        self.show(self._progress[self._exercise.code])
        return feedback

    def draw(self, function: Any) -> None:
        """Show the function at work. It has passed through the trials, but may yet fail on other values."""
        if self._exercise.draw is None:
            return
        self._problem.value = ""
        try:
            self._stage.show(self._exercise.draw(function))
        except (Exception, SystemExit) as error:
            self._stage.show(None)
            text = f"It cannot be drawn: {type(error).__name__}: {str(error)[:300]}. {advice_on(error)}"
            self._problem.value = note(escape(text), "warning")

    def show(self, record: Record) -> None:
        differs = record.learner_code.strip() not in ("", self._source().strip())
        self._saved.value = differs * (
            "<details><summary>The code that you saved earlier</summary><p>It has not been run. To use it, "
            f'copy it into the code above.</p><pre tabindex="0">{escape(record.learner_code)}</pre></details>'
        )

    def release(self) -> None:
        notebook_cells.unfollow(self._name, self._on_run)

    def _source(self) -> str:
        function = self._namespace.get(self._name, self._function)
        return notebook_cells.latest_cell(self._name) or (source_of(function) if callable(function) else "")

    def _failed_cell(self, function: Any) -> Feedback | None:
        """If the function's cell failed, what is left under its name is an older one, or nothing."""
        cell = notebook_cells.latest_cell(self._name)
        if not cell:
            return None
        python = notebook_cells.as_python(cell)
        if syntax_error := syntax_error_in(python):
            return syntax_error
        defined = source_of(function) if callable(function) else ""
        if function is None or (defined.startswith(f"def {self._name}(") and not _holds(python, defined)):
            return unjudged(
                f"The code stopped before it had defined `{self._name}`, so nothing has been checked. "
                "Mend the error shown under it, and run it again.",
                "not_defined",
            )
        return None


def _holds(cell: str, definition: str) -> bool:
    wanted = ast.dump(ast.parse(definition).body[0])
    return any(
        ast.dump(node) == wanted for node in ast.walk(ast.parse(cell)) if isinstance(node, ast.FunctionDef)
    )
