"""A way to estimate the fill factor: a paper's formula, or a learner's own function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.methods import learner
from ffwidgets.methods.bounds import Bound
from ffwidgets.methods.papers import PAPERS
from ffwidgets.methods.symbols import Point, Symbols


class Need(NamedTuple):
    """The hardest operation in a method."""

    code: str
    label: str


#: From the simplest to the most demanding. `dict(NEEDS)` maps each code to its label.
NEEDS = (
    Need("arithmetic", "four functions"),
    Need("logarithm", "logarithms"),
    Need("lambert_w", "Lambert W"),
    Need("iteration", "iteration"),
)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Method:
    """A function from a cell to its fill factor, with what is known about it.

    `function(cell)` returns the FF as a fraction, and `in_range(cell)` whether the function is
    meant for that cell. Either may be written for one cell, with `math` and `if`.
    `needs` is "arithmetic", "logarithm", "lambert_w" or "iteration". It ranks methods by
    simplicity, so one that does not say is ranked last.

        Method(lambda cell: 1 - 3.5 / normalize(cell).v_oc, name="Mine", needs="arithmetic")
    """

    name: str
    paper: str | None
    equation: str
    summary: str
    formula: str
    stated_range: str
    stated_accuracy: str
    needs: str
    _function: Callable[[Any], Any]
    _in_range: Callable[[Cell], Any] | None

    def __init__(
        self,
        function: Callable[[Cell], Any],
        *,
        name: str | None = None,
        in_range: Callable[[Cell], Any] | None = None,
        needs: str = "iteration",
        summary: str = "",
        formula: str = "",
    ) -> None:
        if not callable(function):
            raise ValueError(f"function is {function!r}, but must be a function that takes a cell.")
        if not (in_range is None or callable(in_range)):
            raise ValueError(f"in_range is {in_range!r}, but must be a function that takes a cell, or None.")
        if needs not in [need.code for need in NEEDS]:
            raise ValueError(f"needs is {needs!r}, but must be one of {', '.join(dict(NEEDS))}.")
        vars(self).update(  # the instance is frozen, so plain assignment would raise
            name=_name_of(function) if name is None else str(name),
            paper=None,
            equation="",
            summary=str(summary),
            formula=str(formula),
            stated_range="none stated" if in_range is None else "where its in_range function is true",
            stated_accuracy="none stated",
            needs=needs,
            _function=function,
            _in_range=in_range,
        )

    def __repr__(self) -> str:
        return f"<Method {self.name!r}>"

    def __call__(self, cell: Cell) -> Values:
        """The estimated FF: a float, or an array of the cell's shape. NaN where it has no real value."""
        with np.errstate(all="ignore"):
            return self._estimate(Symbols(cell))[0]

    def in_range(self, cell: Cell) -> Values:
        """Whether the cell is inside the stated range: a bool, or an array. A dark cell never is."""
        with np.errstate(all="ignore"):
            inside = self._inside(Symbols(cell))
        return inside if np.ndim(inside) else bool(inside)

    def failed_conditions(self, cell: Cell) -> tuple[str, ...]:
        """Why one cell is out of range, as in `needs r_s < 0.4 (here 0.52)`. Empty if it is in range."""
        s = Symbols(cell)
        if s.shape:
            raise ValueError(f"failed_conditions takes one cell, not an array of shape {s.shape}.")
        with np.errstate(all="ignore"):
            return self._complaints(s) if s.lit else ("needs light",)

    def max_power_point(self, cell: Cell) -> tuple[Values, Values] | None:
        """The estimated (V_mp, I_mp) in volts and amps, or None if the method gives only the FF."""
        with np.errstate(all="ignore"):
            return self._estimate(Symbols(cell))[1]

    def _estimate(self, s: Symbols) -> tuple[Values, tuple[Values, Values] | None]:
        return _real_or_nan(learner.fill_factors(self._function, s), s), None

    def _inside(self, s: Symbols) -> Values:
        return s.lit.copy() if self._in_range is None else s.lit & learner.truths(self._in_range, s)

    def _complaints(self, s: Symbols) -> tuple[str, ...]:
        return () if self._inside(s) else ("outside its stated range",)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class PublishedMethod(Method):
    """A paper's formula. Its function reads `Symbols`, and returns the FF or a `Point`."""

    _bounds: tuple[Bound, ...]

    def __init__(
        self,
        function: Callable[[Symbols], Values | Point],
        *,
        paper: str,
        equation: str,
        summary: str,
        formula: Sequence[str],
        bounds: Sequence[Bound],
        stated_range: str,
        stated_accuracy: str,
        needs: str,
    ) -> None:
        vars(self).update(
            name=f"{PAPERS[paper].name} {equation}",
            paper=paper,
            equation=equation,
            summary=summary,
            formula="\n".join(formula),
            stated_range=stated_range,
            stated_accuracy=stated_accuracy,
            needs=needs,
            _function=function,
            _in_range=None,
            _bounds=tuple(bounds),
        )

    def _estimate(self, s: Symbols) -> tuple[Values, tuple[Values, Values] | None]:
        result = self._function(s)
        if isinstance(result, Point):
            return _real_or_nan(result.ff, s), (_real_or_nan(result.v_mp, s), _real_or_nan(result.i_mp, s))
        return _real_or_nan(result, s), None

    def _inside(self, s: Symbols) -> Values:
        inside = s.lit.copy()
        for bound in self._bounds:
            inside &= bound.holds(s)
        return inside

    def _complaints(self, s: Symbols) -> tuple[str, ...]:
        return tuple(bound.complaint(s) for bound in self._bounds if not bound.holds(s))


def _name_of(function: object) -> str:
    name = str(getattr(function, "__name__", "<unnamed>"))
    return "Your method" if name.startswith("<") else name


def _real_or_nan(values: Values, s: Symbols) -> Values:
    """A float for one cell, else an array, with NaN in the dark and in place of infinity."""
    if s.shape:
        return np.where(s.lit & np.isfinite(values), values, np.nan)
    return float(values) if s.lit and abs(values) < np.inf else np.nan
