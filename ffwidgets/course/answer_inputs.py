"""The part of a card that takes the answer: one class for each kind of exercise."""

from collections.abc import Callable

import ipywidgets

from ffwidgets.core.device import Device
from ffwidgets.course.exercises import ChoiceExercise, FunctionExercise, NumberExercise, SliderExercise
from ffwidgets.course.exercises.feedback import Feedback
from ffwidgets.course.experiment import descendants
from ffwidgets.course.gauge import gauge_html
from ffwidgets.course.progress_format import Record
from ffwidgets.course.text_html import inline_html, plain_text
from ffwidgets.widgets.iv_plot import IVPlot
from ffwidgets.widgets.parameter_panel import ParameterPanel
from ffwidgets.widgets.state import CellState


class AnswerInput:
    """`above`, `beside` and `below` are widgets to stand over, before and under the card's buttons."""

    kind = ""
    can_check = True
    #: Whether checking waits for a button.
    needs_button = True
    #: The answer that was last judged, if it is text that can be saved and put back.
    text = ""
    above: tuple[ipywidgets.Widget, ...] = ()
    beside: tuple[ipywidgets.Widget, ...] = ()
    below: tuple[ipywidgets.Widget, ...] = ()

    def judge(self) -> Feedback:
        """Check the answer as it stands."""
        raise NotImplementedError

    def put(self, text: str) -> None:
        """Show a saved answer."""

    def show(self, record: Record) -> None:
        """Show whatever else is saved."""

    def release(self) -> None:
        """Stop following anything outside the card."""


class ChoiceInput(AnswerInput):
    """Radio buttons. Their labels cannot hold subscripts, so typeset copies are laid over them."""

    def __init__(self, exercise: ChoiceExercise, on_change: Callable[[], None]) -> None:
        self._exercise, self.kind = exercise, "Make a bet" if exercise.bet else "Choose"
        labels = [(plain_text(text), key) for key, text in exercise.options.items()]
        self._radios, self._copies = ipywidgets.RadioButtons(options=labels, value=None), ipywidgets.HTML()
        self._radios.observe(lambda _: on_change(), "value")
        self.above = (ipywidgets.Box([self._radios, self._copies], _dom_classes=("ffw-options",)),)
        self.lock(False)

    def judge(self) -> Feedback:
        self.text = self._radios.value or ""
        return self._exercise.check(self.text)

    def put(self, text: str) -> None:
        self._radios.value = text if text in self._exercise.options else None

    def lock(self, locked: bool, *, right: str | None = None) -> None:
        """Fix the choice once a bet is placed, and pick out the `right` option once it is settled."""
        self._radios.disabled = locked
        self._copies.value = "".join(
            f'<div class="ffw-option{" ffw-right" * (key == right)}" style="grid-row:{row}" '
            f'aria-hidden="true"><span>{inline_html(text)}</span>'
            f"{'<b>← your bet</b>' * (locked and key == self._radios.value)}</div>"
            for row, (key, text) in enumerate(self._exercise.options.items(), 1)
        )


class NumberInput(AnswerInput):
    """A box in which Enter checks the answer, but clicking elsewhere does not."""

    kind = "Calculate"

    def __init__(self, exercise: NumberExercise, on_enter: Callable[[], None]) -> None:
        self._exercise, self._on_enter, self._entered = exercise, on_enter, False
        label = f"Answer ({exercise.unit})" if exercise.unit else "Answer"
        self._box = ipywidgets.Text(description=label, continuous_update=False, _dom_classes=("ffw-answer",))
        self._box.on_msg(self._heard)
        self._box.observe(self._changed, "value")
        self.beside = (self._box,)

    def judge(self) -> Feedback:
        self.text = self._box.value
        return self._exercise.check(self.text)

    def put(self, text: str) -> None:
        if text != self._box.value:
            self._entered = False
            self._box.value = self.text = text

    def _heard(self, _widget: object, content: dict[str, str], _buffers: object) -> None:
        # The browser reports Enter first, and only then the text that was typed, if that has changed.
        if content.get("event") == "submit":
            self._entered = True
            if self._box.value != self.text:
                self._on_enter()

    def _changed(self, _change: object) -> None:
        if self._entered:
            self._entered = False
            self._on_enter()


class SliderInput(AnswerInput):
    """The cell of a state that other views move. Given no state, it brings sliders and a plot of its own."""

    def __init__(
        self, exercise: SliderExercise, given: CellState | Device | None, on_change: Callable[[], None]
    ) -> None:
        self._exercise, self._on_change = exercise, on_change
        self.kind = "Hit the target" if exercise.targets else "Move the sliders"
        self._state = given if isinstance(given, CellState) else CellState(given or exercise.start)
        self._gauge = ipywidgets.HTML(_dom_classes=("ffw",))
        parts = [self._gauge]
        if self._state is not given:
            sliders = ParameterPanel(self._state, controls=exercise.controls, toolbar=False)
            controls = ipywidgets.VBox([sliders])
            plot = IVPlot(self._state, layers=["rectangles"], toolbar=False)
            parts.insert(0, ipywidgets.HBox([controls, plot]))
        self.above = (ipywidgets.VBox(parts),)
        self._state.observe(self._moved, "cell")
        self._draw_gauge()

    def judge(self) -> Feedback:
        return self._exercise.check(self._state)

    def draw_target(self, card: ipywidgets.Widget) -> None:
        """Put the curve to aim for on the card's I–V plots, and move the gauge up under its sliders."""
        parts, [home] = list(descendants(card)), self.above
        if any(target.curve for target in self._exercise.targets):
            for plot in parts:
                if isinstance(plot, IVPlot) and plot.state is self._state:
                    plot.show_target(self._exercise.answer)
        for column in parts:
            if (
                type(column) is ipywidgets.VBox
                and column.children
                and isinstance(column.children[0], ParameterPanel)
            ):
                home.children = home.children[:-1]
                column.children = (column.children[0], self._gauge, *column.children[1:])
                break

    def release(self) -> None:
        self._state.unobserve(self._moved, "cell")

    def _moved(self, _change: object) -> None:
        self._on_change()  # feedback on one cell must not stand beside another
        self._draw_gauge()

    def _draw_gauge(self) -> None:
        start, cell = self._exercise.start, self._state.cell
        self._gauge.value = "".join(gauge_html(target, start, cell) for target in self._exercise.targets)


def check_pairing(exercise: object, given: object, *, has_experiment: bool) -> None:
    """Refuse what a card could not show, before any widget is made."""
    if isinstance(exercise, SliderExercise):
        fits = isinstance(given, CellState | None) or (isinstance(given, Device) and not given.shape)
        wanted = "a CellState, one Cell or nothing"
        if has_experiment:
            fits, wanted = isinstance(given, CellState), "the CellState that its experiment moves"
    elif isinstance(exercise, FunctionExercise):
        fits, wanted = given is None or callable(given), "a function: its name, with no brackets after it"
    elif isinstance(exercise, ChoiceExercise | NumberExercise):
        fits, wanted = given is None, "nothing: the answer goes in the card"
    else:
        raise ValueError(f"The exercise is {exercise!r}, but must be an exercise or the code of one.")
    if not fits:
        raise ValueError(f"{exercise.code} was given {given!r}, but takes {wanted}.")
