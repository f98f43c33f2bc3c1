"""The part of a card that takes the answer: one class for each kind of exercise."""

import os
from collections.abc import Callable
from typing import Any

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.course.exercises import ChoiceExercise, FunctionExercise, NumberExercise, SliderExercise
from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.lessons import EXERCISES, lesson_of, notebook_of
from ffwidgets.course.text_html import inline_html
from ffwidgets.widgets.kit.markup import note
from ffwidgets.widgets.parameter_panel import ParameterPanel
from ffwidgets.widgets.readout import Readout
from ffwidgets.widgets.state import CellState


class AnswerInput:
    """`above` are widgets to stand over the card's buttons, and `beside` those to stand before them."""

    kind = ""
    #: Whether the answer is text that can be saved and put back.
    is_text = False
    can_check = True
    above: tuple[ipywidgets.Widget, ...] = ()
    beside: tuple[ipywidgets.Widget, ...] = ()

    def read(self) -> Any:
        """The answer as it stands, for the exercise's `check`."""
        raise NotImplementedError

    def put(self, text: str) -> None:
        """Show a saved answer."""

    def release(self) -> None:
        """Stop following anything outside the card."""


class ChoiceInput(AnswerInput):
    """Radio buttons. Their labels cannot hold subscripts, so typeset copies are laid over them."""

    kind, is_text = "Predict", True

    def __init__(self, exercise: ChoiceExercise, on_change: Callable[[], None]) -> None:
        self._keys = list(exercise.options)
        labels = [(text.replace("`", "").replace("**", ""), key) for key, text in exercise.options.items()]
        self._radios = ipywidgets.RadioButtons(options=labels, value=None)
        self._radios.observe(lambda _: on_change(), "value")
        copies = "".join(
            f'<div class="ffw-option" style="grid-row:{row}" aria-hidden="true">{inline_html(text)}</div>'
            for row, text in enumerate(exercise.options.values(), 1)
        )
        self.above = (ipywidgets.Box([self._radios, ipywidgets.HTML(copies)], _dom_classes=("ffw-options",)),)

    def read(self) -> Any:
        return self._radios.value

    def put(self, text: str) -> None:
        self._radios.value = text if text in self._keys else None


class NumberInput(AnswerInput):
    """A box in which Enter checks the answer, but clicking elsewhere does not."""

    kind, is_text = "Calculate", True

    def __init__(self, exercise: NumberExercise, on_enter: Callable[[], None]) -> None:
        self._on_enter = on_enter
        self._entered, self._last_read = False, ""
        label = f"Answer ({exercise.unit})" if exercise.unit else "Answer"
        self._box = ipywidgets.Text(description=label, continuous_update=False, _dom_classes=("ffw-answer",))
        self._box.on_msg(self._heard)
        self._box.observe(self._changed, "value")
        self.beside = (self._box,)

    def read(self) -> Any:
        self._last_read = self._box.value
        return self._box.value

    def put(self, text: str) -> None:
        if text != self._box.value:
            self._entered = False
            self._box.value = self._last_read = text

    def _heard(self, _widget: object, content: dict[str, str], _buffers: object) -> None:
        # The browser reports Enter first, and only then the text that was typed, if that has changed.
        if content.get("event") == "submit":
            self._entered = True
            if self._box.value != self._last_read:
                self._on_enter()

    def _changed(self, _change: object) -> None:
        if self._entered:
            self._entered = False
            self._on_enter()


class SliderInput(AnswerInput):
    """The cell of a state that other views move. Given no state, it brings sliders of its own."""

    kind = "Move the sliders"

    def __init__(
        self, exercise: SliderExercise, given: CellState | Cell | None, on_change: Callable[[], None]
    ) -> None:
        self._state = given if isinstance(given, CellState) else CellState(given or exercise.start)
        self._moved = lambda _: on_change()  # feedback on one cell must not stand beside another
        self._state.observe(self._moved, "cell")
        if self._state is not given:
            sliders = ParameterPanel(self._state, controls=exercise.controls)
            self.above = (ipywidgets.HBox([sliders, Readout(self._state, normalized=False)]),)

    def read(self) -> Any:
        return self._state

    def release(self) -> None:
        self._state.unobserve(self._moved, "cell")


class FunctionInput(AnswerInput):
    """A function from the notebook. If its cell is run again, the new definition is the one checked."""

    kind = "Write a function"

    def __init__(self, exercise: FunctionExercise, function: Any) -> None:
        self._function = function
        self._name = getattr(function, "__name__", "")
        namespace = getattr(function, "__globals__", {})
        self._namespace = namespace if namespace.get(self._name) is function else {}
        if os.environ.get("FFWIDGETS_APP") == "1":
            self.can_check = False
            notebook = f"`{notebook_of(lesson_of(exercise.code))}`" if exercise.code in EXERCISES else "it"
            text = (
                "**This exercise needs code**, which this page hides. To do it, run `ffwidgets lab` "
                f"in a terminal, and open {notebook} in JupyterLab."
            )
            self.above = (ipywidgets.HTML(note(inline_html(text))),)

    def read(self) -> Any:
        return self._namespace.get(self._name, self._function)


def check_pairing(exercise: object, given: object) -> None:
    """Refuse what a card could not show, before any widget is made."""
    if isinstance(exercise, SliderExercise):
        fits = isinstance(given, CellState | None) or (isinstance(given, Cell) and not given.shape)
        wanted = "a CellState, one Cell or nothing"
    elif isinstance(exercise, FunctionExercise):
        fits, wanted = given is None or callable(given), "a function: its name, with no brackets after it"
    elif isinstance(exercise, ChoiceExercise | NumberExercise):
        fits, wanted = given is None, "nothing: the answer goes in the card"
    else:
        raise ValueError(f"The exercise is {exercise!r}, but must be an exercise or the code of one.")
    if not fits:
        raise ValueError(f"{exercise.code} was given {given!r}, but takes {wanted}.")


def input_for(
    exercise: Exercise, given: Any, *, on_enter: Callable[[], None], on_change: Callable[[], None]
) -> AnswerInput:
    if isinstance(exercise, ChoiceExercise):
        return ChoiceInput(exercise, on_change)
    if isinstance(exercise, NumberExercise):
        return NumberInput(exercise, on_enter)
    if isinstance(exercise, SliderExercise):
        return SliderInput(exercise, given, on_change)
    assert isinstance(exercise, FunctionExercise)
    return FunctionInput(exercise, given)
