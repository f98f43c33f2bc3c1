"""The end of lesson 3: the learner's own formula against Green's, judged by the worst error of each."""

from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Array
from ffwidgets.core.normalized import normalize
from ffwidgets.core.solver import solve
from ffwidgets.course.exercises import FunctionExercise, Mistake
from ffwidgets.course.exercises.feedback import Feedback, wrong
from ffwidgets.course.lessons.drawings import Function, values_of
from ffwidgets.methods.green1982 import eq5, eq7, eq8
from ffwidgets.methods.method import Method
from ffwidgets.methods.registry import METHODS


def _greens(v_oc: float, r_s: float, r_sh: float) -> float:
    return float(eq8(eq7(eq5(v_oc), r_s), v_oc, 1 / r_sh))


def _discounted(v_oc: float, r_s: float, r_sh: float) -> float:
    return float(eq8(eq7(eq5(v_oc), r_s), v_oc, (1 - r_s) / r_sh))


def _crude(v_oc: float, r_s: float, r_sh: float) -> float:
    return 0.8 * (1 - r_s)


@cache
def _track() -> list[tuple[float, float, float]]:
    """(v_oc, r_s, r_sh) all over Green's range, up to its edges."""
    grid = product(np.linspace(10.01, 50, 9), np.linspace(0, 0.399, 11), np.linspace(1e-6, 0.399, 11))
    return [(float(v_oc), float(r_s), float(1 / leak)) for v_oc, r_s, leak in grid if r_s + leak < 0.4]


def _errors(estimates: Any) -> Array:
    """Relative errors along the track. A formula that has no value somewhere is infinitely wrong there."""
    v_oc, r_s, r_sh = np.transpose(_track())
    errors = np.asarray(estimates) / solve(Cell.from_normalized(v_oc=v_oc, r_s=r_s, r_sh=r_sh)).ff - 1
    return np.where(np.isnan(errors), np.inf, errors)


def worst_error(formula: Function) -> float:
    return float(np.max(np.abs(_errors(values_of(formula, _track())))))


def _draw_maps(formula: Function | None) -> list[Any]:
    from ffwidgets.widgets.error_map import ErrorMap  # so that checking an answer loads no widgets

    green = METHODS["green1982_table1"]
    methods = [green]
    if formula:

        def estimate(cell: Cell) -> Any:
            numbers = normalize(cell)
            return formula(numbers.v_oc, numbers.r_s, numbers.r_sh)

        methods.insert(0, Method(estimate, name="your formula", in_range=green.in_range))
    cell = Cell.from_normalized(v_oc=20, r_s=0.1, r_sh=10)
    return [
        ErrorMap(cell, method=method, x="r_s", y="r_sh", x_range=(0, 0.4), y_range=(2.5, 1000), toolbar=False)
        for method in methods
    ]


class _Race(FunctionExercise):
    """Any function passes whose worst error is smaller than Green's."""

    @property
    def standard(self) -> str:
        return f"Its worst error over {len(_track())} cells must be under Green's {worst_error(_greens):.1%}."

    def _judge(self, function: Callable[..., Any], results: list[Any]) -> Feedback:
        errors, greens = _errors(results), worst_error(_greens)
        at = int(np.argmax(np.abs(errors)))
        worst = abs(errors[at])
        if worst < greens - 0.0005:  # by enough to show in the figures
            text = f"You have beaten Green: your worst error is {worst:.1%}, against his {greens:.1%}."
            return Feedback(True, "correct", text)
        v_oc, r_s, r_sh = _track()[at]
        miss = (
            f"is {worst:.1%} too {'high' if errors[at] > 0 else 'low'}" if worst < np.inf else "has no value"
        )
        return self._recognize(function, lambda known: self._gives(known, results)) or wrong(
            "incorrect",
            f"At its worst, your formula {miss}. That is at v_oc = {v_oc:.0f}, r_s = {r_s:.2f} and "
            f"1/r_sh = {1 / r_sh:.2f}. Green's worst is {greens:.1%}.",
        )


race = _Race(
    "green1982.race",
    title="Race Green",
    question="Write a formula of your own, and its map appears beside Green's. Improve one thing at a time, "
    "and let the map tell you what is missing. Under 10% is fair. Can you beat him?",
    name="my_formula",
    answer=_discounted,
    cases=_track,
    mistakes=[
        Mistake(
            "crude",
            lambda: (
                f"It is a start: at its worst it is {worst_error(_crude):.0%} out, against Green's "
                f"{worst_error(_greens):.1%}. It knows nothing of the shunt, or of v_oc."
            ),
            answer=_crude,
        ),
        Mistake(
            "dead_heat",
            "A dead heat: that is Green's own recipe. Look at where its map is worst, and mend that.",
            answer=_greens,
        ),
    ],
    hints=[
        "Start from Green's three steps. His estimate is too low where both resistances are large at once.",
        "The two losses overlap. Make the shunt's loss smaller as r_s grows.",
    ],
    solution=lambda: (
        f"""
        Green's estimate is too low where both resistances are large. A shunt diverts some current, and
        current that never reaches R_s makes no heat in it, so taking off both losses in full counts a part
        twice. Give the shunt a discount, and the worst error falls from {worst_error(_greens):.1%} to
        {worst_error(_discounted):.1%}. Green came back to this overlap in 2016, and lesson 5 follows him.

        ```python
        def my_formula(v_oc, r_s, r_sh):
            ff_0 = (v_oc - np.log(v_oc + 0.72)) / (v_oc + 1)
            ff_s = ff_0 * (1 - 1.1 * r_s) + r_s**2 / 5.4
            return ff_s * (1 - (v_oc + 0.7) / v_oc * ff_s / r_sh * (1 - r_s))
        ```
    """
    ),
    draw=_draw_maps,
    optional=True,
)
