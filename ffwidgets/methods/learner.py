"""Run a learner's `function(cell)` on one cell or many, however it is written."""

import reprlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.methods.symbols import Symbols

# How the `math` module words a domain error, before Python 3.14 and since.
_DOMAIN_ERRORS = (
    "math domain error",
    "expected a positive input",
    "expected a nonnegative input",
    "expected a number in range",
    "expected a finite input",
    "expected argument value",
)


def fill_factors(function: Callable[[Cell], Any], s: Symbols) -> Values:
    """The function's value on each cell. It is NaN in the dark and where there is no real value."""
    return _on_each_cell(lambda cell: _as_real(function(cell)), s, otherwise=np.nan)


def truths(function: Callable[[Cell], Any], s: Symbols) -> Values:
    """Whether the function is true of each cell. It is false in the dark and where it has no value."""
    return _on_each_cell(lambda cell: _as_truth(function(cell)), s, otherwise=False)


def _on_each_cell(function: Callable[[Cell], Values], s: Symbols, *, otherwise: float) -> Values:
    if s.shape:
        try:
            together = function(s.cell)
        except Exception:  # `math` and `if` refuse arrays. A real fault comes up again in the loop.
            together = None
        if np.shape(together) == s.shape:
            return together
    results = np.full(s.shape, otherwise)
    for index, cell in _lit_cells(s):
        try:
            results[index] = _single(function(cell))
        except (ZeroDivisionError, OverflowError):
            continue
        except ValueError as error:
            if not str(error).startswith(_DOMAIN_ERRORS):
                raise
    return results[()]


def _lit_cells(s: Symbols) -> Iterator[tuple[tuple[int, ...], Cell]]:
    if not s.shape:
        yield from [((), s.cell)] if s.lit else []
        return
    fields = {name: np.broadcast_to(values, s.shape) for name, values in vars(s.cell).items()}
    for index in map(tuple, np.argwhere(s.lit)):
        yield index, Cell(**{name: values[index].item() for name, values in fields.items()})


def _single(value: Values) -> Values:
    if value.size != 1:
        raise ValueError(f"The function returned {value.size} values for one cell. It must return one.")
    return value.item()


def _as_real(result: Any) -> Values:
    values = np.asarray(result)
    if values.dtype.kind == "c":  # as from (-1) ** 0.5
        return np.where(values.imag == 0, values.real, np.nan)
    if values.dtype.kind in "fiu":
        return values.astype(float)
    if values.dtype.kind == "O" and hasattr(result, "__float__"):  # a Fraction, or mpmath's number
        return np.float64(float(result))
    raise _not("a number", result)


def _as_truth(result: Any) -> Values:
    values = np.asarray(result)
    if values.dtype.kind in "biu":
        return values.astype(bool)
    raise _not("True or False", result)


def _not(wanted: str, result: object) -> ValueError:
    hint = " Is a `return` missing?" if result is None else ""
    return ValueError(f"The function returned {reprlib.repr(result)}, not {wanted}.{hint}")
