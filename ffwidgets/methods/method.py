"""A way to estimate the fill factor: a paper's formula, or a learner's own function."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from types import MappingProxyType
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.methods import learner
from ffwidgets.methods.bounds import Bound
from ffwidgets.methods.papers import PAPERS
from ffwidgets.methods.symbols import Point, Symbols

#: The hardest operation that a method can need, from the simplest: each code with its label.
OPERATIONS: Mapping[str, str] = MappingProxyType(
    {
        "arithmetic": "four functions",
        "logarithm": "logarithms",
        "lambert_w": "Lambert W",
        "iteration": "iteration",
    }
)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Method:
    """A way to estimate a one-diode cell's fill factor, with what is known about it.

    `METHODS` holds the papers' formulas. Wrap a function of your own in `Method`, and every table, plot
    and map can show it beside them.

    Parameters
    ----------
    function : callable
        Takes a `Cell`, and returns its FF as a fraction. It may be written for one cell, with `math` and
        `if`. One that is written with NumPy runs once for a whole array of cells, which is faster.
    name : str, optional
        What views call it. The default is the function's name.
    in_range : callable, optional
        Takes a `Cell`, and returns whether the function is meant for it. The default is any lit cell.
    needs : {"arithmetic", "logarithm", "lambert_w", "iteration"}
        Its hardest operation. This ranks methods by simplicity, so one that does not say is ranked last.
    summary, formula : str, optional
        A few words on what it is for, and its equations as plain text, one to a line.

    Attributes
    ----------
    name, summary, formula, needs : str
        As above.
    paper : str or None
        The key of its paper, such as "green1982". It is None for your own.
    equation : str
        Its number in that paper, such as "Eq. 5".
    stated_range, stated_accuracy : str
        Where the paper says that it holds, and how well.

    Notes
    -----
    A paper's method can always be pickled, for use in another process. Your own can if its functions can:
    define them with `def`, at the top level of a module.

    Examples
    --------
    >>> mine = Method(lambda cell: 1 - 3.5 / normalize(cell).v_oc, name="Mine", needs="arithmetic")
    >>> round(mine(Cell.from_normalized(v_oc=20)), 3)
    0.825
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
        if needs not in list(OPERATIONS):
            raise ValueError(f"needs is {needs!r}, but must be one of {', '.join(OPERATIONS)}.")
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
        """Estimate the fill factor, FF = P_mp/(V_oc·I_sc).

        Parameters
        ----------
        cell : Cell
            One cell, or one with arrays for its fields. A paper's formula is given its exact V_oc and
            I_sc, as if they had been measured. Any other kind of device raises a ValueError.

        Returns
        -------
        float or ndarray
            The FF as a fraction, in the cell's shape. It is NaN in the dark, and where the formula has no
            real value. A value outside 0 to 1 is returned as it is.
        """
        with np.errstate(all="ignore"):
            return self._estimate(Symbols(cell))[0]

    def in_range(self, cell: Cell) -> Values:
        """Tell whether a cell is inside the range that the method is meant for.

        Parameters
        ----------
        cell : Cell
            One cell, or one with arrays for its fields.

        Returns
        -------
        bool or ndarray of bool
            In the cell's shape. A cell in the dark is never in range.
        """
        with np.errstate(all="ignore"):
            inside = self._inside(Symbols(cell))
        return inside if np.ndim(inside) else bool(inside)

    def failed_conditions(self, cell: Cell) -> tuple[str, ...]:
        """Say why a cell is outside the range that the method is meant for.

        Parameters
        ----------
        cell : Cell
            One cell, not an array.

        Returns
        -------
        tuple of str
            A phrase for each condition that fails, such as "needs r_s < 0.4 (here 0.52)". It is empty if
            the cell is in range. The phrases are for people to read, and their wording may change.
        """
        s = Symbols(cell)
        if s.shape:
            raise ValueError(f"failed_conditions takes one cell, not an array of shape {s.shape}.")
        with np.errstate(all="ignore"):
            return self._failures(s) if s.lit else ("needs light",)

    def max_power_point(self, cell: Cell) -> tuple[Values, Values] | None:
        """Estimate where the cell delivers its maximum power.

        Parameters
        ----------
        cell : Cell
            One cell, or one with arrays for its fields.

        Returns
        -------
        (v_mp, i_mp) or None
            The voltage in V and the current in A, each in the cell's shape. It is None for a method that
            gives only the FF, as your own does.
        """
        with np.errstate(all="ignore"):
            return self._estimate(Symbols(cell))[1]

    def _estimate(self, s: Symbols) -> tuple[Values, tuple[Values, Values] | None]:
        return _real_or_nan(learner.fill_factors(self._function, s), s), None

    def _inside(self, s: Symbols) -> Values:
        return s.lit.copy() if self._in_range is None else s.lit & learner.truths(self._in_range, s)

    def _failures(self, s: Symbols) -> tuple[str, ...]:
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

    def __reduce__(self) -> tuple[Callable[[str], Method], tuple[str]]:
        """Pickle only the name, so that the copy is the very method that `METHODS` holds."""
        return resolve_name("ffwidgets.methods.registry:method_named"), (self.name,)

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

    def _failures(self, s: Symbols) -> tuple[str, ...]:
        return tuple(bound.failure(s) for bound in self._bounds if not bound.holds(s))


def _name_of(function: object) -> str:
    name = str(getattr(function, "__name__", "<unnamed>"))
    return "Your method" if name.startswith("<") else name


def _real_or_nan(values: Values, s: Symbols) -> Values:
    """A float for one cell, else an array, with NaN in the dark and in place of infinity."""
    if s.shape:
        return np.where(s.lit & np.isfinite(values), values, np.nan)
    return float(values) if s.lit and abs(values) < np.inf else np.nan
