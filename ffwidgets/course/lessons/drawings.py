"""The picture that sets what a learner's function gives beside the exact result."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.core.constants import Array
from ffwidgets.scenes import Axis, Curve, Label, Scene
from ffwidgets.scenes.colors import GREY, ORANGE
from ffwidgets.scenes.scene import Mark

Function = Callable[..., Any]


def values_of(function: Function, cases: Iterable[tuple[Any, ...]]) -> Array:
    """The function's result for each tuple of arguments. It need not work on arrays."""
    with np.errstate(all="ignore"):
        return np.array([function(*case) for case in cases], dtype=float)


def exact_curve(x: ArrayLike, y: ArrayLike, name: str = "Exact") -> Curve:
    """A broad pale band, in which a right curve will lie."""
    return Curve(x, y, GREY, width="band", opacity=0.4, name=name, name_at=0.3)


def learners_curve(x: ArrayLike, y: ArrayLike, name: str = "Your code", *, name_at: float = 0.7) -> Curve:
    return Curve(x, y, ORANGE, width="bold", name=name, name_at=name_at)


def comparison(x: Axis, y: Axis, exact: Sequence[Mark], learners: Sequence[Curve], description: str) -> Scene:
    """The axes hold still, so a note stands in for curves that miss the plot, or are not yet written."""
    marks = [*exact, *learners]
    if not any(_is_seen(curve, x, y) for curve in learners):
        text = "Your curve lies outside this plot" if learners else "Your code will draw here"
        across, up = x.spread(9), y.spread(9)
        marks.append(Label(across[[4, 3, 5, 4]], up[[3, 2, 6, 1]], text, ORANGE, side="center", id="absent"))
    return Scene(x, y, marks, height=19, description=description)


def _is_seen(curve: Curve, x: Axis, y: Axis) -> bool:
    across, up = x.fraction(curve.x), y.fraction(curve.y)
    return bool(np.sum((across >= 0) & (across <= 1) & (up >= 0) & (up <= 1)) > 1)
