"""An exercise in which sliders are moved to a goal."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from ffwidgets.core.cell import Cell
from ffwidgets.core.device import Control, Device
from ffwidgets.core.parameters import DEVICE_PARAMETERS, PARAMETERS
from ffwidgets.core.text import format_quantity
from ffwidgets.course.exercises.base import Exercise
from ffwidgets.course.exercises.feedback import CORRECT, Feedback, Mistake, Text, computed, unjudged, wrong
from ffwidgets.course.exercises.target import Target

#: The fields of a cell that can follow a control, besides the control's own.
_FOLLOWERS = {
    "suns": ("photocurrent", "irradiance_w_m2", "resistance_shunt"),
    "irradiance_w_m2": ("photocurrent", "resistance_shunt"),
    "ideality": ("saturation_current",),
    "temperature_k": ("saturation_current", "photocurrent"),
    "band_gap_ev": ("saturation_current",),
}


def _settings(device: Device) -> dict[str, Control]:
    """Everything about a device that a learner could have changed."""
    if isinstance(device, Cell):
        return {
            name: Control(getattr(device, name), PARAMETERS[name])
            for name in vars(device)
            if name in PARAMETERS
        }
    return device.controls()


class SliderExercise(Exercise):
    """Move the sliders, from the cell `start`, until `goal(cell)` is true. `answer` is one such cell.

    Any other device may stand in for the cell.

    `controls` names what may be moved, as for `ParameterPanel`. Changing anything else is refused.
    Give a `Target` as the `goal`, or a list of them, and the card shows how near the learner is.

    `code` (`"lesson.name"`) is the name under which progress is saved, and `title` heads the card.
    `mistakes` are wrong answers with feedback of their own. `hints` come one at a time, and then the
    `solution`. An `optional` exercise is not needed to finish its lesson. A text, number or cell may be
    given as a function of no arguments, which is called when it is first needed.
    """

    def __init__(
        self,
        code: str,
        *,
        question: Text,
        start: Device | Callable[[], Device],
        controls: Iterable[str],
        goal: Callable[[Any], bool] | Sequence[Callable[[Any], bool]],
        answer: Device | Callable[[], Device],
        title: str = "",
        mistakes: Iterable[Mistake] = (),
        hints: Iterable[Text] = (),
        solution: Text = "",
        optional: bool = False,
    ) -> None:
        super().__init__(code, title, question, answer, mistakes, hints, solution, optional)
        self._given_start, self._goals = start, tuple(goal) if isinstance(goal, Sequence) else (goal,)
        if not self._goals or not all(map(callable, self._goals)):
            raise ValueError(f"goal is {goal!r}, but must be a Target, a list of them or a test of a cell.")
        self._controls = (controls,) if isinstance(controls, str) else tuple(controls)
        known = {**PARAMETERS, **(start.controls() if isinstance(start, Device) else DEVICE_PARAMETERS)}
        if not self._controls or not set(self._controls) <= {*known, "hold"}:
            raise ValueError(f"controls is {controls!r}, but must name some of: {', '.join(known)}, hold.")
        if not all(mistake.when for mistake in self._mistakes):
            raise ValueError(f"Each mistake of {code} needs `when`, a test of the learner's cell.")

    @property
    def targets(self) -> tuple[Target, ...]:
        """The goals that can be drawn."""
        return tuple(goal for goal in self._goals if isinstance(goal, Target))

    @property
    def start(self) -> Device:
        """The cell before any slider is moved."""
        return self._start

    @property
    def controls(self) -> tuple[str, ...]:
        """The names of what may be moved."""
        return self._controls

    def check(self, answer: Any) -> Feedback:
        """Judge a `Cell`, or the cell of a `CellState`."""
        cell = answer if isinstance(answer, Device) else getattr(answer, "cell", None)
        if not isinstance(cell, Device) or cell.shape:
            raise ValueError(f"The answer is {answer!r}, but must be one Cell or a CellState.")
        moved = self._moved(cell)
        if not moved:
            return unjudged("Move the sliders first, and then check.")
        free = {name for control in self._controls for name in (control, *_FOLLOWERS.get(control, ()))}
        if fixed := [one.parameter.label.lower() for name, one in moved.items() if name not in free]:
            return wrong("other_change", f"Leave the {' and the '.join(fixed)} as at the start.")
        if self._goal(cell):
            return CORRECT
        known = self._recognize(cell, lambda _: False)
        return known or wrong("incorrect", "Not there yet. Compare what the cell shows with the goal.")

    def _goal(self, cell: Device) -> bool:
        return all(goal(cell) for goal in self._goals)

    @cached_property
    def _start(self) -> Device:
        return self._worked_out(self._given_start)

    def _moved(self, cell: Device) -> dict[str, Control]:
        before = {name: setting.value for name, setting in _settings(self.start).items()}
        return {
            name: now
            for name, now in _settings(cell).items()
            if not math.isclose(now.value, before.get(name, math.nan), rel_tol=1e-9)
        }

    def _worked_out(self, answer: Any) -> Device:
        if not isinstance(cell := computed(answer), Device) or cell.shape:
            raise ValueError(f"{self.code} has {cell!r} where it needs one Cell.")
        return cell

    def _bare_answer(self) -> str:
        settings = [(one.parameter, one.value) for one in self._moved(self.answer).values()]
        parts = [f"{what.label.lower()} {format_quantity(value, what.unit)}" for what, value in settings]
        return f"One cell that does it has {', '.join(parts)}."
